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
mod timeline;

use self::axis::Layout;
use self::column::ColumnSeries;
use self::f64x4::F64x4;
use self::grid::KeyGrid;
pub(super) use self::subset::SubsetOnAxis;
use super::binned::BinnedTarget;
use super::bins::{Groups, Numbers};
use super::input::MIN_KEYS;
use super::table::Table;

/// A target with a smaller p-value is autocorrelated along the order.
const AUTOCORRELATED: f64 = 1e-4;
/// A column with a larger one shows no sign of it.
const NO_SIGN: f64 = 0.1;
/// A p-value so small that a further test would change no decision.
const CLEAR: f64 = 1e-7;

/// A feature, with what shuffles of its keys gave.
pub(super) struct ShuffledFeature<'a> {
    pub(super) groups: &'a Groups,
    pub(super) numbers: Option<&'a Numbers>,
    pub(super) table: &'a Table,
    /// The table's information above its mean under shuffling.
    pub(super) excess: f64,
    pub(super) p_value: f64,
}

/// What holds when order is allowed for.
pub(super) struct TestResult {
    pub(super) p_value: f64,
    /// The share of the adjusted information that is not owed to trends and cycles.
    pub(super) share: f64,
}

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

/// A target along one axis.
#[derive(Clone, Debug)]
pub(super) struct TargetOnAxis {
    layout: Layout,
    /// For each time, what the entities have in common, and of that the cycles and the rest.
    common: ColumnSeries,
    cycles: Option<ColumnSeries>,
    steady: ColumnSeries,
    /// The p-value of "the target is in a random order".
    autocorrelation_p: f64,
}

impl TargetOnAxis {
    /// The target along each axis on which it shows any sign of order.
    pub(super) fn each_axis(target: &BinnedTarget) -> Vec<Self> {
        let layouts = axis::of_parts(&target.positions).into_iter().map(|axis| Layout::new(target, &axis));
        let usable = layouts.filter(|layout| layout.len >= MIN_KEYS && layout.periods.len() > 2);
        usable
            .map(|layout| Self::new(target, layout))
            .filter(|axis| axis.autocorrelation_p < NO_SIGN)
            .collect()
    }

    pub(super) fn is_autocorrelated(&self) -> bool {
        self.autocorrelation_p <= AUTOCORRELATED
    }

    fn new(target: &BinnedTarget, layout: Layout) -> Self {
        let (places, keys) = layout.in_order(&(0..layout.places.len() as u32).collect::<Vec<_>>());
        let (grid, column) =
            (KeyGrid::new(&layout, &places), ColumnSeries::of_target(target, &keys, &places));
        let common = grid.common(&column);

        let (mut any, times) = (false, grid.times.len());
        let cycles = common.map(|series| {
            let found = cycles::find(&grid.common_timeline, series);
            any |= found.is_some();
            found.unwrap_or_else(|| vec![F64x4::ZERO; times])
        });
        let mut autocorrelation_p = if any { 0.0 } else { grid.common_autocorrelation_p(&common) };
        if grid.is_panel() && autocorrelation_p > CLEAR {
            autocorrelation_p =
                2.0 * autocorrelation_p.min(grid.own_autocorrelation_p(&column.less(&common, &grid.time_of)));
        }
        let steady = common.less(&cycles, &grid.times);
        Self { layout, common, cycles: any.then_some(cycles), steady, autocorrelation_p }
    }
}
