//! Gathers evidence on a column of text, and decides how to read it.

use mi_core::Kind;

use super::cell::{self, Extra};
use super::error::{counted, quoted};
use super::{DateOrder, DecimalMark, ReadOptions, Stored, date, number};

/// Counts cells of one sort and remembers the first.
#[derive(Clone, Debug, Default)]
pub(super) struct Tally {
    pub(super) count: u64,
    /// The line, or the row if the table is not text.
    place: u64,
    example: String,
}

impl Tally {
    #[inline]
    pub(super) fn add(&mut self, place: impl FnOnce() -> u64, cell: &str) {
        if self.count == 0 {
            (self.place, self.example) = (place(), quoted(cell));
        }
        self.count += 1;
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

    /// Whether the cells speak for the second convention, if they speak at all.
    fn vote(&self) -> Option<bool> {
        let [first, second] = [self.only[0].count, self.only[1].count];
        (first + second > 0).then_some(second > first)
    }

    fn valid(&self, second: bool) -> u64 {
        self.same.count + self.ambiguous.count + self.only[usize::from(second)].count
    }

    fn all(&self) -> [&Tally; 4] {
        [&self.same, &self.only[0], &self.only[1], &self.ambiguous]
    }
}

/// What has been seen in a column.
#[derive(Clone, Debug, Default)]
pub(super) struct Evidence {
    numbers: Split,
    dates: Split,
    booleans: Tally,
    words: Tally,
    /// Infinities and spreadsheet errors.
    pub(super) failures: Tally,
    fractions: bool,
    /// Whole numbers that a number would not keep: `007`, or too long for `f64`.
    codes: bool,
    /// Cells such as `1E5`.
    exponent_codes: u64,
    unit: Option<String>,
    mixed_units: bool,
    times: bool,
    dotted: bool,
    /// So many cells are words that the rest need no look.
    pub(super) is_text: bool,
}

/// How the cells of a column of text are parsed.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(super) enum Syntax {
    Text,
    /// Digits that are names. Unlike in text, `NA` is missing.
    Codes,
    Booleans,
    Numbers(DecimalMark),
    Dates(DateOrder),
}

/// What the user said a column is.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(super) enum Declared {
    Nothing,
    Labels,
    Numbers,
}

/// The decision on a column.
#[derive(Clone, Debug, PartialEq)]
pub(super) struct Reading {
    pub(super) syntax: Syntax,
    pub(super) kind: Option<Kind>,
    pub(super) stored: Stored,
    /// Whether every cell keeps its meaning when it is stored in the type that `stored` names.
    pub(super) lossless: bool,
}

impl Reading {
    pub(super) fn new(syntax: Syntax, kind: Option<Kind>, stored: Stored) -> Self {
        Self { syntax, kind, stored, lossless: false }
    }

    pub(super) fn labels(syntax: Syntax) -> Self {
        Self::new(syntax, Some(Kind::Labels), Stored::Text)
    }
}

/// Whether so few cells are of another sort that they are mistakes: one in twenty, or a single one
/// among five.
fn few(strays: u64, all: u64) -> bool {
    strays * 20 <= all || (strays == 1 && all >= 5)
}

impl Evidence {
    /// Looks at a batch of cells. Returns their values with a decimal point, if it parsed any.
    pub(super) fn observe<'a>(
        &mut self,
        cells: impl ExactSizeIterator<Item = &'a str>,
        place: impl Fn(usize) -> u64,
        extra: &Extra,
        conventions: (&ReadOptions, Declared),
    ) -> Option<Vec<f64>> {
        if self.is_text {
            return None;
        }
        let (options, declared) = conventions;
        let most = self.total() + cells.len() as u64;
        let (mut values, mut digits) = (Vec::with_capacity(cells.len()), String::new());
        for (row, cell) in cells.enumerate() {
            let cell = cell::trim(cell);
            let value = match number::plain(cell) {
                Some(plain) if extra.has_number(plain.value) => None,
                Some(plain) => {
                    let tally = match (plain.has_point, plain.groupable) {
                        (false, _) => &mut self.numbers.same,
                        (true, false) => &mut self.numbers.only[0],
                        (true, true) => &mut self.numbers.ambiguous,
                    };
                    tally.add(|| place(row), cell);
                    self.codes |= plain.padded;
                    self.fractions = self.fractions || !(plain.groupable || number::is_whole(plain.value));
                    Some(plain.value)
                }
                None if cell.is_empty() || extra.has_text(cell) => None,
                None => {
                    let value = self.observe_other(cell, || place(row), options, &mut digits);
                    if !few(self.words.count, most) && self.words.count > 1 && declared != Declared::Numbers {
                        self.is_text = true;
                        return None;
                    }
                    value.filter(|&value| !extra.has_number(value))
                }
            };
            values.push(value.unwrap_or(f64::NAN));
        }
        (self.numbers.valid(false) > 0).then_some(values)
    }

    fn observe_other(
        &mut self,
        cell: &str,
        place: impl FnOnce() -> u64,
        options: &ReadOptions,
        digits: &mut String,
    ) -> Option<f64> {
        if !cell.chars().any(char::is_numeric) {
            match cell {
                _ if cell::is_missing(cell) => {}
                _ if cell::is_failure(cell) => self.failures.add(place, cell),
                _ if cell::boolean(cell).is_some() => self.booleans.add(place, cell),
                _ => self.words.add(place, cell),
            }
            return None;
        }
        if let Some(stamp) = date::parse(cell) {
            let first = options.date_order.filter(|&order| order == DateOrder::Ymd).unwrap_or(DateOrder::Dmy);
            let tally = self.dates.sort(stamp.day(first), stamp.day(DateOrder::Mdy));
            tally.unwrap_or(&mut self.words).add(place, cell);
            self.times |= stamp.time.is_some_and(|time| time != 0);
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
                self.words.add(place, cell)
            }
            return None;
        };
        let code_like = number::is_code_like(cell);
        self.exponent_codes += u64::from(code_like && cell.contains('E'));
        if found.value.is_infinite() {
            if code_like {
                self.words.add(place, cell)
            } else {
                self.failures.add(place, cell)
            }
            return None;
        }
        let value = point.as_ref().map(|number| number.value);
        let other = if cell.contains([',', '.']) { comma.as_ref().map(|number| number.value) } else { value };
        self.numbers.sort(value, other)?.add(place, cell);
        match number::whole_digits(digits) {
            Some(whole) => {
                let long = whole.parse().ok().is_none_or(|whole: u64| whole > number::EXACT);
                self.codes |= long || (whole.len() > 1 && whole.starts_with('0'));
            }
            None => {
                let ambiguous = value.is_some() && other.is_some() && value != other;
                self.fractions |= !ambiguous && !number::is_whole(found.value);
            }
        }
        if !found.unit.is_empty() {
            self.mixed_units |= self.unit.get_or_insert_with(|| found.unit.to_owned()) != found.unit;
        }
        value
    }

    fn tallies(&self) -> impl Iterator<Item = &Tally> {
        self.numbers.all().into_iter().chain(self.dates.all()).chain([&self.booleans, &self.words])
    }

    fn total(&self) -> u64 {
        self.tallies().map(|tally| tally.count).sum()
    }

    fn holds(&self, valid: u64) -> bool {
        !self.is_text && valid > 0 && few(self.total() - valid, self.total())
    }

    /// The decimal mark, and whether it is more than a guess.
    fn mark(&self, table: &Conventions) -> (DecimalMark, bool) {
        let with_comma = self.numbers.ambiguous.example.contains(',');
        let shown = table.declared_comma.or(self.numbers.vote()).or(table.comma);
        let comma = shown.unwrap_or(table.delimiter == Some(';') && with_comma);
        // Outside files with semicolons, 1.234 is too ordinary to doubt.
        let sure = shown.is_some()
            || self.numbers.ambiguous.count == 0
            || !(with_comma || table.delimiter == Some(';'));
        (if comma { DecimalMark::Comma } else { DecimalMark::Point }, sure)
    }

    /// The order of dates, unless nothing shows it.
    fn order(&self, table: &Conventions) -> Option<DateOrder> {
        let shown = self.dates.vote().or(self.dotted.then_some(false)).or(table.month_first);
        let month_first = shown.or((self.dates.ambiguous.count == 0).then_some(false));
        table.declared_order.or(month_first.map(|yes| if yes { DateOrder::Mdy } else { DateOrder::Dmy }))
    }

    pub(super) fn decide(&self, declared: Declared, table: &Conventions) -> Reading {
        let (mark, sure) = self.mark(table);
        let numbers = self.numbers.valid(mark == DecimalMark::Comma);
        let order = self.order(table);
        let dates = self.dates.valid(order == Some(DateOrder::Mdy));
        let clean = |valid: u64| valid == self.total() && self.failures.count == 0;
        let is_numbers = self.holds(numbers) && !self.mixed_units;
        let reading = if let Some(order) = order.filter(|_| self.holds(dates)) {
            let stored = if self.times { Stored::Instant } else { Stored::Date };
            Reading {
                lossless: clean(dates),
                ..Reading::new(Syntax::Dates(order), Some(Kind::Numbers), stored)
            }
        } else if is_numbers || declared == Declared::Numbers {
            let decimal_sign = if mark == DecimalMark::Point { '.' } else { ',' };
            let fractions = self.fractions || self.numbers.ambiguous.example.contains(decimal_sign);
            // A typed table that stores whole numbers as text means them as names.
            let codes =
                !fractions && (self.codes || table.delimiter.is_none() || 2 * self.exponent_codes > numbers);
            if declared == Declared::Labels || (codes && declared == Declared::Nothing) {
                return Reading::labels(Syntax::Codes);
            }
            let stored = if fractions { Stored::Decimal } else { Stored::Integer };
            let lossless =
                clean(numbers) && sure && !self.codes && self.unit.is_none() && self.exponent_codes == 0;
            Reading { lossless, ..Reading::new(Syntax::Numbers(mark), Some(Kind::Numbers), stored) }
        } else if self.holds(self.booleans.count) && clean(self.booleans.count) {
            Reading { lossless: true, ..Reading::new(Syntax::Booleans, Some(Kind::Labels), Stored::Boolean) }
        } else if self.total() == 0 && !self.is_text {
            Reading::new(Syntax::Text, None, Stored::Other)
        } else {
            Reading::labels(Syntax::Text)
        };
        if declared == Declared::Labels { Reading::labels(reading.syntax) } else { reading }
    }

    /// What a user of the column should know. Each continues a sentence that names the column.
    pub(super) fn warnings(&self, reading: &Reading, declared: Declared, table: &Conventions) -> Vec<String> {
        let unit = if table.delimiter.is_some() { "line" } else { "row" };
        let at = |tally: &Tally| format!("{} at {unit} {}", tally.example, tally.place);
        let mut warnings = Vec::new();
        let (split, second, noun, flag) = match reading.syntax {
            Syntax::Numbers(mark) => (&self.numbers, mark == DecimalMark::Comma, "number", "--decimal"),
            Syntax::Dates(order) => (&self.dates, order == DateOrder::Mdy, "date", "--date-order"),
            _ => {
                let count = |split: &Split| split.all().iter().map(|tally| tally.count).sum::<u64>();
                if self.holds(count(&self.dates)) && self.order(table).is_none() {
                    warnings.push(format!(
                        "has dates such as {} that could be day first or month first, so they were read as \
                         text; give --date-order dmy or --date-order mdy",
                        at(&self.dates.ambiguous)
                    ));
                } else if reading.syntax == Syntax::Text
                    && declared == Declared::Nothing
                    && self.holds(count(&self.numbers).max(count(&self.dates)))
                {
                    warnings.push(
                        "mixes units, decimal marks or orders of day and month, so it was read as labels; \
                         make them alike, or give --labels or --numbers"
                            .to_owned(),
                    );
                }
                return warnings;
            }
        };
        let other = &split.only[usize::from(!second)];
        let accepted = |tally: &&Tally| {
            !std::ptr::eq(*tally, other) && split.all().iter().any(|own| std::ptr::eq(*own, *tally))
        };
        let strays: Vec<&Tally> = self
            .tallies()
            .filter(|tally| !accepted(tally))
            .chain([&self.failures])
            .filter(|t| t.count > 0)
            .collect();
        if let Some(first) =
            strays.iter().min_by_key(|tally| tally.place).filter(|_| reading.stored != Stored::Text)
        {
            let flag = if std::ptr::eq(*first, other) { flag } else { "--missing or --labels" };
            warnings.push(format!(
                "has {} that cannot be read as a {noun}, first {}; such a value counts as missing, unless \
                 {flag} says otherwise",
                counted(strays.iter().map(|tally| tally.count).sum(), "value"),
                at(first)
            ));
        }
        if let (Syntax::Numbers(mark), (_, false)) = (reading.syntax, self.mark(table)) {
            warnings.push(format!(
                "has numbers such as {} that could have a decimal point or a decimal comma, and was read \
                 with a decimal {}; give --decimal point or --decimal comma",
                at(&self.numbers.ambiguous),
                if mark == DecimalMark::Point { "point" } else { "comma" }
            ));
        }
        warnings
    }
}

/// What the options and the table as a whole say on points that one column may leave open.
pub(super) struct Conventions {
    /// `None` for a typed table.
    delimiter: Option<char>,
    declared_comma: Option<bool>,
    declared_order: Option<DateOrder>,
    comma: Option<bool>,
    month_first: Option<bool>,
}

impl Conventions {
    pub(super) fn new<'a>(
        columns: impl Iterator<Item = &'a Evidence> + Clone,
        delimiter: Option<char>,
        options: &ReadOptions,
    ) -> Self {
        let agreed = |part: fn(&Evidence) -> &Split| {
            let vote =
                |column| part(column).vote().filter(|&second| column.holds(part(column).valid(second)));
            let mut votes = columns.clone().filter_map(vote);
            votes.next().filter(|&first| votes.all(|vote| vote == first))
        };
        Self {
            delimiter,
            declared_comma: options.decimal.map(|mark| mark == DecimalMark::Comma),
            declared_order: options.date_order,
            comma: agreed(|column| &column.numbers),
            month_first: agreed(|column| &column.dates),
        }
    }

    /// The decimal mark of the table as a whole.
    pub(super) fn decimal(&self) -> DecimalMark {
        if self.comma == Some(true) { DecimalMark::Comma } else { DecimalMark::Point }
    }
}
