//! Transform feedback. Its jobs run at once, on all cores: the next draw must know where this one's output ends.

use quadrille_types::Primitive;
use smallvec::SmallVec;

use super::Queue;
use super::early::share;
use crate::geometry::{Planner, Sources};
use crate::schedule::jobs::Pool;
use crate::schedule::pass::Workspace;
use crate::{BufferRange, Counter, Draw, Error};

/// Jobs are planned this many at a time, until the buffers are full.
const JOBS_AT_ONCE: usize = 256;
/// From this many bytes, the output is copied on all cores.
const SHARED_BYTES: usize = 512 << 10;

/// What one job captured.
struct Part {
    /// For each buffer.
    words: SmallVec<[Vec<u32>; 1]>,
    primitives: usize,
}

/// What a draw captures.
struct Capture<'a> {
    /// For each buffer, each word of a vertex: see `captured_words`.
    words: &'a [Vec<(usize, bool)>],
    corners: usize,
    /// The primitives that fit.
    room: usize,
}

impl Queue {
    /// Draws, and writes the program's captured varyings for each vertex of each whole primitive
    /// to `outputs`: one range if they are interleaved, or else one for each. Returns how many
    /// primitives fitted.
    pub fn draw_and_capture(&mut self, draw: &Draw<'_>, outputs: &[BufferRange]) -> Result<u64, Error> {
        self.with_stores(draw, |queue| queue.capture(draw, outputs))
    }

    fn capture(&mut self, draw: &Draw<'_>, outputs: &[BufferRange]) -> Result<u64, Error> {
        let geometry = draw.program.linked().geometry();
        let corners =
            Primitive::from(geometry.map_or(draw.topology, |layout| layout.output.topology())).vertices();
        let words = &draw.program.0.captured_words()[..];
        if outputs.len() < words.len() {
            return Err(Error::Invalid("a captured varying has no buffer"));
        }
        if !self.record(draw)? {
            return Ok(0);
        }
        let rooms = words.iter().zip(outputs).filter_map(|(words, BufferRange { buffer, bytes })| {
            (bytes.start..bytes.end.min(buffer.len())).len().checked_div(4 * words.len() * corners)
        });
        let capture = Capture { room: rooms.min().unwrap_or(0), words, corners };

        let mut parts = Ok(Vec::new());
        if !self.run_geometry(|pool, workspace, sources| parts = capture.run(pool, workspace, sources)) {
            return Ok(0);
        }
        // A geometry shader's primitives are counted as they are drawn, also those that did not fit.
        let is_counted = geometry.is_some() && self.queries.has(Counter::PrimitivesGenerated(0));
        if (draw.state.discard_primitives && !is_counted) || parts.is_err() {
            self.pass.commands.pop();
        }
        let parts = parts?;
        let written = parts.iter().map(|part| part.primitives).sum::<usize>().min(capture.room);
        for (index, (words, output)) in capture.words.iter().zip(outputs).enumerate() {
            let pieces = parts.iter().map(|part| bytemuck::cast_slice(&part.words[index]));
            self.store_captured(output, 4 * written * corners * words.len(), pieces)?;
        }
        self.queries.add(Counter::PrimitivesWritten(0), written as u64);
        self.keep_to_budget();
        Ok(written as u64)
    }

    /// Writes the first `length` bytes of `pieces`.
    fn store_captured<'a>(
        &mut self,
        BufferRange { buffer, bytes }: &BufferRange,
        length: usize,
        pieces: impl Iterator<Item = &'a [u8]> + Send,
    ) -> Result<(), Error> {
        if length == 0 {
            return Ok(());
        }
        let device = (length >= SHARED_BYTES).then(|| self.device.clone());
        self.overwrite_buffer(buffer, bytes.start..bytes.start + length, |mut out| {
            let copies = pieces
                .filter_map(move |piece| Some((out.split_off_mut(..piece.len().min(out.len()))?, piece)));
            let copy = |(to, from): (&mut [u8], &[u8])| to.copy_from_slice(&from[..to.len()]);
            match device {
                Some(device) => device.pool().for_each(copies, copy),
                None => copies.for_each(copy),
            }
        })
    }
}

impl Capture<'_> {
    /// Shades the pass's last command.
    fn run(&self, pool: &Pool, workspace: &Workspace, sources: &Sources<'_>) -> Result<Vec<Part>, Error> {
        let commands = &sources.pass.commands;
        let mut planner = Planner::new(commands, commands.len() - 1, pool.threads());
        let (mut parts, mut captured) = (Vec::new(), 0);
        while captured < self.room && !sources.control.should_stop() {
            let (mut jobs, mut slices, mut planned, first) =
                (SmallVec::<[_; 1]>::new(), Vec::new(), 0, parts.len());
            while jobs.len() < JOBS_AT_ONCE
                && captured + planned < self.room
                && let Some(job) = planner.next(commands, &mut slices)
            {
                planned += job.primitives;
                parts.push(self.part(job.primitives)?);
                jobs.push(job);
            }
            if jobs.is_empty() {
                break;
            }
            share(pool, planned, jobs.iter().zip(&mut parts[first..]), |(job, part)| {
                part.primitives = workspace.with_geometry_worker(0, |worker| {
                    worker.capture(sources, &slices[job.slices.clone()], self.words, &mut part.words)
                });
            });
            captured += parts[first..].iter().map(|part| part.primitives).sum::<usize>();
        }
        Ok(parts)
    }

    fn part(&self, primitives: usize) -> Result<Part, Error> {
        let reserve = |words: &Vec<_>| {
            let (mut output, length) = (Vec::new(), primitives * self.corners * words.len());
            output.try_reserve_exact(length).map(|()| output).map_err(|_| Error::OutOfMemory(4 * length))
        };
        Ok(Part { words: self.words.iter().map(reserve).collect::<Result<_, _>>()?, primitives: 0 })
    }
}
