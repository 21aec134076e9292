//! Aggregates a table's columns for some of its keys, with none of those left out by sampling.

use foldhash::HashSet;
use mi_core::{AnyAggregator, Kind, MISSING_KEY};
use mi_sketch::{CandidateBuilder, CandidateSketch, Sketcher};
use mi_tables::{Batch, Grain, Table};

use crate::Result;
use crate::engine::Tracker;
use crate::reading::{Filter, TimedKeys};

/// One way to join an open table, and the columns that are wanted of it.
pub(crate) struct FullJoin<'a> {
    sketcher: &'a Sketcher,
    key: Vec<usize>,
    /// The part of the key that is joined by periods, and their grain.
    periods: Option<(usize, Grain)>,
    filter: Filter,
    columns: Vec<usize>,
    builder: CandidateBuilder,
}

impl<'a> FullJoin<'a> {
    /// Joins the rows that pass `filter` on the columns `key`, of which the part `time` goes by `grain`.
    pub(crate) fn new(
        key: Vec<usize>,
        time: Option<usize>,
        grain: Option<Grain>,
        filter: Filter,
        sketcher: &'a Sketcher,
    ) -> Self {
        let periods = time.zip(grain.filter(|&grain| grain != Grain::Exact));
        let builder = sketcher.clone().unbounded().candidate();
        Self { sketcher, key, periods, filter, columns: Vec::new(), builder }
    }

    /// Adds the next feature of the sketch. A column may come more than once.
    pub(crate) fn feature(mut self, column: usize, kind: Kind, aggregator: AnyAggregator) -> Result<Self> {
        self.builder = self.builder.feature(self.columns.len().to_string(), kind, aggregator)?;
        self.columns.push(column);
        Ok(self)
    }

    /// Reads the table once, and gives for each join a sketch of all the `wanted` keys that it has.
    pub(crate) fn read_all(
        mut joins: Vec<Self>,
        table: &mut Table,
        wanted: &HashSet<u64>,
        tracker: &Tracker,
    ) -> Result<Vec<CandidateSketch>> {
        let used = |join: &Self| [&join.key[..], &join.filter.columns(), &join.columns].concat();
        table.select(&joins.iter().flat_map(used).collect::<Vec<_>>());
        while let Some(batch) = table.next_batch()? {
            joins.iter_mut().try_for_each(|join| join.push(&batch, wanted))?;
            tracker.rows_read(batch.len())?;
        }
        joins.into_iter().map(|join| Ok(join.builder.finish_without_states()?)).collect()
    }

    fn push(&mut self, batch: &Batch, wanted: &HashSet<u64>) -> Result<()> {
        let rejected = self.filter.rejected(batch)?;
        if rejected.len() == batch.len() {
            return Ok(());
        }
        let (time, grain) = self.periods.unzip();
        let keys = TimedKeys::read(batch, &self.key, time, self.sketcher)?;
        let mut hashes = keys.hashes_at(grain.unwrap_or(Grain::Exact), 0, self.sketcher)?;
        rejected.into_iter().for_each(|row| hashes[row] = MISSING_KEY);
        hashes.iter_mut().filter(|hash| !wanted.contains(hash)).for_each(|hash| *hash = MISSING_KEY);
        let values = self.columns.iter().map(|&at| batch.values(at)).collect::<Result<Vec<_>, _>>()?;
        Ok(self.builder.push_hashed(&hashes, &values)?)
    }
}
