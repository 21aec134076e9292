//! The canonical form of a key that arrives as text.

use caseless::Caseless;
use unicode_normalization::UnicodeNormalization;

use super::{KeyRules, time};

/// Appends the canonical form of `key`, which is empty for a missing key.
#[inline]
pub(super) fn write(key: &str, rules: KeyRules, out: &mut String) {
    let loose = rules == KeyRules::Loose;
    let key = if loose { trim(key) } else { key };
    if matches!(key.as_bytes().first(), Some(b'0'..=b'9' | b'-' | b'+')) {
        if let Some((negative, digits)) = whole_number(key, loose) {
            if negative {
                out.push('-');
            }
            return out.push_str(digits);
        }
        if let Some(nanoseconds) = time::parse(key) {
            return time::write(nanoseconds, out);
        }
    }
    let start = out.len();
    if !loose {
        out.push_str(key);
    } else if key.is_ascii() {
        out.push_str(key);
        out[start..].make_ascii_lowercase();
    } else if key.chars().any(|c| untypeset(c) != c) {
        write_untypeset(key, out);
    } else {
        // Unicode's canonical caseless match (section 3.13, D145), recomposed.
        out.extend(key.nfd().default_case_fold().nfc());
    }
}

/// The keyboard's character for one that word processors and web pages put in its place.
fn untypeset(c: char) -> char {
    match c {
        '\u{a0}' | '\u{202f}' => ' ',
        '\u{2018}' | '\u{2019}' => '\'',
        '\u{2010}' | '\u{2011}' | '\u{2013}' | '\u{2212}' => '-',
        _ => c,
    }
}

#[cold]
fn write_untypeset(key: &str, out: &mut String) {
    write(&key.chars().map(untypeset).collect::<String>(), KeyRules::Loose, out);
}

#[inline]
fn trim(key: &str) -> &str {
    match (key.as_bytes().first(), key.as_bytes().last()) {
        (Some(first), Some(last)) if first.is_ascii_graphic() && last.is_ascii_graphic() => key,
        _ => key.trim_matches(|c: char| c.is_whitespace() || matches!(c, '\u{feff}' | '\u{200b}')),
    }
}

/// The sign and digits of text such as `-7` or `7.00`. Working on the digits keeps integers of any
/// size distinct. An exponent is not read, because `1E5` is as likely a code as a number.
#[inline]
fn whole_number(key: &str, loose: bool) -> Option<(bool, &str)> {
    let negative = key.starts_with('-');
    let unsigned = if negative || (loose && key.starts_with('+')) { &key[1..] } else { key };
    let (digits, rest) = unsigned.split_at(unsigned.bytes().take_while(u8::is_ascii_digit).count());
    let zero_fraction =
        || rest.strip_prefix('.').is_some_and(|f| !f.is_empty() && f.bytes().all(|b| b == b'0'));
    if digits.is_empty() || !(rest.is_empty() || zero_fraction()) {
        return None;
    }
    let zeros = digits.bytes().take_while(|&b| b == b'0').count().min(digits.len() - 1);
    let significant = &digits[zeros..];
    (loose || zeros == 0).then_some((negative && significant != "0", significant))
}
