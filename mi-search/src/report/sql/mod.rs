//! The SQL of a hit's join, in the dialect of DuckDB.
//!
//! A database reads a file by other rules than misketch does. So each cell is taken as text, and each
//! expression that turns it into a key or a value is tried here on every row first. Where none gives
//! what misketch read, there is no SQL.

mod cells;
mod quoting;
mod steps;

use std::collections::HashMap;
use std::path::Path;

use cells::Cells;
use mi_core::KeyRules;
use quoting::quoted;

use crate::plan::{Feature, Matching};
use crate::{Grain, Hit, Shape};

/// Writes the joins of one search. It keeps the cells of the query's keys, which many hits share.
/// Those of the candidates are many more, and are not kept.
pub(super) struct Joins<'a> {
    /// The query's file, if it has one.
    query: Option<&'a Path>,
    own: HashMap<(Vec<String>, KeyRules), Option<Cells>>,
}

impl<'a> Joins<'a> {
    pub(super) fn new(query: Option<&'a Path>) -> Self {
        Self { query, own: HashMap::new() }
    }

    /// `None` if no SQL is sure to give the column that `mi augment` writes.
    pub(super) fn of(&mut self, hit: &Hit) -> Option<String> {
        let (query, plan) = (self.query?, hit.plan());
        let (rules, feature) = (plan.key_rules?, plan.features.first()?);
        let read_own = || Cells::read(query, &plan.query.options, rules, &hit.query_key);
        let own = self.own.entry((hit.query_key.clone(), rules)).or_insert_with(read_own).as_ref()?;
        join(hit, feature, own, rules)
    }
}

/// `own` holds the query's key, and keys are compared by `rules`.
fn join(hit: &Hit, feature: &Feature, own: &Cells, rules: KeyRules) -> Option<String> {
    let [join] = &feature.path[..] else { return None };
    let read = &join.read.as_ref().filter(|_| join.shape == Shape::Stored)?.options;
    let labelled = hit.filter.iter().map(|(column, _)| column);
    let used: Vec<String> =
        hit.key.iter().chain(labelled).chain((!hit.counts_rows()).then_some(&hit.column)).cloned().collect();
    let theirs = Cells::read(hit.path.as_ref()?, read, rules, &used)?;

    let (mut keys, mut on, mut known) = (Vec::new(), Vec::new(), Vec::new());
    for (part, (left, right)) in own.columns.iter().zip(&theirs.columns).enumerate() {
        let (left, right) = ((left, left.text("q.")), (right, right.text("")));
        let (left, right) = match join.on[part].matching {
            Matching::Period { grain, lag, .. } if grain != Grain::Exact => {
                (steps::period(left, grain, lag)?, steps::period(right, grain, 0)?)
            }
            _ => steps::keys(left, right, rules)?,
        };
        keys.push(format!("{right} AS key{}", part + 1));
        on.push(format!("{left} = c.key{}", part + 1));
        known.push(format!("{left} IS NOT NULL"));
    }
    let rest = &theirs.columns[hit.key.len()..];
    let tests = hit.filter.iter().zip(rest).map(|((_, label), column)| steps::has_label(column, label));
    let tests: Vec<String> = tests.collect::<Option<_>>()?;
    let filter = if tests.is_empty() { String::new() } else { format!("\n  WHERE {}", tests.join(" AND ")) };
    let (aggregate, value) = if hit.counts_rows() {
        (
            "count(*)".to_owned(),
            format!("CASE WHEN {} THEN coalesce(c.value, 0) END AS \"rows\"", known.join(" AND ")),
        )
    } else {
        (
            aggregate(&hit.agg, &steps::value(rest.last()?)?).filter(|_| feature.agg_options.is_empty())?,
            format!("c.value AS {}", quoted(&hit.feature())),
        )
    };
    let groups: Vec<String> = (1..=keys.len()).map(|part| part.to_string()).collect();
    Some(format!(
        "SELECT q.*, {value}\nFROM {} AS q\nLEFT JOIN (\n  SELECT {},\n    {aggregate} AS value\n  FROM {}{filter}\n  GROUP BY {}\n) AS c ON {};",
        own.from,
        keys.join(", "),
        theirs.from,
        groups.join(", "),
        on.join(" AND "),
    ))
}

/// `None` for an aggregator that DuckDB lacks, or that depends on the order of the rows.
fn aggregate(name: &str, value: &str) -> Option<String> {
    match name {
        "avg" | "count" | "max" | "median" | "min" | "sum" => Some(format!("{name}({value})")),
        // Of equally frequent values DuckDB takes the first, and misketch the smallest.
        "mode" => Some(format!("mode({value} ORDER BY {value})")),
        _ => None,
    }
}
