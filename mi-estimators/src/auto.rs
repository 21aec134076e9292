//! The estimator that chooses another.

use mi_core::{Column, Component, Estimate, Estimator, Info, NoEstimate, Options, Result, Sample};

use crate::codes::Codes;
use crate::neighbours::{K, SCALE, TIES};
use crate::{DcKsg, MixedKsg, Mle, dc_ksg};

/// `auto`: [`Mle`] for two columns of labels, [`DcKsg`] for one, and [`MixedKsg`] for none.
///
/// It takes the options of all three and passes on those that apply. A column in which no label
/// repeats gives [`NoEstimate::LabelsSeenOnce`], because it would seem to explain anything.
#[derive(Clone, Copy, Debug, Default)]
pub struct AutoEstimator {
    mixed_ksg: MixedKsg,
    dc_ksg: DcKsg,
}

impl Component for AutoEstimator {
    const INFO: Info = Info::new("auto", "Chooses mle, dc-ksg or mixed-ksg by the kinds of the columns")
        .options(&[K, SCALE, TIES, dc_ksg::SINGLETONS]);

    fn from_options(options: &Options) -> Result<Self> {
        Ok(Self { mixed_ksg: MixedKsg::from_options(options)?, dc_ksg: DcKsg::from_options(options)? })
    }
}

impl Estimator for AutoEstimator {
    fn estimate(&self, sample: &Sample<'_>) -> Result<Estimate> {
        crate::check(self, sample)?;
        match (sample.x(), sample.y()) {
            (x @ Column::Labels(_), y @ Column::Labels(_)) => {
                sample.require_rows(2)?;
                if !(Codes::new(x).any_repeats() && Codes::new(y).any_repeats()) {
                    return Err(NoEstimate::LabelsSeenOnce { usable: 0, rows: sample.len() }.into());
                }
                Mle.estimate(sample)
            }
            (Column::Labels(_), _) | (_, Column::Labels(_)) => self.dc_ksg.estimate(sample),
            _ => self.mixed_ksg.estimate(sample),
        }
    }
}

mi_core::register!(Estimator: AutoEstimator);
