//! The built-in hashers.

use mi_core::{Hasher, Info};
use xxhash_rust::xxh3::xxh3_64_with_seed;

/// The 64-bit XXH3 of Yann Collet. The default.
#[derive(Clone, Copy, Debug, Default)]
pub struct Xxh3;

built_in!(Hasher: Xxh3, Info::new("xxh3", "64-bit XXH3"));

impl Hasher for Xxh3 {
    #[inline(always)]
    fn hash(&self, bytes: &[u8], seed: u64) -> u64 {
        xxh3_64_with_seed(bytes, seed)
    }
}

/// The hasher of Santos, Korn and Freire: Austin Appleby's 32-bit MurmurHash3, spread over `u64` by
/// Fibonacci hashing (Knuth).
///
/// It has only 2^32 values, so two given keys are taken for one with a chance of 2^-32. A seed
/// below 2^32 is MurmurHash3's own seed.
#[derive(Clone, Copy, Debug, Default)]
pub struct Murmur3;

built_in!(Hasher: Murmur3, Info::new("murmur3", "32-bit MurmurHash3 with Fibonacci hashing, as in the paper"));

/// 2^64 divided by the golden ratio.
const FIBONACCI: u64 = 0x9e37_79b9_7f4a_7c15;

impl Hasher for Murmur3 {
    #[inline]
    fn hash(&self, bytes: &[u8], seed: u64) -> u64 {
        let high = seed >> 32;
        let narrow_seed = (seed ^ high.wrapping_mul(FIBONACCI)) as u32;
        let narrow = murmur3::murmur3_32_of_slice(bytes, narrow_seed);
        // The high half goes in again, so that seeds which fold to the same 32 bits still differ.
        (high << 32 | u64::from(narrow)).wrapping_mul(FIBONACCI)
    }
}
