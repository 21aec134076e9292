//! What a single header says: a period, or the names of packed dimensions.

use crate::time::spelling::{self, Written};
use crate::{Grain, cell, date};

/// What publishers and programs put before a period, so that it can be the name of a variable.
const PREFIXES: [&str; 9] = ["year", "yr", "fy", "cy", "y", "x", "f", "a", ""];

/// A header that is a period, or a part of the year that stands in another column.
pub(super) struct Period<'a> {
    /// The period, without what decorates it.
    pub(super) text: &'a str,
    pub(super) prefix: &'a str,
    pub(super) grain: Grain,
}

impl<'a> Period<'a> {
    /// Reads a trimmed header such as `1960`, `Y1961`, `2019 [YR2019]`, `2020M01` or `1/22/20`. `2005-06` is
    /// a month unless years are `fiscal`.
    pub(super) fn parse(header: &'a str, fiscal: bool) -> Option<Self> {
        let header = without_note(header).trim_end_matches('年');
        PREFIXES.iter().rev().find_map(|prefix| {
            let rest =
                header.get(prefix.len()..).filter(|_| header[..prefix.len()].eq_ignore_ascii_case(prefix))?;
            let text = rest.trim_start_matches([' ', '_', '.']);
            let prefix = &header[..header.len() - text.len()];
            let text = text.strip_suffix(".0").filter(|year| year.len() == 4).unwrap_or(text);
            Some(Self { text, prefix, grain: grain(text, fiscal)? })
        })
    }

    /// Reads a trimmed header such as `Jan` or `Q1`.
    pub(super) fn part_of_year(header: &'a str) -> Option<Self> {
        let text = without_note(header);
        spelling::part_of_year(text).map(|(grain, _)| Self { text, prefix: "", grain })
    }
}

/// The grain of a period. A year is four digits, since what decorates it has been taken off.
fn grain(text: &str, fiscal: bool) -> Option<Grain> {
    let time = match (text.parse::<i64>(), text.len()) {
        (Ok(number), 6 | 8) => spelling::digits(number, None),
        (Err(_), _) if date::parse(text).is_some() => return Some(Grain::Day),
        _ => Written::parse(text).and_then(|it| it.at(Grain::FiscalYear).filter(|_| fiscal).or(it.usual())),
    };
    Some(time?.spelled()).filter(|&grain| grain != Grain::Year || text.len() == 4)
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
