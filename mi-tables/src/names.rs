//! The names of columns: making them unique, and finding one.

use foldhash::{HashMap, HashSet};
use unicode_normalization::UnicodeNormalization;

use crate::message::quoted;
use crate::{ColumnInfo, Result, TableError, TableErrorKind, cell};

/// Trims each header, names an empty one `column_N`, and numbers repeats `x_2`, `x_3`.
pub(crate) fn unique(headers: &[String]) -> Vec<String> {
    let mut taken: HashSet<String> = headers.iter().map(|header| cell::trim(header).to_owned()).collect();
    let (mut given, mut repeats) = (HashSet::default(), HashMap::<String, usize>::default());
    let name = |(at, header): (usize, &String)| {
        let header = cell::trim(header);
        let base = if header.is_empty() { format!("column_{}", at + 1) } else { header.to_owned() };
        let rivals = if header.is_empty() { &mut taken } else { &mut given };
        if rivals.insert(base.clone()) {
            return base;
        }
        let count = repeats.entry(base.clone()).or_insert(2);
        while !taken.insert(format!("{base}_{count}")) {
            *count += 1;
        }
        format!("{base}_{count}")
    };
    headers.iter().enumerate().map(name).collect()
}

/// A name without its letter case, its Unicode form, and what separates its words.
pub fn folded(name: &str) -> String {
    let kept = |c: &char| !(c.is_whitespace() || matches!(c, '_' | '-' | '\u{feff}'));
    name.nfkc().filter(kept).flat_map(char::to_lowercase).collect()
}

/// The positions of the name if it is there, and otherwise of those that are spelled alike.
pub(crate) fn matching<'a>(names: impl Iterator<Item = &'a str> + Clone, wanted: &str) -> Vec<usize> {
    if let Some(exact) = names.clone().position(|name| name == wanted) {
        return vec![exact];
    }
    let plain = folded(wanted);
    names.enumerate().filter(|(_, name)| folded(name) == plain).map(|(at, _)| at).collect()
}

pub(crate) fn find(columns: &[ColumnInfo], wanted: &str, is_text: bool) -> Result<usize> {
    const LISTED: usize = 20;
    let names = columns.iter().map(|column| column.name.as_str());
    let help = match matching(names.clone(), wanted)[..] {
        [only] => return Ok(only),
        [a, b, ..] => message!("did you mean {} or {}?", quoted(&columns[a].name), quoted(&columns[b].name)),
        [] => match mi_core::suggest(wanted, names.clone()) {
            Some(near) => message!("did you mean {}?", quoted(near)),
            None => {
                let list = names.take(LISTED).map(quoted).collect::<Vec<_>>().join(", ");
                match columns.len() {
                    1 if is_text => {
                        message!("its only column is {} (if that is several, give `--delimiter`)", list)
                    }
                    1 => message!("its only column is {}", list),
                    count if count > LISTED => {
                        message!("its columns are {} and {} more", list, count - LISTED)
                    }
                    _ => message!("its columns are {}", list),
                }
            }
        },
    };
    Err(TableError::new(TableErrorKind::NoColumn, message!("no column {}; ", quoted(wanted)) + help))
}
