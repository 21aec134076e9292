//! Building, updating, merging and damaging an index.

use mi_search::distributed::IndexWriter;
use mi_search::{Error, Index};

use super::*;

fn changes(report: IndexReport) -> [usize; 4] {
    [report.tables_added, report.tables_updated, report.tables_unchanged, report.tables_removed]
}

fn names(world: &World, index: &str) -> Vec<String> {
    Index::open(world.path(index))
        .unwrap()
        .info()
        .unwrap()
        .contents
        .into_iter()
        .map(|table| table.table)
        .collect()
}

#[test]
fn an_index_gives_the_result_of_its_folder_without_the_folder() {
    let world = World::new(1500);
    world.write_signal("lake/deep/large.csv", "x", 1500);
    world.write_signal("lake/few.csv", "x", 5);
    world.write("lake/labels.csv", "site,group", 600, |row| {
        format!("k{},g{}", row / 2, (level(row / 2) * 3.0) as u8)
    });
    fs::write(world.path("lake/empty.csv"), "").unwrap();
    world.index(&["lake"], "index", |_| {}).unwrap();
    let searches = |lake| {
        [false, true]
            .map(|exact| world.search("k", lake, |options| (options.all, options.exact) = (true, exact)))
    };
    let expected = searches("lake");
    assert_eq!((expected[0].hits.len(), expected[0].skipped.len()), (3, 2));
    assert_eq!(searches("index"), expected);
    fs::remove_dir_all(world.path("lake")).unwrap();
    assert_eq!(world.search("k", "index", |options| options.all = true), expected[0]);
}

#[test]
fn indexing_again_reads_only_what_is_new_or_changed() {
    let world = World::new(100);
    ["a", "b", "c", "d", "e"]
        .iter()
        .for_each(|name| world.write_signal(&format!("lake/{name}.csv"), name, 100));
    assert_eq!(changes(world.index(&["lake"], "index", |_| {}).unwrap()), [5, 0, 0, 0]);
    fs::remove_file(world.path("lake/a.csv")).unwrap();
    world.write_signal("lake/b.csv", "b2", 100);
    world.write_signal("lake/f.csv", "f", 100);
    // A file that keeps its size and time is not opened, so spoiling it changes nothing.
    let (kept, stamp) = (world.path("lake/c.csv"), fs::metadata(world.path("lake/c.csv")).unwrap());
    fs::write(&kept, vec![0; stamp.len() as usize]).unwrap();
    fs::File::options().write(true).open(&kept).unwrap().set_modified(stamp.modified().unwrap()).unwrap();
    assert_eq!(changes(world.index(&["lake"], "index", |_| {}).unwrap()), [1, 1, 3, 1]);
    assert_eq!(columns(&world.search("k", "index", |_| {})), ["b2", "c", "d", "e", "f"]);
    assert_eq!(changes(world.index(&["lake", "lake/b.csv"], "index", |_| {}).unwrap()), [0, 0, 5, 0]);
}

#[test]
fn many_small_updates_do_not_pile_up_segments() {
    let world = World::new(50);
    for table in 0..12 {
        world.write_signal(&format!("lake/t{table}.csv"), "x", 50);
        world.index(&["lake"], "index", |_| {}).unwrap();
    }
    assert!(fs::read_dir(world.path("index")).unwrap().count() <= 6);
    assert_eq!(world.search("k", "index", |_| {}), world.search("k", "lake", |_| {}));
}

#[test]
fn tables_of_other_folders_stay_until_pruned_and_equal_names_are_told_apart() {
    let world = World::new(50);
    ["east/t.csv", "west/t.csv"].iter().for_each(|name| world.write_signal(name, "x", 50));
    world.index(&["east"], "index", |_| {}).unwrap();
    world.index(&["west"], "index", |_| {}).unwrap();
    assert_eq!(names(&world, "index"), ["t.csv", "west/t.csv"]);
    assert_eq!(
        changes(world.index(&["west"], "index", |options| options.prune = true).unwrap()),
        [0, 1, 0, 1]
    );
    assert_eq!(names(&world, "index"), ["t.csv"]);
}

#[test]
fn indexes_built_apart_merge_if_their_settings_are_the_same() {
    let world = World::new(300);
    world.write_signal("east/a.csv", "a", 300);
    world.write_signal("west/b.csv", "b", 200);
    for (lakes, out, seed) in
        [(&["east"][..], "e", 7), (&["west"], "w", 7), (&["east", "west"], "both", 7), (&["west"], "odd", 8)]
    {
        world
            .index(lakes, out, |options| (options.lake.seed, options.lake.size) = (Some(seed), Some(64)))
            .unwrap();
    }
    world.index(&["e", "w"], "merged", |_| {}).unwrap();
    let expected = world.search("k", "both", |_| {});
    assert_eq!((expected.hits.len(), &expected), (2, &world.search("k", "merged", |_| {})));
    let refusal = world.index(&["odd"], "merged", |_| {}).unwrap_err();
    assert!(matches!(refusal, Error::SettingsDiffer { setting: "seed", .. }), "{refusal}");
    let refusal = world.index(&["east"], "merged", |options| options.lake.size = Some(65)).unwrap_err();
    assert!(matches!(refusal, Error::SettingsDiffer { setting: "size", .. }), "{refusal}");
}

#[test]
fn an_exact_search_serves_a_small_query_against_a_large_table() {
    let world = World::new(40);
    world.write_signal("lake/huge.csv", "x", 20_000);
    world.index(&["lake"], "index", |options| options.lake.size = Some(16)).unwrap();
    let sketched = world.search("k", "index", |_| {});
    assert!(sketched.skipped.is_empty() && sketched.reason.unwrap().contains("--exact"));
    assert_eq!(hit(&world.search("k", "index", |options| options.exact = true), "x").keys, 40);
}

#[test]
fn an_exact_search_names_joinable_sources_that_changed_or_went() {
    let world = World::new(100);
    ["changed", "gone", "same"]
        .iter()
        .for_each(|name| world.write_signal(&format!("lake/{name}.csv"), name, 100));
    world.write("lake/unrelated.csv", "site,x", 50, |key| format!("other{key},1.5"));
    world.index(&["lake"], "index", |_| {}).unwrap();
    world.write_signal("lake/changed.csv", "changed", 99);
    ["lake/gone.csv", "lake/unrelated.csv"]
        .iter()
        .for_each(|name| fs::remove_file(world.path(name)).unwrap());
    let result = world.search("k", "index", |options| options.exact = true);
    assert_eq!((columns(&result), result.skipped.len()), (vec!["same"], 2));
    assert!(result.skipped[0].reason.contains("has changed") && result.skipped[1].reason.contains("is gone"));
}

#[test]
fn readers_work_during_and_after_a_write_and_a_second_writer_is_refused() {
    let world = World::new(100);
    world.write_signal("lake/old.csv", "old", 100);
    world.index(&["lake"], "index", |_| {}).unwrap();
    fs::remove_file(world.path("lake/old.csv")).unwrap();
    world.write_signal("lake/new.csv", "new", 100);
    let mut writer = IndexWriter::open(&engine(), world.path("index"), &IndexOptions::default()).unwrap();
    for job in writer.jobs(world.path("lake")).unwrap() {
        writer.add(job.run(&engine()).unwrap()).unwrap();
    }
    assert!(matches!(world.index(&["lake"], "index", |_| {}), Err(Error::Locked { .. })));
    let opened_before = world.lake("index");
    writer.commit().unwrap();
    assert_eq!(
        columns(&engine().search(&world.query("k"), &opened_before, &SearchOptions::default()).unwrap()),
        ["old"]
    );
    assert_eq!(columns(&world.search("k", "index", |_| {})), ["new"]);
}

#[test]
fn what_is_not_an_index_is_never_overwritten() {
    let world = World::new(20);
    world.write_signal("lake/t.csv", "x", 20);
    let before = fs::read(world.path("query.csv")).unwrap();
    for out in ["query.csv", "lake"] {
        assert!(matches!(world.index(&["lake"], out, |_| {}), Err(Error::NotAnIndex { .. })));
    }
    assert_eq!(
        (fs::read(world.path("query.csv")).unwrap(), fs::read_dir(world.path("lake")).unwrap().count()),
        (before, 1)
    );
    world.index(&["lake"], "new", |options| options.lake.hasher = Some("md5".into())).unwrap_err();
    assert!(!world.path("new").exists());
}

#[test]
fn any_changed_byte_and_any_cut_is_reported_as_damage() {
    let world = World::new(12);
    world.write_signal("lake/t.csv", "x", 12);
    world.index(&["lake"], "index", |_| {}).unwrap();
    for name in ["index/misketch.manifest", "index/00000001.segment"] {
        let sound = fs::read(world.path(name)).unwrap();
        for at in 0..sound.len() {
            let mut changed = sound.clone();
            changed[at] ^= 0x10;
            for bytes in [&changed[..], &sound[..at]] {
                fs::write(world.path(name), bytes).unwrap();
                let failure = Index::open(world.path("index")).and_then(|index| index.verify()).unwrap_err();
                let in_version =
                    name.ends_with("manifest") && (8..12).contains(&at) && bytes.len() == sound.len();
                assert!(
                    matches!(
                        (&failure, in_version),
                        (Error::NewerFormat { .. }, true) | (Error::Damaged { .. }, false)
                    ),
                    "{failure}"
                );
            }
        }
        fs::write(world.path(name), sound).unwrap();
    }
}

#[test]
fn an_index_names_the_hasher_that_the_registry_lacks() {
    let world = World::new(50);
    world.write_signal("lake/t.csv", "x", 50);
    world.index(&["lake"], "index", |_| {}).unwrap();
    let mut registry = mi_core::Registry::default();
    registry.add([mi_core::Entry::estimator::<mi_estimators::AutoEstimator>()]).unwrap();
    registry.add([mi_core::Entry::aggregator::<mi_sketch::AutoAggregator>()]).unwrap();
    registry.add([mi_core::Entry::hasher::<mi_sketch::Murmur3>()]).unwrap();
    let error = Engine::with_registry(registry)
        .search(&world.query("k"), &world.lake("index"), &SearchOptions::default())
        .unwrap_err();
    assert!(
        matches!(&error, Error::Core(mi_core::Error::UnknownName { name, .. }) if name == "xxh3"),
        "{error:?}"
    );
    assert!(error.to_string().contains("load its plugin"), "{error}");
}

#[test]
fn a_cached_index_answers_without_its_sketches_as_it_does_with_them() {
    let world = World::new(300);
    world.write_signal("lake/a.csv", "signal", 300);
    world.index(&["lake"], "index", |_| {}).unwrap();
    let lake = Lake::from(mi_search::Index::open(world.path("index")).unwrap().cached());
    let search = |lake: &Lake| engine().search(&world.query("k"), lake, &SearchOptions::default());
    let plain = search(&world.lake("index")).unwrap();
    assert_eq!((columns(&plain), search(&lake).unwrap()), (vec!["signal"], plain.clone()));

    // A segment begins with the sketches of its first table.
    let mut segment = fs::File::options().write(true).open(world.path("index/00000001.segment")).unwrap();
    std::io::Write::write_all(&mut segment, &[0xff; 64]).unwrap();
    assert!(search(&world.lake("index")).is_err());
    assert_eq!(search(&lake).unwrap(), plain);
}

#[test]
fn a_selection_finds_a_few_keys_that_the_sketch_of_a_large_table_lacks() {
    let world = World::new(40);
    world.write_signal("lake/large.csv", "signal", 20_000);
    world.write("lake/other.csv", "name,other", 20_000, |key| format!("n{key},{}", level(key)));
    world.index(&["lake"], "index", |options| options.lake.size = Some(16)).unwrap();
    assert!(world.search("k", "index", |_| {}).hits.is_empty());
    assert_eq!(columns(&world.search("k", "index", |options| options.select = true)), ["signal"]);
}
