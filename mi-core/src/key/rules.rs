//! The two ways in which keys are compared.

use std::fmt;
use std::str::FromStr;

use serde::{Deserialize, Serialize};

use crate::{Error, Options};

/// How text is compared when it is a key.
///
/// Under both rules `7`, `7.0` and `"7"` are one key, and so are a date or an instant and its ISO
/// 8601 text.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash, Serialize, Deserialize)]
#[serde(rename_all = "lowercase")]
#[non_exhaustive]
pub enum KeyRules {
    /// Text is trimmed, case-folded and put in NFC, typeset spaces, apostrophes and dashes
    /// count as plain ones, and whole numbers lose their leading zeros.
    #[default]
    Loose,
    /// Spaces, letter case, Unicode form and leading zeros all count.
    Exact,
}

impl fmt::Display for KeyRules {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.pad(match self {
            Self::Loose => "loose",
            Self::Exact => "exact",
        })
    }
}

impl FromStr for KeyRules {
    type Err = Error;

    fn from_str(text: &str) -> Result<Self, Error> {
        Options::new().with("keys", text).choice("keys", &[("loose", Self::Loose), ("exact", Self::Exact)])
    }
}
