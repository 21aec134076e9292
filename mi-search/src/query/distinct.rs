//! Numbers the distinct keys of one way to join, as the query's batches arrive.

use foldhash::HashMap;
use mi_core::{MISSING_KEY, mix};
use mi_sketch::Sketcher;
use mi_tables::{Batch, Clock, Grain, GrainFinder, Stored, Table, Time};

use crate::Result;
use crate::reading::{collapsed, compose, example_keys, hash_parts, is_whole, time_part, whole_numbers};

/// The number of a missing key.
pub(crate) const NO_KEY: u32 = u32::MAX;
/// The keys of each column that are kept as text, to show why nothing joins.
pub(crate) const EXAMPLES: usize = 200;

/// One of the query's key columns.
#[derive(Clone)]
pub(crate) struct QueryColumn {
    pub(crate) name: String,
    pub(crate) stored: Stored,
    pub(crate) examples: Vec<String>,
}

/// The distinct keys as they are stored. The lists have an entry for each.
pub(super) struct Distinct {
    /// Which of the query's ways to join it is, and whether a composite time stands for some of its columns.
    pub(super) way: usize,
    pub(super) is_collapsed: bool,
    columns: Vec<usize>,
    numbers: HashMap<u64, u32>,
    pub(super) described: Vec<QueryColumn>,
    /// The number of each row's key, or [`NO_KEY`].
    pub(super) row_keys: Vec<u32>,
    /// The hashes of each part.
    pub(super) parts: Vec<Vec<u64>>,
    /// The values of each part that holds whole numbers.
    pub(super) wholes: Vec<Option<Vec<f64>>>,
    pub(super) time: Option<Times>,
}

/// The part of the keys that is a time.
pub(super) struct Times {
    pub(super) part: usize,
    /// The finest grain that its spelling allows.
    pub(super) spelled: Grain,
    pub(super) clock: Option<Clock>,
    pub(super) values: Vec<Option<Time>>,
    pub(super) finder: GrainFinder,
}

impl Times {
    /// Whether they are spelled with a time of day.
    pub(super) fn has_clock(&self) -> bool {
        self.spelled < Grain::Day
    }
}

impl Distinct {
    /// The keys of each way to join. One that has a time in several columns comes again with that as one.
    pub(super) fn all(table: &Table, ways: &[Vec<usize>]) -> Vec<Self> {
        let both = |(way, key): (usize, &Vec<usize>)| {
            let whole = collapsed(table.columns(), key)
                .map(|key| Self { is_collapsed: true, ..Self::new(table, way, &key) });
            [Self::new(table, way, key)].into_iter().chain(whole)
        };
        ways.iter().enumerate().flat_map(both).collect()
    }

    fn new(table: &Table, way: usize, columns: &[usize]) -> Self {
        let describe = |&at: &usize| {
            let info = &table.columns()[at];
            QueryColumn { name: info.name.clone(), stored: info.stored, examples: Vec::new() }
        };
        let time = time_part(table.columns(), columns);
        Self {
            way,
            is_collapsed: false,
            columns: columns.to_vec(),
            numbers: HashMap::default(),
            described: columns.iter().map(describe).collect(),
            row_keys: Vec::new(),
            parts: vec![Vec::new(); columns.len()],
            wholes: vec![None; columns.len()],
            time: time.map(|(part, spelled)| Times {
                part,
                spelled,
                clock: table.clock(columns[part]),
                values: Vec::new(),
                finder: GrainFinder::default(),
            }),
        }
    }

    pub(super) fn push(&mut self, batch: &Batch, sketcher: &Sketcher) -> Result<()> {
        let parts = hash_parts(batch, &self.columns, sketcher)?;
        if self.row_keys.is_empty() {
            for (part, &column) in self.columns.iter().enumerate() {
                self.described[part].examples = example_keys(batch, column, EXAMPLES)?;
                self.wholes[part] = is_whole(batch, column, &parts[part])?.then(Vec::new);
            }
        }
        let times = self
            .time
            .as_ref()
            .map(|time| batch.times(self.columns[time.part]))
            .transpose()?
            .unwrap_or_default();
        let mut new_rows = Vec::with_capacity(batch.len());
        self.row_keys.reserve(batch.len());
        self.numbers.reserve(batch.len());
        // In two zones, one instant can fall on two dates.
        let instants = if self.time.as_ref().is_some_and(Times::has_clock) { &times[..] } else { &[] };
        for (row, hash) in compose(&parts, 0..parts.len(), sketcher)?.into_iter().enumerate() {
            let dated = instants
                .get(row)
                .copied()
                .flatten()
                .map_or(hash, |time| mix(hash, time.period(Grain::Day) as u64));
            let next = self.numbers.len() as u32;
            let number =
                if hash == MISSING_KEY { NO_KEY } else { *self.numbers.entry(dated).or_insert(next) };
            new_rows.extend((number == next).then_some(row));
            self.row_keys.push(number);
        }
        for (part, hashes) in parts.iter().enumerate() {
            self.parts[part].extend(new_rows.iter().map(|&row| hashes[row]));
            if let Some(kept) = self.wholes[part].as_mut().filter(|_| !new_rows.is_empty()) {
                let numbers = whole_numbers(batch, self.columns[part])?;
                kept.extend(new_rows.iter().map(|&row| numbers[row]));
            }
        }
        if let Some(time) = &mut self.time {
            time.finder.see(&times);
            time.values.extend(new_rows.iter().map(|&row| times[row]));
        }
        Ok(())
    }

    /// The names of its columns.
    pub(super) fn names(&self) -> Vec<String> {
        self.described.iter().map(|part| part.name.clone()).collect()
    }

    /// Frees its keys.
    pub(super) fn described_only(self) -> Self {
        let time = self.time.map(|time| Times { values: Vec::new(), ..time });
        Self { row_keys: Vec::new(), parts: Vec::new(), wholes: Vec::new(), time, ..self }
    }

    /// Frees what only [`Distinct::push`] needs.
    pub(super) fn finish(self) -> Self {
        Self { numbers: HashMap::default(), ..self }
    }
}
