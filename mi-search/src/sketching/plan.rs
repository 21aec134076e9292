//! Decides, from the head of a table, which keys and features to sketch.

use mi_core::Kind;
use mi_sketch::Sketcher;
use serde::{Deserialize, Serialize};

use super::Decoded;
use super::keys::{self, Found, Profile};
use crate::table::{Batch, Readings, Table};
use crate::{Result, Stored};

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
    /// `head`, its first batch. Also returns the key hashes worked out on the way.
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
        let could_be_key = |at: usize| {
            let stored = columns[at].stored;
            columns[at].kind.is_some()
                && matches!(stored, Stored::Text | Stored::Integer | Stored::Date | Stored::Instant)
        };
        let mut parts: Vec<usize> = if keys.is_empty() {
            (0..columns.len()).filter(|&at| could_be_key(at)).collect()
        } else {
            keys.concat()
        };
        parts.sort_unstable();
        parts.dedup();
        let kinds = columns.iter().enumerate().filter_map(|(at, column)| Some((at, column.kind?)));
        let features: Vec<(usize, Kind)> = kinds.filter(|&(_, kind)| kind != Kind::Vectors).collect();
        let (mut decoded, mut modeless) = (Decoded::default(), Vec::new());
        decoded.complete(head, &parts, &[], sketcher)?;
        if keys.is_empty() {
            let profile = |&at: &usize| Profile::new(at, &columns[at], &decoded.hashes[&at]);
            Found { keys, modeless } =
                keys::find(&parts.iter().map(profile).collect::<Vec<_>>(), columns.len());
            modeless.retain(|&(_, at)| columns[at].kind == Some(Kind::Labels));
            modeless.sort_unstable();
        }
        let names = columns.iter().map(|column| column.name.clone()).collect();
        Ok((Self { names, keys, features, modeless, readings: Some(table.readings()) }, decoded))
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
