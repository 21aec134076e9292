//! Adds the columns of a plan to rows that need have no target.

use std::ffi::{c_char, c_void};
use std::mem::MaybeUninit;

use arrow_array::ffi_stream::FFI_ArrowArrayStream;
use mi_plugins::abi::misketch_status;
use mi_search::front_end::Settable;
use mi_search::{ApplyOptions, Lake};

use super::augment_report::{hand_out, hand_out_with_columns, hand_out_with_stream};
use super::messages::WORDING;
use super::progress::Observed;
use super::request::engine_of;
use super::{
    misketch_augment_report, misketch_lake, misketch_plan, misketch_progress_fn, misketch_table, settings,
};
use crate::error::{Result, give, misketch_error, need};
use crate::estimate::misketch_option;
use crate::pointers::{self, Growable};
use crate::registry::misketch_registry;

/// The options of `misketch_apply`. You own it; it is only read, so threads may share it. It can grow.
#[repr(C)]
#[derive(Clone, Copy, Debug)]
pub struct misketch_apply_options {
    /// `sizeof(misketch_apply_options)`.
    pub struct_size: usize,
    /// The threads to work on; by default one for each core.
    pub threads: usize,
    /// Where the plan's tables are; by default in the plan's own lake. They are read as the plan says,
    /// whatever options this lake was given.
    pub lake: *const misketch_lake,
    /// Settings of `mi apply`, such as {"strict", "true"}. Those for reading, such as {"delimiter", ";"},
    /// are for the new rows.
    pub settings: *const misketch_option,
    /// How many there are.
    pub setting_count: usize,
    /// Is told of progress, and may cancel.
    pub progress: misketch_progress_fn,
    /// Anything; it is only passed to `progress`.
    pub progress_data: *mut c_void,
}

// SAFETY: it is `repr(C)`, begins with its size, and holds only integers and pointers that may be NULL.
unsafe impl Growable for misketch_apply_options {}

/// Writes `table` to `path` as `misketch_augment` does, with the columns of `plan`. It needs the keys
/// and no target. A column that is filled far less often than when it was chosen gets a notice of the
/// kind "unmatched"; with the setting "strict" it gives `MISKETCH_TABLE`, and nothing is written.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn misketch_apply(
    registry: Option<&misketch_registry>,
    plan: Option<&misketch_plan>,
    table: Option<&misketch_table>,
    path: *const c_char,
    options: *const misketch_apply_options,
    out: Option<&mut MaybeUninit<*mut misketch_augment_report>>,
    error: Option<&mut MaybeUninit<*mut misketch_error>>,
) -> misketch_status {
    give(out, error, || {
        let (plan, table) = (&need(plan, "plan")?.0, need(table, "table")?.source());
        // SAFETY: the caller passes a terminated string, and NULL or valid options.
        let (path, (engine, lake, options)) =
            unsafe { (pointers::path(path, "path")?, arguments(registry, options)?) };
        Ok(hand_out(&engine.apply(plan, &table, lake.as_ref(), path, &options)?))
    })
}

/// As `misketch_apply`, but the table is held in memory and `*stream` is set to an Arrow stream of it,
/// which you must release.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn misketch_apply_to_arrow(
    registry: Option<&misketch_registry>,
    plan: Option<&misketch_plan>,
    table: Option<&misketch_table>,
    stream: Option<&mut MaybeUninit<FFI_ArrowArrayStream>>,
    options: *const misketch_apply_options,
    out: Option<&mut MaybeUninit<*mut misketch_augment_report>>,
    error: Option<&mut MaybeUninit<*mut misketch_error>>,
) -> misketch_status {
    give(out, error, || {
        let (plan, table) = (&need(plan, "plan")?.0, need(table, "table")?.source());
        let stream = need(stream, "stream")?;
        // SAFETY: the caller passes NULL or valid options.
        let (engine, lake, options) = unsafe { arguments(registry, options) }?;
        Ok(hand_out_with_stream(engine.apply_to_arrow(plan, &table, lake.as_ref(), &options)?, stream))
    })
}

/// As `misketch_apply`, but nothing is written: each of the report's `added` has its `values`, one for each
/// row of `table`.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn misketch_apply_to_columns(
    registry: Option<&misketch_registry>,
    plan: Option<&misketch_plan>,
    table: Option<&misketch_table>,
    options: *const misketch_apply_options,
    out: Option<&mut MaybeUninit<*mut misketch_augment_report>>,
    error: Option<&mut MaybeUninit<*mut misketch_error>>,
) -> misketch_status {
    give(out, error, || {
        let (plan, table) = (&need(plan, "plan")?.0, need(table, "table")?.source());
        // SAFETY: the caller passes NULL or valid options.
        let (engine, lake, options) = unsafe { arguments(registry, options) }?;
        hand_out_with_columns(engine.apply_to_arrow(plan, &table, lake.as_ref(), &options)?)
    })
}

/// # Safety
///
/// `given` is NULL or points to options whose pointers are as its fields describe.
unsafe fn arguments(
    registry: Option<&misketch_registry>,
    given: *const misketch_apply_options,
) -> Result<(Observed, Option<Lake>, ApplyOptions)> {
    let mut options = ApplyOptions::default();
    // SAFETY: the caller's promise.
    let (engine, lake) = unsafe {
        let given = pointers::grown(given, "options")?;
        settings::apply(given.settings, given.setting_count, |name, value| {
            options.set_worded(name, value, WORDING)
        })?;
        (engine_of!(registry, given)?, given.lake.as_ref())
    };
    Ok((engine, lake.map(misketch_lake::parts).transpose()?.map(|(lake, _)| lake), options))
}
