//! Tables that do not share the query's key: through other tables, by name, and by place.

use mi_search::arrow_array::RecordBatch;
use mi_search::arrow_array::cast::AsArray;
use mi_search::arrow_array::types::Float64Type;
use mi_search::{ApplyOptions, AugmentOptions, AugmentReport, NoticeKind, Plan};

use super::*;

type Flags<'a> = &'a [(&'a str, &'a str)];

fn draw(row: usize, salt: u64, below: usize) -> usize {
    (mix(row as u64, salt) % below as u64) as usize
}

fn try_search(world: &World, key: &str, lake: &str, flags: Flags) -> mi_search::Result<SearchResult> {
    let mut options = SearchOptions::default();
    flags.iter().try_for_each(|(name, value)| options.set(name, value))?;
    engine().search(&world.query(key), &world.lake(lake), &options)
}

fn search(world: &World, key: &str, lake: &str, flags: Flags) -> SearchResult {
    try_search(world, key, lake, flags).unwrap()
}

fn last_column(batch: &RecordBatch) -> Vec<Option<f64>> {
    batch.column(batch.num_columns() - 1).as_primitive::<Float64Type>().iter().collect()
}

/// The report, and the values of the last column that was added.
fn augment(world: &World, key: &str, lake: &str, flags: Flags) -> (AugmentReport, Vec<Option<f64>>) {
    let mut options = AugmentOptions::default();
    flags.iter().for_each(|(name, value)| options.set(name, value).unwrap());
    let (report, _, batches) =
        engine().augment_to_arrow(&world.query(key), &world.lake(lake), &options).unwrap();
    (report, last_column(&batches[0]))
}

fn apply(world: &World, plan: &Plan, rows: &str, lake: &str) -> RecordBatch {
    let (rows, options) = (Source::path(world.path(rows)), ApplyOptions::default());
    engine().apply_to_arrow(plan, &rows, Some(&world.lake(lake)), &options).unwrap().2.remove(0)
}

fn assert_close(found: &[Option<f64>], wanted: impl Iterator<Item = Option<f64>>) {
    let wanted = Vec::from_iter(wanted);
    assert_eq!(found.len(), wanted.len());
    for (row, (found, wanted)) in found.iter().zip(wanted).enumerate() {
        let is_close = found.zip(wanted).map_or(*found == wanted, |(a, b)| (a - b).abs() < 1e-6);
        assert!(is_close, "row {row}: {found:?} for {wanted:?}");
    }
}

fn hints(result: &SearchResult) -> Vec<String> {
    result
        .notices
        .iter()
        .filter(|it| it.kind == NoticeKind::Link)
        .filter_map(|it| it.option.clone())
        .collect()
}

fn town(shop: usize) -> usize {
    draw(shop, 5, 120)
}

/// 600 shops in 120 towns in 40 regions. The target follows the town's level.
fn shops() -> World {
    let world = World::new(1);
    world.write("query.csv", "shop,y", 600, |shop| {
        format!("s{shop},{}", level(town(shop)) + uniform(shop, 2) / 3.0)
    });
    world.write("lake/shops.csv", "id,town", 600, |shop| format!("s{shop},t{}", town(shop)));
    world.write("lake/towns.csv", "name,region,income", 120, |town| {
        format!("t{town},r{},{}", town % 40, level(town))
    });
    world.write("lake/regions.csv", "code,tax", 40, |region| format!("r{region},{}", uniform(region, 3)));
    world
}

#[test]
fn each_hop_reaches_one_table_further_from_a_folder_and_from_an_index() {
    let world = shops();
    world.index(&["lake"], "index", |_| {}).unwrap();
    for lake in ["lake", "index"] {
        let near = search(&world, "shop", lake, &[("all", "")]);
        assert_eq!((columns(&near), hints(&near)), (vec!["town"], vec!["hops".to_owned()]));
        let far = search(&world, "shop", lake, &[("all", ""), ("hops", "2")]);
        let income = hit(&far, "income");
        assert_eq!((&*income.via[0].table, income.via.len()), ("shops.csv", 1));
        assert!(income.keys <= 120 && !columns(&far).contains(&"tax") && hints(&far).is_empty());
        let (_, taxes) = augment(&world, "shop", lake, &[("hops", "9"), ("column", "tax")]);
        assert_close(&taxes, (0..600).map(|shop| Some(uniform(town(shop) % 40, 3))));
    }
}

#[test]
fn a_far_column_is_aggregated_over_the_rows_of_its_bridge() {
    let (world, sale) = (World::new(200), |row: usize| (draw(row, 1, 190), draw(row, 2, 520)));
    world.write("lake/sales.csv", "shop,good", 2000, |row| format!("k{},g{}", sale(row).0, sale(row).1));
    world.write("lake/goods.csv", "sku,price", 500, |good| format!("g{good},{}", uniform(good, 3)));
    let (report, means) = augment(&world, "k", "lake", &[("hops", "2"), ("column", "avg(price)")]);
    let naive = |shop: usize| {
        let sold = (0..2000).map(sale).filter(|&(own, good)| own == shop && good < 500);
        let prices = Vec::from_iter(sold.map(|(_, good)| uniform(good, 3)));
        (!prices.is_empty()).then(|| prices.iter().sum::<f64>() / prices.len() as f64)
    };
    assert_close(&means, (0..400).map(|row| naive(row / 2)));
    assert_eq!(report.added[0].unmatched, Vec::from_iter((190..200).map(|shop| format!("k{shop}"))));
}

#[test]
fn with_hops_a_backtest_equals_what_could_have_been_computed_on_the_day() {
    let day = |number: usize| jiff::civil::date(2023, 1, 1) + jiff::Span::new().days(number as i64);
    for seed in 0..3 {
        let world = World::new(1);
        world.write("query.csv", "who,cutoff,y", 200, |row| {
            format!("p{},{},{}", row % 40, day(60 + 50 * (row / 40)), uniform(row, seed))
        });
        let write = |lake: &str, by: usize| {
            let table = |name: &str, header: &str, count: usize, row: &dyn Fn(usize) -> (usize, String)| {
                let rows = Vec::from_iter((0..count).map(row).filter(|(at, _)| *at < by));
                world.write(&format!("{lake}/{name}.csv"), header, rows.len(), |at| rows[at].1.clone());
            };
            table("races", "race,date,laps", 60, &|race| {
                (5 * race, format!("r{race},{},{}", day(5 * race), uniform(race, 1)))
            });
            table("results", "driver,race,points", 1500, &|row| {
                let race = draw(row, seed, 60);
                (5 * race, format!("p{},r{race},{}", row % 40, uniform(row, 2)))
            });
            table("drivers", "driver,joined,team", 40, &|who| {
                (4 * who, format!("p{who},{},t{}", day(4 * who), who % 20))
            });
            table("budgets", "team,date,spent", 600, &|row| {
                let at = draw(row, seed + 7, 300);
                (at, format!("t{},{},{}", row % 20, day(at), uniform(row, 3)))
            });
        };
        write("lake", usize::MAX);
        let found = search(&world, "who", "lake", &[("as-of", "cutoff"), ("hops", "2"), ("all", "")]);
        assert_eq!(hit(&found, "points").dated_by.as_deref(), Some("races.csv:date"));
        assert!(["laps", "spent"].iter().all(|column| hit(&found, column).via.len() == 1));
        let backtest = apply(&world, &found.plan().unwrap(), "query.csv", "lake");
        for turn in [0, 2] {
            write("then", 60 + 50 * turn);
            let on_the_day = apply(&world, &found.plan().unwrap(), "query.csv", "then");
            for (at, field) in backtest.schema().fields().iter().enumerate() {
                let [then, now] = [&on_the_day, &backtest].map(|batch| batch.column(at).slice(40 * turn, 40));
                assert_eq!(&then, &now, "seed {seed}, {}", field.name());
            }
        }
    }
}

#[test]
fn serial_numbers_join_only_those_of_the_same_thing() {
    let world = World::new(1);
    world.write("query.csv", "customer_id,y", 300, |id| format!("{id},{}", level(id)));
    for (table, key) in [("customers", "id"), ("makers", "maker_id"), ("products", "id")] {
        world.write(&format!("lake/{table}.csv"), &format!("{key},of_{table}"), 300, |id| {
            format!("{id},{}", level(id) + uniform(id, 2))
        });
    }
    assert_eq!(columns(&search(&world, "customer_id", "lake", &[])), ["of_customers"]);
    assert_eq!(search(&world, "customer_id", "lake", &[("all-keys", "")]).hits.len(), 3);
}

const COUNTRIES: [(&str, &str); 14] = [
    ("United States", "USA"),
    ("Russian Federation", "RUS"),
    ("Korea, Rep.", "KOR"),
    ("Côte d'Ivoire", "CIV"),
    ("St. Lucia", "LCA"),
    ("Niger", "NER"),
    ("Nigeria", "NGA"),
    ("France", "FRA"),
    ("Peru", "PER"),
    ("Japan", "JPN"),
    ("Kenya", "KEN"),
    ("Viet Nam", "VNM"),
    ("South Asia", "ZAF"),
    ("World", "DEU"),
];

fn countries() -> World {
    let world = World::new(1);
    world.write("query.csv", "country,y", 14, |at| format!("\"{}\",{}", COUNTRIES[at].0, level(at)));
    world.write("lake/t.csv", "iso,x", 14, |at| format!("{},{at}.5", COUNTRIES[at].1));
    world
}

#[test]
fn matched_names_are_listed_can_be_corrected_and_new_ones_follow_the_same_rules() {
    let world = countries();
    assert_eq!(hints(&search(&world, "country", "lake", &[])), ["match"]);
    let (report, values) = augment(&world, "country", "lake", &[("match", "names"), ("column", "x")]);
    assert_close(&values, (0..14).map(|at| (at < 12).then_some(at as f64 + 0.5)));
    let added = &report.added[0];
    assert_eq!(
        (added.matched.len(), &added.unmatched[..]),
        (12, &["South Asia", "World"].map(String::from)[..])
    );

    let mut json: serde_json::Value = serde_json::from_str(&report.plan().to_json().unwrap()).unwrap();
    let matched = &mut json["features"][0]["path"][0]["on"][0]["matched"];
    (matched["Niger"], matched["Peru"]) = ("NGA".into(), serde_json::Value::Null);
    world.write("new.csv", "country", 4, |row| ["Niger", "Peru", "Germany", "JPN"][row].to_owned());
    let rows = apply(&world, &Plan::from_json(&json.to_string()).unwrap(), "new.csv", "lake");
    assert_eq!(last_column(&rows), [Some(6.5), None, Some(13.5), Some(9.5)]);
}

#[test]
fn serial_numbers_are_not_taken_for_the_numbers_of_countries() {
    let world = countries();
    world.write("query.csv", "customer_id,y", 900, |id| format!("{id},{}", level(id)));
    assert!(search(&world, "customer_id", "lake", &[("match", "names"), ("all", "")]).hits.is_empty());
}

/// Points on both sides of the date line.
fn point(number: usize, salt: u64) -> (f64, f64) {
    (60.0 + 4.0 * uniform(number, salt), (356.0 + 8.0 * uniform(number, salt + 1)) % 360.0 - 180.0)
}

/// The nearest of 60 stations and its kilometres, by the haversine formula.
fn nearest(row: usize) -> (usize, f64) {
    let kilometres = |station: usize| {
        let ((north, east), (other_north, other_east)) = (point(row, 1), point(station, 3));
        let haversine = |degrees: f64| (degrees.to_radians() / 2.0).sin().powi(2);
        let across = north.to_radians().cos() * other_north.to_radians().cos() * haversine(east - other_east);
        2.0 * 6371.0088 * (haversine(north - other_north) + across).sqrt().asin()
    };
    (0..60).map(|station| (station, kilometres(station))).min_by(|a, b| a.1.total_cmp(&b.1)).unwrap()
}

fn stations() -> World {
    let world = World::new(1);
    world.write("query.csv", "lat,lon,day,y", 500, |row| {
        format!("{},{},2023-05-{:02},{}", point(row, 1).0, point(row, 1).1, 1 + row % 20, level(row))
    });
    world.write("lake/stations.csv", "Latitude,Longitude,station,height", 60, |at| {
        format!("{},{},w{at},{at}.5", point(at, 3).0, point(at, 3).1)
    });
    world.write("lake/weather.csv", "station,date,snow", 1200, |row| {
        format!("w{},2023-05-{:02},{}", row / 20, 1 + row % 20, uniform(row, 5))
    });
    let feature = |at: usize| {
        let (north, east) = point(at, 3);
        let geometry = format!(r#"{{"type":"Point","coordinates":[{east},{north}]}}"#);
        format!(r#"{{"type":"Feature","geometry":{geometry},"properties":{{"height":{at}.5}}}}"#)
    };
    let features = Vec::from_iter((0..60).map(feature)).join(",");
    let collection = format!(r#"{{"type":"FeatureCollection","features":[{features}]}}"#);
    world.write("map/stations.geojson", &collection, 0, |_| String::new());
    world
}

#[test]
fn a_point_joins_the_nearest_within_the_distance() {
    let world = stations();
    let within = |row: usize| Some(nearest(row)).filter(|&(_, kilometres)| kilometres <= 30.0);
    assert!((100..450).contains(&(0..500).filter_map(within).count()));
    let near = |key, lake, column| {
        augment(&world, key, lake, &[("near", "30km"), ("hops", "2"), ("column", column)]).1
    };
    for (lake, column) in [("lake", "height"), ("map", "properties.height")] {
        assert_close(&near("lat,lon", lake, column), (0..500).map(|row| Some(within(row)?.0 as f64 + 0.5)));
    }
    assert_close(&near("lat,lon", "lake", "distance_km"), (0..500).map(|row| Some(within(row)?.1)));
    let snow = |row: usize| Some(uniform(20 * within(row)?.0 + row % 20, 5));
    let options = [("near", "30km"), ("hops", "2"), ("all", "")];
    let found = search(&world, "lat,lon,day", "lake", &options);
    let daily = found.hits.iter().find(|hit| hit.column == "snow" && hit.key.len() == 2).unwrap();
    assert_close(&last_column(&apply(&world, &daily.plan(), "query.csv", "lake")), (0..500).map(snow));
    assert_eq!(hints(&search(&world, "lat,lon", "lake", &[])), ["near"]);
}

#[test]
fn what_is_no_point_distance_or_number_of_hops_is_refused_with_its_cause() {
    let world = stations();
    for (key, flag, said) in [
        ("lon,lat", ("near", "30km"), "swapped"),
        ("day", ("near", "30km"), "latitude"),
        ("lat,lon", ("near", "30"), "50km"),
        ("day", ("hops", "0"), "at least 1"),
        ("day", ("match", "fuzzy"), "names"),
    ] {
        let error = try_search(&world, key, "lake", &[flag]).unwrap_err().to_string();
        assert!(error.contains(said), "{error}");
    }
}

#[test]
fn a_path_that_was_edited_into_nonsense_is_an_error() {
    let world = shops();
    let plan = augment(&world, "shop", "lake", &[("hops", "2"), ("column", "income")]).0.plan();
    let json: serde_json::Value = serde_json::from_str(&plan.to_json().unwrap()).unwrap();
    for (at, value) in [
        ("/path/1/lends", serde_json::json!(true)),
        ("/path/1/on/0/left", "shops.csv:gone".into()),
        ("/path/1/on/0/left", "gone.csv:town".into()),
        ("/path/0/on/0/left", "towns.csv:name".into()),
        ("/path/1/on/0/match", serde_json::json!({"nearest": {"metres": 5}})),
    ] {
        let mut edited = json.clone();
        let (parent, field) = at.rsplit_once('/').unwrap();
        edited["features"][0].pointer_mut(parent).unwrap()[field] = value;
        let rows = Source::path(world.path("query.csv"));
        let applied = Plan::from_json(&edited.to_string())
            .and_then(|plan| engine().apply_to_arrow(&plan, &rows, None, &ApplyOptions::default()));
        assert!(applied.is_err(), "{at}");
    }
}

#[test]
fn a_serial_number_joins_no_count_and_no_number_of_something_that_it_has() {
    let world = World::new(1);
    let day = |row: usize| format!("2023-05-{:02}", 1 + row % 20);
    // The higher numbers are sparse, where no count reaches.
    let team = |at: usize| if at < 150 { at } else { 3 * at };
    world.write("query.csv", "team_id,day,y", 4000, |row| {
        format!("{},{},{}", team(row / 20), day(row), level(row))
    });
    world.write("lake/games.csv", "team_id,laps,day,goals", 4000, |row| {
        format!("{},{},{},{}", team(row / 20), (row / 20 + row) % 200, day(row), uniform(row, 1))
    });
    world.write("lake/results.csv", "team_result_id,points", 150, |id| format!("{id},{}", uniform(id, 2)));
    world.write("lake/table.csv", "position,day,wins", 600, |row| {
        format!("{},{},{}", row / 20, day(row), uniform(row, 3))
    });
    world.write("lake/scores.csv", "goals,cards", 4000, |row| {
        format!("{},{}", draw(row, 6, 1 + draw(row, 7, 1 + draw(row, 8, 400))), uniform(row, 4))
    });
    for key in ["team_id", "team_id,day"] {
        let found = search(&world, key, "lake", &[("all", "")]);
        assert!(
            !found.hits.is_empty() && found.hits.iter().all(|hit| hit.key[0] == "team_id"),
            "{:?}",
            found.hits
        );
    }
}

#[test]
fn bridges_that_lend_a_few_labels_leave_room_for_one_that_lends_a_key() {
    let world = shops();
    for table in 0..40 {
        world.write(&format!("lake/a{table}.csv"), "shop,colour", 600, |shop| {
            format!("s{shop},c{}", draw(shop, table, 4))
        });
    }
    assert!(columns(&search(&world, "shop", "lake", &[("hops", "2")])).contains(&"income"));
}

#[test]
fn the_distance_to_a_few_points_is_a_feature() {
    let world = stations();
    world.write("few/airports.csv", "lat,lon,runways", 3, |at| {
        format!("{},{},{at}", point(at, 3).0, point(at, 3).1)
    });
    let found = search(&world, "lat,lon", "few", &[("near", "5000km"), ("all", "")]);
    assert_eq!(columns(&found), ["distance_km"]);
    assert!(found.notices.iter().any(|it| it.kind == NoticeKind::TooFewKeys));
}

#[test]
fn names_that_lead_back_to_the_querys_own_codes_are_not_searched_again() {
    let world = World::new(1);
    world.write("query.csv", "iso,y", 12, |at| format!("{},{at}", COUNTRIES[at].1));
    world.write("lake/names.csv", "iso,name", 12, |at| format!("{},{:?}", COUNTRIES[at].1, COUNTRIES[at].0));
    world.write("lake/area.csv", "iso,area", 12, |at| format!("{},{at}.5", COUNTRIES[at].1));
    let found = search(&world, "iso", "lake", &[("hops", "2"), ("match", "names"), ("all", "")]);
    assert_eq!(found.hits.iter().filter(|hit| hit.column == "area").count(), 1);
}

#[test]
fn earlier_targets_that_predict_nothing_are_no_hits() {
    for salt in 0..12 {
        let world = World::new(1);
        let row = |row: usize| {
            let day = jiff::civil::date(2023, 1, 1).saturating_add(jiff::Span::new().days(row as i64 % 100));
            format!("t{},{day},{}", row / 100, uniform(row, salt) + 0.1 * uniform(row % 100 / 7, 99))
        };
        world.write("query.csv", "town,day,y", 2000, row);
        world.write("lake/rain.csv", "town,day,rain", 2000, row);
        let found = search(&world, "town", "lake", &[("as-of", "day")]);
        assert!(found.hits.iter().all(|hit| hit.score > 0.001), "{:?}", found.hits);
    }
}

#[test]
fn a_table_with_the_whole_key_is_not_joined_on_its_parts() {
    let world = World::new(1);
    let row = |row: usize| format!("s{},2023-05-{:02},{}", row / 20, 1 + row % 20, level(row));
    world.write("query.csv", "shop,day,y", 600, row);
    world.write("lake/visits.csv", "shop,day,visits", 600, row);
    let found = search(&world, "shop,day", "lake", &[("hops", "2"), ("all", "")]);
    assert_eq!(columns(&found), ["visits"]);
}
