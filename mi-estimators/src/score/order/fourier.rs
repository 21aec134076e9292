//! The discrete Fourier transform of four series at once, with the same bits on any processor.

use std::f64::consts::PI;
use std::sync::OnceLock;

use super::quad::{Quad, wide};

/// The real and the imaginary part.
pub(super) type Complex = [Quad; 2];

/// The transform in place (Cooley and Tukey, 1965). The length is a power of two.
pub(super) fn transform(series: &mut [Complex]) {
    let bits = series.len().ilog2();
    for at in 1..series.len() {
        let mirrored = at.reverse_bits() >> (usize::BITS - bits);
        if at < mirrored {
            series.swap(at, mirrored);
        }
    }
    merge(series);
}

/// The inverse of [`transform`].
pub(super) fn invert(spectrum: &mut [Complex]) {
    let each = (spectrum.len() as f64).recip();
    spectrum[1..].reverse();
    transform(spectrum);
    spectrum.iter_mut().for_each(|entry| *entry = entry.map(|part| part * each));
}

/// Going depth first keeps all but the last few passes within the cache.
fn merge(series: &mut [Complex]) {
    let len = series.len();
    let first = if len > 512 { len.ilog2() - 1 } else { 0 };
    if first > 0 {
        series.chunks_exact_mut(len / 2).for_each(merge);
    }
    for pass in first..len.ilog2() {
        wide(
            #[inline(always)]
            || butterflies(series, turns(pass)),
        );
    }
}

#[inline(always)]
fn butterflies(series: &mut [Complex], turns: &[(f64, f64)]) {
    for pair in series.chunks_exact_mut(2 * turns.len()) {
        let (even, odd) = pair.split_at_mut(turns.len());
        for (at, &(sin, cos)) in turns.iter().enumerate() {
            let (a, b) = (even[at], odd[at]);
            let turned = [b[0] * cos + b[1] * sin, b[1] * cos - b[0] * sin];
            even[at] = [a[0] + turned[0], a[1] + turned[1]];
            odd[at] = [a[0] - turned[0], a[1] - turned[1]];
        }
    }
}

/// The sines and cosines of half a circle in 2^`pass` steps.
fn turns(pass: u32) -> &'static [(f64, f64)] {
    static TURNS: [OnceLock<Vec<(f64, f64)>>; 32] = [const { OnceLock::new() }; 32];
    let count = 1u32 << pass;
    TURNS[pass as usize]
        .get_or_init(|| (0..count).map(|step| (PI * f64::from(step) / f64::from(count)).sin_cos()).collect())
}
