//! Where work runs: without the GIL, within reach of Ctrl-C, and never on rayon's global pool. That
//! pool cannot be restarted, so a forked child would wait for ever on threads that it does not have.

use std::cell::RefCell;
use std::ops::ControlFlow;
use std::sync::atomic::{AtomicBool, Ordering::Relaxed};
use std::sync::mpsc::{self, RecvTimeoutError};
use std::sync::{Arc, Mutex, PoisonError};
use std::time::Duration;
use std::{env, mem, process, thread};

use crate::spelling::WORDING;
use mi_search::Engine;
use mi_search::front_end::worded;
use pyo3::prelude::*;
use rayon::{ThreadPool, ThreadPoolBuilder};

use crate::errors::{Error, Result, guarded};
use crate::registry;

const MAX_THREADS: usize = 4096;
const SIGNAL_INTERVAL: Duration = Duration::from_millis(20);

/// The `threads` argument. `None` is `RAYON_NUM_THREADS`, or else every core.
#[derive(Clone, Copy, Default, PartialEq)]
pub(crate) struct Threads(Option<usize>);

impl Threads {
    pub(crate) const ONE: Self = Self(Some(1));

    pub(crate) fn new(threads: Option<i64>) -> Result<Self> {
        match threads {
            Some(count) if !(0..=MAX_THREADS as i64).contains(&count) => Err(Error::value(format!(
                "threads must be from 1 to {MAX_THREADS}, or None for all cores, not {count}"
            ))),
            _ => Ok(Self(threads.filter(|&count| count > 0).map(|count| count as usize))),
        }
    }

    fn count(self) -> usize {
        let from_environment = || env::var("RAYON_NUM_THREADS").ok()?.parse().ok().filter(|&count| count > 0);
        self.0
            .or_else(from_environment)
            .unwrap_or_else(|| thread::available_parallelism().map_or(1, usize::from))
    }

    /// A pool of this size. The default one is shared. Any other belongs to the calling thread, so
    /// that callers who each ask for one thread do not queue for the same one.
    pub(crate) fn pool(self, _: Python<'_>) -> Result<Arc<ThreadPool>> {
        static SHARED: Mutex<Kept> = Mutex::new(Kept(None));
        thread_local!(static OWN: RefCell<Kept> = const { RefCell::new(Kept(None)) });
        match self.0 {
            None => SHARED.lock().unwrap_or_else(PoisonError::into_inner).get(self),
            Some(_) => OWN.with_borrow_mut(|kept| kept.get(self)),
        }
    }
}

/// A pool, with the process that started it and the size that was asked for.
struct Kept(Option<(u32, Threads, Arc<ThreadPool>)>);

impl Kept {
    fn get(&mut self, threads: Threads) -> Result<Arc<ThreadPool>> {
        if let Some((owner, size, pool)) = &self.0
            && (*owner, *size) == (process::id(), threads)
        {
            return Ok(Arc::clone(pool));
        }
        let pool = Arc::new(start(threads.count())?);
        *self = Self(Some((process::id(), threads, Arc::clone(&pool))));
        Ok(pool)
    }
}

impl Drop for Kept {
    fn drop(&mut self) {
        // Stopping a parent's pool takes locks that its threads may have held at the fork.
        mem::forget(self.0.take_if(|(owner, ..)| *owner != process::id()));
    }
}

fn start(count: usize) -> Result<ThreadPool> {
    let pool = ThreadPoolBuilder::new().num_threads(count).build();
    pool.map_err(|cause| Error::runtime(format!("cannot start {count} threads: {cause}")))
}

/// Runs `work` on this thread without the GIL.
pub(crate) fn detached<T: Send>(py: Python<'_>, work: impl FnOnce() -> Result<T> + Send) -> Result<T> {
    py.detach(|| guarded(work))
}

/// Runs `work` on another thread while this one runs Python's signal handlers. If a handler raises,
/// the engine is told to stop, and the exception is raised once it has.
pub(crate) fn interruptible<T: Send>(
    py: Python<'_>,
    threads: Threads,
    work: impl FnOnce(&Engine) -> Result<T> + Send,
) -> Result<T> {
    let stop = Arc::new(AtomicBool::new(false));
    let stopped = Arc::clone(&stop);
    let engine = engine(py, threads)?.on_progress(move |_| {
        if stopped.load(Relaxed) { ControlFlow::Break(()) } else { ControlFlow::Continue(()) }
    });
    // On a pool's thread, even what the engine does outside its own pool stays off the global one.
    let runner = start(1)?;
    detached(py, || {
        let (sender, receiver) = mpsc::channel();
        runner.in_place_scope(|scope| {
            scope.spawn(move |_| drop(sender.send(guarded(|| work(&engine)))));
            loop {
                let outcome = receiver.recv_timeout(SIGNAL_INTERVAL);
                // An interpreter that is shutting down has no handlers to run.
                if let Some(Err(signal)) = Python::try_attach(|py| py.check_signals()) {
                    stop.store(true, Relaxed);
                    return Err(signal.into());
                }
                match outcome {
                    Ok(outcome) => return outcome,
                    Err(RecvTimeoutError::Timeout) => {}
                    Err(lost) => return Err(Error::runtime(lost)),
                }
            }
        })
    })
}

/// As [`interruptible`], unless the estimator may only be called on the caller's thread.
pub(crate) fn with_estimator<T: Send>(
    py: Python<'_>,
    threads: Threads,
    (name, options): (&str, &mi_core::Options),
    work: impl FnOnce(&Engine) -> Result<T> + Send,
) -> Result<T> {
    if registry::estimator(py, name, options)?.info().thread_safe {
        return interruptible(py, threads, work);
    }
    let engine = engine(py, threads)?;
    detached(py, || work(&engine))
}

fn engine(py: Python<'_>, threads: Threads) -> Result<Engine> {
    Ok(worded(Engine::with_registry(registry::current(py)?.as_ref().clone()), WORDING)
        .threads(threads.count())?)
}
