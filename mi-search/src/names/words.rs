//! Compares two names word by word, to tell another spelling from another name.

use std::sync::LazyLock;

use foldhash::HashSet;

use super::gazetteer;
use super::plain::Plain;
use super::slips::are_alike;

/// How two names of what may be one thing differ.
#[derive(Clone, Copy, PartialEq)]
pub(super) enum Difference {
    /// The words are the same but for slips.
    Spelling,
    /// One name also has words in brackets or after a comma, as `Maman (sculpture)` has.
    Remark,
    /// One name also has other words that the other lacks.
    MoreWords,
}

/// `None` if they name different things: they differ by a number, by a swapped word, or by a word such as
/// `North` or `Junior`.
pub(super) fn difference(first: &Plain, second: &Plain) -> Option<Difference> {
    if has_remark_only(first, second) || has_remark_only(second, first) {
        return Some(Difference::Remark);
    }
    if first.is_code() || second.is_code() {
        return None;
    }
    let is_number = |word: &&str| word.contains(char::is_numeric);
    if !first.words().filter(is_number).eq(second.words().filter(is_number)) {
        return None;
    }
    let (mut left, mut right): (Vec<&str>, Vec<&str>) = (first.words().collect(), second.words().collect());
    let crossed = cancel(&mut left, &mut right, |a, b| a == b);
    if crossed && (first.has_fixed_order() || second.has_fixed_order()) {
        return None;
    }
    cancel_compounds(&mut left, &mut right);
    cancel_compounds(&mut right, &mut left);
    if left.iter().chain(&right).any(|word| sets_apart(word)) {
        return None;
    }
    cancel(&mut left, &mut right, are_alike);
    match (left.is_empty(), right.is_empty()) {
        _ if first.contradicts(second) => None,
        (true, true) => Some(Difference::Spelling),
        (false, false) => None,
        (false, true) => addition(first, &left, second),
        (true, false) => addition(second, &right, first),
    }
}

/// Whether `longer` is `shorter` and then words in brackets that do not set it apart. `(North)` does,
/// and `(North Carolina)` does not.
fn has_remark_only(longer: &Plain, shorter: &Plain) -> bool {
    let Some((name, remark)) = longer.written.split_once('(') else { return false };
    let remark = Plain::new(remark);
    Plain::new(name).text == shorter.text
        && !remark.text.contains(char::is_numeric)
        && (gazetteer::is_name(&remark) || !remark.words().any(sets_apart))
}

/// What it means that `longer` is `shorter` with the `added` words.
fn addition(longer: &Plain, added: &[&str], shorter: &Plain) -> Option<Difference> {
    // Beside a number, a letter is part of a code: `Gate 12`, `Gate 12b`.
    if longer.text.contains(char::is_numeric) && added.iter().any(|word| word.len() == 1) {
        return None;
    }
    let remark = Plain::new(longer.written.split_once(['(', ',']).map_or("", |(_, remark)| remark));
    if added.iter().all(|&word| remark.words().any(|other| other == word)) {
        return Some(Difference::Remark);
    }
    // One word alone is often the kind, of which the longer name is one: `Chameleon`, `Crested chameleon`.
    (shorter.words().count() > 1).then_some(Difference::MoreWords)
}

/// Removes the words that pair up, and tells whether they came in another order.
fn cancel(left: &mut Vec<&str>, right: &mut Vec<&str>, pair: impl Fn(&str, &str) -> bool) -> bool {
    let (mut last, mut crossed) = (0, false);
    left.retain(|word| {
        let Some(at) = right.iter().position(|other| pair(word, other)) else { return true };
        crossed |= at < last;
        last = at;
        right.remove(at);
        false
    });
    crossed
}

/// Removes two words in a row that the other name writes as one.
fn cancel_compounds(parts: &mut Vec<&str>, wholes: &mut Vec<&str>) {
    let mut at = 1;
    while at < parts.len() {
        match wholes.iter().position(|whole| whole.strip_prefix(parts[at - 1]) == Some(parts[at])) {
            Some(whole) => {
                wholes.remove(whole);
                parts.drain(at - 1..=at);
            }
            None => at += 1,
        }
    }
}

/// Whether adding this word to a name makes the name of something else.
fn sets_apart(word: &str) -> bool {
    const WORDS: &str = "\
        north south east west northern southern eastern western northeast northwest southeast southwest \
        central upper lower inner outer new old junior senior men mens women womens male female boys girls \
        ladies youth non not no excluding except without other first second third fourth fifth sixth \
        seventh eighth ninth tenth one two three four five six seven eight nine ten";
    static SET: LazyLock<HashSet<&str>> = LazyLock::new(|| WORDS.split(' ').collect());
    let is_roman = word.bytes().all(|letter| matches!(letter, b'i' | b'v' | b'x'));
    let is_sign = !word.contains(char::is_alphabetic);
    is_roman || is_sign || SET.contains(word)
}
