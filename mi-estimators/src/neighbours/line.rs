//! One axis in sorted order, for counting the rows within a distance.

use std::hint::select_unpredictable;

use crate::simd::WIDTH;
use crate::sort;

/// The distinct values of an axis.
pub(super) struct Line {
    /// In ascending order.
    pub(super) values: Vec<f64>,
    /// The number of rows below each value, and last the number of all rows.
    pub(super) before: Vec<u32>,
}

/// A line, and where each row lies on it.
pub(super) struct Ranked {
    pub(super) line: Line,
    /// The rows in ascending order.
    pub(super) order: Vec<u32>,
    /// Each row's position among the distinct values.
    pub(super) ranks: Vec<u32>,
}

impl Ranked {
    pub(super) fn new(axis: &[f64]) -> Self {
        let order = sort::order(axis);
        let (mut values, mut before) = (vec![0.0; axis.len()], vec![0; axis.len() + 1]);
        let (mut ranks, mut distinct, mut last) = (vec![0; axis.len()], 0, f64::NAN);
        for (&row, rows) in order.iter().zip(1..) {
            let value = axis[row as usize];
            distinct += usize::from(value != last);
            (values[distinct - 1], before[distinct], last) = (value, rows, value);
            ranks[row as usize] = distinct as u32 - 1;
        }
        values.truncate(distinct);
        before.truncate(distinct + 1);
        Self { line: Line { values, before }, order, ranks }
    }
}

impl Line {
    /// The number of rows no farther from each centre than its radius.
    #[inline(always)]
    pub(super) fn count(&self, centres: &[f64; WIDTH], radii: &[f64; WIDTH]) -> [u32; WIDTH] {
        let low = self.search(|lane, value| centres[lane] - value > radii[lane]);
        let high = self.search(|lane, value| value - centres[lane] <= radii[lane]);
        std::array::from_fn(|lane| self.before[high[lane]] - self.before[low[lane]])
    }

    /// Binary searches in step and without branches, so that their loads overlap.
    #[inline(always)]
    fn search(&self, is_before: impl Fn(usize, f64) -> bool) -> [usize; WIDTH] {
        let (mut at, mut len) = ([0; WIDTH], self.values.len());
        while len > 1 {
            let half = len / 2;
            for (lane, at) in at.iter_mut().enumerate() {
                *at = select_unpredictable(is_before(lane, self.values[*at + half]), *at + half, *at);
            }
            len -= half;
        }
        std::array::from_fn(|lane| at[lane] + usize::from(is_before(lane, self.values[at[lane]])))
    }
}

impl Line {
    /// The number of rows that have the value of this rank.
    pub(super) fn rows_at(&self, rank: u32) -> u32 {
        self.before[rank as usize + 1] - self.before[rank as usize]
    }
}
