//! The table with the target, and its form in memory.

mod order;
mod probe;
mod question;

pub(crate) use order::{Order, part_orders};
pub(crate) use probe::{NO_KEY, Probe, ProbeKey};
pub use question::Query;
