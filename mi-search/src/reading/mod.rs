//! What every operation needs to read tables.

mod batches;
mod columns;
mod composites;
mod filter;
mod frame;
mod key_cells;
mod keys;
mod listing;
mod same_file;
mod shapes;
mod snapshot;
mod unmatched_names;
mod zones;

pub(crate) use batches::for_each_batch;
pub(crate) use columns::{
    compose, concatenate, example_keys, find_all, find_given, hash_column, is_whole, kind_of, whole_numbers,
    yet_to_be_given,
};
pub(crate) use composites::{collapsed, composites, expanded, with_composite};
pub(crate) use filter::Filter;
pub(crate) use frame::{Frame, FrameReader, NO_TIME};
pub(crate) use key_cells::{Combinations, EXAMPLES, KeyCells, NO_KEY, Times};
pub(crate) use keys::{BatchKeys, KeyPart, Side, hash_periods, time_part};
pub(crate) use listing::Listed;
pub(crate) use same_file::SameFile;
pub(crate) use shapes::scan_shaped;
pub(crate) use snapshot::Snapshot;
pub(crate) use unmatched_names::Declared;
pub(crate) use zones::{ClockTime, zone_note};
