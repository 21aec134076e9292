//! The map from key hashes to the groups of sketches that hold them, cut into small blocks.
//!
//! Hashes are shortened, so a look-up now and then finds a group that lacks the key. A block lists its
//! hashes in rising order, how many groups have each, the first group of each, and then the distance
//! of every other group from the one before.

use super::codec::{Input, Output};

/// A hash keeps its number of bits and so many after the first. A query of 10,000 keys then finds by
/// chance about one in a hundred of the complete sketches with 1,000.
const KEPT_BITS: u32 = 28;
/// A posting is a shortened hash, and in so many low bits a group.
const GROUP_BITS: u32 = 29;
/// A block is closed once it has this many postings. A look-up reads and checks a whole block.
const BLOCK_POSTINGS: usize = 256;

/// Sorted hashes, shortened as a floating-point number is. That keeps their order, and tells apart
/// the low hashes of a large table as well as those of a small one.
pub(super) fn shortened(hashes: &[u64]) -> Vec<u64> {
    let shorten = |&hash: &u64| {
        let dropped = (u64::BITS - hash.leading_zeros()).saturating_sub(KEPT_BITS + 1);
        (u64::from(dropped) << KEPT_BITS) + (hash >> dropped)
    };
    let mut short: Vec<u64> = hashes.iter().map(shorten).collect();
    short.dedup();
    short
}

/// Postings sort by hash, and then by group.
pub(super) fn posting(short: u64, group: usize) -> u64 {
    short << GROUP_BITS | group as u64
}

/// Sorts postings whose groups are in rising order already, by a stable radix sort of their hashes.
pub(super) fn sorted(mut from: Vec<u64>) -> Vec<u64> {
    const BITS: u32 = 12;
    let mut to = vec![0; from.len()];
    for shift in (GROUP_BITS..u64::BITS).step_by(BITS as usize) {
        let (mut next, digit) =
            (vec![0_usize; 1 << BITS], |posting: u64| (posting >> shift) as usize % (1 << BITS));
        from.iter().for_each(|&posting| next[digit(posting)] += 1);
        next.iter_mut().fold(0, |start, next| start + std::mem::replace(next, start));
        for &posting in &from {
            to[next[digit(posting)]] = posting;
            next[digit(posting)] += 1;
        }
        std::mem::swap(&mut from, &mut to);
    }
    from
}

/// Cuts sorted postings into blocks, each with its first hash.
pub(super) fn blocks(postings: &[u64]) -> impl Iterator<Item = (u64, Vec<u8>)> {
    let mut runs = postings.chunk_by(|a, b| a >> GROUP_BITS == b >> GROUP_BITS);
    std::iter::from_fn(move || {
        let [mut hashes, mut counts, mut firsts, mut steps] =
            [(); 4].map(|()| Vec::with_capacity(BLOCK_POSTINGS));
        while hashes.len() + steps.len() < BLOCK_POSTINGS
            && let Some(run) = runs.next()
        {
            hashes.push(run[0] >> GROUP_BITS);
            counts.push(run.len() as u64);
            firsts.push(run[0] % (1 << GROUP_BITS));
            steps.extend(run.windows(2).map(|two| two[1] - two[0]));
        }
        let mut output = Output::default();
        output.rising(&hashes);
        [counts, firsts, steps].iter().for_each(|integers| output.integers(integers));
        Some((*hashes.first()?, output.0))
    })
}

/// Appends to `found` the groups that a block lists for any of the sorted, shortened `hashes`. Returns
/// `None` if the bytes are not a block.
pub(super) fn look_up(block: &[u8], hashes: &[u64], found: &mut Vec<u32>) -> Option<()> {
    let mut input = Input::new(block);
    let listed = input.rising()?;
    let places: Vec<usize> = hashes.iter().filter_map(|hash| listed.binary_search(hash).ok()).collect();
    if places.is_empty() {
        return Some(());
    }
    let (counts, firsts) = (input.integers(listed.len())?, input.integers(listed.len())?);
    let mut starts = vec![0_usize];
    for (at, count) in counts.into_iter().enumerate() {
        starts.push(starts[at].checked_add(count.checked_sub(1)?.try_into().ok()?)?);
    }
    let steps = input.integers(starts[listed.len()])?;
    for at in places {
        let mut group = 0_u32;
        for &step in [firsts[at]].iter().chain(&steps[starts[at]..starts[at + 1]]) {
            group = group.checked_add(step.try_into().ok()?)?;
            found.push(group);
        }
    }
    Some(())
}

#[cfg(test)]
mod tests {
    use mi_core::mix;

    use super::*;

    #[test]
    fn look_ups_agree_with_a_filter_over_all_postings() {
        let hash = |key: u64| mix(key, 0) >> (key % 30);
        let mut all: Vec<(u64, usize)> = (0..3000).map(|at| (hash(mix(at, 1) % 700), at as usize)).collect();
        let postings =
            sorted(all.iter().map(|&(hash, group)| posting(shortened(&[hash])[0], group)).collect());
        all.sort_unstable();
        assert!(postings.is_sorted());
        let mut hashes: Vec<u64> = (500..900).map(hash).collect();
        hashes.sort_unstable();
        let mut found = Vec::new();
        blocks(&postings).for_each(|(_, block)| look_up(&block, &shortened(&hashes), &mut found).unwrap());
        let expected: Vec<u32> =
            all.iter().filter(|(hash, _)| hashes.contains(hash)).map(|&(_, at)| at as u32).collect();
        assert!(expected.len() > 500);
        assert_eq!(found, expected);
    }
}
