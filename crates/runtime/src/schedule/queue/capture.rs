//! Transform feedback. Its jobs run at once, on all cores: the next draw must know where this one's output ends.

use quadrille_shader::Stage;
use smallvec::SmallVec;

use super::Queue;
use super::early::share;
use crate::command::{Command, Shortcuts};
use crate::geometry::{Captured, CapturedVertex, Chunk, PerStream, Planner, Sources};
use crate::resource::grow::Grow;
use crate::schedule::jobs::Pool;
use crate::schedule::pass::{ChunkCost, MIN_WAVE, Workspace};
use crate::{BufferRange, Counter, Draw, Error};

/// Jobs are planned this many at a time, until the buffers are full.
const JOBS_AT_ONCE: usize = 256;
/// From this many bytes, the output is copied on all cores.
const SHARED_BYTES: usize = 512 << 10;

/// How much of a draw is done as it is captured.
#[derive(Clone, Copy, PartialEq, Eq)]
enum Extent {
    /// Its shaders run until the buffers are full. They run again if it is drawn.
    UntilFull,
    /// They run to its end, for their effects or to count its primitives.
    Shade,
    /// The same, and its primitives are set up, since the shaders must not run again. It writes memory, so it is
    /// alone in its pass.
    Draw,
}

/// The capture of one draw.
struct Capture<'a> {
    layouts: &'a [CapturedVertex],
    outputs: &'a [Option<BufferRange>],
    corners: usize,
    extent: Extent,
    /// The primitives that fit in all of a stream's buffers, and those that are stored.
    room: PerStream<usize>,
    written: PerStream<usize>,
}

/// What some jobs made.
#[derive(Default)]
struct Harvest {
    parts: Vec<Captured>,
    chunks: Vec<Chunk>,
    primitives: PerStream<usize>,
    is_last: bool,
}

impl Queue {
    /// Draws, and writes the program's captured varyings for each vertex of each whole primitive to `outputs`,
    /// which are by binding. Returns how many primitives of each vertex stream fitted.
    pub fn draw_and_capture(
        &mut self,
        draw: &Draw<'_>,
        outputs: &[Option<BufferRange>],
    ) -> Result<PerStream<u64>, Error> {
        let (program, layouts) = (&draw.program.0, &draw.program.0.captured_vertices()[..]);
        let corners = program.linked.primitive(draw.topology).vertices();
        let mut room = PerStream::<Option<usize>>::default();
        for layout in layouts {
            let range = outputs.get(layout.buffer).and_then(Option::as_ref);
            let bytes =
                range.map_or(0, |range| (range.bytes.start..range.bytes.end.min(range.buffer.len())).len());
            let fits = bytes / (4 * layout.stride() * corners);
            room[layout.stream] = Some(room[layout.stream].map_or(fits, |others| others.min(fits)));
        }
        let is_counted = program.linked.stage(Stage::Geometry).is_some() && self.queries.counts_primitives();
        let extent = match (program.shortcuts.contains(Shortcuts::SHADE_AGAIN), draw.state.discard_primitives)
        {
            (false, false) => Extent::Draw,
            (is_pure, true) if is_counted || !is_pure => Extent::Shade,
            _ => Extent::UntilFull,
        };
        let room = room.map(Option::unwrap_or_default);
        let mut capture = Capture { layouts, outputs, corners, extent, room, written: PerStream::default() };
        self.with_stores(draw, |queue| {
            queue.record(draw, |queue, part| queue.capture_last(part, &mut capture))
        })?;
        Ok(capture.written.map(|primitives| primitives as u64))
    }

    /// Captures the last command, which was recorded from `draw`.
    fn capture_last(&mut self, draw: &Draw<'_>, capture: &mut Capture<'_>) -> Result<(), Error> {
        let commands = &self.pass.commands;
        let mut planner = Planner::new(commands, commands.len() - 1, self.device.threads());
        loop {
            let mut harvest = Ok(Harvest::default());
            if !self.run_geometry(|pool, workspace, sources| {
                harvest = capture.run(pool, workspace, sources, &mut planner)
            }) {
                return Ok(());
            }
            let is_done = draw.state.discard_primitives || capture.extent == Extent::Draw || harvest.is_err();
            let command = self.pass.commands.pop_if(|_| is_done);
            let Harvest { parts, chunks, primitives, is_last } = harvest?;
            match capture.extent {
                Extent::Shade if draw.program.linked().geometry().is_some() => {
                    self.queries.add_generated(primitives)
                }
                Extent::Draw => {
                    self.shaded.primitives = chunks.iter().map(|chunk| chunk.primitives).sum();
                    self.shaded.chunks = chunks;
                    self.flush();
                }
                _ => {}
            }
            self.store_captured(capture, &parts, primitives)?;
            let (Some(Command::Draw(before)), false) = (command, is_last) else { return Ok(()) };
            // The pass is gone, and the rest of the draw needs a snapshot in the next.
            let Some(mut again) = self.snapshot(draw)? else { return Ok(()) };
            if let Some(patches) = before.patches {
                self.pass.tessellate(&mut again, patches);
            }
            self.pass.commands.add(Command::Draw(again));
        }
    }

    /// `parts` have the first of `primitives`, at least as many as there is room for.
    fn store_captured(
        &mut self,
        capture: &mut Capture<'_>,
        parts: &[Captured],
        primitives: PerStream<usize>,
    ) -> Result<(), Error> {
        let stored: PerStream<usize> =
            std::array::from_fn(|stream| primitives[stream].min(capture.left(stream)));
        for (index, layout) in
            capture.layouts.iter().enumerate().filter(|(_, layout)| stored[layout.stream] > 0)
        {
            let Some(BufferRange { buffer, bytes }) = &capture.outputs[layout.buffer] else { continue };
            let each = 4 * layout.stride() * capture.corners;
            let start = bytes.start + capture.written[layout.stream] * each;
            let (bytes, pieces) = (
                start..start + stored[layout.stream] * each,
                parts.iter().filter_map(|part| part.words[index].as_deref()),
            );
            if layout.has_gaps() {
                self.write_buffer(buffer, bytes, |out| copy_spans(layout, pieces, out))?;
            } else {
                let device = (bytes.len() >= SHARED_BYTES).then(|| self.device.clone());
                self.overwrite_buffer(buffer, bytes, |out| {
                    copy(device.as_ref().map(|device| device.pool()), pieces, out)
                })?;
            }
        }
        for (stream, stored) in stored.into_iter().enumerate() {
            capture.written[stream] += stored;
            self.queries.add(Counter::PrimitivesWritten(stream as u8), stored as u64);
        }
        Ok(())
    }
}

/// Fills `out` from the start of `pieces`.
fn copy<'a>(pool: Option<&Pool>, pieces: impl Iterator<Item = &'a [u32]> + Send, mut out: &mut [u8]) {
    let copies = (pieces.map(bytemuck::cast_slice::<u32, u8>))
        .filter_map(move |piece| Some((out.split_off_mut(..piece.len().min(out.len()))?, piece)));
    let copy = |(to, from): (&mut [u8], &[u8])| to.copy_from_slice(&from[..to.len()]);
    match pool {
        Some(pool) => pool.for_each(copies, copy),
        None => copies.for_each(copy),
    }
}

/// Like [`copy`], but leaves the gaps in each vertex alone.
fn copy_spans<'a>(layout: &CapturedVertex, pieces: impl Iterator<Item = &'a [u32]>, out: &mut [u8]) {
    let vertices = pieces.flat_map(|piece| piece.chunks_exact(layout.stride()));
    for (to, from) in out.chunks_exact_mut(4 * layout.stride()).zip(vertices) {
        for span in &layout.spans {
            to[4 * span.start..4 * span.end].copy_from_slice(bytemuck::cast_slice(&from[span.clone()]));
        }
    }
}

impl Capture<'_> {
    fn left(&self, stream: usize) -> usize {
        self.room[stream] - self.written[stream]
    }

    /// Runs the planner's jobs: one wave of them if they are drawn, and otherwise all that matter.
    fn run(
        &self,
        pool: &Pool,
        workspace: &Workspace,
        sources: &Sources<'_>,
        planner: &mut Planner,
    ) -> Result<Harvest, Error> {
        let mut harvest = Harvest { is_last: true, ..Harvest::default() };
        while !sources.control.should_stop() {
            let wanted: PerStream<usize> =
                std::array::from_fn(|i| self.left(i).saturating_sub(harvest.primitives[i]));
            let most = match self.extent {
                Extent::UntilFull => wanted.into_iter().max().unwrap_or(0),
                Extent::Shade | Extent::Draw => MIN_WAVE,
            };
            let (mut jobs, mut slices, mut planned) = (SmallVec::<[_; 1]>::new(), Vec::new(), 0);
            while jobs.len() < JOBS_AT_ONCE
                && planned < most
                && let Some(job) = planner.next(&sources.pass.commands, &mut slices)
            {
                planned += job.primitives;
                jobs.push((self.part(job.primitives, wanted)?, job, None));
            }
            if jobs.is_empty() {
                break;
            }
            share(pool, planned, jobs.iter_mut(), |(part, job, chunk)| {
                let slices = &slices[job.slices.clone()];
                workspace.with_geometry_worker(0, |worker| match self.extent {
                    Extent::Draw => {
                        let chunk = chunk.insert(Chunk::default());
                        worker.run(sources, job, slices, chunk, |worker, pipeline, varyings| {
                            worker.capture_segment(pipeline, varyings, self.layouts, part)
                        });
                        chunk.cost = ChunkCost::new(sources.pass, chunk);
                    }
                    _ => worker.capture(sources, slices, self.layouts, part),
                });
            });
            for (part, _, chunk) in jobs {
                harvest.primitives.iter_mut().zip(part.primitives).for_each(|(sum, more)| *sum += more);
                harvest.chunks.extend(chunk);
                if part.words.iter().flatten().any(|words| !words.is_empty()) {
                    harvest.parts.push(part);
                }
            }
            if self.extent == Extent::Draw {
                harvest.is_last = planned < most && harvest.chunks.len() < JOBS_AT_ONCE;
                break;
            }
        }
        Ok(harvest)
    }

    /// Room for a job's `primitives`, in the buffers of the streams of which any are `wanted`.
    fn part(&self, primitives: usize, wanted: PerStream<usize>) -> Result<Captured, Error> {
        let reserve = |layout: &CapturedVertex| {
            let (mut output, length) = (Vec::new(), primitives * self.corners * layout.stride());
            if wanted[layout.stream] == 0 {
                return Ok(None);
            }
            output
                .try_reserve_exact(length)
                .map(|()| Some(output))
                .map_err(|_| Error::OutOfMemory(4 * length))
        };
        let words = self.layouts.iter().map(reserve).collect::<Result<_, _>>()?;
        Ok(Captured { words, primitives: PerStream::default() })
    }
}
