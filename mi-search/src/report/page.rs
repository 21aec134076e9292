//! The text of the page.

use mi_core::Kind;

use super::markup::{escape, markup_escaped};
use super::text::{self, count, counted, information, percent, probability};
use super::{Page, plot, sql};
use crate::ranking::{JoinedRows, Subject};
use crate::{Hit, SearchResult};

/// The doubtful columns that get a section.
const DOUBTFUL: usize = 3;

fn feature(hit: &Hit) -> String {
    let name =
        if hit.counts_rows() { hit.feature().replacen('*', "number of rows", 1) } else { hit.feature() };
    match hit.window.is_some() || hit.age {
        true => format!("{name} ({})", text::aggregation(&hit.agg, hit.window, hit.age)),
        false => name,
    }
}

pub(super) fn page(page: Page<'_>, query: &Subject, result: &SearchResult) -> String {
    let (target, table, style) = (escape(&query.target), escape(&query.table), include_str!("style.css"));
    let (scored, tables) = (counted(result.scored, "column"), counted(result.tables, "table"));
    let shown: Vec<&Hit> = result.hits.iter().chain(result.doubtful.iter().take(DOUBTFUL)).collect();
    let joins = sql::of_hits(query.path.as_deref(), &shown);
    let mut sections = shown.iter().zip(joins).zip(1..).map(|((hit, sql), rank)| {
        section(page, query, hit, sql, (rank <= result.hits.len()).then_some(rank))
    });
    let ranked: String = sections.by_ref().take(result.hits.len()).collect();
    let body = match &result.reason {
        Some(reason) => format!("<p>Nothing found; {}.</p>", escape(reason)),
        None => {
            let advice = result
                .advice
                .as_ref()
                .map(|advice| format!("<p>{}.</p>\n", escape(advice)))
                .unwrap_or_default();
            ranking(&result.hits) + &advice + &ranked
        }
    };
    let doubtful = match sections.collect::<String>() {
        none if none.is_empty() => none,
        sections => format!("<h1>In doubt</h1>\n<p>{}</p>\n{sections}", text::DOUBT),
    };
    let skipped = list(
        "Skipped",
        result.skipped.iter().map(|skipped| format!("{}: {}", skipped.table, skipped.reason)),
    );
    let (warnings, unit, rows) =
        (list("Warnings", result.warnings.iter().cloned()), page.unit, JoinedRows::MOST);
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
{doubtful}
<footer>{skipped}{warnings}
<p>Each plot shows up to {rows} joined rows, with the target's median in orange and the outer 1% of values at the edge;
dates are days since 1970. Over time, each line has its own scale. The SQL is
DuckDB's, and gives the column that <code>mi augment</code> writes; where no SQL is sure to, that command stands in its place. This page holds values from the tables.</p>
</footer>
</body>
</html>
"#
    )
}

fn ranking(hits: &[Hit]) -> String {
    // A selection is drawn by what each step adds.
    let is_selection = hits.iter().any(|hit| hit.gain.is_some() || hit.filler);
    let size = |hit: &Hit| if is_selection { hit.gain.unwrap_or(0.0) } else { hit.score };
    let best = hits.iter().map(size).fold(f64::MIN_POSITIVE, f64::max);
    let row = |(hit, rank): (&Hit, usize)| {
        let (column, table, join) = (escape(&feature(hit)), escape(&hit.table), escape(&text::path_of(hit)));
        let figure = |text: String| format!(r#"<td class="figure">{}</td>"#, escape(&text));
        let (score, width) = (figure(text::gain(Some(size(hit)), hit.filler)), 100.0 * size(hit) / best);
        let last =
            if is_selection { hit.explained.map(percent).unwrap_or_default() } else { information(hit.mi) };
        let rest = [percent(hit.coverage), probability(hit.q_value), last].map(figure).concat();
        format!(
            r##"<tr><td class="figure">{rank}</td><td><a href="#hit-{rank}">{column}</a></td><td>{table}</td><td>{join}</td>{score}<td class="bar"><div style="width:{width:.0}%"></div></td>{rest}</tr>
"##
        )
    };
    let (size, last) = if is_selection { ("Gain", "Explained") } else { ("Score", "MI") };
    let rows: String = hits.iter().zip(1..).map(row).collect();
    format!(
        r#"<div class="scroll"><table>
<tr><th class="figure">#</th><th>Column</th><th>Table</th><th>Join</th><th class="figure">{size}</th><th></th><th class="figure">Coverage</th><th class="figure">q-value</th><th class="figure">{last}</th></tr>
{rows}</table></div>
"#
    )
}

/// A doubtful column has no rank.
fn section(page: Page<'_>, query: &Subject, hit: &Hit, sql: Option<String>, rank: Option<usize>) -> String {
    let (unit, target, name) = (page.unit, &query.target, feature(hit));
    let mi = match hit.mi {
        Some(mi) => format!("{mi:.3} {unit} ({})", hit.estimator),
        None => format!("none: {}", hit.reason.as_deref().unwrap_or_default()),
    };
    let (step, interval) =
        (hit.gain.zip(hit.explained), hit.sample.as_ref().and_then(|sample| sample.interval));
    let facts = [
        (
            "Adds",
            step.map(|(gain, explained)| {
                format!("{gain:.3} {unit}; {} explained so far", percent(explained))
            }),
        ),
        (
            "Fills",
            hit.filler.then(|| "it is above chance by itself, but not sure to add to the others".to_owned()),
        ),
        ("Path", (!hit.via.is_empty()).then(|| text::path_of(hit))),
        ("Stand-ins", (!hit.stand_ins.is_empty()).then(|| text::some_of(&hit.stand_ins))),
        (
            "In doubt",
            (hit.doubtful && rank.is_some())
                .then(|| "by itself, it only shares a trend with the target".to_owned()),
        ),
        ("Score", Some(format!("{:.3}", hit.score))),
        ("Adjusted MI", Some(format!("{:.3} {unit}, q-value {}", hit.adjusted_mi, probability(hit.q_value)))),
        ("Coverage", Some(format!("{} of rows", percent(hit.coverage)))),
        ("MI", Some(mi)),
        ("95% interval", interval.map(|(low, high)| format!("{low:.3} to {high:.3} {unit}"))),
        ("Based on", Some(format!("{} rows, {} keys", count(hit.rows), count(hit.keys)))),
    ];
    let facts: String = facts
        .iter()
        .filter_map(|(name, value)| Some(format!("<dt>{name}</dt><dd>{}</dd>", escape(value.as_ref()?))))
        .collect();
    let plots = hit.sample.as_ref().map(|JoinedRows { values: sample, periods, is_summary, .. }| {
        let name = match (is_summary, sample.0.kind()) {
            (false, _) => name.clone(),
            (true, Kind::Labels) => format!("region of {name}"),
            (true, _) => format!("projection of {name}"),
        };
        let over_time = periods
            .as_ref()
            .and_then(|(grain, periods)| plot::over_time(sample, *grain, periods, &name, target));
        plot::scatter(sample, &name, target) + &over_time.unwrap_or_default()
    });
    // The code keeps its names exactly, line breaks and all, or it would not run.
    let code = markup_escaped(&sql.unwrap_or_else(|| (page.command)(hit)));
    let (id, number) =
        rank.map(|rank| (format!(r#" id="hit-{rank}""#), format!("{rank}. "))).unwrap_or_default();
    format!(
        "<section{id}><h2>{number}{} <small>in {}</small></h2>\n<div>{}</div>\n<div><dl>{facts}</dl><pre><code>{code}</code></pre></div></section>\n",
        escape(&name),
        escape(&hit.table),
        plots.unwrap_or_default(),
    )
}

fn list(heading: &str, items: impl Iterator<Item = String>) -> String {
    let items: String = items.map(|item| format!("<li>{}</li>\n", escape(&item))).collect();
    if items.is_empty() { items } else { format!("<h2>{heading}</h2>\n<ul>{items}</ul>\n") }
}
