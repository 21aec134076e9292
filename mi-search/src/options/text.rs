//! Reads the value of an option that is given as text.

use std::str::FromStr;

use mi_core::{Options, suggest};
use mi_tables::{ReadOptions, message};

use crate::wording::Wording;
use crate::{Error, Result};

/// An option by the name of its flag, and its value.
pub(super) struct Given<'a> {
    pub(super) name: String,
    pub(super) value: &'a str,
    wording: Wording,
}

impl<'a> Given<'a> {
    pub(super) fn new(name: &str, value: &'a str, wording: Wording) -> Self {
        Self { name: name.replace('_', "-"), value, wording }
    }

    pub(super) fn wrong(&self, expected: &str) -> Error {
        self.wording.usage(message!(
            "`--{}` takes {}, not {}",
            self.name,
            expected,
            format!("{:?}", self.value)
        ))
    }

    pub(super) fn parse<T: FromStr>(&self, expected: &str) -> Result<T> {
        self.value.trim().parse().map_err(|_| self.wrong(expected))
    }

    pub(super) fn at_least_one(&self) -> Result<usize> {
        self.parse::<std::num::NonZero<usize>>("a whole number, at least 1").map(usize::from)
    }

    pub(super) fn switch(&self) -> Result<bool> {
        match self.value.to_ascii_lowercase().as_str() {
            "" | "true" | "1" | "yes" => Ok(true),
            "false" | "0" | "no" => Ok(false),
            _ => Err(self.wrong("true or false")),
        }
    }

    pub(super) fn names(&self) -> Result<Vec<String>> {
        split_names(self.value).ok_or_else(|| self.wrong("names with commas between them"))
    }

    /// A column and one of its labels.
    pub(super) fn label(&self) -> Result<(String, String)> {
        let (column, label) = self.value.split_once('=').ok_or_else(|| self.wrong("COLUMN=LABEL"))?;
        Ok((column.to_owned(), label.to_owned()))
    }

    /// Adds a `NAME=VALUE` to the options of a plug point.
    pub(super) fn add_to(&self, options: &mut Options) -> Result<()> {
        let (name, value) =
            self.value.split_once('=').ok_or_else(|| self.wrong("NAME=VALUE, such as k=5"))?;
        *options = std::mem::take(options).with(name, value);
        Ok(())
    }

    /// The error for a name that is neither among `known` nor a reading option.
    pub(super) fn unknown(&self, known: &[&[&str]]) -> Error {
        let known = [known.concat(), ReadOptions::NAMES.to_vec()].concat();
        let help = match suggest(&self.name, known.iter().copied()) {
            Some(near) => format!("did you mean {near:?}?"),
            None => format!("choose from {}", known.join(", ")),
        };
        Error::Usage(format!("there is no option {:?}; {help}", self.name))
    }
}

/// Reads names as a line of CSV, so that one with a comma can be given in double quotes. `None` if a
/// name is empty.
pub fn split_names(line: &str) -> Option<Vec<String>> {
    let mut lines = csv::ReaderBuilder::new().has_headers(false).from_reader(line.as_bytes()).into_records();
    let names = lines.next()?.ok().filter(|_| lines.next().is_none())?;
    names.iter().map(|name| (!name.trim().is_empty()).then(|| name.to_owned())).collect()
}

/// Options that can be set by name.
pub trait Settable: Default {
    /// As their `set`, with an error in the words of a front end.
    fn set_worded(&mut self, name: &str, value: &str, wording: Wording) -> Result<()>;
}

/// Gives a struct of options the public `set`, from its own `apply` and its lists of names.
macro_rules! settable {
    ($options:ty: $($names:expr),+) => {
        impl $options {
            /// Sets an option by the name of its flag, in which `_` may stand for `-`. An option that
            /// may be repeated is added to on each call. Reading options go to the `read` that it holds.
            pub fn set(&mut self, name: &str, value: &str) -> crate::Result<()> {
                super::text::Settable::set_worded(self, name, value, Default::default())
            }
        }

        impl super::text::Settable for $options {
            fn set_worded(&mut self, name: &str, value: &str, wording: crate::wording::Wording) -> crate::Result<()> {
                let given = super::text::Given::new(name, value, wording);
                if self.apply(&given)? { Ok(()) } else { Err(given.unknown(&[$($names),+])) }
            }
        }
    };
}
pub(super) use settable;
