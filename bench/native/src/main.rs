//! Times the estimators against the `infomeasure` crate, on the same samples.
//!
//!     cargo run --release --manifest-path bench/native/Cargo.toml -- [NAME]..
//!
//! The names are `ksg`, `mle`, `conditional`, `vectors`, `wide`, `given` and `threads`.
//!
//! With `time`, it reads x, y and z from standard input, a row to a line, and prints the conditional
//! estimate and its seconds. `bench/estimators.py conditional` uses that.

mod timing;
mod vectors;

use infomeasure::estimators::mutual_information::MutualInformation as Peer;
use infomeasure::estimators::traits::GlobalValue;
use mi_estimators::mi_core::{Column, Estimate, Estimator, Labels, Result};
use mi_estimators::{Ksg, MixedKsg, Mle, instruction_set};
use ndarray::Array1;
use rand::rngs::StdRng;
use rand::{Rng, SeedableRng};
use rand_distr::StandardNormal;
use rayon::{ThreadPool, ThreadPoolBuilder};

use crate::timing::{agree, race, report};

const NAMES: [&str; 7] = ["ksg", "mle", "conditional", "vectors", "wide", "given", "threads"];

type Triple = [Array1<f64>; 3];

/// Gaussians of variance 1, of which x and y have a correlation of 0.8 and both follow z. There are
/// several samples, so that no branch predictor learns one.
fn samples(rows: usize) -> Vec<Triple> {
    let mut rng = StdRng::seed_from_u64(rows as u64);
    let mut normal = || Array1::from_shape_fn(rows, |_| rng.sample::<f64, _>(StandardNormal));
    let sample = |_| {
        let z = normal();
        let x = 0.6 * &z + 0.8 * normal();
        let y = 0.8 * &x + 0.6 * normal();
        // The peer does not scale, so both sides get columns that scaling leaves as they are.
        [x, y, z].map(|axis| &axis / axis.std(0.0))
    };
    (0..(200_000 / rows).clamp(1, 32)).map(sample).collect()
}

fn pool(threads: usize) -> ThreadPool {
    ThreadPoolBuilder::new().num_threads(threads).build().expect("threads")
}

fn column(axis: &Array1<f64>) -> Column<'_> {
    axis.as_slice().expect("a contiguous array").into()
}

fn raw(estimate: Result<Estimate>) -> f64 {
    estimate.expect("an estimate").mi_raw()
}

fn conditional([x, y, z]: &Triple) -> f64 {
    raw(Ksg::default().conditional_mutual_info(&column(x), &column(y), &[column(z)]))
}

fn against_peer<S>(
    work: &str,
    rows: usize,
    samples: &[S],
    ours: impl Fn(&S) -> f64,
    peer: impl Fn(&S) -> f64,
) {
    agree(work, samples, &ours, &peer);
    report(work, rows, race(samples, if rows < 10_000 { 0.5 } else { 1.0 }, [&ours, &peer]));
}

fn time_ksg() {
    for rows in [256, 1024, 100_000] {
        against_peer(
            "`ksg`",
            rows,
            &samples(rows),
            |[x, y, _]| raw(Ksg::default().mutual_info_of(x, y)),
            |axes| Peer::new_ksg(&axes[..2], 3, 0.0).global_value(),
        );
    }
}

fn time_conditional() {
    for rows in [1024, 100_000] {
        against_peer("conditional `ksg`", rows, &samples(rows), conditional, |axes| {
            Peer::new_cmi_ksg(&axes[..2], &axes[2], 3, 0.0).global_value()
        });
    }
}

/// Both sides start from plain codes and the size of the alphabet.
fn time_mle() {
    for (alphabet, rows) in [4, 10, 32].into_iter().flat_map(|size| [(size, 1024), (size, 100_000)]) {
        let bin =
            |value: &f64| ((value / 5.0 + 0.5) * f64::from(alphabet)).clamp(0.0, f64::from(alphabet - 1));
        let encode = |[x, y, _]: &Triple| {
            let codes = [x, y].map(|axis| axis.iter().map(|value| bin(value) as u32).collect::<Vec<_>>());
            (codes.each_ref().map(|codes| codes.iter().map(|&code| code as i32).collect::<Vec<_>>()), codes)
        };
        against_peer(
            &format!("`mle`, {alphabet} codes"),
            rows,
            &samples(rows).iter().map(encode).collect::<Vec<_>>(),
            |(_, codes)| {
                let [x, y] =
                    codes.each_ref().map(|codes| Labels::from_codes(codes, alphabet).expect("small codes"));
                raw(Mle.mutual_info_of(x, y))
            },
            |([x, y], _)| {
                Peer::mi_discrete_mle(&[x, y]).with_alphabet(alphabet as usize).global_only().global_value()
            },
        );
    }
}

/// Two estimates at once, each on its own thread, show the most that the machine gives.
fn time_threads() {
    let (work, rows, pools) = ("`mixed-ksg`, two threads against one", 1_000_000, [2, 1, 1].map(pool));
    let [two, one, other] = pools
        .each_ref()
        .map(|pool| move |[x, y, _]: &Triple| pool.install(|| raw(MixedKsg::default().mutual_info_of(x, y))));
    let both = |sample: &Triple| {
        std::thread::scope(|scope| {
            scope.spawn(|| other(sample));
            one(sample)
        })
    };
    let samples = samples(rows);
    agree(work, &samples, two, one);
    let [two, one, both] = race(&samples, 12.0, [&two, &one, &both]);
    report(work, rows, [two, one]);
    report("two such estimates, at once against in turn", rows, [both, 2.0 * one]);
}

fn time_input() {
    let text = std::io::read_to_string(std::io::stdin()).expect("text");
    let numbers: Vec<f64> = text.split_whitespace().map(|word| word.parse().expect("a number")).collect();
    let sample: Triple = [0, 1, 2].map(|axis| numbers.iter().skip(axis).step_by(3).copied().collect());
    println!("{} {}", conditional(&sample), race(&[sample], 0.3, [&conditional])[0]);
}

fn main() {
    let mut names: Vec<String> = std::env::args().skip(1).collect();
    if names == ["time"] {
        return pool(1).install(time_input);
    }
    if names.is_empty() {
        names = NAMES.map(String::from).into();
    }
    println!("{}\n\n| work | rows | misketch | against | ratio |\n|---|---|---|---|---|", instruction_set());
    for name in names {
        match name.as_str() {
            "ksg" => pool(1).install(time_ksg),
            "mle" => pool(1).install(time_mle),
            "conditional" => pool(1).install(time_conditional),
            "vectors" => pool(1).install(|| {
                vectors::time_ksg::<2, 4>();
                vectors::time_ksg::<4, 8>();
            }),
            "wide" => pool(1).install(vectors::time_ksg::<8, 16>),
            "given" => pool(1).install(vectors::time_conditional),
            "threads" => time_threads(),
            _ => {
                eprintln!("there is no benchmark {name:?}; choose from {}", NAMES.join(", "));
                std::process::exit(2);
            }
        }
    }
}
