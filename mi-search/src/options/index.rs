//! The options of indexing.

use super::lake::LakeOptions;

/// The options of [`Engine::index`](crate::Engine::index).
#[derive(Clone, Debug, Default)]
#[non_exhaustive]
pub struct IndexOptions {
    /// How the tables are read and sketched.
    pub lake: LakeOptions,
    /// Also drop the tables that none of the given lakes has. By default they stay.
    pub prune: bool,
}
