//! Hashes the keys of an estimate's tables at every grain at which the two might join.

use foldhash::HashMap;
use mi_core::MISSING_KEY;
use mi_sketch::Sketcher;
use mi_tables::{Batch, Clock, Grain, GrainFinder, Shared, Table, message};

use crate::Result;
use crate::notice::{Note, NoticeKind};
use crate::reading::{
    BatchKeys, ClockTime, Filter, KeyPart, Side, collapsed, find_all, is_whole, time_part, whole_numbers,
};
use crate::sketching::{mixed_indicators, pooled_in};

/// Reads the keys of one table.
pub(super) struct KeyReader<'a> {
    sketcher: &'a Sketcher,
    pub(super) key: Vec<usize>,
    pub(super) filter: Filter,
    /// The part that is a time, and the finest grain that its spelling allows.
    pub(super) time: Option<(usize, Grain)>,
    /// The name of that part, and its clock.
    clock: Option<(String, Option<Clock>)>,
    finder: GrainFinder,
    /// Which parts are whole numbers, once the first batch has shown it.
    whole: Vec<bool>,
    /// A warning if several indicators are read as one.
    pub(super) mixed: Option<Note>,
}

/// One batch's keys at one grain.
pub(super) struct Keys {
    pub(super) hashes: Vec<u64>,
    parts: Vec<Vec<u64>>,
    positions: Vec<Option<Vec<f64>>>,
}

impl<'a> KeyReader<'a> {
    pub(super) fn new(
        table: &Table,
        key: &[String],
        labels: &[(String, String)],
        sketcher: &'a Sketcher,
        collapses: bool,
    ) -> Result<Self> {
        let key = find_all(table, key)?;
        let key = collapsed(table.columns(), &key).filter(|_| collapses).unwrap_or(key);
        let (filter, time) = (Filter::new(table, labels)?, time_part(table.columns(), &key));
        Ok(Self {
            sketcher,
            clock: time.map(|(part, _)| (table.columns()[key[part]].name.clone(), table.clock(key[part]))),
            key,
            filter,
            time,
            finder: GrainFinder::default(),
            whole: Vec::new(),
            mixed: None,
        })
    }

    pub(super) fn columns(&self) -> Vec<usize> {
        [self.key.clone(), self.filter.columns()].concat()
    }

    /// The grain of the times that were read.
    pub(super) fn own_grain(&self) -> Option<Grain> {
        self.finder.grain()
    }

    /// The times that were read.
    pub(super) fn clock_time(&self) -> Option<ClockTime<'_>> {
        let (name, clock) = self.clock.as_ref()?;
        Some(ClockTime { name, clock: *clock, grain: self.own_grain()? })
    }

    /// The table's next batch. `flag` is the one that would pick an indicator from it, and `blended` a
    /// column whose rows are aggregated.
    pub(super) fn next_batch(
        &mut self,
        table: &mut Table,
        flag: &str,
        blended: Option<usize>,
    ) -> Result<Option<Batch>> {
        let batch = table.next_batch()?;
        if let Some(head) = batch.as_ref().filter(|_| self.whole.is_empty()) {
            let pooled = || {
                let pooled = pooled_in(table, head, &self.columns(), &table.columns()[blended?].name)?;
                Some(
                    NoticeKind::Pooled
                        .note(pooled.message_with(message!("`--{}` picks one", flag)))
                        .on(&pooled.by[0]),
                )
            };
            let mixed =
                self.filter.columns().is_empty().then(|| mixed_indicators(table, head, &self.key, flag));
            self.mixed = mixed.flatten().or_else(pooled);
        }
        Ok(batch)
    }

    /// A batch's keys at each of `grains`.
    pub(super) fn read(&mut self, batch: &Batch, grains: &[Grain], side: Side) -> Result<Vec<Keys>> {
        let (mut keys, time) = (BatchKeys::new(batch, self.sketcher), self.time.map(|(part, _)| part));
        let rejected = self.filter.rejected(batch)?;
        if self.whole.is_empty() {
            let stored = keys.parts(&KeyPart::all(&self.key, None, Grain::Exact, side))?;
            let is_whole = self.key.iter().zip(stored).map(|(&at, hashes)| is_whole(batch, at, hashes));
            self.whole = is_whole.collect::<Result<_>>()?;
        }
        let numbers = self
            .key
            .iter()
            .zip(&self.whole)
            .map(|(&at, whole)| whole.then(|| whole_numbers(batch, at)).transpose());
        let numbers: Vec<Option<Vec<f64>>> = numbers.collect::<Result<_>>()?;
        let times = time.map(|part| keys.times(self.key[part]).cloned()).transpose()?;
        let times = times.map(Shared::into_rows).unwrap_or_default();
        self.finder.see(&times);
        let at_grain = |&grain: &Grain| {
            let (parts, mut positions) =
                (keys.parts(&KeyPart::all(&self.key, time, grain, side))?, numbers.clone());
            if let Some((part, spelled)) = self.time {
                let period = |time: &Option<mi_tables::Time>| {
                    time.map_or(f64::NAN, |time| time.period(grain.max(spelled)) as f64)
                };
                positions[part] = Some(times.iter().map(period).collect());
            }
            let mut hashes = self.sketcher.compose(&parts)?;
            rejected.iter().for_each(|&row| hashes[row] = MISSING_KEY);
            Ok(Keys { hashes, parts: parts.into_iter().map(<[u64]>::to_vec).collect(), positions })
        };
        grains.iter().map(at_grain).collect()
    }
}

/// The parts of some keys and their places in order, which sketches do not keep.
#[derive(Default)]
pub(super) struct SampledKeys {
    /// Each key's place in the lists.
    places: HashMap<u64, usize>,
    hashes: Vec<Vec<u64>>,
    positions: Vec<Option<Vec<f64>>>,
}

impl SampledKeys {
    /// Takes in those of a batch's keys that are `wanted` and new.
    pub(super) fn add(&mut self, keys: &Keys, wanted: impl Fn(&u64) -> bool) {
        if self.hashes.is_empty() {
            self.hashes = vec![Vec::new(); keys.parts.len()];
            self.positions = keys.positions.iter().map(|part| part.as_ref().map(|_| Vec::new())).collect();
        }
        for (row, &key) in keys.hashes.iter().enumerate().filter(|(_, key)| wanted(key)) {
            let place = self.places.len();
            if *self.places.entry(key).or_insert(place) == place {
                self.hashes.iter_mut().zip(&keys.parts).for_each(|(kept, part)| kept.push(part[row]));
                let ordered = self.positions.iter_mut().flatten().zip(keys.positions.iter().flatten());
                ordered.for_each(|(kept, part)| kept.push(part[row]));
            }
        }
    }

    /// The hashes and the positions of each part of `keys`, which must be among those taken in.
    pub(super) fn of(&self, keys: &[u64]) -> Vec<(Vec<u64>, Option<Vec<f64>>)> {
        let places = || keys.iter().map(|key| self.places[key]);
        let part = |(hashes, positions): (&Vec<u64>, &Option<Vec<f64>>)| {
            (
                places().map(|at| hashes[at]).collect(),
                positions.as_ref().map(|all| places().map(|at| all[at]).collect()),
            )
        };
        self.hashes.iter().zip(&self.positions).map(part).collect()
    }
}
