//! What every estimator should do, tried on data whose answer is known.

use std::panic::{AssertUnwindSafe, catch_unwind};

use mi_core::{Column, Error, Estimator, Kind, LabelsBuilder};

use super::data::{self, Case, Pair};
use super::rule::{Check, Outcome, RuleResult};
use crate::abi;
use crate::error::panic_message;

/// In nats: several times the sampling error of the cases, and half the error of answering in bits.
const TOLERANCE: f64 = 0.11;
/// How far two results that should be equal may differ through rounding.
const ROUNDING: f64 = 1e-6;

/// Tries an estimator on seeded samples of every pair of kinds that it accepts.
///
/// The checks are `determinism`, `symmetry`, `independence`, `closed form`, `ties`, `tiny samples`
/// and `label codes`. An estimator that takes each distinct number for a category, as `mle` does, is
/// recognised by its results and is judged on numbers with few distinct values. Passing rules out
/// common mistakes; it does not show that an estimator is accurate.
pub fn check(estimator: &dyn Estimator) -> Vec<Check> {
    let pairs = abi::pairs_in(abi::pair_mask(estimator.info()));
    let trials: Vec<Trial<'_>> = pairs.into_iter().map(|pair| Trial::new(estimator, pair)).collect();
    let all: Vec<&Trial<'_>> = trials.iter().collect();
    let labelled: Vec<&Trial<'_>> = trials.iter().filter(|trial| trial.pair.0 == Kind::Labels).collect();
    let near = |truth: &str| format!("within {TOLERANCE} nats of {truth}");
    vec![
        run("determinism", &all, determinism, "equal input gave equal bits".into()),
        run("symmetry", &all, symmetry, "swapping the columns changed nothing".into()),
        run("independence", &all, |trial| trial.accurate(&trial.case(false), false), near("0")),
        run("closed form", &all, |trial| trial.accurate(&trial.case(true), false), near("the truth")),
        run("ties", &all, ties, near("0 on independent columns, or a reason")),
        run("tiny samples", &all, tiny_samples, "a number or a reason for 1 to 6 rows".into()),
        run("label codes", &labelled, label_codes, "reordered and unused codes changed nothing".into()),
    ]
}

/// An estimate, or the reason why there is none.
type Answer = Result<f64, String>;

fn run(
    name: &'static str,
    trials: &[&Trial<'_>],
    rule: fn(&Trial<'_>) -> RuleResult,
    if_passed: String,
) -> Check {
    let (outcome, detail) = match trials.iter().try_for_each(|trial| rule(trial)) {
        Err(fault) => (Outcome::Failed, fault),
        Ok(()) if trials.is_empty() => (Outcome::Skipped, "it accepts no such columns".to_owned()),
        Ok(()) => (Outcome::Passed, if_passed),
    };
    Check { name, outcome, detail }
}

/// An estimator and one pair of kinds that it accepts.
struct Trial<'a> {
    estimator: &'a dyn Estimator,
    pair: Pair,
    /// Whether it uses the distances between numbers, and not only whether they are equal.
    continuous: bool,
}

impl<'a> Trial<'a> {
    fn new(estimator: &'a dyn Estimator, pair: Pair) -> Self {
        let mut trial = Self { estimator, pair, continuous: false };
        if pair.1 != Kind::Labels {
            // Where no number repeats, an estimator of categories cannot tell these two apart.
            let [a, b] = [true, false].map(|dependent| trial.answer(&data::continuous(pair, dependent)));
            trial.continuous = !matches!((a, b), (Ok(a), Ok(b)) if agree(&a, &b, ROUNDING));
        }
        trial
    }

    fn case(&self, dependent: bool) -> Case {
        if self.continuous {
            data::continuous(self.pair, dependent)
        } else {
            data::discrete(self.pair, dependent)
        }
    }

    fn answer(&self, case: &Case) -> RuleResult<Answer> {
        self.answer_on(case, &case.x, &case.y)
    }

    fn answer_on(&self, case: &Case, x: &Column<'_>, y: &Column<'_>) -> RuleResult<Answer> {
        match catch_unwind(AssertUnwindSafe(|| self.estimator.mutual_info(x, y))) {
            Ok(Ok(estimate)) => Ok(Ok(estimate.mi_raw())),
            Ok(Err(Error::NoEstimate(reason))) => Ok(Err(reason.to_string())),
            Ok(Err(error)) => Err(format!("{}: {error}", case.name)),
            Err(panic) => Err(format!("{}: it panicked: {}", case.name, panic_message(panic))),
        }
    }

    fn accurate(&self, case: &Case, may_decline: bool) -> RuleResult {
        match self.answer(case)? {
            Ok(raw) if (raw.max(0.0) - case.truth).abs() <= TOLERANCE => Ok(()),
            Err(_) if may_decline => Ok(()),
            found => {
                Err(format!("{}: expected about {:.3} nats, found {}", case.name, case.truth, show(&found)))
            }
        }
    }

    /// Requires the same answer for `case` as for `x` and `y`, which hold the same information.
    fn same(&self, case: &Case, (x, y): (&Column<'_>, &Column<'_>), change: &str) -> RuleResult {
        compare(case, [self.answer(case)?, self.answer_on(case, x, y)?], ROUNDING, change)
    }
}

fn agree(a: &Answer, b: &Answer, tolerance: f64) -> bool {
    match (a, b) {
        (Ok(a), Ok(b)) => (a - b).abs() <= tolerance,
        _ => a.is_err() && b.is_err(),
    }
}

fn compare(case: &Case, [a, b]: [Answer; 2], tolerance: f64, change: &str) -> RuleResult {
    if agree(&a, &b, tolerance) {
        return Ok(());
    }
    Err(format!("{}: found {}, but {} {change}", case.name, show(&a), show(&b)))
}

fn show(answer: &Answer) -> String {
    answer.as_ref().map_or_else(|reason| format!("no estimate ({reason})"), f64::to_string)
}

fn determinism(trial: &Trial<'_>) -> RuleResult {
    // The tied case shows up jitter, and each call in between shows up state that is carried over.
    let cases = [trial.case(true), data::discrete(trial.pair, false)];
    let first = [trial.answer(&cases[0])?, trial.answer(&cases[1])?];
    cases
        .iter()
        .zip(first)
        .try_for_each(|(case, first)| compare(case, [first, trial.answer(case)?], 0.0, "on a second call"))
}

fn symmetry(trial: &Trial<'_>) -> RuleResult {
    let case = trial.case(true);
    trial.same(&case, (&case.y, &case.x), "with the columns swapped")
}

fn ties(trial: &Trial<'_>) -> RuleResult {
    trial.accurate(&data::discrete(trial.pair, false), true)?;
    trial.accurate(&data::constant(trial.pair), true)?;
    // As categories, these values are too many for the rows, and a plug-in estimate is rightly high.
    if trial.continuous { trial.accurate(&data::rounded(trial.pair), true) } else { Ok(()) }
}

fn tiny_samples(trial: &Trial<'_>) -> RuleResult {
    let mut cases = (1..=6).flat_map(|rows| [false, true].map(|equal| data::tiny(trial.pair, rows, equal)));
    cases.try_for_each(|case| trial.answer(&case).map(drop))
}

fn label_codes(trial: &Trial<'_>) -> RuleResult {
    let case = trial.case(true);
    let labels = case.x.try_labels().map_err(|error| error.to_string())?;
    let mut recoded = LabelsBuilder::new();
    for name in (0..200).map(|at| (at * 77 + 13) % 200) {
        recoded.code(&name.to_string());
    }
    labels.codes().iter().for_each(|&code| recoded.push(labels.name(code)));
    trial.same(&case, (&recoded.finish().into(), &case.y), "with other codes for the same labels")
}
