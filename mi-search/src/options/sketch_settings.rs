//! The settings that all sketches of a search or an index share.

use mi_core::{Component, KeyRules, Options, Registry, Role};
use mi_sketch::{AutoAggregator, CandidateSketch, DEFAULT_SIZE, Sketcher, Tupsk, Xxh3};
use mi_tables::ReadOptions;
use serde::{Deserialize, Serialize};

use super::lake::LakeOptions;
use crate::{Error, Result};

type Pairs = Vec<(String, String)>;

/// The settings that all sketches of one index share. Stored: the fields may not change.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub(crate) struct Settings {
    pub(crate) size: usize,
    pub(crate) seed: u64,
    pub(crate) hasher: String,
    pub(crate) key_rules: KeyRules,
    pub(crate) hasher_options: Pairs,
    pub(crate) aggs: Vec<String>,
    pub(crate) agg_options: Pairs,
    /// Whether keys are read as they were for index format 1, where exact rules made `1.5` and `1.50` one.
    pub(crate) format_1_keys: bool,
}

impl Default for Settings {
    fn default() -> Self {
        Self {
            size: DEFAULT_SIZE,
            seed: 0,
            hasher: Xxh3::INFO.name.to_owned(),
            key_rules: KeyRules::default(),
            hasher_options: Vec::new(),
            aggs: vec![AutoAggregator::INFO.name.to_owned()],
            agg_options: Vec::new(),
            format_1_keys: false,
        }
    }
}

impl Settings {
    /// These settings, overridden by those that `options` gives.
    pub(crate) fn overridden(&self, options: &LakeOptions) -> Self {
        let pairs = |given: &Options, own: &Pairs| {
            let given: Pairs =
                given.iter().map(|(name, value)| (name.to_owned(), value.to_owned())).collect();
            if given.is_empty() { own.clone() } else { given }
        };
        Self {
            size: options.size.unwrap_or(self.size),
            seed: options.seed.unwrap_or(self.seed),
            hasher: options.hasher.as_ref().unwrap_or(&self.hasher).clone(),
            key_rules: options.key_rules.unwrap_or(self.key_rules),
            hasher_options: pairs(&options.hasher_options, &self.hasher_options),
            aggs: if options.aggs.is_empty() { &self.aggs } else { &options.aggs }.clone(),
            agg_options: pairs(&options.agg_options, &self.agg_options),
            format_1_keys: self.format_1_keys,
        }
    }

    /// Fails unless `asked` equals these settings, with which `what` was built.
    pub(crate) fn require(&self, asked: &Self, what: impl FnOnce() -> String) -> Result<()> {
        let mut pairs = self.described().into_iter().zip(asked.described());
        match pairs.find(|(built, asked)| built != asked) {
            Some(((setting, built), (_, asked))) => {
                Err(Error::SettingsDiffer { what: what(), setting, built, asked })
            }
            None => Ok(()),
        }
    }

    fn described(&self) -> [(&'static str, String); 7] {
        let listed = |mut items: Vec<String>| {
            items.sort();
            if items.is_empty() { "none".to_owned() } else { items.join(",") }
        };
        let pairs =
            |pairs: &Pairs| listed(pairs.iter().map(|(name, value)| format!("{name}={value}")).collect());
        let edition = if self.format_1_keys { " as in format 1" } else { "" };
        [
            ("size", self.size.to_string()),
            ("seed", self.seed.to_string()),
            ("hasher", self.hasher.clone()),
            ("key rules", format!("{}{edition}", self.key_rules)),
            ("hasher options", pairs(&self.hasher_options)),
            ("aggregators", listed(self.aggs.clone())),
            ("aggregator options", pairs(&self.agg_options)),
        ]
    }

    /// Whether a sketch hashed and ranked its keys as these settings do.
    pub(crate) fn fit(&self, sketch: &CandidateSketch) -> bool {
        let scheme = sketch.scheme();
        (&*scheme.hasher, scheme.seed, scheme.key_rules, &*scheme.sampler)
            == (&*self.hasher, self.seed, self.key_rules, Tupsk::INFO.name)
    }

    /// Those of the aggregators' options that the one of this name has.
    pub(crate) fn options_of(&self, registry: &Registry, aggregator: &str) -> Result<Pairs> {
        let specs = registry.entry(Role::Aggregator, aggregator)?.info().options;
        let is_own = |(option, _): &&(String, String)| specs.iter().any(|spec| spec.name == option);
        Ok(self.agg_options.iter().filter(is_own).cloned().collect())
    }

    /// `read`, made to give the keys that these settings stand for.
    pub(crate) fn reading(&self, read: &ReadOptions) -> ReadOptions {
        let mut read = read.clone();
        read.format_1_keys = self.format_1_keys;
        read
    }

    /// The sketcher of a search or an index. It ranks a key by its hash, which probing relies on.
    pub(crate) fn sketcher(&self, registry: &Registry) -> Result<Sketcher> {
        self.sketcher_with(registry, Tupsk::INFO.name, &Options::new())
    }

    pub(crate) fn sketcher_with(
        &self,
        registry: &Registry,
        sampler: &str,
        options: &Options,
    ) -> Result<Sketcher> {
        let hasher_options: Options = self.hasher_options.iter().cloned().collect();
        let sketcher =
            Sketcher::from_registry_with(registry, (&self.hasher, &hasher_options), (sampler, options))?;
        Ok(sketcher.size(self.size)?.seed(self.seed).key_rules(self.key_rules))
    }
}
