//! What the joins of a feature's path read, and what they lend each other.

use mi_core::Component;
use mi_sketch::{Count, Distinct, Sum};
use mi_tables::{Grain, Time};

use super::types::{Dating, Feature, Join, KeyPair, Matching, ROW_COUNT};

impl Feature {
    /// One that has neither a name nor any figures yet.
    pub(crate) fn new(path: Vec<Join>, column: &str, agg: &str) -> Self {
        Self {
            name: String::new(),
            path,
            column: column.to_owned(),
            agg: agg.to_owned(),
            agg_options: Vec::new(),
            window: None,
            age: false,
            distance: false,
            fractions: false,
            filled: 0.0,
            score: 0.0,
            gain: None,
            explained: None,
            doubtful: false,
            filler: false,
        }
    }

    /// The join to the table that has its column. A plan is checked for having one before it is carried out.
    pub(crate) fn join(&self) -> &Join {
        &self.path[self.path.len() - 1]
    }

    /// The join whose rows are aggregated.
    pub(crate) fn aggregated(&self) -> &Join {
        self.path.iter().find(|join| !join.lends).unwrap_or(self.join())
    }

    /// Those of its path, and those through which they are dated.
    pub(crate) fn joins(&self) -> impl Iterator<Item = &Join> {
        self.path.iter().flat_map(|join| [join].into_iter().chain(join.through()))
    }

    /// Gives `work` each of [those](Self::joins), with the columns of its table that the feature reads.
    pub(crate) fn for_each_join(&mut self, mut work: impl FnMut(&mut Join, Vec<String>)) {
        let own = (!self.counts_rows() && !self.distance).then(|| self.column.clone());
        for at in 0..self.path.len() {
            let (join, later) = (&self.path[at], &self.path[at + 1..]);
            let columns = join.columns().chain(join.lent_to(later)).map(str::to_owned);
            let columns = columns.chain(own.clone().filter(|_| later.is_empty())).collect();
            work(&mut self.path[at], columns);
            if let Some(Dating { column, through: Some(through), .. }) = &mut self.path[at].dated {
                let columns = through.columns().chain([&**column]).map(str::to_owned).collect();
                work(through, columns);
            }
        }
    }

    /// The pairs whose left columns are the query's.
    pub(crate) fn query_pairs(&self) -> impl Iterator<Item = &KeyPair> {
        self.path.iter().enumerate().flat_map(move |(at, join)| {
            join.on
                .iter()
                .filter(move |pair| self.path[..at].iter().all(|it| it.own_column(&pair.left).is_none()))
        })
    }

    /// The query's columns in its joins.
    pub(crate) fn query_key(&self) -> Vec<String> {
        let mut key = Vec::new();
        self.query_pairs()
            .for_each(|pair| key.extend((!key.contains(&pair.left)).then(|| pair.left.clone())));
        key
    }

    pub(crate) fn counts_rows(&self) -> bool {
        self.column == ROW_COUNT && self.agg == Count::INFO.name
    }

    /// Whether a key that joins no rows gets 0, and not an empty cell.
    pub(crate) fn is_zero_without_rows(&self) -> bool {
        let is_total = [Count::INFO.name, Distinct::INFO.name, Sum::INFO.name].contains(&&*self.agg);
        self.counts_rows() || (is_total && self.aggregated().dated.is_some())
    }

    pub(crate) fn needs_cutoff(&self) -> bool {
        self.age || self.path.iter().any(|join| join.dated.is_some())
    }

    pub(super) fn is_zoned(&self) -> bool {
        self.aggregated().dated.as_ref().is_some_and(|dating| dating.zoned)
    }
}

impl Join {
    /// The name by which later joins know one of its table's columns.
    pub(crate) fn lent_name(&self, column: &str) -> String {
        format!("{}:{column}", self.table)
    }

    /// The column of its table that has this [name](Self::lent_name), if any has.
    pub(crate) fn own_column<'a>(&self, name: &'a str) -> Option<&'a str> {
        name.strip_prefix(&self.table)?.strip_prefix(':')
    }

    /// The columns of its table that these joins start from.
    pub(crate) fn lent_to<'a>(&self, later: &'a [Self]) -> impl Iterator<Item = &'a str> {
        later.iter().flat_map(|join| &join.on).filter_map(|pair| self.own_column(&pair.left))
    }

    pub(super) fn through(&self) -> Option<&Self> {
        self.dated.as_ref()?.through.as_deref()
    }

    /// The columns of its table that decide which rows join.
    pub(super) fn columns(&self) -> impl Iterator<Item = &str> {
        let labelled = self.filter.iter().map(|(column, _)| column);
        let time = self.dated.iter().filter(|dating| dating.through.is_none()).map(|dating| &dating.column);
        let own = self.on.iter().map(|pair| &pair.right).chain(labelled).chain(time).map(String::as_str);
        own.chain(self.lent_to(self.through().map_or(&[], std::slice::from_ref)))
    }

    /// Whether the two join the same rows, if they read their table alike.
    pub(super) fn has_rows_of(&self, other: &Self) -> bool {
        (&self.table, &self.on, self.shape, &self.filter, &self.dated, self.lends)
            == (&other.table, &other.on, other.shape, &other.filter, &other.dated, other.lends)
    }

    /// Whether the two look for the same keys.
    pub(super) fn has_left_side_of(&self, other: &Self) -> bool {
        if self.on.iter().any(|pair| matches!(pair.matching, Matching::Name | Matching::Nearest { .. })) {
            return (&self.table, self.shape, &self.on) == (&other.table, other.shape, &other.on);
        }
        self.on.iter().map(|it| (&it.left, it.matching)).eq(other.on.iter().map(|it| (&it.left, it.matching)))
    }

    /// The grain at which times are joined, if any are.
    pub(crate) fn grain(&self) -> Option<Grain> {
        self.on.iter().find_map(|pair| pair.matching.period()).map(|(grain, _)| grain)
    }

    /// The column that dates its rows, as `TABLE:COLUMN` if it is another table's.
    pub(crate) fn dated_by(&self) -> Option<String> {
        let Dating { column, through, .. } = self.dated.as_ref()?;
        Some(through.as_ref().map_or(column.clone(), |through| through.lent_name(column)))
    }

    pub(crate) fn right(&self) -> Vec<String> {
        self.on.iter().map(|pair| pair.right.clone()).collect()
    }

    pub(crate) fn left(&self) -> Vec<String> {
        self.on.iter().map(|pair| pair.left.clone()).collect()
    }
}

impl KeyPair {
    pub(crate) fn new(left: &str, right: &str, matching: Matching) -> Self {
        Self { left: left.to_owned(), right: right.to_owned(), matching, matched: Default::default() }
    }
}

impl Dating {
    /// The first cut-off at which a row of this time is known. `None` for a year that stands among quarters.
    pub(super) fn known_from(&self, time: Time) -> Option<i64> {
        time.is_within(self.grain).then(|| time.end(self.grain, self.zoned))
    }
}
