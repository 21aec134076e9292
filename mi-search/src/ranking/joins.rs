//! The joins of scored columns as a plan, and their exact values.

use std::collections::BTreeSet;

use mi_core::Component;
use mi_sketch::AutoAggregator;
use mi_tables::{Grain, Source};

use super::Ranking;
use super::meeting::Meeting;
use super::score::Scored;
use crate::engine::Tracker;
use crate::options::Recipe;
use crate::plan::{Executor, Feature, Join, Joined, KeyPair, Naming, Plan, Reading, name_features};
use crate::query::ProbeKey;
use crate::reading::Frame;
use crate::sketching::{Cut, Record};
use crate::{Error, Result};

/// The join of one of the probe's keys, or of none, to these columns of a cut.
pub(super) fn join_on(
    record: &Record,
    cut: &Cut,
    key: Option<&ProbeKey>,
    (right, grain): (&[String], Option<Grain>),
    lag: u32,
) -> Join {
    let pairs = key.into_iter().flat_map(|key| {
        let translated = key.route.translated_pairs(&record.name);
        key.names.iter().zip(right).zip(key.matchings(grain, lag)).map(move |((left, right), matching)| {
            translated
                .iter()
                .find(|pair| pair.left == *left)
                .cloned()
                .unwrap_or_else(|| KeyPair::new(left, right, matching))
        })
    });
    Join {
        table: record.name.clone(),
        on: pairs.collect(),
        shape: cut.shape,
        filter: cut.filter.clone(),
        lends: false,
        dated: None,
        read: Recipe::from_text(&record.recipe)
            .map(|recipe| Reading { options: recipe.read, ..Reading::default() }),
    }
}

impl Ranking<'_> {
    /// The plan that adds these columns.
    pub(crate) fn plan(&self, hits: &[&Scored]) -> Plan {
        let mut features: Vec<Feature> = hits.iter().map(|scored| self.feature(scored)).collect();
        name_features(&mut features, &self.probe.columns, Naming::Short);
        Plan {
            lake: self.lake.path(),
            query: self.probe.read.clone(),
            as_of: self.probe.as_of.clone(),
            key_rules: Some(self.kit.settings.key_rules),
            format_1_keys: self.kit.settings.format_1_keys,
            features,
        }
    }

    pub(super) fn meetings(&self) -> impl Iterator<Item = &Meeting> {
        self.gathered.outcomes.iter().flat_map(|outcome| &outcome.meetings)
    }

    pub(super) fn join_of(&self, meeting: &Meeting) -> Join {
        let key = meeting.query_key.map(|key| &self.probe.keys[key]);
        join_on(
            &meeting.record,
            meeting.cut(),
            key,
            (&meeting.columns, meeting.grain),
            self.probe.options.lag,
        )
    }

    fn feature(
        &self,
        Scored { hit, record, cut, query_key, feature, matched, filled, .. }: &Scored,
    ) -> Feature {
        let of_sketch = || {
            let key = &self.probe.keys[*query_key];
            let join =
                join_on(record, &record.cuts[*cut], Some(key), (&hit.key, hit.grain), self.probe.options.lag);
            // A column that format 1 held as labels may be numbers to today's readers.
            let is_open = record.old_format == Some(1) && !hit.counts_rows();
            let agg = if is_open { AutoAggregator::INFO.name } else { &hit.agg };
            Feature::new([&key.route.joins[..], &[join]].concat(), &hit.column, agg)
        };
        Feature {
            fractions: matched.as_ref().is_some_and(|(_, values)| Joined::has_fractions(values)),
            filled: *filled,
            score: hit.score,
            gain: hit.gain,
            explained: hit.explained,
            doubtful: hit.doubtful,
            filler: hit.filler,
            ..self.described(feature.as_deref().cloned().unwrap_or_else(of_sketch))
        }
    }

    /// The feature with the options of its aggregator, and with what is known of how its columns are read.
    pub(super) fn described(&self, mut feature: Feature) -> Feature {
        feature.agg_options = self.asked.settings.options_of(self.registry, &feature.agg).unwrap_or_default();
        feature.for_each_join(|Join { table, shape, read, .. }, columns| {
            let Some(read) = read else { return };
            read.columns = self.record(table).with_formats(*shape, |known| {
                columns
                    .into_iter()
                    .filter_map(|name| known.get(&name).cloned().map(|format| (name, format)))
                    .collect()
            });
        });
        feature
    }

    fn record(&self, table: &str) -> &Record {
        &self.gathered.outcome(table).expect("a table that joins has been gathered").record
    }

    /// The means to read a table again, or [`Error::Stale`].
    pub(crate) fn source(&self, record: &Record) -> Result<Source> {
        let stale =
            |problem| Error::Stale { table: record.name.clone(), problem: self.wording.text(&problem) };
        self.lake
            .source(&record.name)
            .cloned()
            .map_or_else(|| Ok(record.reopen().map_err(stale)?.0.source), Ok)
    }

    /// Joins the hits in full to the rows of `frame`, which are some of the probe's.
    pub(crate) fn join(&self, hits: &[&Scored], frame: &Frame, tracker: &Tracker) -> Result<Vec<Joined>> {
        let features = Vec::from_iter(hits.iter().map(|scored| self.feature(scored)));
        self.execute(features.iter().flat_map(Feature::joins), tracker, |executor| {
            executor.run(frame, &features)
        })
    }

    /// Does `work` with an executor for these joins, and takes note of how their columns were read.
    pub(super) fn execute<'j, T>(
        &self,
        joins: impl Iterator<Item = &'j Join>,
        tracker: &Tracker,
        work: impl FnOnce(&Executor<'_>) -> Result<T>,
    ) -> Result<T> {
        let tables = BTreeSet::from_iter(joins.map(|join| &join.table));
        let sources = tables.into_iter().map(|table| Ok((table.clone(), self.source(self.record(table))?)));
        let executor = Executor {
            registry: self.registry,
            sketcher: &self.kit.sketcher,
            format_1_keys: self.kit.settings.format_1_keys,
            sources: sources.collect::<Result<_>>()?,
            tracker,
            seen: Default::default(),
        };
        let done = work(&executor)?;
        // The search has said what there is to say of these tables.
        for ((table, shape), formats) in executor.finish().formats {
            self.record(&table).with_formats(shape, |known| known.extend(formats));
        }
        Ok(done)
    }
}
