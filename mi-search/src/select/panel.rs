//! The model of the columns so far, as the held-out groups of one of the query's keys judge it.
//!
//! Each key has its own, since a column by date must hold on other dates, and one by place at other places.

use rayon::prelude::*;

use super::binned::Binned;
use super::folds::Groups;
use super::model::{Effort, Fit, Lesson};
use super::screen::Residuals;
use super::training_rows::TrainingRows;
use crate::Result;
use crate::engine::Tracker;

/// A model of more columns than this is only extended, not made anew.
const MOST_REFITTED: usize = 16;
/// Fewer groups than this show nothing.
const FEWEST_GROUPS: f64 = 8.0;
/// Each task keeps a change only if it helps on held-out rows, so by luck alone each further one adds
/// up to about this much to the square of the evidence.
const LUCK_OF_TASK: f64 = 3.0;

pub(super) struct Panel<'a> {
    sample: &'a TrainingRows,
    groups: Groups,
    tracker: &'a Tracker,
    /// One for each task.
    pub(super) fits: Vec<Fit>,
    /// The mean held-out loss with no column, and that of `fits`.
    pub(super) first_loss: f64,
    pub(super) loss: f64,
}

/// How one model compares with another on held-out rows.
pub(super) struct Verdict {
    /// Their mean losses.
    pub(super) before: f64,
    pub(super) after: f64,
    /// The difference in nats.
    pub(super) gain: f64,
    /// By how many standard errors the change in the predictions points toward the truth.
    pub(super) evidence: f64,
    /// If the groups are runs, the same within runs. Any two slow series pass the other test,
    /// since the value of one tells the time, and with it the other's value in the runs nearby.
    pub(super) short_run_evidence: Option<f64>,
    /// What each group adds to the gain beyond its share.
    pub(super) deviations: Vec<f64>,
}

impl<'a> Panel<'a> {
    pub(super) fn new(
        sample: &'a TrainingRows,
        groups: Groups,
        given: &[Binned],
        tracker: &'a Tracker,
    ) -> Result<Self> {
        let mut panel = Self { sample, groups, tracker, fits: Vec::new(), first_loss: 0.0, loss: 0.0 };
        let weights = sample.weights(|_| true);
        panel.fits = panel.lessons(&weights).iter().map(Lesson::constant).collect();
        panel.first_loss = panel.loss_of(&panel.fits, &weights);
        if !given.is_empty() {
            panel.fits = panel.improve(&weights, &Vec::from_iter(given), None, Effort::WHOLE)?;
        }
        panel.loss = panel.loss_of(&panel.fits, &weights);
        Ok(panel)
    }

    fn lessons(&self, weights: &[f32]) -> Vec<Lesson<'a>> {
        let weights = self.sample.taught_and_judged(weights);
        self.sample.tasks.iter().map(|task| Lesson::new(task, &self.groups, &weights)).collect()
    }

    pub(super) fn loss_of(&self, fits: &[Fit], weights: &[f32]) -> f64 {
        self.lessons(weights).iter().zip(fits).map(|(lesson, fit)| lesson.held_out_loss(fit)).sum()
    }

    pub(super) fn residuals(&self, weights: &[f32], columns: &[Binned]) -> Vec<Residuals<'a>> {
        let lessons = self.lessons(weights);
        lessons.iter().zip(&self.fits).map(|(lesson, fit)| Residuals::new(lesson, fit, columns)).collect()
    }

    /// The model after it has gone on learning from `columns`.
    pub(super) fn improve(
        &self,
        weights: &[f32],
        columns: &[&Binned],
        across: Option<&Binned>,
        effort: Effort,
    ) -> Result<Vec<Fit>> {
        self.tracker.report()?;
        let improve =
            |(lesson, fit): (&Lesson, &Fit)| lesson.improve(fit, columns, across, effort, self.tracker);
        self.lessons(weights).par_iter().zip(&self.fits).map(improve).collect()
    }

    /// Takes the better of `extended` and a new model of `columns`.
    pub(super) fn advance(&mut self, extended: Vec<Fit>, weights: &[f32], columns: &[Binned]) -> Result<()> {
        let columns = Vec::from_iter(columns);
        let better = |(lesson, extended): (&Lesson, Fit)| {
            if columns.len() > MOST_REFITTED {
                return Ok(extended);
            }
            let new = lesson.improve(&lesson.constant(), &columns, None, Effort::WHOLE, self.tracker)?;
            Ok(if lesson.held_out_loss(&new) < lesson.held_out_loss(&extended) { new } else { extended })
        };
        self.fits = self.lessons(weights).par_iter().zip(extended).map(better).collect::<Result<_>>()?;
        self.loss = self.loss_of(&self.fits, weights);
        Ok(())
    }

    pub(super) fn compare(&self, old: &[Fit], new: &[Fit], weights: &[f32]) -> Verdict {
        let zeros = vec![0.0_f64; self.groups.count];
        let [mut shares, mut falls, mut slopes, mut level_slopes] = [(); 4].map(|()| zeros.clone());
        for (&group, &weight) in self.groups.of_row.iter().zip(&self.sample.taught_and_judged(weights)[1]) {
            shares[group as usize] += f64::from(weight);
        }
        let (mut before, mut after) = (0.0, 0.0);
        for ((lesson, old), new) in self.lessons(weights).iter().zip(old).zip(new) {
            let mut sums = vec![[0.0_f64; 3]; self.groups.count];
            for (row, &member) in lesson.task.members.iter().enumerate() {
                let (old, new) = (lesson.held_out(old, row), lesson.held_out(new, row));
                let losses = [old, new].map(|prediction| f64::from(lesson.loss(row, prediction)));
                let group = self.groups.of_row[member as usize] as usize;
                (before, after) = (before + losses[0], after + losses[1]);
                falls[group] += losses[0] - losses[1];
                let [weight, pull, change] =
                    [lesson.weights[row], lesson.pull(row, old)[0], new - old].map(f64::from);
                slopes[group] += weight * pull * change;
                sums[group].iter_mut().zip([1.0, pull, change]).for_each(|(sum, term)| *sum += weight * term);
            }
            for (slope, [weight, pull, change]) in level_slopes.iter_mut().zip(sums) {
                *slope += pull * change / (weight + 1e-30);
            }
        }
        let (gain, groups) =
            (self.sample.nats(before, after), shares.iter().filter(|&&share| share > 0.0).count() as f64);
        let evidence = |slopes: &[f64]| {
            let slope: f64 = slopes.iter().sum();
            if groups < FEWEST_GROUPS || slope <= 1e-9 * before {
                return 0.0;
            }
            let scatter: f64 =
                slopes.iter().zip(&shares).map(|(own, share)| (own - slope * share).powi(2)).sum();
            // The last factor stands for the heavier tails of Student's law.
            let errors = slope / (scatter.sqrt() + 1e-30) / (1.0 + 2.0 / groups);
            (errors * errors - LUCK_OF_TASK * (self.sample.tasks.len() - 1) as f64).max(0.0).sqrt()
        };
        let within: Vec<f64> = slopes.iter().zip(&level_slopes).map(|(all, level)| all - level).collect();
        let (evidence, short_run_evidence) =
            (evidence(&slopes), self.groups.are_runs.then(|| evidence(&within)));
        let in_nats = if before > after { gain / (before - after) } else { 0.0 };
        let deviation = |(own, share): (&f64, &f64)| in_nats * (own - (before - after) * share);
        Verdict {
            before,
            after,
            gain,
            evidence,
            short_run_evidence,
            deviations: falls.iter().zip(&shares).map(deviation).collect(),
        }
    }
}
