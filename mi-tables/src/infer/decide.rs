//! From evidence to the way a column is read.

use mi_core::Kind;

use super::{Evidence, Split, Timing};
use crate::date::Calendar;
use crate::marks::Marks;
use crate::options::LAST_FIRST_YEAR;
use crate::{DateOrder, DecimalMark, Grain, ReadOptions, Stored};

/// How the cells of a column of text are parsed.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) enum Syntax {
    Text,
    /// Digits that are names. Unlike in text, `NA` is missing.
    Codes,
    Booleans,
    Numbers(DecimalMark),
    Dates(Calendar),
    /// Numbers that are declared to be dates.
    DayNumbers(DecimalMark),
}

/// What the user said a column is.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) enum Declared {
    Nothing,
    Labels,
    Numbers,
    Dates,
}

/// The decision on a column.
#[derive(Clone, Debug, PartialEq)]
pub(crate) struct Reading {
    pub(crate) syntax: Syntax,
    pub(crate) kind: Option<Kind>,
    pub(crate) stored: Stored,
    /// Whether every cell keeps its meaning when it is stored in the type that `stored` names.
    pub(crate) lossless: bool,
    pub(crate) timing: Option<Timing>,
    /// If set, this and not `syntax` says how cells become values. Keys go by `syntax` all the same.
    pub(crate) marks: Option<Marks>,
    /// The numbers that are missing as values.
    pub(crate) placeholders: Vec<f64>,
}

impl Reading {
    pub(crate) fn new(syntax: Syntax, kind: Option<Kind>, stored: Stored) -> Self {
        Self { syntax, kind, stored, lossless: false, timing: None, marks: None, placeholders: Vec::new() }
    }

    /// Whether the values are numbers, other than dates and booleans.
    pub(crate) fn is_amount(&self) -> bool {
        self.kind == Some(Kind::Numbers) && matches!(self.stored, Stored::Integer | Stored::Decimal)
    }

    pub(crate) fn labels(syntax: Syntax) -> Self {
        Self::new(syntax, Some(Kind::Labels), Stored::Text)
    }
}

impl Evidence {
    /// The decimal mark, and whether it is more than a guess.
    pub(super) fn mark(&self, table: &Conventions) -> (DecimalMark, bool) {
        let with_comma = self.numbers.ambiguous.example.contains(',');
        let own = table.declared_comma.or(self.numbers.vote());
        let semicolons = table.delimiter == Some(';');
        let comma = own.or(table.comma).unwrap_or(semicolons && with_comma);
        let sure = match table.comma {
            _ if own.is_some() || self.numbers.ambiguous.count == 0 => true,
            // Between commas, another column's "1,2" may be a list.
            Some(true) => with_comma || table.delimiter != Some(','),
            Some(false) => true,
            // Outside files with semicolons, 1.234 is too ordinary to doubt.
            None => !with_comma && !semicolons,
        };
        (if comma { DecimalMark::Comma } else { DecimalMark::Point }, sure)
    }

    /// The order of dates, unless nothing shows or suggests it.
    pub(super) fn order(&self, table: &Conventions) -> Option<DateOrder> {
        let suggested = self.calendar.month_first().filter(|_| !table.is_format_1);
        self.shown_order(table).or(suggested.map(|yes| if yes { DateOrder::Mdy } else { DateOrder::Dmy }))
    }

    pub(super) fn shown_order(&self, table: &Conventions) -> Option<DateOrder> {
        let shown = self.dates.vote().or(self.dotted.then_some(false)).or(table.month_first);
        let month_first = shown.or((self.dates.ambiguous.count == 0).then_some(false));
        table.declared_order.or(month_first.map(|yes| if yes { DateOrder::Mdy } else { DateOrder::Dmy }))
    }

    /// Decides on a column of text.
    pub(crate) fn decide(&self, declared: Declared, table: &Conventions) -> Reading {
        let reading = self.decide_kind(declared, table);
        let finest = |has_clocks| Some(Timing::Dates(if has_clocks { Grain::Exact } else { Grain::Day }));
        let timing = match reading.syntax {
            _ if declared == Declared::Labels => None,
            Syntax::Dates(_) => finest(self.clocks),
            Syntax::DayNumbers(_) => finest(reading.stored == Stored::Instant),
            _ if declared == Declared::Numbers => None,
            Syntax::Numbers(_) | Syntax::Codes if self.unit.is_none() && !self.padded => {
                self.periods.digits()
            }
            _ => self.periods.periods(),
        };
        let marked = match timing {
            Some(Timing::Dates(_) | Timing::Periods(_)) => None,
            _ => self.decide_marks(reading.syntax, declared, table),
        };
        marked.unwrap_or(Reading { timing, ..reading })
    }

    /// The reading of a column that is numbers once its marks are understood.
    fn decide_marks(&self, syntax: Syntax, declared: Declared, table: &Conventions) -> Option<Reading> {
        let marks = self.likely_marks().filter(|_| syntax != Syntax::Codes)?;
        let plain = self.unmarked(marks).decide_kind(declared, table);
        let (Syntax::Numbers(decimal), true) = (plain.syntax, plain.is_amount()) else { return None };
        let may_be_times = declared == Declared::Nothing && !marks.scales && plain.stored == Stored::Integer;
        Some(Reading {
            marks: Some(Marks { decimal, ..marks }),
            timing: self.periods.digits().filter(|_| may_be_times),
            ..Reading::new(syntax, plain.kind, if marks.scales { Stored::Decimal } else { plain.stored })
        })
    }

    /// Completes the reading of a column of typed numbers.
    pub(crate) fn refine(&self, reading: &Reading, declared: Declared) -> Reading {
        let timing = match reading.timing {
            Some(Timing::Counts(_)) => reading.timing,
            _ => self.periods.digits(),
        };
        Reading { timing: timing.filter(|_| declared == Declared::Nothing), ..reading.clone() }
    }

    fn decide_kind(&self, declared: Declared, table: &Conventions) -> Reading {
        let (mark, sure) = self.mark(table);
        let numbers = self.numbers.valid(mark == DecimalMark::Comma);
        let order = self.order(table);
        let dates = self.dates.valid(order == Some(DateOrder::Mdy));
        let clean = |valid: u64| valid == self.total() && self.failures.count == 0;
        let is_numbers = self.holds(numbers) && !self.mixed_units;
        let reading = if let Some(order) = order.filter(|_| self.holds(dates)) {
            let stored = if self.times { Stored::Instant } else { Stored::Date };
            let first_year = table.first_year.unwrap_or_else(|| self.calendar.first_year());
            Reading {
                lossless: clean(dates),
                ..Reading::new(Syntax::Dates(Calendar { order, first_year }), Some(Kind::Numbers), stored)
            }
        } else if is_numbers || declared == Declared::Numbers {
            let decimal_sign = if mark == DecimalMark::Point { '.' } else { ',' };
            let fractions = self.fractions || self.numbers.ambiguous.example.contains(decimal_sign);
            if declared == Declared::Dates {
                let stored = if fractions { Stored::Instant } else { Stored::Date };
                return Reading::new(Syntax::DayNumbers(mark), Some(Kind::Numbers), stored);
            }
            // A typed table that stores whole numbers as text means them as names.
            let codes = !fractions
                && (self.padded
                    || (table.is_typed && !self.is_amount)
                    || 2 * (self.exponent_codes + self.long) > numbers);
            if declared == Declared::Labels || (codes && declared == Declared::Nothing) {
                return Reading::labels(Syntax::Codes);
            }
            let stored = if fractions { Stored::Decimal } else { Stored::Integer };
            let lossless = clean(numbers)
                && sure
                && !self.padded
                && self.unit.is_none()
                && self.exponent_codes + self.long == 0;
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
}

/// What the options and the table as a whole say on points that one column may leave open.
#[derive(Clone, Copy)]
pub(crate) struct Conventions {
    /// `None` unless the table is delimited text.
    pub(super) delimiter: Option<char>,
    is_typed: bool,
    declared_comma: Option<bool>,
    declared_order: Option<DateOrder>,
    pub(super) first_year: Option<u16>,
    /// Whether keys must be those that an index in format 1 has, for which less was guessed.
    is_format_1: bool,
    comma: Option<bool>,
    month_first: Option<bool>,
}

impl Conventions {
    pub(crate) fn new<'a>(
        columns: impl Iterator<Item = &'a Evidence> + Clone,
        delimiter: Option<char>,
        is_typed: bool,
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
            is_typed,
            declared_comma: options.decimal.map(|mark| mark == DecimalMark::Comma),
            declared_order: options.date_order,
            first_year: options
                .first_year
                .map(|year| year.min(LAST_FIRST_YEAR))
                .or(options.format_1_keys.then_some(Calendar::USUAL_FIRST_YEAR)),
            is_format_1: options.format_1_keys,
            comma: agreed(|column| &column.numbers),
            month_first: agreed(|column| &column.dates),
        }
    }

    /// The same, for a column whose `reading` is beyond doubt.
    pub(crate) fn settled_by(self, reading: &Reading) -> Self {
        match reading.marks.map_or(reading.syntax, |marks| Syntax::Numbers(marks.decimal)) {
            Syntax::Numbers(mark) => Self { declared_comma: Some(mark == DecimalMark::Comma), ..self },
            Syntax::Dates(Calendar { order, first_year }) => {
                Self { declared_order: Some(order), first_year: Some(first_year), ..self }
            }
            _ => self,
        }
    }

    /// The decimal mark of the table as a whole.
    pub(crate) fn decimal(&self) -> DecimalMark {
        if self.comma == Some(true) { DecimalMark::Comma } else { DecimalMark::Point }
    }
}
