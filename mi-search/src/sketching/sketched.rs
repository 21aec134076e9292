//! The outcome of a pass over a table, or over part of one.

use mi_sketch::CandidateSketch;
use mi_tables::{Grain, GrainFinder, Shape};

use super::decoded::Decoded;
use super::table_record::Record;

/// A table's record and, in the order of the record's cuts, its sketches.
#[derive(Clone, Debug, Default)]
pub(crate) struct Sketched {
    pub(crate) record: Record,
    /// After a pass for a query, these have keys and no features.
    pub(crate) sketches: Vec<CandidateSketch>,
    /// After a pass for a query, a sketch with features for each cut, of the wanted keys alone.
    pub(crate) wanted: Vec<CandidateSketch>,
    /// What the values of each time column show, until the table is [settled](Sketched::settle).
    pub(crate) grains: Vec<(Shape, String, GrainFinder)>,
    /// All the rows of a table that came in one batch, in its stored shape, and its columns' names.
    pub(crate) rows: Option<(Vec<String>, Decoded)>,
}

impl Sketched {
    /// The names of the table's keys and features.
    pub(crate) fn used_columns(&self) -> impl Iterator<Item = &str> + Clone {
        let features = self.sketches.iter().chain(&self.wanted).flat_map(|sketch| sketch.features());
        let keys = self
            .record
            .cuts
            .iter()
            .flat_map(|cut| cut.key.iter().chain(cut.filter.iter().map(|(column, _)| column)));
        keys.map(String::as_str).chain(features.map(|feature| feature.name()))
    }

    /// Once every row has been seen: notes the grain of each time, and keeps one sketch where several
    /// grains gave the same.
    pub(crate) fn settle(&mut self) {
        for (shape, column, finder) in std::mem::take(&mut self.grains) {
            for cut in self.record.cuts.iter_mut().filter(|cut| cut.shape == shape) {
                if let Some(time) = cut.time.as_mut().filter(|time| cut.key[time.part] == column) {
                    time.own = finder.grain().unwrap_or(Grain::Exact);
                }
            }
        }
        if !self.wanted.is_empty() {
            return;
        }
        let all = std::mem::take(&mut self.record.cuts).into_iter().zip(std::mem::take(&mut self.sketches));
        for (cut, sketch) in all {
            let same = self.sketches.iter().zip(&mut self.record.cuts).find(|(kept, other)| {
                cut.time.is_some()
                    && (kept.key_hashes(), kept.key_rows()) == (sketch.key_hashes(), sketch.key_rows())
                    && (other.shape, &other.key, &other.filter) == (cut.shape, &cut.key, &cut.filter)
            });
            match (same.and_then(|(_, other)| other.time.as_mut()), &cut.time) {
                (Some(kept), Some(time)) => kept.serves.extend(&time.serves),
                _ => {
                    self.record.cuts.push(cut);
                    self.sketches.push(sketch);
                }
            }
        }
    }
}
