//! What a single header says: a period, or the names of packed dimensions.

use std::ops::RangeInclusive;

use crate::{cell, date};

/// Outside these, a number in a header is not taken for a year.
const YEARS: RangeInclusive<u32> = 1500..=2150;

/// What publishers and programs put before a period, so that it can be the name of a variable.
const PREFIXES: [&str; 9] = ["year", "yr", "fy", "cy", "y", "x", "f", "a", ""];

/// A header that is a period.
pub(super) struct Period<'a> {
    /// The period, without what decorates it.
    pub(super) text: &'a str,
    pub(super) prefix: &'a str,
    /// How long the period is. Only periods of one length can share a column.
    pub(super) length: Length,
}

#[derive(Clone, Copy, PartialEq)]
pub(super) enum Length {
    Year,
    Quarter,
    Month,
    Day,
}

impl<'a> Period<'a> {
    /// Reads a trimmed header such as `1960`, `Y1961`, `2019 [YR2019]`, `2020M01` or `1/22/20`.
    pub(super) fn parse(header: &'a str) -> Option<Self> {
        let header = without_note(header);
        PREFIXES.iter().rev().find_map(|prefix| {
            let rest =
                header.get(prefix.len()..).filter(|_| header[..prefix.len()].eq_ignore_ascii_case(prefix))?;
            let text = rest.trim_start_matches([' ', '_', '.']);
            let prefix = &header[..header.len() - text.len()];
            let text = text.strip_suffix(".0").filter(|year| year.len() == 4).unwrap_or(text);
            Some(Self { text, prefix, length: length(text)? })
        })
    }
}

fn length(text: &str) -> Option<Length> {
    let is_year = |text: &str| text.len() == 4 && text.parse().is_ok_and(|year| YEARS.contains(&year));
    if is_year(text) {
        return Some(Length::Year);
    }
    if date::parse(text).is_some() {
        return Some(Length::Day);
    }
    let rest = text.get(4..).filter(|_| is_year(&text[..4]))?;
    let within = |digits: &str, last| digits.parse::<u8>().is_ok_and(|part| (1..=last).contains(&part));
    match rest.trim_start_matches(['-', ' ']).strip_prefix(['Q', 'q']) {
        Some(quarter) => within(quarter, 4).then_some(Length::Quarter),
        None => within(rest.strip_prefix(['M', 'm', '-'])?, 12).then_some(Length::Month),
    }
}

/// A header without a closing `[YR2019]`, `(p)` or `*`.
fn without_note(header: &str) -> &str {
    let bracketed = header.strip_suffix([']', ')']).and_then(|rest| rest.rsplit_once(['[', '(']));
    bracketed.map_or(header, |(before, _)| before).trim_end_matches([' ', '*'])
}

/// A header such as `unit,sex,geo\time`.
pub(super) struct Packed<'a> {
    /// The dimensions in the cells below.
    pub(super) down: Vec<&'a str>,
    /// The dimension in the other headers.
    pub(super) across: Option<&'a str>,
}

impl<'a> Packed<'a> {
    /// `None` unless a trimmed header names several dimensions.
    pub(super) fn parse(header: &'a str) -> Option<Self> {
        let (down, across) = match header.split_once('\\') {
            Some((down, across)) => (cell::trim(down), Some(cell::trim(across))),
            None => (header, None),
        };
        let down: Vec<&str> = down.split(',').collect();
        // Prose has a space after its comma, and "Country Name\Year" is a corner all the same.
        let is_name = |name: &&str| {
            let is_part = |c: char| c.is_alphanumeric() || c == '_' || (c == ' ' && down.len() == 1);
            name.starts_with(char::is_alphabetic) && name.chars().all(is_part)
        };
        let is_packed = (down.len() > 1 || across.is_some()) && down.iter().chain(&across).all(is_name);
        is_packed.then_some(Self { down, across })
    }

    /// Whether it shows that the other headers are a dimension, whatever they are. A lone
    /// backslash also stands in names such as `domain\user`.
    pub(super) fn names_the_others(&self) -> bool {
        let is_time =
            |name: &&str| ["time", "time_period"].iter().any(|time| name.eq_ignore_ascii_case(time));
        self.across.is_some() && (self.down.len() > 1 || self.down.iter().chain(&self.across).any(is_time))
    }
}
