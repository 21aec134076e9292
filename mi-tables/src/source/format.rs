//! Tells a file's format from its first bytes.

use std::path::Path;

use super::file_names::{JSON, JSON_LINES, has_extension, is_typed};
use crate::{Result, TableError, text};

#[derive(Clone, Copy, PartialEq)]
pub(super) enum Format {
    Text,
    Json,
    Parquet,
    ArrowFile,
    ArrowStream,
    /// An archive, or a workbook of any format but the next.
    Zip,
    Xls,
}

impl Format {
    /// This many bytes are enough to tell.
    pub(super) const HEAD: u64 = 512;

    pub(super) fn of(head: &[u8], name: &Path) -> Result<Self> {
        let other = match head {
            // A header may begin with the letters PAR1, but then printable text follows.
            [b'P', b'A', b'R', b'1', rest @ ..]
                if !rest.iter().take(6).all(|b| b.is_ascii_graphic() || b.is_ascii_whitespace()) =>
            {
                return Ok(Self::Parquet);
            }
            [b'A', b'R', b'R', b'O', b'W', b'1', 0, ..] => return Ok(Self::ArrowFile),
            [0xff, 0xff, 0xff, 0xff, ..] => return Ok(Self::ArrowStream),
            [b'P', b'K', 3, 4, ..] | [b'P', b'K', 5, 6, ..] => return Ok(Self::Zip),
            [0xd0, 0xcf, 0x11, 0xe0, ..] => return Ok(Self::Xls),
            [b'B', b'Z', b'h', _, b'1', b'A', b'Y', ..] | [0xfd, b'7', b'z', b'X', b'Z', ..] => {
                "bzip2 or xz data; unpack it, or use gzip or zstd"
            }
            [b'7', b'z', 0xbc, 0xaf, ..] | [b'R', b'a', b'r', b'!', 0x1a, ..] => {
                "a 7z or RAR archive; unpack it"
            }
            _ if head.get(257..263).is_some_and(|mark| mark == b"ustar\0" || mark == b"ustar ")
                && head.contains(&0) =>
            {
                "a tar archive; unpack it"
            }
            [0x1f, 0x8b, ..] => "data that is compressed twice; unpack it once",
            [b'F', b'E', b'A', b'1', ..] if is_typed(name) => "Feather version 1; write it as version 2",
            [_, ..] if is_typed(name) => {
                let reason =
                    "it is named as Parquet or Arrow but does not begin as they do; if it is text, rename it";
                return Err(TableError::malformed(reason));
            }
            _ if text::is_json(head) => return Ok(Self::Json),
            // `[]` and `{}` would be a header alone, and so might a comment, a Markdown fence or a page of HTML.
            [b'[' | b'{' | b'/' | b'`' | b'<', ..]
                if has_extension(name, &JSON) || has_extension(name, &JSON_LINES) =>
            {
                return Ok(Self::Json);
            }
            _ => return Ok(Self::Text),
        };
        Err(TableError::malformed(format!("expected a table, but found {other}")))
    }
}
