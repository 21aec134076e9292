//! Writes the page of `--report`.

mod command;

use std::io::Write;
use std::path::{Path, PathBuf};

use mi_search::SearchResult;
use mi_search::front_end::{NewFile, Page};

use crate::failure::Failure;
use crate::flags::SearchFlags;

/// A page about to be written. It takes its name only when it is complete.
pub(crate) struct Report {
    path: PathBuf,
    file: NewFile,
}

impl Report {
    /// Fails now, before the search, if the page could not be written or would replace a table.
    pub(crate) fn create(path: &Path, query: &Path) -> Result<Self, Failure> {
        let is_page = path
            .extension()
            .is_some_and(|end| end.eq_ignore_ascii_case("html") || end.eq_ignore_ascii_case("htm"));
        if !is_page
            || path.canonicalize().is_ok_and(|path| query.canonicalize().is_ok_and(|query| path == query))
        {
            return Err(Failure::usage(format!(
                "the report {} must be a file of its own, named *.html",
                path.display()
            )));
        }
        let file = NewFile::create(path).map_err(|cause| unwritable(path, cause))?;
        Ok(Self { path: path.to_owned(), file })
    }

    pub(crate) fn write(self, flags: &SearchFlags, result: &SearchResult) -> Result<(), Failure> {
        let page = Page { unit: flags.unit.name(), command: &|hit| command::augment(flags, hit) };
        let html = page.html(result).expect("the search was asked for a report");
        let written = self.file.file().write_all(html.as_bytes());
        written.and_then(|()| self.file.finish()).map_err(|cause| unwritable(&self.path, cause))
    }
}

fn unwritable(path: &Path, cause: impl std::fmt::Display) -> Failure {
    Failure::new(format!("cannot write {}: {cause}", path.display()))
}
