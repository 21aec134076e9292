//! What the user of a column should know. Each warning continues a sentence that names the column.

use super::{Conventions, Declared, Evidence, Reading, Split, Syntax, Tally};
use crate::date::Calendar;
use crate::error::counted;
use crate::{DateOrder, DecimalMark, Grain, Message, Stored};

impl Tally {
    /// The first cell and its place.
    pub(super) fn first(&self, table: &Conventions) -> String {
        format!(
            "{} at {} {}",
            self.example,
            if table.delimiter.is_some() { "line" } else { "row" },
            self.place
        )
    }
}

impl Evidence {
    pub(crate) fn warnings(
        &self,
        reading: &Reading,
        declared: Declared,
        table: &Conventions,
    ) -> Vec<Message> {
        if let Some(marks) = reading.marks {
            let plain = Reading { syntax: Syntax::Numbers(marks.decimal), marks: None, ..reading.clone() };
            return self.unmarked(marks).warnings(&plain, declared, table);
        }
        let warnings = match reading.syntax {
            Syntax::Text if reading.timing.is_some() => [None, None],
            Syntax::Text => [self.why_text(declared, table), None],
            _ if reading.stored == Stored::Text => [None, None],
            Syntax::Numbers(mark) => {
                let rejected = &self.numbers.only[usize::from(mark == DecimalMark::Point)];
                [
                    self.strays("number", rejected, "decimal", &self.dates, table),
                    self.guessed_mark(mark, table),
                ]
            }
            Syntax::DayNumbers(mark) => {
                let rejected = &self.numbers.only[usize::from(mark == DecimalMark::Point)];
                [self.strays("date", rejected, "decimal", &self.dates, table), None]
            }
            Syntax::Dates(Calendar { order, .. }) => {
                let rejected = &self.dates.only[usize::from(order != DateOrder::Mdy)];
                let strays = self.strays("date", rejected, "date-order", &self.numbers, table);
                return [strays, self.guessed_order(table), self.guessed_century(table)]
                    .into_iter()
                    .flatten()
                    .collect();
            }
            Syntax::Codes | Syntax::Booleans => [None, None],
        };
        warnings.into_iter().flatten().collect()
    }

    /// Whether the decimal mark, the order in dates or their century is a guess.
    pub(crate) fn is_guess(&self, reading: &Reading, table: &Conventions) -> bool {
        match reading.syntax {
            Syntax::Numbers(mark) => self.guessed_mark(mark, table).is_some(),
            Syntax::Dates(_) => self.guessed_order(table).or_else(|| self.guessed_century(table)).is_some(),
            _ => false,
        }
    }

    /// What was made of the marks among a column's values. A reading that could not be revised may
    /// have made too little of them.
    pub(crate) fn value_warnings(&self, reading: &Reading, table: &Conventions) -> Vec<Message> {
        let mut warnings = reading.marks.map_or(Vec::new(), |marks| self.mark_warnings(marks, table));
        let scales = |marks: Option<crate::marks::Marks>| marks.is_some_and(|marks| marks.scales);
        if reading.is_amount() && scales(self.likely_marks()) && !scales(reading.marks) {
            let warning =
                "has scale suffixes such as k or M that were not applied; write its numbers in full";
            warnings.push(warning.into());
        }
        // Statistics offices write a dash for "exactly zero", and then have another mark for "unknown".
        if reading.is_amount() && self.dashes.count > 0 && (self.has_other_gaps || !self.has_zero) {
            let dash = self.dashes.example.trim_matches('"');
            warnings.push(message!(
                "has a dash in {}, first {}, which was read as missing; give `--zero {}` if it means 0, or `--missing {}`",
                counted(self.dashes.count, "row"),
                self.dashes.first(table),
                dash,
                dash
            ));
        }
        warnings
    }

    /// What the user of a column's times should know.
    pub(crate) fn time_warning(&self, reading: &Reading) -> Option<Message> {
        let timing = reading.timing?;
        let (count, grain) = (self.periods.left_out(timing), timing.grain());
        let noun =
            if grain == Grain::Exact { "time".to_owned() } else { grain.to_string().replace('_', " ") };
        (count > 0).then(|| {
            message!(
                "was read as {}s, which leaves out {} of another sort; give `--labels` to join its cells \
                 as they are written",
                noun,
                counted(count, "value")
            )
        })
    }

    /// Why a column that is mostly numbers or dates was read as text.
    fn why_text(&self, declared: Declared, table: &Conventions) -> Option<Message> {
        let (numbers, dates) = (self.numbers.count(), self.dates.count());
        // Whole numbers among many words are codes, such as postcodes, and need no remark.
        let enough = if self.fractions || dates > numbers { self.words.count } else { 4 * self.words.count };
        if self.holds(dates) && self.order(table).is_none() {
            Some(message!(
                "has dates such as {} that could be day first or month first, so they were read as text; \
                 give `--date-order dmy` or `--date-order mdy`",
                self.dates.ambiguous.first(table)
            ))
        } else if declared == Declared::Labels || self.padded {
            None
        } else if self.holds(numbers.max(dates)) {
            let warning = message!(
                "mixes units, decimal marks or orders of day and month, so it was read as labels; \
                           make them alike, or give `--labels` or `--numbers`"
            );
            Some(warning)
        } else {
            (self.words.count > 0 && numbers.max(dates) > enough).then(|| {
                message!("has {} but also text such as {}, so it was read as labels; give `--missing`, `--numbers` \
                     or `--labels`", if dates > numbers { "dates" } else { "numbers" }, self.words.first(table))
            })
        }
    }

    /// `rejected` are the cells that only the other convention could read, which `flag` chooses.
    fn strays(
        &self,
        noun: &str,
        rejected: &Tally,
        flag: &str,
        other: &Split,
        table: &Conventions,
    ) -> Option<Message> {
        let strays = other.all().into_iter().chain([rejected, &self.booleans, &self.words, &self.failures]);
        let count: u64 = strays.clone().map(|tally| tally.count).sum();
        let first = strays.filter(|tally| tally.count > 0).min_by_key(|tally| tally.place)?;
        let found = message!(
            "has {} that cannot be read as a {}, first {}; such values count as missing, so correct the table \
             or give ",
            counted(count, "value"),
            noun,
            first.first(table)
        );
        Some(
            found
                + if rejected.count == count {
                    message!("`--{}`", flag)
                } else {
                    message!("`--missing` or `--labels`")
                },
        )
    }

    fn guessed_order(&self, table: &Conventions) -> Option<Message> {
        self.shown_order(table).is_none().then(|| {
            message!("has dates such as {}, which were read as the first days of months; give `--date-order` if that is wrong", self.dates.ambiguous.first(table))
        })
    }

    fn guessed_century(&self, table: &Conventions) -> Option<Message> {
        let (first, last) = self.calendar.doubtful_years().filter(|_| table.first_year.is_none())?;
        let years = if first == last { first.to_string() } else { format!("{first} to {last}") };
        Some(message!(
            "has years of two digits, which were read as {}; give `--first-year` if that is wrong",
            years
        ))
    }

    fn guessed_mark(&self, mark: DecimalMark, table: &Conventions) -> Option<Message> {
        let (_, false) = self.mark(table) else { return None };
        Some(message!(
            "has numbers such as {} that could have a decimal point or a decimal comma, and was read with a \
             decimal {}; give `--decimal point` or `--decimal comma`",
            self.numbers.ambiguous.first(table),
            if mark == DecimalMark::Point { "point" } else { "comma" }
        ))
    }
}
