//! The estimator that chooses another.

use mi_core::{
    Column, Component, ConditionalSample, Estimate, Estimator, Info, NoEstimate, Options, Result, Sample,
};

use crate::codes::Codes;
use crate::contingency::{Contingency, Tally};
use crate::neighbours::{K, SCALE, Scale, TIES, Ties};
use crate::{DcKsg, MixedKsg, Mle, Singletons, dc_ksg};

/// `auto`: [`Mle`] for two columns of labels, [`DcKsg`] for one, and [`MixedKsg`] for none.
/// Two columns of labels that are given numbers or vectors go to [`DcKsg`].
///
/// It takes the options of all three and passes on those that apply. A column in which no label
/// repeats gives [`NoEstimate::LabelsSeenOnce`], because it would seem to explain anything. Labels that
/// repeat too seldom give an estimate that [is sparse](Estimate::is_sparse).
#[derive(Clone, Copy, Debug, Default)]
pub struct AutoEstimator {
    mixed_ksg: MixedKsg,
    dc_ksg: DcKsg,
}

impl AutoEstimator {
    /// With `k` neighbours, from 1 to 1000, and the other options at their defaults.
    pub fn new(k: usize) -> Result<Self> {
        Ok(Self { mixed_ksg: MixedKsg::new(k)?, dc_ksg: DcKsg::new(k)? })
    }

    /// Sets the option `scale`.
    #[must_use]
    pub fn with_scale(self, scale: Scale) -> Self {
        Self { mixed_ksg: self.mixed_ksg.with_scale(scale), dc_ksg: self.dc_ksg.with_scale(scale) }
    }

    /// Sets the option `ties`.
    #[must_use]
    pub fn with_ties(self, ties: Ties) -> Self {
        Self { mixed_ksg: self.mixed_ksg.with_ties(ties), dc_ksg: self.dc_ksg.with_ties(ties) }
    }

    /// Sets the option `singletons`.
    #[must_use]
    pub fn with_singletons(self, singletons: Singletons) -> Self {
        Self { dc_ksg: self.dc_ksg.with_singletons(singletons), ..self }
    }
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
        let estimate = match (sample.x(), sample.y()) {
            (x @ Column::Labels(_), y @ Column::Labels(_)) => {
                sample.require_rows(2)?;
                if !(Codes::new(x).any_repeats() && Codes::new(y).any_repeats()) {
                    return Err(NoEstimate::LabelsSeenOnce { usable: 0, rows: sample.len() }.into());
                }
                Mle.estimate(sample)
            }
            (Column::Labels(_), _) | (_, Column::Labels(_)) => self.dc_ksg.estimate(sample),
            _ => self.mixed_ksg.estimate(sample),
        }?;
        Ok(estimate.with_sparse(is_sparse(sample, &[])))
    }

    fn estimate_conditional(&self, sample: &ConditionalSample<'_>) -> Result<Estimate> {
        crate::check(self, sample.pair())?;
        let pair = sample.pair();
        let estimate = match (pair.x(), pair.y()) {
            (Column::Labels(_), Column::Labels(_)) if dc_ksg::all_labels(sample.given()) => {
                pair.require_rows(2)?;
                let (table, rows) = (Contingency::conditional(sample), pair.len());
                if table.x.occupied == rows || table.y.occupied == rows {
                    return Err(NoEstimate::LabelsSeenOnce { usable: 0, rows }.into());
                }
                Estimate::new(&Mle, table.mi(), rows)
            }
            (Column::Labels(_), _) | (_, Column::Labels(_)) => self.dc_ksg.estimate_conditional(sample),
            _ => self.mixed_ksg.estimate_conditional(sample),
        }?;
        Ok(estimate.with_sparse(is_sparse(pair, sample.given())))
    }
}

/// Whether the combinations of labels that occur have too few rows on average, by Cochran's rule of five.
fn is_sparse(pair: &Sample<'_>, given: &[Column<'_>]) -> bool {
    let (columns, most) = ([pair.x(), pair.y()].into_iter().chain(given), (pair.len() / 5).max(1));
    let counts = columns.clone().filter_map(|column| Some(column.try_labels().ok()?.code_count()));
    counts.fold(1, usize::saturating_mul) > most
        && Tally::of(&Codes::of_labels(pair.len(), columns).sizes()).occupied > most
}

mi_core::register!(Estimator: AutoEstimator);
mi_core::by_reference!(AutoEstimator);
