//! Shows some of the query's keys beside those of the lake's most alike columns, for when none match.

use mi_core::suggest;
use mi_estimators::MIN_KEYS;
use mi_tables::{ReadOptions, Source, Stored, folded};
use rayon::prelude::*;

use super::gather::Gathered;
use crate::query::{Probe, QueryColumn};
use crate::reading::{EXAMPLES, example_keys};
use crate::sketching::Record;
use crate::{Error, Lake, Result};

/// The heads of at most this many tables are read again.
const READ_TABLES: usize = 200;
const SHOWN_COLUMNS: usize = 2;
const SHOWN_KEYS: usize = 3;

/// A column of the lake, and one of the query's that it resembles.
struct Resemblance<'a> {
    points: f64,
    own: &'a QueryColumn,
    record: &'a Record,
    column: &'a (String, Stored),
    /// Pairs of the query's key and the column's, those that look alike first.
    keys: Vec<(&'a String, String)>,
}

/// `None` if no column is at all alike. An index holds no keys, so names and kinds decide there.
pub(super) fn alike_keys(
    probe: &Probe,
    lake: &Lake,
    read: &ReadOptions,
    gathered: &Gathered,
) -> Result<Option<String>> {
    let stored: Vec<Record> =
        lake.index().map(|index| index.records().collect()).transpose()?.unwrap_or_default();
    let mut records: Vec<&Record> = gathered
        .outcomes
        .iter()
        .map(|outcome| &*outcome.record)
        .filter(|_| stored.is_empty())
        .chain(&stored)
        .collect();
    records.retain(|record| gathered.own_file.as_ref() != Some(&record.name));
    let parts = || probe.ways.iter().flatten();
    let best_name = |record: &Record| {
        record.key_kinds.iter().flat_map(|column| parts().map(|own| by_name(own, column))).fold(0.0, f64::max)
    };
    records
        .sort_by_cached_key(|record| (std::cmp::Reverse(best_name(record).to_bits()), record.name.clone()));
    records.truncate(READ_TABLES);
    let examples = |record: &&Record| {
        let source = lake.source(&record.name).cloned().or_else(|| record.path().map(Source::path));
        source
            .filter(|_| stored.is_empty())
            .and_then(|source| head_keys(&source, read, record).ok())
            .unwrap_or_default()
    };
    let examples: Vec<Vec<Vec<String>>> = records.par_iter().map(examples).collect();
    let mut found = Vec::new();
    for (record, examples) in records.iter().zip(&examples) {
        for (at, column) in record.key_kinds.iter().enumerate() {
            found.extend(
                parts().map(|own| compare(own, record, column, examples.get(at).map_or(&[], Vec::as_slice))),
            );
        }
    }
    found.retain(|resemblance| resemblance.points > 0.0);
    found.sort_by(|a, b| b.points.total_cmp(&a.points));
    let shown: Vec<String> = parts().filter_map(|own| describe(own, &found)).collect();
    Ok((!shown.is_empty()).then(|| shown.join("; ")))
}

/// Some keys of each column that is part of a table's keys.
fn head_keys(source: &Source, read: &ReadOptions, record: &Record) -> Result<Vec<Vec<String>>> {
    let (keys, _) = source.scan(read, |table| {
        let Some(head) = table.next_batch()? else { return Ok(Vec::new()) };
        let keys = |(name, _): &(String, Stored)| {
            table.find(name).map_or(Ok(Vec::new()), |at| example_keys(&head, at, EXAMPLES))
        };
        record.key_kinds.iter().map(keys).collect::<Result<_, Error>>()
    })?;
    Ok(keys)
}

fn by_name(own: &QueryColumn, (name, stored): &(String, Stored)) -> f64 {
    let (one, other) = (folded(&own.name), folded(name));
    let is_time = |stored| matches!(stored, Stored::Date | Stored::Instant);
    let name = match one.len().min(other.len()) {
        _ if one == other => 2.0,
        3.. if one.contains(&other) || other.contains(&one) || suggest(&one, [other.as_str()]).is_some() => {
            1.0
        }
        _ => 0.0,
    };
    name + if is_time(own.stored) && is_time(*stored) { 1.5 } else { 0.5 * f64::from(own.stored == *stored) }
}

fn compare<'a>(
    own: &'a QueryColumn,
    record: &'a Record,
    column: &'a (String, Stored),
    theirs: &[String],
) -> Resemblance<'a> {
    let is_time = matches!(own.stored, Stored::Date | Stored::Instant);
    let mut cores: foldhash::HashMap<String, &String> =
        theirs.iter().filter(|_| !is_time).filter_map(|key| Some((core(key)?, key))).collect();
    let mut keys: Vec<_> =
        own.examples.iter().filter_map(|key| Some((key, cores.remove(&core(key)?)?.clone()))).collect();
    let points = by_name(own, column)
        + 4.0 * keys.len() as f64 / own.examples.len().min(theirs.len()).max(MIN_KEYS) as f64;
    if keys.is_empty() {
        keys.extend(own.examples.iter().zip(theirs.iter().cloned()));
    }
    keys.truncate(SHOWN_KEYS);
    Resemblance { points, own, record, column, keys }
}

/// What stays of a key when it is written in another way: its last four digits, or else its first letters.
fn core(key: &str) -> Option<String> {
    let digits: String = key.chars().rev().filter(char::is_ascii_digit).take(4).collect();
    let letters = || key.chars().filter(|c| c.is_alphabetic()).flat_map(char::to_lowercase).take(5).collect();
    Some(if digits.len() >= 3 { digits } else { letters() }).filter(|core: &String| !core.is_empty())
}

fn describe(own: &QueryColumn, found: &[Resemblance<'_>]) -> Option<String> {
    let best: Vec<&Resemblance> =
        found.iter().filter(|resemblance| std::ptr::eq(resemblance.own, own)).take(SHOWN_COLUMNS).collect();
    let listed = |keys: Vec<&String>| {
        keys.iter()
            .map(|key| format!("{:?}", key.chars().take(40).collect::<String>()))
            .collect::<Vec<_>>()
            .join(", ")
    };
    let paired: Vec<&String> = best.first()?.keys.iter().map(|(own, _)| *own).collect();
    let keys =
        listed(if paired.is_empty() { own.examples.iter().take(SHOWN_KEYS).collect() } else { paired });
    let theirs = best.iter().filter(|resemblance| 2.0 * resemblance.points > best[0].points).map(
        |Resemblance { record, column: (name, stored), keys, .. }| match keys.is_empty() {
            true if *stored == Stored::Other => format!("{name:?} of {:?} is named alike", record.name),
            true => format!("{name:?} of {:?} is stored as {stored}", record.name),
            false => format!(
                "{name:?} of {:?} has {}",
                record.name,
                listed(keys.iter().map(|(_, key)| key).collect())
            ),
        },
    );
    Some(format!("the query's {:?} has {keys}, while {}", own.name, theirs.collect::<Vec<_>>().join(" and ")))
}
