//! The one file that says what an index consists of. Replacing it is what commits a change.

use std::fs;
use std::io::{self, Write};
use std::path::{Path, PathBuf};

use mi_core::KeyRules;
use serde::{Deserialize, Serialize};

use super::disk::{self, NewFile};
use crate::options::Settings;
use crate::{Error, Result};

pub(super) const MANIFEST: &str = "misketch.manifest";
pub(super) const NEW_MANIFEST: &str = "misketch.manifest.new";
/// Created before anything else, so it also marks a folder whose first build was cut short.
pub(super) const LOCK: &str = "misketch.lock";
const MAGIC: &[u8; 8] = b"MISKINDX";
pub(super) const VERSION: u32 = 3;

/// Stored: the fields may not change.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub(super) struct Manifest {
    /// That of its segments too. It is stored in front of the rest.
    #[serde(skip)]
    pub(super) version: u32,
    pub(super) settings: Settings,
    /// Segment numbers are never reused, so a reader cannot open a newer file under an old name.
    pub(super) next_segment: u64,
    pub(super) segments: Vec<SegmentEntry>,
}

/// Stored: the fields may not change.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub(super) struct SegmentEntry {
    pub(super) number: u64,
    /// The file ends with its directory, which begins here.
    pub(super) directory_offset: u64,
    pub(super) len: u64,
    /// The directory's checksum, which ties the file to this entry.
    pub(super) checksum: [u8; 8],
    /// The tables that were removed or replaced since the file was written, in rising order.
    pub(super) removed: Vec<u32>,
}

/// The settings as format 1 stores them.
#[derive(Deserialize)]
struct OldSettings {
    size: usize,
    seed: u64,
    hasher: String,
    key_rules: KeyRules,
}

impl From<OldSettings> for Settings {
    fn from(OldSettings { size, seed, hasher, key_rules }: OldSettings) -> Self {
        let (aggs, format_1_keys) = (vec!["auto".to_owned()], key_rules == KeyRules::Exact);
        Self { size, seed, hasher, key_rules, aggs, format_1_keys, ..Self::default() }
    }
}

/// Whether `folder` is that of an index, sound or not.
pub(super) fn is_index(folder: &Path) -> bool {
    [MANIFEST, LOCK].iter().any(|name| folder.join(name).exists())
}

pub(super) fn segment_path(folder: &Path, number: u64) -> PathBuf {
    folder.join(format!("{number:08}.segment"))
}

/// The number of a segment, if the file is named as one.
pub(super) fn segment_number(name: &str) -> Option<u64> {
    let number = name.strip_suffix(".segment")?.parse().ok()?;
    (segment_path(Path::new(""), number) == Path::new(name)).then_some(number)
}

impl Manifest {
    /// The manifest in `folder`, or `None` if it has none.
    pub(super) fn read(folder: &Path) -> Result<Option<Self>> {
        let path = folder.join(MANIFEST);
        let bytes = match fs::read(&path) {
            Err(error) if error.kind() == io::ErrorKind::NotFound => return Ok(None),
            other => other.map_err(Error::io("read", path))?,
        };
        let damaged = |detail: &str| Error::Damaged {
            path: folder.to_owned(),
            detail: format!("its manifest {detail}"),
        };
        let header = bytes.strip_prefix(MAGIC).and_then(<[u8]>::split_first_chunk);
        let (version, body) = header.ok_or_else(|| damaged("does not begin as one should"))?;
        match u32::from_le_bytes(*version) {
            version @ 2..=VERSION => disk::unseal(body)
                .map(|read| Some(Self { version, ..read }))
                .ok_or_else(|| damaged("fails its checksum")),
            1 => {
                let (settings, next_segment, segments): (OldSettings, _, _) =
                    disk::unseal(body).ok_or_else(|| damaged("fails its checksum"))?;
                Ok(Some(Self { version: 1, settings: settings.into(), next_segment, segments }))
            }
            0 => Err(damaged("has format version 0")),
            found => Err(Error::NewerFormat { path: folder.to_owned(), found, supported: VERSION }),
        }
    }

    pub(super) fn to_bytes(&self) -> Vec<u8> {
        [MAGIC, &VERSION.to_le_bytes()[..], &disk::seal(self)].concat()
    }

    /// Replaces the manifest in `folder`. If this fails, the old one is still in place.
    pub(super) fn replace(&self, folder: &Path) -> io::Result<()> {
        let mut file = NewFile::create(&folder.join(NEW_MANIFEST))?;
        file.write_all(&self.to_bytes())?;
        file.sync()?;
        // The segments' names must be durable before a manifest that refers to them is.
        disk::sync_folder(folder)?;
        disk::rename(&folder.join(NEW_MANIFEST), &folder.join(MANIFEST))
    }
}
