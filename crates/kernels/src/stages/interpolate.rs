//! The inputs of a fragment shader.

use std::mem::offset_of;

use quadrille_ir::{Bool, F32, I32};
use quadrille_shader::Program;
use quadrille_shader::hir::Interpolation;
use quadrille_shader::program::{Semantic, VaryingSlot};
use quadrille_types::tile::SAMPLE_OFFSETS;

use super::abi::{Record, RecordFlags, TileArgs};
use super::access::{field, fixed};
use super::depth_stencil::{Depths, evaluate};
use super::step::{Corners, Primitives, Step};
use super::{FragmentKey, FragmentSteps, Samples, VaryingLayout, VertexWord};
use crate::lower::Input;

/// The weights of the second and the third vertex at some point of each pixel.
struct Weights<'b> {
    over_w: [F32<'b>; 2],
    inverse_w: F32<'b>,
    in_perspective: [F32<'b>; 2],
}

impl<'b> Weights<'b> {
    fn at(step: &Step<'b>, position: [F32<'b>; 2]) -> Self {
        let plane = |i: usize| step.primitives.words(offset_of!(Record, weights) + 12 * i).map(I32::as_float);
        let [second, third] = [0, 1].map(|i| evaluate(plane(i), position));
        let (b, [dx, dy, at_origin]) = (second.builder(), plane(2));
        let inverse_w = || evaluate([dx, dy, at_origin], position);
        let w = b.var(1.0 / at_origin);
        match step.primitives {
            // Without perspective, one division serves the whole primitive.
            Primitives::One(_) => b.when(dx.ne(0.0) | dy.ne(0.0), || w.set(1.0 / inverse_w())),
            Primitives::ByQuad(_) => w.set(1.0 / inverse_w()),
        }
        let w = w.get();
        Weights { over_w: [second, third], inverse_w: inverse_w(), in_perspective: [second * w, third * w] }
    }
}

/// Everything is computed before the shader; the optimiser drops what it does not read.
pub struct Inputs<'b> {
    varyings: Vec<I32<'b>>,
    clip_distances: Vec<I32<'b>>,
    frag_coord: [F32<'b>; 4],
    point_coord: [F32<'b>; 2],
    primitive_id: I32<'b>,
    pub back_facing: Bool<'b>,
    pub depths: Depths<'b>,
}

impl<'b> Inputs<'b> {
    pub fn new(step: &Step<'b>, program: &Program, key: &FragmentKey) -> Self {
        let layout = VaryingLayout::new(program);
        let zero = step.pixel_covered.builder().i32(0);
        let centre = Weights::at(step, step.position);
        let needs_centroid = key.samples == Samples::Spread && program.slots.iter().any(|slot| slot.centroid);
        let centroid = needs_centroid.then(|| Weights::at(step, centroid(step)));
        let varying = |word, interpolation, weights| {
            layout
                .find(word)
                .map_or(zero, |word| interpolate(step, &layout, word, interpolation, weights).to_bits())
        };
        let back_facing = step.primitives.words::<1>(offset_of!(Record, flags))[0].lt(0);
        let input = |index: u32, slot: &VaryingSlot| {
            let weights = centroid.as_ref().filter(|_| slot.centroid).unwrap_or(&centre);
            let interpolation = match slot.semantic {
                Semantic::Color { follows_shade_model: true, .. }
                    if key.steps.contains(FragmentSteps::FLAT_COLORS) =>
                {
                    Interpolation::Flat
                }
                _ => slot.interpolation,
            };
            let value = varying(VertexWord::Slot(index), interpolation, weights);
            match slot.semantic {
                Semantic::Color { back: Some(back), .. }
                    if key.steps.contains(FragmentSteps::TWO_SIDED_COLORS) =>
                {
                    back_facing.select(varying(VertexWord::Slot(back), interpolation, weights), value)
                }
                Semantic::TexCoord { unit, component } if unit < 8 && key.coord_replace >> unit & 1 != 0 => {
                    let ([s, t], b) = (centre.in_perspective, zero.builder());
                    let own = [s, t, b.f32(0.0), b.f32(1.0)][usize::from(component)];
                    step.primitives.has(RecordFlags::POINT).select(own.to_bits(), value)
                }
                _ => value,
            }
        };
        let varyings = (0..)
            .zip(&program.slots)
            .map(|(index, slot)| if slot.used_by_fragment { input(index, slot) } else { zero });
        let clip_distances = (0..program.flags.clip_distances as u8)
            .map(|index| varying(VertexWord::ClipDistance(index), Interpolation::Smooth, &centre));
        let depth_plane = step.primitives.words(offset_of!(Record, depth)).map(I32::as_float);
        let depths = Depths::of_plane(depth_plane, step.position, key.samples);
        let [x, y] = window_position(step, program);
        Inputs {
            varyings: varyings.collect(),
            clip_distances: clip_distances.collect(),
            frag_coord: [x, y, depths.centre.clamp(0.0, 1.0), centre.inverse_w],
            point_coord: centre.in_perspective,
            primitive_id: step.primitives.words::<1>(offset_of!(Record, primitive_id))[0],
            back_facing,
            depths,
        }
    }

    pub fn get(&self, input: Input) -> I32<'b> {
        let zero = self.back_facing.builder().i32(0);
        match input {
            Input::Varying(slot) => self.varyings[slot as usize],
            Input::ClipDistance(index) => self.clip_distances.get(index as usize).copied().unwrap_or(zero),
            Input::FragCoord(component) => self.frag_coord[component as usize].to_bits(),
            Input::PointCoord(component) => self.point_coord[component as usize].to_bits(),
            Input::FrontFacing => self.back_facing.select(0, 1),
            Input::PrimitiveId => self.primitive_id,
            Input::Attribute { .. }
            | Input::VertexSlot { .. }
            | Input::VertexId
            | Input::InstanceId
            | Input::Builtin(..) => zero,
        }
    }
}

fn interpolate<'b>(
    step: &Step<'b>,
    layout: &VaryingLayout,
    word: usize,
    interpolation: Interpolation,
    weights: &Weights<'b>,
) -> F32<'b> {
    let Corners { first, to_second, to_third } = step.primitives.varying(word);
    let [second, third] = match (interpolation, layout.find(VertexWord::Position(3))) {
        (Interpolation::Flat, _) => return first,
        (Interpolation::NoPerspective, Some(w)) => {
            let w = step.primitives.varying(w);
            [weights.over_w[0] * (w.first + w.to_second), weights.over_w[1] * (w.first + w.to_third)]
        }
        _ => weights.in_perspective,
    };
    // In this form a varying that is the same at all three vertices is exact.
    third.mul_add(to_third, second.mul_add(to_second, first))
}

/// The centre of a pixel that is covered wholly or not at all, or else its first covered sample.
fn centroid<'b>(step: &Step<'b>) -> [F32<'b>; 2] {
    let b = step.pixel_covered.builder();
    let whole = step.covered.iter().fold(b.bool(true), |whole, &covered| whole & covered);
    [0, 1].map(|axis| {
        let samples = step.covered.iter().zip(SAMPLE_OFFSETS).rev();
        let offset =
            samples.fold(b.f32(0.0), |later, (covered, at)| covered.select(at[axis] as f32 / 8.0, later));
        step.position[axis] + whole.select::<F32>(0.0, offset)
    })
}

fn window_position<'b>(step: &Step<'b>, program: &Program) -> [F32<'b>; 2] {
    let args = step.pixel_covered.builder().args();
    let layout = program.flags.frag_coord;
    let centre = if layout.pixel_center_integer { 0.0 } else { 0.5 };
    let [x, y] = [0, 4].map(|axis| fixed::<I32>(field!(args, TileArgs, origin) + axis).to_float());
    let y = match layout.origin_upper_left {
        true => {
            (fixed::<F32>(field!(args, TileArgs, state.frame_height)) - y + (centre - 1.0)) - step.in_tile[1]
        }
        false => (y + centre) + step.in_tile[1],
    };
    [(x + centre) + step.in_tile[0], y]
}
