//! The test for keys that have an order, where shuffles take any two trends for a relation.
//!
//! Take sales by shop and day. The days are an *axis*, a day is a *time*, and a shop is an *entity*.
//! A plain key has one entity. With several, the keys are a *panel*.
//!
//! 1. [`layout`] finds the axes among the parts of the key, and sorts the keys by entity and time.
//! 2. [`series`] turns a column into a few series: polynomials of its ranks, or the shares of its
//!    labels. On a panel, it splits them into what all entities have in common at each time, and
//!    what is each one's own.
//! 3. [`pattern`] sets the target's cycles aside, and tests it for autocorrelation. This is done once
//!    for all features. If no axis shows any, the result of the shuffles stands.
//! 4. [`relation`] correlates the series of the feature with those of the target at several time
//!    scales, from the values themselves down to the steps between neighbours. Each correlation must
//!    be significant under two estimates of its variance that allow for autocorrelation.
//! 5. It adds two tests for what correlations miss: that of the bins, deflated for the order, and one
//!    for labels at whose borders the other column jumps.
//! 6. It takes the least of these p-values, after a weighted Bonferroni correction. Of several axes,
//!    [`correct`] takes the strictest.
//!
//! Each folder imports only from those of earlier steps, and from [`math`].

mod layout;
mod math;
mod pattern;
mod relation;
mod series;

pub(super) use self::pattern::subset::SubsetOnAxis;
pub(super) use self::pattern::target::TargetOnAxis;
use self::relation::combine;
pub(super) use self::relation::combine::{ShuffledFeature, TestResult};
use super::binned::BinnedTarget;

/// The strictest result of any axis that has a bearing on the feature.
pub(super) fn correct(
    target: &BinnedTarget,
    axes: &[TargetOnAxis],
    on_axes: &[Option<SubsetOnAxis>],
    feature: &ShuffledFeature<'_>,
) -> Option<TestResult> {
    let results = axes
        .iter()
        .zip(on_axes)
        .filter_map(|(axis, on_axis)| combine::along(axis, on_axis.as_ref()?, target, feature));
    results.reduce(|a, b| TestResult { p_value: a.p_value.max(b.p_value), share: a.share.min(b.share) })
}
