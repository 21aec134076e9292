//! Writing the query with columns joined on.

use mi_search::{AugmentOptions, AugmentReport, Error};

use super::*;

fn augment(
    world: &World,
    lake: &str,
    out: &str,
    change: impl FnOnce(&mut AugmentOptions),
) -> mi_search::Result<AugmentReport> {
    let mut options = AugmentOptions::default();
    change(&mut options);
    engine().augment(&world.query("k"), &world.lake(lake), world.path(out), &options)
}

fn added(report: &AugmentReport) -> Vec<&str> {
    report.added.iter().map(|added| added.name.as_str()).collect()
}

#[test]
fn every_row_is_written_once_in_order_with_the_exact_value() {
    let world = World::new(1);
    let own = |row: usize| match row % 50 {
        0 => format!(",{:.3},007", level(row % 2000)),
        1 => format!("K{} ,,=1+1", row % 2000),
        _ => format!("k{},{:.3},1.50", row % 2000, level(row % 2000)),
    };
    world.write("query.csv", "k,y,note", 3000, own);
    let value = |key: usize| (level(key) * 1000.0).round() + (uniform(key, 5) * 500.0).round();
    world.write("lake/t.csv", "site,x", 3600, |row| {
        format!("k{},{}", row / 2, value(row / 2) + [0.25, 0.75][row % 2])
    });
    world.index(&["lake"], "index", |options| options.lake.size = Some(128)).unwrap();
    let report = augment(&world, "index", "out.csv", |_| {}).unwrap();
    let joined = |row: usize| {
        if !row.is_multiple_of(50) && row % 2000 < 1800 {
            (value(row % 2000) + 0.5).to_string()
        } else {
            String::new()
        }
    };
    let expected: String = (0..3000).map(|row| format!("{},{}\n", own(row), joined(row))).collect();
    assert_eq!(fs::read_to_string(world.path("out.csv")).unwrap(), format!("k,y,note,x\n{expected}"));
    assert_eq!((report.rows, report.added[0].filled), (3000, 2744));
    assert!(report.warnings.iter().any(|warning| warning.starts_with("60 cells")), "{:?}", report.warnings);
}

#[test]
fn a_key_without_rows_gets_a_count_of_zero_and_a_row_without_a_key_gets_none() {
    let world = World::new(1);
    let key = |row: usize| if row == 0 { String::new() } else { format!("k{row}") };
    world.write("query.csv", "k,y", 200, |row| format!("{},{}", key(row), row % 4));
    let events: Vec<usize> = (1..200).flat_map(|row| vec![row; row % 4]).collect();
    world.write("lake/t.csv", "site,x", events.len(), |row| {
        format!("k{},{}", events[row], uniform(events[row], 9))
    });
    let report = augment(&world, "lake", "out.csv", |options| options.top = 1).unwrap();
    assert!(report.added.is_empty() && report.passed_over[0].repeats == "y", "{report:?}");
    augment(&world, "lake", "out.csv", |options| options.columns = vec!["t:*".to_owned()]).unwrap();
    let rows: String = (1..200).map(|row| format!("k{row},{0},{0}\n", row % 4)).collect();
    assert_eq!(fs::read_to_string(world.path("out.csv")).unwrap(), format!("k,y,t_rows\n,0,\n{rows}"));
}

#[test]
fn top_is_not_spent_on_copies_or_monotone_transforms() {
    let world = World::new(1);
    let [own, first, second] = [11, 12, 13].map(|salt| move |key| uniform(key, salt));
    world.write("query.csv", "k,own,y", 900, |key| {
        format!("k{key},{},{}", own(key), 4.0 * own(key) + 3.0 * first(key) + 2.0 * second(key))
    });
    world.write("lake/t.csv", "site,own_logged,first,first_cubed,second", 900, |key| {
        format!("k{key},{},{},{},{}", (own(key) + 1.0).ln(), first(key), first(key).powi(3), second(key))
    });
    let report = augment(&world, "lake", "out.csv", |options| options.top = 2).unwrap();
    assert_eq!(added(&report), ["first", "second"]);
    let passed: Vec<_> =
        report.passed_over.iter().map(|hit| (hit.column.as_str(), hit.repeats.as_str())).collect();
    assert_eq!(passed, [("own_logged", "own"), ("first_cubed", "t.csv:first")]);
}

#[test]
fn named_columns_are_added_whatever_their_score_under_names_that_are_free() {
    let world = World::new(100);
    for table in ["a", "b"] {
        world.write(&format!("lake/{table}.csv"), "site,y,noise", 200, |row| {
            format!("k{},1.5,{}", row / 2, uniform(row, 4))
        });
    }
    let named = |names: &[&str]| {
        augment(&world, "lake", "out.csv", |options| {
            options.columns = names.iter().map(|&name| name.into()).collect()
        })
    };
    assert_eq!(
        added(&named(&["b:noise", "a.csv:noise", "a:y", "a:*"]).unwrap()),
        ["noise", "a_noise", "a_y", "a_rows"]
    );
    assert!(named(&["noise"]).unwrap_err().to_string().contains("it could be"));
    assert!(named(&["a:nois"]).unwrap_err().to_string().contains("did you mean \"a:noise\""));
}

#[test]
fn no_input_is_overwritten_and_a_failure_leaves_the_old_output() {
    let world = World::new(100);
    world.write("lake/t.csv", "site,x", 100, |key| format!("k{key},{}", level(key)));
    world.index(&["lake"], "index", |_| {}).unwrap();
    for (lake, out) in [("lake", "lake/../query.csv"), ("lake", "lake/t.csv"), ("index", "lake/t.csv")] {
        assert!(matches!(augment(&world, lake, out, |_| {}), Err(Error::OutputIsInput { .. })));
    }
    fs::write(world.path("out.csv"), "precious").unwrap();
    world.write_signal("lake/t.csv", "x", 50);
    assert!(matches!(augment(&world, "index", "out.csv", |_| {}), Err(Error::Stale { .. })));
    assert_eq!(fs::read_to_string(world.path("out.csv")).unwrap(), "precious");
}

#[test]
fn a_named_column_is_found_although_its_sketch_misses_the_query() {
    let world = World::new(30);
    world.write("lake/t.csv", "site,day,flag,at", 10_000, |key| {
        format!("k{key},2019-12-{},{},2020-01-01 15:04:05.{}", 16 + key % 9, key % 2 == 0, 1 + key % 9)
    });
    world.index(&["lake"], "index", |options| options.lake.size = Some(128)).unwrap();
    let names = ["day", "flag", "at"].map(String::from).to_vec();
    augment(&world, "index", "out.csv", |options| options.columns = names).unwrap();
    let out = fs::read_to_string(world.path("out.csv")).unwrap();
    assert!(out.lines().nth(1).unwrap().ends_with(",2019-12-16,true,2020-01-01T15:04:05.1"), "{out}");
}

#[test]
fn nothing_is_written_inside_a_folder_of_parts() {
    let world = World::new(100);
    world.write_signal("first/t.csv", "x", 100);
    fs::create_dir_all(world.path("lake/t/year=2000")).unwrap();
    augment(&world, "first", "lake/t/year=2000/a.parquet", |_| {}).unwrap();
    for out in ["lake/t/year=2000/new.parquet", "lake/t/new.csv"] {
        assert!(augment(&world, "lake", out, |_| {}).unwrap_err().to_string().contains("folder of Parquet"));
        assert!(!world.path(out).exists());
    }
    augment(&world, "lake", "lake/beside.csv", |_| {}).unwrap();
}
