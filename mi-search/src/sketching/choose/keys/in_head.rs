//! Finds the keys of a candidate or of a query in its first batch.

use mi_core::Kind;
use mi_estimators::MIN_KEYS;
use mi_sketch::Sketcher;
use mi_tables::{Batch, ColumnInfo, Grain, Stored};

use super::identify::COMBINED_FLAGS;
use super::profile::{Profile, Role, is_nearly_whole};
use super::{FoundKeys, budget, find};
use crate::Result;
use crate::sketching::decode::Decoded;

/// Each key of a query is held for all its rows, and looked for in every table.
const MOST_QUERY_KEYS: usize = 16;

/// The keys of a candidate. What it took to find them is left in `decoded`.
pub(crate) fn find_keys(
    columns: &[ColumnInfo],
    head: &Batch,
    decoded: &mut Decoded,
    sketcher: &Sketcher,
) -> Result<FoundKeys> {
    Ok(find(profiles(columns, head, decoded, sketcher)?, budget(columns.len())))
}

/// The keys of a query, none of which has its `target`; and those of their parts that may as well be counts.
pub(crate) fn query_keys(
    columns: &[ColumnInfo],
    head: &Batch,
    target: usize,
    sketcher: &Sketcher,
) -> Result<(Vec<Vec<usize>>, Vec<usize>)> {
    let mut decoded = Decoded::default();
    let mut profiles = profiles(columns, head, &mut decoded, sketcher)?;
    profiles.retain(|profile| profile.column != target);
    let those = |test: &dyn Fn(&Profile<'_>) -> bool| -> Vec<usize> {
        profiles.iter().filter(|profile| test(profile)).map(|profile| profile.column).collect()
    };
    let measures = those(&|profile| profile.role == Role::Measure);
    // In a long table that is sorted, the first rows show few of a key's values.
    let few = those(&|it| it.distinct < MIN_KEYS && it.codes.len() == head.len());
    // Beside a column that tells every row apart, only a time or a constant can narrow a candidate's rows.
    let unique = those(&|profile| profile.uniqueness >= 1.0);
    let narrowing = those(&|profile| profile.constant || profile.role < Role::Id);
    let has_needless_part = |key: &Vec<usize>| {
        let is_needless = |part: &usize| {
            !narrowing.contains(part) && key.iter().any(|other| other != part && unique.contains(other))
        };
        key.iter().any(is_needless)
    };
    let mut keys = find(profiles, MOST_QUERY_KEYS).keys;
    keys.retain(|key| if let [only] = &key[..] { !few.contains(only) } else { !has_needless_part(key) });
    // Any two counts tell rows apart, so a pair of them is a key only for want of another.
    let is_counts = |key: &Vec<usize>| key.iter().all(|part| measures.contains(part));
    if !keys.iter().all(is_counts) {
        keys.retain(|key| key.len() == 1 || !is_counts(key));
    }
    Ok((keys, measures))
}

/// The profile of each column that could be part of a key.
fn profiles<'a>(
    columns: &[ColumnInfo],
    head: &Batch,
    decoded: &'a mut Decoded,
    sketcher: &Sketcher,
) -> Result<Vec<Profile<'a>>> {
    let stored_as = |any: &'static [Stored]| {
        (0..columns.len()).filter(|&at| columns[at].kind.is_some() && any.contains(&columns[at].stored))
    };
    let decimals: Vec<_> = stored_as(&[Stored::Decimal]).map(|at| (at, Kind::Numbers)).collect();
    let mut parts: Vec<usize> = stored_as(&[Stored::Text, Stored::Integer, Stored::Date, Stored::Instant])
        .chain(stored_as(&[Stored::Boolean]).take(COMBINED_FLAGS))
        .collect();
    let as_stored = |parts: &[usize]| parts.iter().map(|&at| (at, Grain::Exact)).collect::<Vec<_>>();
    decoded.complete(head, &as_stored(&parts), &decimals, sketcher)?;
    let nearly_whole = |&at: &usize| decoded.numbers(at).is_some_and(is_nearly_whole);
    parts.extend(stored_as(&[Stored::Decimal]).filter(nearly_whole));
    parts.sort_unstable();
    decoded.complete(head, &as_stored(&parts), &[], sketcher)?;
    let decoded = &*decoded;
    let profile = |at: usize| {
        let profile = Profile::new(
            at,
            &columns[at].name,
            columns[at].stored,
            decoded.hashes[&(at, Grain::Exact)].coded(),
        );
        let decimals = decoded.numbers(at).filter(|_| columns[at].stored == Stored::Decimal);
        decimals.is_none_or(|numbers| profile.is_spoilt_id(numbers)).then_some(profile)
    };
    Ok(parts.into_iter().filter_map(profile).collect())
}
