//! What a scan is told about a table's columns beforehand.

use super::composites::Composite;
use crate::{ColumnFormat, Formats, ReadOptions, names};

/// Columns are found by their names, as [`Table::find`](crate::Table::find) finds them.
#[derive(Clone, Copy, Debug, Default)]
pub(crate) struct Told<'a> {
    pub(crate) formats: Option<&'a Formats>,
    /// The only columns that will be asked for.
    pub(crate) only: Option<&'a [String]>,
    /// The columns that hold labels, unless the options say otherwise.
    pub(crate) labels: &'a [String],
    pub(crate) without_composites: bool,
    /// Whether the rows can be read only once.
    pub(crate) is_stream: bool,
}

impl Told<'_> {
    /// The format of each of these columns, where there is one.
    pub(super) fn formats_of(&self, names: &[String], options: &ReadOptions) -> Vec<Option<ColumnFormat>> {
        let Some(formats) = self.formats else { return vec![None; names.len()] };
        let mut found: Vec<_> = names.iter().map(|name| formats.get(name)).collect();
        if found.iter().flatten().count() < formats.len() {
            for (name, format) in formats {
                position(names, name).inspect(|&at| found[at] = found[at].or(Some(format)));
            }
        }
        found.into_iter().map(|format| Some(format?.overridden(options))).collect()
    }

    /// The composite times that the formats name, as far as the table has their parts.
    pub(super) fn composites(&self, names: &[String]) -> Vec<(String, Composite)> {
        let composite = |(name, format): (&String, &ColumnFormat)| {
            let parts = format.parts().iter().map(|(&unit, part)| Some((unit, position(names, part)?)));
            Some((name.clone(), parts.collect::<Option<Composite>>().filter(|parts| !parts.is_empty())?))
        };
        self.formats.into_iter().flatten().filter_map(composite).collect()
    }

    /// The positions of the only columns. One that is absent is for the caller to miss.
    pub(super) fn positions(&self, names: &[String]) -> Option<Vec<usize>> {
        Some(self.only?.iter().filter_map(|name| position(names, name)).collect())
    }
}

fn position(names: &[String], wanted: &str) -> Option<usize> {
    names::matching(names.iter().map(String::as_str), wanted).first().copied()
}
