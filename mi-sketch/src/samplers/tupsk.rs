//! `tupsk`.

use foldhash::HashMap;
use mi_core::{Info, RowPicker, Sampler, lowest_ranked};

use super::Draw;

/// Tuple-based sampling (Santos, Korn and Freire, section IV-B), and the default.
///
/// A row's rank is a hash of its key and of how many times that key has occurred, so every row is
/// equally likely to be kept. The rank of a first occurrence is the key's own hash, which is what
/// a candidate sketch ranks by. It needs a counter for each distinct key of the target's table.
#[derive(Clone, Copy, Debug, Default)]
pub struct Tupsk;

built_in!(Sampler: Tupsk, Info::new("tupsk", "Rows with equal chances, coordinated on each key's first row"));

impl Sampler for Tupsk {
    fn pick_rows(&self, size: usize, _: u64) -> Box<dyn RowPicker> {
        let mut seen = HashMap::<u64, u64>::default();
        lowest_ranked(size, move |key, _| {
            let occurrence = seen.entry(key).or_default();
            *occurrence += 1;
            Some(if *occurrence == 1 { key } else { Draw::Occurrence.rank(key, *occurrence) })
        })
    }
}
