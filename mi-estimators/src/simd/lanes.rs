//! What an instruction set provides, and the work that is written over it.

/// The number of lanes in a vector.
pub(crate) const WIDTH: usize = 8;

/// The number of integers that [`Lanes::within`] tests.
pub(crate) const PLACES: usize = 16;

/// A vector of numbers, none of them NaN.
pub(crate) trait Lanes: Copy {
    fn load(numbers: &[f64; WIDTH]) -> Self;
    fn to_array(self) -> [f64; WIDTH];
    fn add(self, other: Self) -> Self;
    fn sub(self, other: Self) -> Self;
    fn mul(self, other: Self) -> Self;
    fn min(self, other: Self) -> Self;
    fn max(self, other: Self) -> Self;
    fn abs(self) -> Self;
    /// One bit for each lane, set where `self` is the smaller.
    fn less(self, other: Self) -> u32;

    /// 1 where `self` is the smaller, and 0 elsewhere.
    #[inline(always)]
    fn one_if_less(self, other: Self) -> Self {
        let (a, b) = (self.to_array(), other.to_array());
        Self::load(&std::array::from_fn(|lane| if a[lane] < b[lane] { 1.0 } else { 0.0 }))
    }

    /// The larger absolute value.
    #[inline(always)]
    fn max_abs(self, other: Self) -> Self {
        self.abs().max(other.abs())
    }

    /// [`Lanes::max`] where `self` is not negative, so that a set may compare integers.
    #[inline(always)]
    fn farther(self, other: Self) -> Self {
        self.max(other)
    }

    /// One bit for each place, set where it is one of the `len` from `first` on.
    #[inline(always)]
    fn within(places: &[u32; PLACES], first: u32, len: u32) -> u32 {
        (0..PLACES).fold(0, |bits, at| bits | u32::from(places[at].wrapping_sub(first) < len) << at)
    }

    #[inline(always)]
    fn splat(number: f64) -> Self {
        Self::load(&[number; WIDTH])
    }
}

/// Work to compile for each instruction set. Only what is inlined into `run` gets that set, so
/// mark `run` and its helpers `#[inline(always)]`, and keep vectors out of closures.
pub(crate) trait Kernel {
    type Output;
    fn run<V: Lanes>(self) -> Self::Output;
}
