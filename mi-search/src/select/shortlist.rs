//! Decides which tables to read, and which of their columns to try.

use foldhash::{HashMap, HashSet};
use rayon::prelude::*;

use super::binned::{ALIKE, Binned};
use super::candidate::{Candidate, Extent, Slots};
use super::screen::{Promise, Residuals};
use crate::Result;
use crate::engine::Tracker;
use crate::ranking::{Ranking, Scored};
use crate::reading::Frame;

/// The columns that a round tries for their promise, and for their score.
const PROMISING: usize = 6;
const BEST_SCORED: usize = 2;
/// Columns as alike as this take one place in a round.
pub(super) const TWINS: f32 = 0.95;
/// The most columns that are joined at once.
const MOST_JOINED: usize = 1024;

/// The candidates, best score first.
pub(super) struct Shortlist<'a> {
    pub(super) candidates: Vec<Candidate<'a>>,
    /// For each of the query's keys that has candidates.
    pub(super) slots: &'a [Option<Slots<'a>>],
    pub(super) ranking: &'a Ranking<'a>,
    /// The rows of the sample.
    pub(super) frame: Frame,
    pub(super) tracker: &'a Tracker,
}

impl Shortlist<'_> {
    /// Updates the promise of the open candidates that are `due`, given the residuals for each key.
    pub(super) fn screen(
        &mut self,
        residuals: &[Vec<Residuals<'_>>],
        columns: &[Binned],
        due: impl Fn(usize) -> bool + Sync,
    ) -> Result<()> {
        self.candidates.par_iter_mut().enumerate().try_for_each(|(at, candidate)| {
            if candidate.is_open && due(at) {
                screen(candidate, &residuals[candidate.scored.query_key], columns);
            }
            if at % 256 == 0 { self.tracker.report() } else { Ok(()) }
        })
    }

    /// Takes a candidate off the list, also where it comes by another path or at another grain.
    pub(super) fn close(&mut self, candidate: usize) {
        let (keys, own) = (&self.ranking.probe.keys, self.candidates[candidate].scored);
        for other in &mut self.candidates {
            let (a, b) = (&other.scored.hit, &own.hit);
            other.is_open &= (&a.table, &a.column, &a.filter, &a.agg, a.window)
                != (&b.table, &b.column, &b.filter, &b.agg, b.window)
                || keys[other.scored.query_key].way != keys[own.query_key].way;
        }
    }

    fn open(&self) -> impl Iterator<Item = usize> {
        (0..self.candidates.len()).filter(|&at| self.candidates[at].is_open)
    }

    /// The best-scored columns that may still say something new.
    fn best_scored(&self) -> impl Iterator<Item = usize> {
        let is_fresh =
            |own: &Candidate| own.is_significant() && own.failure.is_none() && own.similarity() < ALIKE;
        self.open().filter(move |&at| is_fresh(&self.candidates[at])).take(BEST_SCORED)
    }

    /// Joins in full the columns of up to so many `tables` that promise most, and of as many that
    /// could hide most. `noise` is the promise that chance gives one row. Returns those joined.
    pub(super) fn read(&mut self, tables: usize, noise: f32) -> Result<HashSet<usize>> {
        let all = &self.candidates;
        let hope =
            |at: usize| (all[at].promise.sqrt() + (noise / all[at].known.max(1) as f32).sqrt()).powi(2);
        let join = |at: usize| (&all[at].scored.hit.table, all[at].scored.cut, all[at].scored.query_key);
        let (mut unread, ready): (Vec<usize>, Vec<usize>) =
            self.open().partition(|&at| all[at].extent == Extent::Unread);
        let at_hand = ready.iter().map(|&at| all[at].promise).fold(0.0, f32::max);

        let mut wanted: Vec<usize> =
            self.best_scored().filter(|&at| all[at].extent == Extent::Unread).collect();
        let mut joins: HashSet<_> = wanted.iter().map(|&at| join(at)).collect();
        for worth in [&|at: usize| all[at].promise, &hope as &dyn Fn(usize) -> f32] {
            unread.sort_by(|&a, &b| worth(b).total_cmp(&worth(a)));
            let hopeful = unread.iter().filter(|&&at| hope(at) >= at_hand / 2.0);
            wanted.extend(hopeful.filter(|&&at| joins.insert(join(at))).take(tables));
        }
        // The other columns of a join cost little more.
        let firsts: HashSet<usize> = wanted.iter().copied().collect();
        wanted.extend(unread.iter().filter(|&&at| joins.contains(&join(at)) && !firsts.contains(&at)));
        wanted.truncate(MOST_JOINED);

        let hits: Vec<&Scored> = wanted.iter().map(|&at| all[at].scored).collect();
        let joined = self.ranking.join(&hits, &self.frame, self.tracker)?;
        let features: Vec<Option<Binned>> = joined
            .par_iter()
            .zip(&hits)
            .map(|(own, hit)| Some(self.slots[hit.query_key].as_ref()?.joined(own)))
            .collect();
        for (&at, feature) in wanted.iter().zip(features.into_iter().flatten()) {
            let own = &mut self.candidates[at];
            (own.feature, own.extent, own.compared, own.nearest) = (feature, Extent::Whole, 0, None);
        }
        Ok(wanted.into_iter().collect())
    }

    /// Marks the candidates whose tables cannot be read.
    pub(super) fn check_sources(&mut self) {
        let mut readable = HashMap::default();
        for own in self.candidates.iter_mut().filter(|own| own.extent == Extent::Unread) {
            let record = &own.scored.record;
            if !*readable.entry(&record.name).or_insert_with(|| self.ranking.source(record).is_ok()) {
                own.extent = Extent::Sampled;
            }
        }
    }

    /// The columns to try next, best score first, other than those that were `tried`.
    pub(super) fn entrants(&self, tried: &HashSet<usize>) -> Vec<usize> {
        let all = &self.candidates;
        let is_ready = |at: &usize| all[*at].extent != Extent::Unread && !tried.contains(at);
        let mut ready: Vec<usize> =
            self.open().filter(is_ready).filter(|&at| all[at].promise > 0.0).collect();
        ready.sort_by(|&a, &b| all[b].promise.total_cmp(&all[a].promise));
        let are_twins = |a: usize, b: usize| {
            all[a].feature.similarity(&all[b].feature) >= TWINS
                && all[b].feature.similarity(&all[a].feature) >= TWINS
        };
        let mut entrants: Vec<usize> = Vec::new();
        for at in ready.into_iter().take(8 * PROMISING) {
            match entrants.iter().position(|&other| are_twins(at, other)) {
                Some(twin) if at < entrants[twin] && all[at].promise >= 0.9 * all[entrants[twin]].promise => {
                    entrants[twin] = at;
                }
                None if entrants.len() < PROMISING => entrants.push(at),
                _ => {}
            }
        }
        entrants.extend(self.best_scored().filter(is_ready));
        entrants.sort_unstable();
        entrants.dedup();
        entrants
    }
}

/// Looks at a candidate beside the model's prediction, its partner, and the columns that are new to it.
fn screen(candidate: &mut Candidate<'_>, residuals: &[Residuals<'_>], columns: &[Binned]) {
    let promise = |beside: Option<usize>| {
        let parts = residuals.iter().map(|task| task.promise(&candidate.feature, beside));
        parts.fold(Promise::default(), |sum, part| Promise {
            alone: sum.alone + part.alone,
            across: sum.across + part.across,
        })
    };
    let (plain, new) = (promise(None), candidate.compared..columns.len());
    let (mut alone, mut best) = (plain.alone, None::<(usize, f32)>);
    for column in candidate
        .partner
        .map(|(column, _)| column)
        .filter(|old| !new.contains(old))
        .into_iter()
        .chain(new.clone())
    {
        let beside = promise(Some(column));
        alone = alone.max(beside.alone);
        if best.is_none_or(|(_, most)| beside.across > most) {
            best = Some((column, beside.across));
        }
    }
    candidate.promise = alone.max(plain.across).max(best.map_or(0.0, |(_, across)| across));
    candidate.partner = best.map(|(column, across)| (column, across > alone));
    for column in new {
        let similarity = candidate.feature.similarity(&columns[column]);
        if similarity > candidate.similarity() {
            candidate.nearest = Some((column, similarity));
        }
    }
    candidate.compared = columns.len();
}
