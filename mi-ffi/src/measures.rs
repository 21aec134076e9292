//! Entropy, normalised mutual information and q-values.

use std::mem::MaybeUninit;

use mi_plugins::abi::misketch_status;

use crate::column::misketch_column;
use crate::error::{give, guard, misketch_error, need};
use crate::estimate::misketch_estimator;
use crate::{decode, pointers};

/// The entropy of a column's observed frequencies, in nats. Missing values are left out. Each
/// distinct number or vector counts as a label, so this is not differential entropy.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn misketch_entropy(
    column: Option<&misketch_column>,
    out: Option<&mut MaybeUninit<f64>>,
    error: Option<&mut MaybeUninit<*mut misketch_error>>,
) -> misketch_status {
    // SAFETY: the caller passes a column that describes its arrays.
    give(out, error, || Ok(mi_estimators::entropy(&unsafe { decode::values(column, "column") }?)?))
}

/// Mutual information divided by the smaller entropy of the two columns: from 0 to 1. For two
/// continuous columns the divisor is ln N, so compare only samples of one size.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn misketch_normalized_mi(
    estimator: Option<&misketch_estimator>,
    x: Option<&misketch_column>,
    y: Option<&misketch_column>,
    out: Option<&mut MaybeUninit<f64>>,
    error: Option<&mut MaybeUninit<*mut misketch_error>>,
) -> misketch_status {
    give(out, error, || {
        let estimator = &*need(estimator, "estimator")?.estimator;
        // SAFETY: the caller passes columns that describe their arrays.
        let (x, y) = unsafe { (decode::values(x, "x")?, decode::values(y, "y")?) };
        Ok(mi_estimators::normalized_mi(estimator, &x, &y)?)
    })
}

/// Writes the q-value of each of `count` p-values (Benjamini and Hochberg, 1995) to the array `out`,
/// which may be `p_values` itself. NaN counts as 1.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn misketch_q_values(
    p_values: *const f64,
    count: usize,
    out: *mut f64,
    error: Option<&mut MaybeUninit<*mut misketch_error>>,
) -> misketch_status {
    // SAFETY: the caller passes two arrays of that length. The first is not read once the second is written.
    guard(error, || unsafe {
        let q_values = mi_estimators::q_values(pointers::array(p_values, count, "p_values")?);
        pointers::fill(out, &q_values, "out")
    })
}
