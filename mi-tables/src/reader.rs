//! An open table: its columns, and its rows in batches.

use std::sync::Arc;
use std::sync::atomic::{AtomicBool, Ordering};

use arrow_schema::SchemaRef;
use mi_core::Kind;

use crate::batch::{self, Batch, ColumnPlan, Parsed, Plan, Rows};
use crate::cell::Extra;
use crate::error::quoted;
use crate::grid::Cells;
use crate::infer::{Conventions, Declared, Evidence, Reading, Syntax, Timing};
use crate::typed::{self, Family, TypedReader};
use crate::{
    ColumnInfo, DecimalMark, Dialect, ReadOptions, Readings, Result, TableError, date, doubts, names,
};

pub(crate) enum Input {
    Text(Box<dyn Cells>),
    Typed(TypedReader),
}

/// For each column, the evidence of all its rows if an earlier pass gathered it.
pub(crate) type Known = Vec<Option<Evidence>>;

struct State {
    declared: Declared,
    /// Whether the cells are text, and so need evidence.
    is_text: bool,
    /// Whether the cells are typed numbers, whose values are evidence too.
    is_number: bool,
    selected: bool,
    evidence: Evidence,
    known: Option<Evidence>,
}

impl State {
    fn evidence(&self) -> &Evidence {
        self.known.as_ref().unwrap_or(&self.evidence)
    }
}

/// A table that is being read.
pub struct Table {
    input: Input,
    options: ReadOptions,
    dialect: Dialect,
    columns: Vec<ColumnInfo>,
    states: Vec<State>,
    plan: Arc<Plan>,
    /// The first batch, which was read to decide on the columns.
    head: Option<Batch>,
    rows_read: u64,
    /// Set once the cells are being stored in types, which every later cell must then fit.
    stores_types: AtomicBool,
    /// The column whose later rows changed the decision on it.
    revised: Option<usize>,
    /// Whether the readings were given, and so are never revised.
    is_fixed: bool,
    /// Whether the rows can be read only once, so that a guess stands where a revision is an error.
    pub(crate) is_stream: bool,
}

impl Table {
    pub(crate) fn open(
        name: &str,
        input: Input,
        dialect: Dialect,
        options: &ReadOptions,
        known: Known,
        fixed: Option<&Readings>,
    ) -> Result<Self> {
        let mut table = Self {
            input,
            options: options.clone(),
            dialect,
            columns: Vec::new(),
            states: Vec::new(),
            plan: Arc::new(Plan { extra: Extra::new(&options.missing), ..Plan::default() }),
            head: None,
            rows_read: 0,
            stores_types: AtomicBool::new(false),
            revised: None,
            is_fixed: fixed.is_some(),
            is_stream: false,
        };
        let (names, families, mut known) =
            (names::unique(&table.headers()), table.families(), known.into_iter());
        let is_typed = table.schema().is_some();
        let fixed = fixed.map(|readings| readings.plan(&names, &families)).transpose()?;
        for (at, mut declared) in declarations(&names, options).into_iter().enumerate() {
            let fixed_numbers =
                fixed.as_ref().is_some_and(|columns| columns[at].reading.kind == Some(Kind::Numbers));
            if fixed_numbers && declared == Declared::Nothing {
                declared = Declared::Numbers;
            }
            let is_text =
                families[at] == Family::Text || (families[at], declared) == (Family::Number, Declared::Dates);
            let mut evidence = Evidence::new(&names[at]);
            // What a part holds cannot change a fixed reading, so its labels give no cause for doubt.
            evidence.is_text = is_text
                && ((is_typed && declared == Declared::Labels) || (fixed.is_some() && !fixed_numbers));
            table.states.push(State {
                declared,
                is_text,
                is_number: families[at] == Family::Number && !is_text,
                selected: true,
                evidence,
                known: known.next().flatten(),
            });
        }
        let head = table.read()?;
        let columns = match fixed {
            Some(columns) => columns,
            None => table.first_plan(names, head.as_ref().map(|(rows, _)| rows))?,
        };
        table.plan = Arc::new(Plan {
            table: name.to_owned(),
            columns,
            extra: Extra::new(&options.missing),
            format_1_keys: options.format_1_keys,
        });
        let info = |c: &ColumnPlan| ColumnInfo {
            name: c.name.clone(),
            kind: c.reading.kind,
            stored: c.reading.stored,
            time: c.reading.timing.map(Timing::grain),
        };
        table.columns = table.plan.columns.iter().map(info).collect();
        if !is_typed {
            table.dialect.decimal = Some(options.decimal.unwrap_or_else(|| table.conventions().decimal()));
        }
        table.head = head.map(|(rows, parsed)| table.batch(rows, parsed, 0)).transpose()?;
        for (plan, parsed) in table.plan.columns.iter().zip(table.head.iter().flat_map(|head| &head.parsed)) {
            if let Some(doubt) =
                parsed.numbers.as_ref().and_then(|numbers| doubts::day_counts(&plan.name, numbers))
            {
                plan.doubt.get_or_init(|| doubt);
            }
        }
        for (plan, field) in table.plan.columns.iter().zip(table.schema().iter().flat_map(|s| s.fields())) {
            if typed::is_period(field) && plan.reading.timing.is_none() {
                let doubt = "holds pandas periods that are not calendar years, quarters, months, days or hours, \
                             so they were read as counts and join no dates; save it after to_timestamp()";
                plan.doubt.get_or_init(|| doubt.to_owned());
            } else if let Err(zone) = typed::column::zone(field.data_type()) {
                let doubt = "so its dates were taken in UTC; save it with a zone such as Europe/Paris";
                plan.doubt.get_or_init(|| format!("has the unknown time zone {}, {doubt}", quoted(zone)));
            }
        }
        Ok(table)
    }

    fn first_plan(&mut self, names: Vec<String>, head: Option<&Rows>) -> Result<Vec<ColumnPlan>> {
        let (conventions, mut columns) = (self.conventions(), Vec::new());
        for (at, (name, state)) in names.into_iter().zip(&mut self.states).enumerate() {
            let (mut reading, mut width) = (state.evidence().decide(state.declared, &conventions), 0);
            if let Input::Typed(reader) = &self.input {
                if !state.is_text {
                    let arrays = if let Some(Rows::Typed(pieces)) = head {
                        batch::arrays(pieces, at)?
                    } else {
                        Vec::new()
                    };
                    let field = reader.schema.field(at);
                    (reading, width) =
                        typed::column::decide(field, &arrays, state.declared, reader.is_finished())?;
                    if state.is_number {
                        reading = state.evidence().refine(&reading, state.declared);
                    }
                } else if reading.kind == Some(Kind::Labels)
                    || (reading.kind.is_none() && !reader.is_finished())
                {
                    // Text that is typed as text needs no second thought, and a stream allows none.
                    if reading.kind.is_none() {
                        reading = Reading::labels(Syntax::Text);
                    }
                    state.known = Some(state.evidence.clone());
                    state.evidence.is_text = true;
                }
            }
            columns.push(ColumnPlan::new(name, reading, width));
        }
        Ok(columns)
    }

    /// The columns, in the order of the file.
    pub fn columns(&self) -> &[ColumnInfo] {
        &self.columns
    }

    /// How the table is stored.
    pub fn dialect(&self) -> &Dialect {
        &self.dialect
    }

    /// How each column is read, for reading other rows of the same table alike.
    #[doc(hidden)]
    pub fn readings(&self) -> Readings {
        Readings::new(&self.plan.columns, self.families())
    }

    /// The position of a column, by its exact name or else by a name that is spelled alike.
    pub fn find(&self, name: &str) -> Result<usize> {
        names::find(&self.columns, name, self.schema().is_none())
            .map_err(|error| error.named(&self.plan.table))
    }

    /// Promises that only these columns will be asked for in the batches to come.
    pub fn select(&mut self, columns: &[usize]) {
        let mut wanted = vec![false; self.states.len()];
        columns.iter().for_each(|&column| wanted[column] = true);
        self.states.iter_mut().zip(&wanted).for_each(|(state, &wanted)| state.selected = wanted);
        if let Input::Typed(reader) = &mut self.input {
            reader.select(&wanted);
        }
    }

    /// The next rows. An error must end the scan's closure: it may only mean that the scan starts again.
    pub fn next_batch(&mut self) -> Result<Option<Batch>> {
        if self.head.is_some() {
            return Ok(self.head.take());
        }
        self.advance().map_err(|error| error.named(&self.plan.table))
    }

    fn advance(&mut self) -> Result<Option<Batch>> {
        if self.revised.is_none() {
            let before = self.rows_read;
            let Some((rows, parsed)) = self.read()? else { return Ok(None) };
            self.revised = if self.is_fixed { None } else { self.changed_column() };
            if self.revised.is_none() {
                return self.batch(rows, parsed, before).map(Some);
            }
        }
        Err(TableError::unsupported(format!(
            "column {} holds other values further down than in its first rows, and a stream cannot be read \
             again; declare it with --labels or --numbers",
            quoted(&self.columns[self.revised.unwrap_or(0)].name)
        )))
    }

    /// Reads a batch, and gathers evidence from its columns of text.
    fn read(&mut self) -> Result<Option<(Rows, Vec<Parsed>)>> {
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
                    grid.column(at),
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

    /// Converts the other typed values, counting those that are of no use. `before` rows precede these.
    fn batch(&mut self, rows: Rows, mut parsed: Vec<Parsed>, before: u64) -> Result<Batch> {
        for (at, (state, plan)) in self.states.iter_mut().zip(&self.plan.columns).enumerate() {
            let numeric = matches!(plan.reading.kind, Some(Kind::Numbers | Kind::Vectors));
            if let (Rows::Typed(pieces), true) =
                (&rows, numeric && state.selected && !state.is_text && !state.is_number)
            {
                let odd =
                    |row: usize, cell: &str| state.evidence.failures.add(|| before + row as u64 + 1, cell);
                let arrays = batch::arrays(pieces, at)?;
                parsed[at].numbers =
                    Some(typed::column::numbers(&arrays, plan.width, &self.plan.extra, odd)?);
            }
        }
        Ok(Batch { plan: Arc::clone(&self.plan), rows, parsed })
    }

    fn conventions(&self) -> Conventions {
        Conventions::new(self.states.iter().map(State::evidence), self.dialect.delimiter, &self.options)
    }

    /// A column that the evidence now says should have been read in another way.
    fn changed_column(&self) -> Option<usize> {
        let (conventions, stores_types) = (self.conventions(), self.stores_types.load(Ordering::Relaxed));
        self.states.iter().zip(&self.plan.columns).position(|(state, ColumnPlan { reading: old, .. })| {
            state.selected && (state.is_text || state.is_number) && state.known.is_none() && {
                let new = if state.is_text {
                    state.evidence.decide(state.declared, &conventions)
                } else {
                    state.evidence.refine(old, state.declared)
                };
                (new.syntax, new.kind) != (old.syntax, old.kind)
                    || (stores_types && old.lossless && (new.stored, new.lossless) != (old.stored, true))
                    || (!self.is_stream && new.timing != old.timing)
            }
        })
    }

    pub(crate) fn is_revised(&self) -> bool {
        self.revised.is_some()
    }

    /// Reads the rest for evidence alone, so that one more pass is enough for all selected columns.
    pub(crate) fn into_known(mut self) -> Result<Known> {
        while self.read()?.is_some() {}
        Ok(self
            .states
            .into_iter()
            .map(|s| s.known.or((s.selected && (s.is_text || s.is_number)).then_some(s.evidence)))
            .collect())
    }

    pub(crate) fn warnings(&self) -> Vec<String> {
        let mut warnings = if let Input::Text(reader) = &self.input { reader.warnings() } else { Vec::new() };
        let conventions = self.conventions();
        for (state, plan) in self.states.iter().zip(&self.plan.columns) {
            if plan.used.load(Ordering::Relaxed) {
                let as_numbers =
                    Reading { syntax: Syntax::Numbers(DecimalMark::Point), ..plan.reading.clone() };
                let reading = if state.is_text { &plan.reading } else { &as_numbers };
                let mut found = state.evidence().warnings(reading, state.declared, &conventions);
                if plan.timed.load(Ordering::Relaxed) {
                    found.extend(state.evidence().time_warning(reading));
                }
                found.extend(plan.doubt.get().filter(|_| state.declared == Declared::Nothing).cloned());
                warnings
                    .extend(found.iter().map(|warning| format!("column {} {warning}", quoted(&plan.name))));
            }
        }
        warnings
    }

    /// The names of the columns as the file has them.
    pub(crate) fn headers(&self) -> Vec<String> {
        match &self.input {
            Input::Text(reader) => reader.headers().to_vec(),
            Input::Typed(reader) => reader.schema.fields().iter().map(|field| field.name().clone()).collect(),
        }
    }

    fn families(&self) -> Vec<Family> {
        match &self.input {
            Input::Text(reader) => vec![Family::Text; reader.headers().len()],
            Input::Typed(reader) => {
                reader.schema.fields().iter().map(|field| Family::of(field.data_type())).collect()
            }
        }
    }

    /// The schema, unless the table is text.
    pub(crate) fn schema(&self) -> Option<SchemaRef> {
        if let Input::Typed(reader) = &self.input { Some(Arc::clone(&reader.schema)) } else { None }
    }

    /// The schema with which a table that is not text is written again.
    pub(crate) fn written_schema(&self) -> Option<SchemaRef> {
        if let Input::Typed(reader) = &self.input { Some(reader.written_schema()) } else { None }
    }

    /// Whether a column of text has times with an offset from UTC.
    pub(crate) fn has_offsets(&self, column: usize) -> bool {
        self.states[column].evidence().has_offsets()
    }

    /// How each column is read. From now on, a cell that its column's type would change starts the
    /// scan again.
    pub(crate) fn readings_to_store(&self) -> impl Iterator<Item = &Reading> {
        self.stores_types.store(true, Ordering::Relaxed);
        self.plan.columns.iter().map(|column| &column.reading)
    }
}

fn declarations(names: &[String], options: &ReadOptions) -> Vec<Declared> {
    let mut declared = vec![Declared::Nothing; names.len()];
    for (list, kind) in [
        (&options.numbers, Declared::Numbers),
        (&options.dates, Declared::Dates),
        (&options.labels, Declared::Labels),
    ] {
        for at in list.iter().flat_map(|name| names::matching(names.iter().map(String::as_str), name)) {
            declared[at] = kind;
        }
    }
    declared
}
