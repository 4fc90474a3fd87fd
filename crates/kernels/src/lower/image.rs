//! Calls of the image functions.

use quadrille_ir::{I32, Value};
use quadrille_shader::hir::{ExprId, Image, ImageOp, Type};

use super::lowering::{Lowering, Result, Words};
use super::memory::atomic_operation;
use crate::sampler::{Descriptor, StorageImage, Texel};

/// The evaluated operands of a call; empty where it has none.
struct Operands {
    coordinate: Words,
    sample: Words,
    expected: Words,
    value: Words,
}

impl<'b> Lowering<'_, 'b> {
    #[inline(never)]
    pub fn image(&mut self, call: &Image, ty: Type) -> Result<Words> {
        let slot = self.place(call.image)?.image;
        let (expected, value) = match call.op {
            ImageOp::Store(value) => (None, Some(value)),
            ImageOp::Atomic(atomic) => (atomic.compare, Some(atomic.value)),
            ImageOp::Load | ImageOp::Size | ImageOp::Samples => (None, None),
        };
        let mut evaluate = |operand: Option<ExprId>| operand.map_or(Ok(Words::new()), |expr| self.expr(expr));
        let operands = Operands {
            coordinate: evaluate(call.coordinate)?,
            sample: evaluate(call.sample)?,
            expected: evaluate(expected)?,
            value: evaluate(value)?,
        };
        self.among_slots(ty, slot.constant, &slot.steps, &|this, slot| {
            this.access_image(call, &operands, slot)
        })
    }

    fn access_image(&self, call: &Image, operands: &Operands, slot: u32) -> [I32<'b>; 4] {
        let (b, ty, zero) = (self.b, call.image_type, self.b.i32(0));
        let key = self.bindings.samplers.get(slot as usize).copied().unwrap_or_default();
        let descriptor = self.bindings.descriptors + size_of::<Descriptor>() * slot as usize;
        let Some(image) = StorageImage::new(b, key, descriptor, ty.dimension) else { return [zero; 4] };
        let ints = |words: &[Value]| -> Vec<I32<'b>> { words.iter().map(|&word| self.int(word)).collect() };
        let (coordinates, sample) = (ints(&operands.coordinate), ints(&operands.sample).pop());
        let texel = Texel { coordinates: &coordinates, sample: sample.unwrap_or(zero) };
        let value = |index: usize| self.encode(operands.value[index]);
        match call.op {
            ImageOp::Load => image.load(texel),
            ImageOp::Store(_) => {
                image.store(texel, std::array::from_fn(value), self.store_mask());
                [zero; 4]
            }
            ImageOp::Atomic(atomic) => {
                let (operation, expected) =
                    (atomic_operation(atomic.op, ty.scalar), ints(&operands.expected).pop());
                let old = image.atomic(texel, operation, expected, value(0), self.store_mask());
                [self.found_by_atomic(old, expected); 4]
            }
            ImageOp::Size => {
                let [x, y, z] = image.size();
                [x, y, z, zero]
            }
            ImageOp::Samples => [image.samples(); 4],
        }
    }
}
