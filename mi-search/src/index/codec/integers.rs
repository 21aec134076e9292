//! Sequences of integers, as their excess over the least: in a fixed number of bits, or in an
//! exponential Golomb code (Teuhola, 1978), whichever is shorter. Arithmetic wraps.

use super::stream::{Input, Output};

/// A sequence starts with one byte: these flags, and a number of bits.
const GOLOMB: u8 = 0x80;
/// So many integers decide whether a sequence is stored as its steps.
const SAMPLE: usize = 64;

pub(super) fn zigzag(number: u64) -> u64 {
    (number << 1) ^ ((number as i64 >> 63) as u64)
}

pub(super) fn unzigzag(number: u64) -> u64 {
    (number >> 1) ^ (number & 1).wrapping_neg()
}

fn bit_length(number: u64) -> u32 {
    u64::BITS - number.leading_zeros()
}

/// As a signed number.
fn least(integers: &[u64]) -> u64 {
    integers.iter().map(|&integer| integer as i64).min().unwrap_or(0) as u64
}

impl Output {
    /// Integers whose count the reader knows.
    pub(in crate::index) fn integers(&mut self, integers: &[u64]) {
        if integers.is_empty() {
            return;
        }
        let least = least(integers);
        let excesses = integers.iter().map(|integer| integer.wrapping_sub(least));
        let (mut lengths, mut all) = ([0_usize; 65], 0);
        for excess in excesses.clone() {
            lengths[bit_length(excess) as usize] += 1;
            all |= excess;
        }
        let width = bit_length(all);
        // Going down from the widest, an order costs a bit less for all, and more for the longer ones.
        let (mut order, mut bits, mut longer) = (width, integers.len() * (width as usize + 1), 0);
        while order > 0 && lengths[order as usize] + 2 * longer < integers.len() {
            bits -= integers.len() - lengths[order as usize] - 2 * longer;
            longer += lengths[order as usize];
            order -= 1;
        }
        self.varint(zigzag(least));
        if bits + 32 >= integers.len() * width as usize {
            self.0.push(width as u8);
            return match width {
                0 => self.pad(integers.len()),
                _ => write_bits(&mut self.0, excesses.map(|excess| (excess, width))),
            };
        }
        // The classes, in unary, are kept apart from the other bits, so that both are quick to read.
        let class = |excess: u64| bit_length(excess).saturating_sub(order);
        let (mut classes, mut at) = (vec![0_u8; bits / 8 + 1], 0);
        for excess in excesses.clone() {
            at += class(excess) as usize + 1;
            classes[(at - 1) / 8] |= 1 << ((at - 1) % 8);
        }
        self.0.push(GOLOMB | order as u8);
        self.count(at.div_ceil(8));
        self.0.extend_from_slice(&classes[..at.div_ceil(8)]);
        let rest = |excess: u64| {
            let width = order + class(excess).saturating_sub(1);
            (excess & ((1 << width) - 1), width)
        };
        write_bits(&mut self.0, excesses.map(rest));
    }

    /// Integers that may each be near the one before.
    pub(super) fn series(&mut self, integers: &[u64]) {
        let step = |two: &[u64]| zigzag(two[1].wrapping_sub(two[0]));
        let (sample, least) = (&integers[..integers.len().min(SAMPLE)], least(integers));
        let stride = integers.len() / SAMPLE + 1;
        let spread = integers.iter().step_by(stride).map(|integer| bit_length(integer.wrapping_sub(least)));
        let plain = spread.clone().sum::<u32>() as usize * sample.len() / spread.len().max(1);
        let stepped = sample.windows(2).map(|two| bit_length(step(two)) as usize).sum::<usize>();
        let is_stepped = stepped + sample.len() / 2 + 32 < plain;
        self.0.push(is_stepped.into());
        if is_stepped {
            self.varint(zigzag(integers[0]));
            self.integers(&integers.windows(2).map(step).collect::<Vec<_>>());
        } else {
            self.integers(integers);
        }
    }

    /// Integers in rising order, and their count.
    pub(in crate::index) fn rising(&mut self, integers: &[u64]) {
        self.count(integers.len());
        if let Some(&first) = integers.first() {
            self.varint(first);
            self.integers(&integers.windows(2).map(|two| two[1].wrapping_sub(two[0])).collect::<Vec<_>>());
        }
    }
}

impl Input<'_> {
    pub(in crate::index) fn integers(&mut self, count: usize) -> Option<Vec<u64>> {
        if count == 0 {
            return Some(Vec::new());
        }
        let (least, form) = (unzigzag(self.varint()?), self.take(1)?[0]);
        let width = u32::from(form & !GOLOMB);
        if form == 0 {
            return self.pad(count).map(|()| vec![least; count]);
        }
        if form & GOLOMB != 0 {
            return self.golomb(count, least, width);
        }
        let rest = self.0;
        self.take(count.checked_mul(width as usize).filter(|_| width <= 64)?.div_ceil(8))?;
        Some((0..count).map(|at| read_bits(rest, at * width as usize, width).wrapping_add(least)).collect())
    }

    fn golomb(&mut self, count: usize, least: u64, order: u32) -> Option<Vec<u64>> {
        let len = self.count()?;
        let classes = self.take(len).filter(|classes| count <= 8 * classes.len() && order < 64)?;
        let (rest, mut integers) = (self.0, vec![0; count]);
        let (mut slots, mut start, mut at) = (integers.iter_mut(), 0, 0);
        for first in (0..8 * classes.len()).step_by(64) {
            let mut word = read_bits(classes, first, 64);
            while word != 0 {
                let end = first + word.trailing_zeros() as usize;
                let class = end - start;
                if class > (64 - order) as usize {
                    return None;
                }
                let width = order + (class as u32).saturating_sub(1);
                let excess = read_bits(rest, at, width) | u64::from(class > 0) << width;
                *slots.next()? = excess.wrapping_add(least);
                (word, start, at) = (word & (word - 1), end + 1, at + width as usize);
            }
        }
        self.take(at.div_ceil(8))?;
        slots.next().is_none().then_some(integers)
    }

    pub(super) fn series(&mut self, count: usize) -> Option<Vec<u64>> {
        match self.take(1)? {
            [0] => self.integers(count),
            [1] => {
                let first = unzigzag(self.varint()?);
                Some(add_up(first, self.integers(count.checked_sub(1)?)?, unzigzag))
            }
            _ => None,
        }
    }

    /// Bytes that no writer made can give integers that do not rise.
    pub(in crate::index) fn rising(&mut self) -> Option<Vec<u64>> {
        let Some(steps) = self.count()?.checked_sub(1) else { return Some(Vec::new()) };
        let first = self.varint()?;
        Some(add_up(first, self.integers(steps)?, |step| step))
    }
}

fn add_up(first: u64, steps: Vec<u64>, size: impl Fn(u64) -> u64) -> Vec<u64> {
    let (mut sums, mut sum) = (Vec::with_capacity(steps.len() + 1), first);
    sums.push(first);
    sums.extend(steps.into_iter().map(|step| {
        sum = sum.wrapping_add(size(step));
        sum
    }));
    sums
}

/// Appends integers of the given widths, lowest bit first.
fn write_bits(bytes: &mut Vec<u8>, integers: impl Iterator<Item = (u64, u32)>) {
    let (mut word, mut filled) = (0, 0);
    for (integer, width) in integers {
        word |= integer << filled;
        if filled + width >= 64 {
            bytes.extend_from_slice(&u64::to_le_bytes(word));
            word = integer >> 1 >> (63 - filled);
        }
        filled = (filled + width) % 64;
    }
    bytes.extend_from_slice(&word.to_le_bytes()[..filled.div_ceil(8) as usize]);
}

/// Up to 64 bits from bit `at` on. Those past the end are 0.
#[inline]
fn read_bits(bytes: &[u8], at: usize, width: u32) -> u64 {
    match bytes.get(at / 8..at / 8 + 8).and_then(<[u8]>::first_chunk) {
        Some(&word) if width <= 57 => (u64::from_le_bytes(word) >> (at % 8)) & ((1 << width) - 1),
        _ => read_bits_slowly(bytes, at, width),
    }
}

#[inline(never)]
fn read_bits_slowly(bytes: &[u8], at: usize, width: u32) -> u64 {
    let rest = bytes.get(at / 8..).unwrap_or_default();
    let padded = || std::array::from_fn(|at| rest.get(at).copied().unwrap_or(0));
    let word = u128::from_le_bytes(rest.first_chunk().copied().unwrap_or_else(padded));
    ((word >> (at % 8)) & ((1 << width) - 1)) as u64
}
