//! Numbers the samplers, the images and the buffers of atomic counters.

use super::flatten::Leaf;
use super::matching::Group;
use super::reach::NamedSamplers;
use super::{Declared, Linked, Linker};
use crate::hir::{ImageType, MemoryQualifiers, SamplerType, Type};
use crate::program::{CounterBuffer, Image, Sampler, UniformPlace};
use crate::resources::{MAX_ATOMIC_COUNTER_BINDINGS, MAX_ATOMIC_COUNTER_BUFFER_SIZE, MAX_IMAGE_UNITS};
use crate::{Effects, PerStage, Stages};

impl Linker<'_> {
    /// `before` counts the samplers of the uniform that come before `leaf`, and `binding` is the first one's.
    pub(super) fn place_samplers(
        &mut self,
        group: &Group,
        named: &PerStage<NamedSamplers>,
        (ty, leaf): (SamplerType, &Leaf),
        (before, binding): (u32, Option<u32>),
    ) -> UniformPlace {
        let (slot, uniform) = (self.program.samplers.len() as u32, self.program.uniforms.len() as u32);
        self.program.samplers.extend((before..before + leaf.elements()).map(|index| {
            let users = group.active().filter(|user| named[user.module.stage].contains(user.id, index));
            let stages = users.map(|user| Stages::from(user.module.stage)).collect();
            Sampler { ty, stages, uniform, binding: binding.map_or(0, |first| first + index) }
        }));
        UniformPlace::Sampler(slot)
    }

    /// As [`Self::place_samplers`].
    pub(super) fn place_images(
        &mut self,
        group: &Group,
        (ty, leaf): (ImageType, &Leaf),
        (before, binding): (u32, Option<u32>),
    ) -> Linked<UniformPlace> {
        let (slot, uniform) = (self.program.images.len() as u32, self.program.uniforms.len() as u32);
        if binding.is_some_and(|first| first.saturating_add(before + leaf.elements()) > MAX_IMAGE_UNITS) {
            let message = format!("`{}` goes past the {MAX_IMAGE_UNITS} image units", leaf.name);
            return Err(group.longest().error(message));
        }
        // An image that is passed to a function is not marked as written, so its qualifier has to tell.
        let may_write = |user: &Declared| {
            !user.global.qualifiers.memory.contains(MemoryQualifiers::READ_ONLY)
                && self.program.effects(user.module.stage).contains(Effects::WRITES_MEMORY)
        };
        let writers = group.active().filter(may_write).map(|user| Stages::from(user.module.stage)).collect();
        let (format, stages) = (leaf.qualifiers.format, group.stages());
        self.program.images.extend((before..before + leaf.elements()).map(|index| Image {
            ty,
            format,
            stages,
            writers,
            uniform,
            binding: binding.map_or(0, |first| first + index),
        }));
        Ok(UniformPlace::Image(slot))
    }

    /// Lists the buffers that the active counters are in, by binding point.
    pub(super) fn list_counter_buffers(&mut self, groups: &[Group]) -> Linked {
        let is_counter = |group: &&Group| group.longest().flattened().0 == Type::AtomicCounter;
        let mut counters = Vec::new();
        for group in groups.iter().filter(is_counter) {
            let binding =
                group.agreed("atomic counter", "its binding", |global| global.binding)?.unwrap_or(0);
            let offset = group.agreed("atomic counter", "its offset", |global| global.offset)?.unwrap_or(0);
            let (declared, stages) = (group.longest(), group.stages());
            let end = offset.saturating_add(declared.flattened().1.unwrap_or(1).saturating_mul(4));
            if binding >= MAX_ATOMIC_COUNTER_BINDINGS || end > MAX_ATOMIC_COUNTER_BUFFER_SIZE {
                return Err(declared.error(format!(
                    "`{}` is not within {MAX_ATOMIC_COUNTER_BINDINGS} buffers of {MAX_ATOMIC_COUNTER_BUFFER_SIZE} bytes",
                    declared.name()
                )));
            }
            counters.push((
                (binding, self.program.origins[declared.module.stage]),
                offset..end,
                declared,
                stages,
            ));
        }
        counters.sort_by_key(|(buffer, bytes, ..)| (*buffer, bytes.start));
        if let Some([(.., other, _), (.., declared, _)]) =
            counters.array_windows().find(|[a, b]| a.0 == b.0 && b.1.start < a.1.end)
        {
            let message = format!("the atomic counters `{}` and `{}` overlap", other.name(), declared.name());
            return Err(other.mark(declared.error(message), "the other counter"));
        }
        let buffers = &mut self.program.counter_buffers;
        for ((binding, _), bytes, _, stages) in counters.into_iter().filter(|(.., stages)| !stages.is_empty())
        {
            match buffers.last_mut().filter(|last| last.binding == binding) {
                Some(last) => (last.size, last.stages) = (last.size.max(bytes.end), last.stages | stages),
                None => {
                    buffers.push(CounterBuffer { binding, size: bytes.end, uniforms: Vec::new(), stages })
                }
            }
        }
        Ok(())
    }

    /// The index of the buffer that an active counter is in, and its offset there.
    pub(super) fn counter_place(&self, group: &Group) -> (u32, u32) {
        let binding = group.each().find_map(|own| own.global.binding).unwrap_or(0);
        let buffer = self.program.counter_buffers.partition_point(|buffer| buffer.binding < binding);
        (buffer as u32, group.each().find_map(|own| own.global.offset).unwrap_or(0))
    }
}
