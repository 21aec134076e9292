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

use std::sync::OnceLock;

pub(super) use self::levels::Levels;
use self::levels::parts_of;
use self::pairs::Pairs;
use self::residuals::Residuals;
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
    const NONE: Self = Self { share: 1.0, p_value: 0.0 };
}

/// The correction for a feature in `groups`. If it has `numbers` and the keys are worth fewer
/// independent ones, the fewer bins that suit those replace `groups`. `levels` keeps what the
/// next feature on the same `keys` can use again.
pub(super) fn correct(
    target: &BinnedTarget,
    keys: &[u32],
    levels: &OnceLock<Vec<Levels>>,
    groups: &mut Groups,
    numbers: Option<&Numbers>,
) -> Correction {
    // A constant and a column of IDs score 0 in any case.
    if [1, keys.len()].contains(&groups.count) {
        return Correction::NONE;
    }
    let subsets = levels.get_or_init(|| shared_parts(target, keys));
    match target.classes {
        _ if subsets.is_empty() => Correction::NONE,
        ..=8 => correct_with(subsets, Residuals::<8>::new(target, keys), groups, numbers),
        9..=16 => correct_with(subsets, Residuals::<16>::new(target, keys), groups, numbers),
        _ => correct_with(subsets, Residuals::<32>::new(target, keys), groups, numbers),
    }
}

/// The [levels](levels::of_subsets) of the parts that some of the keys share, if there are any.
fn shared_parts(target: &BinnedTarget, keys: &[u32]) -> Vec<Levels> {
    let mut parts: Vec<Codes<'_>> = target.parts.iter().map(|part| levels::of_keys(part, keys)).collect();
    parts.retain(|part| 1 < part.count && part.count < keys.len());
    parts.sort_by(|a, b| (a.count, &a.codes).cmp(&(b.count, &b.codes)));
    parts.dedup_by(|a, b| a.codes == b.codes);
    parts.truncate(MOST_PARTS);
    if parts.is_empty() { Vec::new() } else { levels::of_subsets(&parts) }
}

fn correct_with<const W: usize>(
    subsets: &[Levels],
    mut residuals: Residuals<W>,
    groups: &mut Groups,
    numbers: Option<&Numbers>,
) -> Correction {
    let keys = groups.codes.len();
    let (mut feature, target) = (Pairs::of_feature(subsets, groups), Pairs::of_target(subsets, &residuals));
    let (mean, plain_mean) = (feature.mean(&target), feature.plain_mean(&target, keys));
    let freedom = (groups.count - 1) * (residuals.classes - 1);
    let least = LEAST_SHARE.min(LEAST_SHIFT * (2.0 / freedom as f64).sqrt());
    if plain_mean <= ROUNDING || mean <= (1.0 + least) * plain_mean {
        return Correction::NONE;
    }
    let independent = (keys as f64 * plain_mean / mean) as usize;
    if let Some(numbers) =
        numbers.filter(|_| bins::count_for(independent) < groups.count.min(bins::count_for(keys)))
    {
        *groups = numbers.groups(independent);
        feature = Pairs::of_feature(subsets, groups);
    }

    let (noise, doubt) = (ROUNDING * mean, 1.0 + WIDENING * (1.0 - plain_mean / mean));
    let test = |observed: f64, target: &Pairs| {
        let (mean, variance) = (feature.mean(target), doubt * feature.variance(target));
        (observed - mean, if mean > noise { gamma_tail(observed, mean, variance) } else { 1.0 })
    };
    let observed = residuals.chi_squared(groups);
    let (mut excess, mut p_value) = test(observed, &target);
    let single_parts = (0..parts_of(subsets)).map(|part| &subsets[1 << part]);
    let few: Vec<&Levels> = single_parts.filter(|part| part.len() < FEW_LEVELS).collect();
    if !few.is_empty() {
        residuals.centre_within(&few);
        let within = test(residuals.chi_squared(groups), &Pairs::of_target(subsets, &residuals));
        (excess, p_value) = (excess.max(within.0), 2.0 * p_value.min(within.1));
    }
    let plain_excess = observed - feature.plain_mean(&target, keys);
    Correction { share: if excess > noise { excess / excess.max(plain_excess) } else { 0.0 }, p_value }
}
