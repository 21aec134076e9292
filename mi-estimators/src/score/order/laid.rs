//! A target along an axis, on the keys that a feature has.

use std::borrow::Cow;
use std::sync::OnceLock;

use super::Along;
use super::by_scale::ColumnByScale;
use super::column::ColumnSeries;
use super::sample::Sample;
use crate::score::{KeyedTarget, MIN_KEYS};

pub(in crate::score) struct Laid {
    /// The places among the feature's keys of those that lie on the axis, in its order, and those keys.
    pub(super) picks: Vec<u32>,
    pub(super) keys: Vec<u32>,
    pub(super) sample: Sample,
    /// The target's series.
    pub(super) series: ColumnSeries,
    steady: OnceLock<ColumnByScale<'static>>,
    own: OnceLock<ColumnByScale<'static>>,
}

impl Laid {
    /// `None` if too few of the keys lie on the axis.
    pub(super) fn new(axis: &Along, target: &KeyedTarget, keys: &[u32]) -> Option<Self> {
        let (places, picks) = axis.layout.in_order(keys);
        if places.len() < MIN_KEYS.max(keys.len() / 2) {
            return None;
        }
        let sample = Some(Sample::new(&axis.layout, &places)).filter(|sample| sample.times.len() >= 3)?;
        let keys: Vec<u32> = picks.iter().map(|&pick| keys[pick as usize]).collect();
        let series = ColumnSeries::of_target(target, &keys, &places);
        Some(Self { picks, keys, sample, series, steady: OnceLock::new(), own: OnceLock::new() })
    }

    /// What the target's entities have in common at each time, less its cycles.
    pub(super) fn steady(&self, axis: &Along) -> &ColumnByScale<'static> {
        self.steady.get_or_init(|| ColumnByScale::new(Cow::Owned(axis.steady.take(&self.sample.times)), None))
    }

    /// What is each of its entities' own.
    pub(super) fn own(&self, axis: &Along) -> &ColumnByScale<'static> {
        self.own.get_or_init(|| {
            let less = self.series.less(&axis.common, &self.sample.time_of);
            let own = self.sample.own(&less);
            self.sample.by_scale(Cow::Owned(own), Cow::Owned(less))
        })
    }
}
