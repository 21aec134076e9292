//! A candidate sketch from parts that were stored in another layout.

use mi_core::{Column, Labels, Options};

use super::{CandidateSketch, Feature, Keys};
use crate::error::same;
use crate::format::require;
use crate::limits::UNBOUNDED;
use crate::parts::KeyParts;
use crate::{Error, MAX_SIZE, Result, Scheme};

/// What the methods of these names give. Each key's rank must be its hash, and its rows aggregated.
#[derive(Debug)]
#[expect(missing_docs, reason = "the sketch's method of the same name describes each field")]
pub struct CandidateParts {
    pub scheme: Scheme,
    pub size: usize,
    pub threshold: u64,
    pub rows: u64,
    pub missing_keys: u64,
    pub key_hashes: Vec<u64>,
    pub key_rows: Vec<u64>,
    pub features: Vec<Feature>,
}

impl CandidateSketch {
    /// A sketch without states, checked as [`CandidateSketch::from_bytes`] checks one.
    #[doc(hidden)]
    pub fn from_parts(parts: CandidateParts) -> Result<Self> {
        let CandidateParts { scheme, size, threshold, rows, missing_keys, features, .. } = parts;
        require(size == UNBOUNDED || (1..=MAX_SIZE).contains(&size), "its size is out of range")?;
        let keys = Keys { threshold, hashes: parts.key_hashes, ranks: None, rows: parts.key_rows };
        let key_parts = KeyParts::default();
        let sketch = Self { scheme, size, key_parts, aggregated: true, rows, missing_keys, keys, features };
        sketch.without_states().validated()
    }

    /// This sketch, with the features of another pass over the same rows after its own.
    #[doc(hidden)]
    pub fn beside(mut self, other: Self) -> Result<Self> {
        self.scheme.check(&other.scheme)?;
        self.key_parts = self.key_parts.agree(other.key_parts)?;
        same("size", self.size, other.size)?;
        same("whether rows are aggregated", self.aggregated, other.aggregated)?;
        same("rows", (self.rows, self.missing_keys), (other.rows, other.missing_keys))?;
        if self.keys != other.keys {
            let (left, right) = ("one set".to_owned(), "another".to_owned());
            return Err(Error::Incompatible { what: "keys", left, right });
        }
        self.features.extend(other.features);
        self.validated()
    }
}

impl Feature {
    /// A feature for [`CandidateSketch::from_parts`].
    #[doc(hidden)]
    pub fn from_parts(name: String, agg: String, options: Options, values: Column<'static>) -> Self {
        let values = match &values {
            Column::Labels(labels) if !is_in_order(labels) => labels.compacted().into(),
            _ => values,
        };
        Self { name, aggregator: agg, options, input: values.kind(), values, states: None }
    }
}

/// Whether the dictionary holds only the names in use, in order of first appearance.
fn is_in_order(labels: &Labels<'_>) -> bool {
    let mut codes = labels.codes().iter().filter(|&&code| code != Labels::MISSING).map(|&code| code as usize);
    codes.try_fold(0, |seen, code| (code <= seen).then(|| seen.max(code + 1))) == Some(labels.code_count())
}
