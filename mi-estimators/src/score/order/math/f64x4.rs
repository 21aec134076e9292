//! Four series side by side, which cost about as much as one.

use std::ops::{Add, AddAssign, Mul, Sub, SubAssign};

use crate::score::p_value::Moments;
use crate::simd::{self, Kernel, Lanes};

/// Entries are about 1 in size, so that a series with less variance is constant but for rounding.
pub(crate) const FLAT: f64 = 1e-16;

/// One entry of each of four series.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub(crate) struct F64x4(pub(crate) [f64; 4]);

impl F64x4 {
    pub(crate) const ZERO: Self = Self([0.0; 4]);

    #[inline(always)]
    pub(crate) fn map(self, change: impl Fn(f64) -> f64) -> Self {
        let [a, b, c, d] = self.0;
        Self([change(a), change(b), change(c), change(d)])
    }

    #[inline(always)]
    pub(crate) fn zip(self, other: Self, join: impl Fn(f64, f64) -> f64) -> Self {
        let ([a, b, c, d], [e, f, g, h]) = (self.0, other.0);
        Self([join(a, e), join(b, f), join(c, g), join(d, h)])
    }

    /// The quotients, with 0 where the divisor is.
    pub(crate) fn over(self, divisor: Self) -> Self {
        self.zip(divisor, |a, b| if b > 0.0 { a / b } else { 0.0 })
    }

    #[inline(always)]
    pub(crate) fn mean(entries: impl ExactSizeIterator<Item = Self>) -> Self {
        let each = (entries.len().max(1) as f64).recip();
        let mut sum = Self::ZERO;
        for entry in entries {
            sum += entry;
        }
        sum * each
    }
}

/// Does `work` with the best instruction set, where an [`F64x4`] is one vector. That holds only for what
/// is inlined into it, and the bits of the result are the same in any case.
#[inline(always)]
pub(crate) fn wide<T>(work: impl FnOnce() -> T) -> T {
    struct Work<F>(F);
    impl<T, F: FnOnce() -> T> Kernel for Work<F> {
        type Output = T;
        #[inline(always)]
        fn run<V: Lanes>(self) -> T {
            self.0()
        }
    }
    simd::run(Work(work))
}

/// The mean and the variance of each series. The variance of a constant one is exactly 0.
#[inline(always)]
pub(crate) fn moments(series: &[F64x4]) -> Moments<F64x4> {
    let (first, each) = (series.first().copied().unwrap_or_default(), (series.len() as f64).recip());
    let (mut sum, mut squares) = (F64x4::ZERO, F64x4::ZERO);
    for &entry in series {
        sum += entry - first;
        squares += (entry - first) * (entry - first);
    }
    let variance = (squares - sum * sum * each) * each;
    Moments {
        mean: first + sum * each,
        variance: variance.map(|variance| if variance > FLAT { variance } else { 0.0 }),
    }
}

/// For each series of `x`, the sums of its products with those of `y`.
#[inline(always)]
pub(crate) fn products(x: &[F64x4], y: &[F64x4]) -> [F64x4; 4] {
    let mut sums = [F64x4::ZERO; 4];
    for (x, &y) in x.iter().zip(y) {
        sums = [sums[0] + y * x.0[0], sums[1] + y * x.0[1], sums[2] + y * x.0[2], sums[3] + y * x.0[3]];
    }
    sums
}

impl Add for F64x4 {
    type Output = Self;
    #[inline(always)]
    fn add(self, other: Self) -> Self {
        self.zip(other, |a, b| a + b)
    }
}

impl Sub for F64x4 {
    type Output = Self;
    #[inline(always)]
    fn sub(self, other: Self) -> Self {
        self.zip(other, |a, b| a - b)
    }
}

impl Mul for F64x4 {
    type Output = Self;
    #[inline(always)]
    fn mul(self, other: Self) -> Self {
        self.zip(other, |a, b| a * b)
    }
}

impl Mul<f64> for F64x4 {
    type Output = Self;
    #[inline(always)]
    fn mul(self, factor: f64) -> Self {
        self.map(|a| a * factor)
    }
}

impl AddAssign for F64x4 {
    #[inline(always)]
    fn add_assign(&mut self, other: Self) {
        *self = *self + other;
    }
}

impl SubAssign for F64x4 {
    #[inline(always)]
    fn sub_assign(&mut self, other: Self) {
        *self = *self - other;
    }
}
