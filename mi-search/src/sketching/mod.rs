//! Turns a candidate table into one sketch for each way to cut it, in one pass.

mod cut;
mod decoded;
mod keys;
mod pass;
mod plan;
mod sketched;
mod table_record;
mod toolkit;
mod wanted;

pub(crate) use cut::{Cut, KeyTime};
pub(crate) use keys::is_named_as_key;
pub(crate) use pass::Pass;
pub(crate) use plan::Plan;
pub(crate) use sketched::Sketched;
pub(crate) use table_record::{Record, StoredPath};
pub(crate) use toolkit::Toolkit;
pub(crate) use wanted::Wanted;
