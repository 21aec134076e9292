//! The library, on small generated lakes.

mod augment;
mod columns;
mod distributed;
mod fixtures;
mod forward_selection;
mod history;
mod index;
mod joins;
mod large_integers;
mod links;
mod plans;
mod published;
mod scope;
mod search;
mod select;
mod shapes;
mod times;
mod vectors;

use std::fs;
use std::path::PathBuf;

use mi_core::mix;
use mi_search::{Engine, Hit, IndexOptions, IndexReport, Lake, Query, SearchOptions, SearchResult, Source};

/// A number from 0 to 1 that depends on its arguments alone.
fn uniform(row: usize, salt: u64) -> f64 {
    (mix(row as u64, salt) % 1_000_000) as f64 / 1e6
}

/// The hidden quantity of a key that the target follows.
fn level(key: usize) -> f64 {
    uniform(key, 1)
}

/// A folder with `query.csv` (`k`, `y`), `lake/` and `index/`.
struct World(tempfile::TempDir);

impl World {
    /// The query has two rows for each of the keys `k0`, `k1` and so on.
    fn new(keys: usize) -> Self {
        let world = Self(tempfile::tempdir().unwrap());
        fs::create_dir(world.path("lake")).unwrap();
        world.write("query.csv", "k,y", 2 * keys, |row| {
            format!("k{},{}", row / 2, level(row / 2) + uniform(row, 2) / 5.0)
        });
        world
    }

    fn path(&self, name: &str) -> PathBuf {
        self.0.path().join(name)
    }

    fn write(&self, name: &str, header: &str, rows: usize, row: impl Fn(usize) -> String) {
        fs::create_dir_all(self.path(name).parent().unwrap()).unwrap();
        fs::write(self.path(name), (0..rows).fold(format!("{header}\n"), |text, at| text + &row(at) + "\n"))
            .unwrap();
    }

    /// A table whose one feature is the level of each key.
    fn write_signal(&self, name: &str, column: &str, keys: usize) {
        self.write(name, &format!("site,{column}"), keys, |key| format!("k{key},{}", level(key)));
    }

    fn query(&self, key: &str) -> Query {
        Query::new(Source::path(self.path("query.csv")), key.split(','), "y")
    }

    fn lake(&self, name: &str) -> Lake {
        Lake::open(self.path(name)).unwrap()
    }

    fn search(&self, key: &str, lake: &str, change: impl FnOnce(&mut SearchOptions)) -> SearchResult {
        let mut options = SearchOptions::default();
        change(&mut options);
        engine().search(&self.query(key), &self.lake(lake), &options).unwrap()
    }

    fn index(
        &self,
        lakes: &[&str],
        out: &str,
        change: impl FnOnce(&mut IndexOptions),
    ) -> mi_search::Result<IndexReport> {
        let mut options = IndexOptions::default();
        change(&mut options);
        engine().index(
            &lakes.iter().map(|name| self.lake(name)).collect::<Vec<_>>(),
            self.path(out),
            &options,
        )
    }
}

fn engine() -> Engine {
    Engine::new().unwrap()
}

fn columns(result: &SearchResult) -> Vec<&str> {
    result.hits.iter().map(|hit| hit.column.as_str()).collect()
}

fn hit<'a>(result: &'a SearchResult, column: &str) -> &'a Hit {
    result
        .hits
        .iter()
        .find(|hit| hit.column == column)
        .unwrap_or_else(|| panic!("no {column} in {result:#?}"))
}
