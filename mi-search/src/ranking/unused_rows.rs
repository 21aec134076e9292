//! Notices times that match badly, as weekly dates match daily ones.

use mi_tables::{Grain, message};

use super::overlap::{Overlap, Sampled};
use crate::notice::{Note, NoticeKind};
use crate::query::{Part, Probe};
use crate::sketching::Record;

/// Times match badly if, over the span that both tables cover, less than this share of periods do.
const MOST_PERIODS: f64 = 0.8;

/// How many rows of each table go unused, if their times match badly. Gaps between years are usual.
pub(super) fn notice(overlap: &Overlap<'_>, sampled: &Sampled) -> Option<Note> {
    let (key, all) = (overlap.key, &sampled.all);
    let (grain, periods) = (overlap.grain.filter(|&grain| grain < Grain::Year)?, key.periods()?);
    let matched = sorted(overlap.matches.iter().map(|&(_, key)| periods.position(key)));
    let span = *matched.first()?..=*matched.last()?;
    let tested = &overlap.order.keys[..overlap.order.count_upto(overlap.threshold)];
    let tested =
        tested.iter().filter(|&&number| !key.rows_of(number).is_empty()).map(|&key| periods.position(key));
    // Beside another part, a period may go unmatched only because few of its keys were sampled.
    let is_telling = key.names.len() == 1 || overlap.threshold == u64::MAX;
    let within = sorted(tested.filter(|period| span.contains(period))).len();
    let skips_query = is_telling && (matched.len() as f64) < MOST_PERIODS * within as f64;

    let rows_of = |&(at, _): &(usize, u32)| sampled.matched().key_rows()[at];
    let used = overlap.matches[..overlap.usual].iter().map(rows_of).sum::<u64>() as f64
        / all.key_rows().iter().sum::<u64>().max(1) as f64;
    if !(skips_query
        || (used < 0.5
            && grain != Grain::Exact
            && is_strided(&sorted(periods.each(Part::position).into_iter()))))
    {
        return None;
    }
    let joined = overlap.matches.iter().map(|&(_, number)| key.rows_of(number).len()).sum::<usize>() as f64;
    let joined = joined / overlap.order.rows_upto(overlap.threshold).max(1) as f64;
    let unused = |rows: u64, used: f64| format!("{:.0} of {rows}", rows as f64 * (1.0 - used));
    let about = if all.is_complete() { "" } else { "about " };
    let unused = format!(
        "its times on {:?} match the query's badly at the grain {grain:?}: {about}{} rows of the query and {about}{} of its own go unused",
        overlap.columns.join(","),
        unused(key.keyed_rows(), joined),
        unused(all.rows(), used),
        grain = grain.to_string(),
    );
    Some(NoticeKind::Times.note(message!("{}; a coarser `--grain` joins more", unused)))
}

/// Why a table does not join although its times cover some of the query's periods of a coarser grain.
pub(super) fn skip_reason(probe: &Probe, record: &Record) -> Option<Note> {
    let pairs = record.cuts.iter().flat_map(|cut| probe.keys.iter().map(move |key| (cut, key)));
    let (cut, key, grain) = pairs
        .filter_map(|(cut, key)| Some((cut, key, key.meets(cut, &probe.options)??)))
        .min_by_key(|&(.., grain)| grain)?;
    let unused = format!(
        "its times on {:?} match none of the query's at the grain {:?}, as local times may miss UTC: all {} rows of the query and all {} of its own go unused",
        cut.key.join(","),
        grain.to_string(),
        key.keyed_rows(),
        record.rows,
    );
    (grain < Grain::Day).then(|| {
        NoticeKind::Times.note(message!(
            "{}; a coarser `--grain` joins some, and `--zone` names the zone of local times",
            unused
        ))
    })
}

fn sorted(periods: impl Iterator<Item = f64>) -> Vec<f64> {
    let mut periods: Vec<f64> = periods.filter(|period| !period.is_nan()).collect();
    periods.sort_unstable_by(f64::total_cmp);
    periods.dedup();
    periods
}

/// Whether sorted periods mostly go in equal steps of more than one.
fn is_strided(periods: &[f64]) -> bool {
    let mut steps: Vec<f64> = periods.windows(2).map(|two| two[1] - two[0]).collect();
    steps.sort_unstable_by(f64::total_cmp);
    let equal = steps.chunk_by(|a, b| a == b).filter(|equal| equal[0] > 1.0).map(<[f64]>::len).max();
    equal.is_some_and(|equal| equal as f64 >= MOST_PERIODS * steps.len() as f64)
}
