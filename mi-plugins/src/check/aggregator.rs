//! What every aggregator should do.

use mi_core::ndarray::Array2;
use mi_core::{AnyAggregator, Column, Groups, Kind, Value, mix};

use super::rule::{Check, Outcome, RuleResult, guarded};

const ROWS: u32 = 600;
/// The last of them has no rows.
const KEYS: u32 = 40;
/// How far, relative to their size, results that should be equal may differ through rounding.
const ROUNDING: f64 = 1e-9;

/// Tries an aggregator on 600 values of 40 keys, of each kind that it accepts.
///
/// The checks are `determinism`, `stored states` and `merge`, and `row order` and `lone value` if it
/// promises those.
pub fn check_aggregator(aggregator: &AnyAggregator) -> Vec<Check> {
    let info = aggregator.info();
    let trials: Vec<Trial<'_>> = info.kinds.iter().map(|&kind| Trial::new(aggregator, kind)).collect();
    let run = |name, applies: bool, rule: fn(&Trial<'_>) -> RuleResult, if_passed: &str| {
        if !applies {
            return Check { name, outcome: Outcome::Skipped, detail: "it does not promise this".to_owned() };
        }
        let on = |trial: &Trial<'_>| {
            guarded(|| rule(trial)).map_err(|fault| format!("{}: {fault}", trial.values.kind()))
        };
        Check::new(name, trials.iter().try_for_each(on), if_passed)
    };
    vec![
        run("determinism", true, determinism, "equal values gave equal bits, in any batches"),
        run("stored states", true, stored_states, "a state that was saved and read gave the same result"),
        run("merge", true, merge, "merged parts gave the result of one pass"),
        run("row order", info.order_free, row_order, "another order of rows gave equal bits"),
        run(
            "lone value",
            info.keeps_lone_value,
            lone_value,
            "one value gave that value, and none gave nothing",
        ),
    ]
}

struct Trial<'a> {
    aggregator: &'a AnyAggregator,
    values: Column<'static>,
    /// Each row's number and key.
    rows: Vec<(u32, u32)>,
}

fn words(error: mi_core::Error) -> String {
    error.to_string()
}

impl<'a> Trial<'a> {
    /// Values tie and are missing now and then, and keys have from no rows to dozens.
    fn new(aggregator: &'a AnyAggregator, kind: Kind) -> Self {
        let draw = |salt: u64, row: u32, below: u32| (mix(salt, row.into()) % u64::from(below)) as u32;
        let level = |salt, row| (draw(1, row, 10) > 0).then(|| draw(salt, row, 12));
        let number = |salt, row| level(salt, row).map_or(f64::NAN, |level| 0.1 + 1.7 * f64::from(level));
        let values = match kind {
            Kind::Labels => {
                Column::optional_labels((0..ROWS).map(|row| level(2, row).map(|at| format!("é{at}"))))
            }
            Kind::Numbers => Column::numbers((0..ROWS).map(|row| number(2, row))),
            Kind::Vectors => {
                let parts =
                    Array2::from_shape_fn((ROWS as usize, 2), |(row, at)| number(2 + at as u64, row as u32));
                Column::vectors(parts.view())
            }
        };
        let rows = (0..ROWS).map(|row| (row, draw(5, row, KEYS - 1).min(draw(6, row, KEYS - 1)))).collect();
        Self { aggregator, values, rows }
    }

    fn fold<'r>(&self, batches: impl IntoIterator<Item = &'r [(u32, u32)]>) -> RuleResult<Groups> {
        let mut groups = self.aggregator.groups(self.values.kind()).map_err(words)?;
        batches.into_iter().try_for_each(|rows| groups.fold(&self.values, rows)).map_err(words)?;
        Ok(groups)
    }

    /// Saves each in turn and takes it into new groups.
    fn merged(&self, parts: impl IntoIterator<Item = Groups>) -> RuleResult<Groups> {
        let mut merged = self.fold([])?;
        for mut part in parts {
            let saved = part.save(&Vec::from_iter(0..KEYS)).map_err(words)?;
            merged.combine(&Vec::from_iter((0..).zip(saved.iter()))).map_err(words)?;
        }
        Ok(merged)
    }

    /// Requires the results of one pass over all the rows.
    fn as_one_pass(&self, groups: Groups, tolerance: f64, change: &str) -> RuleResult {
        let (expected, found) = (results(self.fold([&self.rows[..]])?)?, results(groups)?);
        let mut pairs = (0..KEYS as usize).map(|key| (expected.get(key), found.get(key)));
        match pairs.find(|(expected, found)| !agree(expected, found, tolerance)) {
            Some((expected, found)) => {
                Err(format!("one pass gave {}, but {} {change}", show(&expected), show(&found)))
            }
            None => Ok(()),
        }
    }
}

fn results(mut groups: Groups) -> RuleResult<Column<'static>> {
    groups.finish(&Vec::from_iter(0..KEYS)).map_err(words)
}

fn agree(a: &Option<Value<'_>>, b: &Option<Value<'_>>, tolerance: f64) -> bool {
    let near = |a: &f64, b: &f64| a == b || (a - b).abs() <= tolerance * a.abs().min(b.abs()).max(1.0);
    match (a, b) {
        (Some(Value::Number(a)), Some(Value::Number(b))) => near(a, b),
        (Some(Value::Vector(a)), Some(Value::Vector(b))) => {
            a.len() == b.len() && a.iter().zip(b.iter()).all(|(a, b)| near(a, b))
        }
        _ => a == b,
    }
}

fn show(value: &Option<Value<'_>>) -> String {
    match value {
        None => "no result".to_owned(),
        Some(Value::Label(text)) => format!("{text:?}"),
        Some(Value::Number(number)) => number.to_string(),
        Some(Value::Vector(parts)) => format!("{parts:?}"),
    }
}

fn determinism(trial: &Trial<'_>) -> RuleResult {
    trial.as_one_pass(trial.fold([&trial.rows[..]])?, 0.0, "on a second pass")?;
    trial.as_one_pass(trial.fold(trial.rows.chunks(37))?, 0.0, "in smaller batches")?;
    let mut reused = trial.fold([&trial.rows[..100]])?;
    reused
        .reset(&Vec::from_iter(0..KEYS))
        .and_then(|()| reused.fold(&trial.values, &trial.rows))
        .map_err(words)?;
    trial.as_one_pass(reused, 0.0, "in a group that had served another key")
}

fn stored_states(trial: &Trial<'_>) -> RuleResult {
    trial.as_one_pass(
        trial.merged([trial.fold([&trial.rows[..]])?])?,
        ROUNDING,
        "once its state was saved and read",
    )
}

fn merge(trial: &Trial<'_>) -> RuleResult {
    for length in [550, 300, 50] {
        let parts =
            trial.rows.chunks(length).map(|rows| trial.fold([rows])).collect::<RuleResult<Vec<_>>>()?;
        // Saving the merged groups too shows up a state that is right only until it is merged again.
        let merged = trial.merged([trial.merged(parts)?])?;
        trial.as_one_pass(merged, ROUNDING, &format!("from parts of {length} rows"))?;
    }
    Ok(())
}

fn row_order(trial: &Trial<'_>) -> RuleResult {
    let mut rows = trial.rows.clone();
    rows.sort_by_key(|&(row, _)| mix(7, row.into()));
    trial.as_one_pass(trial.fold([&rows[..]])?, 0.0, "with the rows in another order")
}

fn lone_value(trial: &Trial<'_>) -> RuleResult {
    let found = results(trial.fold([&Vec::from_iter((0..KEYS).zip(0..))[..]])?)?;
    let mut pairs = (0..KEYS as usize).map(|key| (trial.values.get(key), found.get(key)));
    match pairs.find(|(value, found)| value != found) {
        Some((None, found)) => Err(format!("a key with no value gave {}", show(&found))),
        Some((value, found)) => Err(format!("a key with only {} gave {}", show(&value), show(&found))),
        None => Ok(()),
    }
}
