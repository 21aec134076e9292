//! Confidence intervals, tests of independence, and the matrix of all pairs.

use std::mem::MaybeUninit;

use mi_estimators::{IndependenceTest, Interval, IntervalOptions, TestOptions};
use mi_plugins::abi::{MISKETCH_NO_ESTIMATE, MISKETCH_OK, misketch_status};

use crate::column::misketch_column;
use crate::decode;
use crate::error::{fault, give, guard, misketch_error, need};
use crate::estimate::{misketch_estimator, misketch_mi};
use crate::pointers::{self, Growable};

/// The options of `misketch_mutual_info_interval`. You own it; it is only read, so threads may share it.
/// It can grow.
#[repr(C)]
#[derive(Clone, Copy, Debug)]
pub struct misketch_interval_options {
    /// `sizeof(misketch_interval_options)`.
    pub struct_size: usize,
    /// The share of such intervals that should cover the truth; by default 0.95.
    pub level: f64,
    /// Columns to condition on.
    pub given: *const misketch_column,
    /// How many there are.
    pub given_count: usize,
    /// Rows with equal values in this column, such as the key of a join, stay together. May be NULL.
    pub groups: *const misketch_column,
    /// Decides how the rows are split.
    pub seed: u64,
}

// SAFETY: it is `repr(C)`, begins with its size, and holds only numbers and pointers that may be NULL.
unsafe impl Growable for misketch_interval_options {}

/// A confidence interval, in nats. It allows for sampling error, not for bias. Plain data that you own and
/// that threads may copy. Its size is fixed.
#[repr(C)]
#[derive(Clone, Copy, Debug)]
pub struct misketch_interval {
    /// The lower end, clipped at 0.
    pub low: f64,
    /// The upper end, clipped at 0.
    pub high: f64,
    /// The standard deviation that the estimate would have over samples of this size.
    pub standard_error: f64,
    /// The estimate from all rows.
    pub estimate: misketch_mi,
    /// Room for the fields of later releases. The library sets it to 0.
    pub reserved: [u64; 4],
}

/// A confidence interval around the estimate, from disjoint parts of the rows (Holmes and Nemenman, 2019).
/// Fewer than 20 rows, or 20 groups, give `MISKETCH_NO_ESTIMATE`.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn misketch_mutual_info_interval(
    estimator: Option<&misketch_estimator>,
    x: Option<&misketch_column>,
    y: Option<&misketch_column>,
    options: *const misketch_interval_options,
    out: Option<&mut MaybeUninit<misketch_interval>>,
    error: Option<&mut MaybeUninit<*mut misketch_error>>,
) -> misketch_status {
    give(out, error, || {
        let handle = need(estimator, "estimator")?;
        // SAFETY: the caller passes NULL or valid options, and columns that describe their arrays.
        let (asked, x, y, given, groups) = unsafe {
            let asked = pointers::grown(options, "options")?;
            let given = decode::columns(asked.given, asked.given_count, "given")?;
            let groups = decode::columns(asked.groups, usize::from(!asked.groups.is_null()), "groups")?;
            (asked, decode::values(x, "x")?, decode::values(y, "y")?, given, groups)
        };
        let mut options = IntervalOptions::default();
        (options.given, options.groups, options.seed) = (&given, groups.first(), asked.seed);
        if asked.level != 0.0 {
            options.level = asked.level;
        }
        let Interval { low, high, standard_error, estimate, .. } =
            mi_estimators::mutual_info_interval(&handle.estimator, x, y, &options)?;
        Ok(misketch_interval {
            low,
            high,
            standard_error,
            estimate: handle.result(estimate),
            reserved: [0; 4],
        })
    })
}

/// The options of `misketch_independence_test`. You own it; it is only read, so threads may share it. It
/// can grow.
#[repr(C)]
#[derive(Clone, Copy, Debug)]
pub struct misketch_test_options {
    /// `sizeof(misketch_test_options)`.
    pub struct_size: usize,
    /// Columns to condition on.
    pub given: *const misketch_column,
    /// How many there are.
    pub given_count: usize,
    /// Whether the rows are a series in time, so that `x` is shifted against `y` and not shuffled.
    pub series: bool,
    /// The most permutations to try; by default 999. No p-value is below 1 / (permutations + 1).
    pub permutations: usize,
    /// Decides which permutations are tried.
    pub seed: u64,
}

// SAFETY: it is `repr(C)`, begins with its size, and zero is a value of each field.
unsafe impl Growable for misketch_test_options {}

/// What a test of independence found. Plain data that you own and that threads may copy. Its size is fixed.
#[repr(C)]
#[derive(Clone, Copy, Debug)]
pub struct misketch_independence {
    /// The chance that unrelated columns give as high an estimate.
    pub p_value: f64,
    /// The permutations that were tried before the answer was clear.
    pub permutations: usize,
    /// The estimate from the rows as they are.
    pub estimate: misketch_mi,
    /// Room for the fields of later releases. The library sets it to 0.
    pub reserved: [u64; 4],
}

/// Tests whether `x` and `y` are independent, beyond any columns that are given, by estimating again with
/// the rows of `x` in other orders.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn misketch_independence_test(
    estimator: Option<&misketch_estimator>,
    x: Option<&misketch_column>,
    y: Option<&misketch_column>,
    options: *const misketch_test_options,
    out: Option<&mut MaybeUninit<misketch_independence>>,
    error: Option<&mut MaybeUninit<*mut misketch_error>>,
) -> misketch_status {
    give(out, error, || {
        let handle = need(estimator, "estimator")?;
        // SAFETY: the caller passes NULL or valid options, and columns that describe their arrays.
        let (asked, x, y, given) = unsafe {
            let asked = pointers::grown(options, "options")?;
            let given = decode::columns(asked.given, asked.given_count, "given")?;
            (asked, decode::values(x, "x")?, decode::values(y, "y")?, given)
        };
        let mut options = TestOptions::default();
        (options.given, options.series, options.seed) = (&given, asked.series, asked.seed);
        if asked.permutations != 0 {
            options.permutations = asked.permutations;
        }
        let IndependenceTest { p_value, permutations, estimate, .. } =
            mi_estimators::independence_test(&handle.estimator, x, y, &options)?;
        Ok(misketch_independence {
            p_value,
            permutations,
            estimate: handle.result(estimate),
            reserved: [0; 4],
        })
    })
}

/// Estimates every pair of `count` columns, in parallel, and writes the symmetric matrix to the
/// `count * count` entries of `out`. The diagonal has each column against itself.
///
/// If `statuses` is NULL, a pair without an estimate fails the call with `MISKETCH_NO_ESTIMATE`. Otherwise
/// it has as many entries as `out`, and such a pair gets that status there and zeros in `out`.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn misketch_mutual_info_matrix(
    estimator: Option<&misketch_estimator>,
    columns: *const misketch_column,
    count: usize,
    out: *mut misketch_mi,
    statuses: *mut misketch_status,
    error: Option<&mut MaybeUninit<*mut misketch_error>>,
) -> misketch_status {
    guard(error, || {
        let handle = need(estimator, "estimator")?;
        // SAFETY: the caller passes that many columns, which describe their arrays.
        let columns = unsafe { decode::columns(columns, count, "columns") }?;
        let matrix = mi_estimators::mutual_info_matrix(&handle.estimator, &columns)?;
        let none = misketch_mi { mi: 0.0, mi_raw: 0.0, rows: 0, estimator: c"".as_ptr(), reserved: [0; 4] };
        let (mut estimates, mut codes) = (Vec::new(), Vec::new());
        for ((a, b), entry) in matrix.indexed_iter() {
            if let (Err(reason), true) = (entry, statuses.is_null()) {
                return Err(fault(
                    MISKETCH_NO_ESTIMATE,
                    format!("columns[{a}] against columns[{b}]: {reason}"),
                ));
            }
            estimates.push(entry.as_ref().map_or(none, |&estimate| handle.result(estimate)));
            codes.push(if entry.is_ok() { MISKETCH_OK } else { MISKETCH_NO_ESTIMATE });
        }
        // SAFETY: the caller passes arrays that have room for every pair.
        unsafe {
            pointers::fill(out, &estimates, "out")?;
            if statuses.is_null() { Ok(()) } else { pointers::fill(statuses, &codes, "statuses") }
        }
    })
}
