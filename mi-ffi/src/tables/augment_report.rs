//! What an augmentation did, or the application of a plan.

use std::ffi::c_char;
use std::mem::MaybeUninit;

use arrow_array::ffi_stream::FFI_ArrowArrayStream;
use arrow_array::{RecordBatch, RecordBatchIterator};
use arrow_schema::SchemaRef;
use mi_core::Kind;
use mi_plugins::abi::{MISKETCH_LABELS, misketch_status};
use mi_search::AugmentReport;
use mi_search::front_end::PlainColumn;

use super::fields::field;
use super::json::json_in_nats;
use super::{misketch_key, misketch_notice, misketch_plan, misketch_skipped, misketch_via};
use crate::column::{misketch_column, misketch_integers, misketch_numbers};
use crate::error::{Result, give, misketch_error};
use crate::estimate::misketch_option;
use crate::store::{Lent, Store};

/// Two spellings that were taken for one name. Its report owns it; it is read-only, so threads may share it.
#[repr(C)]
#[derive(Clone, Copy, Debug)]
pub struct misketch_matched_name {
    /// The size of this struct in the library.
    pub struct_size: usize,
    /// That of the query.
    pub query: *const c_char,
    /// That of the table which was joined.
    pub lake: *const c_char,
}

/// A column that was added. Its report owns it; it is read-only, so threads may share it.
/// `misketch_added_field` gives its further fields.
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
    /// Its value in each row, after `misketch_augment_to_columns` or `misketch_apply_to_columns`. Otherwise
    /// it has no rows. The storage is `MISKETCH_I64` for integers, `MISKETCH_F64` for other numbers and for
    /// vectors, and `MISKETCH_TEXT` for the rest: dates are as "2024-01-31", and booleans "true" or "false".
    /// `missing` is NULL if no row is missing. The arrays last until the report is freed.
    pub values: misketch_column,
    /// The joins before that to its table, from the query on.
    pub via: *const *const misketch_via,
    /// How many there are.
    pub via_count: usize,
    /// The names that were joined to unequal ones, with the setting {"match", "names"}.
    pub matched: *const *const misketch_matched_name,
    /// How many there are.
    pub matched_count: usize,
    /// Up to 100 of the query's keys that got no value, commonest first. The parts of a key have commas between them.
    pub unmatched: *const *const c_char,
    /// How many there are.
    pub unmatched_count: usize,
    /// Whether it only fills a selection, with the setting {"fill", "true"}. It was then not tried in the
    /// model, so `gain` and `explained` are 0.
    pub filler: bool,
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

/// What `misketch_augment` or `misketch_apply` did. You own it: free it with
/// `misketch_augment_report_free`. It is read-only, so threads may share it.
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
    /// The warnings, one for one, in a form for programs.
    pub notices: *const *const misketch_notice,
    /// How many there are.
    pub notice_count: usize,
    /// The tables in `skipped`, one for one, each with the kind of its reason.
    pub skipped_notices: *const *const misketch_notice,
    /// How many there are.
    pub skipped_notice_count: usize,
    /// The keys of the query that were tried, or those on which a plan joined.
    pub query_keys: *const misketch_key,
    /// How many there are.
    pub query_key_count: usize,
    /// The plan that adds the same columns to other rows. The report owns it.
    pub plan: *const misketch_plan,
    /// The same result as `mi augment --format json` prints it.
    pub json: *const c_char,
    /// The page of the search that chose the columns, or NULL without the setting {"report", "true"}.
    pub html: *const c_char,
}

pub(super) fn hand_out(report: &AugmentReport) -> *mut misketch_augment_report {
    hand_out_with(report, &[])
}

/// `columns` has the values of each added column, or is empty.
fn hand_out_with(report: &AugmentReport, columns: &[PlainColumn]) -> *mut misketch_augment_report {
    Lent::hand_out(|store| misketch_augment_report {
        struct_size: size_of::<misketch_augment_report>(),
        rows: report.rows,
        added: store.list_with_fields(&report.added, |store, at, added| misketch_added {
            struct_size: size_of::<misketch_added>(),
            name: store.text(&added.name),
            table: store.text(&added.table),
            query_key: store.key(&added.query_key),
            key: store.key(&added.key),
            column: store.text(&added.column),
            agg: store.text(&added.agg),
            score: added.score,
            filled: added.filled,
            grain: store.grain(added.grain),
            r#where: store.labels(&added.filter),
            where_count: added.filter.len(),
            doubtful: added.doubtful,
            selected: added.gain.is_some() || added.filler,
            gain: added.gain.unwrap_or_default(),
            explained: added.explained.unwrap_or_default(),
            values: values(store, columns.get(at), added.kind),
            via: store.via(&added.via),
            via_count: added.via.len(),
            matched: store.list(&added.matched, |store, pair| misketch_matched_name {
                struct_size: size_of::<misketch_matched_name>(),
                query: store.text(&pair.query),
                lake: store.text(&pair.lake),
            }),
            matched_count: added.matched.len(),
            unmatched: store.texts(&added.unmatched),
            unmatched_count: added.unmatched.len(),
            filler: added.filler,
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
        skipped: store.skipped(&report.skipped),
        skipped_count: report.skipped.len(),
        warnings: store.texts(&report.warnings),
        warning_count: report.warnings.len(),
        notices: store.notices(&report.notices),
        notice_count: report.notices.len(),
        skipped_notices: store.skipped_notices(&report.skipped),
        skipped_notice_count: report.skipped.len(),
        query_keys: store.keys(&report.query_keys),
        query_key_count: report.query_keys.len(),
        plan: store.keep(misketch_plan(report.plan())),
        json: store.text(&json_in_nats(report)),
        html: store.optional_text(report.to_html().as_deref()),
    })
}

fn values(store: &mut Store, column: Option<&PlainColumn>, kind: Kind) -> misketch_column {
    match column {
        None => misketch_numbers(std::ptr::null(), 0),
        Some(PlainColumn::Values(column)) => store.column(column),
        Some(PlainColumn::Integers(cells)) => {
            let integers = store.array(cells.iter().map(|cell| cell.unwrap_or_default()).collect());
            let column = misketch_integers(integers, cells.len());
            let kind = if kind == Kind::Labels { MISKETCH_LABELS } else { column.kind };
            misketch_column { kind, missing: store.mask(cells.iter().map(Option::is_none)), ..column }
        }
    }
}

/// As [`hand_out`], with the values of the added columns, which are the last of the table.
pub(super) fn hand_out_with_columns(
    (report, schema, batches): (AugmentReport, SchemaRef, Vec<RecordBatch>),
) -> Result<*mut misketch_augment_report> {
    let column = |at| {
        let arrays = Vec::from_iter(batches.iter().map(|batch| batch.column(at).clone()));
        PlainColumn::new(&arrays, schema.field(at).data_type())
    };
    let end = schema.fields().len();
    let columns = (end - report.added.len()..end).map(column).collect::<Result<Vec<_>, _>>()?;
    Ok(hand_out_with(&report, &columns))
}

/// As [`hand_out`], and sets `stream` to the table that was made.
pub(super) fn hand_out_with_stream(
    (report, schema, batches): (AugmentReport, SchemaRef, Vec<RecordBatch>),
    stream: &mut MaybeUninit<FFI_ArrowArrayStream>,
) -> *mut misketch_augment_report {
    let batches = RecordBatchIterator::new(batches.into_iter().map(Ok), schema);
    stream.write(FFI_ArrowArrayStream::new(Box::new(batches)));
    hand_out(&report)
}

/// As `misketch_hit_field`, for a column that was added. The report owns the text.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn misketch_added_field(
    added: *const misketch_added,
    name: *const c_char,
    out: Option<&mut MaybeUninit<*const c_char>>,
    error: Option<&mut MaybeUninit<*mut misketch_error>>,
) -> misketch_status {
    // SAFETY: the caller passes a column of a report that has not been freed, and a terminated string.
    give(out, error, || unsafe { field(added, "added", name) })
}

/// Frees the report of an augmentation.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn misketch_augment_report_free(report: *mut misketch_augment_report) {
    // SAFETY: the caller passes NULL or a report of this library, once.
    unsafe { Lent::free(report) }
}
