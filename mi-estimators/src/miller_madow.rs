//! The plug-in estimator with a correction for its bias.

use mi_core::{Component, ConditionalSample, Estimate, Estimator, Info, Options, Result, Sample};

use crate::contingency::{Contingency, PAIRS};

/// `miller-madow`: [`Mle`](crate::Mle) with (occupied cells − 1) / 2N added to each of its three
/// entropies (Miller, "Note on the bias of information estimates", 1955).
#[derive(Clone, Copy, Debug, Default)]
pub struct MillerMadow;

impl MillerMadow {
    fn correct(&self, table: &Contingency, rows: usize) -> Result<Estimate> {
        let given = table.given.map_or(1, |given| given.occupied);
        let cells = (table.x.occupied + table.y.occupied) as f64 - (table.joint.occupied + given) as f64;
        let corrected = table.mi() + cells / (2.0 * rows as f64);
        Estimate::new(self, corrected.min(table.ceiling()), rows)
    }
}

impl Component for MillerMadow {
    const INFO: Info =
        Info::new("miller-madow", "As mle, less the first-order term of its bias").pairs(PAIRS);

    fn from_options(_: &Options) -> Result<Self> {
        Ok(Self)
    }
}

impl Estimator for MillerMadow {
    fn estimate(&self, sample: &Sample<'_>) -> Result<Estimate> {
        crate::check(self, sample)?;
        self.correct(&Contingency::new(sample), sample.len())
    }

    fn estimate_conditional(&self, sample: &ConditionalSample<'_>) -> Result<Estimate> {
        crate::check(self, sample.pair())?;
        self.correct(&Contingency::conditional(sample), sample.pair().len())
    }
}

mi_core::register!(Estimator: MillerMadow);
mi_core::by_reference!(MillerMadow);
