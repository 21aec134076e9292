//! The options of an estimate.

use mi_core::{Component, Options};
use mi_estimators::AutoEstimator;
use mi_sketch::{AutoAggregator, Tupsk};

use super::join::JoinOptions;
use super::lake::LakeOptions;
use super::text::{Given, settable};
use crate::Result;

/// The options of [`Engine::estimate`](crate::Engine::estimate).
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct EstimateOptions {
    /// How the tables are sketched. `keys` may hold one key: the candidate's, if its columns are
    /// not named as the query's are.
    pub lake: LakeOptions,
    /// How the query is joined.
    pub join: JoinOptions,
    /// The name of the aggregator. By default `auto`.
    pub agg: String,
    /// The aggregator's options.
    pub agg_options: Options,
    /// The name of the sampler. By default `tupsk`.
    pub sampler: String,
    /// The name of the estimator. By default `auto`.
    pub estimator: String,
    /// The estimator's options.
    pub estimator_options: Options,
    /// Use the full join in place of sketches.
    pub exact: bool,
    /// The sampler's options.
    pub sampler_options: Options,
    /// Pairs of a column and a label. Only the candidate's rows that have them all are joined.
    pub right_filter: Vec<(String, String)>,
    /// Also find a 95% confidence interval for `mi`, for which the rows of a key stay together.
    pub interval: bool,
}

impl Default for EstimateOptions {
    fn default() -> Self {
        Self {
            lake: LakeOptions::default(),
            join: JoinOptions::default(),
            agg: AutoAggregator::INFO.name.to_owned(),
            agg_options: Options::new(),
            sampler: Tupsk::INFO.name.to_owned(),
            estimator: AutoEstimator::INFO.name.to_owned(),
            estimator_options: Options::new(),
            exact: false,
            sampler_options: Options::new(),
            right_filter: Vec::new(),
            interval: false,
        }
    }
}

impl EstimateOptions {
    pub(super) const NAMES: &[&str] = &[
        "agg",
        "agg-option",
        "sampler",
        "estimator",
        "option",
        "exact",
        "sampler-option",
        "right-where",
        "interval",
    ];

    /// Sets an option, or returns false if there is none of that name.
    pub(super) fn apply(&mut self, given: &Given<'_>) -> Result<bool> {
        match given.name.as_str() {
            "agg" => given.value.clone_into(&mut self.agg),
            "agg-option" => given.add_to(&mut self.agg_options)?,
            "sampler" => given.value.clone_into(&mut self.sampler),
            "estimator" => given.value.clone_into(&mut self.estimator),
            "option" => given.add_to(&mut self.estimator_options)?,
            "interval" => self.interval = given.switch()?,
            "exact" => self.exact = given.switch()?,
            "sampler-option" => given.add_to(&mut self.sampler_options)?,
            "right-where" => self.right_filter.push(given.label()?),
            _ => return Ok(self.join.apply(given)? || self.lake.apply(given)?),
        }
        Ok(true)
    }
}

settable!(EstimateOptions: Self::NAMES, JoinOptions::NAMES, LakeOptions::NAMES);
