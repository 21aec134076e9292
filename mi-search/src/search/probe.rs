//! The query, held in memory so that every one of its rows can be probed against a sketch.

use foldhash::HashMap;
use mi_core::{Column, Kind, MISSING_KEY, mix};
use mi_estimators::KeyedTarget;
use mi_sketch::Sketcher;

use crate::engine::Tracker;
use crate::query::{compose, concatenate, find_all, hash_parts, kind_of, named};
use crate::sketching::Wanted;
use crate::{Error, Query, Result};

/// The number of a missing key.
pub(crate) const NO_KEY: u32 = u32::MAX;
/// A key of four or more columns is tried in every order while that takes at most this many hashes.
const MOST_ORDER_HASHES: usize = 1 << 24;

/// A key is heavy from this many times the mean number of rows. Only so many, the heaviest, are noted.
const HEAVY: usize = 10;
const MOST_HEAVY: usize = 256;

/// A query's target and keys.
pub(crate) struct Probe {
    pub(crate) target: Column<'static>,
    /// Rows that have a target.
    pub(super) target_rows: u64,
    pub(crate) keys: Vec<ProbeKey>,
    pub(crate) warnings: Vec<String>,
}

/// One way to join the query. Its distinct keys are numbered from 0.
pub(crate) struct ProbeKey {
    pub(crate) names: Vec<String>,
    /// The number of each row's key, or [`NO_KEY`].
    pub(crate) row_keys: Vec<u32>,
    /// The order that the query gave comes first.
    pub(crate) orders: Vec<Order>,
    pub(super) scorer: KeyedTarget,
    /// The rows that have a target, grouped by key: those of key `k` begin at `starts[k]`.
    rows: Vec<u32>,
    starts: Vec<u32>,
}

/// The query's distinct keys with their parts in one order, sorted by hash.
pub(crate) struct Order {
    /// Part `i` of a candidate's key is matched with part `parts[i]` of the query's.
    pub(super) parts: Vec<usize>,
    pub(crate) hashes: Vec<u64>,
    pub(crate) keys: Vec<u32>,
    /// Where the hashes of each of so many equal stretches of `u64` begin, and last where all end.
    stretches: Vec<u32>,
    /// `rows_before[i]` counts the rows with a target whose key comes before `hashes[i]`.
    rows_before: Vec<u32>,
    /// The hashes and numbers of the keys that have many times the usual number of rows.
    pub(super) heavy: Vec<(u64, u32)>,
}

/// Numbers the distinct keys of one way to join as batches arrive.
#[derive(Default)]
struct Numbering {
    numbers: HashMap<u64, u32>,
    row_keys: Vec<u32>,
    /// For each part, the hash of each distinct key's part.
    parts: Vec<Vec<u64>>,
}

impl Numbering {
    fn push(&mut self, parts: &[Vec<u64>], sketcher: &Sketcher) -> Result<()> {
        self.parts.resize(parts.len(), Vec::new());
        for (row, hash) in compose(parts, 0..parts.len(), sketcher)?.into_iter().enumerate() {
            let next = self.numbers.len() as u32;
            let number = if hash == MISSING_KEY { NO_KEY } else { *self.numbers.entry(hash).or_insert(next) };
            if number == next {
                self.parts.iter_mut().zip(parts).for_each(|(kept, part)| kept.push(part[row]));
            }
            self.row_keys.push(number);
        }
        Ok(())
    }
}

impl Probe {
    pub(crate) fn load(query: &Query, sketcher: &Sketcher, tracker: &Tracker) -> Result<Self> {
        query.check()?;
        let refuse = |problem: &str| Error::Column {
            table: query.table.name().to_owned(),
            column: query.target.clone(),
            problem: problem.to_owned(),
        };
        let ((target, numbered), warnings) = query.table.scan(&query.read, |table| {
            let mut keys: Vec<Vec<usize>> = Vec::new();
            for key in &query.keys {
                let key = find_all(table, key)?;
                if !keys
                    .iter()
                    .any(|other| other.len() == key.len() && key.iter().all(|part| other.contains(part)))
                {
                    keys.push(key);
                }
            }
            let target = table.find(&query.target)?;
            table.select(&[keys.concat(), vec![target]].concat());
            let kind = kind_of(table, &query.table, target)?;
            if kind == Kind::Vectors {
                return Err(refuse("holds vectors; the target of a search must be numbers or labels"));
            }
            let mut numberings: Vec<Numbering> = keys.iter().map(|_| Numbering::default()).collect();
            let mut targets = Vec::new();
            while let Some(batch) = table.next_batch()? {
                if numberings[0].row_keys.len() + batch.len() >= NO_KEY as usize {
                    return Err(refuse("has over 4 billion rows; search with a sample of them"));
                }
                for (key, numbering) in keys.iter().zip(&mut numberings) {
                    numbering.push(&hash_parts(&batch, key, sketcher)?, sketcher)?;
                }
                targets.push(batch.values(target)?);
                tracker.rows_read(batch.len())?;
            }
            let names =
                |key: &Vec<usize>| key.iter().map(|&at| table.columns()[at].name.clone()).collect::<Vec<_>>();
            Ok((concatenate(kind, &targets)?, keys.iter().map(names).zip(numberings).collect::<Vec<_>>()))
        })?;
        let target_rows = (0..target.len()).filter(|&row| !target.is_missing(row)).count() as u64;
        if target_rows == 0 {
            return Err(refuse("has no values"));
        }
        let mut warnings = named(query.table.name(), warnings);
        let mut keys = Vec::new();
        for (names, numbering) in numbered {
            let key = ProbeKey::new(names, numbering, &target, sketcher)?;
            if key.names.len() > 1 && key.orders.len() == 1 {
                let key = key.names.join(",");
                warnings.push(format!(
                    "the key {key:?} is too large to try in every order, so only the given one is"
                ));
            }
            keys.push(key);
        }
        Ok(Self { target, target_rows, keys, warnings })
    }

    fn orders(&self) -> impl Iterator<Item = &Order> {
        self.keys.iter().flat_map(|key| &key.orders)
    }

    /// Every hash that a candidate's key could match, sorted.
    pub(super) fn hashes(&self) -> Vec<u64> {
        let mut hashes: Vec<u64> = self.orders().flat_map(|order| &order.hashes).copied().collect();
        // Each order is a sorted run, which the stable sort merges in linear time.
        hashes.sort();
        hashes
    }

    pub(crate) fn wanted(&self) -> Wanted {
        let hashes = self.orders().flat_map(|order| &order.hashes).copied().collect();
        Wanted { arities: self.keys.iter().map(|key| key.names.len()).collect(), hashes }
    }

    /// Whether a sketch with this threshold and number of key parts has dropped so many keys that
    /// its table could share a few percent of the query's without a match showing.
    pub(super) fn could_miss(&self, arity: usize, threshold: u64) -> bool {
        let tested = |key: &ProbeKey| key.orders[0].count_upto(threshold);
        threshold != u64::MAX && self.keys.iter().any(|key| key.names.len() == arity && tested(key) < 100)
    }
}

impl ProbeKey {
    fn new(
        names: Vec<String>,
        numbering: Numbering,
        target: &Column<'_>,
        sketcher: &Sketcher,
    ) -> Result<Self> {
        let Numbering { numbers, row_keys, parts } = numbering;
        let count = numbers.len();
        drop(numbers);
        let usable =
            || (0..).zip(&row_keys).filter(|&(row, &key)| key != NO_KEY && !target.is_missing(row as usize));
        let mut starts = vec![0_u32; count + 1];
        usable().for_each(|(_, &key)| starts[key as usize + 1] += 1);
        (0..count).for_each(|key| starts[key + 1] += starts[key]);
        let (mut rows, mut next) = (vec![0; starts[count] as usize], starts.clone());
        for (row, &key) in usable() {
            rows[next[key as usize] as usize] = row;
            next[key as usize] += 1;
        }
        let order = |order: Vec<usize>| {
            let mut sorted: Vec<(u64, u32)> =
                compose(&parts, order.iter().copied(), sketcher)?.into_iter().zip(0..).collect();
            sorted.sort_unstable_by_key(|&(hash, _)| hash);
            let (hashes, keys): (Vec<u64>, Vec<u32>) = sorted.into_iter().unzip();
            let rows_of = |key: u32| starts[key as usize + 1] - starts[key as usize];
            let mut rows_before = vec![0];
            keys.iter().for_each(|&key| rows_before.push(rows_before[rows_before.len() - 1] + rows_of(key)));
            let pairs = hashes.iter().copied().zip(keys.iter().copied());
            let mut heavy: Vec<_> =
                pairs.filter(|&(_, key)| rows_of(key) as usize * count > HEAVY * rows.len()).collect();
            heavy.sort_by_key(|&(_, key)| std::cmp::Reverse(rows_of(key)));
            heavy.truncate(MOST_HEAVY);
            Ok(Order { parts: order, stretches: stretch_starts(&hashes), hashes, keys, rows_before, heavy })
        };
        let orders = part_orders(names.len(), count).into_iter().map(order).collect::<Result<_>>()?;
        let scorer = KeyedTarget::new(&row_keys, target)?.with_parts(&parts)?;
        Ok(Self { names, scorer, row_keys, orders, rows, starts })
    }

    /// The rows of a key that have a target.
    pub(super) fn rows_of(&self, key: u32) -> &[u32] {
        &self.rows[self.starts[key as usize] as usize..self.starts[key as usize + 1] as usize]
    }

    /// The number of rows that have both a key and a target.
    pub(super) fn keyed_rows(&self) -> u64 {
        self.rows.len() as u64
    }

    /// At most `limit` of the rows that the given keys have where `feature` has a value, as pairs
    /// of a position in `keys` and a row. One is drawn from each of `limit` equal stretches.
    pub(super) fn sample(
        &self,
        keys: &[u32],
        feature: &Column<'_>,
        limit: usize,
        seed: u64,
    ) -> Vec<(usize, usize)> {
        let present = || keys.iter().enumerate().filter(|&(at, _)| !feature.is_missing(at));
        let total: u64 = present().map(|(_, &key)| self.rows_of(key).len() as u64).sum();
        let count = total.min(limit as u64);
        let mut picks = (0..count)
            .map(|stretch| (stretch * total / count, (stretch + 1) * total / count))
            .map(|(start, end)| start + mix(seed, start) % (end - start))
            .peekable();
        let (mut sample, mut passed) = (Vec::with_capacity(count as usize), 0);
        for (at, &key) in present() {
            let rows = self.rows_of(key);
            while let Some(pick) = picks.next_if(|&pick| pick < passed + rows.len() as u64) {
                sample.push((at, rows[(pick - passed) as usize] as usize));
            }
            passed += rows.len() as u64;
        }
        sample
    }
}

impl Order {
    fn count_upto(&self, threshold: u64) -> usize {
        self.hashes.partition_point(|&hash| hash <= threshold)
    }

    /// The rows with a target whose key a sketch of this threshold would hold if its table had it.
    pub(super) fn rows_upto(&self, threshold: u64) -> u64 {
        self.rows_before[self.count_upto(threshold)].into()
    }

    /// The position of the first hash that is not below `hash`.
    #[inline]
    fn place_of(&self, hash: u64) -> usize {
        let stretch = stretch_of(hash, self.stretches.len() - 1);
        let (start, end) = (self.stretches[stretch] as usize, self.stretches[stretch + 1] as usize);
        // Hashes are evenly spread, so a stretch seldom has more than four, and these need no branch.
        match self.hashes[start..].first_chunk::<4>() {
            Some(four) if end - start <= 4 => start + four.iter().filter(|&&own| own < hash).count(),
            _ => start + self.hashes[start..end].partition_point(|&own| own < hash),
        }
    }

    /// The keys that are among `hashes`, each as its position there and its number.
    pub(crate) fn matches(&self, hashes: &[u64]) -> Vec<(usize, u32)> {
        let (mut found, mut count) = (vec![(0, 0); hashes.len()], 0);
        for (at, &hash) in hashes.iter().enumerate().filter(|_| !self.hashes.is_empty()) {
            let place = self.place_of(hash).min(self.hashes.len() - 1);
            found[count] = (at, self.keys[place]);
            count += usize::from(self.hashes[place] == hash);
        }
        found.truncate(count);
        found
    }
}

/// Which of `count` equal stretches of `u64` a hash lies in.
#[inline]
fn stretch_of(hash: u64, count: usize) -> usize {
    ((u128::from(hash) * count as u128) >> 64) as usize
}

/// [`Order::stretches`] for sorted hashes, with about one hash in each.
fn stretch_starts(hashes: &[u64]) -> Vec<u32> {
    let count = hashes.len().max(1);
    let mut starts = vec![0; count + 1];
    hashes.iter().for_each(|&hash| starts[stretch_of(hash, count) + 1] += 1);
    (0..count).for_each(|stretch| starts[stretch + 1] += starts[stretch]);
    starts
}

/// The orders in which to try a key of `arity` parts and `keys` distinct values, the given one first.
pub(crate) fn part_orders(arity: usize, keys: usize) -> Vec<Vec<usize>> {
    let hashes = (1..=arity).fold(keys.max(1024), usize::saturating_mul);
    if arity > 3 && hashes > MOST_ORDER_HASHES {
        return vec![(0..arity).collect()];
    }
    (0..arity).fold(vec![Vec::new()], |orders, part| {
        let inserted = |order: Vec<usize>| {
            (0..=part).rev().map(move |at| [&order[..at], &[part], &order[at..]].concat())
        };
        orders.into_iter().flat_map(inserted).collect()
    })
}
