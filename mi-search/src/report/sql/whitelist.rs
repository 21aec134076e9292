//! Decides which plans can have SQL. Whatever is not named here has none.
//!
//! The types of a plan are taken apart without `..`, so a new field does not compile until it is judged
//! here. Those of `mi-tables` are rebuilt from their known fields and compared, so a new field that is
//! not at its default rules SQL out. So does a new variant of any enum.

use std::path::Path;

use mi_core::KeyRules;
use mi_tables::{ColumnFormat, DateOrder, DecimalMark, Dialect, Grain, ReadOptions, Shape};
use serde::{Deserialize, Serialize};

use crate::plan::{Feature, Join, KeyPair, Matching, Plan, Reading};

/// A plan of one feature that SQL can express.
pub(super) struct KnownJoin<'a> {
    pub(super) name: &'a str,
    /// There is at least one.
    pub(super) keys: Vec<KnownKey<'a>>,
    /// The columns that must have some label.
    pub(super) labels: Vec<(Use<'a>, &'a str)>,
    /// `None` for the number of rows.
    pub(super) value: Option<(Aggregate, Use<'a>)>,
}

pub(super) struct KnownKey<'a> {
    pub(super) left: Use<'a>,
    pub(super) right: Use<'a>,
    pub(super) lag: u32,
}

/// A column of a file, and what a join reads it as.
#[derive(Clone, Copy, PartialEq)]
pub(super) struct Use<'a> {
    pub(super) path: &'a Path,
    pub(super) options: &'a ReadOptions,
    pub(super) column: &'a str,
    /// `None` if the plan leaves it to be inferred.
    pub(super) format: Option<&'a ColumnFormat>,
    pub(super) role: Role,
}

#[derive(Clone, Copy, PartialEq)]
pub(super) enum Role {
    Key(KeyRules),
    Period(Grain),
    Value,
}

/// The aggregators that DuckDB has too, and that do not depend on the order of the rows.
#[derive(Clone, Copy, PartialEq)]
pub(super) enum Aggregate {
    Avg,
    Count,
    Distinct,
    Max,
    Median,
    Min,
    Mode,
    Std,
    Sum,
}

impl<'a> KnownJoin<'a> {
    pub(super) fn uses(&self) -> impl Iterator<Item = Use<'a>> {
        let keys = self.keys.iter().flat_map(|key| [key.left, key.right]);
        keys.chain(self.labels.iter().map(|&(column, _)| column)).chain(self.value.map(|(_, column)| column))
    }
}

/// `query` and `table` are the files of the two sides.
pub(super) fn join<'a>(plan: &'a Plan, query: &'a Path, table: &'a Path) -> Option<KnownJoin<'a>> {
    let Plan { lake: _, query: own, as_of: None, key_rules: Some(rules), format_1_keys: false, features } =
        plan
    else {
        return None;
    };
    let [feature] = &features[..] else { return None };
    let Feature {
        name,
        path,
        column,
        agg,
        agg_options,
        window: None,
        age: false,
        distance: false,
        fractions: _,
        filled: _,
        score: _,
        gain: _,
        explained: _,
        doubtful: _,
        filler: _,
    } = feature
    else {
        return None;
    };
    let [Join { table: _, on, shape: Shape::Stored, filter, lends: false, dated: None, read: Some(theirs) }] =
        &path[..]
    else {
        return None;
    };
    let (own, theirs) = (columns(query, own)?, columns(table, theirs)?);
    let key = |KeyPair { left, right, matching, matched: _ }: &'a KeyPair| {
        let (role, lag) = match *matching {
            Matching::Equal | Matching::Period { grain: Grain::Exact, lag: 0 } => (Role::Key(*rules), 0),
            Matching::Period {
                grain: grain @ (Grain::Hour | Grain::Day | Grain::Month | Grain::Quarter | Grain::Year),
                lag,
            } => (Role::Period(grain), lag),
            _ => return None,
        };
        Some(KnownKey { left: own(left, role), right: theirs(right, role), lag })
    };
    let label =
        |(column, label): &'a (String, String)| (theirs(column, Role::Key(KeyRules::Loose)), &**label);
    let value = match feature.counts_rows() {
        true => None,
        false => Some((aggregate(agg).filter(|_| agg_options.is_empty())?, theirs(column, Role::Value))),
    };
    let keys = on.iter().map(key).collect::<Option<Vec<_>>>().filter(|keys| !keys.is_empty())?;
    Some(KnownJoin { name, keys, labels: filter.iter().map(label).collect(), value })
}

fn aggregate(name: &str) -> Option<Aggregate> {
    Some(match name {
        "avg" => Aggregate::Avg,
        "count" => Aggregate::Count,
        "distinct" => Aggregate::Distinct,
        "max" => Aggregate::Max,
        "median" => Aggregate::Median,
        "min" => Aggregate::Min,
        "mode" => Aggregate::Mode,
        "std" => Aggregate::Std,
        "sum" => Aggregate::Sum,
        _ => return None,
    })
}

/// What makes the uses of a file's columns.
fn columns<'a>(path: &'a Path, reading: &'a Reading) -> Option<impl Fn(&'a str, Role) -> Use<'a>> {
    let Reading { options, columns } = reading;
    has_known_options(options).then_some(move |column: &'a str, role| Use {
        path,
        options,
        column,
        format: columns.get(column),
        role,
    })
}

/// The known options act only on the dialect and on single cells, both of which are checked.
fn has_known_options(options: &ReadOptions) -> bool {
    let mut known = ReadOptions::default();
    known.delimiter = options.delimiter;
    known.encoding.clone_from(&options.encoding);
    known.decimal = options.decimal;
    known.skip_rows = options.skip_rows;
    known.date_order = options.date_order;
    known.first_year = options.first_year;
    known.missing.clone_from(&options.missing);
    known.keep_placeholders = options.keep_placeholders;
    known.no_marks = options.no_marks;
    known.labels.clone_from(&options.labels);
    known.numbers.clone_from(&options.numbers);
    known.dates.clone_from(&options.dates);
    known.max_unpacked = options.max_unpacked;
    known == *options
}

/// How a file is stored.
#[derive(Clone, Copy)]
pub(super) enum Storage {
    Parquet,
    Csv(CsvDialect),
}

/// That of text with a header of one row.
#[derive(Clone, Copy)]
pub(super) struct CsvDialect {
    pub(super) delimiter: u8,
    pub(super) skip_rows: u64,
    /// Otherwise it is UTF-8.
    pub(super) is_latin_1: bool,
}

pub(super) fn storage(dialect: &Dialect) -> Option<Storage> {
    let mut known = Dialect::default();
    known.format = dialect.format;
    if dialect.format == "parquet" {
        return (known == *dialect).then_some(Storage::Parquet);
    }
    known.header = Some(true);
    known.encoding = dialect.encoding;
    known.byte_order_mark = dialect.byte_order_mark;
    known.delimiter = dialect.delimiter;
    known.decimal = dialect.decimal;
    known.skip_rows = dialect.skip_rows;
    let is_latin_1 = match &*dialect.encoding?.to_ascii_lowercase() {
        "utf-8" => false,
        "windows-1252" => true,
        _ => return None,
    };
    let (delimiter, skip_rows) = (u8::try_from(dialect.delimiter?).ok()?, dialect.skip_rows?);
    (known == *dialect && matches!(dialect.format, "csv" | "tsv") && b",;\t|".contains(&delimiter))
        .then_some(Storage::Csv(CsvDialect { delimiter, skip_rows, is_latin_1 }))
}

/// The known fields of a [`ColumnFormat`], under the names by which plans store them.
#[derive(Deserialize, Serialize)]
pub(super) struct KnownFormat {
    #[serde(rename = "type")]
    pub(super) holds: Holds,
    text: Option<Syntax>,
    pub(super) decimal: Option<DecimalMark>,
    date_order: Option<DateOrder>,
    first_year: Option<u16>,
    #[serde(default)]
    guessed: bool,
    pub(super) time: Option<Grain>,
    #[serde(default)]
    periods: bool,
    zone: Option<String>,
    #[serde(default)]
    offsets: bool,
    #[serde(default)]
    placeholders: Vec<f64>,
}

#[derive(Clone, Copy, Deserialize, Serialize)]
#[serde(rename_all = "snake_case")]
pub(super) enum Holds {
    Text,
    Integer,
    Decimal,
    Boolean,
    Date,
    Instant,
}

#[derive(Deserialize, Serialize)]
#[serde(rename_all = "snake_case")]
enum Syntax {
    Plain,
    Codes,
    Booleans,
    Numbers,
    Dates,
}

impl KnownFormat {
    pub(super) fn of(format: &ColumnFormat) -> Option<Self> {
        let known: Self = serde_json::from_value(serde_json::to_value(format).ok()?).ok()?;
        let rebuilt: ColumnFormat = serde_json::from_value(serde_json::to_value(&known).ok()?).ok()?;
        // DuckDB has rules of its own for other zones, and only with an extension.
        let is_utc = matches!(known.zone.as_deref(), None | Some("UTC" | "Etc/UTC" | "+00:00"));
        (rebuilt == *format && is_utc).then_some(known)
    }

    pub(super) fn is_zoned(&self) -> bool {
        self.zone.is_some() || self.offsets
    }
}

#[cfg(test)]
mod tests {
    use serde_json::{Value, json};

    use super::*;

    #[test]
    fn a_format_with_a_field_or_a_variant_that_is_not_listed_is_unknown() {
        let is_known = |format: Value| KnownFormat::of(&serde_json::from_value(format).unwrap()).is_some();
        let marks = json!({"decimal": "point", "scales": true, "touching": false, "traces": false});
        assert!(is_known(json!({"type": "decimal", "decimal": "comma", "placeholders": [-999.0]})));
        assert!(!is_known(json!({"type": "decimal", "marks": marks})));
        assert!(!is_known(json!({"type": "date", "text": "day_numbers"})));
        assert!(!is_known(json!({"type": "instant", "zone": "Asia/Tokyo"})));
    }

    #[test]
    fn a_reading_option_that_is_not_listed_is_unknown() {
        let is_known = |name, value| {
            let mut options = ReadOptions::default();
            options.set(name, value).unwrap();
            has_known_options(&options)
        };
        assert!(is_known("missing", "x") && !is_known("no-quotes", "true"));
    }
}
