//! Ranks the columns of a lake by what they would say about a target.

mod coverage;
mod explain;
mod gather;
mod judge;
mod result;
mod score;

use gather::Gatherer;
use judge::MAX_Q;
use mi_core::{Column, Estimator};
use mi_sketch::Sketcher;
use rayon::prelude::*;
pub(crate) use result::ROW_COUNT;
pub use result::{Hit, SearchResult};
pub(crate) use score::Scored;
use score::Scorer;

use crate::engine::Tracker;
use crate::error::answer;
use crate::options::Recipe;
use crate::query::Probe;
use crate::reading::Declared;
use crate::reading::SameFile;
use crate::{Engine, Error, Lake, LakeOptions, Query, Result};
use crate::{SearchOptions, Sort};

/// The most joined rows behind a hit's `mi`, unless the search is exact.
const MI_ROWS: usize = 4096;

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
        let (declared, recipe) = (Declared::new([&query.read, &options.read]), Recipe::new(options)?);
        let gatherer = Gatherer {
            scorer: Scorer { probe: &probe, seed: settings.seed, keep_upto: if all { 1.0 } else { MAX_Q } },
            sketcher: &sketcher,
            wanted: exact.then(|| probe.wanted()),
            query_file: SameFile::new(query.table.file()),
            declared: &declared,
            tracker,
        };
        let gathered = gatherer.gather(lake, &recipe)?;

        let mut warnings = probe.warnings.clone();
        warnings.extend(explain::option_warnings(query, lake, &recipe, &declared, &gathered));
        warnings.extend(explain::table_warnings(&gathered));
        let (why_nothing, tables) = (explain::why_nothing(&probe, &gathered), gathered.tables);

        let (mut shown, skipped) = gathered.into_scored();
        let scored = shown.len();
        judge::correct(&mut shown);
        if !all {
            judge::keep_significant(&mut shown);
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
