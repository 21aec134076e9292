//! Codes that stand for a missing number.

use arrow_array::{Float32Array, Int32Array};
use rand::seq::SliceRandom;
use rand::{RngExt, SeedableRng};

use super::values::{column, column_with, long_column};
use super::*;
use crate::infer::Extremes;

/// The placeholders among these codes, each twice, and 200 other values, in several orders.
fn found(name: &str, other: impl Fn(u32) -> f64, codes: &[f64]) -> Vec<f64> {
    let mut values: Vec<f64> = (0..200).map(other).chain(codes.repeat(2)).collect();
    let mut rng = rand_xoshiro::Xoshiro256PlusPlus::seed_from_u64(1);
    let mut results = [(); 4].map(|()| {
        let mut extremes = Extremes::new(name);
        values.chunks(50).for_each(|chunk| extremes.see(chunk));
        values.shuffle(&mut rng);
        extremes.placeholders(&[])
    });
    assert!(results.iter().all(|result| *result == results[0]), "{results:?}");
    std::mem::take(&mut results[0])
}

/// Values from `least` to `most`.
fn between(least: f64, most: f64) -> impl Fn(u32) -> f64 {
    move |row| least + (most - least) * f64::from(row % 11) / 10.0
}

#[test]
fn a_repeated_code_far_outside_is_a_placeholder() {
    let cases: [(f64, f64, &[f64]); 12] = [
        (5., 30., &[-9999., -99.9, 99_999.]),
        (-40., 110., &[-99., 9999.9]),
        (0., 1e7, &[-999.]),
        (2500., 250_001., &[-999_999_999., -666_666_666., -222_222_222.]),
        (1., 11., &[97., 98., 99.]),
        (1., 11., &[-9., -8.]),
        (0., 360., &[999.]),
        (1950., 2020., &[9999.]),
        (950., 1050., &[9999.9]),
        (-400., 8000., &[-32_768.]),
        (0., 1., &[-3.402_823_466_385_288_6e38, 9.969_209_968_386_869e36]),
        (1., 1., &[-9999.]),
    ];
    for (least, most, codes) in cases {
        assert_eq!(found("x", between(least, most), codes), codes);
    }
}

#[test]
fn a_code_among_its_neighbours_is_a_number() {
    let cases: [(f64, f64, &[f64]); 9] = [
        (499., 950., &[999.]),
        (0., 90., &[99., 99.9]),
        (-5e4, 1e6, &[-9999., 99_999.]),
        (-98., -70., &[-99.9]),
        (0., 41_310., &[99_999.]),
        (49., 149., &[999.]),
        (1., 11., &[88.]),
        (-5., 30., &[-9.]),
        (0., 0., &[999.]),
    ];
    for (least, most, codes) in cases {
        assert_eq!(found("x", between(least, most), codes), [0.; 0], "{codes:?}");
    }
    assert_eq!(found("age", between(19., 99.), &[999.]), [999.]);
    assert_eq!(found("price", between(20., 200.), &[999.]), [0.; 0]);
    assert_eq!(found("x", |row| if row < 5 { f64::from(row * 30) } else { 0. }, &[999.]), [0.; 0]);
    assert_eq!(found("x", between(5., 90.), &[99., 999.]), [999.]);
}

#[test]
fn a_total_or_a_slip_does_not_hide_a_frequent_code() {
    let with_total = |row| if row == 0 { -6000. } else { between(5., 30.)(row) };
    assert_eq!(found("x", with_total, &[-999.; 3]), [-999.]);
    assert_eq!(found("x", with_total, &[-999.]), [0.; 0]);
    assert_eq!(found("x", |row| if row < 9 { -6000. } else { 1. }, &[-999.; 3]), [0.; 0]);
}

#[test]
fn heavy_tails_and_many_zeros_have_no_placeholders() {
    let mut rng = rand_xoshiro::Xoshiro256PlusPlus::seed_from_u64(2);
    for _ in 0..2000 {
        let (zeros, tail, sign) =
            (rng.random_range(0.0..0.98), rng.random_range(0.3..2.0), [1., -1.][rng.random_range(0..2)]);
        let mut draw =
            || if rng.random_bool(zeros) { 0. } else { sign * rng.random::<f64>().powf(-tail).floor() };
        let mut extremes = Extremes::new("x");
        extremes.see(&[(); 200].map(|()| draw()));
        assert_eq!(extremes.placeholders(&[]), [0.; 0]);
    }
}

#[test]
fn a_placeholder_is_named_stays_a_key_and_can_be_kept() {
    let cells = ["1,5", "-999", "2,5", "-999,0"];
    let found = column(&cells);
    assert_eq!(
        (found.values[0].join(" "), found.keys[0].join(" ")),
        ("1.5 ? 2.5 ?".into(), "1.5 -999 2.5 -999".into())
    );
    found.assert_warns(&["-999 in 2 rows", "--keep-placeholders"]);
    let kept = column_with(&cells, &[("keep-placeholders", "")]);
    assert_eq!((kept.values[0].join(" "), kept.warnings.len()), ("1.5 -999 2.5 -999".into(), 0));
    assert_eq!(column(&["-9999", "-9999"]).values[0], ["?", "?"]);
    assert_eq!(column(&["-1200,5", "-999", "-999"]).values[0], ["-1200.5", "-999", "-999"]);
}

#[test]
fn a_single_code_is_a_number_with_a_warning_unless_another_column_repeats_it() {
    let found = column(&["1", "2", "-9999"]);
    assert_eq!(found.values[0], ["1", "2", "-9999"]);
    found.assert_warns(&["--missing -9999"]);
    assert_eq!(read("a,b\n1,-9999\n2,-9999\n-9999,1\n").values[0], ["1", "2", "?"]);
}

#[test]
fn the_ends_of_the_calendar_are_placeholders() {
    let found = column(&["1970-01-02", "9999-12-31 23:59:59.9999999", "0001-01-01", "9999-12-31"]);
    assert_eq!(found.values[0], ["1", "?", "?", "?"]);
    found.assert_warns(&["9999-12-31", "--keep-placeholders"]);
}

#[test]
fn where_a_placeholder_stands_does_not_matter() {
    let late = |row| if row == 5 || row == 66_000 { "-999" } else { "7" }.to_owned();
    let (_, values, warnings, passes) = long_column(late);
    assert_eq!((values[5].as_str(), values[66_000].as_str(), passes), ("?", "?", 2));
    assert_mentions(&warnings[0], &["-999 in 2 rows"]);
    let (_, values, warnings, _) =
        long_column(|row| ["-999", "7", "-1200"][row.min(2) / 2 + row / 66_000].into());
    assert_eq!((values[0].as_str(), warnings.len()), ("-999", 0));
}

#[test]
fn typed_numbers_have_placeholders_too() {
    let singles = array(Float32Array::from(vec![1.5, -99.9, -99.9]));
    let batch = RecordBatch::try_from_iter([("x", singles)]).unwrap();
    let found = read_file("t.parquet", &parquet_bytes(&batch), &[]).unwrap();
    assert_eq!(found.values[0], ["1.5", "?", "?"]);
    found.assert_warns(&["-99.9 in 2 rows"]);
}

#[test]
fn a_stream_names_a_placeholder_that_comes_too_late() {
    let numbers =
        array(Int32Array::from_iter_values((0..HEAD + 2).map(|row| if row < HEAD { 7 } else { -999 })));
    let source = stream(vec![RecordBatch::try_from_iter([("x", numbers)]).unwrap()]);
    read_with(&source, &[]).unwrap().assert_warns(&["-999 in 2 rows", "--missing -999"]);
}
