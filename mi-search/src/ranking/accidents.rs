//! Tells a column of whole numbers that is the query's key from one that shares its values by accident.
//!
//! Any column of counts holds some county codes. It also holds the numbers next to those codes, and
//! its matches bunch where counts are common, while a true key's spread over all of the query's. Serial
//! numbers all look alike, so only their names tell of what they are.

use mi_estimators::MIN_KEYS;
use mi_tables::{Meaning, Name, folded};

use super::overlap::{Overlap, Sampled};
use super::table::Outcome;
use crate::plan::stem;
use crate::query::{NumberLine, Part, Probe};
use crate::sketching::Record;

/// A column with this share of the query's keys needs no other evidence, unless another has more.
const MOST_KEYS: f64 = 0.5;
/// Without evidence of its own, a column must have this share of what the table's best key has.
const NEAR_BEST: f64 = 0.8;
/// The standard deviations by which keys must match more often than their neighbours.
const BEYOND_CHANCE: f64 = 4.0;
/// A column lies within the query's keys if this share of its values are among them.
const WITHIN: f64 = 0.9;
/// Whole numbers are serial if the highest is at most this many times their count.
const SPARSEST_SERIAL: f64 = 20.0;
/// Kolmogorov's statistic at the 1% level.
const UNEVEN: f64 = 1.63;
/// The share of the query's keys that are its lowest.
const LOW: f32 = 0.2;
/// The keys of the query that stand for all, in a test of one part.
const SAMPLE: usize = 1024;

/// What the names of two columns of whole numbers say of them.
#[derive(Clone, Copy, PartialEq)]
enum Names {
    Agree,
    /// They are the serial numbers of different things.
    Differ,
    /// The same, if an `id` numbers what its table is named after.
    DifferByTable,
    Silent,
}

/// A join on serial numbers that their names speak for, or against by the name of a table.
pub(super) struct Serial {
    key: usize,
    column: String,
    agrees: bool,
}

/// Whether two words are one, as a singular and a plural are, or a word and its beginning.
pub(super) fn is_same_word(one: &str, other: &str) -> bool {
    let (shared, shorter) =
        (one.bytes().zip(other.bytes()).take_while(|(a, b)| a == b).count(), one.len().min(other.len()));
    shared == shorter || (shared + 1 == shorter && shared > 4)
}

/// `own` and `theirs` are each a table and a column.
fn compare(own: (&str, &str), theirs: (&str, &str)) -> Names {
    let digits = |name: &str| String::from_iter(name.chars().filter(char::is_ascii_digit));
    let thing = |(table, column): (&str, &str)| {
        let words = Name::new(column).numbered_thing()?;
        let is_bare = words.is_empty() && digits(column).is_empty();
        Some((
            if is_bare { Name::new(&format!("{} id", stem(table))).numbered_thing()? } else { words },
            is_bare,
        ))
    };
    let plain = |column: &str| (vec![folded(column)], false);
    let ((one, is_bare), (other, is_other_bare), are_ids) = match (thing(own), thing(theirs)) {
        (Some(one), Some(other)) => (one, other, true),
        (one, other) => {
            (one.unwrap_or_else(|| plain(own.1)), other.unwrap_or_else(|| plain(theirs.1)), false)
        }
    };
    let numbers = [own.1, theirs.1].map(digits);
    let share_word =
        |one: &[String], other: &[String]| one.iter().any(|a| other.iter().any(|b| is_same_word(a, b)));
    // The last word says what is numbered: a `home_team_id` is a team's, and a `team_result_id` is not.
    let heads = one.split_last().zip(other.split_last()).filter(|_| are_ids && !is_bare && !is_other_bare);
    let names_its_table = |(table, _): (&str, &str), words: &[String]| {
        let table = Name::new(&format!("{} id", stem(table))).numbered_thing().unwrap_or_default();
        words.len() > 1 && words.chunks(1).all(|word| share_word(word, &table))
    };
    let by_heads =
        heads.map(|((head, rest), (other_head, other_rest))| match is_same_word(head, other_head) {
            true if share_word(rest, other_rest) => Names::Agree,
            true if names_its_table(own, &one) || names_its_table(theirs, &other) => Names::DifferByTable,
            true if rest.is_empty() || other_rest.is_empty() => Names::Agree,
            true => Names::Silent,
            false => Names::Differ,
        });
    if are_ids && numbers[0] != numbers[1] && !numbers.contains(&String::new()) {
        return Names::Differ;
    }
    by_heads.unwrap_or_else(|| match () {
        () if share_word(&one, &other) || (folded(own.1) == folded(theirs.1) && !is_bare) => Names::Agree,
        () if !are_ids || one.is_empty() || other.is_empty() => Names::Silent,
        () if is_bare || is_other_bare => Names::DifferByTable,
        () => Names::Differ,
    })
}

/// What the names say of one part of an overlap, and whether a table has lent that part.
fn names(probe: &Probe, overlap: &Overlap<'_>, record: &Record, part: usize) -> (Names, bool) {
    let name = &overlap.key.names[part];
    let lender = overlap.key.route.lender(name);
    (
        compare(lender.unwrap_or((probe.table.name(), name)), (&record.name, &overlap.columns[part])),
        lender.is_some(),
    )
}

/// What the names say of an overlap on one of the query's own columns, for [`drop_other_things`] to weigh.
pub(super) fn serial(
    probe: &Probe,
    overlap: &Overlap<'_>,
    (sampled, record): (&Sampled, &Record),
) -> Option<Serial> {
    let (line, column) = (overlap.key.line.as_ref()?, &overlap.columns[0]);
    let is_home = || {
        let is_bare = Name::new(&overlap.key.names[0]).numbered_thing().is_some_and(|words| words.is_empty());
        is_bare || sampled.all.key_rows().iter().all(|&rows| rows == 1)
    };
    let agrees = match names(probe, overlap, record, 0) {
        (Names::Agree, false) if is_home() => true,
        (Names::DifferByTable, false)
            if folded(column) != folded(&overlap.key.names[0])
                && !is_beyond_chance(overlap, sampled, line) =>
        {
            false
        }
        _ => return None,
    };
    Some(Serial { key: overlap.number, column: column.clone(), agrees })
}

/// Once a key has found the table of the things that it numbers, the `id` of any other table numbers something else.
pub(super) fn drop_other_things(outcomes: &mut [Outcome]) {
    let found =
        Vec::from_iter(outcomes.iter().flat_map(|it| &it.serials).filter(|it| it.agrees).map(|it| it.key));
    for outcome in outcomes {
        for Serial { key, column, .. } in std::mem::take(&mut outcome.serials)
            .into_iter()
            .filter(|it| !it.agrees && found.contains(&it.key))
        {
            outcome.drop_joins(|own, columns| own == key && columns[0] == column);
            outcome.accidents.push(column);
        }
    }
}

/// What a table's best joins on one family of the probe's keys are like.
#[derive(Clone, Copy, Default)]
pub(super) struct Rivals {
    /// The largest share of the query's keys that one has.
    share: f64,
    /// Whether one is on serial numbers, which both sides name as those of one thing.
    is_named: bool,
}

impl Rivals {
    pub(super) fn see(&mut self, probe: &Probe, overlap: &Overlap<'_>, record: &Record) {
        let is_named = |part: usize| {
            Name::new(&overlap.key.names[part]).numbered_thing().is_some()
                && names(probe, overlap, record, part).0 == Names::Agree
        };
        self.share = self.share.max(overlap.key_share());
        self.is_named |= (0..overlap.columns.len()).any(is_named);
    }
}

/// Whether some part of a composite key is serial numbers that meet those of other things, or counts.
fn has_other_thing(probe: &Probe, overlap: &Overlap<'_>, record: &Record, rivals: Rivals) -> bool {
    let is_other = |(part, numbers): (usize, &Part)| {
        let (own, theirs) = (&overlap.key.names[part], Name::new(&overlap.columns[part]));
        let values = &overlap.key.route.frame.column(own).values;
        let Some(all) = values.wholes.as_ref().filter(|_| numbers.is_ordered()) else { return false };
        let is_serial = || all.iter().copied().fold(0.0, f64::max) <= SPARSEST_SERIAL * all.len() as f64;
        let is_count = || {
            let looks_like_key = theirs.is_key() || theirs.meaning() == Meaning::Place;
            rivals.is_named || !(looks_like_key || is_even_in(overlap, numbers))
        };
        values.times.is_none()
            && match names(probe, overlap, record, part) {
                (Names::Differ, _) | (Names::DifferByTable, true) => is_serial(),
                (Names::Silent, _) => Name::new(own).numbered_thing().is_some() && is_serial() && is_count(),
                _ => false,
            }
    };
    overlap.columns.len() > 1 && !probe.options.all_keys && overlap.key.parts.iter().enumerate().any(is_other)
}

/// Whether a column has the query's whole numbers by accident.
pub(super) fn is_accident(
    probe: &Probe,
    overlap: &Overlap<'_>,
    (sampled, record): (&Sampled, &Record),
    rivals: Rivals,
) -> bool {
    let (Some(line), None) = (&overlap.key.line, overlap.grain) else {
        return has_other_thing(probe, overlap, record, rivals);
    };
    let (share, name, held) = (overlap.key_share(), &overlap.columns[0], sampled.all.key_hashes().len());
    let (own_name, (names, is_lent)) = (&overlap.key.names[0], names(probe, overlap, record, 0));
    // Nobody has chosen a lent key, so more must speak for it.
    if folded(name) == folded(own_name) || (is_lent && names == Names::Agree) {
        return false;
    }
    let (theirs, own) = (Name::new(name), Name::new(own_name));
    let is_count =
        || rivals.is_named || (own.numbered_thing().is_some() && is_mostly_low(overlap, sampled, line));
    // The rows of any long table are numbered through all the years.
    let is_other_thing = is_lent
        || names == Names::Differ
        || (names == Names::Silent && !theirs.is_key() && is_count())
        || theirs.is_other_code_than(&own)
        || (overlap.key.time.is_some() && own.is_key() && record.counters.contains(name));
    if is_other_thing {
        return !is_beyond_chance(overlap, sampled, line);
    }
    let is_near_best = share >= NEAR_BEST * rivals.share;
    let looks_like_key =
        || sampled.cut == 0 || theirs.is_key() || sampled.all.key_rows().iter().all(|&rows| rows == 1);
    let is_within = overlap.usual as f64 >= WITHIN * held as f64;
    let is_key = (is_near_best && (share >= MOST_KEYS || looks_like_key()))
        || ((is_near_best || is_within) && is_even(overlap, line))
        || is_beyond_chance(overlap, sampled, line);
    !is_key
}

/// Counts and serial numbers end somewhere, so keys are compared with their neighbours only where most matches lie.
fn is_beyond_chance(overlap: &Overlap<'_>, sampled: &Sampled, line: &NumberLine) -> bool {
    let (held, threshold) = (sampled.all.key_hashes(), sampled.all.threshold());
    let quantiles = quantiles(&overlap.matches[..overlap.usual], line);
    let middle = &quantiles[quantiles.len() / 10..quantiles.len() - quantiles.len() / 10];
    let Some((&low, &high)) = middle.first().zip(middle.last()) else { return false };
    let (decoys, decoyed) = line.decoys_within(low..=high, held, threshold);
    let (matched, keys) =
        (middle.len() as f64, overlap.order.count_upto(threshold) as f64 * f64::from(high - low));
    // By chance, each match would be a key or a decoy in proportion to their numbers.
    let (found, chance) = (matched + decoyed, keys / (keys + decoys).max(1.0));
    matched * decoys > 2.0 * decoyed * keys
        && matched - found * chance > BEYOND_CHANCE * (found * chance * (1.0 - chance)).sqrt()
}

/// Whether most of the matched rows have one of the lowest keys, as the rows of a count do.
fn is_mostly_low(overlap: &Overlap<'_>, sampled: &Sampled, line: &NumberLine) -> bool {
    let rows = |upto: f32| -> u64 {
        let low = overlap.matches.iter().filter(|&&(_, key)| line.quantiles[key as usize] <= upto);
        low.map(|&(at, _)| sampled.matched().key_rows()[at]).sum()
    };
    2 * rows(LOW) > rows(1.0) && rows(1.0) > 2 * overlap.matches.len() as u64
}

/// Where the matches lie among the query's keys, in rising order.
fn quantiles(matches: &[(usize, u32)], line: &NumberLine) -> Vec<f32> {
    let mut quantiles = Vec::from_iter(matches.iter().map(|&(_, key)| line.quantiles[key as usize]));
    quantiles.retain(|at| !at.is_nan());
    quantiles.sort_unstable_by(f32::total_cmp);
    quantiles
}

/// Whether the matched keys could be a random sample of the query's.
fn is_even(overlap: &Overlap<'_>, line: &NumberLine) -> bool {
    let quantiles = quantiles(&overlap.matches, line);
    let count = quantiles.len() as f64;
    let gaps =
        quantiles.iter().zip(0..).map(|(&at, rank)| (f64::from(at) - (f64::from(rank) + 0.5) / count).abs());
    quantiles.len() >= MIN_KEYS && gaps.fold(0.0, f64::max) * count.sqrt() < UNEVEN
}

/// The same for the `numbers` that the keys have in one part.
fn is_even_in(overlap: &Overlap<'_>, numbers: &Part) -> bool {
    let sorted = |keys: &mut dyn Iterator<Item = u32>| {
        let mut own = Vec::from_iter(keys.take(SAMPLE).map(|key| numbers.position(key)));
        own.sort_unstable_by(f64::total_cmp);
        own
    };
    let (matched, all) =
        (sorted(&mut overlap.matches.iter().map(|it| it.1)), sorted(&mut overlap.order.keys.iter().copied()));
    let below = |list: &[f64], at: f64| list.partition_point(|&own| own <= at) as f64 / list.len() as f64;
    let gap = matched.iter().map(|&at| below(&matched, at) - below(&all, at)).fold(0.0, f64::max);
    gap < UNEVEN * (1.0 / matched.len() as f64 + 1.0 / all.len() as f64).sqrt()
}
