//! Reads the keys of new rows as a plan's query had them.

use mi_core::MISSING_KEY;
use mi_sketch::Sketcher;
use mi_tables::{Formats, Grain, Rezone, Table, Warning, folded};
use rayon::prelude::*;

use crate::engine::Tracker;
use crate::notice::{Note, NoticeKind, notes_of};
use crate::plan::{KeyPair, KeySet};
use crate::query::NO_KEY;
use crate::reading::{BatchKeys, KeyPart, Side, for_each_batch, hash_column, scan_shaped};
use crate::{Error, Plan, ReadOptions, Result, Source};

/// The keys of all rows, for one way to join.
#[derive(Default)]
pub(super) struct Keys {
    parts: Vec<KeyPart>,
    pub(super) set: KeySet,
    /// The number of each row's key, or [`NO_KEY`].
    pub(super) rows: Vec<u32>,
}

impl Keys {
    fn push(&mut self, mut keys: BatchKeys<'_>, rezoned: &[(usize, Rezone)]) -> Result<()> {
        for (column, rezone) in
            rezoned.iter().filter(|(column, _)| self.parts.iter().any(|part| part.column == *column))
        {
            keys.rezone(*column, rezone)?;
        }
        let number = |hash| match self.set.len() as u32 {
            _ if hash == MISSING_KEY => NO_KEY,
            next => *self.set.entry(hash).or_insert(next),
        };
        self.rows.extend(keys.key(&self.parts)?.into_iter().map(number));
        Ok(())
    }
}

pub(super) struct Rows {
    /// The table in the shape that was read, and the options with which to read all of it.
    pub(super) table: Source,
    pub(super) options: ReadOptions,
    pub(super) notes: Vec<Note>,
    ways: Vec<Keys>,
    /// The way by which each feature is joined.
    way_of: Vec<usize>,
}

impl Rows {
    /// Of `options`, the user has just given those `declared`, which go before the formats in the plan.
    pub(super) fn read(
        source: &Source,
        plan: &Plan,
        (options, declared): (&ReadOptions, &ReadOptions),
        sketcher: &Sketcher,
        tracker: &Tracker,
    ) -> Result<Self> {
        let declared = [&declared.labels, &declared.numbers, &declared.dates];
        let mut formats = plan.query.columns.clone();
        formats.retain(|name, _| !declared.into_iter().flatten().any(|other| folded(other) == folded(name)));
        let names: Vec<&String> =
            plan.features.iter().flat_map(|it| &it.join().on).map(|pair| &pair.left).collect();
        let scan = |table: &mut Table| {
            let mut scan = KeyScan::new(table, source.name(), plan, &formats)?;
            scan.run(table, sketcher, tracker).map(|()| scan)
        };
        let (scan, table, warnings) = scan_shaped(source, (options, &formats), &names, scan)?;
        let (notes, mut options) =
            ([notes_of(source.name(), &warnings), scan.notes].concat(), options.clone());
        formats.values().for_each(|format| format.lend_dates(&mut options));
        Ok(Self { table, options, notes, ways: scan.ways, way_of: scan.way_of })
    }

    /// The keys by which the plan's feature of this number is joined.
    pub(super) fn keys_of(&self, feature: usize) -> &Keys {
        &self.ways[self.way_of[feature]]
    }
}

#[derive(Default)]
struct KeyScan {
    table: String,
    ways: Vec<Keys>,
    way_of: Vec<usize>,
    /// The columns whose times are on another clock than the plan's were.
    rezoned: Vec<(usize, Rezone)>,
    /// The columns that should hold times and do not, which is no fault while they hold nothing.
    timeless: Vec<usize>,
    notes: Vec<Note>,
}

impl KeyScan {
    fn new(table: &mut Table, name: &str, plan: &Plan, formats: &Formats) -> Result<Self> {
        let mut scan = Self { table: name.to_owned(), ..Self::default() };
        for feature in &plan.features {
            if table.columns().iter().any(|column| column.name == feature.name) {
                return Err(scan.refuse(
                    &feature.name,
                    "is there already, and the plan adds one of that name; rename either",
                ));
            }
            let parts: Vec<KeyPart> =
                feature.join().on.iter().map(|pair| scan.part(table, pair)).collect::<Result<_>>()?;
            let way = scan.ways.iter().position(|way| way.parts == parts).unwrap_or(scan.ways.len());
            scan.ways.extend((way == scan.ways.len()).then(|| Keys { parts, ..Keys::default() }));
            scan.way_of.push(way);
        }
        for (name, format) in formats {
            let Ok(column) = table.find(name) else { continue };
            let (rezone, doubt) = format.clock_for(&table.format(column));
            scan.rezoned.extend(rezone.map(|rezone| (column, rezone)));
            let doubt = doubt.map(|message| Warning { column: Some(name.clone()), message }.sentence());
            scan.notes.extend(doubt.map(|doubt| NoticeKind::Times.note(doubt).of(&scan.table).on(name)));
        }
        table.select(&Vec::from_iter(scan.ways.iter().flat_map(|way| &way.parts).map(|part| part.column)));
        Ok(scan)
    }

    fn part(&mut self, table: &Table, pair: &KeyPair) -> Result<KeyPart> {
        let column = table.find(&pair.left)?;
        match pair.matching.period().filter(|&(grain, _)| grain != Grain::Exact) {
            Some((grain, lag)) if table.columns()[column].time.is_some() => {
                return Ok(KeyPart { column, grain, side: Side::Query { lag } });
            }
            Some(_) => self.timeless.push(column),
            None => {}
        }
        Ok(KeyPart::stored(column))
    }

    fn refuse(&self, column: &str, problem: &str) -> Error {
        Error::Column { table: self.table.clone(), column: column.to_owned(), problem: problem.to_owned() }
    }

    fn run(&mut self, table: &mut Table, sketcher: &Sketcher, tracker: &Tracker) -> Result<()> {
        if self.ways.is_empty() {
            return Ok(());
        }
        let columns = table.columns().to_vec();
        for_each_batch(table, |batch| {
            for &column in &self.timeless {
                if hash_column(batch, column, sketcher)?.iter().any(|&hash| hash != MISSING_KEY) {
                    return Err(self
                        .refuse(&columns[column].name, "holds no times, and the plan joins it by periods"));
                }
            }
            self.ways
                .par_iter_mut()
                .try_for_each(|way| way.push(BatchKeys::new(batch, sketcher), &self.rezoned))?;
            if self.ways[0].rows.len() >= NO_KEY as usize {
                return Err(Error::Usage(format!(
                    "{} has over 4 billion rows; apply the plan to parts of it",
                    self.table
                )));
            }
            tracker.rows_read(batch.len())
        })?;
        Ok(sketcher.health()?)
    }
}
