//! The sums when a column holds vectors.

use super::cloud::{Ball, Cloud};
use super::line::{Line, Ranked};
use super::rule::Rule;
use super::scale::Points;
use crate::parallel;
use crate::simd::{self, Kernel, Lanes, WIDTH};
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
    if points.width > 1 {
        let cloud = Cloud::new(points, 0..points.len());
        let part = |range| weighted_counts(&balls[range], &cloud);
        return parallel::split(cloud.work(), balls.len(), part).iter().sum();
    }
    simd::run(OnLine { line: &Ranked::new(&points.values).0.line, axis: &points.values, balls })
}

/// The margin of a column of numbers.
struct OnLine<'a> {
    line: &'a Line,
    axis: &'a [f64],
    balls: &'a [Ball],
}

impl Kernel for OnLine<'_> {
    type Output = i128;

    #[inline(always)]
    fn run<V: Lanes>(self) -> i128 {
        let mut sum = 0;
        for balls in self.balls.chunks(WIDTH) {
            let (mut centres, mut radii) = ([0.0; WIDTH], [0.0; WIDTH]);
            for (lane, ball) in balls.iter().enumerate() {
                (centres[lane], radii[lane]) = (self.axis[ball.row], ball.radius);
            }
            sum += weighted(balls, self.line.count::<V>(&centres, &radii));
        }
        sum
    }
}

fn weighted_counts(balls: &[Ball], cloud: &Cloud<'_>) -> i128 {
    balls.chunks(Cloud::BATCH).map(|balls| weighted(balls, cloud.count(balls))).sum()
}

/// The sum of ψ(count) over the rows, given a count for each ball.
pub(super) fn weighted(balls: &[Ball], counts: impl IntoIterator<Item = u32>) -> i128 {
    let psi = Digamma::get();
    balls.iter().zip(counts).map(|(ball, count)| i128::from(ball.weight) * psi.of(count)).sum()
}
