//! Recognises the milliseconds since 1970 that pandas and JavaScript write for dates.

use jiff::SignedDuration;

use crate::date::EPOCH;
use crate::text::staged::Sort;
use crate::{Message, Name};

const MINUTE: i64 = 60_000;
const DAY: i64 = 24 * 60 * MINUTE;
/// About three years, and about three centuries.
const NEAR: u64 = 100_000_000_000;
const FAR: u64 = 100 * NEAR;

/// What the cells of a column have shown.
#[derive(Clone, Default)]
pub(super) struct Epoch {
    count: u64,
    largest: u64,
    has_other: bool,
    has_small: bool,
    has_seconds: bool,
    has_times: bool,
}

impl Epoch {
    pub(super) fn observe(&mut self, sort: Sort, text: &str) {
        if self.has_other {
            return;
        }
        match text.parse::<i64>() {
            Ok(value) if sort == Sort::Number && value.unsigned_abs() < FAR => {
                (self.count, self.largest) = (self.count + 1, self.largest.max(value.unsigned_abs()));
                self.has_small |= value.unsigned_abs() < NEAR;
                self.has_seconds |= value % MINUTE != 0;
                self.has_times |= value % DAY != 0;
            }
            _ => self.has_other = true,
        }
    }

    /// Other large numbers are not whole minutes time after time, and are not named as times.
    pub(super) fn is_time(&self, name: &str) -> bool {
        let is_named = Name::new(name).is_instant();
        let fits = if self.has_seconds {
            is_named && !self.has_small
        } else {
            is_named || !self.has_times || self.count >= 8
        };
        !self.has_other && self.largest >= NEAR && fits
    }

    /// What to say of a column that is taken for times.
    pub(super) fn guess(&self, has_zone: bool) -> Message {
        if self.has_times && !has_zone {
            return message!(
                "was read as milliseconds since 1970, in UTC; `--zone` names another zone, and `--numbers` keeps \
                 its numbers"
            );
        }
        message!("was read as milliseconds since 1970; `--numbers` keeps its numbers")
    }

    /// With a zone to convert them to, times are marked as UTC.
    pub(super) fn spell(&self, cell: &str, has_zone: bool) -> Option<String> {
        let at = EPOCH.at(0, 0, 0, 0).checked_add(SignedDuration::from_millis(cell.parse().ok()?)).ok()?;
        Some(if self.has_times {
            at.to_string() + if has_zone { "Z" } else { "" }
        } else {
            at.date().to_string()
        })
    }
}
