//! The join of two sketches.

use foldhash::HashMap;
use mi_core::Column;

use crate::{CandidateSketch, Feature, Result, TargetSketch};

/// A sample of the left join: the rows of a target sketch that have a value of one feature, in the
/// order of the target's table.
#[derive(Clone, Debug, PartialEq)]
pub struct Joined {
    key_hashes: Vec<u64>,
    feature: Column<'static>,
    target: Column<'static>,
    keys: usize,
    missing: usize,
}

impl TargetSketch {
    /// Pairs each row with its key's value of `feature`. The two sketches must have the same
    /// scheme, and keys of as many parts. Their sizes may differ.
    pub fn join(&self, candidate: &CandidateSketch, feature: &str) -> Result<Joined> {
        self.check_joinable(candidate)?;
        Ok(self.join_to(candidate, candidate.feature(feature)?))
    }

    /// As [`TargetSketch::join`], for a column that is held under several aggregators.
    pub fn join_by(&self, candidate: &CandidateSketch, feature: &str, agg: &str) -> Result<Joined> {
        self.check_joinable(candidate)?;
        Ok(self.join_to(candidate, candidate.feature_by(feature, agg)?))
    }

    fn check_joinable(&self, candidate: &CandidateSketch) -> Result<()> {
        self.scheme.check(candidate.scheme())?;
        self.key_parts.agree(candidate.key_parts).map(drop)
    }

    fn join_to(&self, candidate: &CandidateSketch, feature: &Feature) -> Joined {
        let values = feature.values();
        let places: HashMap<u64, usize> = candidate.key_hashes().iter().copied().zip(0..).collect();
        let (mut pairs, mut matched, mut missing) = (Vec::new(), vec![false; values.len()], 0);
        for (row, hash) in self.key_hashes.iter().enumerate() {
            match places.get(hash) {
                Some(&place) if values.is_missing(place) => missing += 1,
                Some(&place) => {
                    matched[place] = true;
                    pairs.push((row, place));
                }
                None => {}
            }
        }
        Joined {
            key_hashes: pairs.iter().map(|&(row, _)| self.key_hashes[row]).collect(),
            feature: values.take(pairs.iter().map(|&(_, place)| place)),
            target: self.target.take(pairs.iter().map(|&(row, _)| row)),
            keys: matched.into_iter().filter(|&matched| matched).count(),
            missing,
        }
    }
}

impl Joined {
    /// The key hash of each row.
    pub fn key_hashes(&self) -> &[u64] {
        &self.key_hashes
    }

    /// The feature of each row. None is missing.
    pub fn feature(&self) -> &Column<'static> {
        &self.feature
    }

    /// The target of each row. None is missing.
    pub fn target(&self) -> &Column<'static> {
        &self.target
    }

    /// The number of rows.
    pub fn len(&self) -> usize {
        self.key_hashes.len()
    }

    /// Whether there are no rows.
    pub fn is_empty(&self) -> bool {
        self.key_hashes.is_empty()
    }

    /// The number of distinct keys among the rows.
    pub fn keys(&self) -> usize {
        self.keys
    }

    /// The rows whose key matched but which were left out for a missing feature.
    pub fn rows_missing(&self) -> usize {
        self.missing
    }
}
