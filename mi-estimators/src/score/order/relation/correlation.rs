//! Correlations between the series of two columns, from the coarsest scale to the finest.
//!
//! Each must stand up to two estimates of its variance. Bartlett's allows for persistence and
//! cycles. That from the sums of batches (Ibragimov and Müller, 2010) allows for jumps and
//! restless stretches that both columns share, and for entities that differ.

use super::bartlett::design_effects;
use crate::score::order::layout::timeline::{TimeScale, Timeline};
use crate::score::order::math::f64x4::{F64x4, products, wide};
use crate::score::order::math::tails::{CLEAR, deviance, normal_tails};
use crate::score::order::series::by_scale::{ColumnByScale, Filtered};
use crate::score::order::series::column::ColumnSeries;
use crate::score::p_value::gamma_tail;

/// A squared normal score that gives no small p-value, nor adds much to a sum over labels.
const FAINT: f64 = 2.0;
/// The squared normal score that the best of a few correlations reaches by chance.
const CHANCE: f64 = 6.0;

/// Two columns on a timeline.
pub(super) struct Comparison<'a> {
    pub(super) timeline: &'a Timeline,
    /// The feature and the target.
    pub(super) x: &'a ColumnByScale<'a>,
    pub(super) y: &'a ColumnByScale<'static>,
    /// Sums over all entries have this many times the variance that independent entities would give.
    pub(super) inflation: f64,
}

/// What holds at some scale.
#[derive(PartialEq)]
pub(super) struct Relation {
    pub(super) p_value: f64,
    /// The squared correlation that two series would have if it were all that they shared.
    pub(super) r_squared: f64,
}

/// One series of each column, at one scale.
#[derive(Clone, Copy, Default)]
struct Pair {
    r_squared: f64,
    /// The square of its normal score.
    z_squared: f64,
}

/// Each of four series of the feature with each of four of the target, at one scale.
struct Block {
    /// Their places in each column's `interleaved`.
    fours: [usize; 2],
    r_squared: [F64x4; 4],
    /// The squared normal scores by the sums of batches.
    by_batches: [F64x4; 4],
}

impl Comparison<'_> {
    /// Finer scales are left out once a clear relation has a squared correlation of `enough`.
    pub(super) fn test(&self, enough: f64) -> Relation {
        let (timeline, scales, batches) = (self.timeline, self.timeline.scales(), self.timeline.batches());
        let (mut found, mut at_level) = (Relation { p_value: 1.0, r_squared: 0.0 }, None);
        for &scale in &scales {
            let (x, y) = (self.x.at(timeline, scale), self.y.at(timeline, scale));
            let at_level = at_level.get_or_insert_with(|| [&x, &y].map(|column| column.variances.clone()));
            let kept = |column: usize, series: usize| {
                [&x, &y][column].variances[series / 4].0[series % 4]
                    / at_level[column][series / 4].0[series % 4]
            };
            let blocks = self.blocks(&batches, &x, &y);
            let best = |effects: &dyn Fn([usize; 2]) -> [F64x4; 4]| {
                let own = self.judge(&self.pairs(scale, &blocks, effects), kept);
                let p_value = found.p_value.min(own.p_value * scales.len() as f64);
                Relation { p_value, r_squared: found.r_squared.max(own.r_squared) }
            };
            // Design effects cost the most, and can only weaken what holds without them.
            if blocks.is_empty() || best(&|_| [F64x4([1.0; 4]); 4]) == found {
                continue;
            }
            // Uneven gaps scatter the steps of a smooth curve, which hides half of their persistence.
            let doubled = match scale {
                TimeScale::Steps if timeline.is_uneven() => 2,
                TimeScale::Window(reach) if timeline.is_uneven() => reach,
                _ => usize::MAX,
            };
            found = best(&|[a, b]| design_effects(timeline, &x.interleaved[a], &y.interleaved[b], doubled));
            if found.p_value < CLEAR && found.r_squared >= enough {
                break;
            }
        }
        found
    }

    /// About the factor by which order raises a chi-squared statistic of the two columns' bins.
    pub(super) fn design_effect(&self) -> f64 {
        let (xs, ys) =
            (self.x.at(self.timeline, TimeScale::Level), self.y.at(self.timeline, TimeScale::Level));
        let of_four = |x: &Vec<F64x4>| {
            ys.interleaved.iter().map(|y| design_effects(self.timeline, x, y, usize::MAX)).collect()
        };
        let effects: Vec<Vec<[F64x4; 4]>> = xs.interleaved.iter().map(of_four).collect();
        typical(&self.x.whole, |a| typical(&self.y.whole, |b| effects[a / 4][b / 4][a % 4].0[b % 4])).max(1.0)
    }

    /// The blocks in which some pair is more than faint.
    fn blocks(&self, batches: &[usize], x: &Filtered, y: &Filtered) -> Vec<Block> {
        let (of_x, of_y, len, count) =
            (&*self.x.whole, &*self.y.whole, self.timeline.len() as f64, batches.len() as f64);
        let block = |fours: [usize; 2]| {
            let [totals, squares] = wide(
                #[inline(always)]
                || batch_sums(batches, &x.interleaved[fours[0]], &y.interleaved[fours[1]]),
            );
            let by_batches: [F64x4; 4] = std::array::from_fn(|a| {
                let explained = (totals[a] * totals[a]).over(squares[a] * count);
                explained.map(|explained| (count / self.inflation - 1.5) * deviance(explained))
            });
            let promises = |a: usize, b: usize| {
                let is_even = of_x.of_labels || of_y.of_labels;
                let handicap = if is_even { 0.0 } else { 2.0 * (weight(of_x, a) * weight(of_y, b)).ln() };
                by_batches[a].0[b] + handicap > FAINT
            };
            let r_squared = totals.map(|total| total.map(|total| (total / len).powi(2)));
            (0..4).any(|a| (0..of_y.count.min(4)).any(|b| promises(a, b))).then_some(Block {
                fours,
                r_squared,
                by_batches,
            })
        };
        (0..x.interleaved.len())
            .flat_map(|a| (0..y.interleaved.len()).map(move |b| [a, b]))
            .filter_map(block)
            .collect()
    }

    /// All pairs, by the feature's series and then the target's, under the design `effects` of each block.
    fn pairs(
        &self,
        scale: TimeScale,
        blocks: &[Block],
        effects: &dyn Fn([usize; 2]) -> [F64x4; 4],
    ) -> Vec<Pair> {
        let (rows, columns) = (self.x.whole.count, self.y.whole.count);
        let size = (self.timeline.len()
            - if scale == TimeScale::Steps { self.timeline.entities().len() } else { 0 })
            as f64;
        let mut pairs = vec![Pair::default(); rows * columns];
        for block in blocks {
            let (effects, [top, left]) = (effects(block.fours), block.fours.map(|four| 4 * four));
            for (a, b) in (0..4.min(rows - top)).flat_map(|a| (0..4.min(columns - left)).map(move |b| (a, b)))
            {
                let (r_squared, freedom) =
                    (block.r_squared[a].0[b], size / effects[a].0[b] / self.inflation - 3.0);
                let z_squared = (freedom.max(0.0) * deviance(r_squared)).min(block.by_batches[a].0[b]);
                pairs[(top + a) * columns + left + b] = Pair { r_squared, z_squared };
            }
        }
        pairs
    }

    /// What the pairs of one scale show. `kept(column, series)` is the share of that series' variance
    /// which is left there. The feature is column 0.
    fn judge(&self, pairs: &[Pair], kept: impl Fn(usize, usize) -> f64) -> Relation {
        let (x, y) = (&*self.x.whole, &*self.y.whole);
        let pair = |a: usize, b: usize| pairs[a * y.count + b];
        let down = (0..y.count).map(|b| over_labels(x, |a| pair(a, b).z_squared) / weight(y, b));
        let across = (0..x.count).map(|a| over_labels(y, |b| pair(a, b).z_squared) / weight(x, a));
        let mut found = Relation { p_value: down.chain(across).fold(1.0, f64::min), r_squared: 0.0 };
        let all = (0..x.count).flat_map(|a| (0..y.count).map(move |b| (a, b)));
        for (a, b) in all.filter(|&(a, b)| pair(a, b).z_squared > FAINT) {
            let (Pair { r_squared, z_squared }, weight) = (pair(a, b), weight(x, a) * weight(y, b));
            found.p_value = found.p_value.min(normal_tails(z_squared.sqrt()) / weight);
            // The slope at this scale, applied to all of the feature's variance.
            let implied = (r_squared * kept(1, b) / kept(0, a)).min(1.0);
            let trust = (z_squared + 2.0 * (2.0 * weight).ln()) / CHANCE - 1.0;
            found.r_squared = found.r_squared.max(implied * trust.clamp(0.0, 1.0));
        }
        found
    }
}

/// The totals of the batches' [`products`], and of their squares.
#[inline(always)]
fn batch_sums(batches: &[usize], x: &[F64x4], y: &[F64x4]) -> [[F64x4; 4]; 2] {
    let (mut totals, mut squares, mut start) = ([F64x4::ZERO; 4], [F64x4::ZERO; 4], 0);
    for &end in batches {
        let sums = products(&x[start..end], &y[start..end]);
        for a in 0..4 {
            totals[a] += sums[a];
            squares[a] += sums[a] * sums[a];
        }
        start = end;
    }
    [totals, squares]
}

/// A series' share of the chance of an error. Most relations between numbers are monotone.
fn weight(column: &ColumnSeries, series: usize) -> f64 {
    match (column.of_labels, column.count) {
        (true, count) => (count as f64).recip(),
        (false, 2) => [0.85, 0.15][series],
        (false, _) => [0.65, 0.25, 0.05, 0.05][series],
    }
}

/// The largest design effect of a column's polynomials. That of one label is too noisy, so their
/// mean is taken, and raised because persistent labels move together.
fn typical(column: &ColumnSeries, effect: impl Fn(usize) -> f64) -> f64 {
    let (effects, count) = ((0..column.count).map(effect), column.count as f64);
    if column.of_labels {
        1.0 + (effects.sum::<f64>() - count) / count.sqrt()
    } else {
        effects.fold(1.0, f64::max)
    }
}

/// The p-value of the sum of all labels' squared normal scores. Labels that take turns are correlated,
/// which up to doubles its variance.
fn over_labels(column: &ColumnSeries, z_squared: impl Fn(usize) -> f64) -> f64 {
    if !column.of_labels || column.count < 4 {
        return 1.0;
    }
    let count = column.count as f64;
    2.0 * gamma_tail((0..column.count).map(z_squared).sum(), count, 4.0 * count)
}
