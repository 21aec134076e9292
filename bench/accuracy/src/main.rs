//! The synthetic experiments of Santos, Korn and Freire, "Efficiently Estimating Mutual Information
//! Between Attributes Across Tables" (ICDE 2024), section V.

mod data;
mod independence;
mod intervals;
mod plots;
mod stats;
mod svg;
mod tables;
mod trial;
mod truth;

use std::process::ExitCode;

// The estimators are found by name, and the linker drops a crate that is never named.
use mi_estimators as _;

use crate::trial::Trials;

/// A failure is a wrong answer to a self-check, or an error of the library or the disk.
type Result<T> = std::result::Result<T, Box<dyn std::error::Error + Send + Sync>>;

const USAGE: &str = "\
usage: mi-accuracy COMMAND [--trials N] [--seed N]

  full-join      each estimator on the whole 10,000-row join
  table1         the paper's Table I, under the paper's settings
  defaults       the same experiment under misketch's defaults
  intervals      how often a 95% interval covers the truth, and how wide it is
  join-size      the error and the interval as the sketches' join grows
  independence   how often the test of independence rejects, with and without a relation
  plots FOLDER   estimate against truth, as SVG files

A trial is one generated table: 1000 for each data set by default, and 150 for plots.
The exit status is 1 if a self-check fails. A missed target is only printed.";

fn main() -> ExitCode {
    let arguments: Vec<String> = std::env::args().skip(1).collect();
    let arguments: Vec<&str> = arguments.iter().map(String::as_str).collect();
    let outcome = match arguments[..] {
        ["full-join", ref flags @ ..] => trials(flags, 1000).map(tables::full_join),
        ["table1", ref flags @ ..] => trials(flags, 1000).map(tables::table1),
        ["defaults", ref flags @ ..] => trials(flags, 1000).map(tables::defaults),
        ["intervals", ref flags @ ..] => trials(flags, 1000).map(intervals::coverage),
        ["join-size", ref flags @ ..] => trials(flags, 1000).map(intervals::by_join_size),
        ["independence", ref flags @ ..] => trials(flags, 1000).map(independence::rejections),
        ["plots", folder, ref flags @ ..] if !folder.starts_with('-') => {
            trials(flags, 150).map(|trials| plots::write(folder.as_ref(), trials))
        }
        ["--help" | "-h"] => Ok(Ok(format!("{USAGE}\n"))),
        _ => Err("expected one of the commands below".to_owned()),
    };
    match outcome {
        Ok(Ok(text)) => {
            print!("{text}");
            ExitCode::SUCCESS
        }
        Ok(Err(failure)) => {
            eprintln!("error: {failure}");
            ExitCode::FAILURE
        }
        Err(misuse) => {
            eprintln!("error: {misuse}\n\n{USAGE}");
            ExitCode::from(2)
        }
    }
}

fn trials(flags: &[&str], count: u64) -> std::result::Result<Trials, String> {
    let mut trials = Trials { count, seed: 0 };
    for flag in flags.chunks(2) {
        match (flag[0], flag.get(1).and_then(|value| value.parse().ok())) {
            ("--trials", Some(count @ 10..)) => trials.count = count,
            ("--seed", Some(seed)) => trials.seed = seed,
            _ => {
                return Err(format!(
                    "expected --trials with 10 or more, or --seed with a whole number; found {flag:?}"
                ));
            }
        }
    }
    Ok(trials)
}
