//! Formats of files.
