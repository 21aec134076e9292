//! What the blocks of a stored table hold. The fields of the types here are stored, and may not change.

use mi_core::Options;
use mi_sketch::Scheme;
use mi_tables::Grain;
use serde::{Deserialize, Serialize};

use crate::sketching::Grouped;

/// The number of a block in the body.
pub(super) type Block = usize;

#[derive(Clone, Debug, Default, Serialize, Deserialize)]
pub(in crate::index) struct Layout {
    /// The scheme and size of the sketches, if there are any.
    pub(super) scheme: Option<(Scheme, usize)>,
    /// The length of each block, with its checksum.
    pub(super) blocks: Vec<u64>,
    /// The number of rows that are stored.
    pub(super) rows: usize,
    pub(super) features: Vec<FeatureHead>,
    pub(super) groups: Vec<Group>,
    /// In the order of the record's.
    pub(super) cuts: Vec<CutHead>,
}

#[derive(Clone, Debug, PartialEq, Eq, Hash, Serialize, Deserialize)]
pub(super) struct FeatureHead {
    pub(super) name: String,
    pub(super) agg: String,
    pub(super) options: Options,
    /// Its column, if the rows are stored.
    pub(super) column: Option<Block>,
}

/// The keys of one cut, or of all that differ only in their filters. Postings lead to a group.
#[derive(Clone, Debug, Serialize, Deserialize)]
pub(super) enum Group {
    /// A block with the hashes of all its cuts.
    Listed(Block),
    /// The parts of the key of its one cut.
    FromRows(Vec<(Block, Form)>),
}

/// How a block with a value for each row gives key hashes.
#[derive(Clone, Copy, Debug, PartialEq, Serialize, Deserialize)]
pub(super) enum Form {
    /// It is a column whose labels or numbers are the keys.
    Values,
    /// It is a column of the numbers of periods.
    Periods(Grain),
    /// It holds codes, and the hash of each.
    Hashes,
}

#[derive(Clone, Debug, Serialize, Deserialize)]
pub(super) struct CutHead {
    pub(super) group: usize,
    pub(super) threshold: u64,
    pub(super) rows: u64,
    pub(super) missing_keys: u64,
    /// Positions in [`Layout::features`].
    pub(super) features: Vec<usize>,
    /// If it is listed, this block has the place of each key in its group and its rows. The next has the values.
    pub(super) listed: Option<Block>,
}

impl Layout {
    /// Whether every number in it leads somewhere, in a table with so many cuts and bytes.
    pub(super) fn is_sound(&self, cuts: usize, bytes: u64) -> bool {
        let is_sound = |cut: &CutHead| {
            let is_listed = self.groups.get(cut.group).map(|group| matches!(group, Group::Listed(_)));
            is_listed == Some(cut.listed.is_some()) && cut.features.iter().all(|&at| at < self.features.len())
        };
        self.cuts.len() == cuts
            && self.cuts.iter().all(is_sound)
            && self.rows <= Grouped::MOST_ROWS
            && self.blocks.iter().try_fold(0_u64, |sum, &len| sum.checked_add(len)) == Some(bytes)
    }

    /// The lowest threshold and a cut of each group.
    pub(in crate::index) fn group_heads(&self) -> Vec<(u64, usize)> {
        let mut heads = vec![(u64::MAX, 0); self.groups.len()];
        for (at, cut) in self.cuts.iter().enumerate() {
            heads[cut.group] = (heads[cut.group].0.min(cut.threshold), at);
        }
        heads
    }
}
