//! What a plan consists of. These types are its stored form, so a field may be added and never changed.

use std::collections::BTreeMap;
use std::path::PathBuf;

use foldhash::HashSet;
use mi_core::{Component, KeyRules};
use mi_sketch::Count;
use mi_tables::{ColumnFormat, Grain, ReadOptions, Shape};
use serde::{Deserialize, Deserializer, Serialize, Serializer};

use crate::Error;

/// The column of the feature that counts a key's rows, as in SQL's `count(*)`.
pub(crate) const ROW_COUNT: &str = "*";

/// Columns of a lake, and how each is joined to the rows of a query.
#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
#[non_exhaustive]
pub struct Plan {
    /// The folder, file or index that has the tables, unless they were in memory.
    pub lake: Option<PathBuf>,
    /// How the query's keys are read.
    #[serde(default)]
    pub query: Reading,
    /// How text keys are compared. By default as in the lake.
    pub key_rules: Option<KeyRules>,
    /// Whether keys are read as they were for index format 1.
    #[serde(default)]
    pub(crate) format_1_keys: bool,
    /// The columns to add, in order.
    pub features: Vec<Feature>,
}

/// How a table is read.
#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
#[serde(default)]
#[non_exhaustive]
pub struct Reading {
    /// What the user said of it.
    pub options: ReadOptions,
    /// What was inferred about its columns. Any other column is inferred when it is read.
    pub columns: BTreeMap<String, ColumnFormat>,
}

/// A column to add.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[non_exhaustive]
pub struct Feature {
    /// Its name in the output.
    pub name: String,
    /// The joins that lead from the query to its table. This release makes and follows paths of one.
    pub path: Vec<Join>,
    /// Its name in that table, or `*` for the number of rows that a key has.
    pub column: String,
    /// The aggregator that reduces a key's rows to one value.
    pub agg: String,
    /// The aggregator's options.
    #[serde(default, serialize_with = "as_map", deserialize_with = "from_map")]
    pub agg_options: Vec<(String, String)>,
    /// Whether it had fractions when it was chosen. It then keeps a type for them, whichever rows are joined.
    #[serde(default)]
    pub fractions: bool,
    /// The share of the rows for which its table had a value when it was chosen.
    #[serde(default)]
    pub filled: f64,
    /// Its [score](crate::Hit::score) then.
    #[serde(default)]
    pub score: f64,
    /// Its [gain](crate::Hit::gain) then.
    pub gain: Option<f64>,
    /// What was [explained](crate::Hit::explained) with it then.
    pub explained: Option<f64>,
    /// Whether it was [in doubt](crate::Hit::doubtful) then.
    #[serde(default)]
    pub doubtful: bool,
}

/// A left join to one table.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[non_exhaustive]
pub struct Join {
    /// The table's name in the lake.
    pub table: String,
    /// The columns that must match.
    pub on: Vec<KeyPair>,
    /// The shape in which the table is read.
    #[serde(default)]
    pub shape: Shape,
    /// The labels, each with its column, of the rows that are joined. Empty for all rows.
    #[serde(rename = "where", default, serialize_with = "as_map", deserialize_with = "from_map")]
    pub filter: Vec<(String, String)>,
    /// How the table is read. By default as the lake reads it.
    pub read: Option<Reading>,
}

/// A column on each side of a join.
#[derive(Clone, Debug, PartialEq, Eq, Hash, Serialize, Deserialize)]
#[non_exhaustive]
pub struct KeyPair {
    /// The query's.
    pub left: String,
    /// The table's.
    pub right: String,
    /// When two of their cells match.
    #[serde(rename = "match", default)]
    pub matching: Matching,
}

/// When two cells match.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash, Serialize, Deserialize)]
#[serde(rename_all = "snake_case")]
#[non_exhaustive]
pub enum Matching {
    /// If they are the same key.
    #[default]
    Equal,
    /// If the right one lies in the period that comes `lag` before that of the left one.
    #[non_exhaustive]
    Period {
        /// The length of the periods.
        grain: Grain,
        /// 0 for the same period.
        #[serde(default)]
        lag: u32,
    },
}

impl Plan {
    /// Adds the features of another plan for the same query and lake. One whose name is taken gets another.
    pub fn merge(&mut self, other: Self) -> crate::Result<()> {
        if self.features.is_empty() {
            *self = other;
            return Ok(());
        }
        let shared =
            |plan: &Self| (plan.lake.clone(), plan.query.options.clone(), plan.key_rules, plan.format_1_keys);
        if !other.features.is_empty() && shared(self) != shared(&other) {
            return Err(Error::Usage(
                "plans of different lakes, or that read keys differently, do not merge".to_owned(),
            ));
        }
        for (name, format) in other.query.columns {
            self.query.columns.entry(name).or_insert(format);
        }
        for mut feature in other.features {
            if self.features.iter().any(|own| own.name == feature.name) {
                let taken: HashSet<&String> = self.features.iter().map(|own| &own.name).collect();
                let mut tries = (2..).map(|copy| format!("{}_{copy}", feature.name));
                feature.name = tries.find(|name| !taken.contains(name)).unwrap_or_default();
            }
            self.features.push(feature);
        }
        Ok(())
    }

    /// What keeps it from being carried out, whatever the tables hold.
    pub(crate) fn check(&self) -> Result<(), String> {
        let mut names = HashSet::default();
        for feature in &self.features {
            let periods =
                || feature.path.iter().flat_map(|join| &join.on).filter_map(|pair| pair.matching.period());
            let problem = match &feature.path[..] {
                _ if feature.name.trim().is_empty() => "has no name",
                _ if !names.insert(&feature.name) => "has the name of another",
                [] | [_, _, ..] => "needs a path of one join",
                [join] if join.on.is_empty() => "has no columns to join on",
                _ if periods().any(|(grain, lag)| grain == Grain::Exact && lag > 0) => {
                    "has a lag, which needs a grain with periods"
                }
                _ if !(0.0..=1.0).contains(&feature.filled) => {
                    "is filled in a share of rows that is not between 0 and 1"
                }
                _ => continue,
            };
            return Err(format!("its feature {:?} {problem}", feature.name));
        }
        Ok(())
    }

    /// Leaves out what it says of those of the query's columns that no feature joins on.
    pub(crate) fn without_unused_keys(mut self) -> Self {
        let pairs = || self.features.iter().flat_map(|feature| &feature.path).flat_map(|join| &join.on);
        self.query.columns.retain(|name, _| pairs().any(|pair| pair.left == *name));
        self
    }
}

impl Feature {
    /// The join to its table. A plan is checked for having one before it is carried out.
    pub(crate) fn join(&self) -> &Join {
        &self.path[0]
    }

    pub(crate) fn counts_rows(&self) -> bool {
        self.column == ROW_COUNT && self.agg == Count::INFO.name
    }

    /// The columns of its table that it reads.
    pub(crate) fn columns(&self) -> impl Iterator<Item = &String> {
        let Join { on, filter, .. } = self.join();
        let matched = on.iter().map(|pair| &pair.right).chain(filter.iter().map(|(column, _)| column));
        matched.chain((!self.counts_rows()).then_some(&self.column))
    }
}

impl Join {
    /// The grain at which times are joined, if any are.
    pub(crate) fn grain(&self) -> Option<Grain> {
        self.on.iter().find_map(|pair| pair.matching.period()).map(|(grain, _)| grain)
    }

    pub(crate) fn left(&self) -> Vec<String> {
        self.on.iter().map(|pair| pair.left.clone()).collect()
    }
}

impl Matching {
    /// The grain and the lag.
    pub(crate) fn period(self) -> Option<(Grain, u32)> {
        match self {
            Self::Equal => None,
            Self::Period { grain, lag } => Some((grain, lag)),
        }
    }
}

/// Writes pairs as an object, or as null if there are none.
pub(crate) fn as_map<S: Serializer>(pairs: &[(String, String)], serializer: S) -> Result<S::Ok, S::Error> {
    if pairs.is_empty() { serializer.serialize_none() } else { serializer.collect_map(pairs.iter().cloned()) }
}

/// A number or a boolean stands for its text.
fn from_map<'de, D: Deserializer<'de>>(deserializer: D) -> Result<Vec<(String, String)>, D::Error> {
    let pairs = Option::<serde_json::Map<_, _>>::deserialize(deserializer)?.into_iter().flatten();
    Ok(pairs
        .map(|(name, value)| (name, value.as_str().map_or_else(|| value.to_string(), str::to_owned)))
        .collect())
}
