//! Reads the cells of a spreadsheet as the delimited text that it could be saved as, so that titles,
//! headers and values follow the same rules.

mod lines;

use std::ops::RangeInclusive;

use lines::Lines;

use super::TextReader;
use super::staged::{Sort, Staged};
use crate::bytes::too_large;
use crate::grid::{Cells, Grid};
use crate::{Dialect, ReadOptions, Result, TableError, Warning};

/// A cell that is merged with those below it.
pub(crate) struct Merged {
    pub(crate) rows: RangeInclusive<u64>,
    pub(crate) column: usize,
}

/// The row whose cells are coming in.
struct Row {
    number: u64,
    first_column: usize,
    /// Whether it has one cell, of text, as titles and notes do.
    is_lone: bool,
}

/// Takes the cells of a sheet that are not empty, row by row, and notes where its table lies.
pub(crate) struct Sheet {
    staged: Staged,
    /// The bytes that the cells take as text, and the most that they may. A text that is stored once may
    /// stand in any number of cells.
    bytes: u64,
    limit: u64,
    row: Option<Row>,
    /// For each column, how much speaks for its being one of the table's.
    uses: Vec<u64>,
    cells: u64,
    rows: u64,
    has_table: bool,
}

/// A column that has fewer cells than this, each alone in its row, holds only titles.
const USED: u64 = 8;

impl Sheet {
    /// The cells may take `limit` bytes as text.
    pub(crate) fn new(limit: u64) -> Self {
        let staged = Staged::new();
        Self { staged, bytes: 0, limit, row: None, uses: Vec::new(), cells: 0, rows: 0, has_table: false }
    }

    pub(crate) fn push(&mut self, number: u64, column: usize, sort: Sort, text: &str) -> Result<()> {
        let above = self.row.as_ref().map(|row| row.number);
        if above.is_some_and(|above| above > number) {
            return Err(TableError::malformed(format!(
                "row {} is out of order; save the workbook again",
                number + 1
            )));
        }
        self.bytes += text.len() as u64;
        if self.bytes > self.limit {
            return Err(too_large(self.limit));
        }
        self.staged.push(number, column, sort, text)?;
        self.uses.resize(self.uses.len().max(column + 1), 0);
        (self.cells, self.uses[column]) = (self.cells + 1, self.uses[column] + 1);
        let row = match &mut self.row {
            Some(row) if row.number == number => {
                (row.is_lone, self.has_table) = (false, true);
                row
            }
            row => {
                self.rows += 1;
                let is_lone = sort == Sort::Text;
                row.insert(Row { number, first_column: column, is_lone })
            }
        };
        if !row.is_lone {
            [row.first_column, column].iter().for_each(|&column| self.uses[column] += USED);
        }
        Ok(())
    }

    /// Whether some row lacks a cell, so that cells may be merged.
    pub(crate) fn has_gaps(&self) -> bool {
        self.cells < self.rows * self.uses.iter().filter(|&&uses| uses > 0).count() as u64
    }

    pub(crate) fn finish(
        self,
        format: &'static str,
        merged: Vec<Merged>,
        warnings: Vec<Warning>,
        options: &ReadOptions,
    ) -> Result<Box<dyn Cells>> {
        let last = self.row.ok_or_else(|| TableError::malformed("the sheet is empty"))?.number;
        let least = if self.has_table { USED } else { 1 };
        let columns: Vec<usize> = (0..self.uses.len()).filter(|&at| self.uses[at] >= least).collect();
        let rows = options.skip_rows.unwrap_or(0) as u64..last + 1;
        // Empty cells count too, since a sheet does not store them.
        if last.saturating_mul(self.uses.len() as u64) > self.limit {
            return Err(too_large(self.limit));
        }
        let replay = self.staged.replay(options)?;
        let lines = Lines::new(replay, self.uses.len(), columns, rows, merged);
        let mut options = options.clone();
        (options.delimiter, options.encoding, options.no_quotes) =
            (Some(','), Some("utf-8".to_owned()), false);
        Ok(Box::new(SheetReader {
            text: TextReader::new(Box::new(lines), &options, true)?,
            format,
            warnings,
        }))
    }
}

struct SheetReader {
    text: TextReader,
    format: &'static str,
    warnings: Vec<Warning>,
}

impl Cells for SheetReader {
    fn headers(&self) -> &[String] {
        self.text.headers()
    }

    fn next_grid(&mut self) -> Result<Option<Grid>> {
        self.text.next_grid()
    }

    fn describe(&self, dialect: &mut Dialect) {
        let mut text = Dialect::default();
        self.text.describe(&mut text);
        (dialect.format, dialect.skip_rows, dialect.header) = (self.format, text.skip_rows, text.header);
    }

    fn warnings(&self) -> Vec<Warning> {
        [self.warnings.clone(), self.text.warnings()].concat()
    }
}
