//! The host's side of a call: the four traits over C function pointers.

mod aggregator;
mod estimator;
mod hasher;
mod sampler;
mod sink;

use std::cell::Cell;
use std::ffi::{CString, c_char, c_void};
use std::sync::atomic::{AtomicBool, Ordering};
use std::sync::{Arc, Mutex, OnceLock, PoisonError};

use mi_core::{Described, Error, Info, Options, Result};
pub(crate) use sampler::SharedSampler;

use crate::abi::{MISKETCH_INVALID_OPTION, MISKETCH_OK, misketch_reply, misketch_status};

type CreateFn = unsafe extern "C" fn(
    *mut c_void,
    *const *const c_char,
    *mut *mut c_void,
    *mut misketch_reply,
) -> misketch_status;

/// What every definition has for making and freeing its states.
pub(crate) struct Lifecycle {
    pub(crate) user_data: *mut c_void,
    pub(crate) create: Option<CreateFn>,
    pub(crate) destroy: Option<unsafe extern "C" fn(*mut c_void)>,
    pub(crate) release: Option<unsafe extern "C" fn(*mut c_void)>,
}

/// A checked definition, shared by its registry entries and by the instances built from it.
pub(crate) struct Foreign<D> {
    info: Info,
    lifecycle: Lifecycle,
    /// Only its functions and sizes are used: its strings may be gone.
    definition: D,
    accepted: AtomicBool,
}

/// A definition with its options set.
pub(crate) struct Instance<D> {
    foreign: Arc<Foreign<D>>,
    state: *mut c_void,
    options: Options,
    /// The first failure of a call whose trait method cannot return one.
    failure: OnceLock<Error>,
}

// SAFETY: the pointers are only handed to the definition's functions, through `Foreign::call`, which
// serialises them unless they are declared thread-safe.
unsafe impl<D> Send for Foreign<D> {}
// SAFETY: as above.
unsafe impl<D> Sync for Foreign<D> {}
// SAFETY: as above.
unsafe impl<D> Send for Instance<D> {}
// SAFETY: as above.
unsafe impl<D> Sync for Instance<D> {}

impl<D> Foreign<D> {
    /// # Safety
    ///
    /// The definition's functions keep the promises of the ABI for as long as the result lives.
    pub(crate) unsafe fn new(info: Info, lifecycle: Lifecycle, definition: D) -> Self {
        Self { info, lifecycle, definition, accepted: AtomicBool::new(false) }
    }

    pub(crate) fn info(&self) -> &Info {
        &self.info
    }

    /// Takes over `user_data`. Until then it is the caller's, so that a refusal frees nothing.
    pub(crate) fn accept(&self) {
        self.accepted.store(true, Ordering::Relaxed);
    }

    /// `options` holds every declared option.
    pub(crate) fn create(self: &Arc<Self>, options: &Options) -> Result<Instance<D>> {
        let mut state = self.lifecycle.user_data;
        if let Some(create) = self.lifecycle.create {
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
        let options = self.info.without_defaults(options);
        Ok(Instance { foreign: Arc::clone(self), state, options, failure: OnceLock::new() })
    }

    /// One lock covers every definition that is not thread-safe, because any two may share globals.
    /// A thread that holds it may enter again, as when a callback calls back into the library.
    #[inline]
    fn call<T>(&self, function: impl FnOnce() -> T) -> T {
        static LOCK: Mutex<()> = Mutex::new(());
        thread_local!(static HAS_LOCK: Cell<bool> = const { Cell::new(false) });
        if self.info.thread_safe || HAS_LOCK.get() {
            return function();
        }
        let _guard = LOCK.lock().unwrap_or_else(PoisonError::into_inner);
        HAS_LOCK.set(true);
        let result = function();
        HAS_LOCK.set(false);
        result
    }

    /// Calls a function that says how it went, and if badly, why.
    #[inline]
    fn run(&self, function: impl FnOnce(&mut misketch_reply) -> misketch_status) -> Result<()> {
        let mut reply = misketch_reply::new(0);
        match self.call(|| function(&mut reply)) {
            MISKETCH_OK => Ok(()),
            status => Err(self.failure(status, &reply)),
        }
    }

    #[cold]
    fn failure(&self, status: misketch_status, reply: &misketch_reply) -> Error {
        self.failed(reason(status, reply))
    }

    fn failed(&self, message: impl Into<String>) -> Error {
        Error::Failed { name: self.info.name.to_owned(), message: message.into() }
    }
}

fn reason(status: misketch_status, reply: &misketch_reply) -> String {
    reply.text().unwrap_or_else(|| format!("it returned status {status} and no message"))
}

impl<D> Instance<D> {
    fn definition(&self) -> &D {
        &self.foreign.definition
    }

    /// As [`Foreign::run`], but keeps a failure for [`Described::health`], and after one calls nothing.
    /// Says whether the call succeeded.
    #[inline]
    fn attempt(&self, function: impl FnOnce(&mut misketch_reply) -> misketch_status) -> bool {
        self.failure.get().is_none() && self.foreign.run(function).map_err(|error| self.spoil(error)).is_ok()
    }

    fn spoil(&self, error: Error) {
        self.failure.get_or_init(|| error);
    }
}

impl<D> Drop for Foreign<D> {
    fn drop(&mut self) {
        if let (true, Some(release)) = (*self.accepted.get_mut(), self.lifecycle.release) {
            // SAFETY: every instance holds this value alive, so nothing uses `user_data` any more.
            self.call(|| unsafe { release(self.lifecycle.user_data) });
        }
    }
}

impl<D> Drop for Instance<D> {
    fn drop(&mut self) {
        if let Lifecycle { create: Some(_), destroy: Some(destroy), .. } = self.foreign.lifecycle {
            // SAFETY: `create` made this state, and this is its last use.
            self.foreign.call(|| unsafe { destroy(self.state) });
        }
    }
}

impl<D> Described for Instance<D> {
    fn info(&self) -> &Info {
        &self.foreign.info
    }

    fn chosen_options(&self) -> Options {
        self.options.clone()
    }

    fn health(&self) -> Result<()> {
        self.failure.get().cloned().map_or(Ok(()), Err)
    }
}
