//! The host's side of a call: an [`Estimator`] over C function pointers.

use std::borrow::Cow;
use std::cell::Cell;
use std::ffi::{CString, c_void};
use std::ptr;
use std::sync::atomic::{AtomicBool, Ordering};
use std::sync::{Arc, Mutex, PoisonError};

use mi_core::{Column, Described, Error, Estimate, Estimator, Info, NoEstimate, Options, Result, Sample};

use crate::abi::{
    self, MISKETCH_INVALID_OPTION, MISKETCH_NO_ESTIMATE, MISKETCH_OK, misketch_estimator_def, misketch_reply,
    misketch_sample, misketch_status, misketch_values,
};

type EstimateFn =
    unsafe extern "C" fn(*mut c_void, *const misketch_sample, *mut misketch_reply) -> misketch_status;

/// A checked definition, shared by its registry entries and by the estimators built from it.
pub(crate) struct Foreign {
    info: Info,
    /// Only its functions and `user_data` are used: its strings may be gone.
    definition: misketch_estimator_def,
    estimate: EstimateFn,
    accepted: AtomicBool,
}

/// An estimator with its options set.
pub(crate) struct Instance {
    foreign: Arc<Foreign>,
    state: *mut c_void,
}

// SAFETY: the pointers are only handed to the definition's functions, through `Foreign::call`, which
// serialises them unless they are declared thread-safe.
unsafe impl Send for Foreign {}
// SAFETY: as above.
unsafe impl Sync for Foreign {}
// SAFETY: as above.
unsafe impl Send for Instance {}
// SAFETY: as above.
unsafe impl Sync for Instance {}

impl Foreign {
    /// `None` if the definition has no `estimate`.
    ///
    /// # Safety
    ///
    /// The definition's functions keep the promises of the ABI for as long as the result lives.
    pub(crate) unsafe fn new(info: Info, definition: misketch_estimator_def) -> Option<Self> {
        Some(Self { info, definition, estimate: definition.estimate?, accepted: AtomicBool::new(false) })
    }

    pub(crate) fn info(&self) -> &Info {
        &self.info
    }

    /// Takes over `user_data`. Until then it is the caller's, so that a refusal frees nothing.
    pub(crate) fn accept(&self) {
        self.accepted.store(true, Ordering::Relaxed);
    }

    /// `options` holds every declared option.
    pub(crate) fn create(self: &Arc<Self>, options: &Options) -> Result<Instance> {
        let mut state = self.definition.user_data;
        if let Some(create) = self.definition.create {
            let invalid = |name: &str, expected: String| Error::InvalidOption {
                name: name.to_owned(),
                expected,
                found: options.get(name).unwrap_or_default().to_owned(),
            };
            let texts = self.info.options.iter().map(|option| {
                CString::new(options.get(option.name).unwrap_or(option.default))
                    .map_err(|_| invalid(option.name, "text with no NUL character".to_owned()))
            });
            let texts = texts.collect::<Result<Vec<_>>>()?;
            let values: Vec<_> = texts.iter().map(|text| text.as_ptr()).collect();
            let mut reply = misketch_reply::new(0);
            // SAFETY: there is one terminated string for each option, and all outlive the call.
            let status = self.call(|| unsafe { create(state, values.as_ptr(), &mut state, &mut reply) });
            match (status, self.info.options.get(reply.option)) {
                (MISKETCH_OK, _) => {}
                (MISKETCH_INVALID_OPTION, Some(option)) => {
                    return Err(invalid(option.name, reply.text().unwrap_or("another value".to_owned())));
                }
                _ => return Err(self.failure(status, &reply)),
            }
        }
        Ok(Instance { foreign: Arc::clone(self), state })
    }

    /// One lock covers every estimator that is not thread-safe, because any two may share globals.
    /// A thread that holds it may enter again, as when a callback calls back into the library.
    #[inline]
    fn call<T>(&self, function: impl FnOnce() -> T) -> T {
        static LOCK: Mutex<()> = Mutex::new(());
        thread_local!(static HELD: Cell<bool> = const { Cell::new(false) });
        if self.info.thread_safe || HELD.get() {
            return function();
        }
        let _guard = LOCK.lock().unwrap_or_else(PoisonError::into_inner);
        HELD.set(true);
        let result = function();
        HELD.set(false);
        result
    }

    #[cold]
    fn failure(&self, status: misketch_status, reply: &misketch_reply) -> Error {
        let message = reply.text().unwrap_or_else(|| format!("it returned status {status} and no message"));
        match status {
            MISKETCH_NO_ESTIMATE => NoEstimate::Other(message).into(),
            _ => self.failed(message),
        }
    }

    fn failed(&self, message: String) -> Error {
        Error::Failed { name: self.info.name.to_owned(), message }
    }
}

impl Drop for Foreign {
    fn drop(&mut self) {
        if let (true, Some(release)) = (*self.accepted.get_mut(), self.definition.release) {
            // SAFETY: every instance holds this value alive, so nothing uses `user_data` any more.
            self.call(|| unsafe { release(self.definition.user_data) });
        }
    }
}

impl Drop for Instance {
    fn drop(&mut self) {
        let definition = &self.foreign.definition;
        if let (Some(_), Some(destroy)) = (definition.create, definition.destroy) {
            // SAFETY: `create` made this state, and this is its last use.
            self.foreign.call(|| unsafe { destroy(self.state) });
        }
    }
}

impl Described for Instance {
    fn info(&self) -> &Info {
        &self.foreign.info
    }
}

impl Estimator for Instance {
    fn estimate(&self, sample: &Sample<'_>) -> Result<Estimate> {
        // Foreign code indexes by the codes, and safe code can call a sample clean that is not.
        if !sample.is_checked() {
            return self.estimate(&Sample::new(sample.x(), sample.y())?);
        }
        let foreign = &*self.foreign;
        // Foreign code reads through the pointers that its kinds promise, so this cannot be left to
        // `mutual_info`, which a caller may go around.
        let kinds = (sample.x().kind(), sample.y().kind());
        if !foreign.info.accepts_pair(kinds.0, kinds.1) {
            let name = foreign.info.name.to_owned();
            return Err(Error::UnsupportedPair { name, x: kinds.0, y: kinds.1 });
        }
        let (rows, numbers) = (sample.len(), (row_major(sample.x()), row_major(sample.y())));
        let (x, y) = (values(sample.x(), &numbers.0), values(sample.y(), &numbers.1));
        let sample = misketch_sample { struct_size: size_of::<misketch_sample>(), rows, x: &x, y: &y };
        let mut reply = misketch_reply::new(rows);
        // SAFETY: the sample is clean, of accepted kinds, and outlives the call.
        let status = foreign.call(|| unsafe { (foreign.estimate)(self.state, &sample, &mut reply) });
        if status != MISKETCH_OK {
            return Err(foreign.failure(status, &reply));
        }
        if reply.rows > rows {
            return Err(foreign.failed(format!("it claims to have used {} of {rows} rows", reply.rows)));
        }
        Estimate::new(self, reply.mi_raw, reply.rows)
    }
}

/// The numbers of a column. Only a matrix in another layout is copied.
#[inline(always)]
fn row_major<'a>(column: &'a Column<'_>) -> Cow<'a, [f64]> {
    match column {
        Column::Labels(_) => Cow::Borrowed(&[]),
        Column::Numbers(numbers) => Cow::Borrowed(numbers),
        Column::Vectors(matrix) => {
            matrix.as_slice().map_or_else(|| matrix.iter().copied().collect(), Cow::Borrowed)
        }
    }
}

#[inline(always)]
fn values(column: &Column<'_>, numbers: &[f64]) -> misketch_values {
    let (width, numbers, codes, code_count) = match column {
        Column::Labels(labels) => (0, ptr::null(), labels.codes().as_ptr(), labels.code_count()),
        Column::Numbers(_) => (1, numbers.as_ptr(), ptr::null(), 0),
        Column::Vectors(matrix) => (matrix.ncols(), numbers.as_ptr(), ptr::null(), 0),
    };
    misketch_values { kind: abi::kind_code(column.kind()), width, numbers, codes, code_count }
}
