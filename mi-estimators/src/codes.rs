//! The distinct values of any column, as small numbers that can index a table.

use std::borrow::Cow;
use std::hash::Hash;

use foldhash::HashMap;
use mi_core::{Column, Kind};

use crate::simd::{self, Kernel, Lanes};

/// One code for each row, equal where the values are.
#[derive(Clone, Debug)]
pub(crate) struct Codes<'a> {
    pub(crate) codes: Cow<'a, [u32]>,
    /// Above every code, and never far above the number of rows. Not every code has to occur.
    pub(crate) count: usize,
}

impl<'a> Codes<'a> {
    /// Encodes a column that has no missing value.
    pub(crate) fn new(column: &'a Column<'_>) -> Self {
        let most = column.len().max(256);
        match column {
            Column::Labels(labels) if labels.code_count() <= most => {
                Self { codes: labels.codes().into(), count: labels.code_count() }
            }
            Column::Labels(labels) => Self::by_first_appearance(labels.codes().iter()),
            Column::Numbers(numbers) => simd::run(WholeNumbers { numbers, most })
                .unwrap_or_else(|| Self::by_first_appearance(numbers.iter().map(identity))),
            Column::Vectors(vectors) => Self::by_first_appearance(
                vectors.outer_iter().map(|row| row.iter().map(identity).collect::<Vec<_>>()),
            ),
        }
    }

    /// Numbers values from 0 in the order in which they first appear.
    pub(crate) fn by_first_appearance<T: Hash + Eq>(values: impl Iterator<Item = T>) -> Self {
        let mut seen = HashMap::with_capacity_and_hasher(100, Default::default());
        let mut codes = Vec::with_capacity(values.size_hint().0);
        for value in values {
            // Most values have been seen, and a plain look-up is faster than the entry interface.
            codes.push(seen.get(&value).copied().unwrap_or_else(|| {
                seen.insert(value, seen.len() as u32);
                seen.len() as u32 - 1
            }));
        }
        Self { codes: codes.into(), count: seen.len() }
    }

    /// One code for each pair of this code and the other.
    pub(crate) fn crossed(&self, other: &Codes<'_>) -> Codes<'static> {
        let pairs = self.codes.iter().zip(other.codes.iter());
        let count = self.count.saturating_mul(other.count);
        if count > self.codes.len().max(256) {
            return Codes::by_first_appearance(pairs.map(|(&a, &b)| u64::from(a) << 32 | u64::from(b)));
        }
        let stride = other.count as u32;
        Codes { codes: pairs.map(|(a, b)| a * stride + b).collect(), count }
    }

    /// One code for each combination of labels in those of the `columns` that hold labels.
    pub(crate) fn of_labels<'c>(
        rows: usize,
        columns: impl IntoIterator<Item = &'c Column<'c>>,
    ) -> Codes<'static> {
        let labels = columns.into_iter().filter(|column| column.kind() == Kind::Labels);
        let none = Codes { codes: vec![0; rows].into(), count: 1 };
        labels.fold(none, |codes, column| codes.crossed(&Codes::new(column)))
    }

    /// The number of rows that have each code.
    pub(crate) fn sizes(&self) -> Vec<u32> {
        let mut sizes = vec![0; self.count];
        self.codes.iter().for_each(|&code| sizes[code as usize] += 1);
        sizes
    }

    /// The share of the rows that has each code.
    pub(crate) fn shares(&self) -> Vec<f64> {
        self.sizes().iter().map(|&size| f64::from(size) / self.codes.len() as f64).collect()
    }

    /// The codes of some rows, numbered anew in the order in which they first appear.
    pub(crate) fn take(&self, rows: &[u32]) -> Codes<'static> {
        let old = rows.iter().map(|&row| self.codes[row as usize]);
        if self.count > 16 * rows.len() {
            return Codes::by_first_appearance(old);
        }
        let (mut new, mut count) = (vec![u32::MAX; self.count], 0);
        let renumber = |old: u32| {
            let code = new[old as usize].min(count);
            (new[old as usize], count) = (code, count.max(code + 1));
            code
        };
        Codes { codes: old.map(renumber).collect(), count: count as usize }
    }

    /// Whether two rows share a code.
    pub(crate) fn any_repeats(&self) -> bool {
        self.codes.len() > self.count || self.sizes().iter().any(|&size| size > 1)
    }
}

/// The rows that have each code.
pub(crate) struct Groups {
    rows: Vec<usize>,
    ends: Vec<u32>,
}

impl Groups {
    pub(crate) fn new(codes: &Codes<'_>) -> Self {
        let (mut ends, mut rows) = (starts(&codes.sizes()), vec![0; codes.codes.len()]);
        for (row, &code) in codes.codes.iter().enumerate() {
            rows[ends[code as usize] as usize] = row;
            ends[code as usize] += 1;
        }
        Self { rows, ends }
    }

    pub(crate) fn get(&self, code: usize) -> &[usize] {
        &self.rows
            [code.checked_sub(1).map_or(0, |before| self.ends[before] as usize)..self.ends[code] as usize]
    }

    /// The groups that have a row.
    pub(crate) fn iter(&self) -> impl Iterator<Item = &[usize]> {
        (0..self.ends.len()).map(|code| self.get(code)).filter(|rows| !rows.is_empty())
    }
}

/// Bits that are equal when the numbers are. Adding zero turns a negative zero into the plain one.
pub(crate) fn identity(number: &f64) -> u64 {
    (number + 0.0).to_bits()
}

/// The first position of each group when groups of these sizes are laid end to end.
pub(crate) fn starts(sizes: &[u32]) -> Vec<u32> {
    let mut end = 0;
    let start = |&size: &u32| {
        end += size;
        end - size
    };
    sizes.iter().map(start).collect()
}

/// Encodes whole numbers that span fewer than `most` values by their distance from the lowest.
struct WholeNumbers<'a> {
    numbers: &'a [f64],
    most: usize,
}

impl Kernel for WholeNumbers<'_> {
    type Output = Option<Codes<'static>>;

    #[inline(always)]
    fn run<V: Lanes>(self) -> Self::Output {
        // Adding this leaves a whole number of 32 bits in the low bits, with no conversion that
        // would have to saturate.
        const SHIFT: f64 = (3u64 << 51) as f64;
        let mut codes = vec![0; self.numbers.len()];
        let (mut low, mut high, mut whole) = (i32::MAX, i32::MIN, true);
        for (code, &number) in codes.iter_mut().zip(self.numbers) {
            let integer = (number + SHIFT).to_bits() as i32;
            whole &= f64::from(integer) == number;
            (low, high, *code) = (low.min(integer), high.max(integer), integer as u32);
        }
        let span = high.abs_diff(low) as usize;
        if !whole || span >= self.most {
            return None;
        }
        if low != 0 {
            for code in &mut codes {
                *code = code.wrapping_sub(low as u32);
            }
        }
        Some(Codes { codes: codes.into(), count: span + 1 })
    }
}
