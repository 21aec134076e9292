//! One axis in sorted order, for counting the rows within a distance.

use std::hint::select_unpredictable;

use crate::simd::{Lanes, WIDTH, higher, lower};
use crate::sort;

/// The first of a run of places in sorted order, and the one past its last.
pub(super) type Span = [u32; 2];

/// The distinct values of an axis.
pub(super) struct Line {
    /// In ascending order, and then [`WIDTH`] infinities.
    values: Vec<f64>,
    /// The number of rows below each value, and last the number of all rows. Empty if none repeats.
    before: Vec<u32>,
    buckets: Buckets,
    /// The number of values below each bucket.
    starts: Vec<u32>,
    /// The most values that one bucket holds.
    fullest: u32,
}

/// Equal intervals, of which the first and the last reach to infinity.
#[derive(Clone, Copy)]
struct Buckets {
    low: f64,
    factor: f64,
    last: f64,
}

impl Buckets {
    #[inline(always)]
    fn of(self, value: f64) -> u32 {
        // Adding 2⁵² rounds to a whole number in the low bits, and vectorises where a cast does not.
        (lower(higher((value - self.low) * self.factor, 0.0), self.last) + (1u64 << 52) as f64).to_bits()
            as u32
    }
}

/// An axis in ascending order.
pub(super) struct Ranked {
    pub(super) line: Line,
    /// Every row's value, if any repeats.
    repeated: Option<Vec<f64>>,
}

impl Ranked {
    /// Sorts an axis, and gives its rows in that order too.
    pub(super) fn new(axis: &[f64]) -> (Self, Vec<u32>) {
        let (order, sorted) = sort::sorted(axis, WIDTH);
        if !sorted.iter().zip(&sorted[1..]).fold(false, |any, (a, b)| any | (a == b)) {
            return (Self { line: Line::new(sorted, Vec::new()), repeated: None }, order);
        }
        let (mut values, mut before) = (vec![0.0; axis.len()], vec![0; axis.len() + 1]);
        let (mut distinct, mut last) = (0, f64::NAN);
        for (&value, rows) in sorted.iter().zip(1..) {
            distinct += usize::from(value != last);
            (values[distinct - 1], before[distinct], last) = (value, rows, value);
        }
        values.truncate(distinct);
        before.truncate(distinct + 1);
        (Self { line: Line::new(values, before), repeated: Some(sorted) }, order)
    }

    /// The value at each place in the order.
    pub(super) fn sorted(&self) -> &[f64] {
        self.repeated.as_deref().unwrap_or(&self.line.values[..self.line.len()])
    }
}

impl Line {
    fn new(mut values: Vec<f64>, before: Vec<u32>) -> Self {
        // Outliers must not stretch the buckets.
        let (len, tail) = (values.len(), values.len() / 256);
        let (low, high) = (values[tail], values[len - 1 - tail]);
        let buckets = Buckets { low, factor: lower(len as f64 / (high - low), f64::MAX), last: len as f64 };
        let mut starts = vec![0; len + 2];
        values.iter().zip(1..).for_each(|(&value, seen)| starts[buckets.of(value) as usize + 1] = seen);
        let (mut seen, mut fullest) = (0, 0);
        for start in &mut starts {
            *start = seen.max(*start);
            (fullest, seen) = (fullest.max(*start - seen), *start);
        }
        values.extend([f64::INFINITY; WIDTH]);
        Self { values, before, buckets, starts, fullest }
    }

    /// The number of distinct values.
    pub(super) fn len(&self) -> usize {
        self.values.len() - WIDTH
    }

    /// The places of the rows that have the value of this rank.
    pub(super) fn span_of(&self, rank: u32) -> Span {
        [rank, rank + 1].map(|rank| self.before.get(rank as usize).copied().unwrap_or(rank))
    }

    /// The number of rows no farther from each centre than its radius.
    #[inline(always)]
    pub(super) fn count<V: Lanes>(&self, centres: &[f64; WIDTH], radii: &[f64; WIDTH]) -> [u32; WIDTH] {
        let [mut first, mut past] = [[0; WIDTH]; 2];
        self.spans::<V>(centres, radii, [&mut first, &mut past]);
        std::array::from_fn(|lane| past[lane] - first[lane])
    }

    /// Finds both ends of the [`Span`] of those rows, for whole vectors of centres with finite radii.
    #[inline(always)]
    pub(super) fn spans<V: Lanes>(&self, centres: &[f64], radii: &[f64], [first, past]: [&mut [u32]; 2]) {
        self.rows_below::<V>(centres, radii, |radius| -radius, first);
        self.rows_below::<V>(centres, radii, |radius| f64::from_bits(radius.to_bits() + 1), past);
    }

    /// Counts the rows whose value less the centre is below an offset. Most buckets fit one vector.
    /// Each look-up has a loop of its own, so that many wait for memory at once.
    #[inline(always)]
    fn rows_below<V: Lanes>(
        &self,
        centres: &[f64],
        radii: &[f64],
        offset: impl Fn(f64) -> f64,
        found: &mut [u32],
    ) {
        for ((at, centre), &radius) in found.iter_mut().zip(centres).zip(radii) {
            *at = self.buckets.of(centre + offset(radius));
        }
        for at in &mut *found {
            *at = self.starts[*at as usize];
        }
        let blocks = found.as_chunks_mut::<WIDTH>().0.iter_mut();
        for ((at, centres), radii) in blocks.zip(centres.as_chunks().0).zip(radii.as_chunks::<WIDTH>().0) {
            let mut full = 0;
            for lane in 0..WIDTH {
                let window = V::load(&self.values[at[lane] as usize..][..WIDTH].as_chunks().0[0]);
                let below = window.sub(V::splat(centres[lane])).less(V::splat(offset(radii[lane])));
                (at[lane], full) = (at[lane] + below.count_ones(), full | below);
            }
            if full >> (WIDTH - 1) != 0 {
                self.advance(at, centres, &radii.map(&offset));
            }
        }
        if !self.before.is_empty() {
            for at in found {
                *at = self.before[*at as usize];
            }
        }
    }

    /// Binary searches in step and without branches, so that their loads overlap. Inlined into a
    /// vector kernel they would become gathers, which are slower.
    #[inline(never)]
    fn advance(&self, at: &mut [u32; WIDTH], centres: &[f64; WIDTH], offsets: &[f64; WIDTH]) {
        let (last, mut step) = (self.values.len() - 1, 1 << self.fullest.ilog2());
        while step > 0 {
            for lane in 0..WIDTH {
                let value = self.values[last.min((at[lane] + step - 1) as usize)];
                at[lane] =
                    select_unpredictable(value - centres[lane] < offsets[lane], at[lane] + step, at[lane]);
            }
            step /= 2;
        }
    }
}
