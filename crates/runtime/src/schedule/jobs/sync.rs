//! The primitives that the scheduler synchronises with.

use std::sync::PoisonError;
pub(super) use std::sync::atomic::AtomicBool;
pub(super) use std::sync::{Condvar, Mutex, MutexGuard};
pub(super) use std::thread::{JoinHandle, sleep};
use std::time::{Duration, Instant};

/// Waking a sleeping thread takes tens of microseconds, so short gaps are bridged by spinning.
const SPIN: Duration = Duration::from_micros(200);
/// A yield that lasts this long gave the core to another thread: the machine is busy.
const BUSY_YIELD: Duration = Duration::from_micros(400);
/// How long nobody spins after that.
const BUSY_PERIOD: Duration = Duration::from_millis(200);

static BUSY_UNTIL: std::sync::Mutex<Option<Instant>> = std::sync::Mutex::new(None);

/// Our locks guard plain data, which a panic elsewhere leaves usable.
pub(crate) fn lock<T>(mutex: &Mutex<T>) -> MutexGuard<'_, T> {
    mutex.lock().unwrap_or_else(PoisonError::into_inner)
}

/// Returns after a short while, or once `is_over`.
pub(super) fn spin_until(is_over: impl Fn() -> bool) {
    let start = Instant::now();
    if BUSY_UNTIL.try_lock().is_ok_and(|until| until.is_some_and(|until| start < until)) {
        return;
    }
    let mut last = start;
    while last - start < SPIN {
        for _ in 0..64 {
            if is_over() {
                return;
            }
            std::hint::spin_loop();
        }
        std::thread::yield_now();
        let now = Instant::now();
        if now - last > BUSY_YIELD
            && let Ok(mut until) = BUSY_UNTIL.try_lock()
        {
            *until = Some(now + BUSY_PERIOD);
        }
        last = now;
    }
}
