//! Puts a table's sketches into the form in which they are stored.

use foldhash::HashMap;
use serde::{Deserialize, Serialize};

use super::layout::Layout;
use super::pack_rows;
use super::packer::Packer;
use crate::Result;
use crate::sketching::{Cut, Record, TableSketches};

/// A table as it is stored. Its record may still change.
#[derive(Clone, Debug, Serialize, Deserialize)]
pub(crate) struct Packed {
    pub(crate) record: Record,
    pub(in crate::index) layout: Layout,
    pub(in crate::index) body: Vec<u8>,
    /// The shortened hashes of each group, in rising order.
    pub(in crate::index) postings: Vec<Vec<u64>>,
}

impl Packed {
    pub(crate) fn new(TableSketches { record, sketches, small, .. }: TableSketches) -> Result<Self> {
        let (mut packer, mut heads, mut listed) = (Packer::default(), Vec::new(), Vec::new());
        packer.layout.scheme = sketches.first().map(|sketch| (sketch.scheme().clone(), sketch.size()));
        if let Some(small) = small.filter(|small| !small.cuts.is_empty()) {
            packer.layout.scheme = Some((small.kit.sketcher.scheme(), small.kit.settings.size));
            heads = pack_rows::where_smaller(&small, &mut packer);
            for (at, cut) in small.cuts.iter().enumerate().filter(|&(at, _)| heads[at].is_none()) {
                listed.push((at, small.sketch(cut)?));
            }
        }
        listed.extend((heads.len()..).zip(sketches));
        heads.resize(record.cuts.len(), None);
        let (mut numbers, mut groups) = (HashMap::default(), Vec::<(Vec<usize>, Vec<_>)>::new());
        for (at, sketch) in &listed {
            let Cut { shape, key, time, .. } = &record.cuts[*at];
            let number = *numbers.entry((shape, key, time)).or_insert(groups.len());
            groups.resize(groups.len().max(number + 1), Default::default());
            groups[number].0.push(*at);
            groups[number].1.push(sketch);
        }
        drop(numbers);
        for (cuts, sketches) in groups {
            cuts.into_iter().zip(packer.list(&sketches)).for_each(|(at, head)| heads[at] = Some(head));
        }
        let Packer { mut layout, body, postings, .. } = packer;
        layout.cuts = heads.into_iter().flatten().collect();
        Ok(Self { record, layout, body, postings })
    }

    /// The names of the table's keys and features.
    pub(crate) fn used_columns(&self) -> impl Iterator<Item = &str> + Clone {
        let cuts = self.record.cuts.iter();
        let keys = cuts.flat_map(|cut| cut.key.iter().chain(cut.filter.iter().map(|(column, _)| column)));
        keys.chain(self.layout.features.iter().map(|feature| &feature.name)).map(String::as_str)
    }
}
