//! Added whole numbers that an `f64` cannot hold.

use std::sync::Arc;

use mi_search::arrow_array::{
    ArrayRef, Decimal128Array, Int64Array, RecordBatch, RecordBatchIterator, StringArray, UInt64Array,
};
use mi_search::{ApplyOptions, Plan};
use serde_json::json;

use super::*;

const LARGE: i128 = 1_234_567_890_123_456_789;

/// What the key `a` gets from its `values` in a table with so many small values of other keys: in a CSV
/// file, in memory, and as warnings. `typed` makes the table one of Arrow.
fn joined(
    agg: &str,
    values: &[i128],
    small: usize,
    typed: Option<fn(Vec<i128>) -> ArrayRef>,
) -> (String, ArrayRef, Vec<String>) {
    let (world, cells) = (World::new(0), [values, &vec![7; small]].concat());
    let key = |row: usize| if row < values.len() { "a" } else { "b" };
    world.write("lake/t", "k,x", cells.len(), |row| format!("{},{}", key(row), cells[row]));
    world.write("query.csv", "k,y", 1, |_| "a,1".to_owned());
    let table = typed.map_or(Source::path(world.path("lake/t")), |typed| {
        let keys: ArrayRef = Arc::new(StringArray::from_iter_values((0..cells.len()).map(key)));
        let batch = RecordBatch::try_from_iter([("k", keys), ("x", typed(cells.clone()))]).unwrap();
        let schema = batch.schema();
        Source::arrow("t", Box::new(RecordBatchIterator::new([Ok(batch)], schema))).replayable().unwrap()
    });
    let lake = Lake::from_tables([table.named("t")]).unwrap();
    let mut plan: serde_json::Value = serde_json::from_str(&Plan::default().to_json().unwrap()).unwrap();
    let join = json!({"table": "t", "on": [{"left": "k", "right": "k"}]});
    plan["features"] = json!([{"name": "x", "path": [join], "column": "x", "agg": agg}]);
    let (plan, rows) = (Plan::from_json(&plan.to_string()).unwrap(), Source::path(world.path("query.csv")));
    let (out, options) = (world.path("out.csv"), ApplyOptions::default());
    let report = engine().apply(&plan, &rows, Some(&lake), &out, &options).unwrap();
    let (_, _, batches) = engine().apply_to_arrow(&plan, &rows, Some(&lake), &options).unwrap();
    let text = fs::read_to_string(out).unwrap();
    (text.trim().rsplit(',').next().unwrap().to_owned(), batches[0].column(2).clone(), report.warnings)
}

fn signed(cells: Vec<i128>) -> ArrayRef {
    Arc::new(Int64Array::from_iter_values(cells.into_iter().map(|cell| cell as i64)))
}

fn unsigned(cells: Vec<i128>) -> ArrayRef {
    Arc::new(UInt64Array::from_iter_values(cells.into_iter().map(|cell| cell as u64)))
}

fn decimals(cells: Vec<i128>) -> ArrayRef {
    Arc::new(Decimal128Array::from(cells).with_precision_and_scale(38, 0).unwrap())
}

#[test]
fn a_value_that_is_handed_on_keeps_every_digit() {
    let types = [(-LARGE, signed as fn(_) -> _), (10 * LARGE, unsigned), (1000 * LARGE, decimals)];
    for (base, typed) in types {
        let values = [2, 5, 3, 3, 1, 4].map(|last| base + last);
        let picks = [("first", 2), ("last", 4), ("min", 1), ("max", 5), ("mode", 3)]
            .map(|(agg, last)| (agg, &values[..], base + last));
        let lone = ["avg", "sum", "median"].map(|agg| (agg, &values[..1], values[0]));
        for (agg, values, expected) in picks.into_iter().chain(lone) {
            for form in [None, Some(typed)] {
                let (text, array, warnings) = joined(agg, values, 20, form);
                assert_eq!(
                    (text, &array, warnings),
                    (expected.to_string(), &typed(vec![expected]), vec![]),
                    "{agg}"
                );
            }
        }
    }
}

#[test]
fn a_column_of_large_integers_alone_is_ordered_by_size() {
    assert_eq!(joined("min", &[-LARGE, -LARGE - 1], 0, Some(signed)).0, (-LARGE - 1).to_string());
    assert_eq!(joined("max", &[9 * LARGE, 8 * LARGE], 0, None).0, (9 * LARGE).to_string());
    assert_eq!(&joined("first", &[10 * LARGE], 0, Some(unsigned)).1, &unsigned(vec![10 * LARGE]));
}

#[test]
fn a_value_that_is_rounded_gets_a_warning() {
    let (half, modes) = (1 << 52, [LARGE, LARGE + 1, LARGE + 2, 5, 5]);
    for (agg, values) in [("avg", &[LARGE, LARGE + 2][..]), ("sum", &[half, half, 1]), ("mode", &modes)] {
        let (_, _, warnings) = joined(agg, values, 20, None);
        assert!(matches!(&warnings[..], [only] if only.contains("rounded")), "{agg}: {warnings:?}");
    }
}
