//! Finds the candidate whose spelling is clearly the nearest, by the cosine of TF-IDF trigrams.

use rayon::prelude::*;

use super::BATCH;
use super::plain::Plain;
use super::shortlist::{Index, Tally, runs};
use super::words::{Difference, difference};

/// Longer texts are not names.
const LONGEST: usize = 300;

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
        let is_name = |&at: &usize| !candidates[at].is_code() && candidates[at].text.len() <= LONGEST;
        let mut order: Vec<usize> = (0..candidates.len()).filter(is_name).collect();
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

    pub(super) fn nearest(&self, name: &Plain, tally: &mut Tally) -> Option<usize> {
        if name.text.len() > LONGEST || self.order.is_empty() {
            return None;
        }
        let trigrams = runs(&name.text, 3, self.bits);
        let mut near: Vec<(f32, usize)> = (self.index.shortlist(&name.text, tally).into_iter())
            .map(|rank| (self.distance(&trigrams, &self.candidates[self.order[rank]]), rank))
            .collect();
        near.sort_unstable_by(|a, b| a.0.total_cmp(&b.0).then(a.1.cmp(&b.1)));
        let (&(distance, rank), rivals) = near.split_first()?;
        if distance > 0.6 {
            return None;
        }
        let differs = |rank: usize| difference(name, &self.candidates[self.order[rank]]);
        let kind = differs(rank)?;
        let (farthest, ratio) = match kind {
            Difference::Spelling => (0.6, 0.7),
            Difference::MoreWords => (0.4, 0.7),
        };
        let is_rival = |&(other, rank): &(f32, usize)| {
            distance >= ratio * other
                || distance >= 0.7 * other && differs(rank).is_some()
                || kind == Difference::Spelling && differs(rank) == Some(kind)
        };
        (distance <= farthest && !rivals.iter().any(is_rival)).then_some(self.order[rank])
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
