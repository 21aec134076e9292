//! Nothing that the user asked for is ignored or lost without a word.

use super::*;

const SEARCH: &str = "search @/examples/taxi.csv --key zip --key date --target trips --in @/examples/lake";

fn warnings(scratch: &Scratch, arguments: &str) -> Vec<String> {
    serde_json::from_value(scratch.json(arguments)["warnings"].take()).unwrap()
}

#[test]
fn indexing_again_without_an_earlier_flag_warns_once() {
    let scratch = Scratch::new();
    let index = |flags: &str| warnings(&scratch, &format!("index @/examples/lake --out index{flags}"));
    assert_eq!(index(" --key time,temperature --missing=-999 --encoding utf-8"), [""; 0]);
    let [dropped] = &index(" --missing=-999 --encoding utf-8")[..] else { panic!("expected one warning") };
    assert!(dropped.starts_with("weather.csv is now indexed without --key time,temperature,"), "{dropped}");
    let dropped = index("");
    assert_eq!(dropped.len(), 2);
    assert!(dropped[0].contains("and 3 more are now indexed without --encoding,"), "{dropped:?}");
    assert!(dropped[1].contains("without --missing -999,"), "{dropped:?}");
    assert_eq!(index(" --labels population"), [""; 0]);
    assert!(index("")[0].starts_with("demographics.csv is now indexed without --labels population,"));
}

#[test]
fn a_declared_column_that_no_table_has_is_a_warning() {
    let scratch = Scratch::new();
    let table = "@/examples/lake/demographics.csv";
    for command in [
        SEARCH,
        "augment @/examples/taxi.csv --key zip --target trips --in @/examples/lake --out out.csv",
        "index @/examples/lake --out index",
        &format!("info {table}"),
        &format!(
            "estimate @/examples/taxi.csv {table} --key zip --right-key zip_code --target trips --feature borough"
        ),
    ] {
        let found = warnings(&scratch, &format!("{command} --labels populaton,Borough"));
        let expected = "--labels names \"populaton\", which matches no column that was used; did you mean \"population\"?";
        assert_eq!(found, [expected], "{command}");
        // The second time, an index does not read its tables.
        for _ in 0..2 {
            assert_eq!(warnings(&scratch, &format!("{command} --labels Borough")), [""; 0], "{command}");
        }
    }
    assert_eq!(warnings(&scratch, &format!("{SEARCH} --labels borough --apply-to query")).len(), 1);
    // The readers pass over `_` in a name, and not over a dot.
    for (name, count) in [("popu_lation", 0), ("popu.lation", 1)] {
        assert_eq!(warnings(&scratch, &format!("{SEARCH} --labels {name}")).len(), count, "{name}");
    }
    scratch.write("q.csv", "zip,y,\"city, state\"\n101,1,2\n");
    let mut command = scratch.command("search q.csv --key zip --target y --in @/examples/lake --labels");
    let errors = String::from_utf8(command.arg("city, state").output().unwrap().stderr).unwrap();
    assert!(!errors.contains("--labels"), "{errors}");
}

#[test]
fn info_refuses_what_contradicts_an_index_or_cannot_apply() {
    let scratch = Scratch::new();
    scratch.ok("index @/examples/lake/lottery.csv --out index --size 64");
    scratch.ok("info index --size 64");
    for (flag, cause) in [("--size 65", "size 64"), ("--key date", "keys"), ("--labels x", "reading options")]
    {
        let (code, _, errors) = scratch.run(&format!("info index {flag}"));
        assert!(code != 0 && errors.contains(cause), "{flag}: {errors}");
    }
}

#[test]
fn a_hit_without_mi_has_its_reason_once() {
    let scratch = Scratch::new();
    let search = format!("{SEARCH} --estimator dc-ksg");
    let errors = scratch.run(&search).2;
    assert!(
        errors.starts_with("note: no mi for #") && errors.matches("does not accept").count() == 1,
        "{errors}"
    );
    for hit in scratch.json(&search)["hits"].as_array().unwrap() {
        assert_ne!(hit["mi"].is_null(), hit.get("reason").unwrap().is_null());
    }
}

#[test]
fn the_row_count_is_estimated_as_a_column_of_counts_with_zeros_is() {
    let scratch = Scratch::new();
    let rows = |row: &dyn Fn(usize, String) -> String| {
        (0..300).map(|at| row(at, format!("k{at},a{},b{}", at / 20, at % 20))).collect::<String>()
    };
    let count = |at: usize| at * at % 7 % 4;
    scratch.write(
        "q.csv",
        "k,a,b,y\n".to_owned() + &rows(&|at, key| format!("{key},{}\n", count(at) * 9 + at % 11)),
    );
    scratch
        .write("events.csv", "k,a,b\n".to_owned() + &rows(&|at, key| format!("{key}\n").repeat(count(at))));
    scratch.write("counts.csv", "k,a,b,n\n".to_owned() + &rows(&|at, key| format!("{key},{}\n", count(at))));
    for flags in ["--key k", "--key a,b", "--key k --exact"] {
        let estimate = |rest: &str| scratch.json(&format!("estimate q.csv {rest} --target y {flags}"));
        let expected = estimate("counts.csv --feature n");
        assert!(expected["rows"] == 300 && expected["adjusted_mi"].as_f64().unwrap() > 0.1, "{expected}");
        assert_eq!(estimate("events.csv --feature * --agg count"), expected);
        assert_eq!(estimate("events.csv --feature *"), expected);
    }
    let apart = scratch.json("estimate q.csv events.csv --key k --right-key a --target y --feature *");
    assert!(apart["reason"].as_str().unwrap().contains("share no keys"));
}

#[test]
fn many_tables_that_share_a_few_keys_are_counted_beside_an_answer() {
    let scratch = Scratch::new();
    let rows = |count: usize| (0..count).map(|key| format!("k{key},{key}.5\n")).collect::<String>();
    let noisy = |key: u64| format!("k{key},{}\n", key + mi_core::mix(key, 0) % 100);
    scratch.write("q.csv", "k,y\n".to_owned() + &String::from_iter((0..200).map(noisy)));
    for (table, count) in [200, 2, 3, 4, 5].into_iter().enumerate() {
        scratch.write(&format!("lake/t{table}.csv"), "k,x\n".to_owned() + &rows(count));
    }
    let search = "search q.csv --key k --target y --in lake";
    assert_eq!(scratch.run(search).2, "note: 4 tables share too few keys; --format json lists them\n");
    assert_eq!(scratch.json(search)["skipped"].as_array().unwrap().len(), 4);
}
