//! Tables that are made of plain columns.

use mi_core::ndarray::Array2;
use mi_core::{Column, Kind};
use mi_search::{Engine, Lake, LakeOptions, Query, SearchOptions, Source, TableColumn};

use crate::{World, level, uniform};

fn collected<T>(rows: usize, cell: impl Fn(usize) -> T) -> TableColumn
where
    Vec<T>: Into<TableColumn>,
{
    Vec::from_iter((0..rows).map(cell)).into()
}

#[test]
fn columns_give_the_hits_that_their_files_give_as_often_as_they_are_read() {
    let (world, engine) = (World::new(200), Engine::new().unwrap());
    world.write_signal("lake/sites.csv", "level", 200);
    let target = collected(400, |row| level(row / 2) + uniform(row, 2) / 5.0);
    let query =
        Source::columns("query", [("k", collected(400, |row| format!("k{}", row / 2))), ("y", target)]);
    let sites = [("site", collected(200, |key| format!("k{key}"))), ("level", collected(200, level))];
    let lake = Lake::from_tables([Source::columns("sites.csv", sites).unwrap()]).unwrap();
    let query = Query::new(query.unwrap(), ["k"], "y");

    let mut expected = world.search("k", "lake", |_| {}).hits;
    expected[0].path = None;
    for _ in 0..2 {
        assert_eq!(engine.search(&query, &lake, &SearchOptions::default()).unwrap().hits, expected);
    }
}

#[test]
fn labels_stay_labels_unless_the_options_say_otherwise_and_text_is_inferred() {
    let decimals = || Vec::from_iter((0..50).map(|row| format!("{}.5", row % 5)));
    let table = Source::columns(
        "t",
        [
            ("text", decimals().into()),
            (" labels", Column::labels(decimals()).into()),
            ("codes", collected(50, |row| row as u32 % 5).into_labels()),
            ("flags", collected(50, |row| (row > 0).then_some(row % 2 == 0))),
            ("vectors", Column::vectors(Array2::from_shape_fn((50, 3), |(row, at)| row * at).view()).into()),
        ],
    );
    let kinds = |options: &LakeOptions| {
        let info = Engine::new().unwrap().info(table.as_ref().unwrap(), options).unwrap();
        Vec::from_iter(info.columns.iter().map(|column| column.kind.unwrap()))
    };
    let mut options = LakeOptions::default();
    assert_eq!(kinds(&options), [Kind::Numbers, Kind::Labels, Kind::Labels, Kind::Labels, Kind::Vectors]);
    options.read.set("numbers", "codes").unwrap();
    assert_eq!(kinds(&options)[2], Kind::Numbers);
}

#[test]
fn columns_without_rows_or_without_values_make_a_table() {
    for rows in [0, 3] {
        let vectors = |width| Column::vectors(Array2::from_elem((rows, width), f64::NAN).view()).into();
        let columns = [("a", collected(rows, |_| None::<i64>)), ("b", vectors(2)), ("c", vectors(0))];
        let info =
            Engine::new().unwrap().info(&Source::columns("t", columns).unwrap(), &LakeOptions::default());
        assert_eq!(info.unwrap().rows, rows as u64);
    }
}

/// The rows in the first batch of a narrow table.
const HEAD: usize = 65_536;

#[test]
fn a_key_or_a_feature_that_is_empty_in_the_first_batch_is_found() {
    let world = World::new(200);
    let late = |row: usize, cell: String| if row < HEAD { String::new() } else { cell };
    let rows = HEAD + 200;
    world.write("lake/key.csv", "site,a", rows, |row| {
        format!("{},{}", late(row, format!("k{}", row % 200)), level(row % 200))
    });
    world.write("lake/feature.csv", "site,b", rows, |row| {
        format!("k{},{}", row % 200, late(row, level(row % 200).to_string()))
    });
    let found = world.search("k", "lake", |_| {});
    assert_eq!(["a", "b"].map(|column| crate::hit(&found, column).keys), [200, 200]);
}

#[test]
fn a_target_or_a_known_column_that_is_empty_in_the_first_batch_counts() {
    let world = World::new(0);
    world.write_signal("lake/sites.csv", "signal", 200);
    let mut options = SearchOptions::default();
    options.select = true;
    let search = |options: &SearchOptions| {
        crate::engine().search(&world.query("k"), &world.lake("lake"), options).unwrap().hits
    };
    let late = |row: usize| if row < HEAD { String::new() } else { level(row % 200).to_string() };
    world.write("query.csv", "k,y", 3 * HEAD, |row| format!("k{},{}", row % 200, late(row)));
    assert_eq!(search(&options)[0].column, "signal");

    world.write("query.csv", "k,y,known", 3 * HEAD, |row| {
        format!("k{},{},{}", row % 200, level(row % 200), late(row))
    });
    let unconditional = search(&options);
    options.join.given = vec!["known".to_owned()];
    let named = search(&options);
    options.join.given = vec!["*".to_owned()];
    assert!(search(&options) == named && named != unconditional);
}
