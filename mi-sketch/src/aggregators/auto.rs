//! `auto`.

use mi_core::{Aggregator, Value};
use serde::{Deserialize, Serialize};

use super::sum::Total;
use super::tally::LimitedTally;
use super::{Avg, Mode};

/// [`Avg`] for numbers and vectors, and [`Mode`] for labels. Its name is `auto`.
#[derive(Clone, Copy, Debug, Default)]
pub struct AutoAggregator;

built_in!(Aggregator: AutoAggregator, super::summary("auto", "The mean of numbers and vectors, the mode of labels"));

/// The state of whichever aggregator the first value called for.
#[derive(Debug, Serialize, Deserialize)]
pub enum Chosen {
    Neither,
    Avg(Total),
    Mode(LimitedTally),
}

impl Aggregator for AutoAggregator {
    type State = Chosen;

    fn start(&self) -> Chosen {
        Chosen::Neither
    }

    #[inline]
    fn fold(&self, state: &mut Chosen, value: Value<'_>) {
        if let Chosen::Neither = state {
            *state = match value {
                Value::Label(_) => Chosen::Mode(Mode::default().start()),
                _ => Chosen::Avg(Avg.start()),
            };
        }
        match state {
            Chosen::Avg(total) => Avg.fold(total, value),
            Chosen::Mode(tally) => Mode::default().fold(tally, value),
            Chosen::Neither => {}
        }
    }

    fn combine(&self, state: &mut Chosen, later: Chosen) {
        match (state, later) {
            (Chosen::Avg(total), Chosen::Avg(later)) => Avg.combine(total, later),
            (Chosen::Mode(tally), Chosen::Mode(later)) => Mode::default().combine(tally, later),
            (state @ Chosen::Neither, later) => *state = later,
            _ => {}
        }
    }

    fn finish<'s>(&self, state: &'s Chosen) -> Option<Value<'s>> {
        match state {
            Chosen::Avg(total) => Avg.finish(total),
            Chosen::Mode(tally) => Mode::default().finish(tally),
            Chosen::Neither => None,
        }
    }
}
