//! Turns a refused allocation into an error message, where Rust would abort.
//!
//! Decoders, parsers and the compiler allocate as their input says, mostly in other people's code, so
//! this is the one place that sees every case.
#![expect(unsafe_code, reason = "`GlobalAlloc` is an unsafe trait")]

use std::alloc::{GlobalAlloc, Layout, System};
use std::io::Write;
use std::sync::Mutex;
use std::sync::atomic::{AtomicBool, Ordering};

pub struct ExitsWhenFull;

/// The innermost file that is being read.
static READING: Mutex<String> = Mutex::new(String::new());

/// Runs `read`, and names `what` in the message if memory runs out meanwhile.
pub fn while_reading<T>(what: impl ToString, read: impl FnOnce() -> T) -> T {
    let swap = |name| READING.lock().map(|mut reading| std::mem::replace(&mut *reading, name));
    let outer = swap(what.to_string()).unwrap_or_default();
    let result = read();
    drop(swap(outer));
    result
}

fn checked(memory: *mut u8, bytes: usize) -> *mut u8 {
    if memory.is_null() { exit(bytes) } else { memory }
}

/// Allocates nothing.
#[cold]
fn exit(bytes: usize) -> ! {
    static IS_EXITING: AtomicBool = AtomicBool::new(false);
    if IS_EXITING.swap(true, Ordering::Relaxed) {
        // Another thread has run out too, and is ending the process.
        std::thread::sleep(std::time::Duration::from_secs(5));
        std::process::abort();
    }
    let mut stderr = std::io::stderr();
    let _ = match READING.try_lock().as_deref() {
        Ok(name) if !name.is_empty() => {
            writeln!(stderr, "error: out of memory for {bytes} bytes while reading {name}")
        }
        _ => writeln!(stderr, "error: out of memory for {bytes} bytes"),
    };
    std::process::exit(1)
}

// SAFETY: each method passes its arguments to the system's allocator, and returns that one's result unless
// it ends the process, which it does without unwinding.
unsafe impl GlobalAlloc for ExitsWhenFull {
    unsafe fn alloc(&self, layout: Layout) -> *mut u8 {
        // SAFETY: the caller keeps the same contract.
        checked(unsafe { System.alloc(layout) }, layout.size())
    }

    unsafe fn alloc_zeroed(&self, layout: Layout) -> *mut u8 {
        // SAFETY: the caller keeps the same contract.
        checked(unsafe { System.alloc_zeroed(layout) }, layout.size())
    }

    unsafe fn realloc(&self, memory: *mut u8, layout: Layout, size: usize) -> *mut u8 {
        // SAFETY: the caller keeps the same contract, and `memory` came from the system's allocator.
        checked(unsafe { System.realloc(memory, layout, size) }, size)
    }

    unsafe fn dealloc(&self, memory: *mut u8, layout: Layout) {
        // SAFETY: the caller keeps the same contract, and `memory` came from the system's allocator.
        unsafe { System.dealloc(memory, layout) }
    }
}
