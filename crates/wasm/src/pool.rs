//! Hands rayon's threads to workers that JavaScript has started on the shared memory.

use rayon::{ThreadBuilder, ThreadPoolBuilder};
use std::sync::{Condvar, Mutex};
use wasm_bindgen::prelude::*;

static UNCLAIMED: Mutex<Vec<ThreadBuilder>> = Mutex::new(Vec::new());
static OFFERED: Condvar = Condvar::new();

#[wasm_bindgen(js_name = sharedMemory)]
pub fn shared_memory() -> JsValue {
    wasm_bindgen::memory()
}

/// Builds the pool. It waits until `threads` workers are inside [`serve`].
#[wasm_bindgen(js_name = startPool)]
pub fn start_pool(threads: usize) {
    let offer = |thread| {
        UNCLAIMED.lock().expect("a panic aborts, so no lock is poisoned").push(thread);
        OFFERED.notify_one();
        Ok(())
    };
    let pool = ThreadPoolBuilder::new().num_threads(threads).spawn_handler(offer);
    pool.build_global().expect("the engine starts one pool for each memory");
}

/// Turns the calling worker into one of the pool's threads, for good.
#[wasm_bindgen]
pub fn serve() {
    let queue = UNCLAIMED.lock().and_then(|queue| OFFERED.wait_while(queue, |queue| queue.is_empty()));
    let thread = queue.ok().and_then(|mut queue| queue.pop());
    thread.expect("the queue was not empty").run();
}
