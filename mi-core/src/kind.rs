//! The three kinds of column.

use std::fmt;

use serde::{Deserialize, Serialize};

/// What a column holds. The set is closed: no release adds a kind, so a `match` needs no wildcard.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash, Serialize, Deserialize)]
#[serde(rename_all = "lowercase")]
pub enum Kind {
    /// Unordered categories.
    Labels,
    /// Real numbers.
    Numbers,
    /// Vectors of real numbers, all of one width.
    Vectors,
}

impl fmt::Display for Kind {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.pad(match self {
            Self::Labels => "labels",
            Self::Numbers => "numbers",
            Self::Vectors => "vectors",
        })
    }
}
