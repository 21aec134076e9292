//! Finds the delimiter and the header from the first rows of a text file.

use super::split::{Cursor, Splitter, Stop};
use crate::grid::{Grid, Span};
use crate::{DecimalMark, cell, date, number};

/// How many rows are looked at, not counting blank lines and comments.
const SAMPLE_ROWS: usize = 48;
/// In order of preference. A comma is last because it also stands in numbers and in prose.
const DELIMITERS: [u8; 4] = [b'\t', b';', b'|', b','];

pub(super) struct Row {
    pub(super) start: Cursor,
    pub(super) cells: Vec<Span>,
    /// The cells that are not empty. A corner cell left empty for row names counts as one.
    pub(super) filled: usize,
    pub(super) comment: bool,
    after_blank: bool,
}

/// The first rows that are not blank, as one delimiter splits them.
pub(super) struct FirstRows {
    pub(super) splitter: Splitter,
    pub(super) rows: Vec<Row>,
    /// The commonest number of cells, and how many rows have it.
    pub(super) width: usize,
    agreeing: usize,
    /// Whether the text ran out before the sample was full.
    pub(super) wants_more: bool,
}

impl FirstRows {
    pub(super) fn new(grid: &mut Grid, mut at: Cursor, last: bool, splitter: Splitter) -> Self {
        let (mut rows, mut widths, mut after_blank, mut stop) = (Vec::new(), Vec::new(), false, None);
        while widths.len() < SAMPLE_ROWS && rows.len() < 10_000 && at.at < grid.text.len() {
            let next = splitter.row(grid, at, last);
            let cells = std::mem::take(&mut grid.spans);
            let empty = |span: &Span| cell::trim(grid.get(*span)).is_empty();
            let mut filled = cells.iter().filter(|span| !empty(span)).count();
            filled += usize::from(filled > 0 && filled + 1 == cells.len() && empty(&cells[0]));
            stop = next.err();
            // A row that cannot be split stays in the sample, so that reading it reports why.
            if filled > 0 || stop.is_some() {
                let comment = grid.text[at.at..].starts_with('#');
                widths.extend((!comment).then_some(cells.len()));
                rows.push(Row { start: at, cells, filled, comment, after_blank });
            }
            after_blank = filled == 0;
            let Ok(next) = next else { break };
            at = next;
        }
        let wants_more = !last && (stop == Some(Stop::Incomplete) || at.at == grid.text.len());
        if widths.len() < 2 {
            widths = rows.iter().map(|row| row.cells.len()).collect();
        }
        widths.sort_unstable();
        let commonest = widths.chunk_by(|a, b| a == b).max_by_key(|run| (run[0] > 1, run.len()));
        let (width, agreeing) = commonest.map_or((1, 0), |run| (run[0], run.len()));
        Self { splitter, rows, width, agreeing, wants_more }
    }

    /// Tries each delimiter, and keeps the one that gives the most rows the same number of cells.
    pub(super) fn sniff(grid: &mut Grid, at: Cursor, last: bool, quotes: bool) -> Self {
        let mut best = Self::new(grid, at, last, Splitter { delimiter: b',', quotes });
        let seen = best.rows.get(SAMPLE_ROWS - 1).map_or(grid.text.len(), |row| row.start.at);
        for &delimiter in DELIMITERS[..3].iter().rev() {
            if memchr::memchr(delimiter, &grid.text.as_bytes()[at.at..seen]).is_some() {
                let other = Self::new(grid, at, last, Splitter { delimiter, quotes });
                if other.width > 1 && other.score() >= best.score() {
                    best = other;
                }
            }
        }
        if best.is_one_column(grid) {
            // The unit separator of ASCII does not occur, so each line is one cell.
            return Self::new(grid, at, last, Splitter { delimiter: 0x1f, quotes });
        }
        best
    }

    fn score(&self) -> usize {
        if self.width > 1 { self.agreeing } else { 0 }
    }

    /// Whether the commas belong to the values of a single column, as in `1,5` or `Paris, Texas`.
    fn is_one_column(&self, grid: &Grid) -> bool {
        let [first, second, ..] = &self.rows[..] else { return false };
        let single =
            self.rows.iter().rev().take_while(|row| !row.after_blank).filter(|row| row.cells.len() == 1);
        let digits =
            |span: &Span| grid.get(*span).trim_start_matches('-').bytes().all(|b| b.is_ascii_digit());
        let split_number = self.width == 2 && !second.after_blank && second.cells.iter().all(digits);
        self.width > 1
            && self.splitter.delimiter == b','
            && first.cells.len() == 1
            && (split_number
                || (self.rows.last().is_some_and(|row| row.cells.len() == 1)
                    && single.count() > 2 * self.agreeing + 1))
    }

    /// For each column, whether the later rows of the sample hold numbers or dates.
    pub(super) fn typed_columns(&self, grid: &Grid) -> Vec<bool> {
        let later = self.rows.iter().skip(1).rev().filter(|row| row.cells.len() == self.width);
        let later: Vec<&Row> = later.take((self.agreeing / 2).clamp(1, 5)).collect();
        let typed = |column: usize| {
            later.iter().map(|row| content(grid.get(row.cells[column])) as i32).sum::<i32>() > 0
        };
        (0..self.width).map(typed).collect()
    }

    /// The index of the header among the rows, and whether it looks like data instead.
    pub(super) fn header(&self, grid: &Grid) -> (usize, bool) {
        let typed = self.typed_columns(grid);
        // Positive if the row has values where later rows do, negative if it has words there.
        let resemblance = |row: &Row| -> i32 {
            let cells = row.cells.iter().zip(&typed).filter(|(_, typed)| **typed);
            cells.map(|(span, _)| content(grid.get(*span)) as i32).sum()
        };
        // Years, or dates above what are not dates, name the columns of a table with periods across.
        let has_periods = |row: &Row| {
            let text =
                |row: &Row, at: usize| row.cells.get(at).map_or("", |&span| cell::trim(grid.get(span)));
            let is_date = |row: &Row, at: usize| date::parse(text(row, at)).is_some();
            let below = || self.rows.iter().filter(|other| other.start.at > row.start.at);
            (0..row.cells.len().min(self.width)).filter(|&at| typed[at]).all(|at| {
                matches!(text(row, at).parse(), Ok(1000..=2200))
                    || (is_date(row, at) && !below().any(|other| is_date(other, at)))
            })
        };
        let fits = |row: &Row| row.cells.len() >= self.width || row.filled + 1 >= self.width.max(3);
        let is_note = |row: &Row| row.comment && (row.cells.len() != self.width || row.filled < 2);
        let mut header = self.rows.iter().position(|row| !is_note(row)).unwrap_or(0);
        // A later row replaces the header only on evidence that it, too, is not data.
        for (at, row) in self.rows.iter().enumerate().skip(header + 1) {
            let above = &self.rows[header];
            let lone_title = above.filled == 1 && row.filled > 1 && {
                above.cells.len() == 1
                    || row.after_blank
                    || (row.filled > 2 && (resemblance(row) <= 0 || has_periods(row)))
            };
            let names = fits(row) && resemblance(row) < 0;
            let set_apart = row.after_blank && above.filled < row.filled && 2 * above.filled <= self.width;
            let outranks = row.filled > above.filled
                || (row.filled == above.filled && (row.after_blank || above.comment))
                || (above.cells.len() != self.width && row.filled == self.width);
            if is_note(row) {
                continue;
            } else if lone_title || set_apart || (names && outranks) {
                header = at;
            } else if fits(row) && !names && 2 * row.filled > self.width
                || 2 * above.filled > self.width && !names
            {
                break;
            }
        }
        let row = &self.rows[header];
        let is_data = |(span, typed): (&Span, &bool)| !typed || content(grid.get(*span)) == Content::Value;
        let looks_like_data =
            resemblance(row) > 0 && row.cells.iter().zip(&typed).all(is_data) && !has_periods(row);
        (header, looks_like_data)
    }
}

#[derive(Clone, Copy, PartialEq)]
pub(super) enum Content {
    Words = -1,
    Nothing = 0,
    Value = 1,
}

pub(super) fn content(text: &str) -> Content {
    let text = cell::trim(text);
    let is_number = |mark| number::parse(text, mark, &mut String::new()).is_some();
    if number::plain(text).is_some() {
        Content::Value
    } else if cell::is_missing(text) || cell::is_failure(text) {
        Content::Nothing
    } else if is_number(DecimalMark::Point) || is_number(DecimalMark::Comma) || date::parse(text).is_some() {
        Content::Value
    } else {
        Content::Words
    }
}
