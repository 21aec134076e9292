//! Checks of a batch, made before a builder changes so that a failed push leaves no trace.

use mi_core::{Column, Error, Kind, Result};

/// The kind of a column, and for vectors the width of those seen so far.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Shape {
    pub(crate) kind: Kind,
    /// Zero until a vector has been seen.
    pub(crate) width: usize,
}

impl Shape {
    pub(crate) fn new(kind: Kind) -> Self {
        Self { kind, width: 0 }
    }

    /// Fails unless `column` has this shape and `rows` rows.
    pub(crate) fn check(self, column: &Column<'_>, rows: usize) -> Result<()> {
        if column.kind() != self.kind {
            return Err(Error::KindMismatch { expected: self.kind, found: column.kind() });
        }
        check_length(rows, column.len())?;
        match (self.width, width(column)) {
            (expected @ 1.., found @ 1..) if expected != found => {
                Err(Error::WidthMismatch { expected, found })
            }
            _ => Ok(()),
        }
    }

    /// Remembers the width of a column that has passed [`Shape::check`].
    pub(crate) fn learn(&mut self, column: &Column<'_>) {
        self.width = self.width.max(width(column));
    }
}

/// The width of a column's vectors, or zero if it holds none.
pub(crate) fn width(column: &Column<'_>) -> usize {
    match column {
        Column::Vectors(vectors) if !vectors.is_empty() => vectors.ncols(),
        _ => 0,
    }
}

pub(crate) fn check_length(expected: usize, found: usize) -> Result<()> {
    if expected == found { Ok(()) } else { Err(Error::LengthMismatch { expected, found }) }
}
