//! How candidate tables are read and sketched.

use super::text::{Given, settable};
use crate::Result;
use mi_core::{KeyRules, Options};
use mi_tables::{ReadOptions, Shape};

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
    /// The hasher's options.
    pub hasher_options: Options,
    /// The names of the aggregators, each of which makes a feature of every column that it takes. By
    /// default those of the index, or `auto`, which also serves a column that none of them takes.
    pub aggs: Vec<String>,
    /// Options of the aggregators. Each goes to those that have it.
    pub agg_options: Options,
    /// Read tables in this shape alone, where they have it. By default in every shape that they have.
    pub shape: Option<Shape>,
    /// The columns whose labels name indicators, each of which is a feature of its own. An empty list
    /// says that there are none. By default they are found.
    pub indicators: Option<Vec<String>>,
}

impl LakeOptions {
    pub(super) const NAMES: &[&str] = &[
        "size",
        "seed",
        "hasher",
        "keys",
        "right-key",
        "hasher-option",
        "agg",
        "agg-option",
        "shape",
        "indicators",
    ];

    /// Sets an option, or returns false if there is none of that name.
    pub(super) fn apply(&mut self, given: &Given<'_>) -> Result<bool> {
        match given.name.as_str() {
            "size" => self.size = Some(given.at_least_one()?),
            "seed" => self.seed = Some(given.parse("a whole number, at least 0")?),
            "hasher" => self.hasher = Some(given.value.to_owned()),
            "keys" | "key-rules" => self.key_rules = Some(given.parse("loose or exact")?),
            "right-key" => self.keys.push(given.names()?),
            "hasher-option" => given.add_to(&mut self.hasher_options)?,
            "agg" => self.aggs.extend(given.names()?.iter().map(|name| name.trim().to_owned())),
            "agg-option" => given.add_to(&mut self.agg_options)?,
            "shape" if given.value == "auto" => self.shape = None,
            "shape" => self.shape = Some(given.parse("auto, stored or long")?),
            "indicators" if given.value == "none" => self.indicators = Some(Vec::new()),
            "indicators" => self.indicators.get_or_insert_default().extend(given.names()?),
            name if ReadOptions::NAMES.contains(&name) => self.read.set(name, given.value)?,
            _ => return Ok(false),
        }
        Ok(true)
    }
}

settable!(LakeOptions: Self::NAMES);
