//! A table that came in one batch. Its keys are grouped at once, and its features are aggregated
//! only if they are asked for: an index may store the rows instead.

use mi_core::{AnyAggregator, Kind};
use mi_sketch::{CandidateParts, CandidateSketch, Feature};
use rayon::prelude::*;

use super::cut::Cut;
use super::decoded::{Decoded, PARALLEL_CELLS, Part};
use super::grouped::{Grouped, Keep};
use super::grouping::Grouping;
use super::plan::ShapePlan;
use super::toolkit::Toolkit;
use crate::Result;

/// The rows of a table in its stored shape, and the cuts that take all of them.
pub(crate) struct Held {
    pub(crate) kit: Toolkit,
    /// Of all columns.
    pub(crate) names: Vec<String>,
    pub(crate) rows: usize,
    pub(crate) decoded: Decoded,
    pub(crate) cuts: Vec<HeldCut>,
}

pub(crate) struct HeldCut {
    pub(crate) cut: Cut,
    pub(crate) parts: Vec<Part>,
    /// The position of each feature's column, and its aggregator.
    pub(crate) features: Vec<(usize, AnyAggregator)>,
    pub(crate) grouped: Grouped,
}

impl Held {
    /// `decoded` has the parts and features of the `groupings`, none of which is split.
    pub(super) fn new(
        kit: &Toolkit,
        plan: &ShapePlan,
        groupings: &[&Grouping],
        rows: usize,
        decoded: Decoded,
    ) -> Result<Self> {
        let keep = Keep::Lowest(kit.settings.size);
        let [of_numbers, of_labels] =
            [Kind::Numbers, Kind::Labels].map(|kind| Vec::from_iter(kit.aggregators(kind, false)));
        let features = |&(at, kind): &(usize, Kind)| {
            if kind == Kind::Labels { &of_labels } else { &of_numbers }.iter().map(move |by| (at, by.clone()))
        };
        let group = |by: &&Grouping| {
            let parts: Vec<Part> = by.parts().collect();
            let grouped = match &parts[..] {
                [part] => Grouped::by_codes(decoded.hashes[part].coded(), keep),
                parts => {
                    let parts: Vec<&[u64]> = parts.iter().map(|part| decoded.hashes[part].by_row()).collect();
                    Grouped::by_parts(&parts, keep, &kit.sketcher)?
                }
            };
            Ok(HeldCut {
                cut: plan.cut(by, &[]),
                parts,
                features: by.features.iter().flat_map(features).collect(),
                grouped,
            })
        };
        let cuts =
            groupings.par_iter().with_min_len(PARALLEL_CELLS / rows + 1).map(group).collect::<Result<_>>()?;
        Ok(Self { kit: kit.clone(), names: plan.names.clone(), rows, decoded, cuts })
    }

    /// The sketch that a builder would make of a cut.
    pub(crate) fn sketch(&self, HeldCut { features, grouped, .. }: &HeldCut) -> Result<CandidateSketch> {
        let feature = |(at, by): &(usize, AnyAggregator)| {
            let values = grouped.aggregate(&self.decoded.values[at], by)?;
            Ok(Feature::from_parts(
                self.names[*at].clone(),
                by.info().name.to_owned(),
                by.chosen_options(),
                values,
            ))
        };
        let together = PARALLEL_CELLS / self.rows + 1;
        Ok(CandidateSketch::from_parts(CandidateParts {
            scheme: self.kit.sketcher.scheme(),
            size: self.kit.settings.size,
            threshold: grouped.threshold,
            rows: self.rows as u64,
            missing_keys: grouped.missing,
            key_hashes: grouped.hashes.clone(),
            key_rows: grouped.rows.clone(),
            features: features.par_iter().with_min_len(together).map(feature).collect::<Result<_>>()?,
        })?)
    }
}
