//! The built-in aggregators.
//!
//! Apart from `first`, each has a state whose saved bytes depend only on which values were folded
//! in, never on their order or on how they were split. State types are `pub` because the trait
//! names them, but no path from outside the crate leads to them.

mod auto;
mod cell;
mod count;
mod exact;
mod median;
mod pick;
mod sum;
mod tally;
mod wide;

pub use auto::AutoAggregator;
pub use count::Count;
pub use median::Median;
pub use pick::{First, Max, Min};
pub use sum::{Avg, Sum};
pub use tally::{Distinct, Mode};
