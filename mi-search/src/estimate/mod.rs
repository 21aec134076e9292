//! One estimate, for one named feature of one named table.

mod join;

use join::Join;
use mi_estimators::key_adjusted;
use serde::Serialize;

use crate::error::answer;
use crate::options::Settings;
use crate::{Engine, EstimateOptions, Query, Result, Source};

/// What [`Engine::estimate`] found. Information is in nats.
#[derive(Clone, Debug, PartialEq, Serialize)]
#[non_exhaustive]
pub struct EstimateResult {
    /// The mutual information between feature and target, clipped at 0.
    pub mi: Option<f64>,
    /// Why there is no `mi`.
    pub reason: Option<String>,
    /// The estimate before clipping.
    pub mi_raw: Option<f64>,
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
    /// What the readers noticed.
    pub warnings: Vec<String>,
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
        let Join { joined, parts, warnings } =
            self.install(|| self.join(query, candidate, feature, options, &settings))?;
        let run = || answer(estimator.mutual_info(joined.feature(), joined.target()));
        let mut estimate = if estimator.info().thread_safe { self.install(run) } else { run() }?;
        if joined.is_empty() && joined.rows_missing() == 0 {
            let hint =
                if options.exact { "" } else { " in their sketches; a larger size or --exact may find some" };
            estimate = Err(format!("the tables share no keys{hint}"));
        }
        // With the whole key's hash in front, keys come in the order that a search has them in.
        let key: Vec<&[u64]> =
            [joined.key_hashes()].into_iter().chain(parts.iter().map(Vec::as_slice)).collect();
        let adjusted =
            self.install(|| answer(key_adjusted(&key, joined.feature(), joined.target(), settings.seed)))?;
        let (found, scored) = (estimate.as_ref().ok(), adjusted.as_ref().ok());
        Ok(EstimateResult {
            mi: found.map(|found| found.mi()),
            mi_raw: found.map(|found| found.mi_raw()),
            estimator: found.map_or(estimator.info().name, |found| found.estimator()).to_owned(),
            rows: joined.len(),
            rows_used: found.map_or(0, |found| found.rows()),
            rows_missing: joined.rows_missing(),
            keys: joined.keys(),
            adjusted_mi: scored.map(|scored| scored.adjusted_mi),
            p_value: scored.map(|scored| scored.p_value),
            reason: estimate.err(),
            adjusted_reason: adjusted.err(),
            warnings,
        })
    }
}
