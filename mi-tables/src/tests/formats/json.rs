//! JSON records.

use proptest::prelude::*;
use serde_json::json;

use super::*;

const A: &str =
    r#"{"id": 12345678901234567890123, "town": "S\u00e3o \"P\"", "at": {"x": 1e-2}, "dry": true}"#;
const B: &str =
    r#"{"town": "NA", "id": 12345678901234567890124, "at": {"x": NaN}, "tags": [1, {"a b": null}]}"#;
const PLAIN: &str = "id,town,at.x,dry,tags\n12345678901234567890123,\"São \"\"P\"\"\",0.01,true,\n\
                     12345678901234567890124,NA,,,\"[1,{\"\"a b\"\":null}]\"\n";

#[test]
fn every_arrangement_of_records_gives_the_plain_table() {
    let utf16 = format!("\u{feff}[{A},{B}]").encode_utf16().flat_map(u16::to_le_bytes).collect();
    let texts = [
        format!("[{A},{B}]"),
        format!("\u{feff} [\r\n {A} ,\r\n {B}\r\n]\r\n"),
        format!("{A}\n\n{B}"),
        format!(r#"{{"meta": {{"data": [{{}}]}}, "rows": [], "data": [{A}, {B}], "next": null}}"#),
    ];
    for bytes in texts.map(String::into_bytes).into_iter().chain([utf16, gzip(format!("{A}{B}"))]) {
        let found = read(bytes);
        assert_reads_as(&found, PLAIN);
        assert_eq!((found.dialect.format, found.warnings.len()), ("json", 0));
    }
}

#[test]
fn a_list_in_a_line_is_a_cell_and_an_empty_record_is_a_row() {
    let found = read("{\"k\": 1, \"items\": [{\"x\": 2}]}\n{}\n");
    assert_eq!(found.values, [["1", "?"], ["[{\"x\":2}]", "?"]]);
    assert_eq!(read_file("t.jsonl", br#"{"k": 1}"#, &[]).unwrap().values, [["1"]]);
}

#[test]
fn numbers_keep_their_value_beside_text_with_a_decimal_comma() {
    let text = br#"[{"a": 1.234, "b": "0,5"}, {"a": 2.5e3, "b": "1,25"}, {"a": 7.125, "b": "3"}]"#;
    for flags in [&[][..], &[("decimal", "comma")]] {
        let found = read_with(&Source::text(text), flags).unwrap();
        assert_eq!(found.values, [["1.234", "2500", "7.125"], ["0.5", "1.25", "3"]]);
    }
}

#[test]
fn milliseconds_since_1970_are_dates_and_other_large_numbers_are_not() {
    let text = br#"[{"d": 1614556800000, "gdp": 1614556800123}, {"d": -86400000, "gdp": 2000000000000}]"#;
    let found = read(text);
    assert_reads_as(&found, "d,gdp\n2021-03-01,1614556800123\n1969-12-31,2000000000000\n");
    found.assert_warns(&["\"d\"", "--numbers"]);
    assert_eq!(read_with(&Source::text(text), &[("numbers", "d")]).unwrap().values[0][1], "-86400000");
}

#[test]
fn broken_json_is_an_error_that_gives_the_place() {
    let deep = format!("[{}", "{\"a\":".repeat(100_000));
    for (text, words) in [
        ("{\"a\": 1}\n{\"a\": tru}\n", &["line 2", "a value", "tru"][..]),
        ("[{\"a\": 1},\n 7]", &["line 2", "a record"]),
        ("[{\"a\": 1}] [{\"a\": 2}]", &["the end"]),
        ("[{\"a\": 1, \"a\": 2}]", &["\"a\" twice"]),
        ("{\"a\": {\"0\": 1}}", &["orient=\"records\""]),
        ("[[\"a\"], [1]]", &["a record"]),
        (&deep, &["levels"]),
    ] {
        assert_mentions(&refusal(text), words);
    }
    let whole = format!("{{\"data\": [{A},{B}]}}");
    (2..whole.len()).for_each(|length| assert_mentions(&refusal(&whole[..length]), &["cut short"]));
}

#[test]
fn only_json_with_records_is_searched() {
    let root = lake(&[
        ("a.json", b"[{\"k\": 1}]"),
        ("b.ndjson", b"{\"k\": 1}"),
        ("cut.json", b"[{\"k"),
        ("empty.json", b"[]"),
        ("package.json", b"{\"name\": \"p\", \"authors\": [{\"name\": \"a\"}]}"),
        ("settings.json", b"// comment\n{}"),
    ]);
    assert_eq!(names(root.path()), ["a.json", "b.ndjson", "cut.json"]);
    assert_mentions(&read_path(root.path().join("empty.json")).unwrap_err(), &["records"]);
}

proptest! {
    #![proptest_config(ProptestConfig { cases: 8, rng_seed: prop::test_runner::RngSeed::Fixed(1), ..ProptestConfig::default() })]

    /// The records reach past the first read, so that some are split by it.
    #[test]
    fn what_serde_writes_is_read_back(text in "\\PC{0,9}[\"\\\\\n]{0,3}", number in prop::num::f64::NORMAL, pad in 0..50_usize) {
        let record = json!({"pad": " ".repeat(1000 + pad), "t": format!("<{text}>"), "x": number});
        let written = serde_json::to_vec_pretty(&vec![record; 70]).unwrap();
        let found = read_with(&Source::text(&written), &[("numbers", "x")]).unwrap();
        let label = read(format!("t\n\"<{}>\"\n", text.replace('"', "\"\""))).values.remove(0).remove(0);
        prop_assert_eq!(&found.values[1], &vec![label; 70]);
        prop_assert_eq!(&found.values[2], &vec![number.to_string(); 70]);
    }
}
