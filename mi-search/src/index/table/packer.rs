//! Writes the blocks of a table, and notes in its layout what they hold.

use foldhash::HashMap;
use mi_sketch::{CandidateSketch, Feature};

use super::layout::{Block, CutHead, FeatureHead, Group, Layout};
use crate::index::codec::Output;
use crate::index::{disk, postings};

#[derive(Default)]
pub(super) struct Packer {
    pub(super) layout: Layout,
    pub(super) body: Vec<u8>,
    pub(super) postings: Vec<Vec<u64>>,
    features: HashMap<FeatureHead, usize>,
}

impl Packer {
    pub(super) fn block(&mut self, write: impl FnOnce(&mut Output)) -> Block {
        let (start, mut output) = (self.body.len(), Output(std::mem::take(&mut self.body)));
        write(&mut output);
        self.body = output.0;
        disk::add_checksum(&mut self.body, start);
        self.layout.blocks.push((self.body.len() - start) as u64);
        self.layout.blocks.len() - 1
    }

    pub(super) fn group(&mut self, group: Group, hashes: &[u64]) {
        self.layout.groups.push(group);
        self.postings.push(postings::shortened(hashes));
    }

    /// The position of a feature in the layout, to which it is added if it is new.
    pub(super) fn feature(&mut self, head: FeatureHead) -> usize {
        *self.features.entry(head).or_insert_with_key(|head| {
            self.layout.features.push(head.clone());
            self.layout.features.len() - 1
        })
    }

    /// Of a cut in the last group, which is listed from this block on.
    fn head(&mut self, sketch: &CandidateSketch, listed: Block) -> CutHead {
        let number = |feature: &Feature| {
            let (name, agg) = (feature.name().to_owned(), feature.agg().to_owned());
            self.feature(FeatureHead { name, agg, options: feature.agg_options().clone(), column: None })
        };
        CutHead {
            features: sketch.features().iter().map(number).collect(),
            group: self.layout.groups.len() - 1,
            threshold: sketch.threshold(),
            rows: sketch.rows(),
            missing_keys: sketch.missing_keys(),
            listed: Some(listed),
        }
    }

    /// Lists the sketches of one group.
    pub(super) fn list(&mut self, sketches: &[&CandidateSketch]) -> Vec<CutHead> {
        let mut all: Vec<u64> = sketches.iter().flat_map(|sketch| sketch.key_hashes()).copied().collect();
        all.sort_unstable();
        all.dedup();
        let block = self.block(|output| output.rising(&all));
        self.group(Group::Listed(block), &all);
        let list = |sketch: &&CandidateSketch| {
            let (hashes, rows, features) = (sketch.key_hashes(), sketch.key_rows(), sketch.features());
            let places: Vec<u64> = match hashes.len() == all.len() {
                true => (0..all.len() as u64).collect(),
                false => hashes.iter().map(|hash| all.partition_point(|other| other < hash) as u64).collect(),
            };
            let block = self.block(|output| {
                output.rising(&places);
                output.integers(rows);
            });
            let rows = rows.iter().any(|&rows| rows > 1).then_some(rows);
            self.block(|output| {
                for (at, feature) in features.iter().enumerate() {
                    let back = copied(features, at);
                    output.count(back.unwrap_or(0));
                    if back.is_none() {
                        output.column(feature.values(), rows);
                    }
                }
            });
            self.head(sketch, block)
        };
        sketches.iter().map(list).collect()
    }
}

/// How far back a feature of the same column has the same values, as it does if no key has two rows.
fn copied(features: &[Feature], at: usize) -> Option<usize> {
    let mut earlier = features[..at].iter().rev().take_while(|other| other.name() == features[at].name());
    earlier.position(|other| other.values() == features[at].values()).map(|back| back + 1)
}
