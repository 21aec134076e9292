//! Joins the best columns of a lake onto the query table.

use std::ffi::{c_char, c_void};
use std::mem::MaybeUninit;

use arrow_array::RecordBatchIterator;
use arrow_array::ffi_stream::FFI_ArrowArrayStream;
use mi_plugins::abi::misketch_status;
use mi_search::front_end::Settable;
use mi_search::{AugmentOptions, AugmentReport};

use super::hit::key;
use super::messages::WORDING;
use super::request::{Request, engine_of};
use super::settings::apply;
use super::{
    MISKETCH_ESCAPE_FORMULAS, MISKETCH_EXACT, misketch_flags, misketch_key, misketch_lake,
    misketch_progress_fn, misketch_query, misketch_skipped, skipped, switches, top,
};
use crate::error::{Result, give, misketch_error, need};
use crate::estimate::misketch_option;
use crate::pointers::{self, Growable};
use crate::registry::misketch_registry;
use crate::store::Lent;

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

/// A column that was added. Its report owns it; it is read-only, so threads may share it.
#[repr(C)]
#[derive(Clone, Copy, Debug)]
pub struct misketch_added {
    /// The size of this struct in the library.
    pub struct_size: usize,
    /// Its name in the output.
    pub name: *const c_char,
    /// The table that it came from.
    pub table: *const c_char,
    /// The query's columns in the join.
    pub query_key: misketch_key,
    /// That table's columns in the join.
    pub key: misketch_key,
    /// Its name in that table.
    pub column: *const c_char,
    /// The aggregator.
    pub agg: *const c_char,
    /// Its score in the search.
    pub score: f64,
    /// The rows of the output in which it has a value.
    pub filled: u64,
    /// The grain at which times were joined, such as "day", or NULL.
    pub grain: *const c_char,
    /// The labels of the rows that it comes from, each under its column's name. None means all rows.
    pub r#where: *const misketch_option,
    /// How many there are.
    pub where_count: usize,
    /// Whether it is above chance only while the order of the keys is ignored.
    pub doubtful: bool,
    /// Whether it is a step of a selection. If not, `gain` and `explained` are 0.
    pub selected: bool,
    /// What it adds, on held-out keys, to the columns before it.
    pub gain: f64,
    /// The share of the target that it and the columns before it explain.
    pub explained: f64,
}

/// A hit that was not added because it says nothing new. Its report owns it; it is read-only, so
/// threads may share it.
#[repr(C)]
#[derive(Clone, Copy, Debug)]
pub struct misketch_passed_over {
    /// The size of this struct in the library.
    pub struct_size: usize,
    /// Its table.
    pub table: *const c_char,
    /// Its column.
    pub column: *const c_char,
    /// The column of the query, or the better hit as "TABLE:COLUMN", that it repeats.
    pub repeats: *const c_char,
}

/// What an augmentation did. You own it: free it with `misketch_augment_report_free`. It is
/// read-only, so threads may share it.
#[repr(C)]
#[derive(Clone, Copy, Debug)]
pub struct misketch_augment_report {
    /// The size of this struct in the library.
    pub struct_size: usize,
    /// The rows written: those of the query.
    pub rows: u64,
    /// The columns added, in order.
    pub added: *const *const misketch_added,
    /// How many there are.
    pub added_count: usize,
    /// Why nothing was added, or NULL if something was.
    pub reason: *const c_char,
    /// Hits that repeat a column.
    pub passed_over: *const *const misketch_passed_over,
    /// How many there are.
    pub passed_over_count: usize,
    /// As in a search.
    pub skipped: *const *const misketch_skipped,
    /// How many there are.
    pub skipped_count: usize,
    /// What the readers and the writer noticed.
    pub warnings: *const *const c_char,
    /// How many there are.
    pub warning_count: usize,
}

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
        let (report, schema, batches) = engine.augment_to_arrow(&query, &lake, &options)?;
        stream.write(FFI_ArrowArrayStream::new(Box::new(RecordBatchIterator::new(
            batches.into_iter().map(Ok),
            schema,
        ))));
        Ok(hand_out(&report))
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

fn hand_out(report: &AugmentReport) -> *mut misketch_augment_report {
    Lent::hand_out(|store| misketch_augment_report {
        struct_size: size_of::<misketch_augment_report>(),
        rows: report.rows,
        added: store.list(&report.added, |store, added| misketch_added {
            struct_size: size_of::<misketch_added>(),
            name: store.text(&added.name),
            table: store.text(&added.table),
            query_key: key(store, &added.query_key),
            key: key(store, &added.key),
            column: store.text(&added.column),
            agg: store.text(&added.agg),
            score: added.score,
            filled: added.filled,
            grain: store.grain(added.grain),
            r#where: store.labels(&added.filter),
            where_count: added.filter.len(),
            doubtful: added.doubtful,
            selected: added.gain.is_some(),
            gain: added.gain.unwrap_or_default(),
            explained: added.explained.unwrap_or_default(),
        }),
        added_count: report.added.len(),
        reason: store.optional_text(report.reason.as_deref()),
        passed_over: store.list(&report.passed_over, |store, hit| misketch_passed_over {
            struct_size: size_of::<misketch_passed_over>(),
            table: store.text(&hit.table),
            column: store.text(&hit.column),
            repeats: store.text(&hit.repeats),
        }),
        passed_over_count: report.passed_over.len(),
        skipped: skipped(store, &report.skipped),
        skipped_count: report.skipped.len(),
        warnings: store.texts(&report.warnings),
        warning_count: report.warnings.len(),
    })
}

/// Frees the report of an augmentation.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn misketch_augment_report_free(report: *mut misketch_augment_report) {
    // SAFETY: the caller passes NULL or a report of this library, once.
    unsafe { Lent::free(report) }
}
