//! Corrects for the number of columns that were tried, and decides which are shown.

use std::cmp::Ordering;

use foldhash::HashSet;
use mi_estimators::q_values;
use rayon::prelude::*;

use super::result::Hit;
use super::score::Scored;
use crate::Result;
use crate::engine::Tracker;
use crate::query::Probe;

/// The false discovery rate below which a hit is shown.
pub(crate) const MAX_Q: f64 = 0.05;

/// The fewest columns that are tested at once.
const ROUND: usize = 16;

/// Tests columns from the highest ceiling down, until no other could change the `top` hits, and [corrects](correct) them all.
pub(super) fn settle(
    scored: &mut [Scored],
    top: usize,
    (probe, seed): (&Probe, u64),
    tracker: &Tracker,
) -> Result<()> {
    let mut tested = 0;
    loop {
        correct(scored);
        let mut seen = HashSet::default();
        let mut hits = scored.iter().filter(|own| is_hit(own) && seen.insert(identity(own, probe)));
        let last = hits.nth(top.saturating_sub(1)).map_or(0.0, |last| last.hit.score);
        // Whether such a column is above chance depends on how many others are.
        let is_open = |own: &Scored| own.is_tested && own.least_q < MAX_Q && own.hit.q_value >= MAX_Q;
        let bar = if scored.iter().take_while(|own| own.hit.score >= last).any(is_open) { 0.0 } else { last };
        let due = scored.iter_mut().filter(|own| !own.is_tested && own.hit.score >= bar);
        let due = Vec::from_iter(due.take(if tested == 0 { top.max(ROUND) } else { ROUND.max(tested / 2) }));
        if due.is_empty() {
            return Ok(());
        }
        tested += due.len();
        test(due, probe, seed)?;
        tracker.report()?;
    }
}

/// Columns on the same keys share what depends on those alone, whichever tables they come from.
fn test(mut due: Vec<&mut Scored>, probe: &Probe, seed: u64) -> Result<()> {
    let keys = |own: &Scored| {
        (own.query_key, own.matched.as_ref().map(|(keys, _)| keys.clone()).unwrap_or_default())
    };
    due.sort_by_cached_key(|own| keys(own));
    due.par_chunk_by_mut(|a, b| keys(a) == keys(b)).try_for_each(|alike| {
        let (query_key, keys) = keys(alike[0]);
        let on_keys = probe.keys[query_key].scorer.on_keys(&keys);
        alike.par_iter_mut().try_for_each(|own| {
            let found = own.matched.as_ref().map(|(_, values)| on_keys.score(values, seed)).transpose()?;
            found.inspect(|found| own.record_figures(found));
            own.is_tested = true;
            Ok(())
        })
    })
}

/// Gives each column its q-value, marks those that are in doubt, and puts the best first.
fn correct(scored: &mut [Scored]) {
    let corrected = |p_value: fn(&Scored) -> f64| q_values(&Vec::from_iter(scored.iter().map(p_value)));
    let (most, unordered) = (corrected(|own| own.hit.p_value), corrected(|own| own.unordered.0));
    let least = corrected(|own| if own.is_tested { own.hit.p_value } else { 0.0 });
    for (at, own) in scored.iter_mut().enumerate() {
        (own.hit.q_value, own.least_q) = (most[at], least[at]);
        own.hit.doubtful = least[at] >= MAX_Q
            && unordered[at] < MAX_Q
            && own.hit.p_value > own.unordered.0
            && own.unordered.1 > 0.0;
    }
    scored.sort_by(|a, b| by_score(&a.hit, &b.hit));
}

fn is_hit(scored: &Scored) -> bool {
    // A relation that shows only once a trend is taken out may leave nothing in the binned values.
    scored.hit.q_value < MAX_Q && (scored.hit.score > 0.0 || scored.hit.p_value < scored.unordered.0)
}

/// Columns that agree in this are shown once.
fn identity(scored: &Scored, probe: &Probe) -> (String, String, usize) {
    (scored.hit.table.clone(), scored.hit.expression(), probe.keys[scored.query_key].way)
}

/// The columns above chance, and those in doubt. Each comes once for each way to join the query.
pub(crate) fn significant(scored: Vec<Scored>, probe: &Probe) -> (Vec<Scored>, Vec<Scored>) {
    let (mut hits, mut doubtful): (Vec<_>, Vec<_>) = scored.into_iter().partition(is_hit);
    doubtful.retain(|scored| scored.hit.doubtful);
    for Scored { hit, unordered, .. } in &mut doubtful {
        (hit.adjusted_mi, hit.score) = (unordered.1, unordered.1 * hit.coverage);
    }
    doubtful.sort_by(|a, b| by_score(&a.hit, &b.hit));
    let mut seen = HashSet::default();
    let mut is_new = |own: &Scored| seen.insert(identity(own, probe));
    hits.retain(&mut is_new);
    doubtful.retain(&mut is_new);
    (hits, doubtful)
}

fn by_score(a: &Hit, b: &Hit) -> Ordering {
    fn name(hit: &Hit) -> impl Ord {
        (hit.via.len(), &hit.table, &hit.column, &hit.filter, &hit.agg, hit.window, &hit.key, &hit.query_key)
    }
    b.score.total_cmp(&a.score).then_with(|| name(a).cmp(&name(b)))
}
