//! Four series side by side, which cost about as much as one.

use std::ops::{Add, AddAssign, Mul, Sub, SubAssign};

/// One entry of each of four series.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub(super) struct Quad(pub(super) [f64; 4]);

impl Quad {
    pub(super) const ZERO: Self = Self([0.0; 4]);

    #[inline(always)]
    pub(super) fn map(self, change: impl Fn(f64) -> f64) -> Self {
        let [a, b, c, d] = self.0;
        Self([change(a), change(b), change(c), change(d)])
    }

    #[inline(always)]
    pub(super) fn zip(self, other: Self, join: impl Fn(f64, f64) -> f64) -> Self {
        let ([a, b, c, d], [e, f, g, h]) = (self.0, other.0);
        Self([join(a, e), join(b, f), join(c, g), join(d, h)])
    }

    /// The quotients, with 0 where the divisor is.
    pub(super) fn over(self, divisor: Self) -> Self {
        self.zip(divisor, |a, b| if b > 0.0 { a / b } else { 0.0 })
    }

    pub(super) fn mean(entries: impl ExactSizeIterator<Item = Self>) -> Self {
        let each = (entries.len().max(1) as f64).recip();
        entries.fold(Self::ZERO, Self::add) * each
    }
}

/// Takes away each series' mean, and gives its variance.
pub(super) fn centre(series: &mut [Quad]) -> Quad {
    let mean = Quad::mean(series.iter().copied());
    series.iter_mut().for_each(|entry| *entry -= mean);
    Quad::mean(series.iter().map(|&entry| entry * entry))
}

impl Add for Quad {
    type Output = Self;
    #[inline(always)]
    fn add(self, other: Self) -> Self {
        self.zip(other, |a, b| a + b)
    }
}

impl Sub for Quad {
    type Output = Self;
    #[inline(always)]
    fn sub(self, other: Self) -> Self {
        self.zip(other, |a, b| a - b)
    }
}

impl Mul for Quad {
    type Output = Self;
    #[inline(always)]
    fn mul(self, other: Self) -> Self {
        self.zip(other, |a, b| a * b)
    }
}

impl Mul<f64> for Quad {
    type Output = Self;
    #[inline(always)]
    fn mul(self, factor: f64) -> Self {
        self.map(|a| a * factor)
    }
}

impl AddAssign for Quad {
    #[inline(always)]
    fn add_assign(&mut self, other: Self) {
        *self = *self + other;
    }
}

impl SubAssign for Quad {
    #[inline(always)]
    fn sub_assign(&mut self, other: Self) {
        *self = *self - other;
    }
}
