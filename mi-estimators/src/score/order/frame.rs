//! Where the entries of a series lie, and what is left of it at each scale.

use super::quad::{Quad, centre};
use super::scores::FLAT;

/// The number of batches whose sums are taken to be independent.
const BATCHES: usize = 48;

/// Entries in one or more strands, each in ascending order.
pub(super) struct Frame {
    /// Each entry's position, in periods.
    pub(super) at: Vec<f64>,
    /// Where each strand ends.
    ends: Vec<usize>,
    /// The median distance between neighbours.
    gap: f64,
    /// Whether many neighbours are at another distance.
    pub(super) uneven: bool,
}

/// What is compared of two series.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(super) enum Scale {
    /// The steps between neighbours.
    Steps,
    /// What is left after a straight line through so many entries on either side.
    Window(usize),
    /// What is left after each strand's mean.
    Within,
    /// The values themselves.
    Level,
}

impl Frame {
    pub(super) fn single(at: Vec<f64>) -> Self {
        let ends = vec![at.len()];
        Self::new(at, ends)
    }

    pub(super) fn new(at: Vec<f64>, ends: Vec<usize>) -> Self {
        let mut frame = Self { at, ends, gap: 1.0, uneven: false };
        let pairs = frame.strands().flat_map(|strand| frame.at[strand].windows(2));
        let mut gaps: Vec<f64> = pairs.map(|pair| pair[1] - pair[0]).filter(|&gap| gap > 0.0).collect();
        if !gaps.is_empty() {
            let middle = gaps.len() / 2;
            frame.gap = *gaps.select_nth_unstable_by(middle, f64::total_cmp).1;
            frame.uneven = 10 * gaps.iter().filter(|&&gap| gap != frame.gap).count() > gaps.len();
        }
        frame
    }

    pub(super) fn len(&self) -> usize {
        self.at.len()
    }

    pub(super) fn strands(&self) -> impl ExactSizeIterator<Item = std::ops::Range<usize>> + '_ {
        let mut start = 0;
        self.ends.iter().map(move |&end| std::mem::replace(&mut start, end)..end)
    }

    /// The scales that differ enough in strands of these lengths, finest first.
    pub(super) fn scales(&self) -> Vec<Scale> {
        let typical = self.strands().map(|strand| strand.len().pow(2)).sum::<usize>() / self.len();
        let windows = [7, 30, 250].into_iter().filter(|reach| typical > 4 * reach).map(Scale::Window);
        let within = (self.ends.len() > 1).then_some(Scale::Within);
        [Scale::Steps].into_iter().chain(windows).chain(within).chain([Scale::Level]).collect()
    }

    /// Where each batch ends. Batches are whole strands if there are enough of those.
    pub(super) fn batches(&self) -> Vec<usize> {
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
    pub(super) fn filter(&self, series: &[Quad], scale: Scale) -> (Vec<Quad>, Quad) {
        let mut left = match scale {
            Scale::Steps => self.steps(series),
            Scale::Window(reach) => self.off_line(series, reach),
            Scale::Within => self.within(series),
            Scale::Level => series.to_vec(),
        };
        let variance = centre(&mut left).map(|variance| if variance > FLAT { variance } else { 0.0 });
        let mut shrunk = variance;
        if scale != Scale::Level {
            // A few jumps would drown all other steps, so large entries are drawn in.
            let size = Quad::mean(left.iter().map(|entry| entry.map(f64::abs))).map(|size| 3.0 * size + FLAT);
            left.iter_mut()
                .for_each(|entry| *entry = entry.zip(size, |entry, size| entry / (size + entry.abs())));
            shrunk =
                centre(&mut left).zip(variance, |shrunk, before| if before > 0.0 { shrunk } else { 0.0 });
        }
        let factor = Quad([1.0; 4]).over(shrunk.map(f64::sqrt));
        left.iter_mut().for_each(|entry| *entry = *entry * factor);
        (left, variance)
    }

    /// Each entry less the one before it and the drift over their gap. A wide gap makes a large
    /// step in every column, so such a step is scaled down to a usual gap.
    fn steps(&self, series: &[Quad]) -> Vec<Quad> {
        let (mut steps, mut gaps) = (vec![Quad::ZERO; self.len()], vec![0.0; self.len()]);
        let (mut moved, mut span) = (Quad::ZERO, 0.0);
        for at in self.strands().flat_map(|strand| strand.skip(1)) {
            let gap = self.at[at] - self.at[at - 1];
            let weight = (1.5 * self.gap / gap).min(1.0);
            (steps[at], gaps[at]) = ((series[at] - series[at - 1]) * weight, gap * weight);
            (moved, span) = (moved + steps[at], span + gaps[at]);
        }
        let drift = moved.over(Quad([span; 4]));
        steps.iter_mut().zip(gaps).for_each(|(step, gap)| *step -= drift * gap);
        steps
    }

    pub(super) fn within(&self, series: &[Quad]) -> Vec<Quad> {
        let mut left = series.to_vec();
        for strand in self.strands() {
            let mean = Quad::mean(series[strand.clone()].iter().copied());
            left[strand].iter_mut().for_each(|entry| *entry -= mean);
        }
        left
    }

    /// Each entry less the least-squares line through those within `reach` of it.
    pub(super) fn off_line(&self, series: &[Quad], reach: usize) -> Vec<Quad> {
        let (mut left, mut sums) = (Vec::with_capacity(self.len()), Vec::new());
        let stretch = 8 * reach.max(8);
        for strand in self.strands() {
            // Running sums start afresh for each stretch, which keeps their rounding small.
            for start in strand.clone().step_by(stretch) {
                let window = |at: usize| {
                    (at.saturating_sub(reach).max(strand.start), (at + reach + 1).min(strand.end))
                };
                let end = (start + stretch).min(strand.end);
                let (first, origin) = (window(start).0, self.at[start]);
                let mut sum = (0.0, 0.0, Quad::ZERO, Quad::ZERO);
                sums.clear();
                sums.push(sum);
                for (at, &y) in self.at[first..window(end - 1).1].iter().zip(&series[first..]) {
                    let t = at - origin;
                    sum = (sum.0 + t, sum.1 + t * t, sum.2 + y, sum.3 + y * t);
                    sums.push(sum);
                }
                left.extend((start..end).map(|at| {
                    let (from, to) = window(at);
                    let (low, high, each) =
                        (sums[from - first], sums[to - first], ((to - from) as f64).recip());
                    let (t, y) = ((high.0 - low.0) * each, (high.2 - low.2) * each);
                    let spread = (high.1 - low.1) * each - t * t;
                    let lever =
                        if spread > 1e-12 * high.1 { (self.at[at] - origin - t) / spread } else { 0.0 };
                    series[at] - y - ((high.3 - low.3) * each - y * t) * lever
                }));
            }
        }
        left
    }

    /// What the entries of each of `count` groups have in common, beside the means of strands.
    /// Where the two cannot be told apart, it goes to the kind that there are fewer of.
    pub(super) fn effects(&self, series: &[Quad], groups: &[u32], count: usize) -> Vec<Quad> {
        let mut shares = vec![0.0; count];
        groups.iter().for_each(|&group| shares[group as usize] += 1.0);
        shares.iter_mut().for_each(|share: &mut f64| *share = share.recip());
        let mut effects = vec![Quad::ZERO; count];
        for round in 0..if self.ends.len() == 1 { 1 } else { 3 } {
            let mut sums = vec![Quad::ZERO; count];
            for strand in self.strands() {
                let entries = || series[strand.clone()].iter().zip(&groups[strand.clone()]);
                let own = if round == 0 && count < self.ends.len() {
                    Quad::ZERO
                } else {
                    Quad::mean(entries().map(|(&entry, &group)| entry - effects[group as usize]))
                };
                entries().for_each(|(&entry, &group)| sums[group as usize] += entry - own);
            }
            sums.iter_mut().zip(&shares).for_each(|(sum, &share)| *sum = *sum * share);
            effects = sums;
        }
        effects
    }
}
