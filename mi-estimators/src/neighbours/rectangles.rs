//! Counts of the points in a rectangle of the plane, without visiting them.
//!
//! A point is its places in the orders of the two axes. A table counts the points in whole blocks
//! of both orders, and the part of one block at each edge is scanned.

use super::line::Span;
use crate::simd::{Lanes, PLACES};

/// The places that one step of a scan tests: a bit for each.
const RUN: usize = u64::BITS as usize;

pub(super) struct Rectangles {
    /// For each axis, the other place of each point in that axis's order, padded to whole runs.
    others: [Vec<u32>; 2],
    /// The logarithm of the places in a block.
    shift: u32,
    /// The points below each corner between blocks, `side` to a row.
    below: Vec<u32>,
    side: usize,
}

impl Rectangles {
    pub(super) fn new(mut others: [Vec<u32>; 2]) -> Self {
        let len = others[0].len();
        // The table has at most nine entries for a point.
        let shift = (len.isqrt() / 3).max(RUN).next_power_of_two().ilog2();
        let side = (len >> shift) + 1;
        let (mut below, mut counts) = (vec![0; side * side], vec![0; side]);
        for (row, block) in below.chunks_exact_mut(side).skip(1).zip(others[0].chunks(1 << shift)) {
            block.iter().for_each(|&other| counts[(other >> shift) as usize] += 1);
            let mut total = 0;
            for (entry, count) in row.iter_mut().zip(&counts) {
                (*entry, total) = (total, total + count);
            }
        }
        others.iter_mut().for_each(|other| other.resize((len / RUN + 1) * RUN, u32::MAX));
        Self { others, shift, below, side }
    }

    /// The number of points within both spans.
    #[inline(always)]
    pub(super) fn count<V: Lanes>(&self, [a, b]: Span, [c, d]: Span) -> u32 {
        let corner = |row: u32, column: u32| {
            self.below[(row >> self.shift) as usize * self.side + (column >> self.shift) as usize]
        };
        let blocks = [c >> self.shift << self.shift, d >> self.shift << self.shift];
        let whole = (corner(b, d) - corner(a, d)) - (corner(b, c) - corner(a, c));
        let in_blocks = whole + self.edge::<V>(0, b, blocks) - self.edge::<V>(0, a, blocks);
        in_blocks + self.edge::<V>(1, d, [a, b]) - self.edge::<V>(1, c, [a, b])
    }

    /// Of the points from the start of its block up to `place`, those whose other place is in `span`.
    #[inline(always)]
    fn edge<V: Lanes>(&self, axis: usize, place: u32, span: Span) -> u32 {
        let runs = self.others[axis].as_chunks::<RUN>().0;
        let (first, last) = ((place >> self.shift << self.shift) as usize / RUN, place as usize / RUN);
        let mut count = (within::<V>(&runs[last], span) & ((1 << (place as usize % RUN)) - 1)).count_ones();
        for run in &runs[first..last] {
            count += within::<V>(run, span).count_ones();
        }
        count
    }
}

#[inline(always)]
fn within<V: Lanes>(run: &[u32; RUN], [first, past]: Span) -> u64 {
    let mut bits = 0;
    for (at, places) in run.as_chunks::<PLACES>().0.iter().enumerate() {
        bits |= u64::from(V::within(places, first, past - first)) << (at * PLACES);
    }
    bits
}

#[cfg(test)]
mod tests {
    use rand::seq::SliceRandom;
    use rand::{RngExt, SeedableRng};
    use rand_xoshiro::Xoshiro256PlusPlus;

    use super::*;
    use crate::simd::{self, Kernel};

    struct Count<'a>(&'a Rectangles, Span, Span);

    impl Kernel for Count<'_> {
        type Output = u32;

        fn run<V: Lanes>(self) -> u32 {
            self.0.count::<V>(self.1, self.2)
        }
    }

    #[test]
    fn counts_equal_a_pass_over_the_points_for_any_size_of_block() {
        let mut rng = Xoshiro256PlusPlus::seed_from_u64(1);
        for len in [1, 63, 64, 65, 1024, 40_000] {
            let (mut ys, mut xs): (Vec<u32>, _) = ((0..len).collect(), vec![0; len as usize]);
            ys.shuffle(&mut rng);
            ys.iter().zip(0..).for_each(|(&y, x)| xs[y as usize] = x);
            let rectangles = Rectangles::new([ys.clone(), xs]);
            assert_eq!(simd::run(Count(&rectangles, [0, len], [0, len])), len);
            for _ in 0..100 {
                let [x, y] = [(); 2].map(|()| {
                    let (a, b) = (rng.random_range(0..=len), rng.random_range(0..=len));
                    [a.min(b), a.max(b)]
                });
                let inside = ys[x[0] as usize..x[1] as usize].iter().filter(|at| (y[0]..y[1]).contains(at));
                assert_eq!(simd::run(Count(&rectangles, x, y)) as usize, inside.count());
            }
        }
    }
}
