//! What every operation needs to read tables.

mod columns;
mod listing;
mod same_file;
mod unmatched_names;

pub(crate) use columns::{compose, concatenate, find_all, hash_column, hash_parts, kind_of, named};
pub(crate) use listing::Listed;
pub use listing::Skipped;
pub(crate) use same_file::SameFile;
pub(crate) use unmatched_names::Declared;
