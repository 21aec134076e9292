//! Corrects for the number of columns that were tried, and decides which are shown.

use std::cmp::Ordering;

use foldhash::HashSet;
use mi_estimators::q_values;

use super::result::Hit;
use super::score::Scored;
use crate::query::Probe;

/// The false discovery rate below which a hit is shown.
pub(crate) const MAX_Q: f64 = 0.05;

/// Gives each column its q-value, marks those that are in doubt, and puts the best first.
pub(super) fn correct(scored: &mut [Scored]) {
    let corrected = |p_value: fn(&Scored) -> f64| q_values(&scored.iter().map(p_value).collect::<Vec<_>>());
    let both = corrected(|scored| scored.hit.p_value).into_iter().zip(corrected(|scored| scored.unordered.0));
    for (scored, (q_value, q_unordered)) in scored.iter_mut().zip(both) {
        scored.hit.q_value = q_value;
        scored.hit.doubtful = q_value >= MAX_Q
            && q_unordered < MAX_Q
            && scored.hit.p_value > scored.unordered.0
            && scored.unordered.1 > 0.0;
    }
    scored.sort_by(|a, b| by_score(&a.hit, &b.hit));
}

/// The columns above chance, and those in doubt. Each comes once for each way to join the query.
pub(crate) fn significant(scored: Vec<Scored>, probe: &Probe) -> (Vec<Scored>, Vec<Scored>) {
    // A relation that shows only once a trend is taken out may leave nothing in the binned values.
    let says_something = |scored: &Scored| scored.hit.score > 0.0 || scored.hit.p_value < scored.unordered.0;
    let (mut hits, mut doubtful): (Vec<_>, Vec<_>) =
        scored.into_iter().partition(|scored| scored.hit.q_value < MAX_Q && says_something(scored));
    doubtful.retain(|scored| scored.hit.doubtful);
    for Scored { hit, unordered, .. } in &mut doubtful {
        (hit.adjusted_mi, hit.score) = (unordered.1, unordered.1 * hit.coverage);
    }
    doubtful.sort_by(|a, b| by_score(&a.hit, &b.hit));
    let mut seen = HashSet::default();
    let mut is_new =
        |s: &Scored| seen.insert((s.hit.table.clone(), s.hit.expression(), probe.keys[s.query_key].way));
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
