//! Reading and writing places.

use quadrille_ir::{Bool, I32, Memory, Ptr, Value};
use quadrille_shader::hir::{BlockLayout, ConstantId, Scalar, Type};
use smallvec::SmallVec;

use super::access_path::{AccessPath, Offset, Root, Step};
use super::lowering::{Lowering, Result, Words};

/// The words of a place: the offset of each from the start of the root, less the steps, and its type.
pub(super) type Parts = SmallVec<[(u32, Scalar); 16]>;

/// The entries of an IR table.
const TABLE_LENGTH: u32 = 16;
/// Larger arrays are cleared by a loop.
const MAX_CLEARED_INLINE: u32 = 64;

fn in_bytes(parts: &Parts) -> Parts {
    parts.iter().map(|&(word, scalar)| (4 * word, scalar)).collect()
}

impl<'b> Lowering<'_, 'b> {
    /// Offsets are in bytes for a block, and else in words.
    fn parts(&self, place: &AccessPath<'b>) -> Parts {
        let mut parts = Parts::new();
        match place.root {
            Root::Block { layout, .. } => self.block_parts(layout, &mut parts),
            Root::Addressed(location) if let Some(layout) = location.layout() => {
                self.block_parts(layout, &mut parts)
            }
            _ => parts.extend((place.offset.constant..).zip(self.scalars(place.ty))),
        }
        let Some(swizzle) = place.swizzle else { return parts };
        let width = parts[0].1.words() as usize;
        swizzle
            .components()
            .iter()
            .flat_map(|&index| &parts[usize::from(index) * width..][..width])
            .copied()
            .collect()
    }

    pub fn parts_in_bytes(&self, place: &AccessPath<'b>) -> Parts {
        match place.root {
            Root::Addressed(location) if location.layout().is_some() => self.parts(place),
            _ => in_bytes(&self.parts(place)),
        }
    }

    fn block_parts(&self, layout: BlockLayout, parts: &mut Parts) {
        let types = &self.module.types;
        match layout.ty {
            Type::Numeric(numeric) => {
                let rows = u32::from(numeric.rows);
                let width = numeric.scalar.words();
                let offsets = (0..numeric.words()).map(|word| {
                    layout.component(word / width / rows, word / width % rows) + 4 * (word % width)
                });
                parts.extend(offsets.map(|offset| (offset, numeric.scalar)));
            }
            Type::Struct(id) => {
                (0..types[id].fields.len() as u32)
                    .for_each(|i| self.block_parts(layout.field(types, i), parts));
            }
            Type::Array(id) => {
                let (first, stride) = layout.element(types);
                for offset in (0..types[id].length).map(|index| first.offset + index * stride) {
                    self.block_parts(BlockLayout { offset, ..first }, parts);
                }
            }
            Type::Void | Type::Sampler(_) | Type::Image(_) | Type::AtomicCounter => {}
        }
    }

    /// Counts the selections that indexing values in registers takes, before they are made.
    fn charge_selections(&mut self, offset: &Offset<'b>, words: usize) -> Result {
        let choices: usize = offset.steps.iter().map(|step| step.count as usize).product();
        self.charge(if offset.steps.is_empty() { words } else { 128 * words * choices })
    }

    #[inline(never)]
    pub fn load(&mut self, place: &AccessPath<'b>) -> Result<Words> {
        let (parts, offset) = (self.parts(place), &place.offset);
        if matches!(place.root, Root::Slots(_) | Root::Temporary(_)) {
            self.charge_selections(offset, parts.len())?;
        }
        let choose = |values: &[Value]| -> Words {
            parts.iter().map(|part| self.choose(values, part.0, &offset.steps)).collect()
        };
        Ok(match place.root {
            Root::Slots(first) => choose(&self.slots[first..]),
            Root::Temporary(ref values) => choose(values),
            Root::Patch(variable) => return self.load_from_patch(variable, offset, &parts),
            Root::Addressed(location) => self.load_addressed(location, &self.parts_in_bytes(place)),
            Root::Memory(start) => {
                let offsets = self.lane_offsets(offset);
                let load = |(word, scalar): (u32, Scalar)| {
                    let address = start + word * 4 * self.b.lanes();
                    let gather = |offsets| address.gather(offsets, Memory::Changing);
                    self.decode(offsets.map_or_else(|| address.load_lanes(Memory::Changing), gather), scalar)
                };
                parts.into_iter().map(load).collect()
            }
            Root::Constant { id, words } => match offset.steps[..] {
                [] => {
                    parts.iter().map(|&(word, scalar)| self.constant(self.pool(id, word), scalar)).collect()
                }
                [step] if step.count <= TABLE_LENGTH => self.look_up(id, &parts, step),
                _ => {
                    let start = self.table(id, words);
                    self.read(start, &in_bytes(&parts), offset.variable_part(4), 4 * (words - offset.reach()))
                }
            },
            Root::Uniform { start, words } => {
                self.read(start, &in_bytes(&parts), offset.variable_part(4), 4 * (words - offset.reach()))
            }
            Root::Block { first, choice, bytes, layout } => {
                let read = |block: u32| {
                    let start =
                        (self.bindings.blocks + size_of::<usize>() * block as usize).load(Memory::Fixed);
                    self.read(start, &parts, offset.variable_part(1), bytes - offset.reach())
                };
                let blocks = if layout.ty == place.ty { 1 } else { self.module.types.innermost(place.ty).1 };
                let read_from = |first: u32| (first..first + blocks).flat_map(read).collect();
                match choice {
                    Some(step) => self.choose_among(step, |index| read_from(first + index)),
                    None => read_from(first),
                }
            }
        })
    }

    fn pool(&self, constant: ConstantId, word: u32) -> u32 {
        self.module.constants[(constant.0 + word) as usize]
    }

    fn look_up(&self, constant: ConstantId, parts: &Parts, step: Step<'b>) -> Words {
        let look_up = |&(word, scalar): &(u32, Scalar)| {
            let entry =
                |index: usize| self.pool(constant, word + (index as u32).min(step.count - 1) * step.stride);
            let entries: [u32; TABLE_LENGTH as usize] = std::array::from_fn(entry);
            let [word] = self.b.data(&entries).table(step.index, false);
            self.decode(word, scalar)
        };
        parts.iter().map(look_up).collect()
    }

    fn choose_among(&self, step: Step<'b>, candidate: impl Fn(u32) -> Words) -> Words {
        (1..step.count).fold(candidate(0), |chosen, index| {
            let is_this = step.index.eq(index as i32);
            candidate(index)
                .into_iter()
                .zip(chosen)
                .map(|(this, other)| self.select(is_this, this, other))
                .collect()
        })
    }

    fn choose(&self, values: &[Value], word: u32, steps: &[Step<'b>]) -> Value {
        let [step, rest @ ..] = steps else { return values[word as usize] };
        self.choose_among(*step, |index| {
            Words::from_slice(&[self.choose(values, word + index * step.stride, rest)])
        })[0]
    }

    /// Reads fixed memory, with one gather for up to four neighbouring words. Whatever `offsets` holds,
    /// `readable` bytes after it may be read.
    fn read(&self, start: Ptr<'b>, parts: &Parts, offsets: Option<I32<'b>>, readable: u32) -> Words {
        let Some(offsets) = offsets else {
            return parts
                .iter()
                .map(|&(at, scalar)| self.decode((start + at).load(Memory::Fixed), scalar))
                .collect();
        };
        let mut wanted: Vec<u32> = parts.iter().map(|part| part.0).collect();
        wanted.sort_unstable();
        wanted.dedup();
        let mut words: Vec<I32<'b>> = Vec::with_capacity(wanted.len());
        while let Some(&at) = wanted.get(words.len()) {
            let address = start + at;
            let near = &wanted[words.len()..];
            let near = &near[..near.partition_point(|&other| other < at + 16)];
            if near.len() > 2 && at + 16 <= readable {
                let four: [I32; 4] = address.gather_words(offsets, Memory::Fixed);
                words.extend(near.iter().map(|other| four[(other - at) as usize / 4]));
            } else if near.get(1) == Some(&(at + 4)) {
                words.extend(address.gather_words::<I32, 2>(offsets, Memory::Fixed));
            } else {
                words.push(address.gather(offsets, Memory::Fixed));
            }
        }
        let word_at = |at: u32| words[wanted.partition_point(|&other| other < at)];
        parts.iter().map(|&(at, scalar)| self.decode(word_at(at), scalar)).collect()
    }

    /// The optimiser turns accesses by these offsets into plain ones if the indices are uniform.
    fn lane_offsets(&self, offset: &Offset<'b>) -> Option<I32<'b>> {
        Some(offset.variable_part(4 * self.b.lanes())? + self.b.lanes_i32(|lane| 4 * lane as i32))
    }

    #[inline(never)]
    pub fn store(&mut self, place: &AccessPath<'b>, value: &[Value]) -> Result {
        let words = self.parts(place).into_iter().map(|part| part.0).zip(value.iter().copied());
        match place.root {
            Root::Slots(first) => {
                self.charge_selections(&place.offset, value.len())?;
                let all = self.b.bool(true);
                words.for_each(|(word, value)| {
                    self.put(first + word as usize, &place.offset.steps, all, value)
                });
            }
            Root::Memory(start) => {
                let (running, offsets) = (self.running(), self.lane_offsets(&place.offset));
                for (word, value) in words {
                    let address = start + word * 4 * self.b.lanes();
                    match offsets {
                        Some(offsets) => address.scatter(offsets, self.encode(value), running),
                        None => address.store_lanes(self.encode(value), Some(running)),
                    }
                }
            }
            Root::Addressed(location) => self.store_addressed(location, &self.parts_in_bytes(place), value),
            Root::Patch(variable) => self.store_to_patch(variable, &place.offset, words),
            // Other roots are written only where a variable's initialiser assigns to the variable itself.
            // The initial value then replaces what was written, so the store can be dropped.
            _ => {}
        }
        Ok(())
    }

    fn put(&mut self, slot: usize, steps: &[Step<'b>], chosen: Bool<'b>, value: Value) {
        let [step, rest @ ..] = steps else {
            self.slots[slot] = self.select(chosen, value, self.slots[slot]);
            return;
        };
        for index in 0..step.count {
            self.put(
                slot + (index * step.stride) as usize,
                rest,
                chosen & step.index.eq(index as i32),
                value,
            );
        }
    }

    /// Starts the life of a variable in memory, in every lane.
    pub fn initialise_memory(&self, start: Ptr<'b>, words: u32, value: Option<&[Value]>) {
        let (b, stride) = (self.b, 4 * self.b.lanes());
        if value.is_some() || words <= MAX_CLEARED_INLINE {
            for word in 0..words {
                let value = value.map_or(b.i32(0), |value| self.encode(value[word as usize]));
                (start + word * stride).store_lanes(value, None);
            }
            return;
        }
        b.scoped(|| {
            let at = b.var(0);
            b.repeat(|| {
                b.keep_going(at.get().lt((words * stride) as i32));
                (start + at.get()).store_lanes(b.i32(0), None);
                at.set(at.get() + stride as i32);
            });
        });
    }
}
