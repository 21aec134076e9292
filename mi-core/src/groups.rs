//! Aggregators as trait objects that work a batch at a time.

use std::fmt;
use std::sync::Arc;

use crate::{Aggregator, Column, Error, Info, Kind, Result, Value};

/// Any [`Aggregator`], with its type erased. The registry gives these out, and `.into()` makes one.
#[derive(Clone)]
pub struct AnyAggregator(Arc<dyn Erased>);

impl AnyAggregator {
    /// The aggregator's description.
    pub fn info(&self) -> &Info {
        self.0.describe()
    }

    /// Starts aggregating a column of `input`, or fails if the aggregator does not accept it.
    #[doc(hidden)]
    pub fn groups(&self, input: Kind) -> Result<Groups> {
        let name = self.info().name;
        if !self.info().kinds.contains(&input) {
            return Err(Error::UnsupportedKind { name: name.to_owned(), kind: input });
        }
        Ok(Groups { input, width: None, store: Arc::clone(&self.0).store() })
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
#[doc(hidden)]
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
        self.store.fold(column, rows);
        Ok(())
    }

    /// Empties a group, so that its number can serve another key.
    pub fn reset(&mut self, group: u32) {
        self.store.reset(group);
    }

    /// Appends a group's state to `out`, in the postcard format.
    pub fn save(&mut self, group: u32, out: &mut Vec<u8>) -> Result<()> {
        self.store.save(group, out)
    }

    /// Combines a saved state, of later rows, into a group.
    pub fn combine(&mut self, group: u32, saved: &[u8]) -> Result<()> {
        self.store.combine(group, saved)
    }

    /// The results of the given groups, in the given order.
    pub fn finish(&mut self, groups: &[u32]) -> Result<Column<'static>> {
        self.store.finish(self.input, groups)
    }
}

impl fmt::Debug for Groups {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Groups").field("input", &self.input).finish_non_exhaustive()
    }
}

trait Erased: Send + Sync {
    fn describe(&self) -> &Info;
    fn store(self: Arc<Self>) -> Box<dyn Store>;
}

impl<A: Aggregator> Erased for A {
    fn describe(&self) -> &Info {
        self.info()
    }

    fn store(self: Arc<Self>) -> Box<dyn Store> {
        Box::new(States { aggregator: self, states: Vec::new() })
    }
}

trait Store: Send {
    fn fold(&mut self, column: &Column<'_>, rows: &[(u32, u32)]);
    fn reset(&mut self, group: u32);
    fn save(&mut self, group: u32, out: &mut Vec<u8>) -> Result<()>;
    fn combine(&mut self, group: u32, saved: &[u8]) -> Result<()>;
    fn finish(&mut self, input: Kind, groups: &[u32]) -> Result<Column<'static>>;
}

struct States<A: Aggregator> {
    aggregator: Arc<A>,
    states: Vec<A::State>,
}

impl<A: Aggregator> States<A> {
    /// Makes sure that every group up to `last` has a state.
    fn reach(&mut self, last: Option<u32>) {
        let count = last.map_or(0, |last| last as usize + 1);
        if self.states.len() < count {
            self.states.resize_with(count, || self.aggregator.start());
        }
    }

    fn failed(&self, what: &str, cause: impl fmt::Display) -> Error {
        Error::Failed { name: self.aggregator.info().name.to_owned(), message: format!("{what}: {cause}") }
    }
}

impl<A: Aggregator> Store for States<A> {
    fn fold(&mut self, column: &Column<'_>, rows: &[(u32, u32)]) {
        self.reach(rows.iter().map(|&(_, group)| group).max());
        let (aggregator, states) = (&*self.aggregator, &mut self.states);
        // Numbers get a loop of their own, in which the aggregator's match on the kind folds away.
        if let Column::Numbers(numbers) = column {
            for &(row, group) in rows {
                if let Some(&number) = numbers.get(row as usize).filter(|number| !number.is_nan()) {
                    aggregator.fold(&mut states[group as usize], Value::Number(number));
                }
            }
        } else {
            for &(row, group) in rows {
                if let Some(value) = column.get(row as usize) {
                    aggregator.fold(&mut states[group as usize], value);
                }
            }
        }
    }

    fn reset(&mut self, group: u32) {
        if let Some(state) = self.states.get_mut(group as usize) {
            *state = self.aggregator.start();
        }
    }

    fn save(&mut self, group: u32, out: &mut Vec<u8>) -> Result<()> {
        self.reach(Some(group));
        let written = postcard::to_io(&self.states[group as usize], out);
        written.map(drop).map_err(|cause| self.failed("its state cannot be saved", cause))
    }

    fn combine(&mut self, group: u32, saved: &[u8]) -> Result<()> {
        self.reach(Some(group));
        let later = match postcard::take_from_bytes(saved) {
            Ok((later, [])) => later,
            Ok(_) => return Err(self.failed("a saved state cannot be read", "bytes are left over")),
            Err(cause) => return Err(self.failed("a saved state cannot be read", cause)),
        };
        self.aggregator.combine(&mut self.states[group as usize], later);
        Ok(())
    }

    fn finish(&mut self, input: Kind, groups: &[u32]) -> Result<Column<'static>> {
        self.reach(groups.iter().copied().max());
        let results = groups.iter().map(|&group| self.aggregator.finish(&self.states[group as usize]));
        Column::from_values(self.aggregator.output(input), results)
            .map_err(|cause| self.failed("its results do not make a column", cause))
    }
}
