//! A k-d tree of the plane that is searched for eight neighbouring points at once.
//!
//! Splits follow the longer side of each node and pruning uses tight boxes, so clusters, outliers
//! and nearly constant axes cost little more than a round cloud.

use std::hint::select_unpredictable;

use crate::codes::starts;
use crate::simd::{Lanes, WIDTH};

/// Points in a leaf: a whole number of blocks of [`WIDTH`].
const LEAF: usize = 2 * WIDTH;

/// The lowest and the highest corner of a box.
type Corners = [[f64; 2]; 2];

/// A complete binary tree: node 1 is the root, and node n has the children 2n and 2n + 1.
pub(super) struct Tree {
    /// The x and the y of each leaf's points. The last leaf is padded with infinity.
    leaves: Vec<[[f64; LEAF]; 2]>,
    /// The box of each node. That of an empty one is infinitely far from everything.
    boxes: Vec<Corners>,
    len: usize,
}

impl Tree {
    /// Arranges points that are given as indexes into `values`, in ascending order of x.
    pub(super) fn new(ranks: &[[u32; 2]], values: [&[f64]; 2]) -> Self {
        // A point becomes its two positions in the orders of x and of y, which breaks all ties.
        let len = ranks.len();
        let mut sizes = vec![0; values[1].len()];
        ranks.iter().for_each(|point| sizes[point[1] as usize] += 1);
        let mut next = starts(&sizes);
        let (mut by_x, mut by_y) = (vec![[0; 2]; len], vec![[0; 2]; len]);
        let mut sorted = [vec![0.0; len], vec![0.0; len]];
        for (at, &[x, y]) in ranks.iter().enumerate() {
            let point = [at as u32, next[y as usize]];
            next[y as usize] += 1;
            (by_x[at], by_y[point[1] as usize]) = (point, point);
            (sorted[0][at], sorted[1][point[1] as usize]) = (values[0][x as usize], values[1][y as usize]);
        }
        let first_leaf = len.div_ceil(LEAF).next_power_of_two();
        let mut tree = Self {
            leaves: vec![[[f64::INFINITY; LEAF]; 2]; len.div_ceil(LEAF)],
            boxes: vec![[[f64::INFINITY; 2], [f64::NEG_INFINITY; 2]]; 2 * first_leaf],
            len,
        };
        tree.build(1, first_leaf * LEAF, &sorted, [&mut by_x, &mut by_y, &mut vec![[0; 2]; len]]);
        tree
    }

    /// Fills a node that has `room` for points. `lists` holds them by x and by y, and spare space.
    fn build(&mut self, node: usize, room: usize, sorted: &[Vec<f64>; 2], lists: [&mut [[u32; 2]]; 3]) {
        let len = lists[0].len();
        let corner = |at: usize| [0, 1].map(|axis| sorted[axis][lists[axis][at][axis] as usize]);
        let [low, high] = [corner(0), corner(len - 1)];
        self.boxes[node] = [low, high];
        let axis = usize::from(high[1] - low[1] > high[0] - low[0]);
        if room == LEAF {
            let [x, y] = &mut self.leaves[node - self.boxes.len() / 2];
            for ((x, y), point) in x.iter_mut().zip(y).zip(&*lists[axis]) {
                (*x, *y) = (sorted[0][point[0] as usize], sorted[1][point[1] as usize]);
            }
            return;
        }
        let half = room / 2;
        if len <= half {
            return self.build(2 * node, half, sorted, lists);
        }
        let pivot = lists[axis][half][axis];
        let [by_x, by_y, spare] = lists;
        let lists = if axis == 0 {
            partition::<0>(by_y, spare, pivot, half);
            [by_x, spare, by_y]
        } else {
            partition::<1>(by_x, spare, pivot, half);
            [spare, by_y, by_x]
        };
        let [a, b, c] = lists.map(|list| list.split_at_mut(half));
        self.build(2 * node, half, sorted, [a.0, b.0, c.0]);
        self.build(2 * node + 1, half, sorted, [a.1, b.1, c.1]);
    }

    /// The x and y of a block's points, and how many there are. Spare lanes repeat the first.
    #[inline(always)]
    pub(super) fn block(&self, block: usize) -> ([[f64; WIDTH]; 2], usize) {
        let (start, leaf) = (block * WIDTH, &self.leaves[block * WIDTH / LEAF]);
        let mut points = [0, 1].map(|axis| leaf[axis].as_chunks::<WIDTH>().0[start % LEAF / WIDTH]);
        let filled = WIDTH.min(self.len - start);
        if filled < WIDTH {
            for axis in &mut points {
                let first = axis[0];
                axis[filled..].fill(first);
            }
        }
        (points, filled)
    }

    /// Fills `nearest` with the smallest distances from each point of a block, in ascending order.
    /// The first is the point's distance from itself.
    #[inline(always)]
    pub(super) fn search<V: Lanes>(&self, block: usize, points: [V; 2], nearest: &mut [V]) {
        let (first_leaf, last) = (self.boxes.len() / 2, nearest.len() - 1);
        let home = first_leaf + block * WIDTH / LEAF;
        nearest.fill(V::splat(f64::INFINITY));
        self.scan(home - first_leaf, points, nearest);

        // What is left to see are the siblings of the leaf's ancestors, the nearest on top.
        let (mut stack, mut top) = ([0u32; 64], 0);
        for level in (0..home.ilog2()).rev() {
            let sibling = (home >> level) ^ 1;
            stack[top % 64] = sibling as u32;
            top += usize::from(self.gap(sibling, points).less(nearest[last]) != 0);
        }
        while top > 0 {
            top -= 1;
            let node = stack[top % 64] as usize;
            if node >= first_leaf {
                if self.gap(node, points).less(nearest[last]) != 0 {
                    self.scan(node - first_leaf, points, nearest);
                }
                continue;
            }
            let (left, right) = (self.gap(2 * node, points), self.gap(2 * node + 1, points));
            let wanted = [left.less(nearest[last]), right.less(nearest[last])];
            // The first point that still wants this node decides which child is seen first.
            let any = wanted[0] | wanted[1];
            let near = usize::from(right.less(left) & any & any.wrapping_neg() != 0);
            for child in [1 - near, near] {
                stack[top % 64] = (2 * node + child) as u32;
                top += usize::from(wanted[child] != 0);
            }
        }
    }

    /// The distance from each point to a node's box.
    #[inline(always)]
    fn gap<V: Lanes>(&self, node: usize, [x, y]: [V; 2]) -> V {
        let [low, high] = self.boxes[node];
        let across = V::splat(low[0]).sub(x).max(x.sub(V::splat(high[0])));
        across.max(V::splat(low[1]).sub(y).max(y.sub(V::splat(high[1])))).max(V::splat(0.0))
    }

    /// Merges the distances to a leaf's points into `nearest`, without a branch.
    #[inline(always)]
    fn scan<V: Lanes>(&self, leaf: usize, [x, y]: [V; 2], nearest: &mut [V]) {
        let [xs, ys] = &self.leaves[leaf];
        for at in 0..LEAF {
            let distance = x.sub(V::splat(xs[at])).abs().max(y.sub(V::splat(ys[at])).abs());
            for rank in (1..nearest.len()).rev() {
                nearest[rank] = nearest[rank].min(nearest[rank - 1].max(distance));
            }
            nearest[0] = nearest[0].min(distance);
        }
    }
}

/// Copies the `half` points below `pivot` to the front of `to` and the rest after them, in order.
fn partition<const AXIS: usize>(from: &[[u32; 2]], to: &mut [[u32; 2]], pivot: u32, half: usize) {
    let (mut left, mut right) = (0, half);
    for &point in from {
        let below = point[AXIS] < pivot;
        to[select_unpredictable(below, left, right)] = point;
        (left, right) = (left + usize::from(below), right + usize::from(!below));
    }
}
