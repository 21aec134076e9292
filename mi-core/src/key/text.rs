//! The canonical form of a key that arrives as text.

use caseless::Caseless;
use unicode_normalization::UnicodeNormalization;

use super::{KeyRules, time};

/// No number, date or space begins with this byte or a higher one of ASCII.
pub(super) const FIRST_OF_WORD: u8 = b'A';

/// Appends the canonical form of `key`, which is empty for a missing key.
#[inline]
pub(super) fn write(key: &str, rules: KeyRules, out: &mut Vec<u8>) {
    // Most keys are words that need no trimming, or whole numbers without a leading zero.
    let bytes = key.as_bytes();
    let plain = match bytes {
        [FIRST_OF_WORD..=b'~', .., b'!'..=b'~'] => true,
        [b'1'..=b'9', rest @ ..] => rest.iter().all(u8::is_ascii_digit),
        _ => false,
    };
    if !(plain && write_ascii(bytes, rules == KeyRules::Loose, out)) {
        write_any(key, rules, out);
    }
}

/// Appends the bytes, in lower case if asked, and returns true; or, if one is not ASCII, leaves
/// `out` as it was. For keys, which are short, this is several times as fast as `memcpy` and a loop.
#[inline]
fn write_ascii(bytes: &[u8], lower: bool, out: &mut Vec<u8>) -> bool {
    const ONES: u64 = u64::MAX / 255;
    let (start, mut seen) = (out.len(), 0);
    let mut append = |word: u64| {
        seen |= word;
        // The first sum sets a byte's top bit from 'A' on, and the second from just past 'Z'.
        let capitals = word.wrapping_add(0x3f * ONES) & !word.wrapping_add(0x25 * ONES) & (0x80 * ONES);
        out.extend_from_slice(&(word | if lower { capitals >> 2 } else { 0 }).to_le_bytes());
    };
    let (words, rest) = bytes.as_chunks::<8>();
    words.iter().for_each(|&word| append(u64::from_le_bytes(word)));
    match bytes.last_chunk() {
        _ if rest.is_empty() => {}
        Some(&last) => append(u64::from_le_bytes(last) >> (64 - 8 * rest.len())),
        None => append(rest.iter().rev().fold(0, |word, &byte| word << 8 | u64::from(byte))),
    }
    let ascii = seen & (0x80 * ONES) == 0;
    out.truncate(if ascii { start + bytes.len() } else { start });
    ascii
}

fn write_any(key: &str, rules: KeyRules, out: &mut Vec<u8>) {
    let loose = rules == KeyRules::Loose;
    let key = if loose {
        key.trim_matches(|c: char| c.is_whitespace() || matches!(c, '\u{feff}' | '\u{200b}'))
    } else {
        key
    };
    if matches!(key.as_bytes().first(), Some(b'0'..=b'9' | b'-' | b'+')) {
        if let Some((negative, digits)) = whole_number(key, loose) {
            out.extend(negative.then_some(b'-'));
            return out.extend(digits.as_bytes());
        }
        if let Some(nanoseconds) = time::parse(key) {
            return time::write(nanoseconds, out);
        }
    }
    if write_ascii(key.as_bytes(), loose, out) {
        return;
    }
    if !loose {
        out.extend(key.as_bytes());
    } else if key.chars().any(|c| untypeset(c) != c) {
        write_any(&key.chars().map(untypeset).collect::<String>(), rules, out);
    } else {
        // Unicode's canonical caseless match (section 3.13, D145), recomposed.
        key.nfd().default_case_fold().nfc().for_each(|c| out.extend(c.encode_utf8(&mut [0; 4]).as_bytes()));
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
