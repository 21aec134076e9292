//! The grain that a column's values show.

use std::collections::BTreeMap;

use serde::{Deserialize, Serialize};

use super::{DAY, Grain, HOUR, SECOND, Time, first_day, month_of};

/// The distinct values from which a pattern is more than chance.
const ENOUGH: usize = 3;
/// The same for dates that only lie near the start, the middle or the end of their months.
const ENOUGH_NEARBY: usize = 6;
/// A weekend and a holiday can move a business day this far from the end of a month.
const NEARBY: i64 = 3;

/// Finds the grain that the values of a column show, in any order and in any number of parts.
///
/// It never names a grain at which two different values would fall in one period.
///
/// | Values | Grain |
/// |---|---|
/// | Three or more, all first days or all last days of years, quarters or months | That period |
/// | Six or more first or last business days, or mid-month days, with few periods left out | That period |
/// | Six or more first days of the last months of quarters, with few left out | Quarter |
/// | All at local midnight, or all in the last second of a day | Day |
/// | All whole hours, or three or more at one time past the hour | Hour |
///
/// Midnights of another zone that are stored as UTC are hours, since nothing tells them from readings
/// taken at that hour.
#[derive(Clone, Debug, Default, PartialEq, Eq, Serialize, Deserialize)]
pub struct GrainFinder {
    /// The finest spelling.
    spelled: Option<Grain>,
    /// The first few different instants.
    instants: Vec<i64>,
    /// The latest time, as its own clock shows it.
    latest: Option<i64>,
    past_hour: Shared,
    past_midnight: Shared,
    /// The one day that was seen of each month, until there is a second.
    days: BTreeMap<i64, i64>,
    shares_months: bool,
}

/// A number that all values may have in common.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Serialize, Deserialize)]
enum Shared {
    #[default]
    Unknown,
    Is(i64),
    Differs,
}

impl Shared {
    #[inline]
    fn meet(&mut self, other: Self) {
        if *self != other && other != Self::Unknown {
            *self = if *self == Self::Unknown { other } else { Self::Differs };
        }
    }
}

impl GrainFinder {
    /// Looks at more values.
    pub fn see(&mut self, times: &[Option<Time>]) {
        let mut last = None;
        for &time in times.iter().flatten() {
            if last.replace(time) == Some(time) {
                continue;
            }
            self.spelled = Some(self.spelled.map_or(time.spelled, |finest| finest.min(time.spelled)));
            self.see_instant(time.instant);
            self.latest = self.latest.max(Some(time.local()));
            self.past_hour.meet(Shared::Is(time.local().rem_euclid(HOUR)));
            self.past_midnight.meet(Shared::Is(time.local().rem_euclid(DAY)));
            if !self.shares_months {
                let day = time.period(Grain::Day);
                self.see_day(month_of(day), day);
            }
        }
    }

    /// Adds what another finder has seen.
    pub fn merge(&mut self, other: &Self) {
        self.spelled = self.spelled.into_iter().chain(other.spelled).min();
        other.instants.iter().for_each(|&instant| self.see_instant(instant));
        self.latest = self.latest.max(other.latest);
        self.past_hour.meet(other.past_hour);
        self.past_midnight.meet(other.past_midnight);
        self.shares_months |= other.shares_months;
        other.days.iter().for_each(|(&month, &day)| self.see_day(month, day));
    }

    #[inline]
    fn see_instant(&mut self, instant: i64) {
        if self.instants.len() < ENOUGH && !self.instants.contains(&instant) {
            self.instants.push(instant);
        }
    }

    fn see_day(&mut self, month: i64, day: i64) {
        if self.shares_months || *self.days.entry(month).or_insert(day) != day {
            self.shares_months = true;
            self.days.clear();
        }
    }

    /// The [start](Time::start) of the latest value, as its own clock shows it.
    pub fn latest(&self) -> Option<i64> {
        self.latest
    }

    /// The grain, which is never finer than the values' spelling. `None` if no value was seen.
    pub fn grain(&self) -> Option<Grain> {
        let shown = match (self.past_midnight, self.past_hour) {
            (Shared::Is(clock), _) if clock == 0 || clock >= DAY - SECOND => self.grain_of_days(),
            (_, Shared::Is(past)) if past == 0 || self.instants.len() >= ENOUGH => Grain::Hour,
            _ => Grain::Exact,
        };
        Some(shown.max(self.spelled?))
    }

    fn grain_of_days(&self) -> Grain {
        let (Some(first), Some(last)) = (self.days.keys().next(), self.days.keys().next_back()) else {
            return Grain::Day;
        };
        if self.shares_months || self.days.len() < ENOUGH {
            return Grain::Day;
        }
        // How far the days lie after the start of their months, and before the end.
        let from = |month: i64, day: i64| (i128::from(day) - first_day(month.into())).abs() as i64;
        let after = || self.days.iter().map(|(&month, &day)| from(month, day));
        let before = self.days.iter().map(|(&month, &day)| from(month + 1, day + 1)).max().unwrap_or(0);
        let (earliest, latest) = (after().min().unwrap_or(0), after().max().unwrap_or(0));
        let fits = |months: i64| {
            let all_at = |place: i64| self.days.keys().all(|month| month.rem_euclid(months) == place);
            let dense =
                self.days.len() >= ENOUGH_NEARBY && 2 * self.days.len() as i64 * months > last - first;
            let slack = if dense { NEARBY } else { 0 };
            (latest <= slack && all_at(0))
                || (before <= slack && all_at(months - 1))
                || (months == 3 && dense && latest == 0 && all_at(2))
                || (months == 1 && dense && earliest >= 13 && latest <= 15)
        };
        let lengths = [(Grain::Year, 12), (Grain::Quarter, 3), (Grain::Month, 1)];
        lengths.into_iter().find(|&(_, months)| fits(months)).map_or(Grain::Day, |(grain, _)| grain)
    }
}
