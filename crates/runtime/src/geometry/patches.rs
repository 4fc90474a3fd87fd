//! The stages before the tessellator: from a draw's vertices to patches with their levels.

use std::ops::Range;

use crate::resource::grow::Grow;
use quadrille_kernels::lower::PatchLayout;
use quadrille_kernels::stages::abi::{ControlArgs, PatchHeader};
use quadrille_shader::Stage;
use quadrille_shader::program::Tessellation;
use quadrille_types::Patches;

use super::tessellator::Subdivision;
use super::{Slice, Sources, Worker, room_for_varyings};

const HEADER_WORDS: usize = size_of::<PatchHeader>() / 4;

/// Patches that are ready to be tessellated. They stand for a list of primitives, which jobs can cut anywhere.
pub(crate) struct ShadedPatches {
    /// Each patch, as the evaluation shader's [`PatchLayout`] says.
    pub words: Vec<u32>,
    /// The words from one patch to the next.
    pub stride: usize,
    pub vertices: u32,
    /// For each patch, the number of primitives up to its end.
    pub ends: Vec<u32>,
}

impl ShadedPatches {
    pub fn header(&self, patch: usize) -> &PatchHeader {
        header(&self.words[patch * self.stride..])
    }

    pub fn primitives(&self) -> u32 {
        self.ends.last().copied().unwrap_or(0)
    }

    /// The patch that a primitive comes from.
    pub fn holding(&self, primitive: u32) -> usize {
        self.ends.partition_point(|&end| end <= primitive)
    }

    /// The numbers of a patch's primitives.
    pub fn primitives_of(&self, patch: usize) -> Range<u32> {
        patch.checked_sub(1).map_or(0, |before| self.ends[before])..self.ends[patch]
    }

    pub fn bytes(&self) -> usize {
        size_of_val(&self.words[..]) + size_of_val(&self.ends[..])
    }
}

fn header(patch: &[u32]) -> &PatchHeader {
    bytemuck::from_bytes(bytemuck::cast_slice(&patch[..HEADER_WORDS]))
}

/// Some patches of one instance of a draw, or all of several instances.
#[derive(Clone)]
pub(crate) struct PatchRange {
    pub instances: Range<u32>,
    pub patches: Range<u32>,
}

impl PatchRange {
    pub fn len(&self) -> usize {
        self.instances.len() * self.patches.len()
    }

    /// Its parts of at most `room` patches, in order.
    pub fn split(&self, room: u32) -> impl Iterator<Item = PatchRange> + use<> {
        let parts = |all: Range<u32>, size: u32| {
            all.clone().step_by(size as usize).map(move |first| first..first + size.min(all.end - first))
        };
        let PatchRange { instances, patches } = self.clone();
        let instances = if patches.is_empty() { 0..0 } else { instances };
        parts(instances, (room / (patches.len() as u32).max(1)).max(1)).flat_map(move |instances| {
            parts(patches.clone(), room)
                .map(move |patches| PatchRange { instances: instances.clone(), patches })
        })
    }
}

/// What one job shades of the pass's last draw, whose vertices start with those of patch `first_patch`.
pub(crate) struct ControlJob<'a> {
    pub range: PatchRange,
    pub first_patch: u32,
    /// Zeros, for the patches.
    pub words: &'a mut [u32],
    /// Gets the number of each one's primitives.
    pub counts: &'a mut [u32],
}

/// A worker's lists for the stages before the tessellator.
#[derive(Default)]
pub(super) struct ControlLists {
    vertices: Vec<u32>,
    patches: Vec<u32>,
}

impl Worker {
    pub fn shade_patches(
        &mut self,
        sources: &Sources<'_>,
        state: &Patches,
        layout: Tessellation,
        job: ControlJob<'_>,
    ) {
        let vertex = |patch: u32| (patch - job.first_patch) * state.vertices;
        let slice = Slice {
            command: sources.pass.commands.len() - 1,
            instances: job.range.instances.clone(),
            primitives: vertex(job.range.patches.start)..vertex(job.range.patches.end),
        };
        let (draw, pipeline) = (sources.draw(&slice), sources.pipeline(&slice));
        let (program, count) = (&pipeline.program.0, job.counts.len());
        let given = PatchLayout::after(&program.linked, Stage::Vertex);

        let mut lists = std::mem::take(&mut self.control_lists);
        lists.vertices.set_length(room_for_varyings(slice.len(), given.vertex).max(lists.vertices.len()), 0);
        self.begin_segment();
        self.shade_slice(sources, &slice, &mut lists.vertices);
        match pipeline.control_kernel.as_ref().and_then(|kernel| kernel.get()) {
            None => self.assemble_patches(state, &job.range, given, &lists.vertices, job.words),
            Some(kernel) => {
                lists.patches.set_length(count * given.words(state.vertices), 0);
                self.assemble_patches(state, &job.range, given, &lists.vertices, &mut lists.patches);
                let (reads, control) = (&program.reads[Stage::TessControl], sources.control);
                let mut args = ControlArgs {
                    shader: sources.pass.shader_args(
                        pipeline,
                        reads,
                        draw.uniforms,
                        &mut self.blocks,
                        control,
                    ),
                    inputs: lists.patches.as_ptr(),
                    outputs: job.words.as_mut_ptr(),
                    count: count as u32,
                    input_vertices: state.vertices,
                };
                // SAFETY: the kernel was built for this pipeline's program and textures, which the pass keeps
                // alive. Both lists hold `count` patches in that program's layouts.
                unsafe { self.scratch.call(kernel, &mut args) };
            }
        }
        self.control_lists = lists;

        let patches = job.words.chunks_exact_mut(job.words.len() / count);
        for ((patch, primitives), primitive_id) in patches.zip(job.counts).zip(job.range.patches.cycle()) {
            let made = PatchHeader { primitive_id, ..*header(patch) };
            patch[..HEADER_WORDS].copy_from_slice(bytemuck::cast_slice(&[made]));
            *primitives = Subdivision::new(layout, made.outer, made.inner).map_or(0, |cut| cut.primitives());
        }
    }

    /// Fills `out` with patches of the shaded `vertices`, which have the state's levels.
    fn assemble_patches(
        &self,
        state: &Patches,
        range: &PatchRange,
        layout: PatchLayout,
        vertices: &[u32],
        out: &mut [u32],
    ) {
        let patches = out.chunks_exact_mut(layout.words(state.vertices));
        let corners = self.corners.chunks_exact(state.vertices as usize);
        for ((patch, corners), primitive_id) in patches.zip(corners).zip(range.patches.clone().cycle()) {
            let header = PatchHeader { outer: state.outer, inner: state.inner, primitive_id, padding: 0 };
            patch[..HEADER_WORDS].copy_from_slice(bytemuck::cast_slice(&[header]));
            for (i, &corner) in corners.iter().enumerate() {
                patch[layout.head + i * layout.vertex..][..layout.vertex]
                    .copy_from_slice(&vertices[corner as usize * layout.vertex..][..layout.vertex]);
            }
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_parts_of_a_range_hold_each_patch_once_and_in_order() {
        let all =
            |range: PatchRange| range.instances.flat_map(move |i| range.patches.clone().map(move |p| (i, p)));
        let whole = PatchRange { instances: 2..9, patches: 3..8 };
        for room in [1, 4, 5, 11, 100] {
            assert!(whole.split(room).all(|part| (1..=room as usize).contains(&part.len())));
            assert!(whole.split(room).flat_map(all).eq(all(whole.clone())));
        }
    }
}
