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
