//! Hashers, samplers and aggregators in plugins.

use std::ops::Range;

use mi_core::ndarray::Array2;
use mi_core::{Column, Error, KeyColumn, KeyRules, Kind, MISSING_KEY, Options, Registry, Role};
use mi_plugins::{Outcome, check_entry, load_entries};
use mi_sketch::{CandidateSketch, Sketcher, TargetSketch};

use crate::{CPlugin, build, draws, registry_with, rust_plugin};

fn twins() -> Registry {
    let mut registry = Registry::default();
    load_entries(&mut registry, rust_plugin("mi_mixed_plugin")).unwrap();
    registry
}

fn extras() -> Registry {
    registry_with(&CPlugin::compile("c/extras.c", &["-O2", "-Wall", "-Wextra", "-Werror", "-pedantic"]).path)
}

fn flawed(spoil: &str) -> CPlugin {
    CPlugin::compile("tests/plugins/flawed.c", &["-O1", &format!("-DSPOIL={spoil}")])
}

/// A composite key and a column of each kind, all with missing values.
fn table(rows: Range<usize>) -> ([KeyColumn; 2], [Column<'static>; 3]) {
    let some = |seed, count| {
        draws(seed, 1500, count)[rows.clone()].iter().map(|&at| (at > 0).then_some(at)).collect::<Vec<_>>()
    };
    let key = |seed, count| {
        KeyColumn::from_text(
            KeyRules::Loose,
            some(seed, count).iter().map(|at| at.map_or(String::new(), |at| at.to_string())),
        )
    };
    let (labels, parts) = (some(3, 5).into_iter().map(|at| at.map(|at| format!("é{at}"))), some(5, 9));
    let vectors = Array2::from_shape_fn((rows.len(), 2), |(row, at)| {
        parts[row].map_or(f64::NAN, |part| (part + at as u64) as f64)
    });
    (
        [key(1, 50), key(2, 4)],
        [
            Column::optional_labels(labels),
            Column::optional_numbers(some(4, 9)),
            Column::vectors(vectors.view()),
        ],
    )
}

fn candidate(sketcher: &Sketcher, registry: &Registry, rows: Range<usize>) -> CandidateSketch {
    let ((keys, columns), mut builder, mut values) = (table(rows), sketcher.candidate(), Vec::new());
    let with = |name: &str, value| Options::new().with(name, value);
    let none = Options::new;
    for (name, options) in [
        ("avg", none()),
        ("count", none()),
        ("last", none()),
        ("mode", with("limit", 3)),
        ("std", with("ddof", 0)),
    ] {
        let aggregator = registry.aggregator(name, &options).unwrap();
        for &kind in aggregator.info().kinds {
            builder = builder.feature(format!("{name} {kind}"), kind, aggregator.clone()).unwrap();
            values.push(columns[kind as usize].view());
        }
    }
    builder.push(&keys.each_ref(), &values).unwrap();
    builder.finish().unwrap()
}

fn target(sketcher: &Sketcher) -> mi_sketch::Result<TargetSketch> {
    let ((keys, columns), mut builder) = (table(0..1500), sketcher.target(Kind::Numbers));
    builder.push(&keys.each_ref(), &columns[1])?;
    builder.finish()
}

/// Three numbers of one key.
fn aggregate(
    registry: &Registry,
    name: &str,
    options: &Options,
    numbers: [i32; 3],
) -> mi_sketch::Result<CandidateSketch> {
    let mut builder =
        Sketcher::default().candidate().feature("x", Kind::Numbers, registry.aggregator(name, options)?)?;
    builder.push(&[&KeyColumn::from_integers(KeyRules::Loose, [1; 3])], &[Column::numbers(numbers)])?;
    CandidateSketch::from_bytes(&builder.finish()?.to_bytes())
}

#[test]
fn a_rust_type_gives_the_same_bytes_loaded_as_linked() {
    let (linked, loaded) = (Registry::linked().unwrap(), twins());
    for sampler in ["lv2sk", "csk", "indsk"] {
        let [ours, theirs] = [&linked, &loaded].map(|registry| {
            Sketcher::from_registry(registry, "xxh3", sampler).unwrap().size(20).unwrap().seed(3)
        });
        assert_eq!(target(&theirs).unwrap().to_bytes(), target(&ours).unwrap().to_bytes());
        let whole = candidate(&ours, &linked, 0..1500).to_bytes();
        assert_eq!(candidate(&theirs, &loaded, 0..1500).to_bytes(), whole);
        let merged =
            candidate(&theirs, &loaded, 0..400).merge(&candidate(&ours, &linked, 400..1500), &loaded);
        assert_eq!(merged.unwrap().to_bytes(), whole);
    }
    let promises = |name| {
        loaded.entry(Role::Aggregator, name).map(|it| (it.info().order_free, it.info().keeps_lone_value))
    };
    assert_eq!([promises("last"), promises("count")], [Ok((false, true)), Ok((true, false))]);
}

#[test]
fn a_plugin_may_offer_conditional_information() {
    let [x, y, z] = [1, 2, 3].map(|seed| Column::numbers(draws(seed, 60, 1000)));
    let given = [Column::labels(draws(4, 60, 2).iter().map(u64::to_string)), z];
    let ask = |registry: &Registry, name, given: &[Column<'_>]| {
        build(registry, name, &[])?.conditional_mutual_info(&x, &y, given).map(|estimate| estimate.mi_raw())
    };
    assert_eq!(
        ask(&twins(), "auto", &given).unwrap(),
        ask(&Registry::linked().unwrap(), "auto", &given).unwrap()
    );
    let in_c = registry_with(&flawed("").path);
    assert_eq!(ask(&in_c, "flawed", &[x.view(), given[1].view()]), Ok(draws(3, 60, 1000)[59] as f64));
    assert!(matches!(ask(&in_c, "flawed", &given), Err(Error::UnsupportedPair { .. })));
    let without = ask(&registry_with(&CPlugin::gaussian().path), "gaussian", &given[1..]);
    assert!(without.unwrap_err().to_string().contains("does not offer"));
}

#[test]
fn a_panic_or_a_failure_in_a_plugin_is_an_error() {
    let (rust, c) = (twins(), registry_with(&flawed("").path));
    let (none, flaw) = (Options::new(), |flaw| Options::new().with("flaw", flaw));
    let sketch = |registry, hasher, sampler| {
        target(&Sketcher::from_registry_with(registry, hasher, sampler)?).map(drop)
    };
    let hashed = Sketcher::from_registry(&rust, "panics", "csk").unwrap().hash_keys(&[&table(0..9).0[0]]);
    for (result, cause) in [
        (hashed.map(drop), "panicked: in hash"),
        (sketch(&rust, ("xxh3", &none), ("panics", &none)), "panicked: in rank"),
        (aggregate(&rust, "panics", &none, [1; 3]).map(drop), "panicked: in fold"),
        (sketch(&c, ("flawed", &flaw("refuses")), ("tupsk", &none)), "refuses"),
        (sketch(&c, ("xxh3", &none), ("flawed", &flaw("refuses"))), "refuses"),
        (sketch(&c, ("xxh3", &none), ("flawed", &flaw("ragged"))), "not arrays of uint64_t"),
        (aggregate(&c, "flawed", &flaw("refuses"), [1; 3]).map(drop), "refuses"),
        (aggregate(&c, "flawed", &flaw("skips"), [1; 3]).map(drop), "put 0 results for 1 groups"),
        (aggregate(&c, "flawed", &flaw("ragged"), [1; 3]).map(drop), "not numbers: one has 4 bytes"),
    ] {
        let error = result.unwrap_err().to_string();
        assert!(error.contains(cause), "{error}");
    }
}

#[test]
fn no_key_gets_the_hash_of_a_missing_one() {
    let hasher = registry_with(&flawed("").path)
        .hasher_with("flawed", &Options::new().with("flaw", "reserved"))
        .unwrap();
    let hashes =
        Sketcher::new(hasher, mi_sketch::Tupsk).hash_keys(&[&KeyColumn::from_text(KeyRules::Loose, ["a"])]);
    assert_eq!(hashes.unwrap(), [MISSING_KEY - 1]);
}

#[test]
fn the_c_examples_give_known_answers() {
    let registry = extras();
    let hasher = registry.hasher("xxh64").unwrap();
    let hashes =
        ["", "abc", "Nobody inspects the spammish repetition"].map(|text| hasher.hash(text.as_bytes(), 0));
    assert_eq!(hashes, [0xef46_db37_51d8_e999, 0x44bc_2cf5_ad77_0999, 0xfbce_a83c_8a37_8bf1]);

    let sketcher = Sketcher::from_registry(&registry, "xxh64", "whole-keys").unwrap().size(50).unwrap();
    let [mut kept, mut all] =
        [sketcher.clone(), sketcher.unbounded()].map(|it| target(&it).unwrap().key_hashes().to_vec());
    kept.sort_unstable();
    all.sort_unstable();
    assert_eq!(kept, all[..50]);

    let part = |half_life, numbers| {
        aggregate(&registry, "ewma", &Options::new().with("half-life", half_life), numbers)
    };
    let merged = part(1, [32, 16, 8]).unwrap().merge(&part(1, [4, 2, 1]).unwrap(), &registry).unwrap();
    assert_eq!(merged.features()[0].values(), &Column::numbers([6.0 * 32.0 / 63.0]));
    let refused = merged.merge(&part(2, [1; 3]).unwrap(), &registry).unwrap_err().to_string();
    assert!(refused.contains("half-life=1 and half-life=2"), "{refused}");
    assert!(matches!(part(0, [1; 3]), Err(mi_sketch::Error::Core(Error::InvalidOption { .. }))));
}

#[test]
fn a_malformed_definition_is_refused_with_the_rest() {
    for (spoil, cause) in [
        ("hasher.hash = NULL", "hash is NULL"),
        ("hasher.struct_size = 8", "sizeof(misketch_hasher_def)"),
        ("sampler.held = NULL", "either rank_rows, or both"),
        ("aggregator.group_size = 0", "group_size is 0"),
        ("aggregator.save = NULL", "save is NULL"),
        ("aggregator.kinds = MISKETCH_NUMBERS_NUMBERS", "kinds is 8"),
        ("estimator.pairs = MISKETCH_NUMBERS", "pairs names no kinds"),
        ("exports.samplers = NULL", "their list is NULL"),
    ] {
        let mut registry = Registry::default();
        let error = load_entries(&mut registry, &flawed(spoil).path).unwrap_err().to_string();
        assert!(error.contains(cause) && registry.entries().count() == 0, "{spoil}: {error}");
    }
}

fn failed(registry: &Registry, role: Role, name: &str, options: &Options) -> Vec<&'static str> {
    let checks = check_entry(registry, role, name, options).unwrap();
    checks.iter().filter(|check| check.outcome == Outcome::Failed).map(|check| check.name).collect()
}

#[test]
fn every_built_in_and_example_conforms_but_the_uncoordinated_baseline() {
    let registry = extras();
    for entry in registry.entries().filter(|entry| entry.role() != Role::Estimator) {
        let expected: &[&str] = if entry.info().name == "indsk" { &["coordination"] } else { &[] };
        assert_eq!(
            failed(&registry, entry.role(), entry.info().name, &Options::new()),
            expected,
            "{entry:?}"
        );
    }
}

#[test]
fn each_flaw_fails_the_check_that_looks_for_it() {
    let registry = registry_with(&flawed("").path);
    let flaws: [(Role, &str, &[&str]); 18] = [
        (Role::Hasher, "none", &[]),
        (Role::Hasher, "drifts", &["determinism"]),
        (Role::Hasher, "narrow", &["spread"]),
        (Role::Hasher, "short", &["collisions"]),
        (Role::Hasher, "unseeded", &["seed"]),
        (Role::Hasher, "refuses", &["determinism", "spread", "collisions", "seed"]),
        (Role::Sampler, "none", &[]),
        (Role::Sampler, "silent", &["row numbers"]),
        (Role::Sampler, "drifts", &["determinism"]),
        (Role::Sampler, "greedy", &["size"]),
        (Role::Sampler, "narrow", &["key ranks"]),
        (Role::Sampler, "aloof", &["coordination"]),
        (Role::Aggregator, "none", &[]),
        (Role::Aggregator, "drifts", &["determinism", "merge", "row order"]),
        (Role::Aggregator, "rounds", &["stored states", "merge"]),
        (Role::Aggregator, "forgets", &["merge"]),
        (Role::Aggregator, "ordered", &["row order"]),
        (Role::Aggregator, "doubles", &["lone value"]),
    ];
    let found = flaws.map(|(role, flaw, _)| {
        (role, flaw, failed(&registry, role, "flawed", &Options::new().with("flaw", flaw)))
    });
    assert_eq!(found, flaws.map(|(role, flaw, expected)| (role, flaw, expected.to_vec())));
}
