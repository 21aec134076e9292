//! Brings the tables of a lake before the scorer: from an index, or by reading them.

use mi_sketch::Sketcher;
use rayon::prelude::*;

use super::score::{Outcome, Scored, Scorer};
use crate::engine::Tracker;
use crate::options::Recipe;
use crate::reading::Declared;
use crate::reading::{Listed, SameFile};
use crate::sketching::{Pass, Sketched, Wanted};
use crate::{Index, Lake, Result, Skipped};

/// What came of a whole lake.
pub(super) struct Gathered {
    pub(super) outcomes: Vec<Outcome>,
    /// What could not even be listed.
    pub(super) unlisted: Vec<Skipped>,
    pub(super) tables: usize,
    /// Whether some table may share keys that its sketch does not show.
    pub(super) could_miss: bool,
}

impl Gathered {
    /// Every column that was scored, and the tables that were not.
    pub(super) fn into_scored(self) -> (Vec<Scored>, Vec<Skipped>) {
        let (mut scored, mut skipped) = (Vec::new(), self.unlisted);
        for outcome in self.outcomes {
            skipped.extend(outcome.excuse.map(|excuse| Skipped::new(&outcome.record.name, excuse)));
            scored.extend(outcome.scored);
        }
        skipped.sort();
        (scored, skipped)
    }
}

pub(super) struct Gatherer<'a> {
    pub(super) scorer: Scorer<'a>,
    pub(super) sketcher: &'a Sketcher,
    /// Given for full joins.
    pub(super) wanted: Option<Wanted>,
    pub(super) query_file: SameFile,
    pub(super) declared: &'a Declared,
    pub(super) tracker: &'a Tracker,
}

impl Gatherer<'_> {
    pub(super) fn gather(&self, lake: &Lake, recipe: &Recipe) -> Result<Gathered> {
        let mut gathered = match lake.index() {
            Some(index) => self.gather_index(index)?,
            None => self.gather_tables(lake, recipe)?,
        };
        gathered.outcomes.sort_by(|a, b| a.record.name.cmp(&b.record.name));
        Ok(gathered)
    }

    fn gather_tables(&self, lake: &Lake, recipe: &Recipe) -> Result<Gathered> {
        let (mut listed, unlisted) = lake.list();
        let tables = listed.len();
        listed.retain(|table| !self.query_file.is_in(table.source.file()));
        self.tracker.expect_tables(listed.len());
        let read = listed.par_iter().with_max_len(1).map(|table| self.read(table, recipe));
        let outcomes: Vec<Outcome> = read.collect::<Result<_>>()?;
        let could_miss = outcomes.iter().any(|outcome| outcome.could_miss);
        Ok(Gathered { outcomes, unlisted, tables, could_miss })
    }

    fn read(&self, table: &Listed, recipe: &Recipe) -> Result<Outcome> {
        let pass =
            Pass { sketcher: self.sketcher, recipe, wanted: self.wanted.as_ref(), tracker: self.tracker };
        let sketched = pass.sketch_or_excuse(table)?;
        self.declared.see(&recipe.read, sketched.used_columns());
        let Sketched { record, sketches } = sketched;
        self.scorer.table(record, &sketches.into_iter().enumerate().collect::<Vec<_>>())
    }

    fn gather_index(&self, index: &Index) -> Result<Gathered> {
        let probe = self.scorer.probe;
        let could_miss = |arity, threshold| probe.could_miss(arity, threshold);
        // A full join also reads the tables that are too large for their sketches to rule them out.
        let exact = self.wanted.is_some();
        let selected =
            index.select(&probe.hashes(), |arity, threshold| exact && could_miss(arity, threshold))?;
        self.tracker.expect_tables(selected.len());
        let score = |table: &crate::index::Selected| -> Result<Option<Outcome>> {
            let entry = table.entry()?;
            if self.query_file.is_in(entry.record.path().as_deref()) {
                return self.tracker.table_done().map(|()| None);
            }
            let outcome = if !exact || entry.record.problem.is_some() {
                let sketches = table.sketches(&entry)?;
                self.scorer.table(entry.record, &sketches)?
            } else {
                match entry.record.reopen() {
                    Ok((listed, recipe)) => return self.read(&listed, &recipe).map(Some),
                    Err(problem) => Outcome::excused(entry.record, Some(problem)),
                }
            };
            self.tracker.table_done().map(|()| Some(outcome))
        };
        let outcomes: Vec<Option<Outcome>> =
            selected.par_iter().with_max_len(4).map(score).collect::<Result<_>>()?;
        Ok(Gathered {
            outcomes: outcomes.into_iter().flatten().collect(),
            unlisted: Vec::new(),
            tables: index.len(),
            could_miss: !exact && index.any_sketch(could_miss),
        })
    }
}
