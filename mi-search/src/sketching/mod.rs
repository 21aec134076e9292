//! Turns a candidate table into one sketch for each way to cut it.
//!
//! A [`Pass`] opens the table in each of its shapes. A [plan] says by which [keys] and
//! [indicators] its rows are grouped, and the [work] feeds them to the builders. A
//! table that comes in one batch is [held] instead.

mod builders;
mod cut;
mod decoded;
mod grouped;
mod grouping;
mod hashes;
mod held;
mod indicators;
mod job;
mod keys;
mod notes;
mod pass;
mod plan;
mod router;
mod sketched;
mod table_record;
#[cfg(test)]
mod tests;
mod toolkit;
mod wanted;
mod work;

pub(crate) use cut::{Cut, KeyTime};
pub(crate) use grouped::{Coded, Grouped, Keep};
pub(crate) use held::{Held, HeldCut};
pub(crate) use keys::is_named_as_key;
pub(crate) use pass::Pass;
pub(crate) use plan::Plan;
pub(crate) use sketched::Sketched;
pub(crate) use table_record::{Record, StoredPath};
pub(crate) use toolkit::Toolkit;
pub(crate) use wanted::Wanted;

/// A warning that names `flag`, if the head of a table has several indicators for each value of `key`.
pub(crate) fn mixed_indicators(
    table: &mi_tables::Table,
    head: &mi_tables::Batch,
    key: &[usize],
    flag: &str,
) -> Option<String> {
    let column = indicators::mixes_indicators(table, head, key)?;
    Some(format!(
        "its column {column:?} names several indicators, whose values were taken for one; {flag} picks one"
    ))
}
