//! How many columns a sketch's key has.

use crate::error::same;
use crate::{Error, Result};

/// The number of parts in a key, or 0 if it is not known: the keys came hashed, or the sketch came
/// from bytes of format 1.
#[derive(Clone, Copy, Debug, Default)]
pub(crate) struct KeyParts(pub(crate) usize);

/// An unknown number equals any, so that a sketch equals itself after a trip through format 1.
impl PartialEq for KeyParts {
    fn eq(&self, other: &Self) -> bool {
        self.0 == other.0 || self.0 == 0 || other.0 == 0
    }
}

impl KeyParts {
    pub(crate) fn get(self) -> Option<usize> {
        (self.0 > 0).then_some(self.0)
    }

    /// The number that two sketches share.
    pub(crate) fn agree(self, other: Self) -> Result<Self> {
        if self != other {
            same("the number of parts in the key", self.0, other.0)?;
        }
        Ok(Self(self.0.max(other.0)))
    }

    /// The number after a batch whose key has `found` parts.
    pub(crate) fn after(self, found: usize) -> Result<Self> {
        if self == Self(found) { Ok(Self(found)) } else { Err(Error::KeyParts { expected: self.0, found }) }
    }
}
