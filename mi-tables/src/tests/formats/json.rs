//! JSON and GeoJSON.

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
        ("{\"a\": {\"0\": 1}}", &["orient=\"records\""]),
        ("[[\"a\"], [1],\n{}]", &["line 2", "a row"]),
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
        ("deep.json", br#"{"a": {"b": [{"k": 1}, {"k": 2}]}}"#),
        ("empty.json", b"[]"),
        ("outline.json", br#"{"coordinates": [[1, 2], [3, 4]], "arcs": [[[1, 2], [3, 4]]]}"#),
        ("package.json", b"{\"name\": \"p\", \"authors\": [{\"name\": \"a\"}]}"),
        ("settings.json", b"// comment\n{}"),
    ]);
    assert_eq!(names(root.path()), ["a.json", "b.ndjson", "cut.json", "deep.json"]);
    assert_mentions(&read_path(root.path().join("empty.json")).unwrap_err(), &["records"]);
    assert_mentions(&read_path(root.path().join("settings.json")).unwrap_err(), &["line 1", "// comment"]);
}

const TOWNS: &str = "town,x\nOslo,1.5\nRome,2\nBern,\n";
const RECORDS: &str =
    r#"[{"town": "Oslo", "x": 1.5}, {"town": "Rome", "x": 2}, {"town": "Bern", "x": null}]"#;
const ROWS: &str = r#"[["Oslo", 1.5], ["Rome", 2], ["Bern", null]]"#;

#[test]
fn the_table_is_found_in_any_envelope_without_a_warning() {
    let fields = r#"[{"id": "town", "type": "text"}, {"id": "x", "type": "numeric"}]"#;
    for text in [
        r#"[["town", "x"], ["Oslo", "1.5"], ["Rome", "2"], ["Bern", null]]"#.to_owned(),
        format!(r#"[{{"page": 1, "pages": 1, "a": 1, "b": 1, "c": 1, "d": 1, "e": 1}}, {RECORDS}]"#),
        format!(r#"{{"count": 3, "observations": {RECORDS}}}"#),
        format!(r#"{{"result": {{"fields": {fields}, "records": {RECORDS}}}}}"#),
        format!(r#"{{"result": {{"records": {ROWS}, "fields": {fields}}}}}"#),
        format!(r#"{{"schema": {{"fields": {fields}, "primaryKey": ["town"]}}, "data": {RECORDS}}}"#),
        format!(r#"{{"meta": {{"view": {{"columns": {fields}}}}}, "data": {ROWS}}}"#),
        format!(r#"{{"Results": {{"series": [{{"id": "A", "data": {RECORDS}}}]}}}}"#),
        format!(r#"{{"series": [{{"columns": ["town", "x"], "values": {ROWS}}}]}}"#),
    ] {
        let found = read(&text);
        assert_reads_as(&found, TOWNS);
        assert_eq!(found.warnings, [""; 0], "{text}");
    }
}

#[test]
fn an_index_beside_the_rows_gives_the_first_columns() {
    let split = |index| read(format!(r#"{{"columns": ["town", "x"], "index": {index}, "data": {ROWS}}}"#));
    assert_reads_as(&split(r#"["a", "b", "c"]"#), "index,town,x\na,Oslo,1.5\nb,Rome,2\nc,Bern,\n");
    let levels = split(r#"[["a", 7], ["b", 8], ["c", 9]]"#);
    assert_reads_as(&levels, "index,index_2,town,x\na,7,Oslo,1.5\nb,8,Rome,2\nc,9,Bern,\n");
}

#[test]
fn a_guess_about_the_header_of_rows_is_said() {
    let found = read(ROWS);
    assert_reads_as(&found, &TOWNS.replace("town,x", "column_1,column_2"));
    found.assert_warns(&["no header"]);
    let labels = br#"[["Oslo", "wet"], ["Rome", "dry"]]"#;
    read(labels).assert_warns(&["--no-header"]);
    let found = read_with(&Source::text(labels), &[("no-header", "true")]).unwrap();
    assert_eq!(found.values, [["Oslo", "Rome"], ["wet", "dry"]]);
}

#[test]
fn of_several_arrays_the_largest_is_read_unless_another_is_named() {
    let text = format!(r#"{{"a": {{"few": [{{"k": 1}}, {{"k": 2}}]}}, "many": {RECORDS}}}"#);
    let root = lake(&[("t.json.gz", &gzip(text))]);
    let at = |path: &str| read_path(root.path().join(path));
    assert_reads_as(&at("t.json.gz").unwrap(), TOWNS);
    at("t.json.gz").unwrap().assert_warns(&["\"/a/few\"", "\"/many\" was read"]);
    let named = at("t.json.gz/a/few").unwrap();
    assert_eq!((named.values, named.warnings.len()), (vec![vec!["1".to_owned(), "2".to_owned()]], 0));
    assert_mentions(&at("t.json.gz/b").unwrap_err(), &["\"/b\"", "\"/many\""]);
}

#[test]
fn an_answer_wins_over_a_somewhat_larger_array() {
    let found = read(format!(r#"{{"included": {RECORDS}, "data": [{{"k": 1}}, {{"k": 2}}]}}"#));
    assert_eq!(found.values, [["1", "2"]]);
    found.assert_warns(&["\"/data\" was read"]);
}

fn features(features: &[(serde_json::Value, serde_json::Value)]) -> Vec<u8> {
    let feature = |(properties, geometry): &(_, _)| json!({"geometry": geometry, "properties": properties, "type": "Feature"});
    let features: Vec<_> = features.iter().map(feature).collect();
    json!({"type": "FeatureCollection", "features": features}).to_string().into_bytes()
}

#[test]
fn a_feature_gives_its_properties_and_the_position_of_a_point() {
    let bytes = features(&[
        (json!({"type": "town"}), json!({"coordinates": [10.75, 59.9, 23], "type": "Point"})),
        (json!({"type": "lake"}), json!({"coordinates": [vec![[1, 2]; 50]], "type": "Polygon"})),
    ]);
    let root = lake(&[("a.geojson.gz", &gzip(&bytes)), ("b.zip", &zipped(&[("t.geojson", &bytes)]))]);
    assert_eq!(names(root.path()), ["a.geojson.gz", "b.zip/t.geojson"]);
    for table in discover(root.path()) {
        let found = read_with(&table.unwrap().source, &[]).unwrap();
        assert_reads_as(
            &found,
            "geometry.coordinates,geometry.type,properties.type,type,longitude,latitude\n\
             \"[10.75,59.9,23]\",Point,town,Feature,10.75,59.9\n,Polygon,lake,Feature,,\n",
        );
    }
}

#[test]
fn a_feature_without_its_type_is_a_feature() {
    let found =
        read(r#"{"features": [{"properties": {"k": 1}}, {"type": "feature", "properties": {"k": 2}}]}"#);
    assert_reads_as(&found, "properties.k,type\n1,\n2,feature\n");
}

#[test]
fn one_odd_field_is_kept_and_reported() {
    for (fields, plain, said) in [
        (
            r#""o": "\ud83d\ude00 cut \ud83d\" C:\x""#,
            "k,o\n1,\n2,\"😀 cut \u{fffd}\"\" C:\\x\"\n3,\n",
            "U+FFFD",
        ),
        (r#""o": 5, "o": 6"#, "k,o,o_2\n1,,\n2,5,6\n3,,\n", "\"o_2\""),
        (r#""a.b": 5, "a": {"b": 6}"#, "k,a.b,a.b_2\n1,,\n2,5,6\n3,,\n", "\"a.b_2\""),
    ] {
        let found = read(format!("{{\"k\": 1}}\n{{\"k\": 2, {fields}}}\n{{\"k\": 3}}"));
        assert_reads_as(&found, plain);
        found.assert_warns(&[said]);
    }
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
