//! How often the test of independence rejects, where it should and where it should not.

use std::fmt::Write;

use mi_core::{Column, mix};
use mi_estimators::{AutoEstimator, TestOptions, independence_test};
use rand::{RngExt, SeedableRng};
use rand_distr::StandardNormal;
use rand_xoshiro::Xoshiro256PlusPlus;
use rayon::prelude::*;

use crate::Result;
use crate::stats::mean;
use crate::tables::verdict;
use crate::trial::Trials;

const ROWS: usize = 500;
/// The correlation of what the two columns have beyond their common causes, if they are related.
const RELATED: f64 = 0.4;

/// How standard normal numbers become a column.
type Form = fn(Vec<f64>) -> Column<'static>;

const NUMBERS: Form = Column::from;
const LOG_NORMAL: Form = |numbers| Column::numbers(numbers.iter().map(|number| (2.0 * number).exp()));
const ROUNDED: Form = |numbers| Column::numbers(numbers.iter().map(|number| (2.0 * number).round()));
const LABELS: Form = |numbers| Column::categories(numbers.iter().map(|number| (2.0 * number).round() as i32));

/// Two columns, each the sum of its own noise and of the effect of some causes, which are given.
struct Case {
    name: &'static str,
    pair: Form,
    causes: usize,
    given: Form,
    /// What the causes of one row add to both columns.
    effect: fn(&[f64]) -> f64,
    /// The autocorrelation of the noise and the causes. Above 0, the rows are tested as a series.
    memory: f64,
}

/// A cause that is given in steps acts in those steps.
const STEPS: fn(&[f64]) -> f64 = |causes| (2.0 * causes[0]).round() / 2.0;
const SIZES: fn(&[f64]) -> f64 = |causes| causes.iter().map(|cause| cause.abs()).sum();
const PRODUCTS: fn(&[f64]) -> f64 = |causes| causes.chunks(2).map(|two| two[0] * two[1]).sum();

const PLAIN: Case = Case {
    name: "numbers",
    pair: NUMBERS,
    causes: 0,
    given: NUMBERS,
    effect: |causes| causes.iter().sum(),
    memory: 0.0,
};
const CASES: [Case; 18] = [
    PLAIN,
    Case { name: "rounded numbers", pair: ROUNDED, ..PLAIN },
    Case { name: "labels", pair: LABELS, ..PLAIN },
    Case { name: "labels, given labels", pair: LABELS, causes: 1, given: LABELS, effect: STEPS, ..PLAIN },
    Case { name: "labels, given a number", pair: LABELS, causes: 1, ..PLAIN },
    Case { name: "numbers, given labels", causes: 1, given: LABELS, effect: STEPS, ..PLAIN },
    Case { name: "numbers, given a rounded number", causes: 1, given: ROUNDED, effect: STEPS, ..PLAIN },
    Case { name: "numbers, given a number", causes: 1, ..PLAIN },
    Case { name: "numbers, given a log-normal number", causes: 1, given: LOG_NORMAL, ..PLAIN },
    Case { name: "numbers, given two numbers", causes: 2, ..PLAIN },
    Case { name: "numbers, given four numbers", causes: 4, ..PLAIN },
    Case { name: "numbers, given four that act by their size", causes: 4, effect: SIZES, ..PLAIN },
    Case { name: "numbers, given two that act by their product", causes: 2, effect: PRODUCTS, ..PLAIN },
    Case { name: "numbers, given four that act by two products", causes: 4, effect: PRODUCTS, ..PLAIN },
    Case { name: "AR(0.8) series", memory: 0.8, ..PLAIN },
    Case { name: "AR(0.99) series", memory: 0.99, ..PLAIN },
    Case {
        name: "AR(0.9) series, given labels",
        causes: 1,
        given: LABELS,
        effect: STEPS,
        memory: 0.9,
        ..PLAIN
    },
    Case { name: "AR(0.9) series, given a third", causes: 1, memory: 0.9, ..PLAIN },
];

impl Case {
    fn p_value(&self, correlation: f64, seed: u64) -> Result<f64> {
        let mut rng = Xoshiro256PlusPlus::seed_from_u64(seed);
        let mut series = || {
            let mut value: f64 = rng.sample(StandardNormal);
            let mut step = |_| {
                value = self.memory * value
                    + (1.0 - self.memory.powi(2)).sqrt() * rng.sample::<f64, _>(StandardNormal);
                value
            };
            Vec::from_iter((0..ROWS).map(&mut step))
        };
        let (causes, own, other) = (Vec::from_iter((0..self.causes).map(|_| series())), series(), series());
        let common = |row: usize| (self.effect)(&Vec::from_iter(causes.iter().map(|cause| cause[row])));
        let rest = (1.0 - correlation * correlation).sqrt();
        let x = (self.pair)((0..ROWS).map(|row| common(row) + own[row]).collect());
        let y = (self.pair)(
            (0..ROWS).map(|row| common(row) + correlation * own[row] + rest * other[row]).collect(),
        );
        let given: Vec<Column<'_>> = causes.iter().cloned().map(self.given).collect();
        let mut options = TestOptions::default();
        (options.given, options.series, options.seed, options.permutations) =
            (&given, self.memory > 0.0, seed, 199);
        Ok(independence_test(&AutoEstimator::default(), x, y, &options)?.p_value)
    }
}

pub(crate) fn rejections(trials: Trials) -> Result<String> {
    let mut out = format!(
        "The share of p-values of at most 0.05, with auto on {ROWS} rows and 199 permutations: {} unrelated pairs \
         for each line and a tenth as many related ones, seed {}.\n\n\
         | Columns | Unrelated | at most 7% | Correlated by {RELATED} |\n|{}\n",
        trials.count,
        trials.seed,
        "---|".repeat(4)
    );
    for case in &CASES {
        let rejected = |correlation: f64, count: u64| -> Result<f64> {
            let trial = |trial| Ok(f64::from(case.p_value(correlation, mix(trials.seed, trial))? <= 0.05));
            Ok(100.0 * mean(&(0..count).into_par_iter().map(trial).collect::<Result<Vec<_>>>()?))
        };
        let (unrelated, related) = (rejected(0.0, trials.count)?, rejected(RELATED, trials.count / 10)?);
        writeln!(out, "| {} | {unrelated:.1}% | {} | {related:.0}% |", case.name, verdict(unrelated <= 7.0))?;
    }
    Ok(out)
}
