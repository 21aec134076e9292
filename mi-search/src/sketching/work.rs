//! Makes the sketches of a plan, in as many rounds over the table as its memory allows.
//!
//! Nearly every table takes one round. When the builders outgrow their budget, the last of them are
//! thrown away and started again in the next.

use std::sync::Arc;

use mi_core::Kind;
use mi_tables::{Batch, GrainFinder, Shape, Table};
use rayon::prelude::*;

use super::builders::{Builders, Built, Feature};
use super::decoded::{Decoded, PARALLEL_CELLS};
use super::held::Held;
use super::job::{Job, Slot};
use super::plan::ShapePlan;
use super::router::{LabelCache, Routed, Router};
use super::sketched::Sketched;
use super::toolkit::Toolkit;
use super::wanted::Wanted;
use crate::Result;
use crate::engine::Tracker;

/// The bytes that a table's builders and finished sketches may take together.
pub(super) const BUDGET: usize = 600 << 20;
/// A sketch of more than twice this many columns is built so many at a time.
const BLOCK_COLUMNS: usize = 32;
/// The builders take in about so many cells between two looks at their memory.
const WAVE_CELLS: usize = 1 << 20;

/// What the work on a table goes by.
#[derive(Clone, Copy)]
pub(super) struct Terms<'a> {
    pub(super) kit: &'a Toolkit,
    pub(super) wanted: Option<&'a Wanted>,
    pub(super) tracker: &'a Tracker,
    /// Whether the sketches are of part of a table, and are to be merged.
    pub(super) is_part: bool,
    /// Whether a table that comes in one batch is [held](Held).
    pub(super) may_hold: bool,
    /// In bytes. A table that can be read only once has none.
    pub(super) budget: Option<usize>,
}

pub(super) struct Work<'a> {
    terms: Terms<'a>,
    pub(super) plan: ShapePlan,
    routers: Vec<Router>,
    jobs: Vec<Job>,
    finders: Vec<(usize, GrainFinder)>,
    /// The rounds that are over.
    rounds: usize,
    /// How many builders may run in this round, and whether some did not fit.
    most: usize,
    is_full: bool,
    /// The bytes of the finished sketches.
    finished: usize,
    rows: u64,
    held: Option<Held>,
}

impl<'a> Work<'a> {
    pub(super) fn new(terms: Terms<'a>, mut plan: ShapePlan) -> Self {
        terms.wanted.inspect(|wanted| plan.narrow(wanted));
        let (mut routers, mut jobs) = (Vec::<Router>::new(), Vec::new());
        for (grouping, by) in plan.groupings.iter().enumerate() {
            let router = by.split.as_ref().map(|split| {
                let columns = || by.features.iter().map(|&(at, _)| at);
                let is_same =
                    |router: &Router| router.split == *split && router.columns.iter().copied().eq(columns());
                routers.iter().position(is_same).unwrap_or_else(|| {
                    routers.push(Router::new(split.clone(), columns().collect()));
                    routers.len() - 1
                })
            });
            let count = by.features.len();
            let size = if count > 2 * BLOCK_COLUMNS { BLOCK_COLUMNS } else { count.max(1) };
            for first in (0..count.max(1)).step_by(size) {
                let feature =
                    |&(at, kind): &(usize, Kind)| Feature { at, name: plan.names[at].clone(), kind };
                let columns = by.features[first..].iter().take(size).map(feature).collect();
                let slots = if router.is_none() { vec![Slot::Fresh] } else { Vec::new() };
                jobs.push(Job {
                    grouping,
                    parts: by.parts().collect(),
                    columns,
                    is_first: first == 0,
                    router,
                    slots,
                });
            }
        }
        let finders = plan.open_grains().map(|at| (at, GrainFinder::default())).collect();
        Self {
            terms,
            plan,
            routers,
            jobs,
            finders,
            rounds: 0,
            most: usize::MAX,
            is_full: false,
            finished: 0,
            rows: 0,
            held: None,
        }
    }

    pub(super) fn is_done(&self) -> bool {
        self.jobs.is_empty() || (self.rounds > 0 && !self.jobs.iter().any(Job::is_open))
    }

    /// The columns that the next round reads.
    pub(super) fn columns(&self) -> Vec<usize> {
        let mut columns = Vec::new();
        for job in self.jobs.iter().filter(|job| self.rounds == 0 || job.is_open()) {
            columns.extend(
                job.parts.iter().map(|&(at, _)| at).chain(job.columns.iter().map(|column| column.at)),
            );
            if let Some(router) = job.router.map(|router| &self.routers[router]) {
                columns.extend(router.split.by.iter().chain(&router.columns));
            }
        }
        columns
    }

    /// Reads a table to its end, from its first `batch`, of which something may be `decoded` already.
    pub(super) fn round(
        &mut self,
        table: &mut Table,
        mut batch: Option<Batch>,
        mut decoded: Decoded,
    ) -> Result<()> {
        let is_first = self.rounds == 0;
        let mut second = None;
        if is_first && self.terms.may_hold && self.plan.shape == Shape::Stored && !self.jobs.is_empty() {
            second = table.next_batch()?;
            if let (Some(only), None) = (&batch, &second) {
                return self.hold(only, decoded);
            }
        }
        while let Some(current) = batch.filter(|_| !self.jobs.is_empty()) {
            self.take_in(&current, &mut decoded)?;
            self.count(&current, &mut decoded)?;
            decoded = Decoded::default();
            drop(current);
            batch = second.take().map_or_else(|| table.next_batch(), |second| Ok(Some(second)))?;
        }
        self.finish_round()
    }

    /// Takes note of a batch's rows and times.
    fn count(&mut self, batch: &Batch, decoded: &mut Decoded) -> Result<()> {
        if self.rounds > 0 {
            return self.terms.tracker.rows_read(0);
        }
        for (column, finder) in &mut self.finders {
            finder.see(decoded.times(batch, *column)?);
        }
        self.rows += batch.len() as u64;
        self.terms.tracker.rows_read(batch.len())
    }

    /// The first round of a table that has only this batch. Only the groupings that are split need builders.
    fn hold(&mut self, batch: &Batch, mut decoded: Decoded) -> Result<()> {
        self.jobs.retain(|job| job.router.is_some());
        self.take_in(batch, &mut decoded)?;
        self.count(batch, &mut decoded)?;
        let unsplit: Vec<_> = self.plan.groupings.iter().filter(|by| by.split.is_none()).collect();
        let parts: Vec<_> = unsplit.iter().flat_map(|by| by.parts()).collect();
        let features: Vec<_> = unsplit.iter().flat_map(|by| &by.features).copied().collect();
        decoded.complete(batch, &parts, &features, &self.terms.kit.sketcher)?;
        let rows = (self.plan.names.clone(), batch.len(), decoded);
        self.held = Some(Held::new(self.terms.kit, self.terms.wanted, rows, &unsplit)?);
        self.finish_round()
    }

    fn take_in(&mut self, batch: &Batch, decoded: &mut Decoded) -> Result<()> {
        let (sketcher, is_first) = (&self.terms.kit.sketcher, self.rounds == 0);
        let is_open = |job: &Job| job.is_open() || (is_first && job.router.is_some());
        let (mut parts, mut features) = (Vec::new(), Vec::new());
        let mut is_used = vec![false; self.routers.len()];
        for job in self.jobs.iter().filter(|job| is_open(job)) {
            parts.extend(&job.parts);
            features.extend(job.columns.iter().map(|column| (column.at, column.kind)));
            if job.router.is_some_and(|router| !std::mem::replace(&mut is_used[router], true)) {
                features.extend(&self.plan.groupings[job.grouping].features);
            }
        }
        decoded.complete(batch, &parts, &features, sketcher)?;
        let (mut labels, mut routed) = (LabelCache::new(batch, sketcher), Vec::new());
        for (router, is_used) in self.routers.iter_mut().zip(is_used) {
            let values: Vec<_> = router.columns.iter().filter_map(|at| decoded.values.get(at)).collect();
            routed.push(if is_used { router.route(&mut labels, &values)? } else { Routed::new() });
        }
        let together = if batch.len() * decoded.values.len() < PARALLEL_CELLS { usize::MAX } else { 1 };
        let (mut first, mut cells) = (0, 0);
        for last in 0..self.jobs.len() {
            cells += self.admit(last, &routed)? * batch.len();
            let is_wave = cells >= WAVE_CELLS && last + 1 - first >= rayon::current_num_threads();
            if is_wave || last + 1 == self.jobs.len() {
                let push = |job: &mut Job| job.push(decoded, &routed, sketcher, self.terms.wanted);
                self.jobs[first..=last].par_iter_mut().with_min_len(together).try_for_each(push)?;
                self.shed();
                (first, cells) = (last + 1, 0);
            }
        }
        Ok(())
    }

    /// Starts or defers the builders of a job whose first rows have come. Gives its running columns.
    fn admit(&mut self, number: usize, routed: &[Routed]) -> Result<usize> {
        let job = &mut self.jobs[number];
        let mut groups = vec![0];
        if let Some(router) = job.router {
            groups = routed[router].iter().map(|&(group, _)| group).collect();
            let router = &self.routers[router];
            job.slots.resize_with(router.count(), || Slot::Fresh);
            let dropped = job.slots.iter_mut().enumerate().filter(|&(group, _)| !router.is_kept(group));
            dropped.for_each(|(_, slot)| *slot = Slot::Dropped);
        }
        for group in groups {
            if matches!(job.slots[group], Slot::Fresh) {
                job.slots[group] = if self.is_full || self.most == 0 {
                    Slot::Deferred
                } else {
                    self.most -= 1;
                    Slot::Running(Box::new(Builders::new(
                        self.terms.kit,
                        self.terms.wanted,
                        &job.columns,
                        job.is_first,
                    )?))
                };
            }
        }
        Ok(if job.running().next().is_some() { job.columns.len() } else { 0 })
    }

    /// Defers the last builders, until the others fit the budget or one is left.
    fn shed(&mut self) {
        let Some(budget) = self.terms.budget else { return };
        let room = budget.saturating_sub(self.finished).max(budget / 4);
        let running = self.jobs.iter().flat_map(Job::running);
        let (mut count, mut bytes) =
            running.fold((0, 0), |(count, bytes), builders| (count + 1, bytes + builders.bytes()));
        for slot in self.jobs.iter_mut().rev().flat_map(|job| job.slots.iter_mut().rev()) {
            if bytes <= room || count == 1 {
                break;
            }
            if let Slot::Running(builders) = slot {
                (count, bytes, self.is_full) = (count - 1, bytes - builders.bytes(), true);
                *slot = Slot::Deferred;
            }
        }
    }

    fn finish_round(&mut self) -> Result<()> {
        let Terms { kit, wanted, is_part, .. } = self.terms;
        for job in &mut self.jobs {
            // What no row has come for gets an empty sketch.
            for slot in job.slots.iter_mut().filter(|slot| matches!(slot, Slot::Fresh)) {
                *slot = Slot::Running(Box::new(Builders::new(kit, wanted, &job.columns, job.is_first)?));
            }
        }
        // Starting far more than will fit is work for nothing.
        let survivors = self.jobs.iter().flat_map(Job::running).count().max(1);
        self.most = if std::mem::take(&mut self.is_full) { survivors } else { survivors.saturating_mul(2) };
        let together = if (self.rows as usize).saturating_mul(self.plan.names.len()) < PARALLEL_CELLS {
            usize::MAX
        } else {
            1
        };
        self.jobs.par_iter_mut().with_min_len(together).try_for_each(|job| job.finish(is_part))?;
        let slots = self.jobs.iter().flat_map(|job| &job.slots);
        self.finished = slots.map(|slot| if let Slot::Done(built) = slot { built.bytes() } else { 0 }).sum();
        self.rounds += 1;
        Ok(())
    }

    /// Adds the finished sketches to those of the table's other shapes.
    pub(super) fn deliver(mut self, to: &mut Sketched) -> Result<()> {
        let plan = self.plan;
        for jobs in self.jobs.chunk_by_mut(|a, b| a.grouping == b.grouping) {
            let (by, no_labels) = (&plan.groupings[jobs[0].grouping], Vec::new());
            let groups: Vec<(usize, &Vec<String>)> = match jobs[0].router {
                Some(router) => self.routers[router].groups().collect(),
                None => vec![(0, &no_labels)],
            };
            for (group, labels) in groups {
                let take = |job: &mut Job| match std::mem::replace(job.slots.get_mut(group)?, Slot::Dropped) {
                    Slot::Done(built) => Some(*built),
                    _ => None,
                };
                let mut blocks = jobs.iter_mut().filter_map(take);
                let Some(Built { features, keys }) = blocks.next() else { continue };
                let features = blocks.try_fold(features, |all, block| all.beside(block.features))?;
                to.record.cuts.push(plan.cut(by, labels));
                match keys {
                    Some(keys) => {
                        to.sketches.push(keys);
                        to.wanted.push(features);
                    }
                    None => to.sketches.push(features),
                }
            }
        }
        to.grains.extend(
            self.finders.into_iter().map(|(at, finder)| (plan.shape, plan.names[at].clone(), finder)),
        );
        to.bounds.extend(plan.bounds());
        if to.record.rows == 0 {
            to.record.rows = self.rows;
        }
        if let Some(held) = self.held {
            let unsplit = plan.groupings.iter().filter(|by| by.split.is_none());
            (to.held_cuts, to.held) = (unsplit.map(|by| plan.cut(by, &[])).collect(), Some(Arc::new(held)));
        }
        Ok(())
    }
}
