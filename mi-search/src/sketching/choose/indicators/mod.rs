//! Finds the columns whose labels say what a row's value is a value of.
//!
//! Names and types give an [outline] of the table. A [sample] of its rows then shows
//! the [dimensions] that tell rows apart. From those follow the keys that are worth a
//! sketch, and for each key the labels by which its rows are [split](splits).

mod dimensions;
mod outline;
mod sample;
mod splits;
mod survey;

pub(crate) use outline::suggest_indicators;
pub(crate) use splits::{Indicators, MOST_FEATURES, Split};
pub(crate) use survey::{Survey, mixed_indicators};
