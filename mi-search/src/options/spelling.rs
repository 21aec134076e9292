//! Messages name the command's flags and subcommands. Other front ends rewrite those as their own.

use crate::{Error, ReadOptions};

/// The flags that take no value, besides those of [`ReadOptions`].
const SWITCHES: &[&str] =
    &["all", "all-keys", "escape-formulas", "exact", "ignore-order", "prune", "select", "verify"];
/// The words that are a value, and not prose, after each flag. So is any number or quoted text.
const CHOICES: &[(&str, &[&str])] = &[
    ("agg", &["avg", "count", "distinct", "first", "last", "max", "median", "min", "mode", "std", "sum"]),
    ("apply-to", &["all", "candidates", "query"]),
    ("date-order", &["dmy", "mdy", "ymd"]),
    ("decimal", &["comma", "point"]),
    ("grain", &["day", "exact", "hour", "month", "quarter", "year"]),
    ("indicators", &["none"]),
    ("keys", &["exact", "loose"]),
    ("shape", &["auto", "long", "stored"]),
    ("sort", &["mi", "score"]),
];

/// A flag that a message mentions.
#[derive(Clone, Debug, PartialEq)]
pub struct Flag<'a> {
    /// Without the leading dashes, as in `date-order`.
    pub name: &'a str,
    /// A number, a text in double quotes, or `true` for a switch. `None` if only the flag is named.
    pub value: Option<String>,
    /// Whether it belongs to [`ReadOptions`].
    pub reading: bool,
}

/// How a front end names its arguments and functions.
pub trait Spelling {
    /// What stands for a flag and its value.
    fn flag(&self, flag: &Flag<'_>) -> String;

    /// What stands for a subcommand with its flags, such as `mi search --all`.
    fn command(&self, name: &str, flags: &[Flag<'_>]) -> String;
}

/// `message` with each flag, and each command in backticks, as `spelling` gives it, in backticks.
///
/// Users' text stays as it is: whatever is in double quotes, the name before the first `: `, any of
/// `names`, and dashes inside a word or a path.
#[doc(hidden)]
pub fn respell(message: &str, names: &[&str], spelling: &dyn Spelling) -> String {
    let subject = subject(message);
    let (mut out, mut rest) = (subject.to_owned(), &message[subject.len()..]);
    let mut starts_word = true;
    while let Some(next) = rest.chars().next() {
        let mut kept = next.len_utf8();
        if starts_word {
            let name = names.iter().filter(|name| is_word(rest, name)).map(|name| name.len()).max();
            if let Some(length) = name.or_else(|| quoted(rest).map(str::len)) {
                kept = length;
            } else if let Some((spelled, after)) = mention(rest, spelling) {
                out.extend(["`", &spelled, "`"]);
                (rest, starts_word) = (after, false);
                continue;
            }
        }
        out.push_str(&rest[..kept]);
        starts_word = rest[..kept].ends_with([' ', '(', '[', '=']);
        rest = &rest[kept..];
    }
    out
}

/// The message of `error` by [`respell`], which is given the table or path that it names.
pub fn respell_error(error: &Error, spelling: &dyn Spelling) -> String {
    let name = match error {
        Error::Table(error) => error.table().to_owned(),
        Error::Column { table, .. } | Error::Stale { table, .. } => table.clone(),
        Error::SettingsDiffer { what, .. } => what.clone(),
        Error::Io { path, .. }
        | Error::OutputIsInput { path }
        | Error::NotAnIndex { path, .. }
        | Error::Damaged { path, .. }
        | Error::NewerFormat { path, .. }
        | Error::Locked { path } => path.display().to_string(),
        _ => String::new(),
    };
    respell(&error.to_string(), &[&name], spelling)
}

/// The table that a message is about, as in `sales.csv: line 3 ..`, or nothing.
fn subject(message: &str) -> &str {
    let Some((before, _)) = message.split_once(": ") else { return "" };
    // Quotes or a second clause show that the colon comes later in a sentence.
    if before.contains(" \"") || before.contains("; ") { "" } else { before }
}

/// Whether `text` begins with `word`, and no letter or file extension goes on from it.
fn is_word(text: &str, word: &str) -> bool {
    let Some(after) = text.strip_prefix(word).filter(|_| !word.is_empty()) else { return false };
    let after = after.trim_start_matches([',', ';', ':', '.', '?', ')', ']', '`']);
    after.is_empty() || after.starts_with(char::is_whitespace)
}

/// The quoted text at the start of `text`, with its quotes. If they are never closed, it is all of it.
fn quoted(text: &str) -> Option<&str> {
    let mut inside = text.strip_prefix('"')?.char_indices();
    while let Some((at, next)) = inside.next() {
        match next {
            '\\' => drop(inside.next()),
            '"' => return Some(&text[..at + 2]),
            _ => {}
        }
    }
    Some(text)
}

/// The respelled flag or command at the start of `text`, and what follows it.
fn mention<'a>(text: &'a str, spelling: &dyn Spelling) -> Option<(String, &'a str)> {
    let Some(code) = text.strip_prefix('`') else {
        return flag(text).map(|(flag, rest)| (spelling.flag(&flag), rest));
    };
    let (spelled, rest) = match code.strip_prefix("mi ") {
        None => flag(code).map(|(flag, rest)| (spelling.flag(&flag), rest))?,
        Some(command) => {
            let (name, mut rest) = command.split_at(command.find(|c: char| !c.is_ascii_lowercase())?);
            let mut flags = Vec::new();
            while let Some((flag, after)) = rest.strip_prefix(' ').and_then(flag) {
                flags.push(flag);
                rest = after;
            }
            (spelling.command(name, &flags), rest)
        }
    };
    Some((spelled, rest.strip_prefix('`')?))
}

/// The flag at the start of `text`, and what follows it and its value.
fn flag(text: &str) -> Option<(Flag<'_>, &str)> {
    let text = text.strip_prefix("--").filter(|text| text.starts_with(|c: char| c.is_ascii_lowercase()))?;
    let end = text.find(|c: char| !c.is_ascii_lowercase() && c != '-').unwrap_or(text.len());
    let (name, rest) = text.split_at(end);
    if !is_word(text, name) {
        return None;
    }
    let reading = ReadOptions::NAMES.contains(&name);
    let defaults = || serde_json::to_value(ReadOptions::default()).unwrap_or_default();
    let (value, rest) =
        if SWITCHES.contains(&name) || reading && defaults()[name.replace('-', "_")].is_boolean() {
            (Some("true".to_owned()), rest)
        } else {
            rest.strip_prefix(' ')
                .and_then(|text| value(name, text))
                .map_or((None, rest), |(value, rest)| (Some(value), rest))
        };
    Some((Flag { name, value, reading }, rest))
}

/// The value of the flag `name` at the start of `text`, and what follows it.
fn value<'a>(name: &str, text: &'a str) -> Option<(String, &'a str)> {
    let digits = &text[..text.find(|c: char| !c.is_ascii_digit()).unwrap_or(text.len())];
    if let Some(literal) = quoted(text).or(is_word(text, digits).then_some(digits)) {
        return Some((literal.to_owned(), &text[literal.len()..]));
    }
    let (_, words) = CHOICES.iter().find(|(flag, _)| *flag == name)?;
    let word = words.iter().find(|word| is_word(text, word))?;
    Some((format!("{word:?}"), &text[word.len()..]))
}

#[cfg(test)]
mod tests {
    use super::*;

    struct Plain;

    impl Spelling for Plain {
        fn flag(&self, Flag { name, value, reading }: &Flag<'_>) -> String {
            let value = value.as_ref().map(|value| format!("={value}")).unwrap_or_default();
            format!("{}{name}{value}", if *reading { "read." } else { "" })
        }

        fn command(&self, name: &str, flags: &[Flag<'_>]) -> String {
            format!("{name}({})", flags.iter().map(|flag| self.flag(flag)).collect::<Vec<_>>().join(", "))
        }
    }

    #[test]
    fn flags_take_their_values_and_leave_the_prose() {
        for (message, expected) in [
            ("give --keys exact.", "give `keys=\"exact\"`."),
            ("so --exact may find more", "so `exact=true` may find more"),
            ("--labels names \"x\": none", "`read.labels` names \"x\": none"),
            (
                "t.csv: give --no-header (or --skip-rows 2)",
                "t.csv: give `read.no-header=true` (or `read.skip-rows=2`)",
            ),
            (
                "without --missing \"a --all\", `--agg count`",
                "without `read.missing=\"a --all\"`, `agg=\"count\"`",
            ),
            ("--decimal points at é", "`read.decimal` points at é"),
            (
                "`mi search --all --top 3` or --key of `mi index`",
                "`search(all=true, top=3)` or `key` of `index()`",
            ),
        ] {
            assert_eq!(respell(message, &[], &Plain), expected);
        }
    }

    #[test]
    fn users_text_stays_as_it_is() {
        for message in [
            "the column \"a --exact `mi index` b\" is empty",
            "the column \"a \\\" --exact \\\\\" or [\"--all b\"]",
            "my --exact data.csv: is empty",
            "5\" disks: the column \"a --all b\"",
            "cannot read --exact.csv, a--all, x/--all or --all/x -- `mi` --",
            "cut short at \"a --all b",
            "cannot read old --all files, nor `mi index",
        ] {
            assert_eq!(respell(message, &["old --all files"], &Plain), message);
        }
    }

    #[test]
    fn the_path_of_an_error_stays_as_it_is() {
        let error = Error::NotAnIndex { path: "a --all b".into(), advice: "run `mi index`" };
        assert_eq!(respell_error(&error, &Plain), "a --all b is not an index; run `index()`");
    }
}
