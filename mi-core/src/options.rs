//! Options as text, and their checked conversion.

use std::collections::BTreeMap;
use std::fmt::Display;
use std::ops::{Bound, RangeBounds};
use std::str::FromStr;

use serde::{Deserialize, Serialize};

use crate::{Error, Result};

/// Named options, held as text so that they cross the command line and the C ABI unchanged.
#[derive(Clone, Debug, Default, PartialEq, Eq, PartialOrd, Ord, Hash, Serialize, Deserialize)]
#[serde(transparent)]
pub struct Options(BTreeMap<String, String>);

impl Options {
    /// The value that is recorded for an option which its component does not tell.
    #[doc(hidden)]
    pub const UNRECORDED: &str = "(not recorded)";

    /// No options: every default applies.
    pub const fn new() -> Self {
        Self(BTreeMap::new())
    }

    /// Sets one option, replacing an earlier value.
    pub fn with(mut self, name: impl Into<String>, value: impl Display) -> Self {
        self.0.insert(name.into(), value.to_string());
        self
    }

    /// The text of an option, if it is set.
    pub fn get(&self, name: &str) -> Option<&str> {
        self.0.get(name).map(String::as_str)
    }

    /// Whether no option is set.
    pub fn is_empty(&self) -> bool {
        self.0.is_empty()
    }

    /// Every name and value, sorted by name.
    pub fn iter(&self) -> impl Iterator<Item = (&str, &str)> {
        self.0.iter().map(|(name, value)| (name.as_str(), value.as_str()))
    }

    /// An option as a finite number within `range`. NaN is in no range.
    pub fn number(&self, name: &str, range: impl RangeBounds<f64>) -> Result<f64> {
        self.within(name, "a finite number", range, |value| value.is_finite())
    }

    /// An option as a whole number within `range`.
    pub fn integer(&self, name: &str, range: impl RangeBounds<usize>) -> Result<usize> {
        self.within(name, "a whole number", range, |_| true)
    }

    /// The value paired with the option's text in `choices`.
    pub fn choice<T: Copy>(&self, name: &str, choices: &[(&str, T)]) -> Result<T> {
        let found = choices.iter().find(|(text, _)| Some(*text) == self.get(name));
        found.map(|&(_, value)| value).ok_or_else(|| {
            let texts: Vec<&str> = choices.iter().map(|&(text, _)| text).collect();
            self.invalid(name, format!("one of {}", texts.join(", ")))
        })
    }

    fn within<T: FromStr + PartialOrd + Display>(
        &self,
        name: &str,
        noun: &str,
        range: impl RangeBounds<T>,
        valid: impl Fn(&T) -> bool,
    ) -> Result<T> {
        let value = self.get(name).and_then(|text| text.trim().parse().ok());
        value.filter(|value| valid(value) && range.contains(value)).ok_or_else(|| {
            let limit = |bound, closed, open| match bound {
                Bound::Included(limit) => format!(", {closed} {limit}"),
                Bound::Excluded(limit) => format!(", {open} {limit}"),
                Bound::Unbounded => String::new(),
            };
            let low = limit(range.start_bound(), "at least", "above");
            let high = limit(range.end_bound(), "at most", "below");
            self.invalid(name, format!("{noun}{low}{high}"))
        })
    }

    fn invalid(&self, name: &str, expected: String) -> Error {
        let found = self.get(name).unwrap_or_default().to_owned();
        Error::InvalidOption { name: name.to_owned(), expected, found }
    }
}

impl<N: Into<String>, V: Display> FromIterator<(N, V)> for Options {
    fn from_iter<I: IntoIterator<Item = (N, V)>>(pairs: I) -> Self {
        pairs.into_iter().fold(Self::new(), |options, (name, value)| options.with(name, value))
    }
}
