//! The discrete Fourier transform of four series at once, with the same bits on any processor.

use std::f64::consts::PI;
use std::sync::OnceLock;

use super::f64x4::{F64x4, wide};

/// The real and the imaginary part.
pub(crate) type Complex = [F64x4; 2];

/// The transform in place (Cooley and Tukey, 1965). The length is a power of two.
pub(crate) fn transform(series: &mut [Complex]) {
    let bits = series.len().ilog2();
    for at in 1..series.len() {
        let mirrored = at.reverse_bits() >> (usize::BITS - bits);
        if at < mirrored {
            series.swap(at, mirrored);
        }
    }
    passes::<false>(series);
}

/// The inverse of [`transform`].
pub(crate) fn invert(spectrum: &mut [Complex]) {
    let each = (spectrum.len() as f64).recip();
    spectrum[1..].reverse();
    transform(spectrum);
    spectrum.iter_mut().for_each(|entry| *entry = entry.map(|part| part * each));
}

/// Replaces the real and the imaginary parts, as two series, by their circular autocorrelations.
///
/// The spectrum stays in the order of its mirrored bits. There each block from one power of two to
/// the next holds the opposite frequencies in reverse.
pub(crate) fn autocorrelate(series: &mut [Complex]) {
    passes::<true>(series);
    let each = 0.25 / series.len() as f64;
    let power = |re: F64x4, im: F64x4| (re * re + im * im) * each;
    for start in std::iter::once(0).chain((0..series.len().ilog2()).map(|bit| 1 << bit)) {
        let block = &mut series[start..(2 * start).max(1)];
        for at in 0..block.len().div_ceil(2) {
            let opposite = block.len() - 1 - at;
            let ([a, b], [c, d]) = (block[at], block[opposite]);
            block[at] = [power(a + c, b - d), power(b + d, a - c)];
            block[opposite] = block[at];
        }
    }
    passes::<false>(series);
}

/// The transform from the order of mirrored bits or, if it `SPLITS`, into that order (Gentleman and
/// Sande, 1966). Going depth first keeps all but the widest passes within the cache.
fn passes<const SPLITS: bool>(series: &mut [Complex]) {
    let bits = series.len().ilog2();
    let first = if bits > 8 { bits - 2 } else { bits % 2 };
    let narrower = |series: &mut [Complex]| match first {
        0 => {}
        1 => series
            .as_chunks_mut()
            .0
            .iter_mut()
            .for_each(|[a, b]| (*a, *b) = butterfly::<SPLITS>(*a, *b, (0.0, 1.0))),
        _ => series.chunks_exact_mut(1 << first).for_each(passes::<SPLITS>),
    };
    if !SPLITS {
        narrower(series);
    }
    for step in (0..bits - first).step_by(2) {
        let pass = if SPLITS { bits - 2 - step } else { first + step };
        wide(
            #[inline(always)]
            || two_passes::<SPLITS>(series, turns(pass), turns(pass + 1)),
        );
    }
    if SPLITS {
        narrower(series);
    }
}

#[inline(always)]
fn two_passes<const SPLITS: bool>(series: &mut [Complex], narrow: &[(f64, f64)], broad: &[(f64, f64)]) {
    let len = narrow.len();
    let (early, late) = (&broad[..len], &broad[len..][..len]);
    for all in series.chunks_exact_mut(4 * len) {
        let (front, back) = all.split_at_mut(2 * len);
        let ((first, second), (third, fourth)) = (front.split_at_mut(len), back.split_at_mut(len));
        for at in 0..len {
            let (mut a, mut b, mut c, mut d) = (first[at], second[at], third[at], fourth[at]);
            if SPLITS {
                ((a, c), (b, d)) = (butterfly::<true>(a, c, early[at]), butterfly::<true>(b, d, late[at]));
            }
            ((a, b), (c, d)) = (butterfly::<SPLITS>(a, b, narrow[at]), butterfly::<SPLITS>(c, d, narrow[at]));
            if !SPLITS {
                ((a, c), (b, d)) = (butterfly::<false>(a, c, early[at]), butterfly::<false>(b, d, late[at]));
            }
            (first[at], second[at], third[at], fourth[at]) = (a, b, c, d);
        }
    }
}

#[inline(always)]
fn butterfly<const SPLITS: bool>(a: Complex, b: Complex, (sin, cos): (f64, f64)) -> (Complex, Complex) {
    let [re, im] = if SPLITS { [a[0] - b[0], a[1] - b[1]] } else { b };
    let turned = [re * cos + im * sin, im * cos - re * sin];
    if SPLITS {
        ([a[0] + b[0], a[1] + b[1]], turned)
    } else {
        ([a[0] + turned[0], a[1] + turned[1]], [a[0] - turned[0], a[1] - turned[1]])
    }
}

/// The sines and cosines of half a circle in 2^`pass` steps.
fn turns(pass: u32) -> &'static [(f64, f64)] {
    static TURNS: [OnceLock<Vec<(f64, f64)>>; 32] = [const { OnceLock::new() }; 32];
    let count = 1u32 << pass;
    TURNS[pass as usize]
        .get_or_init(|| (0..count).map(|step| (PI * f64::from(step) / f64::from(count)).sin_cos()).collect())
}

#[cfg(test)]
mod tests {
    use approx::assert_abs_diff_eq;
    use mi_core::mix;

    use super::*;

    #[test]
    fn transforms_and_autocorrelations_are_the_sums_that_define_them() {
        for len in (0..12).map(|bits| 1_usize << bits) {
            let entry = |at: usize, part: u64| (mix(at as u64, part) % 200) as f64 / 100.0 - 1.0;
            let series: Vec<Complex> =
                (0..len).map(|at| [0, 1].map(|part| F64x4([entry(at, part); 4]))).collect();
            let (mut spectrum, mut lagged) = (series.clone(), series);
            transform(&mut spectrum);
            autocorrelate(&mut lagged);
            for step in (0..len).step_by(len / 16 + 1) {
                let term = |at: usize| {
                    let (sin, cos) = (2.0 * PI * (at * step) as f64 / len as f64).sin_cos();
                    entry(at, 0) * cos + entry(at, 1) * sin
                };
                assert_abs_diff_eq!(spectrum[step][0].0[3], (0..len).map(term).sum::<f64>(), epsilon = 1e-8);
                for part in [0, 1] {
                    let sum: f64 = (0..len).map(|at| entry(at, part) * entry((at + step) % len, part)).sum();
                    assert_abs_diff_eq!(lagged[step][part as usize].0[0], sum, epsilon = 1e-8);
                }
            }
        }
    }
}
