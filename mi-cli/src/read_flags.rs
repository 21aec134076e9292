//! The flags that override what is inferred about a table.

use mi_search::ReadOptions;

use crate::failure::Failure;
use crate::passed_on::passed_on;

passed_on! {
    #[command(next_help_heading = "Reading tables (inferred unless given)")]
    ReadFlags {
        /// The character between fields, or tab, comma, semicolon, pipe or space
        #[arg(long, value_name = "CHAR")]
        delimiter: Option<String>,
        /// The encoding of text without a byte-order mark, such as windows-1250
        #[arg(long, value_name = "NAME")]
        encoding: Option<String>,
        /// The decimal mark: point or comma
        #[arg(long, value_name = "MARK")]
        decimal: Option<String>,
        /// The number of lines above the header
        #[arg(long, value_name = "N")]
        skip_rows: Option<String>,
        /// The first row is data; name the columns column_1, column_2, ...
        #[arg(long)]
        no_header: bool,
        /// Read quotation marks as ordinary characters
        #[arg(long)]
        no_quotes: bool,
        /// The order in dates such as 03/04/2020: dmy, mdy or ymd
        #[arg(long, value_name = "ORDER")]
        date_order: Option<String>,
        /// The first of the hundred years that two digits stand for, such as 1930
        #[arg(long, value_name = "YEAR")]
        first_year: Option<String>,
        /// The zone of times that have none, such as Europe/Berlin. Its calendar also dates instants in UTC
        #[arg(long, value_name = "NAME", allow_hyphen_values = true)]
        zone: Option<String>,
        /// A mark that stands for 0 among numbers, such as -; may be repeated
        #[arg(long, value_name = "TEXT", allow_hyphen_values = true)]
        zero: Vec<String>,
        /// Another spelling of a missing value, such as -999; may be repeated
        #[arg(long, value_name = "TEXT", allow_hyphen_values = true)]
        missing: Vec<String>,
        /// Read codes such as -999 as numbers, however far they lie outside the rest of their column
        #[arg(long)]
        keep_placeholders: bool,
        /// Give no meaning to scale suffixes, bounds, footnote marks and trace marks: 2.3M, <5, 12*, T
        #[arg(long)]
        no_marks: bool,
        /// Read these columns as labels, such as codes that look like numbers
        #[arg(long, value_name = "COLUMN[,..]")]
        labels: Vec<String>,
        /// Read these columns as numbers; other text in them is missing
        #[arg(long, value_name = "COLUMN[,..]")]
        numbers: Vec<String>,
        /// Read the numbers in these columns as dates: 20240131, or a spreadsheet's 45322
        #[arg(long, value_name = "COLUMN[,..]")]
        dates: Vec<String>,
        /// The most that a compressed file, an archive or a workbook may unpack to, such as 20G [default: 500
        /// times its size, and at least 256M]
        #[arg(long, value_name = "BYTES")]
        max_unpacked: Option<String>,
    }
}

impl ReadFlags {
    pub(crate) fn options(&self) -> Result<ReadOptions, Failure> {
        let mut options = ReadOptions::default();
        self.pairs().iter().try_for_each(|(name, value)| options.set(name, value)).map_err(Failure::usage)?;
        Ok(options)
    }
}
