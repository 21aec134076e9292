//! One way to join the query, at one grain.

use std::sync::Arc;

use mi_core::{Column, mix};
use mi_estimators::KeyedTarget;
use mi_sketch::Sketcher;
use mi_tables::{Clock, Grain, Stored};
use rayon::prelude::*;

use super::by_grain::{KeysAtGrain, Part};
use super::number_line::NumberLine;
use super::route::{Route, Translated};
use super::sorted_keys::{SortedKeys, part_orders};
use crate::plan::Matching;
use crate::reading::{NO_KEY, compose};
use crate::sketching::{Cut, KeyTime, NamedKey};
use crate::{JoinOptions, Result};

/// The columns of a key, and where they come from. The fields are those of a [`ProbeKey`].
#[derive(Clone)]
pub(crate) struct KeyColumns {
    pub(crate) way: usize,
    pub(crate) is_collapsed: bool,
    pub(crate) names: Vec<String>,
    pub(crate) route: Arc<Route>,
}

impl KeyColumns {
    pub(crate) fn new(way: usize, names: Vec<String>, route: &Arc<Route>) -> Self {
        Self { way, is_collapsed: false, names, route: Arc::clone(route) }
    }
}

/// Its distinct keys are numbered from 0.
pub(crate) struct ProbeKey {
    /// Which of the query's ways to join this is. A way with a time has one of these for each grain.
    pub(crate) way: usize,
    /// Keys of one family are the same columns of the same route, at other grains or with a composite time.
    pub(crate) family: usize,
    pub(crate) route: Arc<Route>,
    /// Whether a composite time stands for some of the way's columns.
    pub(crate) is_collapsed: bool,
    pub(crate) names: Vec<String>,
    pub(crate) time: Option<KeyTime>,
    pub(crate) clock: Option<Clock>,
    /// The number of each row's key, or [`NO_KEY`].
    pub(crate) row_keys: Vec<u32>,
    pub(crate) parts: Vec<Part>,
    /// For a key that is one whole number.
    pub(crate) line: Option<NumberLine>,
    /// The order that the query gave comes first.
    pub(crate) orders: Vec<SortedKeys>,
    pub(crate) scorer: KeyedTarget,
    /// The rows that have a target, grouped by key: those of key `k` begin at `starts[k]`.
    rows: Vec<u32>,
    starts: Vec<u32>,
}

impl ProbeKey {
    pub(super) fn new(
        keys: &KeyColumns,
        grouped: KeysAtGrain,
        target: &Column<'_>,
        options: &JoinOptions,
        sketcher: &Sketcher,
    ) -> Result<Self> {
        let KeysAtGrain { time, clock, row_keys, parts } = grouped;
        let (names, count) = (keys.names.clone(), parts[0].key_count());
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
        drop(next);
        let hashes = Vec::from_iter(parts.iter().map(|part| part.each(Part::hash)));
        let order = |order: Vec<usize>| {
            let hashes = compose(&hashes, order.iter().copied(), sketcher)?;
            Ok(SortedKeys::new(order, &hashes, &starts))
        };
        let scorer = || {
            let mut scorer = KeyedTarget::new(&row_keys, target)?.with_parts(&hashes)?;
            for (at, part) in parts.iter().enumerate().filter(|it| it.1.is_ordered() && !options.ignore_order)
            {
                let is_time = time.as_ref().is_some_and(|time| time.part == at);
                let declare = if is_time { KeyedTarget::with_times } else { KeyedTarget::with_order };
                scorer = declare(scorer, at, &part.each(Part::position))?;
            }
            Ok::<_, mi_core::Error>(scorer)
        };
        let (orders, scorer) = rayon::join(
            || part_orders(names.len(), count).into_par_iter().map(order).collect::<Result<_>>(),
            scorer,
        );
        let is_number = time
            .as_ref()
            .is_none_or(|time| time.serves[0] == Grain::Year && KeyTime::is_as_stored(Some(time)));
        let line = match &parts[..] {
            [part] if part.is_ordered() && is_number && !options.all_keys => {
                Some(NumberLine::new(&part.each(Part::position), sketcher)?)
            }
            _ => None,
        };
        Ok(Self {
            way: keys.way,
            family: 0,
            route: Arc::clone(&keys.route),
            is_collapsed: keys.is_collapsed,
            clock,
            names,
            time,
            scorer: scorer?,
            row_keys,
            parts,
            line,
            orders: orders?,
            rows,
            starts,
        })
    }

    /// Whether links have only led back to `known`: a country's code lends its name, which matches the code.
    pub(super) fn leads_back_to(&self, known: &Self) -> bool {
        const ROWS: usize = 256;
        // Equal serial numbers may be those of different things.
        let is_numbered =
            self.parts.iter().filter(|part| part.is_ordered()).count() > usize::from(self.time.is_some());
        let reaches = |theirs: &Translated| {
            let own = self.route.translated.as_ref();
            own.is_some_and(|own| own.tables.keys().all(|table| theirs.tables.contains_key(table)))
        };
        let mut pairs =
            self.row_keys.iter().zip(&known.row_keys).step_by(self.row_keys.len().div_ceil(ROWS).max(1));
        let is_same = |(&a, &b): (&u32, &u32)| {
            let same_part = |(own, other): (&Part, &Part)| own.hash(a) == other.hash(b);
            a == NO_KEY || (b != NO_KEY && self.parts.iter().zip(&known.parts).all(same_part))
        };
        (self.way, self.parts.len()) == (known.way, known.parts.len())
            && self.time.as_ref().map(|it| &it.serves) == known.time.as_ref().map(|it| &it.serves)
            && known.route.joins.len() < self.route.joins.len()
            && !is_numbered
            && known.route.over.is_none()
            && self.route.over.is_none()
            && known.route.translated.as_ref().is_none_or(reaches)
            && pairs.all(is_same)
    }

    /// The number of its parts that only text can match.
    pub(crate) fn text_parts(&self) -> usize {
        let is_text = |(name, part): &(&String, &Part)| {
            !part.is_ordered()
                && self.route.translated.is_none()
                && self.route.frame.column(name).values.stored == Stored::Text
        };
        self.names.iter().zip(&self.parts).filter(is_text).count()
    }

    pub(crate) fn named(&self) -> NamedKey {
        let own = |name: &String| self.route.lender(name).map_or(&**name, |(_, column)| column).to_owned();
        NamedKey {
            names: self.names.iter().map(own).collect(),
            time: self.time.as_ref().map(|time| time.part),
        }
    }

    /// The same under the names that the tables have for what was translated.
    pub(super) fn translated_names(&self) -> impl Iterator<Item = NamedKey> {
        self.route.translated.iter().flat_map(|translated| translated.tables.values()).map(|pairs| {
            let mut named = self.named();
            for (name, left) in named.names.iter_mut().zip(&self.names) {
                pairs.iter().filter(|pair| pair.left == *left).for_each(|pair| name.clone_from(&pair.right));
            }
            named
        })
    }

    /// Whether these are the keys to match with those of a cut: if so, with the grain where both have a time.
    pub(crate) fn meets(&self, cut: &Cut, options: &JoinOptions) -> Option<Option<Grain>> {
        match (self.time.as_ref(), cut.time.as_ref()) {
            _ if self.names.len() != cut.key.len() => None,
            (Some(own), Some(other)) => {
                let grain = options.grain_between(own.own, other.own);
                (own.serves.contains(&grain) && other.serves.contains(&grain)).then_some(Some(grain))
            }
            (own, other) => (KeyTime::is_as_stored(own) && KeyTime::is_as_stored(other)).then_some(None),
        }
    }

    /// How each part is matched in a join at the `grain` that [`ProbeKey::meets`] gave.
    pub(crate) fn matchings(&self, grain: Option<Grain>, lag: u32) -> impl Iterator<Item = Matching> {
        (0..self.names.len()).map(move |part| {
            let time = self.time.as_ref().filter(|time| time.part == part);
            let grain = time.and_then(|time| grain.or((lag > 0).then(|| time.counted_in())));
            grain.map_or(Matching::Equal, |grain| Matching::Period { grain, lag })
        })
    }

    /// The part whose positions are the numbers of periods, if the keys have a time.
    pub(crate) fn periods(&self) -> Option<&Part> {
        self.parts.get(self.time.as_ref()?.part)
    }

    /// The rows of a key that have a target.
    pub(crate) fn rows_of(&self, key: u32) -> &[u32] {
        &self.rows[self.starts[key as usize] as usize..self.starts[key as usize + 1] as usize]
    }

    /// The keys up to this hash that have any, in the order of their numbers.
    pub(crate) fn with_rows(&self, threshold: u64) -> Arc<[u32]> {
        let order = &self.orders[0];
        let mut keys = order.keys[..order.count_upto(threshold)].to_vec();
        keys.retain(|&key| !self.rows_of(key).is_empty());
        keys.sort_unstable();
        keys.into()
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
