//! A progress bar on standard error, for work that takes long enough to want one.

use std::io::IsTerminal;
use std::ops::ControlFlow;
use std::sync::{Arc, OnceLock};
use std::time::{Duration, Instant};

use indicatif::{HumanCount, ProgressBar, ProgressStyle};
use mi_search::{Engine, Progress};

/// Work that ends sooner than this shows no bar.
const PATIENCE: Duration = Duration::from_millis(400);

pub(crate) struct Bar(Arc<OnceLock<ProgressBar>>);

impl Bar {
    pub(crate) fn new() -> Self {
        Self(Arc::default())
    }

    /// Has the engine move the bar, if standard error is a terminal.
    pub(crate) fn watch(&self, engine: Engine) -> Engine {
        if !std::io::stderr().is_terminal() {
            return engine;
        }
        let (bar, started) = (Arc::clone(&self.0), Instant::now());
        engine.on_progress(move |progress| {
            if started.elapsed() >= PATIENCE {
                show(bar.get_or_init(ProgressBar::no_length), progress);
            }
            ControlFlow::Continue(())
        })
    }

    pub(crate) fn clear(&self) {
        self.0.get().inspect(|bar| bar.finish_and_clear());
    }
}

fn show(bar: &ProgressBar, progress: Progress) {
    if bar.length() != Some(progress.tables as u64) {
        let template =
            if progress.tables == 0 { "{spinner} {msg}" } else { "{bar:30} {pos}/{len} tables, {msg}" };
        bar.set_style(
            ProgressStyle::with_template(template).unwrap_or_else(|_| ProgressStyle::default_bar()),
        );
        bar.set_length(progress.tables as u64);
    }
    bar.set_position(progress.tables_done as u64);
    bar.set_message(format!("{} rows read", HumanCount(progress.rows)));
}
