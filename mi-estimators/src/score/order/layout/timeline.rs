//! Where the entries of a series lie, and what is left of it at each scale.

use std::sync::OnceLock;

use crate::score::order::math::f64x4::{F64x4, FLAT, moments, wide};
use crate::score::p_value::Moments;

/// The number of batches whose sums are taken to be independent.
const BATCHES: usize = 48;

/// The times of the entries of a series: entity after entity, each in ascending order.
pub(crate) struct Timeline {
    /// Each entry's position, in periods.
    pub(crate) at: Vec<f64>,
    /// Where each entity ends.
    ends: Vec<usize>,
    spacing: OnceLock<Spacing>,
}

/// The distances between neighbours.
#[derive(Clone, Copy)]
struct Spacing {
    median: f64,
    /// Whether many are not the median.
    is_uneven: bool,
}

/// What is compared of two series.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) enum TimeScale {
    /// The steps between neighbours.
    Steps,
    /// What is left after a straight line through so many entries on either side.
    Window(usize),
    /// What is left after each entity's mean.
    Within,
    /// The values themselves.
    Level,
}

impl TimeScale {
    /// Coarsest first.
    pub(crate) const ALL: [Self; 6] =
        [Self::Level, Self::Within, Self::Window(250), Self::Window(30), Self::Window(7), Self::Steps];
}

impl Timeline {
    pub(crate) fn single(at: Vec<f64>) -> Self {
        let ends = vec![at.len()];
        Self::new(at, ends)
    }

    pub(crate) fn new(at: Vec<f64>, ends: Vec<usize>) -> Self {
        Self { at, ends, spacing: OnceLock::new() }
    }

    fn spacing(&self) -> Spacing {
        *self.spacing.get_or_init(|| {
            let mut gaps = Vec::with_capacity(self.len());
            for entity in self.entities() {
                gaps.extend(
                    self.at[entity].windows(2).map(|pair| pair[1] - pair[0]).filter(|&gap| gap > 0.0),
                );
            }
            if gaps.is_empty() {
                return Spacing { median: 1.0, is_uneven: false };
            }
            let middle = gaps.len() / 2;
            let median = *gaps.select_nth_unstable_by_key(middle, |gap| gap.to_bits()).1;
            Spacing { median, is_uneven: 10 * gaps.iter().filter(|&&gap| gap != median).count() > gaps.len() }
        })
    }

    /// Whether the distances between neighbours vary.
    pub(crate) fn is_uneven(&self) -> bool {
        self.spacing().is_uneven
    }

    pub(crate) fn len(&self) -> usize {
        self.at.len()
    }

    pub(crate) fn entities(&self) -> impl ExactSizeIterator<Item = std::ops::Range<usize>> + '_ {
        let mut start = 0;
        self.ends.iter().map(move |&end| std::mem::replace(&mut start, end)..end)
    }

    /// The scales that differ enough in entities of these lengths, coarsest first.
    pub(crate) fn scales(&self) -> Vec<TimeScale> {
        let typical = self.entities().map(|entity| entity.len().pow(2)).sum::<usize>() / self.len();
        let differs = |scale: &TimeScale| match *scale {
            TimeScale::Within => self.ends.len() > 1,
            TimeScale::Window(reach) => typical > 4 * reach,
            TimeScale::Level | TimeScale::Steps => true,
        };
        TimeScale::ALL.into_iter().filter(differs).collect()
    }

    /// Where each batch ends. Batches are whole entities if there are enough of those.
    pub(crate) fn batches(&self) -> Vec<usize> {
        let (size, mut ends) = (self.len().div_ceil(BATCHES), Vec::new());
        for &end in &self.ends {
            if end >= ends.last().unwrap_or(&0) + size || end == self.len() {
                ends.push(end);
            }
        }
        if 3 * ends.len() < BATCHES {
            let count = self.len().min(BATCHES);
            return (1..=count).map(|batch| batch * self.len() / count).collect();
        }
        ends
    }

    /// A series at a scale, with a mean of 0 and a variance of 1, and the variance that it had.
    /// A constant one is all 0.
    pub(crate) fn filter(&self, series: &[F64x4], scale: TimeScale) -> (Vec<F64x4>, F64x4) {
        wide(
            #[inline(always)]
            || {
                let mut left = match scale {
                    TimeScale::Steps => self.steps(series),
                    TimeScale::Window(reach) => self.off_line(series, reach),
                    TimeScale::Within => self.within(series),
                    TimeScale::Level => series.to_vec(),
                };
                let variance = standardise(&mut left, scale != TimeScale::Level);
                (left, variance)
            },
        )
    }

    /// Each entry less the one before it and the drift over their gap. A wide gap makes a large
    /// step in every column, so such a step is scaled down to a usual gap.
    #[inline(always)]
    fn steps(&self, series: &[F64x4]) -> Vec<F64x4> {
        let (mut steps, mut gaps) = (vec![F64x4::ZERO; self.len()], vec![0.0; self.len()]);
        let (mut moved, mut span) = (F64x4::ZERO, 0.0);
        let usual = 1.5 * self.spacing().median;
        for entity in self.entities() {
            for at in entity.start + 1..entity.end {
                let gap = self.at[at] - self.at[at - 1];
                let weight = (usual / gap).min(1.0);
                (steps[at], gaps[at]) = ((series[at] - series[at - 1]) * weight, gap * weight);
                (moved, span) = (moved + steps[at], span + gaps[at]);
            }
        }
        let drift = moved.over(F64x4([span; 4]));
        steps.iter_mut().zip(gaps).for_each(|(step, gap)| *step -= drift * gap);
        steps
    }

    #[inline(always)]
    pub(crate) fn within(&self, series: &[F64x4]) -> Vec<F64x4> {
        let mut left = series.to_vec();
        for entity in self.entities() {
            let mean = F64x4::mean(series[entity.clone()].iter().copied());
            left[entity].iter_mut().for_each(|entry| *entry -= mean);
        }
        left
    }

    /// Each entry less the least-squares line through those within `reach` of it.
    #[inline(always)]
    pub(crate) fn off_line(&self, series: &[F64x4], reach: usize) -> Vec<F64x4> {
        let stretch = 8 * reach.max(8);
        let mut left = vec![F64x4::ZERO; self.len()];
        let mut sums = vec![(0.0, 0.0, F64x4::ZERO, F64x4::ZERO); self.len().min(stretch + 2 * reach) + 1];
        for entity in self.entities() {
            // Running sums start afresh for each stretch, which keeps their rounding small.
            for start in entity.clone().step_by(stretch) {
                let window = |at: usize| {
                    (at.saturating_sub(reach).max(entity.start), (at + reach + 1).min(entity.end))
                };
                let end = (start + stretch).min(entity.end);
                let (first, origin) = (window(start).0, self.at[start]);
                let (mut sum, entries) =
                    (sums[0], self.at[first..window(end - 1).1].iter().zip(&series[first..]));
                for ((at, &y), total) in entries.zip(&mut sums[1..]) {
                    let t = at - origin;
                    sum = (sum.0 + t, sum.1 + t * t, sum.2 + y, sum.3 + y * t);
                    *total = sum;
                }
                for (at, left) in (start..end).zip(&mut left[start..end]) {
                    let (from, to) = window(at);
                    let (low, high, each) =
                        (sums[from - first], sums[to - first], ((to - from) as f64).recip());
                    let (t, y) = ((high.0 - low.0) * each, (high.2 - low.2) * each);
                    let spread = (high.1 - low.1) * each - t * t;
                    let lever =
                        if spread > 1e-12 * high.1 { (self.at[at] - origin - t) / spread } else { 0.0 };
                    *left = series[at] - y - ((high.3 - low.3) * each - y * t) * lever;
                }
            }
        }
        left
    }
}

/// Gives each series a mean of 0 and a variance of 1, and tells the variance that it had. A few
/// jumps would drown all other steps, so large entries can be drawn in first.
#[inline(always)]
fn standardise(series: &mut [F64x4], draw_in: bool) -> F64x4 {
    let Moments { mut mean, variance } = moments(series);
    let mut drawn_in = variance;
    if draw_in {
        let mut size = F64x4::ZERO;
        for &entry in &*series {
            size += (entry - mean).map(f64::abs);
        }
        let (size, varies) = (size * (3.0 / series.len() as f64) + F64x4([FLAT; 4]), variance.over(variance));
        for entry in &mut *series {
            *entry = (*entry - mean).zip(size, |entry, size| entry / (size + entry.abs())) * varies;
        }
        Moments { mean, variance: drawn_in } = moments(series);
    }
    let factor = F64x4([1.0; 4]).over(drawn_in.map(f64::sqrt));
    for entry in series {
        *entry = (*entry - mean) * factor;
    }
    variance
}
