//! The parts of the byte format that both kinds of sketch share. `docs/sketches.md` lays it out.

mod reader;
mod writer;

use std::fmt;

use mi_core::Kind;
pub(crate) use reader::Reader;
use serde::de::{SeqAccess, Visitor};
pub(crate) use writer::Writer;

use crate::{Error, Result};

const MAGIC: &[u8; 8] = b"MISKETCH";
/// The newest format. It adds options, the parts of the key, and a column under several aggregators.
/// A sketch with no option and no such column is written in format 1, which every release reads.
const VERSION: u16 = 2;

/// A kind is stored as its place in this list.
const KINDS: [Kind; 3] = [Kind::Labels, Kind::Numbers, Kind::Vectors];

/// The side of the join that a sketch is of, with the byte that stands for it.
#[derive(Clone, Copy, PartialEq, Eq)]
#[repr(u8)]
pub(crate) enum Side {
    Candidate = b'C',
    Target = b'T',
}

impl Side {
    fn name(self) -> &'static str {
        match self {
            Self::Candidate => "candidate",
            Self::Target => "target",
        }
    }
}

pub(crate) fn require(holds: bool, reason: &'static str) -> Result<()> {
    if holds { Ok(()) } else { Err(Error::Corrupt { reason }) }
}

/// Stores a sketch through `serde` as its own bytes, so that there is one format and one set of checks.
macro_rules! serde_as_bytes {
    ($type:ty) => {
        impl serde::Serialize for $type {
            fn serialize<S: serde::Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
                serializer.serialize_bytes(&self.to_bytes())
            }
        }

        impl<'de> serde::Deserialize<'de> for $type {
            fn deserialize<D: serde::Deserializer<'de>>(deserializer: D) -> Result<Self, D::Error> {
                deserializer.deserialize_byte_buf($crate::format::BytesVisitor(Self::from_bytes))
            }
        }
    };
}
pub(crate) use serde_as_bytes;

/// Decodes bytes, or the list of numbers that a format such as JSON stores them as.
pub(crate) struct BytesVisitor<T>(pub(crate) fn(&[u8]) -> Result<T>);

impl<'de, T> Visitor<'de> for BytesVisitor<T> {
    type Value = T;

    fn expecting(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str("the bytes of a sketch")
    }

    fn visit_bytes<E: serde::de::Error>(self, bytes: &[u8]) -> Result<T, E> {
        self.0(bytes).map_err(E::custom)
    }

    fn visit_seq<A: SeqAccess<'de>>(self, mut list: A) -> Result<T, A::Error> {
        let bytes = std::iter::from_fn(|| list.next_element().transpose());
        self.visit_bytes(&bytes.collect::<Result<Vec<u8>, _>>()?)
    }
}
