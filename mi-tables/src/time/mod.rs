//! Times, and the periods that they fall in.

mod finder;
pub(crate) mod spelling;

use std::fmt;
use std::str::FromStr;

pub use finder::GrainFinder;
use jiff::Timestamp;
use jiff::tz::{Offset, TimeZone};
use mi_core::KeyColumn;
use serde::{Deserialize, Serialize};

use crate::TableError;
use crate::options::invalid;

const SECOND: i64 = 1_000_000;
const HOUR: i64 = 3600 * SECOND;
const DAY: i64 = 24 * HOUR;

/// The length of the periods by which times are joined. A finer grain is less than a coarser one.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash, Serialize, Deserialize)]
#[serde(rename_all = "lowercase")]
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
}

impl Grain {
    /// Every grain, from the finest to the coarsest.
    #[doc(hidden)]
    pub const ALL: &[Self] = &[Self::Exact, Self::Hour, Self::Day, Self::Month, Self::Quarter, Self::Year];

    fn name(self) -> &'static str {
        match self {
            Self::Exact => "exact",
            Self::Hour => "hour",
            Self::Day => "day",
            Self::Month => "month",
            Self::Quarter => "quarter",
            Self::Year => "year",
        }
    }

    /// Appends the key of a [period](Time::period): a year as that whole number, and any other period
    /// as the date or instant at which it starts.
    #[doc(hidden)]
    pub fn push_key(self, period: i64, keys: &mut KeyColumn) {
        match self {
            Self::Year => keys.push_integer(period),
            _ => keys.push_instant(self.start(period) * 1000),
        }
    }

    /// Microseconds from 1970 to the start of a period.
    fn start(self, period: i64) -> i128 {
        let period = i128::from(period);
        let month = |months: i128| first_day(months) * i128::from(DAY);
        match self {
            Self::Exact => period,
            Self::Hour => period * i128::from(HOUR),
            Self::Day => period * i128::from(DAY),
            Self::Month => month(period),
            Self::Quarter => month(3 * period),
            Self::Year => month(12 * period),
        }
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
        found.copied().ok_or_else(|| invalid("grain", "year, quarter, month, day, hour or exact", text))
    }
}

/// An instant together with its own local clock. A date or a longer period is its first instant in UTC.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Time {
    /// Microseconds since 1970.
    instant: i64,
    /// Seconds east of UTC.
    offset: i32,
    /// The finest grain that its spelling allows.
    spelled: Grain,
}

impl Time {
    /// `None` if it is more than 146,000 years from 1970, which keeps all sums in range.
    #[inline]
    pub(crate) fn new(nanoseconds: i128, offset: i32, spelled: Grain) -> Option<Self> {
        let micros = match i64::try_from(nanoseconds) {
            Ok(narrow) => narrow.div_euclid(1000),
            Err(_) => i64::try_from(nanoseconds.div_euclid(1000)).ok()?,
        };
        (micros.unsigned_abs() < 1 << 62).then_some(Self { instant: micros, offset, spelled })
    }

    /// The start of a [period](Time::period).
    pub(crate) fn of(grain: Grain, period: i64) -> Option<Self> {
        Self::new(grain.start(period) * 1000, 0, grain)
    }

    /// The finest grain that its spelling allows.
    pub(crate) fn spelled(self) -> Grain {
        self.spelled
    }

    /// Microseconds since midnight, if its clock is that of UTC.
    pub(crate) fn utc_clock(self) -> Option<i64> {
        (self.offset == 0).then(|| self.instant.rem_euclid(DAY))
    }

    /// What its clock shows, as a time without a zone.
    pub(crate) fn without_zone(self) -> Self {
        Self { instant: self.local(), offset: 0, ..self }
    }

    /// The same instant in `zone` or, unless it `is_instant`, the one at which that zone's clocks show it.
    pub(crate) fn in_zone(self, zone: &TimeZone, is_instant: bool) -> Option<Self> {
        let mut at = Timestamp::from_microsecond(self.instant).ok()?;
        if !is_instant && self.offset == 0 {
            at = zone.to_timestamp(Offset::UTC.to_datetime(at)).ok()?;
        }
        Some(Self { instant: at.as_microsecond(), offset: zone.to_offset(at).seconds(), ..self })
    }

    /// Microseconds since 1970 began on the local clock.
    #[inline]
    fn local(self) -> i64 {
        self.instant + i64::from(self.offset) * SECOND
    }

    /// The number of the period that holds this time. Consecutive periods have consecutive numbers.
    ///
    /// A year's number is the year. Days, months and quarters go by the local date. An hour is the
    /// local hour placed on the UTC line, so one instant in two zones is one hour. `Exact` gives
    /// microseconds since 1970.
    #[inline]
    pub fn period(self, grain: Grain) -> i64 {
        let day = || self.local().div_euclid(DAY);
        match grain {
            Grain::Exact => self.instant,
            Grain::Hour => (self.instant - self.local().rem_euclid(HOUR)).div_euclid(HOUR),
            Grain::Day => day(),
            Grain::Month => month_of(day()),
            Grain::Quarter => month_of(day()).div_euclid(3),
            Grain::Year => month_of(day()).div_euclid(12),
        }
    }
}

// The two conversions are Howard Hinnant's, which count years from March. Unlike a calendar library's,
// they reach the years before -9999 with which tables of population begin.

/// The month of a day since 1970, counted from January of the year 0.
#[inline]
fn month_of(day: i64) -> i64 {
    let shifted = day + 719_468;
    let (era, of_era) = (shifted.div_euclid(146_097), shifted.rem_euclid(146_097) as u32);
    let year = (of_era - of_era / 1460 + of_era / 36_524 - of_era / 146_096) / 365;
    let of_year = of_era - (365 * year + year / 4 - year / 100);
    era * 4800 + i64::from(year * 12 + (5 * of_year + 2) / 153 + 2)
}

/// Days from 1970 to the first day of a month that is counted from January of the year 0.
fn first_day(month: i128) -> i128 {
    let (era, of_era) = ((month - 2).div_euclid(4800), (month - 2).rem_euclid(4800) as u32);
    let (year, month) = (of_era / 12, of_era % 12);
    era * 146_097 + i128::from(365 * year + year / 4 - year / 100 + (153 * month + 2) / 5) - 719_468
}
