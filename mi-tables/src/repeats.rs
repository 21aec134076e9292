//! Finds the cells of a column that repeat, so that each text is worked on about once.

use std::sync::Arc;

use xxhash_rust::xxh3::xxh3_64;

use crate::grid::{Grid, Span};

/// The texts remembered at a time.
const SLOT_BITS: u32 = 12;
/// A column is given up if this many rows are nearly all different.
const TRIAL_ROWS: usize = 2048;

/// A value for each row, where rows whose cells are equal may share one.
#[derive(Clone, Debug)]
pub struct Shared<T> {
    /// In order of first appearance. One may still stand twice.
    pub values: Vec<T>,
    /// The place of each row's value, unless every row has its own.
    pub places: Option<Arc<Vec<u32>>>,
}

impl<T: Copy> Shared<T> {
    /// A value of its own for each row.
    pub fn unshared(values: Vec<T>) -> Self {
        Self { values, places: None }
    }

    /// The same rows, with one of `values` in place of each of these.
    pub fn with<U>(&self, values: Vec<U>) -> Shared<U> {
        Shared { values, places: self.places.clone() }
    }

    /// Each row's value.
    pub fn into_rows(self) -> Vec<T> {
        self.spread().unwrap_or(self.values)
    }

    /// Each row's value, unless those are the values as they stand.
    pub fn spread(&self) -> Option<Vec<T>> {
        let values = &self.values[..];
        Some(self.places.as_ref()?.iter().map(|&place| values[place as usize]).collect())
    }
}

/// A column as a list of cells in which one seldom stands twice. `None` if it is too short, or
/// repeats too little, for this to pay.
pub(crate) fn find(grid: &Grid, column: usize) -> Option<Shared<Span>> {
    if grid.rows() < TRIAL_ROWS / 4 {
        return None;
    }
    let mut slots = vec![(u64::MAX, 0_u32); 1 << SLOT_BITS];
    let (mut cells, mut places) = (Vec::<Span>::new(), vec![0; grid.rows()]);
    for (row, (span, place)) in grid.column_spans(column).zip(&mut places).enumerate() {
        // The tag of a short cell is the cell itself, so only a long one has to be compared.
        let short = grid.short(span);
        let tag = short.unwrap_or_else(|| xxh3_64(grid.bytes(span)) >> 2 | 1 << 63);
        let slot = &mut slots[(tag.wrapping_mul(0x9e37_79b9_7f4a_7c15) >> (64 - SLOT_BITS)) as usize];
        if slot.0 != tag || (short.is_none() && grid.bytes(cells[slot.1 as usize]) != grid.bytes(span)) {
            if cells.len() == TRIAL_ROWS && row < TRIAL_ROWS * 5 / 4 {
                return None;
            }
            *slot = (tag, cells.len() as u32);
            cells.push(span);
        }
        *place = slot.1;
    }
    Some(Shared { values: cells, places: Some(Arc::new(places)) })
}

#[cfg(test)]
mod tests {
    use mi_core::mix;

    use super::*;

    fn grid(cells: &[String]) -> Grid {
        let mut grid = Grid { width: 1, ..Grid::default() };
        for cell in cells {
            grid.spans.push(Span::new(grid.text.len(), grid.text.len() + cell.len()));
            grid.text.push_str(cell);
        }
        grid
    }

    #[test]
    fn every_row_gets_its_own_text_back() {
        // Lengths on both sides of a word, empty cells, and cells that differ only by a trailing NUL.
        let cell = |kind: u64| {
            "é7\0\0abcdefghij".chars().take(kind as usize % 14).collect::<String>()
                + &"x".repeat(kind as usize / 14)
        };
        let cells: Vec<String> = (0..6000).map(|row| cell(mix(row, 0) % 300)).collect();
        let grid = grid(&cells);
        let repeats = find(&grid, 0).unwrap();
        assert!(repeats.values.len() < 1000);
        assert_eq!(repeats.into_rows().into_iter().map(|span| grid.get(span)).collect::<Vec<_>>(), cells);
    }

    #[test]
    fn a_column_of_ids_is_given_up() {
        assert!(find(&grid(&(0..6000).map(|row| row.to_string()).collect::<Vec<_>>()), 0).is_none());
    }
}
