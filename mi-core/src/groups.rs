//! Aggregators as trait objects that work a batch at a time.

use std::fmt;
use std::ops::Range;
use std::sync::Arc;

use crate::{Aggregator, Column, ColumnBuilder, Described, Error, Info, Kind, Options, Result, Value};

/// Any [`Aggregator`], with its type erased. The registry gives these out, and `.into()` makes one.
#[derive(Clone)]
pub struct AnyAggregator(Arc<dyn ErasedAggregator>);

impl AnyAggregator {
    /// The aggregator's description.
    pub fn info(&self) -> &Info {
        self.0.info()
    }

    /// The options that differ from their defaults, as a sketch records them.
    pub fn chosen_options(&self) -> Options {
        self.0.chosen_options()
    }

    /// An aggregator that keeps its states in its own way, as one in C does.
    #[doc(hidden)]
    pub fn from_erased(erased: Arc<dyn ErasedAggregator>) -> Self {
        Self(erased)
    }

    /// Starts aggregating a column of `input`, or fails if the aggregator does not accept it.
    #[doc(hidden)]
    pub fn groups(&self, input: Kind) -> Result<Groups> {
        let name = self.info().name;
        if !self.info().kinds.contains(&input) {
            return Err(Error::UnsupportedKind { name: name.to_owned(), kind: input });
        }
        Ok(Groups { input, width: None, store: Arc::clone(&self.0).store(input) })
    }

    /// The results of so many `groups`, from all their rows as pairs of a row and its group.
    #[doc(hidden)]
    pub fn aggregate(
        &self,
        column: &Column<'_>,
        rows: &[(u32, u32)],
        groups: usize,
    ) -> Result<Column<'static>> {
        if let Some(results) = self.0.all_at_once(column, rows, groups) {
            return Ok(results);
        }
        let mut states = self.groups(column.kind())?;
        states.fold(column, rows)?;
        states.finish(&(0..groups as u32).collect::<Vec<_>>())
    }
}

impl<A: Aggregator> From<A> for AnyAggregator {
    fn from(aggregator: A) -> Self {
        Self(Arc::new(aggregator))
    }
}

impl fmt::Debug for AnyAggregator {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_tuple("AnyAggregator").field(&self.info().name).finish()
    }
}

/// One aggregator's states for the keys of one column.
///
/// Groups are numbered by the caller, densely from 0. A group starts empty when first named.
pub struct Groups {
    input: Kind,
    width: Option<usize>,
    store: Box<dyn Store>,
}

impl Groups {
    /// Folds in `column`'s value at `row` for each `(row, group)` in turn, skipping missing ones.
    pub fn fold(&mut self, column: &Column<'_>, rows: &[(u32, u32)]) -> Result<()> {
        if column.kind() != self.input {
            return Err(Error::KindMismatch { expected: self.input, found: column.kind() });
        }
        if let Column::Vectors(vectors) = column
            && !vectors.is_empty()
        {
            let (expected, found) = (*self.width.get_or_insert(vectors.ncols()), vectors.ncols());
            if expected != found {
                return Err(Error::WidthMismatch { expected, found });
            }
        }
        self.store.fold(column, rows)
    }

    /// Empties groups, each named once, so that their numbers can serve other keys.
    pub fn reset(&mut self, groups: &[u32]) -> Result<()> {
        self.store.reset(groups)
    }

    /// The states of the given groups, in the given order.
    pub fn save(&mut self, groups: &[u32]) -> Result<SavedStates> {
        self.store.save(groups)
    }

    /// Combines each saved state, of later rows, into its group.
    pub fn combine(&mut self, saved: &[(u32, &[u8])]) -> Result<()> {
        self.store.combine(saved)
    }

    /// The results of the given groups, in the given order.
    pub fn finish(&mut self, groups: &[u32]) -> Result<Column<'static>> {
        self.store.finish(groups)
    }

    /// The options that a saved state holds, if the aggregator keeps them there.
    pub fn options_in(&self, saved: &[u8]) -> Options {
        self.store.options_in(saved)
    }

    pub(crate) fn into_store(self) -> Box<dyn Store> {
        self.store
    }
}

impl fmt::Debug for Groups {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Groups").field("input", &self.input).finish_non_exhaustive()
    }
}

/// The saved state of each of some groups, end to end.
#[derive(Clone, Debug, Default, PartialEq)]
pub struct SavedStates {
    bytes: Vec<u8>,
    ends: Vec<usize>,
}

impl SavedStates {
    /// Appends the state of the next group.
    pub fn push(&mut self, state: &[u8]) {
        self.bytes.extend_from_slice(state);
        self.ends.push(self.bytes.len());
    }

    /// The states, in the order in which they were saved.
    pub fn iter(&self) -> impl Iterator<Item = &[u8]> {
        let starts = std::iter::once(&0).chain(&self.ends);
        starts.zip(&self.ends).map(|(&start, &end)| &self.bytes[start..end])
    }
}

/// What an [`AnyAggregator`] holds.
// Hiding its export is not enough: its blanket `impl` would show on the page of every aggregator.
#[doc(hidden)]
pub trait ErasedAggregator: Described {
    /// Empty states for a column of `input`.
    fn store(self: Arc<Self>, input: Kind) -> Box<dyn Store>;

    /// As [`Aggregator::at_once`].
    fn all_at_once(&self, _: &Column<'_>, _: &[(u32, u32)], _: usize) -> Option<Column<'static>> {
        None
    }
}

impl<A: Aggregator> ErasedAggregator for A {
    fn store(self: Arc<Self>, input: Kind) -> Box<dyn Store> {
        Box::new(States { aggregator: self, input, states: Vec::new() })
    }

    fn all_at_once(
        &self,
        column: &Column<'_>,
        rows: &[(u32, u32)],
        groups: usize,
    ) -> Option<Column<'static>> {
        self.at_once(column, rows, groups)
    }
}

/// What [`Groups`] holds, with the methods of the same names. Columns are of the declared kind.
#[expect(missing_docs, reason = "`Groups` describes each method")]
pub trait Store: Send {
    fn fold(&mut self, column: &Column<'_>, rows: &[(u32, u32)]) -> Result<()>;
    fn reset(&mut self, groups: &[u32]) -> Result<()>;
    fn save(&mut self, groups: &[u32]) -> Result<SavedStates>;
    fn combine(&mut self, saved: &[(u32, &[u8])]) -> Result<()>;
    fn finish(&mut self, groups: &[u32]) -> Result<Column<'static>>;
    fn options_in(&self, _saved: &[u8]) -> Options {
        Options::new()
    }

    /// Folds consecutive rows into one group, which has been named before.
    fn fold_range(&mut self, column: &Column<'_>, rows: Range<u32>, group: u32) -> Result<()> {
        self.fold(column, &Vec::from_iter(rows.map(|row| (row, group))))
    }

    /// Takes such rows out of it again, and says whether it could.
    fn retract_range(&mut self, _column: &Column<'_>, _rows: Range<u32>, _group: u32) -> bool {
        false
    }

    /// Appends the result of a group that stands for a window of time.
    fn emit(&mut self, group: u32, results: &mut ColumnBuilder) -> Result<()> {
        results.push(self.finish(&[group])?.get(0))
    }
}

struct States<A: Aggregator> {
    aggregator: Arc<A>,
    input: Kind,
    states: Vec<A::State>,
}

impl<A: Aggregator> States<A> {
    /// Makes sure that every group up to `last` has a state.
    fn reach(&mut self, last: Option<u32>) {
        let count = last.map_or(0, |last| last as usize + 1);
        if self.states.len() < count {
            // A wide table has thousands of these, and doubling would leave half of each unused.
            if self.states.capacity() < count {
                self.states.reserve_exact((count - self.states.len()).max(self.states.len() / 8));
            }
            self.states.resize_with(count, || self.aggregator.start());
        }
    }

    fn failed(&self, what: &str, cause: impl fmt::Display) -> Error {
        Error::Failed { name: self.aggregator.info().name.to_owned(), message: format!("{what}: {cause}") }
    }
}

impl<A: Aggregator> Store for States<A> {
    fn fold(&mut self, column: &Column<'_>, rows: &[(u32, u32)]) -> Result<()> {
        self.reach(rows.iter().map(|&(_, group)| group).max());
        let (aggregator, states) = (&*self.aggregator, &mut self.states);
        // Numbers get a loop of their own, in which the aggregator's match on the kind folds away.
        if let Column::Numbers(numbers) = column {
            for &(row, group) in rows {
                if let Some(&number) = numbers.get(row as usize).filter(|number| !number.is_nan()) {
                    aggregator.fold(&mut states[group as usize], Value::Number(number));
                }
            }
        } else if let Column::Labels(labels) = column {
            for &(row, group) in rows {
                if let Some(name) = labels.codes().get(row as usize).and_then(|&code| labels.name(code)) {
                    aggregator.fold(&mut states[group as usize], Value::Label(name.into()));
                }
            }
        } else {
            for &(row, group) in rows {
                if let Some(value) = column.get(row as usize) {
                    aggregator.fold(&mut states[group as usize], value);
                }
            }
        }
        Ok(())
    }

    fn fold_range(&mut self, column: &Column<'_>, rows: Range<u32>, group: u32) -> Result<()> {
        self.reach(Some(group));
        let (aggregator, state) = (&*self.aggregator, &mut self.states[group as usize]);
        for_each_value(column, rows, |value| aggregator.fold(state, value));
        Ok(())
    }

    fn retract_range(&mut self, column: &Column<'_>, rows: Range<u32>, group: u32) -> bool {
        let is_plain = match column {
            Column::Numbers(numbers) => !rows.clone().any(|row| numbers[row as usize].is_infinite()),
            other => other.kind() == Kind::Labels,
        };
        let Some(retract) = self.aggregator.retraction().filter(|_| is_plain) else { return false };
        for_each_value(column, rows, |value| retract(&mut self.states[group as usize], value));
        true
    }

    fn emit(&mut self, group: u32, results: &mut ColumnBuilder) -> Result<()> {
        let result = self.aggregator.finish(&self.states[group as usize]);
        results
            .push(result.or_else(|| self.aggregator.of_empty_window().map(Value::Number)))
            .map_err(|cause| self.failed("its results do not make a column", cause))
    }

    fn reset(&mut self, groups: &[u32]) -> Result<()> {
        for &group in groups {
            if let Some(state) = self.states.get_mut(group as usize) {
                *state = self.aggregator.start();
            }
        }
        Ok(())
    }

    fn save(&mut self, groups: &[u32]) -> Result<SavedStates> {
        self.reach(groups.iter().copied().max());
        let mut saved = SavedStates::default();
        for &group in groups {
            postcard::to_io(&self.states[group as usize], &mut saved.bytes)
                .map_err(|cause| self.failed("its state cannot be saved", cause))?;
            saved.ends.push(saved.bytes.len());
        }
        Ok(saved)
    }

    fn combine(&mut self, saved: &[(u32, &[u8])]) -> Result<()> {
        self.reach(saved.iter().map(|&(group, _)| group).max());
        for &(group, bytes) in saved {
            let later = match postcard::take_from_bytes(bytes) {
                Ok((later, [])) => later,
                Ok(_) => return Err(self.failed("a saved state cannot be read", "bytes are left over")),
                Err(cause) => return Err(self.failed("a saved state cannot be read", cause)),
            };
            self.aggregator.combine(&mut self.states[group as usize], later);
        }
        Ok(())
    }

    fn options_in(&self, saved: &[u8]) -> Options {
        postcard::from_bytes(saved).map(|state| self.aggregator.options_in(&state)).unwrap_or_default()
    }

    fn finish(&mut self, groups: &[u32]) -> Result<Column<'static>> {
        self.reach(groups.iter().copied().max());
        let results = groups.iter().map(|&group| self.aggregator.finish(&self.states[group as usize]));
        Column::from_values(self.aggregator.output(self.input), results)
            .map_err(|cause| self.failed("its results do not make a column", cause))
    }
}

/// Gives `work` each value of these rows that is not missing.
#[inline]
fn for_each_value(column: &Column<'_>, rows: Range<u32>, mut work: impl FnMut(Value<'_>)) {
    let rows = rows.start as usize..rows.end as usize;
    match column {
        Column::Numbers(numbers) => {
            numbers[rows].iter().filter(|number| !number.is_nan()).for_each(|&it| work(Value::Number(it)));
        }
        _ => rows.filter_map(|row| column.get(row)).for_each(work),
    }
}
