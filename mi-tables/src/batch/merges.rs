//! Finds two cells of a column that differ and are one key under loose rules.

use std::collections::hash_map::Entry;

use foldhash::HashMap;
use mi_core::KeyColumn;
use xxhash_rust::xxh3::xxh3_64;

/// The most keys that are remembered, and the most bytes of their cells.
const KEYS: usize = 1 << 17;
const BYTES: usize = 4 << 20;
/// While a column is spelled in one style, this many cells of each batch are remembered in case it changes.
const SAMPLE: usize = 512;

/// The spellings of a column's keys so far.
#[derive(Debug, Default)]
pub(crate) struct Merges {
    style: Style,
    /// For the hash of each key, where its first cell lies in `cells`.
    seen: HashMap<u64, (u32, u32)>,
    cells: String,
    pub(crate) found: Option<[String; 2]>,
}

/// What the cells have that loose rules ignore.
#[derive(Debug, Default)]
struct Style {
    lower: bool,
    upper: bool,
    padded: bool,
    length: Option<usize>,
    lengths_differ: bool,
    other: bool,
}

impl Style {
    #[inline]
    fn see(&mut self, cell: &[u8]) {
        let (Some(&first), Some(&last)) = (cell.first(), cell.last()) else { return };
        for byte in cell {
            self.lower |= byte.is_ascii_lowercase();
            self.upper |= byte.is_ascii_uppercase();
            self.other |= !byte.is_ascii();
        }
        self.other |= first <= b' ' || last <= b' ';
        let number = cell.strip_prefix(b"-").unwrap_or(cell);
        self.padded |= matches!(number, [b'+', ..] | [b'0', _, ..]) || (last == b'0' && cell.contains(&b'.'));
        self.lengths_differ |= *self.length.get_or_insert(cell.len()) != cell.len();
    }

    /// Whether two different cells can be one key. Codes of one width in one letter case cannot.
    #[inline]
    fn is_mixed(&self) -> bool {
        self.other || (self.lower && self.upper) || (self.padded && self.lengths_differ)
    }
}

impl Merges {
    /// Looks at cells and their loose keys. `differ` says whether two cells stay apart under exact rules.
    pub(super) fn see<'a>(
        &mut self,
        cells: impl Iterator<Item = &'a str>,
        keys: &KeyColumn,
        differ: impl Fn(&str, &str) -> bool,
    ) {
        if self.found.is_some() {
            return;
        }
        let cells: Vec<&str> = cells.collect();
        let is_mixed = self.style.is_mixed()
            || cells.iter().any(|cell| {
                self.style.see(cell.as_bytes());
                self.style.is_mixed()
            });
        for (row, &cell) in cells.iter().enumerate().take(if is_mixed { usize::MAX } else { SAMPLE }) {
            let Some(key) = keys.get(row) else { continue };
            let hash = xxh3_64(key.as_bytes());
            let known = if self.seen.len() < KEYS && self.cells.len() + cell.len() <= BYTES {
                match self.seen.entry(hash) {
                    Entry::Occupied(entry) => Some(*entry.get()),
                    Entry::Vacant(entry) => {
                        entry.insert((self.cells.len() as u32, cell.len() as u32));
                        self.cells.push_str(cell);
                        None
                    }
                }
            } else {
                self.seen.get(&hash).copied()
            };
            let first =
                known.map_or(cell, |(start, length)| &self.cells[start as usize..][..length as usize]);
            if first != cell && differ(first, cell) {
                *self = Self { found: Some([first.to_owned(), cell.to_owned()]), ..Self::default() };
                return;
            }
        }
    }
}
