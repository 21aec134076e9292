//! Opens what a file holds: one table, or the tables of a workbook or an archive.

use std::path::{Path, PathBuf};

use super::archive::{Archive, Entry};
use super::archived_parts;
use super::book::Book;
use super::file_names::{JSON_LINES, file_name, has_extension, is_about_data, is_table, may_hold_tables};
use super::format::Format;
use crate::bytes::Data;
use crate::message::quoted;
use crate::reader::Input;
use crate::text::{self, JsonReader, TextReader};
use crate::typed::{Files, Ipc, TypedReader};
use crate::{Dialect, ReadOptions, Result, TableError, TableErrorKind, Warning};

/// A table at its start.
pub(crate) struct Opened {
    pub(crate) input: Input,
    pub(super) dialect: Dialect,
    pub(super) warnings: Vec<Warning>,
}

impl Opened {
    pub(super) fn new(input: Input, format: &'static str) -> Self {
        Self { input, dialect: Dialect { format, ..Dialect::default() }, warnings: Vec::new() }
    }

    pub(super) fn parts(files: Files) -> Result<Self> {
        let parts = Some(files.paths.len());
        let mut opened = Self::new(Input::Typed(TypedReader::parquet(files)?), "parquet");
        opened.dialect.parts = parts;
        Ok(opened)
    }
}

/// A table inside a file.
pub(super) struct Member {
    /// From the file to the table. It is empty if the file is the table.
    pub(super) path: PathBuf,
    /// Whether it is hidden, or named as something that describes the data.
    is_minor: bool,
}

enum Holding {
    /// The data can be taken once.
    Table(Format, Option<Data>, bool),
    Book(Box<Book>),
    /// With the member that was opened last, if that is a workbook.
    Archive(Archive, Option<(PathBuf, Box<Content>)>),
}

pub(super) struct Content {
    holding: Holding,
    compression: Option<&'static str>,
}

impl Content {
    pub(super) fn new(data: Data, name: &Path, options: &ReadOptions) -> Result<Self> {
        let (mut data, compression) = data.unpacked(options)?;
        let holding = match Format::of(&data.head(Format::HEAD)?, name)? {
            Format::Xls => Holding::Book(Box::new(Book::xls(&data.into_file()?, options)?)),
            Format::Zip => {
                let archive = Archive::open(data.into_file()?)?;
                match Book::in_zip(&archive, options)? {
                    Some(book) => Holding::Book(Box::new(book)),
                    None => Holding::Archive(archive, None),
                }
            }
            format => Holding::Table(format, Some(data), has_extension(name, &JSON_LINES)),
        };
        Ok(Self { holding, compression })
    }

    fn of_entry(archive: &Archive, entry: &Entry, options: &ReadOptions) -> Result<Self> {
        let content =
            Self::new(archive.data(entry, options)?, &entry.path, &archive.options_for(entry, options))?;
        match content.holding {
            Holding::Archive(..) => {
                Err(TableError::unsupported("it is an archive in an archive; unpack the outer one"))
            }
            _ => Ok(content),
        }
    }

    pub(super) fn is_container(&self) -> bool {
        !matches!(self.holding, Holding::Table(..))
    }

    /// The tables that are worth searching. That of a file which is one table is used up by this.
    pub(super) fn members(&mut self, name: &Path, options: &ReadOptions) -> Vec<Member> {
        match &mut self.holding {
            Holding::Table(format, data, _) => {
                let has_records =
                    |data: Data| *format == Format::Json && text::has_records(data.into_stream(), options);
                let is_table = !has_extension(name, &["json"]) || data.take().is_some_and(has_records);
                is_table.then(|| Member { path: PathBuf::new(), is_minor: false }).into_iter().collect()
            }
            Holding::Book(book) => {
                let tables: Vec<usize> = (0..book.pages.len()).filter(|&page| book.is_table(page)).collect();
                let pages = tables.into_iter().map(|page| &book.pages[page]);
                pages
                    .map(|p| Member {
                        path: (&p.path).into(),
                        is_minor: p.is_hidden || is_about_data(&p.path),
                    })
                    .collect()
            }
            Holding::Archive(archive, _) => archive_members(archive, options),
        }
    }

    /// The table that a workbook or an archive means when it is named alone, and a warning if it has others.
    pub(super) fn only_member(&mut self, options: &ReadOptions) -> Result<(PathBuf, Option<String>)> {
        let mut members = self.members(Path::new(""), options);
        if members.is_empty() {
            // A file that is named may have any extension, and a sheet may have one column.
            let paths: Vec<PathBuf> = match &self.holding {
                Holding::Book(book) => book.pages.iter().map(|page| (&page.path).into()).collect(),
                Holding::Archive(archive, _) => {
                    archive.entries.iter().map(|entry| entry.path.clone()).collect()
                }
                Holding::Table(..) => Vec::new(),
            };
            members.extend(
                paths.into_iter().map(|path| Member { is_minor: is_about_data(&file_name(&path)), path }),
            );
        }
        let main: Vec<&Member> = members.iter().filter(|member| !member.is_minor).collect();
        let all = listed(members.iter().map(|member| member.path.as_path()));
        let how = |member: &Member| {
            format!("name one by adding {} to the path", quoted(&format!("/{}", member.path.display())))
        };
        match (&members[..], &main[..]) {
            ([], _) => Err(TableError::malformed("expected a table, but there is none in it")),
            ([only], _) => Ok((only.path.clone(), None)),
            (_, [main]) => {
                let warning = format!(
                    "of its tables {all}, {} was read; a name after the file's chooses another",
                    shown(&main.path)
                );
                Ok((main.path.clone(), Some(warning)))
            }
            ([first, ..], _) => Err(TableError::unsupported(format!(
                "expected one table, but it holds {all}; {}",
                how(main.first().copied().unwrap_or(first))
            ))),
        }
    }

    /// Opens the table at `member`, or the only one if that is empty.
    pub(super) fn open(&mut self, member: &Path, options: &ReadOptions) -> Result<Opened> {
        let is_alone = member.as_os_str().is_empty();
        if is_alone && self.is_container() {
            let (member, warning) = self.only_member(options)?;
            let mut opened = self.open(&member, options)?;
            opened.warnings.extend(warning.map(Warning::from));
            return Ok(opened);
        }
        let mut opened = match &mut self.holding {
            Holding::Table(format, data, is_lines) => match data.take() {
                Some(data) if is_alone => open_table(*format, data, *is_lines, options)?,
                _ => return Err(absent(format!("the file is one table, with no {} in it", shown(member)))),
            },
            Holding::Book(book) => {
                let pages = book.pages.iter().map(|page| Path::new(&page.path));
                let Some(page) = pages.clone().position(|page| page == member) else {
                    let all = listed(pages);
                    return Err(absent(format!("there is no sheet {}; the sheets are {all}", shown(member))));
                };
                Opened::new(Input::Text(book.read(page, options)?), "")
            }
            Holding::Archive(archive, last) => {
                let mut opened = open_entry(archive, last, member, options)?;
                opened.dialect.compression = Some("zip");
                opened
            }
        };
        opened.dialect.compression = opened.dialect.compression.or(self.compression);
        Ok(opened)
    }
}

fn open_table(format: Format, data: Data, is_named_lines: bool, options: &ReadOptions) -> Result<Opened> {
    let ipc = |ipc: Ipc| {
        let opened = Opened::new(Input::Typed(TypedReader::ipc(&ipc)?), "arrow");
        Ok(Opened { warnings: ipc.warning.into_iter().map(Warning::from).collect(), ..opened })
    };
    Ok(match format {
        Format::Parquet => {
            Opened::new(Input::Typed(TypedReader::parquet(Files::one(data.into_file()?))?), "parquet")
        }
        Format::ArrowFile => return ipc(Ipc::file(data.into_file()?)?),
        Format::ArrowStream => return ipc(Ipc::stream(data.into_file()?)?),
        Format::Json => Opened::new(
            Input::Text(Box::new(JsonReader::open(data.into_stream(), is_named_lines, options)?)),
            "",
        ),
        _ => Opened::new(Input::Text(Box::new(TextReader::open(data.into_stream(), options)?)), ""),
    })
}

fn archive_members(archive: &Archive, options: &ReadOptions) -> Vec<Member> {
    let mut folders = archived_parts::folders(archive, options);
    folders.retain(|_, files| archived_parts::is_one_table(files));
    let parts: foldhash::HashSet<&PathBuf> = folders.values().flat_map(|files| files.paths.iter()).collect();
    let mut members: Vec<Member> =
        folders.keys().map(|path| Member { path: path.clone(), is_minor: false }).collect();
    for entry in archive.entries.iter().filter(|entry| !parts.contains(&entry.path)) {
        let name = file_name(&entry.path);
        let itself = || vec![Member { path: PathBuf::new(), is_minor: false }];
        let inner = if may_hold_tables(&entry.path) {
            // One that cannot be opened is listed, so that its error is seen.
            let inner = Content::of_entry(archive, entry, options);
            inner.map_or_else(|_| itself(), |mut inner| inner.members(&entry.path, options))
        } else if is_table(&entry.path) {
            itself()
        } else {
            continue;
        };
        members.extend(inner.into_iter().map(|inner| Member {
            path: entry.path.iter().chain(&inner.path).collect(),
            is_minor: inner.is_minor || name.starts_with('_') || is_about_data(&name),
        }));
    }
    members
}

fn open_entry(
    archive: &Archive,
    last: &mut Option<(PathBuf, Box<Content>)>,
    member: &Path,
    options: &ReadOptions,
) -> Result<Opened> {
    if let Some(entry) = member.ancestors().find_map(|path| archive.entry(path)) {
        let mut content = match last.take() {
            Some((path, content)) if path == entry.path => content,
            _ => Box::new(Content::of_entry(archive, entry, options)?),
        };
        let opened = content.open(member.strip_prefix(&entry.path).unwrap_or(member), options);
        *last = content.is_container().then(|| (entry.path.clone(), content));
        return opened;
    }
    let Some(parts) = archived_parts::folders(archive, options).remove(member) else {
        let all = listed(archive.entries.iter().map(|entry| entry.path.as_path()));
        return Err(absent(format!("the archive has no {}; it holds {all}", shown(member))));
    };
    Opened::parts(parts)
}

fn absent(reason: String) -> TableError {
    TableError::new(TableErrorKind::Io(std::io::ErrorKind::NotFound), reason)
}

fn shown(path: &Path) -> String {
    quoted(&path.to_string_lossy())
}

pub(super) fn listed<'a>(paths: impl ExactSizeIterator<Item = &'a Path>) -> String {
    const LISTED: usize = 20;
    let more = paths.len().saturating_sub(LISTED);
    let list = paths.take(LISTED).map(shown).collect::<Vec<_>>().join(", ");
    if more > 0 { format!("{list} and {more} more") } else { list }
}
