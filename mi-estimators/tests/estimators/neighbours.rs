//! `ksg`, `mixed-ksg` and `dc-ksg`.

use approx::assert_abs_diff_eq;
use mi_core::{Column, Error, Estimator, NoEstimate, Sample};
use mi_estimators::{AutoEstimator, DcKsg, Ksg, MixedKsg};
use proptest::prelude::*;
use proptest::sample::select;
use proptest::test_runner::RngSeed;

use crate::data::{SHAPES, axis, codes, column, correlated, estimator, labels, normals, random, raw, reason};
use crate::naive;

/// The shape of each axis of a column. Most columns have one.
fn shapes() -> impl Strategy<Value = Vec<usize>> {
    prop_oneof![4 => prop::collection::vec(0..SHAPES, 1), 1 => prop::collection::vec(0..SHAPES, 2..5)]
}

fn axes(seed: u64, shapes: &[usize], rows: usize) -> Vec<Vec<f64>> {
    let mut rng = random(seed);
    shapes.iter().map(|&shape| axis(&mut rng, shape, rows)).collect()
}

proptest! {
    #![proptest_config(ProptestConfig {
        cases: 200, rng_seed: RngSeed::Fixed(1), failure_persistence: None, ..ProptestConfig::default()
    })]

    #[test]
    fn mixed_ksg_equals_the_naive_version_both_ways(
        seed: u64, x in shapes(), y in shapes(), spare in 1..150usize, k in select(&[1, 2, 3, 3, 3, 7, 20][..]),
        scale in select(&["std", "rank", "none"][..]), ties in select(&["open", "published"][..]),
    ) {
        let (x, y) = (axes(seed, &x, k + spare), axes(!seed, &y, k + spare));
        let (expected, name) = (naive::mixed_ksg(&x, &y, k, scale, ties), format!("mixed-ksg k={k} scale={scale} ties={ties}"));
        let found = raw(&name, &column(&x), &column(&y));
        prop_assert!((found - expected).abs() < 1e-10, "{found} is not {expected}");
        prop_assert_eq!(found, raw(&name, &column(&y), &column(&x)));
    }

    #[test]
    fn dc_ksg_equals_the_naive_version_both_ways(
        seed: u64, y in shapes(), levels in select(&[1, 2, 5, 40, 300][..]), spare in 1..150usize, k in 1..7usize,
        scale in select(&["std", "rank", "none"][..]), ties in select(&["open", "published"][..]),
        singletons in select(&["drop", "ross"][..]),
    ) {
        let (x, y) = (codes(&mut random(!seed), levels, k + spare), axes(seed, &y, k + spare));
        let dc_ksg = estimator(&format!("dc-ksg k={k} scale={scale} ties={ties} singletons={singletons}"))?;
        let found = dc_ksg.mutual_info(&labels(&x), &column(&y));
        prop_assert_eq!(&found, &dc_ksg.mutual_info(&column(&y), &labels(&x)));
        match naive::dc_ksg(&x, &y, k, scale, ties, singletons) {
            Some(expected) => prop_assert!((found.clone()?.mi_raw() - expected).abs() < 1e-10, "{found:?} is not {expected}"),
            None => prop_assert!(reason(found).to_string().contains("too few labels repeat")),
        }
    }
}

#[test]
fn deep_trees_and_wide_vectors_equal_the_naive_version() {
    let wide = [0; 384];
    for (rows, x, y) in
        [(700, &[0][..], &[9][..]), (600, &[0, 1], &[2, 6, 3]), (600, &[3, 3, 7], &[4]), (30, &wide, &[0])]
    {
        let (x, y, classes) = (axes(1, x, rows), axes(2, y, rows), codes(&mut random(3), 2, rows));
        let expected = naive::mixed_ksg(&x, &y, 3, "std", "open");
        assert_abs_diff_eq!(raw("auto", &column(&x), &column(&y)), expected, epsilon = 1e-10);
        let expected = naive::dc_ksg(&classes, &x, 3, "std", "open", "drop").unwrap();
        assert_abs_diff_eq!(raw("auto", &column(&x), &labels(&classes)), expected, epsilon = 1e-10);
    }
}

#[test]
fn gaussians_give_their_closed_form() {
    let (x, y) = correlated(&mut random(4), 20_000);
    let signs = Column::labels(x.iter().map(|&x| if x < 0.0 { "-" } else { "+" }));
    let (x, y) = (x.into(), y.into());
    assert_abs_diff_eq!(raw("ksg", &x, &y), -0.5 * (1.0f64 - 0.64).ln(), epsilon = 0.02);
    assert_abs_diff_eq!(raw("dc-ksg", &signs, &x), 2f64.ln(), epsilon = 0.002);
}

#[test]
fn ties_on_the_radius_mislead_only_the_published_rule() {
    let [x, y] = [5, 6]
        .map(|seed| Column::numbers(normals(&mut random(seed), 1024).iter().map(|z| (10.0 * z).round())));
    assert!(raw("mixed-ksg", &x, &y) < 0.08);
    assert!(raw("mixed-ksg ties=published", &x, &y) > 0.2);
    assert_eq!(raw("ksg", &x, &y), raw("mixed-ksg", &x, &y));
}

#[test]
fn units_and_extreme_magnitudes_change_nothing() {
    let (x, y) = correlated(&mut random(7), 500);
    let [x, y] = [x, y].map(|axis| axis.iter().map(|z| (10.0 * z).round()).collect::<Vec<_>>());
    let (classes, y) =
        (labels(&y.iter().map(|y| (y.abs() / 4.0) as u32).collect::<Vec<_>>()), Column::from(y));
    let units =
        [(4e306, 0.0), (-1e-320, 0.0), (1.0, 1e9), (1.0, -4e15), (0.1, 1e9), (1e-3, 273.15), (1e300, 1e308)];
    for other in [&y, &classes] {
        let expected = raw("auto", &x.clone().into(), other);
        for (factor, shift) in units {
            let found = raw("auto", &Column::numbers(x.iter().map(|x| x * factor + shift)), other);
            assert!(
                (found - expected).abs() < 1e-4,
                "{factor:e} x + {shift:e} gives {found}, not {expected}"
            );
        }
    }
}

#[test]
fn the_largest_outliers_do_not_flatten_the_other_values() {
    let (x, y) = correlated(&mut random(8), 500);
    let with = |axis: &[f64], outlier: f64| [[axis, &[outlier, -outlier]].concat()];
    let expected = naive::mixed_ksg(&with(&x, 1e30), &with(&y, 1e30), 3, "none", "open");
    for name in ["ksg", "ksg scale=none"] {
        let found = raw(name, &column(&with(&x, f64::MAX)), &column(&with(&y, f64::MAX)));
        assert_abs_diff_eq!(found, expected, epsilon = 1e-9);
    }
    let ranked = |outlier| raw("ksg scale=rank", &column(&with(&x, outlier)), &column(&with(&y, outlier)));
    assert_eq!(ranked(f64::MAX), ranked(100.0));
}

#[test]
fn a_constant_carries_exactly_nothing() {
    let (constant, smooth) = (Column::from(vec![0.1; 300]), Column::from(normals(&mut random(9), 300)));
    let rare = labels(&(0..300).map(|row| u32::from(row < 5)).collect::<Vec<_>>());
    for (x, y) in
        [(&constant, &smooth), (&constant, &constant), (&constant, &rare), (&labels(&[0; 300]), &smooth)]
    {
        assert_eq!(raw("auto", x, y), 0.0);
    }
}

#[test]
fn labels_seen_once_are_left_out_and_counted() {
    let (ids, values) = ((0..20).collect::<Vec<u32>>(), Column::numbers(0..20));
    let expected = NoEstimate::LabelsSeenOnce { usable: 0, rows: 20 };
    assert_eq!(reason(DcKsg::default().mutual_info(&labels(&ids), &values)), expected);
    assert_eq!(
        reason(AutoEstimator::default().mutual_info(&labels(&[0, 1].repeat(10)), &labels(&ids))),
        expected
    );
    let some = labels(&ids.iter().map(|&id| id.max(11)).collect::<Vec<_>>());
    assert_eq!(DcKsg::default().mutual_info(&some, &values).unwrap().rows(), 12);
    assert_eq!(estimator("auto singletons=ross").unwrap().mutual_info(&some, &values).unwrap().rows(), 20);
}

#[test]
fn bad_samples_and_options_are_refused_with_the_cause() {
    let (three, text) = (Column::numbers([1, 2, 3]), labels(&[0, 0, 1]));
    assert_eq!(
        reason(Ksg::default().mutual_info(&three, &three)),
        NoEstimate::TooFewRows { found: 3, needed: 4 }
    );
    assert_eq!(
        reason(AutoEstimator::default().mutual_info(&three, &vec![f64::INFINITY; 3].into())),
        NoEstimate::Infinite
    );
    let direct = MixedKsg::default().estimate(&Sample::new(&three, &text).unwrap());
    assert!(matches!(direct, Err(Error::UnsupportedPair { .. })));
    for text in ["auto k=0", "ksg k=1001", "dc-ksg scale=log", "mixed-ksg ties=", "auto singletons=keep"] {
        assert!(matches!(estimator(text), Err(Error::InvalidOption { .. })), "{text}");
    }
}

#[test]
fn default_values_equal_default_options() {
    let [x, y] = [2, 9].map(|shape| axis(&mut random(shape as u64), shape, 200));
    let (x, y, classes) = (x.into(), y.into(), labels(&codes(&mut random(1), 80, 200)));
    for other in [&y, &classes] {
        assert_eq!(
            AutoEstimator::default().mutual_info(&x, other),
            estimator("auto").unwrap().mutual_info(&x, other)
        );
    }
}
