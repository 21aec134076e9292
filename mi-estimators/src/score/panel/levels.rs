//! Keys, grouped by some of their parts.

use crate::codes::{Codes, starts};

/// The positions of keys, with those of one level together.
pub(super) struct Levels {
    keys: Vec<u32>,
    /// Where each level ends in `keys`.
    ends: Vec<u32>,
}

impl Levels {
    /// A level for each key.
    fn singles(keys: usize) -> Self {
        Self { keys: (0..keys as u32).collect(), ends: (1..=keys as u32).collect() }
    }

    pub(super) fn len(&self) -> usize {
        self.ends.len()
    }

    pub(super) fn key_count(&self) -> usize {
        self.keys.len()
    }

    /// The keys, level by level.
    pub(super) fn keys(&self) -> &[u32] {
        &self.keys
    }

    /// For each of those, no bits if it is the first of its level, and otherwise all.
    pub(super) fn masks(&self) -> Vec<u32> {
        let mut masks = vec![u32::MAX; self.keys.len() + 1];
        self.ends.iter().chain(&[0]).for_each(|&start| masks[start as usize] = 0);
        masks.pop();
        masks
    }

    /// The keys of each level.
    #[inline(always)]
    pub(super) fn iter(&self) -> impl Iterator<Item = &[u32]> {
        let mut start = 0;
        self.ends
            .iter()
            .map(move |&end| &self.keys[std::mem::replace(&mut start, end) as usize..end as usize])
    }

    /// The keys in `order`, grouped by `part`. Within a level they keep that order.
    fn by(part: &Codes<'_>, order: &[u32]) -> Self {
        let (mut keys, mut ends) = (vec![0; order.len()], starts(&part.sizes()));
        for &key in order {
            let end = &mut ends[part.codes[key as usize] as usize];
            keys[*end as usize] = key;
            *end += 1;
        }
        Self { keys, ends }
    }

    /// The levels that `part` divides these into.
    fn split(&self, part: &Codes<'_>) -> Self {
        if self.len() == 1 {
            return Self::by(part, &self.keys);
        }
        // A key opens a new level unless the last key with its code was in the same old one.
        let (mut last_level, mut opens) = (vec![u32::MAX; part.count], vec![false; self.keys.len()]);
        let mut level = 0;
        for (end, &key) in (1..).zip(&self.keys) {
            let last = &mut last_level[part.codes[key as usize] as usize];
            opens[key as usize] = std::mem::replace(last, level) != level;
            level += u32::from(end == self.ends[level as usize]);
        }
        if !opens.contains(&false) {
            return Self::singles(self.keys.len());
        }
        let Self { keys, .. } = Self::by(part, &self.keys);
        let ends = (1..).zip(&keys[1..]).filter(|&(_, &key)| opens[key as usize]).map(|(end, _)| end);
        Self { ends: ends.chain([keys.len() as u32]).collect(), keys }
    }
}

/// Some keys' values of a part, numbered anew in the order in which they first appear.
pub(super) fn of_keys(part: &Codes<'_>, keys: &[u32]) -> Codes<'static> {
    // In a pass of their own, loads that miss the cache overlap.
    let all = &*part.codes;
    let own = Codes { codes: keys.iter().map(|&key| all[key as usize]).collect(), count: part.count };
    own.take(&(0..keys.len() as u32).collect::<Vec<_>>())
}

/// The levels of each subset of one or more `parts`. Bit `i` of its position stands for part `i`,
/// so the first has one level with all the keys.
pub(super) fn of_subsets(parts: &[Codes<'_>]) -> Vec<Levels> {
    let keys = parts[0].codes.len() as u32;
    let mut subsets = vec![Levels { keys: (0..keys).collect(), ends: vec![keys] }];
    for part in parts {
        let finer: Vec<Levels> = subsets.iter().map(|levels| levels.split(part)).collect();
        subsets.extend(finer);
    }
    subsets
}

/// The number of parts that were given to [`of_subsets`].
pub(super) fn parts_of(subsets: &[Levels]) -> u32 {
    subsets.len().ilog2()
}
