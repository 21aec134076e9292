//! Plugins, tested with real shared libraries.

mod calling;
mod conformance;
mod laplace;
mod loading;
mod sketching;

use std::env::consts::{DLL_PREFIX, DLL_SUFFIX};
use std::path::{Path, PathBuf};
use std::process::Command;
use std::sync::Arc;

use mi_core::{Estimator, Options, Registry};
use mi_estimators as _;
use tempfile::TempDir;

/// A Rust plugin. As a development dependency, Cargo has built it beside this test.
fn rust_plugin(name: &str) -> PathBuf {
    std::env::current_exe().unwrap().with_file_name(format!("{DLL_PREFIX}{name}{DLL_SUFFIX}"))
}

/// A C plugin, compiled into a folder of its own so that it shares no globals with another test's.
struct CPlugin {
    path: PathBuf,
    _folder: TempDir,
}

impl CPlugin {
    fn compile(source: &str, flags: &[&str]) -> Self {
        let (root, folder) = (Path::new(env!("CARGO_MANIFEST_DIR")), tempfile::tempdir().unwrap());
        let path = folder.path().join("plugin.so");
        let output = Command::new(std::env::var_os("CC").unwrap_or("cc".into()))
            .args(["-shared", "-fPIC", "-std=c99", "-fvisibility=hidden", "-I../include", source, "-lm"])
            .args(flags)
            .arg("-o")
            .arg(&path)
            .current_dir(root)
            .output()
            .expect("these tests need a C compiler: install cc, or set CC");
        assert!(output.status.success(), "{}", String::from_utf8_lossy(&output.stderr));
        Self { path, _folder: folder }
    }

    fn faulty(spoil: &str) -> Self {
        Self::compile("tests/plugins/faulty.c", &[&format!("-DSPOIL={spoil}")])
    }

    fn gaussian() -> Self {
        Self::compile("c/gaussian.c", &["-Wall", "-Wextra", "-Werror", "-pedantic"])
    }
}

fn registry_with(plugin: &Path) -> Registry {
    let mut registry = Registry::linked().unwrap();
    mi_plugins::load(&mut registry, plugin).unwrap();
    registry
}

fn build(registry: &Registry, name: &str, options: &[(&str, &str)]) -> mi_core::Result<Arc<dyn Estimator>> {
    registry.estimator(name, &options.iter().copied().collect::<Options>())
}

/// Seeded whole numbers below `count`.
fn draws(seed: u64, rows: u64, count: u64) -> Vec<u64> {
    (0..rows).map(|row| mi_core::mix(seed, row) % count).collect()
}
