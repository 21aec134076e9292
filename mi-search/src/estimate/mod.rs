//! One estimate, for one named feature of one named table.

mod join;
mod keys;

use join::SampledJoin;
use mi_core::{Column, Estimate};
use mi_estimators::{IntervalOptions, KeyOrder, key_adjusted_in_order, mutual_info_interval};
use mi_tables::{Grain, message};
use serde::Serialize;

use crate::error::answer;
use crate::options::Settings;
use crate::{Engine, EstimateOptions, Notice, NoticeKind, Query, Result, Source};

/// What [`Engine::estimate`] found. Information is in nats.
#[derive(Clone, Debug, PartialEq, Serialize)]
#[non_exhaustive]
pub struct EstimateResult {
    /// The mutual information between feature and target, given any columns that are known, clipped at 0.
    pub mi: Option<f64>,
    /// Why there is no `mi`.
    pub reason: Option<String>,
    /// The estimate before clipping.
    pub mi_raw: Option<f64>,
    /// The lower end of a 95% confidence interval for `mi`, if [one was asked for](EstimateOptions::interval).
    pub mi_low: Option<f64>,
    /// Its upper end.
    pub mi_high: Option<f64>,
    /// Why there is no interval, though there is an `mi` and one was asked for.
    pub interval_reason: Option<String>,
    /// The estimator; for `auto`, the one that it chose, if it could.
    pub estimator: String,
    /// Joined rows that have both values.
    pub rows: usize,
    /// Of those, the rows that the estimator used.
    pub rows_used: usize,
    /// Joined rows that were left out because their feature is missing.
    pub rows_missing: usize,
    /// Distinct keys among `rows`.
    pub keys: usize,
    /// What the feature says beyond a column dealt to the same keys at random.
    pub adjusted_mi: Option<f64>,
    /// The chance that such a column would say as much.
    pub p_value: Option<f64>,
    /// Why there is no `adjusted_mi`.
    pub adjusted_reason: Option<String>,
    /// The grain at which times were joined, if both keys have one.
    pub grain: Option<Grain>,
    /// What the readers noticed.
    pub warnings: Vec<String>,
    /// The same, for programs.
    pub notices: Vec<Notice>,
}

impl Engine {
    /// Estimates what `feature`, a column of `candidate`, would say about the query's target after
    /// a left join on the query's one key.
    ///
    /// The feature `*` with the aggregator `count` or `auto` is the number of rows that a key has,
    /// which is 0 for a key that `candidate` lacks. With `auto`, a column named `*` comes first.
    pub fn estimate(
        &self,
        query: &Query,
        candidate: &Source,
        feature: &str,
        options: &EstimateOptions,
    ) -> Result<EstimateResult> {
        let estimator = self.registry().estimator(&options.estimator, &options.estimator_options)?;
        let settings = Settings::default().overridden(&options.lake);
        let SampledJoin { joined, given, parts, time, grain, mut warnings } =
            self.install(|| self.join(query, candidate, feature, options, &settings))?;
        let run = || -> Result<_> {
            let (feature, target) = (joined.feature(), joined.target());
            let estimate = answer(estimator.conditional_mutual_info(feature, target, &given))?;
            let interval = (options.interval && estimate.is_ok()).then(|| {
                let (keys, mut by_key) =
                    (Column::categories(joined.key_hashes()), IntervalOptions::default());
                (by_key.given, by_key.groups, by_key.seed) = (&given, Some(&keys), settings.seed);
                answer(mutual_info_interval(&estimator, feature, target, &by_key))
            });
            Ok((estimate, interval.transpose()?))
        };
        let (mut estimate, interval) = if estimator.info().thread_safe { self.install(run) } else { run() }?;
        if estimate.as_ref().is_ok_and(Estimate::is_sparse) {
            warnings.push(NoticeKind::Sparse.note(Estimate::SPARSE));
        }
        if joined.is_empty() && joined.rows_missing() == 0 {
            estimate = Err(self.wording.text(&match options.exact {
                true => message!("the tables share no keys"),
                false => message!(
                    "the tables share no keys in their sketches; a larger size or `--exact` may find some"
                ),
            }));
        }
        // With the whole key's hash in front, keys come in the order that a search has them in.
        let (mut key, mut order) = (vec![joined.key_hashes()], vec![KeyOrder::None]);
        if parts.len() == 1 {
            (key, order) = Default::default();
        }
        for (part, (hashes, positions)) in parts.iter().enumerate() {
            key.push(hashes);
            order.push(match positions.as_deref().filter(|_| !options.join.ignore_order) {
                Some(periods) if time == Some(part) => KeyOrder::Time(periods),
                Some(numbers) => KeyOrder::Whole(numbers),
                None => KeyOrder::None,
            });
        }
        let adjusted = match given.is_empty() {
            true => self.install(|| answer(key_adjusted_in_order(&key, &order, joined.feature(), joined.target(), settings.seed)))?,
            false => Err(self.wording.text(&message!("the key-adjusted score takes no column as known; `mi search --select --given` tests what a column adds"))),
        };
        let (found, scored) = (estimate.as_ref().ok(), adjusted.as_ref().ok());
        let (warnings, notices) = self.wording.notices(warnings);
        Ok(EstimateResult {
            mi: found.map(|found| found.mi()),
            mi_raw: found.map(|found| found.mi_raw()),
            mi_low: interval.iter().flatten().map(|interval| interval.low).next(),
            mi_high: interval.iter().flatten().map(|interval| interval.high).next(),
            interval_reason: interval.and_then(Result::err),
            estimator: found.map_or(estimator.info().name, |found| found.estimator()).to_owned(),
            rows: joined.len(),
            rows_used: found.map_or(0, |found| found.rows()),
            rows_missing: joined.rows_missing(),
            keys: joined.keys(),
            adjusted_mi: scored.map(|scored| scored.steady_mi),
            p_value: scored.map(|scored| scored.p_value),
            reason: estimate.err(),
            adjusted_reason: adjusted.err(),
            grain,
            warnings,
            notices,
        })
    }
}
