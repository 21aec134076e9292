//! Where a block of data ends: at the notes below it, or at the header of another table.

use super::TextReader;
use super::block::filled;
use super::split::{Cursor, Splitter};
use crate::grid::Grid;
use crate::{Result, cell};

/// The most bytes that the notes under a table may take.
const MOST_NOTES: usize = 1 << 20;
/// The most rows of them that are looked at.
const MOST_ROWS: usize = 1000;
/// The column that tells the tables of one sheet apart.
pub const SUBTABLE: &str = "subtable";

/// What stood around the first header, and may stand around a later one.
#[derive(Default)]
pub(super) struct Frame {
    /// The main row of the header. It is empty unless a row with its cells can only be a copy of it.
    pub(super) header: Vec<String>,
    /// The rows above it as far as a blank one, and the rest of the header below it.
    pub(super) above: Vec<Vec<String>>,
    pub(super) below: Vec<Vec<String>>,
}

impl Frame {
    /// Whether a row is the header again, or one level of it, as `2020 (41)` is of `2020 Median income`.
    pub(super) fn is_header<'a>(&self, mut row: impl Iterator<Item = &'a str> + Clone) -> bool {
        row.clone().eq(&self.header)
            || (row.next().is_some_and(|first| {
                !first.is_empty() && self.header.first().is_some_and(|name| name == first)
            }) && self.has_names(row))
    }

    /// Whether nearly all of a row's cells after the first begin with a word of their column's name.
    fn has_names<'a>(&self, rest: impl Iterator<Item = &'a str>) -> bool {
        let (mut named, mut cells) = (0, 0);
        for (text, name) in rest.zip(self.header.iter().skip(1)) {
            if let Some(word) = text.split_whitespace().next() {
                cells += 1;
                named += usize::from(name.split([' ', '_']).any(|own| own == word));
            }
        }
        named > 1 && 4 * named >= 3 * cells
    }
}

/// The tables that stand below one another under one header.
#[derive(Default)]
pub(super) struct Subtables {
    /// The title of each so far.
    pub(super) titles: Vec<String>,
    /// The row of the grid at which each of the latest begins, and whether it is set apart from the one before.
    starts: Vec<(usize, bool)>,
}

impl Subtables {
    /// Begins one, whose title is the last of the `rows` above it that has one cell.
    pub(super) fn begin(&mut self, rows: &[Vec<String>]) {
        let title = rows.iter().rev().find(|row| filled(row).count() == 1).and_then(|row| filled(row).next());
        let number = self.titles.len() + 1;
        self.titles.push(match title {
            Some(title) if self.titles.contains(title) => format!("{title} ({number})"),
            Some(title) => title.clone(),
            None => format!("table {number}"),
        });
    }

    /// Appends to each row the title of its table.
    pub(super) fn label(&mut self, grid: &mut Grid) {
        let first = self.titles.len() - self.starts.len() - 1;
        let titles = Vec::from_iter(self.titles[first..].iter().map(|title| grid.add(title)));
        let title = |row: usize| titles[self.starts.partition_point(|&(start, _)| start <= row)];
        let rows = grid.spans.chunks_exact(grid.width).enumerate();
        grid.spans = rows.flat_map(|(row, cells)| cells.iter().copied().chain([title(row)])).collect();
        grid.width += 1;
    }

    pub(super) fn next_grid(&mut self) {
        self.starts.clear();
    }
}

impl TextReader {
    fn cells_of(&self, row: usize) -> Vec<String> {
        self.grid.row(row).map(|text| cell::trim(text).to_owned()).collect()
    }

    /// Whether a blank line sets the row at this line apart. In a file with one after every row, none does.
    fn is_set_apart(&self, line: u64) -> bool {
        let follows_blank = |line: &u64| self.after_blanks.binary_search(line).is_ok();
        let before = &self.grid.lines[..self.grid.lines.partition_point(|&other| other < line)];
        follows_blank(&line) && !(before.len() > 1 && before[before.len() - 2..].iter().all(follows_blank))
    }

    /// The first of the grid's last rows that all pass a test.
    fn last_rows(&self, test: impl Fn(&[String]) -> bool) -> usize {
        let rows = self.grid.lines.len();
        rows - (0..rows).rev().take(MOST_ROWS).take_while(|&row| test(&self.cells_of(row))).count()
    }

    /// The first row from `first` on with which notes begin.
    fn first_note(&self, first: usize) -> Option<usize> {
        let begins = |&row: &usize| {
            self.block.begins_notes(&self.cells_of(row), self.is_set_apart(self.grid.lines[row]))
        };
        (first..self.grid.lines.len()).find(begins)
    }

    fn truncate(&mut self, rows: usize) {
        self.grid.spans.truncate(rows * self.grid.width);
        self.grid.lines.truncate(rows);
    }

    /// Leaves out the notes with which the file ends, if they begin among the grid's last rows or at a row
    /// that `is_faulty`, which is the next. Says whether it did.
    pub(super) fn drop_notes(&mut self, is_faulty: bool) -> bool {
        let first = self.first_note(self.last_rows(|row| self.block.may_be_note(row)));
        let Some(rest) = (first.is_some() || is_faulty).then(|| self.rest()).flatten() else { return false };
        let begins = |row: &Vec<String>| self.block.begins_notes(row, self.is_set_apart(self.cursor.line));
        if !rest.iter().all(|row| self.block.may_be_note(row))
            || !(first.is_some() || rest.first().is_some_and(begins))
        {
            return false;
        }
        self.notes = Some(first.map_or(self.cursor.line, |row| self.grid.lines[row]));
        self.truncate(first.unwrap_or(self.grid.lines.len()));
        self.cursor.at = self.grid.text.len();
        true
    }

    /// The rows that are yet to be read, if they are few. One that cannot be split with its quotes is split without.
    fn rest(&mut self) -> Option<Vec<Vec<String>>> {
        while !self.decoder.finished {
            (self.grid.text.len() - self.cursor.at <= MOST_NOTES).then(|| self.read_more().ok())??;
        }
        let mut grid = Grid { text: self.grid.text[self.cursor.at..].to_owned(), ..Grid::default() };
        let (mut at, mut rows) = (Cursor { at: 0, line: 1 }, Vec::new());
        while at.at < grid.text.len() {
            at = [self.splitter, Splitter { quotes: false, ..self.splitter }].into_iter().find_map(
                |splitter| {
                    grid.spans.clear();
                    splitter.row(&mut grid, at, true).ok()
                },
            )?;
            rows.push(Vec::from_iter(grid.spans.iter().map(|&span| cell::trim(grid.get(span)).to_owned())));
        }
        rows.retain(|row| filled(row).count() > 0);
        Some(rows)
    }

    /// Leaves out what stands around the header that has come again at this line, and begins another table.
    pub(super) fn start_again(&mut self, line: u64) -> Result<()> {
        let (rows, floor) =
            (self.grid.lines.len(), self.subtables.starts.last().map_or(0, |&(start, _)| start));
        let is_above =
            |row: &[String]| self.block.may_be_note(row) || self.frame.above.iter().any(|other| other == row);
        let first = self.last_rows(is_above).max(floor);
        let first =
            self.first_note(first).unwrap_or(first.max(rows.saturating_sub(self.frame.above.len().max(1))));
        self.subtables.begin(&Vec::from_iter((first..rows).map(|row| self.cells_of(row))));
        self.subtables.starts.push((first, self.is_sheet || first < rows || self.is_set_apart(line)));
        self.truncate(first);
        for at in 0.. {
            let start = self.cursor;
            self.next_row()?;
            let cells = self.grid.spans.split_off(first * self.grid.width);
            let cells = cells.iter().map(|&span| cell::trim(self.grid.get(span)));
            let is_known = self.frame.below.get(at).is_some_and(|row| cells.clone().eq(row));
            if !is_known && !self.frame.has_names(cells.skip(1)) {
                self.cursor = start;
                break;
            }
        }
        Ok(())
    }

    /// Whether a later table of this grid is about the same things as the first, and so measures something else.
    /// Otherwise it only goes on with the first, as a further page or file does.
    pub(super) fn has_rival_tables(&self, grid: &Grid) -> bool {
        let subject = |row: usize| self.block.subject(grid.row(row).map(cell::trim));
        let Some(&(end, _)) = self.subtables.starts.first() else { return false };
        let mut starts =
            self.subtables.starts.iter().filter(|&&(start, is_apart)| is_apart && start < grid.rows());
        starts.any(|&(start, _)| (0..end).any(|row| subject(row) == subject(start)))
    }
}
