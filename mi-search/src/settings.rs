//! How candidate tables are read and sketched.

use mi_core::{Component, KeyRules, Registry};
use mi_sketch::{CandidateSketch, DEFAULT_SIZE, Sketcher, Tupsk, Xxh3};
use serde::{Deserialize, Serialize};
use unicode_normalization::UnicodeNormalization;

use crate::record::Record;
use crate::{Error, ReadOptions, Result};

/// How candidate tables are read and sketched.
///
/// A setting left at `None` is that of the index in use or, without one, the default. A setting
/// that contradicts the index is an error.
#[derive(Clone, Debug, Default, PartialEq)]
#[non_exhaustive]
pub struct LakeOptions {
    /// The number of keys that a sketch keeps. By default 1,024.
    pub size: Option<usize>,
    /// The seed of the hasher and of the shuffles. By default 0.
    pub seed: Option<u64>,
    /// The name of the hasher. By default `xxh3`.
    pub hasher: Option<String>,
    /// How text keys are compared. By default loosely.
    pub key_rules: Option<KeyRules>,
    /// Join keys of the candidates, each a list of columns. A table that has all the columns of
    /// one or more of them is sketched on those; the keys of any other table are found.
    pub keys: Vec<Vec<String>>,
    /// Overrides of what is inferred about each candidate table.
    pub read: ReadOptions,
}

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

/// What, besides its bytes and the [`Settings`], decides how a table is sketched.
#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
#[serde(default)]
pub(crate) struct Recipe {
    pub(crate) keys: Vec<Vec<String>>,
    pub(crate) read: ReadOptions,
}

impl Recipe {
    pub(crate) fn new(options: &LakeOptions) -> Result<Self> {
        options.keys.iter().try_for_each(|key| check_key(key))?;
        Ok(Self { keys: options.keys.clone(), read: options.read.clone() })
    }

    /// A warning for each named key on which none of the tables was sketched.
    pub(crate) fn unused_keys<'a>(&self, tables: impl Iterator<Item = &'a Record> + Clone) -> Vec<String> {
        // A column is found in any letter case and spacing, so names are compared as loosely.
        let plain = |key: &[String]| {
            key.concat().nfc().filter(|c| c.is_alphanumeric()).collect::<String>().to_lowercase()
        };
        let used = |named: &&Vec<String>| {
            tables.clone().flat_map(|table| &table.keys).any(|key| plain(key) == plain(named))
        };
        let unused = self.keys.iter().filter(|named| !used(named));
        unused.map(|named| format!("no table was sketched on the named key {:?}", named.join(","))).collect()
    }

    /// The stored form: empty for the default, else JSON, which lets [`ReadOptions`] grow.
    pub(crate) fn to_text(&self) -> String {
        if *self == Self::default() { String::new() } else { serde_json::to_string(self).unwrap_or_default() }
    }

    pub(crate) fn from_text(text: &str) -> Option<Self> {
        if text.is_empty() { Some(Self::default()) } else { serde_json::from_str(text).ok() }
    }
}

/// Fails for a key of no columns, or one that names a column twice.
pub(crate) fn check_key(key: &[String]) -> Result<()> {
    if key.is_empty() {
        return Err(Error::Usage("a key needs at least one column".to_owned()));
    }
    match key.iter().enumerate().find(|&(at, name)| key[..at].contains(name)) {
        Some((_, name)) => Err(Error::Usage(format!("the key names the column {name:?} twice"))),
        None => Ok(()),
    }
}
