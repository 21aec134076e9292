//! Guesses from one pass over the rows what a column would add, so that only the likeliest are tried.

use super::binned::{BINS, Binned, STRATA, UNKNOWN};
use super::folds::FOLDS;
use super::model::{Fit, Lesson};
use super::smooth::Pull;
use super::tree::add;

/// A cell's mean is shrunk as if the cell had this share more of all the weight.
const PRIOR: f32 = 0.01;

/// What a task's model gets wrong on held-out rows.
pub(super) struct Residuals<'a> {
    members: &'a [u32],
    pulls: Vec<Pull>,
    /// Each member's fold and stratum: by the model's prediction, then by each of its columns.
    layers: Vec<Vec<u8>>,
}

/// By how much the mean loss would fall.
#[derive(Clone, Copy, Default)]
pub(super) struct Promise {
    /// If the column acts alike in all strata.
    pub(super) alone: f32,
    /// If it acts differently in each.
    pub(super) across: f32,
}

impl<'a> Residuals<'a> {
    pub(super) fn new(lesson: &Lesson<'a>, fit: &Fit, columns: &[Binned]) -> Self {
        let (members, rows) = (&lesson.task.members[..], 0..lesson.folds.len());
        let pull = |row| lesson.pull(row, lesson.held_out(fit, row)).map(|part| part * lesson.weights[row]);
        let predictions: Vec<f32> = rows.clone().map(|row| fit.iter().map(|own| own[row]).sum()).collect();
        let mut sorted: Vec<f32> = predictions.iter().copied().take(512).collect();
        sorted.sort_unstable_by(f32::total_cmp);
        let quartiles = [1, 2, 3].map(|quarter| sorted[quarter * sorted.len() / 4]);
        let layer = |stratum: &dyn Fn(usize) -> u8| -> Vec<u8> {
            rows.clone().map(|row| lesson.folds[row] * STRATA as u8 + stratum(row)).collect()
        };
        let mut layers =
            vec![layer(&|row| quartiles.iter().filter(|&&cut| cut < predictions[row]).count() as u8)];
        layers.extend(columns.iter().map(|by| layer(&|row| by.stratum(by.bins[members[row] as usize]))));
        Self { members, pulls: rows.clone().map(pull).collect(), layers }
    }

    /// Within the strata of one of the model's columns, or else of its prediction. Rows of which the
    /// feature knows nothing are taken to be like the others.
    pub(super) fn promise(&self, feature: &Binned, beside: Option<usize>) -> Promise {
        let mut table = [[[0.0; 2]; BINS]; FOLDS * STRATA];
        let layer = &self.layers[beside.map_or(0, |column| column + 1)];
        for ((&row, &layer), &pull) in self.members.iter().zip(layer).zip(&self.pulls) {
            let cell = feature.coarse[usize::from(feature.bins[row as usize]) % BINS];
            add(&mut table[usize::from(layer)][usize::from(cell) % BINS], pull);
        }
        let width = usize::from(feature.coarse[feature.top]) + 1;
        let (mut pooled, mut known, mut unknown) = ([[[0.0; 2]; BINS]; FOLDS], 1e-20, 0.0);
        for (layer, cells) in table.iter_mut().enumerate() {
            let mut all = [0.0; 2];
            cells[..width].iter().for_each(|&cell| add(&mut all, cell));
            known += all[1];
            unknown += cells[usize::from(UNKNOWN)][1];
            for (cell, pooled) in cells[..width].iter_mut().zip(&mut pooled[layer / STRATA]) {
                cell[0] -= cell[1] * all[0] / (all[1] + 1e-20);
                add(pooled, *cell);
            }
        }
        let alone = (0..width).map(|cell| std::array::from_fn(|fold| pooled[fold][cell]));
        let across = (0..STRATA * width)
            .map(|cell| std::array::from_fn(|fold| table[fold * STRATA + cell / width][cell % width]));
        let whole = 1.0 + unknown / known;
        Promise { alone: whole * fall(alone, PRIOR * known), across: whole * fall(across, PRIOR * known) }
    }
}

/// The fall in loss when each fold takes its cells' steps from the other folds, at the best length.
fn fall(cells: impl Iterator<Item = [Pull; FOLDS]>, prior: f32) -> f32 {
    let (mut slope, mut curvature) = (0.0, 1e-30);
    for folds in cells {
        let mut all = [0.0; 2];
        folds.iter().for_each(|&own| add(&mut all, own));
        for [pull, weight] in folds {
            let step = (all[0] - pull) / ((all[1] - weight).max(0.0) + prior);
            slope += step * pull;
            curvature += step * step * weight;
        }
    }
    let length = (slope / curvature).clamp(0.0, 1.5);
    length * slope - length * length * curvature / 2.0
}
