use mi_core::ndarray::Array2;
use mi_core::{Column, KeyColumn, KeyRules, Kind, Registry};
use mi_sketch::{Avg, CandidateSketch, Count, Error, Murmur3, Sketcher, Sum, Tupsk};
use rand::RngExt;
use rand::seq::SliceRandom;

use crate::support::{SAMPLERS, Table, candidate, letters, registry, rng, sketcher, target};

#[test]
fn merging_runs_of_rows_in_any_grouping_equals_one_pass() {
    let (mut rng, registry) = (rng(1), registry());
    for (trial, sampler) in SAMPLERS.into_iter().cycle().take(20).enumerate() {
        let table = Table::random(trial as u64, 300, [10, 25, 200, 40][trial / 5]);
        let sketcher = if trial < 15 { sketcher(sampler, 16) } else { sketcher(sampler, 1).unbounded() };
        let (rows, mut cuts) = (table.rows(), vec![0, 0, 300]);
        cuts.extend((0..3).map(|_| rng.random_range(0..300)));
        cuts.sort_unstable();
        let stored = |cut: &[usize]| table.sketch(&sketcher, &[], [&rows[cut[0]..cut[1]]]).to_bytes();
        let mut parts: Vec<_> =
            cuts.windows(2).map(|cut| CandidateSketch::from_bytes(&stored(cut)).unwrap()).collect();
        while parts.len() > 1 {
            let at = rng.random_range(1..parts.len());
            let later = parts.remove(at);
            parts[at - 1] = parts[at - 1].merge(&later, &registry).unwrap();
        }
        assert_eq!(parts[0].to_bytes(), stored(&[0, 300]), "{sketcher:?}");
    }
}

#[test]
fn merging_any_partition_in_any_order_equals_one_pass() {
    let (mut rng, registry, table) = (rng(2), registry(), Table::random(9, 400, 90));
    for (sampler, part) in [("tupsk", 7), ("tupsk", 150), ("lv2sk", 99), ("indsk", 60)] {
        let (sketcher, mut rows) = (sketcher(sampler, 12), table.rows());
        let whole = table.sketch(&sketcher, &["first", "last"], [&rows[..]]);
        rows.shuffle(&mut rng);
        let parts = rows.chunks(part).map(|rows| table.sketch(&sketcher, &["first", "last"], [rows]));
        let merged = parts.reduce(|merged, part| part.merge(&merged, &registry).unwrap()).unwrap();
        assert_eq!(merged.to_bytes(), whole.to_bytes());
    }
}

fn difference<T>(result: mi_sketch::Result<T>) -> &'static str {
    match result.err() {
        Some(Error::Incompatible { what, .. }) => what,
        other => panic!("expected incompatible sketches, found {other:?}"),
    }
}

#[test]
fn merge_join_and_containment_name_the_part_of_the_scheme_that_differs() {
    let (base, values) = (Sketcher::default(), Column::numbers([1]));
    let (ours, left) = (candidate(&base, &letters("a"), &values, Avg), target(&base, &letters("a"), &values));
    for (what, other) in [
        ("hasher", Sketcher::new(Murmur3, Tupsk).to_dyn()),
        ("seed", base.clone().seed(1)),
        ("sampler", sketcher("lv2sk", 1024)),
        ("key rules", base.clone().key_rules(KeyRules::Exact)),
    ] {
        let theirs = candidate(&other, &KeyColumn::from_text(other.scheme().key_rules, ["a"]), &values, Avg);
        assert_eq!(difference(ours.merge(&theirs, &registry())), what);
        assert_eq!(difference(ours.containment(&theirs)), what);
        assert_eq!(difference(left.join(&theirs, "x")), what);
    }
}

#[test]
fn merge_refuses_another_size_or_other_features() {
    let (base, keys, one) = (Sketcher::default(), letters("a"), Column::numbers([1]));
    let vector = |width| Column::vectors(Array2::<f64>::ones((1, width)).view());
    let renamed = base.candidate().feature("y", Kind::Numbers, Avg).unwrap().finish().unwrap();
    let ours = candidate(&base, &keys, &one, Avg);
    for (what, theirs) in [
        ("size", candidate(&sketcher("tupsk", 5), &keys, &one, Avg)),
        ("number of features", base.candidate().finish().unwrap()),
        ("the name of a feature", renamed),
        ("the aggregator of a feature", candidate(&base, &keys, &one, Sum)),
        ("the kind of a feature", candidate(&base, &keys, &vector(2), Avg)),
    ] {
        assert_eq!(difference(ours.merge(&theirs, &registry())), what);
    }
    let [narrow, wide] = [2, 3].map(|width| candidate(&base, &keys, &vector(width), Avg));
    assert_eq!(difference(narrow.merge(&wide, &registry())), "the width of a feature");
}

#[test]
fn merge_needs_the_states_and_the_aggregator() {
    let sketch = candidate(&Sketcher::default(), &letters("ab"), &Column::numbers([1, 2]), Count);
    let stripped = CandidateSketch::from_bytes(&sketch.clone().without_states().to_bytes()).unwrap();
    assert_eq!(stripped.features()[0].values(), sketch.features()[0].values());
    assert_eq!(sketch.merge(&stripped, &registry()), Err(Error::NoStates));
    assert_eq!(stripped.merge(&sketch, &registry()), Err(Error::NoStates));
    let unknown = sketch.merge(&sketch, &Registry::default());
    assert!(matches!(unknown, Err(Error::Core(mi_core::Error::UnknownName { .. }))));
}

#[test]
fn finishing_without_states_equals_dropping_them() {
    let builder = || {
        let mut builder = Sketcher::default().candidate().feature("x", Kind::Numbers, Avg).unwrap();
        builder.push(&[&letters("aba")], &[Column::numbers([1, 2, 4])]).unwrap();
        builder
    };
    assert_eq!(builder().finish_without_states().unwrap(), builder().finish().unwrap().without_states());
}
