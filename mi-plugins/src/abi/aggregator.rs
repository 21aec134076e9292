//! How an aggregator is defined, and what it is given.

use std::ffi::{c_char, c_void};

use super::codes::{misketch_kind, misketch_status};
use super::common::{misketch_option_info, misketch_reply, misketch_sink, misketch_span};

/// Values to be aggregated, in row order. None is missing, but a number may be infinite. The host owns
/// it; it is read-only and valid until the call returns.
#[repr(C)]
#[derive(Debug)]
pub struct misketch_fold {
    /// The size of this struct in the host.
    pub struct_size: usize,
    /// The number of values, at least 1.
    pub count: usize,
    /// For each value, the position of its key's group.
    pub which: *const u32,
    /// What the values are: one of the kinds that the aggregator accepts.
    pub kind: misketch_kind,
    /// Numbers in a value: 1 for numbers, 1 or more for vectors, 0 for labels.
    pub width: usize,
    /// `count * width` numbers, value after value. NULL for labels.
    pub numbers: *const f64,
    /// The UTF-8 text of each label, else NULL.
    pub labels: *const misketch_span,
}

/// Defines an aggregator. It is owned and called as a `misketch_hasher_def` is.
///
/// A group is what is remembered for one key: a struct of yours. The host keeps an array of them, aligned
/// to 16 bytes, and may move it between calls. A function works on `groups[which[i]]` for each i below
/// `count`, in turn. The calls on one array never overlap.
#[repr(C)]
#[derive(Clone, Copy, Debug)]
pub struct misketch_aggregator_def {
    /// `sizeof(misketch_aggregator_def)`.
    pub struct_size: usize,
    /// 1 to 64 ASCII letters, digits, '-', '_' or '.'.
    pub name: *const c_char,
    /// One line for listings.
    pub description: *const c_char,
    /// The kinds that it accepts, at least one.
    pub kinds: misketch_kind,
    /// `MISKETCH_THREAD_SAFE`, `MISKETCH_ORDER_FREE` and `MISKETCH_KEEPS_LONE_VALUE` joined with `|`, or 0.
    pub flags: u32,
    /// Its options; NULL if there are none.
    pub options: *const misketch_option_info,
    /// The number of options.
    pub option_count: usize,
    /// Anything; the host only passes it on.
    pub user_data: *mut c_void,
    /// As an estimator's.
    pub create: Option<
        unsafe extern "C" fn(
            user_data: *mut c_void,
            values: *const *const c_char,
            state: *mut *mut c_void,
            reply: *mut misketch_reply,
        ) -> misketch_status,
    >,
    /// As an estimator's.
    pub destroy: Option<unsafe extern "C" fn(state: *mut c_void)>,
    /// As an estimator's.
    pub release: Option<unsafe extern "C" fn(user_data: *mut c_void)>,
    /// The size of one group in bytes, at least 1.
    pub group_size: usize,
    /// The kind of the results for values of kind `input`. NULL means the same kind.
    pub output: Option<unsafe extern "C" fn(state: *mut c_void, input: misketch_kind) -> misketch_kind>,
    /// Makes groups, whose bytes are all zero, those of a key with no values. NULL leaves them zero.
    pub start: Option<
        unsafe extern "C" fn(
            state: *mut c_void,
            groups: *mut c_void,
            which: *const u32,
            count: usize,
            reply: *mut misketch_reply,
        ) -> misketch_status,
    >,
    /// Takes each value into its group. Required.
    pub fold: Option<
        unsafe extern "C" fn(
            state: *mut c_void,
            groups: *mut c_void,
            values: *const misketch_fold,
            reply: *mut misketch_reply,
        ) -> misketch_status,
    >,
    /// Puts the bytes that stand for each group, with one call for each. NULL stores the group's own bytes,
    /// which must then hold no pointer and no padding.
    pub save: Option<
        unsafe extern "C" fn(
            state: *mut c_void,
            groups: *mut c_void,
            which: *const u32,
            count: usize,
            saved: *const misketch_sink,
            reply: *mut misketch_reply,
        ) -> misketch_status,
    >,
    /// Takes in `later[i]`, the saved group of rows that come after those of `groups[which[i]]`. The
    /// outcome must equal that of folding all the values in turn. The bytes may come from a damaged file.
    /// If `save` is NULL, each has the size and the alignment of a group. Required.
    pub combine: Option<
        unsafe extern "C" fn(
            state: *mut c_void,
            groups: *mut c_void,
            which: *const u32,
            count: usize,
            later: *const misketch_span,
            reply: *mut misketch_reply,
        ) -> misketch_status,
    >,
    /// Puts the result of each group, with one call for each: a double, the doubles of a vector, the UTF-8
    /// text of a label, or NULL for a missing one. It leaves the groups as they are. Required.
    pub finish: Option<
        unsafe extern "C" fn(
            state: *mut c_void,
            groups: *mut c_void,
            which: *const u32,
            count: usize,
            results: *const misketch_sink,
            reply: *mut misketch_reply,
        ) -> misketch_status,
    >,
    /// Frees what the groups point to. May be NULL.
    pub clear: Option<
        unsafe extern "C" fn(state: *mut c_void, groups: *mut c_void, which: *const u32, count: usize),
    >,
}
