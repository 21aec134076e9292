//! Reads the cells of a spreadsheet as the delimited text that it could be saved as, so that titles,
//! headers and values follow the same rules.

mod levels;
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
    has_data: bool,
    is_full: bool,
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
    /// The first row with a number that is no year, and the first of the notes after the last row.
    first_data: Option<u64>,
    notes: Option<u64>,
}

/// A column that has fewer cells than this, each alone in its row, holds only titles.
const USED: u64 = 8;

/// Whether text reads as a note, rather than as the key of a row that has no values.
fn is_note(text: &str) -> bool {
    let begins = |word: &&str| text.get(..word.len()).is_some_and(|start| start.eq_ignore_ascii_case(word));
    // A footnote begins with its mark.
    let least = if text.starts_with(char::is_alphabetic) { 10 } else { 5 };
    ["source", "note", "*"].iter().any(begins) || text.split_whitespace().nth(least - 1).is_some()
}

impl Sheet {
    /// The cells may take `limit` bytes as text.
    pub(crate) fn new(limit: u64) -> Self {
        let staged = Staged::new();
        Self {
            staged,
            bytes: 0,
            limit,
            row: None,
            uses: Vec::new(),
            cells: 0,
            rows: 0,
            has_table: false,
            first_data: None,
            notes: None,
        }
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
                (row.is_lone, row.is_full) = (false, true);
                row
            }
            row => {
                if self.has_table && (above != Some(number - 1) || is_note(text)) {
                    self.notes.get_or_insert(number);
                }
                self.rows += 1;
                let is_lone = sort == Sort::Text;
                row.insert(Row { number, first_column: column, is_lone, has_data: false, is_full: false })
            }
        };
        row.has_data |= sort == Sort::Number && !matches!(text.parse(), Ok(1000..=2200));
        if !row.is_lone {
            (self.has_table, self.notes) = (self.has_table || row.is_full, None);
            [row.first_column, column].iter().for_each(|&column| self.uses[column] += USED);
        }
        if row.has_data && row.is_full {
            self.first_data.get_or_insert(number);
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
        mut warnings: Vec<Warning>,
        options: &ReadOptions,
    ) -> Result<Box<dyn Cells>> {
        let last = self.row.ok_or_else(|| TableError::malformed("the sheet is empty"))?.number;
        let least = if self.has_table { USED } else { 1 };
        let columns: Vec<usize> = (0..self.uses.len()).filter(|&at| self.uses[at] >= least).collect();
        if let Some(first) = self.notes {
            let first = first + 1;
            warnings.push(
                format!("the lone cells from row {first} on were read as notes under the table and left out")
                    .into(),
            );
        }
        let rows = options.skip_rows.unwrap_or(0) as u64..self.notes.unwrap_or(last + 1);
        // Empty cells count too, since a sheet does not store them.
        if last.saturating_mul(self.uses.len() as u64) > self.limit {
            return Err(too_large(self.limit));
        }
        let replay = self.staged.replay(options)?;
        let mut lines = Lines::new(replay, self.uses.len(), columns, rows, merged);
        if let Some(first_data) =
            self.first_data.filter(|_| options.skip_rows.is_none() && !options.no_header)
        {
            warnings.extend(lines.join_levels(first_data)?.map(Warning::from));
        }
        let mut options = options.clone();
        (options.delimiter, options.encoding, options.no_quotes) =
            (Some(','), Some("utf-8".to_owned()), false);
        Ok(Box::new(SheetReader { text: TextReader::open(Box::new(lines), &options)?, format, warnings }))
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
