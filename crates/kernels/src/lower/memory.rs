//! Storage blocks, shared variables and atomic counters.

use std::mem::offset_of;

use quadrille_ir::{self as ir, Bool, F64, Float, I32, Memory, Ptr, Value};
use quadrille_shader::hir::{
    Atomic, AtomicOp, BlockLayout, ExprId, Global, MemoryQualifiers, Qualifiers, Scalar, Type,
};
use quadrille_shader::resources::MAX_ATOMIC_COUNTERS;
use quadrille_shader::{Effects, Stage, hir};

use super::access::Parts;
use super::access_path::{AccessPath, Root};
use super::lowering::{Lowering, Result, Words};
use crate::affine::Guess;
use crate::math;
use crate::region::{Offsets, Region, Sharing};
use crate::stages::abi::StorageBuffer;
use crate::workgroup::Marks;

/// What the invocations of a compute shader share.
#[derive(Clone, Copy, Debug)]
pub struct Workgroup<'b> {
    /// The shared variables of each workgroup among the lanes, one after another.
    pub(crate) shared: Region<'b>,
    /// Where those of each lane start.
    pub(crate) offsets: I32<'b>,
    /// `None` if no barrier has other steps to wait for.
    pub(crate) marks: Option<Marks<'b>>,
}

impl<'b> Workgroup<'b> {
    /// One for a shader that is only measured.
    pub(super) fn anywhere(start: Ptr<'b>) -> Self {
        let shared = Region { start, size: start.load(Memory::Fixed), sharing: Sharing::Workgroup };
        Self { shared, offsets: start.builder().i32(0), marks: None }
    }
}

/// A place in memory that other invocations can reach.
#[derive(Clone, Copy, Debug)]
pub(super) struct Location<'b> {
    space: Space<'b>,
    /// The part of its offset that is not known until the shader runs.
    offsets: Offsets<'b>,
}

#[derive(Clone, Copy, Debug)]
enum Space<'b> {
    /// `layout` is that of the place, and has its constant offset. In an array of blocks it is that of one.
    Buffer { slot: I32<'b>, layout: BlockLayout, sharing: Sharing },
    /// The constant offset is that of the access path.
    Workgroup(Region<'b>),
}

impl Location<'_> {
    pub fn layout(&self) -> Option<BlockLayout> {
        let Space::Buffer { layout, .. } = self.space else { return None };
        Some(layout)
    }

    pub fn layout_mut(&mut self) -> Option<&mut BlockLayout> {
        let Space::Buffer { layout, .. } = &mut self.space else { return None };
        Some(layout)
    }
}

/// The operation of the IR, for a word of this type.
pub(super) fn atomic_operation(op: AtomicOp, scalar: Scalar) -> ir::Atomic {
    match (op, scalar) {
        (AtomicOp::Add, _) => ir::Atomic::Add,
        (AtomicOp::Min, Scalar::Int) => ir::Atomic::SMin,
        (AtomicOp::Min, _) => ir::Atomic::UMin,
        (AtomicOp::Max, Scalar::Int) => ir::Atomic::SMax,
        (AtomicOp::Max, _) => ir::Atomic::UMax,
        (AtomicOp::And, _) => ir::Atomic::And,
        (AtomicOp::Or, _) => ir::Atomic::Or,
        (AtomicOp::Xor, _) => ir::Atomic::Xor,
        (AtomicOp::Exchange, _) => ir::Atomic::Exchange,
    }
}

impl<'b> Lowering<'_, 'b> {
    pub fn storage_block(&self, global: &Global, first: u32) -> AccessPath<'b> {
        let layout = BlockLayout::of(self.module.types.innermost(global.ty).0, global.packing);
        let is_fixed = !self.linked.effects.contains(Effects::WRITES_MEMORY) && !self.is_coherent(global);
        let sharing = if is_fixed { Sharing::ReadOnly } else { Sharing::Threads };
        let space = Space::Buffer { slot: self.b.u32(first), layout, sharing };
        let offsets = Offsets { bytes: self.b.i32(0), is_inside: false };
        AccessPath::new(Root::Addressed(Location { space, offsets }), global.ty)
    }

    pub fn shared_variable(&self, ty: Type, word: u32) -> AccessPath<'b> {
        let workgroup = self.bindings.workgroup.expect("only a compute shader has shared variables");
        let offsets = Offsets { bytes: workgroup.offsets, is_inside: true };
        let mut place = AccessPath::new(
            Root::Addressed(Location { space: Space::Workgroup(workgroup.shared), offsets }),
            ty,
        );
        place.offset.constant = word;
        place
    }

    /// Counters are numbered through all buffers, as images are through their slots.
    pub fn counter_variable(&self, ty: Type, buffer: u32, offset: u32) -> AccessPath<'b> {
        let mut place = AccessPath::new(Root::Temporary(Words::new()), ty);
        place.image.constant = buffer * MAX_ATOMIC_COUNTERS + offset / 4;
        place
    }

    /// Whether it may see what other workgroups write while the shader runs.
    fn is_coherent(&self, global: &Global) -> bool {
        let is_marked = |qualifiers: &Qualifiers| {
            qualifiers.memory.intersects(MemoryQualifiers::COHERENT | MemoryQualifiers::VOLATILE)
        };
        let types = &self.module.types;
        is_marked(&global.qualifiers)
            || matches!(types.innermost(global.ty).0, Type::Struct(id) if types[id].fields.iter().any(|field| is_marked(&field.qualifiers)))
    }

    /// Moves a place to an element of itself, one of `count`; of any number, if that is 0.
    pub fn enter_addressed(&self, place: &mut AccessPath<'b>, index: I32<'b>, element: Type, count: u32) {
        let (types, Root::Addressed(Location { space, offsets })) = (&self.module.types, &mut place.root)
        else {
            return;
        };
        let clamped = index.umin(count.wrapping_sub(1) as i32);
        // The index of an array is checked as a part of the whole offset, which keeps the lanes' pattern in sight.
        let is_clamped = place.ty.numeric().is_some()
            || matches!(space, Space::Workgroup(_)) && Guess::of(index).is_uniform(self.b.lanes());
        let known = index.as_const().map(i32::cast_unsigned).filter(|&index| index < count);
        let stride = match space {
            Space::Buffer { slot, layout, .. } if layout.ty != place.ty => {
                return *slot += clamped * types.innermost(element).1 as i32;
            }
            Space::Buffer { layout, .. } => {
                let (first, stride) = layout.element(types);
                *layout = BlockLayout { offset: first.offset + known.unwrap_or(0) * stride, ..first };
                stride
            }
            Space::Workgroup(_) => {
                place.offset.constant += known.unwrap_or(0) * types.words(element);
                4 * types.words(element)
            }
        };
        if known.is_none() {
            offsets.bytes += if is_clamped { clamped } else { index } * stride as i32;
            offsets.is_inside &= is_clamped;
        }
    }

    fn descriptor(&self, slot: I32<'b>) -> Ptr<'b> {
        self.bindings.storage + slot * size_of::<StorageBuffer>() as i32
    }

    fn buffer(&self, slot: I32<'b>, sharing: Sharing) -> Region<'b> {
        let entry = self.descriptor(slot);
        Region {
            start: (entry + offset_of!(StorageBuffer, address)).load::<Ptr>(Memory::Fixed),
            size: (entry + offset_of!(StorageBuffer, size)).load(Memory::Fixed),
            sharing,
        }
    }

    /// Runs `access` on the region of a space, for `lanes`. It gives so many words.
    fn in_region(
        &self,
        space: Space<'b>,
        lanes: Bool<'b>,
        words: usize,
        access: impl Fn(Region<'b>, Bool<'b>) -> Vec<I32<'b>>,
    ) -> Vec<I32<'b>> {
        let b = self.b;
        let (slot, sharing) = match space {
            Space::Workgroup(region) => return access(region, lanes),
            Space::Buffer { slot, sharing, .. } if b.is_surely_uniform(slot.value()) => {
                return access(self.buffer(slot, sharing), lanes);
            }
            Space::Buffer { slot, sharing, .. } => (slot, sharing),
        };
        // Lanes may belong to different workgroups, and so choose different blocks of an array.
        let slots = b.scratch(4 * b.lanes());
        slots.store_lanes(slot, None);
        b.scoped(|| {
            let (left, results): (_, Vec<_>) = (b.var(lanes), (0..words).map(|_| b.var(0)).collect());
            b.repeat(|| {
                b.keep_going(left.get().any());
                let chosen: I32 = (slots + (first_lane(left.get()) << 2)).load(Memory::Changing);
                let these = left.get() & slot.eq(chosen);
                for (result, word) in results.iter().zip(access(self.buffer(chosen, sharing), these)) {
                    result.set(these.select::<I32>(word, result.get()));
                }
                left.set(left.get().and_not(these));
            });
            results.iter().map(|result| result.get()).collect()
        })
    }

    /// `parts` are in bytes.
    #[inline(never)]
    pub fn load_addressed(&mut self, Location { space, offsets }: Location<'b>, parts: &Parts) -> Words {
        let ats: Vec<_> = parts.iter().map(|part| part.0).collect();
        let words =
            self.in_region(space, self.running_live(), ats.len(), |region, _| region.load(offsets, &ats));
        let values: Words =
            words.into_iter().zip(parts).map(|(word, part)| self.decode(word, part.1)).collect();
        self.loaded.extend(values.iter().copied());
        values
    }

    #[inline(never)]
    pub fn store_addressed(
        &self,
        Location { space, offsets }: Location<'b>,
        parts: &Parts,
        values: &[Value],
    ) {
        let (mut words, mut rest) = (Vec::with_capacity(values.len()), values);
        while let Some(&(_, scalar)) = parts.get(words.len()) {
            words.extend(
                self.stored_words(rest.split_off(..scalar.words() as usize).unwrap_or_default(), scalar),
            );
        }
        let words: Vec<_> = parts.iter().map(|part| part.0).zip(words).collect();
        self.in_region(space, self.store_mask(), 0, |region, lanes| {
            region.store(offsets, &words, lanes);
            Vec::new()
        });
    }

    /// A NaN that was computed becomes the canonical one. One that is only copied keeps its bits, which may be
    /// those of an integer.
    fn stored_words(&self, component: &[Value], scalar: Scalar) -> Vec<I32<'b>> {
        match (scalar, component) {
            _ if component.iter().all(|word| self.loaded.contains(word)) => {}
            (Scalar::Float, &[x]) => return vec![math::canonical_bits(self.float(x))],
            (Scalar::Double, _) => {
                let x = self.double(component);
                return x.is_nan().select::<F64>(self.b.f64(f64::NAN), x).words().into();
            }
            _ => {}
        }
        component.iter().map(|&word| self.encode(word)).collect()
    }

    /// The region of a word that atomics can change, and its whole offset.
    fn word_at(&mut self, place: ExprId) -> Result<Location<'b>> {
        let place = self.place(place)?;
        if let Root::Addressed(Location { space, offsets }) = place.root {
            let bytes = offsets.bytes + self.parts_in_bytes(&place)[0].0 as i32;
            return Ok(Location { space, offsets: Offsets { bytes, ..offsets } });
        }
        let (buffer, word) =
            (place.image.constant / MAX_ATOMIC_COUNTERS, place.image.constant % MAX_ATOMIC_COUNTERS);
        let slot = self.b.u32(self.program.storage_blocks.len() as u32 + buffer);
        let bytes = place.image.variable_part(4).unwrap_or(self.b.i32(0)) + 4 * word as i32;
        let space = Space::Buffer {
            slot,
            layout: BlockLayout::of(place.ty, hir::Packing::Std430),
            sharing: Sharing::Threads,
        };
        Ok(Location { space, offsets: Offsets { bytes, is_inside: false } })
    }

    #[inline(never)]
    pub fn atomic(&mut self, atomic: Atomic, place: ExprId, ty: Type) -> Result<Words> {
        let Location { space, offsets } = self.word_at(place)?;
        let mut operand = |expr| self.expr(expr).map(|value| self.int(value[0]));
        let (expected, value) = (atomic.compare.map(&mut operand).transpose()?, operand(atomic.value)?);
        let op = atomic_operation(atomic.op, super::operator::numeric(ty).scalar);
        let may_be_own = self.module.stage == Stage::Compute && atomic.op == AtomicOp::Add;
        let is_own = match space {
            Space::Buffer { slot, .. } if may_be_own && slot.as_const().is_some() => {
                (self.descriptor(slot) + offset_of!(StorageBuffer, is_own)).load::<I32>(Memory::Fixed).ne(0)
            }
            _ => self.b.bool(false),
        };
        let old = self.in_region(space, self.store_mask(), 1, |region, lanes| match expected {
            Some(expected) => vec![region.compare_exchange(offsets, expected, value, lanes)],
            None => self.b.scoped(|| {
                let old = self.b.var(0);
                let apply = |sharing| old.set(Region { sharing, ..region }.atomic(op, offsets, value, lanes));
                self.b.branch(is_own, || apply(Sharing::Workgroup), || apply(region.sharing));
                vec![old.get()]
            }),
        });
        Ok(Words::from_slice(&[self.found_by_atomic(old[0], expected).value()]))
    }

    /// A helper changes no memory, so a loop that retries would never end unless its exchange seemed to succeed.
    pub fn found_by_atomic(&self, old: I32<'b>, expected: Option<I32<'b>>) -> I32<'b> {
        expected.map_or(old, |expected| self.bindings.helpers.select(expected, old))
    }

    #[inline(never)]
    pub fn read_counter(&mut self, place: ExprId) -> Result<Words> {
        let location = self.word_at(place)?;
        Ok(self.load_addressed(location, &Parts::from_slice(&[(0, Scalar::Uint)])))
    }

    /// The length of the array that ends a storage block.
    #[inline(never)]
    pub fn array_length(&mut self, array: ExprId) -> Result<Words> {
        let Root::Addressed(Location { space: space @ Space::Buffer { layout, .. }, .. }) =
            self.place(array)?.root
        else {
            unreachable!("only a buffer gives an array its length")
        };
        let (start, stride) = (layout.offset as i32, self.b.u32(layout.element(&self.module.types).1));
        let sizes = self.in_region(space, self.running_live(), 1, |region, _| vec![region.size]);
        let (length, _) = math::divide_unsigned(sizes[0].umax(start) - start, stride);
        Ok(Words::from_slice(&[length.value()]))
    }

    /// Lanes run in step, so a barrier has only other steps to wait for.
    pub fn barrier(&self) -> Words {
        self.bindings.workgroup.and_then(|workgroup| workgroup.marks).inspect(|marks| marks.barrier());
        Words::new()
    }

    /// One thread runs a workgroup, so only what other workgroups can see needs a fence.
    pub fn memory_barrier(&self) -> Words {
        if self.module.globals.iter().any(|(_, global)| global.active && self.is_coherent(global)) {
            self.b.fence();
        }
        Words::new()
    }
}

/// The number of the first lane in a mask that has one.
fn first_lane(mask: Bool<'_>) -> I32<'_> {
    let sixteens = (0..mask.builder().lanes()).step_by(16).rev();
    sixteens.fold(mask.builder().i32(0), |later, first| {
        let bits = mask.mask_bits(first);
        bits.eq(0).select(later, bits.trailing_zeros() + first as i32)
    })
}
