//! The record of a table as index format 2 stores it. Later formats store all else in the same way.

use mi_tables::{Message, Stored, Warning};
use serde::Deserialize;

use super::worded_warnings;
use crate::sketching::{Cut, Record, StoredPath};

#[derive(Deserialize)]
pub(super) struct OldRecord {
    name: String,
    file: Option<(StoredPath, u64)>,
    recipe: String,
    rows: u64,
    features: usize,
    cuts: Vec<Cut>,
    key_kinds: Vec<(String, Stored)>,
    counters: Vec<String>,
    is_format_1: bool,
    #[serde(deserialize_with = "worded_warnings::warnings")]
    warnings: Vec<Warning>,
    #[serde(deserialize_with = "worded_warnings::problem")]
    problem: Option<Message>,
}

impl From<OldRecord> for Record {
    fn from(old: OldRecord) -> Self {
        let OldRecord {
            name,
            file,
            recipe,
            rows,
            features,
            cuts,
            key_kinds,
            counters,
            warnings,
            problem,
            ..
        } = old;
        let old_format = Some(if old.is_format_1 { 1 } else { 2 });
        Self {
            name,
            file,
            recipe,
            rows,
            features,
            cuts,
            key_kinds,
            counters,
            old_format,
            warnings,
            problem,
            ..Self::default()
        }
    }
}
