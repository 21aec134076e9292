//! Joins the best columns of a lake onto the query table.

use std::ffi::{c_char, c_void};
use std::mem::MaybeUninit;

use arrow_array::ffi_stream::FFI_ArrowArrayStream;
use mi_plugins::abi::misketch_status;
use mi_search::AugmentOptions;
use mi_search::front_end::Settable;

use super::augment_report::{hand_out, hand_out_with_columns, hand_out_with_stream};
use super::messages::WORDING;
use super::request::{Request, engine_of};
use super::settings::apply;
use super::{
    MISKETCH_ESCAPE_FORMULAS, MISKETCH_EXACT, misketch_augment_report, misketch_flags, misketch_lake,
    misketch_progress_fn, misketch_query, switches, top,
};
use crate::error::{Result, give, misketch_error, need};
use crate::estimate::misketch_option;
use crate::pointers::{self, Growable};
use crate::registry::misketch_registry;

/// The options of `misketch_augment`. You own it; it is only read, so threads may share it. It can grow.
#[repr(C)]
#[derive(Clone, Copy, Debug)]
pub struct misketch_augment_options {
    /// `sizeof(misketch_augment_options)`.
    pub struct_size: usize,
    /// The threads to work on; by default one for each core.
    pub threads: usize,
    /// Any of `MISKETCH_EXACT` and `MISKETCH_ESCAPE_FORMULAS`.
    pub flags: misketch_flags,
    /// The most columns to add; by default 20. Leave it at 0 with `columns`.
    pub top: usize,
    /// Columns to add in place of the best, each as "COLUMN" or "TABLE:COLUMN".
    pub columns: *const *const c_char,
    /// How many there are.
    pub column_count: usize,
    /// Settings of `mi augment`, such as {"lag", "1"} or {"select", "true"}.
    pub settings: *const misketch_option,
    /// How many there are.
    pub setting_count: usize,
    /// Is told of progress, and may cancel.
    pub progress: misketch_progress_fn,
    /// Anything; it is only passed to `progress`.
    pub progress_data: *mut c_void,
}

// SAFETY: it is `repr(C)`, begins with its size, and holds only integers and pointers that may be NULL.
unsafe impl Growable for misketch_augment_options {}

/// Writes the query table to `path`, as CSV, TSV or Parquet by its extension, with the best columns
/// of `lake` joined on. Every row is written once and in order. The file appears whole or not at all.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn misketch_augment(
    registry: Option<&misketch_registry>,
    query: *const misketch_query,
    lake: Option<&misketch_lake>,
    path: *const c_char,
    options: *const misketch_augment_options,
    out: Option<&mut MaybeUninit<*mut misketch_augment_report>>,
    error: Option<&mut MaybeUninit<*mut misketch_error>>,
) -> misketch_status {
    give(out, error, || {
        // SAFETY: the caller passes a terminated string, a valid query, and NULL or valid options.
        let (path, (Request { engine, query, lake }, options)) =
            unsafe { (pointers::path(path, "path")?, arguments(registry, query, lake, options)?) };
        Ok(hand_out(&engine.augment(&query, &lake, path, &options)?))
    })
}

/// As `misketch_augment`, but the table is held in memory and `*stream` is set to an Arrow stream of
/// it, which you must release.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn misketch_augment_to_arrow(
    registry: Option<&misketch_registry>,
    query: *const misketch_query,
    lake: Option<&misketch_lake>,
    stream: Option<&mut MaybeUninit<FFI_ArrowArrayStream>>,
    options: *const misketch_augment_options,
    out: Option<&mut MaybeUninit<*mut misketch_augment_report>>,
    error: Option<&mut MaybeUninit<*mut misketch_error>>,
) -> misketch_status {
    give(out, error, || {
        let stream = need(stream, "stream")?;
        // SAFETY: the caller passes a valid query, and NULL or valid options.
        let (Request { engine, query, lake }, options) =
            unsafe { arguments(registry, query, lake, options) }?;
        Ok(hand_out_with_stream(engine.augment_to_arrow(&query, &lake, &options)?, stream))
    })
}

/// As `misketch_augment`, but nothing is written: each of the report's `added` has its `values`, one for
/// each row of the query.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn misketch_augment_to_columns(
    registry: Option<&misketch_registry>,
    query: *const misketch_query,
    lake: Option<&misketch_lake>,
    options: *const misketch_augment_options,
    out: Option<&mut MaybeUninit<*mut misketch_augment_report>>,
    error: Option<&mut MaybeUninit<*mut misketch_error>>,
) -> misketch_status {
    give(out, error, || {
        // SAFETY: the caller passes a valid query, and NULL or valid options.
        let (Request { engine, query, lake }, options) =
            unsafe { arguments(registry, query, lake, options) }?;
        hand_out_with_columns(engine.augment_to_arrow(&query, &lake, &options)?)
    })
}

/// # Safety
///
/// The pointers of `query` and `given` are as their fields describe.
unsafe fn arguments(
    registry: Option<&misketch_registry>,
    query: *const misketch_query,
    lake: Option<&misketch_lake>,
    given: *const misketch_augment_options,
) -> Result<(Request, AugmentOptions)> {
    // SAFETY: the caller's promise.
    let (given, (request, sketch), columns) = unsafe {
        let given = pointers::grown(given, "options")?;
        let request = Request::new(engine_of!(registry, given)?, query, lake)?;
        (given, request, pointers::texts(given.columns, given.column_count, "columns")?)
    };
    let mut options = AugmentOptions::default();
    (options.lake, options.columns) = (sketch, columns);
    [options.exact, options.escape_formulas] =
        switches(given.flags, [MISKETCH_EXACT, MISKETCH_ESCAPE_FORMULAS])?;
    options.top = top(given.top, options.top, (given.column_count > 0).then_some("columns"))?;
    // SAFETY: the options have that many settings.
    unsafe {
        apply(given.settings, given.setting_count, |name, value| options.set_worded(name, value, WORDING))
    }?;
    Ok((request, options))
}
