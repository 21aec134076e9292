//! Estimates the share of the query's rows that a column covers, from the keys that a sketch sampled.
//!
//! A sketch that keeps one key in a hundred lets each stand for a hundred like it. A key with a
//! large share of the query's rows, such as a guest ID, has none like it: counted so, it would
//! decide the coverage and the score alone. It is set aside, and stands for itself.

use crate::query::{ProbeKey, SortedKeys};

/// A heavy key is set aside if it has over one part in this many of the rows that a sketch samples.
const MOST_OF_SAMPLE: f64 = 20.0;

/// What a sketch's threshold tells of the query's rows that have a key and a target.
pub(super) struct Coverage {
    /// The sampled keys that are set aside.
    pub(super) aside: Vec<u32>,
    /// The rows of the other sampled keys, and the rows that those stand for.
    sampled: u64,
    represented: u64,
    /// The rows of keys as heavy that were not sampled, of which the sketch says nothing.
    pub(super) unknown: u64,
}

impl Coverage {
    pub(super) fn new(key: &ProbeKey, order: &SortedKeys, threshold: u64) -> Self {
        let rate = threshold as f64 / u64::MAX as f64;
        let rows = |number: u32| key.rows_of(number).len() as u64;
        let too_many = key.keyed_rows() as f64 * rate / MOST_OF_SAMPLE;
        let heavy = order.heavy.iter().filter(|&&(_, number)| rows(number) as f64 > too_many);
        let (sampled, unsampled): (Vec<_>, Vec<_>) = heavy.partition(|&&(hash, _)| hash <= threshold);
        // At a high rate no key can stand for much more than itself.
        let aside: Vec<u32> = sampled.iter().filter(|_| rate < 0.5).map(|&&(_, number)| number).collect();
        let aside_rows: u64 = aside.iter().map(|&number| rows(number)).sum();
        Self {
            aside,
            sampled: order.rows_upto(threshold) - aside_rows,
            represented: key.keyed_rows() - aside_rows,
            unknown: unsampled.iter().map(|&&(_, number)| rows(number)).sum(),
        }
    }

    /// The rows that would get a value, if `matched` of the sampled rows do, and `aside` of those
    /// set aside.
    pub(super) fn rows(&self, matched: u64, aside: u64) -> f64 {
        aside as f64 + matched as f64 / self.sampled as f64 * self.represented as f64
    }
}
