//! Chooses columns one at a time, by what each adds to those before it.

use crate::engine::Tracker;
use crate::ranking::{Ranking, Scored};
use crate::{Error, Result};

/// At most `top` of the `scored` columns, in the order of choice.
pub(crate) fn choose(
    _ranking: &mut Ranking<'_>,
    _scored: Vec<Scored>,
    _top: usize,
    _tracker: &Tracker,
) -> Result<Vec<Scored>> {
    Err(Error::Usage("--select is not available yet".to_owned()))
}

/// A line that names `--select`, if the best hits say much the same thing.
pub(crate) fn advice(_ranking: &Ranking<'_>, _hits: &[Scored]) -> Option<String> {
    None
}
