//! Scores the columns of a lake against a query: gathers the tables, finds the keys that each shares,
//! scores its columns on those, and corrects for their number.

mod accidents;
mod alike_keys;
mod coverage;
mod exclusions;
mod explore;
mod gather;
mod history;
mod joins;
mod judge;
mod lacking_keys;
mod leaks;
mod links;
mod meeting;
mod nothing;
mod overlap;
mod result;
mod sample;
mod score;
mod table;
mod times;
mod unused_rows;
mod warnings;

use std::collections::BTreeMap;
use std::sync::{Arc, Mutex};

use exclusions::Exclusions;
use explore::Explorer;
use gather::Gathered;
pub(crate) use judge::{MAX_Q, significant};
use mi_core::Registry;
use mi_tables::Shape;
use nothing::Tally;
pub(crate) use result::Subject;
pub use result::{Hit, JoinedRows, SearchResult, Via};
pub(crate) use score::Scored;

use crate::engine::Tracker;
use crate::notice::Note;
use crate::options::Recipe;
use crate::query::Probe;
use crate::reading::{Declared, SameFile};
use crate::sketching::Toolkit;
use crate::wording::Wording;
use crate::{Engine, JoinOptions, Lake, Query, Result, SearchOptions};

/// A lake that was scored against a query: all that is known of it but the columns' scores.
pub(crate) struct Ranking<'a> {
    registry: &'a Registry,
    pub(crate) lake: &'a Lake,
    options: &'a SearchOptions,
    pub(crate) probe: Probe,
    /// That with which the tables are sketched, and that of the aggregators which are scored.
    pub(crate) kit: Toolkit,
    asked: Toolkit,
    pub(crate) gathered: Gathered,
    /// What dates each table in each shape, as far as that has been looked at.
    surveys: Mutex<BTreeMap<(String, Shape), Arc<history::Survey>>>,
    tally: Tally,
    /// Those that hold whatever is shown.
    pub(crate) warnings: Vec<Note>,
    pub(crate) wording: Wording,
}

impl Engine {
    /// Also returns every column that was scored, best first. Row `counters` are features only if asked for.
    pub(crate) fn rank<'a>(
        &'a self,
        query: &Query,
        lake: &'a Lake,
        options: &'a SearchOptions,
        counters: bool,
        tracker: &Tracker,
    ) -> Result<(Ranking<'a>, Vec<Scored>)> {
        options.history.check(self.wording)?;
        options.links.check()?;
        let is_dated = options.history.as_of.is_some();
        let (kit, asked) = lake.toolkits(&options.lake, is_dated, self.registry())?;
        let probe = Probe::load(query, options, &kit, tracker, self.wording)?;
        let (declared, recipe) =
            (&Declared::new([&query.read, &options.lake.read]), &Recipe::new(&options.lake)?);
        let exclusions = &Exclusions::new(&options.exclude);
        let query_file = SameFile::new(query.table.location().as_deref().or(query.table.file()));
        let mut ranking = Ranking {
            registry: self.registry(),
            lake,
            options,
            warnings: probe.warnings.clone(),
            probe,
            kit,
            asked,
            gathered: Gathered::default(),
            surveys: Mutex::default(),
            tally: Tally::default(),
            wording: self.wording,
        };
        Explorer { options, recipe, exclusions, declared, query_file, counters, tracker }
            .run(&mut ranking)?;

        let Ranking { probe, kit, gathered, warnings, tally, .. } = &mut ranking;
        let mut scored: Vec<Scored> =
            gathered.outcomes.iter_mut().flat_map(|outcome| outcome.scored.drain(..)).collect();
        scored.retain(|scored| !exclusions.has_column(&scored.hit));
        judge::settle(&mut scored, options.top, (probe, kit.settings.seed), tracker)?;
        *tally = Tally::new(&scored, options.select, exclusions.has_matched());
        if scored.is_empty() && options.join.lag > 0 {
            let unlagged =
                SearchOptions { join: JoinOptions { lag: 0, ..options.join.clone() }, ..options.clone() };
            // A stream cannot be read again, and then the cause stays open.
            let found = self.rank(query, lake, &unlagged, counters, tracker).ok();
            tally.unlagged = found.and_then(|(_, scored)| Some(scored.into_iter().next()?.hit));
        }
        warnings.extend(warnings::option_warnings(query, lake, recipe, declared, gathered));
        warnings.extend(exclusions.warnings(lake)?);
        warnings.extend(gathered.passed_over.clone());
        if let Some(index) = lake.index().filter(|_| !query.keys.is_empty()) {
            warnings
                .extend(lacking_keys::warnings(probe, index, gathered, |table| exclusions.has_table(table))?);
        }
        Ok((ranking, scored))
    }
}

impl Ranking<'_> {
    /// What is said beside an answer that consists of `hits` and `doubtful`, which are left to the caller.
    pub(crate) fn describe(&self, hits: &[&Scored], doubtful: &[&Scored]) -> Result<SearchResult> {
        let Self { lake, options, probe, gathered, tally, wording, .. } = self;
        let warnings = [
            self.warnings.clone(),
            leaks::warnings(probe, hits),
            warnings::table_warnings(probe, gathered, &[hits, doubtful].concat()),
            warnings::pooling_warnings(probe, &[hits, doubtful].concat()),
            warnings::lake_warnings(probe, gathered),
            warnings::coverage_warnings(probe, hits),
            links::hints(self, &options.links, hits)?,
        ];
        let (warnings, notices) = wording.notices(warnings.concat());
        Ok(SearchResult {
            hits: Vec::new(),
            doubtful: Vec::new(),
            skipped: wording.skipped(gathered.skipped()),
            reason: hits
                .is_empty()
                .then(|| {
                    nothing::why_nothing(probe, lake, &options.lake, gathered, tally)
                        .map(|why| wording.text(&why))
                })
                .transpose()?,
            query_keys: probe
                .ways
                .iter()
                .map(|way| {
                    way.iter().map(|part| &part.name).chain(probe.as_of.iter().filter(|_| way.is_empty()))
                })
                .map(|names| names.cloned().collect())
                .collect(),
            tables: gathered.tables,
            scored: tally.scored,
            subject: Default::default(),
            warnings,
            notices,
            advice: None,
        })
    }
}
