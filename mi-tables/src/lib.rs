//! Reads tables as people save them, and writes them back with columns added.
//!
//! [`discover`] lists the tables of a folder. A [`Source`] is [scanned](Source::scan) as a [`Table`],
//! which gathers evidence on what each column holds and hands out its rows in [batches](Batch).
//!
//! ```
//! use mi_tables::{ReadOptions, Source, TableError};
//! # let folder = tempfile::tempdir()?;
//! # let path = folder.path().join("rain.csv");
//! # std::fs::write(&path, "city;rain\nOslo;1,5\nRome;0,25\n")?;
//!
//! let (rain, _warnings) = Source::path(path).scan(&ReadOptions::default(), |table| {
//!     let (column, mut rain) = (table.find("rain")?, Vec::new());
//!     while let Some(batch) = table.next_batch()? {
//!         rain.push(batch.values(column)?);
//!     }
//!     Ok::<_, TableError>(rain)
//! })?;
//! assert_eq!(rain[0].try_numbers()?, [1.5, 0.25]);
//! # Ok::<(), Box<dyn std::error::Error>>(())
//! ```
//!
//! A `Table` decides from its first batch. If a later one changes a decision, it reads the rest
//! for evidence alone and the scan starts again, so the result does not depend on where in a file
//! an odd value stands.

#[macro_use]
mod message;

mod batch;
mod bytes;
mod cell;
mod column_format;
mod date;
mod describe;
mod discover;
mod doubts;
mod drift;
mod error;
mod grid;
mod infer;
mod marks;
mod months;
mod names;
mod number;
mod options;
mod output;
mod reader;
mod repeats;
mod shape;
mod short_numbers;
mod source;
#[cfg(test)]
mod tests;
mod text;
mod time;
mod typed;
mod vocabulary;

pub use batch::Batch;
pub use describe::{ColumnInfo, Dialect, Stored};
pub use discover::{Found, discover};
pub use error::{TableError, TableErrorKind};
pub use options::{DateOrder, DecimalMark, ReadOptions};
pub use reader::Table;
pub use shape::Shape;
pub use source::{Source, TableColumn};
pub use time::Grain;
// What only the other crates of misketch use.
#[doc(hidden)]
pub use {
    column_format::{Clock, ColumnFormat, Formats, Rezone},
    discover::{PassedOver, list_folder, stamp},
    message::{Flag, Message, Phrase, Warning, quoted, shell_word},
    names::folded,
    output::{Layout, NewFile, Output, PlainColumn, SourceType, Written, escape_formula},
    repeats::Shared,
    source::Scan,
    text::SUBTABLE,
    time::{GrainFinder, Time},
    vocabulary::{Meaning, Name, TimeWord},
};

type Result<T, E = TableError> = std::result::Result<T, E>;

/// The most columns that a table may have.
const MAX_COLUMNS: usize = 100_000;
/// The most bytes that one row of a text table may take.
const MAX_ROW_BYTES: usize = 64 << 20;
/// A batch ends early once its text is this long.
const BATCH_BYTES: usize = 64 << 20;

/// The rows in a full batch. It depends on nothing else, so every format gives the same batches.
fn batch_rows(columns: usize) -> usize {
    ((1 << 21) / columns.max(1)).clamp(64, 1 << 16)
}

/// Reads bytes as a text table, through the keys and values of every column.
#[cfg(any(fuzzing, test))]
pub fn fuzz_text(bytes: &[u8]) {
    use mi_core::KeyRules;

    let _ = Source::text(bytes).scan(&ReadOptions::default(), |table| {
        while let Some(batch) = table.next_batch()? {
            for (at, column) in table.columns().iter().enumerate() {
                for rules in [KeyRules::Loose, KeyRules::Exact] {
                    assert_eq!(batch.keys(at, rules).map(|keys| keys.len()).ok(), Some(batch.len()));
                }
                if let Some(kind) = column.kind {
                    let values = batch.values(at).map(|values| (values.kind(), values.len()));
                    assert_eq!(values.ok(), Some((kind, batch.len())));
                }
            }
        }
        Ok::<_, TableError>(())
    });
}
