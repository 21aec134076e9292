//! The joins of scored columns as a plan, and their exact values.

use mi_core::Component;
use mi_sketch::AutoAggregator;
use mi_tables::Source;

use super::Ranking;
use super::score::Scored;
use crate::engine::Tracker;
use crate::options::Recipe;
use crate::plan::{
    Executor, Feature, Join, Joined, KeyPair, KeySet, Naming, Plan, Reading, Request, name_features,
};
use crate::sketching::Record;
use crate::{Error, Result};

impl Ranking<'_> {
    /// The plan that adds these columns.
    pub(crate) fn plan(&self, hits: &[&Scored]) -> Plan {
        let mut features: Vec<Feature> = hits.iter().map(|scored| self.feature(scored)).collect();
        name_features(&mut features, &self.probe.columns, Naming::Short);
        let (lake, query, settings) = (self.lake.path(), self.probe.read.clone(), &self.kit.settings);
        Plan {
            lake,
            query,
            key_rules: Some(settings.key_rules),
            format_1_keys: settings.format_1_keys,
            features,
        }
    }

    fn feature(&self, Scored { hit, record, query_key, matched, filled, .. }: &Scored) -> Feature {
        let matchings = self.probe.keys[*query_key].matchings(hit.grain, self.probe.options.lag);
        let pairs = hit.query_key.iter().cloned().zip(hit.key.iter().cloned()).zip(matchings);
        let join = Join {
            table: hit.table.clone(),
            on: pairs.map(|((left, right), matching)| KeyPair { left, right, matching }).collect(),
            shape: hit.shape,
            filter: hit.filter.clone(),
            read: None,
        };
        let mut feature = Feature {
            name: String::new(),
            path: vec![join],
            column: hit.column.clone(),
            // A column that format 1 held as labels may be numbers to today's readers.
            agg: if record.old_format == Some(1) && !hit.counts_rows() {
                AutoAggregator::INFO.name
            } else {
                &hit.agg
            }
            .to_owned(),
            agg_options: self.kit.settings.options_of(self.registry, &hit.agg).unwrap_or_default(),
            fractions: matched.as_ref().is_some_and(|(_, values)| Joined::has_fractions(values)),
            filled: *filled,
            score: hit.score,
            gain: hit.gain,
            explained: hit.explained,
            doubtful: hit.doubtful,
        };
        let columns = record.with_formats(hit.shape, |known| {
            feature.columns().filter_map(|name| Some((name.clone(), known.get(name)?.clone()))).collect()
        });
        feature.path[0].read =
            Recipe::from_text(&record.recipe).map(|recipe| Reading { options: recipe.read, columns });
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

    /// Joins the hits in full. `keys` has the wanted values of each of the query's keys.
    pub(crate) fn join(&self, hits: &[&Scored], keys: &[KeySet], tracker: &Tracker) -> Result<Vec<Joined>> {
        let features: Vec<Feature> = hits.iter().map(|scored| self.feature(scored)).collect();
        let sources: Vec<Source> =
            hits.iter().map(|scored| self.source(&scored.record)).collect::<Result<_>>()?;
        let request = |at: usize| Request {
            feature: &features[at],
            source: &sources[at],
            keys: &keys[hits[at].query_key],
        };
        let (sketcher, format_1_keys) = (&self.kit.sketcher, self.kit.settings.format_1_keys);
        let executor = Executor { registry: self.registry, sketcher, format_1_keys, tracker };
        // The search has said what there is to say of these tables.
        let (joined, _) = executor.run(&Vec::from_iter((0..hits.len()).map(request)))?;
        for (Scored { hit, record, .. }, joined) in hits.iter().zip(&joined) {
            record.with_formats(hit.shape, |known| known.extend(joined.formats.clone()));
        }
        Ok(joined)
    }
}
