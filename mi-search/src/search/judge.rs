//! Corrects for the number of columns that were tried, and decides which are shown.

use std::cmp::Ordering;

use foldhash::HashSet;
use mi_estimators::q_values;

use super::result::Hit;
use super::score::Scored;

/// The false discovery rate below which a hit is shown.
pub(super) const MAX_Q: f64 = 0.05;

/// Gives each column its q-value, and puts the best first.
pub(super) fn correct(scored: &mut [Scored]) {
    let p_values: Vec<f64> = scored.iter().map(|scored| scored.hit.p_value).collect();
    scored.iter_mut().zip(q_values(&p_values)).for_each(|(scored, q_value)| scored.hit.q_value = q_value);
    scored.sort_by(|a, b| by_score(&a.hit, &b.hit));
}

/// Keeps the columns above chance, each once for each of the query's keys.
pub(super) fn keep_significant(scored: &mut Vec<Scored>) {
    let mut seen = HashSet::default();
    let identity = |s: &Scored| (s.hit.table.clone(), s.hit.column.clone(), s.hit.agg.clone(), s.query_key);
    scored.retain(|s| s.hit.q_value < MAX_Q && s.hit.score > 0.0 && seen.insert(identity(s)));
}

fn by_score(a: &Hit, b: &Hit) -> Ordering {
    fn name(hit: &Hit) -> impl Ord {
        (&hit.table, &hit.column, &hit.agg, &hit.key, &hit.query_key)
    }
    b.score.total_cmp(&a.score).then_with(|| name(a).cmp(&name(b)))
}
