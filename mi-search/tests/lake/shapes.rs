//! Wide and long tables give the hits of the tidy table.

use std::ops::Range;
use std::sync::Arc;

use arrow_array::{ArrayRef, Float64Array, RecordBatch, RecordBatchIterator, StringArray};
use mi_search::distributed::{IndexWriter, TableSketch};

use super::*;

const PLACES: usize = 30;
const YEARS: usize = 8;
const INDICATORS: [&str; 2] = ["people", "rain"];

/// Rain drives the target. People are a million times more, and say nothing.
fn value(indicator: usize, place: usize, year: usize) -> f64 {
    if indicator == 1 {
        level(place * YEARS + year)
    } else {
        (1e6 * uniform(place * YEARS + year, 9)).round()
    }
}

fn world() -> World {
    let world = World::new(1);
    world.write("query.csv", "place,year,y", PLACES * YEARS, |row| {
        format!("p{},{},{}", row / YEARS, 2000 + row % YEARS, level(row) + uniform(row, 2) / 5.0)
    });
    world
}

/// What a search says of its best hit, apart from names.
fn figures(result: &SearchResult) -> (f64, f64, usize) {
    (result.hits[0].adjusted_mi, result.hits[0].coverage, result.hits[0].keys)
}

#[test]
fn every_shape_gives_the_figures_of_the_tidy_table_from_a_folder_and_from_an_index() {
    let world = world();
    let years = |separator: &str| {
        (0..YEARS).map(|year| (2000 + year).to_string()).collect::<Vec<_>>().join(separator)
    };
    let across = |row: usize, separator: &str| {
        (0..YEARS).map(|year| value(row % 2, row / 2, year).to_string()).collect::<Vec<_>>().join(separator)
    };
    world.write("tidy/t.csv", "place,year,rain", PLACES * YEARS, |row| {
        format!("p{},{},{}", row / YEARS, 2000 + row % YEARS, level(row))
    });
    world.write("long/t.csv", "place,year,indicator,value", 2 * PLACES * YEARS, |row| {
        let (indicator, place, year) = (row % 2, row / 2 / YEARS, row / 2 % YEARS);
        format!("p{place},{},{},{}", 2000 + year, INDICATORS[indicator], value(indicator, place, year))
    });
    world.write("wide/t.csv", &format!("place,indicator,{}", years(",")), 2 * PLACES, |row| {
        format!("p{},{},{}", row / 2, INDICATORS[row % 2], across(row, ","))
    });
    world.write("packed/t.tsv", &format!("indicator,place\\time\t{}", years("\t")), 2 * PLACES, |row| {
        format!("{},p{}\t{}", INDICATORS[row % 2], row / 2, across(row, "\t"))
    });
    let expected = figures(&world.search("place,year", "tidy", |_| {}));
    for lake in ["long", "wide", "packed"] {
        let index = format!("{lake}-index");
        world.index(&[lake], &index, |_| {}).unwrap();
        for (lake, exact) in [(lake, false), (lake, true), (&index, false), (&index, true)] {
            let found = world.search("place,year", lake, |options| options.exact = exact);
            assert_eq!((columns(&found), figures(&found)), (vec!["value"], expected), "{lake} {exact}");
            assert_eq!(found.hits[0].filter, [("indicator".to_owned(), "rain".to_owned())]);
        }
    }
}

/// Some rows of a wide table that is sorted by indicator.
fn frame(rows: Range<usize>) -> Source {
    let text = |cell: &dyn Fn(usize) -> String| {
        Arc::new(StringArray::from_iter_values(rows.clone().map(cell))) as ArrayRef
    };
    let mut columns = vec![
        ("place".to_owned(), text(&|row| format!("p{}", row % PLACES))),
        ("indicator".to_owned(), text(&|row| INDICATORS[row / PLACES].to_owned())),
    ];
    for year in 0..YEARS {
        let values =
            Float64Array::from_iter_values(rows.clone().map(|row| value(row / PLACES, row % PLACES, year)));
        columns.push(((2000 + year).to_string(), Arc::new(values)));
    }
    let batch = RecordBatch::try_from_iter(columns).unwrap();
    let schema = batch.schema();
    Source::arrow("t", Box::new(RecordBatchIterator::new([Ok(batch)], schema)))
}

#[test]
fn parts_with_different_indicators_merge_into_the_sketches_of_the_whole() {
    let (world, engine, options) = (world(), engine(), IndexOptions::default());
    engine
        .index(&[Lake::from_tables([frame(0..2 * PLACES)]).unwrap()], world.path("whole"), &options)
        .unwrap();
    let mut writer = IndexWriter::open(&engine, world.path("parts"), &options).unwrap();
    let job = writer.job("t").plan(&engine, &frame(0..2 * PLACES)).unwrap();
    let parts =
        [45..60, 0..20, 20..20, 20..45].map(|part| job.run_part(&engine, &frame(part)).unwrap().to_bytes());
    let parts = parts.iter().map(|bytes| TableSketch::from_bytes(bytes).unwrap());
    writer.add(parts.reduce(|a, b| a.merge(&b, &engine).unwrap()).unwrap()).unwrap();
    writer.commit().unwrap();
    let [whole, parts] = ["whole", "parts"].map(|index| world.search("place,year", index, |_| {}));
    assert_eq!((whole.hits[0].keys, whole.hits[0].filter[0].1.as_str()), (PLACES * YEARS, "rain"));
    assert_eq!(whole.hits, parts.hits);
}
