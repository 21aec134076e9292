//! Finds the columns that are asked for by name.

use mi_core::suggest;
use mi_estimators::MIN_KEYS;
use mi_tables::message;

use crate::notice::{Note, NoticeKind};
use crate::plan::{file_name, labels, stem, without_extension};
use crate::ranking::Scored;
use crate::wording::Wording;
use crate::{Error, Hit, Result, Skipped};

fn full(hit: &Hit) -> String {
    format!("{}:{}", hit.table, hit.feature())
}

/// A feature may go by its labels alone, and by its column alone where that is not in doubt. Its
/// aggregator may stand around it, as in `max(rain)`.
fn spellings(hit: &Hit) -> Vec<String> {
    let file = file_name(&hit.table);
    let mut features = vec![hit.feature(), hit.column.clone()];
    features.extend(labels(&hit.filter).filter(|_| !hit.counts_rows()));
    features.extend(features.clone().iter().map(|feature| format!("{}({feature})", hit.agg)));
    features.extend(hit.window.map(|window| format!("{}_{}_{window}", hit.column, hit.agg)));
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
    let tests: [fn(&Hit, &str) -> bool; 5] = [
        |hit, name| {
            [format!("{}:{}", hit.table, hit.expression()), hit.expression()].iter().any(|own| own == name)
        },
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
