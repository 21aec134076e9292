//! How sure an estimate is: confidence intervals and tests of independence, for any estimator.

mod blocks;
mod independence;
mod interval;
mod rows;

pub use independence::{IndependenceTest, TestOptions, independence_test};
pub use interval::{Interval, IntervalOptions, mutual_info_interval};
