//! How candidate tables are read and sketched.

use super::text::{Given, settable};
use crate::Result;
use mi_core::KeyRules;
use mi_tables::ReadOptions;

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

impl LakeOptions {
    pub(super) const NAMES: &[&str] = &["size", "seed", "hasher", "keys", "right-key"];

    /// Sets an option, or returns false if there is none of that name.
    pub(super) fn apply(&mut self, given: &Given<'_>) -> Result<bool> {
        match given.name.as_str() {
            "size" => self.size = Some(given.at_least_one()?),
            "seed" => self.seed = Some(given.parse("a whole number, at least 0")?),
            "hasher" => self.hasher = Some(given.value.to_owned()),
            "keys" | "key-rules" => self.key_rules = Some(given.parse("loose or exact")?),
            "right-key" => self.keys.push(given.names()?),
            name if ReadOptions::NAMES.contains(&name) => self.read.set(name, given.value)?,
            _ => return Ok(false),
        }
        Ok(true)
    }
}

settable!(LakeOptions: Self::NAMES);
