//! Decides, from the head of a table, which keys and features to sketch.

use mi_core::Kind;
use mi_sketch::Sketcher;
use serde::{Deserialize, Serialize};

use super::Decoded;
use super::keys::{self, Found, Profile};
use crate::{ColumnInfo, Result, Stored};
use mi_tables::{Batch, Readings, Table};

/// The keys and features of a table, as positions of its columns.
#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
pub(crate) struct Plan {
    /// The names of all columns.
    pub(crate) names: Vec<String>,
    pub(crate) keys: Vec<Vec<usize>>,
    pub(crate) features: Vec<(usize, Kind)>,
    /// Pairs of a key of one column and a column of labels that is no feature of it.
    modeless: Vec<(usize, usize)>,
    /// `None` for a table without rows.
    pub(crate) readings: Option<Readings>,
}

impl Plan {
    /// Plans on those of the `declared` keys that the table has or, if none, on the keys found in
    /// `head`, its first batch. Also returns the hashes and values worked out on the way.
    pub(super) fn new(
        table: &Table,
        head: &Batch,
        declared: &[Vec<String>],
        sketcher: &Sketcher,
    ) -> Result<(Self, Decoded)> {
        let columns = table.columns();
        let positions = |key: &Vec<String>| key.iter().map(|name| table.find(name).ok()).collect();
        let mut keys: Vec<Vec<usize>> = Vec::new();
        for key in declared.iter().filter_map(positions) {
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
        let names = columns.iter().map(|column| column.name.clone()).collect();
        let plan = Self { names, keys, features, modeless, readings: Some(table.readings()) };
        decoded.complete(head, &plan.key_parts(), &[], sketcher)?;
        Ok((plan, decoded))
    }

    /// Every column that is part of a key, once.
    pub(super) fn key_parts(&self) -> Vec<usize> {
        let mut parts = self.keys.concat();
        parts.sort_unstable();
        parts.dedup();
        parts
    }

    /// The features that the sketch on `key` holds.
    pub(super) fn features_of(&self, key: &[usize]) -> impl Iterator<Item = (usize, Kind)> {
        let has_mode = move |at: usize| key.len() > 1 || self.modeless.binary_search(&(key[0], at)).is_err();
        self.features.iter().copied().filter(move |&(at, _)| !key.contains(&at) && has_mode(at))
    }

    /// The features that any sketch holds.
    pub(super) fn used_features(&self) -> Vec<(usize, Kind)> {
        let mut used: Vec<_> = self.keys.iter().flat_map(|key| self.features_of(key)).collect();
        used.sort_unstable();
        used.dedup();
        used
    }

    /// The keys, by the names of their columns.
    pub(crate) fn key_names(&self) -> Vec<Vec<String>> {
        self.keys.iter().map(|key| key.iter().map(|&at| self.names[at].clone()).collect()).collect()
    }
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
    decoded.complete(head, &parts, &decimals, sketcher)?;
    let nearly_whole = |&at: &usize| decoded.numbers(at).is_some_and(keys::is_nearly_whole);
    parts.extend(stored_as(&[Stored::Decimal]).filter(nearly_whole));
    parts.sort_unstable();
    decoded.complete(head, &parts, &[], sketcher)?;
    let profile = |at: usize| {
        let profile = Profile::new(at, &columns[at].name, columns[at].stored, &decoded.hashes[&at]);
        decoded.numbers(at).is_none_or(|numbers| profile.is_spoilt_id(numbers)).then_some(profile)
    };
    Ok(keys::find(parts.into_iter().filter_map(profile).collect(), columns.len()))
}
