//! What every operation needs: the registry, threads, and someone to tell about progress.

use std::fmt;
use std::ops::ControlFlow;
use std::sync::Arc;
use std::sync::atomic::{AtomicU64, AtomicUsize, Ordering::Relaxed};

use mi_core::Registry;
use rayon::{ThreadPool, ThreadPoolBuilder};

use crate::wording::Wording;
use crate::{Error, Result};

/// More threads than any machine has cores; a larger request is a typing error.
const MAX_THREADS: usize = 4096;

type Observer = Arc<dyn Fn(Progress) -> ControlFlow<()> + Send + Sync>;
type Around = Arc<dyn Fn(&mut (dyn FnMut() + Send)) + Send + Sync>;

/// Runs estimates, searches, indexing and augmentation. It holds no data, and can be shared.
#[derive(Clone)]
pub struct Engine {
    registry: Registry,
    pool: Option<Arc<ThreadPool>>,
    observer: Option<Observer>,
    pub(crate) around: Option<Around>,
    pub(crate) wording: Wording,
}

/// How far an operation has come.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Progress {
    /// Candidate tables finished.
    pub tables_done: usize,
    /// Candidate tables to do; 0 until that is known.
    pub tables: usize,
    /// Rows read so far, over all tables.
    pub rows: u64,
}

impl Engine {
    /// An engine with the built-in implementations and all others linked into the program.
    pub fn new() -> Result<Self> {
        Ok(Self::with_registry(Registry::linked()?))
    }

    /// An engine that finds implementations in `registry`.
    pub fn with_registry(registry: Registry) -> Self {
        Self { registry, pool: None, observer: None, around: None, wording: Wording::default() }
    }

    /// Works on this many threads of its own. With 0, the default, it shares rayon's global pool.
    /// The number of threads never changes a result.
    pub fn threads(mut self, threads: usize) -> Result<Self> {
        if threads > MAX_THREADS {
            return Err(Error::Usage(format!("threads must be at most {MAX_THREADS}, not {threads}")));
        }
        let build = || ThreadPoolBuilder::new().num_threads(threads).build().map(Arc::new);
        let pool = (threads > 0).then(build).transpose();
        self.pool = pool.map_err(|cause| Error::Usage(format!("cannot start {threads} threads: {cause}")))?;
        Ok(self)
    }

    /// Calls `observer` after each batch and each table, from any thread. If it breaks, the
    /// operation ends with [`Error::Interrupted`] and leaves every file as it was.
    pub fn on_progress(
        mut self,
        observer: impl Fn(Progress) -> ControlFlow<()> + Send + Sync + 'static,
    ) -> Self {
        self.observer = Some(Arc::new(observer));
        self
    }

    /// The implementations that names refer to.
    pub fn registry(&self) -> &Registry {
        &self.registry
    }

    /// Runs `work` where its parallel parts use this engine's threads.
    pub(crate) fn install<T: Send>(&self, work: impl FnOnce() -> T + Send) -> T {
        let run = move || match &self.pool {
            Some(pool) => pool.install(work),
            None => work(),
        };
        let Some(hook) = &self.around else { return run() };
        let (mut run, mut outcome) = (Some(run), None);
        hook(&mut || outcome = run.take().map(|run| run()));
        outcome.expect("the hook runs its stage once")
    }

    pub(crate) fn tracker(&self) -> Tracker {
        Tracker { observer: self.observer.clone(), ..Tracker::default() }
    }
}

impl fmt::Debug for Engine {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Engine").field("registry", &self.registry).finish_non_exhaustive()
    }
}

/// The progress of one operation.
#[derive(Default)]
pub(crate) struct Tracker {
    observer: Option<Observer>,
    tables_done: AtomicUsize,
    tables: AtomicUsize,
    rows: AtomicU64,
}

impl Tracker {
    pub(crate) fn expect_tables(&self, count: usize) {
        self.tables.fetch_add(count, Relaxed);
    }

    pub(crate) fn table_done(&self) -> Result<()> {
        self.tables_done.fetch_add(1, Relaxed);
        self.report()
    }

    pub(crate) fn rows_read(&self, rows: usize) -> Result<()> {
        self.rows.fetch_add(rows as u64, Relaxed);
        self.report()
    }

    pub(crate) fn report(&self) -> Result<()> {
        let progress = Progress {
            tables_done: self.tables_done.load(Relaxed),
            tables: self.tables.load(Relaxed),
            rows: self.rows.load(Relaxed),
        };
        match &self.observer {
            Some(observer) if observer(progress).is_break() => Err(Error::Interrupted),
            _ => Ok(()),
        }
    }
}
