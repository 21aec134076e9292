//! What is asked: a table, its keys and its target.

use mi_tables::{ReadOptions, Source};

use crate::options::check_key;
use crate::reading::Declared;
use crate::{Error, Result};

/// The table with the target, and the ways in which it can be joined.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Query {
    /// The table.
    pub table: Source,
    /// The ways to join it, each a list of one or more columns. If there are none, a search finds them.
    pub keys: Vec<Vec<String>>,
    /// The column to be explained.
    pub target: String,
    /// Overrides of what is inferred about the table.
    pub read: ReadOptions,
}

impl Query {
    /// A query that joins on one key, composite if it has several columns.
    pub fn new<S: Into<String>>(
        table: Source,
        key: impl IntoIterator<Item = S>,
        target: impl Into<String>,
    ) -> Self {
        let keys = vec![key.into_iter().map(Into::into).collect()];
        Self { table, keys, target: target.into(), read: ReadOptions::default() }
    }

    /// A query whose keys a search finds as it finds a candidate's, without looking at the target.
    pub fn without_key(table: Source, target: impl Into<String>) -> Self {
        Self { table, keys: Vec::new(), target: target.into(), read: ReadOptions::default() }
    }

    /// Shows `declared` the columns of a query that has been read. Its head is read again only if a
    /// name is still unmatched.
    pub(crate) fn show_columns(&self, declared: &Declared) {
        declared.see(&self.read, self.keys.iter().flatten().chain([&self.target]).map(String::as_str));
        if self.read != ReadOptions::default() && !declared.warnings().is_empty() {
            // A stream cannot be opened again, and then its other columns were never used.
            let _ = self.table.scan(&self.read, |table| {
                declared.see_table(&self.read, table);
                Ok::<_, Error>(())
            });
        }
    }

    /// Fails unless it names keys, and sound ones.
    pub(crate) fn check(&self) -> Result<()> {
        if self.keys.is_empty() {
            return Err(Error::Usage("a query needs at least one key".to_owned()));
        }
        self.keys.iter().try_for_each(|key| check_key(key))
    }
}
