//! Tails of the laws that the tests along an order use.

use statrs::function::erf::{erfc, erfc_inv};

use crate::score::p_value::gamma_tail;

/// A p-value so small that a further test would change no decision.
pub(crate) const CLEAR: f64 = 1e-7;

/// The chance that a standard normal variable is further from 0 than `z`.
pub(crate) fn normal_tails(z: f64) -> f64 {
    erfc(z.abs() * std::f64::consts::FRAC_1_SQRT_2)
}

/// The chance that a standardised gamma variable of this skewness exceeds `z`. It is 1 where the
/// tail would be too large to matter.
pub(crate) fn skewed_tail(z: f64, skew: f64) -> f64 {
    if z < 1.0 {
        return 1.0;
    }
    let mean = 2.0 / skew.max(0.05);
    gamma_tail(mean + z, mean, 1.0)
}

/// The p-value that a chi-squared statistic with this one would have if it were `factor` times
/// smaller, by the normal law of its cube root (Wilson and Hilferty, 1931).
pub(crate) fn deflate(p_value: f64, freedom: f64, factor: f64) -> f64 {
    let variance = 2.0 / (9.0 * freedom);
    let root = 1.0 - variance + (2.0 * variance).sqrt() * erfc_inv(2.0 * p_value.clamp(1e-300, 0.5));
    (erfc((root / factor.cbrt() - 1.0 + variance) / (2.0 * variance).sqrt()) / 2.0).max(p_value)
}

/// Twice the mutual information of two normal variables whose squared correlation this is. Times
/// their degrees of freedom, it is about the square of a standard normal variable under chance.
pub(crate) fn deviance(r_squared: f64) -> f64 {
    if r_squared > 0.0 { -(-r_squared.min(0.995)).ln_1p() } else { 0.0 }
}
