//! The hashes of one part of a key for one batch, in whichever form is asked for.

use std::sync::OnceLock;

use foldhash::HashMap;
use mi_core::{Labels, MISSING_KEY};
use mi_tables::Shared;

use super::grouped::Coded;

#[derive(Debug)]
pub(crate) struct Hashes {
    shared: Shared<u64>,
    by_row: OnceLock<Option<Vec<u64>>>,
    coded: OnceLock<Coded>,
}

impl Hashes {
    pub(crate) fn new(shared: Shared<u64>) -> Self {
        Self { shared, by_row: OnceLock::new(), coded: OnceLock::new() }
    }

    pub(crate) fn by_row(&self) -> &[u64] {
        self.by_row.get_or_init(|| self.shared.spread()).as_deref().unwrap_or(&self.shared.values)
    }

    /// With one code for each hash, in order of first appearance, and none for a missing key.
    pub(crate) fn coded(&self) -> &Coded {
        self.coded.get_or_init(|| {
            let all = &self.shared.values;
            let (mut known, mut hashes) =
                (HashMap::with_capacity_and_hasher(all.len(), Default::default()), Vec::new());
            let code = |&hash: &u64| match hash {
                MISSING_KEY => Labels::MISSING,
                _ => *known.entry(hash).or_insert_with(|| {
                    hashes.push(hash);
                    hashes.len() as u32 - 1
                }),
            };
            Coded { codes: self.shared.with(all.iter().map(code).collect()).into_rows(), hashes }
        })
    }

    /// Whether each row has the same hash in both.
    pub(crate) fn equals(&self, other: &Self) -> bool {
        match self.shared.places == other.shared.places {
            true => self.shared.values == other.shared.values,
            false => self.by_row() == other.by_row(),
        }
    }
}
