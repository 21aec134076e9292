//! Progress and cancellation. Workers make the reports, and the calling thread passes them on.

use std::ffi::c_void;
use std::ops::{ControlFlow, Deref};
use std::panic::resume_unwind;
use std::sync::atomic::{AtomicBool, Ordering::Relaxed};
use std::sync::mpsc::{self, Sender};
use std::sync::{Arc, Mutex, MutexGuard, PoisonError};
use std::thread::{self, ThreadId};

use mi_search::{Engine, Progress};

/// How far an operation has come. The library owns it until the callback returns.
#[repr(C)]
#[derive(Clone, Copy, Debug)]
pub struct misketch_progress {
    /// The size of this struct in the library.
    pub struct_size: usize,
    /// Candidate tables finished.
    pub tables_done: usize,
    /// Candidate tables to do; 0 until that is known.
    pub tables: usize,
    /// Rows read so far, over all tables.
    pub rows: u64,
}

/// Is called after each batch and each table, on the calling thread, while the worker that reports
/// waits. It returns 0 to go on. Anything else ends the operation with `MISKETCH_CANCELLED`, and
/// leaves every file as it was.
pub type misketch_progress_fn =
    Option<unsafe extern "C" fn(progress_data: *mut c_void, progress: *const misketch_progress) -> i32>;

/// A worker's report. The worker waits until the sender is dropped.
type Message = (Progress, Sender<()>);

struct Relay {
    callback: unsafe extern "C" fn(*mut c_void, *const misketch_progress) -> i32,
    /// The address of the user's data, which only the calling thread turns back into a pointer.
    data: usize,
    caller: ThreadId,
    /// Set while the calling thread listens.
    line: Mutex<Option<Sender<Message>>>,
    cancelled: AtomicBool,
}

/// An engine that reports to the caller's callback, if there is one, on the thread that made it.
pub(super) struct Observed {
    engine: Engine,
    relay: Option<Arc<Relay>>,
}

impl Observed {
    /// # Safety
    ///
    /// `callback` may be called with `data` for as long as the engine lives.
    pub(super) unsafe fn new(engine: Engine, callback: misketch_progress_fn, data: *mut c_void) -> Self {
        let Some(callback) = callback else { return Self { engine, relay: None } };
        let (data, caller) = (data.expose_provenance(), thread::current().id());
        let relay =
            Arc::new(Relay { callback, data, caller, line: Mutex::default(), cancelled: false.into() });
        let (reporter, listener) = (Arc::clone(&relay), Arc::clone(&relay));
        let engine = engine.on_progress(move |progress| reporter.report(progress));
        Self {
            engine: mi_search::front_end::around(engine, move |stage| listener.listen(stage)),
            relay: Some(relay),
        }
    }

    /// Runs an operation as one stage. That is for one that keeps its own thread busy while workers report.
    pub(super) fn whole<T: Send>(&self, operation: impl FnOnce(&Engine) -> T + Send) -> T {
        match &self.relay {
            Some(relay) => relay.listen(|| operation(&self.engine)),
            None => operation(&self.engine),
        }
    }
}

impl Deref for Observed {
    type Target = Engine;

    fn deref(&self) -> &Engine {
        &self.engine
    }
}

impl Relay {
    fn line(&self) -> MutexGuard<'_, Option<Sender<Message>>> {
        self.line.lock().unwrap_or_else(PoisonError::into_inner)
    }

    fn report(&self, progress: Progress) -> ControlFlow<()> {
        if thread::current().id() == self.caller {
            self.call(progress);
        } else {
            let (answer, answered) = mpsc::channel();
            // If nobody listens, `answer` is dropped here and there is no wait.
            drop(self.line().as_ref().map(move |line| line.send((progress, answer))));
            let _ = answered.recv();
        }
        if self.cancelled.load(Relaxed) { ControlFlow::Break(()) } else { ControlFlow::Continue(()) }
    }

    fn call(&self, Progress { tables_done, tables, rows, .. }: Progress) {
        let progress =
            misketch_progress { struct_size: size_of::<misketch_progress>(), tables_done, tables, rows };
        let data = std::ptr::with_exposed_provenance_mut(self.data);
        // SAFETY: the promise made to `Observed::new`.
        if !self.cancelled.load(Relaxed) && unsafe { (self.callback)(data, &progress) } != 0 {
            self.cancelled.store(true, Relaxed);
        }
    }

    /// Runs a stage on another thread, and passes on its reports until it ends.
    fn listen<T: Send>(&self, stage: impl FnOnce() -> T + Send) -> T {
        /// Ends the listening even if the stage panics.
        struct HangUp<'a>(&'a Relay);
        impl Drop for HangUp<'_> {
            fn drop(&mut self) {
                *self.0.line() = None;
            }
        }

        if thread::current().id() != self.caller {
            return stage();
        }
        let (line, messages) = mpsc::channel();
        *self.line() = Some(line);
        thread::scope(|scope| {
            let worker = scope.spawn(|| {
                let _end = HangUp(self);
                stage()
            });
            for (progress, _answer) in messages {
                self.call(progress);
            }
            worker.join().unwrap_or_else(|panic| resume_unwind(panic))
        })
    }
}
