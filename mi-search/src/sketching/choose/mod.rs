//! The second step: which sketches to make. It finds a table's [keys] and [indicators], and writes
//! the outcome down as a [`SketchSpec`].

mod composites;
mod grouping;
mod indicators;
mod keys;
pub(super) mod notes;
mod spec;

pub(crate) use grouping::{Bound, Grouping};
#[cfg(test)]
pub(crate) use indicators::MOST_FEATURES;
pub(crate) use indicators::{Split, Survey, mixed_indicators, suggest_indicators};
pub(crate) use keys::query_keys;
pub(crate) use spec::{Head, ShapeSpec, SketchSpec};
