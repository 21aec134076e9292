//! Tells a column of countries or of US states, and finds a place in it.

use std::cmp::Ordering;

use super::forms::{Keyed, Lookup};
use super::gazetteer::{COUNTRIES, Gazetteer, Place, STATES, whole_number};
use super::plain::Plain;

/// A longer column holds something else.
const MOST_VALUES: usize = 2000;

/// A column of places of one kind.
pub(super) struct Places {
    gazetteer: &'static Gazetteer,
    candidates: Keyed<Place>,
}

impl Places {
    /// `None` if the candidates are not places, or could as well be countries as states.
    pub(super) fn new(candidates: &[Plain]) -> Option<Self> {
        let needed = known_needed(candidates)?;
        let known = |gazetteer: &Gazetteer| candidates.iter().filter_map(|name| gazetteer.find(name)).count();
        let (countries, states) = (known(&COUNTRIES), known(&STATES));
        let gazetteer: &Gazetteer = match countries.cmp(&states) {
            Ordering::Greater if countries >= needed => &COUNTRIES,
            Ordering::Less if states >= needed => &STATES,
            _ => return None,
        };
        let known: Vec<_> = candidates.iter().map(|name| gazetteer.find(name)).collect();
        let misspelled =
            |name| gazetteer.find_misspelled(name).filter(|&place| !known.contains(&Some(place)));
        let places = candidates.iter().zip(&known).map(|(name, place)| place.or_else(|| misspelled(name)));
        Some(Self { gazetteer, candidates: Keyed::new(places.collect()) })
    }

    pub(super) fn are_of_kind(&self, other: &Self) -> bool {
        std::ptr::eq(self.gazetteer, other.gazetteer)
    }

    pub(super) fn find(&self, name: &Plain) -> Lookup {
        self.candidates.find(self.gazetteer.find(name).or_else(|| self.gazetteer.find_misspelled(name)))
    }
}

/// How many of the candidates must be known places. The likelier that is by chance, the more.
fn known_needed(candidates: &[Plain]) -> Option<usize> {
    let count = candidates.len();
    if count > MOST_VALUES {
        return None;
    }
    let share = |percent: usize, least: usize| Some((count * percent).div_ceil(100).max(least));
    let numbers: Vec<u16> = candidates.iter().filter_map(|name| whole_number(name.written)).collect();
    let pairs = candidates.iter().filter(|name| name.written.trim().len() <= 2).count();
    if 2 * numbers.len() > count {
        // Most numbers up to 56 are FIPS codes, but those have gaps, and serial numbers have none.
        let span = usize::from(numbers.iter().max()? - numbers.iter().min()?) + 1;
        share(95, 10).filter(|_| span > numbers.len())
    } else if 2 * pairs > count {
        // Over a third of all pairs of letters are codes of countries.
        share(80, 3)
    } else {
        // Tables of countries often list regions too.
        share(50, count.min(2))
    }
}
