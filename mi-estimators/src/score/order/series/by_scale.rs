//! One column of a comparison, and what is left of it at each scale.

use std::borrow::Cow;
use std::sync::OnceLock;

use super::column::ColumnSeries;
use crate::score::order::layout::timeline::{TimeScale, Timeline};
use crate::score::order::math::f64x4::F64x4;

/// Longer series are filtered anew each time, which bounds their memory.
const MOST_KEPT: usize = 1 << 13;

/// A column's series on one timeline.
pub(crate) struct ColumnByScale<'a> {
    /// Whole entities are compared by these.
    pub(crate) whole: Cow<'a, ColumnSeries>,
    /// Neighbouring entries are compared by these, if they are others.
    local: Option<Cow<'a, ColumnSeries>>,
    kept: [OnceLock<Filtered>; TimeScale::ALL.len()],
}

/// Each series at one scale, with a mean of 0 and a variance of 1, and the variance that it had.
#[derive(Clone)]
pub(crate) struct Filtered {
    pub(crate) interleaved: Vec<Vec<F64x4>>,
    pub(crate) variances: Vec<F64x4>,
}

impl<'a> ColumnByScale<'a> {
    pub(crate) fn new(whole: Cow<'a, ColumnSeries>, local: Option<Cow<'a, ColumnSeries>>) -> Self {
        Self { whole, local, kept: Default::default() }
    }

    /// `timeline` is the same in every call.
    pub(crate) fn at(&self, timeline: &Timeline, scale: TimeScale) -> Cow<'_, Filtered> {
        let filter = || {
            let local =
                self.local.as_ref().filter(|_| !matches!(scale, TimeScale::Level | TimeScale::Within));
            let all = local.unwrap_or(&self.whole).interleaved.iter();
            let (interleaved, variances) = all.map(|series| timeline.filter(series, scale)).unzip();
            Filtered { interleaved, variances }
        };
        match TimeScale::ALL.iter().position(|&other| other == scale).filter(|_| timeline.len() <= MOST_KEPT)
        {
            Some(place) => Cow::Borrowed(self.kept[place].get_or_init(filter)),
            None => Cow::Owned(filter()),
        }
    }
}
