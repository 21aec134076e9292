//! Makes the sketches of a spec, in as many rounds over the table as its memory allows.
//!
//! Nearly every table takes one round. When the builders outgrow their budget, the last of them are
//! thrown away and started again in the next.

use std::sync::Arc;

use mi_core::Kind;
use mi_tables::{Batch, ColumnInfo, GrainFinder, Shape, Table};
use rayon::prelude::*;

use super::block::{Block, Slot};
use super::builders::{Builders, Built, FeatureColumn};
use super::held::Held;
use super::router::{LabelCache, Routed, Router};
use super::sketches::TableSketches;
use super::small_table::SmallTable;
use crate::Result;
use crate::engine::Tracker;
use crate::sketching::choose::ShapeSpec;
use crate::sketching::decode::{Decoded, PARALLEL_CELLS};
use crate::sketching::pooling::KeySample;
use crate::sketching::toolkit::Toolkit;
use crate::sketching::wanted::WantedKeys;

/// The bytes that a table's builders and finished sketches may take together.
pub(crate) const BUDGET: usize = 600 << 20;
/// A sketch of more than twice this many columns is built so many at a time.
const BLOCK_COLUMNS: usize = 32;
/// The builders take in about so many cells between two looks at their memory.
const WAVE_CELLS: usize = 1 << 20;

/// How the sketches of a table are built.
#[derive(Clone, Copy)]
pub(crate) struct BuildOptions<'a> {
    pub(crate) kit: &'a Toolkit,
    pub(crate) wanted: Option<&'a WantedKeys>,
    pub(crate) tracker: &'a Tracker,
    /// Whether the sketches are of part of a table, and are to be merged.
    pub(crate) is_part: bool,
    /// Whether a short table becomes a [`SmallTable`].
    pub(crate) may_group_at_once: bool,
    /// In bytes. A table that can be read only once has none.
    pub(crate) budget: Option<usize>,
}

/// The sketches of a table in one shape, while they are being built.
pub(crate) struct Rounds<'a> {
    options: BuildOptions<'a>,
    pub(crate) spec: ShapeSpec,
    routers: Vec<Router>,
    blocks: Vec<Block>,
    finders: Vec<(usize, GrainFinder)>,
    samples: Vec<KeySample>,
    /// The rounds that are over.
    done: usize,
    /// How many builders may run in this round, and whether some did not fit.
    most: usize,
    is_full: bool,
    /// The bytes of the finished sketches.
    finished: usize,
    rows: u64,
    small: Option<SmallTable>,
}

impl<'a> Rounds<'a> {
    pub(crate) fn new(options: BuildOptions<'a>, mut spec: ShapeSpec) -> Self {
        options.wanted.inspect(|wanted| spec.narrow(wanted));
        let (mut routers, mut blocks) = (Vec::<Router>::new(), Vec::new());
        for (grouping, by) in spec.groupings.iter().enumerate() {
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
                    |&(at, kind): &(usize, Kind)| FeatureColumn { at, name: spec.names[at].clone(), kind };
                let columns = by.features[first..].iter().take(size).map(feature).collect();
                let slots = if router.is_none() { vec![Slot::Fresh] } else { Vec::new() };
                blocks.push(Block {
                    grouping,
                    parts: by.parts().collect(),
                    columns,
                    is_first: first == 0,
                    router,
                    slots,
                });
            }
        }
        let finders = spec.open_grains().map(|at| (at, GrainFinder::default())).collect();
        Self {
            options,
            samples: spec.samples(),
            spec,
            routers,
            blocks,
            finders,
            done: 0,
            most: usize::MAX,
            is_full: false,
            finished: 0,
            rows: 0,
            small: None,
        }
    }

    pub(crate) fn is_done(&self) -> bool {
        self.blocks.is_empty() || (self.done > 0 && !self.blocks.iter().any(Block::is_open))
    }

    /// The columns that the next round reads.
    pub(crate) fn columns(&self) -> Vec<usize> {
        let mut columns =
            Vec::from_iter(self.spec.watched.iter().filter(|_| self.done == 0).map(|column| column.at));
        for block in self.blocks.iter().filter(|block| self.done == 0 || block.is_open()) {
            columns.extend(
                block.parts.iter().map(|&(at, _)| at).chain(block.columns.iter().map(|column| column.at)),
            );
            if let Some(router) = block.router.map(|router| &self.routers[router]) {
                columns.extend(router.split.by.iter().chain(&router.columns));
            }
        }
        columns
    }

    /// Reads a table to its end, from its first `batch`, of which something may be `decoded` already.
    pub(crate) fn round(
        &mut self,
        table: &mut Table,
        mut batch: Option<Batch>,
        mut decoded: Decoded,
    ) -> Result<()> {
        let is_first = self.done == 0;
        let (sketcher, may_hold) = (&self.options.kit.sketcher, is_first && self.options.may_group_at_once);
        let mut held = (may_hold && self.spec.shape == Shape::Stored).then(|| Held::new(&self.spec));
        while let Some(current) = batch.filter(|_| !self.blocks.is_empty()) {
            if let Some(held) = held.take_if(|held| held.is_full()) {
                self.feed(held.rows, &held.finish()?, &[], |block| block.router.is_none())?;
            }
            self.take_in(&current, &mut decoded, |block| held.is_none() || block.router.is_some())?;
            self.count(&current, &mut decoded)?;
            let decoded = std::mem::take(&mut decoded);
            held.as_mut().map(|held| held.push(&current, decoded, sketcher)).transpose()?;
            drop(current);
            batch = table.next_batch()?;
        }
        if let Some(held) = held.filter(|held| held.rows > 0) {
            // Only the groupings that are split have needed builders.
            self.blocks.retain(|block| block.router.is_some());
            let unsplit = Vec::from_iter(self.spec.groupings.iter().filter(|by| by.split.is_none()));
            let rows = (self.spec.names.clone(), held.rows, held.finish()?);
            self.small = Some(SmallTable::new(self.options.kit, self.options.wanted, rows, &unsplit)?);
        }
        // With nothing to sketch so far, an empty column may yet get values, which starts the scan again.
        if is_first && self.blocks.is_empty() && table.columns().iter().any(ColumnInfo::is_empty) {
            while table.next_batch()?.is_some() {
                self.options.tracker.rows_read(0)?;
            }
        }
        self.finish_round()
    }

    /// Takes note of a batch's rows and times.
    fn count(&mut self, batch: &Batch, decoded: &mut Decoded) -> Result<()> {
        if self.done > 0 {
            return self.options.tracker.rows_read(0);
        }
        for (column, finder) in &mut self.finders {
            finder.see(decoded.times(batch, *column)?);
        }
        for sample in &mut self.samples {
            sample.see(batch, decoded, &self.options.kit.sketcher)?;
        }
        self.rows += batch.len() as u64;
        self.options.tracker.rows_read(batch.len())
    }

    /// Gives a batch to the blocks that `take` it.
    fn take_in(
        &mut self,
        batch: &Batch,
        decoded: &mut Decoded,
        take: impl Fn(&Block) -> bool + Sync,
    ) -> Result<()> {
        let (sketcher, is_first) = (&self.options.kit.sketcher, self.done == 0);
        let is_open = |block: &Block| block.is_open() || (is_first && block.router.is_some());
        let (mut parts, mut features) = (Vec::new(), Vec::new());
        let mut is_used = vec![false; self.routers.len()];
        for block in self.blocks.iter().filter(|block| take(block) && is_open(block)) {
            parts.extend(&block.parts);
            features.extend(block.columns.iter().map(|column| (column.at, column.kind)));
            if block.router.is_some_and(|router| !std::mem::replace(&mut is_used[router], true)) {
                features.extend(&self.spec.groupings[block.grouping].features);
            }
        }
        decoded.complete(batch, &parts, &features, sketcher)?;
        let (mut labels, mut routed) = (LabelCache::new(batch, sketcher), Vec::new());
        for (router, is_used) in self.routers.iter_mut().zip(is_used) {
            let values: Vec<_> = router.columns.iter().filter_map(|at| decoded.values.get(at)).collect();
            routed.push(if is_used { router.route(&mut labels, &values)? } else { Routed::new() });
        }
        self.feed(batch.len(), decoded, &routed, take)
    }

    fn feed(
        &mut self,
        rows: usize,
        decoded: &Decoded,
        routed: &[Routed],
        take: impl Fn(&Block) -> bool + Sync,
    ) -> Result<()> {
        let BuildOptions { kit, wanted, .. } = self.options;
        let together = if rows * decoded.values.len() < PARALLEL_CELLS { usize::MAX } else { 1 };
        let (mut first, mut cells) = (0, 0);
        for last in 0..self.blocks.len() {
            cells += if take(&self.blocks[last]) { self.admit(last, routed)? * rows } else { 0 };
            let is_wave = cells >= WAVE_CELLS && last + 1 - first >= rayon::current_num_threads();
            if is_wave || last + 1 == self.blocks.len() {
                let push = |block: &mut Block| {
                    if take(block) { block.push(decoded, routed, &kit.sketcher, wanted) } else { Ok(()) }
                };
                self.blocks[first..=last].par_iter_mut().with_min_len(together).try_for_each(push)?;
                self.shed();
                (first, cells) = (last + 1, 0);
            }
        }
        Ok(())
    }

    /// Starts or defers the builders of a block whose first rows have come. Gives its running columns.
    fn admit(&mut self, number: usize, routed: &[Routed]) -> Result<usize> {
        let block = &mut self.blocks[number];
        let mut groups = vec![0];
        if let Some(router) = block.router {
            groups = routed[router].iter().map(|&(group, _)| group).collect();
            let router = &self.routers[router];
            block.slots.resize_with(router.count(), || Slot::Fresh);
            let dropped = block.slots.iter_mut().enumerate().filter(|&(group, _)| !router.is_kept(group));
            dropped.for_each(|(_, slot)| *slot = Slot::Dropped);
        }
        for group in groups {
            if matches!(block.slots[group], Slot::Fresh) {
                block.slots[group] = if self.is_full || self.most == 0 {
                    Slot::Deferred
                } else {
                    self.most -= 1;
                    Slot::Running(Box::new(Builders::new(
                        self.options.kit,
                        self.options.wanted,
                        &block.columns,
                        block.is_first,
                    )?))
                };
            }
        }
        Ok(if block.running().next().is_some() { block.columns.len() } else { 0 })
    }

    /// Defers the last builders, until the others fit the budget or one is left.
    fn shed(&mut self) {
        let Some(budget) = self.options.budget else { return };
        let room = budget.saturating_sub(self.finished).max(budget / 4);
        let running = self.blocks.iter().flat_map(Block::running);
        let (mut count, mut bytes) =
            running.fold((0, 0), |(count, bytes), builders| (count + 1, bytes + builders.bytes()));
        for slot in self.blocks.iter_mut().rev().flat_map(|block| block.slots.iter_mut().rev()) {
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
        let BuildOptions { kit, wanted, is_part, .. } = self.options;
        for block in &mut self.blocks {
            // What no row has come for gets an empty sketch.
            for slot in block.slots.iter_mut().filter(|slot| matches!(slot, Slot::Fresh)) {
                *slot = Slot::Running(Box::new(Builders::new(kit, wanted, &block.columns, block.is_first)?));
            }
        }
        // Starting far more than will fit is work for nothing.
        let survivors = self.blocks.iter().flat_map(Block::running).count().max(1);
        self.most = if std::mem::take(&mut self.is_full) { survivors } else { survivors.saturating_mul(2) };
        let together = if (self.rows as usize).saturating_mul(self.spec.names.len()) < PARALLEL_CELLS {
            usize::MAX
        } else {
            1
        };
        self.blocks.par_iter_mut().with_min_len(together).try_for_each(|block| block.finish(is_part))?;
        let slots = self.blocks.iter().flat_map(|block| &block.slots);
        self.finished = slots.map(|slot| if let Slot::Done(built) = slot { built.bytes() } else { 0 }).sum();
        self.done += 1;
        Ok(())
    }

    /// Adds the finished sketches to those of the table's other shapes.
    pub(crate) fn deliver(mut self, to: &mut TableSketches) -> Result<()> {
        let spec = self.spec;
        for blocks in self.blocks.chunk_by_mut(|a, b| a.grouping == b.grouping) {
            let (by, no_labels) = (&spec.groupings[blocks[0].grouping], Vec::new());
            let groups: Vec<(usize, &Vec<String>)> = match blocks[0].router {
                Some(router) => self.routers[router].groups().collect(),
                None => vec![(0, &no_labels)],
            };
            for (group, labels) in groups {
                let take =
                    |block: &mut Block| match std::mem::replace(block.slots.get_mut(group)?, Slot::Dropped) {
                        Slot::Done(built) => Some(*built),
                        _ => None,
                    };
                let mut built = blocks.iter_mut().filter_map(take);
                let Some(Built { features, keys }) = built.next() else { continue };
                let features = built.try_fold(features, |all, block| all.beside(block.features))?;
                to.record.cuts.push(spec.cut(by, labels));
                match keys {
                    Some(keys) => {
                        to.sketches.push(keys);
                        to.wanted.push(features);
                    }
                    None => to.sketches.push(features),
                }
            }
        }
        to.unsettled.samples.extend(self.samples);
        to.unsettled.grains.extend(
            self.finders.into_iter().map(|(at, finder)| (spec.shape, spec.names[at].clone(), finder)),
        );
        to.unsettled.bounds.extend(spec.bounds());
        if to.record.rows == 0 {
            to.record.rows = self.rows;
        }
        if let Some(small) = self.small {
            let unsplit = spec.groupings.iter().filter(|by| by.split.is_none());
            (to.small_cuts, to.small) =
                (unsplit.map(|by| spec.cut(by, &[])).collect(), Some(Arc::new(small)));
        }
        Ok(())
    }
}
