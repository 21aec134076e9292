//! One column that a search found.

use std::ffi::c_char;
use std::mem::MaybeUninit;

use mi_plugins::abi::misketch_status;
use mi_search::{Grain, Hit, Via};

use super::fields::field;
use super::{misketch_key, misketch_plan};
use crate::error::{give, misketch_error};
use crate::estimate::misketch_option;
use crate::store::Store;

/// A join on the way from the query to a column. Its result owns it; it is read-only, so threads may share it.
#[repr(C)]
#[derive(Clone, Copy, Debug)]
pub struct misketch_via {
    /// The size of this struct in the library.
    pub struct_size: usize,
    /// The table that is passed through.
    pub table: *const c_char,
    /// Its columns in the join.
    pub key: misketch_key,
    /// Its columns from which the later joins start.
    pub lends: misketch_key,
}

/// A column that can be joined to the query, and what it would say, in nats. Its result owns it; it
/// is read-only, so threads may share it. `misketch_hit_field` gives its further fields.
#[repr(C)]
#[derive(Clone, Copy, Debug)]
pub struct misketch_hit {
    /// The size of this struct in the library.
    pub struct_size: usize,
    /// The candidate table.
    pub table: *const c_char,
    /// The query's columns in the join.
    pub query_key: misketch_key,
    /// The candidate's columns in the join, in the same order unless there are joins in `via`.
    pub key: misketch_key,
    /// The feature, or "*" for the number of rows that a key has.
    pub column: *const c_char,
    /// The aggregator.
    pub agg: *const c_char,
    /// `adjusted_mi` times `coverage`.
    pub score: f64,
    /// What the column says beyond a column dealt to the same keys at random.
    pub adjusted_mi: f64,
    /// The share of the query's rows that would get a value.
    pub coverage: f64,
    /// The chance that a column dealt at random would say as much.
    pub p_value: f64,
    /// The false discovery rate at which the column is found.
    pub q_value: f64,
    /// The estimator's mutual information. It means nothing unless `reason` is NULL.
    pub mi: f64,
    /// Why there is no `mi`, or NULL if there is one. In a result's `doubtful`, why it is in doubt.
    pub reason: *const c_char,
    /// The estimator behind `mi`.
    pub estimator: *const c_char,
    /// The joined rows behind `adjusted_mi`.
    pub rows: u64,
    /// The distinct keys among them.
    pub keys: usize,
    /// The grain at which times were joined, such as "day", or NULL.
    pub grain: *const c_char,
    /// The labels of the rows that it comes from, each under its column's name. None means all rows.
    pub r#where: *const misketch_option,
    /// How many there are.
    pub where_count: usize,
    /// Whether it is above chance only while the order of the keys is ignored.
    pub doubtful: bool,
    /// Whether it is a step of a selection. If not, `gain` and `explained` are 0.
    pub selected: bool,
    /// What it adds, on held-out keys, to the columns before it.
    pub gain: f64,
    /// The share of the target that it and the columns before it explain.
    pub explained: f64,
    /// In a selection, the columns that were passed over because they say the same, as "TABLE:COLUMN".
    pub stand_ins: *const *const c_char,
    /// How many there are.
    pub stand_in_count: usize,
    /// The shape in which the table was read: "stored" or "long".
    pub shape: *const c_char,
    /// The plan that adds this column alone. The result owns it.
    pub plan: *const misketch_plan,
    /// The joins before that to its table, from the query on. There are none without the setting "hops".
    pub via: *const *const misketch_via,
    /// How many there are.
    pub via_count: usize,
    /// Whether it only fills a selection, with the setting {"fill", "true"}. It was then not tried in the
    /// model, so `gain` and `explained` are 0.
    pub filler: bool,
}

/// Gives a field of a hit by its name in the result's JSON: text as it is, NULL for no value, and anything
/// else as JSON, such as "true". The result owns the text. `hit` must be the result's own pointer, not that
/// of a copy. An unknown name gives `MISKETCH_UNKNOWN_NAME`. With the setting "as-of", these say more:
/// "dated_by" is the column that dates the table's rows, "window" is a span such as "28d", and "age" is
/// "true" if the feature is the days from a time to the cut-off.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn misketch_hit_field(
    hit: *const misketch_hit,
    name: *const c_char,
    out: Option<&mut MaybeUninit<*const c_char>>,
    error: Option<&mut MaybeUninit<*mut misketch_error>>,
) -> misketch_status {
    // SAFETY: the caller passes a hit of a result that has not been freed, and a terminated string.
    give(out, error, || unsafe { field(hit, "hit", name) })
}

fn hit(store: &mut Store, hit: &Hit) -> misketch_hit {
    misketch_hit {
        struct_size: size_of::<misketch_hit>(),
        table: store.text(&hit.table),
        query_key: store.key(&hit.query_key),
        key: store.key(&hit.key),
        column: store.text(&hit.column),
        agg: store.text(&hit.agg),
        score: hit.score,
        adjusted_mi: hit.adjusted_mi,
        coverage: hit.coverage,
        p_value: hit.p_value,
        q_value: hit.q_value,
        mi: hit.mi.unwrap_or_default(),
        reason: store.optional_text(hit.reason.as_deref()),
        estimator: store.text(&hit.estimator),
        rows: hit.rows,
        keys: hit.keys,
        grain: store.grain(hit.grain),
        r#where: store.labels(&hit.filter),
        where_count: hit.filter.len(),
        doubtful: hit.doubtful,
        selected: hit.gain.is_some() || hit.filler,
        gain: hit.gain.unwrap_or_default(),
        explained: hit.explained.unwrap_or_default(),
        stand_ins: store.texts(&hit.stand_ins),
        stand_in_count: hit.stand_ins.len(),
        shape: store.text(&hit.shape.to_string()),
        plan: store.keep(misketch_plan(hit.plan())),
        via: store.via(&hit.via),
        via_count: hit.via.len(),
        filler: hit.filler,
    }
}

impl Store {
    pub(super) fn hits(&mut self, hits: &[Hit]) -> *const *const misketch_hit {
        self.list_with_fields(hits, |store, _, one| hit(store, one))
    }

    pub(super) fn via(&mut self, joins: &[Via]) -> *const *const misketch_via {
        self.list(joins, |store, join| misketch_via {
            struct_size: size_of::<misketch_via>(),
            table: store.text(&join.table),
            key: store.key(&join.key),
            lends: store.key(&join.lends),
        })
    }

    pub(super) fn key(&mut self, columns: &[String]) -> misketch_key {
        misketch_key { columns: self.texts(columns), column_count: columns.len() }
    }

    pub(super) fn keys(&mut self, keys: &[Vec<String>]) -> *const misketch_key {
        let keys = keys.iter().map(|columns| self.key(columns)).collect();
        self.array(keys)
    }

    pub(super) fn grain(&mut self, grain: Option<Grain>) -> *const c_char {
        self.optional_text(grain.map(|grain| grain.to_string()).as_deref())
    }

    pub(super) fn labels(&mut self, filter: &[(String, String)]) -> *const misketch_option {
        self.options(filter.iter().map(|(column, label)| (column.as_str(), label.as_str())))
    }
}
