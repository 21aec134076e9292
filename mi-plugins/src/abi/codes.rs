//! The constants, in the order of the header.

/// The version of the plugin ABI that this file describes.
pub const MISKETCH_PLUGIN_ABI: u32 = 1;

/// How a call went. Zero is success; treat a code that you do not know as a failure.
pub type misketch_status = i32;
/// The call succeeded.
pub const MISKETCH_OK: misketch_status = 0;
/// The input is sound but allows no estimate, as when there are too few rows. Not a fault.
pub const MISKETCH_NO_ESTIMATE: misketch_status = 1;
/// An implementation failed, or an estimator returned NaN or infinity.
pub const MISKETCH_FAILED: misketch_status = 2;
/// An option is unknown, or its value is malformed or out of range.
pub const MISKETCH_INVALID_OPTION: misketch_status = 3;

/// What a column holds, or a set of kinds joined with `|`. Never use one as a `misketch_pairs`.
pub type misketch_kind = u32;
/// Unordered categories.
pub const MISKETCH_LABELS: misketch_kind = 1;
/// Real numbers. It belongs in `kinds`; in `pairs` its value means labels against numbers.
pub const MISKETCH_NUMBERS: misketch_kind = 2;
/// Vectors of real numbers, all of one width.
pub const MISKETCH_VECTORS: misketch_kind = 4;

/// A set of pairs of kinds, joined with `|`. Each pair stands for both of its orders.
pub type misketch_pairs = u32;
/// Labels against labels.
pub const MISKETCH_LABELS_LABELS: misketch_pairs = 1;
/// Labels against numbers.
pub const MISKETCH_LABELS_NUMBERS: misketch_pairs = 2;
/// Labels against vectors.
pub const MISKETCH_LABELS_VECTORS: misketch_pairs = 4;
/// Numbers against numbers.
pub const MISKETCH_NUMBERS_NUMBERS: misketch_pairs = 8;
/// Numbers against vectors.
pub const MISKETCH_NUMBERS_VECTORS: misketch_pairs = 16;
/// Vectors against vectors.
pub const MISKETCH_VECTORS_VECTORS: misketch_pairs = 32;

/// The flag of a definition whose functions may run on several threads at once, with one state.
/// Without it, no two threads are ever inside functions of such definitions together, and those of
/// an estimator, apart from `destroy` and `release`, run only on a thread that called into the library.
pub const MISKETCH_THREAD_SAFE: u32 = 1;
/// The flag of an aggregator whose result is the same, to the last bit, in any row order.
pub const MISKETCH_ORDER_FREE: u32 = 2;
/// The flag of an aggregator whose result for one value is that value, and for none is missing.
pub const MISKETCH_KEEPS_LONE_VALUE: u32 = 4;
