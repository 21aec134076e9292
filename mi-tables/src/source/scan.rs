//! Reads a source from its start, as often as it takes to settle what its columns hold.

use super::Source;
use super::content::Opened;
use crate::reader::{Known, Told};
use crate::{Formats, ReadOptions, Table, TableError, Warning};

/// One reading of a table. Unlike [`Source::scan`], it can be told what the columns hold, its
/// warnings are typed, and a time that [stands in several columns](crate::ColumnInfo::parts) is one more column.
#[derive(Clone, Copy, Debug)]
pub struct Scan<'a> {
    source: &'a Source,
    options: &'a ReadOptions,
    told: Told<'a>,
}

impl<'a> Scan<'a> {
    /// A scan that infers what `options` leave open.
    pub fn new(source: &'a Source, options: &'a ReadOptions) -> Self {
        Self {
            source,
            options,
            told: Told { labels: &source.labels, is_stream: source.is_stream(), ..Told::default() },
        }
    }

    /// Reads the columns that `formats` names by those. Nothing is inferred about them.
    #[must_use]
    pub fn formats(self, formats: &'a Formats) -> Self {
        Self { told: Told { formats: Some(formats), ..self.told }, ..self }
    }

    /// Promises that only these columns will be asked for. If all have formats, no other is looked at.
    #[must_use]
    pub fn only(self, columns: &'a [String]) -> Self {
        Self { told: Told { only: Some(columns), ..self.told }, ..self }
    }

    /// Offers only the table's own columns, and no time that stands in several.
    #[must_use]
    pub fn without_composites(self) -> Self {
        Self { told: Told { without_composites: true, ..self.told }, ..self }
    }

    /// Opens the table and gives it to `read`. Returns what that returns, and the warnings.
    ///
    /// If later rows overturn what was inferred from the first, `read` is called again with the
    /// table at its start, so it must keep nothing from one call to the next.
    pub fn run<T, E: From<TableError>>(
        self,
        mut read: impl FnMut(&mut Table) -> Result<T, E>,
    ) -> Result<(T, Vec<Warning>), E> {
        let Self { source, options, told } = self;
        let (named, mut known) = (|error: TableError| error.named(source.name()), Known::new());
        loop {
            let Opened { input, dialect, warnings } = source.open(options).map_err(named)?;
            let mut table =
                Table::open(source.name(), input, dialect, options, known, told).map_err(named)?;
            let outcome = read(&mut table);
            if outcome.is_err() {
                table.await_values();
            }
            if !table.is_revised() || table.is_stream {
                return Ok((outcome?, [warnings, table.warnings()].concat()));
            }
            // Each round knows at least one more column, so this ends.
            known = table.into_known().map_err(named)?;
        }
    }
}
