//! Values that are read as they stand, although something else may have been meant. Each warning
//! continues a sentence that names the column.

use foldhash::HashMap;
use mi_core::Labels;
use unicode_normalization::UnicodeNormalization;

use crate::message::quoted;
use crate::{Message, Name, Time, TimeWord};

/// Two categories such as `yes` and `Yes.`. They are not merged, since `Aa` and `aa` are different
/// genotypes. A column of mostly distinct labels is not looked at.
pub(crate) fn like_labels(labels: &Labels<'_>) -> Option<Message> {
    if labels.code_count() > (labels.codes().len() / 2).min(256) {
        return None;
    }
    let mut seen = HashMap::<String, &str>::default();
    (0..labels.code_count() as u32).filter_map(|code| labels.name(code)).find_map(|name| {
        let folded = if name.is_ascii() {
            name.to_lowercase()
        } else {
            name.nfkc().flat_map(char::to_lowercase).collect()
        };
        let like = seen.insert(folded.trim_end_matches('.').to_owned(), name)?;
        Some(message!(
            "has the labels {} and {}, which were kept apart; spell them alike if they are one, or \
             confirm with `--labels`",
            quoted(like),
            quoted(name)
        ))
    })
}

/// A column named as dates whose numbers are all a spreadsheet's counts of days from 1970 to 2064.
pub(crate) fn day_counts(name: &str, numbers: &[f64]) -> Option<Message> {
    let mut present = numbers.iter().filter(|number| !number.is_nan());
    let first = present.clone().next()?;
    let named = || Name::new(name).times().any(|time| matches!(time, TimeWord::Date | TimeWord::Day));
    (present.all(|number| (25_569.0..60_000.0).contains(number)) && named()).then(|| {
        message!("has numbers such as {} that look like a spreadsheet's dates; give `--dates` if they are, or `--numbers`", first)
    })
}

/// Instants that are all at one time of the afternoon or evening in UTC, give or take summer time.
pub(crate) fn eastern_midnights(times: &[Option<Time>]) -> Option<Message> {
    const QUARTER: i64 = 900_000_000;
    let mut present = times.iter().flatten();
    let first = *present.next()?;
    let clock = first.utc_clock().filter(|clock| clock % QUARTER == 0)? / QUARTER;
    let (mut shifts, mut differs) = (false, false);
    for time in present {
        let other =
            time.utc_clock().filter(|other| [0, 4 * QUARTER].contains(&(other - clock * QUARTER).abs()))?;
        differs |= *time != first;
        shifts |= other / QUARTER != clock;
    }
    // Noon is how daily readings are often stamped, but in New Zealand's midnights it shifts to 11:00.
    (differs && (clock > 48 || (clock >= 44 && shifts))).then(|| {
        message!(
            "has times that are all about {} UTC; if they are the midnights of another zone, their dates \
             were read a day early, so name it with `--zone`",
            format!("{:02}:{:02}", clock / 4, clock % 4 * 15)
        )
    })
}
