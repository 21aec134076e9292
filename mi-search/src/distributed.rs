//! Work on many machines: jobs that can be sent away, and sketches that come back and merge.
//!
//! One process holds an [`IndexWriter`] and asks it for [`Job`]s. Others run them, and the writer
//! adds the resulting [`TableSketch`]es. A table too large for one job is planned once, sketched
//! in parts, and merged in any order. The outcome is the index that [`Engine::index`] builds.
//!
//! The bytes of jobs and table sketches are for passing between processes of one release.

use mi_tables::{ReadOptions, Readings, Source};
use serde::{Deserialize, Serialize};

pub use crate::indexing::{IndexWriter, Job, TableSketch};
use crate::indexing::{pack, unpack};
use crate::options::{Settings, check_key};
use crate::query::part_orders;
use crate::reading::{compose, find_all, hash_parts};
use crate::{Engine, Error, Lake, LakeOptions, Result};

/// Thins a query that is too large for one machine in step with the sketches that it will probe.
#[derive(Clone, Debug, Serialize, Deserialize)]
pub struct KeyRanker {
    settings: Settings,
    key: Vec<String>,
    read: ReadOptions,
    readings: Option<Readings>,
}

impl KeyRanker {
    /// Ranks the values of `key` as a search of `lake` with `options` would hash them.
    pub fn new(key: &[String], lake: &Lake, options: &LakeOptions) -> Result<Self> {
        check_key(key)?;
        Ok(Self {
            settings: lake.settings(&LakeOptions { aggs: Vec::new(), ..options.clone() })?,
            key: key.to_vec(),
            read: ReadOptions::default(),
            readings: None,
        })
    }

    /// The same ranker, reading all rows as `head`, the query's first ones, is read with `read`.
    /// Otherwise each call decides for itself, say, which field of a date is the day.
    pub fn plan(&self, head: &Source, read: &ReadOptions) -> Result<Self> {
        let (readings, _) = head.scan(read, |table| find_all(table, &self.key).map(|_| table.readings()))?;
        Ok(Self { read: read.clone(), readings: Some(readings), ..self.clone() })
    }

    /// For each row, a number from 0 to 1 that depends on its key alone, and 1 for a missing key.
    ///
    /// The rows below any cut are a random sample of the query's keys, with all their rows, and
    /// they are the keys that sketches keep.
    pub fn ranks(&self, engine: &Engine, rows: &Source) -> Result<Vec<f64>> {
        let sketcher = self.settings.sketcher(engine.registry())?;
        let (ranks, _) = rows.scan_as(&self.read, self.readings.as_ref(), |table| {
            let (key, mut ranks) = (find_all(table, &self.key)?, Vec::new());
            while let Some(batch) = table.next_batch()? {
                let (parts, mut lowest) = (hash_parts(&batch, &key, &sketcher)?, vec![u64::MAX; batch.len()]);
                for order in part_orders(key.len(), 0) {
                    lowest
                        .iter_mut()
                        .zip(compose(&parts, order, &sketcher)?)
                        .for_each(|(low, hash)| *low = hash.min(*low));
                }
                ranks.extend(lowest.into_iter().map(|hash| hash as f64 / u64::MAX as f64));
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
