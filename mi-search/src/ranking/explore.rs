//! Looks for the probe's keys in the lake, and then for the keys that links turn them into.

use std::sync::Arc;

use super::exclusions::Exclusions;
use super::gather::{Gathered, Gatherer};
use super::score::Scorer;
use super::{Ranking, accidents, history, links};
use crate::engine::Tracker;
use crate::options::Recipe;
use crate::reading::{Declared, SameFile};
use crate::sketching::Record;
use crate::{Result, SearchOptions};

pub(super) struct Explorer<'a> {
    pub(super) options: &'a SearchOptions,
    pub(super) recipe: &'a Recipe,
    pub(super) exclusions: &'a Exclusions,
    pub(super) declared: &'a Declared,
    pub(super) query_file: SameFile,
    /// Whether to score the columns that only number the rows.
    pub(super) counters: bool,
    pub(super) tracker: &'a Tracker,
}

impl Explorer<'_> {
    /// Leaves every column that was scored in the ranking's outcomes.
    pub(super) fn run(&self, ranking: &mut Ranking<'_>) -> Result<()> {
        let (own, mut bridges) = (ranking.probe.sought.clone(), links::Bridges::default());
        for hop in 1..=self.options.links.hops {
            let first = ranking.probe.sought.start;
            let gathered = self.gatherer(ranking).gather(ranking.lake, self.recipe)?;
            self.take_in(ranking, gathered, hop == 1)?;
            let tables = links::translate(self, ranking)?;
            if !tables.is_empty() {
                let gathered = self.gatherer(ranking).gather_again(ranking.lake, &tables)?;
                self.take_in(ranking, gathered, false)?;
            }
            if hop == self.options.links.hops || !bridges.cross(self, ranking, first)? {
                break;
            }
        }
        ranking.probe.sought = own;
        match ranking.probe.as_of {
            Some(_) => history::score(self, ranking)?,
            None => links::score_far_columns(self, ranking)?,
        }
        links::score_distances(self, ranking)
    }

    fn gatherer<'a>(&'a self, ranking: &'a Ranking<'_>) -> Gatherer<'a> {
        let (Self { options, counters, .. }, Ranking { probe, kit, asked, .. }) = (self, ranking);
        Gatherer {
            scorer: Scorer { probe, kit, asked, options, counters: *counters },
            reads_thin: options.select || probe.as_of.is_some(),
            query_file: &self.query_file,
            exclusions: self.exclusions,
            declared: self.declared,
            tracker: self.tracker,
        }
    }

    fn take_in(&self, ranking: &mut Ranking<'_>, mut gathered: Gathered, is_first: bool) -> Result<()> {
        accidents::drop_other_things(&mut gathered.outcomes);
        if is_first {
            ranking.gathered = gathered
        } else {
            ranking.gathered.absorb(gathered)
        }
        Ok(ranking.kit.sketcher.health()?)
    }

    /// The record of every table that is searched.
    pub(super) fn records(&self, ranking: &Ranking<'_>) -> Result<Vec<Arc<Record>>> {
        let Some(index) = ranking.lake.index() else {
            return Ok(ranking.gathered.outcomes.iter().map(|outcome| Arc::clone(&outcome.record)).collect());
        };
        let mut records: Vec<Arc<Record>> =
            index.records().map(|record| record.map(Arc::new)).collect::<Result<_>>()?;
        records.retain(|it| {
            !self.exclusions.has_table(&it.name) && !self.query_file.is_in(it.path().as_deref())
        });
        records.sort_by(|a, b| a.name.cmp(&b.name));
        Ok(records)
    }
}
