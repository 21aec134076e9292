//! The third step: makes the sketches that were chosen.
//!
//! A large table goes through [builders], a [block] of columns at a time and in as many [rounds] as
//! memory demands. A [small table](small_table), whose rows can all be [held], is grouped at once.

mod block;
mod builders;
mod held;
mod rounds;
mod router;
mod sketches;
mod small_table;

pub(crate) use rounds::{BUDGET, BuildOptions, Rounds};
pub(crate) use sketches::{TableSketches, Unsettled};
pub(crate) use small_table::{GroupedCut, SmallTable};
