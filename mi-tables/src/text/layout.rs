//! The first rows of a text file, and the delimiter that splits them best.

use super::block::Block;
use super::split::{Cursor, Splitter, Stop};
use crate::cell;
use crate::grid::Grid;

/// How many rows are looked at, not counting blank lines and comments.
const SAMPLE_ROWS: usize = 48;
/// How many of them show what the data looks like.
const BLOCK_ROWS: usize = 12;
/// In order of preference. A comma is last because it also stands in numbers and in prose.
const DELIMITERS: [u8; 4] = [b'\t', b';', b'|', b','];

pub(super) struct Row {
    pub(super) start: Cursor,
    /// Trimmed.
    pub(super) cells: Vec<String>,
    /// The cells that are not empty. A corner cell left empty for row names counts as one.
    pub(super) filled: usize,
    pub(super) comment: bool,
    pub(super) after_blank: bool,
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
            let spans = std::mem::take(&mut grid.spans);
            let cells = Vec::from_iter(spans.into_iter().map(|span| cell::trim(grid.get(span)).to_owned()));
            let mut filled = cells.iter().filter(|cell| !cell.is_empty()).count();
            filled += usize::from(filled > 0 && filled + 1 == cells.len() && cells[0].is_empty());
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
        if best.is_one_column() {
            // The unit separator of ASCII does not occur, so each line is one cell.
            return Self::new(grid, at, last, Splitter { delimiter: 0x1f, quotes });
        }
        best
    }

    fn score(&self) -> usize {
        if self.width > 1 { self.agreeing } else { 0 }
    }

    /// Whether the commas belong to the values of a single column, as in `1,5` or `Paris, Texas`.
    fn is_one_column(&self) -> bool {
        let [first, second, ..] = &self.rows[..] else { return false };
        let single =
            self.rows.iter().rev().take_while(|row| !row.after_blank).filter(|row| row.cells.len() == 1);
        let digits = |text: &String| text.trim_start_matches('-').bytes().all(|b| b.is_ascii_digit());
        let split_number = self.width == 2 && !second.after_blank && second.cells.iter().all(digits);
        self.width > 1
            && self.splitter.delimiter == b','
            && first.cells.len() == 1
            && (split_number
                || (self.rows.last().is_some_and(|row| row.cells.len() == 1)
                    && single.count() > 2 * self.agreeing + 1))
    }

    /// The block of data, as the later of the full rows show it.
    pub(super) fn block(&self) -> Block {
        let is_full = |row: &&Row| row.cells.len() == self.width && row.filled >= self.width.min(2);
        let full = self.rows.iter().skip(1).filter(is_full);
        let later = full.clone().rev().take((full.count() / 2).clamp(1, BLOCK_ROWS));
        Block::new(
            &Vec::from_iter(later.map(|row| row.cells.iter().map(String::as_str).collect())),
            self.width,
        )
    }
}
