//! Ranks the columns of many tables by what they would say about a target after a left join.
//!
//! An [`Engine`] does the work. It [searches](Engine::search) a [`Lake`], which is a folder, tables
//! in memory or an [`Index`]; [builds](Engine::index) such an index; [writes](Engine::augment) the
//! query with the best columns joined on; [applies](Engine::apply) the [`Plan`] of that to new rows; and
//! [estimates](Engine::estimate) one named column.
//!
//! ```
//! use mi_search::{Engine, Lake, Query, SearchOptions, Source};
//! # let folder = tempfile::tempdir()?;
//! # let (trips, lake) = (folder.path().join("trips.csv"), folder.path().join("zones.csv"));
//! # let rows = |row: fn(u32) -> String| (0..200).map(row).collect::<String>();
//! # std::fs::write(&trips, "zone,trips\n".to_owned() + &rows(|i| format!("z{i},{}\n", i * i)))?;
//! # std::fs::write(&lake, "code,people\n".to_owned() + &rows(|i| format!("z{i},{i}.5\n")))?;
//!
//! let query = Query::new(Source::path(trips), ["zone"], "trips");
//! let found = Engine::new()?.search(&query, &Lake::open(lake)?, &SearchOptions::default())?;
//! assert_eq!(found.hits[0].column, "people");
//! # Ok::<(), Box<dyn std::error::Error>>(())
//! ```

// In the order of the data. A module imports only from those above it.
mod error;

mod aside;

mod lists;

mod names;

mod points;

mod notice;

mod wording;

mod engine;

mod options;

mod reading;

mod sketching;

mod index;

mod lake;

mod indexing;

pub mod plan;

mod query;

mod ranking;

mod similarity;

mod select;

mod search;

mod augment;

mod apply;

#[doc(hidden)]
pub mod distributed;
mod estimate;
mod forward_selection;
mod info;
mod report;

#[doc(hidden)]
pub mod front_end;

/// The Arrow crates that [`Source::arrow`] and [`Engine::augment_to_arrow`] speak. Name their types
/// through these paths, or depend on the same major version.
pub use {arrow_array, arrow_schema};
/// The crates whose types appear in this one's options and errors, such as [`mi_core::KeyRules`].
pub use {mi_core, mi_sketch};

pub use augment::{Added, AugmentReport, MatchedName, PassedOver};
pub use engine::{Engine, Progress};
pub use error::{Error, Result};
pub use estimate::EstimateResult;
pub use forward_selection::{ForwardOptions, ForwardResult, ForwardStep};
pub use index::{Index, IndexInfo, IndexedTable};
pub use indexing::IndexReport;
pub use info::TableInfo;
pub use lake::Lake;
pub use mi_tables::{
    ColumnInfo, DateOrder, DecimalMark, Dialect, Grain, ReadOptions, Shape, Source, Stored, TableColumn,
    TableError, TableErrorKind,
};
pub use notice::{Notice, NoticeKind, Skipped};
pub use options::{
    ApplyOptions, AugmentOptions, EstimateOptions, HistoryOptions, IndexOptions, JoinOptions, LakeOptions,
    LinkOptions, SearchOptions, Sort, Window,
};
pub use plan::Plan;
pub use query::Query;
pub use ranking::{Hit, SearchResult, Via};

/// Compiles the examples in the manual.
#[cfg(doctest)]
#[doc = include_str!("../../docs/rust.md")]
struct Manual;
