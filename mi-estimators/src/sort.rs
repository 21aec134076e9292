//! Sorting of numbers that are not NaN.

use crate::simd::{self, Kernel, Lanes, bounds, lower};

/// An integer that orders as the number does, and is the same for both zeros.
#[inline(always)]
pub(crate) fn ordinal(number: f64) -> u64 {
    let bits = (number + 0.0).to_bits();
    bits ^ (((bits as i64 >> 63) as u64) | (1 << 63))
}

/// The rows in ascending order of their numbers, none of which is infinite, and the numbers in that
/// order with room for `spare` more.
///
/// A radix sort by position between the lowest and the highest number orders nearly all rows
/// without a comparison. Rows that share a position are then compared, which bounds the worst case
/// at n log n.
pub(crate) fn sorted(numbers: &[f64], spare: usize) -> (Vec<u32>, Vec<f64>) {
    let bits = numbers.len().max(1).ilog2();
    let placed =
        if bits < 14 { by_position::<2>(numbers, bits.clamp(4, 11)) } else { by_position::<3>(numbers, 9) };
    let mut rows: Vec<u32> = placed.iter().map(|&[_, row]| row).collect();
    let mut values = Vec::with_capacity(rows.len() + spare);
    values.extend(rows.iter().map(|&row| numbers[row as usize]));
    let mut at = 0;
    while let Some(ordered) = first_fall(&values[at..]) {
        at += ordered + 1;
        let position = placed[at][0];
        let same = |other: &&[u32; 2]| other[0] == position;
        let start = at - placed[..at].iter().rev().take_while(same).count();
        at += placed[at..].iter().take_while(same).count();
        by_comparison(numbers, &mut rows[start..at]);
        (start..at).for_each(|at| values[at] = numbers[rows[at] as usize]);
    }
    (rows, values)
}

/// The place of each number among them all, from 0. Equal numbers share the mean of theirs.
pub(crate) fn mean_ranks(numbers: &[f64]) -> Vec<f64> {
    let mut order: Vec<(u64, usize)> = numbers.iter().map(|&number| ordinal(number)).zip(0..).collect();
    order.sort_unstable();
    let (mut ranks, mut below) = (vec![0.0; numbers.len()], 0);
    for equal in order.chunk_by(|a, b| a.0 == b.0) {
        equal.iter().for_each(|&(_, row)| ranks[row] = below as f64 + (equal.len() - 1) as f64 / 2.0);
        below += equal.len();
    }
    ranks
}

/// The position of each row from 0 to `last`, and its number.
struct Positions<'a> {
    numbers: &'a [f64],
    last: u32,
}

impl Kernel for Positions<'_> {
    type Output = Vec<[u32; 2]>;

    #[inline(always)]
    fn run<V: Lanes>(self) -> Self::Output {
        let ((low, high), last) = (bounds(self.numbers), f64::from(self.last));
        let (factor, mut placed) = (lower(last / (high - low), f64::MAX), vec![[0; 2]; self.numbers.len()]);
        for (row, (entry, number)) in placed.iter_mut().zip(self.numbers).enumerate() {
            // Adding 2⁵² rounds to a whole number in the low bits, and vectorises where a cast does not.
            let position = lower((number - low) * factor, last) + (1u64 << 52) as f64;
            *entry = [position.to_bits() as u32, row as u32];
        }
        placed
    }
}

/// The first number that is above the next. Whole blocks are tested without a branch for each.
fn first_fall(values: &[f64]) -> Option<usize> {
    let mut start = 0;
    while let Some(block) = values[start..].first_chunk::<17>()
        && !(0..16).fold(false, |any, at| any | (block[at] > block[at + 1]))
    {
        start += 16;
    }
    values[start..].windows(2).position(|pair| pair[0] > pair[1]).map(|at| start + at)
}

/// The position and the number of each row, in order of a position of `DIGITS` times `bits` bits.
fn by_position<const DIGITS: usize>(numbers: &[f64], bits: u32) -> Vec<[u32; 2]> {
    let mut from = simd::run(Positions { numbers, last: (1 << (DIGITS as u32 * bits)) - 1 });
    let mask = (1usize << bits) - 1;
    let digit = |position: u32, place: usize| (position >> (place as u32 * bits)) as usize & mask;
    let mut next = vec![[0u32; DIGITS]; mask + 1];
    for &[position, _] in &from {
        (0..DIGITS).for_each(|place| next[digit(position, place)][place] += 1);
    }
    let mut totals = [0; DIGITS];
    for counts in &mut next {
        for (count, total) in counts.iter_mut().zip(&mut totals) {
            (*count, *total) = (*total, *total + *count);
        }
    }
    let mut to = vec![[0; 2]; from.len()];
    for place in 0..DIGITS {
        for &entry in &from {
            let next = &mut next[digit(entry[0], place)][place];
            to[*next as usize] = entry;
            *next += 1;
        }
        std::mem::swap(&mut from, &mut to);
    }
    from
}

fn by_comparison(numbers: &[f64], rows: &mut [u32]) {
    if rows.len() <= 16 {
        return rows.sort_unstable_by_key(|&row| ordinal(numbers[row as usize]));
    }
    let mut pairs: Vec<(u64, u32)> = rows.iter().map(|&row| (ordinal(numbers[row as usize]), row)).collect();
    pairs.sort_unstable_by_key(|pair| pair.0);
    rows.iter_mut().zip(pairs).for_each(|(row, pair)| *row = pair.1);
}
