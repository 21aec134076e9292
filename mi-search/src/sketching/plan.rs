//! Decides, from the head of a table, which keys and features to sketch.

use mi_core::Kind;
use mi_estimators::MIN_KEYS;
use mi_sketch::Sketcher;
use mi_tables::{Batch, ColumnInfo, Grain, Readings, Stored, Table};
use serde::{Deserialize, Serialize};

use super::cut::{Cut, KeyTime};
use super::decoded::{Decoded, Part};
use super::keys::{self, Found, Profile};
use super::table_record::Record;
use super::wanted::Wanted;
use crate::Result;
use crate::options::Recipe;
use crate::reading::time_part;

/// A key, as positions of columns, with its time hashed in one way.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub(super) struct Grouping {
    pub(super) key: Vec<usize>,
    /// Its `own` grain is the finest that the column's spelling allows. It is hashed by the first that it `serves`.
    time: Option<KeyTime>,
}

impl Grouping {
    pub(super) fn parts(&self) -> impl Iterator<Item = Part> {
        let grain = |part| self.time.as_ref().filter(|time| time.part == part).map(|time| time.serves[0]);
        self.key.iter().enumerate().map(move |(part, &column)| (column, grain(part).unwrap_or(Grain::Exact)))
    }
}

/// The keys and features of a table, as positions of its columns.
#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
pub(crate) struct Plan {
    /// The names of all columns.
    pub(crate) names: Vec<String>,
    pub(super) groupings: Vec<Grouping>,
    key_kinds: Vec<(String, Stored)>,
    counters: Vec<String>,
    pub(crate) features: Vec<(usize, Kind)>,
    /// Pairs of a key of one column and a column of labels that is no feature of it.
    modeless: Vec<(usize, usize)>,
    /// `None` for a table without rows.
    pub(crate) readings: Option<Readings>,
}

impl Plan {
    /// Plans on those of the recipe's keys that the table has or, if none, on the keys found in
    /// `head`, its first batch. Also returns the hashes and values worked out on the way.
    pub(super) fn new(
        table: &Table,
        head: &Batch,
        recipe: &Recipe,
        sketcher: &Sketcher,
    ) -> Result<(Self, Decoded)> {
        let columns = table.columns();
        let positions = |key: &Vec<String>| key.iter().map(|name| table.find(name).ok()).collect();
        let mut keys: Vec<Vec<usize>> = Vec::new();
        for key in recipe.keys.iter().filter_map(positions) {
            if !keys.contains(&key) {
                keys.push(key);
            }
        }
        let kinds = columns.iter().enumerate().filter_map(|(at, column)| Some((at, column.kind?)));
        let features: Vec<(usize, Kind)> = kinds.filter(|&(_, kind)| kind != Kind::Vectors).collect();
        let (mut decoded, mut modeless) = (Decoded::default(), Vec::new());
        if keys.is_empty() {
            Found { keys, modeless } = find_keys(columns, head, &mut decoded, sketcher)?;
            modeless.retain(|&(_, at)| columns[at].kind == Some(Kind::Labels));
            modeless.sort_unstable();
        }
        let mut groupings = Vec::new();
        for key in &keys {
            groupings.extend(by_grain(key, columns, head, &mut decoded, sketcher)?);
        }
        let whole: Vec<_> =
            features.iter().copied().filter(|&(at, _)| columns[at].stored == Stored::Integer).collect();
        decoded.complete(head, &[], &whole, sketcher)?;
        let counters =
            whole.iter().map(|&(at, _)| at).filter(|&at| decoded.numbers(at).is_some_and(counts_rows));
        let name = |at: usize| columns[at].name.clone();
        let parts = (0..columns.len()).filter(|at| keys.iter().any(|key| key.contains(at)));
        let plan = Self {
            names: (0..columns.len()).map(name).collect(),
            groupings,
            key_kinds: parts.map(|at| (name(at), columns[at].stored)).collect(),
            // A table that is sorted by its ranks counts its rows with them, and they say something.
            counters: counters.map(name).filter(|name| !name.to_lowercase().contains("rank")).collect(),
            features,
            modeless,
            readings: Some(table.readings()),
        };
        Ok((plan, decoded))
    }

    /// Leaves out what a query cannot join.
    pub(super) fn narrow(&mut self, wanted: &Wanted) {
        let is_wanted = |grain: &Grain| *grain == Grain::Exact || wanted.grains.contains(grain);
        self.groupings.retain(|by| {
            wanted.arities.contains(&by.key.len())
                && by.time.as_ref().is_none_or(|time| time.serves.iter().any(is_wanted))
        });
    }

    /// Notes in a record what the plan says of the whole table.
    pub(super) fn describe(&self, record: &mut Record) {
        (record.features, record.key_kinds, record.counters) =
            (self.features.len(), self.key_kinds.clone(), self.counters.clone());
    }

    pub(super) fn cut(&self, by: &Grouping) -> Cut {
        let key = by.key.iter().map(|&at| self.names[at].clone()).collect();
        Cut { key, time: by.time.clone(), ..Cut::default() }
    }

    /// Every part of a key, once.
    pub(super) fn key_parts(&self) -> Vec<Part> {
        distinct(self.groupings.iter().flat_map(Grouping::parts))
    }

    /// The time columns whose values may show a coarser grain than their spelling does.
    pub(super) fn open_grains(&self) -> impl Iterator<Item = usize> {
        let open =
            |by: &Grouping| Some(by.key[by.time.as_ref().filter(|time| time.own != Grain::Year)?.part]);
        distinct(self.groupings.iter().filter_map(open)).into_iter()
    }

    /// The features that the sketch on `key` holds.
    pub(super) fn features_of(&self, key: &[usize]) -> impl Iterator<Item = (usize, Kind)> {
        let has_mode = move |at: usize| key.len() > 1 || self.modeless.binary_search(&(key[0], at)).is_err();
        self.features.iter().copied().filter(move |&(at, _)| !key.contains(&at) && has_mode(at))
    }

    /// The features that any sketch holds.
    pub(super) fn used_features(&self) -> Vec<(usize, Kind)> {
        distinct(self.groupings.iter().flat_map(|by| self.features_of(&by.key)))
    }
}

fn distinct<T: Ord>(items: impl Iterator<Item = T>) -> Vec<T> {
    items.collect::<std::collections::BTreeSet<T>>().into_iter().collect()
}

/// Whether numbers go up by one from 0 or 1.
fn counts_rows(numbers: &[f64]) -> bool {
    numbers.len() >= MIN_KEYS
        && [0.0, 1.0].contains(&numbers[0])
        && numbers.windows(2).all(|two| two[1] == two[0] + 1.0)
}

/// The key as stored and, if it has a time, by the periods of every grain that its spelling allows.
fn by_grain(
    key: &[usize],
    columns: &[ColumnInfo],
    head: &Batch,
    decoded: &mut Decoded,
    sketcher: &Sketcher,
) -> Result<Vec<Grouping>> {
    let Some((part, own)) = time_part(columns, key) else {
        return Ok(vec![Grouping { key: key.to_vec(), time: None }]);
    };
    let mut ways = vec![vec![Grain::Exact]];
    ways.extend(
        Grain::ALL.iter().filter(|&&grain| grain >= own && grain != Grain::Exact).map(|&grain| vec![grain]),
    );
    // A date is stored as its day's key, and a year as its year's.
    if own != Grain::Exact {
        let both = [(key[part], Grain::Exact), (key[part], own)];
        decoded.complete(head, &both, &[], sketcher)?;
        if decoded.hashes[&both[0]] == decoded.hashes[&both[1]] {
            ways.remove(1);
            ways[0].push(own);
        }
    }
    Ok(ways
        .into_iter()
        .map(|serves| Grouping { key: key.to_vec(), time: Some(KeyTime { part, own, serves }) })
        .collect())
}

/// Finds the keys in a table's first batch, and leaves in `decoded` what that took.
fn find_keys(
    columns: &[ColumnInfo],
    head: &Batch,
    decoded: &mut Decoded,
    sketcher: &Sketcher,
) -> Result<Found> {
    let stored_as = |any: &'static [Stored]| {
        (0..columns.len()).filter(|&at| columns[at].kind.is_some() && any.contains(&columns[at].stored))
    };
    let decimals: Vec<_> = stored_as(&[Stored::Decimal]).map(|at| (at, Kind::Numbers)).collect();
    let mut parts: Vec<usize> = stored_as(&[Stored::Text, Stored::Integer, Stored::Date, Stored::Instant])
        .chain(stored_as(&[Stored::Boolean]).take(keys::COMBINED_FLAGS))
        .collect();
    let as_stored = |parts: &[usize]| parts.iter().map(|&at| (at, Grain::Exact)).collect::<Vec<_>>();
    decoded.complete(head, &as_stored(&parts), &decimals, sketcher)?;
    let nearly_whole = |&at: &usize| decoded.numbers(at).is_some_and(keys::is_nearly_whole);
    parts.extend(stored_as(&[Stored::Decimal]).filter(nearly_whole));
    parts.sort_unstable();
    decoded.complete(head, &as_stored(&parts), &[], sketcher)?;
    let profile = |at: usize| {
        let profile =
            Profile::new(at, &columns[at].name, columns[at].stored, &decoded.hashes[&(at, Grain::Exact)]);
        decoded.numbers(at).is_none_or(|numbers| profile.is_spoilt_id(numbers)).then_some(profile)
    };
    Ok(keys::find(parts.into_iter().filter_map(profile).collect(), columns.len()))
}
