//! What the rows of a table's block of data look like, which tells them from those above and below it.

use crate::time::spelling::Written;
use crate::{DecimalMark, cell, date, marks, number};

/// What a cell, or most of a column, holds.
#[derive(Clone, Copy, PartialEq)]
pub(super) enum Content {
    Nothing,
    Words,
    Number,
    /// A date or a period, or a number that may well be a year.
    Time,
}

impl Content {
    pub(super) fn of(text: &str) -> Self {
        let is_number = |text: &str| {
            [DecimalMark::Point, DecimalMark::Comma]
                .iter()
                .any(|&mark| number::parse(text, mark, &mut String::new()).is_some())
        };
        match text {
            _ if matches!(text.parse(), Ok(1850..=2100)) => Self::Time,
            _ if number::plain(text).is_some() => Self::Number,
            _ if cell::is_missing(text) || cell::is_failure(text) || marks::is_withheld(text) => {
                Self::Nothing
            }
            _ if date::parse(text).is_some() || Written::parse(text).and_then(Written::usual).is_some() => {
                Self::Time
            }
            _ if is_number(text) || marks::split(text).is_some_and(|marked| is_number(marked.core)) => {
                Self::Number
            }
            _ => Self::Words,
        }
    }

    fn is_value(self) -> bool {
        matches!(self, Self::Number | Self::Time)
    }
}

/// How the cells of a row compare with the data.
#[derive(Default)]
pub(super) struct Fit {
    /// Where the data has numbers or times: the cells that are such, and those that are words.
    pub(super) values: usize,
    pub(super) words: usize,
    /// The times that stand above numbers, as the years of a header do. They are not among the `values`.
    pub(super) periods: usize,
    /// The cells that are filled where the data has text.
    pub(super) labels: usize,
}

/// The content of each column of the data.
#[derive(Default)]
pub(super) struct Block {
    columns: Vec<Content>,
    /// Whether the first column holds sentences, which are then no sign of a note.
    has_prose: bool,
}

impl Block {
    /// From some rows of the data, each of `width` trimmed cells.
    pub(super) fn new(rows: &[Vec<&str>], width: usize) -> Self {
        let content = |at: usize| {
            let cells = Vec::from_iter(rows.iter().map(|row| Content::of(row[at])));
            let [words, numbers, times] = [Content::Words, Content::Number, Content::Time]
                .map(|sort| cells.iter().filter(|&&cell| cell == sort).count());
            match numbers + times {
                0 if words == 0 => Content::Nothing,
                values if values <= words => Content::Words,
                _ if times > numbers => Content::Time,
                _ => Content::Number,
            }
        };
        let has_prose = 2 * rows.iter().filter(|row| reads_as_note(row[0])).count() > rows.len();
        Self { columns: (0..width).map(content).collect(), has_prose }
    }

    pub(super) fn has_values(&self, column: usize) -> bool {
        self.columns.get(column).is_some_and(|content| content.is_value())
    }

    pub(super) fn has_times(&self, column: usize) -> bool {
        self.columns.get(column) == Some(&Content::Time)
    }

    pub(super) fn has_labels(&self) -> bool {
        self.columns.contains(&Content::Words)
    }

    pub(super) fn fit(&self, row: &[impl AsRef<str>]) -> Fit {
        let (mut fit, mut years) = (Fit::default(), 0);
        for (text, &column) in row.iter().map(AsRef::as_ref).zip(&self.columns) {
            match (Content::of(text), column) {
                (Content::Nothing, _) | (_, Content::Nothing) => {}
                (_, Content::Words) => fit.labels += 1,
                (Content::Words, _) => fit.words += 1,
                (Content::Time, Content::Number) => {
                    (fit.periods, years) = (fit.periods + 1, years + usize::from(text.len() == 4))
                }
                _ => fit.values += 1,
            }
        }
        // One year is a number like any other, and so are years among other numbers.
        if fit.values > 0 || (fit.periods, years) == (1, 1) {
            fit.values += std::mem::take(&mut fit.periods);
        }
        fit
    }

    /// The cells of a row that say what it is about, and not what was measured.
    pub(super) fn subject<'a>(&self, row: impl Iterator<Item = &'a str>) -> Vec<&'a str> {
        let is_subject = |&(at, _): &(usize, &str)| at == 0 || !self.has_values(at) || self.has_times(at);
        row.enumerate().filter(is_subject).map(|(_, text)| text).collect()
    }

    /// Whether a row may be a title or a note: it has no value beyond its first cell, which may number a footnote.
    pub(super) fn may_be_note(&self, row: &[String]) -> bool {
        let mut rest = row.iter().enumerate().skip(1).filter(|&(at, _)| self.has_values(at));
        let is_footnote =
            || filled(row).count() == 2 && !self.has_prose && filled(row).any(|text| word_count(text) > 5);
        self.columns.len() > 1
            && !rest.any(|(_, text)| Content::of(text).is_value())
            && (filled(row).count() == 1
                || self.fit(row).words > 0
                || (is_footnote() && self.fit(row).values == 0))
    }

    /// Whether such a row shows that the data has ended, and is not the key of a row without values.
    pub(super) fn begins_notes(&self, row: &[String], after_blank: bool) -> bool {
        let Some(first) = filled(row).next() else { return false };
        let has_sentence = !self.has_prose && filled(row).any(|text| reads_as_note(text));
        match filled(row).count() {
            1 if Content::of(first).is_value() => false,
            1 => after_blank || has_sentence || (first.len() > 3 && !first.contains(char::is_alphanumeric)),
            _ => after_blank && has_sentence,
        }
    }
}

pub(super) fn filled(row: &[String]) -> impl Iterator<Item = &String> {
    row.iter().filter(|cell| !cell.is_empty())
}

fn word_count(text: &str) -> usize {
    text.split_whitespace().count()
}

fn reads_as_note(text: &str) -> bool {
    let first = text.split(|letter: char| !letter.is_alphabetic()).next().unwrap_or_default();
    let is_heading = ["source", "sources", "note", "notes", "footnotes"]
        .iter()
        .any(|word| first.eq_ignore_ascii_case(word));
    // A footnote begins with its mark.
    is_heading
        || text.starts_with("* ")
        || text.starts_with('©')
        || word_count(text) >= if first.is_empty() { 5 } else { 10 }
}
