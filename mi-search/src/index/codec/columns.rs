//! Columns of any kind.

use mi_core::ndarray::Array2;
use mi_core::{Column, Labels, LabelsBuilder};

use super::stream::{Input, Output};

const NUMBERS: u64 = 0;
const LABELS: u64 = 1;
const VECTORS: u64 = 2;

impl Output {
    /// A column whose length the reader knows, as it does the `rows` that went into each value.
    pub(in crate::index) fn column(&mut self, column: &Column<'_>, rows: Option<&[u64]>) {
        match column {
            Column::Numbers(numbers) => {
                self.varint(NUMBERS);
                self.numbers(numbers, rows);
            }
            Column::Labels(labels) => {
                self.varint(LABELS);
                let used = self.codes(labels.codes(), labels.code_count());
                let names = used.iter().map(|&code| labels.name(code).unwrap_or_default());
                self.integers(&names.clone().map(|name| name.len() as u64).collect::<Vec<_>>());
                self.compressed(names.collect::<String>().as_bytes());
            }
            Column::Vectors(vectors) => {
                self.varint(VECTORS);
                self.count(vectors.ncols());
                self.numbers(&vectors.iter().copied().collect::<Vec<_>>(), None);
            }
        }
    }

    /// Codes that are below `count` or missing. They are read back numbered in order of first
    /// appearance, and this gives them in that order.
    pub(in crate::index) fn codes(&mut self, codes: &[u32], count: usize) -> Vec<u32> {
        let (mut numbers, mut used) = (vec![0; count], Vec::new());
        let number = |&code: &u32| {
            let Some(number) = numbers.get_mut(code as usize) else { return 0 };
            if *number == 0 {
                used.push(code);
                *number = used.len() as u64;
            }
            *number
        };
        let mut symbols: Vec<u64> = codes.iter().map(number).collect();
        self.count(used.len());
        if are_mostly_new(used.len(), codes.len()) {
            let mut seen = 0;
            for symbol in &mut symbols {
                (*symbol, seen) = if *symbol > seen { (0, *symbol) } else { (*symbol + 1, seen) };
            }
        }
        self.series(&symbols);
        used
    }
}

/// If so, a new code is stored as 0, and the others as one more than they would be.
fn are_mostly_new(distinct: usize, all: usize) -> bool {
    distinct > all / 3
}

impl Input<'_> {
    pub(in crate::index) fn column(&mut self, len: usize, rows: Option<&[u64]>) -> Option<Column<'static>> {
        match self.varint()? {
            NUMBERS => self.numbers(len, rows).map(Column::from),
            LABELS => {
                let (codes, count) = self.codes(len)?;
                let (lengths, text) = (self.integers(count)?, self.compressed()?);
                let (mut text, mut labels) =
                    (str::from_utf8(&text).ok()?, LabelsBuilder::with_capacity(count));
                for (code, length) in lengths.into_iter().enumerate() {
                    let (name, rest) = text.split_at_checked(length.try_into().ok()?)?;
                    text = Some(rest).filter(|_| labels.code(name) as usize == code)?;
                }
                labels.extend_codes(codes);
                Some(labels.finish().into())
            }
            VECTORS => {
                let width = self.count()?;
                let numbers = self.numbers(len.checked_mul(width)?, None)?;
                Some(Column::Vectors(Array2::from_shape_vec((len, width), numbers).ok()?.into()))
            }
            _ => None,
        }
    }

    /// The codes, and the number that all but the missing ones are below.
    pub(in crate::index) fn codes(&mut self, len: usize) -> Option<(Vec<u32>, usize)> {
        let count = self.count().filter(|&count| count <= len && count < Labels::MISSING as usize)?;
        let mut symbols = self.series(len)?;
        if are_mostly_new(count, len) {
            let mut seen = 0;
            for symbol in &mut symbols {
                seen += u64::from(*symbol == 0);
                *symbol = symbol.checked_sub(1).unwrap_or(seen);
            }
        }
        let is_sound = symbols.iter().max().is_none_or(|&most| most <= count as u64);
        is_sound.then(|| (symbols.iter().map(|&symbol| (symbol as u32).wrapping_sub(1)).collect(), count))
    }
}
