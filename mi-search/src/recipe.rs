//! The named keys and reading options with which a table was sketched, which an index stores.

use serde::{Deserialize, Serialize};
use serde_json::Value;

use crate::declared::used_columns;
use crate::query::check_key;
use crate::record::Record;
use crate::sketching::Sketched;
use crate::{LakeOptions, ReadOptions, Result};
use mi_tables::folded;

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

    /// A warning for each named key that is not among the keys on which tables were `sketched`.
    pub(crate) fn unused_keys<'a>(
        &self,
        sketched: impl Iterator<Item = &'a Vec<String>> + Clone,
    ) -> Vec<String> {
        let unused = self.keys.iter().filter(|named| !sketched.clone().any(|key| same_key(key, named)));
        unused.map(|named| format!("no table was sketched on the named key {:?}", named.join(","))).collect()
    }

    /// The flags with which a table was indexed as `old`, and without which it is now sketched.
    pub(crate) fn dropped(old: &Record, table: &Sketched) -> Vec<String> {
        let new = &table.record;
        let (Some(was), Some(now)) = (Self::from_text(&old.recipe), Self::from_text(&new.recipe)) else {
            return Vec::new();
        };
        let among = |keys: &[Vec<String>], named: &[String]| keys.iter().any(|key| same_key(key, named));
        let lost =
            |key: &&Vec<String>| among(&old.keys, key) && !among(&new.keys, key) && !among(&now.keys, key);
        let mut flags: Vec<String> =
            was.keys.iter().filter(lost).map(|key| format!("--key {}", key.join(","))).collect();
        // As JSON the options can be compared one by one, those of later releases too.
        let [was, now] = [was.read, now.read].map(|read| serde_json::to_value(read).unwrap_or_default());
        let unset = |value: &Value| value.is_null() || *value == false;
        for (name, value) in was.as_object().into_iter().flatten() {
            let flag = || format!("--{}", name.replace('_', "-"));
            if let (Some(items), Some(kept)) = (value.as_array(), now[name].as_array()) {
                let gone = items.iter().filter(|item| !kept.contains(item)).filter_map(Value::as_str);
                // A declaration meant something only for a table that has the column.
                let has = |column: &str| used_columns(table).any(|used| folded(used) == folded(column));
                let gone = gone.filter(|item| name == "missing" || has(item));
                flags.extend(gone.map(|item| format!("{} {item}", flag())));
            } else if !unset(value) && unset(&now[name]) {
                flags.push(flag());
            }
        }
        flags
    }

    /// The stored form: empty for the default, else JSON, which lets [`ReadOptions`] grow.
    pub(crate) fn to_text(&self) -> String {
        if *self == Self::default() { String::new() } else { serde_json::to_string(self).unwrap_or_default() }
    }

    pub(crate) fn from_text(text: &str) -> Option<Self> {
        if text.is_empty() { Some(Self::default()) } else { serde_json::from_str(text).ok() }
    }
}

fn same_key(one: &[String], other: &[String]) -> bool {
    folded(&one.concat()) == folded(&other.concat())
}
