//! A target reduced to one histogram for each key.

use mi_core::{Column, Error, Result};

use super::bins::{self, MAX_CLASSES, Quantiles};
use super::{NO_KEY, check_column};
use crate::codes::Codes;

/// The number of bins to cut a target of numbers into, unless it has few rows.
const QUANTILES: usize = 8;

/// A target that is binned once, for scoring any number of features against it.
///
/// It takes four bytes for each key and four for each bin that a key has rows in.
///
/// ```
/// use mi_core::Column;
/// use mi_estimators::KeyedTarget;
///
/// // Each of 40 shops has 25 rows, and its sales follow its number.
/// let shop_of_row: Vec<u32> = (0..1000).map(|row| row % 40).collect();
/// let sales = KeyedTarget::new(&shop_of_row, &Column::numbers(shop_of_row.iter().copied()))?;
///
/// let shops: Vec<u32> = (0..40).collect();
/// let floor_area = Column::numbers(shops.iter().map(|shop| 100 + 5 * shop));
/// let name = Column::labels(shops.iter().map(|shop| format!("shop {shop}")));
/// assert!(sales.score(&shops, &floor_area, 0)?.p_value < 0.001);
/// assert_eq!(sales.score(&shops, &name, 0)?.adjusted_mi, 0.0);
/// # Ok::<(), mi_core::Error>(())
/// ```
#[derive(Clone, Debug)]
pub struct KeyedTarget {
    /// Where each key's cells begin, and last where they all end.
    starts: Vec<u32>,
    cells: Vec<Cell>,
    pub(super) classes: usize,
    /// For each part of a composite key, each key's value of it.
    pub(super) parts: Vec<Codes<'static>>,
}

/// A bin of the target in the low bits, and above them a number of rows. More rows than fit take
/// further cells.
#[derive(Clone, Copy, Debug)]
pub(super) struct Cell(u32);

impl Cell {
    const SHIFT: u32 = MAX_CLASSES.ilog2();
    const MAX_ROWS: u32 = u32::MAX >> Self::SHIFT;

    fn new(class: usize, rows: u32) -> Self {
        Self(rows << Self::SHIFT | class as u32)
    }

    #[inline]
    pub(super) fn class(self) -> usize {
        self.0 as usize % MAX_CLASSES
    }

    #[inline]
    pub(super) fn rows(self) -> u32 {
        self.0 >> Self::SHIFT
    }
}

impl KeyedTarget {
    /// Bins a target of labels or numbers. `keys[i]` is the number of row `i`'s key, or `u32::MAX`
    /// if it has none; number keys from 0 without large gaps, since memory grows with the highest.
    /// Rows with a missing key or target are left out.
    pub fn new(keys: &[u32], target: &Column<'_>) -> Result<Self> {
        check_column("target", keys.len(), target)?;
        let rows = (0..keys.len()).filter(|&row| keys[row] != NO_KEY && !target.is_missing(row));
        Ok(if let Column::Labels(labels) = target {
            let codes = labels.codes();
            let (bins, classes) = bins::of_labels(labels, rows.clone().map(|row| codes[row]));
            Self::count(keys, rows, classes, |row| bins[codes[row] as usize].into())
        } else {
            let numbers = target.try_numbers()?;
            let quantiles = Quantiles::new(rows.clone().map(|row| numbers[row]), QUANTILES);
            Self::count(keys, rows, quantiles.len(), |row| quantiles.bin(numbers[row]))
        })
    }

    /// Declares the keys composite: `parts[i][key]` is a hash, or any other number, that stands for
    /// part `i` of that key.
    ///
    /// Keys that share a part, as the years of a country do, then count as the fewer independent
    /// observations that they are. Without this, a random number for each country seems informative.
    pub fn with_parts(self, parts: &[impl AsRef<[u64]>]) -> Result<Self> {
        let expected = self.starts.len() - 1;
        if let Some(found) = parts.iter().map(|part| part.as_ref().len()).find(|&found| found < expected) {
            return Err(Error::LengthMismatch { expected, found });
        }
        let composite = if parts.len() > 1 { parts } else { &[] };
        let numbered =
            composite.iter().map(|part| Codes::by_first_appearance(part.as_ref()[..expected].iter()));
        Ok(Self { parts: numbered.collect(), ..self })
    }

    fn count(
        keys: &[u32],
        rows: impl Iterator<Item = usize> + Clone,
        classes: usize,
        class: impl Fn(usize) -> usize,
    ) -> Self {
        // A counting sort by key. Filling moves each key's entry from its end down to its start.
        let key_count = rows.clone().map(|row| keys[row] as usize + 1).max().unwrap_or(0);
        let (mut starts, mut total) = (vec![0u32; key_count + 1], 0);
        rows.clone().for_each(|row| starts[keys[row] as usize] += 1);
        for entry in &mut starts {
            total += *entry;
            *entry = total;
        }
        let mut by_key = vec![0u8; total as usize];
        for row in rows {
            let at = &mut starts[keys[row] as usize];
            *at -= 1;
            by_key[*at as usize] = class(row) as u8;
        }

        let (mut cells, mut histogram) = (Vec::with_capacity(key_count), [0u32; MAX_CLASSES]);
        for key in 0..key_count {
            let own = &by_key[starts[key] as usize..starts[key + 1] as usize];
            starts[key] = cells.len() as u32;
            let mut occupied = 0u32;
            for &class in own {
                histogram[usize::from(class)] += 1;
                occupied |= 1 << class;
            }
            while occupied != 0 {
                let class = occupied.trailing_zeros() as usize;
                let rows = histogram[class].min(Cell::MAX_ROWS);
                cells.push(Cell::new(class, rows));
                histogram[class] -= rows;
                occupied ^= u32::from(histogram[class] == 0) << class;
            }
        }
        starts[key_count] = cells.len() as u32;
        cells.shrink_to_fit();
        Self { starts, cells, classes, parts: Vec::new() }
    }

    /// The histogram of a key. One that the target does not have has no cells.
    #[inline]
    pub(super) fn cells(&self, key: u32) -> &[Cell] {
        match self.starts.get(key as usize..) {
            Some(&[start, end, ..]) => &self.cells[start as usize..end as usize],
            _ => &[],
        }
    }
}
