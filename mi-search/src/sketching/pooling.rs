//! Notices that the rows of a key are different things: that a column sorts them into regular groups.
//!
//! The evidence is a sample of whole keys, so it does not depend on how a table is sorted or cut into parts.

use std::cmp::Reverse;
use std::collections::BTreeMap;

use mi_core::{Column, Kind, Labels, MISSING_KEY, mix};
use mi_sketch::{Sketcher, Tupsk, Xxh3};
use mi_tables::{Batch, ColumnInfo, Grain, Meaning, Message, Name, Shape, Stored, Table, message};
use serde::{Deserialize, Serialize};
use xxhash_rust::xxh3::xxh3_64;

use super::decode::{Decoded, Grouped, Keep};
use crate::Result;

/// A sample has the keys of the lowest hashes: this many, or fewer once they have enough rows, or too many cells.
const MOST_KEYS: usize = 256;
const FEWEST_KEYS: usize = 8;
const ENOUGH_ROWS: usize = 1024;
const MOST_CELLS: usize = 1 << 17;
/// The most columns that may tell rows apart, and the most others, that are looked at.
const MOST_COLUMNS: usize = 16;
/// Columns tell the rows of a key apart if they leave at most this share of the repeats.
const UNTOLD: f64 = 0.05;
/// Groups are regular if this share of the rows is there that they would have if none lacked any. A column
/// of whole numbers with no telling name may number repeated measurements, so it needs nearly all.
const REGULAR: f64 = 0.25;
const COMPLETE: f64 = 0.95;

/// What a column may be to the rows of a key.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Serialize, Deserialize)]
enum Role {
    Measure,
    WholeNumber,
    Label,
    Period,
    /// A date or an instant.
    Timestamp,
}

/// A column that is looked at.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub(crate) struct Watched {
    pub(crate) at: usize,
    name: String,
    role: Role,
}

impl Watched {
    /// Those of a table's columns.
    pub(crate) fn all(columns: &[ColumnInfo]) -> Vec<Self> {
        let watch = |(at, column): (usize, &ColumnInfo)| {
            let meaning = Name::new(&column.name).meaning();
            let is_period = column.time.is_some()
                || meaning == Meaning::Time
                || columns.iter().any(|other| other.parts.contains(&at));
            let role = match column.stored {
                _ if !matches!(column.kind, Some(Kind::Labels | Kind::Numbers)) => return None,
                Stored::Decimal => Role::Measure,
                Stored::Date | Stored::Instant => Role::Timestamp,
                _ if is_period => Role::Period,
                Stored::Integer if meaning == Meaning::Value => Role::Measure,
                Stored::Integer if meaning == Meaning::Unknown => Role::WholeNumber,
                _ => Role::Label,
            };
            Some(Self { at, name: column.name.clone(), role })
        };
        let (labels, numbers): (Vec<_>, Vec<_>) =
            columns.iter().enumerate().filter_map(watch).partition(|column| column.role > Role::WholeNumber);
        labels.into_iter().take(MOST_COLUMNS).chain(numbers.into_iter().take(MOST_COLUMNS)).collect()
    }

    /// Whether it could sort the rows of a key in these columns into groups.
    pub(crate) fn may_divide(&self, key: &[usize]) -> bool {
        self.role != Role::Measure && !key.contains(&self.at)
    }
}

/// How the rows of a key differ.
// An index stores it by its place here, so new ones go last.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Serialize, Deserialize)]
pub(crate) enum Difference {
    Label,
    Time,
    /// They are of one time, and were written at different ones.
    Revision,
}

/// Different things that the sketches of a key hold as one. Stored in an index: the fields may not change.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub(crate) struct Pooled {
    pub(crate) shape: Shape,
    /// The columns of the key and of the filter, sorted.
    pub(crate) columns: Vec<String>,
    /// The columns that tell the things apart.
    pub(crate) by: Vec<String>,
    pub(crate) difference: Difference,
    /// The columns that have one value for each key all the same.
    pub(crate) fixed: Vec<String>,
}

impl Pooled {
    /// What a search says of it.
    pub(crate) fn message(&self) -> Message {
        self.message_with(message!("`--indicators {}` keeps them apart", self.by.join(",")))
    }

    /// The same with another `remedy` for labels.
    pub(crate) fn message_with(&self, remedy: Message) -> Message {
        let by = Vec::from_iter(self.by.iter().map(|name| format!("{name:?}"))).join(" and ");
        message!("each value is made of rows that differ by {}; ", by)
            + match self.difference {
                Difference::Label => remedy,
                Difference::Time => remedy + message!(", and a time in `--key` joins each to its own"),
                Difference::Revision => {
                    message!("if they are revisions, `--agg last` takes the one that stands last")
                }
            }
    }
}

/// All the rows of some keys of a table.
#[derive(Clone, Debug, Serialize, Deserialize)]
pub(crate) struct KeySample {
    shape: Shape,
    /// The columns of the key and of the filter, with their names.
    key: Vec<(usize, String)>,
    has_time: bool,
    /// Each with whether it is known by its values, and not by the hashes of its keys.
    columns: Vec<(Watched, bool)>,
    /// The cells of each key's rows, by its hash. No other key up to the `threshold` has come.
    cells: BTreeMap<u64, Vec<u64>>,
    threshold: u64,
}

impl KeySample {
    /// Columns whose values are decoded in any case, as `is_feature` says, need no hashes.
    pub(crate) fn new(
        shape: Shape,
        (key, has_time): (Vec<(usize, String)>, bool),
        watched: &[Watched],
        is_feature: impl Fn(usize) -> bool,
    ) -> Self {
        let by_values = |column: &Watched| {
            matches!(column.role, Role::Measure | Role::Timestamp) || is_feature(column.at)
        };
        let columns = watched.iter().map(|column| (column.clone(), by_values(column))).collect();
        Self { shape, key, has_time, columns, cells: BTreeMap::new(), threshold: MISSING_KEY - 1 }
    }

    pub(crate) fn see(&mut self, batch: &Batch, decoded: &mut Decoded, sketcher: &Sketcher) -> Result<()> {
        let of = |by_values: bool| {
            self.columns.iter().filter(move |column| column.1 == by_values).map(|(column, _)| column.at)
        };
        let parts =
            Vec::from_iter(self.key.iter().map(|&(at, _)| at).chain(of(false)).map(|at| (at, Grain::Exact)));
        decoded.complete(batch, &parts, &Vec::from_iter(of(true).map(|at| (at, Kind::Numbers))), sketcher)?;
        let hashes = |at: usize| decoded.hashes[&(at, Grain::Exact)].by_row();
        let mut keys = hashes(self.key[0].0).to_vec();
        for &(at, _) in &self.key[1..] {
            keys.iter_mut()
                .zip(hashes(at))
                .filter(|(key, _)| **key != MISSING_KEY)
                .for_each(|(key, &part)| *key = mix(*key, part));
        }
        // Hashes are spread evenly, so this low share of them mostly has enough rows.
        let mut highest = (u64::MAX / keys.len().max(1) as u64).saturating_mul(5 * ENOUGH_ROWS as u64 / 4);
        let grouped = loop {
            let grouped = Grouped::by_hashes(&keys, Keep::Upto(highest.min(self.threshold)));
            if highest >= self.threshold
                || self.is_full(grouped.hashes.len(), grouped.members().map(|it| it.1.count()).sum())
            {
                break grouped;
            }
            highest = highest.saturating_mul(4);
        };
        let cells_of = |(column, by_values): &(Watched, bool)| match by_values {
            true => Cells::of(&decoded.values[&column.at]),
            false => Ok(Cells::Hashes(hashes(column.at))),
        };
        let columns: Vec<Cells<'_>> = self.columns.iter().map(cells_of).collect::<Result<_>>()?;
        let (mut rows, mut count) = (0, 0);
        for (hash, members) in grouped.members() {
            if self.is_full(count, rows) {
                break;
            }
            let cells = self.cells.entry(hash).or_default();
            for row in members.take(MOST_CELLS.div_ceil(columns.len())) {
                cells.extend(columns.iter().map(|column| column.get(row)));
            }
            (rows, count) = (rows + cells.len() / self.columns.len(), count + 1);
        }
        self.trim();
        Ok(())
    }

    /// Adds the rows of another part of the table.
    pub(crate) fn merge(&mut self, other: &Self) {
        other.cells.iter().for_each(|(&hash, cells)| self.cells.entry(hash).or_default().extend(cells));
        self.trim();
    }

    fn is_full(&self, keys: usize, rows: usize) -> bool {
        keys >= MOST_KEYS
            || (keys >= FEWEST_KEYS && rows >= ENOUGH_ROWS)
            || rows * self.columns.len() >= MOST_CELLS
    }

    /// Keeps the lowest keys that make it full.
    fn trim(&mut self) {
        let mut rows = 0;
        let last = self.cells.iter().zip(1..).find(|&((_, cells), keys)| {
            rows += cells.len() / self.columns.len();
            self.is_full(keys, rows)
        });
        if let Some(((&hash, _), _)) = last {
            self.threshold = hash;
            self.cells.split_off(&(hash + 1));
            // Such a key is too large to be judged, and need not be held.
            self.cells
                .entry(hash)
                .and_modify(|cells| cells.truncate(MOST_CELLS.next_multiple_of(self.columns.len())));
        }
    }

    /// What the rows of a key differ by, if they fall into regular groups.
    pub(crate) fn pooled(&self) -> Option<Pooled> {
        let (rows, column) = (Rows::new(self), |at: usize| &self.columns[at].0);
        let repeats = rows.cells.len() - rows.key_count;
        (repeats >= 2 && rows.key_count >= 2).then_some(())?;
        let identifies = |groups: usize| (rows.cells.len() - groups) as f64 <= UNTOLD * repeats as f64;
        let (mut needed, fixed): (Vec<usize>, Vec<usize>) =
            (0..self.columns.len()).partition(|&at| rows.varies(at));
        needed.retain(|&at| column(at).role != Role::Measure);
        let mut groups = Partition::new(&rows, &needed);
        identifies(groups.count()).then_some(())?;
        // Counts and IDs tell rows apart too. They go first, and so the coarsest columns stay.
        needed.sort_by_cached_key(|&at| {
            (column(at).role != Role::WholeNumber, Reverse(groups.labels(at)), Reverse(at))
        });
        needed.retain(|&at| {
            let is_needed = !identifies(groups.count_without(at));
            if !is_needed {
                groups.remove(at);
            }
            is_needed
        });
        let is_regular = |&at: &usize| {
            let (coarser, labels) = (groups.count_without(at), groups.labels(at));
            let least = if column(at).role == Role::WholeNumber { COMPLETE } else { REGULAR };
            (rows.cells.len() - coarser) as f64 >= least * (coarser * (labels - 1)) as f64
        };
        let mut by: Vec<usize> = needed.iter().copied().filter(is_regular).collect();
        let difference = match (&needed[..], &by[..]) {
            (&[only], _)
                if self.has_time
                    && column(only).role == Role::Timestamp
                    && !self.is_clock_of_key(&rows, only) =>
            {
                by = vec![only];
                Difference::Revision
            }
            (_, []) => return None,
            _ if by.iter().all(|&at| column(at).role >= Role::Period) => Difference::Time,
            _ => Difference::Label,
        };
        by.sort_by_key(|&at| column(at).at);
        let names = |columns: Vec<usize>| columns.into_iter().map(|at| column(at).name.clone()).collect();
        let mut columns = Vec::from_iter(self.key.iter().map(|(_, name)| name.clone()));
        columns.sort();
        Some(Pooled { shape: self.shape, columns, by: names(by), difference, fixed: names(fixed) })
    }

    /// Whether a timestamp only gives the time of day, since it has one date in the rows of each key.
    fn is_clock_of_key(&self, rows: &Rows<'_>, at: usize) -> bool {
        let day = |row: &[u64]| f64::from_bits(row[at]).floor();
        let is_date = |&(key, _): &(usize, String)| {
            let place = self
                .columns
                .iter()
                .position(|(column, _)| column.at == key && column.role == Role::Timestamp);
            place.is_none_or(|place| {
                rows.cells.iter().all(|(_, row)| f64::from_bits(row[place]).fract() == 0.0)
            })
        };
        self.key.iter().all(is_date)
            && rows.cells.windows(2).all(|two| two[0].0 != two[1].0 || day(two[0].1) == day(two[1].1))
    }
}

/// A column of a batch, as numbers that are equal where its cells are.
enum Cells<'a> {
    Hashes(&'a [u64]),
    Numbers(&'a [f64]),
    Labels(&'a Labels<'static>),
}

impl<'a> Cells<'a> {
    fn of(column: &'a Column<'static>) -> Result<Self> {
        Ok(if let Column::Labels(labels) = column {
            Self::Labels(labels)
        } else {
            Self::Numbers(column.try_numbers()?)
        })
    }

    #[inline]
    fn get(&self, row: usize) -> u64 {
        match self {
            Self::Hashes(hashes) => hashes[row],
            Self::Numbers(numbers) if numbers[row].is_nan() => MISSING_KEY,
            Self::Numbers(numbers) => numbers[row].to_bits(),
            Self::Labels(labels) => {
                labels.name(labels.codes()[row]).map_or(MISSING_KEY, |label| xxh3_64(label.as_bytes()))
            }
        }
    }
}

/// The rows of a sample, each with its key. Those of a key stand together.
struct Rows<'a> {
    cells: Vec<(u64, &'a [u64])>,
    key_count: usize,
}

impl<'a> Rows<'a> {
    fn new(sample: &'a KeySample) -> Self {
        let keys = sample.cells.iter().filter(|(_, cells)| cells.len() < MOST_CELLS);
        let rows = |(&key, cells): (&u64, &'a Vec<u64>)| {
            cells.chunks_exact(sample.columns.len()).map(move |row| (key, row))
        };
        Self { key_count: keys.clone().count(), cells: keys.flat_map(rows).collect() }
    }

    fn varies(&self, column: usize) -> bool {
        self.cells.windows(2).any(|two| two[0].0 == two[1].0 && two[0].1[column] != two[1].1[column])
    }
}

/// Rows in groups, by their key and some columns.
struct Partition {
    /// The hashes of each of those columns' cells, by its place in the sample.
    columns: BTreeMap<usize, Vec<u64>>,
    /// For each row, the sum of these and of its key. A column is taken out by subtracting it.
    sums: Vec<u64>,
}

impl Partition {
    fn new(rows: &Rows<'_>, columns: &[usize]) -> Self {
        let hashes = |at: usize| Vec::from_iter(rows.cells.iter().map(|(_, row)| mix(row[at], at as u64)));
        let columns = BTreeMap::from_iter(columns.iter().map(|&at| (at, hashes(at))));
        let mut sums = Vec::from_iter(rows.cells.iter().map(|&(key, _)| key));
        for hashes in columns.values() {
            sums.iter_mut().zip(hashes).for_each(|(sum, &hash)| *sum = sum.wrapping_add(hash));
        }
        Self { columns, sums }
    }

    fn without(&self, column: usize) -> impl ExactSizeIterator<Item = u64> {
        self.sums.iter().zip(&self.columns[&column]).map(|(sum, &hash)| sum.wrapping_sub(hash))
    }

    fn remove(&mut self, column: usize) {
        self.sums = self.without(column).collect();
    }

    fn count(&self) -> usize {
        distinct(self.sums.iter().copied())
    }

    fn count_without(&self, column: usize) -> usize {
        distinct(self.without(column))
    }

    /// The number of different cells in a column.
    fn labels(&self, column: usize) -> usize {
        distinct(self.columns[&column].iter().copied())
    }
}

/// In a sparse table the first slot nearly always serves. A hash set would branch on whether each hash is new.
fn distinct(hashes: impl ExactSizeIterator<Item = u64>) -> usize {
    let (mut slots, mut count) = (vec![0; (4 * hashes.len()).next_power_of_two()], 0);
    let mask = slots.len() - 1;
    for hash in hashes.map(|hash| hash.max(1)) {
        let mut at = hash as usize & mask;
        while slots[at].min(slots[at] ^ hash) != 0 {
            at = (at + 1) & mask;
        }
        count += usize::from(std::mem::replace(&mut slots[at], hash) != hash);
    }
    count
}

/// What the rows of a key differ by in the first batch of a table, unless `column` is the same in all of them.
pub(crate) fn pooled_in(table: &Table, head: &Batch, key: &[usize], column: &String) -> Option<Pooled> {
    let (columns, sketcher) = (table.columns(), Sketcher::new(Xxh3, Tupsk).to_dyn());
    let has_time = key.iter().any(|&at| columns[at].time.is_some());
    let key = key.iter().map(|&at| (at, columns[at].name.clone())).collect();
    let watched = Some(Watched::all(columns)).filter(|watched| !watched.is_empty())?;
    let mut sample = KeySample::new(Shape::Stored, (key, has_time), &watched, |_| false);
    sample.see(head, &mut Decoded::default(), &sketcher).ok()?;
    sample.pooled().filter(|pooled| !pooled.fixed.contains(column))
}
