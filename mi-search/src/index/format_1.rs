//! The parts of index format 1 that later formats store in another way.

use mi_core::KeyRules;
use serde::Deserialize;

use crate::options::Settings;
use crate::sketching::{Cut, Record, StoredPath};

#[derive(Deserialize)]
pub(super) struct OldSettings {
    size: usize,
    seed: u64,
    hasher: String,
    key_rules: KeyRules,
}

impl From<OldSettings> for Settings {
    fn from(OldSettings { size, seed, hasher, key_rules }: OldSettings) -> Self {
        Self { size, seed, hasher, key_rules, format_1_keys: key_rules == KeyRules::Exact, ..Self::default() }
    }
}

#[derive(Deserialize)]
pub(super) struct OldRecord {
    name: String,
    file: Option<(StoredPath, u64)>,
    recipe: String,
    rows: u64,
    features: usize,
    keys: Vec<Vec<String>>,
    warnings: Vec<String>,
    problem: Option<String>,
}

impl From<OldRecord> for Record {
    fn from(OldRecord { name, file, recipe, rows, features, keys, warnings, problem }: OldRecord) -> Self {
        let cuts = keys.into_iter().map(|key| Cut { key, ..Cut::default() }).collect();
        Self {
            name,
            file,
            recipe,
            rows,
            features,
            cuts,
            warnings,
            problem,
            is_format_1: true,
            ..Self::default()
        }
    }
}
