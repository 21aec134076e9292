//! A target reduced to one histogram for each key.

use std::sync::OnceLock;

use mi_core::{Column, Error, Result};

use super::bins::{self, MAX_CLASSES, Quantiles};
use super::input::{NO_KEY, check_column};
use super::order::{Positions, TargetOnAxis};
use crate::codes::Codes;

/// The number of bins to cut a target of numbers into, unless it has few rows.
const QUANTILES: usize = 8;
const SEVERAL: u8 = u8::MAX - 1;
const NO_ROWS: u8 = u8::MAX;

/// A target that is binned once, for scoring any number of features against it.
///
/// It takes thirteen bytes for each key and four for each bin that a key has rows in, and up to about a
/// hundred more for each key that has an [order](Self::with_order).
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
    /// The class of each key's only row, `SEVERAL` or `NO_ROWS`. This stays in the cache.
    lone: Vec<u8>,
    pub(super) classes: usize,
    /// For each part of a composite key, each key's value of it.
    pub(super) parts: Vec<Codes<'static>>,
    /// For a target of numbers, the mean of each key's ranks and of their squares.
    pub(super) ranks: Option<Vec<[f32; 2]>>,
    /// The parts that have an order.
    pub(super) positions: Vec<Positions>,
    /// Worked out for the first feature, when all parts have been declared.
    axes: OnceLock<Vec<TargetOnAxis>>,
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
            let (quantiles, ranks) = Quantiles::with_ranks(rows.clone().map(|row| numbers[row]), QUANTILES);
            let binned = Self::count(keys, rows.clone(), quantiles.len(), |row| quantiles.bin(numbers[row]));
            let ranks = binned.means(rows.map(|row| (keys[row], ranks.of(numbers[row]))));
            Self { ranks: Some(ranks), ..binned }
        })
    }

    /// Declares the keys composite: `parts[i][key]` is a hash, or any other number, that stands for
    /// part `i` of that key.
    ///
    /// Keys that share a part, as the years of a country do, then count as the fewer independent
    /// observations that they are. Without this, a random number for each country seems informative.
    pub fn with_parts(self, parts: &[impl AsRef<[u64]>]) -> Result<Self> {
        let expected = self.key_count();
        if let Some(found) = parts.iter().map(|part| part.as_ref().len()).find(|&found| found < expected) {
            return Err(Error::LengthMismatch { expected, found });
        }
        let composite = if parts.len() > 1 { parts } else { &[] };
        let numbered = composite.iter().map(|part| by_size(&part.as_ref()[..expected]));
        Ok(Self { parts: numbered.collect(), axes: OnceLock::new(), ..self })
    }

    /// Declares that a part of the key is a whole number: `positions[key]` is its value in that key,
    /// or NaN if it has none. A plain key has the one part 0; declare the [parts](Self::with_parts)
    /// of a composite key first.
    ///
    /// Files are sorted, and neighbouring codes are neighbouring places. Without this, any two
    /// columns that drift along the key seem related. Parts that hold a year, a month, a day or an
    /// hour are known by their ranges, and make one time.
    ///
    /// ```
    /// use mi_core::Column;
    /// use mi_estimators::KeyedTarget;
    ///
    /// let keys: Vec<u32> = (0..200).collect();
    /// let positions: Vec<f64> = keys.iter().map(|&key| key.into()).collect();
    /// let rising = |seed| Column::numbers((0..200).map(|key| key + mi_core::mix(key, seed) % 40));
    /// let target = KeyedTarget::new(&keys, &rising(1))?.with_order(0, &positions)?;
    /// let score = target.score(&keys, &rising(2), 0)?;
    /// assert!(score.p_unordered < 1e-9 && score.p_value > 0.05);
    /// # Ok::<(), mi_core::Error>(())
    /// ```
    pub fn with_order(self, part: usize, positions: &[f64]) -> Result<Self> {
        self.ordered(part, positions, false)
    }

    /// As [`with_order`](Self::with_order), for a part that is a time. Its positions are counts of
    /// periods, such as days or months, and a gap between them is a distance however wide it is.
    pub fn with_times(self, part: usize, positions: &[f64]) -> Result<Self> {
        self.ordered(part, positions, true)
    }

    fn ordered(mut self, part: usize, positions: &[f64], is_time: bool) -> Result<Self> {
        let (expected, parts) = (self.key_count(), self.parts.len().max(1));
        if part >= parts {
            let expected = format!("below {parts}, the number of parts that the key is declared to have");
            return Err(Error::InvalidOption { name: "part".into(), expected, found: part.to_string() });
        }
        let positions =
            positions.get(..expected).ok_or(Error::LengthMismatch { expected, found: positions.len() })?;
        // Beyond this size, the distance between two positions could overflow.
        let values = positions.iter().map(|&at| if at.abs() < 1e300 { at } else { f64::NAN }).collect();
        self.positions.retain(|other| other.part != part);
        self.positions.push(Positions { part, values, is_time });
        self.positions.sort_by_key(|ordered| ordered.part);
        Ok(Self { axes: OnceLock::new(), ..self })
    }

    /// Whether the target is clearly alike along some order that was declared.
    #[doc(hidden)]
    pub fn follows_order(&self) -> bool {
        self.axes().iter().any(TargetOnAxis::is_autocorrelated)
    }

    pub(super) fn axes(&self) -> &[TargetOnAxis] {
        self.axes.get_or_init(|| TargetOnAxis::each_axis(self))
    }

    pub(super) fn key_count(&self) -> usize {
        self.starts.len() - 1
    }

    /// For each key, the mean of its rows' ranks and of their squares. Sums of whole numbers do not
    /// depend on the order of the rows.
    fn means(&self, ranks: impl Iterator<Item = (u32, f64)>) -> Vec<[f32; 2]> {
        const ONE: f64 = (1u32 << 30) as f64;
        let mut sums = vec![[0i64; 2]; self.key_count()];
        for (key, rank) in ranks {
            let sum = &mut sums[key as usize];
            *sum = [sum[0] + (rank * ONE) as i64, sum[1] + (rank * rank * ONE) as i64];
        }
        let mean = |(sum, key): ([i64; 2], u32)| {
            let rows: u32 = self.cells(key).iter().map(|cell| cell.rows()).sum();
            sum.map(|sum| (sum as f64 / (ONE * f64::from(rows.max(1)))) as f32)
        };
        sums.into_iter().zip(0..).map(mean).collect()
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
        let mut lone = Vec::with_capacity(key_count);
        for key in 0..key_count {
            let own = &by_key[starts[key] as usize..starts[key + 1] as usize];
            lone.push(if own.len() > 1 { SEVERAL } else { own.first().copied().unwrap_or(NO_ROWS) });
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
        Self {
            starts,
            cells,
            classes,
            lone,
            parts: Vec::new(),
            ranks: None,
            positions: Vec::new(),
            axes: OnceLock::new(),
        }
    }

    #[inline]
    pub(super) fn has_rows(&self, key: u32) -> bool {
        self.lone.get(key as usize).is_some_and(|&class| class != NO_ROWS)
    }

    /// The bin of a key that has exactly one row.
    #[inline]
    pub(super) fn lone_class(&self, key: u32) -> Option<usize> {
        self.lone.get(key as usize).filter(|&&class| class < SEVERAL).map(|&class| class.into())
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

/// Numbers the distinct hashes in ascending order, which does not depend on how keys are numbered.
fn by_size(hashes: &[u64]) -> Codes<'static> {
    let Codes { codes, count } = Codes::by_first_appearance(hashes.iter());
    let mut distinct = vec![(0, 0); count];
    codes.iter().zip(hashes).for_each(|(&code, &hash)| distinct[code as usize] = (hash, code));
    distinct.sort_unstable();
    let mut places = vec![0; count];
    distinct.into_iter().zip(0..).for_each(|((_, code), place)| places[code as usize] = place);
    Codes { codes: codes.iter().map(|&code| places[code as usize]).collect(), count }
}
