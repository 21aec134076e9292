//! What two sketches must share.

use mi_core::{KeyRules, Options};
use serde::{Deserialize, Serialize};

use crate::Result;
use crate::error::{same, same_options};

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
    /// The options of the hasher that differ from their defaults.
    #[serde(default)]
    pub hasher_options: Options,
    /// The options of the sampler that differ from their defaults.
    #[serde(default)]
    pub sampler_options: Options,
}

impl Scheme {
    /// Fails, naming the first part that differs, unless the schemes are equal.
    pub fn check(&self, other: &Self) -> Result<()> {
        same("hasher", &self.hasher, &other.hasher)?;
        same_options("an option of the hasher", &self.hasher, &self.hasher_options, &other.hasher_options)?;
        same("seed", self.seed, other.seed)?;
        same("sampler", &self.sampler, &other.sampler)?;
        same_options(
            "an option of the sampler",
            &self.sampler,
            &self.sampler_options,
            &other.sampler_options,
        )?;
        same("key rules", self.key_rules.to_string(), other.key_rules.to_string())
    }
}
