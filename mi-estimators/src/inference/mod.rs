//! How sure an estimate is: confidence intervals and tests of independence, for any estimator.

mod independence;
mod interval;
mod orders;
mod rows;

pub use independence::{IndependenceTest, TestOptions, independence_test};
pub use interval::{Interval, IntervalOptions, mutual_info_interval};
