//! The plug point that turns keys into numbers.

use crate::{Described, KeyColumn};

/// The hash that stands for a missing key. No real key is given it, and it matches nothing.
pub const MISSING_KEY: u64 = u64::MAX;

/// Hashes the canonical bytes of keys.
///
/// A hash is both a key's identity in a sketch and its place in the queue to be sampled, so the
/// results must be spread evenly over all of `u64`, high bits above all. A sketch records the
/// hasher's name, its options and the seed, so the result may depend on nothing else, and must never change.
pub trait Hasher: Described {
    /// The hash of some bytes. This is the one method to implement.
    fn hash(&self, bytes: &[u8], seed: u64) -> u64;

    /// Fills `hashes` with the hashes of the rows of `keys` from `first` on, and with
    /// [`MISSING_KEY`] where a key is missing.
    fn hash_keys(&self, keys: &KeyColumn, first: usize, seed: u64, hashes: &mut [u64]) {
        for (hash, key) in hashes.iter_mut().zip(keys.bytes_from(first)) {
            *hash = if key.is_empty() { MISSING_KEY } else { self.hash(key, seed).min(MISSING_KEY - 1) };
        }
    }

    /// Extends the keys behind `hashes` by one more part, whose own hashes are `part`.
    ///
    /// The new hash is that of the two old ones, as 16 little-endian bytes. Parts therefore cannot
    /// run together, their order counts, and a key with a missing part is missing.
    fn append_part(&self, hashes: &mut [u64], part: &[u64], seed: u64) {
        for (hash, &part) in hashes.iter_mut().zip(part) {
            *hash = if *hash == MISSING_KEY || part == MISSING_KEY {
                MISSING_KEY
            } else {
                let both = u128::from(*hash) | u128::from(part) << 64;
                self.hash(&both.to_le_bytes(), seed).min(MISSING_KEY - 1)
            };
        }
    }
}

/// Scrambles `value` with `salt` into an evenly spread number, for ranks that must not follow a
/// key's own hash. It is output number `salt` of SplitMix64 (Steele, Lea and Flood, 2014) started
/// at `value`, and it never changes.
#[inline]
pub const fn mix(value: u64, salt: u64) -> u64 {
    let mut z = value.wrapping_add(salt.wrapping_add(1).wrapping_mul(0x9e37_79b9_7f4a_7c15));
    z = (z ^ (z >> 30)).wrapping_mul(0xbf58_476d_1ce4_e5b9);
    z = (z ^ (z >> 27)).wrapping_mul(0x94d0_49bb_1331_11eb);
    z ^ (z >> 31)
}
