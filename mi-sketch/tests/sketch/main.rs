//! The tests of mi-sketch, in one binary.

mod aggregators;
mod bytes;
mod candidates;
mod hashers;
mod merging;
mod options;
mod refusals;
mod samplers;
mod sums;
mod support;
mod windows;
