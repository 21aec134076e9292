//! What one column's name, type and first values say about its being part of a key.

use foldhash::HashMap;
use mi_core::MISSING_KEY;

use crate::{ColumnInfo, Stored};

/// The rows at the head of a table from which its keys are judged.
const HEAD_ROWS: usize = 16_384;
/// The share of distinct keys among the rows from which a key nearly identifies a row, and the
/// share from which no further column is worth adding to it.
pub(super) const NEARLY: f64 = 0.9;
pub(super) const WHOLLY: f64 = 0.99;

/// What a column seems to stand for. A role only decides which keys are kept when there are too
/// many; keys are matched by their values alone.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(super) enum Role {
    /// A date or an instant.
    Moment,
    Year,
    Month,
    Day,
    Id,
    /// Whole numbers that each occur equally often, as the axis of a grid does.
    Axis,
    Text,
    /// Other whole numbers, which are mostly counts.
    Measure,
}

pub(in crate::sketching) struct Profile<'a> {
    /// Its position in the table.
    pub(super) column: usize,
    pub(super) role: Role,
    pub(super) hashes: &'a [u64],
    pub(super) distinct: usize,
    /// Distinct values over rows that have one.
    pub(super) uniqueness: f64,
    /// One value fills nearly every row, as the year does in a table of one year.
    pub(super) constant: bool,
}

impl<'a> Profile<'a> {
    /// Profiles a column from the hashes of its first rows.
    pub(in crate::sketching) fn new(column: usize, info: &ColumnInfo, hashes: &'a [u64]) -> Self {
        let hashes = &hashes[..hashes.len().min(HEAD_ROWS)];
        let mut counts: HashMap<u64, usize> = HashMap::default();
        for run in hashes.chunk_by(|a, b| a == b).filter(|run| run[0] != MISSING_KEY) {
            *counts.entry(run[0]).or_default() += run.len();
        }
        let mut counts: Vec<usize> = counts.into_values().collect();
        let role = match (info.stored, named_role(&info.name)) {
            (Stored::Date | Stored::Instant, _) => Role::Moment,
            (_, Some(role)) => role,
            (Stored::Integer, None) if is_even(&mut counts) => Role::Axis,
            (Stored::Integer, None) => Role::Measure,
            (_, None) => Role::Text,
        };
        let (present, commonest) =
            (counts.iter().sum::<usize>().max(1), counts.iter().max().copied().unwrap_or(0));
        let (uniqueness, constant) =
            (counts.len() as f64 / present as f64, commonest as f64 >= NEARLY * hashes.len() as f64);
        Self { column, role, hashes, distinct: counts.len(), uniqueness, constant }
    }

    pub(super) fn is_unique(&self) -> bool {
        self.uniqueness >= WHOLLY
    }
}

/// The role that the last word of a name suggests.
fn named_role(name: &str) -> Option<Role> {
    let lower = name.to_lowercase();
    let mut words = lower.split(|c: char| !c.is_alphanumeric()).filter(|word| !word.is_empty());
    let last = words.next_back()?;
    match last {
        _ if words.any(|word| word == "per") => None,
        "date" | "datetime" | "timestamp" | "time" | "period" | "quarter" | "week" => Some(Role::Moment),
        "year" | "yr" => Some(Role::Year),
        "month" => Some(Role::Month),
        "day" => Some(Role::Day),
        "id" | "code" | "key" | "no" | "nr" | "zip" | "fips" | "sku" | "geo" | "country" => Some(Role::Id),
        _ => (name.ends_with("Id") || (name.ends_with("ID") && name.chars().any(char::is_lowercase)))
            .then_some(Role::Id),
    }
}

/// Whether most of several values occur equally often, more so than chance would have it.
fn is_even(counts: &mut [usize]) -> bool {
    counts.len() >= 5 && {
        let median = *counts.select_nth_unstable(counts.len() / 2).1;
        median >= 3
            && 5 * counts.iter().filter(|count| count.abs_diff(median) <= 1).count() >= 4 * counts.len()
    }
}
