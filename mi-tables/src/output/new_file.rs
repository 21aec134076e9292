//! A file that appears whole or not at all.

use std::fs::File;
use std::io;
use std::path::{Path, PathBuf};

use tempfile::{NamedTempFile, TempPath};

/// A file that is being written, and takes its name when it is finished.
///
/// On Linux it has no name until then, so that not even a killed process leaves it behind. Elsewhere,
/// and on file systems without `O_TMPFILE`, it has a hidden one, which is removed when it is dropped.
#[derive(Debug)]
pub struct NewFile {
    file: File,
    path: PathBuf,
    hidden: Option<TempPath>,
}

impl NewFile {
    /// Begins the file that will be at `path`. If it replaces another, it gets that one's permissions.
    pub fn create(path: &Path) -> io::Result<Self> {
        let replaced = path.metadata().ok();
        if replaced.as_ref().is_some_and(|found| !found.is_file()) {
            return Err(io::Error::other("it exists and is not an ordinary file; choose another name"));
        }
        // Unlike `tempfile_in`, both give the permissions of any new file.
        let (file, hidden) = match unnamed::create(Self::folder_of(path)) {
            Some(file) => (file, None),
            None => {
                let made = hidden_beside(path, |name| File::create_new(name))?;
                let (file, name) = made.into_parts();
                (file, Some(name))
            }
        };
        replaced.map(|replaced| file.set_permissions(replaced.permissions())).transpose()?;
        Ok(Self { file, path: path.to_owned(), hidden })
    }

    /// The folder in which a file at `path` is written.
    pub fn folder_of(path: &Path) -> &Path {
        path.parent().filter(|folder| !folder.as_os_str().is_empty()).unwrap_or(Path::new("."))
    }

    /// The means to write it.
    pub fn file(&self) -> &File {
        &self.file
    }

    /// Syncs it and puts it in its place.
    pub fn finish(self) -> io::Result<()> {
        self.file.sync_all()?;
        // A link cannot replace a file, and a rename can.
        let link = || hidden_beside(&self.path, |name| unnamed::link(&self.file, name));
        let hidden = self.hidden.map_or_else(|| link().map(NamedTempFile::into_temp_path), Ok)?;
        Ok(hidden.persist(&self.path)?)
    }
}

/// Makes a file in the same folder, so that renaming it is atomic, by a name that no search finds.
fn hidden_beside<T>(path: &Path, make: impl FnMut(&Path) -> io::Result<T>) -> io::Result<NamedTempFile<T>> {
    let folder = NewFile::folder_of(path);
    tempfile::Builder::new().prefix(".mi-").make_in(folder, make).map_err(|error| {
        io::Error::new(error.kind(), format!("cannot write in {}: {error}", folder.display()))
    })
}

#[cfg(target_os = "linux")]
mod unnamed {
    use std::os::fd::AsRawFd;

    use rustix::fs::{AtFlags, CWD, Mode, OFlags};

    use super::{File, Path, PathBuf, io};

    fn in_proc(file: &File) -> PathBuf {
        format!("/proc/self/fd/{}", file.as_raw_fd()).into()
    }

    pub(super) fn create(folder: &Path) -> Option<File> {
        let flags = OFlags::TMPFILE | OFlags::WRONLY | OFlags::CLOEXEC;
        let file = rustix::fs::open(folder, flags, Mode::from(0o666)).ok()?.into();
        in_proc(&file).exists().then_some(file)
    }

    pub(super) fn link(file: &File, name: &Path) -> io::Result<()> {
        Ok(rustix::fs::linkat(CWD, in_proc(file), CWD, name, AtFlags::SYMLINK_FOLLOW)?)
    }
}

#[cfg(not(target_os = "linux"))]
mod unnamed {
    use super::{File, Path, io};

    pub(super) fn create(_: &Path) -> Option<File> {
        None
    }

    pub(super) fn link(_: &File, _: &Path) -> io::Result<()> {
        Err(io::ErrorKind::Unsupported.into())
    }
}
