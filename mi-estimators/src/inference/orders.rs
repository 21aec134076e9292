//! The other orders of a column's rows that a test of independence tries.
//!
//! In a shuffle, rows change places only within blocks that agree, or nearly, in all that is given. Runge ("Conditional
//! independence testing based on a nearest-neighbor estimator of conditional mutual information", 2018) draws
//! each row from its own neighbours, which repeats some rows. Disjoint blocks repeat none.

use mi_core::Column;
use mi_core::ndarray::{Array2, ArrayView1, Axis, concatenate, stack};
use rand::seq::SliceRandom;
use rand::{RngExt, SeedableRng};
use rand_xoshiro::Xoshiro256PlusPlus;

use crate::codes::{Codes, Groups};
use crate::linear::{predicting, project, standard_ranks};
use crate::sort::mean_ranks;

/// The most neighbours that are shuffled among each other.
const NEIGHBOURS: usize = 3;
/// With several given numbers, blocks are this many times as narrow in the direction that predicts the column.
const NARROWER: f64 = 4.0;

/// The orders that a test tries.
pub(super) enum Orders {
    /// Shuffles within these blocks of rows.
    Shuffles(Vec<Vec<usize>>),
    /// Circular shifts of a series of so many rows.
    Shifts(usize),
}

impl Orders {
    /// Shuffles that keep the relation of `x` to the columns that are given.
    pub(super) fn shuffles(x: &Column<'_>, given: &[Column<'_>]) -> Self {
        let mut axes: Vec<Vec<f64>> = given.iter().flat_map(axes).map(|axis| mean_ranks(&axis)).collect();
        axes.extend(predicted(&axes, &as_numbers(x)));
        let labels = Codes::by_first_appearance(Codes::of_labels(x.len(), given).codes.iter());
        let (mut open, mut blocks) =
            (Vec::from_iter(Groups::new(&labels).iter().map(<[_]>::to_vec)), Vec::new());
        while let Some(mut block) = open.pop() {
            match (block.len() > NEIGHBOURS).then(|| halve(&mut block, &axes)).flatten() {
                Some(upper) => open.extend([block, upper]),
                None => blocks.push(block),
            }
        }
        Self::Shuffles(blocks)
    }

    /// One of them: for each row, the row that takes its place.
    pub(super) fn draw(&self, seed: u64) -> Vec<usize> {
        let mut rng = Xoshiro256PlusPlus::seed_from_u64(seed);
        match self {
            &Self::Shifts(rows) => {
                let shift = rng.random_range(0..rows);
                (shift..rows).chain(0..shift).collect()
            }
            Self::Shuffles(blocks) => {
                let mut order = vec![0; blocks.iter().map(Vec::len).sum()];
                for block in blocks {
                    let mut moved = block.clone();
                    moved.shuffle(&mut rng);
                    block.iter().zip(moved).for_each(|(&row, other)| order[row] = other);
                }
                order
            }
        }
    }
}

fn axes(column: &Column<'_>) -> Vec<Vec<f64>> {
    match column {
        Column::Labels(_) => Vec::new(),
        Column::Numbers(numbers) => vec![numbers.to_vec()],
        Column::Vectors(vectors) => vectors.axis_iter(Axis(1)).map(|axis| axis.to_vec()).collect(),
    }
}

/// A number for each row: the first of a vector, and for labels their order of appearance.
fn as_numbers(column: &Column<'_>) -> Vec<f64> {
    let numbered = || {
        Codes::by_first_appearance(Codes::new(column).codes.iter())
            .codes
            .iter()
            .map(|&code| code.into())
            .collect()
    };
    axes(column).into_iter().next().unwrap_or_else(numbered)
}

/// One more axis: the `values` as a cubic in each of several predicts them. Blocks in many dimensions are wide, and a
/// shuffle within them would otherwise lose some of what the given columns explain.
fn predicted(axes: &[Vec<f64>], values: &[f64]) -> Option<Vec<f64>> {
    let views: Vec<_> = axes.iter().map(ArrayView1::from).collect();
    let points = standard_ranks(stack(Axis(1), &views).ok().filter(|_| axes.len() > 1)?.view());
    // Legendre's polynomials, which are uncorrelated on ranks and have a variance of about 1.
    let curves = [points.mapv(|at| 1.12 * (at * at - 1.0)), points.mapv(|at| 1.27 * at * (at * at - 1.8))];
    let points = concatenate(Axis(1), &[points.view(), curves[0].view(), curves[1].view()]).ok()?;
    let response = Array2::from_shape_vec((values.len(), 1), mean_ranks(values)).ok()?;
    let positions = project(points.view(), &predicting(points.view(), response.view()));
    Some(mean_ranks(&positions.to_vec()).into_iter().map(|rank| NARROWER * rank).collect())
}

/// Takes off the upper half of a block along its longest axis, unless its rows are all equal.
fn halve(block: &mut Vec<usize>, axes: &[Vec<f64>]) -> Option<Vec<usize>> {
    let length = |axis: &Vec<f64>| {
        let ranks = || block.iter().map(|&row| axis[row]);
        ranks().fold(0.0, f64::max) - ranks().fold(f64::INFINITY, f64::min)
    };
    let axis = axes.iter().max_by(|a, b| length(a).total_cmp(&length(b)))?;
    block.sort_by(|&a, &b| axis[a].total_cmp(&axis[b]));
    let borders = (1..block.len()).filter(|&at| axis[block[at - 1]] < axis[block[at]]);
    let middle = borders.min_by_key(|at| (2 * at).abs_diff(block.len()))?;
    Some(block.split_off(middle))
}
