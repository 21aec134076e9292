//! The same key matches whatever stores it, and different keys stay apart.

use mi_core::KeyRules::{Exact, Loose};
use mi_core::{KeyColumn, KeyRules};
use proptest::prelude::*;
use proptest::test_runner::RngSeed;

fn canonical(rules: KeyRules, push: impl FnOnce(&mut KeyColumn)) -> Option<String> {
    let mut column = KeyColumn::new(rules);
    push(&mut column);
    assert_eq!(column.len(), 1);
    column.get(0).map(str::to_owned)
}

fn text(rules: KeyRules, key: &str) -> Option<String> {
    canonical(rules, |column| column.push_text(key))
}

#[test]
fn seven_is_seven_in_every_type_under_both_rules() {
    for rules in [Loose, Exact] {
        let seven = Some("7".to_owned());
        assert_eq!(canonical(rules, |column| column.push_integer(7_u8)), seven);
        assert_eq!(canonical(rules, |column| column.push_number(7.0)), seven);
        assert_eq!(text(rules, "7"), seven);
        assert_eq!(text(rules, "7.00"), seven);
        assert_eq!(canonical(rules, |column| column.push_number(-0.0)), text(rules, "-0"));
        assert_eq!(canonical(rules, |column| column.push_number(1.5)), text(rules, "1.5"));
    }
}

#[test]
fn loose_rules_forgive_what_exact_rules_keep_apart() {
    let pairs = [
        (" ab\u{a0}", "ab"),
        ("AB", "ab"),
        ("007", "7"),
        ("000", "0"),
        ("+7", "7"),
        ("-07", "-7"),
        ("Sa\u{303}o", "SÃO"),
        ("Straße", "STRASSE"),
        ("Côte\u{a0}d’Ivoire", "Côte d'Ivoire"),
        ("\u{2212}07", "-7"),
    ];
    for (a, b) in pairs {
        assert_eq!(text(Loose, a), text(Loose, b), "{a:?}");
        assert_ne!(text(Exact, a), text(Exact, b), "{a:?}");
    }
}

#[test]
fn codes_and_large_integers_stay_distinct() {
    let pairs = [
        ("1E5", "10E4"),
        ("1E5", "100000"),
        ("9007199254740992", "9007199254740993"),
        ("1.1", "1.10"),
        ("2014-02-30", "2014-03-02"),
        ("-", "0"),
    ];
    for (a, b) in pairs {
        assert_ne!(text(Loose, a), text(Loose, b), "{a:?}");
    }
    assert_eq!(canonical(Loose, |column| column.push_integer(u64::MAX)), text(Loose, "18446744073709551615"));
}

#[test]
fn a_date_matches_its_text_and_its_midnight() {
    let date = canonical(Loose, |column| column.push_date(16_252));
    assert_eq!(date.as_deref(), Some("2014-07-01"));
    for spelling in ["2014-7-1", "2014/07/01", "2014-07-01 00:00:00", "2014-06-30T20:00-04"] {
        assert_eq!(text(Loose, spelling), date, "{spelling}");
    }
    assert_eq!(canonical(Loose, |column| column.push_date(-1)).as_deref(), Some("1969-12-31"));
}

#[test]
fn an_instant_matches_in_any_zone() {
    let instant = canonical(Exact, |column| column.push_instant(1_357_034_400_250_000_000));
    assert_eq!(instant.as_deref(), Some("2013-01-01T10:00:00.25Z"));
    for spelling in ["2013-01-01 10:00:00.250", "2013-01-01T15:30:00.25+05:30", "2013-1-1 5:00:00.25 -0500"] {
        assert_eq!(text(Exact, spelling), instant, "{spelling}");
    }
}

#[test]
fn instants_beyond_the_calendar_stay_distinct() {
    let far = |nanoseconds| canonical(Loose, |column| column.push_instant(nanoseconds));
    assert_ne!(far(i128::MAX), far(i128::MAX - 1));
    assert!(far(i128::MIN).is_some());
}

#[test]
fn only_empty_text_and_nan_are_missing() {
    assert_eq!(text(Loose, "  "), None);
    assert_eq!(text(Exact, ""), None);
    assert_eq!(canonical(Loose, |column| column.push_number(f64::NAN)), None);
    assert_eq!(text(Loose, "NA").as_deref(), Some("na"));
}

#[test]
fn offsets_that_do_not_describe_the_text_are_refused_and_change_nothing() {
    for (offsets, row) in [([0, 2, 1], 1), ([0, 1, 9], 1), ([-1, 1, 2], 0), ([0, 1, 3], 1)] {
        let mut column = KeyColumn::from_text(Loose, ["first"]);
        assert_eq!(column.push_packed("abé", &offsets), Err(mi_core::Error::InvalidOffsets { row }));
        assert_eq!(column, KeyColumn::from_text(Loose, ["first"]));
    }
}

proptest! {
    #![proptest_config(ProptestConfig { rng_seed: RngSeed::Fixed(1), failure_persistence: None, ..Default::default() })]

    #[test]
    fn ascii_words_of_any_length_are_lowered_as_the_standard_library_does(key in "[@-~][ -~]{0,25}[!-~]") {
        prop_assert_eq!(text(Loose, &key), Some(key.to_ascii_lowercase()));
        prop_assert_eq!(text(Loose, &format!("{key}É{key}")), Some(format!("{key}é{key}").to_ascii_lowercase()));
        prop_assert_eq!(text(Exact, &key), Some(key));
    }

    #[test]
    fn packed_keys_equal_those_pushed_one_by_one(
        usual in prop::sample::select(vec!["Key-", "New York ", "1", "", "é"]),
        odd in "[ 0A-Ba~\\x7f\\t+-]{0,3}|\\PC{0,2}|2020-01-0[1-9]T00:00:00Z",
        (count, place) in (0_usize..600, 0_usize..600),
    ) {
        let keys: Vec<String> = (0..count).map(|row| if row == place { odd.clone() } else { format!("{usual}{row}") }).collect();
        let (mut packed, mut offsets) = ("skipped".to_owned(), vec![7_i64]);
        for key in &keys {
            packed.push_str(key);
            offsets.push(packed.len() as i64);
        }
        for rules in [Loose, Exact] {
            let mut column = KeyColumn::from_text(rules, ["first"]);
            column.push_packed(&packed, &offsets).unwrap();
            prop_assert_eq!(column, KeyColumn::from_text(rules, ["first"].into_iter().chain(keys.iter().map(String::as_str))));
        }
    }

    #[test]
    fn a_canonical_key_is_its_own_canonical_form(key in "[0-9]{0,4}[-+/.:TZ 0-9]{0,18}|\\PC{0,6}") {
        for rules in [Loose, Exact] {
            let once = text(rules, &key);
            prop_assert_eq!(text(rules, once.as_deref().unwrap_or_default()), once);
        }
    }
}
