//! A table sketched in parts is the table sketched whole.

use std::ops::Range;
use std::sync::Arc;

use arrow_array::{ArrayRef, Float64Array, RecordBatch, RecordBatchIterator, StringArray};
use mi_search::LakeOptions;
use mi_search::distributed::{IndexWriter, Job, KeyRanker, TableSketch};

use super::*;

/// Some of the 6,000 rows of a table with 1,500 keys. Its last column is empty at first.
fn rows(rows: Range<usize>) -> Source {
    let sites = StringArray::from_iter_values(rows.clone().map(|row| format!("k{}", row % 1500)));
    let groups = StringArray::from_iter_values(
        rows.clone().map(|row| format!("g{}", (3.0 * level(row % 1500) + uniform(row, 8)) as u8)),
    );
    let numbers =
        Float64Array::from_iter(rows.map(|row| (row > 1000).then(|| level(row % 1500) + uniform(row, 6))));
    let columns: [(_, ArrayRef, _); 3] =
        [("site", Arc::new(sites), true), ("group", Arc::new(groups), true), ("x", Arc::new(numbers), true)];
    let batch = RecordBatch::try_from_iter_with_nullable(columns).unwrap();
    let schema = batch.schema();
    Source::arrow("t", Box::new(RecordBatchIterator::new([Ok(batch)], schema)))
}

#[test]
fn parts_merged_in_any_order_give_the_hits_of_one_pass() {
    let (world, engine) = (World::new(1500), engine());
    engine
        .index(&[Lake::from_tables([rows(0..6000)]).unwrap()], world.path("whole"), &IndexOptions::default())
        .unwrap();
    let mut writer = IndexWriter::open(&engine, world.path("parts"), &IndexOptions::default()).unwrap();
    let job = Job::from_bytes(&writer.job("t").plan(&engine, &rows(0..6000)).unwrap().to_bytes()).unwrap();
    let parts = [4000..6000, 0..700, 700..700, 700..4000]
        .map(|part| job.run_part(&engine, &rows(part)).unwrap().to_bytes());
    let parts = parts.iter().map(|bytes| TableSketch::from_bytes(bytes).unwrap());
    writer.add(parts.reduce(|a, b| a.merge(&b, &engine).unwrap()).unwrap()).unwrap();
    writer.commit().unwrap();
    let expected = world.search("k", "whole", |_| {});
    assert_eq!((columns(&expected), &expected), (vec!["group", "x"], &world.search("k", "parts", |_| {})));
}

#[test]
fn the_keys_of_lowest_rank_are_those_that_a_sketch_keeps() {
    let world = World::new(1);
    let mut options = SearchOptions::default();
    options.lake.size = Some(100);
    let ranker = KeyRanker::new(&["site".into()], &world.lake("lake"), &LakeOptions::default()).unwrap();
    let ranks = ranker.ranks(&engine(), &rows(0..1500)).unwrap();
    let mut keys: Vec<usize> = (0..1500).collect();
    keys.sort_by(|&a, &b| ranks[a].total_cmp(&ranks[b]));
    world.write("query.csv", "k,y", 100, |at| format!("k{},{}", keys[at], level(keys[at])));
    let result =
        engine().search(&world.query("k"), &Lake::from_tables([rows(0..6000)]).unwrap(), &options).unwrap();
    assert_eq!(hit(&result, "x").keys, 100);
}
