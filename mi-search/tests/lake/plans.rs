//! A plan puts the same columns on other rows.

use std::ops::ControlFlow;
use std::path::Path;

use mi_search::{ApplyOptions, AugmentOptions, AugmentReport, Error, NoticeKind, Plan};
use serde_json::{Value, json};

use super::*;

/// A world whose lake has `sites.csv`, and the plan of its `signal`, saved as `plan.json`.
fn trained() -> (World, Plan) {
    let world = World::new(200);
    world.write_signal("lake/sites.csv", "signal", 200);
    let plan = world.search("k", "lake", |_| {}).plan().unwrap();
    plan.save(world.path("plan.json")).unwrap();
    (world, plan)
}

impl World {
    /// The report and the output of a plan that is applied to these rows.
    fn apply(
        &self,
        plan: &Plan,
        rows: &str,
        options: &[(&str, &str)],
    ) -> mi_search::Result<(AugmentReport, String)> {
        let (mut chosen, out) = (ApplyOptions::default(), self.path("out.csv"));
        options.iter().try_for_each(|(name, value)| chosen.set(name, value))?;
        fs::write(self.path("rows.csv"), rows).unwrap();
        let report = engine().apply(plan, &Source::path(self.path("rows.csv")), None, &out, &chosen)?;
        Ok((report, fs::read_to_string(out).unwrap()))
    }
}

fn edited(plan: &Plan, edit: impl FnOnce(&mut Value)) -> mi_search::Result<Plan> {
    let mut json = serde_json::from_str(&plan.to_json().unwrap()).unwrap();
    edit(&mut json);
    Plan::from_json(&json.to_string())
}

#[test]
fn the_plan_of_version_1_gives_the_values_that_it_gave() {
    let folder = Path::new(env!("CARGO_MANIFEST_DIR")).join("../tests/fixtures/plans");
    let (plan, world) = (Plan::load(folder.join("v1.json")).unwrap(), World::new(0));
    let expected = fs::read_to_string(folder.join("v1.csv")).unwrap();
    let keys: String =
        expected.lines().map(|line| line.split(',').take(2).collect::<Vec<_>>().join(",") + "\n").collect();
    assert_eq!(world.apply(&plan, &keys, &[]).unwrap().1, expected);
    assert_eq!(Plan::from_json(&plan.to_json().unwrap()).unwrap(), plan);
}

#[test]
fn it_gives_what_augment_gave_through_a_folder_and_an_index() {
    let world = World::new(200);
    world.write("lake/a/log.csv", "site,x,kind", 600, |row| {
        format!(
            "k{},{},{}",
            row % 200,
            level(row % 200) + uniform(row, 5),
            (3.0 * level(row % 200)) as u8 == 1
        )
    });
    world.index(&["lake"], "index", |_| {}).unwrap();
    for lake in ["lake", "index"] {
        let (mut options, out) = (AugmentOptions::default(), world.path("first.csv"));
        options.set("agg", if lake == "lake" { "max,avg" } else { "auto" }).unwrap();
        let first = engine().augment(&world.query("k"), &world.lake(lake), &out, &options).unwrap();
        first.plan().save(world.path("plan.json")).unwrap();
        let query = fs::read_to_string(world.path("query.csv")).unwrap();
        let (again, rows) = world.apply(&Plan::load(world.path("plan.json")).unwrap(), &query, &[]).unwrap();
        assert!(first.added.len() >= 2);
        assert_eq!((again.added, rows), (first.added, fs::read_to_string(out).unwrap()));
    }
}

#[test]
fn a_plan_moves_with_its_lake_and_reads_it_as_it_is_now() {
    let (world, _) = trained();
    fs::create_dir_all(world.path("moved/plans")).unwrap();
    Plan::load(world.path("plan.json")).unwrap().save(world.path("moved/plan.json")).unwrap();
    assert!(fs::read_to_string(world.path("moved/plan.json")).unwrap().contains(r#""lake": "../lake""#));
    for name in ["plan.json", "lake"] {
        fs::rename(world.path(name), world.path("moved/plans").join(name)).unwrap();
    }
    fs::write(world.path("moved/plans/lake/sites.csv"), "signal,site\n1.5,new\n2.5,new\n").unwrap();
    let plan = Plan::load(world.path("moved/plans/plan.json")).unwrap();
    assert_eq!(world.apply(&plan, "k\nNew\n", &[]).unwrap().1, "k,signal\nNew,2\n");
    assert_eq!(world.apply(&plan, "k\n", &[]).unwrap().1, "k,signal\n");
}

#[test]
fn what_is_gone_or_in_the_way_is_named_and_nothing_is_written() {
    let (world, plan) = trained();
    let failure = |plan: &Plan, rows| world.apply(plan, rows, &[]).unwrap_err().to_string();
    let with = |field: &str, value: &str| {
        edited(&plan, |json| *json.pointer_mut(field).unwrap() = value.into()).unwrap()
    };
    assert!(failure(&plan, "other,x\nk1,1\n").contains(r#"no column "k""#));
    assert!(failure(&plan, "k,signal\nk1,1\n").contains(r#""signal" is there already"#));
    assert!(
        failure(&with("/features/0/column", "gone"), "k\nk1\n").contains(r#"sites.csv has no column "gone""#)
    );
    assert!(failure(&with("/features/0/agg", "mine"), "k\nk1\n").contains("--plugin"));
    assert!(failure(&with("/lake", "nowhere"), "k\nk1\n").contains("--in"));
    for table in ["gone.csv", "../query.csv"] {
        assert!(failure(&with("/features/0/path/0/table", table), "k\nk1\n").contains("no such table"));
    }
    assert!(!world.path("out.csv").exists());
}

#[test]
fn keys_that_stop_matching_get_a_notice_or_an_error() {
    let (world, plan) = trained();
    assert_eq!(world.apply(&plan, "k\nUK-k1\n", &[("strict", "")]).unwrap().0.notices, []);
    let notices = world.apply(&plan, "k\nUK-k1\nUK-k2\nUK-k3\nk4\n", &[]).unwrap().0.notices;
    assert_eq!((notices[0].kind, notices[0].column.as_deref()), (NoticeKind::Unmatched, Some("signal")));
    fs::remove_file(world.path("out.csv")).unwrap();
    let strict = world.apply(&plan, "k\nUK-k1\nUK-k2\n", &[("strict", "")]);
    assert!(matches!(strict, Err(Error::Column { column, .. }) if column == "signal"));
    assert!(!world.path("out.csv").exists());
}

#[test]
fn a_damaged_or_newer_plan_says_what_is_wrong() {
    let (_, plan) = trained();
    let join = "/features/0/path/0";
    let edits = [
        ("/version".to_owned(), json!(2), "upgrade misketch"),
        ("/version".to_owned(), json!("one"), "does not seem to be a plan"),
        ("/features/0/path".to_owned(), json!([]), "a path that ends in a join"),
        ("/features/0/filled".to_owned(), json!(50), "between 0 and 1"),
        (format!("{join}/on"), json!([]), "no columns to join on"),
        (format!("{join}/on/0/match"), json!({"period": {"grain": "day", "lags": 1}}), "lags"),
        (format!("{join}/on/0/match"), json!({"period": {"grain": "exact", "lag": 1}}), "needs a grain"),
        (format!("{join}/on/0/match"), json!("closest"), "closest"),
    ];
    for (field, value, said) in edits {
        let error = edited(&plan, |json| *json.pointer_mut(&field).unwrap() = value).unwrap_err();
        assert!(matches!(error, Error::Plan { .. }) && error.to_string().contains(said), "{error}");
    }
    let json = plan.to_json().unwrap();
    assert!((0..json.trim_end().len()).all(|end| Plan::from_json(&json[..end]).is_err()));
}

#[test]
fn a_plan_replaces_nothing_but_a_plan() {
    let (world, plan) = trained();
    let before = fs::read(world.path("query.csv")).unwrap();
    assert!(plan.save(world.path("query.csv")).is_err() && plan.save(world.path("plan.json")).is_ok());
    assert_eq!(fs::read(world.path("query.csv")).unwrap(), before);
}

#[test]
fn a_plan_written_by_hand_needs_only_its_joins() {
    let world = World::new(0);
    fs::write(world.path("lake/w.csv"), "time,rain\n2024-03-01 05:00,1\n2024-03-01 06:00,4\n").unwrap();
    let on = json!([{"left": "day", "right": "time", "match": {"period": {"grain": "day", "lag": 1}}}]);
    let feature =
        json!({"name": "wet", "column": "rain", "agg": "sum", "path": [{"table": "w.csv", "on": on}]});
    let plan = json!({"version": 1, "lake": world.path("lake"), "features": [feature]});
    let plan = Plan::from_json(&plan.to_string()).unwrap();
    let (_, rows) = world.apply(&plan, "day\n2024-03-01\n2024-03-02\n", &[]).unwrap();
    assert_eq!(rows, "day,wet\n2024-03-01,\n2024-03-02,5\n");
    assert!(world.apply(&plan, "day\nMonday\n", &[]).unwrap_err().to_string().contains("holds no times"));
}

#[test]
fn a_query_that_is_rewritten_or_replaced_meanwhile_is_an_error() {
    for replaces in [false, true] {
        let (world, _) = trained();
        let (query, other) = (world.path("query.csv"), world.path("other.csv"));
        let (text, then) =
            (fs::read_to_string(&query).unwrap(), query.metadata().unwrap().modified().unwrap());
        // The same size and time, with the rows in another order.
        let reversed: String = text
            .lines()
            .take(1)
            .chain(text.lines().rev().take(400))
            .map(|line| format!("{line}\n"))
            .collect();
        // The clock of a file system ticks every few milliseconds.
        std::thread::sleep(std::time::Duration::from_millis(30));
        let engine = engine().on_progress(move |progress| {
            if progress.tables_done == 1 && fs::read_to_string(&query).unwrap() != reversed {
                let written = if replaces { &other } else { &query };
                fs::write(written, &reversed).unwrap();
                fs::File::options().write(true).open(written).unwrap().set_modified(then).unwrap();
                fs::rename(written, &query).unwrap();
            }
            ControlFlow::Continue(())
        });
        let done = engine.augment(
            &world.query("k"),
            &world.lake("lake"),
            world.path("out.csv"),
            &Default::default(),
        );
        assert!(matches!(done, Err(Error::Stale { .. })) && !world.path("out.csv").exists(), "{done:?}");
    }
}

#[cfg(target_os = "linux")]
#[test]
fn no_partial_file_is_there_for_a_killed_process_to_leave() {
    let (world, plan) = trained();
    fs::create_dir(world.path("out")).unwrap();
    let folder = world.path("out");
    let engine = engine().on_progress(move |_| match fs::read_dir(&folder).unwrap().count() {
        0 => ControlFlow::Continue(()),
        _ => ControlFlow::Break(()),
    });
    let rows = Source::path(world.path("query.csv"));
    engine.apply(&plan, &rows, None, world.path("out/rows.csv"), &Default::default()).unwrap();
    assert_eq!(fs::read_dir(world.path("out")).unwrap().count(), 1);
}

#[test]
fn a_join_that_says_nothing_of_reading_takes_the_options_of_an_index() {
    let world = World::new(0);
    world.write("lake/t.csv", "k,x", 60, |row| format!("k{},{}", row / 3, [1, 5, 77][row % 3]));
    let options = [("agg", "std"), ("agg-option", "ddof=0"), ("missing", "77")];
    world
        .index(&["lake"], "index", |own| {
            options.iter().for_each(|(name, value)| own.set(name, value).unwrap())
        })
        .unwrap();
    let join = json!({"table": "t.csv", "on": [{"left": "k", "right": "k"}]});
    let feature = json!({"name": "spread", "column": "x", "agg": "std", "path": [join]});
    let plan = json!({"version": 1, "lake": world.path("index"), "features": [feature]});
    assert_eq!(
        world.apply(&Plan::from_json(&plan.to_string()).unwrap(), "k\nk1\n", &[]).unwrap().1,
        "k,spread\nk1,2\n"
    );
}

#[test]
fn a_hit_of_another_lake_is_not_dropped_from_a_plan() {
    let (world, _) = trained();
    world.write_signal("other/sites.csv", "signal", 200);
    let mut found = world.search("k", "lake", |_| {});
    found.hits.extend(world.search("k", "other", |_| {}).hits);
    assert!(matches!(found.plan(), Err(Error::Usage(_))));
}
