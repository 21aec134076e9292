//! A column of keys in memory: its distinct values, and which of them each row has.

use std::sync::Arc;

use foldhash::HashMap;
use mi_core::{KeyRules, MISSING_KEY, mix};
use mi_sketch::Sketcher;
use mi_tables::{Batch, Clock, Grain, GrainFinder, Rezone, Stored, Table, Time};

use super::columns::{hash_column, is_whole, whole_numbers};
use super::keys::{Side, hash_periods};
use crate::Result;

/// The number of a missing key.
pub(crate) const NO_KEY: u32 = u32::MAX;
/// The values of a column that are kept as text, to show why nothing joins.
pub(crate) const EXAMPLES: usize = 200;

#[derive(Clone)]
pub(crate) struct KeyCells {
    /// The number of each row's value, or [`NO_KEY`].
    pub(crate) codes: Arc<Vec<u32>>,
    pub(crate) values: Arc<KeyValues>,
}

/// The lists have an entry for each distinct value.
#[derive(Clone)]
pub(crate) struct KeyValues {
    pub(crate) stored: Stored,
    pub(crate) hashes: Vec<u64>,
    /// As they are written. There are at most [`EXAMPLES`].
    pub(crate) texts: Vec<String>,
    /// If nearly all are whole numbers, those or NaN.
    pub(crate) wholes: Option<Vec<f64>>,
    pub(crate) times: Option<Times>,
}

/// The values of a column as times.
#[derive(Clone)]
pub(crate) struct Times {
    /// The finest grain that their spelling allows.
    pub(crate) spelled: Grain,
    pub(crate) clock: Option<Clock>,
    pub(crate) values: Vec<Option<Time>>,
    pub(crate) finder: GrainFinder,
}

impl Times {
    /// Whether they are spelled with a time of day.
    pub(crate) fn has_clock(&self) -> bool {
        self.spelled < Grain::Day
    }
}

impl KeyCells {
    /// The cells of these rows. One that is out of range has no key.
    pub(crate) fn take(&self, rows: impl Iterator<Item = usize>) -> Self {
        let codes = rows.map(|row| self.codes.get(row).copied().unwrap_or(NO_KEY)).collect();
        Self { codes: Arc::new(codes), values: Arc::clone(&self.values) }
    }

    /// Moves its times to another clock.
    pub(crate) fn rezone(&mut self, rezone: &Rezone, sketcher: &Sketcher) -> Result<()> {
        let KeyValues { hashes, times: Some(times), .. } = Arc::make_mut(&mut self.values) else {
            return Ok(());
        };
        times.values.iter_mut().for_each(|time| *time = time.and_then(|time| rezone.apply(time)));
        *hashes = hash_periods(&times.values, Grain::Exact, Side::Lake, sketcher)?;
        Ok(())
    }
}

/// Makes [`KeyCells`] of one of a table's columns, as its batches arrive.
pub(crate) struct KeyReader {
    column: usize,
    numbers: HashMap<u64, u32>,
    codes: Vec<u32>,
    values: KeyValues,
}

impl KeyReader {
    pub(crate) fn new(table: &Table, column: usize) -> Self {
        let (info, clock) = (&table.columns()[column], table.clock(column));
        let times = info.time.map(|spelled| Times {
            spelled,
            clock,
            values: Vec::new(),
            finder: GrainFinder::default(),
        });
        let values =
            KeyValues { stored: info.stored, hashes: Vec::new(), texts: Vec::new(), wholes: None, times };
        Self { column, numbers: HashMap::default(), codes: Vec::new(), values }
    }

    /// Appends these rows of a batch.
    pub(crate) fn push(
        &mut self,
        batch: &Batch,
        rows: impl Iterator<Item = usize>,
        sketcher: &Sketcher,
    ) -> Result<()> {
        let (hashes, KeyValues { texts, wholes, times, .. }) =
            (hash_column(batch, self.column, sketcher)?, &mut self.values);
        let all_times = times.as_ref().map(|_| batch.times(self.column)).transpose()?.unwrap_or_default();
        // In two zones, one instant can fall on two dates.
        let instants = if times.as_ref().is_some_and(Times::has_clock) { &all_times[..] } else { &[] };
        let (is_first, mut new_rows) = (self.numbers.is_empty(), Vec::new());
        for row in rows {
            let time = instants.get(row).copied().flatten();
            let dated = time.map_or(hashes[row], |time| mix(hashes[row], time.period(Grain::Day) as u64));
            let next = self.numbers.len() as u32;
            let code =
                if hashes[row] == MISSING_KEY { NO_KEY } else { *self.numbers.entry(dated).or_insert(next) };
            new_rows.extend((code == next).then_some(row));
            self.codes.push(code);
        }
        if new_rows.is_empty() {
            return Ok(());
        }
        if wholes.is_some() || (is_first && is_whole(batch, self.column, &hashes)?) {
            let numbers = whole_numbers(batch, self.column)?;
            wholes.get_or_insert_default().extend(new_rows.iter().map(|&row| numbers[row]));
        }
        if is_first {
            let keys = batch.keys(self.column, KeyRules::Exact)?;
            texts.extend(
                new_rows.iter().take(EXAMPLES).map(|&row| keys.get(row).unwrap_or_default().to_owned()),
            );
        }
        if let Some(times) = times {
            let known = times.values.len();
            times.values.extend(new_rows.iter().map(|&row| all_times[row]));
            times.finder.see(&times.values[known..]);
        }
        self.values.hashes.extend(new_rows.iter().map(|&row| hashes[row]));
        Ok(())
    }

    pub(crate) fn finish(self) -> KeyCells {
        KeyCells { codes: Arc::new(self.codes), values: Arc::new(self.values) }
    }
}

/// The distinct combinations of some columns' values, numbered in the order in which they first appear.
pub(crate) struct Combinations {
    /// The number of each row's, or [`NO_KEY`] if it lacks a value.
    pub(crate) of_row: Vec<u32>,
    pub(crate) first_rows: Vec<u32>,
}

impl Combinations {
    pub(crate) fn of(rows: usize, columns: &[&KeyCells]) -> Self {
        let mut found = Self { of_row: vec![0; rows], first_rows: Vec::from_iter((rows > 0).then_some(0)) };
        for KeyCells { codes, values } in columns {
            let (width, mut first_rows) = (values.hashes.len() as u64, Vec::new());
            let cells = found.first_rows.len() as u64 * width;
            let mut dense = vec![NO_KEY; if cells <= 2 * rows as u64 + 1024 { cells as usize } else { 0 }];
            let mut sparse = HashMap::<u64, u32>::default();
            for ((number, &code), row) in found.of_row.iter_mut().zip(codes.iter()).zip(0..) {
                if *number == NO_KEY || code == NO_KEY {
                    *number = NO_KEY;
                    continue;
                }
                let cell = u64::from(*number) * width + u64::from(code);
                let known =
                    dense.get_mut(cell as usize).unwrap_or_else(|| sparse.entry(cell).or_insert(NO_KEY));
                if *known == NO_KEY {
                    *known = first_rows.len() as u32;
                    first_rows.push(row);
                }
                *number = *known;
            }
            found.first_rows = first_rows;
        }
        found
    }

    /// For each combination, the entry of `values` that stands for its value in a column.
    pub(crate) fn pick<T: Copy>(&self, column: &KeyCells, values: &[T]) -> Vec<T> {
        self.first_rows.iter().map(|&row| values[column.codes[row as usize] as usize]).collect()
    }
}
