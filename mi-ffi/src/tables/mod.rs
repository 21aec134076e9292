//! Tables, lakes, and what can be done with them: index, search, augment and apply a plan.

mod apply;
mod augment;
mod augment_report;
mod describe;
mod estimate;
mod fields;
mod forward;
mod hit;
mod index;
mod json;
mod lake;
mod messages;
mod notice;
mod plan;
mod progress;
mod query;
mod request;
mod search;
mod settings;
mod table;

pub use apply::*;
pub use augment::*;
pub use augment_report::*;
pub use describe::*;
pub use estimate::*;
pub use forward::*;
pub use hit::*;
pub use index::*;
pub use lake::*;
use messages::WORDING;
use mi_plugins::abi::MISKETCH_INVALID_OPTION;
use mi_search::{TableError, TableErrorKind};
pub use notice::*;
pub use plan::*;
pub use progress::*;
pub use query::*;
pub use search::*;
pub use table::*;

use crate::error::{
    MISKETCH_CANCELLED, MISKETCH_CORRUPT, MISKETCH_INCOMPATIBLE, MISKETCH_INVALID_ARGUMENT, MISKETCH_IO,
    MISKETCH_TABLE, MISKETCH_UNKNOWN_NAME, Result, fault, misketch_error,
};

/// Switches of a search, an index or an augmentation, joined with `|`.
pub type misketch_flags = u64;
/// Search, augment: rank by full joins in place of sketches.
pub const MISKETCH_EXACT: misketch_flags = 1;
/// Search: return everything that was scored, and not only the best hits with a `q_value` below 0.05.
pub const MISKETCH_ALL: misketch_flags = 2;
/// Search: order the hits by `mi` in place of `score`.
pub const MISKETCH_SORT_BY_MI: misketch_flags = 4;
/// Index: also drop the tables that the lake lacks.
pub const MISKETCH_PRUNE: misketch_flags = 8;
/// Augment: in text output, put ' before each cell that a spreadsheet would run as a formula.
pub const MISKETCH_ESCAPE_FORMULAS: misketch_flags = 16;

/// The `top` that was given, or else `default`. It is an error beside a `rival` that overrides it.
fn top(given: usize, default: usize, rival: Option<&str>) -> Result<usize> {
    match (given, rival) {
        (0, _) => Ok(default),
        (_, None) => Ok(given),
        (_, Some(rival)) => {
            Err(fault(MISKETCH_INVALID_OPTION, format!("top cannot be used with {rival}; leave it at 0")))
        }
    }
}

/// Whether each of `known` is set. Any other flag is an error, so that no request is ignored.
fn switches<const N: usize>(flags: misketch_flags, known: [misketch_flags; N]) -> Result<[bool; N]> {
    match known.iter().fold(flags, |rest, flag| rest & !flag) {
        0 => Ok(known.map(|flag| flags & flag != 0)),
        rest => Err(fault(
            MISKETCH_INVALID_OPTION,
            format!("flags holds {rest:#x}, which this function does not take"),
        )),
    }
}

impl From<TableError> for misketch_error {
    fn from(error: TableError) -> Self {
        mi_search::Error::Table(error).into()
    }
}

impl From<mi_search::Error> for misketch_error {
    fn from(error: mi_search::Error) -> Self {
        use mi_search::Error;
        let code = match error {
            Error::Core(error) => return error.into(),
            Error::Sketch(error) => return error.into(),
            Error::Table(ref error) => match error.kind() {
                TableErrorKind::Io(_) => MISKETCH_IO,
                TableErrorKind::Option => MISKETCH_INVALID_OPTION,
                _ => MISKETCH_TABLE,
            },
            Error::Io { .. } | Error::Locked { .. } => MISKETCH_IO,
            Error::Column { .. } | Error::Stale { .. } => MISKETCH_TABLE,
            Error::NoSuchHit { .. } => MISKETCH_UNKNOWN_NAME,
            Error::Damaged { .. } | Error::NewerFormat { .. } | Error::Plan { .. } => MISKETCH_CORRUPT,
            Error::SettingsDiffer { .. } => MISKETCH_INCOMPATIBLE,
            Error::Interrupted => MISKETCH_CANCELLED,
            _ => MISKETCH_INVALID_ARGUMENT,
        };
        fault(code, WORDING.error(&error))
    }
}
