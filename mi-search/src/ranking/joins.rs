//! The joins of scored columns as a plan, and their exact values.

use std::collections::BTreeMap;

use mi_core::Component;
use mi_sketch::AutoAggregator;
use mi_tables::{Grain, Source};

use super::Ranking;
use super::score::Scored;
use super::table::Meeting;
use crate::engine::Tracker;
use crate::options::Recipe;
use crate::plan::{Executor, Feature, Join, Joined, KeyPair, Naming, Plan, Reading, name_features};
use crate::reading::Frame;
use crate::sketching::{Cut, Record};
use crate::{Error, Result};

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

    pub(super) fn join_of(&self, record: &Record, meeting: &Meeting) -> Join {
        self.join_on(record, &record.cuts[meeting.cut], meeting.query_key, (&meeting.columns, meeting.grain))
    }

    /// The join of one of the probe's keys, or of none, to these columns of a cut.
    fn join_on(
        &self,
        record: &Record,
        cut: &Cut,
        key: Option<usize>,
        (right, grain): (&[String], Option<Grain>),
    ) -> Join {
        let pairs = key.map(|key| &self.probe.keys[key]).into_iter().flat_map(|key| {
            key.names
                .iter()
                .cloned()
                .zip(right.iter().cloned())
                .zip(key.matchings(grain, self.probe.options.lag))
        });
        Join {
            table: record.name.clone(),
            on: pairs.map(|((left, right), matching)| KeyPair { left, right, matching }).collect(),
            shape: cut.shape,
            filter: cut.filter.clone(),
            dated: None,
            read: Recipe::from_text(&record.recipe)
                .map(|recipe| Reading { options: recipe.read, ..Reading::default() }),
        }
    }

    fn feature(
        &self,
        Scored { hit, record, cut, query_key, feature, matched, filled, .. }: &Scored,
    ) -> Feature {
        let of_sketch = || {
            let join = self.join_on(record, &record.cuts[*cut], Some(*query_key), (&hit.key, hit.grain));
            // A column that format 1 held as labels may be numbers to today's readers.
            let is_open = record.old_format == Some(1) && !hit.counts_rows();
            Feature::new(vec![join], &hit.column, if is_open { AutoAggregator::INFO.name } else { &hit.agg })
        };
        Feature {
            fractions: matched.as_ref().is_some_and(|(_, values)| Joined::has_fractions(values)),
            filled: *filled,
            score: hit.score,
            gain: hit.gain,
            explained: hit.explained,
            doubtful: hit.doubtful,
            ..self.described(feature.as_deref().cloned().unwrap_or_else(of_sketch), record)
        }
    }

    /// The feature with the options of its aggregator, and with what is known of how its columns are read.
    pub(super) fn described(&self, mut feature: Feature, record: &Record) -> Feature {
        feature.agg_options = self.asked.settings.options_of(self.registry, &feature.agg).unwrap_or_default();
        let columns = record.with_formats(feature.join().shape, |known| {
            feature.columns().filter_map(|name| Some((name.clone(), known.get(name)?.clone()))).collect()
        });
        if let Some(read) = &mut feature.path[0].read {
            read.columns = columns;
        }
        feature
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
        self.execute(
            &Vec::from_iter(hits.iter().map(|scored| (self.feature(scored), &*scored.record))),
            frame,
            tracker,
        )
    }

    /// Makes features, each of the table with that record.
    pub(super) fn execute(
        &self,
        wanted: &[(Feature, &Record)],
        frame: &Frame,
        tracker: &Tracker,
    ) -> Result<Vec<Joined>> {
        let records: BTreeMap<&String, &Record> =
            wanted.iter().map(|&(_, record)| (&record.name, record)).collect();
        let sources = records.into_iter().map(|(name, record)| Ok((name.clone(), self.source(record)?)));
        let executor = Executor {
            registry: self.registry,
            sketcher: &self.kit.sketcher,
            format_1_keys: self.kit.settings.format_1_keys,
            sources: sources.collect::<Result<_>>()?,
            tracker,
        };
        // The search has said what there is to say of these tables.
        let (joined, _) =
            executor.run(frame, &Vec::from_iter(wanted.iter().map(|(feature, _)| feature.clone())))?;
        for ((feature, record), joined) in wanted.iter().zip(&joined) {
            record.with_formats(feature.join().shape, |known| known.extend(joined.formats.clone()));
        }
        Ok(joined)
    }
}
