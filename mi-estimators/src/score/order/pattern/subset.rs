//! A target along an axis, on the keys that a feature has.

use std::borrow::Cow;
use std::sync::OnceLock;

use super::target::TargetOnAxis;
use crate::score::binned::BinnedTarget;
use crate::score::input::MIN_KEYS;
use crate::score::order::series::by_scale::ColumnByScale;
use crate::score::order::series::column::ColumnSeries;
use crate::score::order::series::grid::KeyGrid;

pub(crate) struct SubsetOnAxis {
    /// The places among the feature's keys of those that lie on the axis, in its order, and those keys.
    pub(crate) picks: Vec<u32>,
    pub(crate) keys: Vec<u32>,
    pub(crate) grid: KeyGrid,
    /// The target's series.
    pub(crate) series: ColumnSeries,
    steady: OnceLock<ColumnByScale<'static>>,
    own: OnceLock<ColumnByScale<'static>>,
}

impl SubsetOnAxis {
    /// `None` if too few of the keys lie on the axis.
    pub(crate) fn new(axis: &TargetOnAxis, target: &BinnedTarget, keys: &[u32]) -> Option<Self> {
        let (places, picks) = axis.layout.in_order(keys);
        if places.len() < MIN_KEYS.max(keys.len() / 2) {
            return None;
        }
        let grid = Some(KeyGrid::new(&axis.layout, &places)).filter(|grid| grid.times.len() >= 3)?;
        let keys: Vec<u32> = picks.iter().map(|&pick| keys[pick as usize]).collect();
        let series = ColumnSeries::of_target(target, &keys);
        Some(Self { picks, keys, grid, series, steady: OnceLock::new(), own: OnceLock::new() })
    }

    /// What the target's entities have in common at each time, less its cycles.
    pub(crate) fn steady(&self, axis: &TargetOnAxis) -> &ColumnByScale<'static> {
        self.steady.get_or_init(|| ColumnByScale::new(Cow::Owned(axis.steady.take(&self.grid.times)), None))
    }

    /// What is each of its entities' own.
    pub(crate) fn own(&self, axis: &TargetOnAxis) -> &ColumnByScale<'static> {
        self.own.get_or_init(|| {
            let less = self.series.less(&axis.common, &self.grid.time_of);
            let own = self.grid.own(&less);
            self.grid.by_scale(Cow::Owned(own), Cow::Owned(less))
        })
    }
}
