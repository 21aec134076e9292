//! A target reduced to one histogram for each key.

use mi_core::{Column, Result};

use super::bins::{self, MAX_CLASSES, Quantiles};
use super::input::NO_KEY;
use crate::codes::Codes;

/// The number of bins to cut a target of numbers into, unless it has few rows.
const QUANTILES: usize = 8;
const SEVERAL: u8 = u8::MAX - 1;
const NO_ROWS: u8 = u8::MAX;

/// The histograms, and what is declared of the keys. It is all that the tests read of a target.
#[derive(Clone, Debug)]
pub(crate) struct BinnedTarget {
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
}

/// The values of a part of the key that has an order.
#[derive(Clone, Debug)]
pub(crate) struct Positions {
    pub(super) part: usize,
    /// One for each key, or NaN.
    pub(super) values: Vec<f64>,
    pub(super) is_time: bool,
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

impl BinnedTarget {
    /// `keys` has an entry for each row of `target`.
    pub(super) fn new(keys: &[u32], target: &Column<'_>) -> Result<Self> {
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
        Self { starts, cells, classes, lone, parts: Vec::new(), ranks: None, positions: Vec::new() }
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

    /// The bins in which a key has rows, each with its share of them.
    pub(super) fn shares(&self, key: u32) -> impl Iterator<Item = (usize, f64)> {
        let cells = self.cells(key);
        let rows: f64 = cells.iter().map(|cell| f64::from(cell.rows())).sum();
        cells.iter().map(move |cell| (cell.class(), f64::from(cell.rows()) / rows))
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
