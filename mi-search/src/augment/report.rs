//! What an augmentation returns.

use mi_core::Kind;
use mi_tables::Grain;
use serde::Serialize;

use crate::aside::Aside;
use crate::plan::{Feature, Joined, Plan, as_map};
use crate::{Notice, SearchResult, Skipped, Via, Window};

/// What [`Engine::augment`](crate::Engine::augment) or [`Engine::apply`](crate::Engine::apply) did.
#[derive(Clone, Debug, PartialEq, Serialize)]
#[non_exhaustive]
pub struct AugmentReport {
    /// The rows written: those of the query.
    pub rows: u64,
    /// The columns added, in order.
    pub added: Vec<Added>,
    /// The keys of the query that were tried, each a list of columns.
    pub query_keys: Vec<Vec<String>>,
    /// Hits that were not added because they repeat a column.
    pub passed_over: Vec<PassedOver>,
    /// As in a search.
    pub skipped: Vec<Skipped>,
    /// Why nothing was added, if nothing was.
    pub reason: Option<String>,
    /// What the readers and the writer noticed.
    pub warnings: Vec<String>,
    /// The same, for programs.
    pub notices: Vec<Notice>,
    /// The search behind it, if a [report](crate::AugmentOptions::report) was asked for.
    #[doc(hidden)]
    #[serde(skip)]
    pub search: Option<SearchResult>,
    #[serde(skip)]
    pub(crate) plan: Aside<Plan>,
}

impl AugmentReport {
    /// The plan that adds the same columns to other rows.
    pub fn plan(&self) -> Plan {
        self.plan.0.clone()
    }
}

/// A column that was added. The fields that it shares with [`Hit`](crate::Hit) mean the same.
#[derive(Clone, Debug, PartialEq, Serialize)]
#[non_exhaustive]
pub struct Added {
    /// Its name in the output.
    pub name: String,
    /// The table that it came from.
    pub table: String,
    /// The query's columns in the join.
    pub query_key: Vec<String>,
    /// That table's columns in the join.
    pub key: Vec<String>,
    /// The joins before that to its table.
    pub via: Vec<Via>,
    /// Its name in that table.
    pub column: String,
    /// The aggregator.
    pub agg: String,
    /// Its score in the search.
    pub score: f64,
    /// The rows of the output in which it has a value.
    pub filled: u64,
    /// The names that were joined to unequal ones.
    pub matched: Vec<MatchedName>,
    /// Up to 100 of the query's keys that got no value, commonest first. The parts of a key have commas between them.
    pub unmatched: Vec<String>,
    /// The grain at which times were joined.
    pub grain: Option<Grain>,
    /// The labels of the rows that it came from.
    #[serde(rename = "where", serialize_with = "as_map")]
    pub filter: Vec<(String, String)>,
    /// The column that dates the table's rows.
    pub dated_by: Option<String>,
    /// The span before the cut-off whose rows were aggregated.
    pub window: Option<Window>,
    /// Whether it is the days from a time to the cut-off.
    pub age: bool,
    /// In a selection, what it adds to the columns before it.
    pub gain: Option<f64>,
    /// In a selection, the share of the target that is explained so far.
    pub explained: Option<f64>,
    /// Whether it is above chance only while the order of the keys is ignored.
    pub doubtful: bool,
    /// Whether it fills a selection.
    pub filler: bool,
    /// What its values are, which their type does not tell of integers.
    #[doc(hidden)]
    #[serde(skip)]
    pub kind: Kind,
}

impl Added {
    pub(super) fn new(feature: &Feature, joined: &Joined, filled: u64, unmatched: Vec<String>) -> Self {
        let Feature { name, column, agg, window, age, score, gain, explained, doubtful, filler, .. } =
            feature.clone();
        let (join, kind) = (feature.join(), joined.values.kind());
        let pair =
            |(query, lake): (&String, &String)| MatchedName { query: query.clone(), lake: lake.clone() };
        Self {
            name,
            table: join.table.clone(),
            query_key: feature.query_key(),
            via: Via::all(&feature.path),
            matched: joined.matched.iter().flat_map(|pairs| pairs.iter()).map(pair).collect(),
            unmatched,
            key: join.right(),
            column,
            agg,
            score,
            filled,
            grain: join.grain(),
            filter: join.filter.clone(),
            dated_by: feature.aggregated().dated_by(),
            window,
            age,
            gain,
            explained,
            doubtful,
            filler,
            kind,
        }
    }
}

/// Two spellings that were taken for one name.
#[derive(Clone, Debug, PartialEq, Eq, Serialize)]
#[non_exhaustive]
pub struct MatchedName {
    /// That of the query.
    pub query: String,
    /// That of the table which was joined.
    pub lake: String,
}

/// A hit that says nothing new.
#[derive(Clone, Debug, PartialEq, Eq, Serialize)]
#[non_exhaustive]
pub struct PassedOver {
    /// Its table.
    pub table: String,
    /// Its column.
    pub column: String,
    /// The column of the query, or the better hit as `TABLE:COLUMN`, that it repeats.
    pub repeats: String,
}
