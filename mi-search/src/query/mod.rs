//! The table with the target, and its form in memory.

mod distinct;
mod grouped;
mod key;
mod number_line;
mod order;
mod probe;
mod question;

pub(crate) use distinct::{EXAMPLES, KeyPart, NO_KEY};
pub(crate) use key::ProbeKey;
pub(crate) use number_line::NumberLine;
pub(crate) use order::{Order, part_orders};
pub(crate) use probe::Probe;
pub use question::Query;
