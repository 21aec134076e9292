//! Counts of the rows within each ball, without measuring any distance.
//!
//! A Chebyshev ball is a box, which is a span of the sorted order of each axis. For a block of rows, the set
//! of those in a span is the difference of two stored sets of bits, and the sets of all axes are intersected.

use std::array::from_fn;
use std::ops::Range;

use super::cloud::Ball;
use super::line::{Ranked, Span};
use super::scale::Points;
use crate::parallel;
use crate::simd::{self, Kernel, Lanes, WIDTH};

/// A block is so many rows that follow each other on the first axis, so most balls miss most blocks.
const BLOCK: usize = 512;

/// Some of a block's rows.
type Set = [u64; BLOCK / 64];

/// One axis of the points, and the balls along it.
struct Side {
    /// Each row in the order of this axis, as its place on the first.
    order: Vec<u32>,
    spans: Vec<Span>,
}

/// The number of rows within each ball, which must be finite.
pub(super) fn counts(points: &Points, balls: &[Ball]) -> Vec<u32> {
    let (rows, width) = (points.len(), points.width);
    let mut sides = parallel::collect(rows * width, width, |axis| simd::run(Spans { points, balls, axis }));
    if let [Side { spans, .. }] = &sides[..] {
        return spans.iter().map(|[first, past]| past - first).collect();
    }
    let mut places = vec![0; rows];
    sides[0].order.iter().zip(0..).for_each(|(&row, place)| places[row as usize] = place);
    sides.iter_mut().flat_map(|side| &mut side.order).for_each(|row| *row = places[*row as usize]);
    let parts = parallel::split(rows * width, rows.div_ceil(BLOCK), |blocks| {
        simd::run(InBlocks { sides: &sides, blocks })
    });
    (0..balls.len()).map(|ball| parts.iter().map(|part| part[ball]).sum()).collect()
}

/// Sorts an axis, and finds the span of each ball on it.
struct Spans<'a> {
    points: &'a Points,
    balls: &'a [Ball],
    axis: usize,
}

impl Kernel for Spans<'_> {
    type Output = Side;

    #[inline(always)]
    fn run<V: Lanes>(self) -> Side {
        let Self { points, balls, axis } = self;
        let values = points.axis(axis);
        let ((ranked, order), len) = (Ranked::new(&values), balls.len().next_multiple_of(WIDTH));
        let (mut centres, mut radii): (Vec<f64>, Vec<f64>) =
            balls.iter().map(|ball| (values[ball.row], ball.radius)).unzip();
        centres.resize(len, 0.0);
        radii.resize(len, 0.0);
        let (mut first, mut past) = (vec![0; len], vec![0; len]);
        ranked.line.spans::<V>(&centres, &radii, [&mut first, &mut past]);
        Side { order, spans: (0..balls.len()).map(|ball| [first[ball], past[ball]]).collect() }
    }
}

/// The rows of some blocks that are within each ball.
struct InBlocks<'a> {
    sides: &'a [Side],
    blocks: Range<usize>,
}

impl Kernel for InBlocks<'_> {
    type Output = Vec<u32>;

    #[inline(always)]
    fn run<V: Lanes>(self) -> Vec<u32> {
        let Side { order, spans } = &self.sides[0];
        let mut counts = vec![0; spans.len()];
        // How many of the block's rows come before each place, and the set of its first so many rows.
        let (mut before, mut firsts) =
            (vec![0_u16; order.len() + 1], vec![Set::default(); BLOCK.min(order.len()) + 1]);
        let (mut reached, mut inside) = (Vec::new(), Vec::<Set>::new());
        for block in self.blocks {
            let (start, end) = ((block * BLOCK) as u32, ((block + 1) * BLOCK) as u32);
            reached.clear();
            reached
                .extend((0..spans.len()).filter(|&ball| (spans[ball][0] < end) & (spans[ball][1] > start)));
            inside.clear();
            inside.resize(reached.len(), [u64::MAX; BLOCK / 64]);
            for side in self.sides {
                let (mut members, mut count) = ([0; BLOCK + 1], 0);
                for (&row, before) in side.order.iter().zip(&mut before[1..]) {
                    members[count] = row.wrapping_sub(start) as usize;
                    count += usize::from(members[count] < BLOCK);
                    *before = count as u16;
                }
                let mut set = Set::default();
                for (first, member) in firsts[1..].iter_mut().zip(&members[..count]) {
                    set = from_fn(|word| set[word] | u64::from(word == member / 64) << (member % 64));
                    *first = set;
                }
                for (&ball, inside) in reached.iter().zip(&mut inside) {
                    let [first, past] = side.spans[ball];
                    let below = &firsts[usize::from(before[first as usize])];
                    let up_to = &firsts[usize::from(before[past as usize])];
                    *inside = from_fn(|word| inside[word] & (up_to[word] ^ below[word]));
                }
            }
            for (&ball, inside) in reached.iter().zip(&inside) {
                counts[ball] += inside.iter().map(|word| word.count_ones()).sum::<u32>();
            }
        }
        counts
    }
}
