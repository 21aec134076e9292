//! Gathers evidence from each batch, and notices when it overturns the plan.

use std::sync::Arc;
use std::sync::atomic::{AtomicBool, Ordering};

use arrow_array::ArrayRef;
use mi_core::Kind;

use super::{Input, Table};
use crate::batch::{self, Batch, ColumnReading, Parsed, Rows};
use crate::drift::Drift;
use crate::infer::{Conventions, Declared, Evidence, Extremes, Reading, Syntax};
use crate::message::quoted;
use crate::typed::Family;
use crate::{ColumnFormat, DecimalMark, Result, Stored, TableError, date, typed};

/// For each column, what earlier passes learnt from all of its rows.
pub(crate) type Known = Vec<Learnt>;

#[derive(Default)]
pub(crate) struct Learnt {
    evidence: Option<Evidence>,
    /// These are of values, so they hold only once it is settled how cells become values.
    extremes: Option<Extremes>,
    /// The first batch of a column of lists that has any, if it is not the table's first.
    lists: Option<Vec<ArrayRef>>,
}

pub(super) struct State {
    pub(super) declared: Declared,
    /// If it is given, nothing is inferred or revised.
    pub(super) format: Option<ColumnFormat>,
    /// Whether the cells are text, and so need evidence.
    pub(super) is_text: bool,
    /// Whether the cells are typed numbers, whose values are evidence too.
    pub(super) is_number: bool,
    pub(super) selected: bool,
    pub(super) evidence: Evidence,
    pub(super) extremes: Extremes,
    pub(super) known: Learnt,
    /// Whether the column was looked up by its name.
    pub(super) is_named: AtomicBool,
    pub(super) drift: Drift,
    /// Whether it is of lists and has had none so far, and the later batch that ended that.
    lacks_lists: bool,
    late_lists: Option<Vec<ArrayRef>>,
}

impl State {
    pub(super) fn new(
        name: &str,
        family: Family,
        is_typed: bool,
        declared: Declared,
        format: Option<ColumnFormat>,
        known: Learnt,
    ) -> Self {
        let is_given = |kind| format.as_ref().is_some_and(|format| format.kind() == Some(kind));
        let declared = match declared {
            Declared::Nothing if format.as_ref().is_some_and(ColumnFormat::is_day_numbers) => Declared::Dates,
            Declared::Nothing if is_given(Kind::Numbers) => Declared::Numbers,
            Declared::Nothing if is_given(Kind::Labels) && family == Family::Number => Declared::Labels,
            declared => declared,
        };
        let is_text = family == Family::Text || (family, declared) == (Family::Number, Declared::Dates);
        let mut evidence = Evidence::new(name);
        // What the cells hold cannot change a format, so labels give no cause for doubt.
        let is_labels = format.is_some() && !is_given(Kind::Numbers);
        evidence.is_text = is_text && (is_labels || (is_typed && declared == Declared::Labels));
        let (is_number, extremes) = (family == Family::Number && !is_text, Extremes::new(name));
        Self {
            declared,
            format,
            is_text,
            is_number,
            selected: true,
            evidence,
            extremes,
            is_named: AtomicBool::new(false),
            drift: Drift::default(),
            lacks_lists: family == Family::List && known.lists.is_none(),
            late_lists: None,
            known,
        }
    }

    /// Whether later rows can still give a kind to a column that has none.
    pub(super) fn may_get_values(&self) -> bool {
        self.selected
            && (self.lacks_lists || (self.is_text && self.format.is_none() && self.known.evidence.is_none()))
    }

    pub(super) fn evidence(&self) -> &Evidence {
        self.known.evidence.as_ref().unwrap_or(&self.evidence)
    }

    pub(super) fn extremes(&self) -> &Extremes {
        self.known.extremes.as_ref().unwrap_or(&self.extremes)
    }

    /// The reading that the evidence calls for, unless that was settled before.
    fn revision(&self, old: &Reading, conventions: &Conventions) -> Option<Reading> {
        match self {
            Self { selected: false, .. }
            | Self { format: Some(_), .. }
            | Self { known: Learnt { evidence: Some(_), .. }, .. } => None,
            Self { is_text: true, .. } => Some(self.evidence.decide(self.declared, conventions)),
            _ => self.is_number.then(|| self.evidence.refine(old, self.declared)),
        }
    }
}

impl Table {
    pub(super) fn first_plan(
        &mut self,
        names: Vec<String>,
        head: Option<&Rows>,
    ) -> Result<Vec<ColumnReading>> {
        let (conventions, mut columns) = (self.conventions(), Vec::new());
        for (at, (name, state)) in names.into_iter().zip(&mut self.states).enumerate() {
            let (mut reading, mut width) = (state.evidence().decide(state.declared, &conventions), 0);
            if !state.selected {
                reading = Reading::new(Syntax::Text, None, Stored::Other);
            } else if let Some(format) = state.format.as_ref().filter(|_| state.is_text) {
                reading = format.of_text();
            } else if let Input::Typed(reader) = &self.input {
                if !state.is_text {
                    let arrays = match (&state.known.lists, head) {
                        (Some(lists), _) => lists.clone(),
                        (_, Some(Rows::Typed(pieces))) => batch::arrays(pieces, at)?,
                        _ => Vec::new(),
                    };
                    let field = reader.schema.field(at);
                    let is_all = reader.is_finished() && state.format.is_none();
                    (reading, width) = typed::column::decide(field, &arrays, state.declared, is_all)?;
                    if let Some(format) = &state.format {
                        reading = format.of_typed(reading, Family::of(field.data_type()));
                    } else if state.is_number {
                        reading = state.evidence().refine(&reading, state.declared);
                    }
                } else if reading.kind == Some(Kind::Labels)
                    || (reading.kind.is_none() && self.is_stream && !reader.is_finished())
                {
                    // Text that is typed as text needs no second thought, and a stream allows none.
                    if reading.kind.is_none() {
                        reading = Reading::labels(Syntax::Text);
                    }
                    state.known.evidence = Some(state.evidence.clone());
                    state.evidence.is_text = true;
                }
            }
            columns.push(ColumnReading::new(name, reading, width));
        }
        Ok(columns)
    }

    /// Reads a batch, and gathers evidence on what its columns hold.
    pub(super) fn read(&mut self) -> Result<Option<(Rows, Vec<Parsed>)>> {
        let rows = match &mut self.input {
            Input::Text(reader) => {
                let grid = reader.next_grid()?;
                reader.describe(&mut self.dialect);
                grid.map(Rows::Text)
            }
            Input::Typed(reader) => {
                Some(reader.next_pieces()?).filter(|pieces| !pieces.is_empty()).map(Rows::Typed)
            }
        };
        let Some(rows) = rows else { return Ok(None) };
        let (mut parsed, first) = (Vec::new(), self.rows_read + 1);
        for (at, state) in self.states.iter_mut().enumerate() {
            let mut column = Parsed::default();
            if state.selected && state.is_text {
                let (grid, at) = match &rows {
                    Rows::Text(grid) => (grid, at),
                    Rows::Typed(pieces) => {
                        (&*column.grid.insert(typed::column::grid(&batch::arrays(pieces, at)?)?), 0)
                    }
                };
                let place = |row: usize| grid.lines.get(row).copied().unwrap_or(first + row as u64);
                column.numbers = state.evidence.observe(
                    (grid, at),
                    place,
                    &self.plan.extra,
                    &self.options,
                    state.declared,
                );
                state.evidence.observe_periods(grid.column(at));
                if let (Some(numbers), Declared::Dates) = (&column.numbers, state.declared) {
                    for (row, (cell, &number)) in grid.column(at).zip(numbers).enumerate() {
                        if !number.is_nan() && date::from_number(number).is_none() {
                            state.evidence.failures.add(|| place(row), cell);
                        }
                    }
                }
                if state.declared == Declared::Dates
                    && let Some(mended) = state.drift.mended(grid, at)
                {
                    column.grid = Some(mended);
                }
            } else if let (Rows::Typed(pieces), true) = (&rows, state.selected && state.lacks_lists) {
                let arrays = batch::arrays(pieces, at)?;
                state.lacks_lists = !typed::column::has_lists(&arrays);
                state.late_lists =
                    Some(arrays).filter(|_| !state.lacks_lists && first > 1 && !self.is_stream);
            } else if let (Rows::Typed(pieces), true) = (&rows, state.selected && state.is_number) {
                let odd = |row: usize, cell: &str| state.evidence.failures.add(|| first + row as u64, cell);
                let arrays = batch::arrays(pieces, at)?;
                column.numbers = Some(typed::column::numbers(&arrays, 0, &self.plan.extra, odd)?);
            }
            if let Some(numbers) = &column.numbers {
                state.evidence.observe_numbers(numbers);
            }
            parsed.push(column);
        }
        self.rows_read += rows.len() as u64;
        Ok(Some((rows, parsed)))
    }

    /// Works out the values of the columns of numbers and vectors, and looks for placeholders in them.
    pub(super) fn convert(
        &mut self,
        columns: &[ColumnReading],
        rows: &Rows,
        parsed: &mut [Parsed],
    ) -> Result<()> {
        let (extra, first) = (&self.plan.extra, self.rows_read - rows.len() as u64 + 1);
        for (at, ((state, plan), parsed)) in self.states.iter_mut().zip(columns).zip(parsed).enumerate() {
            let Reading { syntax, marks, kind, .. } = plan.reading;
            let is_parsed = (syntax, marks) == (Syntax::Numbers(DecimalMark::Point), None);
            if state.format.as_ref().is_some_and(ColumnFormat::lacks_date_order)
                && let Some(example) = state.evidence.unordered_date()
            {
                return Err(TableError::unsupported(message!(
                    "column {} has dates such as {}, and nothing says whether their day or their month comes \
                     first; give `--date-order`",
                    quoted(&plan.name),
                    example
                )));
            }
            match (rows, &parsed.grid) {
                _ if !state.selected || state.is_number || is_parsed => {}
                (Rows::Typed(pieces), None) if matches!(kind, Some(Kind::Numbers | Kind::Vectors)) => {
                    let odd =
                        |row: usize, cell: &str| state.evidence.failures.add(|| first + row as u64, cell);
                    parsed.numbers =
                        Some(typed::column::numbers(&batch::arrays(pieces, at)?, plan.width, extra, odd)?);
                }
                _ if !plan.reading.is_amount() => {}
                (Rows::Text(grid), _) => {
                    parsed.numbers = Some(batch::text_numbers(grid.column(at), syntax, marks, extra))
                }
                (_, grid) => {
                    parsed.numbers =
                        grid.as_ref().map(|grid| batch::text_numbers(grid.column(0), syntax, marks, extra))
                }
            }
            match (&parsed.numbers, plan.reading.stored) {
                _ if self.options.keep_placeholders || !state.selected => {}
                (Some(numbers), _) if plan.reading.is_amount() => state.extremes.see(numbers),
                (_, Stored::Date | Stored::Instant) if state.is_text => {
                    let (grid, at) = match (rows, &parsed.grid) {
                        (Rows::Text(grid), _) => (grid, at),
                        (_, Some(grid)) => (grid, 0),
                        _ => continue,
                    };
                    let has_end = |cell: &&str| {
                        cell.as_bytes().windows(4).any(|year| year == b"9999" || year == b"0001")
                    };
                    state.extremes.see_days(&batch::text_numbers(
                        grid.column(at).filter(has_end),
                        syntax,
                        None,
                        extra,
                    ));
                }
                (Some(days), Stored::Date | Stored::Instant) => state.extremes.see_days(days),
                _ => {}
            }
        }
        Ok(())
    }

    /// The next batch after the first, whatever its evidence says.
    pub(super) fn read_batch(&mut self) -> Result<Option<Batch>> {
        let Some((rows, mut parsed)) = self.read()? else { return Ok(None) };
        let plan = Arc::clone(&self.plan);
        self.convert(&plan.columns, &rows, &mut parsed)?;
        Ok(Some(Batch { plan, rows, parsed }))
    }

    pub(super) fn conventions(&self) -> Conventions {
        let (columns, is_typed) = (self.states.iter().map(State::evidence), self.schema().is_some());
        Conventions::new(columns, self.dialect.delimiter, is_typed, &self.options)
    }

    /// A column that the evidence now says should have been read in another way.
    pub(super) fn changed_column(&self) -> Option<usize> {
        let (conventions, stores_types) = (self.conventions(), self.stores_types.load(Ordering::Relaxed));
        self.states.iter().zip(&self.plan.columns).position(|(state, ColumnReading { reading: old, .. })| {
            let differs = |new: Reading| {
                (new.syntax, new.kind) != (old.syntax, old.kind)
                    || (stores_types && old.lossless && (new.stored, new.lossless) != (old.stored, true))
                    || (!self.is_stream && (new.timing, new.marks) != (old.timing, old.marks))
            };
            state.revision(old, &conventions).is_some_and(differs)
                || state.late_lists.is_some()
                || (!self.is_stream
                    && state.selected
                    && state.format.is_none()
                    && state.extremes().placeholders(&self.shared_codes) != old.placeholders)
        })
    }

    /// Reads the rest for evidence alone, so that one more pass is enough for all selected columns,
    /// or two if a column turns out to hold both other numbers and placeholders.
    pub(crate) fn into_known(mut self) -> Result<Known> {
        while self.read_batch()?.is_some() {}
        let conventions = self.conventions();
        let learn = |(state, ColumnReading { reading: old, .. }): (State, &ColumnReading)| {
            let alike = |new: Reading| (new.syntax, new.kind, new.marks) == (old.syntax, old.kind, old.marks);
            let is_settled = state.selected && state.revision(old, &conventions).is_none_or(alike);
            let is_seen = state.selected && (state.is_text || state.is_number);
            Learnt {
                evidence: state.known.evidence.or(is_seen.then_some(state.evidence)),
                extremes: state.known.extremes.or(is_settled.then_some(state.extremes)),
                lists: state.known.lists.or(state.late_lists),
            }
        };
        Ok(self.states.into_iter().zip(&self.plan.columns).map(learn).collect())
    }
}
