//! Turns a candidate table into one sketch for each of its keys, in one pass.

mod keys;
mod plan;
mod table_record;
pub(crate) use table_record::{Record, StoredPath};

use foldhash::{HashMap, HashSet};
use mi_core::{AnyAggregator, Column, Kind, MISSING_KEY};
use mi_sketch::{Avg, CandidateBuilder, CandidateSketch, Mode, Sketcher};
pub(crate) use plan::Plan;
use rayon::prelude::*;

use crate::engine::Tracker;
use crate::options::Recipe;
use crate::reading::Listed;
use crate::reading::hash_column;
use crate::{Error, Result};
use mi_tables::{Batch, Table};

/// In a sampled sketch, a key with more distinct labels than this has no mode. Without a limit, a
/// column of IDs under a key of few values would be held in memory whole.
const MODE_LIMIT: usize = 256;
/// Below this many cells a batch is not worth sharing between threads.
const PARALLEL_CELLS: usize = 100_000;

/// A table's record and, in the order of the record's keys, its sketches.
#[derive(Clone, Debug, PartialEq)]
pub(crate) struct Sketched {
    pub(crate) record: Record,
    pub(crate) sketches: Vec<CandidateSketch>,
}

impl Sketched {
    /// The names of the table's keys and features.
    pub(crate) fn used_columns(&self) -> impl Iterator<Item = &str> + Clone {
        let features =
            self.sketches.iter().flat_map(|sketch| sketch.features()).map(|feature| feature.name());
        self.record.keys.iter().flatten().map(String::as_str).chain(features)
    }
}

/// The keys that a query holds. Sketching only these, and all of them, gives the full join.
pub(crate) struct Wanted {
    /// The numbers of parts that the query's keys have.
    pub(crate) arities: Vec<usize>,
    pub(crate) hashes: HashSet<u64>,
}

impl Wanted {
    /// Marks every other key as missing.
    pub(crate) fn filter(&self, hashes: &mut [u64]) {
        hashes.iter_mut().filter(|hash| !self.hashes.contains(hash)).for_each(|hash| *hash = MISSING_KEY);
    }
}

/// One pass over candidate tables.
#[derive(Clone, Copy)]
pub(crate) struct Pass<'a> {
    pub(crate) sketcher: &'a Sketcher,
    pub(crate) recipe: &'a Recipe,
    /// Given for a full join.
    pub(crate) wanted: Option<&'a Wanted>,
    pub(crate) tracker: &'a Tracker,
}

impl Pass<'_> {
    /// Sketches a table. One that cannot be read gives a record that says why, and no sketches.
    pub(crate) fn sketch_or_excuse(&self, table: &Listed) -> Result<Sketched> {
        let sketched = match self.sketch(table, None) {
            Err(Error::Table(error)) => {
                let record = Record { problem: Some(error.reason()), ..self.record(table) };
                Sketched { record, sketches: Vec::new() }
            }
            other => other?,
        };
        self.tracker.table_done()?;
        Ok(sketched)
    }

    /// Sketches a table by a plan made from its head. Or, by a `given` plan, sketches part of a
    /// table in a form that can be merged.
    pub(crate) fn sketch(&self, listed: &Listed, given: Option<&Plan>) -> Result<Sketched> {
        let fixed = given.and_then(|plan| plan.readings.as_ref());
        let ((plan, rows, builders), warnings) =
            listed.source.scan_as(&self.recipe.read, fixed, |table| self.read(table, given))?;
        let finish =
            if given.is_some() { CandidateBuilder::finish } else { CandidateBuilder::finish_without_states };
        let (features, keys) = (plan.features.len(), plan.key_names());
        let record = Record { rows, features, keys, warnings, ..self.record(listed) };
        Ok(Sketched { record, sketches: builders.into_iter().map(finish).collect::<Result<_, _>>()? })
    }

    /// The plan, the number of rows, and a builder for each key that has seen them all.
    fn read(&self, table: &mut Table, given: Option<&Plan>) -> Result<(Plan, u64, Vec<CandidateBuilder>)> {
        let mut batch = table.next_batch()?;
        let (mut plan, mut decoded) = match (given, &batch) {
            (Some(plan), _) => (plan.clone(), Decoded::default()),
            (None, Some(head)) => Plan::new(table, head, &self.recipe.keys, self.sketcher)?,
            (None, None) => Default::default(),
        };
        if let Some(wanted) = self.wanted {
            plan.keys.retain(|key| wanted.arities.contains(&key.len()));
        }
        let (parts, features, mut rows) = (plan.key_parts(), plan.used_features(), 0);
        let mut builders =
            plan.keys.iter().map(|key| self.builder(&plan, key)).collect::<Result<Vec<_>>>()?;
        while let Some(current) = batch.filter(|_| !builders.is_empty()) {
            decoded.complete(&current, &parts, &features, self.sketcher)?;
            self.push(&plan, &std::mem::take(&mut decoded), current.len(), &mut builders)?;
            rows += current.len() as u64;
            self.tracker.rows_read(current.len())?;
            drop(current);
            batch = table.next_batch()?;
        }
        Ok((plan, rows, builders))
    }

    /// The plan of an open table, of which this reads the first batch.
    pub(crate) fn plan(&self, table: &mut Table) -> Result<(Plan, Option<Batch>)> {
        let Some(head) = table.next_batch()? else { return Ok((Plan::default(), None)) };
        Ok((Plan::new(table, &head, &self.recipe.keys, self.sketcher)?.0, Some(head)))
    }

    fn record(&self, table: &Listed) -> Record {
        let file = table.file.as_ref().map(|(path, stamp)| (StoredPath::new(path), *stamp));
        Record { name: table.name.clone(), file, recipe: self.recipe.to_text(), ..Record::default() }
    }

    fn builder(&self, plan: &Plan, key: &[usize]) -> Result<CandidateBuilder> {
        let exact = self.wanted.is_some();
        let mut builder =
            if exact { self.sketcher.clone().unbounded().candidate() } else { self.sketcher.candidate() };
        for (at, kind) in plan.features_of(key) {
            let aggregator: AnyAggregator = match kind {
                Kind::Labels if exact => Mode::default().into(),
                Kind::Labels => Mode::limited(MODE_LIMIT).into(),
                Kind::Numbers | Kind::Vectors => Avg.into(),
            };
            builder = builder.feature(&plan.names[at], kind, aggregator)?;
        }
        Ok(builder)
    }

    fn push(
        &self,
        plan: &Plan,
        decoded: &Decoded,
        rows: usize,
        builders: &mut [CandidateBuilder],
    ) -> Result<()> {
        let push = |(builder, key): (&mut CandidateBuilder, &Vec<usize>)| {
            let parts: Vec<&[u64]> = key.iter().map(|at| decoded.hashes[at].as_slice()).collect();
            let values: Vec<Column> =
                plan.features_of(key).map(|(at, _)| decoded.values[&at].view()).collect();
            if let ([hashes], None) = (parts.as_slice(), self.wanted) {
                return Ok(builder.push_hashed(hashes, &values)?);
            }
            let mut hashes = self.sketcher.compose(&parts)?;
            self.wanted.inspect(|wanted| wanted.filter(&mut hashes));
            Ok(builder.push_hashed(&hashes, &values)?)
        };
        let together = if rows * plan.features.len() < PARALLEL_CELLS { usize::MAX } else { 1 };
        builders.par_iter_mut().zip(&plan.keys).with_min_len(together).try_for_each(push)
    }
}

/// The key hashes and values of one batch, by column.
#[derive(Default)]
struct Decoded {
    hashes: HashMap<usize, Vec<u64>>,
    values: HashMap<usize, Column<'static>>,
}

impl Decoded {
    /// The values of a column, if they are decoded and are numbers.
    fn numbers(&self, column: usize) -> Option<&[f64]> {
        self.values.get(&column)?.try_numbers().ok()
    }

    /// Decodes whichever of the columns are not here yet.
    fn complete(
        &mut self,
        batch: &Batch,
        parts: &[usize],
        features: &[(usize, Kind)],
        sketcher: &Sketcher,
    ) -> Result<()> {
        let parts: Vec<_> = parts.iter().copied().filter(|at| !self.hashes.contains_key(at)).collect();
        let features: Vec<_> =
            features.iter().copied().filter(|(at, _)| !self.values.contains_key(at)).collect();
        let hash = |&at: &usize| Ok((at, hash_column(batch, at, sketcher)?));
        let value = |&(at, _): &(usize, Kind)| Ok((at, batch.values(at)?));
        let small = batch.len() * (parts.len() + features.len()) < PARALLEL_CELLS;
        let (hashes, values): (Result<Vec<_>>, Result<Vec<_>>) = if small {
            (parts.iter().map(hash).collect(), features.iter().map(value).collect())
        } else {
            rayon::join(|| parts.par_iter().map(hash).collect(), || features.par_iter().map(value).collect())
        };
        self.hashes.extend(hashes?);
        self.values.extend(values?);
        Ok(())
    }
}
