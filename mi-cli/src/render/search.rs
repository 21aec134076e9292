//! The view of a search.

use std::collections::BTreeMap;

use mi_search::{Hit, NoticeKind, SearchResult, Skipped};

use super::View;
use super::grid::aligned;
use super::text::{
    DOUBT, FILLERS, aggregation, count, counted, gain, information, path_of, percent, probability, some_of,
};
use crate::flags::Unit;

/// The doubtful columns that the table format lists.
const DOUBTFUL: usize = 3;
const NEAR_MISSES: usize = 3;

fn ranked(hits: &[Hit]) -> Vec<String> {
    let header = [">#", "table", "column", "join", "agg", ">score", ">coverage", ">q_value", ">mi", ">keys"];
    let row = |(hit, rank): (&Hit, usize)| {
        let (score, coverage, q_value) =
            (information(Some(hit.score)), percent(hit.coverage), probability(hit.q_value));
        [
            rank.to_string(),
            hit.table.clone(),
            hit.feature(),
            path_of(hit),
            aggregation(&hit.agg, hit.window, hit.age),
            score,
            coverage,
            q_value,
            information(hit.mi),
            count(hit.keys),
        ]
    };
    aligned(header, hits.iter().zip(1..).map(row))
}

/// The steps of a selection, and what there is to say of each.
fn selected(hits: &[Hit]) -> Vec<String> {
    let header = [">#", "table", "column", "join", "agg", ">gain", ">explained", ">score", ">coverage"];
    let row = |(hit, rank): (&Hit, usize)| {
        let (explained, score) =
            (hit.explained.map(percent).unwrap_or_default(), information(Some(hit.score)));
        [
            rank.to_string(),
            hit.table.clone(),
            hit.feature(),
            path_of(hit),
            aggregation(&hit.agg, hit.window, hit.age),
            gain(hit.gain, hit.filler),
            explained,
            score,
            percent(hit.coverage),
        ]
    };
    let mut remarks = Vec::new();
    for (hit, rank) in hits.iter().zip(1..) {
        remarks.extend(
            (!hit.stand_ins.is_empty()).then(|| format!("#{rank} stands for {}.", some_of(&hit.stand_ins))),
        );
        remarks.extend(hit.doubtful.then(|| {
            format!("#{rank} is in doubt: it predicts, but by itself it only shares a trend with the target.")
        }));
    }
    remarks.extend(hits.iter().any(|hit| hit.filler).then(|| FILLERS.to_owned()));
    let gap = Vec::from_iter((!remarks.is_empty()).then(String::new));
    [aligned(header, hits.iter().zip(1..).map(row)), gap, remarks].concat()
}

fn doubtful(hits: &[Hit]) -> Vec<String> {
    let row =
        |hit: &Hit| [format!("  {}", hit.table), hit.feature(), path_of(hit), information(Some(hit.score))];
    let mut lines = vec![String::new(), format!("In doubt. {DOUBT}")];
    lines.extend(aligned(["", "", "", ">"], hits.iter().take(DOUBTFUL).map(row)));
    lines.extend((hits.len() > DOUBTFUL).then(|| "  and more, which --format json lists".to_owned()));
    if hits.is_empty() { Vec::new() } else { lines }
}

pub(crate) fn search(result: &SearchResult, unit: Unit) -> View {
    let (hits, name) = (&result.hits, unit.name());
    let (scored, tables) = (counted(result.scored, "column"), counted(result.tables, "table"));
    let shown = if hits.len() == 1 { "1 is".to_owned() } else { format!("{} are", count(hits.len())) };
    let summary = format!("{scored} scored, from {tables}; {shown} shown.");
    let mut lines = match &result.reason {
        Some(reason) => vec![format!("Nothing found; {reason}.")],
        None if hits.iter().any(|hit| hit.gain.is_some() || hit.filler) => [
            selected(hits),
            vec![String::new(), format!("{summary} The gain is what each adds on held-out keys, in {name}.")],
        ]
        .concat(),
        None => [
            ranked(hits),
            vec![
                String::new(),
                format!("{summary} The score is the information beyond chance, in {name}, times coverage."),
            ],
        ]
        .concat(),
    };
    lines.extend(result.advice.iter().map(|advice| format!("{advice}.")));
    lines.extend(doubtful(&result.doubtful));
    let (skipped, near_misses) = skipped(result);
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
        "grain",
        "where",
        "gain",
        "window",
    ];
    View::new(result, lines)
        .with("unit", unit.name())
        .csv(Some("hits"), fields)
        .notes(&skipped, &result.notices)
        .remarks(without_mi(&result.hits).into_iter().chain(near_misses).collect())
}

/// The skipped tables to name. If any table joins, many of one kind are only counted.
fn skipped(result: &SearchResult) -> (Vec<Skipped>, Vec<String>) {
    let (mut named, mut counts) = (result.skipped.clone(), Vec::new());
    let mut count = |kind: NoticeKind, what: &str| {
        let many = named.iter().filter(|skipped| skipped.kind == kind).count();
        if many > NEAR_MISSES && result.scored > 0 {
            named.retain(|skipped| skipped.kind != kind);
            counts.push(format!("{} share {what}; --format json lists them", counted(many, "table")));
        }
    };
    count(NoticeKind::TooFewKeys, "too few keys");
    count(NoticeKind::Accident, "keys only by accident");
    (named, counts)
}

/// Each reason why a hit has no `mi`, once, with the ranks of the hits that it holds for.
fn without_mi(hits: &[Hit]) -> Vec<String> {
    let mut reasons: BTreeMap<&str, Vec<usize>> = BTreeMap::new();
    for (hit, rank) in hits.iter().zip(1..) {
        if let Some(reason) = &hit.reason {
            reasons.entry(reason).or_default().push(rank);
        }
    }
    let mut reasons: Vec<_> = reasons.into_iter().collect();
    reasons.sort_by_key(|(_, ranks)| ranks[0]);
    let remark = |(reason, ranks): (&str, Vec<usize>)| {
        format!(
            "no mi for {}: {reason}",
            some_of(&ranks.iter().map(|rank| format!("#{rank}")).collect::<Vec<_>>())
        )
    };
    reasons.into_iter().map(remark).collect()
}
