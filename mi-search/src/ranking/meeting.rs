//! One way in which a table joins, for the stages that go on from there.

use std::sync::Arc;

use mi_core::{Column, Kind};
use mi_estimators::MIN_KEYS;
use mi_sketch::CandidateSketch;
use mi_tables::Grain;

use super::overlap::Overlap;
use crate::query::{Probe, Route};
use crate::sketching::{Cut, Record};

/// A table has one row for a key if at most this share of the keys has more.
const STRAY_REPEATS: f64 = 0.01;

pub(super) struct Meeting {
    pub(super) record: Arc<Record>,
    pub(super) cut: usize,
    /// The way to join and the probe's key. A way without columns has none.
    pub(super) way: usize,
    pub(super) query_key: Option<usize>,
    /// The table's columns in the join, and the grain of its times.
    pub(super) columns: Vec<String>,
    pub(super) grain: Option<Grain>,
    /// The share of the probe's keys that the table has, and whether it has several rows for one.
    pub(super) key_share: f64,
    pub(super) repeats: bool,
    /// The columns that the cut has values of.
    pub(super) features: Vec<(String, Kind)>,
    /// Those with too few different values to be a key by themselves.
    pub(super) narrow: Vec<String>,
}

fn is_narrow(values: &Column<'_>) -> bool {
    let mut seen = Vec::new();
    !values.iter().flatten().any(|value| {
        seen.extend((!seen.contains(&value)).then_some(value));
        seen.len() >= MIN_KEYS
    })
}

impl Meeting {
    pub(super) fn new(
        (record, cut): (&Arc<Record>, usize),
        sketch: &CandidateSketch,
        way: usize,
        overlap: Option<&Overlap<'_>>,
    ) -> Self {
        let mut features =
            Vec::from_iter(sketch.features().iter().map(|it| (it.name().to_owned(), it.values().kind())));
        features.dedup_by(|a, b| a.0 == b.0);
        let repeats = |Overlap { matches, .. }: &Overlap<'_>| {
            let repeated = matches.iter().filter(|&&(at, _)| sketch.key_rows()[at] > 1).count();
            repeated as f64 > STRAY_REPEATS * matches.len() as f64
        };
        Self {
            record: Arc::clone(record),
            cut,
            way,
            query_key: overlap.map(|overlap| overlap.number),
            columns: overlap.map(|overlap| overlap.columns.clone()).unwrap_or_default(),
            grain: overlap.and_then(|overlap| overlap.grain),
            key_share: overlap.map_or(1.0, Overlap::key_share),
            repeats: overlap.is_none_or(repeats),
            features,
            narrow: sketch
                .features()
                .iter()
                .filter(|it| is_narrow(it.values()))
                .map(|it| it.name().to_owned())
                .collect(),
        }
    }

    pub(super) fn cut(&self) -> &Cut {
        &self.record.cuts[self.cut]
    }

    /// Whether its table has several rows for a key, though an indicator may pick one of them.
    pub(super) fn is_log(&self) -> bool {
        self.repeats || !self.cut().filter.is_empty()
    }

    /// That by which its key came.
    pub(super) fn route<'a>(&self, probe: &'a Probe) -> &'a Route {
        self.query_key.map_or(&probe.route, |key| &probe.keys[key].route)
    }

    /// Whether it starts from the rows that `near` joins, or from keys that those lead to.
    pub(super) fn is_beyond(&self, near: &Self, probe: &Probe) -> bool {
        let route = self.route(probe);
        route.over.as_ref().is_some_and(|over| {
            (Some(over.key), over.cut, &route.joins[over.join].table)
                == (near.query_key, near.cut, &near.record.name)
        })
    }
}
