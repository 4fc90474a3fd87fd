//! Lays out the default uniform block.

use std::ops::Range;

use quadrille_types::limits::MAX_TEXTURE_UNITS;

use super::flatten::flatten;
use super::matching::{Group, differs, groups};
use super::reach::{NamedSamplers, reached_lengths};
use super::{Declared, Linked, Linker, within};
use crate::hir::{ConstantId, Module, Storage, Type, Types};
use crate::program::{BasicType, Binding, Uniform, UniformPlace};
use crate::resources::{MAX_ATOMIC_COUNTERS, MAX_IMAGE_UNITS, MAX_UNIFORM_LOCATIONS, MAX_UNIFORM_VECTORS};
use crate::{Diagnostic, PerStage};

fn plain_uniforms(module: &Module) -> impl Iterator<Item = Declared<'_>> + Clone {
    Declared::all(module, Storage::Uniform).filter(|declared| !declared.global.is_block)
}

fn initial_value<'a>(declared: Declared<'a>) -> Option<&'a [u32]> {
    let ConstantId(start) = declared.global.initializer?;
    Some(&declared.module.constants[start as usize..][..declared.words() as usize])
}

impl Linker<'_> {
    pub(super) fn uniforms(&mut self) -> Linked {
        let mut groups = groups(self.modules().flat_map(plain_uniforms), self.program.origins);
        // Those of added stages go last, so that the others lie where they did without them.
        groups.sort_by_key(|group| !group.stages().is_empty() && self.added.contains(group.stages()));
        for module in self.modules() {
            check_amounts(module, &groups)?;
        }
        self.list_counter_buffers(&groups)?;
        let named = PerStage::from_fn(|stage| self.module(stage).map(NamedSamplers::of).unwrap_or_default());
        let reached = PerStage::from_fn(|stage| {
            self.module(stage).filter(|_| self.options.trims_arrays).map(reached_lengths)
        });
        for group in &groups {
            group.pairs().try_for_each(|(first, second)| self.match_uniform(first, second))?;
            // Each of the programs that one is composed of has locations of its own.
            let is_composed = self.program.origins[group.longest().module.stage].is_some();
            let location =
                group.agreed("uniform", "its location", |global| global.location)?.filter(|_| !is_composed);
            let binding = group.agreed("uniform", "its binding", |global| global.binding)?;
            if let Some(first) = location {
                self.reserve_locations(group.longest(), first)?;
            }
            let is_initialised = group.each().any(|own| own.global.initializer.is_some());
            let is_kept = self.options.trims_arrays
                && is_initialised
                && group.longest().words() <= 4 * MAX_UNIFORM_VECTORS;
            if is_kept || !group.stages().is_empty() {
                let first = self.program.uniforms.len();
                self.place_uniform(group, &named, location, binding)?;
                let length = group
                    .active()
                    .filter_map(|user| Some(reached[user.module.stage].as_ref()?[user.id.index()]))
                    .max();
                if let Some(length) = length.filter(|_| location.is_none() && !is_initialised) {
                    self.trim(group.longest(), first, length);
                }
            }
        }
        self.check_locations_left()
    }

    /// The locations that shaders give, used or not, must leave room for the other uniforms.
    fn check_locations_left(&self) -> Linked {
        let needs_any = |own: &&Uniform| own.location.is_none() && own.ty != BasicType::AtomicCounter;
        let needed = self.program.uniforms.iter().filter(needs_any).map(|own| own.array_length.unwrap_or(1));
        let given = self.program.explicit_locations.count();
        if given > 0 && needed.fold(given, u32::saturating_add) > MAX_UNIFORM_LOCATIONS {
            return Err(Diagnostic::error(format!(
                "the uniforms need more than {MAX_UNIFORM_LOCATIONS} locations"
            )));
        }
        Ok(())
    }

    /// Lists only `length` elements of an array whose entries start at `first`. Its words stay where they are.
    fn trim(&mut self, declared: Declared, first: usize, length: u32) {
        let (types, uniforms) = (&declared.module.types, &mut self.program.uniforms);
        match declared.element() {
            (_, whole) if whole <= Some(length) || length == 0 || types.is_opaque(declared.global.ty) => {}
            (Type::Numeric(_), _) => uniforms[first].array_length = Some(length),
            (_, whole) => uniforms
                .truncate(first + (uniforms.len() - first) / whole.unwrap_or(1) as usize * length as usize),
        }
    }

    /// A uniform with a `layout(location)` has its locations whether it is active or not.
    fn reserve_locations(&mut self, declared: Declared, first: u32) -> Linked {
        let (name, count) = (declared.name(), declared.module.types.uniform_locations(declared.global.ty));
        if first.saturating_add(count) > MAX_UNIFORM_LOCATIONS {
            return Err(declared
                .error(format!("the uniform `{name}` goes past the {MAX_UNIFORM_LOCATIONS} locations")));
        }
        if !self.program.explicit_locations.take(first, count, MAX_UNIFORM_LOCATIONS) {
            return Err(declared.error(format!("the uniform `{name}` shares a location with another")));
        }
        Ok(())
    }

    fn match_uniform(&mut self, first: Declared, second: Declared) -> Linked {
        // Many ES 1.00 programs share a header whose uniforms only one stage uses.
        let with_precision =
            self.is_es(300..) || self.is_es(..300) && first.global.referenced && second.global.referenced;
        self.matcher.check("uniform", first, second, with_precision)?;
        if first.global.qualifiers.format != second.global.qualifiers.format {
            return Err(differs("uniform", "its format", first, second));
        }
        let is_used = first.global.active || second.global.active;
        match (initial_value(first), initial_value(second)) {
            (Some(a), Some(b)) if (is_used || a.len() <= 4 * MAX_UNIFORM_VECTORS as usize) && a != b => {
                Err(differs("uniform", "its initial value", first, second))
            }
            _ => Ok(()),
        }
    }

    fn place_uniform(
        &mut self,
        group: &Group,
        named: &PerStage<NamedSamplers>,
        mut location: Option<u32>,
        binding: Option<u32>,
    ) -> Linked {
        let (declared, stages) = (group.longest(), group.stages());
        let program = &mut self.program;
        let [word, sampler, image] =
            [program.initial_words.len(), program.samplers.len(), program.images.len()]
                .map(|count| count as u32);
        let end = word + declared.words();
        program.initial_words.extend(group.each().find_map(initial_value).unwrap_or_default());
        program.initial_words.resize(end as usize, 0);
        let (buffer, mut offset) = self.counter_place(group);
        let is_counter = declared.flattened().0 == Type::AtomicCounter;
        for user in group.active() {
            self.bind(
                user,
                if is_counter {
                    Binding::Counter { buffer, offset }
                } else {
                    Binding::Uniform { word, sampler, image }
                },
            );
            self.note_words(user.module, word..end);
        }
        for leaf in flatten(declared, declared.name(), declared.global.ty, &mut self.names)? {
            let place = match leaf.ty {
                BasicType::Numeric(_) => UniformPlace::Words(word + leaf.word),
                BasicType::Sampler(ty) => {
                    let before = self.program.samplers.len() as u32 - sampler;
                    self.place_samplers(group, named, (ty, &leaf), (before, binding))
                }
                BasicType::Image(ty) => {
                    let before = self.program.images.len() as u32 - image;
                    self.place_images(group, (ty, &leaf), (before, binding))?
                }
                BasicType::AtomicCounter => {
                    let (index, next) = (self.program.uniforms.len() as u32, offset + 4 * leaf.elements());
                    self.program.counter_buffers[buffer as usize].uniforms.push(index);
                    UniformPlace::Counter { buffer, offset: std::mem::replace(&mut offset, next) }
                }
            };
            let next = location.map(|first| first + leaf.elements());
            self.program.uniforms.push(Uniform {
                name: leaf.name,
                ty: leaf.ty,
                array_length: leaf.array_length,
                place,
                stages,
                location: std::mem::replace(&mut location, next),
            });
        }
        Ok(())
    }

    /// Notes that a stage reads these words of the default block, which lie after all that it read before.
    pub(super) fn note_words(&mut self, module: &Module, words: Range<u32>) {
        let ranges = &mut self.stage_mut(module).uniform_words;
        match ranges.last_mut() {
            Some(last) if last.end == words.start => last.end = words.end,
            _ => ranges.extend(Some(words).filter(|words| !words.is_empty())),
        }
    }
}

fn check_amounts(module: &Module, groups: &[Group]) -> Linked {
    let used = groups.iter().filter(|group| group.stages().has(module.stage)).map(|group| group.longest());
    let check = |count: fn(&Types, Type) -> u32, limit, what| {
        let amounts =
            used.clone().map(|declared| u64::from(count(&declared.module.types, declared.global.ty)));
        within(module.stage, amounts.sum(), limit, what)
    };
    check(Types::words, 4 * MAX_UNIFORM_VECTORS, "uniform components")?;
    check(Types::samplers, MAX_TEXTURE_UNITS as u32, "samplers")?;
    check(Types::images, MAX_IMAGE_UNITS, "images")?;
    check(Types::counters, MAX_ATOMIC_COUNTERS, "atomic counters")
}
