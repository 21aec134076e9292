//! The plugin ABI. `misketch_plugin.h` is generated from this file.
//!
//! Within one ABI version a struct only ever gains fields at its end.
#![allow(non_camel_case_types)]

use std::ffi::{c_char, c_void};

use mi_core::Kind::{self, Labels, Numbers, Vectors};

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

/// One column of a sample. The host owns it; it is read-only and valid until the call returns.
#[repr(C)]
#[derive(Debug)]
pub struct misketch_values {
    /// What the column holds.
    pub kind: misketch_kind,
    /// Numbers in a row: 1 for numbers, 1 or more for vectors, 0 for labels.
    pub width: usize,
    /// `rows * width` finite numbers, row after row. NULL for labels.
    pub numbers: *const f64,
    /// One code a row for labels, else NULL. Equal codes mean equal labels.
    pub codes: *const u32,
    /// Every code is below this. Some codes may not occur, so it can exceed the number of rows.
    pub code_count: usize,
}

/// Two columns with no missing value, of kinds that the estimator accepts. The host owns it; it
/// is read-only and valid until the call returns.
#[repr(C)]
#[derive(Debug)]
pub struct misketch_sample {
    /// The size of this struct in the host.
    pub struct_size: usize,
    /// The number of rows, at least 1.
    pub rows: usize,
    /// The first column; after a join, the feature.
    pub x: *const misketch_values,
    /// The second column; after a join, the target.
    pub y: *const misketch_values,
}

/// Where a function writes why it failed, and an estimator its answer.
/// The host owns it; it belongs to one call on one thread.
#[repr(C)]
#[derive(Debug)]
pub struct misketch_reply {
    /// The size of this struct in the host.
    pub struct_size: usize,
    /// The estimate in nats, not clipped at 0. It starts as NaN.
    pub mi_raw: f64,
    /// The rows that were used. It starts as all of them.
    pub rows: usize,
    /// With `MISKETCH_INVALID_OPTION`, the position of that option. It starts as 0.
    pub option: usize,
    /// With any status but `MISKETCH_OK`, the reason, as NUL-terminated UTF-8. With
    /// `MISKETCH_INVALID_OPTION`, what the value must be, such as "a number above 0".
    pub message: [c_char; 512],
}

/// Declares one option. Plain data that any thread may read; its strings belong to whoever made it.
#[repr(C)]
#[derive(Clone, Copy, Debug)]
pub struct misketch_option_info {
    /// The name, as in `-o NAME=VALUE`.
    pub name: *const c_char,
    /// The value when none is given.
    pub default_value: *const c_char,
    /// One line for listings.
    pub description: *const c_char,
}

/// Defines an estimator, for a plugin's table or for `misketch_registry_add_estimator`.
///
/// You own it: the host copies the struct and its strings, which are NUL-terminated UTF-8. `flags`
/// states which threads may call the functions. None of them may throw or jump out of the call.
#[repr(C)]
#[derive(Clone, Copy, Debug)]
pub struct misketch_estimator_def {
    /// `sizeof(misketch_estimator_def)`.
    pub struct_size: usize,
    /// 1 to 64 ASCII letters, digits, '-', '_' or '.'.
    pub name: *const c_char,
    /// One line for listings.
    pub description: *const c_char,
    /// The pairs that it accepts, such as `MISKETCH_LABELS_NUMBERS`. Leave it 0 and set `kinds`, unless
    /// only some pairs of those kinds will do.
    pub pairs: misketch_pairs,
    /// `MISKETCH_THREAD_SAFE` or 0.
    pub flags: u32,
    /// Its options; NULL if there are none.
    pub options: *const misketch_option_info,
    /// The number of options.
    pub option_count: usize,
    /// Anything; the host only passes it on.
    pub user_data: *mut c_void,
    /// Checks the options and makes the state that `estimate` gets. `values` holds the text of
    /// every option in the order declared, until the call returns. `*state` starts as `user_data`.
    /// May be NULL if there are no options.
    pub create: Option<
        unsafe extern "C" fn(
            user_data: *mut c_void,
            values: *const *const c_char,
            state: *mut *mut c_void,
            reply: *mut misketch_reply,
        ) -> misketch_status,
    >,
    /// Sets `reply->mi_raw` and returns `MISKETCH_OK`, or sets `reply->message` and returns
    /// `MISKETCH_NO_ESTIMATE` or `MISKETCH_FAILED`. Required.
    pub estimate: Option<
        unsafe extern "C" fn(
            state: *mut c_void,
            sample: *const misketch_sample,
            reply: *mut misketch_reply,
        ) -> misketch_status,
    >,
    /// Frees the state of a `create` that succeeded, on the thread that is last to use it. May be
    /// NULL.
    pub destroy: Option<unsafe extern "C" fn(state: *mut c_void)>,
    /// Called once for each time that the definition was accepted, when nothing uses it any more,
    /// on the thread that is last to use it. May be NULL.
    pub release: Option<unsafe extern "C" fn(user_data: *mut c_void)>,
    /// The kinds that it accepts on either side, such as `MISKETCH_NUMBERS`. 0 leaves it to `pairs`.
    pub kinds: misketch_kind,
    /// As `estimate`, for the information between x and y that the `given_count` columns of `given`
    /// do not already hold. They have the sample's rows and no missing value, and are of kinds that
    /// it accepts. May be NULL.
    pub conditional: Option<
        unsafe extern "C" fn(
            state: *mut c_void,
            sample: *const misketch_sample,
            given: *const misketch_values,
            given_count: usize,
            reply: *mut misketch_reply,
        ) -> misketch_status,
    >,
}

/// Some bytes, with no terminating NUL. The host owns them until the call returns.
#[repr(C)]
#[derive(Clone, Copy, Debug)]
pub struct misketch_span {
    /// The first byte.
    pub data: *const c_void,
    /// The number of bytes.
    pub size: usize,
}

/// Where a function puts results whose size the host cannot know. It is valid until the call returns.
#[repr(C)]
#[derive(Debug)]
pub struct misketch_sink {
    /// The first argument of `put`.
    pub host: *mut c_void,
    /// Copies `size` bytes as the next result.
    pub put: unsafe extern "C" fn(host: *mut c_void, data: *const c_void, size: usize),
}

/// Defines a hasher. It is owned and called as a `misketch_estimator_def` is. A function that fails sets
/// `reply->message` and returns `MISKETCH_FAILED`.
#[repr(C)]
#[derive(Clone, Copy, Debug)]
pub struct misketch_hasher_def {
    /// `sizeof(misketch_hasher_def)`.
    pub struct_size: usize,
    /// 1 to 64 ASCII letters, digits, '-', '_' or '.'.
    pub name: *const c_char,
    /// One line for listings.
    pub description: *const c_char,
    /// `MISKETCH_THREAD_SAFE` or 0.
    pub flags: u32,
    /// Its options; NULL if there are none.
    pub options: *const misketch_option_info,
    /// The number of options.
    pub option_count: usize,
    /// Anything; the host only passes it on.
    pub user_data: *mut c_void,
    /// As an estimator's.
    pub create: Option<
        unsafe extern "C" fn(
            user_data: *mut c_void,
            values: *const *const c_char,
            state: *mut *mut c_void,
            reply: *mut misketch_reply,
        ) -> misketch_status,
    >,
    /// As an estimator's.
    pub destroy: Option<unsafe extern "C" fn(state: *mut c_void)>,
    /// As an estimator's.
    pub release: Option<unsafe extern "C" fn(user_data: *mut c_void)>,
    /// Sets `hashes[i]`, for each i below `count`, to the hash of the bytes from `bytes + offsets[i]` up
    /// to `bytes + offsets[i + 1]`, which may be none. Hashes must be spread evenly over all 64 bits, and
    /// depend on the bytes, the seed and the options alone. Required.
    pub hash: Option<
        unsafe extern "C" fn(
            state: *mut c_void,
            bytes: *const u8,
            offsets: *const usize,
            count: usize,
            seed: u64,
            hashes: *mut u64,
            reply: *mut misketch_reply,
        ) -> misketch_status,
    >,
}

/// Defines a sampler. It is owned and called as a `misketch_hasher_def` is.
///
/// A pass over the table with the target sees each row's key hash in turn; rows are numbered from 0.
/// Give `rank_rows`, and the host keeps the rows of lowest rank. For any other rule, give `offer` and
/// `held` in its place. The calls of one pass never overlap.
#[repr(C)]
#[derive(Clone, Copy, Debug)]
pub struct misketch_sampler_def {
    /// `sizeof(misketch_sampler_def)`.
    pub struct_size: usize,
    /// 1 to 64 ASCII letters, digits, '-', '_' or '.'.
    pub name: *const c_char,
    /// One line for listings.
    pub description: *const c_char,
    /// `MISKETCH_THREAD_SAFE` or 0.
    pub flags: u32,
    /// Its options; NULL if there are none.
    pub options: *const misketch_option_info,
    /// The number of options.
    pub option_count: usize,
    /// Anything; the host only passes it on.
    pub user_data: *mut c_void,
    /// As an estimator's.
    pub create: Option<
        unsafe extern "C" fn(
            user_data: *mut c_void,
            values: *const *const c_char,
            state: *mut *mut c_void,
            reply: *mut misketch_reply,
        ) -> misketch_status,
    >,
    /// As an estimator's.
    pub destroy: Option<unsafe extern "C" fn(state: *mut c_void)>,
    /// As an estimator's.
    pub release: Option<unsafe extern "C" fn(user_data: *mut c_void)>,
    /// Starts a pass that is to keep about `size` rows. `*pass` starts as `state`. May be NULL.
    pub begin: Option<
        unsafe extern "C" fn(
            state: *mut c_void,
            size: usize,
            seed: u64,
            pass: *mut *mut c_void,
            reply: *mut misketch_reply,
        ) -> misketch_status,
    >,
    /// Sets the rank of each of `count` rows, the first of which has the number `first_row`. Of equal
    /// ranks the earlier row is kept, and a row of rank `UINT64_MAX` never is.
    pub rank_rows: Option<
        unsafe extern "C" fn(
            pass: *mut c_void,
            keys: *const u64,
            count: usize,
            first_row: u64,
            seed: u64,
            ranks: *mut u64,
            reply: *mut misketch_reply,
        ) -> misketch_status,
    >,
    /// Sees `count` rows, and puts the numbers of those that may end up in the sample: any number of
    /// arrays of `uint64_t`, all in rising order.
    pub offer: Option<
        unsafe extern "C" fn(
            pass: *mut c_void,
            keys: *const u64,
            count: usize,
            first_row: u64,
            wanted: *const misketch_sink,
            reply: *mut misketch_reply,
        ) -> misketch_status,
    >,
    /// Puts the numbers of the wanted rows that may still end up in the sample, in any order. If `last`,
    /// no more rows come, and it puts those of the sample.
    pub held: Option<
        unsafe extern "C" fn(
            pass: *mut c_void,
            last: bool,
            rows: *const misketch_sink,
            reply: *mut misketch_reply,
        ) -> misketch_status,
    >,
    /// Frees the pass of a `begin` that succeeded. May be NULL.
    pub end: Option<unsafe extern "C" fn(pass: *mut c_void)>,
    /// Replaces each key hash of a candidate table by an evenly spread rank that depends on the hash and
    /// the seed alone. The keys of lowest rank are kept. NULL leaves the hash as the rank.
    pub rank_keys: Option<
        unsafe extern "C" fn(
            state: *mut c_void,
            hashes: *mut u64,
            count: usize,
            seed: u64,
            reply: *mut misketch_reply,
        ) -> misketch_status,
    >,
    /// Whether all rows of a candidate key are aggregated, and not its first alone. NULL means that they are.
    pub aggregates: Option<unsafe extern "C" fn(state: *mut c_void) -> bool>,
}

/// Values to be aggregated, in row order. None is missing, but a number may be infinite. The host owns
/// it; it is read-only and valid until the call returns.
#[repr(C)]
#[derive(Debug)]
pub struct misketch_fold {
    /// The size of this struct in the host.
    pub struct_size: usize,
    /// The number of values, at least 1.
    pub count: usize,
    /// For each value, the position of its key's group.
    pub which: *const u32,
    /// What the values are: one of the kinds that the aggregator accepts.
    pub kind: misketch_kind,
    /// Numbers in a value: 1 for numbers, 1 or more for vectors, 0 for labels.
    pub width: usize,
    /// `count * width` numbers, value after value. NULL for labels.
    pub numbers: *const f64,
    /// The UTF-8 text of each label, else NULL.
    pub labels: *const misketch_span,
}

/// Defines an aggregator. It is owned and called as a `misketch_hasher_def` is.
///
/// A group is what is remembered for one key: a struct of yours. The host keeps an array of them, aligned
/// to 16 bytes, and may move it between calls. A function works on `groups[which[i]]` for each i below
/// `count`, in turn. The calls on one array never overlap.
#[repr(C)]
#[derive(Clone, Copy, Debug)]
pub struct misketch_aggregator_def {
    /// `sizeof(misketch_aggregator_def)`.
    pub struct_size: usize,
    /// 1 to 64 ASCII letters, digits, '-', '_' or '.'.
    pub name: *const c_char,
    /// One line for listings.
    pub description: *const c_char,
    /// The kinds that it accepts, at least one.
    pub kinds: misketch_kind,
    /// `MISKETCH_THREAD_SAFE`, `MISKETCH_ORDER_FREE` and `MISKETCH_KEEPS_LONE_VALUE` joined with `|`, or 0.
    pub flags: u32,
    /// Its options; NULL if there are none.
    pub options: *const misketch_option_info,
    /// The number of options.
    pub option_count: usize,
    /// Anything; the host only passes it on.
    pub user_data: *mut c_void,
    /// As an estimator's.
    pub create: Option<
        unsafe extern "C" fn(
            user_data: *mut c_void,
            values: *const *const c_char,
            state: *mut *mut c_void,
            reply: *mut misketch_reply,
        ) -> misketch_status,
    >,
    /// As an estimator's.
    pub destroy: Option<unsafe extern "C" fn(state: *mut c_void)>,
    /// As an estimator's.
    pub release: Option<unsafe extern "C" fn(user_data: *mut c_void)>,
    /// The size of one group in bytes, at least 1.
    pub group_size: usize,
    /// The kind of the results for values of kind `input`. NULL means the same kind.
    pub output: Option<unsafe extern "C" fn(state: *mut c_void, input: misketch_kind) -> misketch_kind>,
    /// Makes groups, whose bytes are all zero, those of a key with no values. NULL leaves them zero.
    pub start: Option<
        unsafe extern "C" fn(
            state: *mut c_void,
            groups: *mut c_void,
            which: *const u32,
            count: usize,
            reply: *mut misketch_reply,
        ) -> misketch_status,
    >,
    /// Takes each value into its group. Required.
    pub fold: Option<
        unsafe extern "C" fn(
            state: *mut c_void,
            groups: *mut c_void,
            values: *const misketch_fold,
            reply: *mut misketch_reply,
        ) -> misketch_status,
    >,
    /// Puts the bytes that stand for each group, with one call for each. NULL stores the group's own bytes,
    /// which must then hold no pointer and no padding.
    pub save: Option<
        unsafe extern "C" fn(
            state: *mut c_void,
            groups: *mut c_void,
            which: *const u32,
            count: usize,
            saved: *const misketch_sink,
            reply: *mut misketch_reply,
        ) -> misketch_status,
    >,
    /// Takes in `later[i]`, the saved group of rows that come after those of `groups[which[i]]`. The
    /// outcome must equal that of folding all the values in turn. The bytes may come from a damaged file.
    /// If `save` is NULL, each has the size and the alignment of a group. Required.
    pub combine: Option<
        unsafe extern "C" fn(
            state: *mut c_void,
            groups: *mut c_void,
            which: *const u32,
            count: usize,
            later: *const misketch_span,
            reply: *mut misketch_reply,
        ) -> misketch_status,
    >,
    /// Puts the result of each group, with one call for each: a double, the doubles of a vector, the UTF-8
    /// text of a label, or NULL for a missing one. It leaves the groups as they are. Required.
    pub finish: Option<
        unsafe extern "C" fn(
            state: *mut c_void,
            groups: *mut c_void,
            which: *const u32,
            count: usize,
            results: *const misketch_sink,
            reply: *mut misketch_reply,
        ) -> misketch_status,
    >,
    /// Frees what the groups point to. May be NULL.
    pub clear: Option<
        unsafe extern "C" fn(state: *mut c_void, groups: *mut c_void, which: *const u32, count: usize),
    >,
}

/// What a plugin offers. The plugin owns it and never changes or frees it, so any thread may read it.
#[repr(C)]
#[derive(Debug)]
pub struct misketch_plugin {
    /// `MISKETCH_PLUGIN_ABI`. The host reads nothing else unless it knows this version.
    pub abi_version: u32,
    /// `sizeof(misketch_plugin)`, or `sizeof(misketch_exports)` if it is the head of one.
    pub struct_size: u32,
    /// A pointer to each definition.
    pub estimators: *const *const misketch_estimator_def,
    /// The number of definitions.
    pub estimator_count: usize,
}

/// The table of a plugin that offers more than estimators. Its entry point returns the address of `plugin`.
/// It lists at least one definition in all.
#[repr(C)]
#[derive(Debug)]
pub struct misketch_exports {
    /// The version, the size of this whole struct, and the estimators.
    pub plugin: misketch_plugin,
    /// A pointer to the definition of each hasher.
    pub hashers: *const *const misketch_hasher_def,
    /// The number of hashers.
    pub hasher_count: usize,
    /// A pointer to the definition of each sampler.
    pub samplers: *const *const misketch_sampler_def,
    /// The number of samplers.
    pub sampler_count: usize,
    /// A pointer to the definition of each aggregator.
    pub aggregators: *const *const misketch_aggregator_def,
    /// The number of aggregators.
    pub aggregator_count: usize,
}

const PAIRS: [(misketch_pairs, (Kind, Kind)); 6] = [
    (MISKETCH_LABELS_LABELS, (Labels, Labels)),
    (MISKETCH_LABELS_NUMBERS, (Labels, Numbers)),
    (MISKETCH_LABELS_VECTORS, (Labels, Vectors)),
    (MISKETCH_NUMBERS_NUMBERS, (Numbers, Numbers)),
    (MISKETCH_NUMBERS_VECTORS, (Numbers, Vectors)),
    (MISKETCH_VECTORS_VECTORS, (Vectors, Vectors)),
];

/// The C form of a kind.
pub fn kind_code(kind: Kind) -> misketch_kind {
    match kind {
        Labels => MISKETCH_LABELS,
        Numbers => MISKETCH_NUMBERS,
        Vectors => MISKETCH_VECTORS,
    }
}

/// The C form of a set of kinds.
pub fn kind_mask(kinds: &[Kind]) -> misketch_kind {
    kinds.iter().fold(0, |mask, &kind| mask | kind_code(kind))
}

/// The kinds in a mask. Other bits are ignored.
pub(crate) fn kinds_in(mask: misketch_kind) -> Vec<Kind> {
    [Labels, Numbers, Vectors].into_iter().filter(|&kind| mask & kind_code(kind) != 0).collect()
}

/// The C form of the flags in a description.
pub fn flag_mask(info: &mi_core::Info) -> u32 {
    (u32::from(info.thread_safe) * MISKETCH_THREAD_SAFE)
        | (u32::from(info.order_free) * MISKETCH_ORDER_FREE)
        | (u32::from(info.keeps_lone_value) * MISKETCH_KEEPS_LONE_VALUE)
}

/// The C form of the pairs that an estimator accepts.
pub fn pair_mask(info: &mi_core::Info) -> misketch_pairs {
    PAIRS.iter().filter(|(_, (x, y))| info.accepts_pair(*x, *y)).map(|(bit, _)| bit).sum()
}

/// The pairs in a mask. Other bits are ignored.
pub(crate) fn pairs_in(mask: misketch_pairs) -> Vec<(Kind, Kind)> {
    PAIRS.iter().filter(|(bit, _)| mask & bit != 0).map(|&(_, pair)| pair).collect()
}

impl misketch_span {
    pub(crate) fn of(bytes: &[u8]) -> Self {
        Self { data: bytes.as_ptr().cast(), size: bytes.len() }
    }
}

impl misketch_reply {
    #[inline]
    pub(crate) fn new(rows: usize) -> Self {
        Self { struct_size: size_of::<Self>(), mi_raw: f64::NAN, rows, option: 0, message: [0; 512] }
    }

    /// The message, even if it fills the buffer or is not UTF-8.
    pub(crate) fn text(&self) -> Option<String> {
        let bytes = self.message.iter().map(|c| c.to_ne_bytes()[0]);
        let bytes: Vec<u8> = bytes.take_while(|&byte| byte != 0).collect();
        (!bytes.is_empty()).then(|| one_line(&String::from_utf8_lossy(&bytes)))
    }

    /// Stores as many whole characters as fit.
    pub(crate) fn set_text(&mut self, text: &str) {
        let fits = (0..self.message.len()).rfind(|&end| text.is_char_boundary(end)).unwrap_or(0);
        for (slot, byte) in self.message.iter_mut().zip(text[..fits].bytes().chain([0])) {
            *slot = c_char::from_ne_bytes([byte]);
        }
    }
}

/// Text from foreign code ends up in terminals and tables, so it may hold no control character.
pub(crate) fn one_line(text: &str) -> String {
    text.replace(char::is_control, " ").trim().to_owned()
}
