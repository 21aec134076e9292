//! An open table: its columns, and its rows in batches.

mod composites;
mod evidence;
mod guesses;
mod told;

use std::sync::Arc;
use std::sync::atomic::{AtomicBool, Ordering};

use arrow_schema::SchemaRef;
pub(crate) use evidence::Known;
use evidence::State;
pub(crate) use told::Told;

use crate::batch::{Batch, ColumnReading, TableReading};
use crate::cell::Extra;
use crate::grid::Cells;
use crate::infer::{Declared, Reading, Timing};
use crate::message::quoted;
use crate::typed::{Family, TypedReader};
use crate::{ColumnInfo, Dialect, ReadOptions, Result, TableError, names, options};

pub(crate) enum Input {
    Text(Box<dyn Cells>),
    Typed(TypedReader),
}

/// A table that is being read.
pub struct Table {
    input: Input,
    options: ReadOptions,
    dialect: Dialect,
    columns: Vec<ColumnInfo>,
    states: Vec<State>,
    plan: Arc<TableReading>,
    /// The first batch, which was read to decide on the columns.
    head: Option<Batch>,
    rows_read: u64,
    /// The placeholders of any column in the first batch.
    shared_codes: Vec<f64>,
    /// Set once the cells are being stored in types, which every later cell must then fit.
    stores_types: AtomicBool,
    /// The column whose later rows changed the decision on it.
    revised: Option<usize>,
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
        told: Told<'_>,
    ) -> Result<Self> {
        let mut table = Self {
            input,
            options: options.clone(),
            dialect,
            columns: Vec::new(),
            states: Vec::new(),
            plan: Arc::new(TableReading { extra: Extra::new(options), ..TableReading::default() }),
            head: None,
            rows_read: 0,
            shared_codes: Vec::new(),
            stores_types: AtomicBool::new(false),
            revised: None,
            is_stream: told.is_stream,
        };
        let (names, families, mut known) =
            (names::unique(&table.headers()), table.families(), known.into_iter());
        let is_typed = table.schema().is_some();
        let (formats, only) = (told.formats_of(&names, options), told.positions(&names));
        for (at, (declared, format)) in
            declarations(&names, told, options).into_iter().zip(formats).enumerate()
        {
            let learnt = known.next().unwrap_or_default();
            table.states.push(State::new(&names[at], families[at], is_typed, declared, format, learnt));
        }
        // What one column leaves open, such as the order in its dates, the others may show.
        let is_told = |at: &usize| table.states[*at].format.is_some();
        let is_all_told = (0..names.len()).all(|at| is_told(&at));
        if let Some(only) =
            only.filter(|only| Some(only.len()) == told.only.map(<[_]>::len) && only.iter().all(is_told))
        {
            table.select(&only);
        }
        let told_composites = told.composites(&names);
        let mut head = table.read()?;
        let mut columns = table.first_plan(names, head.as_ref().map(|(rows, _)| rows))?;
        if let Some((rows, parsed)) = &mut head {
            table.convert(&columns, rows, parsed)?;
        }
        // Only the first batch is read whole, whichever columns are selected later.
        table.shared_codes = table.states.iter().flat_map(|state| state.extremes.placeholders(&[])).collect();
        table.shared_codes.sort_by(f64::total_cmp);
        table.shared_codes.dedup();
        for (column, state) in
            columns.iter_mut().zip(&table.states).filter(|(_, state)| state.format.is_none())
        {
            column.reading.placeholders = state.extremes().placeholders(&table.shared_codes);
        }
        table.plan = Arc::new(TableReading {
            table: name.to_owned(),
            columns,
            extra: Extra::new(options),
            format_1_keys: options.format_1_keys,
            zone: options.zone.as_deref().map(options::zone).transpose()?,
        });
        table.columns = table.plan.columns.iter().map(describe).collect();
        if !is_typed {
            table.dialect.decimal = Some(options.decimal.unwrap_or_else(|| table.conventions().decimal()));
        }
        table.head = head.map(|(rows, parsed)| Batch { plan: Arc::clone(&table.plan), rows, parsed });
        if !told.without_composites {
            table.add_composites(told_composites, !is_all_told);
        }
        table.doubt_head();
        let names = Vec::from_iter(table.columns.iter().map(|column| column.name.clone()));
        told.positions(&names).inspect(|only| table.select(only));
        Ok(table)
    }

    /// The columns, in the order of the file.
    pub fn columns(&self) -> &[ColumnInfo] {
        &self.columns
    }

    /// How the table is stored.
    pub fn dialect(&self) -> &Dialect {
        &self.dialect
    }

    /// The position of a column, by its exact name or else by a name that is spelled alike.
    pub fn find(&self, name: &str) -> Result<usize> {
        names::find(&self.columns, name, self.schema().is_none())
            .inspect(|&at| {
                self.states.get(at).iter().for_each(|it| it.is_named.store(true, Ordering::Relaxed))
            })
            .map_err(|error| error.named(&self.plan.table))
    }

    /// Promises that only these columns will be asked for in the batches to come.
    pub fn select(&mut self, columns: &[usize]) {
        let mut wanted = vec![false; self.states.len()];
        for &column in columns {
            match self.columns.get(column).map(|info| &info.parts[..]) {
                None | Some([]) => wanted[column] = true,
                Some(parts) => parts.iter().for_each(|&part| wanted[part] = true),
            }
        }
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
            let Some(batch) = self.read_batch()? else { return Ok(None) };
            self.revised = self.changed_column();
            if self.revised.is_none() {
                return Ok(Some(batch));
            }
        }
        Err(TableError::unsupported(message!(
            "column {} holds other values further down than in its first rows, and a stream cannot be read \
             again; declare it with `--labels` or `--numbers`",
            quoted(&self.columns[self.revised.unwrap_or(0)].name)
        )))
    }

    /// Reads on while a column that was asked for by name has no values, until some revise it. A scan may
    /// have failed only because the first batch could not show what that column holds.
    pub(crate) fn await_values(&mut self) {
        let is_awaited = |(state, column): (&State, &ColumnInfo)| {
            column.kind.is_none() && state.is_named.load(Ordering::Relaxed) && state.may_get_values()
        };
        if !self.is_stream && self.states.iter().zip(&self.columns).any(is_awaited) {
            while let Ok(Some(_)) = self.next_batch() {}
        }
    }

    pub(crate) fn is_revised(&self) -> bool {
        self.revised.is_some()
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

fn describe(ColumnReading { name, reading, parts, .. }: &ColumnReading) -> ColumnInfo {
    ColumnInfo {
        name: name.clone(),
        kind: reading.kind,
        stored: reading.stored,
        time: reading.timing.map(Timing::grain),
        parts: parts.iter().map(|&(_, at)| at).collect(),
    }
}

fn declarations(names: &[String], told: Told<'_>, options: &ReadOptions) -> Vec<Declared> {
    let mut declared = vec![Declared::Nothing; names.len()];
    for (list, kind) in [
        (told.labels, Declared::Labels),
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
