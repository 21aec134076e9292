//! Where a key of whole numbers lies among all numbers, which tells a true match from an accident.

use mi_core::KeyColumn;
use mi_sketch::Sketcher;

use crate::Result;

/// The query's whole numbers, and their neighbours.
pub(crate) struct NumberLine {
    /// For each key, the share of the keys that are lower, or NaN if it is no number.
    pub(crate) quantiles: Vec<f32>,
    /// The sorted hashes of numbers that are no key but follow one. A column of counts has these as
    /// often as it has the keys.
    pub(crate) decoys: Vec<u64>,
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
        let followers =
            sorted.windows(2).filter(|two| two[1].0 > two[0].0 + 1.0).map(|two| two[0].0 as i128 + 1);
        let mut decoys =
            sketcher.hash_keys(&[&KeyColumn::from_integers(sketcher.scheme().key_rules, followers)])?;
        decoys.sort_unstable();
        Ok(Self { quantiles, decoys })
    }
}
