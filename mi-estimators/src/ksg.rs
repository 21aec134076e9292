//! The nearest-neighbour estimator for continuous columns.

use mi_core::{Component, ConditionalSample, Estimate, Estimator, Info, Options, Result, Sample};

use crate::neighbours::{K, PAIRS, SCALE, Scale, Settings, conditional};

/// `ksg`: the first estimator of Kraskov, Stögbauer and Grassberger, "Estimating mutual
/// information", 2004. Its options are `k` and `scale`.
///
/// Their formula is undefined under ties. Here ties are counted, not broken with noise, so the
/// result always equals that of [`MixedKsg`](crate::MixedKsg) with `ties=open`.
///
/// ```
/// use mi_estimators::mi_core::Estimator;
/// use mi_estimators::{Ksg, Scale};
///
/// let x: Vec<f32> = (0..200).map(|at| at as f32).collect();
/// let y: Vec<i64> = (0..200).map(|at| at * at).collect();
/// assert!(Ksg::new(5)?.with_scale(Scale::Rank).mutual_info_of(&x, &y)?.mi() > 3.0);
/// # Ok::<(), mi_estimators::mi_core::Error>(())
/// ```
#[derive(Clone, Copy, Debug, Default)]
pub struct Ksg(Settings);

impl Ksg {
    /// With `k` neighbours, from 1 to 1000, and the other options at their defaults.
    pub fn new(k: usize) -> Result<Self> {
        Settings::with_k(k).map(Self)
    }

    /// Sets the option `scale`.
    #[must_use]
    pub fn with_scale(self, scale: Scale) -> Self {
        Self(Settings { scale, ..self.0 })
    }
}

impl Component for Ksg {
    const INFO: Info = Info::new("ksg", "Nearest neighbours, for continuous numbers or vectors")
        .pairs(PAIRS)
        .options(&[K, SCALE]);

    fn from_options(options: &Options) -> Result<Self> {
        Settings::new(options).map(Self)
    }
}

impl Estimator for Ksg {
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

mi_core::register!(Estimator: Ksg);
mi_core::by_reference!(Ksg);
