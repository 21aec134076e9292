//! The options of indexing.

use super::lake::LakeOptions;
use super::text::{Given, settable};
use crate::Result;

/// The options of [`Engine::index`](crate::Engine::index).
#[derive(Clone, Debug, Default)]
#[non_exhaustive]
pub struct IndexOptions {
    /// How the tables are read and sketched.
    pub lake: LakeOptions,
    /// Also drop the tables that none of the given lakes has. By default they stay.
    pub prune: bool,
}

impl IndexOptions {
    pub(super) const NAMES: &[&str] = &["key", "prune"];

    /// Sets an option, or returns false if there is none of that name.
    pub(super) fn apply(&mut self, given: &Given<'_>) -> Result<bool> {
        match given.name.as_str() {
            "key" => self.lake.keys.push(given.names()?),
            "prune" => self.prune = given.switch()?,
            _ => return self.lake.apply(given),
        }
        Ok(true)
    }
}

settable!(IndexOptions: Self::NAMES, LakeOptions::NAMES);
