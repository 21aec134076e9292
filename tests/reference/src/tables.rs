//! Index, search and augment. Where the C programs pass Arrow streams, this reads the same rows from files.

use std::fs;

use mi_core::{Options, Registry, mix};
use mi_search::{
    AugmentOptions, AugmentReport, Engine, IndexOptions, Lake, Query, SearchOptions, SearchResult, Sort,
    Source,
};

use crate::Result;

pub(crate) fn run(registry: Registry, query: &str, lake: &str) -> Result {
    let (engine, folder) = (Engine::with_registry(registry), Lake::open(lake)?);
    let mut query = Query::new(Source::path(query), ["date"], "trips");
    query.keys.push(vec!["zip".to_owned()]);

    let mut small = IndexOptions::default();
    (small.lake.size, small.lake.seed) = (Some(128), Some(5));
    small.lake.read.set("labels", "population")?;
    let indexed = engine.index(std::slice::from_ref(&folder), "index", &small)?;
    println!("index {} {}", indexed.tables, indexed.tables_added);

    let mut by_mi = SearchOptions::default();
    (by_mi.top, by_mi.sort) = (3, Sort::Mi);
    (by_mi.estimator, by_mi.estimator_options) = ("laplace".to_owned(), Options::new().with("alpha", 2));
    print_hits(&engine.search(&query, &Lake::open("index")?, &by_mi)?);
    let mut two = AugmentOptions::default();
    (two.top, two.lake) = (2, small.lake);
    print_added(&engine.augment(&query, &folder, "augmented.csv", &two)?);

    let query = Query::new(produce("sales", "sales", 1)?, ["id"], "sales");
    let lake = Lake::from_tables([produce("shops", "area", 2)?])?;
    let mut all = SearchOptions::default();
    (all.all, all.exact) = (true, true);
    print_hits(&engine.search(&query, &lake, &all)?);
    let report = engine.augment_to_arrow(&query, &lake, &AugmentOptions::default())?.0;
    print_added(&report);
    println!("stream {} {}", report.rows, report.added[0].name);
    Ok(())
}

/// As `produce` in `tests/c/common.h`.
fn produce(table: &str, column: &str, seed: u64) -> Result<Source> {
    let rows =
        (0..100).map(|row| format!("k{row:02},{}\n", row as f64 + (mix(seed, row) % 1024) as f64 / 64.0));
    fs::write(table, format!("id,{column}\n{}", rows.collect::<String>()))?;
    Ok(Source::path(table))
}

fn print_hits(found: &SearchResult) {
    println!("search {} {} {}", found.tables, found.scored, found.skipped.len());
    for hit in &found.hits {
        print!("hit {} {}={} {} {}", hit.table, hit.query_key[0], hit.key[0], hit.column, hit.agg);
        print!(" {:.12} {:.12} {:.12}", hit.score, hit.adjusted_mi, hit.coverage);
        print!(" {:.9} {:.9}", hit.p_value.ln(), hit.q_value.ln());
        println!(" {} {:.12} {} {}", hit.estimator, hit.mi.unwrap_or(f64::NAN), hit.rows, hit.keys);
    }
}

fn print_added(report: &AugmentReport) {
    for added in &report.added {
        println!(
            "added {} {} {} {:.12} {}/{}",
            added.name, added.table, added.column, added.score, added.filled, report.rows
        );
    }
}
