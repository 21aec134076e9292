//! Reads the exact values of chosen columns from their source tables.

use arrow_array::ArrayRef;
use mi_core::{Column, Kind};
use mi_sketch::{Avg, Mode, Sketcher};

use crate::engine::Tracker;
use crate::query::Probe;
use crate::reading::{compose, find_all, hash_parts, kind_of};
use crate::search::Scored;
use crate::sketching::Wanted;
use crate::{Error, Lake, ReadOptions, Result, Source};
use mi_tables::SourceType;

/// A hit, with its value for each distinct key of the query.
pub(super) struct Chosen<'a> {
    pub(super) scored: &'a Scored,
    pub(super) values: Column<'static>,
    /// The same values, in the type in which they are written.
    pub(super) array: ArrayRef,
}

pub(super) struct Fetcher<'a> {
    pub(super) lake: &'a Lake,
    /// How to read a table that is not from an index.
    pub(super) read: &'a ReadOptions,
    pub(super) probe: &'a Probe,
    pub(super) wanted: Wanted,
    pub(super) sketcher: Sketcher,
    pub(super) tracker: &'a Tracker,
}

impl Fetcher<'_> {
    /// For hits that share a table and a join, each one's value for every distinct key of the query.
    pub(super) fn values<'a>(&self, hits: &[&'a Scored]) -> Result<Vec<Chosen<'a>>> {
        let Scored { hit: first, query_key, .. } = hits[0];
        let (source, read) = self.source(hits[0])?;
        let features: Vec<String> =
            hits.iter().filter(|s| !s.hit.counts_rows()).map(|s| s.hit.column.clone()).collect();
        let ((sketch, types), _) = source.scan(&read, |table| {
            let (key, columns) = (find_all(table, &first.key)?, find_all(table, &features)?);
            table.select(&[key.as_slice(), &columns].concat());
            let mut builder = self.sketcher.candidate();
            for (name, &column) in features.iter().zip(&columns) {
                builder = match kind_of(table, &source, column)? {
                    Kind::Labels => builder.feature(name, Kind::Labels, Mode::default())?,
                    kind => builder.feature(name, kind, Avg)?,
                };
            }
            while let Some(batch) = table.next_batch()? {
                let mut hashes =
                    compose(&hash_parts(&batch, &key, &self.sketcher)?, 0..key.len(), &self.sketcher)?;
                self.wanted.filter(&mut hashes);
                let values =
                    columns.iter().map(|&column| batch.values(column)).collect::<Result<Vec<_>, _>>()?;
                builder.push_hashed(&hashes, &values)?;
                self.tracker.rows_read(batch.len())?;
            }
            let types: Vec<_> = columns.iter().map(|&column| SourceType::of(table, column)).collect();
            Ok::<_, Error>((builder.finish()?, types))
        })?;

        // The hit names the candidate's key columns in the query's order, which is the first.
        let order = &self.probe.keys[*query_key].orders[0];
        let mut positions = vec![usize::MAX; order.keys.len()];
        order.matches(sketch.key_hashes()).into_iter().for_each(|(at, key)| positions[key as usize] = at);
        let mut features = sketch.features().iter().zip(types);
        let chosen = hits.iter().filter_map(|&scored| {
            let (values, source_type) = if scored.hit.counts_rows() {
                let count = |&at: &usize| sketch.key_rows().get(at).copied().unwrap_or(0);
                (Column::numbers(positions.iter().map(count)), SourceType::COUNT)
            } else {
                let (feature, source_type) = features.next()?;
                (feature.values().take(positions.iter().copied()), source_type)
            };
            Some(Chosen { scored, array: source_type.restore(&values), values })
        });
        Ok(chosen.collect())
    }

    fn source(&self, scored: &Scored) -> Result<(Source, ReadOptions)> {
        let table = &scored.record.name;
        if let Some(source) = self.lake.source(table) {
            return Ok((source.clone(), self.read.clone()));
        }
        let (listed, recipe) =
            scored.record.reopen().map_err(|problem| Error::Stale { table: table.clone(), problem })?;
        Ok((listed.source, recipe.read))
    }
}
