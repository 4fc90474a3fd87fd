//! Orders the uses of each resource, whichever clients they come from.

use rustc_hash::{FxBuildHasher, FxHashMap};
use smallvec::SmallVec;

use super::graph::{Graph, JobId};

/// Consecutive uses of a resource may overlap if they are equal and not `Write`.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub(crate) enum Usage {
    Read,
    #[default]
    Write,
    /// Writes by the members of one group, who order their jobs among themselves.
    Group(u64),
}

/// The latest run of uses that may overlap, and the run before it. Each use is the node that ends it.
#[derive(Default)]
struct Uses {
    usage: Usage,
    latest: SmallVec<[JobId; 2]>,
    before: SmallVec<[JobId; 2]>,
}

/// Resources are known by their ids. What a freed one leaves behind has ended, and so holds nothing up.
pub(crate) struct Hazards {
    resources: FxHashMap<usize, Uses>,
    /// The size at which ended uses are next swept out.
    sweep_at: usize,
}

impl Hazards {
    pub(super) const fn new() -> Hazards {
        Hazards { resources: FxHashMap::with_hasher(FxBuildHasher), sweep_at: 0 }
    }

    /// Adds a use that lasts until `end`, and makes `start` wait for those that it conflicts with.
    /// One `end` names a resource once.
    pub fn add(&mut self, graph: &mut Graph, resource: usize, usage: Usage, [start, end]: [JobId; 2]) {
        if self.resources.len() >= self.sweep_at {
            self.resources.retain(|_, uses| !uses.latest.iter().all(|&id| graph.can_forget(id)));
            self.sweep_at = 2 * self.resources.len() + 256;
            self.resources.shrink_to(2 * self.sweep_at);
        }
        let uses = self.resources.entry(resource).or_default();
        if usage == Usage::Write || usage != uses.usage {
            (uses.before, uses.usage) = (std::mem::take(&mut uses.latest), usage);
        } else if uses.latest.len() == uses.latest.capacity() {
            uses.latest.retain(|id| !graph.can_forget(*id));
        }
        uses.before.retain(|id| !graph.can_forget(*id));
        uses.before.iter().for_each(|&earlier| graph.depend(start, earlier));
        uses.latest.push(end);
    }

    /// Whether `usage` is the resource's latest.
    pub fn is_latest(&self, resource: usize, usage: Usage) -> bool {
        self.resources.get(&resource).is_some_and(|uses| uses.usage == usage)
    }

    pub fn is_in_use(&self, graph: &Graph, resource: usize) -> bool {
        self.resources.get(&resource).is_some_and(|uses| uses.latest.iter().any(|&id| !graph.is_done(id)))
    }
}
