use std::collections::{BTreeMap, BTreeSet};

use mi_core::{Column, KeyColumn, MISSING_KEY, Value, mix};
use mi_sketch::{Avg, Max, Sketcher, TargetSketch};

use crate::support::{SAMPLERS, Table, candidate, integers, letters, registry, sketcher, target};

/// The numbers of the rows that are sampled.
fn sampled(sketcher: &Sketcher, keys: &KeyColumn) -> Vec<usize> {
    let sketch = target(sketcher, keys, &Column::numbers(0..keys.len()));
    sketch.target().try_numbers().unwrap().iter().map(|&row| row as usize).collect()
}

/// The keys of the example in section IV-B of the paper: five rare ones, and one with 95 rows.
fn skewed() -> KeyColumn {
    letters(&format!("abcde{}", "f".repeat(95)))
}

/// Asserts that each row of [`skewed`] is sampled as often as expected, within five standard errors.
fn assert_chances(hasher: &str, sampler: &str, of_rare: f64, of_frequent: f64) {
    const SEEDS: u64 = 2000;
    let sketcher = Sketcher::from_registry(&registry(), hasher, sampler).unwrap().size(5).unwrap();
    let (keys, mut times) = (skewed(), [0.0; 100]);
    for seed in 0..SEEDS {
        sampled(&sketcher.clone().seed(mix(seed, 0)), &keys).into_iter().for_each(|row| times[row] += 1.0);
    }
    for (row, times) in times.into_iter().enumerate() {
        let (chance, found) = (if row < 5 { of_rare } else { of_frequent }, times / SEEDS as f64);
        let error = (chance * (1.0 - chance) / SEEDS as f64).sqrt();
        assert!((found - chance).abs() < 5.0 * error, "{sampler}, row {row}: {found} and not {chance}");
    }
}

#[test]
fn tupsk_and_indsk_give_every_row_the_same_chance() {
    assert_chances("xxh3", "tupsk", 0.05, 0.05);
    assert_chances("murmur3", "tupsk", 0.05, 0.05);
    assert_chances("xxh3", "indsk", 0.05, 0.05);
}

#[test]
fn lv2sk_favours_the_rows_of_rare_keys() {
    // Five keys of six are kept, and then the one row of a rare key, or 4 of the 95.
    assert_chances("xxh3", "lv2sk", 5.0 / 6.0, 5.0 / 6.0 * 4.0 / 95.0);
}

#[test]
fn prisk_all_but_always_keeps_a_frequent_key() {
    assert_chances("xxh3", "prisk", 4.0 / 5.0, 4.0 / 95.0);
}

#[test]
fn the_skewed_example_of_the_paper_can_leave_lv2sk_with_a_constant_target() {
    let (keys, values) = (skewed(), Column::numbers((0..100).map(|row| (row - 4).max(0))));
    let constant = |sampler| {
        let (sketcher, zeros) = (sketcher(sampler, 5), Column::numbers([0; 5]));
        (0..600)
            .filter(|&seed| target(&sketcher.clone().seed(seed), &keys, &values).target() == &zeros)
            .count()
    };
    assert!((65..135).contains(&constant("lv2sk")), "the frequent key is dropped one time in six");
    assert_eq!(constant("tupsk"), 0);
}

#[test]
fn two_level_samplers_and_csk_follow_their_definitions() {
    let (table, size) = (Table::random(1, 6000, 60), 50);
    let keys = table.keys(&table.rows());
    let hashes = Sketcher::default().hash_keys(&[&keys]).unwrap();
    let count = |rows: &[usize]| {
        let mut counts = BTreeMap::new();
        rows.iter().for_each(|&row| *counts.entry(hashes[row]).or_insert(0) += 1);
        counts.into_iter().filter(|&(hash, _)| hash != MISSING_KEY).collect::<Vec<(u64, usize)>>()
    };
    let mut all = count(&table.rows());
    let rows: usize = all.iter().map(|&(_, rows)| rows).sum();
    let shares = |keys: &[(u64, usize)]| -> BTreeSet<_> {
        keys[..size].iter().map(|&(hash, count)| (hash, (size * count / rows).max(1))).collect()
    };
    let found = |sampler| BTreeSet::from_iter(count(&sampled(&sketcher(sampler, size), &keys)));
    assert_eq!(found("lv2sk"), shares(&all));

    let firsts = all[..size].iter().map(|(key, _)| hashes.iter().position(|hash| hash == key).unwrap());
    assert_eq!(sampled(&sketcher("csk", size), &keys), Vec::from_iter(BTreeSet::from_iter(firsts)));

    all.sort_by_key(|&(hash, count)| hash / count as u64);
    assert_eq!(found("prisk"), shares(&all));
}

#[test]
fn sketches_keep_to_their_size_bounds() {
    for (rows, keys, size) in [(3000, 3000, 64), (3000, 100, 64), (3000, 5, 64), (500, 50, 1)] {
        let table = Table::random(2, rows, keys);
        let (keys, values) = (table.keys(&table.rows()), Column::numbers(0..rows));
        let distinct = table.keys.iter().filter(|key| !key.is_empty()).collect::<BTreeSet<_>>().len();
        for sampler in SAMPLERS {
            let (sketcher, least) = (sketcher(sampler, size), size.min(distinct));
            let bounds = match sampler {
                "lv2sk" | "prisk" => least..=2 * size - 1,
                "csk" => least..=least,
                _ => size..=size,
            };
            assert!(bounds.contains(&target(&sketcher, &keys, &values).len()), "{sampler}");
            assert_eq!(candidate(&sketcher, &keys, &values, Avg).key_hashes().len(), least, "{sampler}");
        }
    }
}

#[test]
fn unique_keys_join_in_full_unless_the_samples_are_independent() {
    let (keys, values) = (integers(0..4000), Column::numbers(0..4000));
    for sampler in SAMPLERS {
        let sketcher = sketcher(sampler, 400);
        let joined =
            target(&sketcher, &keys, &values).join(&candidate(&sketcher, &keys, &values, Avg), "x").unwrap();
        assert_eq!(joined.feature(), joined.target());
        let expected = if sampler == "indsk" { 20..=60 } else { 400..=400 };
        assert!(expected.contains(&joined.len()), "{sampler}: {}", joined.len());
    }
}

#[test]
fn a_sketch_larger_than_the_table_gives_the_full_join() {
    let (left, right) = (Table::random(3, 1500, 200), Table::random(4, 300, 150));
    let mut largest: BTreeMap<&str, f64> = BTreeMap::new();
    for (key, &number) in right.keys.iter().zip(right.columns[1].try_numbers().unwrap()) {
        largest.entry(key).and_modify(|kept| *kept = kept.max(number)).or_insert(number);
    }
    largest.remove("");
    for column in &left.columns {
        let matched = left.rows().into_iter().filter(|&row| !column.is_missing(row));
        let matched = matched.filter_map(|row| Some((row, *largest.get(&*left.keys[row])?)));
        let (missing, pairs): (Vec<_>, Vec<_>) = matched.partition(|(_, number)| number.is_nan());
        let keys: BTreeSet<_> = pairs.iter().map(|&(row, _)| &left.keys[row]).collect();
        assert!(!missing.is_empty() && pairs.len() > 500);

        // csk drops repeated keys at any size, so only its unbounded form is the full join.
        let large = SAMPLERS.into_iter().filter(|&name| name != "csk").map(|name| sketcher(name, 1500));
        for sketcher in large.chain(SAMPLERS.map(|name| sketcher(name, 1).unbounded())) {
            let features = candidate(&sketcher, &right.keys(&right.rows()), &right.columns[1], Max);
            let joined = target(&sketcher, &left.keys(&left.rows()), column).join(&features, "x").unwrap();
            assert_eq!(joined.target(), &column.take(pairs.iter().map(|&(row, _)| row)), "{sketcher:?}");
            assert_eq!(joined.feature(), &Column::numbers(pairs.iter().map(|&(_, number)| number)));
            assert_eq!((joined.keys(), joined.rows_missing()), (keys.len(), missing.len()));
        }
    }
}

#[test]
fn a_target_sketch_does_not_depend_on_batches_and_keeps_values_with_their_rows() {
    let table = Table::random(5, 3000, 400);
    let rows = table.rows();
    for (sampler, column) in
        SAMPLERS.into_iter().flat_map(|name| table.columns.iter().map(move |c| (name, c)))
    {
        let sketcher = sketcher(sampler, 20);
        let whole = target(&sketcher, &table.keys(&rows), column);
        let mut builder = sketcher.target(column.kind());
        for batch in rows.chunks(41) {
            let hashes = sketcher.hash_keys(&[&table.keys(batch)]).unwrap();
            builder.push_hashed(&hashes, &column.take(batch.iter().copied())).unwrap();
        }
        assert_eq!(builder.finish().unwrap().to_bytes(), whole.to_bytes(), "{sampler}");

        let numbered = Column::optional_numbers(rows.iter().map(|&row| column.get(row).map(|_| row)));
        let numbers = target(&sketcher, &table.keys(&rows), &numbered);
        let taken = column.take(numbers.target().try_numbers().unwrap().iter().map(|&row| row as usize));
        assert_eq!((whole.target(), whole.key_hashes()), (&taken, numbers.key_hashes()));
    }
}

#[test]
fn rows_without_a_key_or_a_target_are_left_out_and_counted() {
    let values = Column::optional_labels([Some("kept"), Some("lost"), None, None, None]);
    let sketch: TargetSketch = target(&Sketcher::default(), &letters("a  bc"), &values);
    assert_eq!((sketch.rows(), sketch.missing_keys(), sketch.missing_targets()), (5, 2, 2));
    assert_eq!(sketch.target().iter().collect::<Vec<_>>(), [Some(Value::Label("kept".into()))]);
}
