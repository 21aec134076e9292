//! Forward selection among plain columns.

use std::ffi::{c_char, c_void};
use std::mem::MaybeUninit;

use mi_plugins::abi::misketch_status;
use mi_search::ForwardOptions;

use super::request::engine_of;
use super::{misketch_notice, misketch_progress_fn};
use crate::column::misketch_column;
use crate::decode;
use crate::error::{give, misketch_error};
use crate::pointers::{self, Growable};
use crate::store::Lent;

/// The options of `misketch_forward_select`. You own it; it is only read, so threads may share it. It can
/// grow.
#[repr(C)]
#[derive(Clone, Copy, Debug)]
pub struct misketch_forward_options {
    /// `sizeof(misketch_forward_options)`.
    pub struct_size: usize,
    /// The threads to work on; by default one for each core.
    pub threads: usize,
    /// The most columns to choose; by default there is no limit.
    pub top: usize,
    /// The seed that draws the held-out rows.
    pub seed: u64,
    /// Is told of progress, and may cancel.
    pub progress: misketch_progress_fn,
    /// Anything; it is only passed to `progress`.
    pub progress_data: *mut c_void,
    /// Whether to go on, up to `top`, with the columns above chance that are least like those so far.
    pub fill: bool,
}

// SAFETY: it is `repr(C)`, begins with its size, and holds only integers, a bool and pointers that may be NULL.
unsafe impl Growable for misketch_forward_options {}

/// A column that was chosen. Its result owns it; it is read-only, so threads may share it.
#[repr(C)]
#[derive(Clone, Copy, Debug)]
pub struct misketch_forward_step {
    /// The size of this struct in the library.
    pub struct_size: usize,
    /// Its position among the columns that were given, from 0.
    pub column: usize,
    /// What it adds on held-out rows to the columns before it, in nats.
    pub gain: f64,
    /// The share of the target that it and the columns before it explain.
    pub explained: f64,
    /// Whether it only fills the selection. Its `gain` is then 0, and `explained` stays as it was.
    pub filler: bool,
}

/// What `misketch_forward_select` chose. You own it: free it with `misketch_forward_result_free`. It is
/// read-only, so threads may share it.
#[repr(C)]
#[derive(Clone, Copy, Debug)]
pub struct misketch_forward_result {
    /// The size of this struct in the library.
    pub struct_size: usize,
    /// The columns, in the order of choice.
    pub steps: *const *const misketch_forward_step,
    /// How many there are.
    pub step_count: usize,
    /// What was noticed. The columns are called "x0", "x1" and so on, and the target "y".
    pub warnings: *const *const c_char,
    /// How many there are.
    pub warning_count: usize,
    /// The warnings, one for one, in a form for programs.
    pub notices: *const *const misketch_notice,
    /// How many there are.
    pub notice_count: usize,
}

/// Chooses among `columns` one at a time, by what each adds to those before it in predicting `target`,
/// until none adds more than chance. Rows are taken as independent, and values may be missing. Choosing
/// nothing is a success.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn misketch_forward_select(
    columns: *const misketch_column,
    column_count: usize,
    target: Option<&misketch_column>,
    options: *const misketch_forward_options,
    out: Option<&mut MaybeUninit<*mut misketch_forward_result>>,
    error: Option<&mut MaybeUninit<*mut misketch_error>>,
) -> misketch_status {
    give(out, error, || {
        // SAFETY: the caller passes columns that describe their arrays, and NULL or valid options.
        let (given, engine, columns, target) = unsafe {
            let given = pointers::grown(options, "options")?;
            let columns = decode::columns(columns, column_count, "columns")?;
            (given, engine_of!(None, given)?, columns, decode::values(target, "target")?)
        };
        let mut options = ForwardOptions::default();
        (options.top, options.seed) = (Some(given.top).filter(|&top| top != 0), given.seed);
        options.fill = given.fill;
        let chosen = engine.forward_select(&columns, &target, &options)?;
        Ok(Lent::hand_out(|store| misketch_forward_result {
            struct_size: size_of::<misketch_forward_result>(),
            steps: store.list(&chosen.steps, |_, step| misketch_forward_step {
                struct_size: size_of::<misketch_forward_step>(),
                column: step.column,
                gain: step.gain,
                explained: step.explained,
                filler: step.filler,
            }),
            step_count: chosen.steps.len(),
            warnings: store.texts(&chosen.warnings),
            warning_count: chosen.warnings.len(),
            notices: store.notices(&chosen.notices),
            notice_count: chosen.notices.len(),
        }))
    })
}

/// Frees the result of a forward selection.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn misketch_forward_result_free(result: *mut misketch_forward_result) {
    // SAFETY: the caller passes NULL or a result of this library, once.
    unsafe { Lent::free(result) }
}
