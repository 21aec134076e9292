//! The key columns of some rows, from which every join starts.

use std::sync::Arc;

use mi_sketch::Sketcher;
use mi_tables::{Batch, Table};
use rayon::prelude::*;

use super::batches::for_each_batch;
use super::columns::find_all;
use super::key_cells::{KeyCells, KeyReader, NO_KEY};
use crate::engine::Tracker;
use crate::{Error, Result};

/// Stands for a time that a row lacks. It comes before every other.
pub(crate) const NO_TIME: i64 = i64::MIN;
/// No clock is more microseconds from UTC.
const FARTHEST_ZONE: i64 = 14 * 3_600_000_000;

#[derive(Clone, Default)]
pub(crate) struct Frame {
    pub(crate) rows: usize,
    pub(crate) columns: Vec<(String, KeyCells)>,
    cutoffs: Option<Arc<Cutoffs>>,
}

/// The cut-off of each row, in microseconds since 1970, or [`NO_TIME`].
struct Cutoffs {
    /// As its own clock shows it, and in UTC.
    local: Vec<i64>,
    utc: Vec<i64>,
}

impl Frame {
    /// Reads the named columns of all further rows, with all their values as text.
    pub(crate) fn read(
        table: &mut Table,
        names: &[String],
        sketcher: &Sketcher,
        tracker: &Tracker,
    ) -> Result<Self> {
        let columns = find_all(table, names)?;
        table.select(&columns);
        let mut reader = FrameReader::new(table, names.iter().cloned().zip(columns), usize::MAX);
        for_each_batch(table, |batch| {
            reader.push(batch, 0..batch.len(), sketcher)?;
            tracker.rows_read(batch.len())
        })?;
        Ok(reader.finish())
    }

    /// Each row's cut-off, if they have any: in UTC to compare it with times that have a zone as it has, and
    /// otherwise as its clock shows it.
    pub(crate) fn cutoffs(&self, is_zoned: bool) -> &[i64] {
        self.cutoffs.as_ref().map_or(&[], |cutoffs| if is_zoned { &cutoffs.utc } else { &cutoffs.local })
    }

    /// Takes the times from which its rows were `known` as their cut-offs. On the other clock, they are as early as any zone makes them.
    pub(crate) fn cut_off_when_known(&mut self, known: &[i64], is_zoned: bool) {
        let early = known.iter().map(|time| time.saturating_sub(FARTHEST_ZONE)).collect();
        let (local, utc) = if is_zoned { (early, known.to_vec()) } else { (known.to_vec(), early) };
        self.cutoffs = Some(Arc::new(Cutoffs { local, utc }));
    }

    /// Adds a column, or replaces that of the same name.
    pub(crate) fn set(&mut self, name: &str, cells: KeyCells) {
        self.columns.retain(|(own, _)| own != name);
        self.columns.push((name.to_owned(), cells));
    }

    /// # Panics
    /// Unless it has the column, which a frame is read to have.
    pub(crate) fn column(&self, name: &str) -> &KeyCells {
        &self.columns.iter().find(|(own, _)| own == name).expect("a frame has the columns of its joins").1
    }

    /// Takes the cut-offs from a column. Says whether that holds times, or nothing at all.
    pub(crate) fn cut_off_at(&mut self, column: &str) -> bool {
        let KeyCells { codes, values } = self.column(column);
        let times = values.times.as_ref().map_or(&[][..], |times| &times.values);
        let on_clock = |is_zoned| {
            let start = |&code: &u32| Some(times.get(code as usize).copied()??.start(is_zoned));
            codes.iter().map(|code| start(code).unwrap_or(NO_TIME)).collect()
        };
        let has_times = times.len() == values.hashes.len();
        self.cutoffs = Some(Arc::new(Cutoffs { local: on_clock(false), utc: on_clock(true) }));
        has_times
    }

    pub(crate) fn take(&self, rows: &[usize]) -> Self {
        let pick = |all: &[i64]| rows.iter().map(|&row| all[row]).collect();
        let column = |(name, cells): &(String, KeyCells)| (name.clone(), cells.take(rows.iter().copied()));
        Self {
            rows: rows.len(),
            columns: self.columns.iter().map(column).collect(),
            cutoffs: self
                .cutoffs
                .as_ref()
                .map(|it| Arc::new(Cutoffs { local: pick(&it.local), utc: pick(&it.utc) })),
        }
    }
}

/// Makes a [`Frame`] of a table's batches.
pub(crate) struct FrameReader {
    rows: usize,
    columns: Vec<(String, KeyReader)>,
}

impl FrameReader {
    /// The frame will have these columns of the table, each once, under these names, and so many values of each as text.
    pub(crate) fn new(
        table: &Table,
        wanted: impl IntoIterator<Item = (String, usize)>,
        texts: usize,
    ) -> Self {
        let mut columns: Vec<(String, KeyReader)> = Vec::new();
        for (name, column) in wanted {
            if columns.iter().all(|(other, _)| *other != name) {
                columns.push((name, KeyReader::new(table, column, texts)));
            }
        }
        Self { rows: 0, columns }
    }

    /// Appends these rows of a batch.
    pub(crate) fn push(
        &mut self,
        batch: &Batch,
        rows: impl ExactSizeIterator<Item = usize> + Clone + Sync,
        sketcher: &Sketcher,
    ) -> Result<()> {
        self.rows += rows.len();
        if self.rows >= NO_KEY as usize {
            return Err(Error::Usage(
                "over 4 billion rows cannot be joined at once; take them in parts".to_owned(),
            ));
        }
        self.columns.par_iter_mut().try_for_each(|(_, reader)| reader.push(batch, rows.clone(), sketcher))
    }

    pub(crate) fn finish(self) -> Frame {
        let columns = self.columns.into_iter().map(|(name, reader)| (name, reader.finish())).collect();
        Frame { rows: self.rows, columns, cutoffs: None }
    }
}
