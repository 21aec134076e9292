//! The key-adjusted score on keys that have an order.

use mi_core::{Column, Error};
use mi_estimators::{KeyAdjusted, KeyOrder, KeyedTarget, key_adjusted, key_adjusted_in_order};
use rand::seq::SliceRandom;

use crate::data::{Random, SHAPES, axis, codes, labels, normals, random};

type Draw = fn(&mut Random, usize) -> Vec<f64>;

fn walk(rng: &mut Random, len: usize) -> Vec<f64> {
    let mut steps = normals(rng, len);
    (1..len).for_each(|at| steps[at] += steps[at - 1]);
    steps
}

fn trend(rng: &mut Random, len: usize) -> Vec<f64> {
    normals(rng, len).iter().enumerate().map(|(at, noise)| 5.0 * at as f64 / len as f64 + noise).collect()
}

fn cycle<const PERIOD: usize>(rng: &mut Random, len: usize) -> Vec<f64> {
    let pattern = normals(rng, PERIOD);
    normals(rng, len).iter().enumerate().map(|(at, noise)| 2.0 * pattern[at % PERIOD] + noise).collect()
}

fn join(a: &[f64], b: &[f64], join: impl Fn(f64, f64) -> f64) -> Vec<f64> {
    a.iter().zip(b).map(|(&a, &b)| join(a, b)).collect()
}

fn all(len: usize) -> Vec<u32> {
    (0..len as u32).collect()
}

/// A target with one row for each day.
fn daily(target: impl Into<Column<'static>>) -> KeyedTarget {
    let target = target.into();
    let days: Vec<f64> = (0..target.len()).map(|day| day as f64).collect();
    KeyedTarget::new(&all(target.len()), &target).unwrap().with_times(0, &days).unwrap()
}

fn score(target: &KeyedTarget, feature: impl Into<Column<'static>>) -> KeyAdjusted {
    let feature = feature.into();
    target.score(&all(feature.len()), &feature, 0).unwrap()
}

/// A target on a key whose parts are all whole numbers.
fn composite(parts: &[Vec<u64>], target: Vec<f64>) -> KeyedTarget {
    let keyed = KeyedTarget::new(&all(target.len()), &target.into()).unwrap().with_parts(parts).unwrap();
    parts.iter().enumerate().fold(keyed, |keyed, (at, part)| {
        keyed.with_order(at, &part.iter().map(|&value| value as f64).collect::<Vec<_>>()).unwrap()
    })
}

/// Low, middle and high.
fn thirds(numbers: &[f64]) -> Column<'static> {
    let third = |number: &f64| 3 * numbers.iter().filter(|&other| other < number).count() / numbers.len();
    labels(&numbers.iter().map(|number| third(number) as u32).collect::<Vec<_>>())
}

/// Checks that most of 20 unrelated columns fool shuffles, and that few fool the test.
#[track_caller]
fn assert_only_shuffles_are_fooled(mut unrelated: impl FnMut() -> KeyAdjusted) {
    let scores: Vec<KeyAdjusted> = (0..20).map(|_| unrelated()).collect();
    let below = |p: fn(&KeyAdjusted) -> f64| scores.iter().filter(|score| p(score) < 0.05).count();
    let (shuffles, test) = (below(|score| score.p_unordered), below(|score| score.p_value));
    assert!(shuffles >= 10 && test <= 3, "{shuffles} fool shuffles, and {test} the test");
}

#[test]
fn unrelated_series_fail_and_related_ones_pass() {
    let mut rng = random(1);
    for draw in [walk as Draw, trend, cycle::<7>] {
        let (cause, shock) = (draw(&mut rng, 400), normals(&mut rng, 400));
        let sum = join(&draw(&mut rng, 400), &cause, |own, cause| own + cause);
        let target = daily(join(&sum, &shock, |sum, shock| sum + shock * shock));
        assert_only_shuffles_are_fooled(|| score(&target, draw(&mut rng, 400)));
        assert!(score(&target, cause).p_value < 0.001 && score(&target, shock).p_value < 0.001);
    }
}

#[test]
fn labels_are_tested_on_either_side() {
    let mut rng = random(2);
    let level = walk(&mut rng, 400);
    let target = daily(level.clone());
    assert_only_shuffles_are_fooled(|| score(&target, thirds(&walk(&mut rng, 400))));
    let target = daily(thirds(&level));
    assert_only_shuffles_are_fooled(|| score(&target, walk(&mut rng, 400)));

    let spells = codes(&mut rng, 3, 100);
    let sky: Vec<u32> = (0..400).map(|day| spells[day / 4]).collect();
    let rides: Vec<f64> =
        level.iter().zip(&sky).map(|(level, &sky)| level + 3.0 * f64::from(sky % 2)).collect();
    assert!(score(&daily(rides.clone()), labels(&sky)).p_value < 1e-4);
    assert!(score(&daily(labels(&sky)), rides).p_value < 1e-4);
}

#[test]
fn nothing_changes_where_the_target_is_not_alike_along_the_order() {
    let mut rng = random(3);
    let (hashes, days): (Vec<u64>, Vec<f64>) = (0..300).map(|day| (day, day as f64)).unzip();
    for _ in 0..20 {
        let noise = normals(&mut rng, 300);
        let related = join(&noise, &normals(&mut rng, 300), |a, b| a + 3.0 * b);
        let target = noise.into();
        for feature in [thirds(&related), related.into()] {
            let ordered =
                key_adjusted_in_order(&[&hashes], &[KeyOrder::Time(&days)], &feature, &target, 0).unwrap();
            assert_eq!(ordered, key_adjusted(&[&hashes], &feature, &target, 0).unwrap());
            assert_eq!((ordered.p_value, ordered.steady_mi), (ordered.p_unordered, ordered.adjusted_mi));
        }
    }
}

#[test]
fn a_sample_of_keys_hides_neither_a_drift_nor_a_cycle() {
    let mut rng = random(4);
    let curve: Draw = |rng, len| {
        let terms = normals(rng, 3);
        (0..len)
            .map(|at| at as f64 / len as f64)
            .map(|t| t * (terms[0] + t * (terms[1] + t * terms[2])))
            .collect()
    };
    for draw in [walk as Draw, curve, cycle::<5>] {
        let target = daily(draw(&mut rng, 4000));
        let keys: Vec<u32> =
            (0..).zip(codes(&mut rng, 13, 4000)).filter(|pair| pair.1 == 0).map(|pair| pair.0).collect();
        assert_only_shuffles_are_fooled(|| {
            let feature = draw(&mut rng, 4000);
            target.score(&keys, &Column::numbers(keys.iter().map(|&key| feature[key as usize])), 0).unwrap()
        });
    }
}

#[test]
fn a_long_series_is_tested_at_all_lags() {
    let mut rng = random(5);
    let cause = trend(&mut rng, 10_000);
    let target = daily(join(&cause, &trend(&mut rng, 10_000), |cause, own| 0.2 * cause + own));
    assert!(score(&target, cause).p_value < 1e-6);
    let unrelated = score(&target, trend(&mut rng, 10_000));
    assert!(unrelated.p_unordered < 1e-100 && unrelated.p_value > 0.01);
}

#[test]
fn a_neighbourhood_explains_prices_and_another_division_does_not() {
    let mut rng = random(6);
    let (levels, noise) = (normals(&mut rng, 20), normals(&mut rng, 600));
    let target = daily((0..600).map(|parcel| levels[parcel / 30] + 0.5 * noise[parcel]).collect::<Vec<_>>());
    let division = |shift: u32| labels(&(0..600).map(|parcel| (parcel + shift) / 30).collect::<Vec<_>>());
    let (real, other) = (score(&target, division(0)), score(&target, division(14)));
    assert!(real.p_value < 1e-4 && real.steady_mi == real.adjusted_mi, "{real:?}");
    assert!(other.p_unordered < 1e-9 && other.p_value > 0.05, "{other:?}");
}

#[test]
fn a_shared_trend_adds_nothing_to_the_steady_information() {
    let mut rng = random(7);
    let [shock, small, a, b] = [(); 4].map(|()| normals(&mut rng, 1000));
    let rising = |noise: Vec<f64>| -> Vec<f64> {
        noise.iter().zip(0..).map(|(noise, at)| noise + f64::from(at) / 60.0).collect()
    };
    let values = rising(join(&join(&shock, &small, |a, b| a + 0.5 * b), &a, |a, b| a + 0.5 * b));
    let target = daily(values.clone());
    let barely = score(&target, rising(join(&small, &b, |small, own| small + 2.0 * own)));
    let closely = score(&target, join(&values, &b, |value, own| value + 0.3 * own));
    assert!(barely.p_value < 0.01 && barely.steady_mi < 0.1 * barely.adjusted_mi, "{barely:?}");
    assert!(closely.steady_mi > 0.8 * closely.adjusted_mi, "{closely:?}");
}

#[test]
fn a_trend_that_all_places_share_is_no_evidence() {
    let mut rng = random(8);
    let parts: [Vec<u64>; 2] =
        [(0..400).map(|key| 100 + key / 25).collect(), (0..400).map(|key| 1990 + key % 25).collect()];
    let mut draw = || (0..16).flat_map(|_| trend(&mut rng, 25)).collect::<Vec<f64>>();
    let cause = draw();
    let target = composite(&parts, join(&cause, &draw(), |a, b| a + b));
    assert_only_shuffles_are_fooled(|| score(&target, draw()));
    assert!(score(&target, cause).p_value < 1e-6);
}

#[test]
fn nothing_changes_on_a_panel_whose_years_are_in_no_order() {
    let mut rng = random(13);
    let parts: [Vec<u64>; 2] =
        [(0..600).map(|key| key / 15).collect(), (0..600).map(|key| 2000 + key % 15).collect()];
    let mut draw = || {
        let [place, year, own] = [40, 15, 600].map(|len| normals(&mut rng, len));
        (0..600).map(|key| place[key / 15] + year[key % 15] + own[key]).collect::<Vec<f64>>()
    };
    for _ in 0..20 {
        let found = score(&composite(&parts, draw()), draw());
        assert_eq!((found.p_value, found.steady_mi), (found.p_unordered, found.adjusted_mi));
    }
}

#[test]
fn a_sample_of_a_few_places_walks_is_no_evidence() {
    let mut rng = random(9);
    let parts: [Vec<u64>; 2] =
        [(0..4000).map(|key| key / 1000).collect(), (0..4000).map(|key| key % 1000).collect()];
    let keys: Vec<u32> =
        (0..).zip(codes(&mut rng, 10, 4000)).filter(|pair| pair.1 == 0).map(|pair| pair.0).collect();
    let mut draw = || (0..4).flat_map(|_| walk(&mut rng, 1000)).collect::<Vec<f64>>();
    let target = composite(&parts, draw());
    assert_only_shuffles_are_fooled(|| {
        let feature = draw();
        target.score(&keys, &Column::numbers(keys.iter().map(|&key| feature[key as usize])), 0).unwrap()
    });
}

#[test]
fn day_month_and_year_are_one_time() {
    let mut rng = random(10);
    let lengths =
        [(2023, 11, 30), (2023, 12, 31), (2024, 1, 31), (2024, 2, 29), (2024, 3, 31), (2024, 4, 30)];
    let dates =
        || lengths.iter().flat_map(|&(year, month, days)| (1..=days).map(move |day| [day, month, year]));
    let parts = [0, 1, 2].map(|part| dates().map(|date| date[part]).collect::<Vec<u64>>());
    for draw in [walk as Draw, cycle::<7>] {
        let cause = draw(&mut rng, 182);
        let values = join(&cause, &draw(&mut rng, 182), |a, b| a + b);
        let target = composite(&parts, values);
        assert_only_shuffles_are_fooled(|| score(&target, draw(&mut rng, 182)));
        assert!(score(&target, cause).p_value < 0.001);
    }
}

#[test]
fn several_rows_to_a_key_may_come_in_any_order() {
    let mut rng = random(11);
    let (level, rain, noise) = (walk(&mut rng, 200), normals(&mut rng, 200), normals(&mut rng, 1200));
    let mut rows: Vec<usize> = (0..1200).collect();
    let mut score = || {
        rows.shuffle(&mut rng);
        let (hashes, days): (Vec<u64>, Vec<f64>) =
            rows.iter().map(|row| (mi_core::mix(*row as u64 / 6, 0), (row / 6) as f64)).unzip();
        let target = Column::numbers(rows.iter().map(|&row| level[row / 6] - rain[row / 6] + noise[row]));
        let feature = Column::numbers(rows.iter().map(|&row| rain[row / 6]));
        key_adjusted_in_order(&[&hashes], &[KeyOrder::Time(&days)], &feature, &target, 0).unwrap()
    };
    let first = score();
    assert!(first.p_value < 1e-6, "{first:?}");
    assert_eq!(first, score());
}

#[test]
fn odd_columns_and_positions_give_sound_figures() {
    let mut rng = random(12);
    let spacings: [fn(usize) -> f64; 7] = [
        |at| at as f64,
        |at| (at / 5) as f64,
        |at| -1.9f64.powi(at as i32),
        |at| 0.1 * (at * at) as f64,
        |at| if at % 3 == 0 { f64::NAN } else { at as f64 * 1e-320 },
        |at| [f64::INFINITY, f64::MAX, f64::MIN, 0.0][at % 4],
        |at| if at == 0 { -1e18 } else { at as f64 },
    ];
    for (case, spacing) in spacings.into_iter().cycle().take(21).enumerate() {
        let (len, places) = ([12, 45, 130][case % 3], 1 + case % 4);
        let parts = [
            (0..len).map(|key| (key % places) as u64).collect::<Vec<_>>(),
            (0..len).map(|key| (key / places) as u64).collect(),
        ];
        let positions: Vec<f64> = (0..len).map(|key| spacing(key / places)).collect();
        let mut values = axis(&mut rng, [4, 5, 7][case / 7], len);
        (values[1], values[2]) = (f64::INFINITY, f64::MIN);
        let keyed = KeyedTarget::new(&all(len), &values.into()).unwrap().with_parts(&parts).unwrap();
        let target = keyed.with_times(1, &positions).unwrap();
        for shape in 0..SHAPES {
            let numbers = axis(&mut rng, shape, len);
            for found in [score(&target, thirds(&numbers)), score(&target, numbers)] {
                assert!(found.p_value > 0.0 && found.p_value <= 1.0, "{case} {shape} {found:?}");
                assert!((0.0..=found.adjusted_mi).contains(&found.steady_mi), "{case} {shape} {found:?}");
            }
        }
    }
}

#[test]
fn positions_must_fit_the_key() {
    let target = KeyedTarget::new(&all(20), &Column::numbers(0..20)).unwrap();
    assert!(matches!(
        target.clone().with_order(0, &[0.0; 19]),
        Err(Error::LengthMismatch { expected: 20, found: 19 })
    ));
    let message = target.with_order(1, &[0.0; 20]).unwrap_err().to_string();
    assert!(message.contains("below 1"), "{message}");
}

#[test]
fn many_rare_labels_that_come_in_clusters_do_not_explain_a_trend() {
    let mut rng = random(21);
    let target = daily((0..1000).map(f64::from).collect::<Vec<_>>());
    assert_only_shuffles_are_fooled(|| {
        // Each of 500 players is listed twice, some rows apart.
        let jitter = normals(&mut rng, 1000);
        let mut players: Vec<usize> = (0..1000).collect();
        players.sort_by(|&a, &b| (a as f64 + 40.0 * jitter[a]).total_cmp(&(b as f64 + 40.0 * jitter[b])));
        score(&target, labels(&players.iter().map(|&row| row as u32 / 2).collect::<Vec<_>>()))
    });
    let shops: Vec<u32> = normals(&mut rng, 1000).iter().map(|draw| (draw.to_bits() % 60) as u32).collect();
    let effects = normals(&mut rng, 60);
    let sales =
        shops.iter().zip(trend(&mut rng, 1000)).map(|(&shop, trend)| trend + 2.0 * effects[shop as usize]);
    assert!(score(&daily(sales.collect::<Vec<_>>()), labels(&shops)).p_value < 1e-9);
}

#[test]
fn a_count_that_is_zero_outside_one_stretch_does_not_explain_a_walk() {
    let mut rng = random(22);
    assert_only_shuffles_are_fooled(|| {
        // Events come for 40 days of 600, and most of them on the last.
        let (draws, start) = (normals(&mut rng, 600), normals(&mut rng, 1)[0].to_bits() as usize % 560);
        let count = |day: usize| match day.wrapping_sub(start) {
            0..40 => (2.0 * draws[day].abs()).round(),
            40 => 200.0,
            _ => 0.0,
        };
        score(&daily(walk(&mut rng, 600)), (0..600).map(count).collect::<Vec<_>>())
    });
}
