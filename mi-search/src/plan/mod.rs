//! Joins as values. A search describes the joins that it found as a [`Plan`], which can be saved, and
//! [applied](crate::Engine::apply) to other rows.

mod check;
mod executor;
mod file;
mod history;
mod joined;
mod keys;
mod large_integers;
mod names;
mod path;
mod scan;
mod step;
mod task;
mod translate;
mod types;

pub(crate) use executor::Executor;
pub(crate) use file::create as create_file;
pub(crate) use joined::Joined;
pub(crate) use names::{Naming, file_name, labels, name_features, stem, without_extension};
pub(crate) use translate::{Translation, Translator, coordinates};
#[doc(hidden)]
pub use types::Reading;
pub use types::{Dating, Feature, Join, KeyPair, Matching, Plan};
pub(crate) use types::{ROW_COUNT, as_map};
