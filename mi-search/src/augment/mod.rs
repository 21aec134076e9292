//! Writes the query table with the best columns of a lake joined on.

mod choose;
mod named;
mod report;
mod unmatched;
mod write;

use std::path::Path;

use arrow_array::RecordBatch;
use arrow_schema::SchemaRef;
use foldhash::HashSet;
use mi_tables::{Written, message};
pub use report::{Added, AugmentReport, MatchedName, PassedOver};
pub(crate) use write::{Destination, NewColumn};

use crate::aside::Aside;
use crate::engine::Tracker;
use crate::plan::Joined;
use crate::ranking::Scored;
use crate::reading::Snapshot;
use crate::search::Found;
use crate::{AugmentOptions, Engine, Lake, Query, Result, SearchOptions};

impl Engine {
    /// Writes the query table to `out`, as CSV, TSV or Parquet by its extension, with columns of
    /// `lake` joined on. Every row is written once and in order. `out` appears whole or not at all.
    pub fn augment(
        &self,
        query: &Query,
        lake: &Lake,
        out: impl AsRef<Path>,
        options: &AugmentOptions,
    ) -> Result<AugmentReport> {
        Ok(self.augment_into(query, lake, Some(out.as_ref()), options)?.0)
    }

    /// As [`Engine::augment`], but returns the table as a schema and its batches.
    pub fn augment_to_arrow(
        &self,
        query: &Query,
        lake: &Lake,
        options: &AugmentOptions,
    ) -> Result<(AugmentReport, SchemaRef, Vec<RecordBatch>)> {
        let (report, written) = self.augment_into(query, lake, None, options)?;
        Ok((report, written.schema, written.batches))
    }

    fn augment_into(
        &self,
        query: &Query,
        lake: &Lake,
        out: Option<&Path>,
        options: &AugmentOptions,
    ) -> Result<(AugmentReport, Written)> {
        let to = Destination { path: out, escape_formulas: options.escape_formulas };
        to.check(&query.table, lake)?;
        let before = Snapshot::of(&query.table);
        let (query, lake) =
            (&Query { table: query.table.replayable()?, ..query.clone() }, &lake.replayable()?);
        let (tracker, search) = (&self.tracker(), options.search());
        let by_name = [search.exact, true].map(|exact| SearchOptions { all: true, exact, ..search.clone() });
        let found = match options.columns.is_empty() {
            true => self.find(query, lake, &search, tracker)?,
            false => self.install(|| self.find_named(query, lake, &by_name, &options.columns, tracker))?,
        };
        let Found { ranking, hits, .. } = &found;
        let join = |hits: &[&Scored]| ranking.join(hits, &ranking.probe.frame, tracker);
        let (chosen, passed_over) = self.install(|| match options.select || !options.columns.is_empty() {
            true => Ok((hits.iter().zip(join(&Vec::from_iter(hits))?).collect(), Vec::new())),
            false => choose::best(ranking, hits, options.top, join),
        })?;
        let (chosen, joined): (Vec<&Scored>, Vec<Joined>) = chosen.into_iter().unzip();
        let shown = if chosen.is_empty() { hits.iter().take(1).collect() } else { chosen.clone() };
        let result = self.install(|| ranking.describe(&shown, &[]))?;
        let search = options.report.then(|| self.present(query, &found, &search, tracker)).transpose()?;

        let mut plan = ranking.plan(&chosen).without_unused_keys();
        for (feature, joined) in plan.features.iter_mut().zip(&joined) {
            feature.filled = NewColumn::new(feature, joined).matched_rows as f64 / joined.places.len() as f64;
            feature.fractions = Joined::has_fractions(&joined.values);
        }
        let columns = NewColumn::all(&plan.features, &joined);
        let written =
            self.install(|| to.write((&ranking.probe.table, &query.read), &before, &columns, tracker))?;

        let (warnings, notices) =
            self.wording.notices(columns.iter().filter_map(NewColumn::note).chain(to.note(&written)));
        let all_repeat = || "every column above chance repeats one that the table has".to_owned();
        let report = AugmentReport {
            rows: written.rows,
            added: NewColumn::added(&columns, &ranking.probe.frame),
            query_keys: result.query_keys,
            passed_over,
            skipped: result.skipped,
            reason: columns.is_empty().then(|| result.reason.unwrap_or_else(all_repeat)),
            warnings: [result.warnings, warnings].concat(),
            notices: [result.notices, notices].concat(),
            search,
            plan: Aside(plan),
        };
        Ok((report, written))
    }

    /// The hits that `columns` names, by the first of two searches that has them all.
    fn find_named<'a>(
        &'a self,
        query: &Query,
        lake: &'a Lake,
        [first, exact]: &'a [SearchOptions; 2],
        columns: &[String],
        tracker: &Tracker,
    ) -> Result<Found<'a>> {
        if first.select || !first.join.given.is_empty() {
            return Err(self.wording.usage(message!(
                "`--column` names the columns to add, so it cannot go with `--select` or `--given`"
            )));
        }
        let (mut ranking, mut scored) = self.rank(query, lake, first, true, tracker)?;
        // The sketch of a large table may hold too few of a small query's keys to show that it joins.
        if !first.exact && columns.iter().any(|name| named::matching(name, &scored).is_empty()) {
            (ranking, scored) = self.rank(query, lake, exact, true, tracker)?;
        }
        let (skipped, mut seen) = (self.wording.skipped(ranking.gathered.skipped()), HashSet::default());
        let named = columns
            .iter()
            .map(|name| named::named(name, &scored, &skipped, &mut ranking.warnings, self.wording));
        let mut hits: Vec<&Scored> = named.collect::<Result<_>>()?;
        hits.retain(|scored| seen.insert(std::ptr::from_ref(*scored)));
        let hits = hits.into_iter().cloned().collect();
        Ok(Found { ranking, hits, doubtful: Vec::new() })
    }
}
