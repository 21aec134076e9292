//! An aggregator from outside the library, used by type and by name.

use mi_core::{Aggregator, Column, Component, Info, KeyColumn, KeyRules, Kind, Options, Registry, Value};
use mi_sketch::Sketcher;

/// The largest value less the smallest.
struct Spread;

impl Component for Spread {
    const INFO: Info = Info::new("spread", "The largest value less the smallest").kinds(&[Kind::Numbers]);

    fn from_options(_: &Options) -> mi_core::Result<Self> {
        Ok(Spread)
    }
}

impl Aggregator for Spread {
    type State = (f64, f64);

    fn start(&self) -> (f64, f64) {
        (f64::INFINITY, f64::NEG_INFINITY)
    }

    fn fold(&self, state: &mut (f64, f64), value: Value<'_>) {
        if let Value::Number(number) = value {
            self.combine(state, (number, number));
        }
    }

    fn combine(&self, state: &mut (f64, f64), (low, high): (f64, f64)) {
        *state = (state.0.min(low), state.1.max(high));
    }

    fn finish<'s>(&self, &(low, high): &'s (f64, f64)) -> Option<Value<'s>> {
        (low <= high).then_some(Value::Number(high - low))
    }
}

mi_core::register!(Aggregator: Spread);

fn main() -> mi_sketch::Result<()> {
    let (registry, sketcher) = (Registry::linked()?, Sketcher::default());
    let day = KeyColumn::from_text(KeyRules::Loose, ["monday", "monday"]);

    let mut morning = sketcher.candidate().feature("temperature", Kind::Numbers, Spread)?;
    morning.push(&[&day], &[Column::numbers([4, 9])])?;

    let by_name = registry.aggregator("spread", &Options::new())?;
    let mut evening = sketcher.candidate().feature("temperature", Kind::Numbers, by_name)?;
    evening.push(&[&day], &[Column::numbers([15, 11])])?;

    // The merge finds the aggregator by its name and combines the stored states.
    let whole_day = morning.finish()?.merge(&evening.finish()?, &registry)?;
    let spread = whole_day.feature("temperature")?.values().try_numbers()?;
    assert_eq!(spread, [11.0]);
    println!("the temperature spread over {} degrees", spread[0]);
    Ok(())
}
