//! A [`Hasher`] over C function pointers.

use mi_core::{Hasher, KeyColumn, MISSING_KEY};

use super::Instance;
use crate::abi::misketch_hasher_def;

impl Instance<misketch_hasher_def> {
    /// `offsets` rise, lie within `bytes`, and number one more than `hashes`.
    fn hash_packed(&self, bytes: &[u8], offsets: &[usize], seed: u64, hashes: &mut [u64]) {
        let hash = self.definition().hash.expect("it was checked on loading");
        // SAFETY: the slices are as this function requires, and outlive the call.
        self.attempt(|reply| unsafe {
            hash(self.state, bytes.as_ptr(), offsets.as_ptr(), hashes.len(), seed, hashes.as_mut_ptr(), reply)
        });
    }
}

impl Hasher for Instance<misketch_hasher_def> {
    fn hash(&self, bytes: &[u8], seed: u64) -> u64 {
        let mut hash = [0];
        self.hash_packed(bytes, &[0, bytes.len()], seed, &mut hash);
        hash[0]
    }

    fn hash_keys(&self, keys: &KeyColumn, first: usize, seed: u64, hashes: &mut [u64]) {
        let count = hashes.len().min(keys.len().saturating_sub(first));
        if count == 0 {
            return;
        }
        let (bytes, offsets) = keys.as_packed();
        let (offsets, hashes) = (&offsets[first..=first + count], &mut hashes[..count]);
        self.hash_packed(bytes, offsets, seed, hashes);
        // A missing key has no length, and a reserved hash no clear bit. Both are rare, and taking one
        // from nothing sets the top bit, which a loop can look for at vector speed.
        let is_zero = |number: u64| number.wrapping_sub(1) & !number;
        let rows = hashes.iter().zip(offsets.iter().zip(&offsets[1..]));
        let odd =
            rows.fold(0, |odd, (&hash, (&start, &end))| odd | is_zero(!hash) | is_zero((start ^ end) as u64));
        if odd >> 63 == 1 {
            for (hash, span) in hashes.iter_mut().zip(offsets.windows(2)) {
                *hash = if span[0] == span[1] { MISSING_KEY } else { (*hash).min(MISSING_KEY - 1) };
            }
        }
    }

    fn append_part(&self, hashes: &mut [u64], part: &[u64], seed: u64) {
        const CHUNK: usize = 1024;
        let offsets: [usize; CHUNK + 1] = std::array::from_fn(|row| 16 * row);
        let (mut pairs, mut joined) = ([[0; 16]; CHUNK], [0; CHUNK]);
        for (hashes, part) in hashes.chunks_mut(CHUNK).zip(part.chunks(CHUNK)) {
            let count = hashes.len().min(part.len());
            for (pair, (&hash, &part)) in pairs.iter_mut().zip(hashes.iter().zip(part)) {
                *pair = (u128::from(hash) | u128::from(part) << 64).to_le_bytes();
            }
            self.hash_packed(pairs.as_flattened(), &offsets[..=count], seed, &mut joined[..count]);
            for ((hash, &part), &joined) in hashes.iter_mut().zip(part).zip(&joined) {
                let is_missing = *hash == MISSING_KEY || part == MISSING_KEY;
                *hash = if is_missing { MISSING_KEY } else { joined.min(MISSING_KEY - 1) };
            }
        }
    }
}
