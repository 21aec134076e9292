//! The key-adjusted score of a feature of vectors.

use mi_core::Column;
use mi_estimators::{KeyAdjusted, KeyedTarget};

use crate::data::{Random, column, normals, random};

fn axes(rng: &mut Random, width: usize, keys: usize) -> Vec<Vec<f64>> {
    (0..width).map(|_| normals(rng, keys)).collect()
}

fn score(
    target: &Column<'_>,
    axes: &[Vec<f64>],
    declare: impl Fn(KeyedTarget) -> KeyedTarget,
) -> KeyAdjusted {
    let keys = Vec::from_iter(0..target.len() as u32);
    declare(KeyedTarget::new(&keys, target).unwrap()).score(&keys, &column(axes), 0).unwrap()
}

#[test]
fn a_relation_that_is_spread_over_many_axes_is_found() {
    let axes = axes(&mut random(0), 32, 600);
    let sum = |key: usize| axes.iter().map(|axis| axis[key]).sum::<f64>();
    let found = score(&Column::numbers((0..600).map(sum)), &axes, |plain| plain);
    assert!(found.p_value < 1e-9 && found.adjusted_mi > 0.6, "{found:?}");
    let found = score(&Column::categories((0..600).map(|key| sum(key) > 0.0)), &axes, |plain| plain);
    assert!(found.p_value < 1e-9 && (0.3..2_f64.ln()).contains(&found.adjusted_mi), "{found:?}");
}

#[test]
fn a_relation_that_no_direction_shows_is_found() {
    let axes = axes(&mut random(1), 2, 600);
    let quadrants = Column::categories((0..600).map(|key| axes[0][key] * axes[1][key] > 0.0));
    let found = score(&quadrants, &axes, |plain| plain);
    assert!(found.p_value < 1e-9 && found.adjusted_mi > 0.2, "{found:?}");
}

#[test]
fn random_vectors_are_no_evidence_on_plain_ordered_or_composite_keys() {
    let positions = Vec::from_iter((0..160).map(f64::from));
    let parts = [Vec::from_iter((0..160).map(|key| key / 4)), Vec::from_iter((0..160).map(|key| key % 4))];
    let walk = |steps: Vec<f64>| (1..=160).map(|end| steps[..end].iter().sum()).collect::<Vec<f64>>();
    let by_country =
        |values: Vec<f64>| (0..160).map(|key| values[key / 4] + 0.1 * values[key]).collect::<Vec<f64>>();
    let low = |shape: &dyn Fn(Vec<f64>) -> Vec<f64>, declare: &dyn Fn(KeyedTarget) -> KeyedTarget| {
        let is_low = |&seed: &u64| {
            let all = Vec::from_iter(axes(&mut random(seed), 17, 160).into_iter().map(shape));
            score(&all[0].clone().into(), &all[1..], declare).p_value < 0.05
        };
        (0..30).filter(is_low).count()
    };
    assert!(low(&|values| values, &|plain| plain) <= 4);
    assert!(low(&walk, &|plain| plain.with_times(0, &positions).unwrap()) <= 4);
    assert!(low(&by_country, &|plain| plain.with_parts(&parts).unwrap()) <= 4);
    // The data would fool a score that took these keys as independent.
    assert!(low(&walk, &|plain| plain) >= 25 && low(&by_country, &|plain| plain) >= 25);
}

#[test]
fn constant_and_infinite_axes_do_no_harm() {
    let target = Column::numbers(0..100);
    let nothing = score(&target, &[vec![1.0; 100], vec![-2.0; 100]], |plain| plain);
    assert_eq!((nothing.adjusted_mi, nothing.p_value), (0.0, 1.0));
    let rising = Vec::from_iter((0..100).map(|key| if key < 99 { f64::from(key) } else { f64::INFINITY }));
    assert!(score(&target, &[vec![1.0; 100], rising], |plain| plain).p_value < 1e-6);
}
