//! The named keys and reading options with which a table was sketched, which an index stores.

use mi_tables::{ReadOptions, Shape, folded};
use serde::{Deserialize, Serialize};

use super::lake::LakeOptions;
use crate::notice::{Note, NoticeKind};
use crate::{Error, Result};

/// What, besides its bytes and the [`Settings`](super::Settings), decides how a table is sketched.
#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
#[serde(default)]
pub(crate) struct Recipe {
    pub(crate) keys: Vec<Vec<String>>,
    pub(crate) read: ReadOptions,
    pub(crate) shape: Option<Shape>,
    pub(crate) indicators: Option<Vec<String>>,
}

impl Recipe {
    pub(crate) fn new(options: &LakeOptions) -> Result<Self> {
        options.keys.iter().try_for_each(|key| check_key(key))?;
        let LakeOptions { keys, read, shape, indicators, .. } = options.clone();
        Ok(Self { keys, read, shape, indicators })
    }

    /// A warning for each named key that is not among the keys on which tables were `sketched`.
    pub(crate) fn unused_keys<'a>(&self, sketched: impl Iterator<Item = &'a Vec<String>>) -> Vec<Note> {
        let sketched: Vec<_> = if self.keys.is_empty() { Vec::new() } else { sketched.collect() };
        let unused = self.keys.iter().filter(|named| !sketched.iter().any(|key| same_key(key, named)));
        let said =
            unused.map(|named| format!("no table was sketched on the named key {:?}", named.join(",")));
        said.map(|message| NoticeKind::Option.note(message)).collect()
    }

    /// The stored form: empty for the default, else JSON, which lets [`ReadOptions`] grow.
    pub(crate) fn to_text(&self) -> String {
        if *self == Self::default() { String::new() } else { serde_json::to_string(self).unwrap_or_default() }
    }

    pub(crate) fn from_text(text: &str) -> Option<Self> {
        if text.is_empty() { Some(Self::default()) } else { serde_json::from_str(text).ok() }
    }
}

/// Whether two keys name the same columns.
pub(crate) fn same_key(one: &[String], other: &[String]) -> bool {
    folded(&one.concat()) == folded(&other.concat())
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
