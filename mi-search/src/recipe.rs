//! The named keys and reading options with which a table was sketched, which an index stores.

use serde::{Deserialize, Serialize};
use unicode_normalization::UnicodeNormalization;

use crate::query::check_key;
use crate::record::Record;
use crate::{LakeOptions, ReadOptions, Result};

/// What, besides its bytes and the [`Settings`](crate::settings::Settings), decides how a table is sketched.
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
