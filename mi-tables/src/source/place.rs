//! A path to a table, which may go on past a file to one of the tables inside it.

use std::fs::File;
use std::path::{Path, PathBuf};
use std::sync::{Arc, Mutex, OnceLock, PoisonError};

use foldhash::HashSet;

use super::content::{Content, Opened, listed};
use super::file_names::{JSON, has_extension, may_hold_tables};
use super::folder::Contents;
use crate::bytes::{Data, SharedFile};
use crate::reader::Input;
use crate::text::JsonReader;
use crate::{ReadOptions, Result};

/// The part of a path that is on disk, and the rest: `book.xlsx` and `Data`.
pub(crate) fn split(path: &Path) -> (&Path, &Path) {
    let file = path.ancestors().find(|found| found.exists()).filter(|found| found.is_file());
    file.and_then(|file| Some((file, path.strip_prefix(file).ok()?))).unwrap_or((path, Path::new("")))
}

/// Keeps a file open until each of its tables has been read, since opening a workbook may take as long as
/// reading all its sheets.
struct Shelf {
    unread: HashSet<PathBuf>,
    content: Option<Content>,
}

#[derive(Clone)]
pub(super) struct Place {
    pub(super) path: PathBuf,
    /// A copy of a pipe, which is made on first use.
    spool: Arc<OnceLock<Result<SharedFile>>>,
    shelf: Option<Arc<Mutex<Shelf>>>,
}

fn content(file: &Path, options: &ReadOptions) -> Result<Content> {
    Content::new(Data::File(SharedFile::open(file)?), file, options)
}

impl Place {
    pub(super) fn new(path: PathBuf) -> Self {
        Self { path, spool: Arc::default(), shelf: None }
    }

    /// The tables in a file that are worth searching. A file that cannot be opened is listed itself, so
    /// that its error is seen, or a raised limit lets it be read.
    pub(super) fn all_in(file: &Path) -> Vec<Self> {
        let options = ReadOptions::default();
        let Ok(members) = content(file, &options).map(|mut content| content.members(file, &options)) else {
            return vec![Self::new(file.to_owned())];
        };
        let unread = members.iter().map(|member| member.path.clone()).collect();
        let shelf = (members.len() > 1).then(|| Arc::new(Mutex::new(Shelf { unread, content: None })));
        let place = |inner: &Path| Self { shelf: shelf.clone(), ..Self::new(joined(file, inner)) };
        members.iter().map(|member| place(&member.path)).collect()
    }

    /// The one path that the table has, however it was named.
    pub(super) fn location(&self) -> Option<PathBuf> {
        let ((file, member), options) = (split(&self.path), ReadOptions::default());
        let real = dunce::canonicalize(file).ok()?;
        if member.as_os_str().is_empty() && file.is_file() && may_hold_tables(file) {
            let container = content(file, &options).ok().filter(Content::is_container);
            if let Some((only, _)) = container.and_then(|mut content| content.only_member(&options).ok()) {
                return Some(real.join(only));
            }
        }
        Some(joined(&real, member))
    }

    pub(super) fn open(&self, options: &ReadOptions) -> Result<Opened> {
        let (file, member) = split(&self.path);
        match (file.metadata()?, &self.shelf) {
            (found, _) if found.is_dir() => open_folder(file, options),
            (found, _) if !found.is_file() => {
                let copy = self.spool.get_or_init(|| SharedFile::spool(File::open(file)?)).clone()?;
                Content::new(Data::File(copy), file, options)?.open(member, options)
            }
            _ if has_extension(file, &JSON) && !member.as_os_str().is_empty() => {
                open_array(file, member, options)
            }
            (_, None) => content(file, options)?.open(member, options),
            (_, Some(shelf)) => {
                let mut shelf = shelf.lock().unwrap_or_else(PoisonError::into_inner);
                shelf.unread.remove(member);
                let mut content = shelf.content.take().map_or_else(|| content(file, options), Ok)?;
                let opened = content.open(member, options);
                shelf.content = (!shelf.unread.is_empty()).then_some(content);
                opened
            }
        }
    }
}

/// Joining an empty path would add a slash.
fn joined(file: &Path, member: &Path) -> PathBuf {
    if member.as_os_str().is_empty() { file.to_owned() } else { file.join(member) }
}

/// Opens an array that is named as if its JSON file were a folder.
fn open_array(file: &Path, member: &Path, options: &ReadOptions) -> Result<Opened> {
    let (data, compression) = Data::File(SharedFile::open(file)?).unpacked(options)?;
    let path: String = member.iter().flat_map(|part| ["/".into(), part.to_string_lossy()]).collect();
    let reader = JsonReader::open_at(data.into_stream(), &path, options)?;
    let mut opened = Opened::new(Input::Text(Box::new(reader)), "");
    opened.dialect.compression = compression;
    Ok(opened)
}

fn open_folder(folder: &Path, options: &ReadOptions) -> Result<Opened> {
    let contents = Contents::of_table(folder)?;
    let mut opened = Opened::parts(contents.files(folder, options))?;
    let others: Vec<_> = contents.strangers().map(|path| path.strip_prefix(folder).unwrap_or(path)).collect();
    if !others.is_empty() {
        let others = listed(others.into_iter());
        opened
            .warnings
            .push(format!("only its Parquet files were read as its parts, and not {others}").into());
    }
    Ok(opened)
}
