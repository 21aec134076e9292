//! The flags that override what is inferred about a table.

use clap::Args;
use mi_search::ReadOptions;

use crate::failure::Failure;

#[derive(Args)]
#[command(next_help_heading = "Reading tables")]
pub(crate) struct ReadFlags {
    /// The character between fields
    #[arg(long, value_name = "CHAR")]
    delimiter: Option<String>,
}

impl ReadFlags {
    pub(crate) fn options(&self) -> Result<ReadOptions, Failure> {
        let mut options = ReadOptions::default();
        if let Some(value) = &self.delimiter {
            options.set("delimiter", value).map_err(Failure::usage)?;
        }
        Ok(options)
    }
}
