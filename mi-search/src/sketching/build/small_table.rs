//! A table whose rows are all at hand. Its keys are grouped at once, and its features are aggregated
//! only if they are asked for: an index may store the rows instead, and a search may not join on them.

use mi_core::{AnyAggregator, Kind};
use mi_sketch::{CandidateParts, CandidateSketch, Feature};
use rayon::prelude::*;

use crate::Result;
use crate::sketching::choose::Grouping;
use crate::sketching::decode::{ColumnAtGrain, Decoded, Grouped, Keep, PARALLEL_CELLS};
use crate::sketching::toolkit::Toolkit;
use crate::sketching::wanted::WantedKeys;

/// The rows of a table in its stored shape, and the cuts that take all of them.
#[derive(Debug)]
pub(crate) struct SmallTable {
    pub(crate) kit: Toolkit,
    /// Of all columns.
    pub(crate) names: Vec<String>,
    pub(crate) rows: usize,
    pub(crate) decoded: Decoded,
    pub(crate) cuts: Vec<GroupedCut>,
    /// The size of the sketches that have features.
    size: usize,
}

#[derive(Debug)]
pub(crate) struct GroupedCut {
    pub(crate) parts: Vec<ColumnAtGrain>,
    /// The position of each feature's column, and its aggregator.
    pub(crate) features: Vec<(usize, AnyAggregator)>,
    pub(crate) grouped: Grouped,
    /// After a pass for a query, its keys alone. The features are then of those.
    pub(super) wanted: Option<Grouped>,
}

impl SmallTable {
    /// `decoded` has the parts and features of the `groupings`, none of which is split.
    pub(crate) fn new(
        kit: &Toolkit,
        wanted: Option<&WantedKeys>,
        (names, rows, decoded): (Vec<String>, usize, Decoded),
        groupings: &[&Grouping],
    ) -> Result<Self> {
        let (usual, exact) = (kit.settings.size, wanted.is_some_and(|wanted| wanted.exact));
        let size = wanted.map_or(usual, |wanted| wanted.size(usual).unwrap_or(usize::MAX));
        let features = |&(at, kind): &(usize, Kind)| kit.aggregators(kind, exact).map(move |by| (at, by));
        let cut = |by: &&Grouping| {
            let parts: Vec<ColumnAtGrain> = by.parts().collect();
            let (codes, mut hashes) = match &parts[..] {
                [part] => {
                    (Some(&decoded.hashes[part].coded().codes), decoded.hashes[part].coded().hashes.clone())
                }
                parts => (
                    None,
                    kit.sketcher
                        .compose(&Vec::from_iter(parts.iter().map(|part| decoded.hashes[part].by_row())))?,
                ),
            };
            let group = |hashes: &[u64], size| match codes {
                Some(codes) => Grouped::by_codes(codes, hashes, Keep::Lowest(size)),
                None => Grouped::by_hashes(hashes, Keep::Lowest(size)),
            };
            let grouped = group(&hashes, usual);
            let wanted = wanted.map(|wanted| {
                wanted.filter(&mut hashes);
                group(&hashes, size)
            });
            Ok(GroupedCut {
                parts,
                features: by.features.iter().flat_map(features).collect(),
                grouped,
                wanted,
            })
        };
        let cuts =
            groupings.par_iter().with_min_len(PARALLEL_CELLS / rows + 1).map(cut).collect::<Result<_>>()?;
        Ok(Self { kit: kit.clone(), names, rows, decoded, cuts, size })
    }

    /// The sketch of a cut's keys, and that of the wanted ones. Neither has features.
    pub(crate) fn keys(&self, cut: &GroupedCut) -> Result<(CandidateSketch, Option<CandidateSketch>)> {
        let wanted = cut.wanted.as_ref().map(|wanted| self.assemble(wanted, self.size, Vec::new()));
        Ok((self.assemble(&cut.grouped, self.kit.settings.size, Vec::new())?, wanted.transpose()?))
    }

    /// The sketch with features that a builder would make of a cut.
    pub(crate) fn sketch(&self, cut: &GroupedCut) -> Result<CandidateSketch> {
        let grouped = cut.wanted.as_ref().unwrap_or(&cut.grouped);
        let feature = |(at, by): &(usize, AnyAggregator)| {
            let values = grouped.aggregate(&self.decoded.values[at], by)?;
            Ok(Feature::from_parts(
                self.names[*at].clone(),
                by.info().name.to_owned(),
                by.chosen_options(),
                values,
            ))
        };
        let features = cut.features.par_iter().with_min_len(PARALLEL_CELLS / self.rows + 1).map(feature);
        self.assemble(grouped, self.size, features.collect::<Result<_>>()?)
    }

    fn assemble(&self, keys: &Grouped, size: usize, features: Vec<Feature>) -> Result<CandidateSketch> {
        Ok(CandidateSketch::from_parts(CandidateParts {
            scheme: self.kit.sketcher.scheme(),
            size,
            threshold: keys.threshold,
            rows: self.rows as u64,
            missing_keys: keys.missing,
            key_hashes: keys.hashes.clone(),
            key_rows: keys.rows.clone(),
            features,
        })?)
    }
}
