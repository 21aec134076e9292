//! Tables and sketches for the tests.

use mi_core::ndarray::Array2;
use mi_core::{AnyAggregator, Column, KeyColumn, KeyRules, Kind, Options, Registry, Role};
use mi_sketch::{CandidateBuilder, CandidateSketch, Sketcher, TargetSketch};
use rand::{RngExt, SeedableRng};
use rand_xoshiro::Xoshiro256PlusPlus;

pub(crate) const SAMPLERS: [&str; 5] = ["tupsk", "lv2sk", "prisk", "csk", "indsk"];

pub(crate) fn rng(seed: u64) -> Xoshiro256PlusPlus {
    Xoshiro256PlusPlus::seed_from_u64(seed)
}

pub(crate) fn registry() -> Registry {
    Registry::linked().unwrap()
}

pub(crate) fn sketcher(sampler: &str, size: usize) -> Sketcher {
    Sketcher::from_registry(&registry(), "xxh3", sampler).unwrap().size(size).unwrap()
}

pub(crate) fn aggregator(name: &str) -> AnyAggregator {
    registry().aggregator(name, &Options::new()).unwrap()
}

/// One key for each character, with a space for a missing one.
pub(crate) fn letters(text: &str) -> KeyColumn {
    KeyColumn::from_text(KeyRules::Loose, text.chars().map(String::from))
}

pub(crate) fn integers(keys: impl IntoIterator<Item = u32>) -> KeyColumn {
    KeyColumn::from_integers(KeyRules::Loose, keys)
}

pub(crate) fn target(sketcher: &Sketcher, keys: &KeyColumn, values: &Column<'_>) -> TargetSketch {
    let mut builder = sketcher.target(values.kind());
    builder.push(&[keys], values).unwrap();
    builder.finish().unwrap()
}

/// A sketch with one feature, "x".
pub(crate) fn candidate(
    sketcher: &Sketcher,
    keys: &KeyColumn,
    values: &Column<'_>,
    aggregator: impl Into<AnyAggregator>,
) -> CandidateSketch {
    let mut builder = sketcher.candidate().feature("x", values.kind(), aggregator).unwrap();
    builder.push(&[keys], &[values.view()]).unwrap();
    builder.finish().unwrap()
}

/// The result for one key that has these values. It is checked against a merge at every split.
pub(crate) fn aggregate(aggregator: impl Into<AnyAggregator>, values: &Column<'_>) -> Column<'static> {
    let (aggregator, registry) = (aggregator.into(), registry());
    let of = |rows: std::ops::Range<usize>| {
        candidate(
            &Sketcher::default(),
            &integers(rows.clone().map(|_| 1)),
            &values.take(rows),
            aggregator.clone(),
        )
    };
    let whole = of(0..values.len());
    for split in 0..=values.len() {
        let merged = of(0..split).merge(&of(split..values.len()), &registry).unwrap();
        assert_eq!(merged.to_bytes(), whole.to_bytes(), "{aggregator:?} of {values:?} split at {split}");
    }
    whole.features()[0].values().clone()
}

/// A table with skewed keys and a column of each kind, all with ties and missing values.
pub(crate) struct Table {
    pub(crate) keys: Vec<String>,
    pub(crate) columns: [Column<'static>; 3],
}

impl Table {
    pub(crate) fn random(seed: u64, rows: usize, keys: u32) -> Self {
        let mut rng = rng(seed);
        let mut draw = |below: u32| {
            let drawn = rng.random_range(0..below).min(rng.random_range(0..below));
            rng.random_bool(0.9).then_some(drawn)
        };
        let number = |drawn: u32| [0.1, -0.0, 0.0, 1e-30, -7.3, 1e25, 2.5, -1e25][drawn as usize];
        let keys = (0..rows).map(|_| draw(keys).map_or(String::new(), |key| format!("k{key}"))).collect();
        let labels = Column::optional_labels((0..rows).map(|_| draw(6).map(|label| format!("é{label}"))));
        let numbers = Column::optional_numbers((0..rows).map(|_| draw(8).map(number)));
        let vectors = Array2::from_shape_simple_fn((rows, 2), || draw(8).map_or(f64::NAN, number));
        Self { keys, columns: [labels, numbers, Column::vectors(vectors.view())] }
    }

    pub(crate) fn rows(&self) -> Vec<usize> {
        (0..self.keys.len()).collect()
    }

    pub(crate) fn keys(&self, rows: &[usize]) -> KeyColumn {
        KeyColumn::from_text(KeyRules::Loose, rows.iter().map(|&row| &self.keys[row]))
    }

    /// A sketch of these batches, with each aggregator but those `without` on each kind it accepts.
    pub(crate) fn sketch<'a>(
        &self,
        sketcher: &Sketcher,
        without: &[&str],
        batches: impl IntoIterator<Item = &'a [usize]>,
    ) -> CandidateSketch {
        let registry = registry();
        let (mut builder, mut kinds): (CandidateBuilder, Vec<Kind>) = (sketcher.candidate(), Vec::new());
        let aggregators = registry.entries().filter(|entry| entry.role() == Role::Aggregator);
        for info in aggregators.map(|entry| entry.info()).filter(|info| !without.contains(&info.name)) {
            for &kind in info.kinds {
                let aggregator = registry.aggregator(info.name, &Options::new()).unwrap();
                builder = builder.feature(format!("{} {kind}", info.name), kind, aggregator).unwrap();
                kinds.push(kind);
            }
        }
        for rows in batches {
            let taken = self.columns.each_ref().map(|column| column.take(rows.iter().copied()));
            let values: Vec<_> = kinds.iter().map(|&kind| taken[kind as usize].view()).collect();
            builder.push(&[&self.keys(rows)], &values).unwrap();
        }
        builder.finish().unwrap()
    }
}
