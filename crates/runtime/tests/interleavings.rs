//! The scheduler's own source, on `shuttle`'s threads and locks, in many random interleavings.
//!
//! A lost wake-up shows as a deadlock, since no thread spins or times out here.
#![expect(dead_code, reason = "the runtime uses the rest of these modules")]

#[path = "../src/schedule/jobs/graph.rs"]
mod graph;
#[path = "../src/schedule/jobs/hazards.rs"]
mod hazards;
#[path = "../src/schedule/jobs/scheduler.rs"]
mod scheduler;
#[path = "../src/schedule/jobs/signal.rs"]
mod signal;
#[path = "../src/schedule/jobs/trace.rs"]
mod trace;

mod sync {
    pub use shuttle::sync::atomic::AtomicBool;
    pub use shuttle::sync::{Condvar, Mutex, MutexGuard};
    pub use shuttle::thread::JoinHandle;

    pub fn lock<T>(mutex: &Mutex<T>) -> MutexGuard<'_, T> {
        mutex.lock().unwrap()
    }

    pub fn spin_until(_: impl Fn() -> bool) {}

    pub fn sleep(_: std::time::Duration) {
        shuttle::thread::yield_now();
    }
}

mod threads {
    pub fn spawn_worker(
        _: usize,
        serve: impl FnOnce() + Send + 'static,
    ) -> std::io::Result<super::sync::JoinHandle<()>> {
        Ok(shuttle::thread::spawn(serve))
    }
}

mod fork {
    pub struct ForkGuard;

    pub fn postpone_fork() -> ForkGuard {
        ForkGuard
    }
}

use std::sync::Arc;
use std::sync::atomic::Ordering::SeqCst;

use graph::{Client, Job, JobId, Nanos, Task};
use hazards::Usage;
use quadrille_runtime::Error;
#[cfg(not(unix))]
use quadrille_runtime::timestamp;
use scheduler::Scheduler;
use shuttle::scheduler::{PctScheduler, RandomScheduler};
use shuttle::sync::atomic::AtomicUsize;
use shuttle::{Config, Runner, thread};

const SCHEDULES: usize = 2_000;
/// A job that its own thread does, and one that is handed over.
const COSTS: [Nanos; 2] = [0, 1_000_000];

struct Call<F>(F);

impl<F: Fn() + Send + Sync> Task for Call<F> {
    fn label(&self, _: usize) -> &'static str {
        "test"
    }

    fn run(self: Arc<Self>, _: usize) {
        self.0();
    }
}

fn job(client: Client, cost: Nanos, work: impl Fn() + Send + Sync + 'static) -> Job {
    Job { client, rank: [0; 2], cost, task: Arc::new(Call(work)), part: 0 }
}

/// Runs `scenario` on a new scheduler for each schedule, and then ends its workers.
fn explore(scenario: fn(&'static Scheduler)) {
    let run = move || {
        let scheduler = Box::leak(Box::new(Scheduler::new()));
        scenario(scheduler);
        scheduler.drain();
    };
    Runner::new(RandomScheduler::new_from_seed(1, SCHEDULES), Config::new()).run(run);
    Runner::new(PctScheduler::new_from_seed(1, 3, SCHEDULES), Config::new()).run(run);
}

fn submit(scheduler: &'static Scheduler, usage: Usage, work: Job) -> JobId {
    scheduler.edit(|graph, hazards| {
        let id = graph.reserve();
        hazards.add(graph, 0, usage, [id; 2]);
        graph.release(id, Some(work));
        id
    })
}

#[test]
fn two_clients_that_write_one_resource_never_overlap_and_both_end() {
    explore(|scheduler| {
        let count = Arc::new(AtomicUsize::new(0));
        let clients = COSTS.map(|cost| {
            let count = count.clone();
            thread::spawn(move || {
                let (client, mut last) = (Client::new(3), JobId::default());
                for _ in 0..3 {
                    let count = count.clone();
                    let work = job(client, cost, move || count.store(count.load(SeqCst) + 1, SeqCst));
                    last = submit(scheduler, Usage::Write, work);
                    scheduler.flush(client, last);
                }
                assert!(scheduler.wait(client, last, None));
            })
        });
        clients.into_iter().for_each(|client| client.join().unwrap());
        assert_eq!(count.load(SeqCst), 6);
    });
}

#[test]
fn flushed_work_ends_without_any_further_call() {
    explore(|scheduler| {
        let (sender, receiver) = shuttle::sync::mpsc::sync_channel(8);
        let client = Client::new(3);
        for (usage, cost) in [(Usage::Write, 1), (Usage::Read, 0), (Usage::Read, 1), (Usage::Write, 0)] {
            let sender = sender.clone();
            let id = submit(scheduler, usage, job(client, COSTS[cost], move || sender.send(usage).unwrap()));
            scheduler.flush(client, id);
        }
        let order = [(); 4].map(|()| receiver.recv().unwrap());
        assert_eq!(order, [Usage::Write, Usage::Read, Usage::Read, Usage::Write]);
    });
}

#[test]
fn a_job_that_waits_for_jobs_of_its_own_ends_with_any_number_of_threads() {
    explore(|scheduler| {
        for threads in 1..=3 {
            let (client, count) = (Client::new(threads), Arc::new(AtomicUsize::new(0)));
            let inner = count.clone();
            let outer = move || {
                let child = client.child();
                let part =
                    |count: Arc<AtomicUsize>| job(child, COSTS[1], move || _ = count.fetch_add(1, SeqCst));
                let all = scheduler.edit(|graph, _| {
                    let parts = [(); 2].map(|()| graph.add(part(inner.clone()), []));
                    graph.join(parts)
                });
                scheduler.wait(child, all, None);
            };
            let all = scheduler.edit(|graph, _| {
                let parts = [(); 2].map(|()| graph.add(job(client, COSTS[1], outer.clone()), []));
                graph.join(parts)
            });
            scheduler.wait(client, all, None);
            assert_eq!(count.load(SeqCst), 4);
        }
    });
}

#[test]
fn workers_that_end_with_the_last_device_are_started_again_for_the_next() {
    explore(|scheduler| {
        let devices = [(); 2].map(|()| {
            thread::spawn(move || {
                scheduler.attach(|| None);
                let (client, count) = (Client::new(2), Arc::new(AtomicUsize::new(0)));
                let counted = count.clone();
                let id =
                    submit(scheduler, Usage::Read, job(client, COSTS[1], move || counted.store(1, SeqCst)));
                scheduler.flush(client, id);
                scheduler.wait(client, id, None);
                scheduler.detach();
                assert_eq!(count.load(SeqCst), 1);
            })
        });
        devices.into_iter().for_each(|device| device.join().unwrap());
    });
}
