//! The sums when a column holds vectors.

use super::boxes;
use super::cloud::{Ball, Cloud};
use super::rule::Rule;
use super::scale::Points;
use crate::tables::Digamma;

/// The sum of ψ(k̃) − ψ(nₓ) − ψ(nᵧ) over the rows.
pub(super) fn sum(rule: Rule, x: &Points, y: &Points) -> i128 {
    let joint = Points::beside([x, y]);
    let balls = Cloud::new(&joint, 0..x.len()).balls(rule);
    weighted(&balls, balls.iter().map(|ball| ball.joint)) - margin(x, &balls) - margin(y, &balls)
}

/// The sum of ψ(k̃) − ψ(m) over the rows whose label repeats.
pub(super) fn sum_within_labels(rule: Rule, codes: &[u32], sizes: &[u32], points: &Points) -> i128 {
    let mut rows: Vec<usize> = (0..codes.len()).filter(|&row| sizes[codes[row] as usize] > 1).collect();
    rows.sort_by_key(|&row| codes[row]);
    let search = |class: &[usize]| {
        Cloud::new(points, class.iter().copied()).balls(Rule { k: rule.k.min(class.len() - 1), ..rule })
    };
    let balls: Vec<Ball> = rows.chunk_by(|&a, &b| codes[a] == codes[b]).flat_map(search).collect();
    weighted(&balls, balls.iter().map(|ball| ball.joint)) - margin(points, &balls)
}

/// The sum of ψ(rows within the ball), as seen in one column.
pub(super) fn margin(points: &Points, balls: &[Ball]) -> i128 {
    weighted(balls, boxes::counts(points, balls))
}

/// The sum of ψ(count) over the rows, given a count for each ball.
pub(super) fn weighted(balls: &[Ball], counts: impl IntoIterator<Item = u32>) -> i128 {
    let psi = Digamma::get();
    balls.iter().zip(counts).map(|(ball, count)| i128::from(ball.weight) * psi.of(count)).sum()
}
