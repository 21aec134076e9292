//! Any bytes are read as an index or are refused. Checksums are off under `cfg(fuzzing)`.
//!
//! The input is a manifest, a line `----`, and the first segment.
#![no_main]

use std::fs;
use std::path::PathBuf;
use std::sync::LazyLock;

use mi_search::{Engine, Index, Query, SearchOptions, Source};

const QUERY: &str = concat!(env!("CARGO_MANIFEST_DIR"), "/../tests/fixtures/query.csv");
static ENGINE: LazyLock<Engine> = LazyLock::new(|| Engine::new().unwrap().threads(1).unwrap());
static FOLDER: LazyLock<PathBuf> = LazyLock::new(|| {
    let folder = std::env::temp_dir().join(format!("mi-fuzz-{}", std::process::id()));
    fs::create_dir_all(&folder).unwrap();
    folder
});

libfuzzer_sys::fuzz_target!(|bytes: &[u8]| {
    let Some(at) = bytes.windows(5).position(|line| line == b"----\n") else { return };
    fs::write(FOLDER.join("misketch.manifest"), &bytes[..at]).unwrap();
    fs::write(FOLDER.join("00000001.segment"), &bytes[at + 5..]).unwrap();
    if let Ok(index) = Index::open(&*FOLDER) {
        let _ = (index.info(), index.verify());
        let mut options = SearchOptions::default();
        options.all = true;
        if let Ok(result) =
            ENGINE.search(&Query::new(Source::path(QUERY), ["k"], "y"), &index.into(), &options)
        {
            assert!(
                result
                    .hits
                    .iter()
                    .all(|hit| hit.score.is_finite() && (0.0..=1.0 + 1e-9).contains(&hit.coverage))
            );
        }
    }
});
