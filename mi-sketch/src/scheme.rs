//! What two sketches must share.

use mi_core::KeyRules;
use serde::{Deserialize, Serialize};

use crate::Result;
use crate::error::same;

/// How keys were hashed and sampled. Sketches join or merge only when their schemes are equal.
#[derive(Clone, Debug, PartialEq, Eq, Hash, Serialize, Deserialize)]
#[non_exhaustive]
pub struct Scheme {
    /// The name of the hasher.
    pub hasher: String,
    /// The seed of the hasher and the sampler.
    pub seed: u64,
    /// The name of the sampler.
    pub sampler: String,
    /// How keys were made canonical.
    pub key_rules: KeyRules,
}

impl Scheme {
    /// Fails, naming the first part that differs, unless the schemes are equal.
    pub fn check(&self, other: &Self) -> Result<()> {
        same("hasher", &self.hasher, &other.hasher)?;
        same("seed", self.seed, other.seed)?;
        same("sampler", &self.sampler, &other.sampler)?;
        same("key rules", self.key_rules.to_string(), other.key_rules.to_string())
    }
}
