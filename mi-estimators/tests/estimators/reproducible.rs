//! The same bits on every instruction set and with any number of threads.

use std::process::Command;

use mi_core::Column;
use mi_estimators::{instruction_set, key_adjusted};

use crate::data::{axis, codes, column, conditional, labels, random, raw};

/// The bits of results on every path, from samples of `rows` rows.
fn fingerprint(rows: usize) -> Vec<u64> {
    let mut rng = random(1);
    let [smooth, tied, spiky] = [0, 2, 6].map(|shape| Column::from(axis(&mut rng, shape, rows)));
    let [narrow, wide] = [2, 9].map(|width| column(&vec![axis(&mut rng, 9, rows / 20); width]));
    let (classes, few) = (labels(&codes(&mut rng, 5, rows)), smooth.take(0..rows / 20));
    let pairs = [
        (&smooth, &spiky),
        (&tied, &spiky),
        (&classes, &tied),
        (&spiky, &classes),
        (&narrow, &few),
        (&wide, &few),
    ];
    let score = key_adjusted(&[&(0..rows as u64).collect::<Vec<_>>()], &tied, &smooth, 0).unwrap();
    let [countries, years] = [(20, rows as u64), (1, 20)]
        .map(|(each, count)| (0..rows as u64).map(|row| row / each % count).collect::<Vec<_>>());
    let [x, y] =
        [&smooth, &spiky].map(|column| column.take(countries.iter().map(|&country| country as usize)));
    let panel = key_adjusted(&[&countries, &years], &x, &y, 0).unwrap();
    let given = [&tied, &classes].map(|z| conditional("auto", &smooth, &spiky, &[z.view()]).mi_raw());
    let estimates = pairs.into_iter().map(|(x, y)| raw("auto", x, y)).chain(given);
    estimates.chain([raw("mle", &tied, &classes), score.p_value, panel.p_value]).map(f64::to_bits).collect()
}

/// Runs tests of this binary in a new process, since the choices under test are made once in each.
fn rerun(set: &str, filters: &[&str]) -> String {
    let mut command = Command::new(std::env::current_exe().unwrap());
    let output = command
        .args(filters)
        .args(["--include-ignored", "--nocapture"])
        .env("MISKETCH_SIMD", set)
        .output()
        .unwrap();
    let text = String::from_utf8_lossy(&output.stdout).into_owned();
    assert!(output.status.success(), "{set}: {text}{}", String::from_utf8_lossy(&output.stderr));
    text
}

#[test]
#[ignore = "run in a process of its own by the test below"]
fn small_samples_leave_the_global_pool_unstarted() {
    println!("set {} gives {:?}", instruction_set(), fingerprint(2000));
    rayon::ThreadPoolBuilder::new().num_threads(1).build_global().unwrap();
}

#[test]
fn every_instruction_set_is_correct_and_gives_the_same_bits() {
    let (sets, expected) = (["portable", "avx2", "avx512"], fingerprint(2000));
    for set in sets.into_iter().take_while(|&set| set != instruction_set()) {
        let text = rerun(set, &["small_samples_leave", "equals_the_naive_version"]);
        assert!(text.contains(&format!("set {set} gives {expected:?}")), "{text}");
    }
    assert!(rerun("", &["small_samples_leave"]).contains(&format!("{expected:?}")));
}

#[test]
fn threads_do_not_change_a_bit() {
    let with = |threads| {
        rayon::ThreadPoolBuilder::new().num_threads(threads).build().unwrap().install(|| fingerprint(20_000))
    };
    assert_eq!(with(1), with(3));
}
