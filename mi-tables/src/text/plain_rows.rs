//! Splits many ordinary rows at a time: those without quotes that are as wide as the header.

use wide::u8x16;

use super::split::{Cursor, Splitter};
use crate::BATCH_BYTES;
use crate::grid::{Grid, Span};

/// Whether a row that begins with this cell is sure to be data, under a header that begins with `name`.
#[inline(always)]
pub(super) fn is_value(cell: &[u8], name: &[u8]) -> bool {
    cell.first()
        .is_some_and(|first| first.is_ascii_graphic() && (name.first() != Some(first) || cell != name))
}

/// A bit for each byte that is one of `wanted`.
#[inline(always)]
fn marks(block: &[u8; 64], wanted: [u8; 4]) -> u64 {
    let [a, b, c, d] = wanted.map(u8x16::splat);
    block.as_chunks().0.iter().rev().fold(0, |marks, &bytes| {
        let bytes = u8x16::new(bytes);
        let found = bytes.simd_eq(a) | bytes.simd_eq(b) | bytes.simd_eq(c) | bytes.simd_eq(d);
        marks << 16 | u64::from(found.to_bitmask())
    })
}

impl Splitter {
    /// Appends the ordinary rows from `row` on, until the grid has `most`. Returns the start of the
    /// next, which is left to [`Splitter::row`]. The header begins with `name`.
    pub(super) fn plain_rows(self, grid: &mut Grid, mut row: Cursor, most: usize, name: &[u8]) -> Cursor {
        let Grid { text, spans, lines, width, .. } = grid;
        let (bytes, width, delimiter) = (text.as_bytes(), *width, self.delimiter);
        let wanted = [delimiter, b'\n', b'\r', if self.quotes { b'"' } else { delimiter }];
        let (mut first, mut start) = (spans.len(), row.at);
        'blocks: for (block, base) in bytes[start..].as_chunks().0.iter().zip((start..).step_by(64)) {
            let mut marks = marks(block, wanted);
            while marks != 0 {
                let bit = marks.trailing_zeros() as usize % 64;
                let (at, byte) = (base + bit, block[bit]);
                marks &= marks - 1;
                // This passes over the LF of a CR LF.
                if at < start {
                    continue;
                }
                spans.push(Span::new(std::mem::replace(&mut start, at + 1), at));
                if byte == delimiter {
                    continue;
                }
                let is_whole = byte != b'"' && spans.len() - first == width && start < bytes.len();
                if !is_whole || !is_value(&bytes[row.at..spans[first].end as usize], name) {
                    break 'blocks;
                }
                start += usize::from(byte == b'\r' && bytes[start] == b'\n');
                lines.push(row.line);
                (row, first) = (Cursor { at: start, line: row.line + 1 }, spans.len());
                if lines.len() >= most || start > BATCH_BYTES {
                    break 'blocks;
                }
            }
            if spans.len() - first > width {
                break;
            }
        }
        spans.truncate(first);
        row
    }
}

#[cfg(test)]
mod tests {
    use mi_core::mix;

    use super::*;

    #[test]
    fn ordinary_rows_are_split_as_one_row_at_a_time_would_be() {
        let mut taken = 0;
        for case in 0..3000_u64 {
            let pick = |at: u64, salt: u64, from: &[&'static str]| {
                from[mix(case * 999 + at, salt) as usize % from.len()]
            };
            let cell = |at, salt| match mix(case * 999 + at, salt + 9) % 40 {
                0 => pick(at, salt, &["", " ", "id", "\"a,b\"", " \"\n\"", "5\"", "a,b", "\n", "\r"]),
                _ => pick(at, salt, &["1", "idle", "é", "a longer cell than the others"]),
            };
            let row = |at| {
                format!(
                    "x{},{},{}{}",
                    cell(at, 0),
                    cell(at, 1),
                    cell(at, 2),
                    pick(at, 3, &["\n", "\r\n", "\r"])
                )
            };
            let text: String = (0..30).map(row).collect();
            let grid = || Grid { text: text.clone(), width: 3, ..Grid::default() };
            let (splitter, from) =
                (Splitter { delimiter: b',', quotes: case % 2 == 0 }, Cursor { at: 0, line: 1 });
            let (mut fast, mut slow, mut cursor) = (grid(), grid(), from);
            let end = splitter.plain_rows(&mut fast, from, 25, b"xid");
            for &line in &fast.lines {
                assert_eq!(line, cursor.line);
                cursor = splitter.row(&mut slow, cursor, false).ok().unwrap();
            }
            let cells =
                |grid: &Grid| grid.spans.iter().map(|&span| grid.get(span).to_owned()).collect::<Vec<_>>();
            assert_eq!((end.at, end.line, cells(&fast)), (cursor.at, cursor.line, cells(&slow)));
            assert!(fast.lines.len() <= 25 && fast.column(0).all(|cell| cell != "xid"));
            taken += fast.lines.len();
        }
        assert!(taken > 20_000);
    }
}
