//! Reads the exact values of scored columns from their source tables.

use arrow_array::ArrayRef;
use foldhash::HashSet;
use mi_core::Column;
use mi_sketch::CandidateSketch;
use mi_tables::{ReadOptions, Source, SourceType, Table};
use rayon::prelude::*;

use crate::engine::Tracker;
use crate::full_join::FullJoin;
use crate::ranking::{Ranking, Scored};
use crate::reading::{Filter, find_all, kind_of};
use crate::sketching::Record;
use crate::{Error, Result};

/// A hit, with its value for each distinct key of the query that was asked for.
pub(crate) struct Fetched<'a> {
    pub(crate) scored: &'a Scored,
    pub(crate) values: Column<'static>,
    source_type: SourceType,
}

impl Fetched<'_> {
    /// The values in the type in which they are written.
    pub(crate) fn array(&self) -> ArrayRef {
        self.source_type.restore(&self.values)
    }
}

/// Makes full joins.
pub(crate) struct Fetcher<'a> {
    pub(crate) ranking: &'a Ranking<'a>,
    /// For each of the query's keys, the values to join, if not all.
    only: Option<Vec<Vec<u32>>>,
    /// Their hashes, in every order of parts.
    wanted: HashSet<u64>,
    tracker: &'a Tracker,
}

impl<'a> Fetcher<'a> {
    pub(crate) fn new(ranking: &'a Ranking<'a>, tracker: &'a Tracker) -> Self {
        let orders = ranking.probe.keys.iter().flat_map(|key| &key.orders);
        let wanted = orders.flat_map(|order| &order.hashes).copied().collect();
        Self { ranking, only: None, wanted, tracker }
    }

    /// Joins `only` some values of each of the query's keys, and gives them in that order.
    pub(crate) fn of_keys(ranking: &'a Ranking<'a>, only: Vec<Vec<u32>>, tracker: &'a Tracker) -> Self {
        let mut wanted = HashSet::default();
        for (key, numbers) in ranking.probe.keys.iter().zip(&only) {
            let mut is_wanted = vec![false; key.parts[0].len()];
            numbers.iter().for_each(|&number| is_wanted[number as usize] = true);
            let all = key.orders.iter().flat_map(|order| order.hashes.iter().zip(&order.keys));
            wanted.extend(all.filter(|&(_, &number)| is_wanted[number as usize]).map(|(&hash, _)| hash));
        }
        Self { ranking, only: Some(only), wanted, tracker }
    }

    /// The values of the hits, in their order. A table is read once in each shape.
    pub(crate) fn fetch<'s>(&self, hits: &[&'s Scored]) -> Result<Vec<Fetched<'s>>> {
        let table = |&at: &usize| (&hits[at].hit.table, hits[at].hit.shape);
        let join = |&at: &usize| (table(&at), hits[at].cut, hits[at].query_key);
        let mut order: Vec<usize> = (0..hits.len()).collect();
        order.sort_by_key(join);
        let joins = |same: &[usize]| {
            same.chunk_by(|a, b| join(a) == join(b))
                .map(|same| same.iter().map(|&at| hits[at]).collect())
                .collect()
        };
        let tables: Vec<Vec<Vec<&Scored>>> = order.chunk_by(|a, b| table(a) == table(b)).map(joins).collect();
        let values: Vec<Vec<Fetched>> =
            tables.par_iter().map(|joins| self.table(joins)).collect::<Result<_>>()?;
        let mut fetched: Vec<(usize, Fetched)> =
            order.into_iter().zip(values.into_iter().flatten()).collect();
        fetched.sort_by_key(|&(at, _)| at);
        Ok(fetched.into_iter().map(|(_, fetched)| fetched).collect())
    }

    /// The means to read a table again, or [`Error::Stale`].
    pub(crate) fn source(&self, record: &Record) -> Result<(Source, ReadOptions)> {
        let Ranking { lake, options, kit, .. } = self.ranking;
        if let Some(source) = lake.source(&record.name) {
            return Ok((source.clone(), kit.settings.reading(&options.read)));
        }
        let (listed, recipe) = record.reopen().map_err(|problem| Error::Stale {
            table: record.name.clone(),
            problem: self.ranking.wording.text(&problem),
        })?;
        Ok((listed.source, kit.settings.reading(&recipe.read)))
    }

    /// `joins` holds hits of one table in one shape, those of one join together.
    fn table<'s>(&self, joins: &[Vec<&'s Scored>]) -> Result<Vec<Fetched<'s>>> {
        let (source, read) = self.source(&joins[0][0].record)?;
        let source = source.shaped(joins[0][0].hit.shape);
        let (sketches, _) = source.scan(&read, |table| self.read(table, &source, joins))?;
        let mut fetched = Vec::new();
        for (hits, (sketch, types)) in joins.iter().zip(sketches) {
            // A hit names the candidate's key columns in the query's order, which is the first.
            let order = &self.ranking.probe.keys[hits[0].query_key].orders[0];
            let mut positions = vec![usize::MAX; order.keys.len()];
            order.matches(sketch.key_hashes()).into_iter().for_each(|(at, key)| positions[key as usize] = at);
            if let Some(only) = &self.only {
                positions = only[hits[0].query_key].iter().map(|&key| positions[key as usize]).collect();
            }
            let mut features = sketch.features().iter().zip(types);
            fetched.extend(hits.iter().filter_map(|&scored| {
                let (values, source_type) = if scored.hit.counts_rows() {
                    let count = |&at: &usize| sketch.key_rows().get(at).copied().unwrap_or(0);
                    (Column::numbers(positions.iter().map(count)), SourceType::COUNT)
                } else {
                    let (feature, source_type) = features.next()?;
                    (feature.values().take(positions.iter().copied()), source_type)
                };
                Some(Fetched { scored, values, source_type })
            }));
        }
        Ok(fetched)
    }

    /// For each join, a sketch of all the wanted keys with a feature for each hit that is a column.
    fn read(
        &self,
        table: &mut Table,
        source: &Source,
        joins: &[Vec<&Scored>],
    ) -> Result<Vec<(CandidateSketch, Vec<SourceType>)>> {
        let (kit, mut open, mut types) = (&self.ranking.kit, Vec::new(), Vec::new());
        for hits in joins {
            let (first, cut) = (&hits[0].hit, &hits[0].record.cuts[hits[0].cut]);
            let (key, filter) = (find_all(table, &first.key)?, Filter::new(table, &first.filter)?);
            let part = cut
                .time
                .as_ref()
                .and_then(|time| first.key.iter().position(|name| *name == cut.key[time.part]));
            let (mut join, mut columns) =
                (FullJoin::new(key, part, first.grain, filter, &kit.sketcher), Vec::new());
            for hit in hits.iter().map(|scored| &scored.hit).filter(|hit| !hit.counts_rows()) {
                let column = table.find(&hit.column)?;
                let kind = kind_of(table, source, column)?;
                // A column of an older index may have become one of another kind.
                let named = kit.aggregators(kind, true).find(|aggregator| aggregator.info().name == hit.agg);
                let Some(aggregator) = named.or_else(|| kit.aggregators(kind, true).next()) else {
                    return Err(Error::Column {
                        table: hit.table.clone(),
                        column: hit.column.clone(),
                        problem: format!(
                            "holds values that {:?} cannot aggregate; run `mi index` again",
                            hit.agg
                        ),
                    });
                };
                columns.push((column, aggregator.info().keeps_lone_value));
                join = join.feature(column, kind, aggregator)?;
            }
            open.push(join);
            types.push(columns);
        }
        let sketches = FullJoin::read_all(open, table, &self.wanted, self.tracker)?;
        // A count or a spread of dates is no date.
        let source_type =
            |&(at, keeps): &(usize, bool)| if keeps { SourceType::of(table, at) } else { SourceType::COUNT };
        let types = types.iter().map(|columns| columns.iter().map(source_type).collect());
        Ok(sketches.into_iter().zip(types).collect())
    }
}
