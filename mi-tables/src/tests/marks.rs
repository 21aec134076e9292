//! Scale suffixes, bounds, footnote marks and traces.

use mi_core::Kind;

use super::values::{column, column_with, long_column};
use super::*;

fn cells(text: &str) -> Vec<&str> {
    text.split('|').collect()
}

/// Checks the values of each column, and that one warning says what was done.
#[track_caller]
fn assert_read(cases: &[(&str, &str)], sort: &str) {
    for (written, expected) in cases {
        let found = column(&cells(written));
        assert_eq!(found.values[0].join(" "), *expected, "{written}");
        found.assert_warns(&[sort, "--no-marks"]);
    }
}

#[test]
fn scale_suffixes_multiply() {
    let cases = [
        ("950|11.5 k", "950 11500"),
        ("2.3M|4.1M", "2300000 4100000"),
        ("12K|3M|1.1B|7", "12000 3000000 1100000000 7"),
        ("$5m|$12m", "5000000 12000000"),
        ("1,5 Mio. €|800 Tsd. €", "1500000 800000"),
        ("2 million|-1.5bn", "2000000 -1500000000"),
        ("500k|2m", "500000 2000000"),
        ("5 M|900", "5000000 900"),
    ];
    assert_read(&cases, "scale suffixes");
}

#[test]
fn a_unit_is_no_scale_and_no_flag() {
    for written in
        ["5 m|12 m", "5 m|12", "5 K|12 K", "5 M|12 M", "5 s|12", "5 psi|12", "5 m²|12 m²", "5 B|12 B"]
    {
        let found = column(&cells(written));
        assert_eq!((found.values[0].join(" "), found.warnings.len()), ("5 12".into(), 0), "{written}");
    }
}

#[test]
fn bounds_are_their_numbers() {
    let cases = [
        ("<0.5|1.2|≥ 9", "0.5 1.2 9"),
        ("250,000+|1,200,000|7", "250000 1200000 7"),
        ("10+|50+|100+", "10 50 100"),
        ("<0,5 mg/l|2,5 mg/l", "0.5 2.5"),
        ("<1%|12%|>99%", "1 12 99"),
    ];
    assert_read(&cases, "bounds");
}

#[test]
fn footnote_marks_are_dropped() {
    let cases = [
        ("12.3 p|4.5|6 bep|7 e", "12.3 4.5 6 7"),
        ("12.3*|4**|5†", "12.3 4 5"),
        ("1.5 p|2.5 e", "1.5 2.5"),
        ("1.5[1]|2 (r)|3.5¹", "1.5 2 3.5"),
        ("1.5|2.5|3.5E", "1.5 2.5 3.5"),
        ("1,5 b|2,5", "1.5 2.5"),
    ];
    assert_read(&cases, "footnote marks");
    assert_read(&[(": c|12|: z|:|(D)|[x]|*", "? 12 ? ? ? ? ?")], "read as missing");
}

#[test]
fn a_trace_is_no_rain() {
    assert_read(&[("0.12|T|0|T", "0.12 0 0 0"), ("0|3|Trace|tr", "0 3 0 0")], "trace");
}

#[test]
fn codes_and_classes_stay_labels() {
    let columns = [
        "<=50K|>50K",
        "<5|5|>5",
        "<18|18-24|25-64|65+",
        "12A|12B|14K|14M",
        "1M|3M|6M",
        "12M|2T|3T",
        "12345678K|12345679K",
        "24-|25+|25+",
        "T|F|T",
        "T|2|3|T",
        "T|T",
        "12.5 N|13.5 S",
        "20 C|68 F",
        "007*|012*|013",
        "1.2a|1.2b|1.3",
        ">7|>8|None",
        "*|**",
    ];
    for written in columns {
        let found = column(&cells(written));
        assert_eq!((found.columns[0].kind, found.values[0].join("|")), (Some(Kind::Labels), written.into()));
    }
}

#[test]
fn marks_change_no_key_and_can_be_turned_off() {
    for written in ["<0.5|1.50|NA|<0.5", "1,000|11.5 k", "2.3M|1.50"] {
        let off = column_with(&cells(written), &[("no-marks", "")]);
        assert_eq!(column(&cells(written)).keys, off.keys);
        assert!(off.warnings.iter().all(|warning| !warning.contains("--no-marks")));
    }
    assert_eq!(column_with(&["<1", "2", "<1"], &[("no-marks", "")]).values[0], ["<1", "2", "<1"]);
    assert_eq!(column_with(&["<1", "2", "<1"], &[("missing", "<1")]).values[0], ["?", "2", "?"]);
}

#[test]
fn a_late_suffix_is_scaled() {
    let (_, values, warnings, _) = long_column(|row| if row == 66_000 { "1.5 k" } else { "7" }.into());
    assert_eq!((values[0].as_str(), values[66_000].as_str()), ("7", "1500"));
    assert_mentions(&warnings[0], &["\"1.5 k\" at line 66002"]);
}

#[test]
fn strings_of_a_typed_table_have_marks_too() {
    let strings = array(arrow_array::StringArray::from(vec!["12 p", "7", ": c", "<5"]));
    let found = read_with(&stream(vec![RecordBatch::try_from_iter([("x", strings)]).unwrap()]), &[]).unwrap();
    assert_eq!(found.values[0], ["12", "7", "?", "5"]);
}
