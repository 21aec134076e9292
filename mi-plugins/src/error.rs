//! Why a plugin cannot be loaded.

use std::any::Any;
use std::path::PathBuf;

use crate::abi::MISKETCH_PLUGIN_ABI;

/// Why a plugin cannot be loaded. The registry is as it was before.
#[derive(Debug, thiserror::Error)]
#[non_exhaustive]
pub enum Error {
    /// The file does not exist or cannot be read.
    #[error("cannot read the plugin {path:?}: {cause}")]
    #[non_exhaustive]
    Unreadable {
        /// The file.
        path: PathBuf,
        /// What the system said.
        cause: std::io::Error,
    },
    /// The dynamic linker refused the file.
    #[error("{path:?} is not a shared library that this system can load: {reason}")]
    #[non_exhaustive]
    NotALibrary {
        /// The file.
        path: PathBuf,
        /// What the linker said.
        reason: String,
    },
    /// The library does not export the entry point.
    #[error(
        "{path:?} is not a misketch plugin: it exports no function misketch_plugin_entry; \
         define it as in misketch_plugin.h, or with export! in Rust"
    )]
    #[non_exhaustive]
    NoEntryPoint {
        /// The file.
        path: PathBuf,
    },
    /// The plugin was built for another version of the ABI.
    #[error(
        "the plugin {path:?} has ABI version {found}, and version {MISKETCH_PLUGIN_ABI} is expected; \
         rebuild it against this release of misketch"
    )]
    #[non_exhaustive]
    AbiVersion {
        /// The file.
        path: PathBuf,
        /// The plugin's version.
        found: u32,
    },
    /// The plugin's table is short or malformed, or a name in it is invalid or taken.
    #[error("cannot use the plugin {path:?}: {reason}")]
    #[non_exhaustive]
    Refused {
        /// The file.
        path: PathBuf,
        /// What is wrong.
        reason: String,
    },
}

impl From<Error> for mi_core::Error {
    fn from(error: Error) -> Self {
        Self::Other(error.to_string())
    }
}

/// What a caught panic said.
pub fn panic_message(payload: Box<dyn Any + Send>) -> String {
    match payload.downcast::<String>() {
        Ok(text) => *text,
        Err(other) => other.downcast_ref::<&str>().copied().unwrap_or("no message").to_owned(),
    }
}
