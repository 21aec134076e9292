//! What a plan consists of. These types are its stored form, so a field may be added and never changed.

use std::collections::BTreeMap;
use std::path::PathBuf;
use std::sync::Arc;

use foldhash::HashSet;
use mi_core::KeyRules;
use mi_tables::{ColumnFormat, Grain, ReadOptions, Shape};
use serde::{Deserialize, Deserializer, Serialize, Serializer};

use crate::{Error, Window};

/// The column of the feature that counts a key's rows, as in SQL's `count(*)`.
pub(crate) const ROW_COUNT: &str = "*";

/// Columns of a lake, and how each is joined to the rows of a query.
#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
#[non_exhaustive]
pub struct Plan {
    /// The folder, file or index that has the tables, unless they were in memory.
    pub lake: Option<PathBuf>,
    /// How the query's keys are read.
    #[doc(hidden)]
    #[serde(default)]
    pub query: Reading,
    /// The query's column of cut-offs, if any feature looks back from them.
    pub as_of: Option<String>,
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
    /// The joins that lead from the query to its table. The first that does not [lend](Join::lends) is the one whose
    /// rows are aggregated, and any after it look up a value for each of those.
    pub path: Vec<Join>,
    /// Its name in that table, or `*` for the number of rows that a key has.
    pub column: String,
    /// The aggregator that reduces a key's rows to one value.
    pub agg: String,
    /// The aggregator's options.
    #[serde(default, serialize_with = "as_map", deserialize_with = "from_map")]
    pub agg_options: Vec<(String, String)>,
    /// The span before the cut-off whose rows are aggregated. By default all that was known.
    pub window: Option<Window>,
    /// Whether the column holds times, and the feature is the days from their aggregate to the cut-off.
    #[serde(default)]
    pub age: bool,
    /// Whether the feature is the kilometres to the [nearest](Matching::Nearest) point, and no column's value.
    #[serde(default)]
    pub distance: bool,
    /// Whether it had fractions when it was chosen. It then keeps a type for them, whichever rows are joined.
    #[serde(default)]
    #[doc(hidden)]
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
    /// Whether it [filled](crate::Hit::filler) a selection.
    #[serde(default)]
    pub filler: bool,
}

/// A left join to one table.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[non_exhaustive]
pub struct Join {
    /// The table's name in the lake.
    pub table: String,
    /// The columns that must match. If there are none, every row joins that was known.
    #[serde(default)]
    pub on: Vec<KeyPair>,
    /// The shape in which the table is read.
    #[serde(default)]
    pub shape: Shape,
    /// The labels, each with its column, of the rows that are joined. Empty for all rows.
    #[serde(rename = "where", default, serialize_with = "as_map", deserialize_with = "from_map")]
    pub filter: Vec<(String, String)>,
    /// Whether it only lends the columns of one row to the joins after it. Of several rows, that is the last.
    #[serde(default)]
    pub lends: bool,
    /// What dates its rows, if each row of the query joins only those that were known at its cut-off.
    pub dated: Option<Dating>,
    /// How the table is read. By default as the lake reads it.
    #[doc(hidden)]
    pub read: Option<Reading>,
}

/// What says from when the rows of a table were known.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[non_exhaustive]
pub struct Dating {
    /// The table's column of times.
    pub column: String,
    /// A row is known once its period of this grain has ended. An `exact` one is known just after its time.
    pub grain: Grain,
    /// Whether both these times and the cut-offs have a zone. Otherwise they are compared as their clocks show them.
    #[serde(default)]
    pub zoned: bool,
    /// The join to the table that has `column`, if the rows get their times from another.
    pub through: Option<Box<Join>>,
}

/// A column on each side of a join.
#[derive(Clone, Debug, PartialEq, Eq, Hash, Serialize, Deserialize)]
#[non_exhaustive]
pub struct KeyPair {
    /// The query's, or as `TABLE:COLUMN` that of an earlier join.
    pub left: String,
    /// The table's.
    pub right: String,
    /// When two of their cells match.
    #[serde(rename = "match", default)]
    pub matching: Matching,
    /// With [`Matching::Name`], the right name that each left one matches, or an empty one for none. Any other
    /// name is matched by the rules.
    #[serde(default, serialize_with = "as_shared", deserialize_with = "from_shared")]
    pub matched: Arc<BTreeMap<String, String>>,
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
    /// If they name the same thing, however they are spelled.
    Name,
    /// If the right one belongs to the nearest point. Two pairs have this: the latitudes, and then the longitudes.
    #[non_exhaustive]
    Nearest {
        /// The farthest that it may be.
        metres: u32,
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
        if self.as_of.as_ref().zip(other.as_of.as_ref()).is_some_and(|(own, other)| own != other) {
            return Err(Error::Usage("plans with different columns of cut-offs do not merge".to_owned()));
        }
        self.as_of = self.as_of.take().or(other.as_of);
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

    /// The query's columns that it reads, each once.
    pub(crate) fn query_columns(&self) -> Vec<&String> {
        let (mut seen, joined) = (HashSet::default(), self.features.iter().flat_map(Feature::query_pairs));
        joined.map(|pair| &pair.left).chain(&self.as_of).filter(|name| seen.insert(*name)).collect()
    }

    /// Leaves out what it says of those of the query's columns that no feature needs.
    pub(crate) fn without_unused_keys(mut self) -> Self {
        self.as_of.take_if(|_| !self.features.iter().any(Feature::needs_cutoff));
        let used: HashSet<String> = self.query_columns().into_iter().cloned().collect();
        self.query.columns.retain(|name, _| used.contains(name));
        self
    }
}

impl Reading {
    /// Whether one scan can read a table in both ways.
    pub(crate) fn agrees_with(&self, other: &Self) -> bool {
        let differs = |(name, format)| self.columns.get(name).is_some_and(|own| own != format);
        self.options == other.options && !other.columns.iter().any(differs)
    }
}

impl Matching {
    /// The grain and the lag.
    pub(crate) fn period(self) -> Option<(Grain, u32)> {
        match self {
            Self::Period { grain, lag } => Some((grain, lag)),
            _ => None,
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

fn as_shared<S: Serializer>(pairs: &Arc<BTreeMap<String, String>>, serializer: S) -> Result<S::Ok, S::Error> {
    (**pairs).serialize(serializer)
}

/// Null stands for an empty name.
fn from_shared<'de, D: Deserializer<'de>>(
    deserializer: D,
) -> Result<Arc<BTreeMap<String, String>>, D::Error> {
    let pairs = BTreeMap::<String, Option<String>>::deserialize(deserializer)?;
    Ok(Arc::new(pairs.into_iter().map(|(left, right)| (left, right.unwrap_or_default())).collect()))
}
