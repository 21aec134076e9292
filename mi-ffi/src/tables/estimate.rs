//! One estimate, for one named feature of one named table.

use std::ffi::{c_char, c_void};
use std::mem::MaybeUninit;

use mi_plugins::abi::misketch_status;
use mi_search::EstimateOptions;
use mi_search::front_end::Settable;

use super::json::json_in_nats;
use super::messages::WORDING;
use super::query::query;
use super::request::engine_of;
use super::settings::apply;
use super::{misketch_notice, misketch_progress_fn, misketch_query, misketch_table};
use crate::error::{give, misketch_error, need};
use crate::estimate::misketch_option;
use crate::pointers::{self, Growable};
use crate::registry::misketch_registry;
use crate::store::Lent;

/// The options of `misketch_estimate`. You own it; it is only read, so threads may share it. It can grow.
#[repr(C)]
#[derive(Clone, Copy, Debug)]
pub struct misketch_estimate_options {
    /// `sizeof(misketch_estimate_options)`.
    pub struct_size: usize,
    /// The threads to work on; by default one for each core.
    pub threads: usize,
    /// Settings of `mi estimate`, such as {"agg", "max"} or {"exact", "true"}.
    pub settings: *const misketch_option,
    /// How many there are.
    pub setting_count: usize,
    /// Is told of progress, and may cancel.
    pub progress: misketch_progress_fn,
    /// Anything; it is only passed to `progress`.
    pub progress_data: *mut c_void,
}

// SAFETY: it is `repr(C)`, begins with its size, and holds only integers and pointers that may be NULL.
unsafe impl Growable for misketch_estimate_options {}

/// What `misketch_estimate` found, in nats. You own it: free it with `misketch_estimate_result_free`.
/// It is read-only, so threads may share it.
#[repr(C)]
#[derive(Clone, Copy, Debug)]
pub struct misketch_estimate_result {
    /// The size of this struct in the library.
    pub struct_size: usize,
    /// `mi_raw`, clipped at 0.
    pub mi: f64,
    /// The estimate, which sampling noise can make negative.
    pub mi_raw: f64,
    /// Why `mi` and `mi_raw` mean nothing, or NULL if there is an estimate.
    pub reason: *const c_char,
    /// The estimator; for "auto", the one that it chose, if it could.
    pub estimator: *const c_char,
    /// Joined rows that have both values.
    pub rows: usize,
    /// Of those, the rows that the estimator used.
    pub rows_used: usize,
    /// Joined rows that were left out for a missing feature.
    pub rows_missing: usize,
    /// The distinct keys among `rows`.
    pub keys: usize,
    /// What the feature says beyond a column dealt to the same keys at random.
    pub adjusted_mi: f64,
    /// The chance that such a column would say as much.
    pub p_value: f64,
    /// Why `adjusted_mi` and `p_value` mean nothing, or NULL if there is a score.
    pub adjusted_reason: *const c_char,
    /// What the readers noticed.
    pub warnings: *const *const c_char,
    /// How many there are.
    pub warning_count: usize,
    /// The grain at which times were joined, such as "day", or NULL.
    pub grain: *const c_char,
    /// The warnings, one for one, in a form for programs.
    pub notices: *const *const misketch_notice,
    /// How many there are.
    pub notice_count: usize,
    /// With the setting {"interval", "true"}, the lower end of a 95% confidence interval for `mi`. Otherwise 0.
    pub mi_low: f64,
    /// Its upper end.
    pub mi_high: f64,
    /// Why an interval that was asked for means nothing though `mi` does, or NULL.
    pub interval_reason: *const c_char,
    /// The same result as `mi estimate --format json` prints it.
    pub json: *const c_char,
}

/// Estimates what the column `feature` of `candidate` would say about the query's target after a left
/// join on the query's one key. Data that allows no estimate is a success, with a reason.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn misketch_estimate(
    registry: Option<&misketch_registry>,
    query: *const misketch_query,
    candidate: Option<&misketch_table>,
    feature: *const c_char,
    options: *const misketch_estimate_options,
    out: Option<&mut MaybeUninit<*mut misketch_estimate_result>>,
    error: Option<&mut MaybeUninit<*mut misketch_error>>,
) -> misketch_status {
    give(out, error, || {
        let mut chosen = EstimateOptions::default();
        // SAFETY: the caller passes a valid query, a terminated string, and NULL or valid options.
        let (engine, query, feature) = unsafe {
            let given = pointers::grown(options, "options")?;
            apply(given.settings, given.setting_count, |name, value| {
                chosen.set_worded(name, value, WORDING)
            })?;
            (engine_of!(registry, given)?, self::query(query)?, pointers::text(feature, "feature")?)
        };
        let found = engine.estimate(&query, &need(candidate, "candidate")?.source(), feature, &chosen)?;
        Ok(Lent::hand_out(|store| misketch_estimate_result {
            struct_size: size_of::<misketch_estimate_result>(),
            mi: found.mi.unwrap_or_default(),
            mi_raw: found.mi_raw.unwrap_or_default(),
            reason: store.optional_text(found.reason.as_deref()),
            estimator: store.text(&found.estimator),
            rows: found.rows,
            rows_used: found.rows_used,
            rows_missing: found.rows_missing,
            keys: found.keys,
            adjusted_mi: found.adjusted_mi.unwrap_or_default(),
            p_value: found.p_value.unwrap_or(1.0),
            adjusted_reason: store.optional_text(found.adjusted_reason.as_deref()),
            warnings: store.texts(&found.warnings),
            warning_count: found.warnings.len(),
            grain: store.grain(found.grain),
            notices: store.notices(&found.notices),
            notice_count: found.notices.len(),
            mi_low: found.mi_low.unwrap_or_default(),
            mi_high: found.mi_high.unwrap_or_default(),
            interval_reason: store.optional_text(found.interval_reason.as_deref()),
            json: store.text(&json_in_nats(&found)),
        }))
    })
}

/// Frees the result of an estimate.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn misketch_estimate_result_free(result: *mut misketch_estimate_result) {
    // SAFETY: the caller passes NULL or a result of this library, once.
    unsafe { Lent::free(result) }
}
