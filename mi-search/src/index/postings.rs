//! The map from key hashes to the sketches that hold them, cut into small blocks.
//!
//! A block is a flat list of numbers. For each hash in rising order it has the distance from the
//! hash before (the first is the block's own first hash, so 0), the number of sketches, and the
//! sketches' numbers, each as the distance from the one before.

/// A block is closed once it has this many numbers. A look-up reads and checks a whole block.
const BLOCK_NUMBERS: usize = 128;

/// Cuts sorted pairs of hash and sketch into blocks, each with its first hash.
pub(super) fn blocks(postings: &[(u64, u32)]) -> impl Iterator<Item = (u64, Vec<u64>)> {
    let mut groups = postings.chunk_by(|a, b| a.0 == b.0).peekable();
    std::iter::from_fn(move || {
        let first = groups.peek()?[0].0;
        let (mut numbers, mut last_hash) = (Vec::with_capacity(2 * BLOCK_NUMBERS), first);
        while let Some(group) = groups.next_if(|_| numbers.len() < BLOCK_NUMBERS) {
            numbers.extend([group[0].0 - last_hash, group.len() as u64]);
            last_hash = group[0].0;
            let mut last_sketch = 0;
            numbers.extend(
                group
                    .iter()
                    .map(|&(_, sketch)| u64::from(sketch - std::mem::replace(&mut last_sketch, sketch))),
            );
        }
        Some((first, numbers))
    })
}

/// Appends to `found` the sketches that a block lists for any of the sorted `hashes`. Returns
/// `None` if the numbers are not a block.
pub(super) fn look_up(
    first: u64,
    mut numbers: &[u64],
    mut hashes: &[u64],
    found: &mut Vec<u32>,
) -> Option<()> {
    let mut hash = first;
    while !numbers.is_empty() && !hashes.is_empty() {
        let (&[distance, count], rest) = numbers.split_first_chunk()?;
        let (sketches, rest) = rest.split_at_checked(usize::try_from(count).ok()?)?;
        (hash, numbers) = (hash.checked_add(distance)?, rest);
        hashes = &hashes[hashes.partition_point(|&wanted| wanted < hash)..];
        if hashes.first() == Some(&hash) {
            let mut sketch = 0_u32;
            for &distance in sketches {
                sketch = sketch.checked_add(distance.try_into().ok()?)?;
                found.push(sketch);
            }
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
        let mut postings: Vec<(u64, u32)> =
            (0..3000).map(|at| (mix(mix(at, 1) % 700, 0), at as u32)).collect();
        postings.sort_unstable();
        let mut hashes: Vec<u64> = (500..900).map(|key| mix(key, 0)).collect();
        hashes.sort_unstable();
        let mut found = Vec::new();
        for (first, numbers) in blocks(&postings) {
            look_up(first, &numbers, &hashes, &mut found).unwrap();
        }
        let expected: Vec<u32> =
            postings.iter().filter(|(hash, _)| hashes.contains(hash)).map(|&(_, at)| at).collect();
        assert!(expected.len() > 500);
        assert_eq!(found, expected);
    }
}
