//! Finds the combinations of columns that nearly identify a row.

use foldhash::HashSet;
use mi_core::mix;

use super::profile::{NEARLY, Profile, Role, WHOLLY};

/// At most this many columns are tried in combinations.
const COMBINED_COLUMNS: usize = 12;
/// And beside them, at most this many booleans.
pub(crate) const COMBINED_FLAGS: usize = 4;
const POOL: usize = COMBINED_COLUMNS + COMBINED_FLAGS;
/// About this many rows are used to judge a combination that spans very many cells.
const COUNTED_ROWS: usize = 2048;

/// Combinations that span at most so many cells for each row are counted in a bit for each cell.
const CELLS_PER_ROW: f64 = 1024.0;

/// Pairs and triples of columns, each with its share of distinct values.
pub(super) type Combinations<'p, 'a> = Vec<(Vec<&'p Profile<'a>>, f64)>;

/// The pairs and triples that nearly identify a row, and in which every column is needed.
pub(super) fn minimal<'p, 'a>(profiles: &'p [Profile<'a>], flags: &'p [Profile<'a>]) -> Combinations<'p, 'a> {
    let mut pool: Vec<&Profile> = profiles.iter().filter(|p| p.distinct > 1 && !p.is_unique()).collect();
    pool.sort_by_key(|profile| {
        (profile.role > Role::Axis && profile.column >= 3, profile.role == Role::Measure, profile.column)
    });
    pool.truncate(COMBINED_COLUMNS);
    pool.extend(flags.iter().take(COMBINED_FLAGS).filter(|flag| flag.distinct > 1));
    let (mut found, mut seen) = (Vec::new(), HashSet::default());
    let mut pairs = [[0.0; POOL]; POOL];
    for b in 0..pool.len() {
        for a in 0..b {
            pairs[a][b] = uniqueness([pool[a], pool[b]], &mut seen);
            if improves(&[pool[a], pool[b]], pairs[a][b], pool[a].uniqueness.max(pool[b].uniqueness)) {
                found.push((vec![pool[a], pool[b]], pairs[a][b]));
            }
        }
    }
    for c in 0..pool.len() {
        for b in 0..c {
            for a in 0..b {
                let (triple, best_pair) =
                    ([pool[a], pool[b], pool[c]], pairs[a][b].max(pairs[a][c]).max(pairs[b][c]));
                let share = if best_pair < WHOLLY { uniqueness(triple, &mut seen) } else { 0.0 };
                if improves(&triple, share, best_pair) {
                    found.push((triple.to_vec(), share));
                }
            }
        }
    }
    found
}

/// Whether `parts`, with a `whole` share of distinct keys, are all needed, given the `best` share
/// without one of them.
fn improves(parts: &[&Profile<'_>], whole: f64, best: f64) -> bool {
    let has = |role| parts.iter().any(|part| part.role == role);
    if has(Role::Flag) {
        // A coin toss removes half of the duplicates, and with luck all of the few that a count has.
        let lacking = if has(Role::Measure) { NEARLY } else { WHOLLY };
        whole >= WHOLLY && best < lacking && 1.0 - whole <= (1.0 - best) / 10.0
    } else {
        whole >= NEARLY && best < WHOLLY && 1.0 - whole <= (1.0 - best) / 2.0
    }
}

/// An estimate of distinct keys over rows that have every part; or 0 once it is plain that this is below
/// [`NEARLY`], or if most rows lack a part.
fn uniqueness<const N: usize>(parts: [&Profile<'_>; N], seen: &mut HashSet<u64>) -> f64 {
    let (rows, cells) =
        (parts[0].codes.len(), parts.iter().map(|part| part.distinct as f64).product::<f64>());
    if cells < NEARLY * rows as f64 / 2.0 {
        return 0.0;
    }
    let (codes, counts) = (parts.map(|part| &part.codes[..rows]), parts.map(|part| part.distinct as u64));
    let cell_of = |row: usize| {
        let own: [u64; N] = std::array::from_fn(|part| codes[part][row].into());
        (0..N)
            .all(|part| own[part] < counts[part])
            .then(|| (0..N).fold(0, |cell, part| cell * counts[part] + own[part]))
    };
    let is_exact = cells <= CELLS_PER_ROW * rows.min(COUNTED_ROWS) as f64;
    let mut bits = vec![0_u64; if is_exact { cells as usize / 64 + 1 } else { 0 }];
    // Equal keys are counted or passed over together, so a share of the keys shows the share of repeats.
    let counted_below =
        if is_exact { u64::MAX } else { u64::MAX / rows.div_ceil(COUNTED_ROWS).max(1) as u64 };
    let most_repeats =
        ((1.0 - NEARLY) * if is_exact { rows } else { rows.min(2 * COUNTED_ROWS) } as f64) as usize;
    seen.clear();
    let (mut present, mut counted, mut repeats) = (0, 0, 0);
    for (row, cell) in (0..rows).filter_map(|row| Some((row, cell_of(row)?))) {
        present += 1;
        if is_exact {
            let word = &mut bits[cell as usize / 64];
            (counted, repeats) = (counted + 1, repeats + (*word >> (cell % 64) & 1) as usize);
            *word |= 1 << (cell % 64);
        } else if (0..N).fold(0, |key, part| mix(key, parts[part].hashes[codes[part][row] as usize]))
            <= counted_below
        {
            (counted, repeats) = (counted + 1, repeats + usize::from(!seen.insert(cell)));
        }
        if repeats > most_repeats {
            return 0.0;
        }
    }
    // Few keys with many rows each can all be passed over, and then few rows were counted.
    let (distinct, expected) = (counted - repeats, present as f64 * (counted_below as f64 / u64::MAX as f64));
    if 2 * present < rows || (distinct as f64) < 0.75 * expected {
        return 0.0;
    }
    distinct as f64 / counted.max(1) as f64
}
