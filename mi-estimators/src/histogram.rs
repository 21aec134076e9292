//! The table of two columns of codes, with every cell stored.

use crate::codes::Codes;
use crate::simd::{self, Kernel, Lanes};

/// The most cells for which pairs of rows are counted.
const TINY: usize = 128;
/// The most cells that are counted by an index of 16 bits.
const SMALL: usize = TINY * TINY;
/// The rows whose indexes are computed together.
const CHUNK: usize = 512;

/// The number of rows with each code of x, with each of y, and with each pair, in one allocation.
pub(crate) struct Histogram {
    counts: Vec<u32>,
    sides: [usize; 2],
}

impl Histogram {
    pub(crate) fn new(x: &Codes<'_>, y: &Codes<'_>) -> Self {
        let sides = [x.count, y.count];
        Self { counts: simd::run(Count { x: &x.codes, y: &y.codes, sides }), sides }
    }

    /// The counts of x, of y, and of both.
    pub(crate) fn counts(&self) -> [&[u32]; 3] {
        let ([x, y], counts) = (self.sides, &self.counts);
        [&counts[..x], &counts[x..x + y], &counts[x + y..][..x * y]]
    }
}

struct Count<'a> {
    x: &'a [u32],
    y: &'a [u32],
    sides: [usize; 2],
}

impl Kernel for Count<'_> {
    type Output = Vec<u32>;

    /// Only the additions to counts cannot be done a vector at a time. So while the table is tiny,
    /// two rows share one addition, to a table of pairs of cells whose margins are the counts.
    #[inline(always)]
    fn run<V: Lanes>(self) -> Vec<u32> {
        let Self { x, y, sides: [height, width] } = self;
        let (mut sizes, mut depth) = ([height * width; 4], 0);
        while depth < 3 && sizes[depth] <= TINY && sizes[depth].pow(2) <= x.len() >> (depth + 2) {
            (sizes[depth + 1], depth) = (sizes[depth].pow(2), depth + 1);
        }
        let small = sizes[0] <= SMALL;
        let room = if small { sizes[depth].next_power_of_two() } else { sizes[0] };
        let mut counts = vec![0; height + width + room];
        let (margins, table) = counts.split_at_mut(height + width);

        let (mut buffer, packed) = ([0u16; CHUNK], if small { x.len() >> depth << depth } else { 0 });
        for (x, y) in x[..packed].chunks(CHUNK).zip(y.chunks(CHUNK)) {
            let mut indexes = &mut buffer[..x.len()];
            for ((index, &x), &y) in indexes.iter_mut().zip(x).zip(y) {
                *index = (x as u16).wrapping_mul(width as u16).wrapping_add(y as u16);
            }
            for &size in &sizes[..depth] {
                let second;
                (indexes, second) = indexes.split_at_mut(indexes.len() / 2);
                for (first, second) in indexes.iter_mut().zip(second) {
                    *first = *first * size as u16 + *second;
                }
            }
            add_ones(table, indexes);
        }
        for &size in sizes[..depth].iter().rev() {
            let (mut first, mut second) = ([0; TINY], [0; TINY]);
            add_margins(table, &mut first[..size], &mut second[..size]);
            for cell in 0..size {
                table[cell] = first[cell] + second[cell];
            }
        }
        for (&x, &y) in x[packed..].iter().zip(&y[packed..]) {
            table[x as usize * width + y as usize] += 1;
        }
        let (of_x, of_y) = margins.split_at_mut(height);
        add_margins(table, of_x, of_y);
        counts
    }
}

/// The length of `table` is a power of two.
#[inline(never)]
fn add_ones(table: &mut [u32], indexes: &[u16]) {
    // The mask changes no index; it shows the compiler that none is out of bounds.
    let mask = table.len() - 1;
    let table = &mut table[..=mask];
    indexes.iter().for_each(|&index| table[usize::from(index) & mask] += 1);
}

#[inline(always)]
fn add_margins(table: &[u32], rows: &mut [u32], columns: &mut [u32]) {
    for (total, row) in rows.iter_mut().zip(table.chunks_exact(columns.len())) {
        for (column, &count) in columns.iter_mut().zip(row) {
            (*column, *total) = (*column + count, *total + count);
        }
    }
}
