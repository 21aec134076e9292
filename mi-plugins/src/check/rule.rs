//! Running one rule, and reporting how it went.

use std::fmt;
use std::panic::{AssertUnwindSafe, catch_unwind};

use mi_core::Described;
use serde::Serialize;

use crate::error::panic_message;

/// The result of one conformance check.
#[derive(Clone, Debug, PartialEq, Eq, Serialize)]
#[non_exhaustive]
pub struct Check {
    /// What was checked.
    pub name: &'static str,
    /// How it went.
    pub outcome: Outcome,
    /// What was found: the first fault, what held, or why nothing could be tried.
    pub detail: String,
}

/// How a check went.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize)]
#[serde(rename_all = "lowercase")]
#[non_exhaustive]
pub enum Outcome {
    /// The implementation behaved on every sample.
    Passed,
    /// It misbehaved on at least one.
    Failed,
    /// The check does not apply to the kinds that it accepts, or to what it promises.
    Skipped,
}

impl fmt::Display for Outcome {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.pad(match self {
            Self::Passed => "passed",
            Self::Failed => "failed",
            Self::Skipped => "skipped",
        })
    }
}

/// A fault, in words.
pub(super) type RuleResult<T = ()> = Result<T, String>;

impl Check {
    pub(super) fn new(name: &'static str, result: RuleResult, if_passed: &str) -> Self {
        match result {
            Ok(()) => Self { name, outcome: Outcome::Passed, detail: if_passed.to_owned() },
            Err(detail) => Self { name, outcome: Outcome::Failed, detail },
        }
    }
}

/// Takes a panic for a fault.
pub(super) fn guarded(rule: impl FnOnce() -> RuleResult) -> RuleResult {
    catch_unwind(AssertUnwindSafe(rule))
        .unwrap_or_else(|panic| Err(format!("it panicked: {}", panic_message(panic))))
}

/// Runs a rule. A failure that a plugin reported comes first, as it explains whatever the rule found.
pub(super) fn judge(
    name: &'static str,
    subject: &(impl Described + ?Sized),
    if_passed: &str,
    rule: impl FnOnce() -> RuleResult,
) -> Check {
    let result = guarded(rule);
    Check::new(name, subject.health().map_err(|error| error.to_string()).and(result), if_passed)
}

/// Pearson's test on the top 8 bits, which even numbers fail about once in ten million tries.
pub(super) fn evenly_spread(what: &str, numbers: &[u64]) -> RuleResult {
    let (mut counts, expected) = ([0_u32; 256], numbers.len() as f64 / 256.0);
    numbers.iter().for_each(|number| counts[(number >> 56) as usize] += 1);
    let chi_squared: f64 = counts.iter().map(|&count| (f64::from(count) - expected).powi(2) / expected).sum();
    if chi_squared < 390.0 {
        return Ok(());
    }
    let fullest = counts.iter().max().unwrap_or(&0);
    Err(format!(
        "the {what} are uneven over 64 bits: one of 256 equal ranges holds {fullest}, and about {expected:.0} are expected"
    ))
}
