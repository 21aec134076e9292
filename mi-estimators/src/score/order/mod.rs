//! The test for keys that have an order, where shuffles take any two trends for a relation.
//!
//! A target is laid out once along each [axis] of its key, and its [cycles] are set aside.
//! If it is [autocorrelated](autocorrelation) along the axis, a feature must show a [relation] that holds whatever
//! the two columns' persistence, or else [jumps] at the same keys. On a panel, what all places
//! have in common and what is each one's own are [tested apart](grid).

mod autocorrelation;
mod axis;
mod bartlett;
mod by_scale;
mod column;
mod combine;
mod cycles;
mod f64x4;
mod fourier;
mod grid;
mod jumps;
mod relation;
mod subset;
mod tails;
mod target;
mod timeline;

pub(super) use self::combine::{ShuffledFeature, TestResult};
pub(super) use self::subset::SubsetOnAxis;
pub(super) use self::target::TargetOnAxis;
use super::binned::BinnedTarget;

/// The strictest result of any axis.
pub(super) fn correct(
    target: &BinnedTarget,
    axes: &[TargetOnAxis],
    on_axes: &[Option<SubsetOnAxis>],
    feature: &ShuffledFeature<'_>,
) -> TestResult {
    let results = axes
        .iter()
        .zip(on_axes)
        .filter_map(|(axis, on_axis)| combine::along(axis, on_axis.as_ref()?, target, feature));
    results
        .reduce(|a, b| TestResult { p_value: a.p_value.max(b.p_value), share: a.share.min(b.share) })
        .unwrap_or(TestResult { p_value: feature.p_value, share: 1.0 })
}
