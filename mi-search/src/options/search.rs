//! The options of a search.

use mi_core::{Component, Options};
use mi_estimators::AutoEstimator;

use super::lake::LakeOptions;

/// The options of [`Engine::search`](crate::Engine::search).
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct SearchOptions {
    /// How the candidate tables are read and sketched.
    pub lake: LakeOptions,
    /// The most hits to return. By default 20. Ignored with `all`.
    pub top: usize,
    /// Return everything scored. Otherwise a hit needs a `q_value` below 0.05, and a table's
    /// column appears once for each of the query's keys.
    pub all: bool,
    /// Use full joins in place of sketches. With an index, the source tables are read again.
    pub exact: bool,
    /// What orders the hits.
    pub sort: Sort,
    /// The name of the estimator behind each hit's `mi`. By default `auto`.
    pub estimator: String,
    /// The estimator's options.
    pub estimator_options: Options,
    /// Give each hit a [`Hit::sample`](crate::Hit::sample) of at most this many joined rows. By default none.
    #[doc(hidden)]
    pub sample_rows: usize,
}

impl Default for SearchOptions {
    fn default() -> Self {
        Self {
            lake: LakeOptions::default(),
            top: 20,
            all: false,
            exact: false,
            sort: Sort::Score,
            estimator: AutoEstimator::INFO.name.to_owned(),
            estimator_options: Options::new(),
            sample_rows: 0,
        }
    }
}

/// The figure by which hits are ordered, highest first.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Sort {
    /// [`Hit::score`](crate::Hit::score).
    Score,
    /// [`Hit::mi`](crate::Hit::mi). It favours columns that merely tell keys apart.
    Mi,
}
