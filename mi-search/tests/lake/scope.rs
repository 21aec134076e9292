//! Which tables, columns and keys a search tries.

use mi_search::NoticeKind;

use super::*;

#[test]
fn files_that_are_no_tables_are_named_in_one_notice() {
    let world = World::new(100);
    world.write_signal("lake/t.csv", "x", 100);
    for name in ["README.md", ".hidden.dta", "_SUCCESS"] {
        world.write_signal(&format!("lake/{name}"), "x", 100);
    }
    assert_eq!(world.index(&["lake"], "lake/index", |_| {}).unwrap().warnings, [""; 0]);
    assert_eq!(world.search("k", "lake", |_| {}).warnings, [""; 0]);
    for name in ["a.dta", "b.dta", "c.json", "old/d.sav"] {
        world.write_signal(&format!("lake/{name}"), "x", 100);
    }
    let said = world.search("k", "lake", |_| {}).warnings;
    assert_eq!(said, world.index(&["lake"], "lake/index", |_| {}).unwrap().warnings);
    assert!(said.len() == 1 && said[0].starts_with("4 files were passed over"), "{said:?}");
    assert!(said[0].ends_with(r#""a.dta", "c.json", "old/d.sav" and 1 more"#), "{said:?}");
    let said = world.search("k", "lake", |options| options.set("exclude", "old").unwrap()).warnings;
    assert!(said[0].starts_with("3 files"), "{said:?}");
}

#[test]
fn what_is_excluded_is_not_scored() {
    let world = World::new(100);
    world.write("lake/t.csv", "site,a,b:c", 100, |key| format!("k{key},{},{}", level(key), -level(key)));
    world.write_signal("lake/old/u.csv", "d", 100);
    world.write("lake/apart.csv", "id,e", 20, |row| format!("z{row},{row}.5"));
    world.index(&["lake"], "index", |_| {}).unwrap();
    let cases = [
        ("old", "a b:c"),
        ("old/", "a b:c"),
        ("u", "a b:c"),
        ("*.csv:?", "b:c"),
        ("t:b:c", "a d"),
        ("apart", "a b:c d"),
        ("*", ""),
    ];
    for lake in ["lake", "index"] {
        let without =
            |pattern: &str| world.search("k", lake, |options| options.set("exclude", pattern).unwrap());
        for (pattern, left) in cases {
            let found = without(pattern);
            let mut names = columns(&found);
            names.sort_unstable();
            assert_eq!(
                (names.join(" "), found.scored, &found.warnings),
                (left.to_owned(), names.len(), &vec![]),
                "{pattern}"
            );
        }
        assert_eq!(without("a").notices[0].option.as_deref(), Some("exclude"));
    }
}

#[test]
fn keys_are_found_without_the_target() {
    let world = World::new(0);
    world.write("query.csv", "y,flag,k", 200, |row| {
        format!("{},{},k{}", (1e4 * level(row / 2)) as u32, row % 3, row / 2)
    });
    world.write_signal("lake/sites.csv", "signal", 100);
    world
        .write("lake/leak.csv", "y,same", 100, |key| format!("{},{}", (1e4 * level(key)) as u32, level(key)));
    let search = |target| {
        let query = Query::without_key(Source::path(world.path("query.csv")), target);
        engine().search(&query, &world.lake("lake"), &SearchOptions::default())
    };
    let found = search("y").unwrap();
    assert_eq!((columns(&found), found.notices[0].kind), (vec!["signal"], NoticeKind::Keys));
    assert_eq!(found.query_keys, [vec!["k"], vec!["flag", "k"]]);
    world.write("query.csv", "x,y", 50, |row| format!("{},{}", level(row), uniform(row, 3)));
    assert!(search("y").unwrap_err().to_string().contains("--key"));
}

#[test]
fn columns_named_like_the_key_are_joined_on_or_the_index_says_how() {
    let world = World::new(0);
    let day = |key: usize| format!("2024-01-{:02}", key % 20 + 1);
    world.write("query.csv", "household,day,y", 400, |key| {
        format!("h{},{},{}", key / 20, day(key), level(key))
    });
    let ids: String = (0..14).map(|at| format!("c{at}_id,")).collect();
    world.write("lake/logs/sales.csv", &(ids + "household,time,spent"), 2000, |row| {
        let ids: String = (3..17).map(|salt| format!("{},", (50.0 * uniform(row, salt)) as u32)).collect();
        format!("{ids}h{},{} 12:30,{}", row % 400 / 20, day(row), level(row % 400))
    });
    let found = world.search("household,day", "lake", |_| {});
    assert_eq!(hit(&found, "spent").key, ["household", "time"]);

    world.index(&["lake"], "index", |_| {}).unwrap();
    let found = world.search("household,day", "index", |_| {});
    let (lake, index) = (dunce::canonicalize(world.path("lake")).unwrap(), world.path("index"));
    let command = format!("mi index {} --key household,time --out {}", lake.display(), index.display());
    assert!(found.hits.is_empty() && found.warnings[0].contains(&command), "{found:#?}");
    world.index(&["lake"], "index", |options| options.set("right-key", "household,time").unwrap()).unwrap();
    let found = world.search("household,day", "index", |_| {});
    assert_eq!(columns(&found)[0], "spent");
    assert!(found.notices.iter().all(|notice| notice.kind == mi_search::NoticeKind::Leak), "{found:#?}");
}

#[test]
fn a_notice_names_its_table_its_column_and_its_option() {
    let world = World::new(100);
    world.write("lake/t.csv", "site,x", 100, |key| match key % 10 {
        0 => format!("k{key},-999"),
        _ => format!("k{key},{}", level(key)),
    });
    world.write_signal("lake/few.csv", "z", 5);
    world.index(&["lake"], "index", |_| {}).unwrap();
    for lake in ["lake", "index"] {
        let found = world.search("k", lake, |_| {});
        let said = [&found.notices[0].table, &found.notices[0].column, &found.notices[0].option];
        assert_eq!(said.map(Option::as_deref), ["t.csv", "x", "keep-placeholders"].map(Some));
        assert_eq!(
            (found.notices[0].kind, found.skipped[0].kind),
            (NoticeKind::Reading, NoticeKind::TooFewKeys)
        );
        assert_eq!(found.warnings, [found.notices[0].to_string()]);
    }
}
