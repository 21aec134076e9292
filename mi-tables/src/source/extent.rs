//! How far the cells of a sheet reach. The empty cells in between count towards the limit on unpacking.

use crate::TableError;

/// The last cell of a sheet's last row and the first of its last column, each as its row and column from 0.
#[derive(Clone, Copy, Default)]
pub(super) struct Extent {
    lowest: (u64, u64),
    rightmost: (u64, u64),
}

impl Extent {
    pub(super) fn see(&mut self, row: u64, column: u64) {
        self.lowest = self.lowest.max((row, column));
        if column > self.rightmost.1 {
            self.rightmost = (row, column);
        }
    }

    /// The number of cells up to the last row and the last column.
    pub(super) fn area(&self) -> u64 {
        self.lowest.0.saturating_add(1).saturating_mul(self.rightmost.1.saturating_add(1))
    }

    pub(super) fn too_large(&self, limit: u64) -> TableError {
        let (lowest, rightmost) = (name(self.lowest), name(self.rightmost));
        let cells = match self.lowest.1 == self.rightmost.1 {
            true => format!("cell {lowest}"),
            false => format!("cells {rightmost} and {lowest}"),
        };
        TableError::limit(message!(
            "a sheet reaches to the {}, and so unpacks to more than the limit of {} bytes; delete what lies \
             outside its table, or raise the limit with `--max-unpacked`",
            cells,
            limit
        ))
    }
}

/// A cell's name, such as `AB12`.
fn name((row, column): (u64, u64)) -> String {
    format!("{}{}", column_name(column), row.saturating_add(1))
}

/// The letters of a column, which counts from 0.
pub(super) fn column_name(column: u64) -> String {
    let places = std::iter::successors(Some(column), |rest| (rest / 26).checked_sub(1));
    let letters: Vec<char> = places.map(|rest| char::from(b'A' + (rest % 26) as u8)).collect();
    letters.into_iter().rev().collect()
}
