//! The experiments, each as Markdown with a verdict on its targets.

use std::fmt::Write;

use crate::Result;
use crate::data::{CDUNIF, CDUNIF_WIDE, DataSet, ROWS, TRINOMIAL};
use crate::stats::{correlation, mean};
use crate::trial::{Outcome, Outcomes, Reading, SIZE, Settings, Trials};

const DATA_SETS: [DataSet; 3] = [TRINOMIAL, CDUNIF, CDUNIF_WIDE];
const SAMPLERS: [&str; 5] = ["csk", "indsk", "lv2sk", "prisk", "tupsk"];

/// The join size and the MSE in Table I of the paper, for each of [`SAMPLERS`].
fn published(data: DataSet) -> [(f64, f64); 5] {
    match data {
        DataSet::CdUnif(_) => [(194.2, 4.56), (107.9, 9.57), (232.9, 2.94), (232.9, 2.94), (256.0, 0.77)],
        DataSet::Trinomial(_) => [(155.2, 1.37), (133.7, 1.19), (255.9, 0.32), (255.9, 0.32), (256.0, 0.22)],
    }
}

pub(crate) fn verdict(met: bool) -> &'static str {
    if met { "met" } else { "missed" }
}

/// A caption, and the head of a table with these columns.
fn head(caption: &str, trials: Trials, columns: &str) -> String {
    let (Trials { count, seed }, rule) = (trials, "---|".repeat(columns.split('|').count()));
    format!("{caption}: {count} tables of {ROWS} rows per data set, seed {seed}.\n\n| {columns} |\n|{rule}\n")
}

fn mse(outcomes: &Outcomes) -> String {
    let (mse, error) = outcomes.mse();
    let digits = if mse < 0.1 { 4 } else { 2 };
    format!("{mse:.digits$} ± {error:.digits$}")
}

/// The mean join size, the MSE under each estimator, and the share of refusals, as cells.
fn breakdown(outcomes: &Outcomes) -> (f64, String, String) {
    let cell = |reading| {
        let some = outcomes.only(|outcome| outcome.reading == reading);
        if some.0.is_empty() { String::new() } else { format!("{:.3}", some.mse().0) }
    };
    let refused = mean(&outcomes.each(|outcome| outcome.mi.map_or(100.0, |_| 0.0)));
    let cells = [Reading::Labels, Reading::Mixed, Reading::Numbers].map(cell).join(" | ");
    (mean(&outcomes.each(|outcome| outcome.rows as f64)), cells, format!("{refused:.1}%"))
}

/// Section V-B1: the estimators alone.
pub(crate) fn full_join(trials: Trials) -> Result<String> {
    let columns = "Settings | Data | Estimator | Bias | RMSE | below 0.07 | Correlation | above 0.99";
    let mut out = head("Full join", trials, columns);
    for settings in [Settings::Paper, Settings::Defaults] {
        for data in DATA_SETS {
            let all = trials.run(data, settings, &[])?;
            let each =
                Reading::of(data).iter().map(|&r| (r.estimator(), all.only(|outcome| outcome.reading == r)));
            for (name, outcomes) in each.chain([("all", all.only(|_| true))]) {
                let (bias, rmse) = (mean(&outcomes.each(Outcome::error)), outcomes.mse().0.sqrt());
                let r =
                    correlation(&outcomes.each(|outcome| outcome.truth), &outcomes.each(Outcome::estimate));
                let (close, straight) = (verdict(rmse < 0.07), verdict(r > 0.99));
                writeln!(
                    out,
                    "| {settings:?} | {data} | {name} | {bias:+.3} | {rmse:.3} | {close} | {r:.4} | {straight} |"
                )?;
            }
        }
    }
    Ok(out)
}

/// Table I, beside the published figures.
pub(crate) fn table1(trials: Trials) -> Result<String> {
    let columns = "Data | Sampler | Join size | paper | MSE | paper | mle | dc-ksg | mixed-ksg | No estimate";
    let mut out = head(&format!("Table I, the paper's settings, n = {SIZE}"), trials, columns);
    let mut targets = String::from("\n| Data | Target | Found | |\n|---|---|---|---|\n");
    for data in DATA_SETS {
        let (all, mut errors) = (trials.run(data, Settings::Paper, &SAMPLERS)?, Vec::new());
        for (sampler, (their_rows, their_mse)) in SAMPLERS.into_iter().zip(published(data)) {
            let outcomes = all.only(|outcome| outcome.sampler == Some(sampler));
            let ((rows, cells, refused), ours) = (breakdown(&outcomes), outcomes.mse().0);
            let shown = mse(&outcomes);
            writeln!(
                out,
                "| {data} | {sampler} | {rows:.1} | {their_rows:.1} | {shown} | {their_mse} | {cells} | {refused} |"
            )?;
            if data != CDUNIF_WIDE && ["lv2sk", "tupsk"].contains(&sampler) {
                let (excess, met) = (100.0 * (ours / their_mse - 1.0), verdict(ours <= 1.35 * their_mse));
                writeln!(
                    targets,
                    "| {data} | MSE of {sampler} at most 35% above the paper's | {excess:+.0}% | {met} |"
                )?;
            }
            errors.push((ours, sampler));
        }
        errors.sort_by(|a, b| a.0.total_cmp(&b.0));
        let best = errors[0].1;
        writeln!(targets, "| {data} | tupsk has the lowest MSE | {best} | {} |", verdict(best == "tupsk"))?;
    }
    Ok(out + &targets)
}

/// The experiment of Table I with `xxh3` and `auto`, and no noise added.
pub(crate) fn defaults(trials: Trials) -> Result<String> {
    let columns = "Data | Sampler | Join size | MSE | mle | dc-ksg | mixed-ksg | No estimate";
    let mut out = head(&format!("Table I, the defaults, n = {SIZE}"), trials, columns);
    let mut targets = String::from(
        "\n| Data | Feature taken as | MSE of tupsk with auto | At most | |\n|---|---|---|---|---|\n",
    );
    for data in DATA_SETS {
        let all = trials.run(data, Settings::Defaults, &SAMPLERS)?;
        for sampler in SAMPLERS {
            let outcomes = all.only(|outcome| outcome.sampler == Some(sampler));
            let (rows, cells, refused) = breakdown(&outcomes);
            writeln!(out, "| {data} | {sampler} | {rows:.1} | {} | {cells} | {refused} |", mse(&outcomes))?;
        }
        let limits: &[(&str, &[Reading], f64)] = match data {
            CDUNIF_WIDE => &[],
            DataSet::Trinomial(_) => &[("numbers", &[Reading::Numbers], 0.02)],
            DataSet::CdUnif(_) => &[
                ("labels", &[Reading::Mixed], 0.30),
                ("numbers", &[Reading::Numbers], 0.30),
                ("either, as in Table I", Reading::of(data), 0.30),
            ],
        };
        for &(kind, readings, limit) in limits {
            let outcomes = all.only(|o| o.sampler == Some("tupsk") && readings.contains(&o.reading));
            let met = verdict(outcomes.mse().0 <= limit);
            writeln!(targets, "| {data} | {kind} | {} | {limit:.2} | {met} |", mse(&outcomes))?;
        }
    }
    Ok(out + &targets)
}
