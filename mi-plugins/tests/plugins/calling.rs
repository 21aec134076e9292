use std::thread;

use mi_core::ndarray::{Array2, ShapeBuilder};
use mi_core::{Column, Error, Estimate, Registry, Result, Sample};

use crate::{CPlugin, build, draws, registry_with, rust_plugin};

fn run(registry: &Registry, name: &str, options: &[(&str, &str)]) -> Result<Estimate> {
    build(registry, name, options)?.mutual_info(&Column::numbers([1, 2, 3]), &Column::numbers([1, 3, 2]))
}

#[test]
fn a_plugin_gives_the_same_bits_as_the_linked_type() {
    let registry = registry_with(&rust_plugin("mi_test_plugin"));
    let column_major = Array2::from_shape_vec((200, 2).f(), draws(3, 400, 50)).unwrap();
    let columns = [
        Column::optional_labels(draws(1, 200, 6).iter().map(|&n| (n > 0).then(|| format!("label {n}")))),
        Column::numbers(draws(1, 200, 600)),
        Column::numbers(draws(2, 200, 1000)),
        Column::vectors(column_major.view()),
    ];
    let mut answers = 0;
    for (name, options) in [("mle", &[][..]), ("ksg", &[("k", "5")])] {
        let linked = build(&registry, name, options).unwrap();
        let loaded = build(&registry, &format!("plugin-{name}"), options).unwrap();
        for (x, y) in columns.iter().flat_map(|x| columns.iter().map(move |y| (x, y))) {
            let [expected, found] = [&linked, &loaded].map(|estimator| {
                estimator.mutual_info(x, y).ok().map(|found| (found.mi_raw(), found.rows()))
            });
            assert_eq!(found, expected, "{name}: {} against {}", x.kind(), y.kind());
            answers += usize::from(found.is_some());
        }
    }
    assert!(answers >= 10);
}

#[test]
fn a_plugin_never_sees_a_missing_label_in_a_sample_that_was_assumed_clean() {
    let mle = build(&registry_with(&rust_plugin("mi_test_plugin")), "plugin-mle", &[]).unwrap();
    let labels = Column::optional_labels([Some("a"), None, Some("b")]);
    assert_eq!(mle.estimate(&Sample::assume_clean(labels.view(), labels.view())).unwrap().rows(), 2);
}

#[test]
fn the_c_example_matches_its_closed_form() {
    let registry = registry_with(&CPlugin::gaussian().path);
    let estimate = run(&registry, "gaussian", &[("min-rows", "3")]).unwrap();
    assert!((estimate.mi_raw() + 0.5 * 0.75_f64.ln()).abs() < 1e-12, "r is one half");
    assert_eq!((estimate.estimator(), estimate.rows()), ("gaussian", 3));
}

#[test]
fn a_reason_for_no_estimate_survives_the_boundary() {
    let registry = registry_with(&rust_plugin("mi_test_plugin"));
    let [linked, loaded] = ["ksg", "plugin-ksg"].map(|name| run(&registry, name, &[]).unwrap_err());
    assert!(matches!(loaded, Error::NoEstimate(_)));
    assert_eq!(loaded.to_string(), linked.to_string());

    let registry = registry_with(&CPlugin::gaussian().path);
    assert!(matches!(run(&registry, "gaussian", &[]), Err(Error::NoEstimate(_))));
}

#[test]
fn a_bad_option_is_the_same_error_as_for_a_linked_type() {
    let registry = registry_with(&rust_plugin("mi_test_plugin"));
    for option in [("k", "0"), ("scale", "huge")] {
        assert_eq!(
            run(&registry, "plugin-ksg", &[option]).unwrap_err(),
            run(&registry, "ksg", &[option]).unwrap_err()
        );
    }
    assert!(matches!(run(&registry, "plugin-ksg", &[("k", "3\0")]), Err(Error::InvalidOption { .. })));
    assert!(matches!(run(&registry, "plugin-ksg", &[("q", "3")]), Err(Error::UnknownOption { .. })));
}

fn assert_failures(registry: &Registry, name: &str, modes: &[(&str, &str)]) {
    for (mode, cause) in modes {
        match run(registry, name, &[("mode", mode)]) {
            Err(Error::Failed { name: failed, message }) => {
                assert!(failed == name && message.starts_with(cause), "{mode}: {message}");
            }
            other => panic!("{mode}: {other:?}"),
        }
        assert_eq!(run(registry, name, &[("mode", "zero")]).unwrap().mi_raw(), 0.0);
    }
}

#[test]
fn a_rust_estimator_that_fails_panics_or_returns_nan_is_an_error() {
    let registry = registry_with(&rust_plugin("mi_test_plugin"));
    let modes = [
        ("fail", "disk full"),
        ("long", &"é".repeat(255)),
        ("nan", "it returned NaN"),
        ("panic", "it panicked: lost at row 3"),
        ("panic-in-create", "it panicked: bad start"),
    ];
    assert_failures(&registry, "faulty", &modes);
    assert!(run(&registry, "faulty", &[("mode", "panic-in-drop")]).is_ok());
}

#[test]
fn a_c_estimator_that_fails_or_returns_nonsense_is_an_error() {
    let modes = [
        ("fail", "disk  [2Jfull"),
        ("flood", &"x".repeat(512)),
        ("status", "it returned status -7"),
        ("silent", "it returned NaN"),
        ("nan", "it returned NaN"),
        ("infinity", "it returned inf"),
        ("rows", "it claims to have used 4 of 3 rows"),
        ("refuse", "no licence"),
    ];
    let registry = registry_with(&CPlugin::faulty("").path);
    assert_failures(&registry, "probe", &modes);
    assert_eq!(
        run(&registry, "probe", &[("mode", "states")]).unwrap().mi_raw(),
        1.0,
        "the others are destroyed"
    );
}

#[test]
fn foreign_code_never_sees_a_kind_that_it_does_not_accept() {
    let gaussian = build(&registry_with(&CPlugin::gaussian().path), "gaussian", &[]).unwrap();
    let labels = Column::labels(["a"; 20]);
    let found = gaussian.estimate(&Sample::new(&labels, &labels).unwrap());
    assert!(matches!(found, Err(Error::UnsupportedPair { .. })));
}

#[test]
fn calls_overlap_only_if_declared_thread_safe() {
    let overlaps = |spoil| {
        let plugin = CPlugin::faulty(spoil);
        let registries = ["first", "probe"].map(|name| (name, registry_with(&plugin.path)));
        thread::scope(|scope| {
            for (name, registry) in registries.iter().cycle().take(4) {
                scope.spawn(move || (0..25).for_each(|_| _ = run(registry, name, &[]).unwrap()));
            }
        });
        run(&registries[0].1, "probe", &[("mode", "overlaps")]).unwrap().mi_raw()
    };
    assert_eq!(overlaps(""), 0.0);
    assert!(overlaps("first.flags = second.flags = MISKETCH_THREAD_SAFE") > 0.0);
}
