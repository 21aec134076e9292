//! Spellings that a cell of any column may have: padding, missing values, true and false.

use crate::{DateOrder, ReadOptions, date};

/// Removes what exports leave around a value: white space, invisible characters, and the `="007"`
/// that keeps a spreadsheet from dropping zeros.
#[inline(always)]
pub(crate) fn trim(cell: &str) -> &str {
    match (cell.as_bytes().first(), cell.as_bytes().last()) {
        (Some(b'!'..=b'~'), Some(b'#'..=b'~')) => cell,
        _ => trim_slowly(cell),
    }
}

#[inline(never)]
fn trim_slowly(cell: &str) -> &str {
    let is_padding = |c: char| c.is_whitespace() || matches!(c, '\0' | '\x1a' | '\u{feff}' | '\u{200b}');
    let cell = cell.trim_matches(is_padding);
    let guarded = cell.strip_prefix("=\"").and_then(|rest| rest.strip_suffix('"'));
    guarded.filter(|inner| !inner.contains('"')).map_or(cell, |inner| inner.trim_matches(is_padding))
}

/// Whether a trimmed cell is missing even among text. `NA` is Namibia and `None` is an answer, so
/// only what programs write for a null counts.
#[inline(always)]
pub(crate) fn is_null(cell: &str) -> bool {
    matches!(cell, "" | "NULL" | "null" | "\\N" | "#N/A" | "<NA>" | "N/A" | "n/a" | "NaN")
        || (matches!(cell.as_bytes(), [b'#', ..] | [b'E', b'r', b'r', b':', ..]) && is_error(cell))
}

/// What spreadsheets show for a formula that failed: in English, and then in German, French, Spanish,
/// Italian, Portuguese, Dutch, Polish, Swedish and Russian. A pattern would also take in hashtags.
const ERRORS: &str = "#DIV/0! #NAME? #NULL! #NUM! #REF! #VALUE! #SPILL! #CALC! #FIELD! #BLOCKED! #CONNECT! #BUSY! \
    #UNKNOWN! #PYTHON! #DATA! #GETTING_DATA #ERROR! \
    #BEZUG! #WERT! #ZAHL! #NV #ÜBERLAUF! #NOM? #NOMBRE! #NUL! #VALEUR! \
    #¡DIV/0! #¿NOMBRE? #¡NULO! #¡NUM! #¡REF! #¡VALOR! #N/D #NOME? #NULLO! #RIF! #VALORE! #NULO! #NÚM! #VALOR! \
    #DEEL/0! #NAAM? #LEEG! #GETAL! #VERW! #WAARDE! #N/B #DZIEL/0! #NAZWA? #ZERO! #LICZBA! #ADR! #ARG! \
    #DIVISION/0! #NAMN? #SKÄRNING! #OGILTIGT! #REFERENS! #VÄRDEFEL! #SAKNAS! \
    #ДЕЛ/0! #ИМЯ? #ПУСТО! #ЧИСЛО! #ССЫЛКА! #ЗНАЧ! #Н/Д";

/// Whether a trimmed cell is one of [`ERRORS`], or one of LibreOffice's, such as `Err:502`.
#[inline(never)]
fn is_error(cell: &str) -> bool {
    match cell.as_bytes() {
        [b'E', b'r', b'r', b':', b'5', b'0'..=b'9', b'0'..=b'9'] => true,
        // Colours and numbers such as #12 end otherwise.
        [b'#', .., b'!' | b'?' | b'A' | b'B' | b'D' | b'V' | 0x80..] => {
            ERRORS.split(' ').any(|error| error == cell)
        }
        _ => false,
    }
}

const SPELLINGS: &[&str] = &[
    "", "na", "n/a", "n.a.", "n.a", "#n/a", "#na", "<na>", "nan", "-nan", "nat", "null", "(null)", "\\n",
    "none", "nil", "missing", "n.d.", "-", "--", "---", "\u{2013}", "\u{2014}", ".", "..", "...", "\u{2026}",
    ":", "?", "(blank)", "#nv", "#n/d", "#n/b",
];

/// Whether a trimmed cell is missing among numbers, dates or booleans.
pub(crate) fn is_missing(cell: &str) -> bool {
    // This passes over most words at once. A test holds it to the list.
    let may_be = cell.len() <= 7
        && cell
            .bytes()
            .next()
            .is_none_or(|first| !first.is_ascii_alphanumeric() || b"mn".contains(&(first | 0x20)));
    may_be && SPELLINGS.iter().any(|spelling| cell.eq_ignore_ascii_case(spelling))
}

/// Whether a trimmed cell is what a failed calculation leaves: an infinity, a spreadsheet error,
/// or the hashes of a column that was too narrow.
pub(crate) fn is_failure(cell: &str) -> bool {
    let unsigned = cell.strip_prefix(['-', '+']).unwrap_or(cell);
    ["inf", "infinity", "\u{221e}"].iter().any(|spelling| unsigned.eq_ignore_ascii_case(spelling))
        || is_error(cell)
        || (cell.starts_with('#') && cell.ends_with(['!', '?']))
        || (cell.len() > 2 && cell.bytes().all(|byte| byte == b'#'))
}

/// Whether a trimmed cell is what MySQL has for no date.
pub(crate) fn is_zero_date(cell: &str) -> bool {
    cell.strip_prefix("0000-00-00").is_some_and(|time| time.bytes().all(|byte| b"0 :.".contains(&byte)))
}

pub(crate) fn boolean(cell: &str) -> Option<bool> {
    [false, true].into_iter().find(|&value| cell.eq_ignore_ascii_case(boolean_name(value)))
}

pub(crate) fn boolean_name(value: bool) -> &'static str {
    if value { "true" } else { "false" }
}

/// The spellings of a missing value, and of 0, that the user added.
#[derive(Debug, Default)]
pub(crate) struct Extra {
    texts: Vec<String>,
    numbers: Vec<f64>,
    instants: Vec<i128>,
    zeros: Vec<String>,
}

impl Extra {
    pub(crate) fn new(ReadOptions { missing: texts, zero, .. }: &ReadOptions) -> Self {
        let instant = |text: &String| {
            let stamp = date::parse(text)?;
            let [first, second] =
                [DateOrder::Dmy, DateOrder::Mdy].map(|order| stamp.nanoseconds(date::Calendar::usual(order)));
            if first == second { first } else { first.xor(second) }
        };
        Self {
            texts: texts.to_vec(),
            numbers: texts.iter().filter_map(|text| text.parse().ok()).collect(),
            instants: texts.iter().filter_map(instant).collect(),
            zeros: zero.clone(),
        }
    }

    #[inline]
    pub(crate) fn is_zero(&self, cell: &str) -> bool {
        self.zeros.iter().any(|zero| zero == cell)
    }

    #[inline]
    pub(crate) fn has_text(&self, cell: &str) -> bool {
        self.texts.iter().any(|text| text == cell)
    }

    pub(crate) fn has_numbers(&self) -> bool {
        !self.numbers.is_empty()
    }

    /// `-999` also covers `-999.0`, and the number in a typed column.
    #[inline]
    pub(crate) fn has_number(&self, number: f64) -> bool {
        self.has_numbers() && self.numbers.contains(&number)
    }

    /// `-999.9` also covers the `f32` that is nearest to it.
    #[inline]
    pub(crate) fn has_single(&self, number: f32) -> bool {
        self.numbers.iter().any(|&missing| missing as f32 == number)
    }

    /// `9999-12-31` also covers other spellings of that day, and the date in a typed column.
    #[inline]
    pub(crate) fn has_instant(&self, nanoseconds: i128) -> bool {
        self.instants.contains(&nanoseconds)
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn every_listed_error_is_null() {
        assert!(ERRORS.split(' ').all(is_null));
    }

    #[test]
    fn every_listed_spelling_is_missing_in_either_case() {
        assert!(
            SPELLINGS.iter().all(|spelling| is_missing(spelling) && is_missing(&spelling.to_uppercase()))
        );
    }
}
