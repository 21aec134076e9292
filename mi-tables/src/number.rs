//! Numbers as people write them.

use crate::DecimalMark;

/// Whole numbers up to this one are exact as `f64`.
pub(crate) const EXACT: u64 = 1 << 53;

const POWERS: [f64; 16] =
    [1., 1e1, 1e2, 1e3, 1e4, 1e5, 1e6, 1e7, 1e8, 1e9, 1e10, 1e11, 1e12, 1e13, 1e14, 1e15];

/// A number below 10^15 with nothing but a minus sign and a point, which nearly all are.
pub(crate) struct Plain {
    pub(crate) value: f64,
    pub(crate) has_point: bool,
    /// `007`.
    pub(crate) padded: bool,
    /// `1.234`, which is a whole number where the decimal mark is a comma.
    pub(crate) groupable: bool,
}

impl Plain {
    /// 0 if it has no point, 2 if that could separate thousands, and otherwise 1.
    #[inline(always)]
    pub(crate) fn sort(&self) -> usize {
        usize::from(self.has_point) + usize::from(self.groupable)
    }
}

/// Folds the leading digits into `sum`, and counts them.
#[inline(always)]
fn fold_digits(bytes: &[u8], sum: &mut u64) -> usize {
    let mut count = 0;
    while let Some(digit @ 0..=9) = bytes.get(count).map(|byte| byte.wrapping_sub(b'0')) {
        *sum = sum.wrapping_mul(10).wrapping_add(digit.into());
        count += 1;
    }
    count
}

#[inline(always)]
pub(crate) fn plain(cell: &str) -> Option<Plain> {
    let (negative, bytes) = match cell.as_bytes() {
        [b'-', rest @ ..] => (true, rest),
        all => (false, all),
    };
    let mut digits = 0_u64;
    let whole = fold_digits(bytes, &mut digits);
    let (has_point, places) = match &bytes[whole..] {
        [] => (false, 0),
        [b'.', fraction @ ..] if fold_digits(fraction, &mut digits) == fraction.len() => {
            (true, fraction.len())
        }
        _ => return None,
    };
    let size = match whole + places {
        0 => return None,
        // Both operands are exact, so the quotient is correctly rounded (Clinger, PLDI 1990).
        1..=15 if !has_point => digits as i64 as f64,
        1..=15 => digits as i64 as f64 / POWERS[places],
        _ if whole <= 15 => fast_float2::parse(bytes).ok()?,
        _ => return None,
    };
    Some(Plain {
        value: if negative { -size } else { size },
        has_point,
        padded: !has_point & (whole > 1) & (bytes[0] == b'0'),
        groupable: (places == 3) & (1..=3).contains(&whole) & (bytes[0] != b'0'),
    })
}

/// A number in any spelling.
pub(crate) struct Number<'a> {
    pub(crate) value: f64,
    /// The currency, percent sign or unit beside it.
    pub(crate) unit: &'a str,
}

/// Reads a trimmed cell, and leaves its spelling in `digits` as a program would write it.
pub(crate) fn parse<'a>(cell: &'a str, mark: DecimalMark, digits: &mut String) -> Option<Number<'a>> {
    digits.clear();
    let (negative, body, unit) = undress(cell)?;
    if body.is_empty() && is_dashed_zero(cell) {
        digits.push('0');
        return Some(Number { value: 0.0, unit });
    }
    if negative {
        digits.push('-');
    }
    let (decimal, thousands) = if mark == DecimalMark::Point { ('.', ',') } else { (',', '.') };
    // The digits since the last separator, and the separator.
    let (mut run, mut separator, mut in_whole_part) = (0, None, true);
    for c in body.chars().map(narrow) {
        if in_whole_part && (c == thousands || " \u{a0}\u{202f}\u{2009}'\u{2019}".contains(c)) {
            let fits = match separator {
                None => (1..=3).contains(&run) && !digits.trim_start_matches('-').starts_with('0'),
                // In India 1,23,456 is a lakh and some.
                Some(before) => before == c && (run == 3 || (run == 2 && c == ',')),
            };
            (run, separator) = fits.then_some((0, Some(c)))?;
            continue;
        }
        if c.is_ascii_digit() {
            run += usize::from(in_whole_part);
        } else if c == decimal || matches!(c, 'e' | 'E' | '+' | '-') {
            in_whole_part = false;
        } else {
            return None;
        }
        digits.push(if c == decimal { '.' } else { c });
    }
    let unsigned = &digits[usize::from(negative)..];
    if (separator.is_some() && run != 3) || unsigned.starts_with(['+', '-']) {
        return None;
    }
    Some(Number { value: fast_float2::parse(digits.as_bytes()).ok()?, unit })
}

const CODES: [&str; 8] = ["USD", "EUR", "GBP", "CHF", "JPY", "CNY", "INR", "AUD"];

pub(crate) fn is_currency(c: char) -> bool {
    "$£¥".contains(c) || ('\u{20a0}'..='\u{20c0}').contains(&c)
}

/// Whether a number's unit is a currency.
pub(crate) fn is_money(unit: &str) -> bool {
    unit.ends_with(is_currency) || CODES.contains(&unit)
}

/// Whether a trimmed cell is zero in a spreadsheet's accounting format: `$ -` or `- €`.
pub(crate) fn is_dashed_zero(cell: &str) -> bool {
    cell.contains('-') && matches!(undress(cell), Some((true, "", unit)) if unit.ends_with(is_currency))
}

/// What follows a currency of several characters: `R$`, `US$`, or a common code and a space. Other
/// letters before a number make a name, such as `ROOM 12`.
fn after_currency(cell: &str) -> Option<&str> {
    let (letters, rest) = cell.split_at(cell.bytes().take_while(u8::is_ascii_uppercase).count());
    match letters.len() {
        1 | 2 => rest.strip_prefix('$'),
        _ => (CODES.contains(&letters) && rest.starts_with(char::is_whitespace)).then_some(rest),
    }
}

/// Splits off the sign and the unit: `(1.5)`, `1.5-`, `-$1.5`, `$-1.5`, `1.5 €`, `1.5%`, `1.5 kg`.
fn undress(cell: &str) -> Option<(bool, &str, &str)> {
    const MINUS: [char; 4] = ['-', '\u{2212}', '\u{2013}', '\u{ff0d}'];
    let symbol = |c: char| "%‰°".contains(c) || is_currency(c);
    let (mut rest, mut unit, mut signs, mut negative) = (cell, "", 0, false);
    // A sign may stand outside the unit or inside it.
    for _ in 0..2 {
        let bracketed = rest.strip_prefix('(').and_then(|rest| rest.strip_suffix(')'));
        if let Some(inner) = bracketed.or(rest.strip_prefix(MINUS)).or(rest.strip_suffix('-')) {
            (rest, signs, negative) = (inner, signs + 1, true);
        } else if let Some(inner) = rest.strip_prefix('+') {
            (rest, signs) = (inner, signs + 1);
        }
        if !unit.is_empty() {
            break;
        }
        if let Some(inner) = rest.strip_prefix(symbol).or_else(|| after_currency(rest)) {
            (unit, rest) = (&rest[..rest.len() - inner.len()], inner.trim_start());
        } else {
            let inner = rest.trim_end_matches(|c: char| c.is_alphabetic() || symbol(c) || "/²³".contains(c));
            let suffix = &rest[inner.len()..];
            // Letters that touch the digits make a code, such as 12B.
            if suffix.starts_with(symbol) || (inner.ends_with(char::is_whitespace) && suffix.len() <= 5) {
                (unit, rest) = (suffix, inner.trim_end());
            }
        }
    }
    (signs <= 1).then_some((negative, rest, unit))
}

/// The ASCII form of a full-width character or of the typographic minus.
fn narrow(c: char) -> char {
    match c {
        '\u{ff01}'..='\u{ff5e}' => char::from_u32(u32::from(c) - 0xfee0).unwrap_or(c),
        '\u{2212}' => '-',
        _ => c,
    }
}

/// Whether a cell such as `1E5` may be a code. Programs write an exponent with a sign or a point.
pub(crate) fn is_code_like(cell: &str) -> bool {
    let digits = |part: &str| !part.is_empty() && part.bytes().all(|byte| byte.is_ascii_digit());
    cell.split_once(['E', 'e']).is_some_and(|(left, right)| digits(left) && digits(right))
}

/// The digits of a whole number as [`parse`] spells it, without a sign or a fraction of zeros.
pub(crate) fn whole_digits(digits: &str) -> Option<&str> {
    let (whole, fraction) = digits.split_once('.').unwrap_or((digits, ""));
    let whole = whole.strip_prefix('-').unwrap_or(whole);
    let valid = whole.bytes().all(|b| b.is_ascii_digit()) && fraction.bytes().all(|b| b == b'0');
    (valid && !whole.is_empty()).then_some(whole)
}

/// Whether a fraction as [`parse`] spells it has a zero that adds nothing: `337.30` or `01.5`.
pub(crate) fn has_spare_zeros(digits: &str) -> bool {
    let unsigned = digits.trim_start_matches('-').as_bytes();
    matches!(unsigned, [b'0', b'0'..=b'9', ..] | [.., b'0']) && !digits.contains(['e', 'E'])
}

/// `f64::fract` is a library call on processors that are only known to have SSE2.
#[inline]
pub(crate) fn is_whole(value: f64) -> bool {
    value as i64 as f64 == value
}
