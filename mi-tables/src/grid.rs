//! Cells of text, row by row, as spans of one string.

use crate::{Dialect, Result, Warning};

/// Gives a table's rows as text. Whatever does so follows the rules for values in text files.
pub(crate) trait Cells: Send {
    /// The names of the columns, as they are written.
    fn headers(&self) -> &[String];
    /// The next rows, of which there is at least one.
    fn next_grid(&mut self) -> Result<Option<Grid>>;
    /// Notes how the table is stored.
    fn describe(&self, dialect: &mut Dialect);
    /// What was noticed in the rows so far.
    fn warnings(&self) -> Vec<Warning>;
}

/// Where a cell lies. If `start` has [`Span::EDITED`] set, it lies in [`Grid::edited`].
#[derive(Clone, Copy, Debug, Default)]
pub(crate) struct Span {
    pub(crate) start: u32,
    pub(crate) end: u32,
}

impl Span {
    pub(crate) const EDITED: u32 = 1 << 31;

    /// The limits on rows and batches keep positions below 2^31.
    #[inline]
    pub(crate) fn new(start: usize, end: usize) -> Self {
        Self { start: start as u32, end: end as u32 }
    }
}

#[derive(Debug, Default)]
pub(crate) struct Grid {
    /// The text as it was read, so that most cells are never copied.
    pub(crate) text: String,
    /// Cells that had escaped quotes to undo.
    pub(crate) edited: String,
    pub(crate) spans: Vec<Span>,
    pub(crate) width: usize,
    /// The line on which each row begins. Empty if the cells are not from a text file.
    pub(crate) lines: Vec<u64>,
}

impl Grid {
    /// Appends the text of a cell, and gives its span.
    #[inline]
    pub(crate) fn add(&mut self, cell: &str) -> Span {
        self.text.push_str(cell);
        Span::new(self.text.len() - cell.len(), self.text.len())
    }

    #[inline(always)]
    pub(crate) fn get(&self, span: Span) -> &str {
        let text = if span.start & Span::EDITED == 0 { &self.text } else { &self.edited };
        &text[(span.start & !Span::EDITED) as usize..span.end as usize]
    }

    /// A cell without the checks that slicing a `str` makes.
    #[inline(always)]
    pub(crate) fn bytes(&self, span: Span) -> &[u8] {
        let text = if span.start & Span::EDITED == 0 { &self.text } else { &self.edited };
        &text.as_bytes()[(span.start & !Span::EDITED) as usize..span.end as usize]
    }

    pub(crate) fn rows(&self) -> usize {
        self.spans.len() / self.width.max(1)
    }

    /// The eight bytes from the start of a cell on, and the cell's length. `None` for an edited cell,
    /// and for one near the end of the text.
    #[inline(always)]
    pub(crate) fn word(&self, span: Span) -> Option<(u64, u32)> {
        let bytes = self.text.as_bytes().get(span.start as usize..span.start as usize + 8)?;
        Some((u64::from_le_bytes(*bytes.first_chunk()?), span.end.wrapping_sub(span.start)))
    }

    /// A cell of up to seven bytes as one number: its bytes, and its length in the top one. `None`
    /// for a longer cell, and for one that has no [word](Self::word).
    #[inline]
    pub(crate) fn short(&self, span: Span) -> Option<u64> {
        let (word, len) = self.word(span)?;
        (len < 8).then(|| word & ((1 << (8 * len)) - 1) | u64::from(len) << 56)
    }

    #[inline]
    pub(crate) fn column_spans(&self, column: usize) -> impl ExactSizeIterator<Item = Span> {
        self.spans.chunks_exact(self.width).map(move |row| row[column])
    }

    #[inline]
    pub(crate) fn column(&self, column: usize) -> impl ExactSizeIterator<Item = &str> {
        self.column_spans(column).map(|span| self.get(span))
    }

    pub(crate) fn row(&self, row: usize) -> impl Iterator<Item = &str> {
        self.spans[row * self.width..][..self.width].iter().map(|&span| self.get(span))
    }
}
