//! The span of time that a feature looks back over.

use std::fmt;
use std::str::FromStr;

use jiff::{SignedDuration, Span};
use serde::{Deserialize, Serialize};

use crate::Error;

const HOUR: i64 = 3_600_000_000;
/// Each unit, and its usual length in hours.
const UNITS: [(&str, i64); 5] = [("h", 1), ("d", 24), ("w", 168), ("mo", 730), ("y", 8766)];
const MONTHS: usize = 3;

/// A trailing window: `36h`, `28d`, `4w`, `6mo`, `2y` or `all`. Months and years are those of the calendar.
///
/// ```
/// let window: mi_search::Window = "28d".parse()?;
/// assert_eq!(window.to_string(), "28d");
/// # Ok::<(), mi_search::Error>(())
/// ```
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash, Serialize, Deserialize)]
#[serde(try_from = "String", into = "String")]
pub struct Window {
    /// Its place in [`UNITS`], and their number. A number of 0 stands for all time.
    unit: usize,
    count: u32,
}

impl Window {
    pub(crate) const ALL: Self = Self { unit: UNITS.len(), count: 0 };
    pub(crate) const EXPECTED: &str = "spans such as 36h, 28d, 4w, 6mo, 2y or all";

    /// About its length in days.
    pub(crate) fn days(self) -> f64 {
        UNITS.get(self.unit).map_or(f64::INFINITY, |(_, hours)| f64::from(self.count) * *hours as f64 / 24.0)
    }

    /// Where it begins if it ends at `cutoff`, both in microseconds since 1970.
    pub(crate) fn start(self, cutoff: i64) -> i64 {
        let by_calendar = || {
            let (epoch, months) =
                (jiff::civil::date(1970, 1, 1).at(0, 0, 0, 0), if self.unit == MONTHS { 1 } else { 12 });
            let end = epoch.checked_add(SignedDuration::from_micros(cutoff)).ok()?;
            let start = end.checked_sub(Span::new().try_months(months * i64::from(self.count)).ok()?).ok()?;
            i64::try_from(start.duration_since(epoch).as_micros()).ok()
        };
        let Some((_, hours)) = UNITS.get(self.unit) else { return i64::MIN };
        let by_length = || cutoff.saturating_sub((hours * HOUR).saturating_mul(self.count.into()));
        (self.unit >= MONTHS).then(by_calendar).flatten().unwrap_or_else(by_length)
    }
}

impl FromStr for Window {
    type Err = Error;

    fn from_str(text: &str) -> Result<Self, Error> {
        let span = text.trim().to_ascii_lowercase();
        let in_unit = |(unit, (name, _)): (usize, &(&str, i64))| {
            let count = span.strip_suffix(name)?.trim_end().parse().ok().filter(|&count| count > 0)?;
            Some(Self { unit, count })
        };
        let found = UNITS.iter().enumerate().find_map(in_unit).or((span == "all").then_some(Self::ALL));
        found.ok_or_else(|| Error::Usage(format!("windows are {}, and {text:?} is none", Self::EXPECTED)))
    }
}

impl fmt::Display for Window {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.pad(&UNITS.get(self.unit).map_or("all".to_owned(), |(name, _)| format!("{}{name}", self.count)))
    }
}

impl TryFrom<String> for Window {
    type Error = Error;

    fn try_from(text: String) -> Result<Self, Error> {
        text.parse()
    }
}

impl From<Window> for String {
    fn from(window: Window) -> Self {
        window.to_string()
    }
}
