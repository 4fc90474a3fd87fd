//! A device's share of the scheduler, and parallel loops on it.

use std::any::Any;
use std::panic::{self, AssertUnwindSafe};
use std::sync::Arc;

use quadrille_jit::FloatMode;

use super::fork::{install_handlers, postpone_fork};
use super::graph::{Client, Job, Nanos, Task};
use super::scheduler::{RUNNING, SCHEDULER};
use super::sync::{Mutex, lock};
use super::trace::Trace;
use crate::Error;

/// A loop is cut into at most this many jobs for each thread.
const JOBS_FOR_EACH_THREAD: usize = 8;
/// Whoever starts a parallel loop has found it worth sharing.
const COST: Nanos = 1_000_000;

type Body<'a> = &'a (dyn Fn() + Sync);

pub(crate) struct Pool {
    threads: usize,
}

impl Pool {
    pub fn new(threads: usize) -> Result<Pool, Error> {
        install_handlers();
        let trace = Trace::from_environment()?;
        SCHEDULER.attach(|| trace);
        Ok(Pool { threads })
    }

    /// The caller included.
    pub fn threads(&self) -> usize {
        self.threads
    }

    /// Calls `work` for each item, here and on the workers. Items are started in order. It may be called
    /// from a job.
    pub fn for_each<I: Iterator + Send>(&self, items: I, work: impl Fn(I::Item) + Sync) {
        let count = items.size_hint().1.unwrap_or(usize::MAX);
        if self.threads == 1 || count <= 1 {
            let _mode = FloatMode::enter();
            return items.for_each(work);
        }
        let (jobs, items) = (count.min(JOBS_FOR_EACH_THREAD * self.threads), Mutex::new(items));
        let body = || std::iter::from_fn(|| lock(&items).next()).take(count.div_ceil(jobs)).for_each(&work);
        // SAFETY: only the lifetime changes. Nothing below unwinds before the wait for every job that calls it.
        let body = unsafe { std::mem::transmute::<Body<'_>, Body<'static>>(&body) };
        let task = Arc::new(Loop { body, panic: Mutex::new(None) });
        let client = RUNNING.get().map_or_else(|| Client::new(self.threads), Client::child);
        let _fork = postpone_fork();
        let all = SCHEDULER.edit(|graph, _| {
            let all = graph.reserve();
            for part in 0..jobs {
                let job = graph.add(Job { client, rank: [0; 2], cost: COST, task: task.clone(), part }, []);
                graph.depend(all, job);
            }
            graph.release(all, None);
            all
        });
        SCHEDULER.wait(client, all, None);
        if let Some(payload) = lock(&task.panic).take() {
            panic::resume_unwind(payload);
        }
    }
}

impl Drop for Pool {
    fn drop(&mut self) {
        SCHEDULER.detach();
    }
}

struct Loop {
    body: Body<'static>,
    panic: Mutex<Option<Box<dyn Any + Send>>>,
}

impl Task for Loop {
    fn label(&self, _: usize) -> &'static str {
        "loop"
    }

    fn run(self: Arc<Self>, _: usize) {
        if let Err(payload) = panic::catch_unwind(AssertUnwindSafe(self.body)) {
            *lock(&self.panic) = Some(payload);
        }
    }
}
