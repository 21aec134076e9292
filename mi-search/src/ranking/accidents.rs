//! Tells a column of whole numbers that is the query's key from one that shares its values by accident.
//!
//! Any column of counts holds some county codes. It also holds the numbers next to those codes, and
//! its matches bunch where counts are common, while a true key's spread over all of the query's.

use mi_estimators::MIN_KEYS;
use mi_tables::{Name, folded};

use super::overlap::{Overlap, Sampled};
use crate::query::NumberLine;
use crate::sketching::Record;

/// A column with this share of the query's keys needs no other evidence, unless another has more.
const MOST_KEYS: f64 = 0.5;
/// Without evidence of its own, a column must have this share of what the table's best key has.
const NEAR_BEST: f64 = 0.8;
/// The standard deviations by which keys must match more often than their neighbours.
const BEYOND_CHANCE: f64 = 4.0;
/// A column lies within the query's keys if this share of its values are among them.
const WITHIN: f64 = 0.9;
/// Kolmogorov's statistic at the 1% level.
const UNEVEN: f64 = 1.63;

/// Whether an overlap is an accident, in a table whose `best` key has that share of the query's.
pub(super) fn is_accident(overlap: &Overlap<'_>, sampled: &Sampled, record: &Record, best: f64) -> bool {
    let (Some(line), None) = (&overlap.key.line, overlap.grain) else { return false };
    let (share, name, held) = (overlap.key_share(), &overlap.columns[0], sampled.all.key_hashes().len());
    let own_name = &overlap.key.names[0];
    if folded(name) == folded(own_name) {
        return false;
    }
    let (theirs, own) = (Name::new(name), Name::new(own_name));
    // The rows of any long table are numbered through all the years.
    let is_other_thing = theirs.is_other_code_than(&own)
        || (overlap.key.time.is_some() && own.is_key() && record.counters.contains(name));
    if is_other_thing {
        return !is_beyond_chance(overlap, sampled, line);
    }
    let is_near_best = share >= NEAR_BEST * best;
    let looks_like_key =
        || sampled.cut == 0 || theirs.is_key() || sampled.all.key_rows().iter().all(|&rows| rows == 1);
    let is_within = overlap.usual as f64 >= WITHIN * held as f64;
    let is_key = (is_near_best && (share >= MOST_KEYS || looks_like_key()))
        || ((is_near_best || is_within) && is_even(overlap, line))
        || is_beyond_chance(overlap, sampled, line);
    !is_key
}

fn is_beyond_chance(overlap: &Overlap<'_>, sampled: &Sampled, line: &NumberLine) -> bool {
    let (held, threshold) = (sampled.all.key_hashes(), sampled.all.threshold());
    let decoys = &line.decoys[..line.decoys.partition_point(|&hash| hash <= threshold)];
    let decoyed = held.iter().filter(|hash| decoys.binary_search(hash).is_ok()).count() as f64;
    let (matched, keys, decoys) =
        (overlap.usual as f64, overlap.order.count_upto(threshold) as f64, decoys.len() as f64);
    // By chance, each match would be a key or a decoy in proportion to their numbers.
    let (found, chance) = (matched + decoyed, keys / (keys + decoys).max(1.0));
    matched * decoys > 2.0 * decoyed * keys
        && matched - found * chance > BEYOND_CHANCE * (found * chance * (1.0 - chance)).sqrt()
}

/// Whether the matched keys could be a random sample of the query's.
fn is_even(overlap: &Overlap<'_>, line: &NumberLine) -> bool {
    let mut quantiles: Vec<f32> = overlap
        .matches
        .iter()
        .map(|&(_, key)| line.quantiles[key as usize])
        .filter(|at| !at.is_nan())
        .collect();
    quantiles.sort_unstable_by(f32::total_cmp);
    let count = quantiles.len() as f64;
    let gaps =
        quantiles.iter().zip(0..).map(|(&at, rank)| (f64::from(at) - (f64::from(rank) + 0.5) / count).abs());
    quantiles.len() >= MIN_KEYS && gaps.fold(0.0, f64::max) * count.sqrt() < UNEVEN
}
