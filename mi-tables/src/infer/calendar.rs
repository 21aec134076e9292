//! What a column's dates show together that none shows alone: their century, and that they begin months.

use crate::DateOrder;
use crate::date::{Calendar, Stamp};

/// Two digits from here to the usual pivot more often stand for the past than for the future.
const DOUBTFUL: u32 = 40;
const PIVOT: u32 = Calendar::USUAL_FIRST_YEAR as u32 % 100;
/// The months, in two years or more, from which dates are taken to be the first days of those.
const FEWEST_MONTHS: u32 = 4;

#[derive(Clone, Debug, Default)]
pub(super) struct CalendarEvidence {
    /// A bit for each year that is written with two digits.
    short_years: u128,
    /// Where the order is not shown: a bit for each first and each second number.
    leading: [u64; 2],
    /// And the first year, with whether there is another.
    years: Option<(i32, bool)>,
}

impl CalendarEvidence {
    /// `order` tells only where the year stands.
    pub(super) fn see(&mut self, stamp: &Stamp, order: DateOrder) {
        self.short_years |= stamp.short_year(order).map_or(0, |year| 1 << year);
        if let Some([a, b, year]) = stamp.unordered() {
            self.leading = [self.leading[0] | 1 << a.min(63), self.leading[1] | 1 << b.min(63)];
            let (first, differs) = self.years.get_or_insert((year, false));
            *differs |= *first != year;
        }
    }

    /// Whether the month comes first, if one number is always 1. Nobody keeps a series of only the
    /// first days of each January.
    pub(super) fn month_first(&self) -> Option<bool> {
        let is_month =
            |at: usize| self.leading[1 - at] == 1 << 1 && self.leading[at].count_ones() >= FEWEST_MONTHS;
        self.years.filter(|&(_, differs)| differs && (is_month(0) || is_month(1))).map(|_| is_month(0))
    }

    /// The first and the last year, if two digits leave their century in doubt. The years are taken
    /// to lie together, so that they begin after their widest gap.
    pub(super) fn doubtful_years(&self) -> Option<(u16, u16)> {
        let years: Vec<u32> = (0..100).filter(|year| self.short_years >> year & 1 == 1).collect();
        years.iter().find(|year| (DOUBTFUL..PIVOT).contains(year))?;
        let after_gap =
            |at: usize| (years[at], (years[at] + 99 - years[(at + years.len() - 1) % years.len()]) % 100);
        let (first, gap) = (0..years.len()).map(after_gap).max_by_key(|&(_, gap)| gap)?;
        let last = first + 99 - gap;
        // All hundred have no gap, and may be any.
        let (first, last) = if gap == 0 { (DOUBTFUL, DOUBTFUL + 99) } else { (first, last) };
        let century = if first < DOUBTFUL && last < PIVOT { 2000 } else { 1900 };
        Some(((century + first) as u16, (century + last) as u16))
    }

    /// The first of the hundred years that two digits stand for. It takes few values, so that further
    /// rows seldom change it.
    pub(super) fn first_year(&self) -> u16 {
        const EARLY: u16 = 1900 + DOUBTFUL as u16;
        match self.doubtful_years() {
            None | Some((2000.., _)) => Calendar::USUAL_FIRST_YEAR,
            Some((first, last)) if first >= EARLY && last < EARLY + 100 => EARLY,
            Some((first, _)) => first,
        }
    }
}
