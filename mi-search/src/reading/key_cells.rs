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
    /// As they are written, end to end, and where each ends. Unless all were asked for, only the first are kept.
    text: String,
    ends: Vec<usize>,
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

impl KeyValues {
    fn new(stored: Stored, hashes: Vec<u64>, times: Option<Times>) -> Self {
        Self { stored, hashes, text: String::new(), ends: Vec::new(), wholes: None, times }
    }

    /// Empty for one that was not kept.
    fn text(&self, code: usize) -> &str {
        let start = code.checked_sub(1).and_then(|before| self.ends.get(before)).copied().unwrap_or(0);
        self.ends.get(code).map_or("", |&end| &self.text[start..end])
    }

    pub(crate) fn texts(&self) -> impl Iterator<Item = &str> {
        (0..self.ends.len()).map(|code| self.text(code))
    }
}

impl KeyCells {
    /// Cells that are known only by their hashes. Each row has the one at its place.
    pub(crate) fn from_hashes(hashes: impl Iterator<Item = Option<u64>>, places: &[u32]) -> Self {
        let (mut numbers, mut distinct) = (HashMap::default(), Vec::new());
        let mut number = |hash| {
            *numbers.entry(hash).or_insert_with(|| {
                distinct.push(hash);
                distinct.len() as u32 - 1
            })
        };
        let codes = Arc::new(hashes.map(|hash| hash.map_or(NO_KEY, &mut number)).collect());
        let cells = Self { codes, values: Arc::new(KeyValues::new(Stored::Text, distinct, None)) };
        cells.take(places.iter().map(|&place| place as usize))
    }

    pub(crate) fn text_of_row(&self, row: usize) -> &str {
        self.values.text(self.codes[row] as usize)
    }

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
    /// The most values that are kept as text.
    texts: usize,
    numbers: HashMap<u64, u32>,
    codes: Vec<u32>,
    values: KeyValues,
}

impl KeyReader {
    pub(crate) fn new(table: &Table, column: usize, texts: usize) -> Self {
        let (info, clock) = (&table.columns()[column], table.clock(column));
        let times = info.time.map(|spelled| Times {
            spelled,
            clock,
            values: Vec::new(),
            finder: GrainFinder::default(),
        });
        let values = KeyValues::new(info.stored, Vec::new(), times);
        Self { column, texts, numbers: HashMap::default(), codes: Vec::new(), values }
    }

    /// Appends these rows of a batch.
    pub(crate) fn push(
        &mut self,
        batch: &Batch,
        rows: impl Iterator<Item = usize>,
        sketcher: &Sketcher,
    ) -> Result<()> {
        let (hashes, KeyValues { text, ends, wholes, times, .. }) =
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
        if ends.len() < self.texts {
            let keys = batch.keys(self.column, KeyRules::Exact)?;
            for &row in new_rows.iter().take(self.texts - ends.len()) {
                text.push_str(keys.get(row).unwrap_or_default());
                ends.push(text.len());
            }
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
