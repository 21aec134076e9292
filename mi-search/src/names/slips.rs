//! Tells a slip in a word from another word.

/// Whether two words are one but for a slip. Another letter makes another word in a short word, and
/// at the start of any: `Grant` and `Grand`, `Dawson` and `Lawson`.
pub(super) fn are_alike(first: &str, second: &str) -> bool {
    if first.chars().next() != second.chars().next() {
        return false;
    }
    let lengths = [first, second].map(|word| word.chars().count());
    let (shorter, longer) = (lengths[0].min(lengths[1]), lengths[0].max(lengths[1]));
    let slips = if shorter >= 9 { 2 } else { usize::from(shorter + longer >= 11) };
    longer - shorter <= slips && strsim::osa_distance(first, second) <= slips
}
