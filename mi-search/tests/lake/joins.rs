//! Which keys join, on which rows, and what is said when none does.

use mi_search::EstimateOptions;

use super::*;

fn code(county: usize) -> usize {
    1001 + 1000 * (county / 40) + 2 * (county % 40)
}

#[test]
fn counts_are_not_joined_to_codes_but_a_second_true_key_is() {
    let world = World::new(1);
    world.write("query.csv", "fips,y", 400, |county| format!("{},{}", code(county), level(county)));
    world.write("lake/moves.csv", "origin,bound_for,people,x", 400, |row| {
        let people = 1000 + (3000.0 * uniform(row, 3).powi(4)) as usize;
        format!("{},{},{people},{}", code(row % 400), code(row % 60), uniform(row, 4))
    });
    let keys = |all_keys| {
        let found =
            world.search("fips", "lake", |options| (options.all, options.join.all_keys) = (true, all_keys));
        let keys = found.hits.iter().map(|hit| hit.key.concat()).collect::<std::collections::BTreeSet<_>>();
        (Vec::from_iter(keys), found.warnings.concat().contains("--all-keys"))
    };
    assert_eq!(keys(false), (vec!["bound_for".to_owned(), "origin".to_owned()], true));
    assert_eq!((keys(true).0.len(), keys(true).1), (3, false));
}

#[test]
fn other_things_that_fill_the_range_of_a_key_are_not_joined() {
    let world = World::new(1);
    world.write("query.csv", "county_fips,year,y", 400, |at| {
        format!("{},{},{}", code(at), 1800 + at / 2, level(at))
    });
    for name in ["ZipCode", "place_code"] {
        world.write(&format!("lake/{name}.csv"), &format!("{name},x"), 6000, |row| {
            format!("{},{}", 1000 + row * 5 / 3, uniform(row, 4))
        });
    }
    world.write("rows/numbered.csv", "n,x", 2500, |row| format!("{row},{}", uniform(row, 4)));
    world.write("rows/years.csv", "n,x", 250, |row| format!("{},{}", 1790 + row, uniform(row, 4)));
    for (key, lake, expected) in [("county_fips", "lake", "place_code.csv"), ("year", "rows", "years.csv")] {
        let found = world.search(key, lake, |options| (options.all, options.exact) = (true, true));
        assert!(!found.hits.is_empty() && found.hits.iter().all(|hit| hit.table == expected), "{found:#?}");
    }
}

#[test]
fn a_search_whose_joins_barely_reach_the_query_says_so() {
    let world = World::new(400);
    world.write("lake/few.csv", "k,x", 20, |key| format!("k{key},{}", uniform(key, 8)));
    assert!(
        world
            .search("k", "lake", |_| {})
            .reason
            .unwrap()
            .contains("no join reaches more than 5% of the rows")
    );
}

#[test]
fn whole_numbers_late_in_a_narrow_table_are_a_key() {
    let world = World::new(1);
    world.write("query.csv", "customer,y", 300, |id| format!("{id},{}", level(id)));
    world.write("lake/orders.csv", "shop,item,buyer,amount", 900, |row| {
        let buyer = (300.0 * uniform(row, 3)) as usize;
        format!("s{},i{},{buyer},{}", row % 20, row / 20, level(buyer))
    });
    assert_eq!(hit(&world.search("customer", "lake", |_| {}), "amount").key, ["buyer"]);
}

#[test]
fn a_row_counter_is_no_feature() {
    let world = World::new(50);
    world.write("lake/t.csv", "n,site,x", 50, |key| format!("{},k{key},{}", key + 1, level(key)));
    assert_eq!(columns(&world.search("k", "lake", |options| options.all = true)), ["x"]);
}

#[test]
fn a_folder_is_scored_on_the_querys_own_keys_where_an_index_says_that_it_is_thin() {
    let world = World::new(200);
    world.write_signal("lake/all.csv", "x", 4000);
    world.index(&["lake"], "index", |options| options.lake.size = Some(400)).unwrap();
    assert_eq!(hit(&world.search("k", "lake", |options| options.lake.size = Some(400)), "x").keys, 200);
    let thin = world.search("k", "index", |options| options.all = true);
    assert!(hit(&thin, "x").keys < 30 && thin.warnings.concat().contains("has few of the keys"));
}

#[test]
fn each_aggregator_is_a_hit_unless_keys_have_one_row() {
    let world = World::new(100);
    world.write_signal("lake/once.csv", "lone", 100);
    world.write("lake/many.csv", "site,x", 300, |row| {
        format!("k{},{}", row / 3, if row % 3 == 0 { level(row / 3) } else { -50.0 * uniform(row, 3) })
    });
    world.index(&["lake"], "index", |options| options.set("agg", "mean,max").unwrap()).unwrap();
    let features = |lake, aggs| {
        let found =
            world.search("k", lake, |options| (options.all, _) = (true, options.set("agg", aggs).unwrap()));
        let hits = found.hits.iter().filter(|hit| !hit.counts_rows());
        let mut hits: Vec<_> =
            hits.map(|hit| (format!("{}({})", hit.agg, hit.column), hit.q_value < 1e-3)).collect();
        hits.sort();
        hits.into_iter().map(|(name, found)| format!("{name} {found}")).collect::<Vec<_>>()
    };
    for lake in ["lake", "index"] {
        assert_eq!(features(lake, "avg,max"), ["avg(lone) true", "avg(x) false", "max(x) true"]);
        assert_eq!(features(lake, "max"), ["max(lone) true", "max(x) true"]);
    }
    let mut options = SearchOptions::default();
    options.set("agg", "sum").unwrap();
    let error = engine().search(&world.query("k"), &world.lake("index"), &options).unwrap_err();
    assert!(error.to_string().contains("aggregators max,mean, not sum"), "{error}");
}

#[test]
fn no_shared_keys_shows_both_spellings_or_from_an_index_the_column() {
    let world = World::new(1);
    world.write("lake/query.csv", "fips,y", 50, |county| format!("0{},{}", code(county), level(county)));
    world.write("lake/census.csv", "name,GEO_ID,x", 50, |at| {
        format!("n{at},0500000US0{},{}", code(49 - at), level(at))
    });
    world.write("lake/other.csv", "fips_code,x", 50, |at| format!("q{at},{}", level(at)));
    world.index(&["lake"], "index", |_| {}).unwrap();
    let query = Query::new(Source::path(world.path("lake/query.csv")), ["fips"], "y");
    let reason =
        |lake| engine().search(&query, &world.lake(lake), &SearchOptions::default()).unwrap().reason.unwrap();
    for part in [
        r#""fips" has "01001", "01003""#,
        r#""GEO_ID" of "census.csv" has "0500000US01001""#,
        "query's own file",
    ] {
        assert!(reason("lake").contains(part), "{}", reason("lake"));
    }
    assert!(
        reason("index").contains(r#""fips_code" of "other.csv" is stored as text"#),
        "{}",
        reason("index")
    );
}

#[test]
fn a_wide_query_is_read_long_and_one_of_its_indicators_is_the_target() {
    let world = World::new(1);
    world.write("query.csv", "k,what,2001,2002,2003", 80, |row| {
        let value = |year| uniform(3 * (row / 2) + year, row as u64 % 2);
        format!("k{},{},{},{},{}", row / 2, ["noise", "Rain"][row % 2], value(0), value(1), value(2))
    });
    world.write("lake/t.csv", "k,year,x", 120, |row| {
        format!("k{},{},{}", row / 3, 2001 + row % 3, level(row))
    });
    let query = Query::new(Source::path(world.path("query.csv")), ["k", "year"], "value");
    let search = |label: &str| {
        let mut options = SearchOptions::default();
        options.set("where", &format!("what={label}")).unwrap();
        engine().search(&query, &world.lake("lake"), &options)
    };
    assert_eq!(hit(&search("rain").unwrap(), "x").rows, 120);
    assert!(search("noise").unwrap().hits.is_empty());
    assert!(search("raim").unwrap_err().to_string().contains(r#"never holds "raim"; did you mean "rain"?"#));
}

#[test]
fn a_column_says_nothing_once_what_it_copies_is_given() {
    let world = World::new(1);
    world.write("query.csv", "k,z,y", 600, |key| {
        format!("k{key},{},{}", level(key), level(key) + uniform(key, 2) / 3.0)
    });
    world.write("t.csv", "k,x", 600, |key| format!("k{key},{}", level(key) + uniform(key, 3) / 3.0));
    let mi = |given: &[&str]| {
        let mut options = EstimateOptions::default();
        (options.lake.size, options.join.given) =
            (Some(400), given.iter().map(|name| name.to_string()).collect());
        engine()
            .estimate(&world.query("k"), &Source::path(world.path("t.csv")), "x", &options)
            .unwrap()
            .mi
            .unwrap()
    };
    assert!(mi(&[]) > 0.6 && mi(&["z"]) < 0.06 && mi(&["*"]) == mi(&["z"]));
}
