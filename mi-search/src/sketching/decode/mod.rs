//! The first step: a batch as key hashes and values, and its rows grouped by a key.

mod decoded;
mod grouped;
mod hashes;

pub(crate) use decoded::{ColumnAtGrain, Decoded, PARALLEL_CELLS};
pub(crate) use grouped::{Coded, Grouped, Keep};
pub(crate) use hashes::Hashes;
