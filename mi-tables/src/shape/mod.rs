//! Shapes in which a table may be offered besides the one that is stored.

mod header;
mod layout;
mod text;
mod typed;

use std::fmt;
use std::str::FromStr;

use layout::Layout;
use serde::{Deserialize, Serialize};

use crate::message::quoted;
use crate::reader::Input;
use crate::{Result, Table, TableError, TableErrorKind};

/// How the cells of a table are arranged into rows and columns.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, PartialOrd, Ord, Hash, Serialize, Deserialize)]
#[serde(rename_all = "lowercase")]
#[non_exhaustive]
pub enum Shape {
    /// As the file has them.
    #[default]
    Stored,
    /// With a row for each filled cell under a header that is a period, and with packed dimensions
    /// such as `unit,sex,geo\time` split into columns.
    ///
    /// The last two columns hold the period and the cell. The first is called `year`, `period`, or
    /// what a packed header calls it, and the second `value`.
    Long,
}

impl fmt::Display for Shape {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.pad(match self {
            Self::Stored => "stored",
            Self::Long => "long",
        })
    }
}

impl FromStr for Shape {
    type Err = TableError;

    fn from_str(text: &str) -> Result<Self> {
        [Self::Stored, Self::Long].into_iter().find(|shape| shape.to_string() == text).ok_or_else(|| {
            let reason = format!("expected the shape stored or long, but found {}", quoted(text));
            TableError::new(TableErrorKind::Option, reason)
        })
    }
}

impl Shape {
    /// Whether a table with these headers can be read in this shape.
    #[doc(hidden)]
    pub fn fits(self, headers: &[String]) -> bool {
        self == Self::Stored || Layout::find(headers).is_some()
    }

    /// An input that has just been opened, in this shape. The rows are rearranged as they are read.
    pub(crate) fn of(self, input: Input) -> Result<Input> {
        match (self, input) {
            (Self::Stored, input) => Ok(input),
            (Self::Long, Input::Text(cells)) => {
                let layout = layout(cells.headers())?;
                Ok(Input::Text(Box::new(text::Long::new(cells, layout)?)))
            }
            (Self::Long, Input::Typed(reader)) => {
                let headers: Vec<_> = reader.schema.fields().iter().map(|f| f.name().clone()).collect();
                Ok(Input::Typed(typed::long(reader, layout(&headers)?)?))
            }
        }
    }
}

fn layout(headers: &[String]) -> Result<Layout> {
    Layout::find(headers).ok_or_else(|| {
        TableError::unsupported(message!(
            "it has no long shape: expected headers that are distinct periods, such as 2019 and 2020, or \
             packed dimensions, such as unit,geo\\time; read it with `--shape stored`"
        ))
    })
}

impl Table {
    /// Whether the headers allow the table to be read in [`Shape::Long`] too.
    pub fn has_long_shape(&self) -> bool {
        Shape::Long.fits(&self.headers())
    }

    /// The positions of the columns that [`Shape::Long`] turns into rows.
    pub fn columns_across(&self) -> Vec<usize> {
        Layout::find(&self.headers()).iter().flat_map(|layout| &layout.across).map(|(at, _)| *at).collect()
    }
}
