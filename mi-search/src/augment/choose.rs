//! Chooses the columns to add: the best that say something new, or those that were named.

use foldhash::HashSet;
use mi_core::{Column, mix, suggest};
use mi_estimators::MIN_KEYS;
use rayon::prelude::*;

use super::fetch::{Chosen, Fetcher};
use super::redundancy::repeats;
use super::{PassedOver, stem};
use crate::query::NO_KEY;
use crate::reading::concatenate;
use crate::search::Scored;
use crate::{Error, Hit, Query, Result, Skipped, Source};

/// Columns are compared on about this many of the query's rows.
const COMPARED_ROWS: u64 = 20_000;

/// The values of the hits, read once for each table and join.
pub(super) fn fetch<'a>(fetcher: &Fetcher<'_>, hits: &[&'a Scored]) -> Result<Vec<Chosen<'a>>> {
    let join = |&at: &usize| (&hits[at].hit.table, &hits[at].hit.key, hits[at].query_key);
    let mut order: Vec<usize> = (0..hits.len()).collect();
    order.sort_by_key(join);
    let groups: Vec<Vec<&Scored>> = order
        .chunk_by(|a, b| join(a) == join(b))
        .map(|group| group.iter().map(|&at| hits[at]).collect())
        .collect();
    let values: Vec<Vec<Chosen>> =
        groups.par_iter().map(|group| fetcher.values(group)).collect::<Result<_>>()?;
    let mut fetched: Vec<(usize, Chosen)> = order.into_iter().zip(values.into_iter().flatten()).collect();
    fetched.sort_by_key(|&(at, _)| at);
    Ok(fetched.into_iter().map(|(_, chosen)| chosen).collect())
}

/// The first `top` of the ranked hits that repeat neither a column of the query nor a better hit.
pub(super) fn best<'a>(
    fetcher: &Fetcher<'_>,
    query: &Query,
    ranked: &'a [Scored],
    top: usize,
) -> Result<(Vec<Chosen<'a>>, Vec<PassedOver>)> {
    let (mut chosen, mut passed_over) = (Vec::new(), Vec::new());
    if ranked.is_empty() {
        return Ok((chosen, passed_over));
    }
    let total = fetcher.probe.target.len();
    let rows: Vec<usize> =
        (0..total).filter(|&row| mix(row as u64, 0) % (total as u64) < COMPARED_ROWS).collect();
    let mut present = own_columns(&query.table, query, &rows)?;
    let mut ranked = ranked.iter().peekable();
    while chosen.len() < top && ranked.peek().is_some() {
        // Fetching only as many as are still needed reads no table in vain; a few more at a time,
        // once copies turn up, keep a table full of them from being read once for each.
        let wave: Vec<&Scored> =
            ranked.by_ref().take((top - chosen.len()).saturating_add(passed_over.len())).collect();
        for fetched in fetch(fetcher, &wave)? {
            let Chosen { scored, values, .. } = &fetched;
            if chosen.len() == top {
                break;
            }
            let row_keys = &fetcher.probe.keys[scored.query_key].row_keys;
            let column = values.take(rows.iter().map(|&row| row_keys[row] as usize));
            let matched = rows
                .iter()
                .map(|&row| row_keys[row])
                .filter(|&key| key != NO_KEY && !values.is_missing(key as usize));
            let keys = matched.collect::<HashSet<u32>>().len();
            let Hit { table, column: name, .. } = &scored.hit;
            match present.iter().find(|(_, old)| repeats(&column, old, keys)) {
                Some((old, _)) => passed_over.push(PassedOver {
                    table: table.clone(),
                    column: name.clone(),
                    repeats: old.clone(),
                }),
                None => {
                    present.push((format!("{table}:{name}"), column));
                    chosen.push(fetched);
                }
            }
        }
    }
    Ok((chosen, passed_over))
}

/// The given rows, which rise, of each of the query's columns that can be read.
fn own_columns(source: &Source, query: &Query, rows: &[usize]) -> Result<Vec<(String, Column<'static>)>> {
    let (columns, _) = source.scan(&query.read, |table| {
        let infos = table.columns().to_vec();
        let mut pieces: Vec<Option<Vec<Column>>> =
            infos.iter().map(|info| info.kind.map(|_| Vec::new())).collect();
        let (mut first, mut rest) = (0, rows);
        while let Some(batch) = table.next_batch()? {
            let (here, later) = rest.split_at(rest.partition_point(|&row| row < first + batch.len()));
            for (at, column) in pieces.iter_mut().enumerate() {
                let piece = column.as_ref().and_then(|_| batch.values(at).ok());
                // The labels are copied, so that the piece does not keep the batch's dictionary.
                match (column.as_mut(), piece.map(|piece| piece.take(here.iter().map(|&row| row - first)))) {
                    (Some(column), Some(piece)) => {
                        column.push(Column::from_values(piece.kind(), piece.iter())?)
                    }
                    _ => *column = None,
                }
            }
            (first, rest) = (first + batch.len(), later);
        }
        let whole =
            infos.into_iter().zip(pieces).filter_map(|(info, pieces)| Some((info.name, info.kind?, pieces?)));
        whole.map(|(name, kind, pieces)| Ok((name, concatenate(kind, &pieces)?))).collect::<Result<Vec<_>>>()
    })?;
    Ok(columns)
}

fn full(hit: &Hit) -> String {
    format!("{}:{}", hit.table, hit.column)
}

fn spellings(hit: &Hit) -> [String; 4] {
    let file = hit.table.rsplit('/').next().unwrap_or_default();
    [
        full(hit),
        format!("{file}:{}", hit.column),
        format!("{}:{}", stem(&hit.table), hit.column),
        hit.column.clone(),
    ]
}

/// The hits that `name` may stand for: `COLUMN`, or `TABLE:COLUMN`, where the table's folders and
/// extension may be left out.
pub(super) fn matching<'a>(name: &str, ranked: &'a [Scored]) -> Vec<&'a Scored> {
    let tests: [fn(&Hit, &str) -> bool; 3] = [
        |hit, name| full(hit) == name,
        |hit, name| spellings(hit).iter().any(|spelling| spelling == name),
        |hit, name| spellings(hit).iter().any(|spelling| spelling.eq_ignore_ascii_case(name)),
    ];
    let passing =
        |test: fn(&Hit, &str) -> bool| ranked.iter().filter(|s| test(&s.hit, name)).collect::<Vec<_>>();
    tests.into_iter().map(passing).find(|found| !found.is_empty()).unwrap_or_default()
}

/// The best-ranked hit that `name` stands for, with a warning if another of the query's keys joins it too.
pub(super) fn named<'a>(
    name: &str,
    ranked: &'a [Scored],
    skipped: &[Skipped],
    warnings: &mut Vec<String>,
) -> Result<&'a Scored> {
    let refuse = |problem: String| Error::NoSuchHit { name: name.to_owned(), problem };
    if let [best, others @ ..] = matching(name, ranked).as_slice() {
        let taken = full(&best.hit);
        if let Some(other) = others.iter().find(|other| full(&other.hit) != taken) {
            return Err(refuse(format!("it could be {taken:?} or {:?}; name one", full(&other.hit))));
        }
        if let Some(other) = others.iter().find(|other| other.query_key != best.query_key) {
            let [used, unused] = [best, other].map(|scored| scored.hit.query_key.join(","));
            warnings.push(format!(
                "{taken:?} was joined on {used:?}, which scores best, but also joins on {unused:?}; \
                 give only one --key to choose"
            ));
        }
        return Ok(best);
    }
    let table = name.rsplit_once(':').map(|(table, _)| table);
    if let Some(skipped) =
        skipped.iter().find(|skipped| table.is_some_and(|t| t == skipped.table || t == stem(&skipped.table)))
    {
        return Err(refuse(skipped.reason.clone()));
    }
    let known: Vec<String> = ranked.iter().flat_map(|scored| spellings(&scored.hit)).collect();
    Err(refuse(match suggest(name, known.iter().map(String::as_str)) {
        Some(near) => format!("no such column joins the query; did you mean {near:?}?"),
        None => format!(
            "no such column has values for {MIN_KEYS} of the query's keys; `mi search --all` lists those that do"
        ),
    }))
}
