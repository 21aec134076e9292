//! The plugin ABI. `misketch_plugin.h` is generated from this file.
//!
//! Within one ABI version a struct only ever gains fields at its end.
#![allow(non_camel_case_types)]

use std::ffi::{c_char, c_void};

use mi_core::Kind::{self, Labels, Numbers, Vectors};

/// The version of the plugin ABI that this file describes.
pub const MISKETCH_PLUGIN_ABI: u32 = 1;

/// How a call went. Zero is success; treat a code that you do not know as a failure.
pub type misketch_status = i32;
/// The call succeeded.
pub const MISKETCH_OK: misketch_status = 0;
/// The input is sound but allows no estimate, as when there are too few rows. Not a fault.
pub const MISKETCH_NO_ESTIMATE: misketch_status = 1;
/// An estimator failed, or returned NaN or infinity.
pub const MISKETCH_FAILED: misketch_status = 2;
/// An option is unknown, or its value is malformed or out of range.
pub const MISKETCH_INVALID_OPTION: misketch_status = 3;

/// What a column holds.
pub type misketch_kind = u32;
/// Unordered categories.
pub const MISKETCH_LABELS: misketch_kind = 1;
/// Real numbers.
pub const MISKETCH_NUMBERS: misketch_kind = 2;
/// Vectors of real numbers, all of one width.
pub const MISKETCH_VECTORS: misketch_kind = 4;

/// A set of pairs of kinds, joined with `|`. Each pair stands for both of its orders.
pub type misketch_pairs = u32;
/// Labels against labels.
pub const MISKETCH_LABELS_LABELS: misketch_pairs = 1;
/// Labels against numbers.
pub const MISKETCH_LABELS_NUMBERS: misketch_pairs = 2;
/// Labels against vectors.
pub const MISKETCH_LABELS_VECTORS: misketch_pairs = 4;
/// Numbers against numbers.
pub const MISKETCH_NUMBERS_NUMBERS: misketch_pairs = 8;
/// Numbers against vectors.
pub const MISKETCH_NUMBERS_VECTORS: misketch_pairs = 16;
/// Vectors against vectors.
pub const MISKETCH_VECTORS_VECTORS: misketch_pairs = 32;

/// The flag of an estimator whose functions may run on several threads at once, with one state.
/// Without it, `create` and `estimate` run only on a thread that called into the library, and no
/// two threads are ever inside functions of such estimators together.
pub const MISKETCH_THREAD_SAFE: u32 = 1;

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

/// Where an estimator writes its answer. The host owns it; it belongs to one call on one thread.
#[repr(C)]
#[derive(Debug)]
pub struct misketch_reply {
    /// The size of this struct in the host.
    pub struct_size: usize,
    /// The estimate in nats, not clipped at 0. It starts as NaN.
    pub mi_raw: f64,
    /// The rows that were used. It starts as all of them.
    pub rows: usize,
    /// With `MISKETCH_INVALID_OPTION`, the position of that option. It starts as 0.
    pub option: usize,
    /// With any status but `MISKETCH_OK`, the reason, as NUL-terminated UTF-8. With
    /// `MISKETCH_INVALID_OPTION`, what the value must be, such as "a number above 0".
    pub message: [c_char; 512],
}

/// Declares one option. Plain data that any thread may read; its strings belong to whoever made it.
#[repr(C)]
#[derive(Clone, Copy, Debug)]
pub struct misketch_option_info {
    /// The name, as in `-o NAME=VALUE`.
    pub name: *const c_char,
    /// The value when none is given.
    pub default_value: *const c_char,
    /// One line for listings.
    pub description: *const c_char,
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
    /// The pairs of kinds that it accepts, at least one.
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
}

/// What a plugin offers. The plugin owns it and never changes or frees it, so any thread may read it.
#[repr(C)]
#[derive(Debug)]
pub struct misketch_plugin {
    /// `MISKETCH_PLUGIN_ABI`. The host reads nothing else unless it knows this version.
    pub abi_version: u32,
    /// `sizeof(misketch_plugin)`.
    pub struct_size: u32,
    /// A pointer to each definition.
    pub estimators: *const *const misketch_estimator_def,
    /// The number of definitions, at least 1.
    pub estimator_count: usize,
}

const PAIRS: [(misketch_pairs, (Kind, Kind)); 6] = [
    (MISKETCH_LABELS_LABELS, (Labels, Labels)),
    (MISKETCH_LABELS_NUMBERS, (Labels, Numbers)),
    (MISKETCH_LABELS_VECTORS, (Labels, Vectors)),
    (MISKETCH_NUMBERS_NUMBERS, (Numbers, Numbers)),
    (MISKETCH_NUMBERS_VECTORS, (Numbers, Vectors)),
    (MISKETCH_VECTORS_VECTORS, (Vectors, Vectors)),
];

/// The C form of a kind.
pub fn kind_code(kind: Kind) -> misketch_kind {
    match kind {
        Labels => MISKETCH_LABELS,
        Numbers => MISKETCH_NUMBERS,
        Vectors => MISKETCH_VECTORS,
    }
}

/// The C form of the pairs that an estimator accepts.
pub fn pair_mask(info: &mi_core::Info) -> misketch_pairs {
    PAIRS.iter().filter(|(_, (x, y))| info.accepts_pair(*x, *y)).map(|(bit, _)| bit).sum()
}

/// The pairs in a mask. Other bits are ignored.
pub(crate) fn pairs_in(mask: misketch_pairs) -> Vec<(Kind, Kind)> {
    PAIRS.iter().filter(|(bit, _)| mask & bit != 0).map(|&(_, pair)| pair).collect()
}

impl misketch_reply {
    #[inline]
    pub(crate) fn new(rows: usize) -> Self {
        Self { struct_size: size_of::<Self>(), mi_raw: f64::NAN, rows, option: 0, message: [0; 512] }
    }

    /// The message, even if it fills the buffer or is not UTF-8.
    pub(crate) fn text(&self) -> Option<String> {
        let bytes = self.message.iter().map(|c| c.to_ne_bytes()[0]);
        let bytes: Vec<u8> = bytes.take_while(|&byte| byte != 0).collect();
        (!bytes.is_empty()).then(|| one_line(&String::from_utf8_lossy(&bytes)))
    }

    /// Stores as many whole characters as fit.
    pub(crate) fn set_text(&mut self, text: &str) {
        let fits = (0..self.message.len()).rfind(|&end| text.is_char_boundary(end)).unwrap_or(0);
        for (slot, byte) in self.message.iter_mut().zip(text[..fits].bytes().chain([0])) {
            *slot = c_char::from_ne_bytes([byte]);
        }
    }
}

/// Text from foreign code ends up in terminals and tables, so it may hold no control character.
pub(crate) fn one_line(text: &str) -> String {
    text.replace(char::is_control, " ").trim().to_owned()
}
