//! The key-adjusted score on composite keys.

use approx::assert_abs_diff_eq;
use mi_core::{Column, Error, MISSING_KEY};
use mi_estimators::{KeyAdjusted, KeyedTarget, key_adjusted};

use crate::data::{Random, codes, labels, normals, random};

/// One row for each of some years of some countries.
struct Panel {
    countries: Vec<u64>,
    years: Vec<u64>,
}

impl Panel {
    /// About one key in `sparseness` is there.
    fn new(rng: &mut Random, countries: u64, years: u64, sparseness: u32) -> Self {
        let drawn = codes(rng, sparseness, (countries * years) as usize);
        let kept = (0..).zip(drawn).filter(|&(_, code)| code == 0);
        let (countries, years) = kept.map(|(key, _)| (key / years, key % years)).unzip();
        Self { countries, years }
    }

    /// The sum of normal effects of these sizes, by country, by year and by key.
    fn column(&self, rng: &mut Random, sizes: [f64; 3]) -> Vec<f64> {
        let [a, b, own] = [200, 200, self.years.len()].map(|len| normals(rng, len));
        let sum = |((&country, &year), own): ((&u64, &u64), f64)| {
            sizes[0] * a[country as usize] + sizes[1] * b[year as usize] + sizes[2] * own
        };
        self.countries.iter().zip(&self.years).zip(own).map(sum).collect()
    }

    fn score(&self, feature: &Column<'_>, target: &Column<'_>) -> KeyAdjusted {
        key_adjusted(&[&self.countries, &self.years], feature, target, 0).unwrap()
    }

    /// The score if the key is taken for a plain one.
    fn plain_score(&self, feature: &Column<'_>, target: &Column<'_>) -> KeyAdjusted {
        key_adjusted(&[&(0..self.years.len() as u64).collect::<Vec<_>>()], feature, target, 0).unwrap()
    }
}

#[test]
fn noise_by_country_or_by_year_passes_no_more_often_than_it_should() {
    let mut rng = random(1);
    for (countries, years, sparseness) in [(150, 20, 4), (20, 20, 1)] {
        let panel = Panel::new(&mut rng, countries, years, sparseness);
        let target: Column = panel.column(&mut rng, [1.0, 0.5, 0.2]).into();
        for sizes in [[1.0, 0.0, 0.0], [0.0, 1.0, 0.0], [1.0, 0.5, 0.1]] {
            let noise: Vec<Column> = (0..60).map(|_| panel.column(&mut rng, sizes).into()).collect();
            let passes = |score: fn(&Panel, &Column, &Column) -> KeyAdjusted, count: usize| {
                noise[..count].iter().filter(|noise| score(&panel, noise, &target).p_value < 0.05).count()
            };
            assert!(passes(Panel::score, 60) <= 9, "{sizes:?} for {countries} countries");
            assert!(
                sizes != [1.0, 0.0, 0.0] || passes(Panel::plain_score, 5) >= 4,
                "the noise must be a trap"
            );
        }
    }
}

#[test]
fn a_column_by_country_scores_about_as_it_does_on_the_country_alone() {
    let mut rng = random(2);
    let panel = Panel::new(&mut rng, 150, 8, 1);
    let [cause, rest] = [[1.0, 0.0, 0.0], [0.7, 0.0, 0.2]].map(|sizes| panel.column(&mut rng, sizes));
    let target = Column::numbers(cause.iter().zip(rest).map(|(cause, rest)| cause + rest));
    let feature = cause.into();
    let expected = key_adjusted(&[&panel.countries], &feature, &target, 0).unwrap().adjusted_mi;
    let found = panel.score(&feature, &target);
    assert_abs_diff_eq!(found.adjusted_mi, expected, epsilon = 0.05);
    assert!(found.p_value < 1e-6 && panel.plain_score(&feature, &target).adjusted_mi > expected + 0.1);
}

#[test]
fn another_name_for_a_part_scores_next_to_nothing() {
    let mut rng = random(3);
    for countries in [12, 40, 100] {
        let panel = Panel::new(&mut rng, countries, 12, 2);
        let target = panel.column(&mut rng, [1.0, 0.5, 0.3]).into();
        let names = labels(&panel.countries.iter().map(|&country| country as u32).collect::<Vec<_>>());
        let found = panel.score(&names, &target);
        let plain = panel.plain_score(&names, &target);
        assert!(found.adjusted_mi < plain.adjusted_mi / 20.0 && found.p_value > 0.3, "{found:?} {plain:?}");
    }
}

#[test]
fn a_relation_within_a_few_shops_is_found_though_their_levels_differ() {
    let mut rng = random(4);
    let panel = Panel::new(&mut rng, 4, 150, 1);
    let [shared, x, y] =
        [[0.0, 0.0, 1.0], [2.0, 0.0, 0.3], [2.0, 0.0, 0.3]].map(|sizes| panel.column(&mut rng, sizes));
    let [x, y] = [x, y].map(|own| Column::numbers(own.iter().zip(&shared).map(|(own, shared)| own + shared)));
    let found = panel.score(&x, &y);
    assert!(found.p_value < 1e-9 && found.adjusted_mi > 0.1, "{found:?}");
}

#[test]
fn a_feature_that_does_not_persist_scores_as_on_a_plain_key() {
    let mut rng = random(5);
    let panel = Panel::new(&mut rng, 100, 30, 3);
    let [feature, rest] = [[0.0, 0.0, 1.0], [1.0, 1.0, 0.0]].map(|sizes| panel.column(&mut rng, sizes));
    let target = Column::numbers(feature.iter().zip(rest).map(|(feature, rest)| feature + rest));
    let feature = feature.into();
    assert_eq!(panel.score(&feature, &target), panel.plain_score(&feature, &target));
}

#[test]
fn noise_by_two_parts_of_three_is_no_discovery_in_any_order_of_parts() {
    let mut rng = random(6);
    let [shops, months, days] = [[60, 10], [6, 10], [1, 6]]
        .map(|[each, count]| (0..600_u64).map(|key| key / each % count).collect::<Vec<_>>());
    let mut by_shop_and_month =
        || Column::numbers(normals(&mut rng, 100).into_iter().flat_map(|value| [value; 6]));
    let (keys, target): (Vec<u32>, _) = ((0..600).collect(), by_shop_and_month());
    let scorers = [[&shops, &months, &days], [&days, &shops, &months]]
        .map(|parts| KeyedTarget::new(&keys, &target).unwrap().with_parts(&parts).unwrap());
    let mut passes = 0;
    for _ in 0..20 {
        let noise = by_shop_and_month();
        let [found, reordered] = scorers.each_ref().map(|scorer| scorer.score(&keys, &noise, 0).unwrap());
        assert_eq!(found, reordered);
        passes += usize::from(found.p_value < 0.05);
    }
    assert!(passes <= 4 && scorers[0].score(&keys, &target, 0).unwrap().p_value < 1e-9);
}

#[test]
fn parts_must_cover_the_keys_and_a_missing_part_leaves_its_row_out() {
    let (keys, numbers): (Vec<u32>, _) = ((0..12).collect(), Column::numbers(0..12));
    let short = KeyedTarget::new(&keys, &numbers).unwrap().with_parts(&[vec![0; 12], vec![0; 11]]);
    assert_eq!(short.err(), Some(Error::LengthMismatch { expected: 12, found: 11 }));
    let second: Vec<u64> = (0..11).chain([MISSING_KEY]).collect();
    assert_eq!(key_adjusted(&[&[7; 12], &second], &numbers, &numbers, 0).unwrap().keys, 11);
    assert!(key_adjusted(&[&[7; 12], &second[1..]], &numbers, &numbers, 0).is_err());
}
