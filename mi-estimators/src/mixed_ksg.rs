//! The nearest-neighbour estimator for columns with repeated values.

use mi_core::{Component, ConditionalSample, Estimate, Estimator, Info, Options, Result, Sample};

use crate::neighbours::{K, PAIRS, SCALE, Scale, Settings, TIES, Ties, conditional};

/// `mixed-ksg`: Gao, Kannan, Oh and Viswanath, "Estimating mutual information for
/// discrete-continuous mixtures", 2017. Its options are `k`, `scale` and `ties`.
///
/// Each row adds ψ(N) + ψ(k̃) − ψ(nₓ) − ψ(nᵧ) to a mean. The three counts are of the rows strictly
/// nearer than its k-th neighbour, itself included: in both columns, in x, and in y. If that
/// neighbour is at distance 0, they are of the rows equal to it.
#[derive(Clone, Copy, Debug, Default)]
pub struct MixedKsg(Settings);

impl MixedKsg {
    /// With `k` neighbours, from 1 to 1000, and the other options at their defaults.
    pub fn new(k: usize) -> Result<Self> {
        Settings::with_k(k).map(Self)
    }

    /// Sets the option `scale`.
    #[must_use]
    pub fn with_scale(self, scale: Scale) -> Self {
        Self(Settings { scale, ..self.0 })
    }

    /// Sets the option `ties`.
    #[must_use]
    pub fn with_ties(self, ties: Ties) -> Self {
        Self(Settings { ties, ..self.0 })
    }
}

impl Component for MixedKsg {
    const INFO: Info = Info::new("mixed-ksg", "Nearest neighbours, for numbers or vectors that may repeat")
        .pairs(PAIRS)
        .options(&[K, SCALE, TIES]);

    fn from_options(options: &Options) -> Result<Self> {
        Settings::new(options)?.with_ties(options).map(Self)
    }
}

impl Estimator for MixedKsg {
    fn estimate(&self, sample: &Sample<'_>) -> Result<Estimate> {
        crate::check(self, sample)?;
        Estimate::new(self, self.0.between_numbers(sample)?, sample.len())
    }

    fn estimate_conditional(&self, sample: &ConditionalSample<'_>) -> Result<Estimate> {
        crate::check(self, sample.pair())?;
        let (raw, rows) = conditional::estimate(self.0, false, sample)?;
        Estimate::new(self, raw, rows)
    }
}

mi_core::register!(Estimator: MixedKsg);
mi_core::by_reference!(MixedKsg);
