//! The lock that keeps a second writer out of an index.
//!
//! A lock on an open file would pass to every forked child, and outlive a writer that is killed. So on
//! Unix it is a record lock, which belongs to the process. That does not tell its threads apart, and
//! ends when any of them closes the file, so they consult a list before they open it.

use std::fs::{File, TryLockError};
use std::path::{Path, PathBuf};
use std::process;
use std::sync::{Mutex, MutexGuard, PoisonError};

use super::manifest::LOCK;
use crate::{Error, Result};

/// Each locked folder, with the process that locked it: a child inherits the list.
static HELD: Mutex<Vec<(u32, PathBuf)>> = Mutex::new(Vec::new());

fn held() -> MutexGuard<'static, Vec<(u32, PathBuf)>> {
    HELD.lock().unwrap_or_else(PoisonError::into_inner)
}

pub(super) struct Lock {
    file: Option<File>,
    holder: (u32, PathBuf),
}

impl Lock {
    pub(super) fn take(folder: &Path) -> Result<Self> {
        let holder = (process::id(), folder.canonicalize().map_err(Error::io("open", folder))?);
        let locked = || Error::Locked { path: folder.to_owned() };
        let mut lock = match &mut *held() {
            held if held.contains(&holder) => return Err(locked()),
            held => {
                held.push(holder.clone());
                Self { file: None, holder }
            }
        };
        // Windows locks no file that is open only to append.
        let file = File::options().create(true).write(true).truncate(false).open(folder.join(LOCK));
        match try_lock(lock.file.insert(file.map_err(Error::io("write to", folder))?)) {
            Ok(()) => Ok(lock),
            Err(TryLockError::WouldBlock) => Err(locked()),
            Err(TryLockError::Error(cause)) => Err(Error::io("lock", folder)(cause)),
        }
    }

    /// Whether this is a forked child's copy, which locks nothing.
    pub(super) fn is_inherited(&self) -> bool {
        self.holder.0 != process::id()
    }
}

#[cfg(unix)]
fn try_lock(file: &File) -> Result<(), TryLockError> {
    use rustix::fs::{FlockOperation, fcntl_lock};
    use rustix::io::Errno;

    // A writer of format 1 holds this kind of lock.
    file.try_lock()?;
    file.unlock().map_err(TryLockError::Error)?;
    fcntl_lock(file, FlockOperation::NonBlockingLockExclusive).map_err(|cause| match cause {
        Errno::AGAIN | Errno::ACCESS => TryLockError::WouldBlock,
        other => TryLockError::Error(other.into()),
    })
}

#[cfg(not(unix))]
fn try_lock(file: &File) -> Result<(), TryLockError> {
    file.try_lock()
}

impl Drop for Lock {
    fn drop(&mut self) {
        if self.is_inherited() {
            // Closing it would end a lock that the child has taken since.
            std::mem::forget(self.file.take());
        } else {
            self.file = None;
            held().retain(|holder| *holder != self.holder);
        }
    }
}

#[cfg(all(test, unix))]
mod tests {
    use std::process::{Command, Stdio};

    use super::*;

    #[test]
    fn a_child_that_shares_the_file_does_not_keep_the_lock() {
        let folder = tempfile::tempdir().unwrap();
        let lock = Lock::take(folder.path()).unwrap();
        let shared = lock.file.as_ref().unwrap().try_clone().unwrap();
        let mut cat = Command::new("cat");
        let mut child = cat.stdin(Stdio::piped()).stdout(shared).spawn().unwrap();
        assert!(matches!(Lock::take(&folder.path().join(".")), Err(Error::Locked { .. })));
        drop(lock);
        Lock::take(folder.path()).unwrap();
        child.wait().unwrap();
    }

    #[test]
    fn a_writer_of_format_1_keeps_others_out() {
        let folder = tempfile::tempdir().unwrap();
        let file = File::create(folder.path().join(LOCK)).unwrap();
        file.lock().unwrap();
        assert!(matches!(Lock::take(folder.path()), Err(Error::Locked { .. })));
        file.unlock().unwrap();
        Lock::take(folder.path()).unwrap();
    }
}
