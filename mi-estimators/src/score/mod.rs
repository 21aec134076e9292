//! The key-adjusted score: what a feature says about a target beyond what any column dealt to the
//! same keys would.

mod binned;
mod bins;
mod closed_form;
mod input;
mod order;
mod p_value;
mod panel;
mod rank_test;
mod ranks;
mod rows;
mod shuffle;
mod subset;
mod table;
mod target;
mod vectors;

use mi_core::ndarray::Axis;
use mi_core::{Column, Kind, NoEstimate, Result};

pub use self::input::MIN_KEYS;
use self::input::check_length;
pub use self::p_value::q_values;
use self::p_value::{CLEAR, ShuffleTest};
use self::panel::Correction;
pub use self::rows::{KeyOrder, key_adjusted, key_adjusted_in_order};
use self::subset::Subset;
use self::table::Table;
pub use self::target::KeyedTarget;
use self::vectors::Views;
use crate::codes::Codes;

/// How much a feature says about a target, beyond chance. For keys that
/// [share a part](KeyedTarget::with_parts), all figures allow for what those have in common.
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub struct KeyAdjusted {
    /// The mutual information of the binned columns, less its mean when the feature's values are
    /// shuffled among keys. It is at least what their ranks show beyond doubt. In nats, and at least 0.
    pub adjusted_mi: f64,
    /// The part of `adjusted_mi` that is not owed to a trend or a cycle which both columns have.
    /// It is all of it unless they are autocorrelated along the keys' [order](KeyedTarget::with_order).
    pub steady_mi: f64,
    /// The chance that an unrelated column seems as closely related. Above 0 and at most 1.
    ///
    /// It is `p_unordered` unless the target is autocorrelated along the keys' order. Then it is
    /// larger for a shared trend, and can be far smaller for a relation that a trend hides from the bins.
    pub p_value: f64,
    /// The chance that a shuffle among keys seems as closely related, by its bins or by its ranks. This takes
    /// no account of the keys' order. Above 0 and at most 1.
    pub p_unordered: f64,
    /// The target's rows that have a value of the feature.
    pub rows: u64,
    /// The distinct keys of those rows.
    pub keys: usize,
}

impl KeyedTarget {
    /// Scores a feature whose entry `j` belongs to the key numbered `keys[j]`. Each key should be
    /// listed once. The feature may hold labels, numbers or vectors.
    ///
    /// Missing values and keys without rows are left out, and fewer than [`MIN_KEYS`] others give
    /// [`NoEstimate::TooFewKeys`]. The result depends on `seed` and on the sequence of the keys'
    /// histograms and values, not on how keys or labels are numbered.
    pub fn score(&self, keys: &[u32], feature: &Column<'_>, seed: u64) -> Result<KeyAdjusted> {
        self.on_keys(keys).score(feature, seed)
    }

    /// A column of labels or numbers that stands for such a feature in a model or a plot: for vectors, their
    /// cell or their projection, whichever says more about the target. Any other feature stands for itself.
    #[doc(hidden)]
    pub fn summary<'f>(&self, keys: &[u32], feature: &'f Column<'_>, seed: u64) -> Column<'f> {
        let Column::Vectors(vectors) = feature else { return feature.view() };
        let best = self.on_keys(keys).on_present(feature, |subset, kept| {
            let mut places = vec![usize::MAX; feature.len()];
            kept.iter().enumerate().for_each(|(place, &at)| places[at] = place);
            Ok(Views::new(self, subset, vectors.select(Axis(0), kept).view(), seed)?.best().take(places))
        });
        best.unwrap_or_else(|_| vec![f64::NAN; feature.len()].into())
    }

    /// The entries `kept` of a feature of labels or numbers belong to the keys of the subset.
    fn score_on(
        &self,
        subset: &Subset,
        feature: &Column<'_>,
        kept: &[usize],
        seed: u64,
    ) -> Result<KeyAdjusted> {
        let (target, keys) = (&self.binned, &subset.keys[..]);
        let (mut groups, numbers) = binned(feature, kept)?;
        let panel = subset.panel(self);
        let correction = panel.map_or(Correction::NONE, |panel| panel.correct(&mut groups, numbers.as_ref()));
        let (groups, numbers, table) = (&groups, numbers.as_ref(), &Table::new(target, keys, &groups)?);
        let (rows, keys) = (table.rows.into(), keys.len());
        if table.is_uninformative() {
            return Ok(KeyAdjusted {
                adjusted_mi: 0.0,
                steady_mi: 0.0,
                p_value: 1.0,
                p_unordered: 1.0,
                rows,
                keys,
            });
        }
        let ShuffleTest { excess, p_value } = closed_form::test(table, correction.p_value)
            .unwrap_or_else(|| shuffle::test(target, &subset.keys, table, correction.p_value, seed));
        let bounded = |p_value: f64| p_value.clamp(f64::MIN_POSITIVE, 1.0);
        let p_value = bounded(p_value.max(correction.p_value));
        let shuffled = order::ShuffledFeature { groups, numbers, table, excess, p_value };
        let in_order = order::correct(target, self.axes(), subset.on_axes(self), &shuffled);

        // The test of ranks takes keys as independent, and adds nothing to bins that are clear.
        let test_ranks = || subset.ranked(self).test((target, &subset.keys), groups, numbers);
        let by_ranks = (panel.is_none() && p_value > CLEAR).then(test_ranks).flatten();
        let p_unordered = by_ranks.as_ref().map_or(p_value, |by_ranks| bounded(by_ranks.or(p_value)));
        let excess = excess * correction.share;
        let by_bins = if excess > table.tolerance() { excess / f64::from(table.rows) } else { 0.0 };
        let adjusted_mi = by_ranks.map_or(by_bins, |by_ranks| by_bins.max(by_ranks.information));
        let in_order = in_order.unwrap_or(order::TestResult { p_value: p_unordered, share: 1.0 });
        Ok(KeyAdjusted {
            adjusted_mi,
            steady_mi: adjusted_mi * in_order.share,
            p_value: bounded(in_order.p_value),
            p_unordered,
            rows,
            keys,
        })
    }
}

/// The bins of the entries `kept` of a feature of labels or numbers, and those numbers.
fn binned(feature: &Column<'_>, kept: &[usize]) -> Result<(bins::Groups, Option<bins::Numbers>)> {
    if let Column::Labels(labels) = feature {
        return Ok((Codes::by_first_appearance(kept.iter().map(|&at| labels.codes()[at])), None));
    }
    let all = feature.try_numbers()?;
    let numbers = bins::Numbers::new(kept.iter().map(|&at| all[at]));
    Ok((numbers.groups(kept.len()), Some(numbers)))
}

/// A target on a list of its keys, for scoring the columns of one table.
/// [`KeyedTarget::on_keys`] makes one.
pub struct OnKeys<'a> {
    target: &'a KeyedTarget,
    keys: &'a [u32],
    /// The places in `keys` of those that have rows.
    usable: Vec<usize>,
    /// Those keys, for the features that miss none of them.
    all: Subset,
}

impl KeyedTarget {
    /// Prepares for scoring features whose entry `j` belongs to the key numbered `keys[j]`, as the
    /// columns of one table do. What depends on the keys alone is then worked out once for all of them.
    pub fn on_keys<'a>(&'a self, keys: &'a [u32]) -> OnKeys<'a> {
        let mut usable = Vec::with_capacity(keys.len());
        usable.extend((0..keys.len()).filter(|&at| self.binned.has_rows(keys[at])));
        OnKeys { target: self, keys, all: Subset::new(keys, &usable), usable }
    }
}

impl OnKeys<'_> {
    /// Gives what [`KeyedTarget::score`] does.
    pub fn score(&self, feature: &Column<'_>, seed: u64) -> Result<KeyAdjusted> {
        self.on_present(feature, |subset, kept| match feature {
            Column::Vectors(vectors) => {
                Ok(Views::new(self.target, subset, vectors.select(Axis(0), kept).view(), seed)?.score())
            }
            _ => self.target.score_on(subset, feature, kept, seed),
        })
    }

    /// What [`OnKeys::score`] could give at most, for a fraction of its work: the information of the bins before
    /// chance is taken off, and p-values of 1. `None` where the score itself costs little more.
    #[doc(hidden)]
    pub fn ceiling(&self, feature: &Column<'_>) -> Result<Option<KeyAdjusted>> {
        /// Shared parts lead to fewer bins, whose cuts may lie better. Among this many keys that adds less than this factor.
        const FEWEST: usize = 100;
        const MARGIN: f64 = 1.2;
        let is_costly = self.target.binned.parts.len() > 1 || self.target.follows_order();
        if !is_costly || feature.kind() == Kind::Vectors {
            return Ok(None);
        }
        self.on_present(feature, |subset, kept| {
            let table = Table::new(&self.target.binned, &subset.keys, &binned(feature, kept)?.0)?;
            let (adjusted_mi, rows, keys) =
                (MARGIN * table.information / f64::from(table.rows), table.rows.into(), kept.len());
            let ceiling = KeyAdjusted {
                adjusted_mi,
                steady_mi: adjusted_mi,
                p_value: 1.0,
                p_unordered: 1.0,
                rows,
                keys,
            };
            Ok((keys >= FEWEST).then_some(ceiling))
        })
    }

    /// Does `work` on the keys that have both rows and a value, given their places in the feature.
    fn on_present<T>(
        &self,
        feature: &Column<'_>,
        work: impl FnOnce(&Subset, &[usize]) -> Result<T>,
    ) -> Result<T> {
        check_length(self.keys.len(), feature)?;
        let mut kept = self.usable.clone();
        kept.retain(|&at| !feature.is_missing(at));
        if kept.len() < MIN_KEYS {
            return Err(NoEstimate::TooFewKeys { found: kept.len(), needed: MIN_KEYS }.into());
        }
        let own = (kept.len() < self.usable.len()).then(|| Subset::new(self.keys, &kept));
        work(own.as_ref().unwrap_or(&self.all), &kept)
    }
}
