//! How many times each key has occurred.

mod few;
mod lines;
mod many;

use std::hash::BuildHasher;

use foldhash::fast::RandomState;

use self::few::Few;
use self::many::Many;

/// An exact count for every key. Few keys are bound by the processor and many by memory, and each
/// case has its own table.
pub(super) struct Occurrences(Table);

enum Table {
    Few(Few),
    Many(Many),
}

impl Occurrences {
    pub(super) fn new() -> Self {
        // Both tables scramble keys by this multiplier. It is odd, so that keys stay distinct, and
        // random, so that no choice of keys can crowd one part of a table.
        Self(Table::Few(Few::new(RandomState::default().hash_one(0_u8) | 1)))
    }

    /// Counts each key in turn, and writes the number of that occurrence, from 1, to `numbers`.
    pub(super) fn count(&mut self, keys: &[u64], numbers: &mut [u64]) {
        if let Table::Few(few) = &self.0
            && !few.has_room_for(keys.len())
        {
            self.0 = Table::Many(Many::new(few.multiplier, few.counts()));
        }
        match &mut self.0 {
            Table::Few(few) => few.count(keys, numbers),
            Table::Many(many) => many.count(keys, numbers),
        }
    }
}

#[cfg(test)]
mod tests {
    use std::collections::HashMap;

    use mi_core::mix;

    use super::*;

    #[test]
    fn counts_equal_those_of_a_plain_map() {
        // A multiplier of 1 sends small keys to the first home and large ones to the last, and
        // keys that end in the same 16 bits share a tag.
        let crowded = (0..2000).map(|row| if row % 2 == 0 { row % 300 } else { u64::MAX - row % 300 });
        let crowded = crowded.chain((0..2000).map(|row| mix(row % 700, 0) << 16));
        // One key passes 16 bits of count before the keys become many, and another after.
        let frequent = |key| std::iter::repeat_n(key, 66_000);
        let spread = (0..200_000).map(|row| mix(mix(row, 0) % 150_000, 1));
        let keys = crowded.clone().chain(frequent(1)).chain(spread).chain(crowded).chain(frequent(3));
        let (mut table, mut plain) = (Occurrences(Table::Few(Few::new(1))), HashMap::new());
        for block in keys.chain([1, 2, 4]).collect::<Vec<u64>>().chunks(37) {
            let mut numbers = [0; 37];
            table.count(block, &mut numbers);
            for (key, number) in block.iter().zip(numbers) {
                assert_eq!(number, *plain.entry(*key).and_modify(|count| *count += 1).or_insert(1));
            }
        }
        assert!(matches!(table.0, Table::Many(_)) && plain[&1] > 65_536 && plain[&3] > 65_536);
    }
}
