//! Chooses the table among the arrays of a document: the one with the most cells, or the one that was named.

use super::array::Array;
use crate::message::quoted;
use crate::{Result, TableError, TableErrorKind, Warning};

/// How many times its cells count in an array that is named as a service's answer.
const ANSWER_WEIGHT: u64 = 10;
/// The most arrays that a message names.
const LISTED: usize = 5;

pub(super) struct Table {
    pub(super) array: Array,
    /// Columns that the document keeps apart from the rows.
    pub(super) index: Option<Array>,
    pub(super) path: String,
    pub(super) is_answer: bool,
    /// The line of the first item that is not of the array's kind.
    pub(super) stray: Option<u64>,
}

impl Table {
    fn size(&self) -> u64 {
        match self.stray {
            // One record among other things describes them.
            Some(_) if self.array.rows == 1 => 0,
            _ => self.array.cells * if self.is_answer { ANSWER_WEIGHT } else { 1 },
        }
    }
}

pub(super) struct Choice<'a> {
    /// The path of the array that the user named.
    wanted: Option<&'a str>,
    /// Only this one is kept.
    best: Option<Table>,
    /// The paths of the first arrays that a user might have meant, and the number of all.
    paths: Vec<String>,
    count: usize,
}

impl<'a> Choice<'a> {
    pub(super) fn new(wanted: Option<&'a str>) -> Self {
        Self { wanted, best: None, paths: Vec::new(), count: 0 }
    }

    /// An array that describes columns is not `worth_naming` as another choice.
    pub(super) fn offer(&mut self, table: Table, worth_naming: bool) {
        if table.array.cells == 0 {
            return;
        }
        if worth_naming && table.array.rows > 1 && !table.path.is_empty() {
            self.count += 1;
            self.paths.extend((self.count <= LISTED).then(|| table.path.clone()));
        }
        let is_wanted = self.wanted.is_none_or(|wanted| wanted == table.path);
        if is_wanted && self.best.as_ref().is_none_or(|best| table.size() > best.size()) {
            self.best = Some(table);
        }
    }

    /// The best table so far, if it has rows and is a member of the object at this path.
    pub(super) fn rows_in(&mut self, object: &str) -> Option<&mut Table> {
        let is_member = |path: &str| path.rsplit_once('/').is_some_and(|(parent, _)| parent == object);
        self.best.as_mut().filter(|best| !best.array.has_records && is_member(&best.path))
    }

    /// The table, and a warning if another might have been meant.
    pub(super) fn take(&mut self) -> Result<(Table, Option<Warning>)> {
        let mut all = self.paths.iter().map(|path| quoted(path)).collect::<Vec<_>>().join(", ");
        if self.count > LISTED {
            all += &format!(" and {} more", self.count - LISTED);
        }
        let table = self.best.take().ok_or_else(|| self.absent(&all))?;
        if let Some(line) = table.stray {
            let kind = if table.array.has_records { "a record" } else { "a row" };
            return Err(TableError::malformed(format!(
                "line {line} of the JSON: expected {kind} like the others of its array, but found another value"
            )));
        }
        let has_other = self.paths.iter().any(|path| *path != table.path);
        let warning = (has_other && self.wanted.is_none()).then(|| {
            let path = if table.path.is_empty() { "the outermost".to_owned() } else { quoted(&table.path) };
            format!("{path} was read, of its arrays {all}; a name after the file's chooses another")
        });
        Ok((table, warning.map(Warning::from)))
    }

    fn absent(&self, all: &str) -> TableError {
        let Some(wanted) = self.wanted.map(quoted) else {
            return TableError::malformed(
                "expected an array of records or of rows, or JSON Lines, but found other JSON; pandas writes \
                 them with orient=\"records\"",
            );
        };
        let others = if all.is_empty() { String::new() } else { format!("; it has {all}") };
        let reason = format!("the JSON has no array of records or of rows at {wanted}{others}");
        TableError::new(TableErrorKind::Io(std::io::ErrorKind::NotFound), reason)
    }
}
