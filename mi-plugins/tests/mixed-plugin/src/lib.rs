//! A Rust plugin that the tests load: twins of built-ins of all four plug points, and a type that panics.
#![forbid(unsafe_code)]

use mi_core::{
    Aggregator, Component, ConditionalSample, Estimate, Estimator, Hasher, Info, Kind, Options, Result,
    RowPicker, Sample, Sampler, Value,
};
use mi_sketch::{Avg, Count, Csk, Indsk, Last, Lv2sk, Mode, Std, Xxh3};

mi_plugins::export!(
    Hasher: Twin<Xxh3>,
    Sampler: Twin<Lv2sk>,
    Sampler: Twin<Csk>,
    Sampler: Twin<Indsk>,
    Aggregator: Twin<Avg>,
    Aggregator: Twin<Count>,
    Aggregator: Twin<Last>,
    Aggregator: Twin<Mode>,
    Aggregator: Twin<Std>,
    Estimator: Twin<mi_estimators::AutoEstimator>,
    Hasher: Panics,
    Sampler: Panics,
    Aggregator: Panics,
);

/// Has the name of the built-in, and so needs a registry of its own.
struct Twin<T>(T);

impl<T: Component> Component for Twin<T> {
    const INFO: Info = T::INFO;

    fn from_options(options: &Options) -> Result<Self> {
        T::from_options(options).map(Self)
    }
}

impl<T: Component + Hasher> Hasher for Twin<T> {
    fn hash(&self, bytes: &[u8], seed: u64) -> u64 {
        self.0.hash(bytes, seed)
    }
}

impl<T: Component + Sampler> Sampler for Twin<T> {
    fn pick_rows(&self, size: usize, seed: u64) -> Box<dyn RowPicker> {
        self.0.pick_rows(size, seed)
    }

    fn rank_keys(&self, hashes: &mut [u64], seed: u64) {
        self.0.rank_keys(hashes, seed);
    }

    fn aggregates(&self) -> bool {
        self.0.aggregates()
    }
}

impl<T: Component + Aggregator> Aggregator for Twin<T> {
    type State = T::State;

    fn output(&self, input: Kind) -> Kind {
        self.0.output(input)
    }

    fn start(&self) -> T::State {
        self.0.start()
    }

    fn fold(&self, state: &mut T::State, value: Value<'_>) {
        self.0.fold(state, value);
    }

    fn combine(&self, state: &mut T::State, later: T::State) {
        self.0.combine(state, later);
    }

    fn finish<'s>(&self, state: &'s T::State) -> Option<Value<'s>> {
        self.0.finish(state)
    }
}

impl<T: Component + Estimator> Estimator for Twin<T> {
    fn estimate(&self, sample: &Sample<'_>) -> Result<Estimate> {
        self.0.estimate(sample)
    }

    fn estimate_conditional(&self, sample: &ConditionalSample<'_>) -> Result<Estimate> {
        self.0.estimate_conditional(sample)
    }
}

struct Panics;

impl Component for Panics {
    const INFO: Info = Info::new("panics", "Panics at its first row");

    fn from_options(_: &Options) -> Result<Self> {
        Ok(Self)
    }
}

impl Hasher for Panics {
    fn hash(&self, _: &[u8], _: u64) -> u64 {
        panic!("in hash")
    }
}

impl Sampler for Panics {
    fn pick_rows(&self, size: usize, _: u64) -> Box<dyn RowPicker> {
        mi_core::lowest_ranked(size, |_, _| panic!("in rank"))
    }
}

impl Aggregator for Panics {
    type State = ();

    fn start(&self) {}

    fn fold(&self, (): &mut (), _: Value<'_>) {
        panic!("in fold")
    }

    fn combine(&self, (): &mut (), (): ()) {}

    fn finish<'s>(&self, (): &'s ()) -> Option<Value<'s>> {
        None
    }
}
