//! Whether a column that holds no dates holds times all the same: `2005`, `20050131` or `2005-Q1`.

use super::few;
use crate::time::Grains;
use crate::time::spelling::{self, Written};
use crate::{Grain, Name, TimeWord, cell, number};

/// How a column's cells are read as times.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) enum Timing {
    /// As the dates or instants that they are.
    Dates(Grain),
    /// As text such as `2005-Q1`.
    Periods(Grains),
    /// As whole numbers such as `20050131`.
    Digits(Grain),
    /// As counts from 1970, in which pandas stores periods.
    Counts(Grain),
}

impl Timing {
    /// The finest, if there are several.
    pub(crate) fn grain(self) -> Grain {
        match self {
            Self::Periods(grains) => grains.finest(),
            Self::Dates(grain) | Self::Digits(grain) | Self::Counts(grain) => grain,
        }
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
            Some(TimeWord::Date | TimeWord::Time) => Self::Time,
            Some(TimeWord::Day) | None => Self::Nothing,
            Some(word) => word.grain().map_or(Self::Nothing, Self::Period),
        }
    }

    fn period(self) -> Option<Grain> {
        if let Self::Period(grain) = self { Some(grain) } else { None }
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
            _ => spelling::digits(whole, self.period()).map(|time| time.spelled()).filter(|&grain| {
                grain <= Grain::Day
                    || self == Self::Period(grain)
                    || (self, grain) == (Self::Time, Grain::Month)
            }),
        }
    }
}

/// Counts the cells of each grain.
#[derive(Clone, Debug, Default)]
struct Counts {
    counts: [u64; Grain::ALL.len()],
    strays: u64,
}

impl Counts {
    #[inline]
    fn add(&mut self, grain: Option<Grain>) {
        *grain.map_or(&mut self.strays, |grain| &mut self.counts[grain.rank()]) += 1;
    }

    fn times(&self) -> u64 {
        self.counts.iter().sum()
    }

    /// Most columns are given up after a few cells.
    #[inline]
    fn is_hopeless(&self) -> bool {
        self.strays >= 32 && self.strays > self.times()
    }

    /// The `commonest` grain and, among months, quarters and years, the others that are no strays: those
    /// with three cells or more, which cover a tenth as much time.
    fn grains_with(&self, commonest: Grain) -> Grains {
        let lengths = [(Grain::Month, 1), (Grain::Quarter, 3), (Grain::Year, 12)];
        let count = |grain: Grain| self.counts[grain.rank()];
        let own = lengths
            .iter()
            .find(|(grain, _)| *grain == commonest)
            .map(|(_, months)| months * count(commonest));
        let is_present = |&(grain, months): &(Grain, u64)| {
            count(grain) >= 3 && own.is_some_and(|own| 10 * months * count(grain) >= own)
        };
        Grains::new(commonest, lengths.into_iter().filter(is_present).map(|(grain, _)| grain))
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
    digits: Counts,
    /// The least and the greatest year among the digits.
    years: Option<(i64, i64)>,
    /// The years before 1000, which in a column called time may be times of day.
    early: u64,
    /// Whether 0 or a row of nines stands among the digits, as it does for an unknown date.
    has_blanks: bool,
    periods: Counts,
    /// The months that may as well be fiscal years, weeks or terms.
    fiscal: u64,
    weeks: u64,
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
                self.digits.counts[Grain::Year.rank()] += chunk.len() as u64;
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
        let (mut last, mut count) = ("", 0);
        for cell in cells.map(cell::trim) {
            if cell != last {
                self.see_period(std::mem::replace(&mut last, cell), std::mem::take(&mut count));
                if self.periods.is_hopeless() {
                    return;
                }
            }
            count += 1;
        }
        self.see_period(last, count);
    }

    /// Looks at a cell that stands in so many rows.
    fn see_period(&mut self, cell: &str, rows: u64) {
        let written = Written::parse(cell);
        let time = written.and_then(|written| match self.named {
            Named::Period(Grain::Week) => written.at(Grain::Week).or(written.usual()),
            Named::Time => written.usual().or(written.at(Grain::Week)),
            _ => written.usual(),
        });
        let Some((written, time)) = written.zip(time) else {
            self.periods.strays += if cell::is_missing(cell) { 0 } else { rows };
            return;
        };
        self.periods.counts[time.spelled().rank()] += rows;
        if time.spelled() == Grain::Month {
            let year = time.period(Grain::Year);
            let (first, differs) = self.month_years.get_or_insert((year, false));
            *differs |= *first != year;
            self.months |= 1 << time.period(Grain::Month).rem_euclid(12);
            self.days |= written.may_be_day().map_or(0, |day| 1 << day.min(63));
            self.fiscal += rows * u64::from(written.at(Grain::FiscalYear).is_some());
            self.weeks += rows * u64::from(written.at(Grain::Week).is_some());
            self.terms += rows * u64::from(written.may_be_term());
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

    /// The cells of text by grain, where months that may all be something else are that, if other cells
    /// or their years show it.
    fn period_counts(&self) -> Counts {
        let (mut counts, spans_years) = (self.periods.clone(), self.spans_years());
        let [months, weeks, fiscal] =
            [Grain::Month, Grain::Week, Grain::FiscalYear].map(|grain| counts.counts[grain.rank()]);
        let other = match months {
            _ if self.fiscal == months && (fiscal > 0 || spans_years) => Grain::FiscalYear,
            _ if self.weeks == months && !few(weeks, weeks + months) => Grain::Week,
            _ => return counts,
        };
        counts.counts[other.rank()] += std::mem::take(&mut counts.counts[Grain::Month.rank()]);
        counts
    }

    fn spans_years(&self) -> bool {
        self.month_years.is_some_and(|(_, differs)| differs)
    }

    /// The grains of a column of periods.
    pub(super) fn periods(&self) -> Option<Timing> {
        let (counts, spans_years) = (self.period_counts(), self.spans_years());
        let (grain, count) = counts.commonest()?;
        let are_doubtful = grain == Grain::Month
            && ((self.fiscal == count && count > 1) || (self.terms == count && spans_years));
        // Years follow one another, and more than one month of them is given.
        let run = self.days >> self.days.trailing_zeros().min(63);
        let are_days = self.days != 0
            && self.days & !0xffff_fffe == 0
            && (!(run + 1).is_power_of_two()
                || (spans_years && self.months.is_power_of_two())
                || self.days.count_ones() >= 28);
        let holds = few(counts.strays, counts.strays + counts.times());
        (holds && !are_doubtful && !are_days).then(|| Timing::Periods(counts.grains_with(grain)))
    }

    /// The cells that are left out when the column is read as times in this way.
    pub(super) fn left_out(&self, timing: Timing) -> u64 {
        let others = |seen: &Counts, kept: Grains| {
            seen.strays + seen.times() - kept.iter().map(|grain| seen.counts[grain.rank()]).sum::<u64>()
        };
        match timing {
            Timing::Periods(grains) => others(&self.period_counts(), grains),
            Timing::Digits(grain) => others(&self.digits, Grains::new(grain, [])),
            Timing::Dates(_) | Timing::Counts(_) => 0,
        }
    }
}
