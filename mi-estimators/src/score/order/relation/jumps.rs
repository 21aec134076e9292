//! Labels that name stretches of keys, as neighbourhoods do on parcel numbers.
//!
//! Any division into stretches explains a column that drifts, and a label with one stretch has no
//! correlation to test. What sets the true division apart is that the other column jumps at its
//! borders.

use std::cmp::Reverse;

use crate::score::order::math::f64x4::F64x4;
use crate::score::order::series::column::ColumnSeries;
use crate::score::p_value::gamma_tail;

/// The most entries on either side of a border that are compared.
const MOST_REACH: usize = 10;
/// Squared jumps that differ by less are equal.
const ROUNDING: f64 = 1e-9;

/// The p-value of "`other` jumps no more at the borders of `labels` than elsewhere", unless labels
/// come back so often that correlations can tell.
pub(super) fn p_value(labels: &[u32], distinct: usize, other: &ColumnSeries) -> Option<f64> {
    let len = labels.len();
    let borders: Vec<usize> = (1..len).filter(|&at| labels[at] != labels[at - 1]).collect();
    let reach = (len / (borders.len() + 1) / 2).min(MOST_REACH);
    if borders.len() >= distinct.saturating_mul(distinct) || reach < 2 {
        return None;
    }
    let mut jumps = vec![0.0; len];
    for series in &other.interleaved {
        let mut totals = vec![F64x4::ZERO; len + 1];
        series.iter().enumerate().for_each(|(at, &entry)| totals[at + 1] = totals[at] + entry);
        for at in reach..=len - reach {
            let jump = totals[at + reach] + totals[at - reach] - totals[at] * 2.0;
            jumps[at] += (jump * jump).0[..if other.of_labels { 4 } else { 1 }].iter().sum::<f64>();
        }
    }
    // The slopes of a jump are high too, so places are ranked first by how many near them are higher.
    let standing = |at: usize| {
        let near = &jumps[(at - reach).max(reach)..=(at + reach).min(len - reach)];
        (
            near.iter().filter(|&&jump| jump >= jumps[at] - ROUNDING).count(),
            Reverse((jumps[at] / ROUNDING) as u64),
        )
    };
    let mut all: Vec<_> = (reach..=len - reach).map(standing).collect();
    all.sort_unstable();

    // Fisher's combination, over borders that are far enough apart to be independent.
    let (mut sum, mut count, mut next) = (0.0, 0.0, reach);
    for at in borders.into_iter().filter(|at| at + reach <= len) {
        if at >= next {
            let own = standing(at);
            let share = all.partition_point(|&other| other <= own) as f64 / all.len() as f64;
            (sum, count, next) = (sum - share.ln(), count + 1.0, at + 2 * reach);
        }
    }
    Some(gamma_tail(sum, count, count))
}
