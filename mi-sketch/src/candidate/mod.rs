//! The sketch of a candidate table.

mod assemble;
mod builder;
mod bytes;
mod kept;
mod merge;

pub use assemble::CandidateParts;
pub use builder::CandidateBuilder;
use mi_core::{Column, Kind, Options, SavedStates};

use crate::parts::KeyParts;
use crate::{Error, Result, Scheme};

/// The keys of lowest rank in a candidate table, each with one value of every feature.
///
/// `serde` stores it as the bytes of [`CandidateSketch::to_bytes`].
#[derive(Clone, Debug, PartialEq)]
pub struct CandidateSketch {
    scheme: Scheme,
    size: usize,
    pub(crate) key_parts: KeyParts,
    /// Whether features come from all of a key's rows. If not, they come from its first.
    aggregated: bool,
    rows: u64,
    missing_keys: u64,
    keys: Keys,
    features: Vec<Feature>,
}

/// The kept keys, in rising order of hash.
#[derive(Clone, Debug, PartialEq)]
struct Keys {
    /// One less than the lowest rank that was dropped.
    threshold: u64,
    hashes: Vec<u64>,
    /// `None` when each key's rank is its hash.
    ranks: Option<Vec<u64>>,
    rows: Vec<u64>,
}

impl Keys {
    fn ranks(&self) -> &[u64] {
        self.ranks.as_deref().unwrap_or(&self.hashes)
    }
}

/// One value column of a [`CandidateSketch`].
#[derive(Clone, Debug, PartialEq)]
pub struct Feature {
    name: String,
    aggregator: String,
    options: Options,
    /// The kind of the column before it was aggregated.
    input: Kind,
    values: Column<'static>,
    states: Option<SavedStates>,
}

impl Feature {
    /// The name that it was declared with.
    pub fn name(&self) -> &str {
        &self.name
    }

    /// The name of its aggregator.
    pub fn agg(&self) -> &str {
        &self.aggregator
    }

    /// The options of its aggregator that differ from their defaults.
    pub fn agg_options(&self) -> &Options {
        &self.options
    }

    /// One value for each of [`CandidateSketch::key_hashes`], in the same order.
    pub fn values(&self) -> &Column<'static> {
        &self.values
    }
}

impl CandidateSketch {
    /// How its keys were hashed and sampled.
    pub fn scheme(&self) -> &Scheme {
        &self.scheme
    }

    /// The most keys that it may hold: `usize::MAX` if it is unbounded.
    pub fn size(&self) -> usize {
        self.size
    }

    /// How many columns its key has. That is not known of keys that were pushed hashed, nor of a
    /// sketch read from bytes of format 1.
    pub fn key_parts(&self) -> Option<usize> {
        self.key_parts.get()
    }

    /// The hashes of the kept keys, in rising order.
    pub fn key_hashes(&self) -> &[u64] {
        &self.keys.hashes
    }

    /// How many rows of the table have each of [`CandidateSketch::key_hashes`], in the same order.
    pub fn key_rows(&self) -> &[u64] {
        &self.keys.rows
    }

    /// The features, in the order declared.
    pub fn features(&self) -> &[Feature] {
        &self.features
    }

    /// The feature of this name; of several, the first.
    pub fn feature(&self, name: &str) -> Result<&Feature> {
        self.features.iter().find(|feature| feature.name == name).ok_or_else(|| Error::UnknownFeature {
            name: name.to_owned(),
            known: self.features.iter().map(|feature| feature.name.clone()).collect(),
        })
    }

    /// The feature of this name whose aggregator is `agg`.
    pub(crate) fn feature_by(&self, name: &str, agg: &str) -> Result<&Feature> {
        self.feature(name)?;
        let mut named = self.features.iter().filter(|feature| feature.name == name);
        let shown = |agg: &str| format!("{agg} of {name}");
        let known = named.clone().map(|feature| shown(&feature.aggregator)).collect();
        named
            .find(|feature| feature.aggregator == agg)
            .ok_or(Error::UnknownFeature { name: shown(agg), known })
    }

    /// The rows of the table, those with a missing key included.
    pub fn rows(&self) -> u64 {
        self.rows
    }

    /// The rows that were left out for a missing key.
    pub fn missing_keys(&self) -> u64 {
        self.missing_keys
    }

    /// Whether it holds every key of the table.
    pub fn is_complete(&self) -> bool {
        self.keys.threshold == u64::MAX
    }

    /// A key of the table is in the sketch exactly when its [rank](crate::Sketcher::rank_keys) is
    /// at most this. It is `u64::MAX` for a complete sketch.
    pub fn threshold(&self) -> u64 {
        self.keys.threshold
    }

    /// The number of distinct keys in the table: exact if the sketch is complete, and otherwise the
    /// estimate of Beyer et al. (2007), with a relative standard error of about 1 / √size.
    ///
    /// The estimate is kept between the fewest and the most keys that the table can have.
    pub fn distinct_keys(&self) -> f64 {
        let kept = self.keys.hashes.len() as f64;
        if self.is_complete() {
            return kept;
        }
        let dropped_rows = self.rows - self.missing_keys - self.keys.rows.iter().sum::<u64>();
        let share = (self.keys.threshold as f64 + 1.0) / 2_f64.powi(64);
        (kept / share).min(kept + dropped_rows as f64).max(kept + 1.0)
    }

    /// The share of this table's distinct keys that `other`'s table has too.
    ///
    /// It is judged on the keys under both thresholds, so it is exact for complete sketches, and
    /// `None` if there is no such key.
    pub fn containment(&self, other: &Self) -> Result<Option<f64>> {
        self.scheme.check(&other.scheme)?;
        self.key_parts.agree(other.key_parts)?;
        let (mut judged, mut shared) = (0_usize, 0_usize);
        for (hash, &rank) in self.keys.hashes.iter().zip(self.keys.ranks()) {
            if rank <= other.keys.threshold {
                judged += 1;
                shared += usize::from(other.keys.hashes.binary_search(hash).is_ok());
            }
        }
        Ok((judged > 0).then(|| shared as f64 / judged as f64))
    }

    /// Drops the aggregator states. The sketch is smaller and joins as before, but if it has
    /// features it can no longer be merged.
    pub fn without_states(mut self) -> Self {
        self.features.iter_mut().for_each(|feature| feature.states = None);
        self
    }
}
