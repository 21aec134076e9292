//! Times join at the coarser grain, and keys that have an order are tested as such.

use approx::assert_abs_diff_eq;
use mi_search::arrow_array::cast::AsArray;
use mi_search::arrow_array::types::Float64Type;
use mi_search::{AugmentOptions, EstimateOptions, Grain};

use super::*;

/// The days of twelve months of 28 days, which are all real dates.
fn date(day: usize) -> String {
    format!("2021-{:02}-{:02}", day / 28 + 1, day % 28 + 1)
}

/// A daily query and an hourly table whose mean of each day is that day's level, unlike its midnight.
fn hourly() -> World {
    let world = World::new(1);
    world.write("query.csv", "day,y", 112, |day| format!("{},{}", date(day), level(day)));
    world.write("lake/hours.csv", "at,x", 112 * 24, |row| {
        let (day, hour) = (row / 24, row % 24);
        format!("{} {hour:02}:00,{}", date(day), level(day) + (hour as f64 - 11.5) * uniform(day, 5))
    });
    world
}

fn joined(world: &World, lake: &str, flags: &[(&str, &str)]) -> Vec<Option<f64>> {
    let mut options = AugmentOptions::default();
    [("column", "x")].iter().chain(flags).for_each(|(name, value)| options.set(name, value).unwrap());
    let (_, _, batches) =
        engine().augment_to_arrow(&world.query("day"), &world.lake(lake), &options).unwrap();
    batches[0].column(2).as_primitive::<Float64Type>().iter().collect()
}

#[test]
fn a_day_takes_the_mean_of_its_hours_from_a_folder_an_index_and_an_estimate() {
    let world = hourly();
    world.index(&["lake"], "index", |_| {}).unwrap();
    for lake in ["lake", "index"] {
        let found = world.search("day", lake, |_| {});
        assert_eq!((hit(&found, "x").grain, hit(&found, "x").keys), (Some(Grain::Day), 112));
        for (day, value) in joined(&world, lake, &[]).into_iter().enumerate() {
            assert_abs_diff_eq!(value.unwrap(), level(day), epsilon = 1e-9);
        }
    }
    let mut options = EstimateOptions::default();
    options.set("right-key", "at").unwrap();
    let found = engine()
        .estimate(&world.query("day"), &Source::path(world.path("lake/hours.csv")), "x", &options)
        .unwrap();
    assert_eq!((found.grain, found.keys), (Some(Grain::Day), 112));
    assert!(found.mi.unwrap() > 2.0);
}

#[test]
fn a_lag_takes_an_earlier_period_and_the_exact_grain_takes_midnight() {
    let world = hourly();
    let lagged = joined(&world, "lake", &[("lag", "2")]);
    assert_eq!(lagged[..2], [None, None]);
    (2..28).for_each(|day| assert_abs_diff_eq!(lagged[day].unwrap(), level(day - 2), epsilon = 1e-9));
    let midnight = joined(&world, "lake", &[("grain", "exact")]);
    assert_abs_diff_eq!(midnight[3].unwrap(), level(3) - 11.5 * uniform(3, 5), epsilon = 1e-9);
}

#[test]
fn a_lag_or_a_grain_without_a_time_is_refused() {
    let world = World::new(20);
    for (name, value) in [("lag", "1"), ("grain", "day")] {
        let mut options = SearchOptions::default();
        options.set(name, value).unwrap();
        let error = engine().search(&world.query("k"), &world.lake("lake"), &options).unwrap_err();
        assert!(error.to_string().contains(&format!("--{name} needs a time")), "{error}");
    }
}

#[test]
fn weekly_dates_against_daily_ones_are_said_to_leave_rows_unused() {
    let world = World::new(1);
    world.write("query.csv", "day,y", 336, |day| format!("{},{}", date(day), level(day)));
    world.write("lake/weeks.csv", "at,x", 48, |week| format!("{},{}", date(7 * week), level(7 * week)));
    let warnings = world.search("day", "lake", |_| {}).warnings.concat();
    assert!(warnings.contains("288 of 336 rows of the query and 0 of 48 of its own"), "{warnings}");
}

#[test]
fn a_shared_trend_is_doubtful_unless_order_is_ignored() {
    let world = World::new(1);
    let trend = |day: usize, salt| day as f64 / 100.0 + uniform(day, salt);
    world.write("query.csv", "day,y", 336, |day| format!("{},{}", date(day), trend(day, 1)));
    world.write("lake/t.csv", "at,drift,cause", 336, |day| {
        format!("{},{},{}", date(day), trend(day, 2), level(day))
    });
    let found = world.search("day", "lake", |_| {});
    assert_eq!((columns(&found), found.doubtful[0].column.as_str()), (vec!["cause"], "drift"));
    assert!(
        columns(&world.search("day", "lake", |options| options.join.ignore_order = true)).contains(&"drift")
    );
}
