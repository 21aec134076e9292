//! Chooses the columns to add: the best that say something new.

use foldhash::HashSet;
use mi_core::{Column, mix};

use super::report::PassedOver;
use crate::plan::Joined;
use crate::ranking::{Ranking, Scored};
use crate::reading::{NO_KEY, concatenate};
use crate::similarity::repeats;
use crate::{ReadOptions, Result, Source};

/// Columns are compared on about this many of the query's rows.
const COMPARED_ROWS: u64 = 20_000;

/// Hits with their values.
type Chosen<'a> = Vec<(&'a Scored, Joined)>;

/// The first `top` of the ranked hits that repeat neither a column of the query nor a better hit.
pub(super) fn best<'a>(
    ranking: &Ranking<'_>,
    ranked: &'a [Scored],
    top: usize,
    join: impl Fn(&[&'a Scored]) -> Result<Vec<Joined>>,
) -> Result<(Chosen<'a>, Vec<PassedOver>)> {
    let (mut chosen, mut passed_over) = (Vec::new(), Vec::new());
    if ranked.is_empty() {
        return Ok((chosen, passed_over));
    }
    let total = ranking.probe.target.len();
    let rows: Vec<usize> =
        (0..total).filter(|&row| mix(row as u64, 0) % (total as u64) < COMPARED_ROWS).collect();
    let mut present = own_columns(&ranking.probe.table, &ranking.probe.read.options, &rows)?;
    let mut ranked = ranked.iter().peekable();
    while chosen.len() < top && ranked.peek().is_some() {
        // Joining only as many as are still needed reads no table in vain; a few more at a time,
        // once copies turn up, keep a table full of them from being read once for each.
        let wave: Vec<&Scored> =
            ranked.by_ref().take((top - chosen.len()).saturating_add(passed_over.len())).collect();
        for (&scored, joined) in wave.iter().zip(join(&wave)?) {
            let values = &joined.values;
            if chosen.len() == top {
                break;
            }
            let row_keys = &joined.places;
            let column = joined.of_rows(rows.iter().copied());
            let matched = rows
                .iter()
                .map(|&row| row_keys[row])
                .filter(|&key| key != NO_KEY && !values.is_missing(key as usize));
            let keys = matched.collect::<HashSet<u32>>().len();
            let (table, name) = (&scored.hit.table, scored.hit.feature());
            match present.iter().find(|(_, old)| repeats(&column, old, keys)) {
                Some((old, _)) => passed_over.push(PassedOver {
                    table: table.clone(),
                    column: name.clone(),
                    repeats: old.clone(),
                }),
                None => {
                    present.push((format!("{table}:{name}"), column));
                    chosen.push((scored, joined));
                }
            }
        }
    }
    Ok((chosen, passed_over))
}

/// The given rows, which rise, of each of the query's columns that can be read.
fn own_columns(
    source: &Source,
    read: &ReadOptions,
    rows: &[usize],
) -> Result<Vec<(String, Column<'static>)>> {
    let (columns, _) = source.scan(read, |table| {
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
