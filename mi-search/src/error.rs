//! What can go wrong in a search, an index or an augmentation.

use std::io;
use std::path::{Path, PathBuf};

use mi_tables::{Message, TableError, message};

/// The result of an operation of this crate.
pub type Result<T, E = Error> = std::result::Result<T, E>;

/// A failure of a whole operation. One unreadable table in a lake is not one: it is reported in
/// the result, and the rest is searched.
#[derive(Debug, thiserror::Error)]
#[non_exhaustive]
pub enum Error {
    /// A name, an option or an estimator was at fault.
    #[error(transparent)]
    Core(#[from] mi_core::Error),
    /// A sketch could not be built, read, joined or merged.
    #[error(transparent)]
    Sketch(mi_sketch::Error),
    /// A table could not be read or written.
    #[error(transparent)]
    Table(#[from] TableError),
    /// The file system refused.
    #[error("cannot {action} {}: {source}", path.display())]
    #[non_exhaustive]
    Io {
        /// What was being done.
        action: &'static str,
        /// The file or folder.
        path: PathBuf,
        /// The cause.
        source: io::Error,
    },
    /// The arguments do not fit together.
    #[error("{0}")]
    Usage(String),
    /// A column cannot play the part that it was given.
    #[error("{table}: the column {column:?} {problem}")]
    #[non_exhaustive]
    Column {
        /// The table.
        table: String,
        /// The column.
        column: String,
        /// What is wrong with it.
        problem: String,
    },
    /// A column named for augmentation is not among those that join, or one of a plan lacks its aggregator.
    #[error("cannot add {name:?}: {problem}")]
    #[non_exhaustive]
    NoSuchHit {
        /// The name given.
        name: String,
        /// Why it does not identify one column.
        problem: String,
    },
    /// A table that must be read again is gone, or is not as it was.
    #[error("{table}: {problem}")]
    #[non_exhaustive]
    Stale {
        /// The table.
        table: String,
        /// What happened to its source.
        problem: String,
    },
    /// The output would replace one of the inputs.
    #[error("{} is one of the inputs and will not be overwritten; choose another output", path.display())]
    #[non_exhaustive]
    OutputIsInput {
        /// The output.
        path: PathBuf,
    },
    /// The path holds something other than an index.
    #[error("{} is not an index; {advice}", path.display())]
    #[non_exhaustive]
    NotAnIndex {
        /// The path given.
        path: PathBuf,
        /// What to do.
        advice: &'static str,
    },
    /// The index fails a check.
    #[error("{}", damaged(path, detail))]
    #[non_exhaustive]
    Damaged {
        /// The index.
        path: PathBuf,
        /// What was found.
        detail: String,
    },
    /// The index was written by a later release.
    #[error("the index {} has format version {found}, and this release reads up to {supported}; upgrade misketch", path.display())]
    #[non_exhaustive]
    NewerFormat {
        /// The index.
        path: PathBuf,
        /// Its version.
        found: u32,
        /// The latest version that this release knows.
        supported: u32,
    },
    /// Another process is writing the index.
    #[error("another process is writing the index {}; try again when it has finished", path.display())]
    #[non_exhaustive]
    Locked {
        /// The index.
        path: PathBuf,
    },
    /// Sketches made with different settings do not combine.
    #[error("{what} was built with {setting} {built}, not {asked}; use the same, or build a new index")]
    #[non_exhaustive]
    SettingsDiffer {
        /// The index or sketch.
        what: String,
        /// The first setting that differs.
        setting: &'static str,
        /// Its value there.
        built: String,
        /// The value asked for.
        asked: String,
    },
    /// A plan is damaged, contradicts itself, or was written by a later release.
    #[error("{plan} cannot be used: {problem}")]
    #[non_exhaustive]
    Plan {
        /// What to call it: with its path, if it has one.
        plan: String,
        /// What is wrong with it.
        problem: String,
    },
    /// The progress callback asked to stop.
    #[error("interrupted")]
    Interrupted,
}

impl From<mi_sketch::Error> for Error {
    fn from(error: mi_sketch::Error) -> Self {
        match error {
            mi_sketch::Error::Core(error) => Self::Core(error),
            size @ mi_sketch::Error::InvalidSize { .. } => Self::Usage(size.to_string()),
            other => Self::Sketch(other),
        }
    }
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
    pub(crate) fn in_plan(problem: impl ToString) -> Self {
        Self::Plan { plan: "the plan".to_owned(), problem: problem.to_string() }
    }

    pub(crate) fn io(action: &'static str, path: impl Into<PathBuf>) -> impl FnOnce(io::Error) -> Self {
        move |source| Self::Io { action, path: path.into(), source }
    }
}

pub(crate) fn damaged(index: &Path, detail: &str) -> Message {
    message!(
        "the index {} is damaged: {}; restore it, or delete it and run `mi index` again",
        index.display(),
        detail
    )
}

/// Separates "the data allows no answer, because..." from a failure.
pub(crate) fn answer<T>(result: mi_core::Result<T>) -> Result<Result<T, String>> {
    match result {
        Ok(value) => Ok(Ok(value)),
        Err(mi_core::Error::NoEstimate(reason)) => Ok(Err(reason.to_string())),
        Err(failure) => Err(failure.into()),
    }
}
