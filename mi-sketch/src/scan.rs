//! The passes that every row of a table goes through, compiled for each instruction set.

use mi_core::MISSING_KEY;
use multiversion::multiversion;

#[multiversion(targets = "simd")]
pub(crate) fn count_missing(hashes: &[u64]) -> usize {
    hashes.iter().filter(|&&hash| hash == MISSING_KEY).count()
}

#[multiversion(targets = "simd")]
pub(crate) fn has_nan(numbers: &[f64]) -> bool {
    numbers.iter().fold(false, |any, number| any | number.is_nan())
}

/// Whether every number but NaN is whole and within 2^32, so that 2^21 of them add up exactly.
#[multiversion(targets = "simd")]
pub(crate) fn are_small_and_whole(numbers: &[f64]) -> bool {
    const ROUNDER: f64 = (3_u64 << 51) as f64;
    let fits =
        |number: f64| ((number + ROUNDER) - ROUNDER == number) & (number.abs() <= (1_u64 << 32) as f64);
    numbers
        .chunks(64)
        .all(|some| some.iter().fold(true, |all, &number| all & (fits(number) | number.is_nan())))
}

/// The position of the first rank from `from` on that is at most `threshold`.
#[inline]
pub(crate) fn next_upto(ranks: &[u64], from: usize, threshold: u64) -> Option<usize> {
    if *ranks.get(from)? <= threshold {
        Some(from)
    } else {
        Some(from + find_upto(&ranks[from..], threshold)?)
    }
}

#[multiversion(targets = "simd")]
fn find_upto(ranks: &[u64], threshold: u64) -> Option<usize> {
    const BLOCK: usize = 32;
    let mut passed = 0;
    for block in ranks.as_chunks::<BLOCK>().0 {
        if block.iter().fold(false, |any, &rank| any | (rank <= threshold)) {
            break;
        }
        passed += BLOCK;
    }
    ranks[passed..].iter().position(|&rank| rank <= threshold).map(|at| passed + at)
}
