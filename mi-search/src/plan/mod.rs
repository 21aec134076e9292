//! Joins as values. A search describes the joins that it found as a [`Plan`], which can be saved, and
//! [applied](crate::Engine::apply) to other rows.

mod executor;
mod file;
mod large_integers;
mod names;
mod types;

pub(crate) use executor::{Executor, Joined, KeySet, Request};
pub(crate) use file::create as create_file;
pub use mi_tables::ColumnFormat;
pub(crate) use names::{Naming, file_name, labels, name_features, stem, without_extension};
pub use types::{Feature, Join, KeyPair, Matching, Plan, Reading};
pub(crate) use types::{ROW_COUNT, as_map};
