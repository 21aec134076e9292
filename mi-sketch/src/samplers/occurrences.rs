//! How many times each key has occurred.

use std::hash::BuildHasher;

use foldhash::fast::RandomState;
use prefetch_index::prefetch_index;

use super::slots::{Slot, Slots};

/// Up to this many slots, the keys stay in the nearest cache and need no prefetching.
const CACHED: usize = 1 << 13;

/// Up to this many slots, 1 MiB, the table is kept sparse: a collision costs more than the memory.
const SMALL: usize = 1 << 16;

/// Up to this many slots, 128 MiB, the table grows fourfold, which moves each key fewer times.
const LARGE: usize = 1 << 23;

/// How many rows before its turn a key's slot is asked for.
const AHEAD: usize = 32;

/// A table with linear probing. With many keys the job is bound by memory, and unlike a general
/// map this one can fetch the slots of coming keys while it counts.
pub(super) struct Occurrences {
    /// A power of two of them. A count of zero marks a free one.
    slots: Slots,
    keys: usize,
    /// Odd and random, so that no choice of keys can crowd one part of the table.
    multiplier: u64,
}

impl Occurrences {
    pub(super) fn new() -> Self {
        Self { slots: Slots::zeroed(2), keys: 0, multiplier: RandomState::default().hash_one(0_u8) | 1 }
    }

    /// Counts each key in turn, and writes the number of that occurrence, from 1, to `numbers`.
    pub(super) fn count(&mut self, keys: &[u64], numbers: &mut [u64]) {
        self.reserve(self.keys + keys.len());
        let mut table = Table::new(&mut self.slots, self.multiplier);
        let coming = if table.slots.len() > CACHED { keys } else { &[] };
        coming.iter().take(AHEAD).for_each(|&key| table.prefetch(key));
        let mut new_keys = 0;
        for (at, (&key, number)) in keys.iter().zip(numbers).enumerate() {
            if let Some(&key) = coming.get(at + AHEAD) {
                table.prefetch(key);
            }
            let slot = table.slot(key);
            *number = slot[1] + 1;
            *slot = [key, *number];
            new_keys += usize::from(*number == 1);
        }
        self.keys += new_keys;
    }

    fn reserve(&mut self, keys: usize) {
        let needed = (keys + keys / 2).max(SMALL.min(4 * keys));
        let length = self.slots.as_mut_slice().len();
        if needed <= length {
            return;
        }
        let needed = needed.max(LARGE.min(4 * length));
        let mut old = std::mem::replace(&mut self.slots, Slots::zeroed(needed.next_power_of_two()));
        let (mut table, mut used) = (Table::new(&mut self.slots, self.multiplier), [[0; 2]; 64]);
        // Homes keep their order as the table grows, so this reads and writes memory in sequence.
        for block in old.as_mut_slice().chunks(used.len()) {
            let mut count = 0;
            for &slot in block {
                used[count] = slot;
                count += usize::from(slot[1] != 0);
            }
            used[..count].iter().for_each(|&slot| *table.slot(slot[0]) = slot);
        }
    }
}

struct Table<'a> {
    slots: &'a mut [Slot],
    multiplier: u64,
    shift: u32,
}

impl<'a> Table<'a> {
    fn new(slots: &'a mut Slots, multiplier: u64) -> Self {
        let slots = slots.as_mut_slice();
        Self { shift: 64 - slots.len().ilog2(), slots, multiplier }
    }

    /// Where the search for a key starts.
    #[inline]
    fn home(&self, key: u64) -> usize {
        (key.wrapping_mul(self.multiplier) >> self.shift) as usize
    }

    /// Asks for the first four slots of a key's search, which may lie in two cache lines.
    #[inline]
    fn prefetch(&self, key: u64) {
        prefetch_index(&*self.slots, self.home(key));
        prefetch_index(&*self.slots, self.home(key) + 3);
    }

    /// The slot that holds `key`, or the free one where it belongs.
    #[inline]
    fn slot(&mut self, key: u64) -> &mut Slot {
        let mut at = self.home(key);
        // One test for both ends of the search, so that there is one branch to predict.
        while (self.slots[at][0] ^ key).min(self.slots[at][1]) != 0 {
            at = (at + 1) & (self.slots.len() - 1);
        }
        &mut self.slots[at]
    }
}

#[cfg(test)]
mod tests {
    use std::collections::HashMap;

    use super::*;

    #[test]
    fn counts_equal_those_of_a_plain_map() {
        // A multiplier of 1 sends small keys to the first home and large ones to the last.
        let crowded = (0..2000).map(|row| if row % 2 == 0 { row % 300 } else { u64::MAX - row % 300 });
        let spread = (0..150_000).map(|row| mi_core::mix(mi_core::mix(row, 0) % 100_000, 1));
        for keys in [crowded.collect::<Vec<u64>>(), spread.collect()] {
            let (mut table, mut plain) =
                (Occurrences { multiplier: 1, ..Occurrences::new() }, HashMap::new());
            for block in keys.chunks(37) {
                let mut numbers = [0; 37];
                table.count(block, &mut numbers);
                for (key, number) in block.iter().zip(numbers) {
                    assert_eq!(number, *plain.entry(key).and_modify(|count| *count += 1).or_insert(1));
                }
            }
        }
    }
}
