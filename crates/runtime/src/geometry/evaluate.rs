//! Tessellates the patches that a slice's primitives come from, and runs the evaluation shader on their vertices.

use quadrille_kernels::stages::abi::{EvaluationArgs, MAX_LANES, MAX_VERTICES};
use quadrille_shader::Stage;
use quadrille_shader::program::Tessellation;
use quadrille_types::Primitive;

use super::tessellator::{Pattern, Subdivision};
use super::{ShadedPatches, Slice, Sources, Worker, room_for_varyings};

/// The vertices that a worker is about to evaluate.
#[derive(Default)]
pub(super) struct DomainPoints {
    pattern: Pattern,
    u: Vec<f32>,
    v: Vec<f32>,
    /// In bytes.
    patch_offsets: Vec<u32>,
    /// What each vertex of the pattern is called in a part of it.
    numbers: Vec<u32>,
}

impl Worker {
    /// Does for tessellated primitives what [`Worker::shade_slice`] does for a draw's own.
    pub(super) fn evaluate_slice(
        &mut self,
        sources: &Sources<'_>,
        slice: &Slice,
        patches: &ShadedPatches,
        varyings: &mut [u32],
    ) {
        let (draw, pipeline) = (sources.draw(slice), sources.pipeline(slice));
        let program = &pipeline.program.0;
        let kernel = pipeline.evaluation_kernel.as_ref().and_then(|kernel| kernel.get());
        let Some((kernel, layout)) = kernel.zip(program.linked.tessellation()) else { return };
        let needs_ids = program.linked.flags.uses_primitive_id || pipeline.geometry_kernel.is_some();
        let count = self.tessellate(slice, patches, layout, needs_ids);

        let stride = program.stride_after(Stage::TessEvaluation);
        assert!(
            self.shaded + count <= MAX_VERTICES
                && room_for_varyings(self.shaded + count, stride) <= varyings.len()
        );
        let reads = &program.reads[Stage::TessEvaluation];
        let mut args = EvaluationArgs {
            shader: sources.pass.shader_args(
                pipeline,
                reads,
                draw.uniforms,
                &mut self.blocks,
                sources.control,
            ),
            patches: patches.words.as_ptr(),
            patch_offsets: self.domain.patch_offsets.as_ptr(),
            u: self.domain.u.as_ptr(),
            v: self.domain.v.as_ptr(),
            count: count as u32,
            patch_vertices: patches.vertices,
            output: self.output_args(
                &pipeline.primitives,
                self.shaded,
                &mut varyings[self.shaded * stride..],
            ),
        };
        // SAFETY: the kernel was built for this pipeline's program and textures, which the pass keeps alive. Each
        // offset is that of a patch, each list has a step to spare, and so do the outputs, as asserted.
        unsafe { self.scratch.call(kernel, &mut args) };
        self.shaded += count;
    }

    /// Appends the slice's primitives, and returns the number of their vertices, which it lists in `domain`.
    fn tessellate(
        &mut self,
        slice: &Slice,
        patches: &ShadedPatches,
        layout: Tessellation,
        needs_ids: bool,
    ) -> usize {
        let DomainPoints { pattern, u, v, patch_offsets, numbers } = &mut self.domain;
        u.clear();
        v.clear();
        patch_offsets.clear();
        let (each, wanted) = (Primitive::from(layout.topology()).vertices(), &slice.primitives);
        for patch in patches.holding(wanted.start)..patches.ends.len() {
            let (own, header) = (patches.primitives_of(patch), patches.header(patch));
            if own.start >= wanted.end {
                break;
            }
            let Some(cut) = Subdivision::new(layout, header.outer, header.inner) else { continue };
            pattern.make(cut);
            let [first, end] =
                [wanted.start, wanted.end].map(|at| (at.clamp(own.start, own.end) - own.start) as usize);
            let (base, corners) =
                ((self.shaded + u.len()) as u32, &pattern.corners[first * each..end * each]);
            if end - first == own.len() {
                self.corners.extend(corners.iter().map(|corner| base + corner));
                u.extend(&pattern.u);
                v.extend(&pattern.v);
            } else {
                numbers.clear();
                numbers.resize(pattern.u.len(), 0);
                corners.iter().for_each(|&corner| numbers[corner as usize] = 1);
                for (vertex, number) in numbers.iter_mut().enumerate().filter(|(_, named)| **named != 0) {
                    *number = (self.shaded + u.len()) as u32;
                    u.push(pattern.u[vertex]);
                    v.push(pattern.v[vertex]);
                }
                self.corners.extend(corners.iter().map(|&corner| numbers[corner as usize]));
            }
            patch_offsets.resize(u.len(), (4 * patch * patches.stride) as u32);
            if needs_ids {
                self.primitive_ids.extend(std::iter::repeat_n(header.primitive_id, end - first));
            }
        }
        let count = u.len();
        u.resize(count + MAX_LANES, 0.0);
        v.resize(count + MAX_LANES, 0.0);
        patch_offsets.resize(count + MAX_LANES, 0);
        count
    }
}
