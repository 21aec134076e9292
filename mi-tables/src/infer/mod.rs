//! Gathers evidence on a column of text, and decides how to read it.

mod calendar;
mod decide;
mod marks;
mod placeholders;
mod times;
mod warn;

use calendar::CalendarEvidence;
pub(crate) use decide::{Conventions, Declared, Reading, Syntax};
use marks::MarkEvidence;
pub(crate) use placeholders::Extremes;
use times::TimeEvidence;
pub(crate) use times::Timing;

use crate::cell::{self, Extra};
use crate::date::Calendar;
use crate::grid::Grid;
use crate::message::quoted;
use crate::short_numbers::{self, BLOCK, Found};
use crate::{Clock, DateOrder, DecimalMark, ReadOptions, date, number};

/// Counts cells of one sort and remembers the first.
#[derive(Clone, Debug, Default)]
pub(crate) struct Tally {
    pub(crate) count: u64,
    /// The line, or the row if the table is not text.
    place: u64,
    example: String,
}

impl Tally {
    #[inline(always)]
    pub(crate) fn add(&mut self, place: impl FnOnce() -> u64, cell: &str) {
        if self.count == 0 {
            self.remember(place(), cell);
        }
        self.count += 1;
    }

    fn merge(&mut self, other: &Self) {
        if other.count > 0 && (self.count == 0 || other.place < self.place) {
            (self.place, self.example) = (other.place, other.example.clone());
        }
        self.count += other.count;
    }

    #[cold]
    fn remember(&mut self, place: u64, cell: &str) {
        (self.place, self.example) = (place, quoted(cell));
    }
}

/// Cells that can be read under two conventions: point or comma, day first or month first.
#[derive(Clone, Debug, Default)]
struct Split {
    /// The same under both.
    same: Tally,
    /// Valid under only the first, or only the second.
    only: [Tally; 2],
    /// Valid under both, with different values.
    ambiguous: Tally,
}

impl Split {
    fn sort<T: PartialEq>(&mut self, first: Option<T>, second: Option<T>) -> Option<&mut Tally> {
        Some(match (first, second) {
            (None, None) => return None,
            (Some(_), None) => &mut self.only[0],
            (None, Some(_)) => &mut self.only[1],
            (first, second) if first == second => &mut self.same,
            _ => &mut self.ambiguous,
        })
    }

    /// The tally of each [sort](number::Plain::sort) of plain number.
    fn of_plain(&mut self) -> [&mut Tally; 3] {
        [&mut self.same, &mut self.only[0], &mut self.ambiguous]
    }

    /// Whether the cells speak for the second convention, if they speak at all.
    fn vote(&self) -> Option<bool> {
        let [first, second] = [self.only[0].count, self.only[1].count];
        (first + second > 0).then_some(second > first)
    }

    fn merge(&mut self, other: &Self) {
        let [first, second] = &mut self.only;
        for (own, other) in [&mut self.same, first, second, &mut self.ambiguous].into_iter().zip(other.all())
        {
            own.merge(other);
        }
    }

    fn valid(&self, second: bool) -> u64 {
        self.same.count + self.ambiguous.count + self.only[usize::from(second)].count
    }

    fn count(&self) -> u64 {
        self.all().iter().map(|tally| tally.count).sum()
    }

    fn all(&self) -> [&Tally; 4] {
        [&self.same, &self.only[0], &self.only[1], &self.ambiguous]
    }
}

/// What has been seen in a column.
#[derive(Clone, Debug, Default)]
pub(crate) struct Evidence {
    numbers: Split,
    dates: Split,
    booleans: Tally,
    words: Tally,
    /// Infinities and spreadsheet errors.
    pub(crate) failures: Tally,
    fractions: bool,
    /// Whether a whole number has leading zeros.
    padded: bool,
    /// Whole numbers that are too long for `f64`.
    long: u64,
    /// Cells such as `1E5`.
    exponent_codes: u64,
    unit: Option<String>,
    mixed_units: bool,
    times: bool,
    /// Whether a date has a time of day, even midnight.
    clocks: bool,
    /// Whether one has an offset from UTC other than 0.
    has_local_offsets: bool,
    dotted: bool,
    /// Cells that are a lone dash, whether the column has other marks for no value, and whether it has a 0.
    dashes: Tally,
    has_other_gaps: bool,
    has_zero: bool,
    calendar: CalendarEvidence,
    periods: TimeEvidence,
    marks: MarkEvidence,
    /// Whether whole numbers are amounts, even where a typed table stores them as text.
    is_amount: bool,
    /// So many cells are words, or numbers with marks, that as keys all are text.
    had_words: bool,
    /// So many cells are words that the rest need no look.
    pub(crate) is_text: bool,
}

/// Whether so few cells are of another sort that they are mistakes: one in twenty, or a single one
/// among five.
fn few(strays: u64, all: u64) -> bool {
    strays * 20 <= all || (strays == 1 && all >= 5)
}

impl Evidence {
    pub(crate) fn new(name: &str) -> Self {
        Self { periods: TimeEvidence::new(name), ..Self::default() }
    }

    /// Looks at the values of a batch, be they typed or parsed from text.
    pub(crate) fn observe_numbers(&mut self, numbers: &[f64]) {
        self.periods.see_numbers(numbers);
        self.marks.see_numbers(numbers);
        self.has_zero = self.has_zero || (self.dashes.count > 0 && numbers.contains(&0.0));
    }

    /// Looks for periods in a batch of cells that were [observed](Self::observe).
    pub(crate) fn observe_periods<'a>(&mut self, cells: impl Iterator<Item = &'a str>) {
        if self.is_text || self.words.count > 0 || self.unit.is_some() {
            self.periods.see_text(cells);
        }
    }

    /// Looks at a batch of cells. Returns their values with a decimal point, if it parsed any.
    pub(crate) fn observe(
        &mut self,
        (grid, column): (&Grid, usize),
        place: impl Fn(usize) -> u64,
        extra: &Extra,
        options: &ReadOptions,
        declared: Declared,
    ) -> Option<Vec<f64>> {
        if self.is_text || grid.rows() == 0 {
            return None;
        }
        let most = self.total() + grid.rows() as u64;
        let (mut values, mut digits) = (Vec::with_capacity(grid.rows()), String::new());
        let (mut words, mut lengths) = ([0; BLOCK], [0; BLOCK]);
        let (mut numbers, mut found) = ([0.0; BLOCK], [Found::default(); BLOCK]);
        // The last word that no mark explained. In a sorted column it fills many rows.
        let mut word = "";
        for rows in grid.spans.chunks(BLOCK * grid.width) {
            let (first, count) = (values.len(), rows.len() / grid.width);
            for ((row, word), length) in rows.chunks_exact(grid.width).zip(&mut words).zip(&mut lengths) {
                (*word, *length) =
                    grid.word(row[column]).map_or((0, u64::MAX), |(word, length)| (word, length.into()));
            }
            short_numbers::read(&words, &lengths, &mut numbers, &mut found);
            // The first number of each sort needs a closer look too, to be remembered.
            let new = self.numbers.of_plain().into_iter().enumerate().filter(|(_, tally)| tally.count == 0);
            let odd = Found::sum(new.map(|(sort, _)| Found::of_sort(sort)).chain([Found::OTHER]));
            let needs_look = extra.has_numbers() || Found::sum(found[..count].iter().copied()).has_any(odd);
            for at in 0..if needs_look { count } else { 0 } {
                if !found[at].has_any(odd) && !extra.has_number(numbers[at]) {
                    continue;
                }
                let (cell, place) =
                    (cell::trim(grid.get(rows[at * grid.width + column])), || place(first + at));
                let value = match number::plain(cell) {
                    Some(plain) if extra.has_number(plain.value) => None,
                    Some(plain) => {
                        self.numbers.of_plain()[plain.sort()].add(place, cell);
                        self.padded |= plain.padded;
                        self.fractions =
                            self.fractions || !(plain.groupable || number::is_whole(plain.value));
                        Some(plain.value)
                    }
                    None if cell.is_empty() || extra.has_text(cell) => None,
                    None if extra.is_zero(cell) => {
                        self.numbers.same.add(place, cell);
                        Some(0.0)
                    }
                    None => {
                        let others = self.marks.others.count;
                        let value = if cell == word {
                            (self.words.count, self.marks.others.count) = (self.words.count + 1, others + 1);
                            None
                        } else {
                            self.observe_other(cell, place, options, &mut digits)
                        };
                        word = if self.marks.others.count > others { cell } else { word };
                        let many =
                            |words: u64| !few(words, most) && words > 1 && declared != Declared::Numbers;
                        self.had_words |= many(self.words.count);
                        if many(if options.no_marks { self.words.count } else { self.marks.others.count }) {
                            self.observe_short(&found[..at]);
                            self.is_text = true;
                            return None;
                        }
                        value.filter(|&value| !extra.has_number(value))
                    }
                };
                (numbers[at], found[at]) = (value.unwrap_or(f64::NAN), Found::default());
            }
            self.observe_short(&found[..count]);
            values.extend_from_slice(&numbers[..count]);
        }
        (self.numbers.valid(false) > 0).then_some(values)
    }

    #[inline]
    fn observe_short(&mut self, found: &[Found]) {
        let found = Found::sum(found.iter().copied());
        self.numbers
            .of_plain()
            .into_iter()
            .enumerate()
            .for_each(|(sort, tally)| tally.count += found.count(sort));
        self.padded |= found.is_padded();
        self.fractions |= found.has_fraction();
    }

    #[inline(never)]
    fn observe_other(
        &mut self,
        cell: &str,
        place: impl Fn() -> u64,
        options: &ReadOptions,
        digits: &mut String,
    ) -> Option<f64> {
        if !cell.chars().any(char::is_numeric) && !number::is_dashed_zero(cell) {
            match cell {
                "-" | "\u{2013}" | "\u{2014}" => self.dashes.add(place, cell),
                _ if cell::is_missing(cell) => self.has_other_gaps = true,
                _ if cell::is_failure(cell) => self.failures.add(place, cell),
                _ if cell::boolean(cell).is_some() => self.booleans.add(place, cell),
                _ => self.observe_word(cell, place(), options),
            }
            return None;
        }
        if cell::is_zero_date(cell) {
            return None;
        }
        if let Some(stamp) = date::parse(cell) {
            let first = options.date_order.filter(|&order| order == DateOrder::Ymd).unwrap_or(DateOrder::Dmy);
            match self
                .dates
                .sort(stamp.day(Calendar::usual(first)), stamp.day(Calendar::usual(DateOrder::Mdy)))
            {
                Some(tally) => {
                    tally.add(place, cell);
                    self.calendar.see(&stamp, first);
                }
                None => self.observe_word(cell, place(), options),
            }
            self.times |= stamp.time.is_some_and(|time| time != 0);
            self.clocks |= stamp.time.is_some();
            self.has_local_offsets |= stamp.offset != 0;
            self.dotted |= stamp.dotted;
            return None;
        }
        let point = number::parse(cell, DecimalMark::Point, digits);
        let comma = match point {
            Some(_) if !cell.contains([',', '.']) => None,
            Some(_) => number::parse(cell, DecimalMark::Comma, &mut String::new()),
            None => number::parse(cell, DecimalMark::Comma, digits),
        };
        let Some(found) = point.as_ref().or(comma.as_ref()) else {
            if cell::is_failure(cell) {
                self.failures.add(place, cell)
            } else {
                self.observe_word(cell, place(), options)
            }
            return None;
        };
        let code_like = number::is_code_like(cell);
        self.exponent_codes += u64::from(code_like && cell.contains('E'));
        if found.value.is_infinite() {
            if code_like {
                self.observe_word(cell, place(), options)
            } else {
                self.failures.add(place, cell)
            }
            return None;
        }
        let value = point.as_ref().map(|number| number.value);
        let other = if cell.contains([',', '.']) { comma.as_ref().map(|number| number.value) } else { value };
        self.numbers.sort(value, other)?.add(&place, cell);
        self.marks.has_closing_minus |= cell.ends_with('-');
        match number::whole_digits(digits) {
            Some(whole) => {
                let long = whole.parse().ok().is_none_or(|whole: u64| whole > number::EXACT);
                self.long += u64::from(long);
                self.padded |= whole.len() > 1 && whole.starts_with('0');
            }
            None => {
                let ambiguous = value.is_some() && other.is_some() && value != other;
                self.fractions |= !ambiguous && !number::is_whole(found.value);
            }
        }
        if !found.unit.is_empty() {
            self.mixed_units |= self.unit.get_or_insert_with(|| found.unit.to_owned()) != found.unit;
            if !options.no_marks {
                self.marks.see_unit(cell, found.unit, place());
            }
        }
        value
    }

    fn observe_word(&mut self, cell: &str, place: u64, options: &ReadOptions) {
        self.words.add(|| place, cell);
        if !options.no_marks {
            self.marks.see_word(cell, place);
        }
    }

    /// A date that can be read only if it is known whether the day or the month comes first.
    pub(crate) fn unordered_date(&self) -> Option<&str> {
        let Split { only: [day_first, month_first], ambiguous, .. } = &self.dates;
        [ambiguous, day_first, month_first]
            .into_iter()
            .find(|tally| tally.count > 0)
            .map(|tally| &*tally.example)
    }

    /// Whether the first dates have a time with an offset from UTC.
    pub(crate) fn has_offsets(&self) -> bool {
        self.clock() != Clock::Unzoned
    }

    /// What the clock of the first dates goes by.
    pub(crate) fn clock(&self) -> Clock {
        let clock = |tally: &Tally| {
            let (_, time) = tally.example.split_once(':')?;
            let has_offset =
                time.contains(['+', '-', 'Z', 'z']) || time.contains("UTC") || time.contains("GMT");
            has_offset.then_some(if self.has_local_offsets { Clock::Zoned } else { Clock::Utc })
        };
        self.dates.all().into_iter().find_map(clock).unwrap_or(Clock::Unzoned)
    }

    fn total(&self) -> u64 {
        self.numbers.count() + self.dates.count() + self.booleans.count + self.words.count
    }

    fn holds(&self, valid: u64) -> bool {
        !self.is_text && !self.had_words && valid > 0 && few(self.total() - valid, self.total())
    }
}
