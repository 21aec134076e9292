//! The key hashes and values of one batch, each worked out once however many sketches use it.

use std::collections::hash_map::Entry;

use foldhash::HashMap;
use mi_core::{Column, Kind};
use mi_sketch::Sketcher;
use mi_tables::{Batch, Grain, Shared, Time};
use rayon::prelude::*;

use super::hashes::Hashes;
use crate::reading::{Side, hash_periods};
use crate::{Error, Result};

/// Below this many cells a batch is not worth sharing between threads.
pub(crate) const PARALLEL_CELLS: usize = 100_000;

/// A column as part of a key: as stored, with [`Grain::Exact`], or by the periods of a grain.
pub(crate) type ColumnAtGrain = (usize, Grain);

/// By the positions of the columns.
#[derive(Debug, Default)]
pub(crate) struct Decoded {
    pub(crate) hashes: HashMap<ColumnAtGrain, Hashes>,
    pub(crate) values: HashMap<usize, Column<'static>>,
    pub(crate) times: HashMap<usize, Shared<Option<Time>>>,
}

impl Decoded {
    /// The values of a column, if they are decoded and are numbers.
    pub(crate) fn numbers(&self, column: usize) -> Option<&[f64]> {
        self.values.get(&column)?.try_numbers().ok()
    }

    /// The times of a column, which are decoded if they are not here yet. Equal ones may stand once.
    pub(crate) fn times(&mut self, batch: &Batch, column: usize) -> Result<&[Option<Time>]> {
        Ok(match self.times.entry(column) {
            Entry::Occupied(known) => &known.into_mut().values,
            Entry::Vacant(new) => &new.insert(batch.shared_times(column)?).values,
        })
    }

    /// Decodes whichever of the columns are not here yet. One may be named twice.
    pub(crate) fn complete(
        &mut self,
        batch: &Batch,
        parts: &[ColumnAtGrain],
        features: &[(usize, Kind)],
        sketcher: &Sketcher,
    ) -> Result<()> {
        let mut parts: Vec<_> =
            parts.iter().copied().filter(|part| !self.hashes.contains_key(part)).collect();
        let mut features: Vec<_> =
            features.iter().map(|&(at, _)| at).filter(|at| !self.values.contains_key(at)).collect();
        parts.sort_unstable();
        parts.dedup();
        features.sort_unstable();
        features.dedup();
        for &(column, _) in parts.iter().filter(|&&(_, grain)| grain != Grain::Exact) {
            self.times(batch, column)?;
        }
        let hash = |&(at, grain): &ColumnAtGrain| {
            let hashes = match self.times.get(&at).filter(|_| grain != Grain::Exact) {
                Some(times) => times.with(hash_periods(&times.values, grain, Side::Lake, sketcher)?),
                None => {
                    let hash = |keys: &_| Ok::<_, Error>(sketcher.hash_keys(&[keys])?);
                    batch.map_shared_keys(at, sketcher.scheme().key_rules, hash)?
                }
            };
            Ok(((at, grain), Hashes::new(hashes)))
        };
        let value = |&at: &usize| Ok((at, batch.values(at)?));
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
