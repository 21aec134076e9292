//! Reads the sketches of a stored table on demand.

use std::borrow::Cow;
use std::sync::{Arc, OnceLock};

use mi_core::Column;
use mi_sketch::{CandidateParts, CandidateSketch, Feature, Sketcher};

use super::layout::{Block, CutHead, FeatureHead, Form, Group, Layout};
use super::pack::Packed;
use super::rows::{built_in_aggregator, built_in_sketcher, keys_of};
use crate::Result;
use crate::index::codec::Input;
use crate::index::disk::{self, Span};
use crate::index::postings;
use crate::index::segment_file::SegmentFile;
use crate::sketching::{Coded, Grouped, Keep, Record};

/// Where the blocks of a table are.
pub(in crate::index) struct Body {
    pub(in crate::index) span: Span,
    /// The bytes from its start on, if it is small enough to have been read with the record.
    pub(in crate::index) bytes: Option<Vec<u8>>,
}

/// A table of a segment, and what has been decoded of it.
pub(in crate::index) struct Table<'a> {
    segment: &'a SegmentFile,
    pub(in crate::index) record: Arc<Record>,
    layout: Layout,
    body: Body,
    /// Where each block starts in the body.
    starts: Vec<u64>,
    sketcher: OnceLock<Option<Sketcher>>,
    /// By block.
    columns: Vec<OnceLock<Box<Column<'static>>>>,
    /// By group.
    listed: Vec<OnceLock<Vec<u64>>>,
    grouped: Vec<OnceLock<Grouped>>,
}

/// What the cell holds, once it holds what `make` gives.
pub(in crate::index) fn cached<T>(cell: &OnceLock<T>, make: impl FnOnce() -> Result<T>) -> Result<&T> {
    match cell.get() {
        Some(value) => Ok(value),
        None => make().map(|value| cell.get_or_init(|| value)),
    }
}

fn cells<T>(count: usize) -> Vec<OnceLock<T>> {
    (0..count).map(|_| OnceLock::new()).collect()
}

impl<'a> Table<'a> {
    /// `None` if the parts contradict one another.
    pub(in crate::index) fn new(
        segment: &'a SegmentFile,
        record: Record,
        layout: Layout,
        body: Body,
    ) -> Option<Self> {
        layout.is_sound(record.cuts.len(), body.span.len).then(|| Self {
            segment,
            record: Arc::new(record),
            body,
            starts: layout
                .blocks
                .iter()
                .scan(0, |end, len| Some(std::mem::replace(end, *end + len)))
                .collect(),
            sketcher: OnceLock::new(),
            columns: cells(layout.blocks.len()),
            listed: cells(layout.groups.len()),
            grouped: cells(layout.groups.len()),
            layout,
        })
    }

    /// The group of each cut.
    pub(in crate::index) fn groups(&self) -> Vec<usize> {
        self.layout.cuts.iter().map(|cut| cut.group).collect()
    }

    /// The columns that each cut has features of.
    pub(in crate::index) fn features(&self) -> Vec<Vec<String>> {
        let columns = |cut: &CutHead| {
            let mut names: Vec<_> =
                cut.features.iter().map(|&at| self.layout.features[at].name.clone()).collect();
            names.dedup();
            names
        };
        self.layout.cuts.iter().map(columns).collect()
    }

    fn sound<T>(&self, value: Option<T>) -> Result<T> {
        value.ok_or_else(|| {
            self.segment.bad_sketch(&self.record, "it fails its checksum or contradicts itself")
        })
    }

    fn bytes(&self, start: u64, len: u64) -> Result<Cow<'_, [u8]>> {
        Ok(match &self.body.bytes {
            Some(bytes) => bytes[start as usize..][..len as usize].into(),
            None => self.segment.read(Span { offset: self.body.span.offset + start, len })?.into(),
        })
    }

    fn block<T>(&self, block: Block, read: impl FnOnce(&mut Input<'_>) -> Option<T>) -> Result<T> {
        let bytes = self.bytes(*self.sound(self.starts.get(block))?, self.layout.blocks[block])?;
        self.sound(disk::checked(&bytes).and_then(|bytes| Input::whole(bytes, read)))
    }

    fn column(&self, block: Block) -> Result<&Column<'static>> {
        let read = || self.block(block, |input| input.column(self.layout.rows, None).map(Box::new));
        Ok(cached(self.sound(self.columns.get(block))?, read)?)
    }

    fn grouped(&self, cut: usize) -> Result<&Grouped> {
        let cut = &self.layout.cuts[cut];
        cached(&self.grouped[cut.group], || {
            let Group::FromRows(parts) = &self.layout.groups[cut.group] else { return self.sound(None) };
            let sketcher = self.sketcher.get_or_init(|| built_in_sketcher(&self.layout.scheme.as_ref()?.0));
            let sketcher = self.sound(sketcher.as_ref())?;
            let part = |&(block, form): &(Block, Form)| match form {
                Form::Hashes => self.block(block, |input| {
                    let (codes, count) = input.codes(self.layout.rows)?;
                    Some(Coded { codes, hashes: input.integers(count)? })
                }),
                _ => self.sound(keys_of(self.column(block)?, form, sketcher)),
            };
            let parts: Vec<Coded> = parts.iter().map(part).collect::<Result<_>>()?;
            let keep = Keep::Upto(cut.threshold);
            if let [key] = &parts[..] {
                return Ok(Grouped::by_codes(&key.codes, &key.hashes, keep));
            }
            let parts: Vec<Vec<u64>> = parts.iter().map(|part| part.by_row().collect()).collect();
            let hashes = sketcher.compose(&Vec::from_iter(parts.iter().map(Vec::as_slice)));
            Ok(Grouped::by_hashes(&self.sound(hashes.ok())?, keep))
        })
    }

    /// The hashes of all the cuts in the group of this one.
    fn group_hashes(&self, cut: usize) -> Result<&[u64]> {
        let group = self.layout.cuts[cut].group;
        Ok(match self.layout.groups[group] {
            Group::Listed(block) => {
                cached(&self.listed[group], || self.block(block, |input| input.rising()))?
            }
            Group::FromRows(_) => &self.grouped(cut)?.hashes,
        })
    }

    /// The sketch of a cut, without its features.
    pub(in crate::index) fn keys(&self, cut: usize) -> Result<CandidateSketch> {
        let listed = self.sound(self.layout.cuts.get(cut))?.listed;
        let all = self.group_hashes(cut)?;
        let (hashes, rows) = match listed {
            None => (all.to_vec(), self.grouped(cut)?.rows.clone()),
            Some(block) => self.block(block, |input| {
                let mut hashes = input.rising()?;
                for place in &mut hashes {
                    *place = *all.get(usize::try_from(*place).ok()?)?;
                }
                let rows = input.integers(hashes.len())?;
                Some((hashes, rows))
            })?,
        };
        self.sketch(cut, hashes, rows, Vec::new())
    }

    /// The whole sketch of a cut, from what [`Table::keys`] gave.
    pub(in crate::index) fn with_features(
        &self,
        cut: usize,
        keys: &CandidateSketch,
    ) -> Result<CandidateSketch> {
        let (head, rows) = (&self.layout.cuts[cut], keys.key_rows());
        let heads = head.features.iter().map(|&at| &self.layout.features[at]);
        let values: Vec<Column> = match head.listed {
            Some(block) => self.block(block.wrapping_add(1), |input| {
                let mut values: Vec<Column> = Vec::new();
                for at in 0..head.features.len() {
                    values.push(match input.count()? {
                        0 => input.column(rows.len(), Some(rows))?,
                        back => values[at.checked_sub(back)?].clone(),
                    });
                }
                Some(values)
            })?,
            None => {
                let (grouped, mut known) = (self.grouped(cut)?, Vec::new());
                let aggregate = |head: &FeatureHead| {
                    let name = (head.agg.clone(), head.options.clone());
                    let at = known.iter().position(|(known, _)| *known == name).unwrap_or(known.len());
                    if at == known.len() {
                        known.push((name, self.sound(built_in_aggregator(&head.agg, &head.options))?));
                    }
                    self.sound(grouped.aggregate(self.column(self.sound(head.column)?)?, &known[at].1).ok())
                };
                heads.clone().map(aggregate).collect::<Result<_>>()?
            }
        };
        let feature = |(head, values): (&FeatureHead, _)| {
            Feature::from_parts(head.name.clone(), head.agg.clone(), head.options.clone(), values)
        };
        self.sketch(cut, keys.key_hashes().to_vec(), rows.to_vec(), heads.zip(values).map(feature).collect())
    }

    fn sketch(
        &self,
        cut: usize,
        key_hashes: Vec<u64>,
        key_rows: Vec<u64>,
        features: Vec<Feature>,
    ) -> Result<CandidateSketch> {
        let (head, (scheme, size)) = (&self.layout.cuts[cut], self.sound(self.layout.scheme.clone())?);
        let (threshold, rows, missing_keys) = (head.threshold, head.rows, head.missing_keys);
        let parts =
            CandidateParts { scheme, size, threshold, rows, missing_keys, key_hashes, key_rows, features };
        self.segment.fitting(&self.record, CandidateSketch::from_parts(parts))
    }

    /// Reads every block and every sketch.
    pub(in crate::index) fn verify(&self) -> Result<()> {
        self.packed()?;
        (0..self.layout.cuts.len()).try_for_each(|cut| self.with_features(cut, &self.keys(cut)?).map(drop))
    }

    /// The table as it is stored, to be stored elsewhere. Damage is not passed on.
    pub(in crate::index) fn packed(&self) -> Result<Packed> {
        let body = self.bytes(0, self.body.span.len)?.into_owned();
        for (&start, &len) in self.starts.iter().zip(&self.layout.blocks) {
            self.sound(disk::checked(&body[start as usize..][..len as usize]))?;
        }
        let postings = |(group, (_, cut)): (usize, (u64, usize))| {
            self.sound(self.layout.cuts.get(cut).filter(|cut| cut.group == group))?;
            Ok(postings::shortened(self.group_hashes(cut)?))
        };
        let postings =
            self.layout.group_heads().into_iter().enumerate().map(postings).collect::<Result<_>>()?;
        Ok(Packed { record: Record::clone(&self.record), layout: self.layout.clone(), body, postings })
    }
}
