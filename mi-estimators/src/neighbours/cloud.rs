//! The nearest neighbours of points of any width, in a k-d tree that is walked for eight centres at once.
//!
//! Where points are too wide for any box to be ruled out, that costs little more than measuring every pair.

use std::cmp::Ordering;
use std::ops::Range;

use super::rule::Rule;
use super::scale::Points;
use super::tree::merge;
use crate::parallel;
use crate::simd::{self, Kernel, Lanes, WIDTH, higher, lower};

/// Points in a leaf.
const LEAF: usize = 4 * WIDTH;
/// Points that are measured together, so that their distances stay in registers.
const GROUP: usize = 4;

/// The neighbourhood of a distinct point.
#[derive(Clone, Copy)]
pub(super) struct Ball {
    /// One of the rows that are at the point.
    pub(super) row: usize,
    /// How many are.
    pub(super) weight: u32,
    pub(super) radius: f64,
    /// k̃.
    pub(super) joint: u32,
}

/// A distinct point: one of its rows, and how many it has.
#[derive(Clone, Copy)]
struct Point {
    row: usize,
    weight: u32,
}

/// Distinct points in a complete binary tree: node 1 is the root, and node n has the children 2n and 2n + 1.
pub(super) struct Cloud<'a> {
    points: &'a Points,
    /// In the order of the leaves.
    distinct: Vec<Point>,
    /// For each group of points, each axis in turn. The last group is padded with infinity.
    groups: Vec<[f64; GROUP]>,
    /// The axis along which each node is split.
    splits: Vec<usize>,
    /// For each node, the lowest and highest value of each axis. An empty one is infinitely far from everything.
    boxes: Vec<[f64; 2]>,
}

impl<'a> Cloud<'a> {
    pub(super) fn new(points: &'a Points, rows: impl Iterator<Item = usize>) -> Self {
        let mut rows = Vec::from_iter(rows.map(|row| (points.row(row)[0], row)));
        let whole = |a: usize, b: usize| points.row(a).partial_cmp(points.row(b)).unwrap_or(Ordering::Equal);
        rows.sort_unstable_by(|a, b| if a.0 == b.0 { whole(a.1, b.1) } else { a.0.total_cmp(&b.0) });
        let runs = rows.chunk_by(|a, b| a.0 == b.0 && whole(a.1, b.1).is_eq());
        let mut keyed =
            Vec::from_iter(runs.map(|run| (0.0, Point { row: run[0].1, weight: run.len() as u32 })));

        let (width, leaves) = (points.width, keyed.len().div_ceil(LEAF).next_power_of_two());
        let groups = keyed.len().div_ceil(GROUP);
        let mut cloud = Self {
            points,
            distinct: Vec::new(),
            groups: vec![[f64::INFINITY; GROUP]; groups * width],
            splits: vec![0; 2 * leaves],
            boxes: vec![[f64::INFINITY, f64::NEG_INFINITY]; 2 * leaves * width],
        };
        cloud.arrange(1, leaves, &mut keyed);
        for (at, &(_, point)) in keyed.iter().enumerate() {
            let axes = cloud.groups[at / GROUP * width..].iter_mut().zip(points.row(point.row));
            axes.for_each(|(axis, &value)| axis[at % GROUP] = value);
            cloud.distinct.push(point);
        }
        cloud
    }

    /// Fills a node that has so many leaves, from the left. Each point has room for the value that it is split by.
    fn arrange(&mut self, node: usize, leaves: usize, keyed: &mut [(f64, Point)]) {
        let (points, width) = (self.points, self.points.width);
        let sides = &mut self.boxes[node * width..][..width];
        for (_, point) in &*keyed {
            for ([low, high], &value) in sides.iter_mut().zip(points.row(point.row)) {
                (*low, *high) = (lower(*low, value), higher(*high, value));
            }
        }
        let length = |&axis: &usize| sides[axis][1] - sides[axis][0];
        let axis = (0..width).max_by(|a, b| length(a).total_cmp(&length(b))).unwrap_or(0);
        self.splits[node] = axis;
        // A leaf is split too, so that each eight of its points lie close together as centres.
        let half = if leaves > 1 { leaves / 2 * LEAF } else { LEAF / 2 };
        if keyed.len() > half {
            keyed.iter_mut().for_each(|(key, point)| *key = points.row(point.row)[axis]);
            keyed.select_nth_unstable_by(half, |a, b| a.0.total_cmp(&b.0));
        }
        if leaves > 1 {
            let (left, right) = keyed.split_at_mut(half.min(keyed.len()));
            self.arrange(2 * node, leaves / 2, left);
            self.arrange(2 * node + 1, leaves / 2, right);
        }
    }

    /// The neighbourhood of every point.
    pub(super) fn balls(&self, rule: Rule) -> Vec<Ball> {
        let (len, width) = (self.distinct.len(), self.points.width);
        let part = |range| simd::run(Nearest { cloud: self, rule, centres: &self.distinct[range] });
        parallel::split(len * width, len, part).concat()
    }

    /// Loads up to eight points, axis by axis. Spare lanes repeat the last.
    #[inline(always)]
    fn load<V: Lanes>(&self, points: &[Point], centres: &mut [V]) {
        for (axis, centre) in centres.iter_mut().enumerate() {
            let mut values = [0.0; WIDTH];
            for (lane, value) in values.iter_mut().enumerate() {
                *value = self.points.row(points[lane.min(points.len() - 1)].row)[axis];
            }
            *centre = V::load(&values);
        }
    }

    /// The distance from each centre to a node's box.
    #[inline(always)]
    fn gap<V: Lanes>(&self, node: usize, centres: &[V]) -> V {
        let mut gap = V::splat(0.0);
        for (&[low, high], &centre) in self.boxes[node * centres.len()..].iter().zip(centres) {
            gap = gap.max(V::splat(low).sub(centre).max(centre.sub(V::splat(high))));
        }
        gap
    }

    /// The groups of a node, if it is a leaf.
    #[inline(always)]
    fn leaf(&self, node: usize) -> Option<Range<usize>> {
        let first = node.checked_sub(self.splits.len() / 2)? * (LEAF / GROUP);
        Some(first..self.distinct.len().div_ceil(GROUP).min(first + LEAF / GROUP))
    }

    /// The distances from the centres to each point of a group.
    #[inline(always)]
    fn distances<V: Lanes>(&self, group: usize, centres: &[V]) -> [V; GROUP] {
        let mut distances = [V::splat(0.0); GROUP];
        for (axis, &centre) in self.groups[group * centres.len()..].iter().zip(centres) {
            for (distance, &value) in distances.iter_mut().zip(axis) {
                *distance = distance.farther(centre.sub(V::splat(value)).abs());
            }
        }
        distances
    }
}

/// The balls around some of a cloud's points.
struct Nearest<'a> {
    cloud: &'a Cloud<'a>,
    rule: Rule,
    centres: &'a [Point],
}

impl Nearest<'_> {
    #[inline(always)]
    fn balls<V: Lanes>(&self, nearest: &mut [V]) -> Vec<Ball> {
        let (cloud, rule, zero) = (self.cloud, self.rule, V::splat(0.0));
        let mut centres = vec![zero; cloud.points.width];
        let (mut balls, mut stack) = (Vec::with_capacity(self.centres.len()), Vec::new());
        for points in self.centres.chunks(WIDTH) {
            cloud.load(points, &mut centres);
            self.search(cloud.points.row(points[0].row), &centres, nearest, &mut stack);
            let (mut magnitude, mut inside) = (zero, V::splat(nearest.len() as f64));
            for &centre in &centres {
                magnitude = magnitude.max_abs(centre);
            }
            let radii = rule.radii(nearest[rule.k], magnitude);
            for &near in &*nearest {
                inside = inside.sub(radii.one_if_less(near));
            }
            let (distances, radii, inside) =
                (nearest[rule.k].to_array(), radii.to_array(), inside.to_array());
            for (lane, &Point { row, weight }) in points.iter().enumerate() {
                // A point may have more rows of its own than there are distances.
                let joint = rule.joint(distances[lane], weight.max(inside[lane] as u32));
                balls.push(Ball { row, weight, radius: radii[lane], joint });
            }
        }
        balls
    }

    /// Fills `nearest` with the smallest distances from the centres to any rows, in ascending order. Nodes are seen in
    /// the order that suits one of the centres, the `guide`.
    #[inline(always)]
    fn search<V: Lanes>(&self, guide: &[f64], centres: &[V], nearest: &mut [V], stack: &mut Vec<usize>) {
        let (cloud, last) = (self.cloud, nearest.len() - 1);
        nearest.fill(V::splat(f64::INFINITY));
        stack.push(1);
        while let Some(node) = stack.pop() {
            if cloud.gap(node, centres).less(nearest[last]) == 0 {
                continue;
            }
            let Some(groups) = cloud.leaf(node) else {
                let (axis, right) = (cloud.splits[node], 2 * node + 1);
                let nearer = right - usize::from(guide[axis] < cloud.boxes[right * guide.len() + axis][0]);
                stack.extend([nearer ^ 1, nearer]);
                continue;
            };
            for group in groups {
                let distances = cloud.distances(group, centres);
                let least = distances[0].min(distances[1]).min(distances[2].min(distances[3]));
                if least.less(nearest[last]) == 0 {
                    continue;
                }
                for (distance, point) in distances.into_iter().zip(&cloud.distinct[group * GROUP..]) {
                    merge(nearest, distance);
                    for _ in 1..nearest.len().min(point.weight as usize) {
                        merge(nearest, distance);
                    }
                }
            }
        }
    }
}

impl Kernel for Nearest<'_> {
    type Output = Vec<Ball>;

    #[inline(always)]
    fn run<V: Lanes>(self) -> Vec<Ball> {
        // With a length that the compiler knows, the default's distances are merged without a loop.
        match self.rule.k {
            3 => self.balls(&mut [V::splat(0.0); 4]),
            k => self.balls(&mut vec![V::splat(0.0); k + 1]),
        }
    }
}
