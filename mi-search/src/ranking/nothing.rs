//! Says why a search has no hits.

use mi_core::Column;
use mi_estimators::MIN_KEYS;
use mi_tables::{Grain, Message, message};

use super::alike_keys::alike_keys;
use super::gather::Gathered;
use super::judge::MAX_Q;
use super::score::Scored;
use crate::query::Probe;
use crate::{Hit, Lake, LakeOptions, Result};

/// Joins that all cover less than this share of the rows may all be accidents.
const BARELY: f64 = 0.1;

/// What a ranking came to, in counts.
#[derive(Default)]
pub(crate) struct Tally {
    pub(crate) scored: usize,
    pub(super) doubtful: usize,
    pub(super) is_selection: bool,
    /// Whether a table or a column was left out as asked.
    pub(super) has_exclusions: bool,
    /// Whether a column was scored on a sample of its table's keys.
    pub(super) sampled: bool,
    /// The highest coverage of any column but the numbers of rows, which absent keys have too.
    pub(super) coverage: f64,
    /// If nothing joins with a lag, a column that does without.
    pub(super) unlagged: Option<Hit>,
}

impl Tally {
    pub(super) fn new(scored: &[Scored], is_selection: bool, has_exclusions: bool) -> Self {
        let columns = scored.iter().filter(|scored| !scored.hit.counts_rows());
        Self {
            scored: scored.len(),
            doubtful: scored.iter().filter(|scored| scored.hit.doubtful).count(),
            is_selection,
            has_exclusions,
            sampled: scored.iter().any(|scored| scored.threshold != u64::MAX),
            coverage: columns.map(|scored| scored.hit.coverage).reduce(f64::max).unwrap_or(1.0),
            unlagged: None,
        }
    }
}

pub(super) fn why_nothing(
    probe: &Probe,
    lake: &Lake,
    options: &LakeOptions,
    gathered: &Gathered,
    tally: &Tally,
) -> Result<Message> {
    let count = tally.scored;
    if gathered.tables == 0 {
        return Ok(
            "no tables were found; CSV, TSV, Parquet, Arrow, JSON, workbooks and zip archives are searched"
                .into(),
        );
    }
    if count == 0 && tally.has_exclusions {
        return Ok(message!("no column joins the query, of those that `--exclude` leaves"));
    }
    if let Some(fault) = target_fault(&probe.target) {
        return Ok(format!("the target {fault}, so there is nothing to explain").into());
    }
    if let Some(Hit { table, grain, .. }) = &tally.unlagged {
        let grain =
            grain.map_or("period".to_owned(), |grain| grain.max(Grain::Hour).to_string().replace('_', " "));
        return Ok(message!(
            "the lag is why nothing joins: {} has the query's times, but too few of those that lie `--lag {}` before them, \
             counted by the {}; `--grain` names a longer period to count, such as week",
            format!("{table:?}"),
            probe.options.lag,
            grain
        ));
    }
    if count == 0 && gathered.outcomes.iter().any(|outcome| !outcome.meetings.is_empty()) {
        return Ok(message!(
            "some tables join, but too little of them is sure to have been known before the cut-offs of `--as-of`"
        ));
    }
    let mut reason = if count > 0 && tally.is_selection {
        format!("no column, of {count} scored, adds more than chance on held-out keys")
    } else if count > 0 {
        format!("nothing above chance: no column, of {count} scored, has a q-value below {MAX_Q}")
    } else if gathered.outcomes.iter().any(|outcome| outcome.near_miss) {
        format!("too few shared keys: no table has values for {MIN_KEYS} of the query's keys")
    } else {
        "no shared keys: no table that could be read has a key with any of the query's values".to_owned()
    };
    if tally.doubtful > 0 && !tally.is_selection {
        reason.push_str(" once the order of the keys is allowed for");
    }
    let barely_joins = count > 0 && tally.coverage < BARELY;
    if barely_joins {
        let percent = (100.0 * tally.coverage).ceil();
        reason.push_str(&format!(
            "; no join reaches more than {percent}% of the rows, so the lake may lack the key"
        ));
    }
    if (count == 0 || barely_joins)
        && !gathered.outcomes.iter().any(|outcome| outcome.is_thin && outcome.near_miss)
    {
        reason.extend(alike_keys(probe, lake, &options.read, gathered)?.map(|keys| format!("; {keys}")));
    }
    if let Some(name) = &gathered.own_file {
        reason.push_str(&format!("; {name:?} is the query's own file, and was left out"));
    }
    let mut reason = Message::from(reason);
    if gathered.could_miss || (tally.sampled && !tally.is_selection) {
        reason = reason + message!("; some tables were only sampled, so `--exact` may find more");
    }
    if count == 0 && gathered.unlisted.is_empty() && probe.keys.iter().all(|key| key.names.len() > 1) {
        reason = reason + message!("; `--hops 2` goes through the tables that have a part of the key");
    }
    if count == 0 {
        reason = reason
            + message!(
                "; `mi info` shows a table's keys, and `--right-key`, or `--key` of `mi index`, names others"
            )
            + match probe.keys.iter().map(|key| key.names.len()).max() {
                Some(4..) => message!(", as one of over three columns must be named"),
                Some(2..) => message!("; to join on each column by itself, give each its own `--key`"),
                _ => Message::default(),
            };
    }
    Ok(reason)
}

fn target_fault(target: &Column<'_>) -> Option<&'static str> {
    let mut values = target.iter().flatten();
    let first = values.next();
    if values.all(|value| Some(value) == first) {
        return Some("has one value throughout");
    }
    let labels = target.try_labels().ok()?;
    let mut seen = vec![false; labels.code_count()];
    let repeats = labels
        .codes()
        .iter()
        .any(|&code| seen.get_mut(code as usize).is_some_and(|seen| std::mem::replace(seen, true)));
    (!repeats).then_some("has another label in every row, as an ID has")
}
