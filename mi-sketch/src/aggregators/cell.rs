//! A value that a state owns.

use std::cmp::Ordering;
use std::hash::BuildHasher;

use mi_core::Value;
use serde::{Deserialize, Serialize};

/// An owned [`Value`] in which zero has no sign.
#[derive(Debug, Serialize, Deserialize)]
pub enum Cell {
    Label(Box<str>),
    Number(f64),
    Vector(Box<[f64]>),
}

impl Cell {
    #[inline]
    pub(super) fn new(value: Value<'_>) -> Self {
        match value {
            Value::Label(text) => Self::Label(text.into()),
            Value::Number(number) => Self::Number(number + 0.0),
            Value::Vector(vector) => Self::Vector(vector.iter().map(|part| part + 0.0).collect()),
        }
    }

    #[inline]
    pub(super) fn value(&self) -> Value<'_> {
        match self {
            Self::Label(text) => Value::Label((&**text).into()),
            Self::Number(number) => Value::Number(*number),
            Self::Vector(vector) => Value::Vector((&**vector).into()),
        }
    }
}

/// A total order: numbers by size, labels by code point, vectors part by part.
#[inline]
pub(super) fn compare(a: &Value<'_>, b: &Value<'_>) -> Ordering {
    match (a, b) {
        (Value::Label(a), Value::Label(b)) => a.cmp(b),
        (Value::Number(a), Value::Number(b)) => ordinal(a).cmp(&ordinal(b)),
        (Value::Vector(a), Value::Vector(b)) => a.iter().map(ordinal).cmp(b.iter().map(ordinal)),
        _ => a.kind().cmp(&b.kind()),
    }
}

/// A hash for tables in memory, equal for values that [`compare`] as equal.
#[inline]
pub(super) fn hash(state: &impl BuildHasher, value: &Value<'_>) -> u64 {
    match value {
        Value::Label(text) => state.hash_one(text),
        Value::Number(number) => state.hash_one(ordinal(number)),
        Value::Vector(vector) => vector.iter().fold(0, |hash, part| state.hash_one((hash, ordinal(part)))),
    }
}

/// An integer that sorts as the number does, and is the same for both zeros.
#[inline]
fn ordinal(number: &f64) -> i64 {
    let magnitude = number.abs().to_bits() as i64;
    if number.is_sign_negative() { -magnitude } else { magnitude }
}
