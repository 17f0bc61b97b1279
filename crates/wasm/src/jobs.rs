//! Jobs on the pool: queueing them, and aborting one while the others go on.

use crate::{respond, with_port};
use std::cell::RefCell;
use std::sync::atomic::{AtomicBool, Ordering};
use std::sync::{Arc, Mutex, Weak};
use wasm_bindgen::prelude::*;

/// An encoded request, and its attachment.
type Message = (Vec<u8>, Vec<u8>);

struct Job {
    /// Whoever takes it owes the reply: a thread of the pool, or `abort`.
    message: Mutex<Option<Message>>,
    aborted: AtomicBool,
}

impl Job {
    fn take(&self) -> Option<Message> {
        self.message.lock().ok()?.take()
    }
}

thread_local! {
    /// The jobs that this thread has submitted, in the order of their numbers.
    static SUBMITTED: RefCell<Vec<(u32, Weak<Job>)>> = const { RefCell::new(Vec::new()) };
}

/// Queues an encoded request on the pool. The thread that runs it replies through its own port.
/// Each `number` must be above the last.
#[wasm_bindgen]
pub fn submit(number: u32, request: Vec<u8>, attachment: Vec<u8>) {
    let job = Arc::new(Job { message: Mutex::new(Some((request, attachment))), aborted: false.into() });
    SUBMITTED.with_borrow_mut(|jobs| {
        if jobs.len() == jobs.capacity() {
            jobs.retain(|(_, job)| job.strong_count() > 0);
            // Room for as many again, so that sweeps stay rare.
            jobs.reserve(jobs.len());
        }
        jobs.push((number, Arc::downgrade(&job)));
    });
    rayon::spawn(move || {
        let Some((request, attachment)) = job.take() else { return };
        let response = respond(number, &request, &attachment, &job.aborted);
        drop(attachment);
        with_port(|port| port.reply(number, response));
    });
}

/// Aborts a job that this thread submitted. It still gets its one reply: at once if it has not begun, and
/// otherwise when it has stopped.
#[wasm_bindgen]
pub fn abort(number: u32) {
    let found = SUBMITTED.with_borrow(|jobs| {
        jobs[jobs.binary_search_by_key(&number, |(number, _)| *number).ok()?].1.upgrade()
    });
    let Some(job) = found else { return };
    job.aborted.store(true, Ordering::Relaxed);
    if job.take().is_some() {
        with_port(|port| port.reply(number, Vec::new()));
    }
}
