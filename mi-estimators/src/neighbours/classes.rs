//! Neighbours of the same label on one axis: they are adjacent once each label's rows are sorted.

use std::ops::Range;

use super::axis::Axis;
use super::line::Line;
use super::rule::Rule;
use crate::codes::starts;
use crate::parallel;
use crate::simd::{self, Kernel, Lanes, WIDTH, higher, lower};
use crate::tables::Digamma;

/// The sum of ψ(k̃) − ψ(m) over the rows whose label repeats.
pub(super) fn sum(rule: Rule, codes: &[u32], sizes: &[u32], Axis { ranked, order, .. }: &Axis) -> i128 {
    let (mut ends, mut grouped) = (starts(sizes), vec![0.0; order.len()]);
    for (&row, &value) in order.iter().zip(ranked.sorted()) {
        let next = &mut ends[codes[row as usize] as usize];
        grouped[*next as usize] = value;
        *next += 1;
    }
    let sum_of =
        |rows| simd::run(RowRangeSum { rule, line: &ranked.line, grouped: &grouped, ends: &ends, rows });
    parallel::split(order.len(), order.len(), sum_of).iter().sum()
}

/// The runs of equal values that begin in a range of rows.
struct RowRangeSum<'a> {
    rule: Rule,
    line: &'a Line,
    /// The values, by label and then in ascending order.
    grouped: &'a [f64],
    /// Where each label's values end.
    ends: &'a [u32],
    rows: Range<usize>,
}

impl Kernel for RowRangeSum<'_> {
    type Output = i128;

    #[inline(always)]
    fn run<V: Lanes>(self) -> i128 {
        let (psi, mut sum) = (Digamma::get(), 0);
        let (mut centres, mut radii, mut weights, mut filled) = ([0.0; WIDTH], [0.0; WIDTH], [0; WIDTH], 0);
        let first = self.ends.partition_point(|&end| end as usize <= self.rows.start);
        let mut start = first.checked_sub(1).map_or(0, |label| self.ends[label] as usize);
        for &end in &self.ends[first..] {
            if start >= self.rows.end {
                break;
            }
            let class = &self.grouped[start..end as usize];
            let (mut at, stop) =
                (self.rows.start.saturating_sub(start), class.len().min(self.rows.end - start));
            start = end as usize;
            if class.len() < 2 {
                continue;
            }
            while 0 < at && at < stop && class[at] == class[at - 1] {
                at += 1;
            }
            let rule = Rule { k: self.rule.k.min(class.len() - 1), ..self.rule };
            while at < stop {
                let equal = 1 + class[at + 1..].iter().take_while(|&&value| value == class[at]).count();
                let (radius, joint) =
                    if equal > rule.k { (0.0, equal as u32) } else { ball(rule, class, at) };
                sum += equal as i128 * psi.of(joint);
                (centres[filled], radii[filled], weights[filled]) = (class[at], radius, equal as u32);
                (at, filled) = (at + equal, filled + 1);
                if filled == WIDTH {
                    sum -= weighted(psi, self.line.count::<V>(&centres, &radii), &weights);
                    filled = 0;
                }
            }
        }
        sum - weighted(psi, self.line.count::<V>(&centres, &radii), &weights[..filled])
    }
}

#[inline(always)]
fn weighted(psi: &Digamma, counts: [u32; WIDTH], weights: &[u32]) -> i128 {
    weights.iter().zip(counts).map(|(&weight, count)| i128::from(weight) * psi.of(count)).sum()
}

/// The radius and k̃ of one value of a sorted class. With its k nearest it fills a window of k + 1.
#[inline(always)]
fn ball(rule: Rule, class: &[f64], at: usize) -> (f64, u32) {
    // The default k away from the ends has a fixed shape, which compiles to straight-line code.
    match class.get(at.wrapping_sub(3)..).and_then(<[f64]>::first_chunk::<7>) {
        Some(near) if rule.k == 3 => ball_among(Rule { k: 3, ..rule }, class[at], near),
        _ => ball_among(rule, class[at], &class[at.saturating_sub(rule.k)..class.len().min(at + rule.k + 1)]),
    }
}

#[inline(always)]
fn ball_among(rule: Rule, centre: f64, near: &[f64]) -> (f64, u32) {
    let reaches = near.iter().zip(&near[rule.k..]).map(|(first, last)| higher(centre - first, last - centre));
    let distance = reaches.fold(f64::INFINITY, lower);
    let radius = rule.radius(distance, centre.abs());
    let inside = near.iter().map(|value| u32::from((value - centre).abs() <= radius)).sum();
    (radius, rule.joint(distance, inside))
}
