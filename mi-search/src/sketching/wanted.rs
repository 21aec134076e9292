//! The keys that a query holds, for sketches that serve that query alone.

use foldhash::HashSet;
use mi_core::MISSING_KEY;
use mi_sketch::MAX_SIZE;
use mi_tables::Grain;

/// The most columns of a table that are tried in place of a time that it has by no such name.
const OTHER_TIMES: usize = 3;

/// Only these keys' values are aggregated.
pub(crate) struct WantedKeys {
    /// The columns of each of the query's keys.
    pub(crate) named: Vec<NamedKey>,
    /// The grains at which the query can join, besides its keys as stored.
    pub(crate) grains: Vec<Grain>,
    pub(crate) hashes: HashSet<u64>,
    /// Whether all of them are kept, which gives the full join.
    pub(crate) exact: bool,
    /// Whether a table's other keys of one column matter too, as it may lend them.
    pub(crate) lends: bool,
}

/// A key of the query, on which any table with columns of the same names is joined.
#[derive(Clone, Default, PartialEq)]
pub(crate) struct NamedKey {
    pub(crate) names: Vec<String>,
    /// The part that is a time.
    pub(crate) time: Option<usize>,
}

impl NamedKey {
    /// Each way in which a table has the key, as positions of its columns. Where all other parts are
    /// found by name, one of its `times` may stand for the time, as times are named in many ways.
    pub(crate) fn columns(&self, find: impl Fn(&str) -> Option<usize>, times: &[usize]) -> Vec<Vec<usize>> {
        let found: Vec<Option<usize>> = self.names.iter().map(|name| find(name)).collect();
        let Some(part) = self.time.filter(|&part| found[part].is_none() && found.len() > 1) else {
            return Vec::from_iter(found.into_iter().collect::<Option<_>>());
        };
        let with =
            |&time: &usize| (0..found.len()).map(|at| found[at].or((at == part).then_some(time))).collect();
        times
            .iter()
            .filter(|&&time| !found.contains(&Some(time)))
            .take(OTHER_TIMES)
            .filter_map(with)
            .collect()
    }
}

impl WantedKeys {
    /// A sketch of the keys that a query wants keeps this many times the usual number.
    pub(crate) const TIMES_USUAL: usize = 4;

    /// How many of them a sketch keeps where others keep the `usual` number, or `None` for all.
    pub(super) fn size(&self, usual: usize) -> Option<usize> {
        (!self.exact).then(|| (Self::TIMES_USUAL * usual).min(MAX_SIZE))
    }

    /// Marks every other key as missing.
    pub(crate) fn filter(&self, hashes: &mut [u64]) {
        hashes.iter_mut().filter(|hash| !self.hashes.contains(hash)).for_each(|hash| *hash = MISSING_KEY);
    }
}
