//! Ranks the columns of a lake by what they would say about a target.

mod coverage;
mod explain;
mod gather;
mod order;
mod probe;
mod result;
mod score;

use std::cmp::Ordering;

use foldhash::HashSet;
use gather::{Gathered, Gatherer};
use mi_core::{Column, Component, Estimator, Options};
use mi_estimators::{AutoEstimator, q_values};
use mi_sketch::Sketcher;
pub(crate) use order::part_orders;
pub(crate) use probe::{NO_KEY, Probe};
use rayon::prelude::*;
pub use result::{Hit, SearchResult, Skipped};
use score::Scorer;
pub(crate) use score::{ROW_COUNT, Scored};

use crate::declared::Declared;
use crate::engine::Tracker;
use crate::estimate::answer;
use crate::lake::SameFile;
use crate::recipe::Recipe;
use crate::{Engine, Error, Lake, LakeOptions, Query, ReadOptions, Result};

/// The false discovery rate below which a hit is shown.
const MAX_Q: f64 = 0.05;
/// The most joined rows behind a hit's `mi`, unless the search is exact.
const MI_ROWS: usize = 4096;

/// The options of [`Engine::search`].
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct SearchOptions {
    /// How the candidate tables are read and sketched.
    pub lake: LakeOptions,
    /// The most hits to return. By default 20. Ignored with `all`.
    pub top: usize,
    /// Return everything scored. Otherwise a hit needs a `q_value` below 0.05, and a table's
    /// column appears once for each of the query's keys.
    pub all: bool,
    /// Use full joins in place of sketches. With an index, the source tables are read again.
    pub exact: bool,
    /// What orders the hits.
    pub sort: Sort,
    /// The name of the estimator behind each hit's `mi`. By default `auto`.
    pub estimator: String,
    /// The estimator's options.
    pub estimator_options: Options,
    /// Give each hit a [`Hit::sample`] of at most this many joined rows. By default none.
    #[doc(hidden)]
    pub sample_rows: usize,
}

impl Default for SearchOptions {
    fn default() -> Self {
        Self {
            lake: LakeOptions::default(),
            top: 20,
            all: false,
            exact: false,
            sort: Sort::Score,
            estimator: AutoEstimator::INFO.name.to_owned(),
            estimator_options: Options::new(),
            sample_rows: 0,
        }
    }
}

/// The figure by which hits are ordered, highest first.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Sort {
    /// [`Hit::score`].
    Score,
    /// [`Hit::mi`]. It favours columns that merely tell keys apart.
    Mi,
}

/// A lake, scored against a query.
pub(crate) struct Ranking {
    pub(crate) probe: Probe,
    pub(crate) sketcher: Sketcher,
    /// The hits that may be shown, best first.
    pub(crate) shown: Vec<Scored>,
    /// Everything but the hits.
    pub(crate) result: SearchResult,
}

impl Engine {
    /// Finds the columns of `lake` that would say most about the query's target after a left join.
    pub fn search(&self, query: &Query, lake: &Lake, options: &SearchOptions) -> Result<SearchResult> {
        check_top(options.top, options.all)?;
        let estimator = self.registry().estimator(&options.estimator, &options.estimator_options)?;
        let tracker = self.tracker();
        let Ranking { probe, sketcher, mut shown, mut result } =
            self.install(|| self.rank(query, lake, &options.lake, options.exact, options.all, &tracker))?;
        let top = if options.all { usize::MAX } else { options.top };
        if options.sort == Sort::Score {
            shown.truncate(top);
        }
        let seed = sketcher.scheme().seed;
        let finish = |scored: Scored| {
            tracker.report().and_then(|()| finish(scored, &probe, &*estimator, options, seed))
        };
        result.hits = if estimator.info().thread_safe {
            self.install(|| shown.into_par_iter().map(finish).collect::<Result<_>>())?
        } else {
            shown.into_iter().map(finish).collect::<Result<_>>()?
        };
        if options.sort == Sort::Mi {
            result.hits.sort_by(|a, b| b.mi.unwrap_or(-1.0).total_cmp(&a.mi.unwrap_or(-1.0)));
            result.hits.truncate(top);
        }
        Ok(result)
    }

    pub(crate) fn rank(
        &self,
        query: &Query,
        lake: &Lake,
        options: &LakeOptions,
        exact: bool,
        all: bool,
        tracker: &Tracker,
    ) -> Result<Ranking> {
        let settings = lake.settings(options)?;
        let sketcher = settings.sketcher(self.registry())?;
        let probe = Probe::load(query, &sketcher, tracker)?;
        let declared = Declared::new([&query.read, &options.read]);
        let gatherer = Gatherer {
            scorer: Scorer { probe: &probe, seed: settings.seed, keep_upto: if all { 1.0 } else { MAX_Q } },
            sketcher: &sketcher,
            wanted: exact.then(|| probe.wanted()),
            query_file: SameFile::new(query.table.file()),
            declared: &declared,
            tracker,
        };
        let recipe = Recipe::new(options)?;
        let mut gathered = gatherer.gather(lake, &recipe)?;
        gathered.outcomes.sort_by(|a, b| a.record.name.cmp(&b.record.name));

        let mut warnings = probe.warnings.clone();
        if lake.index().is_some() && options.read != ReadOptions::default() {
            warnings.push(
                "an index's tables were read when it was built; reading options do not change them"
                    .to_owned(),
            );
        } else {
            declared.see_query(query);
            warnings.extend(declared.warnings());
        }
        warnings
            .extend(recipe.unused_keys(gathered.outcomes.iter().flat_map(|outcome| &outcome.record.keys)));
        warnings.extend(explain::table_warnings(&gathered));
        let why_nothing = explain::why_nothing(&probe, &gathered);
        let (Gathered { outcomes, unlisted: mut skipped, tables, .. }, mut shown) = (gathered, Vec::new());
        for outcome in outcomes {
            skipped.extend(outcome.excuse.map(|excuse| Skipped::new(&outcome.record.name, excuse)));
            shown.extend(outcome.scored);
        }
        skipped.sort();
        let scored = shown.len();
        let p_values: Vec<f64> = shown.iter().map(|scored| scored.hit.p_value).collect();
        shown.iter_mut().zip(q_values(&p_values)).for_each(|(scored, q_value)| scored.hit.q_value = q_value);
        shown.sort_by(|a, b| by_score(&a.hit, &b.hit));
        if !all {
            let mut seen = HashSet::default();
            let identity =
                |s: &Scored| (s.hit.table.clone(), s.hit.column.clone(), s.hit.agg.clone(), s.query_key);
            shown.retain(|s| s.hit.q_value < MAX_Q && s.hit.score > 0.0 && seen.insert(identity(s)));
        }
        warnings.extend(explain::coverage_warnings(&probe, &shown));
        let reason = shown.is_empty().then_some(why_nothing);
        let result = SearchResult { hits: Vec::new(), skipped, reason, tables, scored, warnings };
        Ok(Ranking { probe, sketcher, shown, result })
    }
}

pub(crate) fn check_top(top: usize, ignored: bool) -> Result<()> {
    if top == 0 && !ignored { Err(Error::Usage("top must be at least 1".to_owned())) } else { Ok(()) }
}

fn by_score(a: &Hit, b: &Hit) -> Ordering {
    fn name(hit: &Hit) -> impl Ord {
        (&hit.table, &hit.column, &hit.agg, &hit.key, &hit.query_key)
    }
    b.score.total_cmp(&a.score).then_with(|| name(a).cmp(&name(b)))
}

/// Adds the estimator's figure, and the sample if one is wanted.
fn finish(
    scored: Scored,
    probe: &Probe,
    estimator: &dyn Estimator,
    options: &SearchOptions,
    seed: u64,
) -> Result<Hit> {
    let Scored { mut hit, query_key, matched, .. } = scored;
    let Some((keys, values)) = matched else { return Ok(hit) };
    let sample = |limit: usize| -> (Column<'static>, Column<'static>) {
        let rows = probe.keys[query_key].sample(&keys, &values, limit, seed);
        (values.take(rows.iter().map(|&(at, _)| at)), probe.target.take(rows.iter().map(|&(_, row)| row)))
    };
    let (feature, target) = sample(if options.exact { usize::MAX } else { MI_ROWS });
    // A lake mixes kinds of column, so one that the estimator does not take is not a failure.
    let estimate = match estimator.mutual_info(&feature, &target) {
        Err(unsupported @ mi_core::Error::UnsupportedPair { .. }) => Err(unsupported.to_string()),
        other => answer(other)?,
    };
    estimate
        .as_ref()
        .map_or(estimator.info().name, |estimate| estimate.estimator())
        .clone_into(&mut hit.estimator);
    hit.mi = estimate.as_ref().ok().map(|estimate| estimate.mi());
    hit.reason = estimate.err();
    hit.sample = (options.sample_rows > 0).then(|| sample(options.sample_rows));
    Ok(hit)
}
