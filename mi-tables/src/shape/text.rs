//! The long shape of a table whose cells are text.

use super::layout::{Layout, is_gap};
use crate::grid::{Cells, Grid, Span};
use crate::{BATCH_BYTES, Dialect, Result, TableError, Warning, batch_rows, cell};

pub(super) struct Long {
    stored: Box<dyn Cells>,
    layout: Layout,
    headers: Vec<String>,
    /// The stored rows that are being used up, unless there are no more.
    grid: Option<Grid>,
    /// The next cell of `grid`: its row, and its place among the columns across.
    row: usize,
    period: usize,
    /// The number of stored rows before `grid`.
    before: u64,
}

impl Long {
    pub(super) fn new(mut stored: Box<dyn Cells>, mut layout: Layout) -> Result<Self> {
        let grid = stored.next_grid()?;
        if let Some(grid) = &grid {
            layout.kept.iter_mut().for_each(|kept| kept.confirm(cell::trim(grid.get(grid.spans[kept.at]))));
        }
        Ok(Self { stored, headers: layout.headers(), layout, grid, row: 0, period: 0, before: 0 })
    }
}

impl Cells for Long {
    fn headers(&self) -> &[String] {
        &self.headers
    }

    fn next_grid(&mut self) -> Result<Option<Grid>> {
        let (width, across) = (self.headers.len(), &self.layout.across);
        let (mut long, rows) = (Grid { width, ..Grid::default() }, batch_rows(width));
        // A text is copied once, however many of the new rows hold it.
        let periods: Vec<Span> = across.iter().map(|(_, period)| long.add(period)).collect();
        let mut repeated = Vec::with_capacity(width);
        while let Some(grid) = &self.grid {
            if self.row == grid.rows() {
                self.before += self.row as u64;
                (self.grid, self.row) = (None, 0);
                self.grid = self.stored.next_grid()?;
                continue;
            }
            let spans = &grid.spans[self.row * grid.width..][..grid.width];
            let line = grid.lines.get(self.row).copied().unwrap_or(self.before + self.row as u64 + 1);
            repeated.clear();
            for (period, (at, _)) in across.iter().enumerate().skip(self.period) {
                let value = grid.get(spans[*at]);
                if is_gap(value) {
                    continue;
                }
                if long.lines.len() == rows || (long.text.len() > BATCH_BYTES && !long.lines.is_empty()) {
                    self.period = period;
                    return Ok(Some(long));
                }
                for kept in if repeated.is_empty() { &self.layout.kept[..] } else { &[] } {
                    let whole = grid.get(spans[kept.at]);
                    match (kept.names.len(), cell::trim(whole)) {
                        (1, _) => repeated.push(long.add(whole)),
                        (parts, "") => repeated.extend(std::iter::repeat_n(Span::default(), parts)),
                        (_, packed) if kept.fits(packed) => {
                            repeated.extend(packed.split(',').map(|part| long.add(part)));
                        }
                        (_, packed) => {
                            return Err(TableError::malformed(
                                message!("line {}: ", line) + kept.misfit(packed),
                            ));
                        }
                    }
                }
                let value = long.add(value);
                long.spans.extend_from_slice(&repeated);
                long.spans.extend([periods[period], value]);
                long.lines.push(line);
            }
            (self.row, self.period) = (self.row + 1, 0);
        }
        Ok((!long.lines.is_empty()).then_some(long))
    }

    fn describe(&self, dialect: &mut Dialect) {
        self.stored.describe(dialect);
    }

    fn warnings(&self) -> Vec<Warning> {
        self.stored.warnings().into_iter().chain(self.layout.warning().map(Warning::from)).collect()
    }
}
