//! The names by which columns are asked for, and under which they are written.

use foldhash::HashSet;
use mi_core::suggest;
use mi_estimators::MIN_KEYS;
use mi_tables::{Shape, Table, message};

use crate::notice::{Note, NoticeKind};
use crate::ranking::Scored;
use crate::wording::Wording;
use crate::{Error, Hit, Result, Skipped};

/// A name for each added column that no other column has, in any letter case.
pub(super) fn output_names(table: &Table, hits: Vec<&Hit>) -> Vec<String> {
    let mut taken: HashSet<String> =
        table.columns().iter().map(|column| column.name.to_lowercase()).collect();
    let name = |&hit: &&Hit| {
        let is_twin = |other: &&Hit| {
            (&other.table, other.feature()) == (&hit.table, hit.feature()) && other.agg != hit.agg
        };
        let column = if hit.counts_rows() { "rows" } else { &hit.column };
        let mut plain = match labels(hit) {
            Some(labels)
                if column.eq_ignore_ascii_case("value") || column.eq_ignore_ascii_case("obs_value") =>
            {
                labels
            }
            Some(labels) => format!("{labels}_{column}"),
            // The long shape calls the values of every table alike.
            None if hit.shape == Shape::Long && column == "value" => without_extension(&hit.table).to_owned(),
            None => column.to_owned(),
        };
        if hits.iter().any(is_twin) {
            plain = format!("{plain}_{}", hit.agg);
        }
        let long = format!("{}_{plain}", stem(&hit.table));
        let by_key = format!("{long}_by_{}", hit.query_key.join("_"));
        let plain = Some(plain).filter(|_| !(hit.counts_rows() && hit.filter.is_empty()));
        let mut tries =
            plain.into_iter().chain([long.clone(), by_key]).chain((2..).map(|copy| format!("{long}_{copy}")));
        tries.find(|name| taken.insert(name.to_lowercase())).unwrap_or_default()
    };
    hits.iter().map(name).collect()
}

/// The labels of a hit's rows, if it has any, as one name.
fn labels(hit: &Hit) -> Option<String> {
    let labels: Vec<&str> =
        hit.filter.iter().map(|(_, label)| label.as_str()).filter(|label| !label.is_empty()).collect();
    (!labels.is_empty()).then(|| labels.join("_"))
}

/// A table's name without its folders and extensions. That of a sheet is the sheet's.
fn stem(table: &str) -> &str {
    let file = table.rsplit('/').next().unwrap_or(table);
    file.split('.').next().filter(|stem| !stem.is_empty()).unwrap_or(file)
}

/// A table's name without its folders, and without those last parts that could be extensions.
fn without_extension(table: &str) -> &str {
    let mut name = table.rsplit('/').next().unwrap_or(table);
    while let Some((rest, _)) = name
        .rsplit_once('.')
        .filter(|(rest, end)| !rest.is_empty() && end.bytes().all(|byte| byte.is_ascii_lowercase()))
    {
        name = rest;
    }
    name
}

fn full(hit: &Hit) -> String {
    format!("{}:{}", hit.table, hit.feature())
}

/// A feature may go by its labels alone, and by its column alone where that is not in doubt. Its
/// aggregator may stand around it, as in `max(rain)`.
fn spellings(hit: &Hit) -> Vec<String> {
    let file = hit.table.rsplit('/').next().unwrap_or_default();
    let mut features = vec![hit.feature(), hit.column.clone()];
    features.extend(labels(hit).filter(|_| !hit.counts_rows()));
    features.extend(features.clone().iter().map(|feature| format!("{}({feature})", hit.agg)));
    let within =
        |table: &str| features.iter().map(|feature| format!("{table}:{feature}")).collect::<Vec<_>>();
    [
        within(&hit.table),
        within(file),
        within(without_extension(&hit.table)),
        within(stem(&hit.table)),
        features.clone(),
    ]
    .concat()
}

/// The hits that `name` may stand for: `COLUMN`, or `TABLE:COLUMN`, where the table's folders and
/// extension may be left out.
pub(super) fn matching<'a>(name: &str, ranked: &'a [Scored]) -> Vec<&'a Scored> {
    let tests: [fn(&Hit, &str) -> bool; 4] = [
        |hit, name| full(hit) == name,
        |hit, name| hit.feature() == name,
        |hit, name| spellings(hit).iter().any(|spelling| spelling == name),
        |hit, name| spellings(hit).iter().any(|spelling| spelling.eq_ignore_ascii_case(name)),
    ];
    let passing =
        |test: fn(&Hit, &str) -> bool| ranked.iter().filter(|s| test(&s.hit, name)).collect::<Vec<_>>();
    tests.into_iter().map(passing).find(|found| !found.is_empty()).unwrap_or_default()
}

/// The best-ranked hit that `name` stands for, with a warning if another of the query's keys joins it too.
pub(super) fn named<'a>(
    name: &str,
    ranked: &'a [Scored],
    skipped: &[Skipped],
    warnings: &mut Vec<Note>,
    wording: Wording,
) -> Result<&'a Scored> {
    let refuse = |problem: String| Error::NoSuchHit { name: name.to_owned(), problem };
    if let [best, others @ ..] = matching(name, ranked).as_slice() {
        let taken = full(&best.hit);
        if let Some(other) = others.iter().find(|other| full(&other.hit) != taken) {
            return Err(refuse(format!("it could be {taken:?} or {:?}; name one", full(&other.hit))));
        }
        if let Some(other) = others.iter().find(|other| other.hit.query_key != best.hit.query_key) {
            let [used, unused] = [best, other].map(|scored| scored.hit.query_key.join(","));
            warnings.push(NoticeKind::Keys.note(message!(
                "{} was joined on {}, which scores best, but also joins on {}; \
                 give only one `--key` to choose",
                format!("{taken:?}"),
                format!("{used:?}"),
                format!("{unused:?}")
            )));
        }
        return Ok(best);
    }
    let table = name.rsplit_once(':').map(|(table, _)| table);
    if let Some(skipped) =
        skipped.iter().find(|skipped| table.is_some_and(|t| t == skipped.table || t == stem(&skipped.table)))
    {
        return Err(refuse(skipped.reason.clone()));
    }
    let known: Vec<String> = ranked.iter().flat_map(|scored| spellings(&scored.hit)).collect();
    Err(refuse(match suggest(name, known.iter().map(String::as_str)) {
        Some(near) => format!("no such column joins the query; did you mean {near:?}?"),
        None => wording.text(&message!(
            "no such column has values for {} of the query's keys; `mi search --all` lists those that do",
            MIN_KEYS
        )),
    }))
}
