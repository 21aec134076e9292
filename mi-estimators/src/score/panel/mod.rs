//! The correction for keys that share a part, as the years of one country do.
//!
//! If both the feature and the target persist within countries, a table of their bins has fewer
//! independent observations than keys, and shuffles of keys understate what chance can do. This
//! measures by how much, after Rao and Scott, "The analysis of categorical data from complex sample
//! surveys", 1981: a chi-squared statistic is compared with a law of the mean and variance that it
//! has when the levels of each part, not single keys, are exchangeable.

mod levels;
mod pairs;
mod residuals;

use self::levels::{Levels, parts_of};
use self::pairs::Pairs;
use self::residuals::{ChiSquared, Residuals};
use super::binned::BinnedTarget;
use super::bins::{self, Groups, Numbers};
use super::p_value::gamma_tail;
use crate::codes::Codes;

/// Shared parts are ignored if they raise the statistic's mean by less than this share of it, and
/// by less than this many standard deviations.
const LEAST_SHARE: f64 = 0.05;
const LEAST_SHIFT: f64 = 0.2;
/// A part with fewer levels can hide a clear relation behind the chance of so small a sample, so
/// the relation is also tested within its levels.
const FEW_LEVELS: usize = 50;
/// The work doubles with each part. Those with the fewest levels matter most.
const MOST_PARTS: usize = 4;
/// A few levels that meet by chance give the statistic a longer tail than a gamma law has, so its
/// variance is widened by up to this share. The example `calibration` shows the result.
const WIDENING: f64 = 0.5;
/// Statistics that differ by this share of their size differ by rounding.
const ROUNDING: f64 = 1e-9;

/// What shared parts change in the result of shuffling keys.
pub(super) struct Correction {
    /// The share of the information beyond those shuffles that is beyond chance here too.
    pub(super) share: f64,
    /// The lowest p-value that can stand.
    pub(super) p_value: f64,
}

impl Correction {
    pub(super) const NONE: Self = Self { share: 1.0, p_value: 0.0 };
}

/// A target on keys of which some share a part.
pub(super) struct Panel {
    /// The [levels](levels::of_subsets) of those parts.
    subsets: Vec<Levels>,
    whole: Tested,
    /// The target less the means of the parts that have few levels, if any has.
    within: Option<Tested>,
}

struct Tested {
    residuals: Box<dyn ChiSquared>,
    pairs: Pairs,
}

impl Panel {
    pub(super) fn new(target: &BinnedTarget, keys: &[u32]) -> Option<Self> {
        let mut parts: Vec<Codes<'_>> = target.parts.iter().map(|part| levels::of_keys(part, keys)).collect();
        parts.retain(|part| 1 < part.count && part.count < keys.len());
        parts.sort_by(|a, b| (a.count, &a.codes).cmp(&(b.count, &b.codes)));
        parts.dedup_by(|a, b| a.codes == b.codes);
        parts.truncate(MOST_PARTS);
        let new = match target.classes {
            ..=8 => Self::padded::<8>,
            9..=16 => Self::padded::<16>,
            _ => Self::padded::<32>,
        };
        (!parts.is_empty()).then(|| new(target, keys, levels::of_subsets(&parts)))
    }

    fn padded<const W: usize>(target: &BinnedTarget, keys: &[u32], subsets: Vec<Levels>) -> Self {
        let tested = |residuals: Residuals<W>| Tested {
            pairs: Pairs::of_target(&subsets, &residuals),
            residuals: Box::new(residuals),
        };
        let single_parts = (0..parts_of(&subsets)).map(|part| &subsets[1 << part]);
        let few = Vec::from_iter(single_parts.filter(|part| part.len() < FEW_LEVELS));
        let residuals = Residuals::new(target, keys);
        let within = (!few.is_empty()).then(|| tested(residuals.centred_within(&few)));
        Self { whole: tested(residuals), within, subsets }
    }

    /// The correction for a feature in `groups`. If it has `numbers` and the keys are worth fewer
    /// independent ones, the fewer bins that suit those replace `groups`.
    pub(super) fn correct(&self, groups: &mut Groups, numbers: Option<&Numbers>) -> Correction {
        let (keys, target) = (groups.codes.len(), &self.whole.pairs);
        // A constant and a column of IDs score 0 in any case.
        if [1, keys].contains(&groups.count) {
            return Correction::NONE;
        }
        let mut feature = Pairs::of_feature(&self.subsets, groups);
        let (mean, plain_mean) = (feature.mean(target), feature.plain_mean(target, keys));
        let freedom = (groups.count - 1) * (self.whole.residuals.classes() - 1);
        let least = LEAST_SHARE.min(LEAST_SHIFT * (2.0 / freedom as f64).sqrt());
        if plain_mean <= ROUNDING || mean <= (1.0 + least) * plain_mean {
            return Correction::NONE;
        }
        let independent = (keys as f64 * plain_mean / mean) as usize;
        if let Some(numbers) =
            numbers.filter(|_| bins::count_for(independent) < groups.count.min(bins::count_for(keys)))
        {
            *groups = numbers.groups(independent);
            feature = Pairs::of_feature(&self.subsets, groups);
        }

        let (noise, doubt) = (ROUNDING * mean, 1.0 + WIDENING * (1.0 - plain_mean / mean));
        let test = |Tested { residuals, pairs }: &Tested| {
            let (observed, mean) = (residuals.chi_squared(groups), feature.mean(pairs));
            let p_value =
                if mean > noise { gamma_tail(observed, mean, doubt * feature.variance(pairs)) } else { 1.0 };
            (observed, observed - mean, p_value)
        };
        let (observed, mut excess, mut p_value) = test(&self.whole);
        if let Some((_, within, p_within)) = self.within.as_ref().map(test) {
            (excess, p_value) = (excess.max(within), 2.0 * p_value.min(p_within));
        }
        let plain_excess = observed - feature.plain_mean(target, keys);
        Correction { share: if excess > noise { excess / excess.max(plain_excess) } else { 0.0 }, p_value }
    }
}
