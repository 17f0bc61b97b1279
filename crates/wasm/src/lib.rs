//! Bindings from JavaScript to `volcast-core`. They translate and schedule; they do no arithmetic.

mod file;
#[cfg(feature = "full")]
pub mod jobs;
pub mod ops;
#[cfg(all(feature = "full", target_arch = "wasm32"))]
mod pool;
pub mod wire;

use std::sync::atomic::AtomicBool;
use volcast_core::progress::Progress;
use wasm_bindgen::prelude::*;

pub use ops::answer;

#[wasm_bindgen]
extern "C" {
    /// A thread's line back to the engine.
    pub type Port;
    #[wasm_bindgen(method)]
    fn reply(this: &Port, job: u32, response: Vec<u8>);
    #[wasm_bindgen(method)]
    fn progress(this: &Port, job: u32, fraction: f64);
    /// These two answer a failure with −1.
    #[wasm_bindgen(method)]
    fn open(this: &Port, path: &str) -> i32;
    #[wasm_bindgen(method)]
    fn read(this: &Port, descriptor: i32, buffer: &mut [u8], position: f64) -> i32;
    #[wasm_bindgen(method)]
    fn close(this: &Port, descriptor: i32);
}

thread_local! {
    static PORT: std::cell::OnceCell<Port> = const { std::cell::OnceCell::new() };
}

/// Gives this thread its port. Without one, it reports nothing.
#[wasm_bindgen]
pub fn connect(port: Port) {
    PORT.with(|cell| drop(cell.set(port)));
}

fn with_port<T>(send: impl FnOnce(&Port) -> T) -> Option<T> {
    PORT.with(|cell| cell.get().map(send))
}

fn respond(job: u32, request: &[u8], attachment: &[u8], abort: &AtomicBool) -> Vec<u8> {
    let report = |fraction| with_port(|port| port.progress(job, fraction)).unwrap_or_default();
    answer(request, attachment, Progress::new(&report, abort))
}

/// Answers an encoded request on the calling thread.
#[wasm_bindgen]
pub fn call(job: u32, request: &[u8], attachment: &[u8]) -> Vec<u8> {
    respond(job, request, attachment, &AtomicBool::new(false))
}
