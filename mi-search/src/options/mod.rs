//! What a caller can choose, and the part of it that an index stores.

mod apply;
mod augment;
mod estimate;
mod history;
mod index;
mod join;
mod lake;
mod links;
mod search;
mod sketch_settings;
mod table_recipe;
mod text;
mod window;

pub use apply::ApplyOptions;
pub use augment::AugmentOptions;
pub use estimate::EstimateOptions;
pub use history::HistoryOptions;
pub use index::IndexOptions;
pub use join::JoinOptions;
pub use lake::LakeOptions;
pub use links::LinkOptions;
pub use search::{SearchOptions, Sort};
pub(crate) use sketch_settings::Settings;
pub(crate) use table_recipe::{Recipe, check_key, same_key};
pub use text::{Settable, split_names};
pub use window::Window;
