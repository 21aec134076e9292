//! Sorting of numbers that are not NaN.

/// An integer that orders as the number does, and is the same for both zeros.
#[inline(always)]
pub(crate) fn ordinal(number: f64) -> u64 {
    let bits = (number + 0.0).to_bits();
    bits ^ (((bits as i64 >> 63) as u64) | (1 << 63))
}

/// The rows in ascending order of their numbers.
pub(crate) fn order(numbers: &[f64]) -> Vec<u32> {
    let mut pairs: Vec<(u64, u32)> = numbers.iter().map(|&number| ordinal(number)).zip(0..).collect();
    pairs.sort_unstable_by_key(|pair| pair.0);
    pairs.iter().map(|pair| pair.1).collect()
}
