//! Cuts a pass into waves, and runs their geometry.

use std::sync::{Arc, Mutex};

use smallvec::SmallVec;

use super::tiles::Tiles;
use super::{CommandBuffer, cost};
use crate::command::Pass;
use crate::geometry::{self, Chunk, Planner, Slice};
use crate::schedule::jobs::{Graph, JobId, SCHEDULER, Task, lock};

const PRIMITIVES_FOR_EACH_THREAD: usize = 32 << 10;
/// Hidden surfaces are removed within a wave, so even one thread gains from a longer one.
pub(crate) const MIN_WAVE: usize = 64 << 10;
const MAX_WAVE: usize = 256 << 10;
/// Which hidden fragments are never shaded depends on where jobs and waves end. Those of a shader with loops
/// could pass the budget, so its pass is cut as for this many threads, however many there are.
const STEADY_THREADS: usize = 2;
const MAX_CHUNKS: usize = 512;
/// The most waves of a pass that hold chunks at once.
const MAX_OPEN_WAVES: usize = 4;

/// Geometry that ran before its pass was submitted: the start of the first wave.
#[derive(Default)]
pub(crate) struct Shaded {
    pub chunks: Vec<Chunk>,
    pub primitives: usize,
}

/// The geometry jobs of one wave.
pub(crate) struct Cut {
    pub jobs: SmallVec<[geometry::Job; 1]>,
    pub slices: Vec<Slice>,
    /// Where to go on, if the wave is full.
    pub rest: Option<Planner>,
}

fn threads_to_cut_for(pass: &Pass, threads: usize) -> usize {
    if pass.has_fragment_loops { STEADY_THREADS } else { threads }
}

impl Cut {
    pub fn first(pass: &Pass, threads: usize, shaded: &Shaded) -> Cut {
        Cut::next(pass, threads, Planner::new(&pass.commands, 0, threads_to_cut_for(pass, threads)), shaded)
    }

    /// The draws so far of a pass that may yet get a shader with loops.
    pub fn early(pass: &Pass, shaded: &Shaded) -> Cut {
        Cut::first(pass, STEADY_THREADS, shaded)
    }

    fn next(pass: &Pass, threads: usize, mut planner: Planner, shaded: &Shaded) -> Cut {
        let room = (PRIMITIVES_FOR_EACH_THREAD * threads_to_cut_for(pass, threads)).clamp(MIN_WAVE, MAX_WAVE);
        let (mut jobs, mut slices, mut primitives) = (SmallVec::new(), Vec::new(), shaded.primitives);
        while primitives < room && shaded.chunks.len() + jobs.len() < MAX_CHUNKS {
            let Some(job) = planner.next(&pass.commands, &mut slices) else {
                return Cut { jobs, slices, rest: None };
            };
            primitives += job.primitives;
            jobs.push(job);
        }
        Cut { jobs, slices, rest: Some(planner) }
    }
}

/// What a wave needs to know of those before it.
#[derive(Clone, Copy)]
pub(super) struct Predecessors {
    count: u64,
    /// The last one has made its tile jobs.
    binned: JobId,
    /// Each of the latest has been drawn, the last one first.
    drawn: [JobId; MAX_OPEN_WAVES],
}

impl Predecessors {
    pub fn new(binned: JobId) -> Predecessors {
        Predecessors { count: 0, binned, drawn: Default::default() }
    }
}

/// Its parts are the geometry jobs, then the binning, and then the planning of the next wave.
pub(super) struct Wave {
    commands: Arc<CommandBuffer>,
    jobs: SmallVec<[geometry::Job; 1]>,
    slices: Vec<Slice>,
    rest: Mutex<Option<Planner>>,
    /// Those that were shaded early, and then one for each job.
    chunks: Mutex<Vec<Chunk>>,
    /// With this wave as the last.
    order: Predecessors,
}

impl Wave {
    pub fn schedule(
        graph: &mut Graph,
        commands: &Arc<CommandBuffer>,
        Cut { jobs, slices, rest }: Cut,
        mut chunks: Vec<Chunk>,
        before: Predecessors,
    ) {
        let [binned, drawn] = [(); 2].map(|()| graph.reserve());
        let mut order = Predecessors { count: before.count + 1, binned, ..before };
        order.drawn.rotate_right(1);
        order.drawn[0] = drawn;
        chunks.resize_with(chunks.len() + jobs.len(), Chunk::default);
        let (goes_on, rest, chunks) = (rest.is_some(), Mutex::new(rest), Mutex::new(chunks));
        let wave = Arc::new(Wave { commands: commands.clone(), jobs, slices, rest, chunks, order });
        let job = |part, cost| commands.job(wave.clone(), part, order.count, cost);

        let textures = commands.pass.samples_in_vertex_stage.then_some(commands.ready);
        for (part, work) in wave.jobs.iter().enumerate() {
            let cost = cost::of_geometry(&commands.pass, &wave.slices[work.slices.clone()]);
            let shaded = graph.add(job(part, cost), textures);
            graph.depend(binned, shaded);
        }
        graph.depend(binned, before.binned);
        graph.release(binned, Some(job(wave.jobs.len(), 0)));
        graph.depend(commands.binned, binned);
        graph.depend(drawn, binned);
        graph.release(drawn, None);
        graph.depend(commands.done, drawn);

        if goes_on {
            let waves = (commands.workspace.client.threads / 4).clamp(2, MAX_OPEN_WAVES);
            let plan = commands.job(wave.clone(), wave.jobs.len() + 1, order.count + 1, 0);
            let planned = graph.add(plan, [order.drawn[waves - 1]]);
            graph.depend(commands.binned, planned);
            graph.depend(commands.done, planned);
        }
    }

    fn shade(&self, part: usize) {
        let (commands, job) = (&self.commands, &self.jobs[part]);
        let chunk = commands.workspace.shade(&commands.sources(), job, &self.slices);
        let mut chunks = lock(&self.chunks);
        let early = chunks.len() - self.jobs.len();
        chunks[early + part] = chunk;
    }

    fn plan_next(&self) {
        let (commands, Some(planner)) = (&self.commands, lock(&self.rest).take()) else { return };
        let cut = Cut::next(&commands.pass, commands.workspace.client.threads, planner, &Shaded::default());
        if !cut.jobs.is_empty() {
            SCHEDULER.edit(|graph, _| Wave::schedule(graph, commands, cut, Vec::new(), self.order));
        }
    }
}

impl Task for Wave {
    fn label(&self, part: usize) -> &'static str {
        ["geometry", "bins", "plan"][(part + 1).saturating_sub(self.jobs.len())]
    }

    fn run(self: Arc<Self>, part: usize) {
        self.commands.guard(|| match part.checked_sub(self.jobs.len()) {
            None => self.shade(part),
            Some(0) => {
                let chunks = std::mem::take(&mut *lock(&self.chunks));
                Tiles::schedule(&self.commands, chunks, self.order.count, self.order.drawn[0]);
            }
            Some(_) => self.plan_next(),
        });
    }
}
