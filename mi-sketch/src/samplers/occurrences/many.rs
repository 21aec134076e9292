//! Counts for more keys than a cache holds.

use foldhash::HashMap;
use prefetch_index::prefetch_index;
use wide::u16x8;

use super::lines::{Line, Lines};

/// The keys in a line. Words 0 to 5 each hold the high 48 bits of a scrambled key and a count in
/// the low 16. The last two words hold the keys' low 16 bits, their tags, and then how many there are.
const PLACES: usize = 6;
const LOW: u64 = u16::MAX as u64;

/// The table grows at this many keys for each line.
const LOAD: usize = 4;

/// The lines to begin with, 1.5 MiB.
const FIRST: usize = 3 << 13;

/// The table grows fourfold, which moves each key fewer times, while that stays within 128 MiB.
const LARGE: usize = 1 << 21;

/// How many rows before its turn a key's line is asked for.
const AHEAD: usize = 32;

/// A hash table whose buckets are cache lines. The job is bound by memory, and unlike
/// a general map this one reads one line for a key, and fetches those of coming keys while it counts.
pub(super) struct Many {
    lines: Lines,
    keys: usize,
    /// For each key whose count has filled its 16 bits, the occurrences since.
    beyond: HashMap<u64, u64>,
    multiplier: u64,
}

impl Many {
    /// Takes over distinct keys and their counts.
    pub(super) fn new(multiplier: u64, counts: impl Iterator<Item = [u64; 2]>) -> Self {
        let mut many = Self { lines: Lines::zeroed(FIRST), keys: 0, beyond: HashMap::default(), multiplier };
        for [key, count] in counts {
            many.keys += 1;
            many.reserve(many.keys);
            *word_of(many.lines.as_mut_slice(), key.wrapping_mul(multiplier)) += count.min(LOW);
            many.beyond.extend((count > LOW).then(|| (key, count - LOW)));
        }
        many
    }

    pub(super) fn count(&mut self, keys: &[u64], numbers: &mut [u64]) {
        self.reserve(self.keys + keys.len());
        let (lines, multiplier) = (self.lines.as_mut_slice(), self.multiplier);
        let prefetch =
            |lines: &[Line], key: u64| prefetch_index(lines, home(lines, key.wrapping_mul(multiplier)));
        keys.iter().take(AHEAD).for_each(|&key| prefetch(lines, key));
        let mut new_keys = 0;
        for (at, (&key, number)) in keys.iter().zip(numbers).enumerate() {
            if let Some(&key) = keys.get(at + AHEAD) {
                prefetch(lines, key);
            }
            let word = word_of(lines, key.wrapping_mul(multiplier));
            *number = (*word & LOW) + 1;
            if *number <= LOW {
                *word += 1;
            } else {
                *number += count_beyond(&mut self.beyond, key);
            }
            new_keys += usize::from(*number == 1);
        }
        self.keys += new_keys;
    }

    fn reserve(&mut self, keys: usize) {
        let needed = keys.div_ceil(LOAD);
        let mut length = self.lines.as_mut_slice().len();
        if needed <= length {
            return;
        }
        while length < needed {
            length *= if 4 * length <= LARGE { 4 } else { 2 };
        }
        let mut old = std::mem::replace(&mut self.lines, Lines::zeroed(length));
        let (lines, mut moving) = (self.lines.as_mut_slice(), [[0; 2]; 32 * PLACES]);
        // Homes keep their order as the table grows, so this reads and writes memory in sequence.
        for block in old.as_mut_slice().chunks_mut(32) {
            let mut count = 0;
            for line in block {
                let (words, tags) = parts(line);
                for place in 0..PLACES {
                    moving[count + place] = [words[place], tags[place].into()];
                }
                count += usize::from(tags[PLACES]);
            }
            for &[word, tag] in &moving[..count] {
                let mut at = home(lines, word & !LOW | tag);
                while add(&mut lines[at], word, tag as u16).is_none() {
                    at = next(lines, at);
                }
            }
        }
    }
}

#[cold]
fn count_beyond(beyond: &mut HashMap<u64, u64>, key: u64) -> u64 {
    let since = beyond.entry(key).or_insert(0);
    std::mem::replace(since, *since + 1)
}

/// The line at which the search for a scrambled key starts.
#[inline(always)]
fn home(lines: &[Line], key: u64) -> usize {
    ((u128::from(key) * lines.len() as u128) >> 64) as usize
}

#[inline(always)]
fn next(lines: &[Line], at: usize) -> usize {
    if at + 1 == lines.len() { 0 } else { at + 1 }
}

/// A line's words, and its tags followed by their number.
#[inline(always)]
fn parts(line: &mut Line) -> (&mut [u64], &mut [u16]) {
    let (words, tags) = line.split_at_mut(PLACES);
    (words, bytemuck::cast_slice_mut(tags))
}

/// Puts a key in a line and gives its place, unless the line is full.
#[inline(always)]
fn add(line: &mut Line, word: u64, tag: u16) -> Option<usize> {
    let (words, tags) = parts(line);
    let place = usize::from(tags[PLACES]);
    *words.get_mut(place)? = word;
    tags[place] = tag;
    tags[PLACES] += 1;
    Some(place)
}

/// The word of a scrambled key, which is added with a count of 0 if it is new.
#[inline(always)]
fn word_of(lines: &mut [Line], key: u64) -> &mut u64 {
    let mut at = home(lines, key);
    loop {
        let [words @ .., first, second] = &lines[at];
        let tags: u16x8 = bytemuck::cast([*first, *second]);
        let mut equal = tags.simd_eq(u16x8::splat(key as u16)).to_bitmask() & ((1 << PLACES) - 1);
        while equal != 0 {
            let place = equal.trailing_zeros() as usize;
            if words[place] ^ key <= LOW && words[place] & LOW != 0 {
                return &mut lines[at][place];
            }
            equal &= equal - 1;
        }
        if let Some(place) = add(&mut lines[at], key & !LOW, key as u16) {
            return &mut lines[at][place];
        }
        at = next(lines, at);
    }
}
