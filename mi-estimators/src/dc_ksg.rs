//! The nearest-neighbour estimator for labels against numbers.

use mi_core::{Component, Estimate, Estimator, Info, Kind, NoEstimate, OptionInfo, Options, Result, Sample};

use crate::codes::Codes;
use crate::contingency::Tally;
use crate::neighbours::{K, SCALE, Settings, TIES};
use crate::tables::Digamma;

pub(crate) const SINGLETONS: OptionInfo =
    OptionInfo::new("singletons", "drop", "Rows whose label occurs once: drop, or ross to keep them");

/// `dc-ksg`: Ross, "Mutual information between discrete and continuous data sets", 2014. Its
/// options are `k`, `scale`, `ties` and `singletons`.
///
/// A row's radius reaches its k-th neighbour of the same label, or the farthest if there are fewer.
/// Ties are counted as in [`MixedKsg`](crate::MixedKsg). Rows whose label occurs once are left out,
/// and [`Estimate::rows`] says how many remain.
#[derive(Clone, Copy, Debug, Default)]
pub struct DcKsg {
    settings: Settings,
    keep_singletons: bool,
}

impl Component for DcKsg {
    const INFO: Info = Info::new("dc-ksg", "Nearest neighbours, for labels against numbers or vectors")
        .pairs(&[(Kind::Labels, Kind::Numbers), (Kind::Labels, Kind::Vectors)])
        .options(&[K, SCALE, TIES, SINGLETONS]);

    fn from_options(options: &Options) -> Result<Self> {
        Ok(Self {
            settings: Settings::new(options)?.with_ties(options)?,
            keep_singletons: options.choice(SINGLETONS.name, &[("drop", false), ("ross", true)])?,
        })
    }
}

impl Estimator for DcKsg {
    fn estimate(&self, sample: &Sample<'_>) -> Result<Estimate> {
        crate::check(self, sample)?;
        sample.require_rows(self.settings.k + 1)?;
        let (labels, values) = match sample.x().kind() {
            Kind::Labels => (Codes::new(sample.x()), sample.y()),
            _ => (Codes::new(sample.y()), sample.x()),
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
        if self.keep_singletons || singletons == 0 {
            used = rows;
            sum = self.settings.within_labels(&labels.codes, &sizes, values)?;
            sum -= singletons as i128 * psi.of(2 * tally.occupied as u32);
        } else {
            let repeats = |&row: &usize| sizes[labels.codes[row] as usize] > 1;
            let kept: Vec<usize> = (0..rows).filter(repeats).collect();
            let codes: Vec<u32> = kept.iter().map(|&row| labels.codes[row]).collect();
            sizes.iter_mut().filter(|size| **size == 1).for_each(|size| *size = 0);
            used = usable;
            sum = self.settings.within_labels(&codes, &sizes, &values.take(kept))?;
        }
        sum -=
            sizes.iter().filter(|&&size| size > 1).map(|&size| i128::from(size) * psi.of(size)).sum::<i128>();
        Estimate::new(self, psi.estimate(sum, used).min(tally.entropy(rows)), used)
    }
}

mi_core::register!(Estimator: DcKsg);
