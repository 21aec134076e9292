//! Correlations between the scores of two columns, from the coarsest scale to the finest.
//!
//! Each must stand up to two estimates of its variance. Bartlett's allows for persistence and
//! cycles. That from the sums of batches (Ibragimov and Müller, 2010) allows for jumps and
//! restless stretches that both columns share, and for strands that differ.

use super::CLEAR;
use super::frame::{Frame, Scale};
use super::lags::design_effects;
use super::quad::{Quad, products, wide};
use super::scores::Scores;
use super::tails::{deviance, normal_tails};
use crate::score::p_value::gamma_tail;

/// A squared normal score that gives no small p-value, nor adds much to a sum over labels.
const FAINT: f64 = 2.0;
/// The squared normal score that the best of a few correlations reaches by chance.
const CHANCE: f64 = 6.0;

/// Two columns in a frame.
pub(super) struct Comparison<'a> {
    pub(super) frame: &'a Frame,
    /// The feature's scores and the target's, to compare whole strands by.
    pub(super) whole: [&'a Scores; 2],
    /// The same, to compare neighbouring entries by.
    pub(super) local: [&'a Scores; 2],
    /// Sums over all entries have this many times the variance that independent strands would give.
    pub(super) inflation: f64,
}

/// What holds at some scale.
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

/// All pairs at one scale, and the variance of each column's series there.
struct Pairs {
    /// By the feature's series and then the target's.
    pairs: Vec<Vec<Pair>>,
    variances: [Vec<f64>; 2],
}

impl Comparison<'_> {
    /// Finer scales are left out once a clear relation has a squared correlation of `enough`.
    pub(super) fn test(&self, enough: f64) -> Relation {
        let ([x, y], scales, batches) = (self.whole, self.frame.scales(), self.frame.batches());
        let level = self.pairs(Scale::Level, &batches);
        let mut found = Relation { p_value: 1.0, r_squared: 0.0 };
        for &scale in &scales {
            let finer = (scale != Scale::Level).then(|| self.pairs(scale, &batches));
            let Pairs { pairs, variances } = finer.as_ref().unwrap_or(&level);
            let down = (0..y.count).map(|b| over_labels(x, |a| pairs[a][b].z_squared) / weight(y, b));
            let across = (0..x.count).map(|a| over_labels(y, |b| pairs[a][b].z_squared) / weight(x, a));
            let mut p_value = down.chain(across).fold(1.0, f64::min);
            let all = (0..x.count).flat_map(|a| (0..y.count).map(move |b| (a, b)));
            for (a, b) in all.filter(|&(a, b)| pairs[a][b].z_squared > FAINT) {
                let (Pair { r_squared, z_squared }, weight) = (pairs[a][b], weight(x, a) * weight(y, b));
                p_value = p_value.min(normal_tails(z_squared.sqrt()) / weight);
                // The slope at this scale, applied to all of the feature's variance.
                let kept =
                    |side: usize, series: usize| variances[side][series] / level.variances[side][series];
                let implied = (r_squared * kept(1, b) / kept(0, a)).min(1.0);
                let trust = (z_squared + 2.0 * (2.0 * weight).ln()) / CHANCE - 1.0;
                found.r_squared = found.r_squared.max(implied * trust.clamp(0.0, 1.0));
            }
            found.p_value = found.p_value.min(p_value * scales.len() as f64);
            if found.p_value < CLEAR && found.r_squared >= enough {
                break;
            }
        }
        found
    }

    /// About the factor by which order raises a chi-squared statistic of the two columns' bins.
    pub(super) fn design_effect(&self) -> f64 {
        let [xs, ys]: [Vec<_>; 2] = self.whole.map(|scores| {
            scores.sheets.iter().map(|sheet| self.frame.filter(sheet, Scale::Level).0).collect()
        });
        let of_sheet =
            |x: &Vec<Quad>| ys.iter().map(|y| design_effects(self.frame, x, y, usize::MAX)).collect();
        let (effects, [x, y]): (Vec<Vec<[Quad; 4]>>, _) = (xs.iter().map(of_sheet).collect(), self.whole);
        typical(x, |a| typical(y, |b| effects[a / 4][b / 4][a % 4].0[b % 4])).max(1.0)
    }

    fn pairs(&self, scale: Scale, batches: &[usize]) -> Pairs {
        let [x, y] = if matches!(scale, Scale::Level | Scale::Within) { self.whole } else { self.local };
        let [(xs, x_variances), (ys, y_variances)]: [(Vec<_>, Vec<Quad>); 2] =
            [x, y].map(|scores| scores.sheets.iter().map(|sheet| self.frame.filter(sheet, scale)).unzip());
        let mut pairs = vec![Vec::with_capacity(4 * ys.len()); 4 * xs.len()];
        for (rows, xs) in pairs.chunks_exact_mut(4).zip(&xs) {
            for ys in &ys {
                let block = self.correlate(scale, batches, xs, ys);
                rows.iter_mut().zip(block).for_each(|(row, four)| row.extend(four));
            }
        }
        let variances =
            [x_variances, y_variances].map(|sheets| sheets.iter().flat_map(|quad| quad.0).collect());
        Pairs { pairs, variances }
    }

    /// Each series of `x` with each of `y`. All have a mean of 0 and a variance of 1, or are 0.
    fn correlate(&self, scale: Scale, batches: &[usize], x: &[Quad], y: &[Quad]) -> [[Pair; 4]; 4] {
        let [totals, squares] = wide(
            #[inline(always)]
            || batch_sums(batches, x, y),
        );
        let (frame, len, count) = (self.frame, x.len() as f64, batches.len() as f64);
        let by_batches: [Quad; 4] = std::array::from_fn(|a| {
            let explained = (totals[a] * totals[a]).over(squares[a] * count);
            explained.map(|explained| (count / self.inflation - 1.5) * deviance(explained))
        });
        let [of_x, of_y] = self.whole;
        let promises = |a: usize, b: usize| {
            let handicap =
                if of_x.of_labels || of_y.of_labels { 1.0 } else { weight(of_x, a) * weight(of_y, b) };
            by_batches[a].0[b] + 2.0 * handicap.ln() > FAINT
        };
        if !(0..4).any(|a| (0..of_y.count.min(4)).any(|b| promises(a, b))) {
            return Default::default();
        }
        // Uneven gaps scatter the steps of a smooth curve, which hides half of their persistence.
        let doubled = match scale {
            Scale::Steps if frame.is_uneven() => 2,
            Scale::Window(reach) if frame.is_uneven() => reach,
            _ => usize::MAX,
        };
        let effects = design_effects(frame, x, y, doubled);
        let size = if scale == Scale::Steps { len - frame.strands().len() as f64 } else { len };
        std::array::from_fn(|a| {
            std::array::from_fn(|b| {
                let (r_squared, design_effect) = ((totals[a].0[b] / len).powi(2), effects[a].0[b]);
                let freedom = (size / design_effect / self.inflation - 3.0).max(0.0);
                let z_squared = (freedom * deviance(r_squared)).min(by_batches[a].0[b]);
                Pair { r_squared, z_squared }
            })
        })
    }
}

/// The totals of the batches' [`products`], and of their squares.
#[inline(always)]
fn batch_sums(batches: &[usize], x: &[Quad], y: &[Quad]) -> [[Quad; 4]; 2] {
    let (mut totals, mut squares, mut start) = ([Quad::ZERO; 4], [Quad::ZERO; 4], 0);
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
fn weight(scores: &Scores, series: usize) -> f64 {
    match (scores.of_labels, scores.count) {
        (true, count) => (count as f64).recip(),
        (false, 2) => [0.85, 0.15][series],
        (false, _) => [0.65, 0.25, 0.05, 0.05][series],
    }
}

/// The largest design effect of a column's polynomials. That of one label is too noisy, so their
/// mean is taken, and raised because persistent labels move together.
fn typical(scores: &Scores, effect: impl Fn(usize) -> f64) -> f64 {
    let (effects, count) = ((0..scores.count).map(effect), scores.count as f64);
    if scores.of_labels {
        1.0 + (effects.sum::<f64>() - count) / count.sqrt()
    } else {
        effects.fold(1.0, f64::max)
    }
}

/// The p-value of the sum of all labels' squared scores. Labels that take turns are correlated,
/// which up to doubles its variance.
fn over_labels(scores: &Scores, z_squared: impl Fn(usize) -> f64) -> f64 {
    if !scores.of_labels || scores.count < 4 {
        return 1.0;
    }
    let count = scores.count as f64;
    2.0 * gamma_tail((0..scores.count).map(z_squared).sum(), count, 4.0 * count)
}
