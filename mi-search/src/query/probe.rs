//! The query, held in memory so that every one of its rows can be probed against a sketch.

use foldhash::HashMap;
use mi_core::{Column, Kind, MISSING_KEY, mix};
use mi_estimators::KeyedTarget;
use mi_sketch::Sketcher;
use rayon::prelude::*;

use super::order::{Order, part_orders};
use crate::engine::Tracker;
use crate::reading::{compose, concatenate, find_all, hash_parts, kind_of, named};
use crate::sketching::Wanted;
use crate::{Error, Query, Result};

/// The number of a missing key.
pub(crate) const NO_KEY: u32 = u32::MAX;

/// A query's target and keys.
pub(crate) struct Probe {
    pub(crate) target: Column<'static>,
    /// Rows that have a target.
    pub(crate) target_rows: u64,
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
    pub(crate) scorer: KeyedTarget,
    /// The rows that have a target, grouped by key: those of key `k` begin at `starts[k]`.
    rows: Vec<u32>,
    starts: Vec<u32>,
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
    pub(crate) fn hashes(&self) -> Vec<u64> {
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
    pub(crate) fn could_miss(&self, arity: usize, threshold: u64) -> bool {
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
            let hashes = compose(&parts, order.iter().copied(), sketcher)?;
            Ok(Order::new(order, &hashes, &starts))
        };
        let (orders, scorer) = rayon::join(
            || part_orders(names.len(), count).into_par_iter().map(order).collect::<Result<_>>(),
            || KeyedTarget::new(&row_keys, target)?.with_parts(&parts),
        );
        Ok(Self { names, scorer: scorer?, row_keys, orders: orders?, rows, starts })
    }

    /// The rows of a key that have a target.
    pub(crate) fn rows_of(&self, key: u32) -> &[u32] {
        &self.rows[self.starts[key as usize] as usize..self.starts[key as usize + 1] as usize]
    }

    /// The number of rows that have both a key and a target.
    pub(crate) fn keyed_rows(&self) -> u64 {
        self.rows.len() as u64
    }

    /// At most `limit` of the rows that the given keys have where `feature` has a value, as pairs
    /// of a position in `keys` and a row. One is drawn from each of `limit` equal stretches.
    pub(crate) fn sample(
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
