//! The options that reach tables which do not share the query's key.

use super::text::Given;
use crate::{Error, Result};

/// Each unit of distance, in metres.
const UNITS: [(&str, f64); 3] = [("km", 1000.0), ("mi", 1609.344), ("m", 1.0)];

/// How the query's keys may be turned into others. By default they are not.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct LinkOptions {
    /// The most joins from the query to a column. With more than 1, a table that joins lends its other keys.
    pub hops: usize,
    /// Also match other spellings of a name, and other names and codes of a country or a US state.
    pub match_names: bool,
    /// Take the first two parts of a key for latitude and longitude, and join the nearest point within so many metres.
    pub near: Option<u32>,
}

impl Default for LinkOptions {
    fn default() -> Self {
        Self { hops: 1, match_names: false, near: None }
    }
}

impl LinkOptions {
    pub(super) const NAMES: &[&str] = &["hops", "match", "near"];

    pub(crate) fn check(&self) -> Result<()> {
        if self.hops == 0 { Err(Error::Usage("hops must be at least 1".to_owned())) } else { Ok(()) }
    }

    pub(crate) fn are_used(&self) -> bool {
        *self != Self::default()
    }

    /// Sets an option, or returns false if there is none of that name.
    pub(super) fn apply(&mut self, given: &Given<'_>) -> Result<bool> {
        match (given.name.as_str(), given.value) {
            ("hops", _) => self.hops = given.at_least_one()?,
            ("match", "names" | "equal") => self.match_names = given.value == "names",
            ("match", _) => return Err(given.wrong("names or equal")),
            ("near", text) => {
                self.near =
                    Some(metres(text).ok_or_else(|| given.wrong("a distance such as 500m, 50km or 30mi"))?)
            }
            _ => return Ok(false),
        }
        Ok(true)
    }
}

fn metres(text: &str) -> Option<u32> {
    let text = text.trim().to_ascii_lowercase();
    let in_unit = |&(unit, metres): &(&str, f64)| {
        Some(metres * text.strip_suffix(unit)?.trim_end().parse::<f64>().ok()?)
    };
    UNITS
        .iter()
        .find_map(in_unit)
        .filter(|metres| metres.is_finite() && *metres >= 0.5)
        .map(|metres| metres.round() as u32)
}
