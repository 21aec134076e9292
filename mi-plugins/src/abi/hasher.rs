//! How a hasher is defined.

use std::ffi::{c_char, c_void};

use super::codes::misketch_status;
use super::common::{misketch_option_info, misketch_reply};

/// Defines a hasher. It is owned and called as a `misketch_estimator_def` is. A function that fails sets
/// `reply->message` and returns `MISKETCH_FAILED`.
#[repr(C)]
#[derive(Clone, Copy, Debug)]
pub struct misketch_hasher_def {
    /// `sizeof(misketch_hasher_def)`.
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
    /// Sets `hashes[i]`, for each i below `count`, to the hash of the bytes from `bytes + offsets[i]` up
    /// to `bytes + offsets[i + 1]`, which may be none. Hashes must be spread evenly over all 64 bits, and
    /// depend on the bytes, the seed and the options alone. Required.
    pub hash: Option<
        unsafe extern "C" fn(
            state: *mut c_void,
            bytes: *const u8,
            offsets: *const usize,
            count: usize,
            seed: u64,
            hashes: *mut u64,
            reply: *mut misketch_reply,
        ) -> misketch_status,
    >,
}
