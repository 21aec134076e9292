//! Work on many machines: jobs that can be sent away, and sketches that come back and merge.
//!
//! One process holds an [`IndexWriter`] and asks it for [`Job`]s. Others run them, and the writer
//! adds the resulting [`TableSketch`]es. A table too large for one job is planned once, sketched
//! in parts, and merged in any order. The outcome is the index that [`Engine::index`] builds.
//!
//! The bytes of jobs and table sketches are for passing between processes of one release.

use std::collections::BTreeSet;
use std::path::Path;

use mi_tables::{Grain, GrainFinder, ReadOptions, Scan, Source, Table, message};
use serde::{Deserialize, Serialize};

pub use crate::indexing::{IndexWriter, Job, TableSketch};
use crate::indexing::{pack, unpack};
use crate::options::{Settings, check_key};
use crate::plan::Reading;
use crate::query::part_orders;
use crate::reading::{BatchKeys, Filter, KeyPart, Side, collapsed, compose, find_all, time_part};
use crate::sketching::Toolkit;
use crate::{Engine, Error, Index, JoinOptions, Lake, LakeOptions, Result};

/// Fails if the index at `path`, written with `options`, would have an aggregator that depends on the
/// order of rows, which parts that are merged in any order do not keep.
pub fn check_order_free(engine: &Engine, path: &Path, options: &LakeOptions) -> Result<()> {
    let kit = match Index::exists(path) {
        true => Toolkit::new(&Index::open(path)?.settings_for(options)?, engine.registry())?,
        false => Toolkit::new(&Settings::default().overridden(options), engine.registry())?,
    };
    let ordered = kit.all_aggregators().map(|aggregator| aggregator.info()).find(|info| !info.order_free);
    ordered.map_or(Ok(()), |info| {
        Err(engine.wording.usage(message!(
            "the aggregator {} depends on the order of rows, which a cluster does not keep; choose another with `--agg`, or run `mi index` on one machine",
            format!("{:?}", info.name)
        )))
    })
}

/// Thins a query that is too large for one machine in step with the sketches that it will probe.
#[derive(Clone, Debug, Serialize, Deserialize)]
pub struct KeyRanker {
    settings: Settings,
    key: Vec<String>,
    read: Reading,
    grain: Option<Grain>,
    lag: u32,
    filter: Vec<(String, String)>,
    /// The grains of the lake's times, as far as they are known.
    lake_grains: BTreeSet<Grain>,
    /// The part of the key that is a time, and the grains at which it may be joined.
    time: Option<(usize, BTreeSet<Grain>)>,
}

impl KeyRanker {
    /// Ranks the values of `key` as a search of `lake` with `options` would hash them.
    pub fn new(key: &[String], lake: &Lake, options: &LakeOptions) -> Result<Self> {
        check_key(key)?;
        let mut lake_grains = BTreeSet::new();
        for record in lake.index().into_iter().flat_map(Index::records) {
            let cuts = record?
                .cuts
                .into_iter()
                .filter(|cut| cut.key.len() == key.len() || (key.len() > 1 && cut.key.len() < key.len()));
            lake_grains.extend(cuts.filter_map(|cut| Some(cut.time?.own)));
        }
        if lake_grains.is_empty() {
            lake_grains.extend(&Grain::ALL[1..]);
        }
        Ok(Self {
            settings: lake.settings(&LakeOptions { aggs: Vec::new(), ..options.clone() })?,
            key: key.to_vec(),
            read: Reading::default(),
            grain: None,
            lag: 0,
            filter: Vec::new(),
            lake_grains,
            time: None,
        })
    }

    /// The same ranker, for a search with this grain, lag and filter. Call it before [`KeyRanker::plan`].
    #[must_use]
    pub fn joined_by(self, join: &JoinOptions) -> Self {
        Self { grain: join.grain, lag: join.lag, filter: join.filter.clone(), ..self }
    }

    /// The same ranker, reading all rows as `head`, the query's first ones, is read with `read`.
    /// Otherwise each call decides for itself, say, which field of a date is the day, and times are
    /// ranked as they are stored.
    pub fn plan(&self, head: &Source, read: &ReadOptions) -> Result<Self> {
        let ((columns, time), _) = Scan::new(head, read).run(|table| {
            let (key, formats) = (self.key_in(table)?, table.formats());
            let Some((part, spelled)) = time_part(table.columns(), &key) else { return Ok((formats, None)) };
            let mut finder = GrainFinder::default();
            if let Some(batch) = table.next_batch()? {
                finder.see(&batch.times(key[part])?);
            }
            Ok::<_, Error>((formats, Some((part, self.grains(spelled, finder.grain().unwrap_or(spelled))))))
        })?;
        Ok(Self { read: Reading { options: read.clone(), columns }, time, ..self.clone() })
    }

    /// The columns of the key, with a time that stands in several as one.
    fn key_in(&self, table: &Table) -> Result<Vec<usize>> {
        let key = find_all(table, &self.key)?;
        Ok(collapsed(table.columns(), &key).unwrap_or(key))
    }

    /// The grains at which the lake may be joined to times that are `spelled` to one grain, and whose
    /// first rows have `shown` another. Later rows may be finer.
    fn grains(&self, spelled: Grain, shown: Grain) -> BTreeSet<Grain> {
        let join = JoinOptions { grain: self.grain, lag: self.lag, ..JoinOptions::default() };
        let between = |&other: &Grain| [spelled, shown].map(|own| join.grain_between(own, other));
        self.lake_grains
            .iter()
            .flat_map(between)
            .filter(|grain| spelled.and_coarser().any(|own| own == *grain))
            .collect()
    }

    /// For each row, a number from 0 to 1 that depends on its key alone, and 1 for a missing key. It is
    /// infinite for a row that the filter leaves out.
    ///
    /// The rows below any cut are a random sample of the query's keys, with all their rows, and
    /// they are the keys that sketches keep. A key with a time has the lowest rank of the periods that
    /// it may be joined to, so that at each grain those below the cut are whole.
    pub fn ranks(&self, engine: &Engine, rows: &Source) -> Result<Vec<f64>> {
        let sketcher = self.settings.sketcher(engine.registry())?;
        let (ranks, _) = Scan::new(rows, &self.read.options).formats(&self.read.columns).run(|table| {
            let (stored, key, mut ranks) = (find_all(table, &self.key)?, self.key_in(table)?, Vec::new());
            let (mut filter, side) = (Filter::new(table, &self.filter)?, Side::Query { lag: self.lag });
            let mut ways: Vec<Vec<KeyPart>> = match &self.time {
                Some((part, grains)) => {
                    grains.iter().map(|&grain| KeyPart::all(&key, Some(*part), grain, side)).collect()
                }
                None => Vec::new(),
            };
            if ways.is_empty() || stored != key {
                ways.push(stored.into_iter().map(KeyPart::stored).collect());
            }
            while let Some(batch) = table.next_batch()? {
                let mut keys = BatchKeys::new(&batch, &sketcher);
                let mut lowest = vec![u64::MAX; batch.len()];
                for way in &ways {
                    let parts = keys.parts(way)?;
                    for order in part_orders(way.len(), 0) {
                        lowest
                            .iter_mut()
                            .zip(compose(&parts, order, &sketcher)?)
                            .for_each(|(low, hash)| *low = hash.min(*low));
                    }
                }
                let first = ranks.len();
                ranks.extend(lowest.into_iter().map(|hash| hash as f64 / u64::MAX as f64));
                filter.rejected(&batch)?.into_iter().for_each(|row| ranks[first + row] = f64::INFINITY);
            }
            Ok::<_, Error>(ranks)
        })?;
        Ok(ranks)
    }

    /// The ranker as bytes.
    pub fn to_bytes(&self) -> Vec<u8> {
        pack(self)
    }

    /// The ranker that [`KeyRanker::to_bytes`] gave.
    pub fn from_bytes(bytes: &[u8]) -> Result<Self> {
        unpack(bytes, "key ranker")
    }
}
