//! The inputs of a fragment shader.

use std::mem::offset_of;

use quadrille_ir::{Bool, F32, Handle, I32};
use quadrille_shader::hir::{BuiltinVariable, Interpolation};
use quadrille_shader::program::Semantic;
use quadrille_shader::{Effects, Program, Stage};
use quadrille_types::tile::SAMPLE_OFFSETS;

use super::abi::{Record, RecordFlags, TileArgs};
use super::access::{field, fixed};
use super::depth_stencil::{Depths, evaluate};
use super::step::{Corners, Primitives, Sample, Step};
use super::{FragmentKey, FragmentSteps, Samples, VaryingLayout, VertexWord};
use crate::lower::{At, Input};

/// The weights of the second and the third vertex at some point of each pixel.
struct Weights<'b> {
    over_w: [F32<'b>; 2],
    inverse_w: F32<'b>,
    in_perspective: [F32<'b>; 2],
}

impl<'b> Weights<'b> {
    /// `offset` is from the pixel's centre.
    fn at(step: &Step<'b>, offset: Option<[F32<'b>; 2]>) -> Self {
        let position = offset.map_or(step.position, |offset| [0, 1].map(|i| step.position[i] + offset[i]));
        let plane = |i: usize| step.primitives.words(offset_of!(Record, weights) + 12 * i).map(I32::as_float);
        let [second, third] = [0, 1].map(|i| evaluate(plane(i), position));
        let (b, [dx, dy, at_origin]) = (second.builder(), plane(2));
        let inverse_w = || evaluate([dx, dy, at_origin], position);
        let w = match step.primitives {
            // Without perspective, one division serves the whole primitive.
            Primitives::One(_) => b.scoped(|| {
                let w = b.var(1.0 / at_origin);
                b.when(dx.ne(0.0) | dy.ne(0.0), || w.set(1.0 / inverse_w()));
                w.get()
            }),
            Primitives::ByQuad(_) => 1.0 / inverse_w(),
        };
        Weights { over_w: [second, third], inverse_w: inverse_w(), in_perspective: [second * w, third * w] }
    }
}

/// The shader asks for all its inputs before it begins; the optimiser drops what it does not read.
pub struct Inputs<'a, 'b> {
    step: &'a Step<'b>,
    program: &'a Program,
    key: &'a FragmentKey,
    layout: VaryingLayout,
    /// At the centre, or at the sample that is shaded.
    usual: Weights<'b>,
    /// Only where that can be another point.
    centroid: Option<Weights<'b>>,
    /// The lanes that run only for their neighbours' derivatives, if they run at all.
    pub is_helper: Bool<'b>,
    pub back_facing: Bool<'b>,
    pub depths: Depths<'b>,
}

impl<'a, 'b> Inputs<'a, 'b> {
    pub fn new(step: &'a Step<'b>, program: &'a Program, key: &'a FragmentKey) -> Self {
        let offset = step.only_sample.map(|sample| sample.offset);
        let asks_for_centroid = program.slots.iter().any(|slot| slot.centroid)
            || program.effects(Stage::Fragment).contains(Effects::INTERPOLATES_AT);
        let has_centroid = asks_for_centroid && key.samples == Samples::Spread && offset.is_none();
        let depth_plane = step.primitives.words(offset_of!(Record, depth)).map(I32::as_float);
        let depths = Depths::of_plane(depth_plane, step.position, key.samples);
        Inputs {
            step,
            program,
            key,
            layout: VaryingLayout::new(program),
            usual: Weights::at(step, offset),
            centroid: has_centroid.then(|| Weights::at(step, Some(centroid(step)))),
            is_helper: !step.pixel_covered,
            back_facing: step.primitives.words::<1>(offset_of!(Record, flags))[0].lt(0),
            depths: offset.map(|offset| Depths::level(depths.at(offset))).unwrap_or(depths),
        }
    }

    pub fn get(&self, input: Input) -> I32<'b> {
        let (step, b) = (self.step, self.back_facing.builder());
        match input {
            Input::Varying(slot) if self.program.slots[slot as usize].centroid => {
                self.slot(slot, self.at_centroid())
            }
            Input::Varying(slot) => self.slot(slot, &self.usual),
            Input::VaryingAt(slot, at) => self.slot_at(slot, at),
            Input::ClipDistance(index) => {
                self.word(VertexWord::ClipDistance(index as u8), Interpolation::Smooth, &self.usual)
            }
            Input::FragCoord(axis @ 0..2) => window_position(step, self.program)[axis as usize].to_bits(),
            Input::FragCoord(2) => self.depths.centre.clamp(0.0, 1.0).to_bits(),
            Input::FragCoord(_) => self.usual.inverse_w.to_bits(),
            Input::PointCoord(component) => self.usual.in_perspective[component as usize].to_bits(),
            Input::FrontFacing => self.back_facing.select(0, 1),
            Input::PrimitiveId => step.primitives.words::<1>(offset_of!(Record, primitive_id))[0],
            Input::Builtin(variable, word) => self.built_in(variable, word),
            _ => b.i32(0),
        }
    }

    fn built_in(&self, variable: BuiltinVariable, word: u32) -> I32<'b> {
        let (step, b) = (self.step, self.back_facing.builder());
        match (variable, step.only_sample) {
            (BuiltinVariable::HelperInvocation, _) => self.is_helper.select(1, 0),
            (BuiltinVariable::Layer, _) => self.word(VertexWord::Layer, Interpolation::Flat, &self.usual),
            (BuiltinVariable::ViewportIndex, _) => {
                self.word(VertexWord::ViewportIndex, Interpolation::Flat, &self.usual)
            }
            (BuiltinVariable::CullDistance, _) => {
                self.word(VertexWord::CullDistance(word as u8), Interpolation::Smooth, &self.usual)
            }
            (BuiltinVariable::NumSamples, _) => b.u32(self.key.samples.count()),
            (BuiltinVariable::SampleId, Some(sample)) => sample.index,
            (BuiltinVariable::SamplePosition, Some(sample)) => (sample.offset[word as usize] + 0.5).to_bits(),
            (BuiltinVariable::SamplePosition, None) => b.f32(0.5).to_bits(),
            (BuiltinVariable::SampleMaskIn, _) if self.key.samples == Samples::Spread => {
                let bit = |(entry, covered): (u32, &Bool<'b>)| {
                    covered.select(b.i32(1) << step.sample(entry).index, 0)
                };
                (0..).zip(&step.covered).map(bit).fold(b.i32(0), |mask, bit: I32| mask | bit)
            }
            (BuiltinVariable::SampleMaskIn, _) => step.pixel_covered.select(1, 0),
            _ => b.i32(0),
        }
    }

    fn at_centroid(&self) -> &Weights<'b> {
        self.centroid.as_ref().unwrap_or(&self.usual)
    }

    fn slot_at(&self, slot: u32, at: At) -> I32<'b> {
        let b = self.back_facing.builder();
        let offset = match at {
            At::Sample(index) if self.key.samples == Samples::Spread => {
                Sample::new(I32::from_value(b, index)).offset
            }
            At::Offset(offset) => offset.map(|value| F32::from_value(b, value)),
            At::Centroid | At::Sample(_) => return self.slot(slot, self.at_centroid()),
        };
        self.slot(slot, &Weights::at(self.step, Some(offset)))
    }

    /// A varying, with the state that applies to colours and to texture coordinates.
    fn slot(&self, index: u32, weights: &Weights<'b>) -> I32<'b> {
        let (slot, key) = (&self.program.slots[index as usize], self.key);
        let interpolation = match slot.semantic {
            Semantic::Color { follows_shade_model: true, .. }
                if key.steps.contains(FragmentSteps::FLAT_COLORS) =>
            {
                Interpolation::Flat
            }
            _ => slot.interpolation,
        };
        let value = self.word(VertexWord::Slot(index), interpolation, weights);
        match slot.semantic {
            Semantic::Color { back: Some(back), .. }
                if key.steps.contains(FragmentSteps::TWO_SIDED_COLORS) =>
            {
                self.back_facing.select(self.word(VertexWord::Slot(back), interpolation, weights), value)
            }
            Semantic::TexCoord { unit, component } if unit < 8 && key.coord_replace >> unit & 1 != 0 => {
                let ([s, t], b) = (self.usual.in_perspective, value.builder());
                let own = [s, t, b.f32(0.0), b.f32(1.0)][usize::from(component)];
                self.step.primitives.has(RecordFlags::POINT).select(own.to_bits(), value)
            }
            _ => value,
        }
    }

    /// Zero if the vertices do not have it.
    fn word(&self, word: VertexWord, interpolation: Interpolation, weights: &Weights<'b>) -> I32<'b> {
        match self.layout.find(word) {
            Some(word) => interpolate(self.step, &self.layout, word, interpolation, weights).to_bits(),
            None => self.back_facing.builder().i32(0),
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

/// No offset for a pixel that is covered wholly or not at all, and else that of its first covered sample.
fn centroid<'b>(step: &Step<'b>) -> [F32<'b>; 2] {
    let b = step.pixel_covered.builder();
    let whole = step.covered.iter().fold(b.bool(true), |whole, &covered| whole & covered);
    [0, 1].map(|axis| {
        let samples = step.covered.iter().zip(SAMPLE_OFFSETS).rev();
        let offset =
            samples.fold(b.f32(0.0), |later, (covered, at)| covered.select(at[axis] as f32 / 8.0, later));
        whole.select(0.0, offset)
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
    let x = (x + centre) + step.in_tile[0];
    match step.only_sample {
        Some(Sample { offset: [dx, dy], .. }) => {
            [x + dx, if layout.origin_upper_left { y - dy } else { y + dy }]
        }
        None => [x, y],
    }
}
