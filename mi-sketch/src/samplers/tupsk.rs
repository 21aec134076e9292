//! `tupsk`.

use std::collections::BinaryHeap;
use std::hint::select_unpredictable;

use mi_core::{Info, RowPicker, Sampler};
use multiversion::multiversion;

use super::Draw;
use super::occurrences::Occurrences;
use crate::limits::CHUNK;
use crate::scan;

/// Tuple-based sampling (Santos, Korn and Freire, section IV-B), and the default.
///
/// A row's rank is a hash of its key and of how many times that key has occurred, so every row is
/// equally likely to be kept. The rank of a first occurrence is the key's own hash, which is what
/// a candidate sketch ranks by. It needs a counter for each distinct key of the target's table.
#[derive(Clone, Copy, Debug, Default)]
pub struct Tupsk;

built_in!(Sampler: Tupsk, Info::new("tupsk", "Rows with equal chances, coordinated on each key's first row"));

impl Sampler for Tupsk {
    fn pick_rows(&self, size: usize, _: u64) -> Box<dyn RowPicker> {
        Box::new(Tuples { size, occurrences: Occurrences::new(), kept: BinaryHeap::new() })
    }
}

/// What [`lowest_ranked`](mi_core::lowest_ranked) does, with the counting done a chunk at a time.
struct Tuples {
    size: usize,
    occurrences: Occurrences,
    /// Rank and row, with the next to be dropped on top.
    kept: BinaryHeap<(u64, u64)>,
}

impl Tuples {
    /// No row of a higher rank can be kept.
    fn threshold(&self) -> u64 {
        self.kept.peek().filter(|_| self.kept.len() >= self.size).map_or(u64::MAX, |&(rank, _)| rank)
    }
}

impl RowPicker for Tuples {
    fn offer(&mut self, keys: &[u64], first_row: u64, wanted: &mut Vec<u64>) {
        let mut buffer = [0; CHUNK];
        for (keys, first_row) in keys.chunks(CHUNK).zip((first_row..).step_by(CHUNK)) {
            let (ranks, mut from) = (&mut buffer[..keys.len()], 0);
            self.occurrences.count(keys, ranks);
            rank_occurrences(keys, ranks);
            while let Some(at) = scan::next_upto(ranks, from, self.threshold()) {
                wanted.push(first_row + at as u64);
                self.kept.push((ranks[at], first_row + at as u64));
                if self.kept.len() > self.size {
                    self.kept.pop();
                }
                from = at + 1;
            }
        }
    }

    fn held(&self) -> Vec<u64> {
        self.kept.iter().map(|&(_, row)| row).collect()
    }
}

/// Replaces the number of each key's occurrence by its rank.
#[multiversion(targets = "simd")]
fn rank_occurrences(keys: &[u64], numbers: &mut [u64]) {
    for (&key, number) in keys.iter().zip(numbers) {
        *number = select_unpredictable(*number == 1, key, Draw::Occurrence.rank(key, *number));
    }
}
