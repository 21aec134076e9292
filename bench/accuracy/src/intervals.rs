//! Confidence intervals: their coverage and width, and how the error falls as a sketch's join grows.

use std::fmt::Write;

use mi_core::{Column, mix};
use mi_estimators::{AutoEstimator, Interval, IntervalOptions, mutual_info_interval};
use mi_sketch::Sketcher;
use rand::{RngExt, SeedableRng};
use rand_distr::StandardNormal;
use rand_xoshiro::Xoshiro256PlusPlus;
use rayon::prelude::*;

use crate::Result;
use crate::data::{DataSet, draw_row};
use crate::stats::{mean, quantile};
use crate::tables::verdict;
use crate::trial::{Layout, Reading, Trials, join};
use crate::truth::Law;

#[derive(Clone, Copy)]
enum Source {
    /// With this correlation.
    Gaussian(f64),
    Paper(Law, Reading),
}

const SOURCES: [Source; 11] = [
    Source::Gaussian(0.0),
    Source::Gaussian(0.3),
    Source::Gaussian(0.6),
    Source::Gaussian(0.9),
    Source::Paper(Law::Trinomial { m: 4, p1: 0.4, p2: 0.4 }, Reading::Labels),
    Source::Paper(Law::Trinomial { m: 16, p1: 0.4, p2: 0.4 }, Reading::Labels),
    Source::Paper(Law::Trinomial { m: 16, p1: 0.4, p2: 0.4 }, Reading::Numbers),
    Source::Paper(Law::Trinomial { m: 512, p1: 0.4, p2: 0.5 }, Reading::Numbers),
    Source::Paper(Law::CdUnif { m: 5 }, Reading::Mixed),
    Source::Paper(Law::CdUnif { m: 5 }, Reading::Numbers),
    Source::Paper(Law::CdUnif { m: 32 }, Reading::Mixed),
];

impl Source {
    fn name_and_truth(self) -> Result<(String, f64)> {
        Ok(match self {
            Self::Gaussian(r) => (format!("Gaussian, r = {r}"), -0.5 * (1.0 - r * r).ln()),
            Self::Paper(law @ Law::Trinomial { m, .. }, _) => {
                (format!("Trinomial, m = {m}"), law.checked_mi()?)
            }
            Self::Paper(law @ Law::CdUnif { m }, _) => (format!("CDUnif, m = {m}"), law.checked_mi()?),
        })
    }

    fn draw(self, rows: usize, rng: &mut Xoshiro256PlusPlus) -> Result<[Column<'static>; 2]> {
        let mut row = || match self {
            Self::Gaussian(r) => {
                let [x, noise]: [f64; 2] = [(); 2].map(|()| rng.sample(StandardNormal));
                Ok((x, r * x + (1.0 - r * r).sqrt() * noise))
            }
            Self::Paper(law, _) => draw_row(law, rng).map(|(x, y)| (x.into(), y)),
        };
        let (x, y): (Vec<f64>, Vec<f64>) = (0..rows).map(|_| row()).collect::<Result<_>>()?;
        let labels = |values: Vec<f64>| Column::categories(values.into_iter().map(f64::to_bits));
        Ok(match self {
            Self::Paper(_, Reading::Labels) => [labels(x), labels(y)],
            Self::Paper(_, Reading::Mixed) => [labels(x), y.into()],
            _ => [x.into(), y.into()],
        })
    }
}

fn covers(interval: &Interval, truth: f64) -> f64 {
    f64::from((interval.low..=interval.high).contains(&truth))
}

/// The width that is needed is that of the middle 95% of the estimates. The bias counts as small if it is
/// under a seventh of that, which is about half a standard deviation.
pub(crate) fn coverage(trials: Trials) -> Result<String> {
    let mut out = format!(
        "95% intervals with auto: {} samples for each line, seed {}.\n\n\
         | Data | Estimator | Rows | Bias | Coverage | at least 90% | Width / needed | at most 1.4 |\n|{}\n",
        trials.count,
        trials.seed,
        "---|".repeat(8)
    );
    for (source, rows) in SOURCES.into_iter().flat_map(|source| [256, 1024, 4096].map(|rows| (source, rows)))
    {
        let trial = |trial| {
            let [x, y] =
                source.draw(rows, &mut Xoshiro256PlusPlus::seed_from_u64(mix(trials.seed, trial)))?;
            Ok(mutual_info_interval(&AutoEstimator::default(), x, y, &IntervalOptions::default())?)
        };
        let found: Vec<Interval> = (0..trials.count).into_par_iter().map(trial).collect::<Result<_>>()?;
        let each = |figure: &dyn Fn(&Interval) -> f64| found.iter().map(figure).collect::<Vec<_>>();
        let ((name, truth), estimates) = (source.name_and_truth()?, each(&|found| found.estimate.mi_raw()));
        let (bias, needed) =
            (mean(&estimates) - truth, quantile(&estimates, 0.975) - quantile(&estimates, 0.025));
        let covered = 100.0 * mean(&each(&|found| covers(found, truth)));
        // Clipping at 0 narrows an interval, so the upper half stands for the whole.
        let ratio = 2.0 * mean(&each(&|found| found.high - found.estimate.mi_raw())) / needed;
        let judged = |met| match () {
            () if bias.abs() > needed / 7.0 => "biased",
            () if rows < 1024 => "",
            () => verdict(met),
        };
        let (estimator, often, narrow) =
            (found[0].estimate.estimator(), judged(covered >= 90.0), judged(ratio <= 1.4));
        writeln!(
            out,
            "| {name} | {estimator} | {rows} | {bias:+.3} | {covered:.1}% | {often} | {ratio:.2} | {narrow} |"
        )?;
    }
    Ok(out)
}

/// `tupsk` sketches of the paper's Trinomial tables, whose rows each have a key of their own.
pub(crate) fn by_join_size(trials: Trials) -> Result<String> {
    let mut out = format!(
        "Trinomial, m = 64, with tupsk and mixed-ksg: {} tables for each line, seed {}.\n\n\
         | Join size | RMSE | RMSE × √size | Half an interval | Coverage |\n|{}\n",
        trials.count,
        trials.seed,
        "---|".repeat(5)
    );
    for size in [64, 256, 1024, 4096] {
        let trial = |trial| {
            let table = DataSet::Trinomial(&[64]).generate(mix(trials.seed, 2 * trial))?;
            let sketcher = Sketcher::default().size(size)?.seed(mix(trials.seed, 2 * trial + 1));
            let rows = join(&table, Layout::KeyInd, &sketcher)?;
            let (x, y): (Vec<u32>, Vec<f64>) = rows.iter().map(|&row| (table.x[row], table.y[row])).unzip();
            let found = mutual_info_interval(&AutoEstimator::default(), x, y, &IntervalOptions::default())?;
            let squared_error = (found.estimate.mi() - table.truth).powi(2);
            Ok([
                rows.len() as f64,
                squared_error,
                (found.high - found.low) / 2.0,
                covers(&found, table.truth),
            ])
        };
        let found: Vec<[f64; 4]> = (0..trials.count).into_par_iter().map(trial).collect::<Result<_>>()?;
        let [rows, mse, half, covered] =
            [0, 1, 2, 3].map(|at| mean(&Vec::from_iter(found.iter().map(|one| one[at]))));
        let (rmse, scaled, covered) = (mse.sqrt(), (mse * rows).sqrt(), 100.0 * covered);
        writeln!(out, "| {rows:.0} | {rmse:.3} | {scaled:.2} | {half:.3} | {covered:.1}% |")?;
    }
    Ok(out)
}
