//! The keys that a query holds, for sketches that serve that query alone.

use foldhash::HashSet;
use mi_core::MISSING_KEY;
use mi_sketch::MAX_SIZE;
use mi_tables::Grain;

/// A sketch of the keys that a query wants keeps this many times the usual number.
const TIMES_USUAL: usize = 4;

/// Only these keys' values are aggregated.
pub(crate) struct WantedKeys {
    /// The numbers of parts that the query's keys have.
    pub(crate) arities: Vec<usize>,
    /// The grains at which the query can join, besides its keys as stored.
    pub(crate) grains: Vec<Grain>,
    pub(crate) hashes: HashSet<u64>,
    /// Whether all of them are kept, which gives the full join.
    pub(crate) exact: bool,
}

impl WantedKeys {
    /// How many of them a sketch keeps where others keep the `usual` number, or `None` for all.
    pub(super) fn size(&self, usual: usize) -> Option<usize> {
        (!self.exact).then(|| (TIMES_USUAL * usual).min(MAX_SIZE))
    }

    /// Marks every other key as missing.
    pub(crate) fn filter(&self, hashes: &mut [u64]) {
        hashes.iter_mut().filter(|hash| !self.hashes.contains(hash)).for_each(|hash| *hash = MISSING_KEY);
    }
}
