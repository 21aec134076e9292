//! The lengths of periods.

use std::cmp::Ordering;
use std::fmt;
use std::str::FromStr;

use mi_core::KeyColumn;
use serde::{Deserialize, Serialize};

use super::{DAY, HOUR, first_day};
use crate::TableError;
use crate::options::invalid;

/// The length of the periods by which times are joined. A finer grain is less than a coarser one.
// An index stores a grain by its place here, so new ones go last.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, Serialize, Deserialize)]
#[serde(rename_all = "snake_case")]
#[non_exhaustive]
pub enum Grain {
    /// Anything finer than an hour. Only equal instants match.
    Exact,
    /// Hours of the local clock.
    Hour,
    /// Local dates.
    Day,
    /// Calendar months.
    Month,
    /// Calendar quarters, of which the first begins in January.
    Quarter,
    /// Calendar years.
    Year,
    /// ISO weeks, from Monday to Sunday. One belongs to the month and the year of its Thursday.
    Week,
    /// Years such as 2019/20. Nothing says when they begin, so they match only one another.
    FiscalYear,
}

impl Grain {
    /// Every grain, from the finest to the coarsest.
    #[doc(hidden)]
    pub const ALL: &[Self] = &[
        Self::Exact,
        Self::Hour,
        Self::Day,
        Self::Week,
        Self::Month,
        Self::Quarter,
        Self::Year,
        Self::FiscalYear,
    ];

    /// Its place in [`Grain::ALL`].
    #[inline]
    pub(crate) fn rank(self) -> usize {
        [0, 1, 2, 4, 5, 6, 3, 7][self as usize]
    }

    /// The grains at which times of this one can be joined, from itself on.
    #[doc(hidden)]
    pub fn and_coarser(self) -> impl Iterator<Item = Self> + Clone {
        let is_fiscal = |grain| grain == Self::FiscalYear;
        Self::ALL[self.rank()..].iter().copied().filter(move |&grain| is_fiscal(grain) == is_fiscal(self))
    }

    fn name(self) -> &'static str {
        ["exact", "hour", "day", "week", "month", "quarter", "year", "fiscal_year"][self.rank()]
    }

    /// Appends the key of a [period](super::Time::period): a year as that whole number, a fiscal year as
    /// `2019-20`, and any other period as the date or instant at which it starts.
    #[doc(hidden)]
    pub fn push_key(self, period: i64, keys: &mut KeyColumn) {
        match self {
            Self::Year => keys.push_integer(period),
            Self::FiscalYear => keys.push_text(&format!("{period}-{:02}", (period + 1).rem_euclid(100))),
            _ => keys.push_instant(self.start(period) * 1000),
        }
    }

    /// Microseconds from 1970 to the start of a period. A fiscal year stands for the one that it begins in.
    pub(super) fn start(self, period: i64) -> i128 {
        let period = i128::from(period);
        let month = |months: i128| first_day(months) * i128::from(DAY);
        match self {
            Self::Exact => period,
            Self::Hour => period * i128::from(HOUR),
            Self::Day => period * i128::from(DAY),
            // 1970 began on a Thursday.
            Self::Week => (7 * period - 3) * i128::from(DAY),
            Self::Month => month(period),
            Self::Quarter => month(3 * period),
            Self::Year | Self::FiscalYear => month(12 * period),
        }
    }
}

impl Ord for Grain {
    #[inline]
    fn cmp(&self, other: &Self) -> Ordering {
        self.rank().cmp(&other.rank())
    }
}

impl PartialOrd for Grain {
    #[inline]
    fn partial_cmp(&self, other: &Self) -> Option<Ordering> {
        Some(self.cmp(other))
    }
}

impl fmt::Display for Grain {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.pad(self.name())
    }
}

impl FromStr for Grain {
    type Err = TableError;

    fn from_str(text: &str) -> Result<Self, TableError> {
        let found = Self::ALL.iter().find(|grain| text.trim().eq_ignore_ascii_case(grain.name()));
        found.copied().ok_or_else(|| invalid("grain", "year, quarter, month, week, day, hour or exact", text))
    }
}

/// The grains of the periods in one column. There is at least one.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) struct Grains(u8);

impl Grains {
    pub(crate) fn new(one: Grain, more: impl IntoIterator<Item = Grain>) -> Self {
        Self(more.into_iter().chain([one]).fold(0, |bits, grain| bits | 1 << grain.rank()))
    }

    /// From the finest on.
    pub(crate) fn iter(self) -> impl Iterator<Item = Grain> {
        Grain::ALL.iter().copied().filter(move |grain| self.0 >> grain.rank() & 1 == 1)
    }

    pub(crate) fn finest(self) -> Grain {
        Grain::ALL[self.0.trailing_zeros() as usize]
    }
}
