//! The plugin ABI. `misketch_plugin.h` is generated from this module.
//!
//! Within one ABI version a struct only ever gains fields at its end.
#![allow(non_camel_case_types)]

mod aggregator;
mod codes;
mod common;
mod estimator;
mod hasher;
mod masks;
mod sampler;
mod table;

pub use aggregator::{misketch_aggregator_def, misketch_fold};
pub use codes::{
    MISKETCH_FAILED, MISKETCH_INVALID_OPTION, MISKETCH_KEEPS_LONE_VALUE, MISKETCH_LABELS,
    MISKETCH_LABELS_LABELS, MISKETCH_LABELS_NUMBERS, MISKETCH_LABELS_VECTORS, MISKETCH_NO_ESTIMATE,
    MISKETCH_NUMBERS, MISKETCH_NUMBERS_NUMBERS, MISKETCH_NUMBERS_VECTORS, MISKETCH_OK, MISKETCH_ORDER_FREE,
    MISKETCH_PLUGIN_ABI, MISKETCH_THREAD_SAFE, MISKETCH_VECTORS, MISKETCH_VECTORS_VECTORS, misketch_kind,
    misketch_pairs, misketch_status,
};
pub(crate) use common::one_line;
pub use common::{misketch_option_info, misketch_reply, misketch_sink, misketch_span};
pub use estimator::{misketch_estimator_def, misketch_sample, misketch_values};
pub use hasher::misketch_hasher_def;
pub use masks::{flag_mask, kind_code, kind_mask, pair_mask};
pub(crate) use masks::{kinds_in, pairs_in};
pub use sampler::misketch_sampler_def;
pub use table::{misketch_exports, misketch_plugin};
