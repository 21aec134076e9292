//! Tails of the laws that the tests along an order use.

use statrs::function::erf::erfc;

use crate::score::p_value::gamma_tail;

/// The chance that a standard normal variable is further from 0 than `z`.
pub(super) fn normal_tails(z: f64) -> f64 {
    erfc(z.abs() * std::f64::consts::FRAC_1_SQRT_2)
}

/// The chance that a standardised gamma variable of this skewness exceeds `z`. It is 1 where the
/// tail would be too large to matter.
pub(super) fn skewed_tail(z: f64, skew: f64) -> f64 {
    if z < 1.0 {
        return 1.0;
    }
    let mean = 2.0 / skew.max(0.05);
    gamma_tail(mean + z, mean, 1.0)
}

/// Twice the mutual information of two normal variables whose squared correlation this is. Times
/// their degrees of freedom, it is about the square of a standard normal variable under chance.
pub(super) fn deviance(r_squared: f64) -> f64 {
    -(-r_squared.min(0.995)).ln_1p()
}
