//! Where a key of whole numbers lies among all numbers, which tells a true match from an accident.

use std::ops::RangeInclusive;

use mi_core::KeyColumn;
use mi_sketch::Sketcher;

use crate::Result;

/// The query's whole numbers, and their neighbours.
pub(crate) struct NumberLine {
    /// For each key, the share of the keys that are lower, or NaN if it is no number.
    pub(crate) quantiles: Vec<f32>,
    /// The numbers that are no key but follow one, by hash, each with the quantile of that key. A column
    /// of counts has these as often as it has the keys.
    decoys: Vec<(u64, f32)>,
    /// Those quantiles, in rising order.
    decoy_quantiles: Vec<f32>,
}

impl NumberLine {
    pub(super) fn new(numbers: &[f64], sketcher: &Sketcher) -> Result<Self> {
        let mut sorted: Vec<(f64, usize)> =
            numbers.iter().copied().zip(0..).filter(|(number, _)| !number.is_nan()).collect();
        sorted.sort_unstable_by(|a, b| a.0.total_cmp(&b.0));
        let mut quantiles = vec![f32::NAN; numbers.len()];
        for (rank, &(_, key)) in sorted.iter().enumerate() {
            quantiles[key] = (rank as f32 + 0.5) / sorted.len() as f32;
        }
        let followed = sorted.windows(2).filter(|two| two[1].0 > two[0].0 + 1.0).map(|two| two[0]);
        let followers = followed.clone().map(|(number, _)| number as i128 + 1);
        let hashes =
            sketcher.hash_keys(&[&KeyColumn::from_integers(sketcher.scheme().key_rules, followers)])?;
        let decoy_quantiles = Vec::from_iter(followed.map(|(_, key)| quantiles[key]));
        let mut decoys = Vec::from_iter(hashes.into_iter().zip(decoy_quantiles.iter().copied()));
        decoys.sort_unstable_by_key(|&(hash, _)| hash);
        Ok(Self { quantiles, decoys, decoy_quantiles })
    }

    /// Of the decoys within these quantiles, about how many a sketch of this threshold could hold, and how many it does.
    pub(crate) fn decoys_within(
        &self,
        range: RangeInclusive<f32>,
        held: &[u64],
        threshold: u64,
    ) -> (f64, f64) {
        let count = self.decoy_quantiles.partition_point(|at| at <= range.end())
            - self.decoy_quantiles.partition_point(|at| at < range.start());
        let is_decoy = |hash: &&u64| {
            self.decoys
                .binary_search_by_key(*hash, |it| it.0)
                .is_ok_and(|at| range.contains(&self.decoys[at].1))
        };
        (count as f64 * (threshold as f64 / u64::MAX as f64), held.iter().filter(is_decoy).count() as f64)
    }
}
