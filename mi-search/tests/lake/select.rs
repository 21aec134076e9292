//! Selection, on targets whose causes are known.

use std::fs;
use std::ops::ControlFlow;
use std::sync::atomic::{AtomicUsize, Ordering::Relaxed};

use mi_search::{Error, SearchOptions, SearchResult};

use crate::{World, columns, engine, uniform};

const KEYS: usize = 600;

/// A standard normal number, by Box and Muller's method.
fn normal(row: usize, salt: u64) -> f64 {
    (-2.0 * (1.0 - uniform(row, salt)).ln()).sqrt() * (std::f64::consts::TAU * uniform(row, !salt)).cos()
}

/// A query with the column `own`, and a lake with a table of noise.
fn world(keys: usize, own: impl Fn(usize) -> f64, y: impl Fn(usize) -> String) -> World {
    let world = World::new(0);
    world.write("query.csv", "k,own,y", keys, |key| format!("k{key},{},{}", own(key), y(key)));
    world.write("lake/noise.csv", "k,n1,n2,n3", keys, |key| {
        format!("k{key},{},{},l{}", normal(key, 91), normal(key, 92), (6.0 * uniform(key, 94)) as u8)
    });
    world
}

fn add(world: &World, name: &str, keys: usize, value: impl Fn(usize) -> f64) {
    world.write(&format!("lake/{name}.csv"), &format!("k,{name}"), keys, |key| {
        format!("k{key},{}", value(key)).replace("NaN", "")
    });
}

fn select(world: &World, lake: &str, given: &[&str]) -> SearchResult {
    world.search("k", lake, |options| {
        options.select = true;
        options.join.given = given.iter().map(|&name| name.to_owned()).collect();
    })
}

/// The target is 2a + b + e, for independent standard normal numbers. `a` has two near copies.
fn two_causes(keys: usize) -> World {
    let y = |key| (2.0 * normal(key, 1) + normal(key, 2) + normal(key, 3)).to_string();
    let world = world(keys, |key| normal(key, 1), y);
    for (name, salt) in [("a1", 11), ("a2", 12), ("a3", 13)] {
        add(&world, name, keys, |key| (normal(key, 1) + 0.03 * normal(key, salt)).exp());
    }
    add(&world, "b", keys, |key| normal(key, 2));
    world
}

#[test]
fn gains_are_conditional_information_and_copies_are_stand_ins() {
    let hits = select(&two_causes(1000), "lake", &[]).hits;
    assert_eq!(Vec::from_iter(hits.iter().map(|hit| &hit.column[..1])), ["a", "b"]);
    for (hit, [before, after]) in hits.iter().zip([[6.0, 2.0], [2.0, 1.0_f64]]) {
        assert!((hit.gain.unwrap() - (before / after).ln() / 2.0).abs() < 0.07, "{hit:?}");
        assert!((hit.explained.unwrap() - (1.0 - after / 6.0)).abs() < 0.05, "{hit:?}");
    }
    assert_eq!((hits[0].stand_ins.len(), hits[1].stand_ins.len()), (2, 0));
    assert!(hits[0].stand_ins.iter().all(|name| name.contains(":a") && !name.ends_with(&hits[0].column)));
}

#[test]
fn a_given_column_is_not_chosen_again_and_counts_as_explained() {
    let result = select(&two_causes(KEYS), "lake", &["own"]);
    assert_eq!(columns(&result), ["b"]);
    assert!((result.hits[0].explained.unwrap() - 5.0 / 6.0).abs() < 0.05);
}

#[test]
fn noise_and_a_constant_target_give_nothing() {
    for y in [|key| normal(key, 1).to_string(), |_| "1".to_owned(), |key| format!("id{key}")] {
        let result = select(&world(KEYS, |_| 0.0, y), "lake", &[]);
        assert!(result.hits.is_empty() && result.reason.is_some(), "{result:?}");
    }
}

/// A selection that should be empty is not in about one case in twenty.
fn assert_seldom_chosen(world: impl Fn(u64) -> World) {
    let chosen = (1..=10).filter(|&seed| !select(&world(1000 * seed), "lake", &[]).hits.is_empty()).count();
    assert!(chosen <= 2, "{chosen} of 10");
}

#[test]
fn noise_is_seldom_chosen_for_many_classes() {
    assert_seldom_chosen(|seed| world(240, |_| 0.0, |key| format!("c{}", (12.0 * uniform(key, seed)) as u8)));
}

fn day(row: usize) -> String {
    format!("{}-{:02}-{:02}", 2001 + row / 336, 1 + row / 28 % 12, 1 + row % 28)
}

#[test]
fn an_unrelated_random_walk_is_seldom_chosen() {
    assert_seldom_chosen(|seed| {
        let (world, walk) =
            (World::new(0), |row, salt| (0..=row).map(|step| normal(step, salt)).sum::<f64>());
        world.write("query.csv", "k,y", 330, |row| format!("{},{}", day(row), walk(row, seed)));
        world.write("lake/walks.csv", "k,a,b,c", 330, |row| {
            format!("{},{},{},{}", day(row), walk(row, seed + 1), walk(row, seed + 2), walk(row, seed + 3))
        });
        world
    });
}

#[test]
fn a_cycle_that_predicts_earns_its_place_however_the_search_judges_it() {
    let (world, phase) = (World::new(0), |row: usize| (row % 14) as f64);
    world.write("query.csv", "k,y", 330, |row| format!("{},{}", day(row), phase(row) + normal(row, 1)));
    world.write("lake/t.csv", "k,phase", 330, |row| format!("{},{}", day(row), phase(row)));
    let (all, chosen) =
        (world.search("k", "lake", |options| options.all = true), select(&world, "lake", &[]));
    assert_eq!(columns(&chosen), ["phase"]);
    assert_eq!(chosen.hits[0].doubtful, crate::hit(&all, "phase").doubtful);
}

#[test]
fn a_column_may_matter_only_beside_a_chosen_one() {
    let sign = |key| normal(key, 1).signum();
    let world =
        world(KEYS, |_| 0.0, |key| (sign(key) * (1.0 + normal(key, 2)) + 0.3 * normal(key, 3)).to_string());
    add(&world, "sign", KEYS, sign);
    add(&world, "x", KEYS, |key| normal(key, 2));
    assert_eq!(columns(&select(&world, "lake", &[])), ["sign", "x"]);
}

#[test]
fn labels_are_explained_by_a_curve_and_by_what_is_missing() {
    let (is_far, replied) = (|key| normal(key, 1).abs() > 0.675, |key| uniform(key, 2) < 0.5);
    let world = world(KEYS, |_| 0.0, |key| format!("{}-{}", is_far(key), replied(key)));
    add(&world, "x", KEYS, |key| normal(key, 1));
    add(&world, "reply", KEYS, |key| if replied(key) { normal(key, 4) } else { f64::NAN });
    let result = select(&world, "lake", &[]);
    let mut chosen = columns(&result);
    chosen.sort_unstable();
    assert_eq!(chosen, ["reply", "x"]);
    // Each is one fair bit.
    assert!(result.hits.iter().all(|hit| (hit.gain.unwrap() - 2_f64.ln()).abs() < 0.12), "{result:?}");
}

#[test]
fn each_key_is_held_out_for_its_own_columns() {
    let world = World::new(0);
    world.write("query.csv", "shop,item,y", 1200, |row| {
        let (shop, item) = (row % 60, (50.0 * uniform(row, 5)) as usize);
        let effect = |key, salt| normal(key, salt) + 0.4 * normal(key, salt + 10);
        format!("s{shop},i{item},{}", effect(shop, 1) + effect(item, 2) + 0.2 * normal(row, 3))
    });
    // Noise tells the keys apart as well as a cause does.
    for (name, count, salt) in [("s", 60, 1), ("i", 50, 2)] {
        world.write(&format!("lake/{name}.csv"), &format!("k,{name},noise"), count, |key| {
            format!("{name}{key},{},{}", normal(key, salt), normal(key, salt + 20))
        });
    }
    let (mut query, mut options) = (world.query("shop"), SearchOptions::default());
    query.keys.push(vec!["item".to_owned()]);
    options.select = true;
    let result = engine().search(&query, &world.lake("lake"), &options).unwrap();
    let mut chosen = columns(&result);
    chosen.sort_unstable();
    assert_eq!(chosen, ["i", "s"]);
}

#[test]
fn an_index_without_its_tables_decides_on_the_sketches_and_says_so() {
    let world = two_causes(KEYS);
    world.index(&["lake"], "index", |options| options.set("size", "256").unwrap()).unwrap();
    let warns =
        |result: &SearchResult| result.warnings.iter().any(|text| text.contains("cannot be read again"));
    let read = select(&world, "index", &[]);
    fs::remove_dir_all(world.path("lake")).unwrap();
    let sampled = select(&world, "index", &[]);
    for result in [&read, &sampled] {
        assert_eq!(Vec::from_iter(columns(result).iter().map(|name| &name[..1])), ["a", "b"]);
    }
    assert!(!warns(&read) && warns(&sampled));
}

#[test]
fn threads_change_nothing_and_a_selection_can_be_cancelled() {
    let (world, mut options) = (two_causes(200), SearchOptions::default());
    let run = |threads, options: &SearchOptions, stop_at: usize| {
        let calls = std::sync::Arc::new(AtomicUsize::new(0));
        let counted = calls.clone();
        let engine = engine().threads(threads).unwrap().on_progress(move |_| {
            if counted.fetch_add(1, Relaxed) < stop_at {
                ControlFlow::Continue(())
            } else {
                ControlFlow::Break(())
            }
        });
        (engine.search(&world.query("k"), &world.lake("lake"), options), calls.load(Relaxed))
    };
    let (_, ranking) = run(1, &options, usize::MAX);
    options.select = true;
    assert_eq!(run(1, &options, usize::MAX).0.unwrap(), run(3, &options, usize::MAX).0.unwrap());
    assert!(matches!(run(1, &options, ranking + 3).0, Err(Error::Interrupted)));
}

#[test]
fn a_plain_search_advises_selection_only_if_its_hits_are_alike() {
    let world = two_causes(KEYS);
    let advice = || world.search("k", "lake", |_| ()).advice;
    assert!(advice().unwrap().starts_with("2 of the best 4 hits"));
    ["lake/a2.csv", "lake/a3.csv"].iter().for_each(|name| fs::remove_file(world.path(name)).unwrap());
    assert_eq!(advice(), None);
}

#[test]
fn a_drift_along_serial_numbers_gets_no_unrelated_column_chosen() {
    let world = World::new(0);
    world.write("query.csv", "id,y", 1500, |id| {
        format!("{id},{}", id as f64 / 100.0 + normal(id, 1) + normal(id, 2))
    });
    world.write("lake/cause.csv", "id,cause", 1500, |id| format!("{id},{}", normal(id, 1)));
    world.write("lake/batches.csv", "id,maker", 1500, |id| format!("{id},m{}", id / 37));
    world.write("lake/part.csv", "id,name", 500, |id| format!("{},n{id}", id + 900));
    let found = world.search("id", "lake", |options| options.select = true);
    assert_eq!(columns(&found), ["cause"]);
}

#[test]
fn a_column_that_is_passed_over_as_a_trend_is_named_and_can_be_had() {
    let world = World::new(0);
    world.write("lake/batches.csv", "id,maker", 600, |id| format!("{id},m{}", id / 37));
    world.write("lake/noise.csv", "id,noise", 600, |id| format!("{id},{}", normal(id, 0)));
    let is_named = |found: &SearchResult| {
        found
            .warnings
            .iter()
            .any(|text| text.contains("\"batches.csv\" that") && text.contains("--ignore-order"))
    };
    let is_passed_over = |&salt: &u64| {
        world.write("query.csv", "id,y", 600, |id| format!("{id},{}", id as f64 / 100.0 + normal(id, salt)));
        let found =
            world.search("id", "lake", |options| (options.select, options.join.ignore_order) = (true, true));
        assert!(columns(&found).first() == Some(&"maker") && !is_named(&found), "{found:?}");
        let found = world.search("id", "lake", |options| options.select = true);
        assert_ne!(columns(&found).contains(&"maker"), is_named(&found), "{found:?}");
        is_named(&found)
    };
    assert!((1..=8).filter(is_passed_over).count() >= 6);
}

#[test]
fn a_season_too_weak_for_the_sketch_is_named_when_nothing_is_chosen() {
    let (world, season) = (World::new(0), |day: usize| (day as f64 / 800.0).sin());
    let date = |day: usize| jiff::civil::date(1970, 1, 1).saturating_add(jiff::Span::new().days(day as i64));
    world.write("query.csv", "date,y", 16_000, |day| {
        format!("{},{}", date(day), 0.15 * season(day) + normal(day, 1))
    });
    world.write("lake/sun.csv", "date,sun", 16_000, |day| {
        format!("{},{}", date(day), season(day) + normal(day, 2) / 3.0)
    });
    let found =
        world.search("date", "lake", |options| (options.select, options.lake.size) = (true, Some(64)));
    assert!(found.hits.is_empty(), "{found:?}");
    assert!(found.notices.iter().any(|it| it.option.as_deref() == Some("ignore-order")), "{found:?}");
}

#[test]
fn fillers_come_after_the_sure_columns_and_are_neither_copies_nor_noise() {
    let world = World::new(0);
    world.write("query.csv", "k,y", 400, |key| format!("k{key},{}", normal(key, 0) + 1.5 * normal(key, 1)));
    for view in 2..10 {
        world.write(&format!("lake/{view}.csv"), "k,view,copy,noise", 400, |key| {
            let seen = normal(key, 0) + normal(key, view) / 2.0;
            format!("k{key},{seen},{},{}", seen.exp(), normal(key, view + 10))
        });
    }
    let [sure, filled] = [false, true]
        .map(|fill| world.search("k", "lake", |options| (options.select, options.fill) = (true, fill)).hits);
    let tables = std::collections::BTreeSet::from_iter(filled.iter().map(|hit| &hit.table));
    assert!((1..5).contains(&sure.len()) && filled.len() == 8 && tables.len() == 8, "{filled:?}");
    for (at, hit) in filled.iter().enumerate() {
        assert_eq!((hit.filler, hit.gain), (at >= sure.len(), sure.get(at).and_then(|sure| sure.gain)));
        assert_ne!(hit.column, "noise");
    }
    let mut alone = SearchOptions::default();
    alone.fill = true;
    assert!(
        engine()
            .search(&world.query("k"), &world.lake("lake"), &alone)
            .unwrap_err()
            .to_string()
            .contains("--select")
    );
}
