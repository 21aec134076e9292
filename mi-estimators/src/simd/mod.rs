//! Eight numbers at a time, on the best instruction set that the processor has.
//!
//! A [`Kernel`] is written once over [`Lanes`] and compiled for each set. Every set has the same
//! width and rounds alike, so results do not depend on the choice.

mod lanes;
#[cfg(target_arch = "x86_64")]
mod x86;

use std::sync::LazyLock;

pub(crate) use self::lanes::{Kernel, Lanes, PLACES, WIDTH};

#[derive(Clone, Copy)]
enum Level {
    Portable,
    #[cfg(target_arch = "x86_64")]
    X86(x86::Detected),
}

static LEVEL: LazyLock<Level> = LazyLock::new(|| {
    #[cfg(target_arch = "x86_64")]
    {
        let cap = std::env::var("MISKETCH_SIMD").unwrap_or_default().trim().to_ascii_lowercase();
        if let Some(set) = x86::Detected::best(cap != "avx2").filter(|_| cap != "portable") {
            return Level::X86(set);
        }
    }
    Level::Portable
});

/// The instruction set in use: `"avx512"`, `"avx2"` or `"portable"`. A release may add others.
///
/// It is the best that the processor has, but no better than the one named by the environment
/// variable `MISKETCH_SIMD`. That is read once, and any other value sets no limit.
pub fn instruction_set() -> &'static str {
    match *LEVEL {
        Level::Portable => "portable",
        #[cfg(target_arch = "x86_64")]
        Level::X86(set) => set.name(),
    }
}

/// Runs a kernel on the instruction set in use.
pub(crate) fn run<K: Kernel>(kernel: K) -> K::Output {
    match *LEVEL {
        Level::Portable => kernel.run::<Portable>(),
        #[cfg(target_arch = "x86_64")]
        Level::X86(set) => set.run(kernel),
    }
}

/// Plain loops, which the compiler maps to the target's baseline vectors.
#[derive(Clone, Copy)]
struct Portable([f64; WIDTH]);

impl Portable {
    #[inline(always)]
    fn zip(mut self, other: Self, combine: impl Fn(f64, f64) -> f64) -> Self {
        for lane in 0..WIDTH {
            self.0[lane] = combine(self.0[lane], other.0[lane]);
        }
        self
    }
}

impl Lanes for Portable {
    #[inline(always)]
    fn load(numbers: &[f64; WIDTH]) -> Self {
        Self(*numbers)
    }
    #[inline(always)]
    fn to_array(self) -> [f64; WIDTH] {
        self.0
    }
    #[inline(always)]
    fn add(self, other: Self) -> Self {
        self.zip(other, |a, b| a + b)
    }
    #[inline(always)]
    fn sub(self, other: Self) -> Self {
        self.zip(other, |a, b| a - b)
    }
    #[inline(always)]
    fn mul(self, other: Self) -> Self {
        self.zip(other, |a, b| a * b)
    }
    #[inline(always)]
    fn min(self, other: Self) -> Self {
        self.zip(other, lower)
    }
    #[inline(always)]
    fn max(self, other: Self) -> Self {
        self.zip(other, higher)
    }
    #[inline(always)]
    fn abs(self) -> Self {
        self.zip(self, |a, _| a.abs())
    }
    #[inline(always)]
    fn less(self, other: Self) -> u32 {
        (0..WIDTH).fold(0, |bits, lane| bits | u32::from(self.0[lane] < other.0[lane]) << lane)
    }
}

/// `f64::min` without its handling of NaN, which costs two more instructions.
#[inline(always)]
pub(crate) fn lower(a: f64, b: f64) -> f64 {
    if a < b { a } else { b }
}

/// `f64::max` without its handling of NaN.
#[inline(always)]
pub(crate) fn higher(a: f64, b: f64) -> f64 {
    if a > b { a } else { b }
}

/// Adds `factor` times `term` to `sum`. `W` is a multiple of [`WIDTH`].
#[inline(always)]
pub(crate) fn add_scaled<V: Lanes, const W: usize>(sum: &mut [f64; W], term: &[f64; W], factor: f64) {
    let (sum, term) = (sum.as_chunks_mut().0, term.as_chunks().0);
    for block in 0..W / WIDTH {
        sum[block] = V::load(&sum[block]).add(V::load(&term[block]).mul(V::splat(factor))).to_array();
    }
}

/// Folds in eight independent chains, the same on every instruction set.
#[inline(always)]
pub(crate) fn fold(
    values: &[f64],
    start: f64,
    term: impl Fn(f64) -> f64,
    join: impl Fn(f64, f64) -> f64,
) -> f64 {
    let (blocks, rest) = values.as_chunks::<WIDTH>();
    let mut chains = [start; WIDTH];
    for block in blocks {
        for lane in 0..WIDTH {
            chains[lane] = join(chains[lane], term(block[lane]));
        }
    }
    chains.into_iter().chain(rest.iter().map(|&value| term(value))).fold(start, join)
}

/// The lowest and the highest value.
#[inline(always)]
pub(crate) fn bounds(values: &[f64]) -> (f64, f64) {
    (fold(values, f64::INFINITY, |v| v, lower), fold(values, f64::NEG_INFINITY, |v| v, higher))
}
