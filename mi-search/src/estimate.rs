//! One estimate, for one named feature of one named table.

use foldhash::HashMap;
use mi_core::{Column, Component, Kind, Options};
use mi_estimators::{AutoEstimator, key_adjusted};
use mi_sketch::{AutoAggregator, Joined, Sketcher, Tupsk};
use serde::Serialize;

use crate::engine::Tracker;
use crate::query::{check_key, compose, find_all, hash_parts, kind_of, named};
use crate::settings::Settings;
use crate::sketching::Wanted;
use crate::table::Table;
use crate::{Engine, Error, LakeOptions, Query, Result, Source};

/// The options of [`Engine::estimate`].
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct EstimateOptions {
    /// How the tables are sketched. `keys` may hold one key: the candidate's, if its columns are
    /// not named as the query's are.
    pub lake: LakeOptions,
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
}

impl Default for EstimateOptions {
    fn default() -> Self {
        Self {
            lake: LakeOptions::default(),
            agg: AutoAggregator::INFO.name.to_owned(),
            agg_options: Options::new(),
            sampler: Tupsk::INFO.name.to_owned(),
            estimator: AutoEstimator::INFO.name.to_owned(),
            estimator_options: Options::new(),
            exact: false,
        }
    }
}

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

    fn join(
        &self,
        query: &Query,
        candidate: &Source,
        feature: &str,
        options: &EstimateOptions,
        settings: &Settings,
    ) -> Result<Join> {
        let (key, candidate_key) = one_key_each(query, &options.lake)?;
        let aggregator = self.registry().aggregator(&options.agg, &options.agg_options)?;
        let mut sketcher = settings.sketcher_with(self.registry(), &options.sampler)?;
        if options.exact {
            sketcher = settings.sketcher(self.registry())?.unbounded();
        }
        let tracker = self.tracker();
        let reader = Reader { sketcher: &sketcher, tracker: &tracker };

        let ((target, hashes), left_warnings) = query.table.scan(&query.read, |table| {
            let (columns, kind) = select(table, &query.table, key, &query.target)?;
            let (mut builder, mut seen) = (sketcher.target(kind), foldhash::HashSet::default());
            reader.each_batch(table, &columns, |hashes, _, values| {
                seen.extend(hashes.iter().filter(|_| options.exact));
                Ok(builder.push_hashed(&hashes, &values)?)
            })?;
            Ok::<_, Error>((builder.finish()?, seen))
        })?;
        let wanted = options.exact.then(|| Wanted { arities: vec![key.len()], hashes });
        let ((sketch, parts), right_warnings) = candidate.scan(&options.lake.read, |table| {
            let (columns, kind) = select(table, candidate, candidate_key, feature)?;
            let mut builder = sketcher.candidate().feature(feature, kind, aggregator.clone())?;
            let mut parts = Parts::new(key.len(), target.key_hashes());
            reader.each_batch(table, &columns, |mut hashes, of_parts, values| {
                parts.note(&hashes, of_parts);
                wanted.as_ref().inspect(|wanted| wanted.filter(&mut hashes));
                Ok(builder.push_hashed(&hashes, &[values])?)
            })?;
            Ok::<_, Error>((builder.finish()?, parts))
        })?;
        let warnings = [named(query.table.name(), left_warnings), named(candidate.name(), right_warnings)];
        let joined = target.join(&sketch, feature)?;
        Ok(Join { parts: parts.of(joined.key_hashes()), joined, warnings: warnings.concat() })
    }
}

struct Join {
    joined: Joined,
    /// For each part of a composite key, its hash in each joined row.
    parts: Vec<Vec<u64>>,
    warnings: Vec<String>,
}

/// The hashes of the parts of some composite keys, which sketches do not keep.
struct Parts {
    /// Each key's place in `hashes`.
    places: HashMap<u64, usize>,
    hashes: Vec<Vec<u64>>,
}

impl Parts {
    fn new(arity: usize, keys: &[u64]) -> Self {
        let (arity, keys) = if arity > 1 { (arity, keys) } else { (0, &[][..]) };
        Self { places: keys.iter().copied().zip(0..).collect(), hashes: vec![vec![0; keys.len()]; arity] }
    }

    fn note(&mut self, keys: &[u64], parts: &[Vec<u64>]) {
        for (row, &place) in
            keys.iter().enumerate().filter_map(|(row, key)| Some((row, self.places.get(key)?)))
        {
            self.hashes.iter_mut().zip(parts).for_each(|(kept, part)| kept[place] = part[row]);
        }
    }

    /// `keys` must be among those that this was made for.
    fn of(&self, keys: &[u64]) -> Vec<Vec<u64>> {
        self.hashes.iter().map(|part| keys.iter().map(|key| part[self.places[key]]).collect()).collect()
    }
}

/// Separates "the data allows no answer, because..." from a failure.
pub(crate) fn answer<T>(result: mi_core::Result<T>) -> Result<Result<T, String>> {
    match result {
        Ok(value) => Ok(Ok(value)),
        Err(mi_core::Error::NoEstimate(reason)) => Ok(Err(reason.to_string())),
        Err(failure) => Err(failure.into()),
    }
}

fn one_key_each<'a>(query: &'a Query, options: &'a LakeOptions) -> Result<(&'a [String], &'a [String])> {
    query.check()?;
    let (key, candidate_key) = match (query.keys.as_slice(), options.keys.as_slice()) {
        ([key], []) => (key, key),
        ([key], [candidate_key]) => (key, candidate_key),
        _ => return Err(Error::Usage("an estimate takes one key for each table".to_owned())),
    };
    check_key(candidate_key)?;
    if key.len() != candidate_key.len() {
        let (left, right) = (key.join(","), candidate_key.join(","));
        return Err(Error::Usage(format!(
            "the keys {left:?} and {right:?} must have the same number of columns"
        )));
    }
    Ok((key, candidate_key))
}

/// Selects a key and a value column. Returns their positions, the value's last, and its kind.
fn select(table: &mut Table, source: &Source, key: &[String], value: &str) -> Result<(Vec<usize>, Kind)> {
    let mut columns = find_all(table, key)?;
    let value = table.find(value)?;
    columns.push(value);
    table.select(&columns);
    Ok((columns, kind_of(table, source, value)?))
}

struct Reader<'a> {
    sketcher: &'a Sketcher,
    tracker: &'a Tracker,
}

impl Reader<'_> {
    /// Gives `push` the hashes of each batch's keys, those of their parts, and its values. `columns` is
    /// as [`select`] returns it.
    fn each_batch(
        &self,
        table: &mut Table,
        columns: &[usize],
        mut push: impl FnMut(Vec<u64>, &[Vec<u64>], Column<'static>) -> Result<()>,
    ) -> Result<()> {
        let (key, value) = (&columns[..columns.len() - 1], columns[columns.len() - 1]);
        while let Some(batch) = table.next_batch()? {
            let parts = hash_parts(&batch, key, self.sketcher)?;
            push(compose(&parts, 0..key.len(), self.sketcher)?, &parts, batch.values(value)?)?;
            self.tracker.rows_read(batch.len())?;
        }
        Ok(())
    }
}
