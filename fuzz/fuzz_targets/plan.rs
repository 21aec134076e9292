//! Any text is read as a plan or is refused. A plan survives being saved, and applying it gives every row or an error.
#![no_main]

use std::sync::LazyLock;

use mi_search::{ApplyOptions, Engine, Lake, Plan, Source};

const FIXTURES: &str = concat!(env!("CARGO_MANIFEST_DIR"), "/../tests/fixtures");
static ENGINE: LazyLock<Engine> = LazyLock::new(|| Engine::new().unwrap().threads(1).unwrap());

libfuzzer_sys::fuzz_target!(|text: &str| {
    let Ok(plan) = Plan::from_json(text) else { return };
    assert_eq!(Plan::from_json(&plan.to_json().unwrap()).unwrap(), plan);
    let (rows, lake) =
        (Source::path(format!("{FIXTURES}/cuts-query.csv")), Lake::open(format!("{FIXTURES}/cuts")).unwrap());
    if let Ok((report, _, batches)) =
        ENGINE.apply_to_arrow(&plan, &rows, Some(&lake), &ApplyOptions::default())
    {
        assert_eq!(batches.iter().map(|batch| batch.num_rows() as u64).sum::<u64>(), report.rows);
    }
});
