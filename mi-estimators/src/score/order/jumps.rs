//! Labels that name stretches of keys, as neighbourhoods do on parcel numbers.
//!
//! Any division into stretches explains a column that drifts, and a label with one stretch has no
//! correlation to test. What sets the true division apart is that the other column jumps at its
//! borders.

use super::quad::Quad;
use super::scores::Scores;
use crate::score::p_value::gamma_tail;

/// The most entries on either side of a border that are compared.
const MOST_REACH: usize = 10;
/// A jump is ranked among those within this many reaches, since some stretches are more restless.
const SURROUNDINGS: usize = 10;

/// The p-value of "`other` jumps no more at the borders of `labels` than near them", or 1 if labels
/// come back so often that correlations can tell.
pub(super) fn p_value(labels: &[u32], distinct: usize, other: &Scores) -> f64 {
    let len = labels.len();
    let borders: Vec<usize> = (1..len).filter(|&at| labels[at] != labels[at - 1]).collect();
    let reach = (len / (borders.len() + 1) / 2).min(MOST_REACH);
    if borders.len() >= distinct.saturating_mul(distinct) || reach < 2 {
        return 1.0;
    }
    let mut jumps = vec![0.0; len];
    for sheet in &other.sheets {
        let mut totals = vec![Quad::ZERO; len + 1];
        sheet.iter().enumerate().for_each(|(at, &entry)| totals[at + 1] = totals[at] + entry);
        for at in reach..=len - reach {
            let jump = totals[at + reach] + totals[at - reach] - totals[at] * 2.0;
            jumps[at] += (jump * jump).0[..if other.of_labels { 4 } else { 1 }].iter().sum::<f64>();
        }
    }
    // Fisher's combination, over borders that are far enough apart to be independent.
    let (mut sum, mut count, mut next) = (0.0, 0.0, reach);
    for at in borders.into_iter().filter(|at| at + reach <= len) {
        if at >= next {
            let from = at.saturating_sub(SURROUNDINGS * reach).max(reach);
            let near = &jumps[from..=(at + SURROUNDINGS * reach).min(len - reach)];
            let reached = near.iter().filter(|&&jump| jump >= jumps[at] - 1e-9).count();
            (sum, count, next) =
                (sum - (reached as f64 / near.len() as f64).ln(), count + 1.0, at + 2 * reach);
        }
    }
    gamma_tail(sum, count, count)
}
