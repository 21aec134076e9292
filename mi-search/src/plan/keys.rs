//! The keys of some rows, as one join matches them.

use std::sync::Arc;

use foldhash::HashMap;
use mi_core::MISSING_KEY;
use mi_sketch::Sketcher;
use mi_tables::Grain;

use super::types::KeyPair;
use crate::Result;
use crate::reading::{Combinations, Frame, KeyCells, NO_KEY, Side, compose, hash_periods};

/// The distinct keys, numbered from 0.
pub(super) struct Keys {
    /// Their numbers by their hashes. A join on no columns has one key, which every row has, and no hash.
    pub(super) numbers: HashMap<u64, u32>,
    pub(super) count: usize,
    /// The number of each row's key, or [`NO_KEY`].
    pub(super) of_row: Arc<Vec<u32>>,
}

impl Keys {
    pub(super) fn new(frame: &Frame, on: &[KeyPair], sketcher: &Sketcher) -> Result<Self> {
        let columns: Vec<&KeyCells> = on.iter().map(|pair| frame.column(&pair.left)).collect();
        let mut found = Combinations::of(frame.rows, &columns);
        if on.is_empty() {
            return Ok(Self { numbers: HashMap::default(), count: 1, of_row: Arc::new(found.of_row) });
        }
        let part =
            |(pair, column): (&KeyPair, &&KeyCells)| match (pair.matching.period(), &column.values.times) {
                (Some((grain, lag)), Some(times)) if grain != Grain::Exact => {
                    Ok(found
                        .pick(column, &hash_periods(&times.values, grain, Side::Query { lag }, sketcher)?))
                }
                _ => Ok(found.pick(column, &column.values.hashes)),
            };
        let parts: Vec<Vec<u64>> = on.iter().zip(&columns).map(part).collect::<Result<_>>()?;
        let mut numbers = HashMap::default();
        let number = |hash| match numbers.len() as u32 {
            _ if hash == MISSING_KEY => NO_KEY,
            next => *numbers.entry(hash).or_insert(next),
        };
        let merged: Vec<u32> = compose(&parts, 0..parts.len(), sketcher)?.into_iter().map(number).collect();
        found.of_row.iter_mut().for_each(|key| *key = merged.get(*key as usize).copied().unwrap_or(NO_KEY));
        Ok(Self { count: numbers.len(), numbers, of_row: Arc::new(found.of_row) })
    }
}
