//! Progress reports from long computations, on any thread.

use std::sync::atomic::{AtomicUsize, Ordering};

/// How many reports a job sends at most.
const REPORTS: usize = 100;

/// Where a computation sends the share of its work that is done.
#[derive(Clone, Copy)]
pub struct Progress<'a>(Option<&'a (dyn Fn(f64) + Sync)>);

impl<'a> Progress<'a> {
    /// For tests, and for the inner parts of a job whose outer loop reports.
    pub const SILENT: Progress<'static> = Progress(None);

    pub fn to(listener: &'a (dyn Fn(f64) + Sync)) -> Self {
        Progress(Some(listener))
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
        let Some(listener) = self.progress.0 else { return };
        let done = self.done.fetch_add(1, Ordering::Relaxed) + 1;
        if done.is_multiple_of(self.total.div_ceil(REPORTS)) {
            listener((done as f64 / self.total as f64).min(1.0));
        }
    }
}
