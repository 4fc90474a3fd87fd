//! The threads that run the graph: the workers, and each caller that waits.
//!
//! A client's jobs are private to its own thread until they look worth a hand-over. Every job thus has
//! a thread: either its client's is inside [`Scheduler::wait`] or [`Scheduler::flush`], or it is shared and
//! the first worker exists.

use std::cell::Cell;
use std::sync::Arc;
use std::time::{Duration, Instant};

use quadrille_jit::FloatMode;
use smallvec::SmallVec;

use super::fork::postpone_fork;
use super::graph::{Client, Graph, Job, JobId, Nanos};
use super::hazards::Hazards;
use super::signal::Signal;
use super::sync::{JoinHandle, Mutex, MutexGuard, lock, sleep};
use super::threads::spawn_worker;
use super::trace::{Event, Trace};

pub(crate) static SCHEDULER: Scheduler = Scheduler::new();

/// Ready jobs are shared once they are estimated to take this long,
const SHARED_COST: Nanos = 40_000;
/// or once their own thread has been at them for this long.
const SHARED_AFTER: Duration = Duration::from_micros(60);
/// Each thread that starts a job wakes up to this many others, so that no one pays for waking them all.
const FAN_OUT: usize = 2;

thread_local! {
    /// The client whose job this thread is running.
    pub(super) static RUNNING: Cell<Option<Client>> = const { Cell::new(None) };
}

/// A caller that has nothing to do until `job` ends or `client` has a job ready.
struct Waiter {
    job: JobId,
    client: Client,
    signal: Arc<Signal>,
}

struct Worker {
    thread: JoinHandle<()>,
    signal: Arc<Signal>,
    idle: bool,
}

struct State {
    graph: Graph,
    hazards: Hazards,
    waiters: Vec<Waiter>,
    /// Worker `i` is at `i - 1`: 0 stands for a client's own thread.
    workers: Vec<Worker>,
    /// A worker of an earlier generation exits.
    generation: u64,
    /// The system refused the last thread that we asked for.
    refused: bool,
    devices: usize,
}

pub(crate) struct Scheduler {
    state: Mutex<State>,
}

type Locked = MutexGuard<'static, State>;

impl Scheduler {
    pub(super) const fn new() -> Scheduler {
        let state = State {
            graph: Graph::new(),
            hazards: Hazards::new(),
            waiters: Vec::new(),
            workers: Vec::new(),
            generation: 0,
            refused: false,
            devices: 0,
        };
        Scheduler { state: Mutex::new(state) }
    }

    /// Changes the graph. Unless the caller is itself a job of their client, it must follow new jobs with
    /// [`Scheduler::wait`] or [`Scheduler::flush`], and postpone forks until then.
    pub fn edit<T>(&'static self, edit: impl FnOnce(&mut Graph, &mut Hazards) -> T) -> T {
        let _fork = postpone_fork();
        let mut state = lock(&self.state);
        let State { graph, hazards, .. } = &mut *state;
        let result = edit(graph, hazards);
        graph.record(Event::Publish);
        self.unlock(state);
        result
    }

    pub fn inspect<T>(&'static self, inspect: impl FnOnce(&Graph, &Hazards) -> T) -> T {
        let _fork = postpone_fork();
        let state = lock(&self.state);
        inspect(&state.graph, &state.hazards)
    }

    /// Runs `client`'s jobs until `job` has ended, and returns whether it did so by `deadline`.
    pub fn wait(&'static self, client: Client, job: JobId, deadline: Option<Instant>) -> bool {
        self.help(client, job, deadline, false)
    }

    /// Sees to it that `client`'s jobs, up to `last`, will end. Little work is simply done.
    pub fn flush(&'static self, client: Client, last: JobId) {
        self.help(client, last, None, true);
    }

    /// Notes in the trace that a client has waited for all its work.
    pub fn mark_frame(&'static self) {
        self.edit(|graph, _| graph.record(Event::Frame));
    }

    fn help(&'static self, client: Client, until: JobId, deadline: Option<Instant>, may_leave: bool) -> bool {
        let (_fork, _mode) = (postpone_fork(), FloatMode::enter());
        let mut state = lock(&self.state);
        state.graph.record(Event::Pause);
        let (mut worked, mut last_run) = (Duration::ZERO, JobId::default());
        while !state.graph.is_done(until) && deadline.is_none_or(|deadline| Instant::now() < deadline) {
            if !state.graph.is_shared(client) {
                let is_little = |cost| cost < SHARED_COST && worked < SHARED_AFTER;
                if !state.graph.ready_cost(client).is_some_and(is_little) {
                    self.share(&mut state, client);
                }
            }
            if may_leave && state.graph.is_shared(client) {
                break;
            }
            if let Some((id, job)) = state.graph.start(client) {
                let took;
                (state, took) = self.run(state, id, job);
                (worked, last_run) = (worked + took, id);
                continue;
            }
            let signal = Arc::<Signal>::default();
            state.waiters.push(Waiter { job: until, client, signal: signal.clone() });
            self.unlock(state);
            signal.wait(deadline);
            state = lock(&self.state);
            state.waiters.retain(|waiter| !Arc::ptr_eq(&waiter.signal, &signal));
        }
        let done = state.graph.is_done(until);
        if !state.graph.has_jobs()
            && let Some(trace) = &mut state.graph.trace
        {
            trace.write();
        }
        state.graph.record(Event::Resume(if done { until } else { last_run }));
        self.unlock(state);
        done
    }

    /// Lets the workers take a client's jobs, if it may have any and one can be started.
    fn share(&'static self, state: &mut State, client: Client) {
        if client.threads > 1 {
            state.refused = false;
            if !state.workers.is_empty() || self.add_worker(state) {
                state.graph.share(client);
            }
        }
    }

    fn run(&'static self, state: Locked, id: JobId, job: Job) -> (Locked, Duration) {
        self.unlock(state);
        let Job { client, task, part, cost, .. } = job;
        // Reading the clock would be a large part of a job that costs nothing.
        let start = (cost > 0).then(Instant::now);
        let outer = RUNNING.replace(Some(client));
        task.run(part);
        RUNNING.set(outer);
        let took = start.map_or(Duration::ZERO, |start| start.elapsed());
        let mut state = lock(&self.state);
        state.graph.complete(id, client, took.as_nanos() as Nanos);
        (state, took)
    }

    /// Unlocks the state, and wakes the threads that have something to do.
    fn unlock(&'static self, mut locked: Locked) {
        let state = &mut *locked;
        let mut woken = SmallVec::<[Arc<Signal>; 4]>::new();
        let graph = &state.graph;
        let may_go =
            |waiter: &mut Waiter| graph.is_done(waiter.job) || graph.ready_cost(waiter.client).is_some();
        woken.extend(state.waiters.extract_if(.., may_go).map(|waiter| waiter.signal));
        let mut next = 0;
        for wanted in 1..=FAN_OUT.min(state.graph.offered_to(1)) {
            next += state.workers[next..].iter().take_while(|worker| !worker.idle).count();
            if state.graph.offered_to(next + 1) < wanted {
                break;
            }
            if let Some(worker) = state.workers.get_mut(next) {
                worker.idle = false;
                woken.push(worker.signal.clone());
            } else if state.refused || !self.add_worker(state) {
                break;
            }
        }
        drop(locked);
        woken.iter().for_each(|signal| signal.raise());
    }

    fn add_worker(&'static self, state: &mut State) -> bool {
        if state.graph.trace.as_ref().is_some_and(|trace| state.workers.len() + 1 >= trace.cores) {
            return false;
        }
        let (index, generation, signal) =
            (state.workers.len() + 1, state.generation, Arc::<Signal>::default());
        let own = signal.clone();
        match spawn_worker(index, move || self.serve(index, generation, &own)) {
            Ok(thread) => state.workers.push(Worker { thread, signal, idle: false }),
            Err(_) => state.refused = true,
        }
        !state.refused
    }

    fn serve(&'static self, index: usize, generation: u64, signal: &Signal) {
        let mut state = lock(&self.state);
        while state.generation == generation {
            if let Some((id, job)) = state.graph.neediest(index).and_then(|client| state.graph.start(client))
            {
                (state, _) = self.run(state, id, job);
                continue;
            }
            state.workers[index - 1].idle = true;
            self.unlock(state);
            signal.wait(None);
            state = lock(&self.state);
        }
    }

    /// Counts a device in. The first starts the trace, if one is asked for.
    pub(super) fn attach(&'static self, trace: impl FnOnce() -> Option<Trace>) {
        let _fork = postpone_fork();
        let mut state = lock(&self.state);
        state.devices += 1;
        if state.graph.trace.is_none() {
            state.graph.trace = trace();
        }
    }

    /// The workers end with the last device, so that the library can be unloaded.
    pub(super) fn detach(&'static self) {
        let _fork = postpone_fork();
        let mut state = lock(&self.state);
        state.devices -= 1;
        if state.devices == 0 {
            Self::stop_workers(state);
        }
    }

    /// Waits for all jobs, and ends the workers. No caller may be in the scheduler meanwhile.
    pub(super) fn drain(&'static self) {
        loop {
            let state = lock(&self.state);
            if !state.graph.has_jobs() {
                return Self::stop_workers(state);
            }
            drop(state);
            sleep(Duration::from_micros(100));
        }
    }

    pub(super) fn end_trace(&'static self) {
        lock(&self.state).graph.trace = None;
    }

    fn stop_workers(mut state: Locked) {
        state.generation += 1;
        let workers = std::mem::take(&mut state.workers);
        drop(state);
        workers.iter().for_each(|worker| worker.signal.raise());
        for worker in workers {
            // Jobs do not unwind, so there is no panic to pass on.
            let _ = worker.thread.join();
        }
    }
}
