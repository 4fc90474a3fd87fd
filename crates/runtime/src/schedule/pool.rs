//! The worker threads.
//!
//! A frame is many short parallel phases. So the calling thread works too, never waits for a worker
//! to wake, and workers spin briefly between phases. They are joined on drop, so that the library
//! can be unloaded.

use std::any::Any;
use std::panic::{self, AssertUnwindSafe};
use std::sync::atomic::{AtomicU64, AtomicUsize, Ordering};
use std::sync::{Arc, Condvar, Mutex, MutexGuard, PoisonError, TryLockError};
use std::thread::{self, JoinHandle};
use std::time::{Duration, Instant};

use quadrille_jit::FloatMode;

use crate::Error;

/// The stack of each thread that we start. Only the pages in use take memory.
pub(crate) const STACK_BYTES: usize = 16 << 20;
const SPIN: Duration = Duration::from_micros(200);

type Job<'a> = &'a (dyn Fn(usize) + Sync);

/// Our locks guard plain data, which a panic elsewhere leaves usable.
pub(crate) fn lock<T>(mutex: &Mutex<T>) -> MutexGuard<'_, T> {
    mutex.lock().unwrap_or_else(PoisonError::into_inner)
}

/// Runs `work` on a stack of [`STACK_BYTES`] and `more`, whatever the caller's is.
pub(crate) fn on_large_stack<T: Send>(more: usize, work: impl FnOnce() -> T + Send) -> Result<T, Error> {
    thread::scope(|scope| {
        let thread = thread::Builder::new().stack_size(STACK_BYTES + more).spawn_scoped(scope, || {
            let _mode = FloatMode::enter();
            work()
        });
        let outcome = thread.map_err(|_| Error::OutOfMemory(STACK_BYTES + more))?.join();
        Ok(outcome.unwrap_or_else(|payload| panic::resume_unwind(payload)))
    })
}

#[derive(Default)]
struct JobSlot {
    job: Option<Job<'static>>,
    sleepers: usize,
    closing: bool,
    panic: Option<Box<dyn Any + Send>>,
}

#[derive(Default)]
struct Shared {
    slot: Mutex<JobSlot>,
    wake: Condvar,
    /// Counts the changes to the job slot, for spinning workers to watch.
    posts: AtomicU64,
    /// The workers inside the job. It grows only while `slot` is locked and holds the job.
    inside: AtomicUsize,
}

pub(crate) struct Pool {
    threads: usize,
    shared: Arc<Shared>,
    /// Started at first need, and locked for as long as a job runs.
    workers: Mutex<Vec<JoinHandle<()>>>,
}

impl Pool {
    pub fn new(threads: usize) -> Pool {
        Pool { threads, shared: Arc::default(), workers: Mutex::default() }
    }

    /// The caller included.
    pub fn threads(&self) -> usize {
        self.threads
    }

    /// Calls `work(worker, item)` for each item, where `worker` is below [`Pool::threads`] and
    /// differs between calls that overlap. Items are started in order.
    pub fn for_each<I: Iterator + Send>(&self, items: I, work: impl Fn(usize, I::Item) + Sync) {
        let alone = self.threads == 1 || items.size_hint().1.is_some_and(|most| most <= 1);
        let items = Mutex::new(items);
        let job = |worker| {
            let _mode = FloatMode::enter();
            loop {
                let Some(item) = lock(&items).next() else { break };
                work(worker, item);
            }
        };
        if alone { job(0) } else { self.share(&job) }
    }

    /// Runs `job` here, and on each worker that arrives before it ends here.
    fn share(&self, job: Job<'_>) {
        let mut workers = match self.workers.try_lock() {
            Ok(workers) => workers,
            Err(TryLockError::Poisoned(poisoned)) => poisoned.into_inner(),
            // Another queue has the workers, so the cores are busy anyway.
            Err(TryLockError::WouldBlock) => return job(0),
        };
        while workers.len() + 1 < self.threads {
            let (shared, index) = (self.shared.clone(), workers.len() + 1);
            let builder = thread::Builder::new().name("quadrille".into()).stack_size(STACK_BYTES);
            let Ok(worker) = builder.spawn(move || shared.serve(index)) else { break };
            workers.push(worker);
        }
        // SAFETY: only the lifetime changes. Below, even if the job panics, it is taken off the
        // job slot and every worker that took it has left it before this function returns.
        let posted = unsafe { std::mem::transmute::<Job<'_>, Job<'static>>(job) };
        self.shared.post(|slot| slot.job = Some(posted));
        let outcome = panic::catch_unwind(AssertUnwindSafe(|| job(0)));
        lock(&self.shared.slot).job = None;
        let done = || self.shared.inside.load(Ordering::Acquire) == 0;
        while !spin_until(done) {
            thread::park_timeout(SPIN / 2);
        }
        let elsewhere = lock(&self.shared.slot).panic.take();
        if let Some(payload) = outcome.err().or(elsewhere) {
            panic::resume_unwind(payload);
        }
    }
}

impl Drop for Pool {
    fn drop(&mut self) {
        self.shared.post(|slot| slot.closing = true);
        for worker in lock(&self.workers).drain(..) {
            // A worker catches its jobs' panics, so there is none to pass on.
            let _ = worker.join();
        }
    }
}

impl Shared {
    fn post(&self, change: impl FnOnce(&mut JobSlot)) {
        let mut slot = lock(&self.slot);
        change(&mut slot);
        self.posts.fetch_add(1, Ordering::Relaxed);
        let asleep = slot.sleepers > 0;
        drop(slot);
        if asleep {
            self.wake.notify_all();
        }
    }

    fn serve(&self, index: usize) {
        let mut seen = 0;
        loop {
            let news = || self.posts.load(Ordering::Relaxed) != seen;
            spin_until(news);
            let mut slot = lock(&self.slot);
            while !news() {
                slot.sleepers += 1;
                slot = self.wake.wait(slot).unwrap_or_else(PoisonError::into_inner);
                slot.sleepers -= 1;
            }
            seen = self.posts.load(Ordering::Relaxed);
            if slot.closing {
                return;
            }
            let Some(job) = slot.job else { continue };
            self.inside.fetch_add(1, Ordering::Relaxed);
            drop(slot);
            if let Err(payload) = panic::catch_unwind(AssertUnwindSafe(|| job(index))) {
                lock(&self.slot).panic = Some(payload);
            }
            self.inside.fetch_sub(1, Ordering::Release);
        }
    }
}

/// Waits a moment for `done`, and says whether it came.
fn spin_until(done: impl Fn() -> bool) -> bool {
    let start = Instant::now();
    while start.elapsed() < SPIN {
        for _ in 0..64 {
            if done() {
                return true;
            }
            std::hint::spin_loop();
        }
        thread::yield_now();
    }
    false
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn every_item_is_worked_once() {
        let pool = Pool::new(4);
        for length in [0, 1, 2, 1000] {
            let mut counts = vec![0; length];
            pool.for_each(counts.iter_mut(), |_, count| *count += 1);
            assert_eq!(counts, vec![1; length]);
        }
    }

    #[test]
    fn a_panic_reaches_the_caller_and_the_pool_goes_on() {
        let pool = Pool::new(3);
        let failing = || pool.for_each(0..100, |_, item| assert_ne!(item, 50));
        assert!(panic::catch_unwind(AssertUnwindSafe(failing)).is_err());
        let sum = AtomicUsize::new(0);
        pool.for_each(0..100, |_, item| _ = sum.fetch_add(item, Ordering::Relaxed));
        assert_eq!(sum.into_inner(), 4950);
    }
}
