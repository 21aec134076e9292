//! What can go wrong, and why an estimate may not exist.

use crate::{Kind, Role, suggest};

/// The result of an operation of this crate.
pub type Result<T, E = Error> = std::result::Result<T, E>;

/// Why sound input still gives no estimate. This is an answer about the data, not a fault.
#[derive(Clone, Debug, PartialEq, Eq, thiserror::Error)]
#[non_exhaustive]
pub enum NoEstimate {
    /// The sample is too small for the estimator.
    #[error("too few rows: {found} with both values, and at least {needed} are needed")]
    TooFewRows {
        /// Rows that could be used.
        found: usize,
        /// The fewest that would do.
        needed: usize,
    },
    /// Too few distinct keys matched to tell a relation from chance.
    #[error("too few shared keys: {found} matched, and at least {needed} are needed")]
    TooFewKeys {
        /// Keys that matched and have a value.
        found: usize,
        /// The fewest that would do.
        needed: usize,
    },
    /// Every label, or all but a few, occurs once, as in a column of IDs.
    #[error("too few labels repeat: {usable} of {rows} rows share their label with another row")]
    LabelsSeenOnce {
        /// Rows whose label occurs at least twice.
        usable: usize,
        /// Rows in the sample.
        rows: usize,
    },
    /// A value is infinite.
    #[error("the sample holds an infinite value; replace it or mark it as missing")]
    Infinite,
    /// A reason of an estimator's own.
    #[error("{0}")]
    Other(String),
}

/// A fault in the input, in a name or an option, or in an implementation of one of the traits.
#[derive(Clone, Debug, PartialEq, Eq, thiserror::Error)]
#[non_exhaustive]
pub enum Error {
    /// The data allows no estimate.
    #[error(transparent)]
    NoEstimate(#[from] NoEstimate),
    /// Two columns that describe the same rows differ in length.
    #[error("expected {expected} rows in every column, found one with {found}")]
    LengthMismatch {
        /// The length of the first column.
        expected: usize,
        /// The length of the one that differs.
        found: usize,
    },
    /// Vectors of one column differ in width.
    #[error("expected vectors of {expected} numbers, found one of {found}")]
    WidthMismatch {
        /// The width seen first.
        expected: usize,
        /// The width that differs.
        found: usize,
    },
    /// The offsets of text that lies end to end do not describe it.
    #[error(
        "the offsets of row {row} (counted from 0) fall, lie past the end of the text, or split a character"
    )]
    InvalidOffsets {
        /// The first such row.
        row: usize,
    },
    /// A column is not of the kind that was declared or required.
    #[error("expected a column of {expected}, found one of {found}")]
    KindMismatch {
        /// The kind required.
        expected: Kind,
        /// The kind given.
        found: Kind,
    },
    /// Two rows of a join share a key but not its value of the feature.
    #[error(
        "rows {first} and {second} (counted from 0) share a key but differ in the feature; \
         aggregate the feature to one value for each key"
    )]
    FeatureMismatch {
        /// The first row of the key.
        first: usize,
        /// The row that differs from it.
        second: usize,
    },
    /// An estimator was given a pair of columns that it does not accept.
    #[error("the estimator \"{name}\" does not accept {x} against {y}; \"auto\" chooses one that does")]
    UnsupportedPair {
        /// The estimator.
        name: String,
        /// The kind of the first column.
        x: Kind,
        /// The kind of the second column.
        y: Kind,
    },
    /// An aggregator was given a column that it does not accept.
    #[error("the aggregator \"{name}\" does not accept {kind}; \"auto\" chooses one that does")]
    UnsupportedKind {
        /// The aggregator.
        name: String,
        /// The kind of the column.
        kind: Kind,
    },
    /// The registry has no entry of this name.
    #[error("there is no {role} {name:?}; {}", registered(*role, name, known))]
    UnknownName {
        /// What was looked for.
        role: Role,
        /// The name given.
        name: String,
        /// The names that exist.
        known: Vec<String>,
    },
    /// The registry already has an entry of this name.
    #[error("the {role} name {name:?} is already taken; give the new one another name")]
    DuplicateName {
        /// What was being added.
        role: Role,
        /// The name in use.
        name: String,
    },
    /// A name that could not be typed on a command line or stored in a sketch.
    #[error("{name:?} is not a valid name; use 1 to 64 ASCII letters, digits, '-', '_' or '.'")]
    InvalidName {
        /// The name given.
        name: String,
    },
    /// An option that the implementation does not have.
    #[error("\"{owner}\" has no option {name:?}; {}", choices(name, known))]
    UnknownOption {
        /// The implementation.
        owner: String,
        /// The option given.
        name: String,
        /// The options that exist.
        known: Vec<String>,
    },
    /// An option's value is malformed or out of range.
    #[error("the option \"{name}\" must be {expected}, not {found:?}")]
    InvalidOption {
        /// The option.
        name: String,
        /// What it accepts.
        expected: String,
        /// The value given.
        found: String,
    },
    /// An implementation failed, or broke the contract of its trait.
    #[error("\"{name}\" failed: {message}")]
    Failed {
        /// The implementation.
        name: String,
        /// What happened.
        message: String,
    },
    /// The message of an error from sketches, plugins or tables, which `?` turned into this type. To
    /// tell such errors apart, match on them first.
    #[error("{0}")]
    Other(String),
}

fn choices(wrong: &str, known: &[String]) -> String {
    match suggest(wrong, known.iter().map(String::as_str)) {
        Some(near) => format!("did you mean \"{near}\"?"),
        None if known.is_empty() => "there are none".to_owned(),
        None => format!("choose from {}", known.join(", ")),
    }
}

/// An empty registry nearly always means that the linker dropped the crate of the built-ins.
fn registered(role: Role, wrong: &str, known: &[String]) -> String {
    if !known.is_empty() {
        // Whoever opens an index did not choose these names.
        let is_stored = matches!(role, Role::Hasher | Role::Aggregator)
            && suggest(wrong, known.iter().map(String::as_str)).is_none();
        return choices(wrong, known)
            + if is_stored { "; if an index or a sketch was built with it, load its plugin" } else { "" };
    }
    let home = if role == Role::Estimator { "mi_estimators" } else { "mi_sketch" };
    format!("the registry has none; for `Registry::linked` to find the built-in ones, add `use {home} as _;`")
}
