//! Progress reports from long computations, and their abort, on any thread.

use crate::error::{Error, Result};
use std::sync::atomic::{AtomicBool, AtomicUsize, Ordering};

/// How many reports a job sends at most.
const REPORTS: usize = 100;

/// Where a computation sends the share of its work that is done, and learns that it was aborted.
#[derive(Clone, Copy)]
pub struct Progress<'a> {
    listener: Option<&'a (dyn Fn(f64) + Sync)>,
    abort: Option<&'a AtomicBool>,
}

impl<'a> Progress<'a> {
    /// Reports nothing, and is never aborted.
    pub const SILENT: Progress<'static> = Progress { listener: None, abort: None };

    /// Another thread may set `abort` at any time, and must never clear it.
    pub fn new(listener: &'a (dyn Fn(f64) + Sync), abort: &'a AtomicBool) -> Self {
        Progress { listener: Some(listener), abort: Some(abort) }
    }

    /// For the inner parts of a job whose outer loop reports.
    pub fn quiet(self) -> Self {
        Progress { listener: None, ..self }
    }

    /// A loop that skips work when this holds must `check` before its results are used.
    pub fn aborted(self) -> bool {
        self.abort.is_some_and(|abort| abort.load(Ordering::Relaxed))
    }

    pub fn check(self) -> Result<()> {
        if self.aborted() { Err(Error::Aborted) } else { Ok(()) }
    }

    /// Divides the work into `total` equal steps.
    pub fn steps(self, total: usize) -> Steps<'a> {
        Steps { progress: self, total: total.max(1), done: AtomicUsize::new(0) }
    }
}

/// A counter that parallel tasks share.
pub struct Steps<'a> {
    progress: Progress<'a>,
    total: usize,
    done: AtomicUsize,
}

impl Steps<'_> {
    pub fn advance(&self) {
        let Some(listener) = self.progress.listener else { return };
        let done = self.done.fetch_add(1, Ordering::Relaxed) + 1;
        if done.is_multiple_of(self.total.div_ceil(REPORTS)) {
            listener((done as f64 / self.total as f64).min(1.0));
        }
    }
}
