//! How an idle thread is woken.

use std::sync::PoisonError;
use std::sync::atomic::Ordering;
use std::time::{Duration, Instant};

use super::sync::{AtomicBool, Condvar, Mutex, lock, spin_until};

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
        spin_until(|| self.raised.load(Ordering::Relaxed));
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
}
