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
    pub(super) fn singles(keys: usize) -> Self {
        Self { keys: (0..keys as u32).collect(), ends: (1..=keys as u32).collect() }
    }

    pub(super) fn len(&self) -> usize {
        self.ends.len()
    }

    pub(super) fn key_count(&self) -> usize {
        self.keys.len()
    }

    /// The keys of each level.
    #[inline(always)]
    pub(super) fn iter(&self) -> impl Iterator<Item = &[u32]> {
        let mut start = 0;
        self.ends
            .iter()
            .map(move |&end| &self.keys[std::mem::replace(&mut start, end) as usize..end as usize])
    }

    /// The levels that `part` divides these into.
    fn split(&self, part: &Codes<'_>) -> Self {
        // A counting sort by the part leaves the keys of one old level together within each code.
        let (mut sorted, mut next) = (vec![([0; 2], 0); self.keys.len()], starts(&part.sizes()));
        let mut old = 0;
        for (at, &key) in (1..).zip(&self.keys) {
            let code = part.codes[key as usize];
            sorted[next[code as usize] as usize] = ([code, old], key);
            next[code as usize] += 1;
            old += u32::from(at == self.ends[old as usize]);
        }
        let (mut ends, mut count) = (vec![0; sorted.len()], 0);
        for (end, pair) in (1..).zip(sorted.windows(2)) {
            ends[count] = end;
            count += usize::from(pair[0].0 != pair[1].0);
        }
        ends.truncate(count);
        ends.push(sorted.len() as u32);
        Self { keys: sorted.iter().map(|&(_, key)| key).collect(), ends }
    }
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
