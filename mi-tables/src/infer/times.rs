//! Whether a column that holds no dates holds times all the same: `2005`, `20050131` or `2005-Q1`.

use super::few;
use crate::time::spelling::{self, Rival};
use crate::{Grain, Name, TimeWord, cell, number};

/// How a column's cells are read as times.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) enum Timing {
    /// As the dates or instants that they are.
    Dates(Grain),
    /// As text such as `2005-Q1`.
    Periods(Grain),
    /// As whole numbers such as `20050131`.
    Digits(Grain),
    /// As counts from 1970, in which pandas stores periods.
    Counts(Grain),
}

impl Timing {
    pub(crate) fn grain(self) -> Grain {
        let (Self::Dates(grain) | Self::Periods(grain) | Self::Digits(grain) | Self::Counts(grain)) = self;
        grain
    }
}

/// What a column's name says of its whole numbers.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub(crate) enum Named {
    #[default]
    Nothing,
    Time,
    Period(Grain),
}

impl Named {
    pub(crate) fn of(name: &str) -> Self {
        match Name::new(name).times().next() {
            Some(TimeWord::Month) => Self::Period(Grain::Month),
            Some(TimeWord::Quarter) => Self::Period(Grain::Quarter),
            Some(TimeWord::Year) => Self::Period(Grain::Year),
            Some(TimeWord::Date | TimeWord::Time) => Self::Time,
            _ => Self::Nothing,
        }
    }

    /// The grain of a number, if it can be a time in a column of this name.
    #[inline]
    fn grain(self, value: f64) -> Option<Grain> {
        let whole = number::is_whole(value).then_some(value as i64)?;
        match (self, whole) {
            (_, 1750..=2100) | (Self::Time, -12_000..=2200) | (Self::Period(Grain::Year), -12_000..3000) => {
                Some(Grain::Year)
            }
            (_, ..10_000) => None,
            _ => spelling::digits(whole).map(|time| time.spelled()).filter(|&grain| {
                grain <= Grain::Day
                    || self == Self::Period(grain)
                    || (self, grain) == (Self::Time, Grain::Month)
            }),
        }
    }
}

/// Counts the cells of each grain.
#[derive(Clone, Debug, Default)]
struct Grains {
    counts: [u64; Grain::ALL.len()],
    strays: u64,
}

impl Grains {
    #[inline]
    fn add(&mut self, grain: Option<Grain>) {
        *grain.map_or(&mut self.strays, |grain| &mut self.counts[grain as usize]) += 1;
    }

    fn times(&self) -> u64 {
        self.counts.iter().sum()
    }

    /// Most columns are given up after a few cells.
    #[inline]
    fn is_hopeless(&self) -> bool {
        self.strays >= 32 && self.strays > self.times()
    }

    fn commonest(&self) -> Option<(Grain, u64)> {
        Grain::ALL
            .iter()
            .copied()
            .zip(self.counts)
            .rev()
            .max_by_key(|&(_, count)| count)
            .filter(|found| found.1 > 0)
    }
}

/// What has been seen of times that are not spelled as dates.
#[derive(Clone, Debug, Default)]
pub(crate) struct TimeEvidence {
    named: Named,
    digits: Grains,
    /// The least and the greatest year among the digits.
    years: Option<(i64, i64)>,
    /// The years before 1000, which in a column called time may be times of day.
    early: u64,
    /// Whether 0 or a row of nines stands among the digits, as it does for an unknown date.
    has_blanks: bool,
    periods: Grains,
    seasons: u64,
    terms: u64,
    /// A bit for each month of the year.
    months: u16,
    /// The first month's year, and whether there is another.
    month_years: Option<(i64, bool)>,
    /// A bit for each two-digit year, or only the highest bit if one cannot be a day.
    days: u64,
}

impl TimeEvidence {
    pub(crate) fn new(name: &str) -> Self {
        Self { named: Named::of(name), ..Self::default() }
    }

    pub(crate) fn see_numbers(&mut self, numbers: &[f64]) {
        for chunk in numbers.chunks(256) {
            // Most columns of times hold years that were seen before, which vector instructions can tell.
            let (first, last) = self.years.map_or((1.0, 0.0), |(first, last)| (first as f64, last as f64));
            let is_known = |value: f64| {
                (value >= first.max(1750.0)) & (value <= last.min(2100.0)) & (value == (value + 6e15) - 6e15)
            };
            if chunk.iter().fold(true, |all, &value| all & is_known(value)) {
                self.digits.counts[Grain::Year as usize] += chunk.len() as u64;
            } else if !self.see_each(chunk) {
                return;
            }
        }
    }

    /// Says whether there is any hope left.
    fn see_each(&mut self, numbers: &[f64]) -> bool {
        for &value in numbers.iter().filter(|value| !value.is_nan()) {
            match self.named.grain(value) {
                Some(Grain::Year) => {
                    let (year, range) = (value as i64, self.years.get_or_insert((i64::MAX, i64::MIN)));
                    *range = (range.0.min(year), range.1.max(year));
                    self.early += u64::from(year < 1000);
                    self.digits.add(Some(Grain::Year));
                }
                None if self.digits.is_hopeless() => return false,
                None if [0.0, -9999.0, 9999.0, 999_999.0, 99_999_999.0].contains(&value) => {
                    self.has_blanks = true
                }
                grain => self.digits.add(grain),
            }
        }
        true
    }

    pub(crate) fn see_text<'a>(&mut self, cells: impl Iterator<Item = &'a str>) {
        let mut last = ("", None, Rival::None);
        for cell in cells.map(cell::trim).filter(|cell| !cell.is_empty()) {
            if self.periods.is_hopeless() {
                return;
            }
            if cell != last.0 {
                let time = spelling::period(cell);
                let grain = time.map(|time| time.spelled());
                if let (Some(time), Some(Grain::Month)) = (time, grain) {
                    let year = time.period(Grain::Year);
                    let (first, differs) = self.month_years.get_or_insert((year, false));
                    *differs |= *first != year;
                    self.months |= 1 << time.period(Grain::Month).rem_euclid(12);
                }
                if grain.is_none() && cell::is_missing(cell) {
                    continue;
                }
                last = (
                    cell,
                    grain,
                    if grain == Some(Grain::Month) { spelling::rival(cell) } else { Rival::None },
                );
            }
            self.periods.add(last.1);
            match last.2 {
                Rival::Season => self.seasons += 1,
                Rival::Day(day) => self.days |= 1 << day.min(63),
                Rival::Term => self.terms += 1,
                Rival::None => {}
            }
        }
    }

    /// The grain of a column of whole numbers that are times.
    pub(super) fn digits(&self) -> Option<Timing> {
        let (grain, count) = self.digits.commonest()?;
        let all = self.digits.times() + self.digits.strays;
        let holds = match (grain, self.named, self.years) {
            (Grain::Year, Named::Period(Grain::Year) | Named::Time, Some((_, last))) => {
                last >= 1500 && (self.named != Named::Time || 10 * self.early <= all) && few(all - count, all)
            }
            (Grain::Year, _, Some((first, last))) => count == all && first < last && !self.has_blanks,
            _ => few(all - count, all),
        };
        holds.then_some(Timing::Digits(grain))
    }

    /// The commonest grain of a column of periods.
    pub(super) fn periods(&self) -> Option<Timing> {
        let (grain, count) = self.periods.commonest()?;
        let are_seasons = grain == Grain::Month && self.seasons == count && count > 1;
        let spans_years = self.month_years.is_some_and(|(_, differs)| differs);
        let are_terms = grain == Grain::Month && self.terms == count && spans_years;
        // Years follow one another, and more than one month of them is given.
        let run = self.days >> self.days.trailing_zeros().min(63);
        let are_days = self.days != 0
            && self.days & !0xffff_fffe == 0
            && (!(run + 1).is_power_of_two()
                || (spans_years && self.months.is_power_of_two())
                || self.days.count_ones() >= 28);
        let holds = few(self.periods.strays, self.periods.strays + self.periods.times());
        (holds && !are_seasons && !are_terms && !are_days).then_some(Timing::Periods(grain))
    }

    /// The cells that are left out when the column is read as times in this way.
    pub(super) fn left_out(&self, timing: Timing) -> u64 {
        let others = |seen: &Grains| seen.strays + seen.times() - seen.counts[timing.grain() as usize];
        match timing {
            Timing::Periods(_) => others(&self.periods),
            Timing::Digits(_) => others(&self.digits),
            Timing::Dates(_) | Timing::Counts(_) => 0,
        }
    }
}
