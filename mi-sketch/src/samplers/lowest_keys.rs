//! The first level of `csk` and `lv2sk`.

use std::collections::BinaryHeap;

use foldhash::HashMap;

/// An entry for each of the `size` lowest key hashes seen. A key that is dropped never returns.
pub(super) struct LowestKeys<T> {
    size: usize,
    pub(super) entries: HashMap<u64, T>,
    /// The same keys, with the next to be dropped on top.
    order: BinaryHeap<u64>,
}

impl<T> LowestKeys<T> {
    pub(super) fn new(size: usize) -> Self {
        Self { size, entries: HashMap::default(), order: BinaryHeap::new() }
    }

    /// The key's entry, started if it is new, or `None` if the key is not among the lowest.
    #[inline]
    pub(super) fn entry(&mut self, key: u64, start: impl FnOnce() -> T) -> Option<&mut T> {
        let full = self.order.len() >= self.size;
        if full && self.order.peek().is_none_or(|&highest| key > highest) {
            return None;
        }
        if !self.entries.contains_key(&key) {
            if full {
                self.entries.remove(&self.order.pop()?);
            }
            self.order.push(key);
        }
        Some(self.entries.entry(key).or_insert_with(start))
    }
}
