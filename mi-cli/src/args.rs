//! The commands and their flags.

use std::path::PathBuf;

use clap::{Args, Parser, Subcommand};

use crate::flags::{
    EstimatorFlags, Format, JoinFlags, Key, SearchFlags, SketchFlags, TableFlags, TwoSidedRead, Unit, key,
};
use crate::passed_on::passed_on;
use crate::read_flags::ReadFlags;

const EXAMPLES: &str = "\
Examples:
  mi search taxi.csv --key zip --key date --target trips --in lake/ --select
  mi index lake/ --out lake.index
  mi augment taxi.csv --key zip --target trips --in lake.index --select --out richer.csv --save-plan plan.json
  mi apply plan.json next_week.csv --out next_week_richer.csv
  mi estimate taxi.csv lake/weather.csv --key date --right-key time --target trips --feature temperature

Exit status: 0 for an answer, even \"nothing found\"; 1 for a failure; 2 for wrong usage.";

/// Find the columns of other tables that would tell you about a target after a left join.
#[derive(Parser)]
#[command(name = "mi", version, after_help = EXAMPLES, max_term_width = 110)]
pub(crate) struct Cli {
    #[command(subcommand)]
    pub(crate) command: Command,
    /// How to print the result
    #[arg(long, global = true, value_enum, default_value_t, help_heading = "General")]
    pub(crate) format: Format,
    /// The number of threads; it never changes a result [default: all cores]
    #[arg(long, global = true, value_name = "N", help_heading = "General")]
    pub(crate) threads: Option<usize>,
    /// Load a plugin: a shared library, which runs as trusted native code; may be repeated
    #[arg(long = "plugin", global = true, value_name = "FILE", help_heading = "General")]
    pub(crate) plugins: Vec<PathBuf>,
}

#[derive(Subcommand)]
pub(crate) enum Command {
    /// Rank the columns of a folder or an index by what they say about a target
    #[command(after_help = "\
Examples:
  mi search flights.csv --key dest --target air_time --in lake/
  mi search flights.csv --key origin,time_hour --key tailnum --target dep_delay --in lake.index
  mi search sales.parquet --key store --target revenue --in lake/ --report report.html")]
    Search(SearchFlags),
    /// Sketch tables once, so that searches need not read them
    #[command(after_help = "\
Examples:
  mi index lake/ --out lake.index                  build it, or bring it up to date
  mi index east.index west.index --out all.index   merge indexes
  mi index hourly/ --key origin,year,month,day,hour --out hourly.index")]
    Index(Index),
    /// Write a table with the best columns joined on
    #[command(after_help = "\
Examples:
  mi augment taxi.csv --key zip --key date --target trips --in lake/ --top 3 --out richer.csv
  mi augment taxi.csv --key date --target trips --in lake/ --column weather:rain_mm --out wet.parquet")]
    Augment(Augment),
    /// Add the columns of a saved plan to new rows, which need no target
    #[command(after_help = "\
Examples:
  mi augment taxi.csv --key zip --target trips --in lake/ --select --out richer.csv --save-plan plan.json
  mi apply plan.json next_week.csv --out next_week_richer.csv --strict")]
    Apply(Apply),
    /// Estimate the mutual information of one feature with a target
    #[command(after_help = "\
Examples:
  mi estimate taxi.csv weather.csv --key date --target trips --feature temperature
  mi estimate flights.csv airports.csv --key dest --right-key faa --target air_time --feature lon --exact
  mi estimate a.csv b.csv --key id --target y --feature x --estimator mixed-ksg -o k=5")]
    Estimate(Estimate),
    /// Show what is inferred about a table, or what an index holds
    #[command(after_help = "Examples:\n  mi info weather.csv\n  mi info lake.index --verify")]
    Info(Info),
    /// List the estimators, samplers, aggregators and hashers
    #[command(after_help = "Examples:\n  mi list\n  mi list --plugin ./libmi_laplace.so")]
    List,
    Check(crate::check::Flags),
}

#[derive(Args)]
pub(crate) struct Augment {
    /// The file to write: .csv, .tsv or .parquet
    #[arg(long, value_name = "FILE")]
    pub(crate) out: PathBuf,
    /// Add this column in place of the best; may be repeated
    #[arg(long = "column", value_name = "[TABLE:]COLUMN", conflicts_with_all = ["top", "select"])]
    pub(crate) columns: Vec<String>,
    /// Put ' before each cell that a spreadsheet would run as a formula
    #[arg(long)]
    pub(crate) escape_formulas: bool,
    #[command(flatten)]
    pub(crate) search: SearchFlags,
}

#[derive(Args)]
pub(crate) struct Apply {
    /// The file that --save-plan wrote
    pub(crate) plan: PathBuf,
    /// The rows to add the columns to, or - for standard input
    pub(crate) table: PathBuf,
    /// The file to write: .csv, .tsv or .parquet
    #[arg(long, value_name = "FILE")]
    pub(crate) out: PathBuf,
    /// Where the plan's tables are now [default: where the plan says]
    #[arg(long = "in", value_name = "FOLDER_OR_INDEX")]
    pub(crate) lake: Option<PathBuf>,
    /// Fail if a column is filled far less often than when it was chosen
    #[arg(long)]
    pub(crate) strict: bool,
    /// Put ' before each cell that a spreadsheet would run as a formula
    #[arg(long)]
    pub(crate) escape_formulas: bool,
    /// The unit of information
    #[arg(long, value_enum, default_value_t)]
    pub(crate) unit: Unit,
    #[command(flatten)]
    pub(crate) read: ReadFlags,
}

#[derive(Args)]
pub(crate) struct Estimate {
    /// The table with the target, or - for standard input
    pub(crate) left: PathBuf,
    /// The table with the feature
    pub(crate) right: PathBuf,
    /// The join key; commas make it composite
    #[arg(long, value_name = "K[,K..]", value_parser = key)]
    pub(crate) key: Key,
    /// The column of LEFT to explain
    #[arg(long, value_name = "COLUMN")]
    pub(crate) target: String,
    /// The column of RIGHT to explain it with, or * for the number of rows that a key has
    #[arg(long, value_name = "COLUMN")]
    pub(crate) feature: String,
    /// The unit of information
    #[arg(long, value_enum, default_value_t)]
    pub(crate) unit: Unit,
    #[command(flatten)]
    pub(crate) pair: PairFlags,
    #[command(flatten)]
    pub(crate) join: JoinFlags,
    #[command(flatten)]
    pub(crate) estimator: EstimatorFlags,
    #[command(flatten)]
    pub(crate) sketch: SketchFlags,
    #[command(flatten)]
    pub(crate) read: TwoSidedRead,
}

passed_on! {
    PairFlags {
        /// The key's columns in RIGHT, if they have other names
        #[arg(long, value_name = "K[,K..]")]
        right_key: Option<String>,
        /// Join only the rows of RIGHT that have this label, such as one indicator's; may be repeated
        #[arg(long, value_name = "COLUMN=LABEL")]
        right_where: Vec<String>,
        /// How a key's rows in RIGHT become one value [default: auto]
        #[arg(long, value_name = "NAME")]
        agg: Option<String>,
        /// An option of the aggregator; may be repeated
        #[arg(long, value_name = "NAME=VALUE")]
        agg_option: Vec<String>,
        /// How rows are sampled [default: tupsk]
        #[arg(long, value_name = "NAME")]
        sampler: Option<String>,
        /// An option of the sampler; may be repeated
        #[arg(long, value_name = "NAME=VALUE")]
        sampler_option: Vec<String>,
        /// Use the full join in place of sketches
        #[arg(long)]
        exact: bool,
        /// Also give a 95% confidence interval, for which the rows of a key stay together
        #[arg(long)]
        interval: bool,
    }
}

#[derive(Args)]
pub(crate) struct Index {
    /// Folders and files to index, and indexes to merge in
    #[arg(required = true, value_name = "PATH")]
    pub(crate) paths: Vec<PathBuf>,
    /// The index: a folder that is new, empty, or an index already
    #[arg(long, value_name = "INDEX")]
    pub(crate) out: PathBuf,
    /// Also drop the tables that are under none of the paths
    #[arg(long)]
    pub(crate) prune: bool,
    #[command(flatten)]
    pub(crate) tables: TableFlags,
}

#[derive(Args)]
pub(crate) struct Info {
    /// An index, a table, or - for standard input
    #[arg(value_name = "INDEX_OR_TABLE")]
    pub(crate) path: PathBuf,
    /// Read the whole index and check every checksum
    #[arg(long)]
    pub(crate) verify: bool,
    #[command(flatten)]
    pub(crate) tables: TableFlags,
}
