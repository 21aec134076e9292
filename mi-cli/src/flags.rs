//! The flags that several commands share.

use std::path::PathBuf;

use clap::{Args, ValueEnum};

use crate::passed_on::{Pairs, passed_on};
use crate::read_flags::ReadFlags;

/// What a search and an augmentation share.
#[derive(Args)]
pub(crate) struct SearchFlags {
    /// The table with the target, or - for standard input
    pub(crate) table: PathBuf,
    /// One way to join; commas make it composite; may be repeated [default: the keys found]
    #[arg(long = "key", value_name = "K[,K..]", value_parser = key)]
    pub(crate) join_keys: Vec<Key>,
    /// The column to explain
    #[arg(long, value_name = "COLUMN")]
    pub(crate) target: String,
    /// The tables to search
    #[arg(long = "in", value_name = "FOLDER_OR_INDEX")]
    pub(crate) lake: PathBuf,
    /// Also write a self-contained page with a plot and the SQL of each hit
    #[arg(long, value_name = "FILE.html")]
    pub(crate) report: Option<PathBuf>,
    /// Also write the plan with which `mi apply` adds the same columns to other rows
    #[arg(long, value_name = "FILE.json")]
    pub(crate) save_plan: Option<PathBuf>,
    /// The unit of information
    #[arg(long, value_enum, default_value_t)]
    pub(crate) unit: Unit,
    #[command(flatten)]
    pub(crate) rank: RankFlags,
    #[command(flatten)]
    join: JoinFlags,
    #[command(flatten)]
    pub(crate) history: HistoryFlags,
    #[command(flatten)]
    links: LinkFlags,
    #[command(flatten)]
    pub(crate) estimator: EstimatorFlags,
    #[command(flatten)]
    sketch: SketchFlags,
    #[command(flatten)]
    features: FeatureFlags,
    #[command(flatten)]
    pub(crate) read: TwoSidedRead,
}

impl SearchFlags {
    pub(crate) fn pairs(&self) -> Pairs {
        [
            self.rank.pairs(),
            self.join.pairs(),
            self.history.pairs(),
            self.links.pairs(),
            self.estimator.pairs(),
            self.sketch.pairs(),
            self.features.pairs(),
        ]
        .concat()
    }
}

passed_on! {
    RankFlags {
        /// Choose columns one at a time, by what each adds to those before it, until none adds more than chance
        #[arg(long, conflicts_with = "all")]
        select: bool,
        /// After those, go on up to --top with the columns above chance that are least like the others
        #[arg(long, requires = "select")]
        fill: bool,
        /// At most this many columns [default: 20, and no limit for a search with --all]
        #[arg(long, value_name = "N")]
        top: Option<String>,
        /// Everything that was scored, significant or not
        #[arg(long)]
        all: bool,
        /// Leave out these tables or columns; * is any text and ? any character; may be repeated
        #[arg(long, value_name = "TABLE[:COLUMN]")]
        exclude: Vec<String>,
        /// Rank by full joins in place of sketches; with an index, the source tables are read again
        #[arg(long)]
        exact: bool,
        /// The figure to order by [default: score]
        #[arg(long, value_parser = ["score", "mi"])]
        sort: Option<String>,
        /// Join the folder's tables that have these columns on them, in place of the keys found; may be repeated
        #[arg(long, value_name = "K[,K..]")]
        right_key: Vec<String>,
        /// Also join on columns of whole numbers that seem to share the key's values by accident
        #[arg(long)]
        all_keys: bool,
    }
}

passed_on! {
    #[command(next_help_heading = "Joining")]
    JoinFlags {
        /// Take these columns of the query as known; * is all but the keys and the target
        #[arg(long, value_name = "COLUMN[,..]")]
        given: Vec<String>,
        /// Join times by year, quarter, month, week, day or hour, or only if exact [default: the coarser of the two]
        #[arg(long, value_name = "GRAIN")]
        grain: Option<String>,
        /// Join each row to the Nth period before its own
        #[arg(long, value_name = "N", allow_negative_numbers = true)]
        lag: Option<String>,
        /// Take the target from the query's rows that have this label, such as one indicator's; may be repeated
        #[arg(long, value_name = "COLUMN=LABEL")]
        r#where: Vec<String>,
        /// Test times and whole numbers as if they had no order, so that shared trends count
        #[arg(long)]
        ignore_order: bool,
    }
}

passed_on! {
    #[command(next_help_heading = "Dated records")]
    HistoryFlags {
        /// Give each row only what was known before its time in this column
        #[arg(long, value_name = "COLUMN")]
        as_of: Option<String>,
        /// The trailing windows to aggregate over: 36h, 28d, 4w, 6mo, 2y or all [default: chosen from the data]
        #[arg(long, value_name = "SPAN[,..]")]
        window: Vec<String>,
        /// The column that dates a table's rows; TABLE:none says that it is timeless; may be repeated [default: found]
        #[arg(long, value_name = "[TABLE:]COLUMN")]
        dated_by: Vec<String>,
    }
}

passed_on! {
    #[command(next_help_heading = "Links")]
    LinkFlags {
        /// The most joins from the query to a column; with more than 1, tables that join lend their other keys [default: 1]
        #[arg(long, value_name = "N")]
        hops: Option<String>,
        /// With `names`, other spellings of a name join too, as do names and codes of countries and US states [default: equal]
        #[arg(long, value_name = "names|equal")]
        r#match: Option<String>,
        /// Take a key's first two parts for latitude and longitude, and join the nearest point within 500m, 50km or 30mi
        #[arg(long, value_name = "DISTANCE")]
        near: Option<String>,
    }
}

passed_on! {
    #[command(next_help_heading = "Estimator")]
    EstimatorFlags {
        /// The estimator; `mi list` shows them [default: auto]
        #[arg(long, value_name = "NAME")]
        estimator: Option<String>,
        /// An option of the estimator; may be repeated
        #[arg(short = 'o', long, value_name = "NAME=VALUE")]
        option: Vec<String>,
    }
}

passed_on! {
    #[command(next_help_heading = "Sketches (an index keeps those that it was built with)")]
    SketchFlags {
        /// The rows or keys that a sketch keeps [default: 1024]
        #[arg(long, value_name = "N")]
        size: Option<String>,
        /// The seed of the sample and the shuffles [default: 0]
        #[arg(long, value_name = "N")]
        seed: Option<u64>,
        /// How keys are hashed [default: xxh3]
        #[arg(long, value_name = "NAME")]
        hasher: Option<String>,
        /// An option of the hasher; may be repeated
        #[arg(long, value_name = "NAME=VALUE")]
        hasher_option: Vec<String>,
        /// With `loose`, spaces, letter case and leading zeros do not tell keys apart [default: loose]
        #[arg(long, visible_alias = "key-rules", value_name = "loose|exact")]
        keys: Option<String>,
    }
}

passed_on! {
    #[command(next_help_heading = "Features")]
    FeatureFlags {
        /// How a key's rows become one value; each gives a feature; `mi list` shows them [default: auto]
        #[arg(long, value_name = "NAME[,..]")]
        agg: Vec<String>,
        /// An option of the aggregators; may be repeated
        #[arg(long, value_name = "NAME=VALUE")]
        agg_option: Vec<String>,
        /// Read tables only as stored, or only long, with periods in the header as rows [default: auto, both]
        #[arg(long, value_name = "auto|stored|long")]
        shape: Option<String>,
        /// The columns whose labels name indicators, each a feature of its own, or none [default: found]
        #[arg(long, value_name = "COLUMN[,..]")]
        indicators: Vec<String>,
    }
}

/// What indexing and describing a table share.
#[derive(Args)]
pub(crate) struct TableFlags {
    /// Sketch the tables that have these columns on them, in place of the keys found; may be repeated
    #[arg(long = "key", value_name = "K[,K..]", value_parser = key)]
    pub(crate) declared_keys: Vec<Key>,
    #[command(flatten)]
    pub(crate) sketch: SketchFlags,
    #[command(flatten)]
    pub(crate) features: FeatureFlags,
    #[command(flatten)]
    pub(crate) read: ReadFlags,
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

pub(crate) fn key(text: &str) -> Result<Key, &'static str> {
    mi_search::front_end::split_names(text).map(Key).ok_or("expected column names with commas between them")
}
