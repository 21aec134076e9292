//! Chooses the columns, and combinations of columns, on which a table might be joined.

mod identify;
mod in_head;
mod profile;
#[cfg(test)]
mod tests;

use foldhash::HashSet;
use identify::Combinations;
pub(crate) use in_head::{find_keys, query_keys};
use mi_estimators::MIN_KEYS;
use profile::{Profile, Role, WHOLLY};

/// Each key stores every column again, so a table's keys times its columns stays below this.
const COLUMN_BUDGET: usize = 4096;
const FEWEST_KEYS: usize = 3;
const MOST_KEYS: usize = 64;
const MOST_COMPOSITES: usize = 16;

/// What the head of a table shows.
pub(crate) struct FoundKeys {
    /// Each as column positions in rising order: single columns first, then composites.
    pub(crate) keys: Vec<Vec<usize>>,
    /// Pairs of a key with several rows and a column that never repeats within that key, as the
    /// country does not within a year. Such a column has no mode worth the name.
    pub(crate) modeless: Vec<(usize, usize)>,
}

/// The most keys of a candidate with so many columns.
fn budget(width: usize) -> usize {
    (COLUMN_BUDGET / width.max(1)).clamp(FEWEST_KEYS, MOST_KEYS)
}

/// Finds at most `budget` keys, from the profiles of the columns that could be part of one, in the
/// table's order.
fn find(profiles: Vec<Profile<'_>>, budget: usize) -> FoundKeys {
    let (flags, profiles): (Vec<_>, Vec<_>) = profiles.into_iter().partition(|p| p.role == Role::Flag);
    let minimal = identify::minimal(&profiles, &flags);
    let mut composites = composites(&profiles, &flags, &minimal);
    composites.truncate(MOST_COMPOSITES.min((budget / 2).max(budget.saturating_sub(profiles.len()))));

    // Tables tend to begin with a key. After that a role speaks for one, and so does being unique.
    let mut singles: Vec<&Profile> = profiles.iter().collect();
    singles.sort_by_key(|p| {
        let role = if p.role <= Role::Id {
            0
        } else {
            1 + 2 * u8::from(p.uniqueness < 1.0) + u8::from(p.role == Role::Measure)
        };
        (p.column != profiles[0].column, p.distinct < MIN_KEYS, role, p.column)
    });
    singles.truncate(budget - composites.len());
    singles.sort_by_key(|profile| profile.column);
    let keys = singles.iter().map(|profile| vec![profile.column]).chain(composites).collect();
    FoundKeys { keys, modeless: modeless(&singles, &profiles, &minimal) }
}

fn modeless(
    keys: &[&Profile<'_>],
    profiles: &[Profile<'_>],
    minimal: &Combinations<'_, '_>,
) -> Vec<(usize, usize)> {
    // A column that is constant here may vary further down, and the others repeat with it.
    if profiles.iter().any(|profile| profile.constant) {
        return Vec::new();
    }
    let identify = |key: &Profile, other: &Profile| {
        let is_pair = |parts: &[&Profile]| {
            parts.len() == 2 && parts.iter().all(|p| p.column == key.column || p.column == other.column)
        };
        other.is_unique() || minimal.iter().any(|(parts, share)| *share >= WHOLLY && is_pair(parts))
    };
    let repeated = keys.iter().filter(|key| key.uniqueness <= 0.25);
    repeated
        .flat_map(|key| {
            profiles.iter().filter(|other| identify(key, other)).map(|other| (key.column, other.column))
        })
        .collect()
}

type Keys = Vec<Vec<usize>>;

/// Combinations of two or three columns, the likeliest first.
fn composites(profiles: &[Profile<'_>], flags: &[Profile<'_>], minimal: &Combinations<'_, '_>) -> Keys {
    let identifying = identifying(minimal);
    let (best, others) = identifying.split_at(identifying.len().min(2));
    let with_constants = with_constants(profiles, &identifying);
    let (with_first, with_others) = with_constants.split_at(with_constants.len().min(1));
    // The first two columns are a key more often than the head of a table can show.
    let first_two = |parts: Vec<&Profile>| {
        parts
            .first_chunk()
            .filter(|[a, b]| !(a.is_unique() && b.is_unique()))
            .map(|[a, b]| vec![a.column, b.column])
    };
    let leading = [
        profiles.iter().collect(),
        profiles.iter().filter(|p| !p.is_unique() && p.role != Role::Measure).collect(),
        profiles.iter().take(1).chain(flags).filter(|p| p.column < 2 && p.distinct > 1).collect(),
    ];
    // A table by country, year and sex also joins on country and year.
    let triples = identifying.iter().filter(|key| key.len() == 3).take(2);
    let within = triples.flat_map(|key| [vec![key[0], key[1]], vec![key[0], key[2]], vec![key[1], key[2]]]);

    let mut found = [best, with_first, &over_time(profiles)].concat();
    found.extend(leading.into_iter().filter_map(first_two).chain(with_others.iter().cloned()).chain(within));
    found.extend_from_slice(others);
    dedup(&mut found);
    found
}

/// The likeliest of the combinations that identify a row.
fn identifying(minimal: &Combinations<'_, '_>) -> Keys {
    let measured = |parts: &[&Profile]| parts.iter().any(|part| part.role == Role::Measure);
    let mut minimal: Vec<&[&Profile]> = minimal.iter().map(|(parts, _)| parts.as_slice()).collect();
    // Beside a key without counts, one that has a count mostly identifies rows by luck. Then it
    // needs a grid many times the table's size, whereas a real key fills most of its grid.
    let grid = |parts: &[&Profile]| parts.iter().map(|part| part.distinct as u64).product::<u64>();
    if minimal.iter().any(|parts| !measured(parts)) {
        minimal.retain(|parts| !measured(parts) || grid(parts) <= 4 * parts[0].codes.len() as u64);
    }
    let first = |minimal: &[&[&Profile]]| {
        minimal.iter().take(4).map(|parts| parts.iter().map(|part| part.column).collect()).collect::<Keys>()
    };
    minimal.sort_by_key(|parts| (parts.iter().map(|part| part.column).max(), parts.len()));
    let leftmost = first(&minimal);
    minimal.sort_by_key(|parts| grid(parts));
    let mut keys: Keys = first(&minimal).into_iter().zip(leftmost).flat_map(|(a, b)| [a, b]).collect();
    dedup(&mut keys);
    keys
}

/// The likeliest keys with a constant column added. It may be the year of a table of one year, or
/// the first of many in a sorted table.
fn with_constants(profiles: &[Profile<'_>], identifying: &[Vec<usize>]) -> Keys {
    let (mut constants, mut varying): (Vec<&Profile>, Vec<&Profile>) =
        profiles.iter().partition(|profile| profile.constant);
    constants.sort_by_key(|p| (p.role > Role::Id, p.distinct > 1, p.role == Role::Text, p.column));
    varying.sort_by_key(|p| (p.role == Role::Measure, p.column));
    let constants: Vec<usize> = constants.iter().take(3).map(|profile| profile.column).collect();
    let singles = varying.iter().take(3).map(|profile| vec![profile.column]);
    let bases: Keys =
        singles.chain(identifying.iter().filter(|key| key.len() == 2).take(2).cloned()).collect();
    let mut keys: Keys = constants
        .iter()
        .flat_map(|&constant| bases.iter().map(move |base| [base, &[constant][..]].concat()))
        .collect();
    if let (Some(two), Some(base)) = (constants.first_chunk::<2>(), varying.first()) {
        keys.insert(1, vec![two[0], two[1], base.column]);
    }
    keys
}

/// The keys by which people summarise events: a thing and a time, and the parts of a date.
fn over_time(profiles: &[Profile<'_>]) -> Keys {
    let first = |role| profiles.iter().find(|profile| profile.role == role).map(|profile| profile.column);
    let (year, month, day) = (first(Role::Year), first(Role::Month), first(Role::Day));
    let mut things: Vec<&Profile> =
        profiles.iter().filter(|p| (Role::Id..=Role::Text).contains(&p.role) && !p.constant).collect();
    things.sort_by_key(|thing| (thing.is_unique(), thing.role != Role::Id, thing.column));
    let things = things.iter().take(3).map(|thing| Some(thing.column));
    let dated = things.clone().flat_map(|thing| [vec![thing, first(Role::Moment)], vec![thing, year]]);
    let calendar = [vec![year, month, day], vec![year, month]]
        .into_iter()
        .chain(things.take(1).map(|thing| vec![thing, year, month]));
    dated.chain(calendar).filter_map(|parts| parts.into_iter().collect()).collect()
}

fn dedup(keys: &mut Keys) {
    let mut seen = HashSet::default();
    keys.iter_mut().for_each(|key| key.sort_unstable());
    keys.retain(|key| seen.insert(key.clone()));
}
