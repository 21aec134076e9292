//! One feature against a target along one axis.

use std::borrow::Cow;
use std::cell::LazyCell;

use super::correlation::{Comparison, Relation};
use super::jumps;
use crate::score::binned::BinnedTarget;
use crate::score::bins::{Groups, Numbers};
use crate::score::input::MIN_KEYS;
use crate::score::order::math::tails::{CLEAR, deflate, normal_tails};
use crate::score::order::pattern::autocorrelation;
use crate::score::order::pattern::subset::SubsetOnAxis;
use crate::score::order::pattern::target::{NO_SIGN, TargetOnAxis};
use crate::score::order::series::by_scale::ColumnByScale;
use crate::score::order::series::column::{ColumnSeries, MOST_LABELS};
use crate::score::table::Table;

/// What the entities of a panel have in common is tested if it is this share of a feature's variance.
const COMMON: f64 = 0.3;
/// Labels with a smaller p-value come in clusters.
const CLUSTERED: f64 = 0.01;

/// A feature, with what shuffles of its keys gave.
pub(crate) struct ShuffledFeature<'a> {
    pub(crate) groups: &'a Groups,
    pub(crate) numbers: Option<&'a Numbers>,
    pub(crate) table: &'a Table,
    /// The table's information above its mean under shuffling.
    pub(crate) excess: f64,
    pub(crate) p_value: f64,
}

/// What holds when order is allowed for.
pub(crate) struct TestResult {
    pub(crate) p_value: f64,
    /// The share of the adjusted information that is not owed to trends and cycles.
    pub(crate) share: f64,
}

/// The result for a feature, unless the axis has no bearing on it.
pub(crate) fn along(
    axis: &TargetOnAxis,
    on_axis: &SubsetOnAxis,
    target: &BinnedTarget,
    feature: &ShuffledFeature<'_>,
) -> Option<TestResult> {
    let (layout, SubsetOnAxis { picks, keys, grid, series: y, .. }) = (&axis.layout, on_axis);
    let x = ColumnSeries::of_feature(feature.groups, feature.numbers, picks);
    if grid.is_by_entity(&x) {
        return None;
    }
    let x_common = LazyCell::new(|| grid.common(&x));
    let x_own = grid.is_panel().then(|| grid.own(&x));
    let autocorrelation_p =
        LazyCell::new(|| match x_own.as_ref().map(|own| autocorrelation::of_own(grid, own)) {
            Some(own) if own < CLEAR => own,
            Some(own) => 2.0 * own.min(autocorrelation::of_common(grid, &x_common)),
            None => autocorrelation::of_common(grid, &x_common),
        });
    // A short series cannot show its order clearly, so there the signs in both columns add up.
    let enough = (0.3 / (grid.times.len() as f64).powi(2)).clamp(1e-6, 2e-3);
    if !axis.is_autocorrelated()
        && (*autocorrelation_p > NO_SIGN || *autocorrelation_p * axis.autocorrelation_p > enough)
    {
        return None;
    }
    let cyclic = LazyCell::new(|| {
        axis.cycles.as_ref().is_some_and(|cycles| {
            let r_squared = x_common.best_correlation(&cycles.take(&grid.times));
            normal_tails((r_squared * grid.times.len() as f64).sqrt())
                < 0.01 / (x.count * cycles.count) as f64
        })
    });

    let whole = x.best_correlation(y);
    let x_steady = LazyCell::new(|| ColumnByScale::new(Cow::Borrowed(&x_common), None));
    let in_common = || Comparison {
        timeline: &grid.common_timeline,
        x: &x_steady,
        y: on_axis.steady(axis),
        inflation: 1.0,
    };
    let common = || {
        let share = on_axis.steady(axis).whole.variance_share(y);
        let found = in_common().test(0.7 * whole / share);
        Relation { r_squared: found.r_squared * share, ..found }
    };
    let mut found = if let Some(x_own) = &x_own {
        let x = &grid.by_scale(Cow::Borrowed(x_own), Cow::Borrowed(&x));
        Comparison { timeline: &grid.key_timeline, x, y: on_axis.own(axis), inflation: grid.inflation() }
            .test(0.5 * whole)
    } else {
        common()
    };
    if grid.is_panel()
        && grid.times.len() >= MIN_KEYS
        && found.p_value > CLEAR
        && x_common.variance_share(&x) > COMMON
    {
        let common = common();
        found.p_value = 2.0 * found.p_value.min(common.p_value);
        found.r_squared = found.r_squared.max(common.r_squared);
    }
    let mut result =
        TestResult { p_value: found.p_value, share: if whole > 0.0 { found.r_squared / whole } else { 0.0 } };

    // The table of bins sees shapes that the series miss.
    let settled = grid.is_panel() && result.p_value < CLEAR && result.share > 0.5;
    // Order inflates it by an unknown factor if labels that have no series come in clusters.
    let labels = || picks.iter().map(|&pick| feature.groups.codes[pick as usize]);
    let is_clustered = || {
        let are_many = x.of_labels && feature.groups.count > MOST_LABELS && layout.other_parts == 0;
        are_many && autocorrelation::clustering(labels(), &feature.groups.sizes()) < CLUSTERED
    };
    if !settled && !*cyclic && !is_clustered() {
        if *autocorrelation_p > NO_SIGN {
            result = result.or(TestResult { p_value: feature.p_value, share: 1.0 }, 0.5);
        } else if layout.other_parts == 0 {
            // Deflating only raises a p-value, so the factor matters only for one that is small enough.
            let can_win = feature.p_value < (result.p_value / 3.0).clamp(0.01, 0.25);
            let factor = if can_win { in_common().design_effect() } else { 1.0 };
            result = result.or(deflated(feature, factor), 0.25);
        }
    }
    let by_jumps = match (grid.is_panel(), x.of_labels, y.of_labels) {
        (false, true, _) => jumps::p_value(&labels().collect::<Vec<_>>(), feature.groups.count, y),
        (false, false, true) => {
            let commonest = |&key: &u32| target.cells(key).iter().max_by_key(|cell| cell.rows());
            let labels: Vec<u32> =
                keys.iter().filter_map(commonest).map(|cell| cell.class() as u32).collect();
            jumps::p_value(&labels, target.classes, &x)
        }
        _ => None,
    };
    if let Some(p_value) = by_jumps {
        // Labels that jumps alone can make a hit keep some of their score, and all once those are clear.
        let share = ((0.0125 / p_value).ln() / 12.5_f64.ln()).clamp(0.0, 1.0);
        result = result.or(TestResult { p_value, share }, 0.25);
    }
    // Entities that share a part are not independent, which only the panel's test allows for.
    let least = if layout.other_parts > 1 { feature.p_value } else { 0.0 };
    Some(TestResult { p_value: result.p_value.max(least), share: result.share.clamp(0.0, 1.0) })
}

impl TestResult {
    /// The better of two tests, of which `other` gets this share of the chance of an error.
    fn or(self, other: Self, weight: f64) -> Self {
        let p_value = (self.p_value / (1.0 - weight)).min(other.p_value / weight);
        Self { p_value, share: self.share.max(other.share) }
    }
}

/// The test of the table, if order multiplies its information under chance by `factor`.
fn deflated(feature: &ShuffledFeature<'_>, factor: f64) -> TestResult {
    let table = feature.table;
    let classes = table.class_sizes.iter().filter(|&&size| size > 0).count();
    let p_value = deflate(feature.p_value, ((table.group_sizes.len() - 1) * (classes - 1)) as f64, factor);
    let by_chance = (table.information - feature.excess) * factor;
    TestResult {
        p_value,
        share: if p_value < 0.01 { (table.information - by_chance) / feature.excess } else { 0.0 },
    }
}
