//! Files as people save them, and the flags that say how to read them.

use std::process::Stdio;

use super::*;

type Spelling = fn(usize) -> String;

const ESTIMATE: &str = "estimate query.csv other.csv --key day --target y --feature x --exact";

/// Twelve days, of which the spelling `3/4/2020` leaves open which field is the month.
fn table(header: &str, row: impl Fn(usize) -> String) -> String {
    (1..=12).fold(header.to_owned(), |text, day| text + &row(day) + "\n")
}

/// A folder with a query and a clean candidate, and the estimate between them.
fn clean() -> (Scratch, Value) {
    let scratch = Scratch::new();
    scratch.write("query.csv", table("day,y\n", |day| format!("2020-04-{day},{}", day * day)));
    scratch.write("other.csv", table("day,x\n", |day| format!("2020-04-{day},{}.5", 995 + day)));
    let expected = scratch.json(ESTIMATE);
    assert_eq!(expected["rows"], 12);
    (scratch, expected)
}

#[test]
fn a_european_export_gives_the_clean_result() {
    let (scratch, expected) = clean();
    let number = |n: usize| if n < 1000 { format!("{n},5") } else { format!("1.{:03},5", n - 1000) };
    let text =
        table("\u{feff}Bericht;\r\n;\r\nDay;X\r\n", |day| format!("{day}.4.2020;{}\r", number(995 + day)));
    scratch.write("other.csv", text.encode_utf16().flat_map(u16::to_le_bytes).collect::<Vec<u8>>());
    assert_eq!(scratch.json(ESTIMATE)["mi_raw"], expected["mi_raw"]);
    let info = scratch.ok("info other.csv");
    assert!(
        ["UTF-16LE", "';'", "decimal comma", "2 rows skipped"].iter().all(|fact| info.contains(fact)),
        "{info}"
    );
}

#[test]
fn doubtful_dates_name_the_flag_that_makes_them_join() {
    let (scratch, expected) = clean();
    let spellings: [(Spelling, _, _); 2] = [
        (|day| format!("{day}/4/2020"), "--date-order", "dmy"),
        (|day| (43_921 + day).to_string(), "--dates", "day"),
    ];
    for (spell, flag, value) in spellings {
        scratch.write("other.csv", table("day,x\n", |day| format!("{},{}.5", spell(day), 995 + day)));
        for command in [ESTIMATE, "search query.csv --key day --target y --in other.csv"] {
            let (_, out, errors) = scratch.run(command);
            assert!((out + &errors).contains(flag), "{command}: {errors}");
        }
        assert_eq!(scratch.json(&format!("{ESTIMATE} {flag} {value}"))["mi_raw"], expected["mi_raw"]);
    }
}

#[test]
fn flags_override_what_is_inferred() {
    let (scratch, _) = clean();
    let row = |day| format!("2020-04-{day}:\"{}:{}", day % 2, if day > 10 { -9 } else { day as i32 % 2 });
    scratch.write("other.csv", table("a:b:c\n", row));
    let flags = "--apply-to candidates --delimiter : --skip-rows 1 --no-header --no-quotes --missing -9 \
                 --encoding latin1 --decimal comma --labels column_3 --max-unpacked 1G";
    let names = "--key day --right-key column_1 --target y --feature column_3";
    let found = scratch.json(&format!("estimate query.csv other.csv {names} --exact {flags}"));
    assert_eq!((&found["rows"], &found["estimator"]), (&10.into(), &"dc-ksg".into()));
}

#[test]
fn every_reading_option_has_a_flag_and_a_wrong_value_is_wrong_usage() {
    let scratch = Scratch::new();
    let help = scratch.ok("info --help");
    assert!(mi_search::ReadOptions::NAMES.iter().all(|name| help.contains(&format!("--{name}"))));
    let (code, _, errors) = scratch.run("info t.csv --decimal half");
    assert_eq!((code, errors.contains("point or comma")), (2, true));
}

#[test]
fn the_query_can_come_from_standard_input() {
    let (scratch, expected) = clean();
    let input = fs::File::open(scratch.path("query.csv")).unwrap();
    let mut command = scratch.command(&format!("{} --format json", ESTIMATE.replace("query.csv", "-")));
    let found: Value =
        serde_json::from_slice(&command.stdin(Stdio::from(input)).output().unwrap().stdout).unwrap();
    assert_eq!(found["mi_raw"], expected["mi_raw"]);
}

#[test]
fn an_output_that_cannot_be_written_is_refused_before_the_search() {
    let (scratch, _) = clean();
    for (out, cause) in [("out.xlsx", ".parquet"), ("absent/out.csv", "cannot write in absent")] {
        let (code, _, errors) =
            scratch.run(&format!("augment query.csv --key day --target wrong --in . --out {out}"));
        assert_eq!((code, errors.contains(cause)), (1, true), "{errors}");
    }
}

#[cfg(target_os = "linux")]
#[test]
fn a_file_on_standard_input_is_neither_replaced_nor_searched() {
    let (scratch, _) = clean();
    let before = scratch.read("query.csv");
    let run = |arguments: &str| {
        scratch.command(arguments).stdin(fs::File::open(scratch.path("query.csv")).unwrap()).output().unwrap()
    };
    assert!(!run("augment - --key day --target y --in other.csv --out query.csv").status.success());
    assert_eq!(scratch.read("query.csv"), before);
    let hits =
        String::from_utf8(run("search - --key day --target y --in . --all --format csv").stdout).unwrap();
    assert!(hits.contains("other.csv") && !hits.contains("query.csv"), "{hits}");
}

#[test]
fn a_named_column_that_joins_on_two_keys_says_which_was_taken() {
    let scratch = Scratch::new();
    scratch.write("q.csv", table("from,to,y\n", |n| format!("k{n},k{},{n}", n * 5 % 13)));
    scratch.write("t.csv", table("site,x\n", |n| format!("k{n},{n}.5")));
    let report =
        scratch.json("augment q.csv --key to --key from --target y --in t.csv --column x --out o.csv");
    let taken = format!("was joined on {}", report["added"][0]["query_key"][0]);
    assert!(report["warnings"][0].as_str().unwrap().contains(&taken), "{report}");
}

#[test]
fn a_table_keyed_by_a_date_and_a_boolean_is_joined_on_both() {
    let scratch = Scratch::new();
    let rows = |n: usize, [yes, no]: [&str; 2]| format!("{n}.5,2020-04-{n},{yes}\n-{n}.5,2020-04-{n},{no}");
    scratch.write("q.csv", table("y,day,off\n", |n| rows(n, ["True", "False"])));
    scratch.write("t.csv", table("x,date,is_holiday\n", |n| rows(n, ["TRUE", "FALSE"])));
    let hit = &scratch.json("search q.csv --key off,day --target y --in t.csv --all")["hits"][0];
    assert_eq!((&hit["key"], &hit["keys"]), (&serde_json::json!(["is_holiday", "date"]), &24.into()));
}

#[test]
fn one_stray_fraction_leaves_an_id_a_key_and_a_measurement_none() {
    let scratch = Scratch::new();
    for (delimiter, mark) in [(",", "."), (";", ",")] {
        let row = |n: usize| {
            let (stray, halves) = (if n == 7 { 5 } else { 0 }, n % 2 * 5);
            let [first, named, serial, income] =
                [n * 37, n * n, 100 + n, n * 977].map(|n| format!("{n}.{stray}"));
            format!("{first},{named},{serial},{income},0.{stray},{n}.{halves}")
        };
        let text = table("first,shop_id,serial,income,rain_day,size_code\n", row);
        scratch.write("t.csv", text.replace(',', delimiter).replace('.', mark));
        let keys = &scratch.json("info t.csv")["join_keys"];
        assert_eq!(*keys, serde_json::json!([["first"], ["shop_id"], ["serial"]]));
        scratch.write("q.csv", table("k,y\n", |n| format!("{},{n}", n * n)));
        assert_eq!(scratch.json("search q.csv --key k --target y --in t.csv --all")["hits"][0]["keys"], 11);
    }
}
