//! Builds, updates or verifies an index.

use std::ffi::{c_char, c_void};
use std::mem::MaybeUninit;

use mi_plugins::abi::misketch_status;
use mi_search::front_end::Settable;
use mi_search::{Index, IndexOptions};

use super::json::json;
use super::messages::WORDING;
use super::request::engine_of;
use super::settings::apply;
use super::{
    MISKETCH_PRUNE, misketch_flags, misketch_lake, misketch_notice, misketch_progress_fn, misketch_skipped,
    switches,
};
use crate::error::{give, guard, misketch_error, need};
use crate::estimate::misketch_option;
use crate::pointers::{self, Growable};
use crate::registry::misketch_registry;
use crate::store::Lent;

/// The options of `misketch_index`. You own it; it is only read, so threads may share it. It can grow.
#[repr(C)]
#[derive(Clone, Copy, Debug)]
pub struct misketch_index_options {
    /// `sizeof(misketch_index_options)`.
    pub struct_size: usize,
    /// The threads to work on; by default one for each core.
    pub threads: usize,
    /// `MISKETCH_PRUNE` or 0.
    pub flags: misketch_flags,
    /// Settings of `mi index`, such as {"agg", "avg,max"}.
    pub settings: *const misketch_option,
    /// How many there are.
    pub setting_count: usize,
    /// Is told of progress, and may cancel.
    pub progress: misketch_progress_fn,
    /// Anything; it is only passed to `progress`.
    pub progress_data: *mut c_void,
}

// SAFETY: it is `repr(C)`, begins with its size, and holds only integers and pointers that may be NULL.
unsafe impl Growable for misketch_index_options {}

/// What `misketch_index` did. You own it: free it with `misketch_index_report_free`. It is
/// read-only, so threads may share it.
#[repr(C)]
#[derive(Clone, Copy, Debug)]
pub struct misketch_index_report {
    /// The size of this struct in the library.
    pub struct_size: usize,
    /// The tables that the index now has, unreadable ones included.
    pub tables: usize,
    /// Tables that it did not have.
    pub tables_added: usize,
    /// Tables that had changed.
    pub tables_updated: usize,
    /// Tables that had not.
    pub tables_unchanged: usize,
    /// Tables that were dropped.
    pub tables_removed: usize,
    /// The size of the index on disk.
    pub bytes: u64,
    /// Tables that could not be read.
    pub skipped: *const *const misketch_skipped,
    /// How many there are.
    pub skipped_count: usize,
    /// What the readers noticed.
    pub warnings: *const *const c_char,
    /// How many there are.
    pub warning_count: usize,
    /// The warnings, one for one, in a form for programs.
    pub notices: *const *const misketch_notice,
    /// How many there are.
    pub notice_count: usize,
    /// The tables in `skipped`, one for one, each with the kind of its reason.
    pub skipped_notices: *const *const misketch_notice,
    /// How many there are.
    pub skipped_notice_count: usize,
    /// The same result as `mi index --format json` prints it.
    pub json: *const c_char,
}

/// Creates the index at `path`, or brings it up to date with `lake`. Only new and changed files are
/// read, and tables from other lakes stay. A lake that is itself an index is merged in. An index in an
/// older format is upgraded.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn misketch_index(
    registry: Option<&misketch_registry>,
    lake: Option<&misketch_lake>,
    path: *const c_char,
    options: *const misketch_index_options,
    out: Option<&mut MaybeUninit<*mut misketch_index_report>>,
    error: Option<&mut MaybeUninit<*mut misketch_error>>,
) -> misketch_status {
    give(out, error, || {
        // SAFETY: the caller passes a terminated string, and NULL or valid options.
        let (path, given) = unsafe { (pointers::path(path, "path")?, pointers::grown(options, "options")?) };
        let ((lake, sketch), mut options) = (need(lake, "lake")?.parts()?, IndexOptions::default());
        options.lake = sketch;
        [options.prune] = switches(given.flags, [MISKETCH_PRUNE])?;
        // SAFETY: the options have that many settings, and a callback that lasts for the call.
        let engine = unsafe {
            apply(given.settings, given.setting_count, |name, value| {
                options.set_worded(name, value, WORDING)
            })?;
            engine_of!(registry, given)?
        };
        let report = engine.whole(|engine| engine.index(&[lake], path, &options))?;
        Ok(Lent::hand_out(|store| misketch_index_report {
            struct_size: size_of::<misketch_index_report>(),
            tables: report.tables,
            tables_added: report.tables_added,
            tables_updated: report.tables_updated,
            tables_unchanged: report.tables_unchanged,
            tables_removed: report.tables_removed,
            bytes: report.bytes,
            skipped: store.skipped(&report.skipped),
            skipped_count: report.skipped.len(),
            warnings: store.texts(&report.warnings),
            warning_count: report.warnings.len(),
            notices: store.notices(&report.notices),
            notice_count: report.notices.len(),
            skipped_notices: store.skipped_notices(&report.skipped),
            skipped_notice_count: report.skipped.len(),
            json: store.text(&json(&report)),
        }))
    })
}

/// Reads the whole index at `path` and checks every checksum; a search checks only what it reads.
/// Damage gives `MISKETCH_CORRUPT`.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn misketch_index_verify(
    path: *const c_char,
    error: Option<&mut MaybeUninit<*mut misketch_error>>,
) -> misketch_status {
    // SAFETY: the caller passes a terminated string.
    guard(error, || Ok(Index::open(unsafe { pointers::path(path, "path") }?)?.verify()?))
}

/// Frees the report of an index.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn misketch_index_report_free(report: *mut misketch_index_report) {
    // SAFETY: the caller passes NULL or a report of this library, once.
    unsafe { Lent::free(report) }
}
