//! Writes a join from the expressions for its columns.

use mi_core::{KeyColumn, KeyRules};

use super::check::{Checks, Expression};
use super::quoting::{literal, quoted};
use super::steps::Step;
use super::whitelist::{Aggregate, KnownJoin, KnownKey, Role};

/// `None` unless each of its columns has passed its check.
pub(super) fn write(join: &KnownJoin<'_>, checks: &Checks<'_>) -> Option<String> {
    let (mut selected, mut on, mut has_key) = (Vec::new(), Vec::new(), Vec::new());
    for (key, part) in join.keys.iter().zip(1..) {
        let (left, right) = sides(key, checks)?;
        selected.push(format!("{right} AS key{part}"));
        on.push(format!("{left} = c.key{part}"));
        has_key.push(format!("{left} IS NOT NULL"));
    }
    let tests = join.labels.iter().map(|&(column, label)| has_label(checks.get(column)?, label));
    let tests: Vec<String> = tests.collect::<Option<_>>()?;
    let filter = if tests.is_empty() { String::new() } else { format!("\n  WHERE {}", tests.join(" AND ")) };
    let (aggregate, value) = match join.value {
        Some((function, column)) => (aggregate(function, checks.get(column)?)?, "c.value".to_owned()),
        None => (
            "count(*)".to_owned(),
            format!("CASE WHEN {} THEN coalesce(c.value, 0) END", has_key.join(" AND ")),
        ),
    };
    let first = join.keys.first()?;
    let sql = format!(
        "SELECT q.*, {value} AS {}\nFROM {} AS q\nLEFT JOIN (\n  SELECT {},\n    {aggregate} AS value\n  FROM {} AS t{filter}\n  GROUP BY ALL\n) AS c ON {};",
        quoted(join.name),
        checks.get(first.left)?.from,
        selected.join(", "),
        checks.get(first.right)?.from,
        on.join(" AND "),
    );
    // A browser changes these characters.
    (!sql.contains(['\r', '\0'])).then_some(sql)
}

/// Expressions for the query's side and the table's, which are equal exactly where the two match.
fn sides(key: &KnownKey<'_>, checks: &Checks<'_>) -> Option<(String, String)> {
    let (left, right) = (checks.get(key.left)?, checks.get(key.right)?);
    if let Role::Period(grain) = key.left.role {
        let start = |time: String| format!("date_trunc('{grain}', {time})");
        let shift = if key.lag > 0 { format!(" - INTERVAL {} {grain}", key.lag) } else { String::new() };
        return Some((start(left.sql("q")) + &shift, start(right.sql("t"))));
    }
    let are_both = |test: fn(Step) -> bool| test(left.step) && test(right.step);
    if are_both(Step::gives_times) || are_both(|step| step == Step::Integer) {
        return Some((left.sql("q"), right.sql("t")));
    }
    Some((key_text(left, "q")?, key_text(right, "t")?))
}

/// A key in the form that [`KeyColumn`] gives it.
fn key_text(key: &Expression, table: &str) -> Option<String> {
    match key.step {
        Step::Integer => Some(key.sql(table) + "::VARCHAR"),
        Step::Text | Step::Lowered => Some(key.sql(table)),
        _ => None,
    }
}

fn has_label(column: &Expression, label: &str) -> Option<String> {
    let text = key_text(column, "t")?;
    Some(match KeyColumn::from_text(KeyRules::Loose, [label]).get(0) {
        Some(key) => format!("{text} = {}", literal(key)),
        None => format!("{text} IS NULL"),
    })
}

fn aggregate(function: Aggregate, column: &Expression) -> Option<String> {
    let value = column.sql("t");
    Some(match function {
        // misketch adds times as numbers of days.
        Aggregate::Std | Aggregate::Sum if column.step.gives_times() => return None,
        Aggregate::Avg => format!("avg({value})"),
        Aggregate::Count => format!("count({value})"),
        Aggregate::Distinct => format!("count(DISTINCT {value})"),
        Aggregate::Max => format!("max({value})"),
        Aggregate::Median => format!("median({value})"),
        Aggregate::Min => format!("min({value})"),
        // Of equally frequent values DuckDB takes the first, and misketch the smallest.
        Aggregate::Mode => format!("mode({value} ORDER BY {value})"),
        Aggregate::Std => format!("stddev_samp({value})"),
        Aggregate::Sum => format!("sum({value})"),
    })
}
