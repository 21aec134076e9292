//! Finds the cells of a column that repeat, so that each text is worked on about once.

use xxhash_rust::xxh3::xxh3_64;

use crate::grid::Grid;

/// The texts remembered at a time.
const SLOT_BITS: u32 = 12;
/// A column is given up if this many rows are nearly all different.
const TRIAL_ROWS: usize = 2048;

/// A column as a list of texts, in which one seldom stands twice, and each row's place in the list.
pub(crate) struct Repeats<'a> {
    pub(crate) texts: Vec<&'a str>,
    places: Vec<u32>,
}

impl<'a> Repeats<'a> {
    /// `None` if the column is too short, or repeats too little, for this to pay.
    pub(crate) fn find(grid: &'a Grid, column: usize) -> Option<Self> {
        if grid.rows() < TRIAL_ROWS / 4 {
            return None;
        }
        let mut slots = vec![(0_u64, u32::MAX); 1 << SLOT_BITS];
        let (mut texts, mut places) = (Vec::<&str>::new(), Vec::with_capacity(grid.rows()));
        for span in grid.column_spans(column) {
            // The tag of a short cell is the cell itself, so only a long one has to be compared.
            let short = grid.short(span);
            let tag = short.unwrap_or_else(|| xxh3_64(grid.get(span).as_bytes()) | 1 << 63);
            let slot = &mut slots[(tag.wrapping_mul(0x9e37_79b9_7f4a_7c15) >> (64 - SLOT_BITS)) as usize];
            let same = |text: &&str| short.is_some() || *text == grid.get(span);
            if slot.0 != tag || !texts.get(slot.1 as usize).is_some_and(same) {
                if texts.len() == TRIAL_ROWS && places.len() < TRIAL_ROWS * 5 / 4 {
                    return None;
                }
                *slot = (tag, texts.len() as u32);
                texts.push(grid.get(span));
            }
            places.push(slot.1);
        }
        Some(Self { texts, places })
    }

    /// Each row's result, from one result for each text.
    pub(crate) fn spread<T: Copy>(&self, results: &[T]) -> impl Iterator<Item = T> {
        self.places.iter().map(|&place| results[place as usize])
    }
}

#[cfg(test)]
mod tests {
    use mi_core::mix;

    use super::super::grid::Span;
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
        let repeats = Repeats::find(&grid, 0).unwrap();
        assert!(repeats.texts.len() < 1000);
        assert_eq!(repeats.spread(&repeats.texts).collect::<Vec<_>>(), cells);
    }

    #[test]
    fn a_column_of_ids_is_given_up() {
        assert!(Repeats::find(&grid(&(0..6000).map(|row| row.to_string()).collect::<Vec<_>>()), 0).is_none());
    }
}
