//! The score of a feature of vectors, from two views of it that are labels and numbers.
//!
//! *Cells* cut the vectors into regions without a look at the target. They show clusters, and any shape in a
//! few axes. *Projections* show a relation that is spread over many axes: each fold of the keys is projected
//! on the direction that predicts the target in another fold, so its own target has had no say. Each view is
//! scored as any column is, and the p-values are combined by Bonferroni's bound.

use mi_core::ndarray::{Array1, Array2, ArrayView2, Axis};
use mi_core::{Column, Result};

use super::binned::BinnedTarget;
use super::input::MIN_KEYS;
use super::subset::Subset;
use super::{KeyAdjusted, KeyedTarget, bins};
use crate::codes::{Codes, Groups};
use crate::linear::{predicting, principal, project, standard_ranks, unit};
use crate::sort::mean_ranks;

/// The folds double with each part of the key, so only this many parts are halved.
const MOST_PARTS: usize = 4;
/// Projections stand for the vectors only if they are as clearly related to the target as this.
const CLEAR: f64 = 1e-3;

/// The vectors of some keys, seen in both ways.
pub(super) struct Views {
    cells: (Column<'static>, KeyAdjusted),
    /// `None` if the keys are too few for folds.
    projections: Option<(Column<'static>, KeyAdjusted)>,
}

impl Views {
    /// `vectors` has a row for each of the subset's keys.
    pub(super) fn new(
        target: &KeyedTarget,
        subset: &Subset,
        vectors: ArrayView2<'_, f64>,
        seed: u64,
    ) -> Result<Self> {
        let (keys, points) = (&subset.keys[..], standard_ranks(vectors));
        let cells = Column::categories(cells(points.view()));
        let found = target.score_on(subset, &cells, &Vec::from_iter(0..keys.len()), seed)?;

        let (responses, folds) = (responses(&target.binned, keys), folds(&target.binned, keys));
        let (mut positions, mut first, mut tests) =
            (vec![f64::NAN; keys.len()], None::<Array1<f64>>, Vec::new());
        let pairs = folds.iter().zip(folds.iter().rev());
        let pairs: Vec<_> = pairs.filter(|(own, other)| own.len().min(other.len()) >= MIN_KEYS).collect();
        for (own, other) in &pairs {
            let [points_there, responses] = [&points, &responses].map(|all| all.select(Axis(0), other));
            let direction = unit(predicting(points_there.view(), responses.view()));
            // For labels the sign is arbitrary, and the folds must agree on it to make one column.
            let sign = first.get_or_insert_with(|| direction.clone()).dot(&direction).signum();
            let along = project(points.select(Axis(0), own).view(), &direction);
            own.iter().zip(along).for_each(|(&at, position)| positions[at] = sign * position);
        }
        let projections = Column::from(positions);
        for (own, _) in &pairs {
            tests.push(target.score_on(&Subset::new(keys, own), &projections, own, seed)?);
        }
        Ok(Self { cells: (cells, found), projections: pooled(&tests).map(|found| (projections, found)) })
    }

    /// The figures of the view that says more, and p-values that allow for having looked twice.
    pub(super) fn score(&self) -> KeyAdjusted {
        let (cells, Some((_, projections))) = (self.cells.1, &self.projections) else { return self.cells.1 };
        KeyAdjusted {
            adjusted_mi: cells.adjusted_mi.max(projections.adjusted_mi),
            steady_mi: cells.steady_mi.max(projections.steady_mi),
            p_value: (2.0 * cells.p_value.min(projections.p_value)).min(1.0),
            p_unordered: (2.0 * cells.p_unordered.min(projections.p_unordered)).min(1.0),
            ..cells
        }
    }

    /// The view that says more. Each fold's projections depend on the other folds' targets, which a model
    /// could take for a weak relation, so they must be clear by themselves.
    pub(super) fn best(self) -> Column<'static> {
        let is_better =
            |(_, found): &(_, KeyAdjusted)| found.p_value < CLEAR && found.steady_mi > self.cells.1.steady_mi;
        self.projections.filter(is_better).map_or(self.cells.0, |(projections, _)| projections)
    }
}

/// The mean figures of the folds, and the least of their p-values times their number.
fn pooled(tests: &[KeyAdjusted]) -> Option<KeyAdjusted> {
    let rows: f64 = tests.iter().map(|test| test.rows as f64).sum();
    let mean = |figure: fn(&KeyAdjusted) -> f64| {
        tests.iter().map(|test| figure(test) * test.rows as f64 / rows).sum()
    };
    let least =
        |p_value: fn(&KeyAdjusted) -> f64| tests.iter().map(p_value).fold(1.0, f64::min) * tests.len() as f64;
    Some(KeyAdjusted {
        adjusted_mi: mean(|test| test.adjusted_mi),
        steady_mi: mean(|test| test.steady_mi),
        p_value: least(|test| test.p_value),
        p_unordered: least(|test| test.p_unordered),
        ..*tests.first()?
    })
}

/// The cell of each point. The widest cell is cut in two across its principal axis, again and again (Boley,
/// "Principal direction divisive partitioning", 1998), until there are as many as a number would have bins.
fn cells(points: ArrayView2<'_, f64>) -> Vec<usize> {
    let spread = |rows: Vec<usize>| {
        let positions = principal(points.select(Axis(0), &rows).view());
        (positions.dot(&positions), rows, positions)
    };
    let mut cells = vec![spread((0..points.nrows()).collect())];
    while cells.len() < bins::count_for(points.nrows()) {
        cells.sort_by(|a, b| a.0.total_cmp(&b.0));
        // Equal points differ from their mean only by rounding.
        let Some((_, rows, positions)) = cells.pop_if(|widest| widest.0 > 1e-9) else { break };
        let side = |upper: bool| rows.iter().zip(&positions).filter(move |(_, at)| (**at > 0.0) == upper);
        cells.extend([false, true].map(|upper| spread(side(upper).map(|(&row, _)| row).collect())));
    }
    let mut numbers = vec![0; points.nrows()];
    cells
        .iter()
        .enumerate()
        .for_each(|(number, (_, rows, _))| rows.iter().for_each(|&row| numbers[row] = number));
    numbers
}

/// What to predict of each key: its mean rank in a target of numbers, or else its share of each label.
fn responses(target: &BinnedTarget, keys: &[u32]) -> Array2<f64> {
    if let Some(ranks) = &target.ranks {
        return Array2::from_shape_fn((keys.len(), 1), |(at, _)| ranks[keys[at] as usize][0].into());
    }
    let mut shares = Array2::zeros((keys.len(), target.classes));
    for (mut shares, &key) in shares.rows_mut().into_iter().zip(keys) {
        target.shares(key).for_each(|(class, share)| shares[class] += share);
    }
    shares
}

/// The places of the keys in each fold. Every part of the key is halved: by position if it has an order, and
/// else by its values in turn. The folds at opposite ends of the list then share no country and no stretch of time.
fn folds(target: &BinnedTarget, keys: &[u32]) -> Vec<Vec<usize>> {
    let half = |part: usize| -> Option<Vec<bool>> {
        if let Some(order) = target.positions.iter().find(|order| order.part == part) {
            let ranks = mean_ranks(&Vec::from_iter(keys.iter().map(|&key| order.values[key as usize])));
            return Some(ranks.iter().map(|&rank| 2.0 * rank >= keys.len() as f64).collect());
        }
        let levels = target.parts.get(part)?.take(keys);
        (levels.count < keys.len()).then(|| levels.codes.iter().map(|level| level % 2 == 1).collect())
    };
    let halves = (0..target.parts.len().max(1)).filter_map(half);
    let mut halves: Vec<Vec<bool>> =
        halves.filter(|half| half.contains(&true) && half.contains(&false)).collect();
    halves.dedup();
    halves.truncate(MOST_PARTS);
    if halves.is_empty() {
        halves.push((0..keys.len()).map(|at| at % 2 == 1).collect());
    }
    let fold = |at: usize| halves.iter().fold(0, |fold, half| 2 * fold + u32::from(half[at]));
    let folds = Groups::new(&Codes { codes: (0..keys.len()).map(fold).collect(), count: 1 << halves.len() });
    (0..1 << halves.len()).map(|fold| folds.get(fold).to_vec()).collect()
}
