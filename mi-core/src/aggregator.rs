//! The plug point that reduces a key's values to one.

use serde::Serialize;
use serde::de::DeserializeOwned;

use crate::{Column, Described, Kind, Options, Value};

/// Reduces the values that a candidate table holds for one key to one feature value.
///
/// The methods take one value so that they are easy to write. [`AnyAggregator`](crate::AnyAggregator)
/// compiles them into a loop over a batch, so no dynamic call is made per row.
///
/// A sketch stores the states beside the aggregator's name and [options](crate::Component::to_options),
/// from which a later merge builds the aggregator again.
pub trait Aggregator: Described + 'static {
    /// What is remembered for one key.
    type State: Serialize + DeserializeOwned + Send + 'static;

    /// The kind of value that comes out for a column of `input`. By default, the same.
    fn output(&self, input: Kind) -> Kind {
        input
    }

    /// The state of a key that has no values yet.
    fn start(&self) -> Self::State;

    /// Takes in one more value. It is never missing, and its kind is one of [`Info::kinds`](crate::Info).
    fn fold(&self, state: &mut Self::State, value: Value<'_>);

    /// Takes in the state of rows that come after those of `state`. The outcome must equal that of
    /// folding all the values in turn: this is what makes sketches merge exactly.
    fn combine(&self, state: &mut Self::State, later: Self::State);

    /// The result, or `None` for a missing one.
    fn finish<'s>(&self, state: &'s Self::State) -> Option<Value<'s>>;

    /// What takes a value out of a state again, if anything does so exactly. It makes sliding windows quick.
    /// It is given only labels and finite numbers.
    #[doc(hidden)]
    fn retraction(&self) -> Option<fn(&mut Self::State, Value<'_>)> {
        None
    }

    /// The result for a window of time that has no values, if it is not that of a new state.
    #[doc(hidden)]
    fn of_empty_window(&self) -> Option<f64> {
        None
    }

    /// The options that a state itself holds. Format 1 of a sketch records none, so they come from here.
    #[doc(hidden)]
    fn options_in(&self, state: &Self::State) -> Options {
        let _ = state;
        Options::new()
    }

    /// A quicker way to the results of so many `groups`, from all their rows as pairs of a row and
    /// its group. They must be those of folding and finishing, which is done if this gives `None`.
    #[doc(hidden)]
    fn at_once(&self, column: &Column<'_>, rows: &[(u32, u32)], groups: usize) -> Option<Column<'static>> {
        let _ = (column, rows, groups);
        None
    }
}
