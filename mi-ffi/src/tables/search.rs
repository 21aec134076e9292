//! Ranks the columns of a lake.

use std::ffi::{c_char, c_void};
use std::mem::MaybeUninit;

use mi_plugins::abi::misketch_status;
use mi_search::front_end::Settable;
use mi_search::{SearchOptions, Sort};

use super::json::json_in_nats;
use super::messages::WORDING;
use super::request::{Request, engine_of};
use super::settings::apply;
use super::{
    MISKETCH_ALL, MISKETCH_EXACT, MISKETCH_SORT_BY_MI, misketch_flags, misketch_hit, misketch_key,
    misketch_lake, misketch_notice, misketch_plan, misketch_progress_fn, misketch_query, misketch_skipped,
    switches, top,
};
use crate::error::{give, give_new, misketch_error, need};
use crate::estimate::{misketch_option, pairs};
use crate::pointers::{self, Growable};
use crate::registry::misketch_registry;
use crate::store::Lent;

/// The options of `misketch_search`. You own it; it is only read, so threads may share it. It can grow.
#[repr(C)]
#[derive(Clone, Copy, Debug)]
pub struct misketch_search_options {
    /// `sizeof(misketch_search_options)`.
    pub struct_size: usize,
    /// The threads to work on; by default one for each core.
    pub threads: usize,
    /// Any of `MISKETCH_EXACT`, `MISKETCH_ALL` and `MISKETCH_SORT_BY_MI`.
    pub flags: misketch_flags,
    /// The most hits to return; by default 20. With `MISKETCH_ALL`, leave it at 0 and use the
    /// setting "top".
    pub top: usize,
    /// The estimator behind each hit's `mi`; by default "auto".
    pub estimator: *const c_char,
    /// The estimator's options.
    pub options: *const misketch_option,
    /// How many there are.
    pub option_count: usize,
    /// Settings of `mi search`, such as {"select", "true"} or {"exclude", "old_*.csv"}.
    pub settings: *const misketch_option,
    /// How many there are.
    pub setting_count: usize,
    /// Is told of progress, and may cancel.
    pub progress: misketch_progress_fn,
    /// Anything; it is only passed to `progress`.
    pub progress_data: *mut c_void,
}

// SAFETY: it is `repr(C)`, begins with its size, and holds only integers and pointers that may be NULL.
unsafe impl Growable for misketch_search_options {}

/// What `misketch_search` found. You own it: free it with `misketch_search_result_free`. It is
/// read-only, so threads may share it.
#[repr(C)]
#[derive(Clone, Copy, Debug)]
pub struct misketch_search_result {
    /// The size of this struct in the library.
    pub struct_size: usize,
    /// The columns found, best first, or the steps of a selection in order.
    pub hits: *const *const misketch_hit,
    /// How many there are.
    pub hit_count: usize,
    /// Why there are no hits, or NULL if there are some.
    pub reason: *const c_char,
    /// The tables in the lake.
    pub tables: usize,
    /// The columns that were scored, once for each way to join them.
    pub scored: usize,
    /// Tables that could not be read, and tables that share some keys but too few.
    pub skipped: *const *const misketch_skipped,
    /// How many there are.
    pub skipped_count: usize,
    /// What the readers noticed.
    pub warnings: *const *const c_char,
    /// How many there are.
    pub warning_count: usize,
    /// The best columns that are above chance only while the order of the keys is ignored.
    pub doubtful: *const *const misketch_hit,
    /// How many there are.
    pub doubtful_count: usize,
    /// What would give a more useful answer, or NULL.
    pub advice: *const c_char,
    /// The warnings, one for one, in a form for programs.
    pub notices: *const *const misketch_notice,
    /// How many there are.
    pub notice_count: usize,
    /// The tables in `skipped`, one for one, each with the kind of its reason.
    pub skipped_notices: *const *const misketch_notice,
    /// How many there are.
    pub skipped_notice_count: usize,
    /// The keys of the query that were tried: those given, or else those found.
    pub query_keys: *const misketch_key,
    /// How many there are.
    pub query_key_count: usize,
    /// The same result as `mi search --format json` prints it.
    pub json: *const c_char,
    /// A self-contained page with plots of each hit, or NULL without the setting {"report", "true"}.
    pub html: *const c_char,
}

/// Finds the columns of `lake` that would say most about the query's target after a left join.
/// Finding nothing is a success.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn misketch_search(
    registry: Option<&misketch_registry>,
    query: *const misketch_query,
    lake: Option<&misketch_lake>,
    options: *const misketch_search_options,
    out: Option<&mut MaybeUninit<*mut misketch_search_result>>,
    error: Option<&mut MaybeUninit<*mut misketch_error>>,
) -> misketch_status {
    give(out, error, || {
        // SAFETY: the caller passes a valid query, and NULL or valid options.
        let (given, (Request { engine, query, lake }, sketch), estimator, estimator_options) = unsafe {
            let given = pointers::grown(options, "options")?;
            let request = Request::new(engine_of!(registry, given)?, query, lake)?;
            let estimator = pointers::optional_text(given.estimator, "estimator")?;
            (given, request, estimator, pairs(given.options, given.option_count)?)
        };
        let [exact, all, by_mi] = switches(given.flags, [MISKETCH_EXACT, MISKETCH_ALL, MISKETCH_SORT_BY_MI])?;
        let mut options = SearchOptions::default();
        (options.lake, options.exact, options.all) = (sketch, exact, all);
        options.sort = if by_mi { Sort::Mi } else { Sort::Score };
        options.top = top(given.top, options.top, all.then_some("MISKETCH_ALL"))?;
        options.estimator = estimator.map_or(options.estimator, str::to_owned);
        options.estimator_options = estimator_options.into_iter().collect();
        // SAFETY: the options have that many settings.
        unsafe {
            apply(given.settings, given.setting_count, |name, value| options.set_worded(name, value, WORDING))
        }?;

        let found = engine.search(&query, &lake, &options)?;
        Ok(Lent::hand_out(|store| misketch_search_result {
            struct_size: size_of::<misketch_search_result>(),
            hits: store.hits(&found.hits),
            hit_count: found.hits.len(),
            reason: store.optional_text(found.reason.as_deref()),
            tables: found.tables,
            scored: found.scored,
            skipped: store.skipped(&found.skipped),
            skipped_count: found.skipped.len(),
            warnings: store.texts(&found.warnings),
            warning_count: found.warnings.len(),
            doubtful: store.hits(&found.doubtful),
            doubtful_count: found.doubtful.len(),
            advice: store.optional_text(found.advice.as_deref()),
            notices: store.notices(&found.notices),
            notice_count: found.notices.len(),
            skipped_notices: store.skipped_notices(&found.skipped),
            skipped_notice_count: found.skipped.len(),
            query_keys: store.keys(&found.query_keys),
            query_key_count: found.query_keys.len(),
            json: store.text(&json_in_nats(&found)),
            html: store.optional_text(found.to_html().as_deref()),
        }))
    })
}

/// Makes a plan that adds the columns of `hits`, in order. Pass a result's `hits` and `hit_count`, or an
/// array of some of its hits. The plan outlives the result.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn misketch_plan_from_hits(
    hits: *const *const misketch_hit,
    hit_count: usize,
    out: Option<&mut MaybeUninit<*mut misketch_plan>>,
    error: Option<&mut MaybeUninit<*mut misketch_error>>,
) -> misketch_status {
    // SAFETY: the caller passes that many hits, whose results, and so whose plans, have not been freed.
    give_new(out, error, || unsafe {
        let hits = pointers::array(hits, hit_count, "hits")?.iter();
        misketch_plan::merged(
            hits.map(|hit| need(need(hit.as_ref(), "a hit")?.plan.as_ref(), "a hit's plan")),
        )
    })
}

/// Frees the result of a search.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn misketch_search_result_free(result: *mut misketch_search_result) {
    // SAFETY: the caller passes NULL or a result of this library, once.
    unsafe { Lent::free(result) }
}
