//! The plug point that decides what a sketch keeps.

use std::collections::BinaryHeap;

use crate::Described;

/// Chooses rows of the table with the target, and keys of a candidate table.
///
/// A sketch records the sampler's name, options, size and seed, so the choice may depend on nothing else.
pub trait Sampler: Described {
    /// Starts a pass over the table with the target that is to keep about `size` rows.
    /// [`lowest_ranked`] builds most pickers.
    fn pick_rows(&self, size: usize, seed: u64) -> Box<dyn RowPicker>;

    /// Replaces each key hash of a candidate table by its rank. A sketch keeps the keys of lowest
    /// rank. A rank must depend on the hash and the seed alone and be spread evenly over `u64`.
    ///
    /// The default leaves the hash as the rank, which coordinates the sample with every other that
    /// prefers low hashes.
    fn rank_keys(&self, hashes: &mut [u64], seed: u64) {
        let _ = (hashes, seed);
    }

    /// Whether a candidate key's rows are aggregated, as they are by default. If not, only its
    /// first row is used.
    fn aggregates(&self) -> bool {
        true
    }
}

/// One pass over the rows of the table with the target.
///
/// Rows are numbered from 0 in the order offered. Those with a missing key or target are never
/// offered. The sketch builder holds the values; a picker sees key hashes only.
pub trait RowPicker: Send {
    /// Sees the key hashes of the next rows, the first of which has the number `first_row`. Pushes
    /// to `wanted`, in rising order, the number of each row that may end up in the sample.
    fn offer(&mut self, keys: &[u64], first_row: u64, wanted: &mut Vec<u64>);

    /// The wanted rows that may still end up in the sample, in any order. The builder asks now and
    /// then, and frees the others.
    fn held(&self) -> Vec<u64>;

    /// The rows of the sample, in any order. By default, all that are held.
    fn finish(self: Box<Self>) -> Vec<u64> {
        self.held()
    }
}

/// A picker that keeps the `size` rows of lowest rank, and of equal ranks the earlier.
///
/// `rank` is given each row's key hash and number, in order, and returns `None` to pass over it.
pub fn lowest_ranked(
    size: usize,
    rank: impl FnMut(u64, u64) -> Option<u64> + Send + 'static,
) -> Box<dyn RowPicker> {
    Box::new(LowestRanked { size, rank, kept: BinaryHeap::new() })
}

struct LowestRanked<F> {
    size: usize,
    rank: F,
    /// Rank and row, with the next to be dropped on top.
    kept: BinaryHeap<(u64, u64)>,
}

impl<F: FnMut(u64, u64) -> Option<u64> + Send> RowPicker for LowestRanked<F> {
    fn offer(&mut self, keys: &[u64], first_row: u64, wanted: &mut Vec<u64>) {
        for (&key, row) in keys.iter().zip(first_row..) {
            let Some(rank) = (self.rank)(key, row) else { continue };
            if self.kept.len() < self.size {
                self.kept.push((rank, row));
                wanted.push(row);
            } else if let Some(mut worst) = self.kept.peek_mut().filter(|worst| rank < worst.0) {
                *worst = (rank, row);
                wanted.push(row);
            }
        }
    }

    fn held(&self) -> Vec<u64> {
        self.kept.iter().map(|&(_, row)| row).collect()
    }
}
