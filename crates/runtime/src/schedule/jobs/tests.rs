use std::panic::{self, AssertUnwindSafe};
use std::sync::Arc;
use std::sync::atomic::{AtomicBool, AtomicUsize, Ordering};
use std::time::{Duration, Instant};

use proptest::prelude::*;
use proptest::test_runner::{Config, RngSeed};

use super::scheduler::Scheduler;
use super::*;

struct Call<F>(F);

impl<F: Fn(usize) + Send + Sync> Task for Call<F> {
    fn label(&self, _: usize) -> &'static str {
        "test"
    }

    fn run(self: Arc<Self>, part: usize) {
        self.0(part);
    }
}

fn job(client: Client, cost: Nanos, work: impl Fn(usize) + Send + Sync + 'static) -> Job {
    Job { client, rank: [0; 2], cost, task: Arc::new(Call(work)), part: 0 }
}

/// A scheduler that no other test's jobs reach.
fn own_scheduler() -> &'static Scheduler {
    Box::leak(Box::new(Scheduler::new()))
}

const COSTLY: Nanos = 1_000_000;

proptest! {
    #![proptest_config(Config { cases: 64, rng_seed: RngSeed::Fixed(1), failure_persistence: None, ..Config::default() })]

    #[test]
    fn a_use_starts_after_the_earlier_ones_that_it_conflicts_with(
        uses in prop::collection::vec((0..3usize, 0..4u64, 0..2usize, any::<bool>()), 1..60),
    ) {
        let usage = |kind| [Usage::Read, Usage::Write, Usage::Group(0), Usage::Group(1)][kind as usize];
        let (scheduler, clients) = (own_scheduler(), [Client::new(3), Client::new(2)]);
        let ended: Arc<[AtomicBool]> = uses.iter().map(|_| AtomicBool::new(false)).collect();
        let early = Arc::new(AtomicUsize::new(0));
        let mut ids = Vec::new();
        for (index, &(resource, kind, client, is_costly)) in uses.iter().enumerate() {
            let conflicts = |&i: &usize| uses[i].0 == resource && (uses[i].1 != kind || usage(kind) == Usage::Write);
            let (earlier, ended, early) = ((0..index).filter(conflicts).collect::<Vec<_>>(), ended.clone(), early.clone());
            let work = job(clients[client], COSTLY * u64::from(is_costly), move |_| {
                early.fetch_add(earlier.iter().filter(|&&i| !ended[i].load(Ordering::Relaxed)).count(), Ordering::Relaxed);
                std::thread::yield_now();
                ended[index].store(true, Ordering::Relaxed);
            });
            let id = scheduler.edit(|graph, hazards| {
                let id = graph.reserve();
                hazards.add(graph, resource, usage(kind), [id; 2]);
                graph.release(id, Some(work));
                id
            });
            scheduler.flush(clients[client], id);
            ids.push(id);
        }
        let all = scheduler.edit(|graph, _| graph.join(ids));
        scheduler.wait(clients[0], all, None);
        prop_assert!(ended.iter().all(|ended| ended.load(Ordering::Relaxed)));
        prop_assert_eq!(early.load(Ordering::Relaxed), 0);
        scheduler.drain();
    }
}

#[test]
fn a_worker_gives_clients_equal_time_whatever_the_length_of_their_jobs() {
    let (mut graph, clients, lengths) = (Graph::new(), [(); 3].map(|()| Client::new(2)), [1, 10, 100]);
    let offer = |graph: &mut Graph, client| {
        (0..4000).for_each(|_| _ = graph.add(job(client, 0, drop), []));
        graph.share(client);
    };
    let serve = |graph: &mut Graph, total: Nanos| {
        let mut served = [0; 3];
        while served.iter().sum::<Nanos>() < total {
            let (id, job) = graph.neediest(1).and_then(|client| graph.start(client)).unwrap();
            let index = clients.iter().position(|&client| client == job.client).unwrap();
            graph.complete(id, job.client, lengths[index]);
            served[index] += lengths[index];
        }
        served
    };
    clients[..2].iter().for_each(|&client| offer(&mut graph, client));
    assert_eq!(serve(&mut graph, 2000), [1000, 1000, 0]);
    // One that comes late is owed nothing for the time before.
    offer(&mut graph, clients[2]);
    assert_eq!(serve(&mut graph, 3000), [1000, 1000, 1000]);
}

#[test]
fn workers_keep_to_each_client_s_number_of_threads() {
    let (mut graph, client) = (Graph::new(), Client::new(3));
    graph.add(job(client, 0, drop), []);
    assert_eq!(graph.neediest(1), None);
    graph.share(client);
    assert_eq!([1, 2, 3].map(|worker| graph.neediest(worker)), [Some(client), Some(client), None]);
}

#[test]
fn a_flush_does_little_work_itself_and_hands_more_over() {
    let (scheduler, client) = (own_scheduler(), Client::new(2));
    for (cost, expected) in [(1_000, 0), (COSTLY, 1)] {
        let (sender, receiver) = std::sync::mpsc::channel();
        let id = scheduler
            .edit(|graph, _| graph.add(job(client, cost, move |_| _ = sender.send(worker_index())), []));
        scheduler.flush(client, id);
        assert_eq!(receiver.recv(), Ok(expected));
    }
    scheduler.drain();
}

#[test]
fn a_wait_ends_at_its_deadline() {
    let (scheduler, client) = (own_scheduler(), Client::new(1));
    let blocked = scheduler.edit(|graph, _| graph.reserve());
    assert!(!scheduler.wait(client, blocked, Some(Instant::now() + Duration::from_millis(1))));
    scheduler.edit(|graph, _| graph.release(blocked, None));
    assert!(scheduler.wait(client, blocked, Some(Instant::now())));
}

#[test]
fn a_loop_works_every_item_once_even_inside_another() {
    let pool = Pool::new(4).unwrap();
    for length in [0, 1, 2, 100] {
        let mut counts = vec![[0; 5]; length];
        pool.for_each(counts.iter_mut(), |row| pool.for_each(row.iter_mut(), |count| *count += 1));
        assert_eq!(counts, vec![[1; 5]; length]);
    }
}

#[test]
fn a_panic_in_a_loop_reaches_the_caller_and_the_pool_goes_on() {
    let pool = Pool::new(3).unwrap();
    let failing = || pool.for_each(0..100, |item| assert_ne!(item, 50));
    assert!(panic::catch_unwind(AssertUnwindSafe(failing)).is_err());
    let sum = AtomicUsize::new(0);
    pool.for_each(0..100, |item| _ = sum.fetch_add(item, Ordering::Relaxed));
    assert_eq!(sum.into_inner(), 4950);
}
