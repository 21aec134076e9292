//! Holds the batches of a short table, so that it can be grouped at once however wide it is.

use mi_core::{ColumnBuilder, Kind};
use mi_sketch::Sketcher;
use mi_tables::{Batch, Shared};
use rayon::prelude::*;

use crate::Result;
use crate::sketching::choose::ShapeSpec;
use crate::sketching::decode::{ColumnAtGrain, Decoded, Hashes};

/// Builders take over from so many rows, or cells.
const MOST_ROWS: usize = 1 << 16;
const MOST_CELLS: usize = 24 << 20;

/// What the groupings that are not split need of the rows so far.
pub(super) struct Held {
    parts: Vec<ColumnAtGrain>,
    features: Vec<(usize, Kind)>,
    pub(super) rows: usize,
    /// The latest batch and its rows. Most tables have no other.
    last: (Decoded, usize),
    /// Those before it, end to end.
    hashes: Vec<Vec<u64>>,
    values: Vec<ColumnBuilder>,
}

impl Held {
    pub(super) fn new(spec: &ShapeSpec) -> Self {
        let unsplit = || spec.groupings.iter().filter(|by| by.split.is_none());
        let mut parts = Vec::from_iter(unsplit().flat_map(|by| by.parts()));
        let mut features = Vec::from_iter(unsplit().flat_map(|by| &by.features).copied());
        parts.sort_unstable();
        parts.dedup();
        features.sort_unstable_by_key(|&(at, _)| at);
        features.dedup();
        Self { parts, features, rows: 0, last: Default::default(), hashes: Vec::new(), values: Vec::new() }
    }

    pub(super) fn is_full(&self) -> bool {
        self.rows >= MOST_ROWS || self.rows * (self.parts.len() + self.features.len()) >= MOST_CELLS
    }

    /// Adds a batch, of which something may be `decoded` already.
    pub(super) fn push(&mut self, batch: &Batch, mut decoded: Decoded, sketcher: &Sketcher) -> Result<()> {
        self.append_last()?;
        decoded.complete(batch, &self.parts, &self.features, sketcher)?;
        (self.last, self.rows) = ((decoded, batch.len()), self.rows + batch.len());
        Ok(())
    }

    fn append_last(&mut self) -> Result<()> {
        let (last, rows) = std::mem::take(&mut self.last);
        if rows == 0 {
            return Ok(());
        }
        self.hashes.resize(self.parts.len(), Vec::new());
        self.hashes
            .iter_mut()
            .zip(&self.parts)
            .for_each(|(all, part)| all.extend(last.hashes[part].by_row()));
        if self.values.is_empty() {
            self.values = self.features.iter().map(|&(_, kind)| ColumnBuilder::new(kind, 0)).collect();
        }
        let columns = self.values.par_iter_mut().zip(&self.features);
        Ok(columns.try_for_each(|(all, (at, _))| all.extend(&last.values[at], 0..rows))?)
    }

    /// All the rows, as if they were one batch.
    pub(super) fn finish(mut self) -> Result<Decoded> {
        if self.last.1 == self.rows {
            return Ok(self.last.0);
        }
        self.append_last()?;
        let hashes = self.hashes.into_iter().map(|all| Hashes::new(Shared::unshared(all)));
        let values = self.features.iter().zip(self.values).map(|(&(at, _), all)| Ok((at, all.finish()?)));
        Ok(Decoded {
            hashes: self.parts.into_iter().zip(hashes).collect(),
            values: values.collect::<Result<_>>()?,
            ..Decoded::default()
        })
    }
}
