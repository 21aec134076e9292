//! Rank the columns of many tables by what they say about a target after a join.

#[allow(dead_code, unused_imports)]
mod table;

#[cfg(fuzzing)]
pub use table::fuzz_text;
pub use table::{
    ColumnInfo, DateOrder, DecimalMark, Dialect, ReadOptions, Source, Stored, TableError, TableErrorKind,
    escape_formula,
};
