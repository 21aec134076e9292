use mi_core::ndarray::array;
use mi_core::{Column, Component, Kind, Options};
use mi_sketch::{AutoAggregator, Avg, Count, Distinct, First, Max, Median, Min, Mode, Sketcher};

use crate::support::{aggregate, aggregator, candidate, letters, target};

const MISSING: f64 = f64::NAN;

#[test]
fn example_2_of_the_paper_comes_out() {
    let sketcher = Sketcher::default();
    let train = target(&sketcher, &letters("aabc"), &Column::numbers([0; 4]));
    for (name, expected) in [("avg", [1, 1, 3, 2]), ("mode", [1, 1, 2, 3]), ("count", [1, 1, 3, 3])] {
        let values = Column::numbers([1, 2, 2, 5, 0, 3, 3]);
        let joined = train.join(&candidate(&sketcher, &letters("abbbccc"), &values, aggregator(name)), "x");
        assert_eq!(joined.unwrap().feature(), &Column::numbers(expected), "{name}");
    }
}

#[test]
fn missing_numbers_are_skipped_as_in_sql() {
    let some = Column::numbers([MISSING, 4.0, -1.0, MISSING, 9.0, 9.0, 2.0, 1.0]);
    for (name, of_some, of_none) in [
        ("auto", 4.0, MISSING),
        ("avg", 4.0, MISSING),
        ("count", 6.0, 0.0),
        ("distinct", 5.0, 0.0),
        ("first", 4.0, MISSING),
        ("max", 9.0, MISSING),
        ("median", 3.0, MISSING),
        ("min", -1.0, MISSING),
        ("mode", 9.0, MISSING),
        ("sum", 24.0, MISSING),
    ] {
        assert_eq!(aggregate(aggregator(name), &some), Column::numbers([of_some]), "{name}");
        assert_eq!(aggregate(aggregator(name), &Column::numbers([MISSING; 2])), Column::numbers([of_none]));
    }
}

#[test]
fn labels_are_counted_and_ordered_by_code_point() {
    let labels = Column::optional_labels([None, Some("b"), Some("é"), Some("Z"), Some("é")]);
    assert_eq!(aggregate(First, &labels), Column::labels(["b"]));
    assert_eq!(aggregate(Min, &labels), Column::labels(["Z"]));
    assert_eq!(aggregate(Max, &labels), Column::labels(["é"]));
    assert_eq!(aggregate(AutoAggregator, &labels), Column::labels(["é"]));
    assert_eq!(aggregate(Count, &labels), Column::numbers([4]));
    assert_eq!(aggregate(Distinct, &labels), Column::numbers([3]));
}

#[test]
fn vectors_are_averaged_part_by_part_and_skipped_whole() {
    let vectors = Column::vectors(array![[1.0, 10.0], [100.0, MISSING], [3.0, 30.0]].view());
    assert_eq!(aggregate(Avg, &vectors), Column::vectors(array![[2, 20]].view()));
    assert_eq!(aggregate(AutoAggregator, &vectors), Column::vectors(array![[2, 20]].view()));
}

#[test]
fn a_tied_mode_is_the_smallest_value_in_any_order() {
    for order in [["b", "a", "a", "b", "c"], ["c", "a", "b", "b", "a"]] {
        assert_eq!(aggregate(Mode::default(), &Column::labels(order)), Column::labels(["a"]));
    }
    assert_eq!(aggregate(Mode::default(), &Column::numbers([10, -2, 9, -11])), Column::numbers([-11]));
}

#[test]
fn a_mode_is_missing_above_its_limit_even_after_a_merge() {
    let by_option = Mode::with_options(&Options::new().with("limit", 2)).unwrap();
    for mode in [Mode::limited(2), by_option] {
        assert_eq!(aggregate(mode, &Column::labels(["a", "b", "b"])), Column::labels(["b"]));
        assert!(aggregate(mode, &Column::labels(["a", "b", "b", "c", "b"])).is_missing(0));
    }
}

#[test]
fn a_mode_above_its_limit_frees_its_values() {
    let (keys, values) = (letters(&"a".repeat(500)), Column::numbers(0..500));
    let length = |mode| candidate(&Sketcher::default(), &keys, &values, mode).to_bytes().len();
    assert!(length(Mode::limited(499)) < 120 && length(Mode::limited(500)) > 4000);
}

#[test]
fn the_limit_of_a_mode_is_a_positive_whole_number() {
    for limit in ["0", "-1", "1.5", "NaN", ""] {
        let refused = Mode::with_options(&Options::new().with("limit", limit));
        assert!(matches!(refused, Err(mi_core::Error::InvalidOption { .. })), "{limit}");
    }
}

#[test]
fn zero_has_no_sign() {
    assert_eq!(aggregate(Distinct, &Column::numbers([-0.0, 0.0])), Column::numbers([1]));
    assert_eq!(aggregate(Mode::default(), &Column::numbers([-0.0, -5.0, 0.0])), Column::numbers([0]));
    for name in ["avg", "first", "max", "median", "min", "mode", "sum"] {
        let result = aggregate(aggregator(name), &Column::numbers([-0.0, -0.0]));
        assert_eq!(result.try_numbers().unwrap()[0].to_bits(), 0, "{name}");
    }
}

#[test]
fn a_median_neither_overflows_nor_invents_a_value() {
    assert_eq!(aggregate(Median, &Column::numbers([f64::MAX; 2])), Column::numbers([f64::MAX]));
    assert_eq!(aggregate(Median, &Column::numbers([f64::INFINITY, 1.0, 2.0])), Column::numbers([2]));
    assert!(aggregate(Median, &Column::numbers([f64::INFINITY, f64::NEG_INFINITY])).is_missing(0));
}

#[test]
fn an_aggregator_refuses_a_kind_that_it_has_no_meaning_for() {
    for (name, kind) in
        [("avg", Kind::Labels), ("sum", Kind::Labels), ("median", Kind::Labels), ("min", Kind::Vectors)]
    {
        let error = Sketcher::default().candidate().feature("x", kind, aggregator(name)).unwrap_err();
        assert_eq!(error, mi_core::Error::UnsupportedKind { name: name.to_owned(), kind }.into());
    }
}

#[test]
fn all_rows_at_once_give_what_folding_does() {
    let draw = |row: usize, salt, most| mi_core::mix(row as u64, salt) % most;
    let numbers = |value: &dyn Fn(usize) -> f64| {
        Column::optional_numbers((0..600).map(|row| (draw(row, 1, 9) > 0).then(|| value(row))))
    };
    let columns = [
        numbers(&|row| draw(row, 2, 2000) as f64 - 999.0),
        numbers(&|row| draw(row, 2, 9999) as f64 / 100.0),
        numbers(&|row| draw(row, 2, 1 << 52) as f64),
        numbers(&|row| [1e300, 1e-300, -1e300, 3.0, f64::INFINITY][draw(row, 2, 5) as usize]),
        Column::optional_labels(
            (0..600).map(|row| (draw(row, 1, 9) > 0).then(|| format!("l{}", draw(row, 2, 12)))),
        ),
    ];
    let sorted: Vec<(u32, u32)> = (0..600).map(|row| (row, row / 27)).collect();
    let mixed: Vec<(u32, u32)> = (0..500).map(|row| (row, draw(row as usize, 3, 90) as u32)).collect();
    let all = [aggregator("avg"), aggregator("sum"), aggregator("mode"), Mode::limited(4).into()];
    for (by, rows) in all.iter().flat_map(|by| [(by, &sorted), (by, &mixed)]) {
        for column in &columns {
            let Ok(mut groups) = by.groups(column.kind()) else { continue };
            groups.fold(column, rows).unwrap();
            let folded = groups.finish(&Vec::from_iter(0..100)).unwrap();
            assert_eq!(by.aggregate(column, rows, 100).unwrap(), folded, "{by:?}");
        }
    }
}
