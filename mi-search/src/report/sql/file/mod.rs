//! A file as DuckDB sees it, a row at a time.

mod csv;
mod parquet;

use std::borrow::Cow;
use std::path::Path;

use super::quoting::literal;
use super::whitelist::Storage;

/// The type of a column in DuckDB.
#[derive(Clone, Copy, PartialEq)]
pub(super) enum Type {
    Text,
    Boolean,
    Integer,
    /// Floats and decimals.
    Number,
    /// Dates, and timestamps without a zone.
    Timestamp,
    ZonedTimestamp,
}

#[derive(Clone, Copy)]
pub(super) enum Cell<'a> {
    Null,
    Text(&'a str),
    Boolean(bool),
    Integer(i128),
    Number(f64),
    /// Microseconds since 1970.
    Timestamp(i64),
    /// One that DuckDB may round.
    Unknown,
}

impl<'a> Cell<'a> {
    /// What a cast to `VARCHAR` gives, where that is known.
    pub(super) fn text(self) -> Option<Cow<'a, str>> {
        match self {
            Self::Text(text) => Some(text.into()),
            Self::Boolean(value) => Some(value.to_string().into()),
            Self::Integer(value) => Some(value.to_string().into()),
            _ => None,
        }
    }
}

/// Columns go by their places among the names that the file was opened with.
pub(super) trait Rows {
    /// `None` for a column that DuckDB lacks or might name otherwise, or whose type is not known.
    fn type_of(&self, column: usize) -> Option<Type>;

    /// Moves to the next row and says whether there is one. `None` if DuckDB might see other rows.
    fn advance(&mut self) -> Option<bool>;

    fn cell(&self, column: usize) -> Cell<'_>;
}

pub(super) fn open(path: &Path, storage: Storage, names: &[&str]) -> Option<Box<dyn Rows>> {
    Some(match storage {
        Storage::Parquet => Box::new(parquet::ParquetRows::open(path, names)?),
        Storage::Csv(dialect) => Box::new(csv::CsvRows::open(path, dialect, names)?),
    })
}

/// The call that reads the file in DuckDB.
pub(super) fn call(path: &Path, storage: Storage) -> Option<String> {
    let here = std::env::current_dir().and_then(dunce::canonicalize).unwrap_or_default();
    let path = path.strip_prefix(here).unwrap_or(path).to_str()?;
    // DuckDB takes these for a pattern and for the home folder.
    if path.contains(['*', '?', '[']) || path.starts_with('~') {
        return None;
    }
    let file = literal(path) + if path.contains('=') { ", hive_partitioning = false" } else { "" };
    Some(match storage {
        Storage::Parquet => format!("read_parquet({file})"),
        Storage::Csv(dialect) => format!("read_csv({file}, {})", csv::options(dialect)),
    })
}

/// The place of each name in a header. DuckDB ignores letter case and padding, and numbers the names that
/// are then empty or repeated, as `x_1`, `column0` or `C0`, which may be the name of another column.
fn places(header: &[&str], names: &[&str]) -> Vec<Option<usize>> {
    let fold = |name: &str| name.trim().to_lowercase();
    let mut folded: Vec<String> = header.iter().map(|name| fold(name)).collect();
    folded.sort();
    let has_numbered = folded.iter().any(String::is_empty) || folded.windows(2).any(|two| two[0] == two[1]);
    let place = |name: &&str| {
        let own = fold(name);
        let stem = own.trim_end_matches(|last: char| last.is_ascii_digit());
        let looks_numbered = stem != own && (stem.ends_with('_') || matches!(stem, "c" | "column"));
        let is_clear = folded.iter().filter(|other| **other == own).count() == 1
            && name.trim() == *name
            && !(has_numbered && looks_numbered);
        header.iter().position(|other| other == name).filter(|_| is_clear)
    };
    names.iter().map(place).collect()
}
