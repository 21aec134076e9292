//! Writes the query with columns joined on.

use std::path::Path;

use arrow_array::{ArrayRef, UInt32Array};
use arrow_schema::Field;
use mi_tables::{Layout, Output, Written};

use super::names::output_names;
use super::report::Added;
use crate::engine::Tracker;
use crate::fetch::Fetched;
use crate::query::{NO_KEY, Probe};
use crate::{Error, Hit, Query, Result};

/// Writes the query to `out`, or to memory, with the chosen columns after its own.
pub(super) fn write(
    query: &Query,
    probe: &Probe,
    chosen: &[Fetched<'_>],
    out: Option<&Path>,
    escape_formulas: bool,
    tracker: &Tracker,
) -> Result<(Vec<Added>, Written)> {
    let changed = || Error::Stale {
        table: query.table.name().to_owned(),
        problem: "it changed while it was read".to_owned(),
    };
    let arrays: Vec<ArrayRef> = chosen.iter().map(Fetched::array).collect();
    let mut layout = Layout::new(&probe.table, &query.read, out)?;
    let ((names, output), _) = probe.table.scan(&query.read, |table| {
        let names = output_names(table, chosen.iter().map(|chosen| &chosen.scored.hit).collect());
        let field = |(name, array): (&String, &ArrayRef)| Field::new(name, array.data_type().clone(), true);
        layout.added = names.iter().zip(&arrays).map(field).collect();
        let mut output = match out {
            Some(path) => Output::create(path, table, &layout, escape_formulas)?,
            None => Output::memory(table, &layout),
        };
        let mut first = 0;
        while let Some(batch) = table.next_batch()? {
            let joined = |(Fetched { scored, .. }, array): (&Fetched, &ArrayRef)| {
                let keys = probe.keys[scored.query_key]
                    .row_keys
                    .get(first..first + batch.len())
                    .ok_or_else(changed)?;
                let keys: UInt32Array = keys.iter().map(|&key| (key != NO_KEY).then_some(key)).collect();
                arrow_select::take::take(array, &keys, None).map_err(|error| Error::Column {
                    table: scored.hit.table.clone(),
                    column: scored.hit.column.clone(),
                    problem: format!("cannot be added ({error})"),
                })
            };
            output.write(&batch, &chosen.iter().zip(&arrays).map(joined).collect::<Result<Vec<_>>>()?)?;
            first += batch.len();
            tracker.rows_read(batch.len())?;
        }
        if first == probe.target.len() { Ok((names, output)) } else { Err(changed()) }
    })?;
    let describe = |(name, Fetched { scored, values, .. }): (String, &Fetched)| {
        let Hit {
            table, query_key, key, column, agg, score, grain, filter, gain, explained, doubtful, ..
        } = scored.hit.clone();
        let filled = probe.keys[scored.query_key]
            .row_keys
            .iter()
            .filter(|&&key| !values.is_missing(key as usize))
            .count();
        Added {
            name,
            table,
            query_key,
            key,
            column,
            agg,
            score,
            filled: filled as u64,
            grain,
            filter,
            gain,
            explained,
            doubtful,
        }
    };
    Ok((names.into_iter().zip(chosen).map(describe).collect(), output.finish()?))
}
