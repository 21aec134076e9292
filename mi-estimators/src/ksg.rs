//! The nearest-neighbour estimator for continuous columns.

use mi_core::{Component, Estimate, Estimator, Info, Options, Result, Sample};

use crate::neighbours::{K, PAIRS, SCALE, Settings};

/// `ksg`: the first estimator of Kraskov, Stögbauer and Grassberger, "Estimating mutual
/// information", 2004. Its options are `k` and `scale`.
///
/// Their formula is undefined under ties. Here ties are counted, not broken with noise, so the
/// result always equals that of [`MixedKsg`](crate::MixedKsg) with `ties=open`.
#[derive(Clone, Copy, Debug, Default)]
pub struct Ksg(Settings);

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
}

mi_core::register!(Estimator: Ksg);
