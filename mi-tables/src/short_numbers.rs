//! Reads many [plain](crate::number::plain) numbers of up to eight bytes at a time. There is no branch, so
//! the compiler gives each cell a lane of a vector.

use multiversion::multiversion;

/// The cells that are read together.
pub(crate) const BLOCK: usize = 64;

/// What a cell turned out to be. Each count has a byte, so that a block's can be added up.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub(crate) struct Found(u64);

impl Found {
    const PADDED: u64 = 1 << 24;
    const FRACTION: u64 = 1 << 32;
    /// Anything but an empty cell or a short, plain number.
    pub(crate) const OTHER: Self = Self(1 << 40);

    /// A number of this [sort](crate::number::Plain::sort).
    pub(crate) const fn of_sort(sort: usize) -> Self {
        Self(1 << (8 * sort))
    }

    /// All of at most [`BLOCK`] cells.
    #[inline]
    pub(crate) fn sum(all: impl IntoIterator<Item = Self>) -> Self {
        Self(all.into_iter().map(|found| found.0).sum())
    }

    /// Whether a cell of this sum is of any kind in that.
    #[inline]
    pub(crate) fn has_any(self, kinds: Self) -> bool {
        self.0 & (kinds.0 * 0xff) != 0
    }

    pub(crate) fn count(self, sort: usize) -> u64 {
        self.0 >> (8 * sort) & 0xff
    }

    /// Whether a whole number has leading zeros.
    pub(crate) fn is_padded(self) -> bool {
        self.has_any(Self(Self::PADDED))
    }

    /// Whether a number has a fraction under either decimal mark.
    pub(crate) fn has_fraction(self) -> bool {
        self.has_any(Self(Self::FRACTION))
    }
}

/// Each cell is the `lengths` lowest bytes of its word. One that is no number gets NaN.
#[multiversion(targets = "simd")]
pub(crate) fn read(
    words: &[u64; BLOCK],
    lengths: &[u64; BLOCK],
    values: &mut [f64; BLOCK],
    found: &mut [Found; BLOCK],
) {
    for at in 0..BLOCK {
        (values[at], found[at]) = cell(words[at], lengths[at]);
    }
}

#[inline(always)]
fn cell(word: u64, length: u64) -> (f64, Found) {
    const ONES: u64 = u64::MAX / 255;
    const WHOLE: f64 = (1_u64 << 52) as f64;
    let negative = u64::from(word & 0xff == u64::from(b'-'));
    let (word, len) = (word >> (8 * negative), length.wrapping_sub(negative));
    // The last byte goes to the top, with zeros before the first. Each digit is then its value.
    let bytes = (word ^ (ONES * u64::from(b'0'))) << (64_u64.wrapping_sub(len << 3) % 64);
    // The high bit of each byte that is no digit. There may be one, and it must be a point.
    let others = (bytes.wrapping_add(ONES * 0x76) | bytes) & (ONES << 7);
    let (has_point, unit) = (others != 0, others >> 7);
    let point = (unit << 8).wrapping_sub(unit);
    let is_number = (others & others.wrapping_sub(1) == 0)
        & ((bytes ^ (ONES * u64::from(b'.' ^ b'0'))) & point == 0)
        & (length.wrapping_sub(1) < 8)
        & (len > u64::from(has_point));
    let before = unit.wrapping_sub(u64::from(has_point));
    let after = bytes & !(before | point);
    let digits = (bytes & before) << 8 | after;
    let pairs = (digits.wrapping_mul(10).wrapping_add(digits >> 8)) & 0x00ff_00ff_00ff_00ff;
    let fours = (pairs.wrapping_mul(100).wrapping_add(pairs >> 16)) & 0x0000_ffff_0000_ffff;
    let sum = (fours & 0xffff) * 10_000 + (fours >> 32);
    // The place of the point gives the bits of the number of decimals.
    let factor = |places: u64, power: f64| if others & places != 0 { power } else { 1.0 };
    let divisor =
        factor(0x00ff_00ff_00ff_00ff, 1e1) * factor(0x0000_ffff_0000_ffff, 1e2) * factor(0xffff_ffff, 1e4);
    // Both operands are exact, so the quotient is correctly rounded (Clinger, PLDI 1990).
    let size = (f64::from_bits(WHOLE.to_bits() | sum) - WHOLE) / divisor;
    let is_zero_first = word & 0xff == u64::from(b'0');
    let groupable = (others == 0x80 << 32) & (len.wrapping_sub(5) < 3) & !is_zero_first;
    let flag = |holds: bool, flag: u64| if holds { flag } else { 0 };
    let found = flag(!has_point, Found::of_sort(0).0)
        | flag(has_point & !groupable, Found::of_sort(1).0)
        | flag(groupable, Found::of_sort(2).0)
        | flag(!has_point & (len > 1) & is_zero_first, Found::PADDED)
        | flag(has_point & !groupable & (after != 0), Found::FRACTION);
    let value = if is_number { f64::from_bits(size.to_bits() | negative << 63) } else { f64::NAN };
    (value, Found(if is_number { found } else { flag(length > 0, Found::OTHER.0) }))
}

#[cfg(test)]
mod tests {
    use mi_core::mix;

    use super::*;
    use crate::number;

    #[test]
    fn a_cell_is_the_number_that_its_text_is() {
        let alphabet = b"0000123456789999..--/:, e\xc3\xff\0";
        let (mut values, mut found, mut numbers) = ([0.0; BLOCK], [Found::default(); BLOCK], 0);
        for block in 0..4000 {
            let byte = |at: usize, place: usize| {
                alphabet[mix(block, (8 * at + place) as u64) as usize % alphabet.len()]
            };
            let cells: [[u8; 8]; BLOCK] =
                std::array::from_fn(|at| std::array::from_fn(|place| byte(at, place)));
            let lengths = std::array::from_fn(|at| at as u64 % 11);
            read(&cells.map(u64::from_le_bytes), &lengths, &mut values, &mut found);
            for at in 0..BLOCK {
                let text = cells[at].get(..lengths[at] as usize).and_then(|cell| str::from_utf8(cell).ok());
                let Some(plain) = text.and_then(number::plain) else {
                    assert!(
                        values[at].is_nan()
                            && found[at] == if lengths[at] == 0 { Found(0) } else { Found::OTHER }
                    );
                    continue;
                };
                let is_fraction = !plain.groupable && !number::is_whole(plain.value);
                assert_eq!(
                    (
                        values[at].to_bits(),
                        found[at].count(plain.sort()),
                        found[at].is_padded(),
                        found[at].has_fraction()
                    ),
                    (text.unwrap().parse::<f64>().unwrap().to_bits(), 1, plain.padded, is_fraction),
                    "{text:?}"
                );
                numbers += 1;
            }
        }
        assert!(numbers > 20_000);
    }
}
