//! The sizes of sketches, and of the chunks that rows are read in.

/// The size of a sketch unless [`Sketcher::size`](crate::Sketcher::size) sets another.
pub const DEFAULT_SIZE: usize = 1024;

/// The largest size that [`Sketcher::size`](crate::Sketcher::size) accepts.
pub const MAX_SIZE: usize = 1 << 24;

/// The size of a sketch that keeps everything.
pub(crate) const UNBOUNDED: usize = usize::MAX;

/// Rows handled at a time, so that their hashes stay in the first-level cache.
pub(crate) const CHUNK: usize = 1024;
