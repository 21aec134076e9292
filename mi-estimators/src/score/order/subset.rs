//! A target along an axis, on the keys that a feature has.

use std::borrow::Cow;
use std::sync::OnceLock;

use super::by_scale::ColumnByScale;
use super::column::ColumnSeries;
use super::grid::KeyGrid;
use super::target::TargetOnAxis;
use crate::score::binned::BinnedTarget;
use crate::score::input::MIN_KEYS;

pub(in crate::score) struct SubsetOnAxis {
    /// The places among the feature's keys of those that lie on the axis, in its order, and those keys.
    pub(super) picks: Vec<u32>,
    pub(super) keys: Vec<u32>,
    pub(super) grid: KeyGrid,
    /// The target's series.
    pub(super) series: ColumnSeries,
    steady: OnceLock<ColumnByScale<'static>>,
    own: OnceLock<ColumnByScale<'static>>,
}

impl SubsetOnAxis {
    /// `None` if too few of the keys lie on the axis.
    pub(in crate::score) fn new(axis: &TargetOnAxis, target: &BinnedTarget, keys: &[u32]) -> Option<Self> {
        let (places, picks) = axis.layout.in_order(keys);
        if places.len() < MIN_KEYS.max(keys.len() / 2) {
            return None;
        }
        let grid = Some(KeyGrid::new(&axis.layout, &places)).filter(|grid| grid.times.len() >= 3)?;
        let keys: Vec<u32> = picks.iter().map(|&pick| keys[pick as usize]).collect();
        let series = ColumnSeries::of_target(target, &keys, &places);
        Some(Self { picks, keys, grid, series, steady: OnceLock::new(), own: OnceLock::new() })
    }

    /// What the target's entities have in common at each time, less its cycles.
    pub(super) fn steady(&self, axis: &TargetOnAxis) -> &ColumnByScale<'static> {
        self.steady.get_or_init(|| ColumnByScale::new(Cow::Owned(axis.steady.take(&self.grid.times)), None))
    }

    /// What is each of its entities' own.
    pub(super) fn own(&self, axis: &TargetOnAxis) -> &ColumnByScale<'static> {
        self.own.get_or_init(|| {
            let less = self.series.less(&axis.common, &self.grid.time_of);
            let own = self.grid.own(&less);
            self.grid.by_scale(Cow::Owned(own), Cow::Owned(less))
        })
    }
}
