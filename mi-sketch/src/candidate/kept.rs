//! The keys of lowest rank among those seen so far.

use foldhash::HashMap;

use super::Keys;

/// A key, and how many rows have it. A slot with no rows is free.
#[derive(Clone, Copy)]
struct Slot {
    hash: u64,
    rank: u64,
    rows: u64,
}

/// Gives each key under the threshold a slot, whose number is also its aggregator group.
///
/// Keys are let in freely and pruned in bulk, which costs less than keeping them in order.
pub(super) struct Kept {
    size: usize,
    /// It only falls, so a key that was dropped never returns.
    pub(super) threshold: u64,
    /// Whether keys of rank 0 were dropped, which no threshold can say.
    overrun: bool,
    slots: Vec<Slot>,
    free: Vec<u32>,
    by_hash: HashMap<u64, u32>,
}

impl Kept {
    pub(super) fn new(size: usize, threshold: u64) -> Self {
        Self {
            size,
            threshold,
            overrun: false,
            slots: Vec::new(),
            free: Vec::new(),
            by_hash: HashMap::default(),
        }
    }

    /// Before the first rows, makes room for as many keys as they and a pruning's wait could bring,
    /// up to a modest number, so that the map is not rebuilt ten times on the way.
    pub(super) fn expect(&mut self, rows: usize) {
        if self.slots.is_empty() {
            self.by_hash.reserve(rows.min(self.size.saturating_mul(3)).min(3500));
        }
    }

    /// Whether slot numbers would stay within `u32` if so many new keys came.
    pub(super) fn has_room_for(&self, keys: usize) -> bool {
        self.by_hash.len().saturating_add(keys).min(self.size.saturating_mul(2)) <= u32::MAX as usize
    }

    /// Counts rows of a key whose rank is under the threshold. Gives its slot, and whether it is new.
    #[inline]
    pub(super) fn add(&mut self, hash: u64, rank: u64, rows: u64) -> (u32, bool) {
        let Self { slots, free, by_hash, .. } = self;
        let number = *by_hash.entry(hash).or_insert_with(|| {
            let slot = Slot { hash, rank, rows: 0 };
            if let Some(number) = free.pop() {
                slots[number as usize] = slot;
                return number;
            }
            slots.push(slot);
            (slots.len() - 1) as u32
        });
        let slot = &mut slots[number as usize];
        slot.rows += rows;
        (number, slot.rows == rows)
    }

    /// Whether there are enough spare keys to pay for a pruning.
    pub(super) fn needs_pruning(&self) -> bool {
        self.by_hash.len().saturating_sub(self.size) > self.size / 4
    }

    /// The slots that were ever in use, and the rows of the keys that are in them.
    pub(super) fn usage(&self) -> (usize, u64) {
        (self.slots.len(), self.slots.iter().map(|slot| slot.rows).sum())
    }

    pub(super) fn holds(&self, slot: u32) -> bool {
        self.slots[slot as usize].rows > 0
    }

    /// Drops all but the `size` lowest keys, and gives the slots that this frees. Keys of equal rank
    /// go together, or the threshold could not tell which are in.
    pub(super) fn prune(&mut self) -> &[u32] {
        let already_free = self.free.len();
        if self.by_hash.len() > self.size {
            let mut ranks: Vec<u64> = self.slots.iter().filter(|s| s.rows > 0).map(|s| s.rank).collect();
            let lowest_dropped = *ranks.select_nth_unstable(self.size).1;
            self.threshold = lowest_dropped.saturating_sub(1);
            self.overrun |= lowest_dropped == 0;
            for (slot, number) in self.slots.iter_mut().zip(0..) {
                if slot.rows > 0 && slot.rank >= lowest_dropped {
                    slot.rows = 0;
                    self.by_hash.remove(&slot.hash);
                    self.free.push(number);
                }
            }
        }
        &self.free[already_free..]
    }

    /// The `size` lowest keys, and their slots in the same order.
    pub(super) fn finish(mut self) -> (Keys, Vec<u32>) {
        self.prune();
        if self.overrun {
            self.by_hash.clear();
        }
        let mut sorted: Vec<(u64, u32)> = self.by_hash.into_iter().collect();
        sorted.sort_unstable_by_key(|&(hash, _)| hash);
        let (hashes, order): (Vec<u64>, Vec<u32>) = sorted.into_iter().unzip();
        let (ranks, rows): (Vec<u64>, Vec<u64>) =
            order.iter().map(|&slot| self.slots[slot as usize]).map(|slot| (slot.rank, slot.rows)).unzip();
        let ranks = (ranks != hashes).then_some(ranks);
        (Keys { threshold: self.threshold, hashes, ranks, rows }, order)
    }
}
