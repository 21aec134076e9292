//! What a search returns.

use std::path::PathBuf;

use mi_core::{Column, Component};
use mi_tables::{Grain, Shape};
use serde::Serialize;

use crate::aside::Aside;
use crate::plan::{Join, Plan, ROW_COUNT, as_map};
use crate::{Notice, Query, Skipped, Window};

pub(super) const COUNT: &str = mi_sketch::Count::INFO.name;

/// The outcome of a search.
#[derive(Clone, Debug, PartialEq, Serialize)]
#[non_exhaustive]
pub struct SearchResult {
    /// The columns found, best first.
    pub hits: Vec<Hit>,
    /// The best columns that are above chance only while the order of the keys is ignored. Each has
    /// the figures that it would have then, but for its `p_value` and `q_value`, and a `reason`.
    pub doubtful: Vec<Hit>,
    /// Tables that could not be read, and tables that share some keys but too few.
    pub skipped: Vec<Skipped>,
    /// Why there are no hits, if there are none.
    pub reason: Option<String>,
    /// The keys of the query that were tried, each a list of columns.
    pub query_keys: Vec<Vec<String>>,
    /// The tables in the lake.
    pub tables: usize,
    /// The columns that were scored, once for each way to join them.
    pub scored: usize,
    /// What was noticed in the query, and in the tables that matter to the answer.
    pub warnings: Vec<String>,
    /// The same, for programs.
    pub notices: Vec<Notice>,
    /// What would give a more useful answer.
    pub advice: Option<String>,
    /// `None` unless a report was asked for.
    #[serde(skip)]
    pub(crate) subject: Aside<Option<Subject>>,
}

/// What a report says of the query.
#[derive(Clone, Debug)]
pub(crate) struct Subject {
    pub(crate) table: String,
    pub(crate) path: Option<PathBuf>,
    pub(crate) target: String,
}

impl Subject {
    pub(crate) fn of(Query { table, target, .. }: &Query) -> Self {
        let path = table.given_path().map(PathBuf::from);
        Self { table: table.name().to_owned(), path, target: target.clone() }
    }
}

/// A column that can be joined to the query, and what it would say. Information is in nats.
#[derive(Clone, Debug, PartialEq, Serialize)]
#[non_exhaustive]
pub struct Hit {
    /// The candidate table.
    pub table: String,
    /// The query's columns in the join.
    pub query_key: Vec<String>,
    /// The candidate's columns in the join, in the order of `query_key` unless other joins come before it.
    pub key: Vec<String>,
    /// Those joins, from the query on. There are none unless the search had several [hops](crate::LinkOptions::hops).
    pub via: Vec<Via>,
    /// The feature, or `*` for the number of rows that a key has.
    pub column: String,
    /// The aggregator that reduces a key's rows to one value.
    pub agg: String,
    /// `adjusted_mi` times `coverage`.
    pub score: f64,
    /// What the column says about the target beyond a column dealt to the same keys at random.
    pub adjusted_mi: f64,
    /// The share of the query's rows, of those with a target, that would get a value.
    pub coverage: f64,
    /// The chance that a column dealt at random would say as much.
    pub p_value: f64,
    /// The false discovery rate at which the column is found, among all that were scored. It may be
    /// an upper bound, since a search need not test the columns that cannot reach its top.
    pub q_value: f64,
    /// The estimator's mutual information, on a bounded sample of the join unless it is exact.
    pub mi: Option<f64>,
    /// Why there is no `mi` or, among [`SearchResult::doubtful`], why the column is in doubt.
    pub reason: Option<String>,
    /// The estimator behind `mi`.
    pub estimator: String,
    /// The joined rows behind `adjusted_mi`.
    pub rows: u64,
    /// The distinct keys among them.
    pub keys: usize,
    /// The grain at which times were joined, if both keys have one.
    pub grain: Option<Grain>,
    /// The shape in which the candidate table was read.
    pub shape: Shape,
    /// The labels, each with its column, of the rows that the feature comes from. Empty for all rows.
    #[serde(rename = "where", serialize_with = "as_map")]
    pub filter: Vec<(String, String)>,
    /// With a [cut-off](crate::HistoryOptions::as_of), the column that dates the table's rows, unless it is timeless.
    pub dated_by: Option<String>,
    /// The span before the cut-off whose rows are aggregated.
    pub window: Option<Window>,
    /// Whether the column holds times, and the feature is the days from their aggregate to the cut-off.
    pub age: bool,
    /// Whether it is above chance only while the order of the keys is ignored.
    pub doubtful: bool,
    /// In a selection, what it adds on held-out keys to the columns before it.
    pub gain: Option<f64>,
    /// In a selection, the share of the target that it and the columns before it explain on held-out keys.
    pub explained: Option<f64>,
    /// Whether it [fills](crate::SearchOptions::fill) a selection. It then has no `gain`.
    pub filler: bool,
    /// In a selection, the columns that were passed over because they say the same, as `TABLE:COLUMN`.
    pub stand_ins: Vec<String>,
    /// Where the candidate table is, or was when it was indexed.
    #[serde(skip)]
    pub path: Option<PathBuf>,
    /// Joined rows, if a [report](crate::SearchOptions::report) was asked for.
    #[doc(hidden)]
    #[serde(skip)]
    pub sample: Option<JoinedRows>,
    #[serde(skip)]
    pub(crate) plan: Aside<Plan>,
}

/// A join on the way from the query to a column.
#[derive(Clone, Debug, PartialEq, Eq, Serialize)]
#[non_exhaustive]
pub struct Via {
    /// The table that is passed through.
    pub table: String,
    /// Its columns in the join.
    pub key: Vec<String>,
    /// Its columns from which the later joins start.
    pub lends: Vec<String>,
}

impl Via {
    pub(crate) fn all(path: &[Join]) -> Vec<Self> {
        let via = |at: usize| {
            let lends = path[at].lent_to(&path[at + 1..]).map(str::to_owned).collect();
            Self { table: path[at].table.clone(), key: path[at].right(), lends }
        };
        (0..path.len() - 1).map(via).collect()
    }
}

impl SearchResult {
    /// The plan that adds all of its `hits`. It fails only if hits from another search were put among them,
    /// and their plans do not [merge](Plan::merge).
    pub fn plan(&self) -> crate::Result<Plan> {
        let mut plan = Plan::default();
        self.hits.iter().try_for_each(|hit| plan.merge(hit.plan()))?;
        Ok(plan)
    }
}

/// What a report shows of a hit's join: some of its rows, and how sure its `mi` is.
#[derive(Clone, Debug, PartialEq)]
pub struct JoinedRows {
    /// The feature and the target.
    pub values: (Column<'static>, Column<'static>),
    /// If the query's key has a time, a grain and the number of each row's period.
    pub periods: Option<(Grain, Vec<f64>)>,
    /// Whether the feature holds vectors, for which their cells or projections stand.
    pub is_summary: bool,
    /// The ends of a 95% confidence interval for the hit's `mi`, if its keys allow one.
    pub interval: Option<(f64, f64)>,
}

impl JoinedRows {
    /// The most rows that a plot shows.
    pub(crate) const MOST: usize = 500;
}

impl Hit {
    /// The plan that adds this column alone.
    pub fn plan(&self) -> Plan {
        self.plan.0.clone()
    }

    /// The feature within its table: its column, and the labels of its rows, as in `value[indicator=rain]`.
    pub fn feature(&self) -> String {
        let labels: Vec<String> =
            self.filter.iter().map(|(column, label)| format!("{column}={label}")).collect();
        if labels.is_empty() { self.column.clone() } else { format!("{}[{}]", self.column, labels.join(",")) }
    }

    /// The feature with its aggregator, as in `max(rain)`, `sum(amount,28d)` and `age(last(date))`.
    pub(crate) fn expression(&self) -> String {
        let span = self.window.filter(|&window| window != Window::ALL).map(|window| format!(",{window}"));
        let aggregate = format!("{}({}{})", self.agg, self.feature(), span.unwrap_or_default());
        if self.age { format!("age({aggregate})") } else { aggregate }
    }

    /// Whether the feature is the number of rows that a key has, rather than a column.
    pub fn counts_rows(&self) -> bool {
        self.column == ROW_COUNT && self.agg == COUNT
    }
}
