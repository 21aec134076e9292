//! Matches names that are written differently: `St. Louis` and `Saint Louis`, `USA` and `United States`.
//!
//! A wrong match is worse than none, so each rule gives up where it has two answers.

mod forms;
mod gazetteer;
mod nearest;
mod places;
mod plain;
mod shortlist;
mod slips;
#[cfg(test)]
mod tests;
mod variants;
mod words;

use rayon::prelude::*;

use forms::{Forms, Lookup};
use nearest::Spellings;
use places::Places;
use plain::Plain;

/// Fewer names than this are not worth another thread.
const BATCH: usize = 256;

/// For each of `names`, the place among `candidates` of the one that stands for the same thing.
///
/// An answer depends only on its name and on the set of candidates.
pub(crate) fn find(names: &[&str], candidates: &[&str]) -> Vec<Option<usize>> {
    let (names, candidates) = (plain_forms(names), plain_forms(candidates));
    let (forms, places) = (Forms::new(&candidates), Places::new(&candidates));
    let mut found: Vec<Lookup> = (names.par_iter().with_min_len(BATCH))
        .map(|name| match (forms.find(name), &places) {
            (Lookup::Absent, Some(places)) => places.find(name),
            (found, _) => found,
        })
        .collect();

    // Among places, the nearest spelling is mostly another place.
    let is_open = |name: &Plain, found: &Lookup| *found == Lookup::Absent && name.may_vary();
    if places.is_none() && names.iter().zip(&found).any(|(name, found)| is_open(name, found)) {
        let spellings = Spellings::new(&candidates);
        found.par_iter_mut().zip(&names).with_min_len(BATCH).for_each_init(
            || spellings.tally(),
            |tally, (found, name)| {
                if is_open(name, found)
                    && let Some(at) = spellings.nearest(name, tally)
                    && !gazetteer::is_name(name)
                    && !gazetteer::is_name(&candidates[at])
                {
                    *found = Lookup::One(at);
                }
            },
        );
    }
    found.into_iter().map(Lookup::one).collect()
}

/// Whether it is safe to [`find`] these among those. Any number may be that of a country, and so may the code of a
/// state, so a column of codes must show by itself what they stand for.
pub(crate) fn may_match(names: &[&str], candidates: &[&str]) -> bool {
    let is_code = |name: &&&str| name.trim().len() <= 2 || name.trim().parse::<f64>().is_ok();
    if 2 * names.iter().filter(is_code).count() <= names.len() {
        return true;
    }
    let places = |names| Places::new(&plain_forms(names));
    places(candidates).is_none_or(|theirs| places(names).is_some_and(|own| own.are_of_kind(&theirs)))
}

/// Whether this is a name (not a mere code or number) of a country or a US state.
pub(crate) fn is_place(name: &str) -> bool {
    gazetteer::is_name(&Plain::new(name))
}

fn plain_forms<'a>(names: &[&'a str]) -> Vec<Plain<'a>> {
    names.par_iter().with_min_len(BATCH).map(|name| Plain::new(name)).collect()
}
