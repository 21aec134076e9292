//! The key-adjusted score.

mod order;
mod ranks;

use approx::assert_abs_diff_eq;
use mi_core::{Column, Error, MISSING_KEY, NoEstimate};
use mi_estimators::{KeyAdjusted, KeyedTarget, key_adjusted, q_values};
use rand::seq::SliceRandom;

use crate::data::{codes, column, correlated, labels, normals, random, reason};
use crate::naive;

fn numbered(keys: usize) -> Vec<u32> {
    (0..keys as u32).collect()
}

/// The key of each row, when key i has about `heaviest` / (i + 1) rows.
fn skewed(keys: usize, heaviest: usize) -> Vec<u32> {
    (0..keys).flat_map(|key| vec![key as u32; (heaviest / (key + 1)).max(1)]).collect()
}

fn per_row<T: Copy>(of_key: &[T], rows: &[u32]) -> Vec<T> {
    rows.iter().map(|&key| of_key[key as usize]).collect()
}

fn score(rows: &[u32], target: &Column<'_>, feature: &Column<'_>) -> KeyAdjusted {
    KeyedTarget::new(rows, target).unwrap().score(&numbered(feature.len()), feature, 0).unwrap()
}

#[test]
fn the_score_is_the_plug_in_value_less_its_mean_over_shuffles_of_keys() {
    for (keys, heaviest, levels, tolerance) in [(200, 1, 3, 0.001), (200, 1, 20, 0.003), (60, 30, 3, 0.01)] {
        let (mut rng, rows) = (random(1), skewed(keys, heaviest));
        let mut feature = codes(&mut rng, levels, keys);
        let target: Vec<u32> = per_row(&feature, &rows)
            .iter()
            .zip(codes(&mut rng, 2, rows.len()))
            .map(|(x, e)| x / 2 + e)
            .collect();
        let (found, observed) = (
            score(&rows, &labels(&target), &labels(&feature)),
            naive::plug_in(&per_row(&feature, &rows), &target),
        );
        let shuffled = |_| {
            feature.shuffle(&mut rng);
            naive::plug_in(&per_row(&feature, &rows), &target)
        };
        assert_abs_diff_eq!(
            found.adjusted_mi,
            observed - (0..400).map(shuffled).sum::<f64>() / 400.0,
            epsilon = 2.0 * tolerance
        );
        assert!(found.p_value < 0.001 && (found.rows, found.keys) == (rows.len() as u64, keys), "{found:?}");
    }
}

#[test]
fn noise_has_uniform_p_values_though_every_key_has_its_own_level() {
    let mut all = Vec::new();
    for (keys, heaviest, levels) in
        [(12, 1, 0), (30, 200, 0), (30, 200, 2), (60, 1, 20), (600, 1, 0), (300, 1, 4)]
    {
        let (mut rng, rows) = (random(keys as u64), skewed(keys, heaviest));
        let target = KeyedTarget::new(&rows, &per_row(&normals(&mut rng, keys), &rows).into()).unwrap();
        let p_value = |seed| {
            let noise = if levels == 0 {
                normals(&mut rng, keys).into()
            } else {
                labels(&codes(&mut rng, levels, keys))
            };
            target.score(&numbered(keys), &noise, seed).unwrap().p_value
        };
        let p_values: Vec<f64> = (0..400).map(p_value).collect();
        let below = p_values.iter().filter(|&&p| p < 0.05).count();
        assert!(below <= 34 && (keys < 30 || below >= 7), "{below} of 400 for {keys} keys");
        all.extend(p_values);
    }
    let below = |level: f64| all.iter().filter(|&&p| p < level).count();
    assert!(below(0.01) <= 40 && below(0.001) <= 8, "{} and {} of 2400", below(0.01), below(0.001));
}

#[test]
fn one_chance_meeting_of_rare_values_is_not_a_discovery() {
    // The heavy key falls on the rare label in 2 shuffles of 200.
    let rows: Vec<u32> = numbered(200).into_iter().chain([0; 500]).collect();
    let target =
        KeyedTarget::new(&rows, &labels(&rows.iter().map(|&key| u32::from(key == 0)).collect::<Vec<_>>()))
            .unwrap();
    let feature = labels(&numbered(200).iter().map(|&key| u32::from(key < 2)).collect::<Vec<_>>());
    for seed in 0..20 {
        assert!((0.004..0.03).contains(&target.score(&numbered(200), &feature, seed).unwrap().p_value));
    }
}

#[test]
fn many_keys_tell_a_weak_signal_from_noise() {
    let (mut rng, rows) = (random(2), skewed(20_000, 50));
    let (x, y) = correlated(&mut rng, 20_000);
    let (noise, target) = (normals(&mut rng, 20_000), per_row(&y, &rows).into());
    let weak =
        score(&rows, &target, &Column::numbers(x.iter().zip(&noise).map(|(x, noise)| x + 4.0 * noise)));
    assert!(weak.p_value < 1e-6 && (0.012..0.024).contains(&weak.adjusted_mi), "{weak:?}");
    let noise = score(&rows, &target, &noise.into());
    assert!(noise.p_value > 0.01 && noise.adjusted_mi < 0.002, "{noise:?}");
}

#[test]
fn a_dozen_rows_can_show_a_perfect_relation() {
    // Two of the 924 ways to halve twelve keys do as well.
    let (keys, values) = (numbered(12), Column::numbers((0..12).map(|key| key / 6)));
    let target = KeyedTarget::new(&keys, &values).unwrap();
    let p_values = (0..20).map(|seed| target.score(&keys, &values, seed).unwrap().p_value);
    assert_abs_diff_eq!(p_values.sum::<f64>() / 20.0, 2.0 / 924.0, epsilon = 0.0007);
}

#[test]
fn constants_and_names_score_exactly_zero() {
    let rows = skewed(50, 40);
    let (varied, constant) = (Column::numbers(rows.iter().copied()), Column::from(vec![1.0; rows.len()]));
    let features = [labels(&numbered(50)), labels(&[0; 50]), vec![0.0; 50].into()];
    for found in features.iter().map(|x| score(&rows, &varied, x)).chain([score(
        &rows,
        &constant,
        &Column::numbers(0..50),
    )]) {
        assert_eq!((found.adjusted_mi, found.p_value), (0.0, 1.0));
    }
}

#[test]
fn a_dominant_value_leaves_bins_for_the_others() {
    // Only the sign of the 6% that are not zero decides the target. The infinities are the ends.
    let value = |key: i32| match key {
        0 => f64::NEG_INFINITY,
        999 => f64::INFINITY,
        30..970 => 0.0,
        _ => f64::from(key - 500),
    };
    let (numbers, signs): (Vec<f64>, Vec<u32>) =
        (0..1000).map(|key| (value(key), u32::from(key >= 30) + u32::from(key >= 970))).unzip();
    let (entropy, numbers, signs) = (naive::entropy(signs.iter()), numbers.into(), labels(&signs));
    assert_abs_diff_eq!(score(&numbered(1000), &signs, &numbers).adjusted_mi, entropy, epsilon = 0.015);
    assert_abs_diff_eq!(score(&numbered(1000), &numbers, &signs).adjusted_mi, entropy, epsilon = 0.015);
}

#[test]
fn row_order_and_the_numbers_of_keys_and_codes_do_not_matter() {
    let (mut rng, rows) = (random(3), skewed(80, 60));
    let (target, feature) = (codes(&mut rng, 70, rows.len()), codes(&mut rng, 6, 80));
    let expected = score(&rows, &labels(&target), &labels(&feature));

    let backwards: Vec<u32> = rows.iter().rev().map(|key| 500 - 3 * key).collect();
    let target = labels(&target.into_iter().rev().collect::<Vec<_>>());
    let feature = labels(&(0..900).rev().collect::<Vec<_>>()).take(feature.iter().map(|&code| code as usize));
    let keys: Vec<u32> = (0..80).map(|key| 500 - 3 * key).collect();
    assert_eq!(KeyedTarget::new(&backwards, &target).unwrap().score(&keys, &feature, 0), Ok(expected));
}

#[test]
fn joined_rows_score_as_keys_do_and_missing_ones_are_left_out() {
    let (mut rng, rows) = (random(4), skewed(40, 20));
    let (mut feature, mut target) = (normals(&mut rng, 40), normals(&mut rng, rows.len()));
    (feature[39], target[0]) = (f64::NAN, f64::NAN);
    let known: Vec<u32> = rows.iter().map(|&key| if key < 38 { key } else { u32::MAX }).collect();
    let expected = score(&known, &target.clone().into(), &feature.clone().into());
    assert_eq!((expected.keys, expected.rows), (38, rows.len() as u64 - 3));

    let hashes: Vec<u64> =
        rows.iter().map(|&key| if key == 38 { MISSING_KEY } else { 10 + u64::from(key) }).collect();
    assert_eq!(key_adjusted(&[&hashes], &per_row(&feature, &rows).into(), &target.into(), 0), Ok(expected));
}

#[test]
fn bad_input_is_refused_with_the_cause() {
    let (numbers, vectors) = (Column::numbers(0..12), column(&[vec![0.0; 12], vec![1.0; 12]]));
    let target = KeyedTarget::new(&numbered(12), &numbers).unwrap();
    let partly_unknown: Vec<u32> = (3..14).chain([u32::MAX]).collect();
    assert_eq!(
        reason(target.score(&partly_unknown, &numbers, 0)),
        NoEstimate::TooFewKeys { found: 9, needed: 10 }
    );
    assert_eq!(
        reason(key_adjusted(&[], &vec![].into(), &vec![].into(), 0)),
        NoEstimate::TooFewKeys { found: 0, needed: 10 }
    );
    assert!(reason(KeyedTarget::new(&numbered(12), &vectors)).to_string().contains("target holds vectors"));
    assert_eq!(
        target.score(&numbered(11), &numbers, 0),
        Err(Error::LengthMismatch { expected: 11, found: 12 })
    );
    assert_eq!(
        key_adjusted(&[&[7; 12]], &numbers, &numbers, 0),
        Err(mi_core::Error::FeatureMismatch { first: 0, second: 1 })
    );
}

#[test]
fn q_values_follow_benjamini_and_hochberg() {
    let found = q_values(&[0.04, 0.01, f64::NAN, 0.03, 0.5]);
    assert_abs_diff_eq!(found[..], [0.2 / 3.0, 0.05, 1.0, 0.2 / 3.0, 0.625][..], epsilon = 1e-15);
    assert!(q_values(&[]).is_empty());
}
