//! A target along an axis, on all of its keys.

use super::{autocorrelation, cycles};
use crate::score::binned::BinnedTarget;
use crate::score::input::MIN_KEYS;
use crate::score::order::layout::axis::{self, Layout};
use crate::score::order::math::f64x4::F64x4;
use crate::score::order::math::tails::CLEAR;
use crate::score::order::series::column::ColumnSeries;
use crate::score::order::series::grid::KeyGrid;

/// A target with a smaller p-value is autocorrelated along the order.
const AUTOCORRELATED: f64 = 1e-4;
/// A column with a larger one shows no sign of it.
pub(crate) const NO_SIGN: f64 = 0.1;

/// A target along one axis.
#[derive(Clone, Debug)]
pub(crate) struct TargetOnAxis {
    pub(crate) layout: Layout,
    /// For each time, what the entities have in common, and of that the cycles and the rest.
    pub(crate) common: ColumnSeries,
    pub(crate) cycles: Option<ColumnSeries>,
    pub(crate) steady: ColumnSeries,
    /// The p-value of "the target is in a random order".
    pub(crate) autocorrelation_p: f64,
}

impl TargetOnAxis {
    /// The target along each axis on which it shows any sign of order.
    pub(crate) fn each_axis(target: &BinnedTarget) -> Vec<Self> {
        let layouts = axis::of_parts(&target.positions).into_iter().map(|axis| Layout::new(target, &axis));
        let usable = layouts.filter(|layout| layout.len >= MIN_KEYS && layout.periods.len() > 2);
        usable
            .map(|layout| Self::new(target, layout))
            .filter(|axis| axis.autocorrelation_p < NO_SIGN)
            .collect()
    }

    pub(crate) fn is_autocorrelated(&self) -> bool {
        self.autocorrelation_p <= AUTOCORRELATED
    }

    fn new(target: &BinnedTarget, layout: Layout) -> Self {
        let enough = layout.enough_keys();
        let (places, picks) = layout.in_order(&enough);
        let keys = Vec::from_iter(picks.into_iter().map(|pick| enough[pick as usize]));
        let (grid, column) = (KeyGrid::new(&layout, &places), ColumnSeries::of_target(target, &keys));
        let common = grid.common(&column);

        let (mut any, times) = (false, grid.times.len());
        let cycles = common.map(|series| {
            let found = cycles::find(&grid.common_timeline, series);
            any |= found.is_some();
            found.unwrap_or_else(|| vec![F64x4::ZERO; times])
        });
        let mut autocorrelation_p = if any { 0.0 } else { autocorrelation::of_common(&grid, &common) };
        if grid.is_panel() && autocorrelation_p > CLEAR {
            autocorrelation_p = 2.0
                * autocorrelation_p.min(autocorrelation::of_own(&grid, &column.less(&common, &grid.time_of)));
        }
        let steady = common.less(&cycles, &grid.times);
        Self { layout, common, cycles: any.then_some(cycles), steady, autocorrelation_p }
    }
}
