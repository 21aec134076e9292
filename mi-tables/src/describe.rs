//! What was inferred about a table, in the form that is shown to users.

use std::fmt;

use mi_core::Kind;
use serde::{Deserialize, Serialize};

use crate::error::counted;
use crate::{DecimalMark, Grain};

/// One column of a table.
#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[non_exhaustive]
pub struct ColumnInfo {
    /// The name, made unique and not empty.
    pub name: String,
    /// What the values are read as. `None` if the type is of no use or there is no value at all.
    pub kind: Option<Kind>,
    /// What the cells hold.
    pub stored: Stored,
    /// If the column holds [times](crate::Batch::times), the finest grain that its type or spelling
    /// allows. Its values may show a coarser one, which a [`GrainFinder`](crate::GrainFinder) finds.
    #[serde(skip)]
    #[doc(hidden)]
    pub time: Option<Grain>,
    /// If it is a time that stands in several columns, as `year+month` does, their positions. Only a
    /// [`Scan`](crate::Scan) has such columns. They come last, and have no kind.
    #[serde(skip)]
    #[doc(hidden)]
    pub parts: Vec<usize>,
}

impl ColumnInfo {
    /// Whether it is a column of the file that has shown no values to use.
    #[doc(hidden)]
    pub fn is_empty(&self) -> bool {
        self.kind.is_none() && self.parts.is_empty()
    }
}

/// What the cells of a column hold, whatever the format of the file.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, Serialize, Deserialize)]
#[serde(rename_all = "lowercase")]
#[non_exhaustive]
pub enum Stored {
    /// Text, codes, and any column that is declared to be labels.
    Text,
    /// Whole numbers, even if they are written `7.0` or typed as floats.
    Integer,
    /// Numbers with fractions.
    Decimal,
    /// True and false, which are labels.
    Boolean,
    /// Dates. As values they are days since 1970.
    Date,
    /// Dates with a time of day. As values they are days since 1970.
    Instant,
    /// Lists of numbers, all of one length.
    Vector,
    /// Anything else, or nothing.
    Other,
}

impl fmt::Display for Stored {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.pad(match self {
            Self::Text => "text",
            Self::Integer => "integer",
            Self::Decimal => "decimal",
            Self::Boolean => "boolean",
            Self::Date => "date",
            Self::Instant => "instant",
            Self::Vector => "vector",
            Self::Other => "other",
        })
    }
}

/// How a table is stored. What does not apply to its format is `None`.
#[derive(Clone, Debug, Default, PartialEq, Eq, Serialize)]
#[non_exhaustive]
pub struct Dialect {
    /// `csv`, `tsv`, `parquet` or `arrow`.
    pub format: &'static str,
    /// `gzip` or `zstd`, if the whole file is compressed.
    pub compression: Option<&'static str>,
    /// The number of files, if the table is a folder.
    pub parts: Option<usize>,
    /// The encoding of the text.
    pub encoding: Option<&'static str>,
    /// Whether the text begins with a byte-order mark.
    pub byte_order_mark: Option<bool>,
    /// The character between fields.
    pub delimiter: Option<char>,
    /// The decimal mark of most numbers.
    pub decimal: Option<DecimalMark>,
    /// The number of lines above the header.
    pub skip_rows: Option<u64>,
    /// Whether the first row holds the names of the columns.
    pub header: Option<bool>,
}

impl fmt::Display for Dialect {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let mark = if self.byte_order_mark == Some(true) { " with a byte-order mark" } else { "" };
        let facts = [
            Some(self.format.to_owned()),
            self.compression.map(str::to_owned),
            self.parts.map(|parts| counted(parts as u64, "part")),
            self.encoding.map(|encoding| format!("{encoding}{mark}")),
            self.delimiter.map(|delimiter| format!("delimiter {delimiter:?}")),
            self.decimal.map(|mark| format!("decimal {mark:?}").to_lowercase()),
            self.skip_rows.filter(|&rows| rows > 0).map(|rows| counted(rows, "row") + " skipped"),
            (self.header == Some(false)).then(|| "no header".to_owned()),
        ];
        f.pad(&facts.into_iter().flatten().collect::<Vec<_>>().join(", "))
    }
}
