//! The sketch of the table with the target.

mod buffer;
mod builder;
mod join;

pub use builder::TargetBuilder;
pub use join::Joined;
use mi_core::{Column, MISSING_KEY};

use crate::format::{Reader, Side, Writer, require, serde_as_bytes};
use crate::parts::KeyParts;
use crate::{Result, Scheme};

/// A sample of the rows of the table with the target, in the table's order.
///
/// Target sketches do not merge. A row's rank depends on how many rows of its key came before it,
/// and a sketch does not know that of the keys it dropped.
///
/// `serde` stores it as the bytes of [`TargetSketch::to_bytes`].
#[derive(Clone, Debug, PartialEq)]
pub struct TargetSketch {
    scheme: Scheme,
    size: usize,
    key_parts: KeyParts,
    rows: u64,
    missing_keys: u64,
    missing_targets: u64,
    key_hashes: Vec<u64>,
    target: Column<'static>,
}

impl TargetSketch {
    /// How its keys were hashed and its rows sampled.
    pub fn scheme(&self) -> &Scheme {
        &self.scheme
    }

    /// The size that it was built with: `usize::MAX` if it is unbounded.
    pub fn size(&self) -> usize {
        self.size
    }

    /// How many columns its key has. That is not known of keys that were pushed hashed, nor of a
    /// sketch read from bytes of format 1.
    pub fn key_parts(&self) -> Option<usize> {
        self.key_parts.get()
    }

    /// The number of rows that it holds.
    pub fn len(&self) -> usize {
        self.key_hashes.len()
    }

    /// Whether it holds no rows.
    pub fn is_empty(&self) -> bool {
        self.key_hashes.is_empty()
    }

    /// The rows of the table, those with a missing key or target included.
    pub fn rows(&self) -> u64 {
        self.rows
    }

    /// The rows that were left out for a missing key.
    pub fn missing_keys(&self) -> u64 {
        self.missing_keys
    }

    /// The rows with a key that were left out for a missing target.
    pub fn missing_targets(&self) -> u64 {
        self.missing_targets
    }

    /// The key hash of each row that it holds.
    pub fn key_hashes(&self) -> &[u64] {
        &self.key_hashes
    }

    /// The target of each row that it holds.
    pub fn target(&self) -> &Column<'static> {
        &self.target
    }

    /// The sketch in its versioned, checksummed format. Equal sketches give equal bytes on every
    /// platform.
    pub fn to_bytes(&self) -> Vec<u8> {
        let mut out = Writer::new(Side::Target, &self.scheme, self.size, self.key_parts, true);
        [self.rows, self.missing_keys, self.missing_targets].into_iter().for_each(|count| out.varint(count));
        out.count(self.len());
        out.words(self.key_hashes.iter().copied());
        out.column(&self.target);
        out.finish()
    }

    /// Reads what [`TargetSketch::to_bytes`] wrote. Bytes that are cut short, changed or
    /// inconsistent give an error.
    pub fn from_bytes(bytes: &[u8]) -> Result<Self> {
        let (mut input, scheme, size, key_parts) = Reader::open(bytes, Side::Target)?;
        let (rows, missing_keys, missing_targets) = (input.varint()?, input.varint()?, input.varint()?);
        let len = input.count()?;
        let (key_hashes, target) = (input.words(len)?.collect::<Vec<_>>(), input.column(len)?);
        input.finish()?;
        let counted = len as u128 + u128::from(missing_keys) + u128::from(missing_targets);
        require(counted <= rows.into(), "its row counts do not add up")?;
        require(!key_hashes.contains(&MISSING_KEY), "it holds a missing key")?;
        require(!(0..len).any(|row| target.is_missing(row)), "it holds a missing target")?;
        Ok(Self { scheme, size, key_parts, rows, missing_keys, missing_targets, key_hashes, target })
    }
}

serde_as_bytes!(TargetSketch);
