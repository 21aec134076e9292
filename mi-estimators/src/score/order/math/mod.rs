//! Arithmetic that the steps share.

pub(super) mod f64x4;
pub(super) mod fourier;
pub(super) mod tails;
