//! The views of an estimate, an augmentation and an indexing run.

use std::path::Path;

use indicatif::HumanBytes;
use mi_search::{AugmentReport, EstimateResult, IndexReport};

use super::View;
use super::grid::aligned;
use super::text::{FILLERS, aggregation, count, counted, dated, gain, path, percent, probability, some_of};
use crate::flags::Unit;

/// The keys that found nothing which are shown for a column.
const FEW_KEYS: usize = 3;

pub(crate) fn estimate(result: &EstimateResult, unit: Unit) -> View {
    let figure = |value: Option<f64>, reason: &Option<String>| match value {
        Some(value) => format!("{value:.4} {}", unit.name()),
        None => format!("none: {}", reason.as_deref().unwrap_or_default()),
    };
    let mut rows = count(result.rows);
    if result.mi.is_some() && result.rows_used != result.rows {
        rows += &format!(", of which the estimator used {}", count(result.rows_used));
    }
    if result.rows_missing > 0 {
        rows += &format!("; {} more have no feature", count(result.rows_missing));
    }
    let interval = match result.mi_low.zip(result.mi_high) {
        Some((low, high)) => Some(format!("{low:.4} to {high:.4} {} (95%)", unit.name())),
        None => result.interval_reason.is_some().then(|| figure(None, &result.interval_reason)),
    };
    let fields = &[
        "mi",
        "mi_raw",
        "estimator",
        "rows",
        "keys",
        "adjusted_mi",
        "p_value",
        "reason",
        "grain",
        "mi_low",
        "mi_high",
    ];
    let fields = &fields[..fields.len() - if interval.is_some() { 0 } else { 2 }];
    let facts = [
        ("mi", Some(figure(result.mi, &result.reason))),
        ("interval", interval),
        ("mi_raw", result.mi_raw.filter(|&raw| raw < 0.0).map(|raw| figure(Some(raw), &None))),
        ("estimator", Some(result.estimator.clone())),
        ("adjusted_mi", Some(figure(result.adjusted_mi, &result.adjusted_reason))),
        ("p_value", result.p_value.map(probability)),
        ("rows", Some(rows)),
        ("keys", Some(count(result.keys))),
        ("grain", result.grain.map(|grain| grain.to_string())),
    ];
    let lines =
        aligned(["", ""], facts.into_iter().filter_map(|(name, value)| Some([name.to_owned(), value?])));
    View::new(result, lines).with("unit", unit.name()).csv(None, fields).notes(&[], &result.notices)
}

pub(crate) fn augmented(out: &Path, mut report: AugmentReport, unit: Unit) -> View {
    unit.convert(report.added.iter_mut().flat_map(|added| added.gain.iter_mut().chain([&mut added.score])));
    let report = &report;
    let rows = report.added.iter().map(|added| {
        [
            added.name.clone(),
            added.table.clone(),
            dated(
                path(&added.query_key, &added.via, &added.table, (&added.key, added.grain)),
                added.dated_by.as_ref(),
            ),
            aggregation(&added.agg, added.window, added.age),
            gain(added.gain.or(Some(added.score)), added.filler),
            percent(added.filled as f64 / report.rows.max(1) as f64),
        ]
    });
    let size = if report.added.iter().any(|added| added.gain.is_some() || added.filler) {
        ">gain"
    } else {
        ">score"
    };
    let mut lines = match &report.reason {
        Some(reason) => vec![format!("Nothing added; {reason}.")],
        None => {
            [aligned(["added", "table", "join", "agg", size, ">filled"], rows), vec![String::new()]].concat()
        }
    };
    let doubtful = report.added.iter().filter(|added| added.doubtful);
    lines.extend(doubtful.map(|added| {
        format!("{} is in doubt: by itself it only shares a trend with the target.", added.name)
    }));
    lines.extend(report.added.iter().any(|added| added.filler).then(|| FILLERS.to_owned()));
    let (mut said, quoted) = (Vec::new(), |text: &String| format!("{text:?}"));
    for added in &report.added {
        let pairs =
            Vec::from_iter(added.matched.iter().map(|it| format!("{:?} with {:?}", it.query, it.lake)));
        let missed = Vec::from_iter(added.unmatched.iter().take(FEW_KEYS).map(quoted));
        let more = if added.unmatched.len() > FEW_KEYS { " and others" } else { "" };
        let join = [&added.query_key[..], &added.key].concat();
        if !pairs.is_empty() && !said.contains(&join) {
            lines.push(format!("Matched {} for {}.", some_of(&pairs), added.name));
        }
        if !missed.is_empty() && !said.contains(&missed) && added.window.is_none() {
            lines.push(format!("Found no {} for {}{more}.", added.name, missed.join(", ")));
        }
        said.extend((!pairs.is_empty()).then_some(join).into_iter().chain([missed]));
    }
    let passed = report.passed_over.iter();
    lines.extend(
        passed.map(|hit| format!("Passed over {}:{}, which repeats {}.", hit.table, hit.column, hit.repeats)),
    );
    let (rows, columns) = (counted(report.rows, "row"), counted(report.added.len(), "new column"));
    lines.push(format!("Wrote {rows} with {columns} to {}.", out.display()));
    let fields = &[
        "name",
        "table",
        "query_key",
        "key",
        "column",
        "agg",
        "score",
        "filled",
        "grain",
        "where",
        "gain",
        "window",
    ];
    View::new(report, lines)
        .with("unit", unit.name())
        .csv(Some("added"), fields)
        .notes(&report.skipped, &report.notices)
}

pub(crate) fn indexed(out: &Path, report: &IndexReport) -> View {
    let [added, updated, unchanged, removed] =
        [report.tables_added, report.tables_updated, report.tables_unchanged, report.tables_removed]
            .map(count);
    let (tables, bytes) = (counted(report.tables, "table"), HumanBytes(report.bytes));
    let changes = format!("{added} added, {updated} updated, {unchanged} unchanged, {removed} removed");
    let lines = vec![format!("{} has {tables} in {bytes}: {changes}.", out.display())];
    let fields = &["tables", "tables_added", "tables_updated", "tables_unchanged", "tables_removed", "bytes"];
    View::new(report, lines).csv(None, fields).notes(&report.skipped, &report.notices)
}
