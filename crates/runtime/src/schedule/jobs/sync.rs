//! The primitives that the scheduler synchronises with.

use std::sync::PoisonError;
use std::sync::atomic::{AtomicBool, Ordering};
pub(super) use std::sync::{Condvar, Mutex, MutexGuard};
pub(super) use std::thread::JoinHandle;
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

/// Wakes one idle thread.
#[derive(Default)]
#[repr(align(128))]
pub(super) struct Signal {
    raised: AtomicBool,
    asleep: Mutex<bool>,
    wake: Condvar,
}

impl Signal {
    pub fn raise(&self) {
        self.raised.store(true, Ordering::Release);
        if *lock(&self.asleep) {
            self.wake.notify_one();
        }
    }

    /// Returns once the signal is raised, which lowers it again, or at `deadline`.
    pub fn wait(&self, deadline: Option<Instant>) {
        self.spin();
        let mut asleep = lock(&self.asleep);
        while !self.raised.swap(false, Ordering::Acquire) {
            *asleep = true;
            asleep = match deadline.map(|deadline| deadline.saturating_duration_since(Instant::now())) {
                None => self.wake.wait(asleep).unwrap_or_else(PoisonError::into_inner),
                Some(Duration::ZERO) => break,
                Some(left) => self.wake.wait_timeout(asleep, left).unwrap_or_else(PoisonError::into_inner).0,
            };
        }
        *asleep = false;
    }

    fn spin(&self) {
        let start = Instant::now();
        if BUSY_UNTIL.try_lock().is_ok_and(|until| until.is_some_and(|until| start < until)) {
            return;
        }
        let mut last = start;
        while last - start < SPIN {
            for _ in 0..64 {
                if self.raised.load(Ordering::Relaxed) {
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
}
