//! Counts for keys that fit in a cache.

/// The most keys to hold.
const MOST_KEYS: usize = 1 << 15;
/// Slots for each key, and at most. They are small, and a collision costs more than many of them.
const SPARSENESS: usize = 16;
const MOST_SLOTS: usize = 1 << 18;

/// Keys in order of arrival, found through a sparse table with linear probing.
pub(super) struct Few {
    /// Each key and its count.
    counts: Vec<[u64; 2]>,
    /// A power of two of positions in `counts`. A free slot holds one past any end.
    slots: Vec<u16>,
    pub(super) multiplier: u64,
}

impl Few {
    pub(super) fn new(multiplier: u64) -> Self {
        Self { counts: Vec::new(), slots: vec![u16::MAX; 2], multiplier }
    }

    pub(super) fn has_room_for(&self, keys: usize) -> bool {
        self.counts.len() + keys <= MOST_KEYS
    }

    /// There must be room for all of `keys`.
    pub(super) fn count(&mut self, keys: &[u64], numbers: &mut [u64]) {
        let Self { counts, slots, multiplier } = self;
        let needed = MOST_SLOTS.min(SPARSENESS * (counts.len() + keys.len()));
        if needed > slots.len() {
            *slots = vec![u16::MAX; needed.next_power_of_two()];
            for (&[key, _], position) in counts.iter().zip(0..) {
                let slot = slot_of(slots, counts, key, *multiplier);
                slots[slot] = position;
            }
        }
        let (slots, multiplier) = (slots.as_mut_slice(), *multiplier);
        // Finding and counting are apart, so that no search has to wait for a count to be stored.
        for (&key, position) in keys.iter().zip(&mut *numbers) {
            let slot = &mut slots[slot_of(slots, counts, key, multiplier)];
            if *slot == u16::MAX {
                *slot = counts.len() as u16;
                counts.push([key, 0]);
            }
            *position = (*slot).into();
        }
        for number in &mut numbers[..keys.len()] {
            let [_, count] = &mut counts[*number as usize];
            *count += 1;
            *number = *count;
        }
    }

    /// Each key and its count.
    pub(super) fn counts(&self) -> impl Iterator<Item = [u64; 2]> {
        self.counts.iter().copied()
    }
}

/// The slot of `key`, or the free one where it belongs.
#[inline(always)]
fn slot_of(slots: &[u16], counts: &[[u64; 2]], key: u64, multiplier: u64) -> usize {
    let mut at = (key.wrapping_mul(multiplier) >> (64 - slots.len().ilog2())) as usize;
    while counts.get(usize::from(slots[at])).is_some_and(|&[own, _]| own != key) {
        at = (at + 1) & (slots.len() - 1);
    }
    at
}
