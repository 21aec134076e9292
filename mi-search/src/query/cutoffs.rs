//! A query whose rows have cut-offs: which of them are scored, and the keys that dated features vary by.

use std::sync::Arc;

use mi_core::{MISSING_KEY, mix};
use mi_sketch::Sketcher;
use mi_tables::{Message, message};

use super::key::KeyColumns;
use super::probe::Probe;
use crate::reading::{KeyCells, NO_TIME};
use crate::{JoinOptions, Result};

/// Features are scored on about this many rows for each key that a sketch keeps.
const ROWS_PER_KEY: usize = 20;

impl Probe {
    /// Takes the cut-offs from a column, and leaves a target only to the rows that are to be scored: those that
    /// have a cut-off and, if sketches have a `size`, are in a sample. Fails with what is wrong with the column.
    pub(super) fn cut_off(&mut self, column: &str, size: Option<usize>) -> Result<(), Message> {
        let first = self.frame.column(column).values.texts().next().map(str::to_owned);
        if !self.frame.cut_off_at(column) || first.is_none() {
            let held = first.map_or("nothing".to_owned(), |text| format!("values such as {text:?}"));
            return Err(message!(
                "holds {}, and `--as-of` needs times such as 2024-01-31 or 2024-01-31T09:30; `--dates` and \
                 `--date-order` say how to read dates",
                held
            ));
        }
        let is_scored = |&row: &usize| self.cutoffs()[row] != NO_TIME && !self.target.is_missing(row);
        let mut rows = Vec::from_iter((0..self.frame.rows).filter(is_scored));
        if let Some(size) = size.filter(|size| rows.len() > ROWS_PER_KEY * size) {
            rows = self.sample(rows, size);
        }
        let mut places = vec![usize::MAX; self.frame.rows];
        rows.into_iter().for_each(|row| places[row] = row);
        self.target = self.target.take(places);
        Ok(())
    }

    /// Each row's cut-off, as its clock shows it. There are none without a column of them.
    pub(crate) fn cutoffs(&self) -> &[i64] {
        self.frame.cutoffs(false)
    }

    /// The rows of the keys with the lowest hashes. If `size` keys have too many, those of some of their cut-offs.
    fn sample(&self, rows: Vec<usize>, size: usize) -> Vec<usize> {
        let parts = Vec::from_iter(self.ways[0].iter().map(|part| self.frame.column(&part.name)));
        let hash = |row: usize| {
            let part = |hash, cells: &&KeyCells| {
                mix(hash, cells.values.hashes.get(cells.codes[row] as usize).copied().unwrap_or(MISSING_KEY))
            };
            parts.iter().fold(0, part)
        };
        let (mut ranked, most) =
            (Vec::from_iter(rows.into_iter().map(|row| (hash(row), row))), ROWS_PER_KEY * size);
        ranked.sort_unstable();
        let (mut kept, mut keys) = (0, ranked.chunk_by(|a, b| a.0 == b.0).enumerate());
        while let Some((_, key)) = keys.next().filter(|&(count, _)| count < size || kept < most) {
            kept += key.len();
        }
        let share = (most as f64 / kept as f64 * u64::MAX as f64) as u64;
        ranked[..kept]
            .iter()
            .filter(|&&(hash, row)| mix(hash, self.cutoffs()[row] as u64) <= share)
            .map(|it| it.1)
            .collect()
    }

    /// Adds the key that has the cut-off beside the columns of `key`, which is `None` for a way without any.
    /// Its parts are a panel: the cut-offs of one key share their history, and the keys of one cut-off their time.
    pub(crate) fn add_dated_key(
        &mut self,
        way: usize,
        key: Option<usize>,
        sketcher: &Sketcher,
    ) -> Result<usize> {
        let key = key.map(|key| &self.keys[key]);
        let names = Vec::from_iter(key.iter().flat_map(|key| &key.names).chain(&self.as_of).cloned());
        let route = key.map_or(&self.route, |key| &key.route);
        if let Some(known) =
            self.keys.iter().position(|key| key.names == names && Arc::ptr_eq(&key.route, route))
        {
            return Ok(known);
        }
        let columns = KeyColumns::new(way, names, route);
        let options = JoinOptions { grain: Some(mi_tables::Grain::Exact), lag: 0, ..self.options.clone() };
        let dated = self.at_each_grain(&columns, &options, sketcher)?;
        self.keys.extend(dated.into_iter().take(1));
        Ok(self.keys.len() - 1)
    }
}
