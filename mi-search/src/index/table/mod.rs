//! A table in a segment: a body of blocks, and a [layout] that says what they hold.
//!
//! A sketch is stored in one of two ways. It is *listed*, with its key hashes and a value of each
//! feature for each. Or, where that is smaller, the table's rows are stored once for all its keys, and
//! the sketch is made again *from rows* when it is read. Only built-in hashers and aggregators are
//! relied on for that, so an index can be checked and merged without its plugins.

mod layout;
mod pack;
mod pack_rows;
mod packer;
mod read;
mod rows;
#[cfg(test)]
mod tests;

pub(crate) use pack::Packed;
pub(super) use read::{Body, Table, cached};
