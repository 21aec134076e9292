//! What publishers write beside a number: a scale, a bound, or the mark of a footnote.

use serde::{Deserialize, Serialize};

use crate::{DecimalMark, number};

/// How a column of numbers with marks is read. Bounds and notes are always dropped. Saved plans hold it.
#[derive(Clone, Copy, Debug, PartialEq, Serialize, Deserialize)]
pub(crate) struct Marks {
    pub(crate) decimal: DecimalMark,
    /// Whether `k`, `M` and the like multiply.
    pub(crate) scales: bool,
    /// Whether a flag may touch the digits, as in `12.3p`.
    pub(crate) touching: bool,
    /// Whether `T` is a trace, and so 0.
    pub(crate) traces: bool,
}

impl Marks {
    /// The value of a trimmed cell.
    pub(crate) fn value(self, cell: &str, digits: &mut String) -> Option<f64> {
        let Some(marked) = split(cell) else {
            let value = number::parse(cell, self.decimal, digits).map(|number| number.value);
            return value.or((self.traces && is_trace(cell)).then_some(0.0));
        };
        let value = number::parse(marked.core, self.decimal, digits)?.value;
        match power(marked.letters).filter(|_| self.scales) {
            // 2.3e6 is exact where 2.3 times a million is not.
            Some(power) => Some(format!("{digits}e{power}").parse().unwrap_or(value * 10_f64.powi(power))),
            None => (!marked.touching || (self.touching && is_flag(marked.letters, true))).then_some(value),
        }
    }
}

/// The side of its number on which the true value lies.
#[derive(Clone, Copy, PartialEq)]
pub(crate) enum Bound {
    Below,
    Above,
    Near,
}

/// A cell taken apart.
pub(crate) struct Marked<'a> {
    /// What should be the number.
    pub(crate) core: &'a str,
    pub(crate) bound: Option<Bound>,
    /// What may be a scale or a flag.
    pub(crate) letters: &'a str,
    pub(crate) touching: bool,
    /// Whether it has a mark that can only be a footnote's.
    pub(crate) has_note: bool,
    /// Whether a currency follows the letters.
    pub(crate) is_money: bool,
}

/// Takes the marks off a trimmed cell, if it has any.
pub(crate) fn split(cell: &str) -> Option<Marked<'_>> {
    use Bound::*;
    const BEFORE: [(&str, Bound); 8] = [
        ("<=", Below),
        (">=", Above),
        ("<", Below),
        (">", Above),
        ("≤", Below),
        ("≥", Above),
        ("~", Near),
        ("≈", Near),
    ];
    let noted = without_notes(cell);
    let (mut core, mut bound) = (noted, None);
    if let Some((sign, side)) = BEFORE.iter().find(|(sign, _)| core.starts_with(sign)) {
        (core, bound) = (core[sign.len()..].trim_start(), Some(*side));
    } else if let Some(rest) = core.strip_suffix('+') {
        (core, bound) = (rest.trim_end(), Some(Above));
    }
    let priced = core.strip_suffix(number::is_currency).map_or(core, str::trim_end);
    let undotted = priced.strip_suffix('.').unwrap_or(priced);
    let before = undotted.trim_end_matches(|c: char| c.is_ascii_alphabetic());
    let (mut letters, mut touching) = (&undotted[before.len()..], !before.ends_with(char::is_whitespace));
    let follows_number = before.trim_end().ends_with(|c: char| c.is_ascii_digit() || c == '%');
    let is_money = priced.len() < core.len();
    if follows_number && (power(letters).is_some() || is_flag(letters, touching)) {
        core = before.trim_end();
    } else {
        (letters, touching) = ("", false);
    }
    let has_note = noted.len() < cell.len();
    (core.len() < cell.len()).then_some(Marked { core, bound, letters, touching, has_note, is_money })
}

/// A cell without a closing `*`, `†`, `[1]`, `(p)` or `¹`.
fn without_notes(mut cell: &str) -> &str {
    loop {
        let bracketed = |open: char, close: char, fits: fn(&u8) -> bool| {
            let (rest, inside) = cell.strip_suffix(close)?.rsplit_once(open)?;
            let inside = inside.strip_prefix("note ").unwrap_or(inside);
            ((1..=3).contains(&inside.len()) && inside.as_bytes().iter().all(fits)).then_some(rest)
        };
        // After a letter or a ten, a raised digit is a power.
        let raised = || {
            let rest = cell.trim_end_matches(|c| "⁰¹²³⁴⁵⁶⁷⁸⁹".contains(c));
            (rest.len() < cell.len() && rest != "10" && rest.ends_with(|c: char| c.is_ascii_digit()))
                .then_some(rest)
        };
        let rest = cell
            .strip_suffix(['*', '†', '‡', '§', '^'])
            .or_else(|| bracketed('[', ']', u8::is_ascii_alphanumeric))
            .or_else(|| bracketed('(', ')', u8::is_ascii_alphabetic))
            .or_else(raised);
        let Some(rest) = rest else { return cell };
        cell = rest.trim_end();
    }
}

/// The power of ten that letters may stand for.
pub(crate) fn power(letters: &str) -> Option<i32> {
    let is = |words: &[&str]| words.iter().any(|word| letters.eq_ignore_ascii_case(word));
    match letters {
        "" => None,
        "MM" => Some(6),
        "T" | "TR" => Some(12),
        _ if is(&["k", "thousand", "tsd"]) => Some(3),
        _ if is(&["m", "mn", "mio", "mln", "million", "millions"]) => Some(6),
        _ if is(&["b", "bn", "bln", "mrd", "billion", "billions"]) => Some(9),
        _ => is(&["tn", "trn", "trillion", "trillions"]).then_some(12),
    }
}

/// Whether letters may be a statistical office's flags, such as `p` for provisional. Eurostat joins
/// several in the order of the alphabet, which keeps out most units.
pub(crate) fn is_flag(letters: &str, touching: bool) -> bool {
    let among = |known: &[u8]| letters.bytes().all(|letter| known.contains(&letter));
    match letters.len() {
        1 if touching => among(b"eprsEPR"),
        1 => among(b"abcdefinprsuzABDEFPR"),
        2..=4 => {
            !touching && among(b"bcdefinprsuz") && (letters.len() == 2 || letters.as_bytes().is_sorted())
        }
        _ => false,
    }
}

/// Whether a trimmed cell is a mark in place of a number: `: c`, `(D)`, `[x]` or `*`.
pub(crate) fn is_withheld(cell: &str) -> bool {
    let flags =
        cell.strip_prefix(':').or(cell.strip_prefix("..")).map(|rest| rest.trim_start_matches([' ', '@']));
    flags.is_some_and(|flags| flags.len() <= 4 && flags.bytes().all(|byte| byte.is_ascii_alphabetic()))
        || without_notes(cell).is_empty()
}

/// Whether a trimmed cell is how weather services write an amount that is too small to measure.
pub(crate) fn is_trace(cell: &str) -> bool {
    cell == "T" || ["tr", "tr.", "trace"].iter().any(|spelling| cell.eq_ignore_ascii_case(spelling))
}
