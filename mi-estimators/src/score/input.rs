//! What the score requires of keys and columns.

use mi_core::{Column, Error, Result};

/// The fewest matched keys that get a score.
pub const MIN_KEYS: usize = 10;

/// The number of a missing key.
pub(super) const NO_KEY: u32 = u32::MAX;

pub(super) fn check_length(keys: usize, column: &Column<'_>) -> Result<()> {
    if column.len() != keys {
        return Err(Error::LengthMismatch { expected: keys, found: column.len() });
    }
    crate::check_rows(keys)
}
