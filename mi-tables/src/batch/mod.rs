//! A batch of rows, and its columns as keys or as values.

mod times;

use std::sync::atomic::{AtomicBool, Ordering};
use std::sync::{Arc, OnceLock};

use arrow_array::ArrayRef;
use mi_core::{Column, KeyColumn, KeyRules, Kind, Labels, LabelsBuilder};
use unicode_normalization::UnicodeNormalization;

use crate::cell::{self, Extra};
use crate::error::quoted;
use crate::grid::Grid;
use crate::infer::{Reading, Syntax};
use crate::repeats::Repeats;
use crate::typed::{self, Piece};
use crate::{DecimalMark, Result, TableError, date, doubts, number};

/// What all the batches of a table share.
#[derive(Debug, Default)]
pub(crate) struct Plan {
    pub(crate) table: String,
    pub(crate) columns: Vec<ColumnPlan>,
    pub(crate) extra: Extra,
    pub(crate) format_1_keys: bool,
}

#[derive(Debug)]
pub(crate) struct ColumnPlan {
    pub(crate) name: String,
    pub(crate) reading: Reading,
    /// The length of its vectors, or 0.
    pub(crate) width: usize,
    /// Only a column that is used gives warnings.
    pub(crate) used: AtomicBool,
    /// Whether it was used as times.
    pub(crate) timed: AtomicBool,
    /// The first doubt that its values gave cause for.
    pub(crate) doubt: OnceLock<String>,
}

impl ColumnPlan {
    pub(crate) fn new(name: String, reading: Reading, width: usize) -> Self {
        Self {
            name,
            reading,
            width,
            used: AtomicBool::new(false),
            timed: AtomicBool::new(false),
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
    /// The cells of a typed column of text.
    pub(crate) grid: Option<Grid>,
    /// The values; for text, as they are with a decimal point.
    pub(crate) numbers: Option<Vec<f64>>,
}

/// Consecutive rows of a table.
#[derive(Debug)]
pub struct Batch {
    pub(crate) plan: Arc<Plan>,
    pub(crate) rows: Rows,
    pub(crate) parsed: Vec<Parsed>,
}

impl Batch {
    /// The number of rows, which is never 0.
    #[expect(clippy::len_without_is_empty)]
    pub fn len(&self) -> usize {
        self.rows.len()
    }

    /// A column as join keys.
    pub fn keys(&self, column: usize, rules: KeyRules) -> Result<KeyColumn> {
        self.using(column, |plan| match self.cells(column)? {
            Cells::Text(grid, at) => Ok(self.text_keys(grid.column(at), plan.reading.syntax, rules)),
            Cells::Typed(arrays) => typed::column::keys(&arrays, rules, &self.plan.extra),
        })
    }

    /// One result of `map`, such as a hash, for each of a column's [keys](Batch::keys). `map` gives a
    /// result for each key that it is shown, and may be shown a repeated key only once.
    pub fn map_keys<T: Copy, E: From<TableError>>(
        &self,
        column: usize,
        rules: KeyRules,
        map: impl FnOnce(&KeyColumn) -> Result<Vec<T>, E>,
    ) -> Result<Vec<T>, E> {
        let repeated = self.using(column, |plan| {
            let Cells::Text(grid, at) = self.cells(column)? else { return Ok(None) };
            let keys =
                |repeats: &Repeats| self.text_keys(repeats.texts.iter().copied(), plan.reading.syntax, rules);
            Ok(Repeats::find(grid, at).map(|repeats| (keys(&repeats), repeats)))
        })?;
        Ok(match repeated {
            Some((keys, repeats)) => repeats.spread(&map(&keys)?).collect(),
            None => map(&self.keys(column, rules)?)?,
        })
    }

    /// A column as values of its kind. A column without a kind is an error.
    pub fn values(&self, column: usize) -> Result<Column<'static>> {
        let extra = &self.plan.extra;
        self.using(column, |plan| {
            let (syntax, parsed) = (plan.reading.syntax, self.parsed[column].numbers.as_ref());
            Ok(match (plan.reading.kind, self.cells(column)?) {
                (None, _) => {
                    let reason =
                        "expected labels, numbers or vectors of one length, but it holds none of them";
                    return Err(TableError::unsupported(reason));
                }
                (Some(Kind::Labels), Cells::Text(grid, at)) => {
                    let labels = self.text_labels(grid, at, syntax);
                    if let Some(doubt) = doubts::like_labels(&labels) {
                        plan.doubt.get_or_init(|| doubt);
                    }
                    labels.into()
                }
                (Some(Kind::Labels), Cells::Typed(arrays)) => typed::column::labels(&arrays, extra)?,
                (_, Cells::Text(grid, at)) => match parsed {
                    Some(numbers) if syntax == Syntax::Numbers(DecimalMark::Point) => numbers.clone().into(),
                    _ => self.text_numbers(grid.column(at), syntax).into(),
                },
                (_, Cells::Typed(arrays)) => {
                    let numbers = match parsed {
                        Some(numbers) => numbers.clone(),
                        None => typed::column::numbers(&arrays, plan.width, extra, |_, _| {})?,
                    };
                    if plan.width == 0 {
                        numbers.into()
                    } else {
                        typed::column::vectors(&numbers, plan.width)
                    }
                }
            })
        })
    }

    fn using<T>(&self, column: usize, read: impl FnOnce(&ColumnPlan) -> Result<T>) -> Result<T> {
        let plan = &self.plan.columns[column];
        plan.used.store(true, Ordering::Relaxed);
        read(plan)
            .map_err(|error| error.within(&format!("column {}", quoted(&plan.name))).named(&self.plan.table))
    }

    fn cells(&self, column: usize) -> Result<Cells<'_>> {
        Ok(match (&self.rows, &self.parsed[column].grid) {
            (Rows::Text(grid), _) => Cells::Text(grid, column),
            (_, Some(grid)) => Cells::Text(grid, 0),
            (Rows::Typed(pieces), None) => Cells::Typed(arrays(pieces, column)?),
        })
    }

    /// Whether a trimmed cell is a missing value.
    #[inline(always)]
    fn is_missing(&self, cell: &str, syntax: Syntax) -> bool {
        let may_be_word = || !cell.as_bytes().last().is_some_and(u8::is_ascii_digit);
        cell::is_null(cell)
            || self.plan.extra.has_text(cell)
            || (syntax != Syntax::Text && may_be_word() && cell::is_missing(cell))
    }

    fn text_keys<'a>(
        &self,
        cells: impl Iterator<Item = &'a str>,
        syntax: Syntax,
        rules: KeyRules,
    ) -> KeyColumn {
        let (mut keys, mut digits) = (KeyColumn::new(rules), String::new());
        let keeps_zeros = rules == KeyRules::Exact && !self.plan.format_1_keys;
        for written in cells {
            let cell = cell::trim(written);
            let text = if rules == KeyRules::Loose { cell } else { written };
            match syntax {
                _ if self.is_missing(cell, syntax) => keys.push_missing(),
                Syntax::Text | Syntax::Codes => keys.push_text(text),
                Syntax::Booleans => {
                    keys.push_text(cell::boolean(cell).map_or(text, |b| cell::boolean_name(b)))
                }
                Syntax::Dates(order) => match date::parse(cell).and_then(|stamp| stamp.nanoseconds(order)) {
                    Some(nanoseconds) if self.plan.extra.has_instant(nanoseconds) => keys.push_missing(),
                    Some(nanoseconds) => keys.push_instant(nanoseconds),
                    None if cell::is_zero_date(cell) => keys.push_missing(),
                    None => keys.push_text(text),
                },
                Syntax::DayNumbers(mark) => {
                    match number::parse(cell, mark, &mut digits).and_then(|n| date::from_number(n.value)) {
                        Some(nanoseconds) => keys.push_instant(nanoseconds),
                        None => keys.push_text(text),
                    }
                }
                Syntax::Numbers(_) if cell.bytes().all(|byte| byte.is_ascii_digit()) => keys.push_text(cell),
                Syntax::Numbers(mark) => match number::parse(cell, mark, &mut digits) {
                    Some(found) if self.plan.extra.has_number(found.value) => keys.push_missing(),
                    Some(found) if found.unit.is_empty() && !number::is_code_like(cell) => {
                        match number::whole_digits(&digits) {
                            Some(_) => keys.push_text(digits.trim_end_matches('.')),
                            None if keeps_zeros && number::has_spare_zeros(&digits) => {
                                keys.push_text(&digits)
                            }
                            None => keys.push_number(found.value),
                        }
                    }
                    _ => keys.push_text(text),
                },
            }
        }
        keys
    }

    fn text_labels(&self, grid: &Grid, column: usize, syntax: Syntax) -> Labels<'static> {
        let (mut labels, mut composed) = (LabelsBuilder::new(), String::new());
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
        let codes: Vec<u32> = match Repeats::find(grid, column) {
            Some(repeats) => {
                repeats.spread(&repeats.texts.iter().map(|text| code(text)).collect::<Vec<_>>()).collect()
            }
            None => grid.column(column).map(code).collect(),
        };
        labels.extend_codes(codes);
        labels.finish()
    }

    pub(crate) fn text_numbers<'a>(&self, cells: impl Iterator<Item = &'a str>, syntax: Syntax) -> Vec<f64> {
        let (extra, mut digits) = (&self.plan.extra, String::new());
        let mut value = |cell: &str| match syntax {
            _ if extra.has_text(cell) => None,
            Syntax::Dates(order) => {
                date::parse(cell)?.nanoseconds(order).filter(|&at| !extra.has_instant(at)).map(date::days)
            }
            Syntax::DayNumbers(mark) => {
                date::from_number(number::parse(cell, mark, &mut digits)?.value).map(date::days)
            }
            Syntax::Numbers(mark) => {
                let value = number::parse(cell, mark, &mut digits)?.value;
                (value.is_finite() && !extra.has_number(value)).then_some(value)
            }
            _ => cell::boolean(cell).map(|value| u8::from(value).into()),
        };
        cells.map(|cell| value(cell::trim(cell)).unwrap_or(f64::NAN)).collect()
    }
}

enum Cells<'a> {
    Text(&'a Grid, usize),
    Typed(Vec<ArrayRef>),
}
