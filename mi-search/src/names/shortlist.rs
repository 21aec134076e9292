//! An inverted index, which finds the few candidates that are worth comparing with a name.

use std::cmp::Reverse;

use rayon::prelude::*;

/// The index is by runs of this many bytes. Among a million names, no run of three is rare.
const RUN: usize = 5;
/// A name's runs are looked up from the rarest, until they have listed this many candidates.
const BUDGET: usize = 3000;
/// The length of a shortlist.
const LENGTH: usize = 12;

/// The hashes of `bits` bits of the runs of `length` bytes in a text with a margin. Each comes once.
pub(super) fn runs(text: &str, length: usize, bits: u32) -> Vec<u32> {
    let mut window = u64::from_ne_bytes([b' '; 8]);
    let mut hashes: Vec<u32> = (text.bytes().chain(std::iter::repeat_n(b' ', length / 2)))
        .map(|byte| {
            window = window << 8 | u64::from(byte);
            let run = window & ((1 << (8 * length)) - 1);
            (run.wrapping_mul(0x9e37_79b9_7f4a_7c15) >> (64 - bits)) as u32
        })
        .skip(length / 2)
        .collect();
    hashes.sort_unstable();
    hashes.dedup();
    hashes
}

/// For each run, the texts that have it.
pub(super) struct Index {
    bits: u32,
    /// Where each run's list starts in `lists`, and then the end of the last.
    starts: Vec<usize>,
    lists: Vec<u32>,
    texts: usize,
}

/// Room to count shared runs in. All counts are zero between names.
pub(super) struct Tally(Vec<u8>);

impl Index {
    pub(super) fn new(texts: &[&str]) -> Self {
        let bits = (texts.len().max(1).ilog2() + 6).min(21);
        let runs: Vec<Vec<u32>> =
            texts.par_iter().with_min_len(super::BATCH).map(|text| runs(text, RUN, bits)).collect();
        let mut starts = vec![0; (1 << bits) + 1];
        runs.iter().flatten().for_each(|&run| starts[run as usize] += 1);
        let mut total = 0;
        for start in &mut starts {
            total += *start;
            *start = total;
        }
        let mut lists = vec![0; total];
        for (text, runs) in (0..).zip(&runs) {
            for &run in runs {
                starts[run as usize] -= 1;
                lists[starts[run as usize]] = text;
            }
        }
        Self { bits, starts, lists, texts: texts.len() }
    }

    pub(super) fn tally(&self) -> Tally {
        Tally(vec![0; self.texts])
    }

    /// The texts that share the most of the rare runs of this one. Ties go to the earlier text.
    pub(super) fn shortlist(&self, text: &str, Tally(counts): &mut Tally) -> Vec<usize> {
        let list = |run: u32| &self.lists[self.starts[run as usize]..self.starts[run as usize + 1]];
        let mut lists: Vec<&[u32]> = runs(text, RUN, self.bits).into_iter().map(list).collect();
        lists.sort_by_key(|list| list.len());
        let (mut seen, mut spent) = (Vec::new(), 0);
        for list in lists {
            spent += list.len();
            if spent > BUDGET {
                break;
            }
            for &text in list {
                let count = &mut counts[text as usize];
                if *count == 0 {
                    seen.push((Reverse(0), text));
                }
                *count = count.saturating_add(1);
            }
        }
        for (count, text) in &mut seen {
            *count = Reverse(std::mem::take(&mut counts[*text as usize]));
        }
        if seen.len() > LENGTH {
            seen.select_nth_unstable(LENGTH);
        }
        seen.iter().take(LENGTH).map(|&(_, text)| text as usize).collect()
    }
}
