//! Calls of the texture functions.

use quadrille_ir::{Bool, F32, I32, Value};
use quadrille_shader::Stage;
use quadrille_shader::hir::{Compare, ExprId, Level, Texture, TextureOp, Type};

use super::access_path::Step;
use super::geometric::Vector;
use super::lowering::{Lowering, Result, Words};
use super::operator::numeric;
use crate::sampler::{self, Descriptor, Lod, Lookup};

/// The evaluated operands of a call; empty where it has none.
struct Operands {
    coordinate: Words,
    reference: Words,
    /// A level or a bias, or the two gradients.
    level: [Words; 2],
    offset: Words,
}

impl<'b> Lowering<'_, 'b> {
    #[inline(never)]
    pub fn texture(&mut self, call: &Texture, ty: Type) -> Result<Words> {
        let slot = self.place(call.sampler)?.sampler;
        let [first, second] = match call.op {
            TextureOp::Sample(Level::Bias(a) | Level::Lod(a)) => [Some(a), None],
            TextureOp::Sample(Level::Gradients(a, b)) => [Some(a), Some(b)],
            TextureOp::Fetch(level) | TextureOp::Size(level) => [level, None],
            _ => [None; 2],
        };
        let reference = match call.compare {
            Some(Compare::Separate(reference)) => Some(reference),
            _ => None,
        };
        let mut evaluate = |operand: Option<ExprId>| operand.map_or(Ok(Words::new()), |expr| self.expr(expr));
        let operands = Operands {
            coordinate: evaluate(call.coordinate)?,
            reference: evaluate(reference)?,
            level: [evaluate(first)?, evaluate(second)?],
            offset: evaluate(call.offset)?,
        };
        // A shadow function that gives a `float` ignores the depth texture mode of desktop OpenGL.
        let is_comparison = call.compare.is_some() && numeric(ty).is_scalar() && !self.module.version.is_es();
        self.among_slots(ty, slot.constant, &slot.steps, &|this, slot| {
            let texel = this.look_up_in(call, &operands, slot);
            let key = this.bindings.samplers.get(slot as usize);
            if is_comparison && key.is_some_and(|key| key.is_alpha_only()) { [texel[3]; 4] } else { texel }
        })
    }

    /// Each sampler or image that the steps can lead to has its own code, which is run if a lane chose it.
    /// The result is as many of the words that `access` gives as `ty` has.
    pub(super) fn among_slots(
        &mut self,
        ty: Type,
        slot: u32,
        steps: &[Step<'b>],
        access: &dyn Fn(&Self, u32) -> [I32<'b>; 4],
    ) -> Result<Words> {
        let [step, rest @ ..] = steps else {
            self.visit(0)?;
            let texel = self.b.scoped(|| access(self, slot));
            let Type::Numeric(result) = ty else { return Ok(Words::new()) };
            return Ok(texel[..result.rows.into()]
                .iter()
                .map(|&word| self.decode(word, result.scalar))
                .collect());
        };
        let mut texel = self.zeros(ty);
        for index in 0..step.count {
            texel =
                self.conditional(step.index.eq(index as i32), [u32::MAX, 0], &mut |this, is_chosen| {
                    let slot = slot + index * step.stride;
                    if is_chosen { this.among_slots(ty, slot, rest, access) } else { Ok(texel.clone()) }
                })?;
        }
        Ok(texel)
    }

    /// The lanes whose results can matter.
    fn wanted(&self) -> Bool<'b> {
        // A derivative can see the result of a lane that is not running.
        if self.flow.takes_derivatives { self.flow.live } else { self.running_live() }
    }

    #[inline(never)]
    fn look_up_in(&self, call: &Texture, operands: &Operands, slot: u32) -> [I32<'b>; 4] {
        let b = self.b;
        let texture = sampler::Texture {
            key: self.bindings.samplers.get(slot as usize).copied().unwrap_or_default(),
            descriptor: self.bindings.descriptors + size_of::<Descriptor>() * slot as usize,
            ty: call.sampler_type,
        };
        let floats = |words: &[Value]| -> Vector<'b> { words.iter().map(|&word| self.float(word)).collect() };
        let ints = |words: &[Value]| -> Vec<I32<'b>> { words.iter().map(|&word| self.int(word)).collect() };
        let (offset, zero) = (ints(&operands.offset), b.i32(0));
        let whole_level = operands.level[0].first().map_or(zero, |&level| self.int(level));
        let level = match call.op {
            TextureOp::Fetch(_) => {
                return sampler::fetch(b, texture, &ints(&operands.coordinate), whole_level, &offset);
            }
            TextureOp::Size(_) => {
                let [x, y, z] = sampler::size(b, texture, whole_level);
                return [x, y, z, zero];
            }
            TextureOp::QueryLod => {
                let [level, lod] = sampler::query_lod(b, texture, &floats(&operands.coordinate));
                return [level.to_bits(), lod.to_bits(), zero, zero];
            }
            TextureOp::Levels => return [sampler::levels(b, texture); 4],
            TextureOp::Samples => return [sampler::samples(b, texture); 4],
            TextureOp::Sample(level) => Ok(level),
            TextureOp::Gather(component) => Err(component),
        };
        let (coordinates, reference) =
            project(call, &floats(&operands.coordinate), &floats(&operands.reference));
        let lookup =
            Lookup { coordinates: &coordinates, reference, offset: &offset, active: Some(self.wanted()) };
        let [first, second] = [0, 1].map(|index| floats(&operands.level[index]));
        let lod = match level {
            Err(component) if offset.len() == 8 => {
                let offsets = std::array::from_fn(|i| [offset[2 * i], offset[2 * i + 1]]);
                return sampler::gather_offsets(b, texture, &lookup, component, offsets);
            }
            Err(component) => return sampler::gather(b, texture, &lookup, component),
            Ok(Level::Implicit) if self.module.stage != Stage::Fragment => Lod::Explicit(b.f32(0.0)),
            Ok(Level::Implicit) => Lod::Implicit,
            Ok(Level::Bias(_)) => Lod::Bias(first[0]),
            Ok(Level::Lod(_)) => Lod::Explicit(first[0]),
            Ok(Level::Gradients(..)) => Lod::Gradients(&first, &second),
        };
        sampler::sample(b, texture, &lookup, lod)
    }
}

/// The coordinates and the reference depth, after the projection.
fn project<'b>(call: &Texture, p: &[F32<'b>], separate: &[F32<'b>]) -> (Vector<'b>, Option<F32<'b>>) {
    let scale = call.projection.map(|component| 1.0 / p[usize::from(component)]);
    let project = |x: F32<'b>| scale.map_or(x, |scale| x * scale);
    let reference = call.compare.map(|compare| match compare {
        Compare::Component(component) => project(p[usize::from(component)]),
        Compare::Separate(_) => separate[0],
    });
    (p[..call.sampler_type.coordinates().into()].iter().copied().map(project).collect(), reference)
}
