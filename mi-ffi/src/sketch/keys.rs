//! What a candidate sketch says about the keys of its table.

use std::mem::MaybeUninit;

use mi_plugins::abi::{MISKETCH_NO_ESTIMATE, misketch_status};

use super::misketch_candidate;
use crate::error::{fault, give, misketch_error, need};

/// The number of distinct keys in the table: exact if the sketch holds them all, and otherwise
/// estimated, with a relative standard error of about 1 / sqrt(size).
#[unsafe(no_mangle)]
pub extern "C" fn misketch_candidate_distinct_keys(
    sketch: Option<&misketch_candidate>,
    out: Option<&mut MaybeUninit<f64>>,
    error: Option<&mut MaybeUninit<*mut misketch_error>>,
) -> misketch_status {
    give(out, error, || Ok(need(sketch, "sketch")?.0.distinct_keys()))
}

/// The share of the distinct keys of `sketch`'s table that `other`'s table has too. It is judged on
/// the keys that both would have kept; if there is none, the status is `MISKETCH_NO_ESTIMATE`.
#[unsafe(no_mangle)]
pub extern "C" fn misketch_candidate_containment(
    sketch: Option<&misketch_candidate>,
    other: Option<&misketch_candidate>,
    out: Option<&mut MaybeUninit<f64>>,
    error: Option<&mut MaybeUninit<*mut misketch_error>>,
) -> misketch_status {
    give(out, error, || {
        let share = need(sketch, "sketch")?.0.containment(&need(other, "other")?.0)?;
        share.ok_or_else(|| {
            fault(MISKETCH_NO_ESTIMATE, "the sketch holds no key that the other would have kept")
        })
    })
}
