//! Finds the columns, and combinations of columns, on which a table might be joined.

use foldhash::{HashMap, HashSet};
use mi_core::{MISSING_KEY, mix};

/// The rows at the head of a table from which its keys are judged.
const HEAD_ROWS: usize = 16_384;
/// About this many of those rows are used to judge one combination of columns.
const COUNTED_ROWS: usize = 2048;
/// A table's keys times its columns stays below this, within the next two limits.
const COLUMN_BUDGET: usize = 4096;
const FEWEST_KEYS: usize = 8;
const MOST_KEYS: usize = 64;
/// At most this many columns are tried in combinations, and this many combinations kept.
const COMBINED_COLUMNS: usize = 12;
const MOST_COMPOSITES: usize = 16;
/// The share of distinct keys among the rows from which a key nearly identifies a row, and the
/// share from which no further column is worth adding to it.
const NEARLY: f64 = 0.9;
const WHOLLY: f64 = 0.99;

/// A column that could be part of a key.
pub(super) struct Part<'a> {
    /// Its position in the table.
    pub(super) column: usize,
    /// Whole numbers are more often measurements than text and dates are.
    pub(super) numeric: bool,
    /// Its key hashes at the head of the table.
    pub(super) hashes: &'a [u64],
}

struct Profile<'a> {
    column: usize,
    numeric: bool,
    hashes: &'a [u64],
    distinct: usize,
    /// Distinct values over rows that have one.
    uniqueness: f64,
    /// One value fills nearly every row, as the year does in a table of one year.
    constant: bool,
}

impl<'a> Profile<'a> {
    fn new(part: &Part<'a>) -> Self {
        let hashes = &part.hashes[..part.hashes.len().min(HEAD_ROWS)];
        let mut counts: HashMap<u64, usize> = HashMap::default();
        for run in hashes.chunk_by(|a, b| a == b).filter(|run| run[0] != MISSING_KEY) {
            *counts.entry(run[0]).or_default() += run.len();
        }
        let present = counts.values().sum::<usize>().max(1) as f64;
        let commonest = counts.values().max().copied().unwrap_or(0) as f64;
        Self {
            column: part.column,
            numeric: part.numeric,
            hashes,
            distinct: counts.len(),
            uniqueness: counts.len() as f64 / present,
            constant: commonest >= NEARLY * hashes.len() as f64,
        }
    }
}

/// What the head of a table shows.
pub(super) struct Found {
    /// Each as column positions in rising order: single columns first, then composites.
    pub(super) keys: Vec<Vec<usize>>,
    /// Pairs of a key with several rows and a column that never repeats within that key, as the
    /// country does not within a year. Such a column has no mode worth the name.
    pub(super) modeless: Vec<(usize, usize)>,
}

/// Pairs and triples of columns, each with its share of distinct values.
type Combinations<'p, 'a> = Vec<(Vec<&'p Profile<'a>>, f64)>;

/// Finds the keys of a table of `width` columns.
pub(super) fn find(parts: &[Part<'_>], width: usize) -> Found {
    let mut profiles: Vec<Profile> = parts.iter().map(Profile::new).collect();
    // Tables tend to begin with their keys. Past those, few values or whole numbers speak against one.
    let leading: Vec<usize> = profiles.iter().take(3).map(|profile| profile.column).collect();
    profiles.sort_by_key(|p| {
        let unlikely = (p.distinct < mi_estimators::MIN_KEYS, p.numeric, !p.numeric && p.uniqueness < NEARLY);
        (if leading.contains(&p.column) { None } else { Some(unlikely) }, p.column)
    });
    let budget = (COLUMN_BUDGET / width.max(1)).clamp(FEWEST_KEYS, MOST_KEYS);
    let minimal = minimal_combinations(&profiles);
    let mut composites = composites(&profiles, minimal.iter().map(|(parts, _)| parts.as_slice()).collect());
    composites.truncate(MOST_COMPOSITES.min((budget / 2).max(budget.saturating_sub(profiles.len()))));
    let mut keys: Vec<Vec<usize>> =
        profiles.iter().take(budget - composites.len()).map(|p| vec![p.column]).collect();
    keys.sort_unstable();
    let modeless = modeless(&profiles[..keys.len()], &profiles, &minimal);
    keys.extend(composites);
    Found { keys, modeless }
}

fn modeless(
    keys: &[Profile<'_>],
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
        other.uniqueness >= WHOLLY || minimal.iter().any(|(parts, share)| *share >= WHOLLY && is_pair(parts))
    };
    let repeated = keys.iter().filter(|key| key.uniqueness <= 0.25);
    repeated
        .flat_map(|key| {
            profiles.iter().filter(|other| identify(key, other)).map(|other| (key.column, other.column))
        })
        .collect()
}

/// Combinations of two or three columns, the likeliest first.
fn composites(profiles: &[Profile<'_>], mut minimal: Vec<&[&Profile<'_>]>) -> Vec<Vec<usize>> {
    let columns = |parts: &[&Profile]| parts.iter().map(|part| part.column).collect::<Vec<_>>();
    minimal.sort_by_key(|parts| (parts.iter().map(|part| part.column).max(), parts.len()));
    let leftmost: Vec<Vec<usize>> = minimal.iter().take(4).map(|parts| columns(parts)).collect();
    // A real key fills most of the grid that its columns span. Measurements that identify a row by
    // luck need a grid many times the table's size.
    minimal.sort_by_key(|parts| parts.iter().map(|part| part.distinct as u64).product::<u64>());
    let densest = minimal.iter().take(4).map(|parts| columns(parts));
    let mut identifying: Vec<Vec<usize>> = densest.zip(leftmost).flat_map(|(a, b)| [a, b]).collect();
    dedup(&mut identifying);

    // The first two columns are a key more often than the head of a table can show.
    let leading_pair = profiles.first_chunk::<2>().map(|[a, b]| vec![a.column, b.column]);
    let varying =
        profiles.iter().filter(|profile| !profile.constant).take(3).map(|profile| vec![profile.column]);
    let bases: Vec<Vec<usize>> =
        varying.chain(identifying.iter().filter(|key| key.len() == 2).take(2).cloned()).collect();
    let mut constants: Vec<&Profile> = profiles.iter().filter(|profile| profile.constant).collect();
    constants.sort_by_key(|profile| (!profile.numeric, profile.column));
    let with_constant =
        bases.iter().flat_map(|base| constants.iter().take(3).map(|c| [base, &[c.column][..]].concat()));
    // A table by country, year and sex also joins on country and year.
    let triples = identifying.iter().filter(|key| key.len() == 3).take(2);
    let within_triples =
        triples.flat_map(|key| [vec![key[0], key[1]], vec![key[0], key[2]], vec![key[1], key[2]]]);

    let (best, others) = identifying.split_at(identifying.len().min(2));
    let mut found: Vec<Vec<usize>> = best.iter().cloned().chain(leading_pair).collect();
    found.extend(with_constant.chain(within_triples).chain(others.iter().cloned()));
    dedup(&mut found);
    found
}

fn dedup(keys: &mut Vec<Vec<usize>>) {
    let mut seen = HashSet::default();
    keys.iter_mut().for_each(|key| key.sort_unstable());
    keys.retain(|key| seen.insert(key.clone()));
}

/// The pairs and triples that nearly identify a row, and in which every column is needed.
fn minimal_combinations<'p, 'a>(profiles: &'p [Profile<'a>]) -> Combinations<'p, 'a> {
    let mut pool: Vec<&Profile> =
        profiles.iter().filter(|p| p.distinct > 1 && p.uniqueness < WHOLLY).collect();
    if pool.len() > COMBINED_COLUMNS {
        // Half by likelihood and half by position, so that neither text nor numbers crowd the other out.
        pool[COMBINED_COLUMNS / 2..].sort_by_key(|profile| profile.column);
        pool.truncate(COMBINED_COLUMNS);
    }
    // A column is needed if it removes at least half of the duplicates that the others leave.
    let improves =
        |whole: f64, part: f64| whole >= NEARLY && part < WHOLLY && 1.0 - whole <= (1.0 - part) / 2.0;
    let (mut found, mut seen) = (Vec::new(), HashSet::default());
    let mut pairs = [[0.0; COMBINED_COLUMNS]; COMBINED_COLUMNS];
    for b in 0..pool.len() {
        for a in 0..b {
            pairs[a][b] = uniqueness(&[pool[a], pool[b]], &mut seen);
            if improves(pairs[a][b], pool[a].uniqueness.max(pool[b].uniqueness)) {
                found.push((vec![pool[a], pool[b]], pairs[a][b]));
            }
        }
    }
    for c in 0..pool.len() {
        for b in 0..c {
            for a in 0..b {
                let (triple, best_pair) =
                    ([pool[a], pool[b], pool[c]], pairs[a][b].max(pairs[a][c]).max(pairs[b][c]));
                let share = if best_pair < WHOLLY { uniqueness(&triple, &mut seen) } else { 0.0 };
                if improves(share, best_pair) {
                    found.push((triple.to_vec(), share));
                }
            }
        }
    }
    found
}

/// An estimate of distinct keys over rows that have every part; or 0 once it is plain that this is below
/// [`NEARLY`], or if most rows lack a part.
fn uniqueness(parts: &[&Profile<'_>], seen: &mut HashSet<u64>) -> f64 {
    let rows = parts[0].hashes.len();
    if parts.iter().map(|part| part.distinct as f64).product::<f64>() < NEARLY * rows as f64 / 2.0 {
        return 0.0;
    }
    // Equal keys are counted or passed over together, so a share of the keys shows the share of repeats.
    let counted_below = u64::MAX / rows.div_ceil(COUNTED_ROWS).max(1) as u64;
    seen.clear();
    let (mut present, mut repeats) = (0, 0);
    for row in 0..rows {
        let mut hashes = parts.iter().map(|part| part.hashes[row]);
        let key = hashes.try_fold(0, |key, hash| (hash != MISSING_KEY).then(|| mix(key, hash)));
        present += usize::from(key.is_some());
        repeats += usize::from(key.is_some_and(|key| key <= counted_below && !seen.insert(key)));
        if repeats as f64 > (1.0 - NEARLY) * rows.min(2 * COUNTED_ROWS) as f64 {
            return 0.0;
        }
    }
    // Few keys with many rows each can all be passed over, and then few rows were counted.
    let expected = present as f64 * (counted_below as f64 / u64::MAX as f64);
    if 2 * present < rows || (seen.len() as f64) < 0.75 * expected {
        return 0.0;
    }
    seen.len() as f64 / (seen.len() + repeats).max(1) as f64
}

#[cfg(test)]
mod tests {
    use super::*;

    /// The keys of a table of 2,000 rows whose columns are the given functions of the row number.
    fn keys_of(columns: &[&dyn Fn(u64) -> u64]) -> Vec<Vec<usize>> {
        found_in(columns).keys
    }

    fn found_in(columns: &[&dyn Fn(u64) -> u64]) -> Found {
        let hashes: Vec<Vec<u64>> =
            columns.iter().map(|value| (0..2000).map(|row| mix(value(row), 0)).collect()).collect();
        let parts: Vec<Part> = hashes
            .iter()
            .enumerate()
            .map(|(column, hashes)| Part { column, numeric: true, hashes })
            .collect();
        find(&parts, parts.len())
    }

    fn measurement(salt: u64) -> impl Fn(u64) -> u64 {
        move |row| mix(row, salt) % 500
    }

    #[test]
    fn a_grid_is_found_behind_measurements_that_identify_rows_by_luck() {
        let noise: Vec<_> = (0..7).map(measurement).collect();
        let mut columns: Vec<&dyn Fn(u64) -> u64> = noise.iter().map(|column| column as _).collect();
        columns.extend([&(|row: u64| row / 20) as &dyn Fn(u64) -> u64, &|row| row % 20]);
        let keys = keys_of(&columns);
        assert!(keys.contains(&vec![7, 8]), "{keys:?}");
        assert!((0..9).all(|column| keys.contains(&vec![column])));
    }

    #[test]
    fn a_single_year_still_joins_with_the_country() {
        let keys = keys_of(&[&measurement(1), &|row| row, &measurement(2), &|_| 2020]);
        assert!(keys.contains(&vec![1, 3]), "{keys:?}");
    }

    #[test]
    fn a_triple_brings_its_pairs_and_a_unique_column_is_not_extended() {
        let keys = keys_of(&[&|row| row % 2, &|row| row / 2 % 25, &|row| row / 50, &|row| row]);
        let composites: Vec<_> = keys.iter().filter(|key| key.len() > 1).cloned().collect();
        assert_eq!(composites, [vec![0, 1, 2], vec![0, 1], vec![0, 2], vec![1, 2]]);
    }

    #[test]
    fn a_column_that_never_repeats_within_a_key_has_no_mode_there() {
        let [country, year, id, region]: [fn(u64) -> u64; 4] =
            [|row| row / 20, |row| row % 20, |row| row, |row| row / 400];
        let found = found_in(&[&country, &year, &id, &region]);
        assert_eq!(found.modeless, [(0, 1), (0, 2), (1, 0), (1, 2), (3, 2)]);
        assert_eq!(found_in(&[&country, &year, &|_| 7]).modeless, []);
    }

    #[test]
    fn a_table_of_500_columns_gets_few_keys_and_the_real_one() {
        let noise: Vec<_> = (0..498).map(measurement).collect();
        let mut columns: Vec<&dyn Fn(u64) -> u64> = vec![&|row| row / 20, &|row| row % 20];
        columns.extend(noise.iter().map(|column| column as &dyn Fn(u64) -> u64));
        let keys = keys_of(&columns);
        assert_eq!(keys.len(), FEWEST_KEYS);
        assert!([vec![0], vec![1], vec![0, 1]].iter().all(|key| keys.contains(key)), "{keys:?}");
    }
}
