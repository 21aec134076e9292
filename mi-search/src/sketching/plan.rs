//! Decides, from the head of a table, which keys and features to sketch.

use mi_core::Kind;
use mi_sketch::Sketcher;
use serde::{Deserialize, Serialize};

use super::Decoded;
use super::keys::{self, Part};
use crate::table::{Batch, Readings, Table};
use crate::{Result, Stored};

/// The keys and features of a table, as positions of its columns.
#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
pub(crate) struct Plan {
    /// The names of all columns.
    pub(crate) names: Vec<String>,
    pub(crate) keys: Vec<Vec<usize>>,
    pub(crate) features: Vec<(usize, Kind)>,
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
        let mut decoded = Decoded::default();
        decoded.complete(head, &parts, &[], sketcher)?;
        if keys.is_empty() {
            let numeric = |column: usize| columns[column].stored == Stored::Integer;
            let part =
                |&column: &usize| Part { column, numeric: numeric(column), hashes: &decoded.hashes[&column] };
            keys = keys::find(&parts.iter().map(part).collect::<Vec<_>>(), columns.len());
        }
        let names = columns.iter().map(|column| column.name.clone()).collect();
        Ok((Self { names, keys, features, readings: Some(table.readings()) }, decoded))
    }

    /// Every column that is part of a key, once.
    pub(super) fn key_parts(&self) -> Vec<usize> {
        let mut parts = self.keys.concat();
        parts.sort_unstable();
        parts.dedup();
        parts
    }

    /// The keys, by the names of their columns.
    pub(crate) fn key_names(&self) -> Vec<Vec<String>> {
        self.keys.iter().map(|key| key.iter().map(|&at| self.names[at].clone()).collect()).collect()
    }
}
