//! Tells of the files of a folder in which no table was looked for or found.

use std::path::Path;

use foldhash::HashSet;
use mi_tables::{PassedOver, message, quoted};

use crate::Index;
use crate::notice::{Note, NoticeKind};

const NAMED: usize = 3;

/// Whether a file belongs to an index, or to one that is being started.
pub(super) fn is_of_index(file: &Path) -> bool {
    let is_named_so = file.file_name().is_some_and(|name| name.as_encoded_bytes().starts_with(b"misketch."));
    is_named_so || file.parent().is_some_and(Index::exists)
}

/// One line for them all. It names files of different extensions before a second of any.
pub(crate) fn note(files: &[PassedOver]) -> Option<Note> {
    let mut extensions = HashSet::default();
    let (firsts, others): (Vec<_>, Vec<_>) =
        files.iter().partition(|file| extensions.insert(file.path.extension()));
    let named: Vec<_> = firsts.iter().chain(&others).take(NAMED).map(|file| quoted(&file.name)).collect();
    let (count, named) = (files.len(), named.join(", "));
    let message = match count {
        0 => return None,
        1 => message!("1 file was passed over, as it is not a kind of table that is searched: {}", named),
        _ => message!(
            "{} files were passed over, as they are not kinds of table that are searched: {}{}",
            count,
            named,
            if count > NAMED { format!(" and {} more", count - NAMED) } else { String::new() }
        ),
    };
    Some(NoticeKind::Reading.note(message))
}
