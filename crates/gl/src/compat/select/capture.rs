//! Runs a draw's vertices through the same shaders that would draw them, and brings them back to the host.

use std::mem::offset_of;

use bytemuck::{Pod, Zeroable};
use quadrille_glsl::Program;
use quadrille_glsl::hir::{Numeric, Scalar};
use quadrille_glsl::program::{FeedbackMode, FeedbackSource, FeedbackVarying};
use quadrille_runtime::{BufferRange, Counter, Draw, Elements, Queue};
use quadrille_types::limits::MAX_CLIP_DISTANCES;
use quadrille_types::{Primitive, State};
use smallvec::SmallVec;

use crate::compat::{MAX_TEXTURE_COORDS, Vec4};
use crate::error::Result;

#[derive(Clone, Copy, Pod, Zeroable)]
#[repr(C)]
pub struct Vertex {
    pub position: Vec4,
    pub clip_vertex: Vec4,
    pub clip_distances: [f32; MAX_CLIP_DISTANCES],
    pub color: Vec4,
    pub back_color: Vec4,
    pub secondary_color: Vec4,
    pub coordinates: [Vec4; MAX_TEXTURE_COORDS],
    pub fog_distance: f32,
}

/// What the user's clip planes are tested against.
#[derive(Clone, Copy)]
pub enum ClipSource {
    Distances,
    ClipVertex,
    Position,
}

impl Vertex {
    fn floats(&mut self) -> &mut [f32] {
        bytemuck::cast_slice_mut(std::slice::from_mut(self))
    }

    /// The vertex that is `share` of the way to `other`.
    pub fn towards(&self, other: &Self, share: f32) -> Self {
        let (mut mixed, mut other) = (*self, *other);
        mixed.floats().iter_mut().zip(other.floats()).for_each(|(from, to)| *from += (*to - *from) * share);
        mixed
    }

    pub fn clamp_colors(&mut self) {
        for channel in
            [&mut self.color, &mut self.back_color, &mut self.secondary_color].into_iter().flatten()
        {
            *channel = channel.clamp(0.0, 1.0);
        }
    }
}

/// Each output of `program` that a [`Vertex`] holds: where it comes from, its offset and its words.
fn outputs(program: &Program) -> Vec<(FeedbackSource, usize, u32)> {
    let flags = program.flags;
    let mut outputs = vec![(FeedbackSource::Position, offset_of!(Vertex, position), 4)];
    if flags.clip_distances > 0 {
        outputs.push((
            FeedbackSource::ClipDistance(0),
            offset_of!(Vertex, clip_distances),
            flags.clip_distances,
        ));
    } else if flags.writes_clip_vertex {
        outputs.push((FeedbackSource::ClipVertex, offset_of!(Vertex, clip_vertex), 4));
    }
    for varying in &program.varyings {
        let offset = match varying.name.as_str() {
            "gl_FrontColor" => offset_of!(Vertex, color),
            "gl_BackColor" => offset_of!(Vertex, back_color),
            "gl_FrontSecondaryColor" => offset_of!(Vertex, secondary_color),
            "gl_TexCoord" => offset_of!(Vertex, coordinates),
            "gl_FogFragCoord" => offset_of!(Vertex, fog_distance),
            _ => continue,
        };
        let words = varying.ty.components() * varying.array_length.unwrap_or(1);
        outputs.push((FeedbackSource::Slots(varying.slot), offset, words));
    }
    outputs
}

/// Makes `program`'s transform feedback capture what a [`Vertex`] holds.
pub fn capture_outputs(program: &mut Program) {
    let ty = Numeric::vector(Scalar::Float, 1);
    let mut stride = 0;
    let varying = |(source, _, elements): (_, _, u32)| {
        let offset = stride;
        stride += 4 * elements;
        FeedbackVarying { name: String::new(), ty, elements, source, buffer: 0, offset }
    };
    program.feedback = outputs(program).into_iter().map(varying).collect();
    program.feedback_buffers = Default::default();
    program.feedback_buffers[0].stride = stride;
    program.feedback_mode = FeedbackMode::Interleaved;
}

pub struct Captured {
    pub primitive: Primitive,
    pub clipped: ClipSource,
    outputs: Vec<(FeedbackSource, usize, u32)>,
    clamps: bool,
    floats: Vec<f32>,
}

impl Captured {
    fn stride(&self) -> usize {
        self.outputs.iter().map(|&(.., words)| words as usize).sum()
    }

    /// The corners of each primitive.
    pub fn primitives(&self) -> impl Iterator<Item = SmallVec<[Vertex; 3]>> {
        let vertex = |mut floats: &[f32]| {
            let mut vertex =
                Vertex { coordinates: [[0.0, 0.0, 0.0, 1.0]; MAX_TEXTURE_COORDS], ..Vertex::zeroed() };
            for &(_, offset, words) in &self.outputs {
                let (output, rest) = floats.split_at(words as usize);
                vertex.floats()[offset / size_of::<f32>()..][..output.len()].copy_from_slice(output);
                floats = rest;
            }
            if self.clamps {
                vertex.clamp_colors();
            }
            vertex
        };
        let stride = self.stride();
        let primitives = self.floats.chunks_exact(stride * self.primitive.vertices());
        primitives.map(move |corners| corners.chunks_exact(stride).map(vertex).collect())
    }
}

pub fn vertex_count(draw: &Draw<'_>) -> u32 {
    match draw.elements {
        Elements::Range { count, .. } => count,
        Elements::Indexed(indices) => indices.count,
    }
}

fn count_primitives(queue: &mut Queue, draw: &Draw<'_>) -> Result<usize> {
    let query = queue.begin_query(Counter::PrimitivesGenerated(0));
    let drawn = queue.draw(draw);
    queue.end_query(&query);
    drawn?;
    Ok(queue.query_result(&query) as usize)
}

impl Captured {
    /// `draw`'s program has been through [`capture_outputs`].
    pub fn new(queue: &mut Queue, draw: &Draw<'_>) -> Result<Self> {
        let program = draw.program.linked();
        let primitive = program.primitive(draw.topology);
        let amplification = program.geometry().map_or(1, |layout| layout.max_vertices * layout.invocations);
        let clipped = match program.flags {
            flags if flags.clip_distances > 0 => ClipSource::Distances,
            flags if flags.writes_clip_vertex => ClipSource::ClipVertex,
            _ => ClipSource::Position,
        };
        let clamps = draw.state.colors.clamped;
        let mut captured =
            Captured { primitive, clipped, outputs: outputs(program), clamps, floats: Vec::new() };

        let primitive_bytes = size_of::<f32>() * captured.stride() * primitive.vertices();
        let state = &State { discard_primitives: true, ..*draw.state };
        let draw = &Draw { state, ..*draw };
        let primitives = match program.tessellation() {
            Some(_) => count_primitives(queue, draw)?,
            // No topology makes more primitives than it has vertices.
            None => {
                (vertex_count(draw) as usize * draw.instances as usize).saturating_mul(amplification as usize)
            }
        };
        let room = primitives.saturating_mul(primitive_bytes);
        let buffer = queue.replace_buffer(None, room, None)?;
        let range = BufferRange { buffer: buffer.clone(), bytes: 0..room };
        let written = queue.draw_and_capture(draw, &[Some(range)])?[0] as usize;
        captured.floats =
            queue.read_buffer(&buffer, 0..written * primitive_bytes, bytemuck::pod_collect_to_vec)?;
        Ok(captured)
    }
}
