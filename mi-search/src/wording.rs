//! Words messages in the terms of a front end: as flags, as keyword arguments or as settings.

use mi_tables::{Flag, Message, Phrase, ReadOptions, message};

use crate::Error;
use crate::notice::{Note, Notice, Skipped};

/// The options that take no value.
const SWITCHES: &str = "all all-keys escape-formulas exact fill ignore-order keep-placeholders no-header no-marks \
                        no-quotes prune select strict verify";

/// An option that a message mentions.
#[derive(Clone, Debug, PartialEq)]
pub struct Mention<'a> {
    /// That of its flag, as in `date-order`. An argument that goes by its place has none.
    pub name: &'a str,
    /// A number, a text in double quotes, or `true` for a switch. `None` if it is only named.
    pub value: Option<String>,
    /// Whether it belongs to [`ReadOptions`].
    pub reading: bool,
}

/// How a front end names its arguments and functions.
pub trait Spelling: Sync {
    /// Its name for the option of this flag.
    fn name(&self, flag: &str) -> String;

    /// What stands for an option and its value.
    fn option(&self, mention: &Mention<'_>) -> String;

    /// What stands for a subcommand with its flags, such as `mi search --all`.
    fn command(&self, name: &str, mentions: &[Mention<'_>]) -> String;
}

/// The words of a front end. By default they are those of the command line.
#[derive(Clone, Copy, Default)]
pub struct Wording(Option<&'static dyn Spelling>);

impl Wording {
    /// That of a front end which spells its options so.
    pub const fn new(spelling: &'static dyn Spelling) -> Self {
        Self(Some(spelling))
    }

    /// The message of an error. One that an engine made is in the engine's words already.
    pub fn error(self, error: &Error) -> String {
        self.text(&match error {
            Error::Table(error) => error.into(),
            Error::NotAnIndex { path, advice } => {
                message!("{} is not an index; ", path.display()) + Message::new(advice, &[])
            }
            Error::Damaged { path, detail } => crate::error::damaged(path, detail),
            other => other.to_string().into(),
        })
    }

    pub(crate) fn text(self, message: &Message) -> String {
        let Some(spelling) = self.0 else { return message.to_string() };
        let phrase = |phrase: &Phrase| match phrase {
            Phrase::Text(text) => text.clone(),
            Phrase::Flag(flag) => format!("`{}`", spelling.option(&mention(flag))),
            Phrase::Command(name, flags) => {
                format!("`{}`", spelling.command(name, &Vec::from_iter(flags.iter().map(mention))))
            }
        };
        message.phrases().iter().map(phrase).collect()
    }

    pub(crate) fn usage(self, message: Message) -> Error {
        Error::Usage(self.text(&message))
    }

    fn notice(self, Note { kind, table, column, message }: Note) -> Notice {
        let flag = message.flags().map(|flag| &flag.name).find(|name| !name.is_empty());
        let option = flag.map(|flag| self.0.map_or(flag.clone(), |spelling| spelling.name(flag)));
        Notice { kind, table, column, option, message: self.text(&message) }
    }

    /// The `warnings` and the `notices` of a result.
    pub(crate) fn notices(self, notes: impl IntoIterator<Item = Note>) -> (Vec<String>, Vec<Notice>) {
        notes.into_iter().map(|note| self.notice(note)).map(|notice| (notice.to_string(), notice)).unzip()
    }

    /// The tables that these notes are about, by name.
    pub(crate) fn skipped(self, notes: impl IntoIterator<Item = Note>) -> Vec<Skipped> {
        let skip = |Notice { kind, table, option, message, .. }| Skipped {
            table: table.unwrap_or_default(),
            reason: message,
            kind,
            option,
        };
        let mut skipped: Vec<_> = notes.into_iter().map(|note| skip(self.notice(note))).collect();
        skipped.sort();
        skipped
    }
}

fn mention(Flag { name, value }: &Flag) -> Mention<'_> {
    let literal =
        |value: &String| value.parse::<u64>().map_or(format!("{value:?}"), |whole| whole.to_string());
    let is_switch = SWITCHES.split(' ').any(|switch| switch == name);
    let value = if is_switch { Some("true".to_owned()) } else { value.as_ref().map(literal) };
    Mention { name, value, reading: ReadOptions::NAMES.contains(&name.as_str()) }
}
