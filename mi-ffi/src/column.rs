//! How C describes a column of keys or values.

use std::ffi::{c_char, c_void};
use std::ptr;

use mi_plugins::abi::{MISKETCH_LABELS, MISKETCH_NUMBERS, MISKETCH_VECTORS, misketch_kind};

/// The C type of a column's elements.
pub type misketch_storage = u32;
/// `double`. NaN is missing.
pub const MISKETCH_F64: misketch_storage = 1;
/// `float`. NaN is missing.
pub const MISKETCH_F32: misketch_storage = 2;
/// `int64_t`.
pub const MISKETCH_I64: misketch_storage = 3;
/// `int32_t`.
pub const MISKETCH_I32: misketch_storage = 4;
/// `uint64_t`.
pub const MISKETCH_U64: misketch_storage = 5;
/// `uint32_t`.
pub const MISKETCH_U32: misketch_storage = 6;
/// `const char *`, each to UTF-8 text. NULL is missing.
pub const MISKETCH_TEXT: misketch_storage = 7;

/// A view of an array as a column of keys or of values. It owns nothing and is only read, so threads
/// may share it. Its layout is fixed. The five functions that return one cover the usual cases.
#[repr(C)]
#[derive(Clone, Copy, Debug)]
pub struct misketch_column {
    /// What the elements mean. Labels are text or integers; numbers and vectors are anything but
    /// text. In a key, labels and numbers are alike: 7, 7.0 and "7" match.
    pub kind: misketch_kind,
    /// The C type of the elements.
    pub storage: misketch_storage,
    /// The number of rows.
    pub rows: usize,
    /// For vectors, the elements in a row. Otherwise 0 or 1.
    pub width: usize,
    /// The elements, row after row.
    pub values: *const c_void,
    /// For text, the bytes in each row, or NULL if the strings are NUL-terminated.
    pub lengths: *const usize,
    /// One byte for each row, non-zero where the row is missing, or NULL.
    pub missing: *const u8,
}

impl misketch_column {
    pub(crate) fn new<T>(
        kind: misketch_kind,
        storage: misketch_storage,
        values: *const T,
        rows: usize,
    ) -> Self {
        Self {
            kind,
            storage,
            rows,
            width: 1,
            values: values.cast(),
            lengths: ptr::null(),
            missing: ptr::null(),
        }
    }
}

/// A column of numbers. NaN is missing.
#[unsafe(no_mangle)]
pub extern "C" fn misketch_numbers(values: *const f64, rows: usize) -> misketch_column {
    misketch_column::new(MISKETCH_NUMBERS, MISKETCH_F64, values, rows)
}

/// A column of whole numbers, or of integer keys.
#[unsafe(no_mangle)]
pub extern "C" fn misketch_integers(values: *const i64, rows: usize) -> misketch_column {
    misketch_column::new(MISKETCH_NUMBERS, MISKETCH_I64, values, rows)
}

/// A column of vectors: `rows * width` numbers, row after row. A vector with a NaN is missing.
#[unsafe(no_mangle)]
pub extern "C" fn misketch_vectors(values: *const f64, rows: usize, width: usize) -> misketch_column {
    misketch_column { width, ..misketch_column::new(MISKETCH_VECTORS, MISKETCH_F64, values, rows) }
}

/// A column of labels, or of text keys, from NUL-terminated strings. NULL is missing.
#[unsafe(no_mangle)]
pub extern "C" fn misketch_text(values: *const *const c_char, rows: usize) -> misketch_column {
    misketch_column::new(MISKETCH_LABELS, MISKETCH_TEXT, values, rows)
}

/// A column of labels that are numbered. Small codes are the fastest labels to estimate from.
#[unsafe(no_mangle)]
pub extern "C" fn misketch_codes(values: *const u32, rows: usize) -> misketch_column {
    misketch_column::new(MISKETCH_LABELS, MISKETCH_U32, values, rows)
}
