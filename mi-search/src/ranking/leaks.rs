//! Points out the columns of an answer that may know what a model will not know when it is used.

use mi_core::{Column, Value, mix};
use mi_tables::{Message, message};

use super::score::Scored;
use crate::notice::{Note, NoticeKind};
use crate::query::{Probe, ProbeKey};

/// A column is judged on at most so many of its keys.
const MOST_KEYS: usize = 1024;
/// A table holds the query's rows if so many keys could show that, and this share of them do.
const FEWEST_COPIES: usize = 10;
const COPIED: f64 = 0.95;
/// A column all but decides a target of which it leaves this share of the variation.
const UNDECIDED: f64 = 0.01;
/// Only the best few columns can.
const BEST: usize = 3;

/// One line for each kind of leak and table, which names the first column that it is about.
pub(super) fn warnings(probe: &Probe, answer: &[&Scored]) -> Vec<Note> {
    let (mut said, mut notes) = (Vec::new(), Vec::new());
    for (rank, scored) in answer.iter().enumerate() {
        let (key, hit) = (&probe.keys[scored.query_key], &scored.hit);
        let checks: [&dyn Fn() -> Option<Message>; 3] = [
            &|| unlagged(probe, key).or_else(|| later_rows(probe, key, scored)),
            &|| own_rows(probe, key, scored),
            &|| (rank < BEST && decides(probe, key, scored)).then(|| deciding(scored)),
        ];
        for (kind, check) in checks.iter().enumerate() {
            let leak = (!said.contains(&(kind, &hit.table))).then(check).flatten();
            if let Some(leak) = leak {
                let column = if hit.counts_rows() {
                    "the number of rows".to_owned()
                } else {
                    format!("{:?}", hit.feature())
                };
                notes.push(
                    NoticeKind::Leak.note(message!("{} ", column) + leak).of(&hit.table).on(&hit.column),
                );
                said.push((kind, &hit.table));
            }
        }
    }
    notes
}

fn unlagged(probe: &Probe, key: &ProbeKey) -> Option<Message> {
    (probe.options.lag > 0 && key.time.is_none() && probe.as_of.is_none()).then(|| {
        let key = format!("{:?}", key.names.join(","));
        message!(
            "is not lagged, since the key {} has no time; `--as-of` gives each row only what came before it",
            key
        )
    })
}

fn later_rows(
    probe: &Probe,
    key: &ProbeKey,
    Scored { record, key_rows, hit, .. }: &Scored,
) -> Option<Message> {
    let (own, typical) =
        probe.typical_time.as_ref().filter(|_| probe.as_of.is_none() && key.time.is_none())?;
    let (time, _) = record.latest.iter().find(|(_, latest)| latest > typical)?;
    (hit.counts_rows() || key_rows.iter().any(|&rows| rows > 1)).then(|| {
        let [time, name] = [time, own].map(|name| format!("{name:?}"));
        message!(
            "is made of rows whose {} lies after the query's {}; `--as-of {}` takes only earlier ones",
            time,
            name,
            own
        )
    })
}

/// Where a key has as many rows in the table as in the query, a copy of the query's rows gives their own targets.
fn own_rows(
    probe: &Probe,
    key: &ProbeKey,
    Scored { matched, key_rows, hit, .. }: &Scored,
) -> Option<Message> {
    let (keys, values) = matched.as_ref().filter(|_| key_rows.iter().any(|&rows| rows > 1))?;
    let is_copy = |(at, (&number, &rows)): (usize, (&u32, &u64))| {
        let own = Some(key.rows_of(number)).filter(|own| own.len() as u64 == rows)?;
        match (values.get(at)?, &probe.target) {
            (Value::Number(value), Column::Numbers(target)) => {
                let mean = own.iter().map(|&row| target[row as usize]).sum::<f64>() / rows as f64;
                Some((mean - value).abs() <= 1e-9 * value.abs())
            }
            (value, target) => (rows == 1).then(|| target.get(own[0] as usize) == Some(value)),
        }
    };
    let tested =
        Vec::from_iter(keys.iter().zip(key_rows.iter()).enumerate().take(MOST_KEYS).filter_map(is_copy));
    let copies = tested.iter().filter(|&&is_copy| is_copy).count();
    (copies >= FEWEST_COPIES && copies as f64 >= COPIED * tested.len() as f64).then(|| {
        message!("seems to include each row's own target, as the table holds the query's rows; `--exclude {}` leaves it out", hit.table)
    })
}

fn deciding(Scored { hit, .. }: &Scored) -> Message {
    message!(
        "all but decides the target; if it is made from that, `--exclude {}:{}` leaves it out",
        hit.table,
        hit.column
    )
}

/// Whether, with one row of each key in the order of the feature, neighbours have nearly the same target
/// (von Neumann, 1941). Numbers go by their ranks.
fn decides(probe: &Probe, key: &ProbeKey, scored: &Scored) -> bool {
    let Some((keys, values)) = &scored.matched else { return false };
    let number = |column: &Column<'_>, at: usize| match column {
        _ if column.is_missing(at) => None,
        Column::Numbers(numbers) => Some(numbers[at]),
        other => other.try_labels().ok().map(|labels| labels.codes()[at].into()),
    };
    let pair = |at: usize| {
        let (rows, draw) = (key.rows_of(keys[at]), mix(at as u64, 0));
        Some((
            number(values, at)?,
            number(&probe.target, *rows.get(draw as usize % rows.len().max(1))? as usize)?,
            draw,
        ))
    };
    let mut pairs =
        Vec::from_iter((0..keys.len()).step_by(keys.len().div_ceil(MOST_KEYS).max(1)).filter_map(pair));
    let mut sorted = Vec::from_iter(pairs.iter().map(|pair| pair.1));
    sorted.sort_unstable_by(f64::total_cmp);
    pairs.iter_mut().for_each(|pair| pair.1 = sorted.partition_point(|&other| other < pair.1) as f64);
    let is_ordered = probe.target.try_numbers().is_ok();
    let variation = |pairs: &[(f64, f64, u64)]| -> f64 {
        let step = |two: &[(f64, f64, u64)]| (two[0].1 - two[1].1).powi(2);
        pairs.windows(2).map(|two| if is_ordered { step(two) } else { step(two).min(1.0) }).sum()
    };
    pairs.sort_unstable_by_key(|pair| pair.2);
    let by_chance = variation(&pairs);
    pairs.sort_by(|a, b| a.0.total_cmp(&b.0));
    by_chance > 0.0 && variation(&pairs) <= UNDECIDED * by_chance
}
