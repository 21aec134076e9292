//! Turns a candidate table into one sketch for each way to cut it.
//!
//! A [`TableSketcher`] opens the table in each of its shapes, and takes it through three steps:
//!
//! 1. [`decode`] turns each batch into key hashes and values.
//! 2. [`choose`] decides from the first rows by which keys and indicators the rows are grouped.
//! 3. [`build`] aggregates the rows into sketches.

mod build;
mod choose;
mod cut;
mod decode;
mod pooling;
mod record;
mod table_sketcher;
#[cfg(test)]
mod tests;
mod toolkit;
mod wanted;

pub(crate) use build::{GroupedCut, SmallTable, TableSketches, Unsettled};
pub(crate) use choose::{SketchSpec, mixed_indicators, query_keys};
pub(crate) use cut::{Cut, KeyTime};
pub(crate) use decode::{Coded, Grouped, Keep};
pub(crate) use pooling::{Difference, pooled_in};
pub(crate) use record::{Record, StoredPath};
pub(crate) use table_sketcher::{Known, TableSketcher};
pub(crate) use toolkit::Toolkit;
pub(crate) use wanted::{NamedKey, WantedKeys};
