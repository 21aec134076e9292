//! I(X; Y | Z).

use approx::assert_abs_diff_eq;
use mi_core::{Column, ConditionalSample, Error, Estimator, NoEstimate};
use mi_estimators::{AutoEstimator, DcKsg, Ksg, Mle};
use proptest::prelude::*;
use proptest::sample::select;
use proptest::test_runner::RngSeed;

use crate::data::{
    SHAPES, axis, codes, column, conditional, estimator, labels, normals, random, raw, reason,
};
use crate::naive::{self, Variable};

/// A number of labels, or the shape of each axis.
type Shape = Result<Vec<usize>, u32>;

fn shape() -> impl Strategy<Value = Shape> {
    prop_oneof![
        5 => prop::collection::vec(0..SHAPES, 1).prop_map(Ok),
        1 => prop::collection::vec(0..SHAPES, 2..4).prop_map(Ok),
        3 => select(&[1, 2, 3, 30][..]).prop_map(Err),
    ]
}

fn draw(seed: u64, shapes: &[Shape], rows: usize) -> (Vec<Variable>, Vec<Column<'static>>) {
    let mut rng = random(seed);
    let one = |shape: &Shape| match shape {
        Ok(shapes) => {
            let axes: Vec<_> = shapes.iter().map(|&shape| axis(&mut rng, shape, rows)).collect();
            (Variable::Axes(axes.clone()), column(&axes))
        }
        Err(levels) => {
            let codes = codes(&mut rng, *levels, rows);
            (Variable::Labels(codes.clone()), labels(&codes))
        }
    };
    shapes.iter().map(one).unzip()
}

proptest! {
    #![proptest_config(ProptestConfig {
        cases: 200, rng_seed: RngSeed::Fixed(1), failure_persistence: None, ..ProptestConfig::default()
    })]

    #[test]
    fn any_mix_equals_the_naive_version_both_ways(
        seed: u64, shapes in prop_oneof![prop::collection::vec(shape(), 3), prop::collection::vec(shape(), 3..6)],
        spare in 1..70usize, k in select(&[1, 3, 3, 7][..]),
        scale in select(&["std", "rank", "none"][..]), ties in select(&["open", "published"][..]),
    ) {
        prop_assume!(shapes.iter().any(Result::is_ok));
        let (variables, columns) = draw(seed, &shapes, k + spare);
        let auto = estimator(&format!("auto k={k} scale={scale} ties={ties}"))?;
        let found = auto.conditional_mutual_info(&columns[0], &columns[1], &columns[2..]);
        let reversed: Vec<_> = columns[2..].iter().rev().cloned().collect();
        prop_assert_eq!(&found, &auto.conditional_mutual_info(&columns[1], &columns[0], &reversed));
        match naive::conditional(&variables, k, scale, ties) {
            Some((expected, rows)) => {
                prop_assert!((found.clone()?.mi_raw() - expected).abs() < 1e-10, "{found:?} is not {expected}");
                prop_assert_eq!(found?.rows(), rows);
            }
            None => prop_assert!(reason(found).to_string().contains("too few labels repeat")),
        }
    }
}

#[test]
fn deep_trees_equal_the_naive_version() {
    let numbers = |shapes: [usize; 3]| shapes.map(|shape| Ok(vec![shape]));
    let mixed = [Err(1), Ok(vec![0]), Ok(vec![0, 2])];
    for shapes in [numbers([0, 9, 0]), numbers([6, 0, 1]), numbers([1, 1, 6]), numbers([0, 0, 3]), mixed] {
        let (variables, columns) = draw(1, &shapes, 530);
        let expected = naive::conditional(&variables, 3, "std", "open").unwrap().0;
        let found = conditional("auto", &columns[0], &columns[1], &columns[2..]);
        assert_abs_diff_eq!(found.mi_raw(), expected, epsilon = 1e-10);
    }
}

#[test]
fn counts_equal_the_sum_of_four_entropies() {
    let mut rng = random(2);
    for (rows, levels) in [(1, [1; 4]), (400, [2, 3, 2, 2]), (400, [40, 3, 30, 20]), (9000, [3, 3, 2, 1])] {
        let [x, y, a, b] = levels.map(|levels| codes(&mut rng, levels, rows));
        let cells = |parts: &[&Vec<u32>]| -> Vec<Vec<u32>> {
            (0..rows).map(|row| parts.iter().chain(&[&a, &b]).map(|part| part[row]).collect()).collect()
        };
        let tables = [cells(&[&x]), cells(&[&y]), cells(&[&x, &y]), cells(&[])];
        let [xz, yz, xyz, z] = tables.each_ref().map(|cells| naive::entropy(cells.iter()));
        let [m_xz, m_yz, m_xyz, m_z] = tables
            .each_ref()
            .map(|cells| cells.iter().collect::<std::collections::BTreeSet<_>>().len() as f64);
        let (x, y, given) = (labels(&x), labels(&y), [labels(&a), Column::numbers(b)]);
        let plug_in = xz + yz - xyz - z;
        assert_abs_diff_eq!(conditional("mle", &x, &y, &given).mi_raw(), plug_in, epsilon = 1e-12);
        let corrected = (plug_in + (m_xz + m_yz - m_xyz - m_z) / (2 * rows) as f64).min(xz.min(yz) - z);
        assert_abs_diff_eq!(conditional("miller-madow", &x, &y, &given).mi_raw(), corrected, epsilon = 1e-12);
    }
}

#[test]
fn gaussians_give_their_partial_correlation() {
    // One estimate from 3,000 rows has a standard deviation of 0.015 and a bias of 0.01.
    let mean = |y: [f64; 4], given: usize| {
        let one = |seed| {
            let mut rng = random(seed);
            let sources = [(); 4].map(|()| normals(&mut rng, 3000));
            let mix = |parts: [f64; 4]| {
                Column::numbers(
                    (0..3000).map(|row| (0..4).map(|at| parts[at] * sources[at][row]).sum::<f64>()),
                )
            };
            let causes: Vec<_> = sources[..given].iter().map(|cause| Column::from(&cause[..])).collect();
            conditional("ksg", &mix([1.0, 0.0, 1.0, 0.0]), &mix(y), &causes).mi_raw()
        };
        (1..=3).map(one).sum::<f64>() / 3.0
    };
    let truth = |correlation: f64| -0.5 * (1.0 - correlation * correlation).ln();
    assert_abs_diff_eq!(mean([1.0, 0.0, 0.8, 0.6], 1), truth(0.8), epsilon = 0.04);
    assert_abs_diff_eq!(mean([1.0, 0.0, 0.0, 1.0], 0), truth(0.5), epsilon = 0.04);
    assert_abs_diff_eq!(mean([1.0, 0.0, 0.0, 1.0], 1), 0.0, epsilon = 0.04);
    assert_abs_diff_eq!(mean([0.5, 0.5, 0.8, 0.6], 2), truth(0.8), epsilon = 0.04);
}

#[test]
fn an_exclusive_or_gives_one_bit_whatever_the_kinds() {
    let mut rng = random(4);
    let [a, b] = [(); 2].map(|()| codes(&mut rng, 2, 600));
    let either: Vec<u32> = a.iter().zip(&b).map(|(a, b)| a ^ b).collect();
    let mut forms = |bits: &[u32]| {
        let blurred = bits.iter().zip(normals(&mut rng, 600)).map(|(&bit, z)| f64::from(bit) + 0.01 * z);
        [labels(bits), Column::numbers(bits.iter().copied()), Column::numbers(blurred)]
    };
    let (xs, ys, zs) = (forms(&a), forms(&either), forms(&b));
    for (x, y) in xs.iter().flat_map(|x| ys.iter().map(move |y| (x, y))) {
        assert!(raw("auto", x, y) < 0.08);
        for z in zs.chunks(1) {
            assert_abs_diff_eq!(conditional("auto", x, y, z).mi_raw(), 2f64.ln(), epsilon = 0.08);
        }
    }
}

#[test]
fn rounded_columns_with_a_common_cause_share_nothing_more() {
    let mut rng = random(5);
    let z: Vec<f64> = normals(&mut rng, 3000).iter().map(|z| (5.0 * z).round()).collect();
    let [x, y] = [(); 2].map(|()| {
        Column::numbers(normals(&mut rng, 3000).iter().zip(&z).map(|(e, z)| (5.0 * e).round() + z))
    });
    assert!(raw("auto", &x, &y) > 0.1);
    assert_abs_diff_eq!(conditional("auto", &x, &y, &[z.into()]).mi_raw(), 0.0, epsilon = 0.06);
}

#[test]
fn a_constant_condition_or_none_changes_nothing() {
    let (_, columns) =
        draw(6, &[Ok(vec![0]), Ok(vec![2]), Ok(vec![0, 1]), Err(60), Err(1), Ok(vec![3])], 200);
    for other in &columns[1..4] {
        let expected = raw("auto", &columns[0], other);
        for given in [&[], &columns[4..5], &columns[5..]] {
            let found = conditional("auto", &columns[0], other, given);
            assert_abs_diff_eq!(found.mi_raw(), expected, epsilon = 1e-12);
        }
    }
}

#[test]
fn the_chosen_estimator_gives_the_same_answer_by_its_name() {
    let (_, columns) = draw(7, &[Err(2), Err(3), Err(2), Ok(vec![0]), Ok(vec![0])], 100);
    for (x, y, z, name) in
        [(0, 1, 2, "mle"), (0, 1, 3, "dc-ksg"), (3, 1, 2, "dc-ksg"), (3, 4, 0, "mixed-ksg")]
    {
        let by = |name| conditional(name, &columns[x], &columns[y], &columns[z..=z]);
        assert_eq!((by("auto").estimator(), by("auto")), (name, by(name)));
    }
}

#[test]
fn a_row_that_is_missing_in_a_given_column_is_left_out() {
    let (_, columns) = draw(8, &[Ok(vec![0]), Ok(vec![0]), Ok(vec![0]), Err(2)], 50);
    let holed = [columns[2].take((0..49).chain([99])), columns[3].take([99].into_iter().chain(1..50))];
    let whole: Vec<_> = columns.iter().map(|column| column.take(1..49)).collect();
    let found = conditional("auto", &columns[0], &columns[1], &holed);
    assert_eq!((found.rows(), found), (48, conditional("auto", &whole[0], &whole[1], &whole[2..])));
}

#[test]
fn kept_singletons_add_nothing() {
    let (_, columns) = draw(9, &[Err(2), Ok(vec![0])], 100);
    let strata = [labels(&(0..100).map(|row| row.max(79)).collect::<Vec<_>>())];
    let [dropped, kept] =
        ["auto", "auto singletons=ross"].map(|name| conditional(name, &columns[0], &columns[1], &strata));
    assert_eq!((dropped.rows(), kept.rows()), (80, 100));
    assert_abs_diff_eq!(kept.mi_raw(), 0.8 * dropped.mi_raw(), epsilon = 1e-12);
}

#[test]
fn bad_conditions_are_refused_with_the_cause() {
    let (auto, numbers, text) = (AutoEstimator::default(), Column::numbers(0..8), labels(&[0, 1].repeat(4)));
    let given = |x, z: Column<'_>| auto.conditional_mutual_info(x, x, &[z]);
    assert_eq!(given(&numbers, Column::numbers(0..7)), Err(Error::LengthMismatch { expected: 8, found: 7 }));
    assert_eq!(reason(given(&numbers, vec![f64::INFINITY; 8].into())), NoEstimate::Infinite);
    assert_eq!(
        reason(given(&numbers, vec![f64::NAN; 8].into())),
        NoEstimate::TooFewRows { found: 0, needed: 1 }
    );
    for x in [&numbers, &text] {
        assert_eq!(
            reason(given(x, Column::categories(0..8))),
            NoEstimate::LabelsSeenOnce { usable: 0, rows: 8 }
        );
    }
    let z = [text.view()];
    let sample = ConditionalSample::new(&text, &text, &z).unwrap();
    assert!(matches!(Ksg::default().estimate_conditional(&sample), Err(Error::UnsupportedPair { .. })));
    assert!(matches!(DcKsg::default().estimate_conditional(&sample), Err(Error::UnsupportedPair { .. })));
    assert_eq!(Mle.estimate_conditional(&sample).unwrap().mi_raw(), 0.0);
    assert!(ConditionalSample::new(&text, &text, &[]).is_err());
}
