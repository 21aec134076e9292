//! The result of a search as one page that needs nothing else: no script, font or network.

mod plot;
mod sql;

use std::io::Write;
use std::path::{Path, PathBuf};

use mi_search::{Hit, Query, SearchResult};
use tempfile::NamedTempFile;

use crate::args::Unit;
use crate::failure::Failure;
use crate::render::text::{self, count, counted, information, percent, probability};

/// A page about to be written. It takes its name only when it is complete.
pub(crate) struct Report {
    path: PathBuf,
    file: NamedTempFile,
}

impl Report {
    /// The joined rows that each plot shows.
    pub(crate) const PLOTTED_ROWS: usize = 500;

    /// Fails now, before the search, if the page could not be written or would replace a table.
    pub(crate) fn create(path: &Path, query: &Path) -> Result<Self, Failure> {
        let is_page = path
            .extension()
            .is_some_and(|end| end.eq_ignore_ascii_case("html") || end.eq_ignore_ascii_case("htm"));
        if !is_page
            || path.canonicalize().is_ok_and(|path| query.canonicalize().is_ok_and(|query| path == query))
        {
            return Err(Failure::usage(format!(
                "the report {} must be a file of its own, named *.html",
                path.display()
            )));
        }
        let mut builder = tempfile::Builder::new();
        // The default would make the page private to its owner, whatever the umask.
        #[cfg(unix)]
        builder.permissions(std::os::unix::fs::PermissionsExt::from_mode(0o666));
        let file = builder
            .tempfile_in(path.parent().unwrap_or(path))
            .map_err(|cause| unwritable(path, cause.kind()))?;
        Ok(Self { path: path.to_owned(), file })
    }

    pub(crate) fn write(mut self, query: &Query, result: &SearchResult, unit: Unit) -> Result<(), Failure> {
        let written = self.file.write_all(page(query, result, unit).as_bytes());
        written
            .and_then(|()| Ok(self.file.persist(&self.path)?))
            .map(drop)
            .map_err(|cause| unwritable(&self.path, cause))
    }
}

fn unwritable(path: &Path, cause: impl std::fmt::Display) -> Failure {
    Failure::new(format!("cannot write {}: {cause}", path.display()))
}

/// Text for an element or a quoted attribute, without control codes.
fn escape(text: &str) -> String {
    markup_escaped(&text::plain(text))
}

fn markup_escaped(text: &str) -> String {
    text.replace('&', "&amp;")
        .replace('<', "&lt;")
        .replace('>', "&gt;")
        .replace('"', "&quot;")
        .replace('\'', "&#39;")
}

fn feature(hit: &Hit) -> &str {
    if hit.counts_rows() { "number of rows" } else { &hit.column }
}

fn page(query: &Query, result: &SearchResult, unit: Unit) -> String {
    let (target, table, style) =
        (escape(&query.target), escape(query.table.name()), include_str!("style.css"));
    let (scored, tables) = (counted(result.scored, "column"), counted(result.tables, "table"));
    let body = match &result.reason {
        Some(reason) => format!("<p>Nothing found; {}.</p>", escape(reason)),
        None => {
            let sections = result.hits.iter().zip(1..).map(|(hit, rank)| section(query, hit, rank, unit));
            ranking(&result.hits) + &sections.collect::<String>()
        }
    };
    let skipped = list(
        "Skipped",
        result.skipped.iter().map(|skipped| format!("{}: {}", skipped.table, skipped.reason)),
    );
    let (warnings, unit, rows) =
        (list("Warnings", result.warnings.iter().cloned()), unit.name(), Report::PLOTTED_ROWS);
    format!(
        r#"<!doctype html>
<html lang="en">
<head>
<meta charset="utf-8">
<meta http-equiv="Content-Security-Policy" content="default-src 'none'; style-src 'unsafe-inline'">
<meta name="viewport" content="width=device-width, initial-scale=1">
<title>What explains {target}</title>
<style>{style}</style>
</head>
<body>
<h1>What explains {target}</h1>
<p>{table} against {tables}; {scored} scored. The score is what a column says about the target beyond a column
dealt to the same keys at random, in {unit}, times the share of rows that it covers.</p>
{body}
<footer>{skipped}{warnings}
<p>Each plot shows up to {rows} joined rows, with the target's median in orange and the outer 1% of values at the edge;
dates are days since 1970. The SQL is DuckDB's. It compares keys as they are stored, so where they differ in case, spaces or
type, <code>mi augment</code> joins more rows. This page holds values from the tables.</p>
</footer>
</body>
</html>
"#
    )
}

fn ranking(hits: &[Hit]) -> String {
    let best = hits.iter().map(|hit| hit.score).fold(f64::MIN_POSITIVE, f64::max);
    let row = |(hit, rank): (&Hit, usize)| {
        let (column, table, join) =
            (escape(feature(hit)), escape(&hit.table), escape(&text::join(&hit.query_key, &hit.key)));
        let figure = |text: String| format!(r#"<td class="figure">{}</td>"#, escape(&text));
        let (score, width) = (figure(information(Some(hit.score))), 100.0 * hit.score / best);
        let rest =
            [percent(hit.coverage), probability(hit.q_value), information(hit.mi)].map(figure).concat();
        format!(
            r##"<tr><td class="figure">{rank}</td><td><a href="#hit-{rank}">{column}</a></td><td>{table}</td><td>{join}</td>{score}<td class="bar"><div style="width:{width:.0}%"></div></td>{rest}</tr>
"##
        )
    };
    let rows: String = hits.iter().zip(1..).map(row).collect();
    format!(
        r#"<div class="scroll"><table>
<tr><th class="figure">#</th><th>Column</th><th>Table</th><th>Join</th><th class="figure">Score</th><th></th><th class="figure">Coverage</th><th class="figure">q-value</th><th class="figure">MI</th></tr>
{rows}</table></div>
"#
    )
}

fn section(query: &Query, hit: &Hit, rank: usize, unit: Unit) -> String {
    let mi = match hit.mi {
        Some(mi) => format!("{mi:.3} {} ({})", unit.name(), hit.estimator),
        None => format!("none: {}", hit.reason.as_deref().unwrap_or_default()),
    };
    let facts = [
        ("Score", format!("{:.3}", hit.score)),
        (
            "Adjusted MI",
            format!("{:.3} {}, q-value {}", hit.adjusted_mi, unit.name(), probability(hit.q_value)),
        ),
        ("Coverage", format!("{} of rows", percent(hit.coverage))),
        ("MI", mi),
        ("Based on", format!("{} rows, {} keys", count(hit.rows), count(hit.keys))),
    ];
    let facts = facts.map(|(name, value)| format!("<dt>{name}</dt><dd>{}</dd>", escape(&value))).concat();
    let plot = hit
        .sample
        .as_ref()
        .map(|sample| plot::scatter(sample, feature(hit), &query.target))
        .unwrap_or_default();
    // The SQL keeps its names exactly, line breaks and all, or it would not run.
    let sql = markup_escaped(&sql::join(query.table.name(), hit));
    let (column, table) = (escape(feature(hit)), escape(&hit.table));
    format!(
        r#"<section id="hit-{rank}"><h2>{rank}. {column} <small>in {table}</small></h2>
{plot}
<div><dl>{facts}</dl><pre><code>{sql}</code></pre></div></section>
"#
    )
}

fn list(heading: &str, items: impl Iterator<Item = String>) -> String {
    let items: String = items.map(|item| format!("<li>{}</li>\n", escape(&item))).collect();
    if items.is_empty() { items } else { format!("<h2>{heading}</h2>\n<ul>{items}</ul>\n") }
}
