//! The plug-in estimator.

use mi_core::{Component, ConditionalSample, Estimate, Estimator, Info, Options, Result, Sample};

use crate::contingency::{Contingency, PAIRS};

/// `mle`: the mutual information of the observed frequencies.
///
/// Each distinct number counts as a label. The estimate is too high when labels are many and rows
/// few: a column of IDs gets the whole entropy of the other column.
#[derive(Clone, Copy, Debug, Default)]
pub struct Mle;

impl Component for Mle {
    const INFO: Info =
        Info::new("mle", "From observed frequencies; each distinct number is a label").pairs(PAIRS);

    fn from_options(_: &Options) -> Result<Self> {
        Ok(Self)
    }
}

impl Estimator for Mle {
    fn estimate(&self, sample: &Sample<'_>) -> Result<Estimate> {
        crate::check(self, sample)?;
        Estimate::new(self, Contingency::new(sample).mi(), sample.len())
    }

    fn estimate_conditional(&self, sample: &ConditionalSample<'_>) -> Result<Estimate> {
        crate::check(self, sample.pair())?;
        Estimate::new(self, Contingency::conditional(sample).mi(), sample.pair().len())
    }
}

mi_core::register!(Estimator: Mle);
mi_core::by_reference!(Mle);
