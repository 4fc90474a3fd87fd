//! Cuts the recorded commands into jobs: large draws are split, and small ones share.

use std::ops::Range;

use quadrille_kernels::stages::abi::MAX_PRIMITIVES;

use crate::command::{Command, RecordedDraw};

/// Smaller jobs would cost more in sharing out, and in vertices shaded twice, than they save.
const MIN_PRIMITIVES: u64 = 256;
const JOBS_FOR_EACH_THREAD: u64 = 4;

/// Some primitives of one instance of a draw, or all of several instances.
pub(crate) struct Slice {
    /// An index into the commands.
    pub command: usize,
    pub instances: Range<u32>,
    /// Counted as [`RecordedDraw::primitives`] is.
    pub primitives: Range<u32>,
}

impl Slice {
    pub fn len(&self) -> usize {
        self.instances.len() * self.primitives.len()
    }
}

pub(crate) struct Job {
    /// A clear that comes first.
    pub clear: Option<usize>,
    pub slices: Range<usize>,
    /// The most that it can make.
    pub primitives: usize,
}

/// How far the commands have been cut.
pub(crate) struct Planner {
    job_size: u32,
    command: usize,
    instance: u32,
    primitive: u32,
}

impl Planner {
    /// Plans `commands` from the one at `first` on.
    pub fn new(commands: &[Command], first: usize, threads: usize) -> Planner {
        let primitives = commands[first..].iter().fold(0u64, |sum, command| match command {
            Command::Draw(draw) => sum.saturating_add(
                (u64::from(draw.primitives) * u64::from(draw.instances)).saturating_mul(draw.weight.into()),
            ),
            Command::Clear(_) => sum,
        });
        let job_size = primitives
            .div_ceil(JOBS_FOR_EACH_THREAD * threads as u64)
            .clamp(MIN_PRIMITIVES, MAX_PRIMITIVES as u64);
        Planner { job_size: job_size as u32, command: first, instance: 0, primitive: 0 }
    }

    /// The next job, whose slices are appended to `slices`.
    pub fn next(&mut self, commands: &[Command], slices: &mut Vec<Slice>) -> Option<Job> {
        let clear = match commands.get(self.command)? {
            &Command::Clear(clear) => Some(clear),
            Command::Draw(_) => None,
        };
        self.command += usize::from(clear.is_some());
        let (start, mut size, mut used) = (slices.len(), self.job_size, 0);
        while let Some(Command::Draw(draw)) = commands.get(self.command) {
            let rest_of_patch = patch_at(draw, self.primitive).map_or(0, |patch| patch.end - self.primitive);
            let least = draw.min_slice.max(rest_of_patch.min(MAX_PRIMITIVES as u32 / draw.weight));
            let least = least.min(draw.primitives - self.primitive) * draw.weight;
            if used == 0 {
                size = size.max(least);
            }
            // An instance that would fit in the next job is not split.
            let (room, whole) = (size - used, draw.primitives.saturating_mul(draw.weight));
            if room < least || (used > 0 && (room + 1..=size).contains(&whole)) {
                break;
            }
            let slice = self.cut(draw, room / draw.weight);
            used += slice.len() as u32 * draw.weight;
            slices.push(slice);
        }
        Some(Job { clear, slices: start..slices.len(), primitives: used as usize })
    }

    fn cut(&mut self, draw: &RecordedDraw, room: u32) -> Slice {
        let whole_instances = if self.primitive == 0 { room / draw.primitives } else { 0 };
        let end = self.primitive + room.min(draw.primitives - self.primitive);
        let end = patch_at(draw, end)
            .map(|patch| patch.start)
            .filter(|&start| start > self.primitive)
            .unwrap_or(end);
        let slice = Slice {
            command: self.command,
            instances: self.instance
                ..self.instance + whole_instances.clamp(1, draw.instances - self.instance),
            primitives: self.primitive..end,
        };
        self.primitive = slice.primitives.end;
        if self.primitive == draw.primitives {
            (self.instance, self.primitive) = (slice.instances.end, 0);
        }
        if self.instance == draw.instances {
            (self.command, self.instance) = (self.command + 1, 0);
        }
        slice
    }
}

/// The primitives of the patch that `primitive` comes from, if any. A patch is split only if it fills a job, as each
/// part must tessellate all of it.
fn patch_at(draw: &RecordedDraw, primitive: u32) -> Option<Range<u32>> {
    let patches = draw.patches.as_ref().filter(|_| primitive < draw.primitives)?;
    let invocations = draw.primitives / patches.primitives();
    let own = patches.primitives_of(patches.holding(primitive / invocations));
    Some(own.start * invocations..own.end * invocations)
}
