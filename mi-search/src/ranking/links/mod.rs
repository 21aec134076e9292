//! Links turn the query's keys into other keys, with which the search goes on.

mod bridges;
mod far;
mod hints;
mod translations;

pub(super) use bridges::{Bridges, lendable};
pub(super) use far::{score_distances, score_far_columns};
pub(super) use hints::{KeySample, hints};
pub(super) use translations::translate;
