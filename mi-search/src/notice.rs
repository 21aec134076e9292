//! What an operation says beside its answer: its guesses, its doubts, and the tables that it left out.

use std::fmt;

use foldhash::HashSet;
use mi_tables::{Message, Warning};
use serde::Serialize;

/// Something that was guessed or gives cause for doubt. It is displayed as its line of `warnings`.
#[derive(Clone, Debug, PartialEq, Eq, Serialize)]
#[non_exhaustive]
pub struct Notice {
    /// What it is about. Act on this, since the wording of `message` may change.
    pub kind: NoticeKind,
    /// The table, if it is about one.
    pub table: Option<String>,
    /// The column, if it is about one.
    pub column: Option<String>,
    /// The name of the option that would settle it, such as `date-order`.
    pub option: Option<String>,
    /// A sentence for people, without the name of the table in front.
    pub message: String,
}

/// A table that was not scored.
#[derive(Clone, Debug, PartialEq, Eq, PartialOrd, Ord, Serialize)]
#[non_exhaustive]
pub struct Skipped {
    /// The table.
    pub table: String,
    /// Why not.
    pub reason: String,
    /// What the reason is about.
    pub kind: NoticeKind,
    /// The name of the option that would settle it.
    pub option: Option<String>,
}

/// What a [`Notice`] or a [`Skipped`] table is about. It is displayed as in JSON: `too_few_keys`.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash, Serialize)]
#[serde(rename_all = "snake_case")]
#[non_exhaustive]
pub enum NoticeKind {
    /// How a table or one of its columns was read.
    Reading,
    /// Dates that may have been misread, or not taken for dates.
    Dates,
    /// A table that could not be read.
    Unreadable,
    /// The keys on which tables were joined, or could not be.
    Keys,
    /// A table that shares too few keys with the query.
    TooFewKeys,
    /// Whole numbers that seem to match the key by accident.
    Accident,
    /// Times that match badly.
    Times,
    /// An answer that rests on a small sample.
    Sampled,
    /// Columns that a selection passed over.
    Selection,
    /// An option that had no effect, or that an earlier run had.
    Option,
    /// Cells that a spreadsheet would run as formulas.
    Formulas,
    /// Further notices that were left out.
    Omitted,
    /// A column of a plan that is filled far less often than when it was chosen.
    Unmatched,
    /// An estimate from labels that have too few rows each.
    Sparse,
    /// A value that is made of rows which a label or a time tells apart.
    Pooled,
    /// A column or a table that may know what was not known at the time.
    Leak,
    /// A [link](crate::LinkOptions) that would probably reach more.
    Link,
}

impl fmt::Display for NoticeKind {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        self.serialize(f)
    }
}

impl fmt::Display for Notice {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        self.table.iter().try_for_each(|table| write!(f, "{table}: "))?;
        f.write_str(&self.message)
    }
}

/// A [`Notice`] before it is [worded](crate::wording) for a front end.
#[derive(Clone, Debug, PartialEq)]
pub(crate) struct Note {
    pub(crate) kind: NoticeKind,
    pub(crate) table: Option<String>,
    pub(crate) column: Option<String>,
    pub(crate) message: Message,
}

impl NoticeKind {
    pub(crate) fn note(self, message: impl Into<Message>) -> Note {
        Note { kind: self, table: None, column: None, message: message.into() }
    }
}

impl Note {
    /// The same note, about this table.
    pub(crate) fn of(self, table: &str) -> Self {
        Self { table: Some(table.to_owned()), ..self }
    }

    /// The same note, about this column.
    pub(crate) fn on(self, column: &str) -> Self {
        Self { column: Some(column.to_owned()), ..self }
    }
}

impl From<&Warning> for Note {
    fn from(warning: &Warning) -> Self {
        let is_dates = warning.message.flags().any(|flag| matches!(&*flag.name, "date-order" | "dates"));
        let kind = if is_dates { NoticeKind::Dates } else { NoticeKind::Reading };
        Self { column: warning.column.clone(), ..kind.note(warning.sentence()) }
    }
}

/// What a reader noticed in a table.
pub(crate) fn notes_of<'a>(table: &str, warnings: impl IntoIterator<Item = &'a Warning>) -> Vec<Note> {
    warnings.into_iter().map(|warning| Note::from(warning).of(table)).collect()
}

/// Names the first of some tables, and counts the others, each once.
pub(crate) fn some_tables<'a>(mut names: impl Iterator<Item = &'a String>) -> Option<String> {
    let first = names.next()?;
    Some(match names.filter(|&name| name != first).collect::<HashSet<_>>().len() {
        0 => format!("{first:?}"),
        1 => format!("{first:?} and 1 more table"),
        more => format!("{first:?} and {more} more tables"),
    })
}
