//! The nearest-neighbour estimator for labels against numbers.

use mi_core::{
    Column, Component, ConditionalSample, Estimate, Estimator, Info, Kind, NoEstimate, OptionInfo, Options,
    Result, Sample,
};

use crate::codes::Codes;
use crate::contingency::Tally;
use crate::neighbours::{K, SCALE, Scale, Settings, TIES, Ties, conditional};
use crate::tables::Digamma;

pub(crate) const SINGLETONS: OptionInfo =
    OptionInfo::new("singletons", "drop", "Rows whose label occurs once: drop, or ross to keep them");

/// What becomes of rows whose label occurs once: the option `singletons`.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub enum Singletons {
    /// They are left out, as in scikit-learn.
    #[default]
    Drop,
    /// They stay, with twice the number of labels as their neighbour count. In a conditional
    /// estimate they add nothing.
    Ross,
}

/// `dc-ksg`: Ross, "Mutual information between discrete and continuous data sets", 2014. Its
/// options are `k`, `scale`, `ties` and `singletons`.
///
/// A row's radius reaches its k-th neighbour of the same label, or the farthest if there are fewer.
/// Ties are counted as in [`MixedKsg`](crate::MixedKsg). Rows whose label occurs once are left out,
/// and [`Estimate::rows`] says how many remain. Given numbers or vectors, it also takes two columns
/// of labels.
#[derive(Clone, Copy, Debug, Default)]
pub struct DcKsg {
    settings: Settings,
    singletons: Singletons,
}

impl DcKsg {
    /// With `k` neighbours, from 1 to 1000, and the other options at their defaults.
    pub fn new(k: usize) -> Result<Self> {
        Ok(Self { settings: Settings::with_k(k)?, ..Self::default() })
    }

    /// Sets the option `scale`.
    #[must_use]
    pub fn with_scale(self, scale: Scale) -> Self {
        Self { settings: Settings { scale, ..self.settings }, ..self }
    }

    /// Sets the option `ties`.
    #[must_use]
    pub fn with_ties(self, ties: Ties) -> Self {
        Self { settings: Settings { ties, ..self.settings }, ..self }
    }

    /// Sets the option `singletons`.
    #[must_use]
    pub fn with_singletons(self, singletons: Singletons) -> Self {
        Self { singletons, ..self }
    }
}

impl Component for DcKsg {
    const INFO: Info = Info::new("dc-ksg", "Nearest neighbours, for labels against numbers or vectors")
        .pairs(&[(Kind::Labels, Kind::Numbers), (Kind::Labels, Kind::Vectors)])
        .options(&[K, SCALE, TIES, SINGLETONS]);

    fn from_options(options: &Options) -> Result<Self> {
        Ok(Self {
            settings: Settings::new(options)?.with_ties(options)?,
            singletons: options
                .choice(SINGLETONS.name, &[("drop", Singletons::Drop), ("ross", Singletons::Ross)])?,
        })
    }
}

impl Estimator for DcKsg {
    fn estimate(&self, sample: &Sample<'_>) -> Result<Estimate> {
        crate::check(self, sample)?;
        sample.require_rows(self.settings.k + 1)?;
        let (labels, values, memo) = match sample.x().kind() {
            Kind::Labels => (Codes::new(sample.x()), sample.y(), sample.memos()[1]),
            _ => (Codes::new(sample.y()), sample.x(), sample.memos()[0]),
        };
        let mut sizes = labels.sizes();
        let tally = Tally::of(&sizes);
        let singletons = sizes.iter().filter(|&&size| size == 1).count();
        let (rows, usable) = (sample.len(), sample.len() - singletons);
        if usable <= self.settings.k {
            return Err(NoEstimate::LabelsSeenOnce { usable, rows }.into());
        }

        let psi = Digamma::get();
        let (used, mut sum);
        if self.singletons == Singletons::Ross || singletons == 0 {
            used = rows;
            sum = self.settings.within_labels(&labels.codes, &sizes, values, memo)?;
            sum -= singletons as i128 * psi.of(2 * tally.occupied as u32);
        } else {
            let repeats = |&row: &usize| sizes[labels.codes[row] as usize] > 1;
            let kept: Vec<usize> = (0..rows).filter(repeats).collect();
            let codes: Vec<u32> = kept.iter().map(|&row| labels.codes[row]).collect();
            sizes.iter_mut().filter(|size| **size == 1).for_each(|size| *size = 0);
            used = usable;
            sum = self.settings.within_labels(&codes, &sizes, &values.take(kept), None)?;
        }
        sum -=
            sizes.iter().filter(|&&size| size > 1).map(|&size| i128::from(size) * psi.of(size)).sum::<i128>();
        Estimate::new(self, psi.estimate(sum, used).min(tally.entropy(rows)), used)
    }

    fn estimate_conditional(&self, sample: &ConditionalSample<'_>) -> Result<Estimate> {
        let pair = sample.pair();
        if [pair.x().kind(), pair.y().kind()] == [Kind::Labels; 2] && !all_labels(sample.given()) {
            crate::check_rows(pair.len())?;
        } else {
            crate::check(self, pair)?;
        }
        let (raw, rows) = conditional::estimate(self.settings, self.singletons == Singletons::Ross, sample)?;
        Estimate::new(self, raw, rows)
    }

    // Two columns of labels are accepted too, if there are numbers among those given.
    fn conditional_mutual_info(
        &self,
        x: &Column<'_>,
        y: &Column<'_>,
        given: &[Column<'_>],
    ) -> Result<Estimate> {
        match given {
            [] => self.mutual_info(x, y),
            _ => self.estimate_conditional(&ConditionalSample::new(x, y, given)?),
        }
    }
}

pub(crate) fn all_labels(columns: &[Column<'_>]) -> bool {
    columns.iter().all(|column| column.kind() == Kind::Labels)
}

mi_core::register!(Estimator: DcKsg);
mi_core::by_reference!(DcKsg);
