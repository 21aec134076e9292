//! Each command's output, exit codes and handling of hostile text.

use std::io::Write;
use std::process::Stdio;

use super::*;

const TAXI: &str = "@/examples/taxi.csv --key zip --key date --target trips";

fn columns(result: &Value) -> Vec<&str> {
    result["hits"].as_array().unwrap().iter().map(|hit| hit["column"].as_str().unwrap()).collect()
}

#[test]
fn the_example_finds_its_four_signals_and_no_decoy_in_a_folder_and_in_an_index() {
    let scratch = Scratch::new();
    let result = scratch.json(&format!("search {TAXI} --in @/examples/lake"));
    let mut found = columns(&result);
    found.sort_unstable();
    assert_eq!(found, ["borough", "population", "rain_mm", "temperature"]);
    scratch.ok("index @/examples/lake --out index");
    assert_eq!(scratch.json(&format!("search {TAXI} --in index --threads 1")), result);
    assert_eq!(scratch.json("info index --verify")["contents"].as_array().unwrap().len(), 4);
}

#[test]
fn the_three_formats_and_two_units_agree() {
    let scratch = Scratch::new();
    let search = format!("search {TAXI} --in @/examples/lake --top 1");
    let score = scratch.json(&search)["hits"][0]["score"].as_f64().unwrap();
    assert!(scratch.ok(&search).lines().nth(1).unwrap().contains(&format!(" {score:.3} ")));
    assert!(
        scratch.ok(&format!("{search} --format csv")).lines().nth(1).unwrap().contains(&format!(",{score},"))
    );
    let bits = scratch.json(&format!("{search} --unit bits"))["hits"][0]["score"].as_f64().unwrap();
    assert!((bits * 2_f64.ln() - score).abs() < 1e-12);
    let augmented =
        scratch.json(&format!("{} --unit bits --out out.csv", search.replace("search", "augment")));
    assert!(augmented["unit"] == "bits" && augmented["added"][0]["score"] == bits);
}

#[test]
fn a_query_can_come_from_standard_input() {
    let scratch = Scratch::new();
    let flags = "--key zip --target trips --in @/examples/lake --top 1";
    scratch.ok(&format!("augment @/examples/taxi.csv {flags} --out file.csv"));
    let mut command = scratch.command(&format!("augment - {flags} --out piped.csv"));
    let mut child = command.stdin(Stdio::piped()).stdout(Stdio::null()).spawn().unwrap();
    child
        .stdin
        .take()
        .unwrap()
        .write_all(&fs::read(repository().join("examples/taxi.csv")).unwrap())
        .unwrap();
    assert!(child.wait().unwrap().success());
    assert_eq!(scratch.read("piped.csv"), scratch.read("file.csv"));
    assert!(scratch.read("file.csv").starts_with("date,zip,trips,borough\n"));
}

#[cfg(unix)]
#[test]
fn a_pipe_serves_both_the_report_and_the_new_table() {
    let scratch = Scratch::new();
    let (query, lake) = ("examples/taxi.csv", "examples/lake/demographics.csv");
    let flags = "--key zip --target trips --top 1 --out out.csv --report page.html";
    for (piped, tables) in
        [(query, format!("/dev/stdin --in @/{lake}")), (lake, format!("@/{query} --in /dev/stdin"))]
    {
        let mut command = scratch.command(&format!("augment {tables} {flags}"));
        let mut child = command.stdin(Stdio::piped()).stdout(Stdio::null()).spawn().unwrap();
        child.stdin.take().unwrap().write_all(&fs::read(repository().join(piped)).unwrap()).unwrap();
        assert!(child.wait().unwrap().success(), "{piped}");
        for (file, expected) in [("out.csv", "date,zip,trips,borough\n"), ("page.html", "borough")] {
            assert!(scratch.read(file).contains(expected), "{piped}");
            fs::remove_file(scratch.path(file)).unwrap();
        }
    }
}

#[test]
fn exit_codes_tell_answers_failures_and_wrong_usage_apart() {
    let scratch = Scratch::new();
    scratch.write("t.csv", "k,y\na,1\n");
    let cases = [
        ("search t.csv --key k --target y --in @/examples/lake", 0, ""),
        ("search t.csv --key k --target yy --in .", 1, "\"yy\""),
        ("search t.csv --key k --target y --in nowhere", 1, "nowhere"),
        ("search t.csv --key k --target y --in . --plugin t.csv", 1, "t.csv"),
        ("index . --out t.csv", 1, "not an index"),
        ("check", 2, "--plugin FILE or --estimator"),
        ("check --estimator mle -o kk=3", 2, "no option"),
        ("info t.csv --verify", 2, "--verify checks only indexes"),
        ("info nowhere --verify", 1, "nowhere"),
        ("estimate t.csv t.csv --key k --target y --feature * --agg max", 2, "--agg count"),
        ("search t.csv --key k,k --target y --in .", 2, "twice"),
        ("search t.csv --key k, --target y --in .", 2, "commas"),
        ("search t.csv --key k --target y --in . --estimator kgs", 2, "\"ksg\""),
        ("search t.csv --key k --target y --in . -o k=0", 2, "\"k\""),
        ("search t.csv --key k --target y --in . --size 0", 2, "--size"),
        ("search t.csv --key k --target y --in . --size 99999999999", 2, "size"),
        ("search t.csv --key k --target y --in . --report t.csv", 2, "html"),
        ("estimate t.csv t.csv --key k --right-key k,y --target y --feature y", 2, "same number"),
    ];
    for (arguments, expected, cause) in cases {
        let (code, _, errors) = scratch.run(arguments);
        assert!(code == expected && errors.contains(cause), "{arguments}: {code}, {errors}");
    }
    assert_eq!(scratch.read("t.csv"), "k,y\na,1\n");
}

#[test]
fn list_shows_every_built_in_and_check_runs_one() {
    let scratch = Scratch::new();
    let listed = scratch.json("list");
    let names = |role: &str| {
        let entries = listed["entries"].as_array().unwrap().iter().filter(|entry| entry["role"] == role);
        entries.map(|entry| entry["name"].as_str().unwrap()).collect::<Vec<_>>().join(" ")
    };
    assert_eq!(names("aggregator"), "auto avg count distinct first last max median min mode std sum");
    assert_eq!(names("estimator"), "auto dc-ksg ksg miller-madow mixed-ksg mle");
    assert_eq!(names("hasher"), "murmur3 xxh3");
    assert_eq!(names("sampler"), "csk indsk lv2sk prisk tupsk");
    let first = &scratch.json("check --estimator mle")["checks"][0];
    assert_eq!([&first["estimator"], &first["outcome"]], ["mle", "passed"]);
}

#[test]
fn names_and_values_stay_text_in_every_output() {
    let scratch = Scratch::new();
    let name = "=cmd|<script>\u{1b}[2J\u{9b}\u{202e}\"\"x";
    let rows = |row: &dyn Fn(usize) -> String| (0..200).map(row).collect::<String>();
    scratch.write("q.csv", "k,y\n".to_owned() + &rows(&|key| format!("k{key},{key}\n")));
    scratch.write(
        "lake/@'&.csv",
        format!("k,\"{name}\"\n") + &rows(&|key| format!("k{key},<img {}>\n", key / 50)),
    );
    let search = "search q.csv --key k --target y --in lake";
    let controls = ['\u{1b}', '\u{9b}', '\u{202e}'];

    let table = scratch.ok(&format!("{search} --report r.html"));
    assert!(table.contains("=cmd|<script>[2J\"x") && !table.contains(controls), "{table}");
    assert!(!scratch.ok(&format!("{search} --format json")).contains(controls));
    assert_eq!(columns(&scratch.json(search)), [name.replace("\"\"", "\"")]);
    let csv = scratch.ok(&format!("{search} --format csv"));
    assert!(csv.contains("\n'@'&.csv,") && csv.contains(",\"'=cmd|"), "{csv}");
    let page = scratch.read("r.html");
    assert!(!page.contains("<script") && !page.contains("<img") && page.contains("&lt;img 3&gt;"));
    assert!(page.contains("&quot;&quot;x&quot;) AS value"), "the SQL doubles the quote");
    assert!(!scratch.run("info lake/\u{1b}[2J").2.contains(controls));
}

#[test]
fn a_table_that_cannot_join_because_its_dates_are_ambiguous_is_named_with_the_flag() {
    let scratch = Scratch::new();
    let level = |month: usize, day: usize| mi_core::mix(month as u64, day as u64) % 10;
    let rows = |row: &dyn Fn(usize, usize) -> String| {
        (0..144).map(|at| row(at / 12 + 1, at % 12 + 1)).collect::<String>()
    };
    scratch.write(
        "q.csv",
        "day,y\n".to_owned() + &rows(&|month, day| format!("2020-{month}-{day},{}\n", level(month, day))),
    );
    scratch.write(
        "lake/t.csv",
        "when,x\n".to_owned()
            + &rows(&|month, day| format!("{day:02}/{month:02}/2020,{}.5\n", level(month, day))),
    );
    scratch.ok("index lake --out index");
    for lake in ["lake", "index"] {
        let (_, out, errors) = scratch.run(&format!("search q.csv --key day --target y --in {lake}"));
        assert!(
            out.starts_with("Nothing found") && errors.contains("t.csv") && errors.contains("--date-order"),
            "{errors}"
        );
    }
    assert_eq!(columns(&scratch.json("search q.csv --key day --target y --in lake --date-order dmy")), ["x"]);
}

/// The limit on a file's size has the kernel kill the writer in the middle of a segment.
#[cfg(unix)]
#[test]
fn a_writer_killed_mid_write_leaves_the_index_and_its_lock_usable() {
    let scratch = Scratch::new();
    scratch.ok("index @/examples/lake/demographics.csv --out index");
    let search = format!("search {TAXI} --in index");
    let before = scratch.json(&search);
    let mut limited = Command::new("sh");
    limited.args([
        "-c",
        "ulimit -c 0; ulimit -f 8; exec \"$0\" index \"$1\" --out index",
        env!("CARGO_BIN_EXE_mi"),
    ]);
    assert!(
        !limited
            .arg(repository().join("examples/lake"))
            .current_dir(scratch.path(""))
            .output()
            .unwrap()
            .status
            .success()
    );
    assert_eq!(scratch.json(&search), before);
    assert_eq!(scratch.json("index @/examples/lake --out index")["tables_added"], 3);
}

#[test]
fn a_saved_plan_gives_the_file_and_the_json_that_augment_gave() {
    let scratch = Scratch::new();
    let flags = "--in @/examples/lake --select --exclude *:borough --out first.csv --save-plan plan.json";
    let first = scratch.json(&format!("augment {TAXI} {flags}"));
    let again = scratch.json("apply plan.json @/examples/taxi.csv --out again.csv --strict");
    assert_eq!((&again["added"], scratch.read("again.csv")), (&first["added"], scratch.read("first.csv")));
    assert!(!scratch.read("first.csv").contains("borough"));
}

#[test]
fn a_plan_that_could_not_be_saved_fails_before_anything_is_written() {
    let scratch = Scratch::new();
    scratch.write("notes.json", "{}");
    for (plan, code) in [("out.csv", 2), ("notes.json", 2), ("absent/plan.json", 1)] {
        let run =
            scratch.run(&format!("augment {TAXI} --in @/examples/lake --out out.csv --save-plan {plan}"));
        assert!(run.0 == code && run.2.contains(plan) && !scratch.path("out.csv").exists(), "{run:?}");
    }
}
