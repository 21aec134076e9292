//! Spells the rows of a sheet as lines of CSV, one for each row, so that messages give its number.

use std::cmp::Reverse;
use std::collections::VecDeque;
use std::io::{self, Read};
use std::ops::Range;

use super::Merged;
use crate::Result;
use crate::text::staged::Replay;

pub(super) struct Lines {
    replay: Replay,
    /// The columns and rows to keep. A row before these becomes a blank line.
    columns: Vec<usize>,
    rows: Range<u64>,
    /// The merged cells that are yet to come, the next one last, and those that reach this row.
    merged: Vec<Merged>,
    open: Vec<(Merged, String)>,
    /// The next row to take from the replay, and the cells of the one before.
    row: u64,
    cells: Vec<String>,
    text: VecDeque<u8>,
}

impl Lines {
    pub(super) fn new(
        replay: Replay,
        width: usize,
        columns: Vec<usize>,
        rows: Range<u64>,
        mut merged: Vec<Merged>,
    ) -> Self {
        merged.retain(|merged| merged.column < width);
        merged.sort_by_key(|merged| Reverse(*merged.rows.start()));
        let cells = vec![String::new(); width];
        Self { replay, columns, rows, merged, open: Vec::new(), row: 0, cells, text: VecDeque::new() }
    }

    fn next_row(&mut self) -> Result<()> {
        self.replay.row(self.row, &mut self.cells)?;
        // A title that is merged over several rows is still one row.
        let is_blank = self.cells.iter().all(String::is_empty);
        self.open.retain(|(merged, _)| merged.rows.contains(&self.row));
        for (merged, cell) in &self.open {
            if !is_blank && self.cells[merged.column].is_empty() {
                self.cells[merged.column].clone_from(cell);
            }
        }
        while let Some(merged) = self.merged.pop_if(|merged| *merged.rows.start() <= self.row) {
            // Merged cells do not overlap, so there is at most one to a column.
            if self.open.len() < self.cells.len() {
                let cell = self.cells[merged.column].clone();
                self.open.push((merged, cell));
            }
        }
        self.row += 1;
        Ok(())
    }
}

fn spell<'a>(cells: impl Iterator<Item = &'a String> + Clone, out: &mut VecDeque<u8>) {
    if !cells.clone().all(String::is_empty) {
        for (at, cell) in cells.enumerate() {
            out.extend((at > 0).then_some(b','));
            if cell.bytes().all(|byte| byte.is_ascii_digit() || b".-".contains(&byte)) {
                out.extend(cell.as_bytes());
            } else {
                out.push_back(b'"');
                out.extend(cell.replace('"', "\"\"").as_bytes());
                out.push_back(b'"');
            }
        }
    }
    out.push_back(b'\n');
}

impl Read for Lines {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        while self.text.len() < buffer.len().min(64 << 10) && self.row < self.rows.end {
            let kept = if self.rows.contains(&self.row) { self.columns.len() } else { 0 };
            self.next_row().map_err(io::Error::other)?;
            spell(self.columns[..kept].iter().map(|&at| &self.cells[at]), &mut self.text);
        }
        self.text.read(buffer)
    }
}
