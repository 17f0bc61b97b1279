//! Hands rayon's threads to workers that JavaScript has started on the shared memory.

use rayon::{ThreadBuilder, ThreadPoolBuilder};
use std::sync::{Condvar, Mutex};
use wasm_bindgen::prelude::*;

static UNCLAIMED: Mutex<Vec<ThreadBuilder>> = Mutex::new(Vec::new());
static OFFERED: Condvar = Condvar::new();

/// Gives the allocator `bytes` of heap, or as large a part of them as the host grants. Call it before any other
/// thread has the memory.
///
/// The allocator would otherwise grow the memory as it goes. V8 tells the other threads of a new size only at
/// their next check for interrupts, so one that is handed new pages before then traps on a valid pointer.
#[wasm_bindgen(js_name = reserveHeap)]
pub fn reserve_heap(mut bytes: usize) {
    let mut block = Vec::<u8>::new();
    while block.try_reserve_exact(bytes).is_err() {
        bytes /= 2;
    }
    // It is freed untouched. The allocator keeps its pages, and they cost nothing until they are used.
    std::hint::black_box(block);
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
