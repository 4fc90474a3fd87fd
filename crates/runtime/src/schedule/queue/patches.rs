//! Tessellated draws. How many primitives a patch makes is known only once its control shader has run, so that
//! stage runs at once, on all cores. What is recorded is then a list of primitives like any other, which is cut
//! into jobs and waves of the usual size.

use std::sync::Arc;

use quadrille_kernels::lower::PatchLayout;
use quadrille_shader::Stage;
use quadrille_shader::program::Tessellation;
use quadrille_shader::resources::MAX_PATCH_VERTICES;

use super::Queue;
use super::early::share;
use crate::command::Command;
use crate::geometry::{ControlJob, PatchRange, ShadedPatches};
use crate::resource::grow::Grow;
use crate::{Draw, Elements, Error, IndexSource, Indices};

/// A draw is recorded in parts of at most so many patches, whose geometry shader's runs can be counted in 32 bits,
/// and of so many bytes.
const PART_PATCHES: usize = 8192;
const PART_BYTES: usize = 4 << 20;
/// The vertices that a job shades, in the vertex or in the control shader.
const JOB_VERTICES: u32 = 1024;

impl Queue {
    /// Calls `then` each time that a part of the draw has become the last command.
    pub(super) fn record_patches(
        &mut self,
        draw: &Draw<'_>,
        layout: Tessellation,
        then: &mut dyn FnMut(&mut Queue, &Draw<'_>) -> Result<(), Error>,
    ) -> Result<(), Error> {
        let (program, given) = (draw.program.linked(), draw.state.patches.vertices);
        program.check_topology(draw.topology).map_err(Error::Invalid)?;
        if !(1..=MAX_PATCH_VERTICES).contains(&given) {
            return Err(Error::Invalid("a patch has no vertices, or too many"));
        }
        let vertices = program.patch_vertices().unwrap_or(given);
        let stride = PatchLayout::before(program, Stage::TessEvaluation).words(vertices);
        let all =
            PatchRange { instances: 0..draw.instances, patches: 0..draw.elements.checked_count()? / given };
        for (nth, part) in all.split((PART_BYTES / (4 * stride)).min(PART_PATCHES) as u32).enumerate() {
            if nth > 0 && self.workspace.token.may_have_fault() {
                break;
            }
            let (words, ends) = (zeros(part.len() * stride)?, zeros(part.len())?);
            let mut patches = ShadedPatches { words, stride, vertices, ends };
            let elements = draw.elements.part(part.patches.start * given, part.patches.len() as u32 * given);
            let draw = &Draw { elements, instances: part.instances.end, ..*draw };
            let Some(mut recorded) = self.snapshot(draw)? else { break };
            self.draws += u64::from(nth == 0);
            self.pass.commands.add(Command::Draw(recorded.clone()));
            if !self.shade_patches(draw, layout, &part, &mut patches) {
                break;
            }
            self.pass.commands.pop();
            if patches.primitives() > 0 {
                self.pass.tessellate(&mut recorded, Arc::new(patches));
                self.push(draw, recorded);
                then(self, draw)?;
            }
            self.keep_to_budget();
        }
        Ok(())
    }

    /// Runs the vertex and control shaders of the last command. Returns false after a fault.
    fn shade_patches(
        &mut self,
        draw: &Draw<'_>,
        layout: Tessellation,
        part: &PatchRange,
        out: &mut ShadedPatches,
    ) -> bool {
        let (state, stride) = (&draw.state.patches, out.stride);
        let widest = state.vertices.max(out.vertices);
        let (mut words, mut counts) = (&mut out.words[..], &mut out.ends[..]);
        let jobs = part.split(JOB_VERTICES / widest).map_while(|range| {
            let (words, counts) =
                (words.split_off_mut(..range.len() * stride)?, counts.split_off_mut(..range.len())?);
            Some(ControlJob { range, first_patch: part.patches.start, words, counts })
        });
        let ran = self.run_geometry(|pool, workspace, sources| {
            share(pool, part.len() * widest as usize, jobs, |job| {
                workspace.with_geometry_worker(0, |worker| worker.shade_patches(sources, state, layout, job));
            });
        });
        out.ends.iter_mut().fold(0, |before, end| {
            *end += before;
            *end
        });
        ran
    }
}

fn zeros(length: usize) -> Result<Vec<u32>, Error> {
    bytemuck::allocation::try_zeroed_vec(length).map_err(|()| Error::OutOfMemory(4 * length))
}

impl Elements<'_> {
    fn checked_count(&self) -> Result<u32, Error> {
        match self {
            &Elements::Range { first, count } if u64::from(first) + u64::from(count) <= 1 << 32 => Ok(count),
            Elements::Range { .. } => Err(Error::Invalid("the vertices' numbers do not fit 32 bits")),
            Elements::Indexed(indices) => indices.bytes().map(|_| indices.count),
        }
    }

    /// No index restarts a patch.
    fn part(self, skipped: u32, count: u32) -> Self {
        match self {
            Elements::Range { first, .. } => Elements::Range { first: first + skipped, count },
            Elements::Indexed(indices) => {
                let bytes = skipped as usize * indices.index_type.bytes();
                let source = match indices.source {
                    IndexSource::Buffer(buffer, offset) => IndexSource::Buffer(buffer, offset + bytes),
                    IndexSource::Client(all) => IndexSource::Client(&all[bytes..]),
                };
                Elements::Indexed(Indices { source, count, restart: None, ..indices })
            }
        }
    }
}
