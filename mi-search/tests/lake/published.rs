//! Tables as statistics offices publish them: times in several columns, notes, and series side by side.

use mi_search::arrow_array::cast::AsArray;
use mi_search::arrow_array::types::Float64Type;
use mi_search::{AugmentOptions, NoticeKind};

use super::*;

const ROWS: usize = 48;
const GERMAN: [&str; 12] = [
    "Januar",
    "Februar",
    "März",
    "April",
    "Mai",
    "Juni",
    "Juli",
    "August",
    "September",
    "Oktober",
    "November",
    "Dezember",
];

type Spelling<'a> = &'a dyn Fn(usize) -> String;

fn lines(count: usize, line: Spelling<'_>) -> String {
    (0..count).map(|at| line(at) + "\n").collect()
}

fn month(at: usize) -> String {
    format!("{}-{:02}", 2010 + at / 12, at % 12 + 1)
}

/// A query whose row `at` has the key `spell(at)` and the target `level(at)`, and a lake of one table.
fn world(key: &str, spell: Spelling<'_>, table: &str) -> World {
    let world = World::new(1);
    world.write("query.csv", &format!("{key},y"), ROWS, |at| format!("{},{}", spell(at), level(at)));
    fs::write(world.path("lake/t.csv"), table).unwrap();
    world
}

/// Asserts that the best hit gives each row its own level, from the folder and from an index.
#[track_caller]
fn assert_joins(key: &str, spell: Spelling<'_>, table: &str, flags: &[(&str, &str)]) {
    let world = world(key, spell, table);
    let set =
        |options: &mut IndexOptions| flags.iter().for_each(|(name, value)| options.set(name, value).unwrap());
    world.index(&["lake"], "index", set).unwrap();
    for lake in ["lake", "index"] {
        let mut options = AugmentOptions::default();
        [("top", "1")].iter().chain(flags).for_each(|(name, value)| options.set(name, value).unwrap());
        let (_, _, batches) =
            engine().augment_to_arrow(&world.query(key), &world.lake(lake), &options).unwrap();
        let added = batches[0].columns().last().unwrap().as_primitive::<Float64Type>();
        let expected = Vec::from_iter((0..ROWS).map(|at| Some(level(at))));
        assert_eq!(Vec::from_iter(added), expected, "{lake}: {}", &table[..60]);
    }
}

/// What a search says under this kind, which must be the same from the folder and from an index.
fn said(world: &World, key: &str, kind: NoticeKind) -> Vec<String> {
    world.index(&["lake"], "index", |_| {}).unwrap();
    let [folder, index] = ["lake", "index"].map(|lake| {
        let notices = world.search(key, lake, |options| options.all = true).notices.into_iter();
        Vec::from_iter(notices.filter(|notice| notice.kind == kind).map(|notice| notice.message))
    });
    assert_eq!(folder, index);
    folder
}

#[test]
fn a_year_and_a_month_in_any_spelling_are_one_time_on_either_side() {
    let spellings: [(&str, Spelling<'_>); 4] = [
        ("year,month", &|at| format!("{},{}", 2010 + at / 12, at % 12 + 1)),
        ("year,period", &|at| format!("{},M{:02}", 2010 + at / 12, at % 12 + 1)),
        ("Jahr,Monat", &|at| format!("{},{}", 2010 + at / 12, GERMAN[at % 12])),
        ("month", &month),
    ];
    for (header, theirs) in spellings {
        let table = format!("{header},x\n") + &lines(ROWS, &|at| format!("{},{}", theirs(at), level(at)));
        spellings.iter().for_each(|&(key, own)| assert_joins(key, own, &table, &[]));
    }
}

#[test]
fn a_date_in_three_columns_gives_way_to_the_hours_beside_it() {
    let hour = |at: usize| format!("2021-06-{:02}T{:02}:00:00", 1 + at / 3, 8 * (at % 3));
    let rows = lines(ROWS, &|at| format!("2021,6,{},{},{}", 1 + (at + 1) / 3, hour(at), level(at)));
    let found =
        world("t", &hour, &format!("year,month,day,at,x\n{rows}")).search("t", "lake", |it| it.all = true);
    assert!(!found.hits.is_empty() && found.hits.iter().all(|hit| hit.key == ["at"]), "{found:#?}");
}

#[test]
fn the_thirteenth_month_is_no_month() {
    let row = |at: usize| match (at / 13, at % 13) {
        (year, 12) => format!("{},M13,77", 2010 + year),
        (year, month) => format!("{},M{:02},{}", 2010 + year, month + 1, level(12 * year + month)),
    };
    assert_joins("month", &month, &("year,period,value\n".to_owned() + &lines(52, &row)), &[]);
}

#[test]
fn months_may_stand_across_the_header() {
    let row = |year: usize| {
        (0..12).fold((2010 + year).to_string(), |row, at| format!("{row},{}", level(12 * year + at)))
    };
    assert_joins("month", &month, &(format!("Jahr,{}\n", GERMAN.join(",")) + &lines(4, &row)), &[]);
}

#[test]
fn days_quarters_weeks_and_fiscal_years_join_their_other_spellings() {
    let quarter = |at: usize| (2000 + at / 4, at % 4 + 1);
    let wednesday =
        |at: usize| (jiff::civil::date(2021, 1, 6) + jiff::Span::new().weeks(at as i64)).to_string();
    let cases: [(Spelling<'_>, &str, Spelling<'_>); 6] = [
        (&|at| format!("2020-{:02}-{:02}", at / 24 + 1, at % 24 + 1), "year,month,day", &|at| {
            format!("2020,{},{}", at / 24 + 1, at % 24 + 1)
        }),
        (&|at| format!("{}Q{}", quarter(at).0, quarter(at).1), "year,quarter", &|at| {
            format!("{},{}", quarter(at).0, quarter(at).1)
        }),
        (&|at| format!("{}Q{}", quarter(at).0, quarter(at).1), "date", &|at| {
            format!("{}-{:02}-01", quarter(at).0, 3 * quarter(at).1)
        }),
        (&wednesday, "year_week", &|at| format!("2021-{:02}", at + 1)),
        (&wednesday, "when", &|at| format!("2021-W{:02}", at + 1)),
        (&|at| format!("{}-{:02}", 1970 + at, (71 + at) % 100), "season", &|at| {
            format!("{}/{:02}", 1970 + at, (71 + at) % 100)
        }),
    ];
    for (own, header, theirs) in cases {
        let table = format!("{header},x\n") + &lines(ROWS, &|at| format!("{},{}", theirs(at), level(at)));
        assert_joins("t", own, &table, &[]);
    }
}

#[test]
fn a_column_of_years_and_quarters_serves_each_grain_with_its_own_rows() {
    let (year, quarter) =
        (|at: usize| (1970 + at).to_string(), |at: usize| format!("{} Q{}", 1970 + at / 4, at % 4 + 1));
    let rows = |spell: Spelling<'_>| lines(ROWS, &|at| format!("{},{}", spell(at), level(at)));
    let table = format!("period,x\n{}{}", rows(&year), rows(&quarter));
    assert_joins("t", &year, &table, &[]);
    assert_joins("t", &quarter, &table, &[]);
}

#[test]
fn times_without_a_zone_join_in_the_one_that_is_given_and_are_otherwise_doubted() {
    let hour = |at: usize| format!("2021-06-{:02}T{:02}:00:00", 1 + at / 24, at % 24);
    // Tokyo is nine hours ahead.
    let table = "at,x\n".to_owned() + &lines(ROWS, &|at| format!("{}Z,{}", hour(at), level(at)));
    assert_joins("t", &|at| hour(at + 9), &table, &[("zone", "Asia/Tokyo")]);
    let doubts = |zone: &str| {
        let said = said(&world("t", &|at| hour(at) + zone, &table), "t", NoticeKind::Times);
        said.iter().filter(|said| said.contains("zone")).count()
    };
    assert_eq!((doubts(""), doubts("Z")), (1, 0));
}

#[test]
fn a_lag_that_joins_nothing_is_named_as_the_cause() {
    let monday = |at: usize| (jiff::civil::date(2021, 1, 4) + jiff::Span::new().weeks(at as i64)).to_string();
    let world = world(
        "t",
        &monday,
        &("week_of,x\n".to_owned() + &lines(ROWS, &|at| format!("{},{at}.5", monday(at)))),
    );
    let reason = world.search("t", "lake", |options| options.join.lag = 1).reason.unwrap();
    assert!(reason.contains("lag"), "{reason}");
    assert_eq!(
        world.search("t", "lake", |options| (options.join.lag, options.all) = (7, true)).hits[0].keys,
        47
    );
}

#[test]
fn rows_that_describe_a_series_are_header_and_badly_quoted_notes_are_left_out() {
    let rows = lines(ROWS, &|at| format!("{},{}", month(at), level(at)));
    let head = "Prices\n\n,Index of all groups\nUnit,Index numbers\nFrequency,Monthly\nSeries ID,A2325846C\n";
    let notes = "\nSource: \"the office, as revised\n\"1) Not \"final\" in the last month\n";
    assert_joins("month", &month, &format!("{head}{rows}{notes}"), &[]);
}

#[test]
fn a_header_that_comes_again_starts_another_table() {
    let part = |title: &str, value: &dyn Fn(usize) -> f64| {
        format!("{title}\nstate,income\n") + &lines(ROWS, &|at| format!("k{at},{}", value(at)))
    };
    let table = part("Current dollars", &|at| uniform(at, 9)) + "\n" + &part("Constant dollars", &level);
    assert_joins("k", &|at| format!("k{at}"), &table, &[]);
}

#[test]
fn the_header_may_come_again_in_two_levels() {
    let rows = |value: &dyn Fn(usize) -> f64| lines(ROWS, &|at| format!("k{at},{},1,2,3", value(at)));
    let first =
        "state,2020 income,2020 error,2019 income,2019 error\n".to_owned() + &rows(&|at| uniform(at, 9));
    let second =
        "Constant dollars\nstate,2020 (41),,2019,\n,income,error,income,error\n".to_owned() + &rows(&level);
    assert_joins("k", &|at| format!("k{at}"), &(first + &second), &[]);
}

#[test]
fn the_id_of_a_series_does_not_hide_its_indicator() {
    let row = |at: usize| {
        let (place, product) = (at / 3, at % 3);
        let value = if product == 1 { level(place) } else { uniform(at, 9) };
        format!("k{place},{},v{},{value}", ["gas", "oil", "coal"][product], 1000 + at)
    };
    assert_joins(
        "k",
        &|at| format!("k{at}"),
        &("GEO,Products,VECTOR,VALUE\n".to_owned() + &lines(3 * ROWS, &row)),
        &[],
    );
}

#[test]
fn regular_groups_behind_a_value_are_named_and_repeated_measurements_are_not() {
    let pooled = |header: &str, cell: Spelling<'_>| {
        let rows =
            lines(3 * ROWS, &|at| format!("k{},{},{},{}", at / 3, cell(at), uniform(at, 7), uniform(at, 8)));
        said(
            &world("k", &|at| format!("k{at}"), &format!("site,{header},a,b\n{rows}")),
            "k",
            NoticeKind::Pooled,
        )
    };
    let by_label = pooled("depth", &|at| ["top", "middle", "floor"][at % 3].to_owned());
    assert!(by_label.len() == 1 && by_label[0].contains("\"depth\""), "{by_label:?}");
    let by_time = pooled("year", &|at| (2001 + at % 3).to_string());
    assert!(by_time.len() == 1 && by_time[0].contains("\"year\""), "{by_time:?}");
    let bought = |at: usize| month((1000.0 * uniform(at, 3)) as usize % 150) + "-15";
    assert_eq!(pooled("bought", &bought), [""; 0]);
    assert_eq!(pooled("product", &|at| format!("p{}", (200.0 * uniform(at, 4)) as usize)), [""; 0]);
}
