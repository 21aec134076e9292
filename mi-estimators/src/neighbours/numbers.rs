//! The sums when every column is one of numbers: two in the plane, or three in space.

use std::array::from_fn;
use std::ops::Range;
use std::sync::Arc;

use super::axis::Axis;
use super::line::{Ranked, Span};
use super::rectangles::Rectangles;
use super::repeated::{self, RepeatedPoint};
use super::rule::Rule;
use super::tree::{LEAF, Lists, Tree};
use crate::parallel;
use crate::simd::{self, Kernel, Lanes, WIDTH};
use crate::tables::Digamma;

/// The points whose margins are looked up together.
const BATCH: usize = 8 * LEAF;

/// The sum of ψ(k̃) − ψ(nₓ) − ψ(nᵧ) over the rows.
pub(super) fn plane(rule: Rule, axes: [Axis; 2]) -> i128 {
    sum(rule, axes, &Plane)
}

/// The sum of ψ(k̃) − ψ(n_xz) − ψ(n_yz) + ψ(n_z) over the rows.
pub(super) fn space(rule: Rule, axes: [Axis; 3]) -> i128 {
    let others =
        |axis: &Axis, other: &Axis| axis.order.iter().map(|&row| other.places[row as usize]).collect();
    let [x, y, z] = &axes;
    let with_z =
        parallel::each(z.order.len(), [x, y], |_, axis| Rectangles::new([others(axis, z), others(z, axis)]));
    sum(rule, axes, &Space(with_z))
}

/// What a row adds beside ψ(k̃), given the rows that are near it on each axis.
trait Margins<const D: usize>: Sync {
    fn term<V: Lanes>(&self, psi: &Digamma, near: [Span; D]) -> i128;
}

struct Plane;

impl Margins<2> for Plane {
    #[inline(always)]
    fn term<V: Lanes>(&self, psi: &Digamma, [x, y]: [Span; 2]) -> i128 {
        -psi.of(x[1] - x[0]) - psi.of(y[1] - y[0])
    }
}

/// The points as seen in x and z, and in y and z.
struct Space([Rectangles; 2]);

impl Margins<3> for Space {
    #[inline(always)]
    fn term<V: Lanes>(&self, psi: &Digamma, [x, y, z]: [Span; 3]) -> i128 {
        psi.of(z[1] - z[0]) - psi.of(self.0[0].count::<V>(x, z)) - psi.of(self.0[1].count::<V>(y, z))
    }
}

/// Sorts axes that are already scaled.
pub(super) fn sorted<const D: usize>(axes: [Vec<f64>; D]) -> [Axis; D] {
    parallel::each(axes[0].len(), axes, |_, axis| Axis::sort(axis))
}

/// The points in the order of each axis, but for the rows that are `spare`.
fn lists<const D: usize>(axes: &[Axis; D], spare: Option<&[bool]>) -> Lists<D> {
    parallel::each(axes[0].order.len(), axes.each_ref(), |own, Axis { order, .. }| {
        let point = |place: usize| {
            let row = order[place] as usize;
            from_fn(|axis| if axis == own { place as u32 } else { axes[axis].places[row] })
        };
        let Some(spare) = spare else { return parallel::collect(order.len(), order.len(), point) };
        let (mut places, mut kept) = (vec![0; order.len()], 0);
        for (place, &row) in order.iter().enumerate() {
            places[kept] = place as u32;
            kept += usize::from(!spare[row as usize]);
        }
        places[..kept].iter().map(|&place| point(place as usize)).collect()
    })
}

fn sum<const D: usize>(rule: Rule, axes: [Axis; D], margins: &impl Margins<D>) -> i128 {
    let (repeated, spare) =
        repeated::find(rule.k, axes.each_ref().map(|axis| (&axis.ranked.line, &axis.order[..]))).unzip();
    let repeated = repeated.unwrap_or_default();
    let sum = simd::run(RepeatedSum { repeated: &repeated, margins });
    if repeated.iter().map(|point| point.rows as usize).sum::<usize>() == axes[0].order.len() {
        return sum;
    }
    let lists = lists(&axes, spare.as_deref());
    let (kept, axes) = (lists[0].len(), axes.map(|axis| axis.ranked));
    let tree = Tree::new(lists, axes.each_ref().map(|axis| axis.sorted()));
    let sum_of = |leaves| simd::run(LeafRangeSum { rule, tree: &tree, axes: &axes, margins, leaves });
    let sums = parallel::split(kept, kept.div_ceil(LEAF), sum_of);
    // Giving this much memory back takes as long as a pass over it.
    parallel::join(kept, || drop(tree), || drop(axes));
    sum + sums.iter().sum::<i128>()
}

struct RepeatedSum<'a, const D: usize, M> {
    repeated: &'a [RepeatedPoint<D>],
    margins: &'a M,
}

impl<const D: usize, M: Margins<D>> Kernel for RepeatedSum<'_, D, M> {
    type Output = i128;

    #[inline(always)]
    fn run<V: Lanes>(self) -> i128 {
        let (psi, mut sum) = (Digamma::get(), 0);
        for &RepeatedPoint { rows, equal } in self.repeated {
            sum += i128::from(rows) * (psi.of(rows) + self.margins.term::<V>(psi, equal));
        }
        sum
    }
}

/// The points in a range of the tree's leaves, but for those of radius 0.
struct LeafRangeSum<'a, const D: usize, M> {
    rule: Rule,
    tree: &'a Tree<D>,
    axes: &'a [Arc<Ranked>; D],
    margins: &'a M,
    leaves: Range<usize>,
}

impl<const D: usize, M: Margins<D>> Kernel for LeafRangeSum<'_, D, M> {
    type Output = i128;

    #[inline(always)]
    fn run<V: Lanes>(self) -> i128 {
        // With a length that the compiler knows, the default's distances stay in registers.
        match self.rule.k {
            3 => self.sum([&mut [V::splat(0.0); 4], &mut [V::splat(0.0); 4]]),
            k => self.sum([&mut vec![V::splat(0.0); k + 1], &mut vec![V::splat(0.0); k + 1]]),
        }
    }
}

impl<const D: usize, M: Margins<D>> LeafRangeSum<'_, D, M> {
    #[inline(always)]
    fn sum<V: Lanes>(&self, mut nearest: [&mut [V]; 2]) -> i128 {
        let (mut batch, mut sum) = (Batch::<D>::EMPTY, 0);
        for first in self.leaves.clone().step_by(BATCH / LEAF) {
            let leaves = first..self.leaves.end.min(first + BATCH / LEAF);
            let mut len = 0;
            for (at, leaf) in leaves.enumerate() {
                let (points, filled) = self.tree.leaf(leaf);
                self.tree.search(leaf, &points, &mut nearest);
                for (centres, axis) in batch.centres.iter_mut().zip(points) {
                    centres.as_chunks_mut().0[at] = axis;
                }
                for (half, nearest) in nearest.iter().enumerate() {
                    batch.record(self.rule, 2 * at + half, nearest);
                }
                len += filled;
            }
            sum += simd::run(Terms { range: self, batch: &batch, len });
        }
        sum
    }
}

/// Points that were searched from, and what was found.
struct Batch<const D: usize> {
    centres: [[f64; BATCH]; D],
    /// To the k-th neighbour.
    distances: [f64; BATCH],
    radii: [f64; BATCH],
    /// The rows within the radius.
    inside: [f64; BATCH],
}

impl<const D: usize> Batch<D> {
    const EMPTY: Self = Self {
        centres: [[0.0; BATCH]; D],
        distances: [0.0; BATCH],
        radii: [0.0; BATCH],
        inside: [0.0; BATCH],
    };

    /// Fills in one vector of points, whose centres are there, from their smallest distances.
    #[inline(always)]
    fn record<V: Lanes>(&mut self, rule: Rule, at: usize, nearest: &[V]) {
        let (distance, mut magnitude) = (nearest[nearest.len() - 1], V::splat(0.0));
        for axis in &self.centres {
            magnitude = magnitude.max_abs(V::load(&axis.as_chunks().0[at]));
        }
        let radius = rule.radii(distance, magnitude);
        let mut inside = V::splat(nearest.len() as f64);
        for &near in nearest {
            inside = inside.sub(radius.one_if_less(near));
        }
        self.distances.as_chunks_mut().0[at] = distance.to_array();
        self.radii.as_chunks_mut().0[at] = radius.to_array();
        self.inside.as_chunks_mut().0[at] = inside.to_array();
    }
}

/// The sum over the first points of a batch.
struct Terms<'a, const D: usize, M> {
    range: &'a LeafRangeSum<'a, D, M>,
    batch: &'a Batch<D>,
    len: usize,
}

impl<const D: usize, M: Margins<D>> Kernel for Terms<'_, D, M> {
    type Output = i128;

    #[inline(always)]
    fn run<V: Lanes>(self) -> i128 {
        let (Self { range, batch, len }, mut spans) = (self, [[[0; BATCH]; 2]; D]);
        for ((ranked, centres), [first, past]) in range.axes.iter().zip(&batch.centres).zip(&mut spans) {
            let len = len.next_multiple_of(WIDTH);
            ranked.line.spans::<V>(centres, &batch.radii, [&mut first[..len], &mut past[..len]]);
        }
        let (psi, mut sum) = (Digamma::get(), 0);
        for (at, &distance) in batch.distances.iter().enumerate().take(len) {
            if distance > 0.0 {
                sum += psi.of(range.rule.joint(distance, batch.inside[at] as u32));
                sum += range.margins.term::<V>(psi, from_fn(|axis| [spans[axis][0][at], spans[axis][1][at]]));
            }
        }
        sum
    }
}
