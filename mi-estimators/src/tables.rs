//! Functions of a count, looked up when the count is small.

use std::sync::LazyLock;

const SIZE: usize = 8192;

/// The digamma function in fixed point. Sums of integers do not depend on their order, so neither
/// threads nor the order of the columns can change an estimate.
pub(crate) struct Digamma(Vec<i64>);

impl Digamma {
    /// ψ(n) is below 2⁵ for any count, so this leaves room for a sign.
    const ONE: f64 = (1u64 << 56) as f64;

    pub(crate) fn get() -> &'static Self {
        static TABLE: LazyLock<Digamma> = LazyLock::new(|| {
            let mut psi = (-statrs::consts::EULER_MASCHERONI * Digamma::ONE) as i64;
            let step = |n: usize| {
                let before = psi;
                psi += if n == 0 { 0 } else { (Digamma::ONE / n as f64).round() as i64 };
                before
            };
            Digamma((0..SIZE).map(step).collect())
        });
        &TABLE
    }

    /// ψ(n), for n of at least 1.
    #[inline(always)]
    pub(crate) fn of(&self, n: u32) -> i128 {
        self.0.get(n as usize).copied().unwrap_or_else(|| Self::by_series(n.into())).into()
    }

    fn by_series(n: f64) -> i64 {
        let inverse = 1.0 / n;
        ((n.ln() - inverse * (0.5 + inverse * (1.0 / 12.0))) * Self::ONE) as i64
    }

    /// sum / rows.
    pub(crate) fn mean(sum: i128, rows: usize) -> f64 {
        sum as f64 / Self::ONE / rows as f64
    }

    /// ψ(rows) + sum / rows, the last step of a neighbour estimator.
    pub(crate) fn estimate(&self, sum: i128, rows: usize) -> f64 {
        Self::mean(sum + rows as i128 * self.of(rows as u32), rows)
    }
}

/// n ln n, which is 0 at 0.
pub(crate) struct NLogN(Vec<f64>);

impl NLogN {
    pub(crate) fn get() -> &'static Self {
        static TABLE: LazyLock<NLogN> =
            LazyLock::new(|| NLogN((0..SIZE as u32).map(NLogN::compute).collect()));
        &TABLE
    }

    #[inline(always)]
    pub(crate) fn of(&self, n: u32) -> f64 {
        self.0.get(n as usize).copied().unwrap_or_else(|| Self::compute(n))
    }

    #[cold]
    #[inline(never)]
    fn compute(n: u32) -> f64 {
        f64::from(n) * f64::from(n.max(1)).ln()
    }

    /// The sum over `counts`, in four chains so that no addition waits for the one before.
    #[inline]
    pub(crate) fn sum(&self, counts: &[u32]) -> f64 {
        let (fours, rest) = counts.as_chunks::<4>();
        let mut sums = [rest.iter().map(|&count| self.of(count)).sum(), 0.0, 0.0, 0.0];
        for four in fours {
            sums.iter_mut().zip(four).for_each(|(sum, &count)| *sum += self.of(count));
        }
        (sums[0] + sums[1]) + (sums[2] + sums[3])
    }
}
