//! Notices when hits of a plain search say much the same thing.

use foldhash::HashMap;
use mi_tables::{Message, message};

use super::binned::{ALIKE, Binned};
use crate::ranking::Scored;

/// The hits that are compared.
const BEST: usize = 5;
/// Two hits are compared on the keys that they share among so many of the first of each.
const LOOKED_AT: usize = 1024;
/// The fewest and the most of those keys that are used.
const SHARED: (usize, usize) = (20, 256);

/// A line that names `--select`, if the best hits say much the same thing.
pub(crate) fn advice(hits: &[Scored]) -> Option<Message> {
    let best = &hits[..hits.len().min(BEST)];
    let is_repeat = |&at: &usize| best[..at].iter().any(|better| repeats(&best[at], better) == Some(true));
    let count = (1..best.len()).filter(is_repeat).count();
    (count > 0 && 2 * count + 1 >= best.len()).then(|| {
        let (best, say) = (best.len(), if count == 1 { "says" } else { "say" });
        message!("{} of the best {} hits {} much the same as a better one; `--select` picks columns that add to each other", count, best, say)
    })
}

/// Leaves out each window that says much the same as a better one of its column.
pub(crate) fn drop_alike_windows(hits: &mut Vec<Scored>) {
    let mut kept: HashMap<(String, String), Vec<Scored>> = HashMap::default();
    hits.retain(|own| {
        own.hit.window.is_none() || {
            let better = kept.entry((own.hit.table.clone(), own.hit.feature())).or_default();
            let is_new = !better.iter().any(|better| repeats(own, better) == Some(true));
            better.extend(is_new.then(|| own.clone()));
            is_new
        }
    });
}

fn repeats(hit: &Scored, better: &Scored) -> Option<bool> {
    let ((keys, values), (better_keys, better_values)) = (hit.matched.as_ref()?, better.matched.as_ref()?);
    if hit.query_key != better.query_key {
        return None;
    }
    let places: HashMap<u32, usize> = better_keys.iter().copied().zip(0..LOOKED_AT).collect();
    let shared = keys.iter().zip(0..LOOKED_AT).filter_map(|(key, at)| Some((at, *places.get(key)?)));
    let (own, other): (Vec<usize>, Vec<usize>) =
        shared.filter(|&(at, _)| !values.is_missing(at)).take(SHARED.1).unzip();
    (own.len() >= SHARED.0)
        .then(|| Binned::new(&values.take(own)).similarity(&Binned::new(&better_values.take(other))) >= ALIKE)
}
