//! The built-in aggregators.
//!
//! Apart from `first` and `last`, each has a state whose saved bytes depend only on which values were folded
//! in, never on their order or on how they were split. State types are `pub` because the trait
//! names them, but no path from outside the crate leads to them.

mod auto;
mod cell;
mod count;
mod deviation;
mod exact;
mod median;
mod pick;
mod sum;
mod tally;
mod wide;

pub use auto::AutoAggregator;
pub use count::Count;
pub use deviation::Std;
pub use median::Median;
pub use pick::{First, Last, Max, Min};
pub use sum::{Avg, Sum};
pub use tally::{Distinct, Mode};

/// Describes an aggregator that ignores row order, and whose result for one value is that value.
const fn summary(name: &'static str, description: &'static str) -> mi_core::Info {
    mi_core::Info::new(name, description).order_free(true).keeps_lone_value(true)
}
