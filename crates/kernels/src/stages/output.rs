//! What follows the last shader that processes vertices: clip distances, projection and the varyings' store.

use quadrille_ir::{Bool, F32, I32, Memory, Ptr};
use quadrille_shader::program::Semantic;
use quadrille_shader::{Program, Stage};
use quadrille_types::ClipDepth;
use quadrille_types::limits::{MAX_CLIP_DISTANCES, MAX_VIEWPORTS};

use super::abi::{
    GUARD_CENTRE, GUARD_RADIUS, NEEDS_CLIPPING, OutputArgs, Positions, ROOM, ViewportTransform, WindowVertex,
};
use super::access::{field, fixed, fixed_words, store_structures};
use super::{OutputKey, VaryingLayout, VertexWord};
use crate::lower::Outputs;

/// A step of shaded vertices.
pub struct Vertices<'a, 'b> {
    pub program: &'a Program,
    pub key: OutputKey,
    /// An [`OutputArgs`].
    pub args: Ptr<'b>,
    /// The first lane's place in the output.
    pub first: I32<'b>,
    pub live: Bool<'b>,
    pub word: &'a dyn Fn(VertexWord) -> I32<'b>,
}

impl<'b> Vertices<'_, 'b> {
    pub fn store(&self) {
        self.store_position();
        self.store_varyings();
    }

    /// The [`Positions`], moved on so that each of its rows starts with these vertices.
    pub fn rows(&self) -> Ptr<'b> {
        fixed::<Ptr>(field!(self.args, OutputArgs, positions)) + (self.index() << 2)
    }

    fn index(&self) -> I32<'b> {
        self.first + fixed::<I32>(field!(self.args, OutputArgs, first))
    }

    fn vector(&self, component: fn(u8) -> VertexWord) -> [F32<'b>; 4] {
        [0, 1, 2, 3].map(|i| (self.word)(component(i)).as_float())
    }

    fn store_position(&self) {
        let (rows, flags) = (self.rows(), &self.program.flags);
        let (clip, distances) = (self.vector(VertexWord::Position), self.clip_distances());
        for (row, value) in clip.into_iter().enumerate() {
            (field!(rows, Positions, clip) + row * ROOM * 4).store_lanes(value, None);
        }
        for (row, &value) in distances.iter().enumerate() {
            (field!(rows, Positions, clip_distances) + row * ROOM * 4).store_lanes(value, None);
        }
        for (is_written, row, word) in [
            (flags.writes_point_size, field!(rows, Positions, point_size), VertexWord::PointSize),
            (flags.writes_layer, field!(rows, Positions, layer), VertexWord::Layer),
            (flags.writes_primitive_id, field!(rows, Positions, primitive_id), VertexWord::PrimitiveId),
        ] {
            if is_written {
                row.store_lanes((self.word)(word), None);
            }
        }
        if flags.cull_distances > 0 {
            let bit =
                |i: u8| (self.word)(VertexWord::CullDistance(i)).as_float().lt(0.0).select::<I32>(1 << i, 0);
            let culled = (1..flags.cull_distances as u8).fold(bit(0), |bits, i| bits | bit(i));
            field!(rows, Positions, culled).store_lanes(culled, None);
        }
        let positions = fixed::<Ptr>(field!(self.args, OutputArgs, positions));
        let window = field!(positions, Positions, window) + (self.index() << 4);
        store_structures(window, size_of::<WindowVertex>(), &self.project(clip, &distances));
    }

    fn clip_distances(&self) -> Vec<F32<'b>> {
        let flags = &self.program.flags;
        let enabled = (0..MAX_CLIP_DISTANCES as u8).filter(|i| self.key.clip_distances >> i & 1 != 0);
        if flags.clip_distances > 0 {
            return enabled.map(|i| (self.word)(VertexWord::ClipDistance(i)).as_float()).collect();
        }
        let distance = |i: u8| {
            let source = if flags.writes_clip_vertex { VertexWord::ClipVertex } else { VertexWord::Position };
            let [x, y, z, w] = self.vector(source);
            let planes = fixed::<Ptr>(field!(self.args, OutputArgs, clip_planes));
            let [a, b, c, d] = fixed_words::<F32, 4>(planes + 16 * usize::from(i));
            w.mul_add(d, z.mul_add(c, y.mul_add(b, x * a)))
        };
        enabled.map(distance).collect()
    }

    /// The scale and then the offset of each vertex's viewport. One that there is not stands for the first.
    fn viewport(&self) -> [F32<'b>; 6] {
        if !self.key.chooses_viewport {
            return fixed_words(field!(self.args, OutputArgs, viewport));
        }
        let index = (self.word)(VertexWord::ViewportIndex);
        let index = index.ult(MAX_VIEWPORTS as i32).select::<I32>(index, 0);
        field!(self.rows(), Positions, viewport).store_lanes(index, None);
        let (all, offsets) = (
            fixed::<Ptr>(field!(self.args, OutputArgs, viewports)),
            index * size_of::<ViewportTransform>() as i32,
        );
        let ([a, b, c, d], [e, f]) =
            (all.gather_words(offsets, Memory::Fixed), (all + 16usize).gather_words(offsets, Memory::Fixed));
        [a, b, c, d, e, f]
    }

    /// The words of a [`WindowVertex`].
    fn project(&self, clip: [F32<'b>; 4], distances: &[F32<'b>]) -> [I32<'b>; 4] {
        let b = self.args.builder();
        let viewport = self.viewport();
        let (scale, offset) = viewport.split_at(3);
        let w = clip[3];
        let inverse_w = 1.0 / w;
        let [x, y, z] = std::array::from_fn(|i| (clip[i] * inverse_w).mul_add(scale[i], offset[i]));

        let (in_depth, outside_depth) = match self.key.clip_depth {
            _ if self.key.depth_clamp => (w.gt(0.0) & z.abs().le(f32::MAX), [b.bool(false); 2]),
            ClipDepth::NegativeOneToOne => (clip[2].abs().le(w), [clip[2].lt(-w), clip[2].gt(w)]),
            ClipDepth::ZeroToOne => (clip[2].ge(0.0) & clip[2].le(w), [clip[2].lt(0.0), clip[2].gt(w)]),
        };
        let guarded = |value: F32<'b>| (value - GUARD_CENTRE as f32).abs().lt(GUARD_RADIUS as f32);
        let inside = guarded(x) & guarded(y) & in_depth;
        let inside = distances.iter().fold(inside, |inside, distance| inside & distance.ge(0.0));
        let (x, y) = (b.var(x.round_to_int()), b.var(y.round_to_int()));
        b.when(self.live.and_not(inside).any(), || {
            let outside = clip[..2].iter().flat_map(|value| [value.lt(-w), value.gt(w)]).chain(outside_depth);
            let outside = outside.chain(distances.iter().map(|distance| distance.lt(0.0)));
            let planes =
                outside.zip(0..).fold(b.i32(0), |planes, (out, bit)| planes | out.select::<I32>(1 << bit, 0));
            x.set(inside.select::<I32>(x.get(), NEEDS_CLIPPING));
            y.set(inside.select::<I32>(y.get(), planes));
        });
        [x.get(), y.get(), z.to_bits(), inverse_w.to_bits()]
    }

    fn store_varyings(&self) {
        let is_color = |slot: u32| {
            matches!(self.program.slots[slot as usize].semantic, Semantic::Color { .. } | Semantic::BackColor)
        };
        let word = |&word: &VertexWord| match word {
            VertexWord::Slot(slot) if self.key.clamp_colors && is_color(slot) => {
                (self.word)(word).as_float().clamp(0.0, 1.0).to_bits()
            }
            _ => (self.word)(word),
        };
        let layout = VaryingLayout::new(self.program);
        store_words(self.args, self.first, &layout.words().iter().map(word).collect::<Vec<_>>());
    }
}

/// Stores what a vertex or an evaluation shader wrote, for the window or for the next stage.
pub fn store_outputs<'b>(
    program: &Program,
    stage: Stage,
    key: OutputKey,
    args: Ptr<'b>,
    first: I32<'b>,
    live: Bool<'b>,
    outputs: &Outputs<'b>,
) {
    if stage == program.last_vertex_stage() {
        Vertices { program, key, args, first, live, word: &|word| word.of(outputs) }.store()
    } else {
        store_words(args, first, &outputs.varyings)
    }
}

/// Stores each lane's `words`, padded to fours, among the varyings of the [`OutputArgs`] at `args`.
fn store_words<'b>(args: Ptr<'b>, first: I32<'b>, words: &[I32<'b>]) {
    let stride = 4 * words.len().next_multiple_of(4);
    store_structures(fixed::<Ptr>(field!(args, OutputArgs, varyings)) + first * stride as i32, stride, words);
}
