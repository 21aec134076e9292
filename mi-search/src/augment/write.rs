//! Writes a table with the features of a plan joined on.

use std::path::Path;
use std::sync::Arc;

use arrow_array::{ArrayRef, UInt32DictionaryArray};
use arrow_schema::Field;
use mi_tables::{Layout, NewFile, Output, ReadOptions, Source, Written, message, quoted};
use rayon::prelude::*;

use super::report::Added;
use super::unmatched;
use crate::engine::Tracker;
use crate::notice::{Note, NoticeKind};
use crate::plan::{Feature, Joined};
use crate::reading::{Frame, NO_KEY, SameFile, Snapshot, for_each_batch};
use crate::{Error, Lake, Result};

/// A feature with its values.
pub(crate) struct NewColumn<'a> {
    pub(crate) feature: &'a Feature,
    pub(crate) joined: &'a Joined,
    /// For each value, whether the table gave it. The 0 that no rows give does not count.
    is_matched: Vec<bool>,
    pub(crate) matched_rows: u64,
    filled_rows: u64,
}

impl<'a> NewColumn<'a> {
    pub(crate) fn all(features: &'a [Feature], joined: &'a [Joined]) -> Vec<Self> {
        features.par_iter().zip(joined).map(|(feature, joined)| Self::new(feature, joined)).collect()
    }

    pub(super) fn new(feature: &'a Feature, joined: &'a Joined) -> Self {
        let rows = |marks: &[bool]| {
            joined.places.iter().filter(|&&place| marks.get(place as usize) == Some(&true)).count() as u64
        };
        let is_filled = Vec::from_iter((0..joined.values.len()).map(|at| !joined.values.is_missing(at)));
        let filled_rows = rows(&is_filled);
        let is_matched = match joined.values.try_numbers().ok().filter(|_| feature.is_zero_without_rows()) {
            Some(totals) => totals.iter().map(|total| total.abs() > 0.0).collect(),
            None => is_filled,
        };
        Self { feature, joined, matched_rows: rows(&is_matched), is_matched, filled_rows }
    }

    pub(super) fn is_matched(&self, place: usize) -> bool {
        self.is_matched.get(place) == Some(&true)
    }

    /// What there is to say of its values.
    pub(crate) fn note(&self) -> Option<Note> {
        let name = &self.feature.name;
        self.joined.is_rounded(self.feature).then(|| {
            let said = message!(
                "the column {} comes from whole numbers above 2^53, and some of its values are rounded to about \
                 16 digits; `--labels` keeps every digit of IDs",
                quoted(name)
            );
            NoticeKind::Reading.note(said).of(&self.feature.join().table).on(&self.feature.column)
        })
    }

    /// What is reported of columns that were joined to the rows of `frame`.
    pub(crate) fn added(columns: &[Self], frame: &Frame) -> Vec<Added> {
        let added =
            |(own, unmatched): (&Self, _)| Added::new(own.feature, own.joined, own.filled_rows, unmatched);
        columns.iter().zip(unmatched::keys(columns, frame)).map(added).collect()
    }
}

/// Where a table is written to.
#[derive(Clone, Copy)]
pub(crate) struct Destination<'a> {
    /// `None` for memory.
    pub(crate) path: Option<&'a Path>,
    pub(crate) escape_formulas: bool,
}

impl Destination<'_> {
    /// Fails early for a file that cannot be written, would replace a table, or lies in a folder of parts.
    pub(crate) fn check(self, table: &Source, lake: &Lake) -> Result<()> {
        let Some(out) = self.path else { return Ok(()) };
        let is_input = |path: &Path| {
            let file = SameFile::new(Some(path));
            Ok::<_, Error>(file.is_in(table.file()) || lake.any_path(|path| file.is_in(path))?)
        };
        if out.exists() && is_input(out)? {
            return Err(Error::OutputIsInput { path: out.to_owned() });
        }
        if is_input(NewFile::folder_of(out))? {
            return Err(Error::Usage(format!(
                "{} would lie inside an input, a table that is a folder of Parquet parts; choose an output outside it",
                out.display()
            )));
        }
        Ok(Output::check(out)?)
    }

    /// Writes `source`, with `columns` after its own, if it is as it was `before` its keys were read.
    pub(crate) fn write(
        self,
        (source, read): (&Source, &ReadOptions),
        before: &Snapshot<'_>,
        columns: &[NewColumn<'_>],
        tracker: &Tracker,
    ) -> Result<Written> {
        let changed = || before.changed();
        let arrays: Vec<ArrayRef> =
            columns.iter().map(|column| column.joined.array(column.feature)).collect();
        let field = |(column, array): (&NewColumn<'_>, &ArrayRef)| {
            Field::new(&column.feature.name, array.data_type().clone(), true)
        };
        let mut layout = Layout::new(source, read, self.path)?;
        layout.added = columns.iter().zip(&arrays).map(field).collect();
        let output = source.scan(read, |table| {
            let mut output = match self.path {
                Some(path) => Output::create(path, table, &layout, self.escape_formulas)?,
                None => Output::memory(table, &layout),
            };
            if output.keeps_cells(table) {
                table.select(&[]);
            }
            let mut first = 0;
            for_each_batch(table, |batch| {
                let cells = |(column, values): (&NewColumn<'_>, &ArrayRef)| -> Result<ArrayRef> {
                    let keys = column.joined.places.get(first..first + batch.len()).ok_or_else(changed)?;
                    let keys = keys.iter().map(|&key| (key != NO_KEY).then_some(key)).collect();
                    Ok(Arc::new(UInt32DictionaryArray::new(keys, Arc::clone(values))))
                };
                output.write(batch, &columns.iter().zip(&arrays).map(cells).collect::<Result<Vec<_>>>()?)?;
                first += batch.len();
                tracker.rows_read(batch.len())
            })?;
            if columns.iter().all(|column| column.joined.places.len() == first) {
                Ok(output)
            } else {
                Err(changed())
            }
        });
        // A file that is being rewritten may fail to be read in any way.
        before.check()?;
        Ok(output?.0.finish()?)
    }

    /// What there is to say of the cells that were written.
    pub(crate) fn note(self, written: &Written) -> Option<Note> {
        Some(NoticeKind::Formulas.note(match written.formula_cells {
            cells if cells == 0 || self.escape_formulas => return None,
            1 => message!("1 cell begins as a spreadsheet formula does and was kept as it is; `--escape-formulas` makes it text"),
            cells => message!(
                "{} cells begin as a spreadsheet formula does and were kept as they are; `--escape-formulas` makes them text",
                cells
            ),
        }))
    }
}
