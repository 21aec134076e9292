//! The views of an estimate, a search, an augmentation and an indexing run.

use std::collections::BTreeMap;
use std::path::Path;

use indicatif::HumanBytes;
use mi_search::{AugmentReport, EstimateResult, Hit, IndexReport, SearchResult};

use super::View;
use super::grid::aligned;
use super::text::{count, counted, information, join, percent, probability};
use crate::args::Unit;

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
    let facts = [
        ("mi", Some(figure(result.mi, &result.reason))),
        ("mi_raw", result.mi_raw.filter(|&raw| raw < 0.0).map(|raw| figure(Some(raw), &None))),
        ("estimator", Some(result.estimator.clone())),
        ("adjusted_mi", Some(figure(result.adjusted_mi, &result.adjusted_reason))),
        ("p_value", result.p_value.map(probability)),
        ("rows", Some(rows)),
        ("keys", Some(count(result.keys))),
    ];
    let lines =
        aligned(["", ""], facts.into_iter().filter_map(|(name, value)| Some([name.to_owned(), value?])));
    let fields = &["mi", "mi_raw", "estimator", "rows", "keys", "adjusted_mi", "p_value", "reason"];
    View::new(result, lines).with("unit", unit.name()).csv(None, fields).notes(&[], &result.warnings)
}

pub(crate) fn search(result: &SearchResult, unit: Unit) -> View {
    let header = [">#", "table", "column", "join", "agg", ">score", ">coverage", ">q_value", ">mi", ">keys"];
    let rows = result.hits.iter().zip(1_usize..).map(|(hit, rank)| {
        [
            rank.to_string(),
            hit.table.clone(),
            hit.column.clone(),
            join(&hit.query_key, &hit.key),
            hit.agg.clone(),
            information(Some(hit.score)),
            percent(hit.coverage),
            probability(hit.q_value),
            information(hit.mi),
            count(hit.keys),
        ]
    });
    let lines = match &result.reason {
        Some(reason) => vec![format!("Nothing found; {reason}.")],
        None => {
            let (scored, tables) = (counted(result.scored, "column"), counted(result.tables, "table"));
            let summary = format!("{} of {scored} scored, from {tables}.", count(result.hits.len()));
            let legend =
                format!("score is the information beyond chance, in {}, times coverage.", unit.name());
            [aligned(header, rows), vec![String::new(), format!("{summary} The {legend}")]].concat()
        }
    };
    let fields = &[
        "table",
        "query_key",
        "key",
        "column",
        "agg",
        "score",
        "adjusted_mi",
        "coverage",
        "p_value",
        "q_value",
        "mi",
        "estimator",
        "rows",
        "keys",
    ];
    View::new(result, lines)
        .with("unit", unit.name())
        .csv(Some("hits"), fields)
        .notes(&result.skipped, &result.warnings)
        .remarks(without_mi(&result.hits))
}

/// Each reason why a hit has no `mi`, once, with the ranks of the hits that it holds for.
fn without_mi(hits: &[Hit]) -> Vec<String> {
    const LISTED: usize = 5;
    let mut reasons: BTreeMap<&str, Vec<usize>> = BTreeMap::new();
    for (hit, rank) in hits.iter().zip(1..) {
        if let Some(reason) = &hit.reason {
            reasons.entry(reason).or_default().push(rank);
        }
    }
    let mut reasons: Vec<_> = reasons.into_iter().collect();
    reasons.sort_by_key(|(_, ranks)| ranks[0]);
    let remark = |(reason, ranks): (&str, Vec<usize>)| {
        let listed: Vec<String> = ranks.iter().take(LISTED).map(|rank| format!("#{rank}")).collect();
        let more = if ranks.len() > LISTED {
            format!(" and {} more", count(ranks.len() - LISTED))
        } else {
            String::new()
        };
        format!("no mi for {}{more}: {reason}", listed.join(", "))
    };
    reasons.into_iter().map(remark).collect()
}

pub(crate) fn augmented(out: &Path, report: &AugmentReport, unit: Unit) -> View {
    let rows = report.added.iter().map(|added| {
        [
            added.name.clone(),
            added.table.clone(),
            join(&added.query_key, &added.key),
            added.agg.clone(),
            information(Some(added.score)),
            percent(added.filled as f64 / report.rows as f64),
        ]
    });
    let mut lines = match &report.reason {
        Some(reason) => vec![format!("Nothing added; {reason}.")],
        None => [aligned(["added", "table", "join", "agg", ">score", ">filled"], rows), vec![String::new()]]
            .concat(),
    };
    let passed = report.passed_over.iter();
    lines.extend(
        passed.map(|hit| format!("Passed over {}:{}, which repeats {}.", hit.table, hit.column, hit.repeats)),
    );
    let (rows, columns) = (counted(report.rows, "row"), counted(report.added.len(), "new column"));
    lines.push(format!("Wrote {rows} with {columns} to {}.", out.display()));
    let fields = &["name", "table", "query_key", "key", "column", "agg", "score", "filled"];
    View::new(report, lines)
        .with("unit", unit.name())
        .csv(Some("added"), fields)
        .notes(&report.skipped, &report.warnings)
}

pub(crate) fn indexed(out: &Path, report: &IndexReport) -> View {
    let [added, updated, unchanged, removed] =
        [report.tables_added, report.tables_updated, report.tables_unchanged, report.tables_removed]
            .map(count);
    let (tables, bytes) = (counted(report.tables, "table"), HumanBytes(report.bytes));
    let changes = format!("{added} added, {updated} updated, {unchanged} unchanged, {removed} removed");
    let lines = vec![format!("{} has {tables} in {bytes}: {changes}.", out.display())];
    let fields = &["tables", "tables_added", "tables_updated", "tables_unchanged", "tables_removed", "bytes"];
    View::new(report, lines).csv(None, fields).notes(&report.skipped, &report.warnings)
}
