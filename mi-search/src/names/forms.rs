//! Finds the candidate that has the same form as a name, from the strictest form to the loosest.

use std::hash::Hash;
use std::sync::OnceLock;

use foldhash::HashMap;
use rayon::prelude::*;
use xxhash_rust::xxh3::xxh3_128;

use super::BATCH;
use super::plain::Plain;

/// The candidates that a rule found.
#[derive(Clone, Copy, PartialEq)]
pub(super) enum Lookup {
    Absent,
    One(usize),
    /// No later rule may choose among them.
    Several,
}

impl Lookup {
    pub(super) fn one(self) -> Option<usize> {
        if let Self::One(at) = self { Some(at) } else { None }
    }
}

/// Candidates by a key.
pub(super) struct Keyed<K>(HashMap<K, Lookup>);

impl<K: Hash + Eq> Keyed<K> {
    /// Takes the key of each candidate in turn, if it has one.
    pub(super) fn new(keys: Vec<Option<K>>) -> Self {
        let mut map = HashMap::with_capacity_and_hasher(keys.len(), Default::default());
        for (at, key) in keys.into_iter().enumerate() {
            if let Some(key) = key {
                map.entry(key).and_modify(|found| *found = Lookup::Several).or_insert(Lookup::One(at));
            }
        }
        Self(map)
    }

    pub(super) fn find(&self, key: Option<K>) -> Lookup {
        key.and_then(|key| self.0.get(&key).copied()).unwrap_or(Lookup::Absent)
    }
}

/// The hash of one form of a name, if it has that form. Hashes of 128 bits do not collide.
type Form = fn(&Plain) -> Option<u128>;

fn keyed(candidates: &[Plain], form: Form) -> Keyed<u128> {
    Keyed::new(candidates.par_iter().with_min_len(BATCH).map(form).collect())
}

fn exact(name: &Plain) -> Option<u128> {
    Some(xxh3_128(name.written.as_bytes()))
}

fn caseless(name: &Plain) -> Option<u128> {
    Some(xxh3_128(name.written.trim().to_lowercase().as_bytes()))
}

/// Where there are no letters, the punctuation may be all the meaning.
fn joined(name: &Plain) -> Option<u128> {
    name.text.contains(char::is_alphabetic).then(|| xxh3_128(name.joined().as_bytes()))
}

fn sorted(name: &Plain) -> Option<u128> {
    let form = (!name.has_fixed_order()).then(|| name.sorted())?;
    form.contains(char::is_alphabetic).then(|| xxh3_128(form.as_bytes()))
}

/// The candidates by each of their forms.
pub(super) struct Forms<'a> {
    candidates: &'a [Plain<'a>],
    joined: Keyed<u128>,
    sorted: Keyed<u128>,
    /// These two only settle ties, so most columns never need them.
    exact: OnceLock<Keyed<u128>>,
    caseless: OnceLock<Keyed<u128>>,
}

impl<'a> Forms<'a> {
    pub(super) fn new(candidates: &'a [Plain<'a>]) -> Self {
        let (joined, sorted) = (keyed(candidates, joined), keyed(candidates, sorted));
        Self { candidates, joined, sorted, exact: OnceLock::new(), caseless: OnceLock::new() }
    }

    pub(super) fn find(&self, name: &Plain) -> Lookup {
        let found = match joined(name) {
            None => Lookup::Several,
            form => match self.joined.find(form) {
                Lookup::Absent => self.sorted.find(sorted(name)),
                found => found,
            },
        };
        match found {
            Lookup::One(at) if name.contradicts(&self.candidates[at]) => Lookup::Absent,
            Lookup::Several => match self.equal(name) {
                Some(at) => Lookup::One(at),
                None if joined(name).is_none() => Lookup::Absent,
                None => Lookup::Several,
            },
            found => found,
        }
    }

    /// The candidate that is written the same, or else the same but for case.
    fn equal(&self, name: &Plain) -> Option<usize> {
        let by = |keyed: &OnceLock<Keyed<u128>>, form: Form| {
            // In parallel, a thread that waits here could take up work that waits for this same lock.
            keyed
                .get_or_init(|| Keyed::new(self.candidates.iter().map(form).collect()))
                .find(form(name))
                .one()
        };
        by(&self.exact, exact).or_else(|| by(&self.caseless, caseless))
    }
}
