//! What a search says besides its hits: why there are none, and what to doubt.

use mi_core::Column;
use mi_estimators::MIN_KEYS;

use super::gather::Gathered;
use super::judge::MAX_Q;
use super::score::Scored;
use crate::options::Recipe;
use crate::query::Probe;
use crate::reading::Declared;
use crate::reading::named;
use crate::{Lake, Query, ReadOptions};

/// A hit's coverage is called uncertain once heavy keys that its sketch lacks have this share of rows.
const MOST_UNKNOWN: f64 = 0.1;

/// Warnings about options that had no effect.
pub(super) fn option_warnings(
    query: &Query,
    lake: &Lake,
    recipe: &Recipe,
    declared: &Declared,
    gathered: &Gathered,
) -> Vec<String> {
    let mut warnings = if lake.index().is_some() && recipe.read != ReadOptions::default() {
        vec!["an index's tables were read when it was built; reading options do not change them".to_owned()]
    } else {
        query.show_columns(declared);
        declared.warnings()
    };
    warnings.extend(recipe.unused_keys(gathered.outcomes.iter().flat_map(|outcome| &outcome.record.keys)));
    warnings
}

/// The readers' warnings about the tables that matter to this query.
pub(super) fn table_warnings(gathered: &Gathered) -> impl Iterator<Item = String> {
    gathered.outcomes.iter().flat_map(|outcome| match (&outcome.record, outcome.scored.is_empty()) {
        (record, true) => named(&record.name, record.key_warnings()),
        (record, false) => named(&record.name, &record.warnings),
    })
}

/// A warning for each of the query's keys whose heavy values leave the coverage of a hit open.
pub(super) fn coverage_warnings(probe: &Probe, shown: &[Scored]) -> Vec<String> {
    let warn = |(number, key): (usize, &crate::query::ProbeKey)| {
        let unknown = shown.iter().filter(|scored| scored.query_key == number).map(|scored| scored.unknown);
        let most = unknown.fold(0.0, f64::max);
        (most >= MOST_UNKNOWN).then(|| {
            let (key, percent) = (key.names.join(","), 100.0 * most);
            format!("a few values of {key:?} have {percent:.0}% of the rows and were not sampled, so coverage and score are uncertain; --exact settles them")
        })
    };
    probe.keys.iter().enumerate().filter_map(warn).collect()
}

/// Why the lake would give no hits, if none of its scored columns is above chance.
pub(super) fn why_nothing(probe: &Probe, gathered: &Gathered) -> String {
    let scored = || gathered.outcomes.iter().flat_map(|outcome| &outcome.scored);
    let count = scored().count();
    if gathered.tables == 0 {
        return "no tables were found; CSV, TSV, Parquet and Arrow files are searched".to_owned();
    }
    if let Some(fault) = target_fault(&probe.target) {
        return format!("the target {fault}, so there is nothing to explain");
    }
    let mut reason = if count > 0 {
        format!("nothing above chance: no column, of {count} scored, has a q-value below {MAX_Q}")
    } else if gathered.outcomes.iter().any(|outcome| outcome.near_miss) {
        format!("too few shared keys: no table has values for {MIN_KEYS} of the query's keys")
    } else {
        "no shared keys: no table that could be read has a key with any of the query's values".to_owned()
    };
    if gathered.could_miss || scored().any(|scored| scored.sampled) {
        reason.push_str("; some tables were only sampled, so --exact may find more");
    }
    if count == 0 {
        reason.push_str(
            "; `mi info` shows a table's keys, and --right-key, or --key of `mi index`, names others",
        );
        match probe.keys.iter().map(|key| key.names.len()).max() {
            Some(4..) => reason.push_str(", as one of over three columns must be named"),
            Some(2..) => reason.push_str("; to join on each column by itself, give each its own --key"),
            _ => {}
        }
    }
    reason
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
