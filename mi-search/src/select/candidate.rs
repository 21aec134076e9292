//! The scored columns as features of the sample: first what their sketches know, then full joins.

use foldhash::HashSet;
use mi_estimators::KeyedTarget;

use super::binned::{Binned, UNKNOWN};
use crate::plan::Joined;
use crate::query::ProbeKey;
use crate::ranking::{MAX_Q, Scored};
use crate::reading::NO_KEY;

/// The distinct values that one of the query's keys has in the sample, each in a slot.
pub(super) struct Slots<'a> {
    scorer: &'a KeyedTarget,
    seed: u64,
    /// The key in each slot.
    pub(super) keys: Vec<u32>,
    /// The slot of each key of the query and of each row of the sample. The one after the last is for none.
    of_key: Vec<u32>,
    of_row: Vec<u32>,
    /// For each order of the key's parts, each slot's hash.
    hashes: Vec<Vec<u64>>,
}

impl<'a> Slots<'a> {
    pub(super) fn new(key: &'a ProbeKey, rows: &[usize], seed: u64) -> Self {
        let mut seen = HashSet::default();
        let numbers = || rows.iter().map(|&row| key.row_keys[row]);
        let keys: Vec<u32> = numbers().filter(|&number| number != NO_KEY && seen.insert(number)).collect();
        let none = keys.len() as u32;
        let mut of_key = vec![none; key.parts[0].key_count()];
        keys.iter().zip(0..).for_each(|(&number, slot)| of_key[number as usize] = slot);
        let of_row = numbers().map(|number| of_key.get(number as usize).copied().unwrap_or(none)).collect();
        let mut hashes = vec![vec![0; keys.len() + 1]; key.orders.len()];
        for (order, hashes) in key.orders.iter().zip(&mut hashes) {
            for (&hash, &number) in order.hashes.iter().zip(&order.keys) {
                hashes[of_key[number as usize] as usize] = hash;
            }
            hashes[keys.len()] = 0;
        }
        Self { scorer: &key.scorer, seed, keys, of_key, of_row, hashes }
    }

    /// The feature of a full join to the rows of the sample.
    pub(super) fn joined(&self, joined: &Joined) -> Binned {
        let mut rows = vec![0; self.keys.len() + 1];
        self.of_row.iter().zip(0..).for_each(|(&slot, row)| rows[slot as usize] = row);
        let values = joined.of_rows(rows.into_iter().take(self.keys.len()));
        let values = self.scorer.summary(&self.keys, &values, self.seed);
        Binned::new(&values.take(0..=self.keys.len())).take(&self.of_row)
    }

    /// What a column's sketch knows of the sample.
    fn sketched(&self, scored: &Scored) -> Option<Binned> {
        let (keys, values) = scored.matched.as_ref()?;
        let values = self.scorer.summary(keys, values, self.seed);
        let mut places = vec![usize::MAX; self.keys.len() + 1];
        keys.iter().enumerate().for_each(|(at, &key)| places[self.of_key[key as usize] as usize] = at);
        places[self.keys.len()] = usize::MAX;
        let mut feature = Binned::new(&values.take(places.iter().copied()));
        // The order of parts that joined is the one in which every match was sampled.
        let is_sampled = |(&hash, &at): (&u64, &usize)| at == usize::MAX || hash <= scored.threshold;
        let hashes = self.hashes.iter().find(|hashes| hashes.iter().zip(&places).all(is_sampled))?;
        // A count that lists absent keys says nothing of those that it leaves out.
        let lists_all =
            scored.hit.counts_rows() && values.try_numbers().is_ok_and(|counts| counts.contains(&0.0));
        for slot in 0..self.keys.len() {
            if hashes[slot] > scored.threshold || (lists_all && places[slot] == usize::MAX) {
                feature.bins[slot] = UNKNOWN;
            }
        }
        Some(feature.take(&self.of_row))
    }
}

/// How much of a column is at hand.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Extent {
    Whole,
    /// A sample, until its table is read.
    Unread,
    /// A sample, and its table cannot be read.
    Sampled,
}

/// Why a column that was tried was not taken.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Failure {
    AddsNothing,
    /// It predicts, but no more closely than a shared trend would.
    SharesTrend,
}

/// A column that may be chosen.
pub(super) struct Candidate<'a> {
    pub(super) scored: &'a Scored,
    pub(super) feature: Binned,
    pub(super) extent: Extent,
    /// The rows of the sample that its sketch knows.
    pub(super) known: usize,
    pub(super) is_open: bool,
    /// How its latest failed trial ended.
    pub(super) failure: Option<Failure>,
    /// The fall in loss that the screen expects of it.
    pub(super) promise: f32,
    /// The model's column that most changes how it acts, and whether that makes it more promising.
    pub(super) partner: Option<(usize, bool)>,
    /// The model's column that is most like it, and their similarity.
    pub(super) nearest: Option<(usize, f32)>,
    /// The model's columns with which it has been compared.
    pub(super) compared: usize,
}

impl<'a> Candidate<'a> {
    pub(super) fn new(scored: &'a Scored, slots: &Slots<'_>) -> Option<Self> {
        let feature = slots.sketched(scored)?;
        let known = feature.bins.iter().filter(|&&bin| bin != UNKNOWN).count();
        Some(Self {
            scored,
            extent: if known == feature.bins.len() { Extent::Whole } else { Extent::Unread },
            feature,
            known,
            is_open: true,
            failure: None,
            promise: 0.0,
            partner: None,
            nearest: None,
            compared: 0,
        })
    }

    /// Whether the search found it above chance.
    pub(super) fn is_significant(&self) -> bool {
        self.scored.hit.q_value < MAX_Q
    }

    pub(super) fn similarity(&self) -> f32 {
        self.nearest.map_or(0.0, |(_, similarity)| similarity)
    }
}
