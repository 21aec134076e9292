//! Finds the columns of a lake that say most about a target.

use mi_core::{Column, Estimator, Kind};
use mi_estimators::{IntervalOptions, mutual_info_interval};
use mi_tables::message;
use rayon::prelude::*;

use crate::aside::Aside;
use crate::engine::Tracker;
use crate::plan::Plan;
use crate::ranking::{JoinedRows, Ranking, Scored, Subject, significant};
use crate::wording::Wording;
use crate::{Engine, Hit, Lake, Query, Result, SearchOptions, SearchResult, Sort, select};

/// The most joined rows behind a hit's `mi`, unless the search is exact. A doubtful one gets a quarter.
const MI_ROWS: usize = 4096;
const DOUBT: &str = "it moves with the target over the long run, as any two trends or cycles do, and no more closely than that";

/// The columns that a search could show, in order, before it is cut to its top.
pub(crate) struct Found<'a> {
    pub(crate) ranking: Ranking<'a>,
    pub(crate) hits: Vec<Scored>,
    pub(crate) doubtful: Vec<Scored>,
}

impl Engine {
    /// Finds the columns of `lake` that would say most about the query's target after a left join.
    pub fn search(&self, query: &Query, lake: &Lake, options: &SearchOptions) -> Result<SearchResult> {
        let tracker = self.tracker();
        // Those read some tables again.
        let lake = &if options.select || options.history.as_of.is_some() || options.links.are_used() {
            lake.replayable()?
        } else {
            lake.clone()
        };
        self.present(query, &self.find(query, lake, options, &tracker)?, options, &tracker)
    }

    /// The top of what was found, with estimates and plans.
    pub(crate) fn present(
        &self,
        query: &Query,
        found: &Found<'_>,
        options: &SearchOptions,
        tracker: &Tracker,
    ) -> Result<SearchResult> {
        let (ranking, top) = (&found.ranking, options.most_hits()?);
        let [mut hits, mut doubtful] =
            [&found.hits, &found.doubtful].map(|all| all[..all.len().min(top)].to_vec());
        let mut result =
            self.install(|| ranking.describe(&Vec::from_iter(&hits), &Vec::from_iter(&doubtful)))?;
        result.subject = Aside(options.report.then(|| Subject::of(query)));
        let advice = (!options.select).then(|| select::advice(&hits)).flatten();
        result.advice = advice.map(|advice| self.wording.text(&advice));
        if options.sort == Sort::Score {
            self.add_estimates(&mut hits, ranking, options, tracker)?;
        }
        self.add_estimates(&mut doubtful, ranking, options, tracker)?;
        let with_plans = |shown: Vec<Scored>| {
            let mut base = ranking.plan(&Vec::from_iter(&shown));
            let features = std::mem::take(&mut base.features);
            let plan = move |feature| Plan { features: vec![feature], ..base.clone() }.without_unused_keys();
            shown
                .into_iter()
                .zip(features)
                .map(move |(scored, feature)| Hit { plan: Aside(plan(feature)), ..scored.hit })
        };
        result.hits = with_plans(hits).collect();
        result.doubtful =
            with_plans(doubtful).map(|hit| Hit { reason: Some(DOUBT.to_owned()), ..hit }).collect();
        Ok(result)
    }

    /// The stages that a search and an augmentation share: rank, keep or select, and sort.
    pub(crate) fn find<'a>(
        &'a self,
        query: &Query,
        lake: &'a Lake,
        options: &'a SearchOptions,
        tracker: &Tracker,
    ) -> Result<Found<'a>> {
        options.most_hits()?;
        self.registry().estimator(&options.estimator, &options.estimator_options)?;
        check(options, self.wording)?;
        let (mut ranking, scored) =
            self.install(|| self.rank(query, lake, options, options.counters, tracker))?;
        let (mut hits, doubtful) = if options.select {
            (self.install(|| select::choose(&mut ranking, scored, options, tracker))?, Vec::new())
        } else if options.all {
            let (_, doubtful) =
                significant(scored.iter().filter(|s| s.hit.doubtful).cloned().collect(), &ranking.probe);
            (scored, doubtful)
        } else {
            let (mut hits, mut doubtful) = significant(scored, &ranking.probe);
            [&mut hits, &mut doubtful].into_iter().for_each(select::drop_alike_windows);
            (hits, doubtful)
        };
        if options.sort == Sort::Mi {
            self.add_estimates(&mut hits, &ranking, options, tracker)?;
            hits.sort_by(|a, b| b.hit.mi.unwrap_or(-1.0).total_cmp(&a.hit.mi.unwrap_or(-1.0)));
        }
        Ok(Found { ranking, hits, doubtful })
    }

    fn add_estimates(
        &self,
        hits: &mut [Scored],
        ranking: &Ranking<'_>,
        options: &SearchOptions,
        tracker: &Tracker,
    ) -> Result<()> {
        let estimator = &*self.registry().estimator(&options.estimator, &options.estimator_options)?;
        let add = |scored: &mut Scored| {
            tracker.report().map(|()| add_estimate(scored, ranking, estimator, options))
        };
        if estimator.info().thread_safe {
            self.install(|| hits.par_iter_mut().try_for_each(add))
        } else {
            hits.iter_mut().try_for_each(add)
        }
    }
}

fn check(options: &SearchOptions, wording: Wording) -> Result<()> {
    let problem = match options.select {
        true if options.all => message!("`--select` chooses some columns, so it cannot go with `--all`"),
        true if options.sort == Sort::Mi => {
            message!("`--select` lists columns in the order of choice, so it cannot go with `--sort mi`")
        }
        false if options.fill => message!("`--fill` goes on where a selection stops; add `--select`"),
        false if !options.join.given.is_empty() => {
            message!("`--given` names the columns that a selection starts from; add `--select`")
        }
        _ => return Ok(()),
    };
    Err(wording.usage(problem))
}

/// Adds the estimator's figure, and what a report shows beside it.
fn add_estimate(
    scored: &mut Scored,
    ranking: &Ranking<'_>,
    estimator: &dyn Estimator,
    options: &SearchOptions,
) {
    let (probe, seed) = (&ranking.probe, ranking.kit.settings.seed);
    let Scored { hit, query_key, matched: Some((keys, values)), .. } = scored else { return };
    let key = &probe.keys[*query_key];
    let most_rows = match options.exact {
        true => usize::MAX,
        false if hit.doubtful => MI_ROWS / 4,
        false => MI_ROWS,
    };
    let sample = |values: &Column<'_>, rows: &[(usize, usize)]| {
        (values.take(rows.iter().map(|&(at, _)| at)), probe.target.take(rows.iter().map(|&(_, row)| row)))
    };
    let rows = key.sample(keys, values, most_rows, seed);
    let (feature, target) = sample(values, &rows);
    // A lake mixes all kinds of column, so an estimator that fails on one costs only that figure.
    let estimate = estimator.mutual_info(&feature, &target);
    estimate
        .as_ref()
        .map_or(estimator.info().name, |estimate| estimate.estimator())
        .clone_into(&mut hit.estimator);
    hit.mi = estimate.as_ref().ok().map(|estimate| estimate.mi());
    hit.reason = estimate.err().map(|error| match error {
        mi_core::Error::NoEstimate(reason) => reason.to_string(),
        failure => failure.to_string(),
    });
    if options.report {
        let (groups, mut by_key) =
            (Column::categories(rows.iter().map(|&(at, _)| at)), IntervalOptions::default());
        (by_key.groups, by_key.seed) = (Some(&groups), seed);
        let interval = mutual_info_interval(estimator, feature, target, &by_key).ok();
        let shown = key.scorer.summary(keys, values, seed);
        let rows = key.sample(keys, &shown, JoinedRows::MOST, seed);
        let periods = key.periods().zip(key.time.as_ref()).map(|(periods, time)| {
            (time.counted_in(), rows.iter().map(|&(at, _)| periods.position(keys[at])).collect())
        });
        hit.sample = Some(JoinedRows {
            values: sample(&shown, &rows),
            periods,
            is_summary: values.kind() == Kind::Vectors,
            interval: interval.map(|interval| (interval.low, interval.high)),
        });
    }
}
