//! What can go wrong in building, joining, merging or reading a sketch.

use mi_core::{KeyRules, Options, suggest};

use crate::MAX_SIZE;

/// The result of an operation of this crate.
pub type Result<T, E = Error> = std::result::Result<T, E>;

/// A fault in the input, or sketches that do not belong together.
#[derive(Clone, Debug, PartialEq, Eq, thiserror::Error)]
#[non_exhaustive]
pub enum Error {
    /// A fault in a column, a name, an option or an implementation.
    #[error(transparent)]
    Core(#[from] mi_core::Error),
    /// The size is zero or above [`MAX_SIZE`].
    #[error("the sketch size must be from 1 to {MAX_SIZE}, not {found}")]
    #[non_exhaustive]
    InvalidSize {
        /// The size given.
        found: usize,
    },
    /// A key was given as an empty list of columns.
    #[error("expected a key of at least one column, found none")]
    NoKey,
    /// A batch's key has another number of columns than those before it.
    #[error("expected a key of {expected} parts, as in the earlier rows, found one of {found}")]
    #[non_exhaustive]
    KeyParts {
        /// The parts of the earlier keys.
        expected: usize,
        /// The parts of this one.
        found: usize,
    },
    /// Keys were made canonical by other rules than the sketcher's.
    #[error("expected keys made by the {expected} rules, found {found} ones; use the same rules for both")]
    #[non_exhaustive]
    KeyRulesMismatch {
        /// The sketcher's rules.
        expected: KeyRules,
        /// The rules of the key column.
        found: KeyRules,
    },
    /// A batch does not have one value column for each feature.
    #[error("expected {expected} value columns, one for each feature, found {found}")]
    #[non_exhaustive]
    ColumnCount {
        /// The number of features.
        expected: usize,
        /// The number of columns in the batch.
        found: usize,
    },
    /// A batch has 2^32 rows or more.
    #[error("expected a batch of at most {} rows, found {found}; push it in parts", u32::MAX)]
    #[non_exhaustive]
    BatchTooLarge {
        /// The rows in the batch.
        found: usize,
    },
    /// A builder would have to hold 2^32 keys or more.
    #[error("a sketch cannot hold more than {} keys; give it a size", u32::MAX)]
    TooManyKeys,
    /// Two features have one name.
    #[error("there is already a feature {name:?}; give each feature its own name")]
    #[non_exhaustive]
    DuplicateFeature {
        /// The name.
        name: String,
    },
    /// A further aggregator was declared before any column.
    #[error("expected a feature before `also`, found none")]
    NoFeature,
    /// A feature was declared after rows had been pushed.
    #[error("the feature {name:?} comes after the first rows; declare every feature before pushing")]
    #[non_exhaustive]
    LateFeature {
        /// The feature.
        name: String,
    },
    /// The sketch has no feature of this name.
    #[error("the sketch has no feature {name:?}; {}", hint(name, known))]
    #[non_exhaustive]
    UnknownFeature {
        /// The name given.
        name: String,
        /// The features that the sketch has.
        known: Vec<String>,
    },
    /// Two sketches were built in ways that cannot be joined, compared or merged.
    #[error("the sketches differ in {what}: {left} and {right}; build both the same way")]
    #[non_exhaustive]
    Incompatible {
        /// What differs, such as "seed".
        what: &'static str,
        /// Its value in the first sketch.
        left: String,
        /// Its value in the second sketch.
        right: String,
    },
    /// A sketch to be merged has had its aggregator states dropped.
    #[error("a sketch without its aggregator states cannot be merged; build it again and keep them")]
    NoStates,
    /// The bytes are a sketch in a format that this version cannot read.
    #[error(
        "expected sketch format {expected} or older, found {found}; rebuild the sketch or upgrade misketch"
    )]
    #[non_exhaustive]
    UnsupportedVersion {
        /// The newest version that can be read.
        expected: u16,
        /// The version in the bytes.
        found: u16,
    },
    /// The bytes are a sketch of the other side of the join.
    #[error("expected a {expected} sketch, found a {found} sketch")]
    #[non_exhaustive]
    WrongSide {
        /// "target" or "candidate".
        expected: &'static str,
        /// The other of the two.
        found: &'static str,
    },
    /// The bytes are not a sketch, or are damaged.
    #[error("the bytes are not a valid sketch: {reason}; build it again")]
    #[non_exhaustive]
    Corrupt {
        /// The first thing found wrong.
        reason: &'static str,
    },
}

impl From<Error> for mi_core::Error {
    fn from(error: Error) -> Self {
        match error {
            Error::Core(error) => error,
            other => Self::Other(other.to_string()),
        }
    }
}

impl Error {
    /// An implementation broke the contract of its trait.
    pub(crate) fn broken(name: &str, message: &str) -> Self {
        mi_core::Error::Failed { name: name.to_owned(), message: message.to_owned() }.into()
    }
}

/// Fails with [`Error::Incompatible`] unless the two are equal.
pub(crate) fn same<T: PartialEq + std::fmt::Debug>(what: &'static str, left: T, right: T) -> Result<()> {
    if left == right {
        return Ok(());
    }
    Err(Error::Incompatible { what, left: format!("{left:?}"), right: format!("{right:?}") })
}

/// Fails with [`Error::Incompatible`], naming the first option that differs, unless none does.
pub(crate) fn same_options(what: &'static str, owner: &str, left: &Options, right: &Options) -> Result<()> {
    let mut names = left.iter().chain(right.iter()).map(|(name, _)| name);
    // Sketches that earlier releases stored have nothing for an option that was not recorded.
    let known = |options: &Options, name| {
        options.get(name).filter(|&value| value != Options::UNRECORDED).map(str::to_owned)
    };
    let Some(name) = names.find(|name| known(left, name) != known(right, name)) else { return Ok(()) };
    let show = |options: &Options| match options.get(name) {
        Some(value) => format!("{name}={}", value.escape_debug()),
        None => format!("the default {name}"),
    };
    Err(Error::Incompatible { what, left: format!("{owner} with {}", show(left)), right: show(right) })
}

fn hint(wrong: &str, known: &[String]) -> String {
    const SHOWN: usize = 10;
    match suggest(wrong, known.iter().map(String::as_str)) {
        Some(near) => format!("did you mean {near:?}?"),
        None if known.is_empty() => "it holds keys only".to_owned(),
        None if known.len() <= SHOWN => format!("it has {known:?}"),
        None => format!("it has {:?} and {} more", &known[..SHOWN], known.len() - SHOWN),
    }
}
