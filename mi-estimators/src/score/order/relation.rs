//! Correlations between the scores of two columns, from the finest scale to the coarsest.
//!
//! Each must stand up to two estimates of its variance. Bartlett's allows for persistence and
//! cycles. That from the sums of batches (Ibragimov and Müller, 2010) allows for jumps and
//! restless stretches that both columns share, and for strands that differ.

use super::frame::{Frame, Scale};
use super::lags::design_effects;
use super::quad::Quad;
use super::scores::Scores;
use super::tails::{deviance, normal_tails};
use crate::score::p_value::gamma_tail;

/// A squared normal score that gives no p-value below 1 once it is multiplied by the number of
/// tests, and no information.
const FAINT: f64 = 2.0;
/// The squared normal score that the best of a few correlations reaches by chance.
const CHANCE: f64 = 6.0;

/// What holds at some scale.
pub(super) struct Relation {
    pub(super) p_value: f64,
    /// The squared correlation that the two series would have if it were all that they shared.
    pub(super) r_squared: f64,
    /// About the factor by which order raises a chi-squared statistic of the two columns' bins.
    pub(super) design_effect: f64,
}

/// One series of each column, at one scale.
#[derive(Clone, Copy, Default)]
struct Pair {
    r_squared: f64,
    /// The square of its normal score.
    z_squared: f64,
    design_effect: f64,
}

/// Sums over all entries have `inflation` times the variance that independent strands would give.
pub(super) fn test(frame: &Frame, x: &Scores, y: &Scores, inflation: f64) -> Relation {
    let (scales, batches) = (frame.scales(), frame.batches());
    let mut found = Relation { p_value: 1.0, r_squared: 0.0, design_effect: 1.0 };
    let mut whole = [Vec::new(), Vec::new()];
    for &scale in scales.iter().rev() {
        let [(xs, x_left), (ys, y_left)]: [(Vec<_>, Vec<_>); 2] =
            [x, y].map(|scores| scores.sheets.iter().map(|sheet| frame.filter(sheet, scale)).unzip());
        let mut pairs = vec![[Pair::default(); 16]; 4 * xs.len()];
        for (rows, xs) in pairs.chunks_exact_mut(4).zip(&xs) {
            for (sheet, ys) in ys.iter().enumerate() {
                let block = correlate(frame, &batches, scale, xs, ys, inflation);
                rows.iter_mut()
                    .zip(block)
                    .for_each(|(row, four)| row[4 * sheet..][..4].copy_from_slice(&four));
            }
        }
        let all = || (0..x.count).flat_map(|a| (0..y.count).map(move |b| (a, b)));
        let left =
            [x_left, y_left].map(|sheets| sheets.into_iter().flat_map(|quad| quad.0).collect::<Vec<f64>>());
        if scale == Scale::Level {
            // Of numbers the most persistent series counts, and of labels the mean.
            let join = |scores: &Scores, effect: &dyn Fn(usize) -> f64| {
                let effects = (0..scores.count).map(effect);
                if scores.of_labels {
                    effects.sum::<f64>() / scores.count as f64
                } else {
                    effects.fold(1.0, f64::max)
                }
            };
            found.design_effect = join(x, &|a| join(y, &|b| pairs[a][b].design_effect)).max(1.0);
            whole.clone_from(&left);
        }

        let mut p_value = 1.0f64;
        for (a, b) in all().filter(|&(a, b)| pairs[a][b].z_squared > FAINT) {
            let Pair { r_squared, z_squared, .. } = pairs[a][b];
            p_value = p_value.min(normal_tails(z_squared.sqrt()) / (weight(x, a) * weight(y, b)));
            // The slope at this scale, applied to all of the feature's variance.
            let slope = (left[1][b] / whole[1][b]) / (left[0][a] / whole[0][a]);
            let chance = CHANCE - 2.0 * (weight(x, a) * weight(y, b) / 0.5).min(1.0).ln();
            found.r_squared = found.r_squared.max((r_squared * slope).min(1.0) * (1.0 - chance / z_squared));
        }
        let down = |b: usize| over_labels(x, |a| pairs[a][b].z_squared) / weight(y, b);
        p_value = (0..y.count).map(down).fold(p_value, f64::min);
        for (a, row) in pairs.iter().enumerate().take(x.count) {
            p_value = p_value.min(over_labels(y, |b| row[b].z_squared) / weight(x, a));
        }
        found.p_value = found.p_value.min(p_value * scales.len() as f64);
    }
    found
}

/// A series' share of the chance of an error. Most relations between numbers are monotone.
fn weight(scores: &Scores, series: usize) -> f64 {
    match (scores.of_labels, scores.count) {
        (true, count) => (count as f64).recip(),
        (false, 2) => [0.85, 0.15][series],
        (false, _) => [0.65, 0.25, 0.05, 0.05][series],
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

/// Each series of `x` with each of `y`. All have a mean of 0 and a variance of 1, or are 0.
fn correlate(
    frame: &Frame,
    batches: &[usize],
    scale: Scale,
    x: &[Quad],
    y: &[Quad],
    inflation: f64,
) -> [[Pair; 4]; 4] {
    let (mut totals, mut squares, mut start) = ([Quad::ZERO; 4], [Quad::ZERO; 4], 0);
    for &end in batches {
        let mut sums = [Quad::ZERO; 4];
        for (x, &y) in x[start..end].iter().zip(&y[start..end]) {
            sums.iter_mut().zip(x.0).for_each(|(sum, x)| *sum += y * x);
        }
        for (a, sum) in sums.into_iter().enumerate() {
            totals[a] += sum;
            squares[a] += sum * sum;
        }
        start = end;
    }
    let (len, count) = (frame.len() as f64, batches.len() as f64);
    let by_batches: [Quad; 4] = std::array::from_fn(|a| {
        let explained = (totals[a] * totals[a]).over(squares[a] * count);
        explained.map(
            |explained| if explained > 0.0 { (count / inflation - 1.5) * deviance(explained) } else { 0.0 },
        )
    });
    let wanted = scale == Scale::Level || by_batches.iter().any(|z| z.0.iter().any(|&z| z > FAINT));
    // Uneven gaps scatter the steps of a smooth curve, which hides half of their persistence.
    let doubled = match scale {
        Scale::Steps if frame.uneven => 2,
        Scale::Window(reach) if frame.uneven => reach,
        _ => usize::MAX,
    };
    let effects = if wanted { design_effects(frame, x, y, doubled) } else { [Quad([1.0; 4]); 4] };
    let size = if scale == Scale::Steps { len - frame.strands().len() as f64 } else { len };
    std::array::from_fn(|a| {
        std::array::from_fn(|b| {
            let (r_squared, design_effect) = ((totals[a].0[b] / len).powi(2), effects[a].0[b]);
            let freedom = (size / design_effect / inflation - 3.0).max(0.0);
            let z_squared =
                if r_squared > 0.0 { (freedom * deviance(r_squared)).min(by_batches[a].0[b]) } else { 0.0 };
            Pair { r_squared, z_squared, design_effect }
        })
    })
}
