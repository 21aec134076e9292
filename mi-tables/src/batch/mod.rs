//! A batch of rows, and its columns as keys or as values.

mod keys;
mod merges;
mod times;

use std::sync::atomic::{AtomicBool, Ordering};
use std::sync::{Arc, Mutex, OnceLock};

use arrow_array::ArrayRef;
use jiff::tz::TimeZone;
use mi_core::{Column, Kind, Labels, LabelsBuilder};
use unicode_normalization::UnicodeNormalization;

use crate::cell::{self, Extra};
use crate::grid::{Grid, Span};
use crate::infer::{Reading, Syntax};
use crate::marks::Marks;
use crate::message::quoted;
use crate::repeats::{self, Shared};
use crate::time::composite::Unit;
use crate::typed::{self, Piece};
use crate::{Message, Result, TableError, date, doubts, number};

/// What all the batches of a table share.
#[derive(Debug, Default)]
pub(crate) struct TableReading {
    pub(crate) table: String,
    pub(crate) columns: Vec<ColumnReading>,
    pub(crate) extra: Extra,
    pub(crate) format_1_keys: bool,
    /// That of the times which have none, or are in UTC.
    pub(crate) zone: Option<TimeZone>,
}

#[derive(Debug)]
pub(crate) struct ColumnReading {
    pub(crate) name: String,
    pub(crate) reading: Reading,
    /// The length of its vectors, or 0.
    pub(crate) width: usize,
    /// The columns of a time that stands in several, in the order of their units. It has no cells of its own.
    pub(crate) parts: Vec<(Unit, usize)>,
    /// Only a column that is used gives warnings.
    pub(crate) used: AtomicBool,
    /// Whether it was used as values.
    pub(crate) valued: AtomicBool,
    /// Whether it was used as times.
    pub(crate) timed: AtomicBool,
    /// The first doubt that its values gave cause for.
    pub(crate) doubt: OnceLock<Message>,
    pub(crate) merges: Mutex<merges::Merges>,
}

impl ColumnReading {
    pub(crate) fn new(name: String, reading: Reading, width: usize) -> Self {
        Self {
            name,
            reading,
            width,
            parts: Vec::new(),
            used: AtomicBool::new(false),
            valued: AtomicBool::new(false),
            timed: AtomicBool::new(false),
            merges: Mutex::default(),
            doubt: OnceLock::new(),
        }
    }
}

#[derive(Debug)]
pub(crate) enum Rows {
    Text(Grid),
    Typed(Vec<Piece>),
}

impl Rows {
    pub(crate) fn len(&self) -> usize {
        match self {
            Self::Text(grid) => grid.rows(),
            Self::Typed(pieces) => pieces.iter().map(|piece| piece.rows).sum(),
        }
    }
}

/// The arrays that hold a column.
pub(crate) fn arrays(pieces: &[Piece], column: usize) -> Result<Vec<ArrayRef>> {
    let arrays: Option<_> = pieces.iter().map(|piece| piece.arrays[column].clone()).collect();
    arrays.ok_or_else(|| TableError::unsupported("it was not selected before the table was read"))
}

/// What looking at a column has already worked out.
#[derive(Debug, Default)]
pub(crate) struct Parsed {
    /// The cells of a typed column of text, or counts of days without their drift.
    pub(crate) grid: Option<Grid>,
    /// The values, placeholders included. For text that is not read as amounts, the numbers in it.
    pub(crate) numbers: Option<Vec<f64>>,
    /// The cells of text, if they repeat.
    repeats: OnceLock<Option<Shared<Span>>>,
}

/// Consecutive rows of a table.
#[derive(Debug)]
pub struct Batch {
    pub(crate) plan: Arc<TableReading>,
    pub(crate) rows: Rows,
    pub(crate) parsed: Vec<Parsed>,
}

impl Batch {
    /// The number of rows, which is never 0.
    #[expect(clippy::len_without_is_empty)]
    pub fn len(&self) -> usize {
        self.rows.len()
    }

    /// A column as values of its kind. A column without a kind is an error.
    pub fn values(&self, column: usize) -> Result<Column<'static>> {
        let extra = &self.plan.extra;
        self.using(column, |plan| {
            plan.valued.store(true, Ordering::Relaxed);
            if plan.reading.kind.is_none() {
                let reason = "expected labels, numbers or vectors of one length, but it holds none of them";
                return Err(TableError::unsupported(reason));
            }
            let (syntax, parsed) = (plan.reading.syntax, self.parsed[column].numbers.as_ref());
            Ok(match (plan.reading.kind, self.cells(column)?) {
                (Some(Kind::Labels), Cells::Text(grid, at)) => {
                    let labels = self.text_labels(grid, at, self.repeats(column), syntax);
                    if let Some(doubt) = doubts::like_labels(&labels) {
                        plan.doubt.get_or_init(|| doubt);
                    }
                    labels.into()
                }
                (Some(Kind::Labels), Cells::Typed(arrays)) => typed::column::labels(&arrays, extra)?,
                (_, Cells::Text(grid, at)) => match parsed {
                    Some(numbers) if plan.reading.is_amount() => cleared(numbers.clone(), plan),
                    _ => cleared(text_numbers(grid.column(at), syntax, plan.reading.marks, extra), plan),
                },
                (_, Cells::Typed(arrays)) => {
                    let numbers = match parsed {
                        Some(numbers) => numbers.clone(),
                        None => typed::column::numbers(&arrays, plan.width, extra, |_, _| {})?,
                    };
                    if plan.width == 0 {
                        cleared(numbers, plan)
                    } else {
                        typed::column::vectors(&numbers, plan.width)
                    }
                }
            })
        })
    }

    fn using<T>(&self, column: usize, read: impl FnOnce(&ColumnReading) -> Result<T>) -> Result<T> {
        let plan = &self.plan.columns[column];
        plan.used.store(true, Ordering::Relaxed);
        read(plan)
            .map_err(|error| error.within(&format!("column {}", quoted(&plan.name))).named(&self.plan.table))
    }

    fn cells(&self, column: usize) -> Result<Cells<'_>> {
        Ok(match (&self.rows, &self.parsed[column].grid) {
            (_, Some(grid)) => Cells::Text(grid, 0),
            (Rows::Text(grid), None) => Cells::Text(grid, column),
            (Rows::Typed(pieces), None) => Cells::Typed(arrays(pieces, column)?),
        })
    }

    /// The first cells of a column of text, trimmed.
    pub(crate) fn first_cells(&self, column: usize) -> impl Iterator<Item = &str> {
        let text =
            if let Ok(Cells::Text(grid, at)) = self.cells(column) { Some(grid.column(at)) } else { None };
        text.into_iter().flatten().take(8).map(cell::trim)
    }

    /// The cells of a column of text, if they repeat.
    fn repeats(&self, column: usize) -> Option<&Shared<Span>> {
        let find = || match self.cells(column) {
            Ok(Cells::Text(grid, at)) => repeats::find(grid, at),
            _ => None,
        };
        self.parsed[column].repeats.get_or_init(find).as_ref()
    }

    /// Whether a trimmed cell is a missing value.
    #[inline(always)]
    fn is_missing(&self, cell: &str, syntax: Syntax) -> bool {
        let may_be_word = || !cell.as_bytes().last().is_some_and(u8::is_ascii_digit);
        cell::is_null(cell)
            || self.plan.extra.has_text(cell)
            || (syntax != Syntax::Text && may_be_word() && cell::is_missing(cell))
    }

    fn text_labels(
        &self,
        grid: &Grid,
        column: usize,
        repeats: Option<&Shared<Span>>,
        syntax: Syntax,
    ) -> Labels<'static> {
        let room = repeats.map_or(grid.rows().min(4096), |cells| cells.values.len());
        let (mut labels, mut composed) = (LabelsBuilder::with_capacity(room), String::new());
        let mut code = |written: &str| match cell::trim(written) {
            cell if self.is_missing(cell, syntax) => Labels::MISSING,
            cell if syntax == Syntax::Booleans => {
                labels.code(cell::boolean(cell).map_or(cell, |b| cell::boolean_name(b)))
            }
            cell if cell.is_ascii() => labels.code(cell),
            cell => {
                composed.clear();
                composed.extend(cell.nfc().map(|c| if c == '\u{a0}' { ' ' } else { c }));
                labels.code(&composed)
            }
        };
        let codes: Vec<u32> = match repeats {
            Some(cells) => {
                cells.with(cells.values.iter().map(|&span| code(grid.get(span))).collect()).into_rows()
            }
            None => grid.column(column).map(code).collect(),
        };
        labels.extend_codes(codes);
        labels.finish()
    }

    /// The numbers that cells spell, with no regard to marks or placeholders.
    pub(crate) fn text_numbers<'a>(&self, cells: impl Iterator<Item = &'a str>, syntax: Syntax) -> Vec<f64> {
        text_numbers(cells, syntax, None, &self.plan.extra)
    }
}

pub(crate) fn text_numbers<'a>(
    cells: impl Iterator<Item = &'a str>,
    syntax: Syntax,
    marks: Option<Marks>,
    extra: &Extra,
) -> Vec<f64> {
    let mut digits = String::new();
    let kept = |value: &f64| value.is_finite() && !extra.has_number(*value);
    let mut value = |cell: &str| match (syntax, marks) {
        _ if extra.has_text(cell) => None,
        (Syntax::Numbers(_), _) | (_, Some(_)) if extra.is_zero(cell) => Some(0.0),
        (_, Some(marks)) => marks.value(cell, &mut digits).filter(kept),
        (Syntax::Dates(calendar), _) => {
            date::parse(cell)?.nanoseconds(calendar).filter(|&at| !extra.has_instant(at)).map(date::days)
        }
        (Syntax::DayNumbers(mark), _) => {
            date::from_number(number::parse(cell, mark, &mut digits)?.value).map(date::days)
        }
        (Syntax::Numbers(mark), _) => Some(number::parse(cell, mark, &mut digits)?.value).filter(kept),
        _ => cell::boolean(cell).map(|value| u8::from(value).into()),
    };
    cells.map(|cell| value(cell::trim(cell)).unwrap_or(f64::NAN)).collect()
}

/// Numbers without the column's placeholders.
fn cleared(mut numbers: Vec<f64>, plan: &ColumnReading) -> Column<'static> {
    for &code in &plan.reading.placeholders {
        // A date stands for no date at any time of its day, the last instant of which rounds to the next.
        let last = if plan.reading.is_amount() { code } else { code + 1.0 };
        numbers
            .iter_mut()
            .filter(|number| (code..=last).contains(*number))
            .for_each(|number| *number = f64::NAN);
    }
    numbers.into()
}

enum Cells<'a> {
    Text(&'a Grid, usize),
    Typed(Vec<ArrayRef>),
}
