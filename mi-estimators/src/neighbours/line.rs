//! One axis in sorted order, for counting the rows within a distance.

use std::hint::select_unpredictable;

use crate::simd::WIDTH;
use crate::sort::{self, ordinal};

/// The distinct values of an axis.
pub(super) struct Line {
    /// In ascending order.
    pub(super) values: Vec<f64>,
    /// The number of rows below each value, and last the number of all rows.
    pub(super) before: Vec<u32>,
    /// The ordinals of the values, padded with `u64::MAX` to a power of two.
    ordinals: Vec<u64>,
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
        let mut ordinals = vec![u64::MAX; distinct.next_power_of_two()];
        ordinals.iter_mut().zip(&values).for_each(|(slot, &value)| *slot = ordinal(value));
        Self { line: Line { values, before, ordinals }, order, ranks }
    }
}

impl Line {
    /// The number of rows no farther from each centre than its radius.
    #[inline(always)]
    pub(super) fn count(&self, centres: &[f64; WIDTH], radii: &[f64; WIDTH]) -> [u32; WIDTH] {
        let (mut first, mut past) = ([0; WIDTH], [0; WIDTH]);
        for lane in 0..WIDTH {
            // An end that rounding moved outward is moved back by one step.
            let (centre, radius) = (centres[lane], radii[lane]);
            let (low, high) = (centre - radius, centre + radius);
            first[lane] = ordinal(low) + u64::from(centre - low > radius);
            past[lane] = ordinal(high) + u64::from(high - centre <= radius);
        }
        let (first, past) = (self.rows_below(&first), self.rows_below(&past));
        std::array::from_fn(|lane| past[lane] - first[lane])
    }

    /// Binary searches in step and without branches, so that their loads overlap. Inlined into a
    /// vector kernel they would become gathers, which are slower.
    #[inline(never)]
    fn rows_below(&self, limits: &[u64; WIDTH]) -> [u32; WIDTH] {
        // The mask changes no index; it shows the compiler that none is out of bounds.
        let mask = self.ordinals.len() - 1;
        let ordinals = &self.ordinals[..=mask];
        let (mut at, mut step) = ([0; WIDTH], ordinals.len() / 2);
        while step > 0 {
            for lane in 0..WIDTH {
                let probe = (at[lane] + step) & mask;
                at[lane] = select_unpredictable(ordinals[probe] < limits[lane], probe, at[lane]);
            }
            step /= 2;
        }
        std::array::from_fn(|lane| self.before[at[lane] + usize::from(ordinals[at[lane]] < limits[lane])])
    }

    /// The number of rows that have the value of this rank.
    pub(super) fn rows_at(&self, rank: u32) -> u32 {
        self.before[rank as usize + 1] - self.before[rank as usize]
    }
}
