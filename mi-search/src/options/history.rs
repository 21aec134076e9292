//! The options that keep a search to what was known at the time.

use mi_tables::message;

use super::text::Given;
use super::window::Window;
use crate::Result;
use crate::wording::Wording;

/// How dated records become features. By default every row of a table counts, whatever its date.
#[derive(Clone, Debug, Default, PartialEq)]
#[non_exhaustive]
pub struct HistoryOptions {
    /// The query's column of cut-offs. Each row then gets only what was known before its own.
    pub as_of: Option<String>,
    /// The trailing windows to aggregate over. By default a few are chosen from the data.
    pub windows: Vec<Window>,
    /// The columns that date the rows of tables, each as `COLUMN` or `TABLE:COLUMN`. `TABLE:none` says that a
    /// table is timeless. By default they are found.
    pub dated_by: Vec<String>,
}

impl HistoryOptions {
    pub(super) const NAMES: &[&str] = &["as-of", "window", "dated-by"];

    pub(crate) fn check(&self, wording: Wording) -> Result<()> {
        let flag = match self.as_of {
            None if !self.windows.is_empty() => "window",
            None if !self.dated_by.is_empty() => "dated-by",
            _ => return Ok(()),
        };
        Err(wording
            .usage(message!("`--{}` needs a cut-off; name the query's column of them with `--as-of`", flag)))
    }

    /// Sets an option, or returns false if there is none of that name.
    pub(super) fn apply(&mut self, given: &Given<'_>) -> Result<bool> {
        match given.name.as_str() {
            "as-of" => self.as_of = Some(given.value.to_owned()),
            "window" => {
                for span in given.value.split(',') {
                    self.windows.push(span.parse().map_err(|_| given.wrong(Window::EXPECTED))?);
                }
            }
            "dated-by" => self.dated_by.push(given.value.to_owned()),
            _ => return Ok(false),
        }
        Ok(true)
    }
}
