//! The SQL of a hit's join, in the dialect of DuckDB, which takes a file's path for a table's name.

use std::path::Path;

use mi_search::Hit;

/// A name in double quotes, inside which nothing but a double quote has a meaning.
fn quoted(name: &str) -> String {
    format!("\"{}\"", name.replace('"', "\"\""))
}

/// The hit's table, by its path from the current folder if it lies below that.
fn table(hit: &Hit) -> String {
    let Some(path) = &hit.path else { return hit.table.clone() };
    let here = std::env::current_dir().and_then(std::fs::canonicalize).unwrap_or_default();
    files(path.strip_prefix(here).ok().filter(|below| !below.as_os_str().is_empty()).unwrap_or(path))
}

fn files(path: &Path) -> String {
    if path.is_dir() { path.join("**/*.parquet").display().to_string() } else { path.display().to_string() }
}

pub(super) fn join(query: &str, hit: &Hit) -> String {
    let (argument, name) =
        if hit.counts_rows() { ("*".to_owned(), "rows") } else { (quoted(&hit.column), &*hit.column) };
    let key = hit.key.iter().map(|column| quoted(column)).collect::<Vec<_>>().join(", ");
    let equal = |(own, their): (&String, &String)| format!("q.{} = c.{}", quoted(own), quoted(their));
    let on = hit.query_key.iter().zip(&hit.key).map(equal).collect::<Vec<_>>().join(" AND ");
    let (query, table, agg, name) = (quoted(&files(Path::new(query))), table(hit), &hit.agg, quoted(name));
    // DuckDB takes a column of numbers with NA in it for text, which has no mean.
    let is_text = [".csv", ".tsv"]
        .iter()
        .any(|end| table.trim_end_matches(".gz").trim_end_matches(".zst").ends_with(end));
    let table = match agg.as_str() {
        "avg" if is_text => {
            format!("read_csv('{}', nullstr = ['', 'NA', 'N/A', 'NULL'])", table.replace('\'', "''"))
        }
        _ => quoted(&table),
    };
    let mut value = format!("c.{name}");
    if hit.counts_rows() {
        let known: Vec<_> =
            hit.query_key.iter().map(|own| format!("q.{} IS NOT NULL", quoted(own))).collect();
        value = format!("CASE WHEN {} THEN coalesce({value}, 0) END AS {name}", known.join(" AND "));
    }
    format!(
        "SELECT q.*, {value}\nFROM {query} AS q\nLEFT JOIN (\n  SELECT {key}, {agg}({argument}) AS {name}\n  FROM {table}\n  GROUP BY {key}\n) AS c ON {on};"
    )
}
