//! A time whose parts stand in several columns, such as a year and a month.

use jiff::civil::Date;
use serde::{Deserialize, Serialize};

use super::spelling::{self, Written};
use super::{Grain, Time};

/// What one of the columns counts. A day is one of its month if there is a month, and otherwise of its year.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Serialize, Deserialize)]
#[serde(rename_all = "snake_case")]
pub(crate) enum Unit {
    Year,
    Quarter,
    Month,
    Week,
    Day,
}

impl Unit {
    pub(crate) fn of(grain: Grain) -> Option<Self> {
        [Self::Year, Self::Quarter, Self::Month, Self::Week, Self::Day]
            .into_iter()
            .find(|unit| unit.grain() == grain)
    }

    pub(crate) fn grain(self) -> Grain {
        match self {
            Self::Year => Grain::Year,
            Self::Quarter => Grain::Quarter,
            Self::Month => Grain::Month,
            Self::Week => Grain::Week,
            Self::Day => Grain::Day,
        }
    }

    /// The number that a cell's key gives for this unit: `3`, `M03` and `March` are all the third month.
    pub(crate) fn number(self, key: &str) -> Option<i32> {
        key.parse().ok().or_else(|| match self {
            Self::Year => Some(Written::parse(key)?.at(Grain::Year)?.period(Grain::Year) as i32),
            _ => spelling::part_of_year(key)
                .filter(|&(grain, _)| grain == self.grain())
                .map(|(_, number)| number),
        })
    }
}

/// The time of these parts, which are in the order of their units, if the calendar has it.
pub(crate) fn time(parts: &[(Unit, i32)]) -> Option<Time> {
    match *parts {
        [(Unit::Year, year), (unit, number)] => spelling::of_year(year, unit.grain(), number),
        [(Unit::Year, year), (Unit::Month, month), (Unit::Day, day)] => spelling::day(
            Date::new(year.try_into().ok()?, month.try_into().ok()?, day.try_into().ok()?).ok()?,
        ),
        _ => None,
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn parts_of_any_size_that_the_calendar_lacks_are_no_time() {
        for unit in [Unit::Quarter, Unit::Month, Unit::Week, Unit::Day] {
            assert!(time(&[(Unit::Year, 2020), (unit, 4)]).is_some());
            for odd in [i32::MIN, i32::MAX] {
                assert!(time(&[(Unit::Year, 2020), (unit, odd)]).is_none());
                assert!(time(&[(Unit::Year, odd), (unit, 4)]).is_none());
            }
        }
    }
}
