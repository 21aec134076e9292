//! Reads a table and feeds its batches to the builders.

use mi_core::{Column, MISSING_KEY};
use mi_sketch::{CandidateBuilder, MAX_SIZE, Sketcher};
use mi_tables::{GrainFinder, Shape, Source, Table};
use rayon::prelude::*;

use super::decoded::{Decoded, PARALLEL_CELLS};
use super::plan::{Grouping, Plan};
use super::sketched::Sketched;
use super::table_record::{Record, StoredPath};
use super::toolkit::Toolkit;
use super::wanted::Wanted;
use crate::engine::Tracker;
use crate::options::Recipe;
use crate::reading::Listed;
use crate::{Error, Result};

/// A sketch of the keys that a query wants keeps this many times the usual number.
const WANTED_SIZE: usize = 4;

/// One pass over candidate tables.
#[derive(Clone, Copy)]
pub(crate) struct Pass<'a> {
    pub(crate) kit: &'a Toolkit,
    pub(crate) recipe: &'a Recipe,
    /// Given for a search that reads the tables.
    pub(crate) wanted: Option<&'a Wanted>,
    pub(crate) tracker: &'a Tracker,
}

/// The builders of one cut.
struct Builders {
    /// Of all keys. It has the features unless `wanted` has.
    all: CandidateBuilder,
    wanted: Option<CandidateBuilder>,
    /// For each feature, its column.
    columns: Vec<usize>,
}

impl Pass<'_> {
    /// Sketches a table. One that cannot be read gives a record that says why, and no sketches.
    pub(crate) fn sketch_or_excuse(&self, table: &Listed) -> Result<Sketched> {
        let sketched = match self.sketch(table, None) {
            Err(Error::Table(error)) => Sketched {
                record: Record { problem: Some(error.reason()), ..self.record(table) },
                ..Sketched::default()
            },
            other => other?,
        };
        self.tracker.table_done()?;
        Ok(sketched)
    }

    /// Sketches a table by a plan made from its head. Or, by a `given` plan, sketches part of a
    /// table in a form that can be merged, and is to be [settled](Sketched::settle) after that.
    pub(crate) fn sketch(&self, listed: &Listed, given: Option<&Plan>) -> Result<Sketched> {
        let (read, fixed) =
            (self.kit.settings.reading(&self.recipe.read), given.and_then(|plan| plan.readings.as_ref()));
        let (mut sketched, warnings) =
            listed.source.scan_as(&read, fixed, |table| self.read(table, self.record(listed), given))?;
        sketched.record.warnings = warnings;
        if given.is_none() {
            sketched.settle();
        }
        Ok(sketched)
    }

    /// The plan of a table, from its first batch.
    pub(crate) fn plan(&self, source: &Source) -> Result<Plan> {
        let plan = |table: &mut Table| match table.next_batch()? {
            Some(head) => Ok(Plan::new(table, &head, self.recipe, &self.kit.sketcher)?.0),
            None => Ok::<_, Error>(Plan::default()),
        };
        Ok(source.scan(&self.kit.settings.reading(&self.recipe.read), plan)?.0)
    }

    fn read(&self, table: &mut Table, mut record: Record, given: Option<&Plan>) -> Result<Sketched> {
        let mut batch = table.next_batch()?;
        let (mut plan, mut decoded) = match (given, &batch) {
            (Some(plan), _) => (plan.clone(), Decoded::default()),
            (None, Some(head)) => Plan::new(table, head, self.recipe, &self.kit.sketcher)?,
            (None, None) => Default::default(),
        };
        plan.describe(&mut record);
        self.wanted.inspect(|wanted| plan.narrow(wanted));
        let (parts, features) = (plan.key_parts(), plan.used_features());
        let mut builders =
            plan.groupings.iter().map(|by| self.builders(&plan, by)).collect::<Result<Vec<_>>>()?;
        let mut finders: Vec<(usize, GrainFinder)> =
            plan.open_grains().map(|at| (at, GrainFinder::default())).collect();
        let mut rows = None;
        while let Some(current) = batch.filter(|_| !builders.is_empty()) {
            decoded.complete(&current, &parts, &features, &self.kit.sketcher)?;
            for (column, finder) in &mut finders {
                finder.see(decoded.times(&current, *column)?);
            }
            let together = if current.len() * features.len() < PARALLEL_CELLS { usize::MAX } else { 1 };
            let push = |(builders, by)| self.push(builders, by, &decoded);
            builders.par_iter_mut().zip(&plan.groupings).with_min_len(together).try_for_each(push)?;
            let whole = Some(std::mem::take(&mut decoded)).filter(|_| record.rows == 0);
            rows = whole.filter(|_| self.wanted.is_none() && given.is_none());
            record.rows += current.len() as u64;
            self.tracker.rows_read(current.len())?;
            drop(current);
            batch = table.next_batch()?;
        }
        record.cuts = plan.groupings.iter().map(|by| plan.cut(by)).collect();
        let finish =
            if given.is_some() { CandidateBuilder::finish } else { CandidateBuilder::finish_without_states };
        let (all, wanted): (Vec<_>, Vec<_>) = builders.into_iter().map(|two| (two.all, two.wanted)).unzip();
        Ok(Sketched {
            record,
            sketches: all.into_iter().map(finish).collect::<Result<_, _>>()?,
            wanted: wanted.into_iter().flatten().map(finish).collect::<Result<_, _>>()?,
            grains: finders
                .into_iter()
                .map(|(at, finder)| (Shape::Stored, plan.names[at].clone(), finder))
                .collect(),
            rows: rows.map(|rows| (plan.names, rows)),
        })
    }

    fn record(&self, table: &Listed) -> Record {
        let file = table.file.as_ref().map(|(path, stamp)| (StoredPath::new(path), *stamp));
        Record { name: table.name.clone(), file, recipe: self.recipe.to_text(), ..Record::default() }
    }

    fn builders(&self, plan: &Plan, by: &Grouping) -> Result<Builders> {
        let (sketcher, exact) = (&self.kit.sketcher, self.wanted.is_some_and(|wanted| wanted.exact));
        let mut columns = Vec::new();
        let mut with_features = |sketcher: Sketcher| {
            let mut builder = sketcher.candidate();
            for (at, kind) in plan.features_of(&by.key) {
                for (nth, aggregator) in self.kit.aggregators(kind, exact).enumerate() {
                    builder = if nth == 0 {
                        builder.feature(&plan.names[at], kind, aggregator)
                    } else {
                        builder.also(aggregator)
                    }?;
                }
                columns.push(at);
            }
            Ok::<_, Error>(builder)
        };
        let (all, wanted) = match self.wanted {
            None => (with_features(sketcher.clone())?, None),
            Some(_) if exact => (sketcher.candidate(), Some(with_features(sketcher.clone().unbounded())?)),
            Some(_) => {
                let larger = sketcher.clone().size((WANTED_SIZE * self.kit.settings.size).min(MAX_SIZE))?;
                (sketcher.candidate(), Some(with_features(larger)?))
            }
        };
        Ok(Builders { all, wanted, columns })
    }

    fn push(&self, builders: &mut Builders, by: &Grouping, decoded: &Decoded) -> Result<()> {
        let parts: Vec<&[u64]> = by.parts().map(|part| decoded.hashes[&part].as_slice()).collect();
        let values: Vec<Column> = builders.columns.iter().map(|at| decoded.values[at].view()).collect();
        let (Some(builder), Some(wanted)) = (&mut builders.wanted, self.wanted) else {
            return Ok(match parts[..] {
                [hashes] => builders.all.push_hashed(hashes, &values),
                _ => builders.all.push_hashed(&self.kit.sketcher.compose(&parts)?, &values),
            }?);
        };
        let mut hashes = self.kit.sketcher.compose(&parts)?;
        builders.all.push_hashed(&hashes, &[])?;
        wanted.filter(&mut hashes);
        if hashes.iter().any(|&hash| hash != MISSING_KEY) {
            builder.push_hashed(&hashes, &values)?;
        }
        Ok(())
    }
}
