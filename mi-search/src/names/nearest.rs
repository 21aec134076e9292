//! Finds the candidate whose spelling is clearly the nearest, by the cosine of TF-IDF trigrams.

use rayon::prelude::*;

use super::BATCH;
use super::plain::Plain;
use super::shortlist::{Index, Tally, runs};
use super::words::{Difference, difference};

/// How far a name may be from its other spelling, and from itself with more words.
const FARTHEST_SPELLING: f32 = 0.6;
const FARTHEST_WITH_MORE_WORDS: f32 = 0.5;
/// A match is less than this many times as far as any other candidate whose words would fit.
const LEAD: f32 = 0.7;
/// Another spelling is less than this many times as far as any other candidate at all.
const SPELLING_LEAD: f32 = 0.85;

/// The candidates that may match by spelling.
pub(super) struct Spellings<'a> {
    candidates: &'a [Plain<'a>],
    /// Their places in the order of their texts, so that the order in which they came settles no tie.
    order: Vec<usize>,
    index: Index,
    bits: u32,
    /// The square of each trigram's inverse document frequency, by its hash.
    weights: Vec<f32>,
}

impl<'a> Spellings<'a> {
    pub(super) fn new(candidates: &'a [Plain<'a>]) -> Self {
        let mut order: Vec<usize> = (0..candidates.len()).filter(|&at| candidates[at].may_vary()).collect();
        order.par_sort_unstable_by_key(|&at| (&candidates[at].text, candidates[at].written));
        let texts: Vec<&str> = order.iter().map(|&at| candidates[at].text.as_str()).collect();

        let bits = (texts.len().max(1).ilog2() + 9).min(18);
        let trigrams: Vec<_> = texts.par_iter().with_min_len(BATCH).map(|text| runs(text, 3, bits)).collect();
        let mut counts = vec![0u32; 1 << bits];
        trigrams.into_iter().flatten().for_each(|trigram| counts[trigram as usize] += 1);
        // A trigram that no candidate has weighs as one that a single candidate has.
        let weight = |count: u32| (((1 + texts.len()) as f32 / (1 + count) as f32).ln() + 1.0).powi(2);
        let rarest = weight(1);
        let weights =
            counts.into_iter().map(|count| if count > 1 { weight(count) } else { rarest }).collect();
        Self { candidates, index: Index::new(&texts), order, bits, weights }
    }

    pub(super) fn tally(&self) -> Tally {
        self.index.tally()
    }

    /// The nearest candidate whose words fit those of the name, unless it has a rival.
    pub(super) fn nearest(&self, name: &Plain, tally: &mut Tally) -> Option<usize> {
        if self.order.is_empty() {
            return None;
        }
        let trigrams = runs(&name.text, 3, self.bits);
        let mut near: Vec<(f32, usize)> = (self.index.shortlist(&name.text, tally).into_iter())
            .map(|rank| (self.distance(&trigrams, &self.candidates[self.order[rank]]), rank))
            .collect();
        near.sort_unstable_by(|a, b| a.0.total_cmp(&b.0).then(a.1.cmp(&b.1)));
        let mut fitting = near.iter().filter_map(|&(distance, rank)| {
            let at = self.order[rank];
            Some((distance, at, difference(name, &self.candidates[at])?))
        });
        let (distance, at, kind) = fitting.next()?;
        let second = near.get(1).map_or(1.0, |&(second, _)| second);
        let is_near = match kind {
            Difference::Spelling => distance < SPELLING_LEAD * second && distance <= FARTHEST_SPELLING,
            // A long remark makes a name far, and no less the same.
            Difference::Remark => true,
            Difference::MoreWords => distance < second && distance <= FARTHEST_WITH_MORE_WORDS,
        };
        // Of two slips or two remarks, the shorter is no likelier.
        let is_rival = |(other, _, other_kind)| {
            distance >= LEAD * other || kind == other_kind && kind != Difference::MoreWords
        };
        (is_near && !fitting.any(is_rival)).then_some(at)
    }

    /// One minus the cosine.
    fn distance(&self, trigrams: &[u32], candidate: &Plain) -> f32 {
        let others = runs(&candidate.text, 3, self.bits);
        let weight = |trigram: &u32| self.weights[*trigram as usize];
        let shared: f32 =
            others.iter().filter(|other| trigrams.binary_search(other).is_ok()).map(weight).sum();
        let norms = trigrams.iter().map(weight).sum::<f32>() * others.iter().map(weight).sum::<f32>();
        (1.0 - shared / norms.sqrt()).max(0.0)
    }
}
