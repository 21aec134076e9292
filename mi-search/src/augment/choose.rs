//! Chooses the columns to add: the best that say something new, or those that were named.

use foldhash::HashSet;
use mi_core::{Column, mix, suggest};
use rayon::prelude::*;

use super::fetch::Fetcher;
use super::redundancy::repeats;
use super::{PassedOver, stem};
use crate::query::concatenate;
use crate::search::{NO_KEY, Scored};
use crate::{Error, Hit, Query, Result, Skipped, Source};

/// Columns are compared on about this many of the query's rows.
const COMPARED_ROWS: u64 = 20_000;

/// A hit, with its value for each distinct key of the query.
pub(super) type Chosen<'a> = (&'a Scored, Column<'static>);

/// The values of the hits, read once for each table and join.
pub(super) fn fetch<'a>(fetcher: &Fetcher<'_>, hits: &[&'a Scored]) -> Result<Vec<Chosen<'a>>> {
    let join = |&at: &usize| (&hits[at].hit.table, &hits[at].hit.key, hits[at].query_key);
    let mut order: Vec<usize> = (0..hits.len()).collect();
    order.sort_by_key(join);
    let groups: Vec<Vec<&Scored>> = order
        .chunk_by(|a, b| join(a) == join(b))
        .map(|group| group.iter().map(|&at| hits[at]).collect())
        .collect();
    let values: Vec<Vec<Column>> =
        groups.par_iter().map(|group| fetcher.values(group)).collect::<Result<_>>()?;
    let mut fetched: Vec<(usize, Column)> = order.into_iter().zip(values.into_iter().flatten()).collect();
    fetched.sort_by_key(|&(at, _)| at);
    Ok(fetched.into_iter().map(|(at, values)| (hits[at], values)).collect())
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
    let mut present = own_columns(&query.source, query, &rows)?;
    let mut ranked = ranked.iter().peekable();
    while chosen.len() < top && ranked.peek().is_some() {
        // Fetching only as many as are still needed reads no table in vain; a few more at a time,
        // once copies turn up, keep a table full of them from being read once for each.
        let wave: Vec<&Scored> =
            ranked.by_ref().take((top - chosen.len()).saturating_add(passed_over.len())).collect();
        for (scored, values) in fetch(fetcher, &wave)? {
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
                    chosen.push((scored, values));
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

/// The best-ranked hit that `name` stands for: `COLUMN`, or `TABLE:COLUMN`, where the table's
/// folders and extension may be left out.
pub(super) fn named<'a>(name: &str, ranked: &'a [Scored], skipped: &[Skipped]) -> Result<&'a Scored> {
    let full = |hit: &Hit| format!("{}:{}", hit.table, hit.column);
    let spellings = |hit: &Hit| {
        let file = hit.table.rsplit('/').next().unwrap_or_default();
        [
            full(hit),
            format!("{file}:{}", hit.column),
            format!("{}:{}", stem(&hit.table), hit.column),
            hit.column.clone(),
        ]
    };
    let exact = ranked.iter().find(|scored| full(&scored.hit) == name);
    let matching = |same: fn(&str, &str) -> bool| {
        let fits = |scored: &&Scored| spellings(&scored.hit).iter().any(|spelling| same(spelling, name));
        Some(ranked.iter().filter(fits).collect::<Vec<_>>()).filter(|found| !found.is_empty())
    };
    let refuse = |problem: String| Error::NoSuchHit { name: name.to_owned(), problem };
    if let Some(scored) = exact {
        return Ok(scored);
    }
    if let Some(found) = matching(|a, b| a == b).or_else(|| matching(str::eq_ignore_ascii_case)) {
        return match found.iter().find(|other| full(&other.hit) != full(&found[0].hit)) {
            Some(other) => Err(refuse(format!(
                "it could be {:?} or {:?}; name one",
                full(&found[0].hit),
                full(&other.hit)
            ))),
            None => Ok(found[0]),
        };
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
        None => "no such column joins the query; `mi search --all` lists those that do".to_owned(),
    }))
}
