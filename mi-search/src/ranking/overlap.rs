//! The keys that the query shares with one sketch.

use mi_estimators::MIN_KEYS;
use mi_sketch::CandidateSketch;
use mi_tables::{Grain, message};

use crate::notice::{Note, NoticeKind};
use crate::query::{Probe, ProbeKey, SortedKeys};
use crate::sketching::Cut;

/// What is at hand of one cut of a table.
pub(super) struct Sampled {
    /// Its position among the record's cuts.
    pub(super) cut: usize,
    /// The usual sample of its keys.
    pub(super) all: CandidateSketch,
    /// If the table was read for this query, a larger sample of the query's own keys.
    pub(super) wanted: Option<CandidateSketch>,
}

impl Sampled {
    /// The sketch whose positions an [`Overlap`] gives.
    pub(super) fn matched(&self) -> &CandidateSketch {
        self.wanted.as_ref().unwrap_or(&self.all)
    }
}

pub(super) struct Overlap<'a> {
    /// Which of the probe's keys it is, and that key.
    pub(super) number: usize,
    pub(super) key: &'a ProbeKey,
    pub(super) order: &'a SortedKeys,
    pub(super) grain: Option<Grain>,
    /// The candidate's key columns, in the order of the query's.
    pub(super) columns: Vec<String>,
    /// Every shared key whose hash is at most this is among `matches`, if it has a row with a target.
    pub(super) threshold: u64,
    /// Positions in the sketch, each with the number of its key.
    pub(super) matches: Vec<(usize, u32)>,
    /// How many of those are in the usual sample. They come first.
    pub(super) usual: usize,
    /// Whether they are few, and few of the keys that the tables share.
    pub(super) is_thin: bool,
}

impl<'a> Overlap<'a> {
    /// The pairing of parts that shares the most keys, or `None` if none shares any. Where several
    /// come close, as both do for origin and destination, equal column names decide.
    pub(super) fn best(
        probe: &'a Probe,
        number: usize,
        cut: &Cut,
        sampled: &Sampled,
        exact: bool,
    ) -> Option<Self> {
        let (key, sketch) = (&probe.keys[number], sampled.matched());
        let grain = key.meets(cut, &probe.options)?;
        let matches = |order: &'a SortedKeys| {
            let mut matches = order.matches(sketch.key_hashes());
            if !order.is_filled {
                matches.retain(|&(_, number)| !key.rows_of(number).is_empty());
            }
            (order, matches)
        };
        let same_names = |order: &SortedKeys| {
            order
                .parts
                .iter()
                .zip(&cut.key)
                .filter(|&(&part, name)| key.names[part].eq_ignore_ascii_case(name))
                .count()
        };
        let (mut tried, mut is_settled) = (Vec::new(), false);
        for order in &key.orders {
            // An order with half of the sketch's keys comes close, so none with fewer names can win.
            if !is_settled || same_names(order) == cut.key.len() {
                let (order, matches) = matches(order);
                is_settled |=
                    same_names(order) == cut.key.len() && 2 * matches.len() >= sketch.key_hashes().len();
                tried.push((order, matches));
            }
        }
        let most = tried.iter().map(|(_, matches)| matches.len()).max().filter(|&most| most > 0)?;
        let close = tried.into_iter().filter(|(_, matches)| 2 * matches.len() >= most);
        let (order, mut matches) =
            close.rev().max_by_key(|(order, matches)| (same_names(order), matches.len()))?;
        let mut columns = vec![String::new(); cut.key.len()];
        order.parts.iter().zip(&cut.key).for_each(|(&part, name)| columns[part].clone_from(name));

        let mut threshold = sampled.all.threshold();
        let usual = matches.partition_point(|&(at, _)| sketch.key_hashes()[at] <= threshold);
        let mut is_thin = threshold < u64::MAX / 2 && 2 * usual < sampled.all.size();
        if sampled.wanted.is_some() && (exact || is_thin || usual < MIN_KEYS) {
            (threshold, is_thin) = (sketch.threshold(), false);
        } else {
            matches.truncate(usual);
        }
        Some(Self { number, key, order, grain, columns, threshold, matches, usual, is_thin })
    }

    /// Whether it has enough keys to score. With cut-offs, all of a few will do, as each has many rows.
    /// So will a few points, since the distance to them is a feature.
    pub(super) fn is_enough(&self, probe: &Probe) -> bool {
        let is_all = || self.key.line.is_none() && self.matches.len() == self.order.hashes.len();
        self.matches.len() >= MIN_KEYS || (probe.as_of.is_some() && is_all()) || self.key.route.is_near()
    }

    /// The share of the query's keys that the table has.
    pub(super) fn key_share(&self) -> f64 {
        self.matches.len() as f64 / self.order.count_upto(self.threshold).max(1) as f64
    }

    /// Whether the query and the table each have some keys that the other lacks.
    pub(super) fn has_leftovers(&self, sampled: &Sampled) -> bool {
        const NEARLY_ALL: f64 = 0.98;
        self.key_share() < NEARLY_ALL
            && (self.usual as f64) < NEARLY_ALL * sampled.all.key_hashes().len() as f64
    }

    /// Why nothing came of it.
    pub(super) fn skip_reason(&self) -> Note {
        let (shared, on) = (self.matches.len(), self.columns.join(","));
        if shared >= MIN_KEYS {
            return NoticeKind::Keys.note(format!(
                "it shares keys on {on:?}, but no other column has a mean or a mode for {MIN_KEYS} of them"
            ));
        }
        let by = self
            .grain
            .filter(|&grain| grain != Grain::Exact)
            .map(|grain| format!(" by {grain}"))
            .unwrap_or_default();
        let too_few =
            format!("too few shared keys: {shared} on {on:?}{by}, and at least {MIN_KEYS} are needed");
        NoticeKind::TooFewKeys.note(match self.threshold {
            u64::MAX => too_few.into(),
            _ => message!("{}; its sketch holds a sample, so `--exact` may find more", too_few),
        })
    }
}
