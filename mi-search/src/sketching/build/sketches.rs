//! The sketches of a table, or of part of one.

use std::sync::Arc;

use foldhash::HashMap;
use mi_core::Registry;
use mi_sketch::CandidateSketch;
use mi_tables::{Grain, GrainFinder, Name, Shape};
use serde::{Deserialize, Serialize};

use super::small_table::{GroupedCut, SmallTable};
use crate::sketching::choose::{Bound, notes};
use crate::sketching::cut::Cut;
use crate::sketching::pooling::KeySample;
use crate::sketching::record::Record;
use crate::{Error, Result};

/// A table's record and, in the order of the record's cuts, first those of a [`SmallTable`] and then the sketches.
#[derive(Clone, Debug, Default)]
pub(crate) struct TableSketches {
    pub(crate) record: Record,
    /// If they are for one query, these have keys and no features.
    pub(crate) sketches: Vec<CandidateSketch>,
    /// If they are for one query, a sketch with features for each cut, of the wanted keys alone.
    pub(crate) wanted: Vec<CandidateSketch>,
    pub(crate) unsettled: Unsettled,
    pub(crate) small: Option<Arc<SmallTable>>,
    /// The cuts of `small`, until the table is settled and they go before the others.
    pub(crate) small_cuts: Vec<Cut>,
}

/// What is gathered from all parts of a table, until it is [settled](TableSketches::settle).
#[derive(Clone, Debug, Default, Serialize, Deserialize)]
pub(crate) struct Unsettled {
    /// What the values of each time column show.
    pub(super) grains: Vec<(Shape, String, GrainFinder)>,
    /// The bounds that have yet to be applied.
    pub(super) bounds: Vec<Bound>,
    pub(super) samples: Vec<KeySample>,
}

impl TableSketches {
    /// The names of the table's keys and features.
    pub(crate) fn used_columns(&self) -> impl Iterator<Item = &str> + Clone {
        let features = self.sketches.iter().chain(&self.wanted).flat_map(|sketch| sketch.features());
        let keys = self
            .record
            .cuts
            .iter()
            .flat_map(|cut| cut.key.iter().chain(cut.filter.iter().map(|(column, _)| column)));
        let small =
            self.small().flat_map(|(small, cut)| cut.features.iter().map(|&(at, _)| &small.names[at]));
        keys.chain(small).map(String::as_str).chain(features.map(|feature| feature.name()))
    }

    /// Whether they were made for a query, and have any of its keys.
    pub(crate) fn has_wanted_keys(&self) -> bool {
        self.wanted.iter().any(|sketch| !sketch.key_hashes().is_empty())
            || self.small().any(|(_, cut)| cut.wanted.as_ref().is_some_and(|keys| !keys.hashes.is_empty()))
    }

    /// The cuts of a small table.
    pub(crate) fn small(&self) -> impl Iterator<Item = (&SmallTable, &GroupedCut)> + Clone {
        self.small.iter().flat_map(|small| small.cuts.iter().map(|cut| (&**small, cut)))
    }

    /// The sketches of this part of a table and another. Either may have labels that the other lacks.
    pub(crate) fn merge(&self, other: &Self, registry: &Registry) -> Result<Self> {
        let (own, their) = (&self.record, &other.record);
        let unsplit = |record: &Record| {
            record.cuts.iter().filter(|cut| cut.filter.is_empty()).cloned().collect::<Vec<_>>()
        };
        if (&own.name, unsplit(own), &self.unsettled.bounds)
            != (&their.name, unsplit(their), &other.unsettled.bounds)
        {
            return Err(Error::Usage(format!(
                "{} and {} are not parts of one planned table",
                own.name, their.name
            )));
        }
        let mut merged = self.clone();
        let places: HashMap<&Cut, usize> = own.cuts.iter().zip(0..).collect();
        for (cut, sketch) in their.cuts.iter().zip(&other.sketches) {
            match places.get(cut) {
                Some(&at) => merged.sketches[at] = self.sketches[at].merge(sketch, registry)?,
                None => {
                    merged.record.cuts.push(cut.clone());
                    merged.sketches.push(sketch.clone());
                }
            }
        }
        merged.record.rows += their.rows;
        merged.record.warnings.extend(their.warnings.iter().cloned());
        merged.record.warnings.sort_by_cached_key(|warning| warning.sentence().to_string());
        merged.record.warnings.dedup();
        let (own, their) = (&mut merged.unsettled, &other.unsettled);
        own.grains.iter_mut().zip(&their.grains).for_each(|(own, their)| own.2.merge(&their.2));
        own.samples.iter_mut().zip(&their.samples).for_each(|(own, their)| own.merge(their));
        Ok(merged)
    }

    /// Once every row has been seen: applies the bounds, and notes what keys pool and the grain of each time.
    pub(crate) fn settle(&mut self) {
        self.apply_bounds();
        self.record.pooled.extend(self.unsettled.samples.drain(..).filter_map(|sample| sample.pooled()));
        self.record.cuts.splice(..0, std::mem::take(&mut self.small_cuts));
        for (shape, column, finder) in std::mem::take(&mut self.unsettled.grains) {
            let is_time = finder.grain() < Some(Grain::Year) || Name::new(&column).time().is_some();
            self.record
                .latest
                .extend(finder.latest().filter(|_| is_time).map(|latest| (column.clone(), latest)));
            for cut in self.record.cuts.iter_mut().filter(|cut| cut.shape == shape) {
                if let Some(time) = cut.time.as_mut().filter(|time| cut.key[time.part] == column) {
                    time.own = finder.grain().unwrap_or(Grain::Exact);
                }
            }
        }
    }

    /// Puts the cuts with labels last, in an order that does not depend on that of the rows, and
    /// drops those that are too many.
    fn apply_bounds(&mut self) {
        if self.unsettled.bounds.is_empty() {
            return;
        }
        let cuts = &self.record.cuts;
        let mut order: Vec<usize> = (0..cuts.len()).filter(|&at| cuts[at].filter.is_empty()).collect();
        for bound in std::mem::take(&mut self.unsettled.bounds) {
            let is_bound = |Cut { shape, key, time, filter }: &Cut| {
                (shape, key, time) == (&bound.cut.shape, &bound.cut.key, &bound.cut.time)
                    && filter.iter().map(|(column, _)| column).eq(&bound.by)
            };
            let mut split: Vec<usize> = (0..cuts.len()).filter(|&at| is_bound(&cuts[at])).collect();
            split.sort_by_key(|&at| &cuts[at].filter);
            if bound.is_optional && !(2..=bound.most).contains(&split.len()) {
                continue;
            }
            if let Some(&first) = split.get(bound.most) {
                let note = notes::on_bound(bound.most, &cuts[first].filter);
                self.record.warnings.extend(Some(note).filter(|note| !self.record.warnings.contains(note)));
            }
            order.extend(split.into_iter().take(bound.most));
        }
        pick(&mut self.record.cuts, &order);
        pick(&mut self.sketches, &order);
        pick(&mut self.wanted, &order);
    }
}

/// Keeps the items at these places, in this order.
fn pick<T>(items: &mut Vec<T>, places: &[usize]) {
    let mut all: Vec<Option<T>> = items.drain(..).map(Some).collect();
    items.extend(places.iter().filter_map(|&at| all.get_mut(at)?.take()));
}
