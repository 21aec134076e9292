//! The cycles of a target, of any period and shape.
//!
//! Among the sampled keys of a sketch a weekly cycle looks like noise, and yet every column that
//! has one is correlated with it. So cycles are found once, on all of the target's keys, as the
//! lines of its spectrum.

use crate::score::order::layout::timeline::Timeline;
use crate::score::order::math::f64x4::{F64x4, FLAT};
use crate::score::order::math::fourier::{self, Complex};

/// Longer series are taken in segments of at most this many periods.
const SEGMENT: usize = 1 << 17;
/// Times are rounded so that there are at most this many periods for each, or `FEW` in all.
const PERIODS_EACH: usize = 16;
const FEW: usize = 1 << 15;
/// The number of neighbouring frequencies that a line must stand out from.
const BAND: usize = 64;
/// A cycle repeats at least so often. Slower ones show in any sample of keys.
const REPEATS: usize = 4;
const ROUNDS: usize = 6;

/// The part of a series that repeats, if there is one.
pub(super) fn find(timeline: &Timeline, series: &[F64x4]) -> Option<Vec<F64x4>> {
    let span = timeline.at[timeline.len() - 1] + 1.0;
    let width = (span / (PERIODS_EACH * timeline.len()).max(FEW) as f64).ceil();
    let cells: Vec<usize> = timeline.at.iter().map(|at| (at / width) as usize).collect();
    let span = cells[cells.len() - 1] + 1;
    let segment = span.div_ceil(span.div_ceil(SEGMENT));
    // A trend would spread over the whole spectrum.
    let level = timeline.off_line(series, (timeline.len() / 8).clamp(12, SEGMENT / 8));
    let (mut left, mut start) = (level.clone(), 0);
    for cells in cells.chunk_by(|a, b| a / segment == b / segment) {
        if cells.len() >= BAND / 2 {
            remove_lines(cells, &mut left[start..start + cells.len()]);
        }
        start += cells.len();
    }
    (left != level).then(|| level.into_iter().zip(left).map(|(level, left)| level - left).collect())
}

/// Gaps blur a line, and strong lines hide weak ones, so they are taken away in rounds.
fn remove_lines(cells: &[usize], series: &mut [F64x4]) {
    let span = cells[cells.len() - 1] - cells[0] + 1;
    let size = span.next_power_of_two().max(BAND);
    let mut lines = vec![F64x4::ZERO; size / 2 + 1];
    let mut spectrum: Vec<Complex> = Vec::new();
    for _ in 0..ROUNDS {
        spectrum.clear();
        spectrum.resize(size, [F64x4::ZERO; 2]);
        cells.iter().zip(&*series).for_each(|(cell, &entry)| spectrum[cell - cells[0]][0] += entry);
        fourier::transform(&mut spectrum);
        let first = (REPEATS * size).div_ceil(span).min(size / 4);
        let found = mark_lines(&spectrum[first..=size / 2], &mut lines[first..], series.len());
        if !found && lines.iter().all(|&line| line == F64x4::ZERO) {
            return;
        }
        for (at, entry) in spectrum.iter_mut().enumerate() {
            *entry = entry.map(|part| part * lines[at.min(size - at)]);
        }
        fourier::invert(&mut spectrum);
        let cycle = || cells.iter().map(|cell| spectrum[cell - cells[0]][0]);
        let fit = F64x4::mean(cycle().zip(&*series).map(|(cycle, &entry)| cycle * entry));
        let factor = fit.over(F64x4::mean(cycle().map(|cycle| cycle * cycle)));
        series.iter_mut().zip(cycle()).for_each(|(entry, cycle)| *entry -= cycle * factor);
        if !found {
            return;
        }
    }
}

/// Sets `lines` to 1 at and beside each frequency that stands out, and tells whether any does.
fn mark_lines(spectrum: &[Complex], lines: &mut [F64x4], entries: usize) -> bool {
    let (len, mut found) = (spectrum.len(), false);
    // Noise has an exponential power, and reaches this multiple of its median in about one series
    // of a thousand. The second factor allows for the error of the median.
    let height = (1000.0 * len as f64).ln();
    let multiple = height / 2f64.ln() * (1.0 + 1.2 * height / len.min(BAND) as f64);
    let (floor, bands) = (FLAT * entries as f64, (len / BAND).max(1));
    for lane in 0..4 {
        let powers: Vec<f64> =
            spectrum.iter().map(|[re, im]| re.0[lane].powi(2) + im.0[lane].powi(2)).collect();
        if powers.iter().all(|&power| power <= floor) {
            continue;
        }
        let median =
            |powers: &[f64]| *powers.to_vec().select_nth_unstable_by(powers.len() / 2, f64::total_cmp).1;
        for band in (0..bands).map(|band| band * len / bands..(band + 1) * len / bands) {
            let least = (multiple * median(&powers[band.clone()])).max(floor);
            for at in band.filter(|&at| powers[at] > least) {
                // The spectrum of a random walk falls steeply, and its start is no line.
                if at < BAND && powers[at] < multiple * median(&powers[..(2 * at + 5).min(len)]) {
                    continue;
                }
                found = true;
                lines[at.saturating_sub(2)..(at + 3).min(len)].iter_mut().for_each(|line| line.0[lane] = 1.0);
            }
        }
    }
    found
}
