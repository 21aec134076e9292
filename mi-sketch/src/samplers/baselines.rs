//! `csk` and `indsk`, which the paper compares against.

use mi_core::{Info, RowPicker, Sampler, lowest_ranked};

use super::Draw;
use super::lowest_keys::LowestKeys;

/// Correlation sketches (Santos et al., 2021): on both sides, the first row of each of the lowest
/// keys. Later rows of a key are ignored, so an aggregator sees one value at most.
#[derive(Clone, Copy, Debug, Default)]
pub struct Csk;

built_in!(Sampler: Csk, Info::new("csk", "Baseline: the first row of each of the lowest keys"));

impl Sampler for Csk {
    fn pick_rows(&self, size: usize, _: u64) -> Box<dyn RowPicker> {
        Box::new(FirstRows(LowestKeys::new(size)))
    }

    fn aggregates(&self) -> bool {
        false
    }
}

struct FirstRows(LowestKeys<u64>);

impl RowPicker for FirstRows {
    fn offer(&mut self, keys: &[u64], first_row: u64, wanted: &mut Vec<u64>) {
        for (&key, row) in keys.iter().zip(first_row..) {
            if self.0.entry(key, || row).is_some_and(|first| *first == row) {
                wanted.push(row);
            }
        }
    }

    fn held(&self) -> Vec<u64> {
        self.0.entries.values().copied().collect()
    }
}

/// Independent sampling: rows on one side and keys on the other, with no coordination. Few of them
/// meet in a join.
#[derive(Clone, Copy, Debug, Default)]
pub struct Indsk;

built_in!(Sampler: Indsk, Info::new("indsk", "Baseline: rows and keys drawn independently"));

impl Sampler for Indsk {
    fn pick_rows(&self, size: usize, _: u64) -> Box<dyn RowPicker> {
        lowest_ranked(size, |key, row| Some(Draw::IndependentRow.rank(key, row)))
    }

    fn rank_keys(&self, hashes: &mut [u64], _: u64) {
        hashes.iter_mut().for_each(|hash| *hash = Draw::IndependentKey.rank(*hash, 0));
    }
}
