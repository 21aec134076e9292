//! How an estimator is defined, and what it is given.

use std::ffi::{c_char, c_void};

use super::codes::{misketch_kind, misketch_pairs, misketch_status};
use super::common::{misketch_option_info, misketch_reply};

/// One column of a sample. The host owns it; it is read-only and valid until the call returns.
#[repr(C)]
#[derive(Debug)]
pub struct misketch_values {
    /// What the column holds.
    pub kind: misketch_kind,
    /// Numbers in a row: 1 for numbers, 1 or more for vectors, 0 for labels.
    pub width: usize,
    /// `rows * width` finite numbers, row after row. NULL for labels.
    pub numbers: *const f64,
    /// One code a row for labels, else NULL. Equal codes mean equal labels.
    pub codes: *const u32,
    /// Every code is below this. Some codes may not occur, so it can exceed the number of rows.
    pub code_count: usize,
}

/// Two columns with no missing value, of kinds that the estimator accepts. The host owns it; it
/// is read-only and valid until the call returns.
#[repr(C)]
#[derive(Debug)]
pub struct misketch_sample {
    /// The size of this struct in the host.
    pub struct_size: usize,
    /// The number of rows, at least 1.
    pub rows: usize,
    /// The first column; after a join, the feature.
    pub x: *const misketch_values,
    /// The second column; after a join, the target.
    pub y: *const misketch_values,
}

/// Defines an estimator, for a plugin's table or for `misketch_registry_add_estimator`.
///
/// You own it: the host copies the struct and its strings, which are NUL-terminated UTF-8. `flags`
/// states which threads may call the functions. None of them may throw or jump out of the call.
#[repr(C)]
#[derive(Clone, Copy, Debug)]
pub struct misketch_estimator_def {
    /// `sizeof(misketch_estimator_def)`.
    pub struct_size: usize,
    /// 1 to 64 ASCII letters, digits, '-', '_' or '.'.
    pub name: *const c_char,
    /// One line for listings.
    pub description: *const c_char,
    /// The pairs that it accepts, such as `MISKETCH_LABELS_NUMBERS`. Leave it 0 and set `kinds`, unless
    /// only some pairs of those kinds will do.
    pub pairs: misketch_pairs,
    /// `MISKETCH_THREAD_SAFE` or 0.
    pub flags: u32,
    /// Its options; NULL if there are none.
    pub options: *const misketch_option_info,
    /// The number of options.
    pub option_count: usize,
    /// Anything; the host only passes it on.
    pub user_data: *mut c_void,
    /// Checks the options and makes the state that `estimate` gets. `values` holds the text of
    /// every option in the order declared, until the call returns. `*state` starts as `user_data`.
    /// May be NULL if there are no options.
    pub create: Option<
        unsafe extern "C" fn(
            user_data: *mut c_void,
            values: *const *const c_char,
            state: *mut *mut c_void,
            reply: *mut misketch_reply,
        ) -> misketch_status,
    >,
    /// Sets `reply->mi_raw` and returns `MISKETCH_OK`, or sets `reply->message` and returns
    /// `MISKETCH_NO_ESTIMATE` or `MISKETCH_FAILED`. Required.
    pub estimate: Option<
        unsafe extern "C" fn(
            state: *mut c_void,
            sample: *const misketch_sample,
            reply: *mut misketch_reply,
        ) -> misketch_status,
    >,
    /// Frees the state of a `create` that succeeded, on the thread that is last to use it. May be
    /// NULL.
    pub destroy: Option<unsafe extern "C" fn(state: *mut c_void)>,
    /// Called once for each time that the definition was accepted, when nothing uses it any more,
    /// on the thread that is last to use it. May be NULL.
    pub release: Option<unsafe extern "C" fn(user_data: *mut c_void)>,
    /// The kinds that it accepts on either side, such as `MISKETCH_NUMBERS`. 0 leaves it to `pairs`.
    pub kinds: misketch_kind,
    /// As `estimate`, for the information between x and y that the `given_count` columns of `given`
    /// do not already hold. They have the sample's rows and no missing value, and are of kinds that
    /// it accepts. May be NULL.
    pub conditional: Option<
        unsafe extern "C" fn(
            state: *mut c_void,
            sample: *const misketch_sample,
            given: *const misketch_values,
            given_count: usize,
            reply: *mut misketch_reply,
        ) -> misketch_status,
    >,
}
