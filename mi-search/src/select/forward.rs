//! Forward selection: tries the shortlisted columns beside those so far, and takes the one that earns it.

use foldhash::HashSet;
use rayon::prelude::*;

use super::binned::{Binned, UNKNOWN};
use super::candidate::{Candidate, Failure};
use super::folds::Groups;
use super::model::{Effort, Fit};
use super::panel::{Panel, Verdict};
use super::shortlist::Shortlist;
use super::training_rows::TrainingRows;
use crate::Result;
use crate::ranking::MAX_Q;

/// The tables to read in each round of a step. A later round is held only if the earlier found nothing.
const ROUNDS: [usize; 3] = [12, 24, 48];
/// A column is tried beside at most this many of the model's.
const COMPANIONS: usize = 4;
/// The standard errors of evidence that are asked of a column which the search found above chance.
const LEAST_EVIDENCE: f64 = 2.3;
/// The least fall in loss that counts, as shares of the loss so far and of that with no column.
const LEAST_FALL: (f64, f64) = (0.001, 0.0005);
/// A near copy of one of the model's columns gains a little merely by being binned differently.
const NEAR_COPY: f32 = 0.9;
const LEAST_FALL_OF_COPY: (f64, f64) = (0.04, 0.01);
/// The standard errors by which a column must beat a better-scored one.
const MARGIN: f64 = 1.0;

/// A column that was chosen.
pub(super) struct Step {
    pub(super) candidate: usize,
    pub(super) gain: f64,
    pub(super) explained: f64,
}

struct Trial {
    candidate: usize,
    /// Zero for the rows of which the candidate or one of the model's columns knows nothing.
    weights: Vec<f32>,
    fits: Vec<Fit>,
    verdict: Verdict,
}

pub(super) struct Selection<'a> {
    sample: &'a TrainingRows,
    pub(super) shortlist: Shortlist<'a>,
    /// For each of the query's keys that has candidates.
    panels: Vec<Option<Panel<'a>>>,
    /// For each key of whole numbers along which the target drifts, its runs and, once a step has
    /// needed it, the model as they judge it.
    runs: Vec<Option<(Groups, Option<Panel<'a>>)>>,
    /// The model's columns: the `given` ones, then those chosen.
    pub(super) columns: Vec<Binned>,
    pub(super) given: usize,
    /// Of the rows that all those know.
    pub(super) weights: Vec<f32>,
    /// The share of the loss that they leave.
    left: f64,
}

impl<'a> Selection<'a> {
    pub(super) fn new(
        sample: &'a TrainingRows,
        shortlist: Shortlist<'a>,
        panels: Vec<Option<Panel<'a>>>,
        runs: Vec<Option<Groups>>,
        given: Vec<Binned>,
    ) -> Self {
        let runs = runs.into_iter().map(|groups| Some((groups?, None))).collect();
        let left = panels.iter().flatten().map(|panel| panel.loss / panel.first_loss).fold(0.0, f64::max);
        let weights = sample.weights(|_| true);
        Self { sample, shortlist, panels, runs, given: given.len(), columns: given, weights, left }
    }

    /// Chooses one more column, unless none adds more than chance.
    pub(super) fn step(&mut self) -> Result<Option<Step>> {
        let residuals = |panel: &Option<Panel<'a>>| {
            panel.as_ref().map(|panel| panel.residuals(&self.weights, &self.columns)).unwrap_or_default()
        };
        let residuals: Vec<_> = self.panels.iter().map(residuals).collect();
        let loss = self.panels.iter().flatten().map(|panel| panel.loss).fold(0.0, f64::max);
        // Two nats, in the units of the loss.
        let noise = if self.sample.tasks[0].is_binary { 2.0 } else { 4.0 * loss as f32 };
        self.shortlist.screen(&residuals, &self.columns, |_| true)?;
        let mut tried = HashSet::default();
        for tables in ROUNDS {
            let read = self.shortlist.read(tables, noise)?;
            self.shortlist.screen(&residuals, &self.columns, |at| read.contains(&at))?;
            let entrants = self.shortlist.entrants(&tried);
            let trials: Vec<Trial> = entrants.par_iter().map(|&at| self.trial(at)).collect::<Result<_>>()?;
            let mut passed = Vec::new();
            for trial in trials {
                match self.failure(trial.candidate, &trial.verdict) {
                    None => passed.push(trial),
                    failure => self.shortlist.candidates[trial.candidate].failure = failure,
                }
            }
            if let Some(winner) = self.winner(passed)? {
                return self.take(winner).map(Some);
            }
            tried.extend(entrants);
        }
        Ok(None)
    }

    fn entry(&self, candidate: usize) -> (&Candidate<'a>, &Panel<'a>) {
        let own = &self.shortlist.candidates[candidate];
        (own, self.panels[own.scored.query_key].as_ref().expect("a key with candidates has a panel"))
    }

    /// The model's columns beside which a candidate is tried, and that across whose strata it is.
    fn company(&self, own: &Candidate<'_>) -> (Vec<&Binned>, Option<&Binned>) {
        let closest = own.partner.map(|(at, _)| at).into_iter().chain(own.nearest.map(|(at, _)| at));
        let mut seen = HashSet::default();
        let all =
            closest.chain(self.given..self.columns.len()).chain(0..self.given).filter(|&at| seen.insert(at));
        let across = own.partner.filter(|&(_, helps)| helps).map(|(at, _)| &self.columns[at]);
        (all.take(COMPANIONS).map(|at| &self.columns[at]).collect(), across)
    }

    fn trial(&self, candidate: usize) -> Result<Trial> {
        let (own, panel) = self.entry(candidate);
        let weights = self.sample.weights(|row| self.weights[row] > 0.0 && own.feature.bins[row] != UNKNOWN);
        let (mut columns, across) = self.company(own);
        columns.insert(0, &own.feature);
        let fits = panel.improve(&weights, &columns, across, Effort::TRIAL)?;
        Ok(Trial { candidate, verdict: panel.compare(&panel.fits, &fits, &weights), weights, fits })
    }

    /// Why the verdict does not earn the candidate its place, if it does not.
    fn failure(&self, candidate: usize, verdict: &Verdict) -> Option<Failure> {
        let (own, panel) = self.entry(candidate);
        let is_copy = own.similarity() >= NEAR_COPY;
        let (of_rest, of_all) = if is_copy { LEAST_FALL_OF_COPY } else { LEAST_FALL };
        // About Bonferroni's bound on a normal law, widened because the folds learn from each other's rows.
        let rivals = self.shortlist.candidates.len() as f64;
        let among_all = 1.15 * (2.0 * (rivals / MAX_Q).ln() - 3.0).sqrt();
        let needed =
            if own.is_significant() && !is_copy { LEAST_EVIDENCE } else { among_all.max(LEAST_EVIDENCE) };
        let predicts = verdict.evidence > needed
            && verdict.before - verdict.after > (of_rest * verdict.before).max(of_all * panel.first_loss);
        let is_close =
            own.is_significant() || verdict.short_run_evidence.is_none_or(|evidence| evidence > needed);
        match (predicts, is_close) {
            (false, _) => Some(Failure::AddsNothing),
            (true, false) => Some(Failure::SharesTrend),
            (true, true) => None,
        }
    }

    /// The best-scored of the trials that the greatest gain does not clearly beat. They come best score first.
    fn winner(&mut self, mut trials: Vec<Trial>) -> Result<Option<Trial>> {
        while let Some(best) = trials.iter().max_by(|a, b| a.verdict.gain.total_cmp(&b.verdict.gain)) {
            let at = trials.iter().position(|trial| !self.clearly_beats(best, trial)).unwrap_or(0);
            let trial = trials.remove(at);
            // The model may have gained as much by going on without the candidate.
            let (own, panel) = self.entry(trial.candidate);
            let (columns, across) = self.company(own);
            let without = panel.improve(&trial.weights, &columns, across, Effort::TRIAL)?;
            let failure =
                match self.failure(trial.candidate, &panel.compare(&without, &trial.fits, &trial.weights)) {
                    None if self.holds_on_runs(&trial)? => return Ok(Some(trial)),
                    None => Failure::SharesTrend,
                    Some(failure) => failure,
                };
            self.shortlist.candidates[trial.candidate].failure = Some(failure);
        }
        Ok(None)
    }

    /// On serial numbers, any column that changes along them tells a held-out key's neighbours, and so
    /// a target that drifts. One that the search did not find must also predict whole runs.
    fn holds_on_runs(&mut self, Trial { candidate, weights, .. }: &Trial) -> Result<bool> {
        let own = &self.shortlist.candidates[*candidate];
        let key = own.scored.query_key;
        if let Some((groups, panel @ None)) = self.runs[key].as_mut().filter(|_| !own.is_significant()) {
            *panel = Some(Panel::new(self.sample, groups.clone(), &self.columns, self.shortlist.tracker)?);
        }
        let Some((_, Some(panel))) = self.runs[key].as_ref().filter(|_| !own.is_significant()) else {
            return Ok(true);
        };
        let (mut columns, across) = self.company(own);
        let without = panel.improve(weights, &columns, across, Effort::TRIAL)?;
        columns.insert(0, &own.feature);
        let with = panel.improve(weights, &columns, across, Effort::TRIAL)?;
        Ok(self.failure(*candidate, &panel.compare(&without, &with, weights)).is_none())
    }

    fn clearly_beats(&self, best: &Trial, other: &Trial) -> bool {
        let key = |trial: &Trial| self.shortlist.candidates[trial.candidate].scored.query_key;
        let (a, b) = (&best.verdict, &other.verdict);
        let variance: f64 = match key(best) == key(other) {
            true => a.deviations.iter().zip(&b.deviations).map(|(a, b)| (a - b).powi(2)).sum(),
            false => a.deviations.iter().chain(&b.deviations).map(|own| own * own).sum(),
        };
        a.gain - b.gain > (MARGIN * variance.sqrt()).min(a.gain / 2.0)
    }

    fn take(&mut self, Trial { candidate, weights, fits, verdict }: Trial) -> Result<Step> {
        let (own, _) = self.entry(candidate);
        let (scored, feature) = (own.scored, own.feature.clone());
        let (mut columns, across) = self.company(own);
        columns.insert(0, &feature);
        let (mut fits, mut extended) = (Some(fits), Vec::new());
        for (key, panel) in self.panels.iter().enumerate() {
            extended.push(match panel {
                Some(panel) if key != scored.query_key => {
                    Some(panel.improve(&weights, &columns, across, Effort::TRIAL)?)
                }
                Some(_) => fits.take(),
                None => None,
            });
        }
        self.columns.push(feature);
        self.runs.iter_mut().flatten().for_each(|(_, panel)| *panel = None);
        for (panel, fits) in self.panels.iter_mut().flatten().zip(extended.into_iter().flatten()) {
            panel.advance(fits, &weights, &self.columns)?;
        }
        self.weights = weights;
        let after = self.entry(candidate).1.loss;
        self.left *= after / verdict.before;
        self.shortlist.close(candidate);
        Ok(Step { candidate, gain: self.sample.nats(verdict.before, after), explained: 1.0 - self.left })
    }
}
