//! Index formats 1 and 2 store a table's warnings as the command line words them. This reads their
//! columns and options back, and leaves every word as it is.

use mi_tables::{Flag, Message, Phrase, ReadOptions, Warning};
use serde::{Deserialize, Deserializer};

/// What those formats mention besides the reading options, and the values that they suggest besides numbers.
const FLAGS: [&str; 3] = ["indicators", "keys", "shape"];
const VALUES: [&str; 6] = ["comma", "dmy", "exact", "mdy", "point", "stored"];

pub(super) fn warnings<'de, D: Deserializer<'de>>(deserializer: D) -> Result<Vec<Warning>, D::Error> {
    Ok(Vec::<String>::deserialize(deserializer)?.iter().map(|text| warning(text)).collect())
}

pub(super) fn problem<'de, D: Deserializer<'de>>(deserializer: D) -> Result<Option<Message>, D::Error> {
    Ok(Option::<String>::deserialize(deserializer)?.as_deref().map(message))
}

fn warning(text: &str) -> Warning {
    let about_column = text.strip_prefix("column ").and_then(|rest| {
        let (name, rest) = rest.split_at(quoted_length(rest)?);
        Some(Warning { column: serde_json::from_str(name).ok()?, message: message(rest.strip_prefix(' ')?) })
    });
    about_column.filter(|warning| warning.sentence().to_string() == text).unwrap_or(message(text).into())
}

fn message(mut text: &str) -> Message {
    let mut phrases = Vec::new();
    while !text.is_empty() {
        let word = || quoted_length(text).or(text.find(' ').map(|end| end + 1)).unwrap_or(text.len());
        let phrase = mention(text).unwrap_or_else(|| Phrase::Text(text[..word()].to_owned()));
        text = &text[Message::from_iter([phrase.clone()]).to_string().len()..];
        phrases.push(phrase);
    }
    phrases.into_iter().collect()
}

/// The flag or the command with which `text` begins.
fn mention(text: &str) -> Option<Phrase> {
    let flag = |name: &str, value: Option<&str>| Flag { name: name.into(), value: value.map(Into::into) };
    for (command, flags) in [("`mi index`", vec![]), ("`mi index --key`", vec![flag("key", None)])] {
        if text.starts_with(command) {
            return Some(Phrase::Command("index".to_owned(), flags));
        }
    }
    let (name, rest) = text.strip_prefix("--")?.split_once(' ').unwrap_or((&text[2..], ""));
    let next = rest.split(' ').next().filter(|_| !name.ends_with(','));
    let is_number = |next: &str| next.bytes().all(|byte| b"-.0123456789".contains(&byte)) && !next.is_empty();
    let (name, value) =
        (name.trim_end_matches(','), next.filter(|next| VALUES.contains(next) || is_number(next)));
    (ReadOptions::NAMES.contains(&name) || FLAGS.contains(&name)).then(|| Phrase::Flag(flag(name, value)))
}

/// The length of the text in double quotes with which `text` begins.
fn quoted_length(text: &str) -> Option<usize> {
    let mut is_escaped = false;
    let ends = |byte: u8| {
        !std::mem::replace(&mut is_escaped, false) && {
            is_escaped = byte == b'\\';
            byte == b'"'
        }
    };
    text.strip_prefix('"')?.bytes().position(ends).map(|end| end + 2)
}

#[cfg(test)]
mod tests {
    use mi_tables::message;

    use super::*;

    #[test]
    fn a_stored_warning_has_its_column_and_options_and_a_name_stays_text() {
        let said = message!(
            "has {}; give `--date-order dmy` or `--missing {}` or `--labels`",
            r#""\" --keys ""#,
            -9
        );
        let messages =
            [message!("`--shape stored` or `--numbers`, or `mi index --key`"), "a--keys --x".into()];
        let mut warnings = vec![Warning { column: Some("é \" --dates".into()), message: said }];
        warnings.extend(messages.map(Warning::from));
        assert_eq!(Vec::from_iter(warnings.iter().map(|it| warning(&it.sentence().to_string()))), warnings);
    }
}
