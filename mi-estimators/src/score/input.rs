//! What the score requires of keys and columns.

use mi_core::{Column, Error, Kind, NoEstimate, Result};

/// The fewest matched keys that get a score.
pub const MIN_KEYS: usize = 10;

/// The number of a missing key.
pub(super) const NO_KEY: u32 = u32::MAX;

pub(super) fn check_column(role: &str, keys: usize, column: &Column<'_>) -> Result<()> {
    if column.len() != keys {
        return Err(Error::LengthMismatch { expected: keys, found: column.len() });
    }
    if column.kind() == Kind::Vectors {
        let reason = format!("the {role} holds vectors, and the key-adjusted score needs labels or numbers");
        return Err(NoEstimate::Other(reason).into());
    }
    crate::check_rows(keys)
}
