//! One way to group the rows of a table, and the columns that are aggregated in it.

use mi_core::Kind;
use mi_sketch::Sketcher;
use mi_tables::{Batch, ColumnInfo, Grain};
use serde::{Deserialize, Serialize};

use super::indicators::Split;
use crate::Result;
use crate::reading::time_part;
use crate::sketching::cut::{Cut, KeyTime};
use crate::sketching::decode::{ColumnAtGrain, Decoded};

/// A key, as positions of columns, with its time hashed in one way.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub(crate) struct Grouping {
    pub(crate) key: Vec<usize>,
    /// Its `own` grain is the finest that the column's spelling allows. It is hashed by the first that it `serves`.
    pub(crate) time: Option<KeyTime>,
    pub(crate) features: Vec<(usize, Kind)>,
    /// Without one, all rows go into one sketch.
    pub(crate) split: Option<Split>,
}

impl Grouping {
    /// The parts of its key, and the columns that split its rows.
    pub(crate) fn matched_columns(&self) -> Vec<usize> {
        [&self.key[..], self.split.as_ref().map_or(&[], |split| &split.by)].concat()
    }

    pub(crate) fn parts(&self) -> impl Iterator<Item = ColumnAtGrain> {
        let grain = |part| self.time.as_ref().filter(|time| time.part == part).map(|time| time.serves[0]);
        self.key.iter().enumerate().map(move |(part, &column)| (column, grain(part).unwrap_or(Grain::Exact)))
    }
}

/// How many sketches there may be of the rows of a cut that are split by some columns.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub(crate) struct Bound {
    /// It has no filter.
    pub(crate) cut: Cut,
    pub(crate) by: Vec<String>,
    pub(crate) most: usize,
    /// Whether all are dropped if they are more, or just one.
    pub(crate) is_optional: bool,
}

/// The ways to hash a key: as stored and, if it has a time, by the periods of every grain that its spelling allows.
pub(crate) fn by_grain(
    key: &[usize],
    columns: &[ColumnInfo],
    head: &Batch,
    decoded: &mut Decoded,
    sketcher: &Sketcher,
) -> Result<Vec<Option<KeyTime>>> {
    let Some((part, own)) = time_part(columns, key) else {
        return Ok(vec![None]);
    };
    let mut ways = vec![vec![Grain::Exact]];
    // The years of a composite time are a key of their own.
    let is_new =
        |grain| grain != Grain::Exact && (grain != Grain::Year || columns[key[part]].parts.is_empty());
    ways.extend(own.and_coarser().filter(|&grain| is_new(grain)).map(|grain| vec![grain]));
    // A date is stored as its day's key, and a year as its year's.
    if own != Grain::Exact {
        let both = [(key[part], Grain::Exact), (key[part], own)];
        decoded.complete(head, &both, &[], sketcher)?;
        if decoded.hashes[&both[0]].equals(&decoded.hashes[&both[1]]) {
            ways.remove(1);
            ways[0].push(own);
        }
    }
    Ok(ways.into_iter().map(|serves| Some(KeyTime { part, own, serves })).collect())
}
