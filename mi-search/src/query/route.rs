//! How a key comes from the query's own: through joins, and by a translation of names or points.

use std::collections::BTreeMap;

use mi_core::Column;

use crate::plan::{Join, KeyPair, Matching};
use crate::reading::Frame;

#[derive(Clone)]
pub(crate) struct Route {
    /// The joins so far. The query's own keys have none.
    pub(crate) joins: Vec<Join>,
    /// The rows that they lead to, with the keys that they have lent.
    pub(crate) frame: Frame,
    /// The share of the query's keys that they reach.
    pub(crate) coverage: f64,
    pub(crate) over: Option<Over>,
    pub(crate) translated: Option<Translated>,
}

/// A join to a table with several rows for a key. From there on a route has those rows, and not the query's.
#[derive(Clone)]
pub(crate) struct Over {
    /// Its place among the joins, the probe's key that it starts from, and the cut of its table.
    pub(crate) join: usize,
    pub(crate) key: usize,
    pub(crate) cut: usize,
    /// For each of the rows, the target of a row of the query that joins it.
    pub(crate) target: Column<'static>,
}

/// A name or a point, turned into those of some tables.
#[derive(Clone)]
pub(crate) struct Translated {
    /// The route's frame with their keys.
    pub(crate) frame: Frame,
    /// For each of them, how its columns are matched with those that were translated.
    pub(crate) tables: BTreeMap<String, Vec<KeyPair>>,
}

impl Route {
    pub(super) fn from_query(frame: &Frame) -> Self {
        Self { joins: Vec::new(), frame: frame.clone(), coverage: 1.0, over: None, translated: None }
    }

    /// The frame whose keys are looked for.
    pub(super) fn keyed_frame(&self) -> &Frame {
        self.translated.as_ref().map_or(&self.frame, |translated| &translated.frame)
    }

    /// The pairs of a join to this table that are translated.
    pub(crate) fn translated_pairs(&self, table: &str) -> &[KeyPair] {
        self.translated
            .as_ref()
            .and_then(|translated| translated.tables.get(table))
            .map_or(&[], Vec::as_slice)
    }

    /// Whether its last step is to the nearest point.
    pub(crate) fn is_near(&self) -> bool {
        let mut pairs = self.translated.iter().flat_map(|it| it.tables.values().next()).flatten();
        pairs.any(|pair| matches!(pair.matching, Matching::Nearest { .. }))
    }

    /// Whether it may go on to a table, on these pairs of a left and a right column. It never comes back to one.
    pub(crate) fn admits<'a>(
        &self,
        table: &str,
        on: impl Iterator<Item = (&'a String, &'a String)> + Clone,
    ) -> bool {
        let is_joined = |pair: &KeyPair| on.clone().any(|own| own == (&pair.left, &pair.right));
        self.joins.iter().all(|join| join.table != table)
            && self
                .translated
                .as_ref()
                .is_none_or(|it| it.tables.get(table).is_some_and(|pairs| pairs.iter().all(is_joined)))
    }

    /// The table and the column that one of the frame's columns was lent by, unless it is the query's.
    pub(crate) fn lender<'a>(&'a self, name: &'a str) -> Option<(&'a str, &'a str)> {
        self.joins.iter().find_map(|join| Some((&*join.table, join.own_column(name)?)))
    }
}
