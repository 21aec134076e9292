//! What a plan consists of. These types are its stored form, so a field may be added and never changed.

use std::collections::BTreeMap;
use std::path::PathBuf;

use foldhash::HashSet;
use mi_core::{Component, KeyRules};
use mi_sketch::Count;
use mi_tables::{ColumnFormat, Grain, ReadOptions, Shape, Time};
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
    /// The joins that lead from the query to its table. This release makes and follows paths of one.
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
    /// The columns that must match. If there are none, every row joins that was known.
    #[serde(default)]
    pub on: Vec<KeyPair>,
    /// The shape in which the table is read.
    #[serde(default)]
    pub shape: Shape,
    /// The labels, each with its column, of the rows that are joined. Empty for all rows.
    #[serde(rename = "where", default, serialize_with = "as_map", deserialize_with = "from_map")]
    pub filter: Vec<(String, String)>,
    /// What dates its rows, if each row of the query joins only those that were known at its cut-off.
    pub dated: Option<Dating>,
    /// How the table is read. By default as the lake reads it.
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
                [join] if join.on.is_empty() && join.dated.is_none() => "has no columns to join on",
                [join] if join.dated.is_none() && feature.window.is_some() => {
                    "has a window, so its join must say by which column it is \"dated\""
                }
                _ if self.as_of.is_none() && feature.needs_cutoff() => {
                    "looks back from a cut-off, and the plan has no \"as_of\""
                }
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

    /// The query's columns that it reads, each once.
    pub(crate) fn query_columns(&self) -> Vec<&String> {
        let (mut seen, joined) = (HashSet::default(), self.features.iter().flat_map(|it| &it.join().on));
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

impl Dating {
    /// The first cut-off at which a row of this time is known. `None` for a year that stands among quarters.
    pub(crate) fn known_from(&self, time: Time) -> Option<i64> {
        time.is_within(self.grain).then(|| time.end(self.grain, self.zoned))
    }
}

impl Feature {
    /// One that has neither a name nor any figures yet.
    pub(crate) fn new(path: Vec<Join>, column: &str, agg: &str) -> Self {
        Self {
            name: String::new(),
            path,
            column: column.to_owned(),
            agg: agg.to_owned(),
            agg_options: Vec::new(),
            window: None,
            age: false,
            fractions: false,
            filled: 0.0,
            score: 0.0,
            gain: None,
            explained: None,
            doubtful: false,
        }
    }

    /// The join to its table. A plan is checked for having one before it is carried out.
    pub(crate) fn join(&self) -> &Join {
        &self.path[0]
    }

    pub(crate) fn counts_rows(&self) -> bool {
        self.column == ROW_COUNT && self.agg == Count::INFO.name
    }

    pub(crate) fn needs_cutoff(&self) -> bool {
        self.age || self.path.iter().any(|join| join.dated.is_some())
    }

    /// The columns of its table that it reads.
    pub(crate) fn columns(&self) -> impl Iterator<Item = &String> {
        self.join().columns().chain((!self.counts_rows()).then_some(&self.column))
    }
}

impl Join {
    /// The columns of its table that decide which rows join.
    pub(crate) fn columns(&self) -> impl Iterator<Item = &String> {
        let labelled = self.filter.iter().map(|(column, _)| column);
        self.on.iter().map(|pair| &pair.right).chain(labelled).chain(self.dated.iter().map(|it| &it.column))
    }

    /// Whether the two join the same rows, if they read their table alike.
    pub(crate) fn has_rows_of(&self, other: &Self) -> bool {
        (&self.table, &self.on, self.shape, &self.filter, &self.dated)
            == (&other.table, &other.on, other.shape, &other.filter, &other.dated)
    }

    /// Whether the two look for the same keys.
    pub(crate) fn has_left_side_of(&self, other: &Self) -> bool {
        self.on.iter().map(|it| (&it.left, it.matching)).eq(other.on.iter().map(|it| (&it.left, it.matching)))
    }

    /// The grain at which times are joined, if any are.
    pub(crate) fn grain(&self) -> Option<Grain> {
        self.on.iter().find_map(|pair| pair.matching.period()).map(|(grain, _)| grain)
    }

    pub(crate) fn dated_by(&self) -> Option<String> {
        self.dated.as_ref().map(|dating| dating.column.clone())
    }

    pub(crate) fn right(&self) -> Vec<String> {
        self.on.iter().map(|pair| pair.right.clone()).collect()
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
