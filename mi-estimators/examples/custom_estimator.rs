//! An estimator of your own, used as a generic parameter and by name.
//!
//!     cargo run -p mi-estimators --example custom_estimator

use mi_core::{
    Column, Component, Estimate, Estimator, Info, Kind, OptionInfo, Options, Registry, Result, Sample,
};
use mi_estimators::{Mle, normalized_mi};

/// Rounds both columns down to a grid and counts its cells.
struct Grid {
    step: f64,
}

impl Component for Grid {
    const INFO: Info = Info::new("grid", "Counts the cells of a square grid")
        .pairs(&[(Kind::Numbers, Kind::Numbers)])
        .options(&[OptionInfo::new("step", "1", "The side of a cell")]);

    fn from_options(options: &Options) -> Result<Self> {
        Ok(Self { step: options.number("step", f64::MIN_POSITIVE..)? })
    }
}

impl Estimator for Grid {
    fn estimate(&self, sample: &Sample<'_>) -> Result<Estimate> {
        let cells =
            |numbers: &[f64]| Column::numbers(numbers.iter().map(|number| (number / self.step).floor()));
        let counted =
            Mle.mutual_info(&cells(sample.x().try_numbers()?), &cells(sample.y().try_numbers()?))?;
        Estimate::new(self, counted.mi_raw(), sample.len())
    }
}

mi_core::register!(Estimator: Grid);

fn main() -> Result<()> {
    let (x, y) = (Column::numbers(0..100), Column::numbers((0..100).rev()));

    let generic = normalized_mi(&Grid { step: 10.0 }, &x, &y)?;
    let by_name = Registry::linked()?.estimator("grid", &Options::new().with("step", 10))?;
    assert_eq!(normalized_mi(&*by_name, &x, &y)?, generic);

    // Ten cells of x decide ten cells of y.
    let estimate = by_name.mutual_info(&x, &y)?;
    assert!((estimate.mi() - 10f64.ln()).abs() < 1e-12);
    println!("{}: {:.3} nats, {generic:.2} of the entropy", estimate.estimator(), estimate.mi());
    Ok(())
}
