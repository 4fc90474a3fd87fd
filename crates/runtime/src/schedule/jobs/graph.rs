//! Jobs, their dependencies, and which runs next.

use std::cmp::Reverse;
use std::collections::BinaryHeap;
use std::sync::Arc;
use std::sync::atomic::{AtomicU64, Ordering};

use smallvec::SmallVec;

use super::trace::{Event, Trace};

/// A duration, measured or estimated.
pub(crate) type Nanos = u64;

/// A client's ready jobs run in the order of their ranks, and then of their creation.
pub(crate) type Rank = [u64; 2];

/// Work in numbered parts, each of which is a job.
pub(crate) trait Task: Send + Sync {
    /// What a trace calls the part.
    fn label(&self, part: usize) -> &'static str;

    /// Must not unwind.
    fn run(self: Arc<Self>, part: usize);
}

/// A source of jobs, such as a queue. The workers' time is shared equally among clients.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) struct Client {
    id: u64,
    /// The id of the client whose job made this one, or else its own.
    root: u64,
    /// The threads that may work for it: its own, and one fewer workers.
    pub threads: usize,
}

impl Client {
    pub fn new(threads: usize) -> Client {
        static NEXT: AtomicU64 = AtomicU64::new(0);
        let id = NEXT.fetch_add(1, Ordering::Relaxed);
        Client { id, root: id, threads }
    }

    /// A client for jobs that one of this client's jobs waits for.
    pub(super) fn child(self) -> Client {
        Client { root: self.root, ..Client::new(self.threads) }
    }

    /// Whether a thread that waits for this client takes the other's jobs.
    fn helps(self, other: Client) -> bool {
        other.id == self.id || other.root == self.id
    }
}

/// A node of the graph: a job, or a join, which ends as soon as all that it depends on has.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) struct JobId {
    /// Counts all nodes from 1. The default id is thus one that has always been done.
    sequence: u64,
    slot: u32,
}

impl JobId {
    pub fn sequence(self) -> u64 {
        self.sequence
    }
}

pub(crate) struct Job {
    pub client: Client,
    pub rank: Rank,
    /// An estimate, which only decides whether workers are worth waking.
    pub cost: Nanos,
    pub task: Arc<dyn Task>,
    pub part: usize,
}

#[derive(Default)]
struct Node {
    /// 0 while the slot is free.
    sequence: u64,
    /// Its dependencies that have not ended, and one more until it is released.
    blockers: u32,
    dependants: SmallVec<[u32; 4]>,
    job: Option<Job>,
}

/// A client that has jobs.
struct Account {
    client: Client,
    /// Its jobs that are released and have not ended.
    pending: usize,
    ready: BinaryHeap<Reverse<(Rank, JobId)>>,
    ready_cost: Nanos,
    /// Whether workers may take its jobs. Until then they are left to its own thread.
    shared: bool,
    /// The time that its jobs have had, counted from that of the least served when it arrived.
    served: Nanos,
}

pub(crate) struct Graph {
    nodes: Vec<Node>,
    free: Vec<u32>,
    sequence: u64,
    accounts: Vec<Account>,
    pub(super) trace: Option<Trace>,
}

impl Graph {
    pub(super) const fn new() -> Graph {
        Graph { nodes: Vec::new(), free: Vec::new(), sequence: 0, accounts: Vec::new(), trace: None }
    }

    /// A node that stays blocked until [`Graph::release`].
    pub fn reserve(&mut self) -> JobId {
        let slot = self.free.pop().unwrap_or_else(|| {
            self.nodes.push(Node::default());
            self.nodes.len() as u32 - 1
        });
        self.sequence += 1;
        let node = &mut self.nodes[slot as usize];
        (node.sequence, node.blockers) = (self.sequence, 1);
        JobId { sequence: self.sequence, slot }
    }

    /// Makes `id` wait for `earlier`. `id` must still be blocked: reserved, or waiting for the caller's job.
    pub fn depend(&mut self, id: JobId, earlier: JobId) {
        debug_assert!(!self.is_done(id) && self.nodes[id.slot as usize].blockers > 0);
        self.record(Event::Depend(id, earlier));
        if !self.is_done(earlier) {
            self.nodes[earlier.slot as usize].dependants.push(id.slot);
            self.nodes[id.slot as usize].blockers += 1;
        }
    }

    /// Makes a reserved node a job, or with `None` a join.
    pub fn release(&mut self, id: JobId, job: Option<Job>) {
        self.record(Event::Release(id));
        if let Some(job) = &job {
            self.open_account(job.client).pending += 1;
        }
        self.nodes[id.slot as usize].job = job;
        if self.unblock(id.slot) {
            self.end(id.slot);
        }
    }

    pub fn add(&mut self, job: Job, after: impl IntoIterator<Item = JobId>) -> JobId {
        self.add_node(Some(job), after)
    }

    pub fn join(&mut self, after: impl IntoIterator<Item = JobId>) -> JobId {
        self.add_node(None, after)
    }

    pub fn is_done(&self, id: JobId) -> bool {
        id.sequence == 0 || self.nodes[id.slot as usize].sequence != id.sequence
    }

    /// Whether a dependency on `id` may be left out. A trace needs those on ended jobs too.
    pub fn can_forget(&self, id: JobId) -> bool {
        self.trace.is_none() && self.is_done(id)
    }

    pub(super) fn has_jobs(&self) -> bool {
        !self.accounts.is_empty()
    }

    /// The estimated cost of a client's ready jobs; `None` if there is none.
    pub(super) fn ready_cost(&self, client: Client) -> Option<Nanos> {
        self.next_account(client).map(|index| self.accounts[index].ready_cost)
    }

    /// Lets workers take a client's jobs, until it has none left.
    pub(super) fn share(&mut self, client: Client) {
        if let Some(account) = self.accounts.iter_mut().find(|account| account.client == client) {
            account.shared = true;
        }
    }

    pub(super) fn is_shared(&self, client: Client) -> bool {
        self.account(client).is_some_and(|account| account.shared)
    }

    /// How many jobs the worker with this index could start now.
    pub(super) fn offered_to(&self, worker: usize) -> usize {
        self.open_to(worker).map(|account| account.ready.len()).sum()
    }

    /// The least served of the clients that have a job for this worker.
    pub(super) fn neediest(&self, worker: usize) -> Option<Client> {
        let wanting = self.open_to(worker).filter(|account| !account.ready.is_empty());
        wanting.min_by_key(|account| account.served).map(|account| account.client)
    }

    /// Takes a client's next job, which the caller must run and then [`Graph::complete`].
    pub(super) fn start(&mut self, client: Client) -> Option<(JobId, Job)> {
        let index = self.next_account(client)?;
        let account = &mut self.accounts[index];
        let Reverse((_, id)) = account.ready.pop()?;
        let job = self.nodes[id.slot as usize].job.take()?;
        account.ready_cost -= job.cost;
        self.record(Event::Start(id, job.task.label(job.part)));
        Some((id, job))
    }

    pub(super) fn complete(&mut self, id: JobId, client: Client, took: Nanos) {
        self.record(Event::End(id));
        self.end(id.slot);
        let Some(index) = self.accounts.iter().position(|account| account.client == client) else { return };
        let account = &mut self.accounts[index];
        account.served += took;
        account.pending -= 1;
        if account.pending == 0 {
            self.accounts.swap_remove(index);
        }
    }

    #[inline]
    pub(super) fn record(&mut self, event: Event) {
        if let Some(trace) = &mut self.trace {
            trace.record(event);
        }
    }

    fn add_node(&mut self, job: Option<Job>, after: impl IntoIterator<Item = JobId>) -> JobId {
        let id = self.reserve();
        after.into_iter().for_each(|earlier| self.depend(id, earlier));
        self.release(id, job);
        id
    }

    fn account(&self, client: Client) -> Option<&Account> {
        self.accounts.iter().find(|account| account.client == client)
    }

    /// Where a thread that works for `client` finds its next job: children first, as a job waits for them.
    fn next_account(&self, client: Client) -> Option<usize> {
        let ready =
            |&(_, account): &(usize, &Account)| client.helps(account.client) && !account.ready.is_empty();
        let newest =
            self.accounts.iter().enumerate().filter(ready).max_by_key(|(_, account)| account.client.id);
        newest.map(|(index, _)| index)
    }

    fn open_to(&self, worker: usize) -> impl Iterator<Item = &Account> {
        self.accounts.iter().filter(move |account| account.shared && worker < account.client.threads)
    }

    fn open_account(&mut self, client: Client) -> &mut Account {
        let index = self.accounts.iter().position(|account| account.client == client).unwrap_or_else(|| {
            let served = self.accounts.iter().map(|account| account.served).min().unwrap_or(0);
            let ready = BinaryHeap::new();
            self.accounts.push(Account { client, pending: 0, ready, ready_cost: 0, shared: false, served });
            self.accounts.len() - 1
        });
        &mut self.accounts[index]
    }

    /// Takes one blocker off a node, and returns whether it is a join that has none left.
    fn unblock(&mut self, slot: u32) -> bool {
        let node = &mut self.nodes[slot as usize];
        node.blockers -= 1;
        if node.blockers > 0 {
            return false;
        }
        let Some(&Job { client, rank, cost, .. }) = node.job.as_ref() else { return true };
        let id = JobId { sequence: node.sequence, slot };
        let account = self.open_account(client);
        account.ready.push(Reverse((rank, id)));
        account.ready_cost += cost;
        false
    }

    /// Frees a node, and the joins that waited only for it.
    fn end(&mut self, slot: u32) {
        let mut ended = SmallVec::<[u32; 8]>::from_slice(&[slot]);
        while let Some(slot) = ended.pop() {
            let node = &mut self.nodes[slot as usize];
            node.sequence = 0;
            let dependants = std::mem::take(&mut node.dependants);
            self.free.push(slot);
            ended.extend(dependants.into_iter().filter(|&dependant| self.unblock(dependant)));
        }
    }
}
