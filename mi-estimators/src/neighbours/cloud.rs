//! Searches among distinct points of any width: by a k-d tree when they are narrow and many, and
//! by measuring every pair otherwise.

use std::cmp::Ordering;
use std::num::NonZero;

use kiddo::{Chebyshev, ImmutableKdTree};

use super::rule::Rule;
use super::scale::Points;
use crate::parallel;
use crate::simd::{self, Kernel, Lanes, WIDTH};

/// The widest points that go into a tree. Narrower ones are padded, so only one tree is compiled.
const NARROW: usize = 6;
/// The fewest points for which a tree beats measuring every pair.
const MANY: usize = 512;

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

/// Distinct points and the number of rows at each.
pub(super) struct Cloud<'a> {
    points: &'a Points,
    /// One row at each point.
    rows: Vec<usize>,
    weights: Vec<u32>,
    index: Index,
}

enum Index {
    Tree(Box<ImmutableKdTree<f64, NARROW>>),
    /// For each block of points, each axis in turn.
    Blocks(Vec<[f64; WIDTH]>),
}

fn padded(point: &[f64]) -> [f64; NARROW] {
    // The tree splits on each axis in turn, so a repeated axis is of use where zeros would not be.
    std::array::from_fn(|axis| point[axis % point.len()])
}

impl<'a> Cloud<'a> {
    /// How many centres share one pass over the points.
    pub(super) const BATCH: usize = 4;

    pub(super) fn new(points: &'a Points, rows: impl Iterator<Item = usize>) -> Self {
        let mut rows: Vec<usize> = rows.collect();
        rows.sort_unstable_by(|&a, &b| points.row(a).partial_cmp(points.row(b)).unwrap_or(Ordering::Equal));
        let runs = rows.chunk_by(|&a, &b| points.row(a) == points.row(b));
        let (rows, weights): (Vec<usize>, _) = runs.map(|run| (run[0], run.len() as u32)).unzip();
        let tree = (points.width <= NARROW && rows.len() >= MANY).then(|| {
            let entries: Vec<_> = rows.iter().map(|&row| padded(points.row(row))).collect();
            ImmutableKdTree::new_from_slice(&entries).ok()
        });
        let index = tree.flatten().map(|tree| Index::Tree(Box::new(tree))).unwrap_or_else(|| {
            let mut blocks = vec![[0.0; WIDTH]; rows.len().div_ceil(WIDTH) * points.width];
            for (at, &row) in rows.iter().enumerate() {
                let block = &mut blocks[at / WIDTH * points.width..];
                block.iter_mut().zip(points.row(row)).for_each(|(axis, &value)| axis[at % WIDTH] = value);
            }
            Index::Blocks(blocks)
        });
        Self { points, rows, weights, index }
    }

    /// The cost of a search from every point, in units of one row in the plane.
    pub(super) fn work(&self) -> usize {
        match self.index {
            Index::Tree(_) => 4 * self.rows.len(),
            Index::Blocks(ref blocks) => blocks.len().saturating_mul(self.rows.len()) / 128,
        }
    }

    /// The neighbourhood of every point.
    pub(super) fn balls(&self, rule: Rule) -> Vec<Ball> {
        let part = |range: std::ops::Range<usize>| {
            let mut balls = Vec::with_capacity(range.len());
            for (rows, weights) in
                self.rows[range.clone()].chunks(Self::BATCH).zip(self.weights[range].chunks(Self::BATCH))
            {
                for ((&row, &weight), near) in rows.iter().zip(weights).zip(self.nearest(rows, rule.k + 1)) {
                    let mut seen = 0;
                    let kth = near.iter().find(|(_, weight)| {
                        seen += *weight as usize;
                        seen > rule.k
                    });
                    let distance = kth.map_or(0.0, |near| near.0);
                    let magnitude =
                        self.points.row(row).iter().fold(0.0, |most, value| value.abs().max(most));
                    let radius = rule.radius(distance, magnitude);
                    let inside = near.iter().filter(|near| near.0 <= radius).map(|near| near.1).sum();
                    balls.push(Ball { row, weight, radius, joint: rule.joint(distance, inside) });
                }
            }
            balls
        };
        parallel::split(self.work(), self.rows.len(), part).into_iter().flatten().collect()
    }

    /// The distances and weights of the `count` points nearest to each of a batch of rows.
    fn nearest(&self, rows: &[usize], count: usize) -> Vec<Vec<(f64, u32)>> {
        match &self.index {
            Index::Tree(tree) => {
                let count = NonZero::new(count.min(self.rows.len())).unwrap_or(NonZero::<usize>::MIN);
                let search = |&row: &usize| {
                    let centre = padded(self.points.row(row));
                    let found = tree.query(&centre).nearest_n::<Chebyshev<f64>>(count).execute();
                    found.iter().map(|near| (near.distance, self.weights[near.item as usize])).collect()
                };
                rows.iter().map(search).collect()
            }
            Index::Blocks(blocks) => {
                let select = |distances: Vec<f64>| {
                    let (mut near, mut worst) = (Vec::<(f64, u32)>::with_capacity(count + 1), f64::INFINITY);
                    for (&distance, &weight) in distances.iter().zip(&self.weights) {
                        if distance < worst {
                            near.insert(near.partition_point(|near| near.0 <= distance), (distance, weight));
                            near.truncate(count);
                            worst = near.get(count - 1).map_or(worst, |near| near.0);
                        }
                    }
                    near
                };
                self.distances(blocks, rows).into_iter().take(rows.len()).map(select).collect()
            }
        }
    }

    /// The number of rows within each of a batch of balls.
    pub(super) fn count(&self, balls: &[Ball]) -> Vec<u32> {
        match &self.index {
            Index::Tree(tree) => {
                let count = |ball: &Ball| {
                    let centre = padded(self.points.row(ball.row));
                    let found =
                        tree.query(&centre).within::<Chebyshev<f64>>(ball.radius).unsorted().execute();
                    found.iter().map(|near| self.weights[near.item as usize]).sum()
                };
                balls.iter().map(count).collect()
            }
            Index::Blocks(blocks) => {
                let rows: Vec<usize> = balls.iter().map(|ball| ball.row).collect();
                let count = |(ball, distances): (&Ball, Vec<f64>)| {
                    let weight =
                        |(&distance, &weight): (&f64, &u32)| u32::from(distance <= ball.radius) * weight;
                    distances.iter().zip(&self.weights).map(weight).sum()
                };
                balls.iter().zip(self.distances(blocks, &rows)).map(count).collect()
            }
        }
    }

    fn distances(&self, blocks: &[[f64; WIDTH]], rows: &[usize]) -> [Vec<f64>; Cloud::BATCH] {
        let centres = std::array::from_fn(|at| self.points.row(rows[at % rows.len()]));
        simd::run(Distances { blocks, centres })
    }
}

/// The distances from a batch of centres to every point.
struct Distances<'a> {
    blocks: &'a [[f64; WIDTH]],
    centres: [&'a [f64]; Cloud::BATCH],
}

impl Kernel for Distances<'_> {
    type Output = [Vec<f64>; Cloud::BATCH];

    #[inline(always)]
    fn run<V: Lanes>(self) -> Self::Output {
        let width = self.centres[0].len();
        let centres = self.centres.map(|centre| &centre[..width]);
        let mut all = centres.map(|_| Vec::with_capacity(self.blocks.len() / width * WIDTH));
        for block in self.blocks.chunks_exact(width) {
            let mut distances = [V::splat(0.0); Cloud::BATCH];
            for (axis, values) in block.iter().enumerate() {
                for (distance, centre) in distances.iter_mut().zip(centres) {
                    *distance = distance.max(V::load(values).sub(V::splat(centre[axis])).abs());
                }
            }
            for (all, distance) in all.iter_mut().zip(distances) {
                all.extend_from_slice(&distance.to_array());
            }
        }
        all
    }
}
