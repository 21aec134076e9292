//! The settings that all sketches of a search or an index share.

use mi_core::{Component, KeyRules, Registry};
use mi_sketch::{CandidateSketch, DEFAULT_SIZE, Sketcher, Tupsk, Xxh3};
use serde::{Deserialize, Serialize};

use super::lake::LakeOptions;
use crate::{Error, Result};

/// The settings that all sketches of one index share. Stored: the fields may not change.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub(crate) struct Settings {
    pub(crate) size: usize,
    pub(crate) seed: u64,
    pub(crate) hasher: String,
    pub(crate) key_rules: KeyRules,
}

impl Default for Settings {
    fn default() -> Self {
        Self {
            size: DEFAULT_SIZE,
            seed: 0,
            hasher: Xxh3::INFO.name.to_owned(),
            key_rules: KeyRules::default(),
        }
    }
}

impl Settings {
    /// These settings, overridden by those that `options` gives.
    pub(crate) fn overridden(&self, options: &LakeOptions) -> Self {
        Self {
            size: options.size.unwrap_or(self.size),
            seed: options.seed.unwrap_or(self.seed),
            hasher: options.hasher.as_ref().unwrap_or(&self.hasher).clone(),
            key_rules: options.key_rules.unwrap_or(self.key_rules),
        }
    }

    /// Fails unless `asked` equals these settings, with which `what` was built.
    pub(crate) fn require(&self, asked: &Self, what: impl FnOnce() -> String) -> Result<()> {
        let texts =
            |s: &Self| [s.size.to_string(), s.seed.to_string(), s.hasher.clone(), s.key_rules.to_string()];
        let mut pairs =
            ["size", "seed", "hasher", "key rules"].into_iter().zip(texts(self)).zip(texts(asked));
        match pairs.find(|((_, built), asked)| built != asked) {
            Some(((setting, built), asked)) => {
                Err(Error::SettingsDiffer { what: what(), setting, built, asked })
            }
            None => Ok(()),
        }
    }

    /// Whether a sketch hashed and ranked its keys as these settings do.
    pub(crate) fn fit(&self, sketch: &CandidateSketch) -> bool {
        let scheme = sketch.scheme();
        (&*scheme.hasher, scheme.seed, scheme.key_rules, &*scheme.sampler)
            == (&*self.hasher, self.seed, self.key_rules, Tupsk::INFO.name)
    }

    /// The sketcher of a search or an index. It ranks a key by its hash, which probing relies on.
    pub(crate) fn sketcher(&self, registry: &Registry) -> Result<Sketcher> {
        self.sketcher_with(registry, Tupsk::INFO.name)
    }

    pub(crate) fn sketcher_with(&self, registry: &Registry, sampler: &str) -> Result<Sketcher> {
        let sketcher = Sketcher::from_registry(registry, &self.hasher, sampler)?;
        Ok(sketcher.size(self.size)?.seed(self.seed).key_rules(self.key_rules))
    }
}
