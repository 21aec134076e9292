//! A program that depends on `misketch` alone, and builds, stores, merges and searches with a
//! hasher, a sampler, an aggregator and an estimator of its own. It runs in the folder that `run` fills.

mod parts;

use std::error::Error;
use std::f64::consts::LN_2;

use misketch::Role;
use misketch::plugins::{Outcome, check_entry};
use misketch::prelude::*;
use misketch::tables::IndexOptions;
use parts::{Above, Agreement, Fnv, WholeKeys};

type Result<T = ()> = std::result::Result<T, Box<dyn Error>>;

fn main() -> Result {
    let registry = Registry::linked()?;
    for (role, name) in [(Role::Hasher, "fnv"), (Role::Sampler, "whole-keys"), (Role::Aggregator, "above")] {
        let checks = check_entry(&registry, role, name, &Options::new())?;
        assert!(checks.iter().all(|check| check.outcome != Outcome::Failed), "{checks:?}");
    }
    sketches(&registry)?;
    search()
}

fn nats(estimator: impl Estimator, x: &Column<'_>, y: &Column<'_>) -> Result<f64> {
    Ok(estimator.mutual_info(x, y)?.mi())
}

/// Odd keys have a value above 5 in the second part of the table, and so decide the target.
fn sketches(registry: &Registry) -> Result {
    let sketcher = Sketcher::new(Fnv { salt: 9 }, WholeKeys);
    let keys = KeyColumn::from_tuples(KeyRules::Loose, (0..100_usize).map(|key| ("site", key)));
    let part = |level, odd| -> Result<CandidateSketch> {
        let mut builder = sketcher.candidate().feature("x", Kind::Numbers, Above { level })?;
        builder.push(&keys.each_ref(), &[Column::numbers((0..100).map(|key| 1 + key % 2 * odd))])?;
        Ok(CandidateSketch::from_bytes(&builder.finish()?.to_bytes())?)
    };
    let whole = part(5.0, 0)?.merge(&part(5.0, 9)?, registry)?;
    assert!(whole.merge(&part(6.0, 9)?, registry).unwrap_err().to_string().contains("level=5 and level=6"));

    let mut target = Sketcher::from_scheme(registry, whole.scheme())?.target(Kind::Numbers);
    target.push(&keys.each_ref(), &Column::numbers((0..100).map(|key| key % 2)))?;
    let joined = target.finish()?.join(&whole, "x")?;
    let (x, y, estimator) = (joined.feature(), joined.target(), Agreement);
    let by_name = registry.estimator("agreement", &Options::new())?;
    for found in [nats(&estimator, x, y)?, nats(Box::new(estimator), x, y)?, nats(by_name, x, y)?] {
        assert!((found - LN_2).abs() < 1e-12, "{found}");
    }
    Ok(())
}

fn search() -> Result {
    let (engine, mut indexing, mut searching) =
        (Engine::new()?, IndexOptions::default(), SearchOptions::default());
    for (name, value) in
        [("hasher", "fnv"), ("hasher-option", "salt=9"), ("agg", "above"), ("agg-option", "level=5")]
    {
        indexing.set(name, value)?;
    }
    engine.index(&[Lake::open("east")?], "rust-east.index", &indexing)?;
    engine.index(&[Lake::open("west")?], "rust-west.index", &indexing)?;
    let both = [Lake::open("rust-east.index")?, Lake::open("rust-west.index")?];
    engine.index(&both, "rust.index", &IndexOptions::default())?;

    searching.estimator = "agreement".into();
    let query = Query::new(Source::path("query.csv"), ["site"], "y");
    let hits = engine.search(&query, &Lake::open("rust.index")?, &searching)?.hits;
    let found =
        |column: &str| hits.iter().find(|hit| hit.column == column).ok_or(format!("{column}: {hits:?}"));
    let (peak, side) = (found("peak")?, found("side")?);
    assert!(peak.agg == "above" && (peak.mi.ok_or("no estimate")? - LN_2).abs() < 1e-12, "{peak:?}");
    assert_eq!(side.mi, None, "the estimator takes no labels, and the search goes on");
    Ok(())
}
