//! The query's keys in order of their hashes, for looking up those of a sketch.

/// A key of four or more columns is tried in every order while that takes at most this many hashes.
const MOST_ORDER_HASHES: usize = 1 << 24;

/// A key is heavy from this many times the mean number of rows. Only so many, the heaviest, are noted.
const HEAVY: usize = 10;
const MOST_HEAVY: usize = 256;

/// The query's distinct keys with their parts in one order, sorted by hash.
pub(crate) struct SortedKeys {
    /// Part `i` of a candidate's key is matched with part `parts[i]` of the query's.
    pub(crate) parts: Vec<usize>,
    pub(crate) hashes: Vec<u64>,
    pub(crate) keys: Vec<u32>,
    /// Where the hashes of each of so many equal stretches of `u64` begin, and last where all end.
    stretches: Vec<u32>,
    /// `rows_before[i]` counts the rows with a target whose key comes before `hashes[i]`.
    rows_before: Vec<u32>,
    /// Whether every key has a row with a target.
    pub(crate) is_filled: bool,
    /// The hashes and numbers of the keys that have many times the usual number of rows.
    pub(crate) heavy: Vec<(u64, u32)>,
}

impl SortedKeys {
    /// `hashes[key]` is the hash of a key, whose rows with a target lie from `starts[key]` to the next.
    pub(crate) fn new(parts: Vec<usize>, hashes: &[u64], starts: &[u32]) -> Self {
        let (keys, stretches) = sort(hashes);
        let hashes = Vec::from_iter(keys.iter().map(|&key| hashes[key as usize]));
        let rows_of = |key: u32| starts[key as usize + 1] - starts[key as usize];
        let mut rows_before = Vec::with_capacity(keys.len() + 1);
        let rows = keys.iter().fold(0, |before, &key| {
            rows_before.push(before);
            before + rows_of(key)
        });
        rows_before.push(rows);
        let pairs = hashes.iter().copied().zip(keys.iter().copied());
        let mut heavy: Vec<_> =
            pairs.filter(|&(_, key)| rows_of(key) as usize * keys.len() > HEAVY * rows as usize).collect();
        heavy.sort_by_key(|&(_, key)| std::cmp::Reverse(rows_of(key)));
        heavy.truncate(MOST_HEAVY);
        let is_filled = starts.windows(2).all(|pair| pair[0] < pair[1]);
        Self { parts, hashes, keys, stretches, rows_before, is_filled, heavy }
    }

    pub(crate) fn count_upto(&self, threshold: u64) -> usize {
        self.hashes.partition_point(|&hash| hash <= threshold)
    }

    /// The rows with a target whose key a sketch of this threshold would hold if its table had it.
    pub(crate) fn rows_upto(&self, threshold: u64) -> u64 {
        self.rows_before[self.count_upto(threshold)].into()
    }

    /// The position of the first hash that is not below `hash`.
    #[inline]
    fn place_of(&self, hash: u64) -> usize {
        let stretch = stretch_of(hash, self.stretches.len() - 1);
        let (start, end) = (self.stretches[stretch] as usize, self.stretches[stretch + 1] as usize);
        // Hashes are evenly spread, so a stretch seldom has more than four, and these need no branch.
        match self.hashes[start..].first_chunk::<4>() {
            Some(four) if end - start <= 4 => start + four.iter().filter(|&&own| own < hash).count(),
            _ => start + self.hashes[start..end].partition_point(|&own| own < hash),
        }
    }

    /// The keys that are among `hashes`, each as its position there and its number.
    pub(crate) fn matches(&self, hashes: &[u64]) -> Vec<(usize, u32)> {
        let Some(last) = self.hashes.len().checked_sub(1) else { return Vec::new() };
        // In passes of their own, loads that miss the cache overlap.
        let places: Vec<usize> = hashes.iter().map(|&hash| self.place_of(hash).min(last)).collect();
        let look =
            |(&place, &hash): (&usize, &u64)| (usize::from(self.hashes[place] == hash), self.keys[place]);
        let (mut found, mut count) = (places.iter().zip(hashes).map(look).collect::<Vec<_>>(), 0);
        for at in 0..found.len() {
            let (is_match, key) = found[at];
            found[count] = (at, key);
            count += is_match;
        }
        found.truncate(count);
        found
    }
}

/// Which of `count` equal stretches of `u64` a hash lies in.
#[inline]
fn stretch_of(hash: u64, count: usize) -> usize {
    ((u128::from(hash) * count as u128) >> 64) as usize
}

/// The positions of the hashes in rising order of those, and their [`SortedKeys::stretches`], which have
/// about one each.
fn sort(hashes: &[u64]) -> (Vec<u32>, Vec<u32>) {
    let count = hashes.len().max(1);
    let mut stretches = vec![0_u32; count + 1];
    hashes.iter().for_each(|&hash| stretches[stretch_of(hash, count)] += 1);
    (0..count).for_each(|stretch| stretches[stretch + 1] += stretches[stretch]);
    // Filling moves each stretch's entry from its end down to its start.
    let mut sorted = vec![0; hashes.len()];
    for (&hash, position) in hashes.iter().zip(0..) {
        let at = &mut stretches[stretch_of(hash, count)];
        *at -= 1;
        sorted[*at as usize] = position;
    }
    for span in stretches.windows(2) {
        sorted[span[0] as usize..span[1] as usize].sort_unstable_by_key(|&at| hashes[at as usize]);
    }
    (sorted, stretches)
}

/// The orders in which to try a key of `arity` parts and `keys` distinct values, the given one first.
pub(crate) fn part_orders(arity: usize, keys: usize) -> Vec<Vec<usize>> {
    let hashes = (1..=arity).fold(keys.max(1024), usize::saturating_mul);
    if arity > 3 && hashes > MOST_ORDER_HASHES {
        return vec![(0..arity).collect()];
    }
    (0..arity).fold(vec![Vec::new()], |orders, part| {
        let inserted = |order: Vec<usize>| {
            (0..=part).rev().map(move |at| [&order[..at], &[part], &order[at..]].concat())
        };
        orders.into_iter().flat_map(inserted).collect()
    })
}

#[cfg(test)]
mod tests {
    use mi_core::mix;

    use super::*;

    #[test]
    fn matches_are_those_of_a_linear_search_however_the_hashes_are_spread() {
        let spreads: [fn(u64) -> u64; 3] = [|key| mix(key, 0), |key| key, |key| u64::MAX - key];
        for (spread, count) in
            spreads.into_iter().flat_map(|spread| [0, 1, 5, 300].map(|count| (spread, count)))
        {
            let own: Vec<u64> = (0..count).map(|key| spread(2 * u64::from(key) + 1)).collect();
            let order = SortedKeys::new(vec![0], &own, &(0..=count).collect::<Vec<u32>>());
            let asked: Vec<u64> = (0..700).map(spread).collect();
            let key_of = |hash: &u64| own.iter().position(|own| own == hash).map(|key| key as u32);
            let expected: Vec<_> =
                asked.iter().enumerate().filter_map(|(at, hash)| Some((at, key_of(hash)?))).collect();
            assert_eq!((expected.len(), order.matches(&asked)), (count as usize, expected));
        }
    }
}
