//! `mle`, `miller-madow`, entropy and the normalised form.

use approx::assert_abs_diff_eq;
use mi_core::{Column, NoEstimate};
use mi_estimators::{AutoEstimator, Mle, entropy, normalized_mi};

use crate::data::{codes, column, labels, random, raw, reason};
use crate::naive;

#[test]
fn mle_equals_the_naive_version_however_values_are_stored() {
    let mut rng = random(1);
    for (rows, x_levels, y_levels) in [
        (1, 1, 1),
        (7, 2, 3),
        (301, 1, 9),
        (301, 5, 7),
        (301, 200, 90),
        (9000, 2, 1),
        (9001, 9, 3),
        (4107, 2, 2),
        (3001, 40, 40),
        (6000, 140, 140),
    ] {
        let (x, y) = (codes(&mut rng, x_levels, rows), codes(&mut rng, y_levels, rows));
        let expected = naive::plug_in(&x, &y);
        let large_dictionary =
            labels(&(0..5000).collect::<Vec<_>>()).take(x.iter().map(|&code| 7 * code as usize));
        let units = [
            (1.0, 0.0),
            (-1.0, 3.0),
            (0.5, 0.0),
            (1e6, 0.0),
            (1.0, 2147483645.0),
            (4294967296.0, 0.0),
            (1e-320, 0.0),
        ];
        let numbers =
            units.map(|(factor, shift)| Column::numbers(x.iter().map(|&x| f64::from(x) * factor + shift)));
        for x in numbers.into_iter().chain([labels(&x), large_dictionary]) {
            assert_abs_diff_eq!(raw("mle", &x, &labels(&y)), expected, epsilon = 1e-12);
            assert_abs_diff_eq!(
                raw("mle", &Column::numbers(y.iter().copied()), &x),
                expected,
                epsilon = 1e-12
            );
        }
    }
}

#[test]
fn both_zeros_are_one_value() {
    assert_eq!(entropy(&vec![0.0, -0.0].into()), Ok(0.0));
    assert_abs_diff_eq!(entropy(&vec![0.0, -0.0, 0.5, 0.5].into()).unwrap(), 2f64.ln(), epsilon = 1e-15);
}

#[test]
fn miller_madow_corrects_by_occupied_cells_and_stays_under_the_entropy() {
    let (x, y) = (labels(&[0, 0, 0, 1, 1, 1].repeat(2)), labels(&[0, 1, 2].repeat(4)));
    assert_abs_diff_eq!(raw("miller-madow", &x, &y), -2.0 / 24.0, epsilon = 1e-12);
    assert_eq!(Ok(raw("miller-madow", &x, &x)), entropy(&x));
}

#[test]
fn entropy_counts_distinct_values_and_skips_missing_ones() {
    let text = Column::optional_labels([Some("a"), Some("a"), Some("b"), None, Some("c")]);
    let vectors = column(&[vec![1.0, 1.0, 1.0, f64::NAN, 2.0], vec![5.0, 5.0, 6.0, 0.0, 5.0]]);
    for column in [text, vectors, vec![0.5, 0.5, 7.0, f64::NAN, -1.0].into()] {
        assert_abs_diff_eq!(entropy(&column).unwrap(), 1.5 * 2f64.ln(), epsilon = 1e-12);
    }
    assert_eq!(reason(entropy(&vec![f64::NAN].into())), NoEstimate::TooFewRows { found: 0, needed: 1 });
}

#[test]
fn the_normalised_form_runs_from_zero_to_one() {
    let (fine, coarse) = (labels(&[0, 1, 2, 3].repeat(25)), labels(&[0, 0, 1, 1].repeat(25)));
    assert_abs_diff_eq!(normalized_mi(&Mle, &fine, &coarse).unwrap(), 1.0, epsilon = 1e-12);
    assert_abs_diff_eq!(
        normalized_mi(&Mle, &labels(&[0, 1].repeat(50)), &coarse).unwrap(),
        0.0,
        epsilon = 1e-12
    );
    assert_eq!(normalized_mi(&AutoEstimator::default(), &labels(&[0; 100]), &fine), Ok(0.0));
    assert_eq!(
        normalized_mi(&AutoEstimator::default(), &Column::numbers([3, 3, 9, 9].repeat(25)), &coarse),
        Ok(1.0)
    );
}
