//! The wording of notices that several modules write, or that one has to recognise.
//!
//! An index stores a table's warnings as text, so what one is about can be told only from its words.
//! The tests hold the readers to them.

use foldhash::HashSet;
use mi_tables::quoted;

/// How a reader's warning about one column begins. The quoted name follows.
const COLUMN: &str = "column ";
/// The flags that settle a doubt about dates.
const DATE_FLAGS: [&str; 2] = ["--date-order", "--dates"];

/// Whether a reader's warning is about one column, and that is not among `names`.
pub(crate) fn is_about_other_column(warning: &str, names: impl IntoIterator<Item = impl AsRef<str>>) -> bool {
    let about = warning.strip_prefix(COLUMN);
    about.is_some_and(|about| !names.into_iter().any(|name| about.starts_with(&quoted(name.as_ref()))))
}

/// Whether a reader's warning says that dates may have been misread, or not taken for dates.
pub(crate) fn is_about_dates(warning: &str) -> bool {
    DATE_FLAGS.iter().any(|flag| warning.contains(flag))
}

/// Names the first of some tables, and counts the others, each once.
pub(crate) fn some_tables<'a>(mut names: impl Iterator<Item = &'a String>) -> Option<String> {
    let first = names.next()?;
    Some(match names.filter(|&name| name != first).collect::<HashSet<_>>().len() {
        0 => format!("{first:?}"),
        1 => format!("{first:?} and 1 more table"),
        more => format!("{first:?} and {more} more tables"),
    })
}

#[cfg(test)]
mod tests {
    use mi_tables::{ReadOptions, Source, TableError};

    use super::*;

    /// The one warning about a table whose column `day` has these cells.
    fn warning(cells: &[&str], read: &ReadOptions) -> String {
        let folder = tempfile::tempdir().unwrap();
        let rows: String = cells.iter().map(|cell| format!("k,{cell}\n")).collect();
        std::fs::write(folder.path().join("t.csv"), format!("key,day\n{rows}")).unwrap();
        let scanned = Source::path(folder.path().join("t.csv")).scan(read, |table| {
            while let Some(batch) = table.next_batch()? {
                batch.values(1)?;
            }
            Ok::<_, TableError>(())
        });
        let [warning] = scanned.unwrap().1.try_into().unwrap();
        warning
    }

    #[test]
    fn a_warning_of_the_reader_is_known_by_its_column() {
        let warning = warning(&["yes", "Yes", "yes", "Yes", "maybe", "maybe"], &ReadOptions::default());
        assert!(is_about_other_column(&warning, ["key", "da"]), "{warning}");
        assert!(!is_about_other_column(&warning, ["key", "day"]) && !is_about_dates(&warning), "{warning}");
    }

    #[test]
    fn each_doubt_of_the_reader_about_dates_is_known_as_one() {
        let mut day_first = ReadOptions::default();
        day_first.set("date-order", "dmy").unwrap();
        for warning in [
            warning(&["03/04/2020", "05/04/2020"], &ReadOptions::default()),
            warning(&["45322", "45323"], &ReadOptions::default()),
            warning(&[&["13/04/2020"; 200][..], &["04/15/2020"]].concat(), &day_first),
        ] {
            assert!(is_about_dates(&warning), "{warning}");
        }
    }

    #[test]
    fn a_table_is_counted_once() {
        let names = ["a", "b", "a", "b"].map(String::from);
        assert_eq!(some_tables(names.iter()).unwrap(), "\"a\" and 1 more table");
    }
}
