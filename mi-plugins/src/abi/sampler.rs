//! How a sampler is defined.

use std::ffi::{c_char, c_void};

use super::codes::misketch_status;
use super::common::{misketch_option_info, misketch_reply, misketch_sink};

/// Defines a sampler. It is owned and called as a `misketch_hasher_def` is.
///
/// A pass over the table with the target sees each row's key hash in turn; rows are numbered from 0.
/// Give `rank_rows`, and the host keeps the rows of lowest rank. For any other rule, give `offer` and
/// `held` in its place. The calls of one pass never overlap.
#[repr(C)]
#[derive(Clone, Copy, Debug)]
pub struct misketch_sampler_def {
    /// `sizeof(misketch_sampler_def)`.
    pub struct_size: usize,
    /// 1 to 64 ASCII letters, digits, '-', '_' or '.'.
    pub name: *const c_char,
    /// One line for listings.
    pub description: *const c_char,
    /// `MISKETCH_THREAD_SAFE` or 0.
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
    /// Starts a pass that is to keep about `size` rows. `*pass` starts as `state`. May be NULL.
    pub begin: Option<
        unsafe extern "C" fn(
            state: *mut c_void,
            size: usize,
            seed: u64,
            pass: *mut *mut c_void,
            reply: *mut misketch_reply,
        ) -> misketch_status,
    >,
    /// Sets the rank of each of `count` rows, the first of which has the number `first_row`. Of equal
    /// ranks the earlier row is kept, and a row of rank `UINT64_MAX` never is.
    pub rank_rows: Option<
        unsafe extern "C" fn(
            pass: *mut c_void,
            keys: *const u64,
            count: usize,
            first_row: u64,
            seed: u64,
            ranks: *mut u64,
            reply: *mut misketch_reply,
        ) -> misketch_status,
    >,
    /// Sees `count` rows, and puts the numbers of those that may end up in the sample: any number of
    /// arrays of `uint64_t`, all in rising order.
    pub offer: Option<
        unsafe extern "C" fn(
            pass: *mut c_void,
            keys: *const u64,
            count: usize,
            first_row: u64,
            wanted: *const misketch_sink,
            reply: *mut misketch_reply,
        ) -> misketch_status,
    >,
    /// Puts the numbers of the wanted rows that may still end up in the sample, in any order. If `last`,
    /// no more rows come, and it puts those of the sample.
    pub held: Option<
        unsafe extern "C" fn(
            pass: *mut c_void,
            last: bool,
            rows: *const misketch_sink,
            reply: *mut misketch_reply,
        ) -> misketch_status,
    >,
    /// Frees the pass of a `begin` that succeeded. May be NULL.
    pub end: Option<unsafe extern "C" fn(pass: *mut c_void)>,
    /// Replaces each key hash of a candidate table by an evenly spread rank that depends on the hash and
    /// the seed alone. The keys of lowest rank are kept. NULL leaves the hash as the rank.
    pub rank_keys: Option<
        unsafe extern "C" fn(
            state: *mut c_void,
            hashes: *mut u64,
            count: usize,
            seed: u64,
            reply: *mut misketch_reply,
        ) -> misketch_status,
    >,
    /// Whether all rows of a candidate key are aggregated, and not its first alone. NULL means that they are.
    pub aggregates: Option<unsafe extern "C" fn(state: *mut c_void) -> bool>,
}
