//! Searching a folder, and estimating one column.

use std::ops::ControlFlow;

use approx::assert_abs_diff_eq;
use mi_core::{Component, Entry, Estimate, Estimator, Info, Options, Registry, Sample};
use mi_search::{Error, EstimateOptions, Sort};

use super::*;

#[test]
fn signals_are_shown_and_noise_and_ids_are_not() {
    let world = World::new(400);
    world.write("lake/t.csv", "site,noise,hump,group,id", 400, |key| {
        format!(
            "k{key},{},{},g{},id{key}",
            uniform(key, 3),
            (level(key) - 0.5).abs(),
            (level(key) * 4.0) as u8
        )
    });
    let result = world.search("k", "lake", |_| {});
    assert_eq!(columns(&result), ["group", "hump"]);
    assert_eq!(
        (hit(&result, "group").agg.as_str(), hit(&result, "group").estimator.as_str()),
        ("mode", "dc-ksg")
    );
    let all = world.search("k", "lake", |options| options.all = true);
    assert_eq!((all.scored, hit(&all, "id").score), (4, 0.0));
    assert!(hit(&all, "id").mi > hit(&all, "group").mi, "raw MI would have ranked the ID first");
    assert_eq!(columns(&world.search("k", "lake", |options| options.top = 1)), ["group"]);
}

#[test]
fn coverage_is_the_share_of_rows_with_a_target_that_get_a_value() {
    let world = World::new(1);
    // Of 100 rows, 20 have no target. Of the other 80, 10 have no key, 10 no match and 10 no value.
    world.write("query.csv", "k,y", 100, |row| match row {
        ..20 => format!("k{row},"),
        20..30 => format!(",{}", level(row)),
        _ => format!("k{row},{}", level(row)),
    });
    world.write("lake/t.csv", "k,x", 90, |key| {
        if key < 80 { format!("k{key},{}", level(key)) } else { format!("k{key},") }
    });
    for exact in [false, true] {
        let result = world.search("k", "lake", |options| options.exact = exact);
        let found = hit(&result, "x");
        assert_eq!((found.rows, found.keys), (50, 50));
        assert_abs_diff_eq!(found.coverage, 50.0 / 80.0, epsilon = 1e-12);
        assert_abs_diff_eq!(found.score, found.adjusted_mi * found.coverage, epsilon = 1e-12);
    }
}

#[test]
fn a_sampled_sketch_estimates_the_coverage_and_score_of_the_full_join() {
    let world = World::new(6000);
    world.write_signal("lake/t.csv", "x", 4500);
    let [sketched, exact] =
        [false, true].map(|exact| world.search("k", "lake", |options| options.exact = exact).hits.remove(0));
    assert_eq!((sketched.keys, exact.keys, exact.rows, exact.coverage), (1024, 4500, 9000, 0.75));
    assert_abs_diff_eq!(sketched.coverage, 0.75, epsilon = 0.04);
    assert_abs_diff_eq!(sketched.score, exact.score, epsilon = 0.1);
}

#[test]
fn a_key_with_half_the_rows_stands_only_for_itself_and_is_warned_of_when_unsampled() {
    let world = World::new(1);
    let key = |row: usize| if row < 3000 { row } else { 0 };
    world.write("query.csv", "k,y", 6000, |row| format!("k{},{}", key(row), level(row)));
    // The table has the heavy key and half of the others.
    world.write_signal("lake/t.csv", "x", 1500);
    let mut sampled = 0;
    for seed in 0..12 {
        let result = world
            .search("k", "lake", |options| (options.lake.size, options.lake.seed) = (Some(300), Some(seed)));
        let warned = result.warnings.iter().any(|warning| warning.contains("50% of the rows"));
        assert_abs_diff_eq!(hit(&result, "x").coverage, if warned { 0.5 } else { 0.75 }, epsilon = 0.07);
        assert!(hit(&result, "x").adjusted_mi > 1.0, "the heavy key's noise does not drown the rest");
        sampled += usize::from(!warned);
    }
    assert!((1..12).contains(&sampled));
}

#[test]
fn a_named_key_that_no_table_has_is_warned_of() {
    let world = World::new(50);
    world.write_signal("lake/t.csv", "x", 50);
    let keys = vec![vec!["SITE".to_owned()], vec!["stie".to_owned()]];
    let expected = ["no table was sketched on the named key \"stie\""];
    assert_eq!(world.search("k", "lake", |options| options.lake.keys = keys.clone()).warnings, expected);
    assert_eq!(
        world.index(&["lake"], "index", |options| options.lake.keys = keys).unwrap().warnings,
        expected
    );
}

#[test]
fn a_composite_key_matches_under_other_names_and_in_another_order() {
    let world = World::new(1);
    world.write("query.csv", "a,b,c,y", 600, |row| {
        format!("a{},b{},c{},{}", row % 5, row / 5 % 6, row / 30, level(row))
    });
    world.write("lake/t.csv", "r,p,q,x", 600, |row| {
        format!("c{},a{},b{},{}", row / 30, row % 5, row / 5 % 6, level(row))
    });
    let result = world.search("a,b,c", "lake", |_| {});
    assert_eq!((hit(&result, "x").key.join(","), hit(&result, "x").keys), ("p,q,r".to_owned(), 600));
}

#[test]
fn names_decide_between_orders_that_both_match() {
    let world = World::new(1);
    world.write("query.csv", "from,to,y", 400, |row| format!("c{},c{},{}", row % 20, row / 20, level(row)));
    world.write("lake/t.csv", "to,from,x", 400, |row| format!("c{},c{},{}", row / 20, row % 20, level(row)));
    assert_eq!(hit(&world.search("from,to", "lake", |_| {}), "x").key, ["from", "to"]);
}

#[test]
fn a_named_key_of_four_parts_matches_in_any_order() {
    let world = World::new(1);
    let parts = |row: usize| [0, 2, 4, 6].map(|shift| format!("p{shift}v{}", row >> shift & 3));
    world.write("query.csv", "a,b,c,d,y", 256, |row| format!("{},{}", parts(row).join(","), level(row)));
    world.write("lake/t.csv", "e,f,g,h,x", 256, |row| format!("{},{}", parts(row).join(","), level(row)));
    assert!(world.search("d,a,c,b", "lake", |_| {}).reason.unwrap().contains("--right-key"));
    let result = world.search("d,a,c,b", "lake", |options| {
        options.lake.keys = vec![["e", "f", "g", "h"].map(String::from).to_vec()]
    });
    assert_eq!(hit(&result, "x").key, ["h", "e", "g", "f"]);
}

#[test]
fn a_table_of_one_year_joins_on_country_and_year() {
    let world = World::new(1);
    world.write("query.csv", "geo,time,y", 400, |row| {
        format!("c{},{},{}", row / 2, 2019 + row % 2, level(row / 2))
    });
    world.write("lake/t.csv", "x,note,country,year", 200, |key| {
        format!("{},n{},c{key},2020", level(key), key % 3)
    });
    assert_abs_diff_eq!(hit(&world.search("geo,time", "lake", |_| {}), "x").coverage, 0.5, epsilon = 1e-12);
}

#[test]
fn the_row_count_of_a_repeated_key_is_a_feature() {
    let world = World::new(200);
    let keys: Vec<usize> = (0..200).flat_map(|key| vec![key; 1 + (level(key) * 5.0) as usize]).collect();
    world.write("lake/t.csv", "site,noise", keys.len(), |row| format!("k{},{}", keys[row], uniform(row, 9)));
    assert!(world.search("k", "lake", |_| {}).hits[0].counts_rows());
}

#[test]
fn a_key_that_a_table_lacks_has_zero_rows_there() {
    // Only keys of a high level have events, and how many says nothing.
    let world = World::new(3000);
    let high = || (0..3000).filter(|&key| level(key) > 0.5);
    let events: Vec<usize> = high().flat_map(|key| vec![key; 1 + key % 3]).collect();
    world.write("lake/events.csv", "site,x", events.len(), |row| {
        format!("k{},{}", events[row], uniform(row, 9))
    });
    let listed: Vec<usize> = high().collect();
    world.write("lake/list.csv", "site", listed.len(), |row| format!("k{}", listed[row]));
    world.write("lake/readings.csv", "site,x", 4 * listed.len(), |row| {
        format!("k{},{}", listed[row / 4], uniform(row, 8))
    });
    for exact in [false, true] {
        let result = world.search("k", "lake", |options| options.exact = exact);
        assert_eq!(columns(&result), ["*", "*"], "regular readings say nothing by their reach");
        for hit in &result.hits {
            // A fair coin, of which the target's noise hides a tenth of a nat.
            assert_abs_diff_eq!(hit.adjusted_mi, 2f64.ln() - 0.1, epsilon = 0.04);
            assert_eq!((hit.coverage, hit.keys == 3000), (1.0, exact));
        }
    }
}

#[test]
fn a_random_number_for_each_country_is_no_hit_on_country_and_year() {
    let world = World::new(0);
    let target = |key: usize| level(key / 20) + uniform(key, 3) / 5.0;
    world.write("query.csv", "geo,time,y", 2400, |key| {
        format!("c{},{},{}", key / 20, 2000 + key % 20, target(key))
    });
    let header = (0..20).fold("year,country,real".to_owned(), |text, at| format!("{text},decoy{at}"));
    world.write("lake/t.csv", &header, 2400, |key| {
        let start = format!("{},c{},{}", 2000 + key % 20, key / 20, level(key / 20));
        (0..20).fold(start, |text, at| format!("{text},{}", uniform(key / 20, 10 + at)))
    });
    let (query, table) = (world.query("geo,time"), Source::path(world.path("lake/t.csv")));
    let mut options = EstimateOptions::default();
    options.lake.keys = vec![vec!["country".to_owned(), "year".to_owned()]];
    for exact in [false, true] {
        assert_eq!(columns(&world.search("geo,time", "lake", |options| options.exact = exact)), ["real"]);
        options.exact = exact;
        let p_value =
            |column: &str| engine().estimate(&query, &table, column, &options).unwrap().p_value.unwrap();
        assert!(p_value("real") < 1e-9 && p_value("decoy0") > 0.01);
    }
}

#[test]
fn a_composite_key_that_matches_nothing_gets_advice() {
    let world = World::new(0);
    world.write("query.csv", "k,a,b,c,y", 50, |key| format!("k{key},1,2,3,{}", level(key)));
    world.write_signal("lake/t.csv", "x", 50);
    let reason = |key| world.search(key, "lake", |_| {}).reason.unwrap();
    assert!(reason("k,a").ends_with("its own --key") && reason("k,a,b,c").ends_with("must be named"));
}

#[test]
fn an_empty_result_says_why() {
    let world = World::new(200);
    let reason = || world.search("k", "lake", |_| {}).reason.unwrap();
    assert!(reason().starts_with("no tables"));
    world.write("lake/apart.csv", "site,x", 50, |key| format!("other{key},1.5"));
    assert!(reason().starts_with("no shared keys"));
    world.write_signal("lake/few.csv", "x", 9);
    assert!(reason().starts_with("too few shared keys"));
    world.write("lake/noise.csv", "site,x", 200, |key| format!("k{key},{}", uniform(key, 7)));
    assert!(reason().starts_with("nothing above chance"));
    assert_eq!(world.search("k", "lake", |_| {}).skipped[0].table, "few.csv");
    world.write("query.csv", "k,y", 200, |key| format!("k{key},id{key}"));
    assert!(reason().contains("as an ID has"));
}

#[test]
fn the_query_is_left_out_of_its_own_folder() {
    let world = World::new(100);
    world.write_signal("lake/t.csv", "x", 100);
    assert_eq!(columns(&world.search("k", "lake/..", |_| {})), ["x"]);
    world.index(&["."], "index", |_| {}).unwrap();
    assert_eq!(columns(&world.search("k", "index", |_| {})), ["x"]);
}

#[test]
fn threads_do_not_change_a_result_and_an_observer_can_stop_the_work() {
    let world = World::new(300);
    (0..6).for_each(|table| world.write_signal(&format!("lake/t{table}.csv"), "x", 100 + 40 * table));
    let search =
        |engine: Engine| engine.search(&world.query("k"), &world.lake("lake"), &SearchOptions::default());
    let alone = search(engine().threads(1).unwrap()).unwrap();
    assert_eq!((alone.hits.len(), &alone), (6, &search(engine().threads(3).unwrap()).unwrap()));
    let stop = |progress: mi_search::Progress| {
        if progress.tables_done > 1 { ControlFlow::Break(()) } else { ControlFlow::Continue(()) }
    };
    assert!(matches!(search(engine().on_progress(stop)), Err(Error::Interrupted)));
}

/// Prefers small samples, and fails on any thread but the one that built it.
struct Homebound(std::thread::ThreadId);

impl Component for Homebound {
    const INFO: Info = Info::new("homebound", "").thread_safe(false);

    fn from_options(_: &Options) -> mi_core::Result<Self> {
        Ok(Self(std::thread::current().id()))
    }
}

impl Estimator for Homebound {
    fn estimate(&self, sample: &Sample<'_>) -> mi_core::Result<Estimate> {
        let at_home = self.0 == std::thread::current().id();
        Estimate::new(self, if at_home { 1.0 / sample.len() as f64 } else { f64::NAN }, sample.len())
    }
}

#[test]
fn an_added_estimator_can_order_the_hits_and_stays_on_the_calling_thread() {
    let world = World::new(300);
    [100, 200, 300]
        .iter()
        .for_each(|&keys| world.write_signal(&format!("lake/t{keys}.csv"), &format!("x{keys}"), keys));
    let mut registry = Registry::linked().unwrap();
    registry.add([Entry::estimator::<Homebound>()]).unwrap();
    let engine = Engine::with_registry(registry).threads(2).unwrap();
    let mut options = SearchOptions::default();
    (options.estimator, options.sort, options.top) = ("homebound".into(), Sort::Mi, 2);
    assert_eq!(
        columns(&engine.search(&world.query("k"), &world.lake("lake"), &options).unwrap()),
        ["x100", "x200"]
    );
}

#[test]
fn an_estimate_aggregates_and_joins_as_sql_does() {
    let world = World::new(1);
    // Example 2 of the paper: the averages that join are 1, 1, 3, 2, and they decide y.
    world.write("query.csv", "k,y", 5, |row| ["a,p", "a,p", "b,q", "c,r", "d,r"][row].to_owned());
    world.write("t.csv", "z,x", 8, |row| {
        ["a,1", "b,2", "b,2", "b,5", "c,0", "c,3", "c,3", "d,"][row].to_owned()
    });
    let mut options = EstimateOptions::default();
    (options.estimator, options.lake.keys) = ("mle".into(), vec![vec!["z".into()]]);
    for exact in [false, true] {
        options.exact = exact;
        let result =
            engine().estimate(&world.query("k"), &Source::path(world.path("t.csv")), "x", &options).unwrap();
        assert_eq!((result.rows, result.keys, result.rows_missing, result.adjusted_mi), (4, 3, 1, None));
        assert_abs_diff_eq!(result.mi.unwrap(), 1.5 * 2_f64.ln(), epsilon = 1e-12);
    }
}

#[test]
fn the_top_is_that_of_a_search_that_tests_every_column() {
    let world = World::new(0);
    let (key, cause) =
        (|row: usize| format!("c{},{}", row / 12, 2000 + row % 12), |row| level(row / 12) + level(row + 999));
    world.write("query.csv", "country,year,y", 360, |row| format!("{},{}", key(row), cause(row)));
    for table in 0..90 {
        world.write(&format!("lake/{table}.csv"), "country,year,x", 360 - table, |row| {
            let noise = uniform(if table % 3 == 0 { row / 12 } else { row }, table as u64 + 2);
            format!("{},{}", key(row), cause(row) + noise * table as f64 / 8.0)
        });
    }
    let mut all = world.search("country,year", "lake", |options| options.all = true).hits;
    all.retain(|hit| hit.q_value < 0.05);
    for top in [1, 5, 20, 80] {
        let found = world.search("country,year", "lake", |options| options.top = top).hits;
        assert_eq!(found.len(), top.min(all.len()));
        for (hit, full) in found.iter().zip(&all) {
            assert_eq!((&hit.table, hit.score, hit.p_value), (&full.table, full.score, full.p_value));
            assert!(hit.q_value >= full.q_value);
        }
    }
}
