//! Makes users' text safe to show, and figures easy to read.

use mi_tables::Grain;

use crate::plan::stem;
use crate::{Hit, Via, Window};

/// What is said of doubtful columns.
pub const DOUBT: &str =
    "Each moves with the target over the long run, as any two trends do, and no more closely than that.";

/// What is said of the columns that fill a selection.
pub const FILLERS: &str =
    "Those marked \"fill\" are above chance by themselves, but not sure to add to the others.";

/// Whether a character could move the cursor, start an escape sequence or reorder the line.
fn is_control(c: char) -> bool {
    c.is_control()
        || matches!(c, '\u{61c}' | '\u{200e}' | '\u{200f}' | '\u{2028}'..='\u{202e}' | '\u{2066}'..='\u{2069}')
}

/// The text without control codes. Tabs and line breaks become spaces.
pub fn plain(text: &str) -> String {
    let keep = |c: char| if !is_control(c) { Some(c) } else { c.is_whitespace().then_some(' ') };
    text.chars().filter_map(keep).collect()
}

/// JSON with the control codes that JSON itself allows in strings escaped as well.
pub fn plain_json(json: &str) -> String {
    let mut escaped = String::with_capacity(json.len());
    for c in json.chars() {
        if c != '\n' && is_control(c) {
            escaped.push_str(&format!("\\u{:04x}", u32::from(c)));
        } else {
            escaped.push(c);
        }
    }
    escaped
}

/// A count with commas between the thousands.
pub fn count(count: impl TryInto<u64>) -> String {
    match count.try_into().unwrap_or(u64::MAX) {
        small @ ..1000 => small.to_string(),
        large => format!("{},{:03}", self::count(large / 1000), large % 1000),
    }
}

/// A count and its noun, which takes an s unless the count is 1.
pub fn counted(number: impl TryInto<u64>, noun: &str) -> String {
    let number = count(number);
    format!("{number} {noun}{}", if number == "1" { "" } else { "s" })
}

/// A figure in nats or bits, or a dash.
pub fn information(figure: Option<f64>) -> String {
    figure.map_or_else(|| "-".to_owned(), |figure| format!("{figure:.3}"))
}

/// What a column adds to a selection, or the mark of a filler.
pub fn gain(figure: Option<f64>, is_filler: bool) -> String {
    if is_filler { "fill".to_owned() } else { information(figure) }
}

/// A p-value or a q-value. The far tail rests on a fitted curve, so it is shown as a bound.
pub fn probability(p: f64) -> String {
    match p {
        ..1e-9 => "<1e-9".to_owned(),
        ..1e-3 => format!("{p:.0e}"),
        _ => format!("{p:.3}"),
    }
}

/// A share as a percentage that is 0 or 100 only when the share is.
pub fn percent(share: f64) -> String {
    match 100.0 * share {
        percent if percent > 0.0 && percent < 1.0 => "<1%".to_owned(),
        percent if percent < 100.0 - 1e-9 => format!("{:.0}%", percent.min(99.0)),
        _ => "100%".to_owned(),
    }
}

/// The columns of a join, as `zip`, `dest=faa` or `date=time by day`.
pub fn join(query_key: &[String], key: &[String], grain: Option<Grain>) -> String {
    let pair =
        |(own, their): (&String, &String)| if own == their { own.clone() } else { format!("{own}={their}") };
    let by =
        grain.filter(|&grain| grain != Grain::Exact).map(|grain| format!(" by {grain}")).unwrap_or_default();
    query_key.iter().zip(key).map(pair).collect::<Vec<_>>().join(",") + &by
}

/// The same with the column that dates the table's rows, as in `customer=who, dated by at`.
pub fn dated(join: String, dated_by: Option<&String>) -> String {
    match dated_by {
        Some(column) if join.is_empty() => format!("dated by {column}"),
        Some(column) => format!("{join}, dated by {column}"),
        None => join,
    }
}

/// How a column is reached, as a [join], or as `shop → shops.town → weather by day` if other joins come before that.
pub fn path(
    query_key: &[String],
    via: &[Via],
    table: &str,
    (key, grain): (&[String], Option<Grain>),
) -> String {
    if via.is_empty() {
        return join(query_key, key, grain);
    }
    let steps = via.iter().map(|via| format!("{}.{}", stem(&via.table), via.lends.join(",")));
    let steps =
        Vec::from_iter([query_key.join(",")].into_iter().chain(steps).chain([stem(table).to_owned()]));
    steps.join(" → ") + &join(&[], &[], grain)
}

/// The [path] of a hit, and what [dates](dated) it.
pub fn path_of(hit: &Hit) -> String {
    dated(path(&hit.query_key, &hit.via, &hit.table, (&hit.key, hit.grain)), hit.dated_by.as_ref())
}

/// How a column's rows become one value, as `avg`, `sum 28d` or `days since last`.
pub fn aggregation(agg: &str, window: Option<Window>, age: bool) -> String {
    let span =
        window.filter(|&window| window != Window::ALL).map(|window| format!(" {window}")).unwrap_or_default();
    match (age, window) {
        (true, None) => "days since".to_owned(),
        (true, Some(_)) => format!("days since {agg}{span}"),
        (false, _) => format!("{agg}{span}"),
    }
}

/// The first few names, and the number of the rest.
pub fn some_of(names: &[String]) -> String {
    const LISTED: usize = 5;
    let more = if names.len() > LISTED {
        format!(" and {} more", count(names.len() - LISTED))
    } else {
        String::new()
    };
    names[..names.len().min(LISTED)].join(", ") + &more
}
