//! A k-d tree of two or three axes that is searched for all points of a leaf at once.
//!
//! Splits follow the longer side of each node and pruning uses tight boxes, so clusters, outliers
//! and nearly constant axes cost little more than a round cloud.

use std::array::from_fn;
use std::hint::select_unpredictable;

use crate::parallel;
use crate::simd::{Lanes, WIDTH, higher, lower};

/// Points in a leaf: two vectors, which share a walk of the tree.
pub(super) const LEAF: usize = 2 * WIDTH;

/// The lowest and the highest corner of a box.
type Corners<const D: usize> = [[f64; D]; 2];

/// The coordinates of a leaf's points, axis by axis.
type Leaf<const D: usize> = [[f64; LEAF]; D];

/// The points in the order of each axis. A point is its places in those orders, which breaks all ties.
pub(super) type Lists<const D: usize> = [Vec<[u32; D]>; D];

/// A complete binary tree: node 1 is the root, and node n has the children 2n and 2n + 1.
pub(super) struct Tree<const D: usize> {
    /// The last is padded with infinity.
    leaves: Vec<Leaf<D>>,
    /// The box of each node. That of an empty one is infinitely far from everything.
    boxes: Vec<Corners<D>>,
    len: usize,
}

/// The points of a node, and the leaves that they are to fill.
struct Branch<'a, const D: usize> {
    lists: [&'a mut [[u32; D]]; D],
    spare: &'a mut [[u32; D]],
    leaves: &'a mut [Leaf<D>],
    boxes: &'a mut [Corners<D>],
}

impl<const D: usize> Branch<'_, D> {
    /// `sorted` holds the value at each place of each axis.
    fn fill(self, sorted: &[&[f64]; D]) {
        let Self { mut lists, mut spare, leaves, boxes } = self;
        let len = spare.len();
        let corner = |at: usize| -> [f64; D] { from_fn(|axis| sorted[axis][lists[axis][at][axis] as usize]) };
        let (low, high) = (corner(0), corner(len - 1));
        let longer = |a: usize, b: usize| select_unpredictable(high[b] - low[b] > high[a] - low[a], b, a);
        let axis = (1..D).fold(0, longer);
        if let [leaf] = leaves {
            boxes[0] = [low, high];
            for (at, point) in lists[axis].iter().enumerate().take(LEAF) {
                (0..D).for_each(|axis| leaf[axis][at] = sorted[axis][point[axis] as usize]);
            }
            return;
        }
        let first_leaves = leaves.len().next_power_of_two() / 2;
        let half = first_leaves * LEAF;
        let pivot = lists[axis][half][axis];
        for step in 1..D {
            let other = &mut lists[(axis + step) % D];
            partition(other, spare, axis, pivot, half);
            std::mem::swap(other, &mut spare);
        }
        let first = lists.each_mut().map(|list| list.split_off_mut(..half).unwrap_or_default());
        let (spare, leaves, boxes) =
            (spare.split_at_mut(half), leaves.split_at_mut(first_leaves), boxes.split_at_mut(first_leaves));
        let first = Branch { lists: first, spare: spare.0, leaves: leaves.0, boxes: boxes.0 };
        let second = Branch { lists, spare: spare.1, leaves: leaves.1, boxes: boxes.1 };
        parallel::join(len, || first.fill(sorted), || second.fill(sorted));
    }
}

impl<const D: usize> Tree<D> {
    /// Arranges points, given the value at each place of each axis.
    pub(super) fn new(mut lists: Lists<D>, sorted: [&[f64]; D]) -> Self {
        let len = lists[0].len();
        let first_leaf = len.div_ceil(LEAF).next_power_of_two();
        let mut leaves = parallel::collect(len, len.div_ceil(LEAF), |_| [[f64::INFINITY; LEAF]; D]);
        let mut boxes =
            parallel::collect(len, 2 * first_leaf, |_| [[f64::INFINITY; D], [f64::NEG_INFINITY; D]]);
        let (lists, spare) =
            (lists.each_mut().map(Vec::as_mut_slice), &mut parallel::collect(len, len, |_| [0; D]));
        Branch { lists, spare, leaves: &mut leaves, boxes: &mut boxes[first_leaf..] }.fill(&sorted);
        for node in (1..first_leaf).rev() {
            let (a, b) = (boxes[2 * node], boxes[2 * node + 1]);
            boxes[node] = [from_fn(|at| lower(a[0][at], b[0][at])), from_fn(|at| higher(a[1][at], b[1][at]))];
        }
        Self { leaves, boxes, len }
    }

    /// The coordinates of a leaf's points, and how many there are. Spare lanes repeat the first.
    #[inline(always)]
    pub(super) fn leaf(&self, leaf: usize) -> (Leaf<D>, usize) {
        let (mut points, filled) = (self.leaves[leaf], LEAF.min(self.len - leaf * LEAF));
        if filled < LEAF {
            for axis in &mut points {
                let first = axis[0];
                axis[filled..].fill(first);
            }
        }
        (points, filled)
    }

    /// Fills `nearest` with the smallest distances from the points of each half of a leaf, in
    /// ascending order. The first is a point's distance from itself.
    #[inline(always)]
    pub(super) fn search<V: Lanes>(
        &self,
        leaf: usize,
        points: &Leaf<D>,
        [near_a, near_b]: &mut [&mut [V]; 2],
    ) {
        let (mut a, mut b) = ([V::splat(0.0); D], [V::splat(0.0); D]);
        for axis in 0..D {
            let halves = points[axis].as_chunks().0;
            (a[axis], b[axis]) = (V::load(&halves[0]), V::load(&halves[1]));
        }
        let (first_leaf, last) = (self.boxes.len() / 2, near_a.len() - 1);
        near_a.fill(V::splat(f64::INFINITY));
        near_b.fill(V::splat(f64::INFINITY));
        self.scan(leaf, a, near_a);
        self.scan(leaf, b, near_b);

        // What is left to see are the siblings of the leaf's ancestors, the nearest on top.
        let (home, mut stack, mut top) = (first_leaf + leaf, [0u32; 64], 0);
        for level in (0..home.ilog2()).rev() {
            let sibling = (home >> level) ^ 1;
            stack[top % 64] = sibling as u32;
            let wanted = self.gap(sibling, a).less(near_a[last]) | self.gap(sibling, b).less(near_b[last]);
            top += usize::from(wanted != 0);
        }
        while top > 0 {
            top -= 1;
            let node = stack[top % 64] as usize;
            if node >= first_leaf {
                if self.gap(node, a).less(near_a[last]) != 0 {
                    self.scan(node - first_leaf, a, &mut near_a[1..]);
                }
                if self.gap(node, b).less(near_b[last]) != 0 {
                    self.scan(node - first_leaf, b, &mut near_b[1..]);
                }
                continue;
            }
            let (left_a, right_a) = (self.gap(2 * node, a), self.gap(2 * node + 1, a));
            let (left_b, right_b) = (self.gap(2 * node, b), self.gap(2 * node + 1, b));
            let wanted = [
                left_a.less(near_a[last]) | left_b.less(near_b[last]) << WIDTH,
                right_a.less(near_a[last]) | right_b.less(near_b[last]) << WIDTH,
            ];
            // The first point that still wants this node decides which child is seen first.
            let (any, right_is_nearer) =
                (wanted[0] | wanted[1], right_a.less(left_a) | right_b.less(left_b) << WIDTH);
            let near = usize::from(right_is_nearer & any & any.wrapping_neg() != 0);
            for child in [1 - near, near] {
                stack[top % 64] = (2 * node + child) as u32;
                top += usize::from(wanted[child] != 0);
            }
        }
    }

    /// The distance from each point to a node's box.
    #[inline(always)]
    fn gap<V: Lanes>(&self, node: usize, points: [V; D]) -> V {
        let ([low, high], mut gap) = (&self.boxes[node], V::splat(0.0));
        for axis in 0..D {
            gap = gap
                .farther(V::splat(low[axis]).sub(points[axis]).max(points[axis].sub(V::splat(high[axis]))));
        }
        gap
    }

    /// Merges the distances to a leaf's points into `nearest`.
    #[inline(always)]
    fn scan<V: Lanes>(&self, leaf: usize, points: [V; D], nearest: &mut [V]) {
        let leaf = &self.leaves[leaf];
        for (at, &first) in leaf[0].iter().enumerate() {
            let mut distance = points[0].sub(V::splat(first));
            for axis in 1..D {
                distance = distance.max_abs(points[axis].sub(V::splat(leaf[axis][at])));
            }
            merge(nearest, distance);
        }
    }
}

/// Puts a distance in its place among the smallest, without a branch.
#[inline(always)]
pub(super) fn merge<V: Lanes>(nearest: &mut [V], distance: V) {
    for rank in (1..nearest.len()).rev() {
        nearest[rank] = nearest[rank].min(nearest[rank - 1].farther(distance));
    }
    nearest[0] = nearest[0].min(distance);
}

/// Copies the `half` points below `pivot` to the front of `to` and the rest after them, in order.
fn partition<const D: usize>(from: &[[u32; D]], to: &mut [[u32; D]], axis: usize, pivot: u32, half: usize) {
    let mut left = 0;
    for (at, point) in from.iter().enumerate() {
        let below = point[axis] < pivot;
        to[select_unpredictable(below, left, half + at - left)] = *point;
        left += usize::from(below);
    }
}
