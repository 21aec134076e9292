//! What a candidate sketch costs with a hasher or an aggregator in C, as a ratio to the built-in one.
//!
//! `cargo bench -p mi-plugins`

use std::process::Command;
use std::time::Instant;

use mi_core::{Column, KeyColumn, KeyRules, Kind, Options, Registry, mix};
use mi_sketch::{CandidateSketch, Sketcher};

const ROWS: u64 = 1_000_000;
const ROUNDS: usize = 21;

type Pair = (&'static str, &'static str);

fn main() {
    let (mut registry, folder) = (Registry::linked().unwrap(), tempfile::tempdir().unwrap());
    for (source, library) in [("benches/twins.c", "twins.so"), ("c/extras.c", "extras.so")] {
        let library = folder.path().join(library);
        let flags = ["-O2", "-shared", "-fPIC", "-I../include", source, "-lm", "-o"];
        assert!(Command::new("cc").args(flags).arg(&library).status().unwrap().success());
        mi_plugins::load(&mut registry, library).unwrap();
    }
    let values = [Column::numbers((0..ROWS).map(|row| (mix(1, row) % 100_000) as f64 / 100.0))];
    println!("{:>7}  {:<14}{:<16}{:>13}{:>7}", "keys", "built in", "in C", "ns a row", "ratio");
    // With few keys every row is aggregated. With many, most rows are only hashed.
    for distinct in [1000, 500_000] {
        let keys = KeyColumn::from_integers(
            KeyRules::Loose,
            (0..ROWS).map(|row| 1_000_000 + mix(2, row) % distinct),
        );
        let build = |(hasher, aggregator): Pair| -> (f64, CandidateSketch) {
            let sketcher = Sketcher::from_registry(&registry, hasher, "tupsk").unwrap();
            let aggregator = registry.aggregator(aggregator, &Options::new()).unwrap();
            let (start, mut builder) =
                (Instant::now(), sketcher.candidate().feature("x", Kind::Numbers, aggregator).unwrap());
            builder.push(&[&keys], &values).unwrap();
            let sketch = builder.finish().unwrap();
            (start.elapsed().as_secs_f64(), sketch)
        };
        for (ours, theirs, are_twins) in [
            (("murmur3", "max"), ("c-murmur3", "max"), true),
            (("xxh3", "max"), ("xxh3", "c-max"), true),
            (("xxh3", "avg"), ("xxh64", "avg"), false),
            (("xxh3", "avg"), ("xxh3", "ewma"), false),
        ] {
            let [a, b] = [ours, theirs].map(|pair| build(pair).1);
            assert!(
                !are_twins
                    || (a.key_hashes(), a.features()[0].values())
                        == (b.key_hashes(), b.features()[0].values())
            );
            let mut rounds: Vec<[f64; 2]> =
                (0..ROUNDS).map(|_| [ours, theirs].map(|pair| build(pair).0)).collect();
            rounds.sort_by(|a, b| (a[1] / a[0]).total_cmp(&(b[1] / b[0])));
            let [built_in, in_c] = rounds[ROUNDS / 2].map(|seconds| seconds * 1e9 / ROWS as f64);
            let [ours, theirs] = [ours, theirs].map(|(hasher, aggregator)| format!("{hasher} {aggregator}"));
            println!(
                "{distinct:>7}  {ours:<14}{theirs:<16}{built_in:>6.1} {in_c:>6.1}{:>7.2}",
                in_c / built_in
            );
        }
    }
}
