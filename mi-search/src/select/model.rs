//! A cross-validated model of one task: an additive model by backfitting (Hastie and Tibshirani,
//! 1986), then boosted trees (Friedman, 2001) for as long as they help on held-out rows.

use rayon::prelude::*;

use super::binned::{BINS, Binned};
use super::folds::{FOLDS, Groups};
use super::smooth::{Pull, curve};
use super::training_rows::Task;
use super::tree::{add, grow};
use crate::Result;
use crate::engine::Tracker;

/// The most that one Newton step may move a prediction, which for a yes or no is its log-odds.
const LONGEST_STEP: f32 = 2.5;

/// For each fold, what the model that never saw it predicts for every member of the task.
pub(super) type Fit = [Vec<f32>; FOLDS];

/// How hard to try.
#[derive(Clone, Copy)]
pub(super) struct Effort {
    passes: usize,
    trees: usize,
    depth: usize,
    rate: f32,
    /// The trees in a row that may fail to help.
    patience: usize,
}

impl Effort {
    /// To add one column to a model.
    pub(super) const TRIAL: Self = Self { passes: 2, trees: 6, depth: 3, rate: 0.5, patience: 2 };
    /// To make a model from nothing.
    pub(super) const WHOLE: Self = Self { passes: 4, trees: 32, depth: 4, rate: 0.3, patience: 3 };
}

/// A task with its members' weights and folds.
pub(super) struct Lesson<'a> {
    pub(super) task: &'a Task,
    /// Those with which they judge a model, and those with which they teach one.
    pub(super) weights: Vec<f32>,
    taught: Vec<f32>,
    pub(super) folds: Vec<u8>,
    /// About how many independent observations a model learns from.
    units: f32,
}

impl<'a> Lesson<'a> {
    /// The weights for teaching and for judging have one for each row of the sample.
    pub(super) fn new(task: &'a Task, groups: &Groups, weights: &[Vec<f32>; 2]) -> Self {
        let [taught, weights] =
            weights.each_ref().map(|all| Vec::from_iter(task.members.iter().map(|&row| all[row as usize])));
        let folds = task.members.iter().map(|&row| (groups.of_row[row as usize] as usize % FOLDS) as u8);
        let used = || task.answers.iter().zip(&taught).filter(|&(_, &weight)| weight > 0.0);
        let (rows, yes) = (used().count(), used().filter(|&(&answer, _)| answer == 1.0).count());
        let evidence = if task.is_binary { 2 * yes.min(rows - yes) } else { rows };
        Self {
            task,
            folds: folds.collect(),
            units: evidence.min(groups.units).max(8) as f32,
            weights,
            taught,
        }
    }

    /// The model that knows no column.
    pub(super) fn constant(&self) -> Fit {
        std::array::from_fn(|fold| {
            let mut sums = [0.0; 2];
            for (row, &weight) in self.taught.iter().enumerate() {
                if usize::from(self.folds[row]) != fold {
                    add(&mut sums, [weight * self.task.answers[row], weight]);
                }
            }
            let mean = sums[0] / (sums[1] + 1e-20);
            let odds = (mean + 1e-6) / (1.0 - mean + 1e-6);
            vec![if self.task.is_binary { odds.ln() } else { mean }; self.weights.len()]
        })
    }

    /// What is predicted for a member while it is held out.
    #[inline]
    pub(super) fn held_out(&self, fit: &Fit, row: usize) -> f32 {
        fit[usize::from(self.folds[row]) % FOLDS][row]
    }

    /// A member's weighted loss: its log loss, or half its squared error.
    #[inline]
    pub(super) fn loss(&self, row: usize, prediction: f32) -> f32 {
        let answer = self.task.answers[row];
        let loss = match self.task.is_binary {
            true => prediction.max(0.0) - answer * prediction + (-prediction.abs()).exp().ln_1p(),
            false => (answer - prediction).powi(2) / 2.0,
        };
        self.weights[row] * loss
    }

    /// A member's pull before it is weighted.
    #[inline]
    pub(super) fn pull(&self, row: usize, prediction: f32) -> Pull {
        if !self.task.is_binary {
            return [self.task.answers[row] - prediction, 1.0];
        }
        let chance = 1.0 / (1.0 + (-prediction.clamp(-15.0, 15.0)).exp());
        [self.task.answers[row] - chance, chance * (1.0 - chance)]
    }

    pub(super) fn held_out_loss(&self, fit: &Fit) -> f64 {
        (0..self.weights.len()).map(|row| f64::from(self.loss(row, self.held_out(fit, row)))).sum()
    }

    /// Goes on from `start` with the given columns of the sample, and never ends worse on held-out rows.
    /// Every other tree starts from the strata of the column `across`, if there is one.
    pub(super) fn improve(
        &self,
        start: &Fit,
        columns: &[&Binned],
        across: Option<&Binned>,
        effort: Effort,
        tracker: &Tracker,
    ) -> Result<Fit> {
        let inputs: Vec<Binned> = columns.iter().map(|column| column.take(&self.task.members)).collect();
        let across = across.map(|column| column.take(&self.task.members));
        let mut best = (self.held_out_loss(start), start.clone());
        let keep = |best: &mut (f64, Fit), fit: &Fit| {
            let loss = self.held_out_loss(fit);
            let (is_better, is_progress) = (loss < best.0, loss < best.0 * (1.0 - 5e-4));
            if is_better {
                best.0 = loss;
                best.1.clone_from(fit);
            }
            is_progress
        };

        let mut fit = start.clone();
        fit.par_iter_mut()
            .enumerate()
            .for_each(|(fold, own)| self.backfit(fold, own, &inputs, effort.passes));
        keep(&mut best, &fit);
        // Half the step overfits a quarter as much.
        for (own, start) in fit.iter_mut().zip(start) {
            own.iter_mut().zip(start).for_each(|(own, start)| *own = (*own + start) / 2.0);
        }
        keep(&mut best, &fit);

        fit.clone_from(&best.1);
        let mut failures = 0;
        for tree in 0..if inputs.is_empty() { 0 } else { effort.trees } {
            let strata = across.as_ref().filter(|_| tree % 2 == 0);
            fit.par_iter_mut().enumerate().for_each(|(fold, own)| {
                let (leaves, steps) = grow(&inputs, strata, effort.depth, &self.pulls(fold, own), self.units);
                let steps = steps.map(|step| effort.rate * step.clamp(-LONGEST_STEP, LONGEST_STEP));
                own.iter_mut()
                    .zip(leaves)
                    .for_each(|(own, leaf)| *own += steps[usize::from(leaf) % steps.len()]);
            });
            failures = if keep(&mut best, &fit) { 0 } else { failures + 1 };
            if failures == effort.patience {
                break;
            }
            if tree % 8 == 7 {
                tracker.report()?;
            }
        }
        Ok(best.1)
    }

    /// The weighted pulls of the members, which are zero in the fold that is held out.
    fn pulls(&self, fold: usize, predictions: &[f32]) -> Vec<Pull> {
        let pull = |(row, ((&prediction, &weight), &own)): (usize, ((&f32, &f32), &u8))| {
            let weight = if usize::from(own) == fold { 0.0 } else { weight };
            self.pull(row, prediction).map(|part| weight * part)
        };
        predictions.iter().zip(&self.taught).zip(&self.folds).enumerate().map(pull).collect()
    }

    fn backfit(&self, fold: usize, predictions: &mut [f32], inputs: &[Binned], passes: usize) {
        let mut curves = vec![[0.0; BINS]; inputs.len()];
        for _ in 0..passes {
            let (mut pulls, mut all) = (self.pulls(fold, predictions), [0.0; 2]);
            pulls.iter().for_each(|&pull| add(&mut all, pull));
            let shift = (all[0] / (all[1] + 1e-20)).clamp(-LONGEST_STEP, LONGEST_STEP);
            for (prediction, pull) in predictions.iter_mut().zip(&mut pulls) {
                *prediction += shift;
                pull[0] -= pull[1] * shift;
            }
            for (feature, old) in inputs.iter().zip(&mut curves) {
                let mut cells = [[0.0; 2]; BINS];
                for (&bin, &pull) in feature.bins.iter().zip(&pulls) {
                    add(&mut cells[usize::from(bin) % BINS], pull);
                }
                let mut steps = curve(feature, &cells, old, self.units);
                for (step, old) in steps.iter_mut().zip(old) {
                    *step = (*step - *old).clamp(-LONGEST_STEP, LONGEST_STEP);
                    *old += *step;
                }
                for ((prediction, pull), &bin) in predictions.iter_mut().zip(&mut pulls).zip(&feature.bins) {
                    let step = steps[usize::from(bin) % BINS];
                    *prediction += step;
                    pull[0] -= pull[1] * step;
                }
            }
        }
    }
}
