//! The sketches of one grouping, for a block of its columns: one for each group of rows.

use std::borrow::Cow;

use mi_core::Column;
use mi_sketch::Sketcher;

use super::builders::{Builders, Built, FeatureColumn, Keys};
use super::router::Routed;
use crate::Result;
use crate::sketching::decode::{ColumnAtGrain, Decoded};
use crate::sketching::wanted::WantedKeys;

/// How far the sketch of one group has come.
pub(crate) enum Slot {
    /// No row of it has come in this round.
    Fresh,
    Running(Box<Builders>),
    /// It has missed rows of this round, and waits for the next.
    Deferred,
    Done(Box<Built>),
    /// Its labels are not among those that are kept.
    Dropped,
}

pub(crate) struct Block {
    /// The number of its grouping in the spec.
    pub(crate) grouping: usize,
    pub(crate) parts: Vec<ColumnAtGrain>,
    pub(crate) columns: Vec<FeatureColumn>,
    /// Whether these are the grouping's first columns.
    pub(crate) is_first: bool,
    /// The number of the router that splits its rows. Without one they are all group 0.
    pub(crate) router: Option<usize>,
    /// By the number of the group.
    pub(crate) slots: Vec<Slot>,
}

impl Block {
    /// Whether it has a use for the rows that are left in this round.
    pub(crate) fn is_open(&self) -> bool {
        self.slots.iter().any(|slot| matches!(slot, Slot::Fresh | Slot::Running(_)))
    }

    pub(crate) fn running(&self) -> impl Iterator<Item = &Builders> {
        self.slots
            .iter()
            .filter_map(|slot| if let Slot::Running(builders) = slot { Some(&**builders) } else { None })
    }

    /// Gives a batch to the builders that are running. `routed` has the rows of each group by router.
    pub(crate) fn push(
        &mut self,
        decoded: &Decoded,
        routed: &[Routed],
        sketcher: &Sketcher,
        wanted: Option<&WantedKeys>,
    ) -> Result<()> {
        if self.running().next().is_none() {
            return Ok(());
        }
        let parts: Vec<&[u64]> = self.parts.iter().map(|part| decoded.hashes[part].by_row()).collect();
        let all =
            if let [hashes] = parts[..] { Cow::Borrowed(hashes) } else { sketcher.compose(&parts)?.into() };
        let wanted = wanted.map(|wanted| {
            let mut hashes = all.to_vec();
            wanted.filter(&mut hashes);
            hashes
        });
        let values: Vec<Column> =
            self.columns.iter().map(|column| decoded.values[&column.at].view()).collect();
        let Some(router) = self.router else {
            let [Slot::Running(builders)] = &mut self.slots[..] else { return Ok(()) };
            return builders.push(&Keys { all: &all, wanted: wanted.as_deref() }, &values);
        };
        for (group, rows) in &routed[router] {
            if let Slot::Running(builders) = &mut self.slots[*group] {
                let take = |hashes: &[u64]| rows.iter().map(|&row| hashes[row]).collect::<Vec<_>>();
                let values: Vec<Column> =
                    values.iter().map(|column| column.take(rows.iter().copied())).collect();
                builders.push(
                    &Keys { all: &take(&all), wanted: wanted.as_deref().map(take).as_deref() },
                    &values,
                )?;
            }
        }
        Ok(())
    }

    /// Finishes the builders that have seen a whole round.
    pub(crate) fn finish(&mut self, with_states: bool) -> Result<()> {
        for slot in &mut self.slots {
            *slot = match std::mem::replace(slot, Slot::Dropped) {
                Slot::Running(builders) => Slot::Done(Box::new(builders.finish(with_states)?)),
                Slot::Deferred => Slot::Fresh,
                other => other,
            };
        }
        Ok(())
    }
}
