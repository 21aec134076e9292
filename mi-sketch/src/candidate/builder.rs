//! One pass over a candidate table.

use std::fmt;

use foldhash::HashSet;
use mi_core::{
    AnyAggregator, Column, Groups, Hasher, IntoColumn, KeyColumn, KeyPart, Kind, MISSING_KEY, Sampler,
};

use super::kept::Kept;
use super::{CandidateSketch, Feature};
use crate::limits::{CHUNK, UNBOUNDED};
use crate::parts::KeyParts;
use crate::shape::Shape;
use crate::{Error, Result, Sketcher, scan};

/// Builds a [`CandidateSketch`] from batches of rows. [`Sketcher::candidate`] starts one.
///
/// It holds state for little more than `size` keys, however many the table has. A push that fails
/// leaves it as it was.
pub struct CandidateBuilder {
    sketcher: Sketcher,
    key_parts: KeyParts,
    aggregated: bool,
    rows: u64,
    missing_keys: u64,
    kept: Kept,
    features: Vec<Declared>,
    names: HashSet<String>,
    ranks: Vec<u64>,
    /// The row and slot of each value of the current chunk that is to be folded in.
    pending: Vec<(u32, u32)>,
}

/// A value column.
struct Declared {
    name: String,
    shape: Shape,
    /// One feature for each.
    aggregators: Vec<(AnyAggregator, Groups)>,
}

impl<H: Hasher + ?Sized, S: Sampler + ?Sized> Sketcher<H, S> {
    /// Starts a sketch of a candidate table.
    pub fn candidate(&self) -> CandidateBuilder {
        CandidateBuilder::new(self.to_dyn())
    }
}

impl CandidateBuilder {
    fn new(sketcher: Sketcher) -> Self {
        Self {
            aggregated: sketcher.size == UNBOUNDED || sketcher.sampler().aggregates(),
            key_parts: KeyParts::default(),
            rows: 0,
            missing_keys: 0,
            kept: Kept::new(sketcher.size, u64::MAX),
            features: Vec::new(),
            names: HashSet::default(),
            ranks: Vec::new(),
            pending: Vec::new(),
            sketcher,
        }
    }

    /// Declares the next value column. Each needs its own name, and all come before the first row.
    /// A sketch with no features still counts keys.
    pub fn feature(
        mut self,
        name: impl Into<String>,
        kind: Kind,
        aggregator: impl Into<AnyAggregator>,
    ) -> Result<Self> {
        let (name, aggregator) = (name.into(), aggregator.into());
        if self.rows > 0 {
            return Err(Error::LateFeature { name });
        }
        if !self.names.insert(name.clone()) {
            return Err(Error::DuplicateFeature { name });
        }
        self.features.push(Declared { name, shape: Shape::new(kind), aggregators: Vec::with_capacity(1) });
        self.also(aggregator)
    }

    /// Holds the column that was declared last under one more aggregator. That makes a further
    /// feature of the same name, and a batch still has the column once.
    pub fn also(mut self, aggregator: impl Into<AnyAggregator>) -> Result<Self> {
        let (column, aggregator) = (self.features.last_mut().ok_or(Error::NoFeature)?, aggregator.into());
        if self.rows > 0 {
            return Err(Error::LateFeature { name: column.name.clone() });
        }
        let agg = aggregator.info().name;
        if column.aggregators.iter().any(|(earlier, _)| earlier.info().name == agg) {
            return Err(Error::DuplicateFeature { name: format!("{agg} of {}", column.name) });
        }
        let groups = aggregator.groups(column.shape.kind)?;
        column.aggregators.push((aggregator, groups));
        Ok(self)
    }

    /// Takes in a batch: the columns of the key, and a column for each feature in the order declared.
    /// Rows with a missing key are left out and counted.
    pub fn push(&mut self, keys: &[&KeyColumn], values: &[Column<'_>]) -> Result<()> {
        let rows = self.sketcher.check_keys(keys)?;
        let key_parts = self.key_parts.after(keys.len())?;
        self.admit(rows, values)?;
        self.key_parts = key_parts;
        let mut buffer = [0; CHUNK];
        for first in (0..rows).step_by(CHUNK) {
            let hashes = &mut buffer[..CHUNK.min(rows - first)];
            self.sketcher.hash_chunk(keys, first, hashes);
            self.push_chunk(hashes, first, values)?;
        }
        self.sketcher.health()
    }

    /// [`CandidateBuilder::push`] for a key of one part, from slices or other containers: one for each
    /// feature. [`TargetBuilder::push_of`](crate::TargetBuilder::push_of) has an example.
    pub fn push_of<'v>(
        &mut self,
        keys: impl IntoIterator<Item: KeyPart>,
        values: impl IntoIterator<Item: IntoColumn<'v>>,
    ) -> Result<()> {
        let values = values.into_iter().map(IntoColumn::try_into_column).collect::<Result<Vec<_>, _>>()?;
        self.push(&[&self.sketcher.key_column(keys)], &values)
    }

    /// As [`CandidateBuilder::push`], with keys that a sketcher of the same scheme has
    /// [hashed](Sketcher::hash_keys).
    pub fn push_hashed(&mut self, hashes: &[u64], values: &[Column<'_>]) -> Result<()> {
        self.admit(hashes.len(), values)?;
        let mut chunks = hashes.chunks(CHUNK).enumerate();
        chunks.try_for_each(|(number, chunk)| self.push_chunk(chunk, number * CHUNK, values))?;
        self.sketcher.health()
    }

    /// How many states each feature has room for, and how many rows went into those in use.
    #[doc(hidden)]
    pub fn held(&self) -> (usize, u64) {
        self.kept.usage()
    }

    /// The finished sketch.
    pub fn finish(self) -> Result<CandidateSketch> {
        self.into_sketch(true)
    }

    /// The finished sketch [without its states](CandidateSketch::without_states), at less cost than
    /// saving them and dropping them.
    pub fn finish_without_states(self) -> Result<CandidateSketch> {
        self.into_sketch(false)
    }

    fn into_sketch(self, with_states: bool) -> Result<CandidateSketch> {
        let Self { sketcher, key_parts, aggregated, rows, missing_keys, .. } = self;
        sketcher.health()?;
        let (scheme, (keys, order)) = (sketcher.scheme(), self.kept.finish());
        if keys.hashes.is_empty() && rows > missing_keys {
            let message =
                "it gave more keys the lowest rank than a sketch holds; ranks must be spread evenly";
            return Err(Error::broken(&scheme.sampler, message));
        }
        let mut features = Vec::with_capacity(self.features.len());
        for Declared { name, shape, aggregators } in self.features {
            for (aggregator, mut groups) in aggregators {
                features.push(Feature {
                    name: name.clone(),
                    aggregator: aggregator.info().name.to_owned(),
                    options: aggregator.chosen_options(),
                    input: shape.kind,
                    states: with_states.then(|| groups.save(&order)).transpose()?,
                    values: groups.finish(&order)?,
                });
            }
        }
        let size = sketcher.size;
        Ok(CandidateSketch { scheme, size, key_parts, aggregated, rows, missing_keys, keys, features })
    }

    /// Checks the whole batch, and only then counts it.
    fn admit(&mut self, rows: usize, values: &[Column<'_>]) -> Result<()> {
        if values.len() != self.features.len() {
            return Err(Error::ColumnCount { expected: self.features.len(), found: values.len() });
        }
        if u32::try_from(rows).is_err() {
            return Err(Error::BatchTooLarge { found: rows });
        }
        if !self.kept.has_room_for(rows) {
            return Err(Error::TooManyKeys);
        }
        self.features
            .iter()
            .zip(values)
            .try_for_each(|(feature, column)| feature.shape.check(column, rows))?;
        self.features.iter_mut().zip(values).for_each(|(feature, column)| feature.shape.learn(column));
        self.rows += rows as u64;
        self.kept.expect(rows);
        Ok(())
    }

    /// Takes in the rows of an admitted batch from `first` on, whose key hashes are `hashes`.
    fn push_chunk(&mut self, hashes: &[u64], first: usize, values: &[Column<'_>]) -> Result<()> {
        let Self { kept, ranks, pending, features, .. } = self;
        hashes.clone_into(ranks);
        self.sketcher.rank_keys(ranks);
        pending.clear();
        let mut at = 0;
        self.missing_keys += scan::count_missing(hashes) as u64;
        // Most rows of a large table are passed over in this search, which writes nothing.
        while let Some(next) = scan::next_upto(ranks, at, kept.threshold) {
            at = next;
            if hashes[at] != MISSING_KEY {
                // A sorted table has each key's rows together, and one look-up serves them all.
                let run = hashes[at..].iter().take_while(|&&hash| hash == hashes[at]).count();
                let (slot, is_new) = kept.add(hashes[at], ranks[at], run as u64);
                let folded = if self.aggregated { run } else { usize::from(is_new) };
                pending.extend((first + at..first + at + folded).map(|row| (row as u32, slot)));
                at += run - 1;
                // Pruning at once keeps slot numbers low, and each feature has a state for every number.
                if is_new && kept.needs_pruning() {
                    let freed = kept.prune();
                    let mut all = features.iter_mut().flat_map(|feature| &mut feature.aggregators);
                    all.try_for_each(|(_, groups)| groups.reset(freed))?;
                    pending.retain(|&(_, slot)| kept.holds(slot));
                }
            }
            at += 1;
        }
        if !pending.is_empty() {
            for (feature, column) in features.iter_mut().zip(values) {
                feature.aggregators.iter_mut().try_for_each(|(_, groups)| groups.fold(column, pending))?;
            }
        }
        Ok(())
    }
}

impl fmt::Debug for CandidateBuilder {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let mut shown = f.debug_struct("CandidateBuilder");
        shown.field("sketcher", &self.sketcher).field("rows", &self.rows).finish_non_exhaustive()
    }
}
