//! The commands and their flags.

use std::path::PathBuf;

use clap::{Args, Parser, Subcommand, ValueEnum};
use mi_core::{KeyRules, Options};

use crate::read_flags::ReadFlags;

const EXAMPLES: &str = "\
Examples:
  mi search taxi.csv --key zip --key date --target trips --in lake/
  mi index lake/ --out lake.index
  mi augment taxi.csv --key zip --target trips --in lake.index --top 3 --out richer.csv
  mi estimate taxi.csv lake/weather.csv --key date --target trips --feature temperature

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
    Search(Search),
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
pub(crate) struct Search {
    #[command(flatten)]
    pub(crate) query: QueryFlags,
    /// Show at most this many hits
    #[arg(long, value_name = "N", default_value_t = 20, value_parser = at_least_one)]
    pub(crate) top: usize,
    /// Show everything that was scored, significant or not
    #[arg(long, conflicts_with = "top")]
    pub(crate) all: bool,
    /// Use full joins in place of sketches; with an index, the source tables are read again
    #[arg(long)]
    pub(crate) exact: bool,
    /// The figure to order by
    #[arg(long, value_enum, default_value_t)]
    pub(crate) sort: Sort,
    /// Also write a self-contained page with a plot and the SQL of each hit
    #[arg(long, value_name = "FILE.html")]
    pub(crate) report: Option<PathBuf>,
    /// The unit of information
    #[arg(long, value_enum, default_value_t)]
    pub(crate) unit: Unit,
    #[command(flatten)]
    pub(crate) estimator: EstimatorFlags,
    #[command(flatten)]
    pub(crate) sketch: SketchFlags,
    #[command(flatten)]
    pub(crate) read: TwoSidedRead,
}

#[derive(Args)]
pub(crate) struct Augment {
    #[command(flatten)]
    pub(crate) query: QueryFlags,
    /// The file to write: .csv, .tsv or .parquet
    #[arg(long, value_name = "FILE")]
    pub(crate) out: PathBuf,
    /// Add at most this many columns
    #[arg(long, value_name = "N", default_value_t = 20, value_parser = at_least_one)]
    pub(crate) top: usize,
    /// Add this column in place of the best; may be repeated
    #[arg(long = "column", value_name = "[TABLE:]COLUMN", conflicts_with = "top")]
    pub(crate) columns: Vec<String>,
    /// Rank by full joins in place of sketches; the join that is written is always exact
    #[arg(long)]
    pub(crate) exact: bool,
    /// Put ' before each cell that a spreadsheet would run as a formula
    #[arg(long)]
    pub(crate) escape_formulas: bool,
    /// The unit of information
    #[arg(long, value_enum, default_value_t)]
    pub(crate) unit: Unit,
    #[command(flatten)]
    pub(crate) sketch: SketchFlags,
    #[command(flatten)]
    pub(crate) read: TwoSidedRead,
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
    /// The key's columns in RIGHT, if they have other names
    #[arg(long, value_name = "K[,K..]", value_parser = key)]
    pub(crate) right_key: Option<Key>,
    /// The column of LEFT to explain
    #[arg(long, value_name = "COLUMN")]
    pub(crate) target: String,
    /// The column of RIGHT to explain it with, or * for the number of rows that a key has
    #[arg(long, value_name = "COLUMN")]
    pub(crate) feature: String,
    /// How a key's rows in RIGHT become one value [default: auto]
    #[arg(long, value_name = "NAME")]
    pub(crate) agg: Option<String>,
    /// An option of the aggregator; may be repeated
    #[arg(long = "agg-option", value_name = "NAME=VALUE", value_parser = option)]
    pub(crate) agg_options: Vec<(String, String)>,
    /// How rows are sampled [default: tupsk]
    #[arg(long, value_name = "NAME")]
    pub(crate) sampler: Option<String>,
    /// Use the full join in place of sketches
    #[arg(long)]
    pub(crate) exact: bool,
    /// The unit of information
    #[arg(long, value_enum, default_value_t)]
    pub(crate) unit: Unit,
    #[command(flatten)]
    pub(crate) estimator: EstimatorFlags,
    #[command(flatten)]
    pub(crate) sketch: SketchFlags,
    #[command(flatten)]
    pub(crate) read: TwoSidedRead,
}

#[derive(Args)]
pub(crate) struct Index {
    /// Folders and files to index, and indexes to merge in
    #[arg(required = true, value_name = "PATH")]
    pub(crate) paths: Vec<PathBuf>,
    /// The index: a folder that is new, empty, or an index already
    #[arg(long, value_name = "INDEX")]
    pub(crate) out: PathBuf,
    /// Sketch the tables that have these columns on them, in place of the keys found; may be repeated
    #[arg(long = "key", value_name = "K[,K..]", value_parser = key)]
    pub(crate) declared_keys: Vec<Key>,
    /// Also drop the tables that are under none of the paths
    #[arg(long)]
    pub(crate) prune: bool,
    #[command(flatten)]
    pub(crate) sketch: SketchFlags,
    #[command(flatten)]
    pub(crate) read: ReadFlags,
}

#[derive(Args)]
pub(crate) struct Info {
    /// An index, a table, or - for standard input
    #[arg(value_name = "INDEX_OR_TABLE")]
    pub(crate) path: PathBuf,
    /// Read the whole index and check every checksum
    #[arg(long)]
    pub(crate) verify: bool,
    /// Take these columns for a key, in place of the keys found; may be repeated
    #[arg(long = "key", value_name = "K[,K..]", value_parser = key)]
    pub(crate) declared_keys: Vec<Key>,
    #[command(flatten)]
    pub(crate) sketch: SketchFlags,
    #[command(flatten)]
    pub(crate) read: ReadFlags,
}

#[derive(Args)]
pub(crate) struct QueryFlags {
    /// The table with the target, or - for standard input
    pub(crate) table: PathBuf,
    /// One way to join; commas make it composite; may be repeated
    #[arg(long = "key", required = true, value_name = "K[,K..]", value_parser = key)]
    pub(crate) join_keys: Vec<Key>,
    /// The column to explain
    #[arg(long, value_name = "COLUMN")]
    pub(crate) target: String,
    /// The tables to search
    #[arg(long = "in", value_name = "FOLDER_OR_INDEX")]
    pub(crate) lake: PathBuf,
    /// Join the folder's tables that have these columns on them, in place of the keys found; may be repeated
    #[arg(long = "right-key", value_name = "K[,K..]", value_parser = key)]
    pub(crate) right_keys: Vec<Key>,
}

#[derive(Args)]
#[command(next_help_heading = "Estimator")]
pub(crate) struct EstimatorFlags {
    /// The estimator; `mi list` shows them
    #[arg(long, value_name = "NAME", default_value = "auto")]
    pub(crate) estimator: String,
    /// An option of the estimator; may be repeated
    #[arg(short = 'o', long = "option", value_name = "NAME=VALUE", value_parser = option)]
    options: Vec<(String, String)>,
}

impl EstimatorFlags {
    pub(crate) fn options(&self) -> Options {
        self.options.iter().cloned().collect()
    }
}

#[derive(Args)]
#[command(next_help_heading = "Sketches (an index keeps those that it was built with)")]
pub(crate) struct SketchFlags {
    /// The rows or keys that a sketch keeps [default: 1024]
    #[arg(long, value_name = "N", value_parser = at_least_one)]
    pub(crate) size: Option<usize>,
    /// The seed of the sample and the shuffles [default: 0]
    #[arg(long, value_name = "N")]
    pub(crate) seed: Option<u64>,
    /// How keys are hashed [default: xxh3]
    #[arg(long, value_name = "NAME")]
    pub(crate) hasher: Option<String>,
    /// With `loose`, spaces, letter case and leading zeros do not tell keys apart [default: loose]
    #[arg(long = "keys", visible_alias = "key-rules", value_name = "loose|exact")]
    pub(crate) key_rules: Option<KeyRules>,
}

#[derive(Args)]
pub(crate) struct TwoSidedRead {
    #[command(flatten)]
    pub(crate) flags: ReadFlags,
    /// The tables that the reading flags apply to
    #[arg(long, value_enum, default_value_t, value_name = "TABLES")]
    pub(crate) apply_to: Side,
}

#[derive(Clone, Copy, Default, PartialEq, ValueEnum)]
pub(crate) enum Side {
    #[default]
    All,
    Query,
    Candidates,
}

#[derive(Clone, Copy, Default, PartialEq, ValueEnum)]
pub(crate) enum Format {
    #[default]
    Table,
    Json,
    Csv,
}

#[derive(Clone, Copy, Default, ValueEnum)]
pub(crate) enum Sort {
    #[default]
    Score,
    Mi,
}

#[derive(Clone, Copy, Default, ValueEnum)]
pub(crate) enum Unit {
    #[default]
    Nats,
    Bits,
}

impl Unit {
    pub(crate) fn name(self) -> &'static str {
        match self {
            Self::Nats => "nats",
            Self::Bits => "bits",
        }
    }

    /// Converts figures from nats.
    pub(crate) fn convert<'a>(self, figures: impl IntoIterator<Item = &'a mut f64>) {
        if let Self::Bits = self {
            figures.into_iter().for_each(|figure| *figure /= std::f64::consts::LN_2);
        }
    }
}

/// The columns of one key.
#[derive(Clone)]
pub(crate) struct Key(pub(crate) Vec<String>);

/// Reads a key as a line of CSV, so that a name with a comma can be given in double quotes.
fn key(text: &str) -> Result<Key, String> {
    let mut lines = csv::ReaderBuilder::new().has_headers(false).from_reader(text.as_bytes()).into_records();
    match (lines.next(), lines.next()) {
        (Some(Ok(names)), None) if names.iter().all(|name| !name.trim().is_empty()) => {
            Ok(Key(names.iter().map(str::to_owned).collect()))
        }
        _ => Err("expected column names with commas between them".to_owned()),
    }
}

fn option(text: &str) -> Result<(String, String), String> {
    let (name, value) = text.split_once('=').ok_or("expected NAME=VALUE, such as k=5")?;
    Ok((name.to_owned(), value.to_owned()))
}

fn at_least_one(text: &str) -> Result<usize, &'static str> {
    text.parse().ok().filter(|&number| number > 0).ok_or("expected a whole number, at least 1")
}
