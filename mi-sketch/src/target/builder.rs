//! One pass over the table with the target.

use std::fmt;

use mi_core::{
    Column, Hasher, IntoColumn, KeyColumn, KeyPart, Kind, Labels, MISSING_KEY, RowPicker, Sampler,
};

use super::TargetSketch;
use super::buffer::RowBuffer;
use crate::limits::{CHUNK, UNBOUNDED};
use crate::parts::KeyParts;
use crate::shape::Shape;
use crate::{Error, Result, Sketcher, scan};

/// Builds a [`TargetSketch`] from batches of rows. [`Sketcher::target`] starts one.
///
/// A push that fails for its input leaves the builder as it was.
pub struct TargetBuilder {
    sketcher: Sketcher,
    shape: Shape,
    key_parts: KeyParts,
    /// `None` keeps every row.
    picker: Option<Box<dyn RowPicker>>,
    /// Set once the picker has named a row that it may not.
    picker_failed: bool,
    offered: u64,
    missing_keys: u64,
    missing_targets: u64,
    buffer: RowBuffer,
    /// How many rows may be buffered before the picker is asked which can go.
    buffer_limit: usize,
    wanted: Vec<u64>,
}

impl<H: Hasher + ?Sized, S: Sampler + ?Sized> Sketcher<H, S> {
    /// Starts a sketch of the table with the target, which is a column of `kind`.
    pub fn target(&self, kind: Kind) -> TargetBuilder {
        TargetBuilder::new(self.to_dyn(), kind)
    }
}

impl TargetBuilder {
    fn new(sketcher: Sketcher, kind: Kind) -> Self {
        let Sketcher { size, seed, .. } = sketcher;
        Self {
            shape: Shape::new(kind),
            key_parts: KeyParts::default(),
            picker: (size != UNBOUNDED).then(|| sketcher.sampler().pick_rows(size, seed)),
            picker_failed: false,
            offered: 0,
            missing_keys: 0,
            missing_targets: 0,
            buffer: RowBuffer::default(),
            buffer_limit: size.saturating_mul(2),
            wanted: Vec::new(),
            sketcher,
        }
    }

    /// Takes in a batch: the columns of the key, and the target. Rows with a missing key or target
    /// are left out and counted.
    pub fn push(&mut self, keys: &[&KeyColumn], target: &Column<'_>) -> Result<()> {
        let rows = self.sketcher.check_keys(keys)?;
        let key_parts = self.key_parts.after(keys.len())?;
        self.push_batch(rows, target, |sketcher, first, hashes| sketcher.hash_chunk(keys, first, hashes))?;
        self.key_parts = key_parts;
        Ok(())
    }

    /// [`TargetBuilder::push`] for a key of one part, from slices or other containers.
    ///
    /// ```
    /// use mi_core::Kind;
    /// use mi_sketch::{Avg, Sketcher, Tupsk, Xxh3};
    ///
    /// let sketcher = Sketcher::new(Xxh3, Tupsk);
    /// let mut trips = sketcher.target(Kind::Numbers);
    /// trips.push_of(["mon", "tue", "mon"], &[310, 120, 290])?;
    /// let mut weather = sketcher.candidate().feature("rain", Kind::Numbers, Avg)?;
    /// weather.push_of(["mon", "wed"], [&[0.5_f32, 6.0]])?;
    /// assert_eq!(trips.finish()?.join(&weather.finish()?, "rain")?.len(), 2);
    /// # Ok::<(), mi_core::Error>(())
    /// ```
    pub fn push_of<'t>(
        &mut self,
        keys: impl IntoIterator<Item: KeyPart>,
        target: impl IntoColumn<'t>,
    ) -> Result<()> {
        self.push(&[&self.sketcher.key_column(keys)], &target.try_into_column()?)
    }

    /// As [`TargetBuilder::push`], with keys that a sketcher of the same scheme has
    /// [hashed](Sketcher::hash_keys).
    pub fn push_hashed(&mut self, hashes: &[u64], target: &Column<'_>) -> Result<()> {
        self.push_batch(hashes.len(), target, |_, first, chunk| {
            chunk.copy_from_slice(&hashes[first..][..chunk.len()]);
        })
    }

    /// The finished sketch.
    pub fn finish(mut self) -> Result<TargetSketch> {
        if let Some(picker) = self.picker.take() {
            self.picker_failed |= !self.buffer.retain(picker.finish(), self.shape);
        }
        self.check_picker()?;
        let Self { sketcher, missing_keys, missing_targets, .. } = self;
        let rows = self.offered + missing_keys + missing_targets;
        let (scheme, (key_hashes, target)) = (sketcher.scheme(), self.buffer.finish(self.shape));
        Ok(TargetSketch {
            scheme,
            size: sketcher.size,
            key_parts: self.key_parts,
            rows,
            missing_keys,
            missing_targets,
            key_hashes,
            target,
        })
    }

    /// `hash` fills a chunk with the key hashes of the rows from a given one on.
    fn push_batch(
        &mut self,
        rows: usize,
        target: &Column<'_>,
        hash: impl Fn(&Sketcher, usize, &mut [u64]),
    ) -> Result<()> {
        self.shape.check(target, rows)?;
        self.shape.learn(target);
        let (mut hashes, mut places) = ([0; CHUNK], [0; CHUNK]);
        for first in (0..rows).step_by(CHUNK) {
            let hashes = &mut hashes[..CHUNK.min(rows - first)];
            hash(&self.sketcher, first, hashes);
            if is_whole(hashes, target, first) {
                self.offer(hashes, target, |at| first + at);
                continue;
            }
            let mut usable = 0;
            for at in 0..hashes.len() {
                if hashes[at] == MISSING_KEY {
                    self.missing_keys += 1;
                } else if target.is_missing(first + at) {
                    self.missing_targets += 1;
                } else {
                    (hashes[usable], places[usable]) = (hashes[at], first + at);
                    usable += 1;
                }
            }
            self.offer(&hashes[..usable], target, |at| places[at]);
        }
        self.check_picker()
    }

    /// Offers rows to the picker and copies those it wants. `place` says where each is in `target`.
    fn offer(&mut self, hashes: &[u64], target: &Column<'_>, place: impl Fn(usize) -> usize) {
        let first = self.offered;
        self.offered += hashes.len() as u64;
        self.wanted.clear();
        match &mut self.picker {
            Some(picker) => picker.offer(hashes, first, &mut self.wanted),
            None => self.wanted.extend(first..self.offered),
        }
        let mut lowest = first;
        for &number in &self.wanted {
            if !(lowest..self.offered).contains(&number) {
                self.picker_failed = true;
                return;
            }
            let at = (number - first) as usize;
            self.buffer.push(number, hashes[at], target, place(at));
            lowest = number + 1;
        }
        if let Some(picker) = self.picker.as_ref().filter(|_| self.buffer.len() > self.buffer_limit) {
            self.picker_failed |= !self.buffer.retain(picker.held(), self.shape);
            self.buffer_limit = self.buffer_limit.max(2 * self.buffer.len());
        }
    }

    fn check_picker(&self) -> Result<()> {
        self.sketcher.health()?;
        if !self.picker_failed {
            return Ok(());
        }
        let message =
            "its picker must want only rows just offered, in rising order, and keep only rows it wanted";
        Err(Error::broken(self.sketcher.sampler().info().name, message))
    }
}

/// Whether no key or target is missing in a chunk that starts at row `first`. Unlike a test of
/// each row in turn, these loops vectorise.
fn is_whole(hashes: &[u64], target: &Column<'_>, first: usize) -> bool {
    let mut rows = first..first + hashes.len();
    let lacks_target = match target {
        Column::Labels(labels) => labels.codes()[rows].contains(&Labels::MISSING),
        Column::Numbers(numbers) => scan::has_nan(&numbers[rows]),
        Column::Vectors(_) => rows.any(|row| target.is_missing(row)),
    };
    !lacks_target && scan::count_missing(hashes) == 0
}

impl fmt::Debug for TargetBuilder {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let mut shown = f.debug_struct("TargetBuilder");
        shown.field("sketcher", &self.sketcher).field("kind", &self.shape.kind).finish_non_exhaustive()
    }
}
