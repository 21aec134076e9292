use std::collections::BTreeMap;
use std::sync::Arc;

use mi_core::{Aggregator, Column, Described, Info, Kind, MISSING_KEY, Value, mix};
use mi_sketch::{CandidateSketch, Count, Sketcher, Sum};
use rand::seq::SliceRandom;

use crate::support::{SAMPLERS, Table, candidate, integers, registry, rng, sketcher};

fn of_keys(sketcher: &Sketcher, keys: impl IntoIterator<Item = u32>) -> CandidateSketch {
    let mut builder = sketcher.candidate();
    builder.push(&[&integers(keys)], &[]).unwrap();
    builder.finish().unwrap()
}

#[test]
fn a_key_is_kept_with_all_its_rows_exactly_when_its_rank_is_under_the_threshold() {
    let table = Table::random(1, 8000, 2000);
    let keys = table.keys(&table.rows());
    for sampler in SAMPLERS {
        let sketcher = sketcher(sampler, 50);
        let sketch = candidate(&sketcher, &keys, &Column::numbers(0..8000), Sum);
        let hashes = sketcher.hash_keys(&[&keys]).unwrap();
        let mut ranks = hashes.clone();
        sketcher.rank_keys(&mut ranks);
        let mut groups: BTreeMap<u64, Vec<usize>> = BTreeMap::new();
        for row in (0..8000).filter(|&row| hashes[row] != MISSING_KEY && ranks[row] <= sketch.threshold()) {
            groups.entry(hashes[row]).or_default().push(row);
        }
        let sums = groups.values().map(|rows| if sampler == "csk" { rows[0] } else { rows.iter().sum() });
        assert_eq!(sketch.key_hashes(), Vec::from_iter(groups.keys().copied()));
        assert_eq!(sketch.key_rows(), Vec::from_iter(groups.values().map(|rows| rows.len() as u64)));
        assert_eq!(sketch.features()[0].values(), &Column::numbers(sums), "{sampler}");
        let missing = table.keys.iter().filter(|key| key.is_empty()).count() as u64;
        assert_eq!((groups.len(), sketch.rows(), sketch.missing_keys()), (50, 8000, missing));
    }
}

#[test]
fn a_sketch_is_complete_up_to_its_size() {
    let sketcher = sketcher("tupsk", 10);
    let (empty, full, over) =
        (of_keys(&sketcher, 0..0), of_keys(&sketcher, 0..10), of_keys(&sketcher, 0..11));
    assert_eq!([&empty, &full, &over].map(CandidateSketch::is_complete), [true, true, false]);
    assert_eq!([&empty, &full, &over].map(CandidateSketch::distinct_keys), [0.0, 10.0, 11.0]);
    assert_eq!(full.threshold(), u64::MAX);
}

#[test]
fn bytes_depend_on_neither_batches_nor_row_order() {
    let table = Table::random(2, 2500, 300);
    let mut rows = table.rows();
    for sampler in ["tupsk", "indsk"] {
        let sketcher = sketcher(sampler, 30);
        let whole = table.sketch(&sketcher, &["first", "last"], [&rows[..]]).to_bytes();
        rows.shuffle(&mut rng(3));
        assert_eq!(table.sketch(&sketcher, &["first", "last"], rows.chunks(17)).to_bytes(), whole);
    }
}

#[test]
fn a_dictionary_holds_only_the_labels_in_use() {
    let values = Column::labels((0..500).map(|row| row.to_string()));
    let sketch = candidate(&sketcher("tupsk", 7), &integers(0..500), &values, mi_sketch::First);
    assert_eq!(sketch.features()[0].values().try_labels().unwrap().code_count(), 7);
}

/// Each state holds a clone of the `Arc`, which therefore counts them.
struct Counted(Arc<()>);

#[derive(serde::Serialize, serde::Deserialize)]
struct Token(Arc<()>);

impl Described for Counted {
    fn info(&self) -> &Info {
        const { &Info::new("counted", "") }
    }
}

impl Aggregator for Counted {
    type State = Token;

    fn start(&self) -> Token {
        Token(Arc::clone(&self.0))
    }

    fn fold(&self, _: &mut Token, _: Value<'_>) {}

    fn combine(&self, _: &mut Token, _: Token) {}

    fn finish<'s>(&self, _: &'s Token) -> Option<Value<'s>> {
        None
    }
}

#[test]
fn states_do_not_grow_with_the_number_of_keys() {
    let states = Arc::new(());
    let mut builder =
        sketcher("tupsk", 100).candidate().feature("x", Kind::Numbers, Counted(states.clone())).unwrap();
    // Falling hashes are the worst case: every key is let in.
    let hashes: Vec<u64> = (0..50_000).rev().collect();
    builder.push_hashed(&hashes, &[Column::numbers(0..50_000)]).unwrap();
    assert!((100..1200).contains(&Arc::strong_count(&states)));
    assert_eq!(builder.finish().unwrap().key_hashes(), Vec::from_iter(0..100));
}

#[test]
fn the_estimate_of_distinct_keys_is_unbiased() {
    let keys = integers((0..3000).map(|row| row % 1000));
    for (hasher, sampler) in [("xxh3", "tupsk"), ("murmur3", "tupsk"), ("xxh3", "indsk")] {
        let sketcher = Sketcher::from_registry(&registry(), hasher, sampler).unwrap().size(64).unwrap();
        let estimate = |seed| {
            candidate(&sketcher.clone().seed(mix(seed, 0)), &keys, &Column::numbers([0; 3000]), Count)
                .distinct_keys()
        };
        // The standard error of this mean is 1000 / √64 / √100.
        let mean = (0..100).map(estimate).sum::<f64>() / 100.0;
        assert!((mean - 1000.0).abs() < 50.0, "{hasher}, {sampler}: {mean}");
    }
}

#[test]
fn containment_is_the_share_of_keys_that_the_other_has() {
    for sampler in ["tupsk", "indsk"] {
        for (size, tolerance) in [(10_000, 0.0), (1000, 0.1)] {
            let sketcher = sketcher(sampler, size);
            let (small, large) = (of_keys(&sketcher, 0..4000), of_keys(&sketcher, 2000..10_000));
            assert!((small.containment(&large).unwrap().unwrap() - 0.5).abs() <= tolerance);
            assert!((large.containment(&small).unwrap().unwrap() - 0.25).abs() <= tolerance);
            assert_eq!(of_keys(&sketcher, 0..0).containment(&large), Ok(None));
        }
    }
}
