//! The table with the target, and its form in memory.

mod by_grain;
mod column;
mod cutoffs;
mod key;
mod number_line;
mod probe;
mod question;
mod read;
mod route;
mod sorted_keys;

pub(crate) use by_grain::Part;
pub(crate) use column::QueryColumn;
pub(crate) use key::{KeyColumns, ProbeKey};
pub(crate) use number_line::NumberLine;
pub(crate) use probe::Probe;
pub use question::Query;
pub(crate) use route::{Over, Route, Translated};
pub(crate) use sorted_keys::{SortedKeys, part_orders};
