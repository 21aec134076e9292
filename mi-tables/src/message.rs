//! Messages that keep the options they mention apart from their text, so that each front end can name
//! those in its own way.

use std::fmt::{self, Display};
use std::ops::Add;

use serde::{Deserialize, Serialize};

/// Makes a [`Message`] as `format!` makes a string, with `{}` as the only placeholder.
///
/// Backticks in the template enclose a flag or a command. They mean nothing in the arguments, so a
/// user's text stays text.
///
/// ```
/// let message = mi_tables::message!("{} is odd; give `--missing {}`", "a `--b` c", -999);
/// assert_eq!(message.to_string(), "a `--b` c is odd; give --missing -999");
/// assert_eq!(message.flags().map(|flag| &flag.name).collect::<Vec<_>>(), ["missing"]);
/// ```
#[doc(hidden)]
#[macro_export]
macro_rules! message {
    ($template:literal $(, $argument:expr)* $(,)?) => {
        $crate::Message::new($template, &[$(&$argument),*])
    };
}

/// A sentence for users. It is displayed as the command line words it.
#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
pub struct Message(Vec<Phrase>);

/// A part of a [`Message`].
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub enum Phrase {
    /// Words that are the same for everyone.
    Text(String),
    /// An option.
    Flag(Flag),
    /// A subcommand of `mi`, with its arguments.
    Command(String, Vec<Flag>),
}

/// An option that a message mentions.
#[derive(Clone, Debug, PartialEq, Eq, PartialOrd, Ord, Serialize, Deserialize)]
pub struct Flag {
    /// Without its dashes, as in `date-order`. An argument that goes by its place has none.
    pub name: String,
    /// The value that is suggested for it.
    pub value: Option<String>,
}

impl Message {
    /// What [`message!`] calls.
    pub fn new(template: &'static str, arguments: &[&dyn Display]) -> Self {
        debug_assert_eq!(template.matches("{}").count(), arguments.len(), "{template}");
        let mut arguments = arguments.iter().map(ToString::to_string);
        let mut fill = |text: &str| {
            let mut parts = text.split("{}");
            let first = parts.next().unwrap_or_default().to_owned();
            parts.fold(first, |filled, part| filled + &arguments.next().unwrap_or_default() + part)
        };
        let phrase = |(at, part): (usize, &str)| {
            if at % 2 == 0 {
                return Phrase::Text(fill(part));
            }
            let mut flags: Vec<Flag> = Vec::new();
            let mut words = part.strip_prefix("mi ").unwrap_or(part).split(' ');
            let command = part.starts_with("mi ").then(|| words.next()).flatten();
            for word in words {
                match (word.strip_prefix("--"), flags.last_mut()) {
                    (Some(name), _) => flags.push(Flag { name: fill(name), value: None }),
                    (None, Some(flag)) => flag.value = Some(fill(word)),
                    (None, None) => flags.push(Flag { name: String::new(), value: Some(fill(word)) }),
                }
            }
            match command {
                Some(name) => Phrase::Command(name.to_owned(), flags),
                None => Phrase::Flag(flags.remove(0)),
            }
        };
        template.split('`').enumerate().map(phrase).collect()
    }

    /// Its parts, in order.
    pub fn phrases(&self) -> &[Phrase] {
        &self.0
    }

    /// The options that it mentions, in order.
    pub fn flags(&self) -> impl Iterator<Item = &Flag> {
        self.0.iter().flat_map(|phrase| match phrase {
            Phrase::Text(_) => &[][..],
            Phrase::Flag(flag) => std::slice::from_ref(flag),
            Phrase::Command(_, flags) => flags,
        })
    }
}

impl FromIterator<Phrase> for Message {
    /// Runs of text become one, so that messages that say the same are equal.
    fn from_iter<I: IntoIterator<Item = Phrase>>(phrases: I) -> Self {
        let mut all = Vec::new();
        for phrase in phrases {
            match (all.last_mut(), phrase) {
                (_, Phrase::Text(text)) if text.is_empty() => {}
                (Some(Phrase::Text(last)), Phrase::Text(text)) => last.push_str(&text),
                (_, phrase) => all.push(phrase),
            }
        }
        Self(all)
    }
}

impl From<String> for Message {
    fn from(text: String) -> Self {
        Self::from_iter([Phrase::Text(text)])
    }
}

impl From<&str> for Message {
    fn from(text: &str) -> Self {
        text.to_owned().into()
    }
}

impl<T: Into<Message>> Add<T> for Message {
    type Output = Self;

    fn add(self, more: T) -> Self {
        self.0.into_iter().chain(more.into().0).collect()
    }
}

impl Display for Message {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        self.0.iter().try_for_each(|phrase| match phrase {
            Phrase::Text(text) => f.write_str(text),
            Phrase::Flag(flag) => flag.fmt(f),
            Phrase::Command(name, flags) => {
                write!(f, "`mi {name}{}`", flags.iter().map(|flag| format!(" {flag}")).collect::<String>())
            }
        })
    }
}

impl Display for Flag {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let name = (!self.name.is_empty()).then(|| format!("--{}", self.name));
        f.write_str(&Vec::from_iter(name.into_iter().chain(self.value.as_deref().map(shell_word))).join(" "))
    }
}

/// Text as one word, in which a POSIX shell finds nothing to expand.
pub fn shell_word(text: &str) -> String {
    let is_plain =
        !text.is_empty() && text.chars().all(|c| c.is_ascii_alphanumeric() || "_-./,:=".contains(c));
    if is_plain { text.to_owned() } else { format!("'{}'", text.replace('\'', r"'\''")) }
}

/// Something that was guessed about a table, or that gives cause for doubt.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct Warning {
    /// The column that it is about.
    pub column: Option<String>,
    /// What was noticed. If there is a column, this continues a sentence that names it.
    pub message: Message,
}

impl Warning {
    /// The whole sentence.
    pub fn sentence(&self) -> Message {
        let subject = self.column.as_ref().map(|name| format!("column {} ", quoted(name)));
        Message::from(subject.unwrap_or_default()) + self.message.clone()
    }
}

impl<T: Into<Message>> From<T> for Warning {
    fn from(message: T) -> Self {
        Self { column: None, message: message.into() }
    }
}

/// A user's text as it stands in a message: quoted, shortened, and with quotes and control codes escaped.
pub fn quoted(text: &str) -> String {
    const LONGEST: usize = 60;
    let mut out = String::from('"');
    for c in text.chars().take(LONGEST) {
        if c.is_control() || matches!(c, '"' | '\\') { out.extend(c.escape_default()) } else { out.push(c) }
    }
    out + if text.chars().nth(LONGEST).is_some() { "...\"" } else { "\"" }
}
