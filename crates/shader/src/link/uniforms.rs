//! Lays out the default uniform block, and numbers the samplers.

use quadrille_types::limits::MAX_TEXTURE_UNITS;

use super::flatten::flatten;
use super::matching::{Group, differs, groups};
use super::reach::{NamedSamplers, reached_lengths};
use super::{Declared, Linked, Linker};
use crate::hir::{ConstantId, Dimension, Module, Storage, Type};
use crate::program::{BasicType, Binding, Sampler, Uniform, UniformPlace};
use crate::resources::{MAX_UNIFORM_LOCATIONS, MAX_UNIFORM_VECTORS};
use crate::{Diagnostic, PerStage, Stages};

fn plain_uniforms(module: &Module) -> impl Iterator<Item = Declared<'_>> + Clone {
    Declared::all(module, Storage::Uniform).filter(|declared| !declared.global.is_block)
}

fn initial_value<'a>(declared: Declared<'a>) -> Option<&'a [u32]> {
    let ConstantId(start) = declared.global.initializer?;
    Some(&declared.module.constants[start as usize..][..declared.words() as usize])
}

impl Linker<'_> {
    pub(super) fn uniforms(&mut self) -> Linked {
        let mut groups = groups(self.modules().flat_map(plain_uniforms));
        // Those of added stages go last, so that the others lie where they did without them.
        groups.sort_by_key(|group| !group.stages().is_empty() && self.added.contains(group.stages()));
        for module in self.modules() {
            check_amounts(module, &groups)?;
        }
        let named = PerStage::from_fn(|stage| self.module(stage).map(NamedSamplers::of).unwrap_or_default());
        let reached = PerStage::from_fn(|stage| {
            self.module(stage).filter(|_| self.options.trims_arrays).map(reached_lengths)
        });
        for group in &groups {
            group.pairs().try_for_each(|(first, second)| self.match_uniform(first, second))?;
            let location = group.agreed("uniform", "its location", |global| global.location)?;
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
        Ok(())
    }

    /// Lists only `length` elements of an array whose entries start at `first`. Its words stay where they are.
    fn trim(&mut self, declared: Declared, first: usize, length: u32) {
        let (types, uniforms) = (&declared.module.types, &mut self.program.uniforms);
        match declared.element() {
            (_, whole) if whole <= Some(length) || length == 0 || types.samplers(declared.global.ty) > 0 => {}
            (Type::Numeric(_), _) => uniforms[first].array_length = Some(length),
            (_, whole) => uniforms
                .truncate(first + (uniforms.len() - first) / whole.unwrap_or(1) as usize * length as usize),
        }
    }

    /// A uniform with a `layout(location)` has its locations whether it is active or not.
    fn reserve_locations(&mut self, declared: Declared, first: u32) -> Linked {
        let (name, taken) = (declared.name(), &mut self.program.explicit_locations);
        let own = first..first.saturating_add(declared.module.types.uniform_locations(declared.global.ty));
        if own.end > MAX_UNIFORM_LOCATIONS {
            return Err(declared
                .error(format!("the uniform `{name}` goes past the {MAX_UNIFORM_LOCATIONS} locations")));
        }
        let at = taken.partition_point(|other| other.end <= own.start);
        if taken.get(at).is_some_and(|next| next.start < own.end) {
            return Err(declared.error(format!("the uniform `{name}` shares a location with another")));
        }
        taken.insert(at, own);
        Ok(())
    }

    fn match_uniform(&mut self, first: Declared, second: Declared) -> Linked {
        // Many ES 1.00 programs share a header whose uniforms only one stage uses.
        let with_precision =
            self.is_es(300) || self.is_es(100) && first.global.referenced && second.global.referenced;
        self.matcher.check("uniform", first, second, with_precision)?;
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
        let (word, sampler) = (self.program.initial_words.len() as u32, self.program.samplers.len() as u32);
        let end = word + declared.words();
        self.program.initial_words.extend(group.each().find_map(initial_value).unwrap_or_default());
        self.program.initial_words.resize(end as usize, 0);
        for user in group.active() {
            self.bind(user, Binding::Uniform { word, sampler });
            let ranges = &mut self.stage_mut(user.module).uniform_words;
            match ranges.last_mut() {
                Some(last) if last.end == word => last.end = end,
                _ => ranges.extend((word < end).then_some(word..end)),
            }
        }
        let global = declared.global;
        for leaf in flatten(
            &declared.module.types,
            &global.name,
            global.ty,
            global.qualifiers,
            false,
            &mut self.names,
        )? {
            let mut place = UniformPlace::Words(word + leaf.word);
            if let BasicType::Sampler(ty) = leaf.ty {
                if ty.dimension == Dimension::Cube && ty.arrayed {
                    return Err(declared
                        .error(format!("`{ty}` belongs to an unsupported feature: cube-array textures")));
                }
                place = UniformPlace::Sampler(self.program.samplers.len() as u32);
                let (uniform, before) =
                    (self.program.uniforms.len() as u32, self.program.samplers.len() as u32 - sampler);
                let element = |index| {
                    let users = group
                        .active()
                        .filter(|user| named[user.module.stage].contains(user.id, before + index));
                    let stages = users.map(|user| Stages::from(user.module.stage)).collect();
                    Sampler {
                        ty,
                        stages,
                        uniform,
                        binding: binding.map_or(0, |first| first + before + index),
                    }
                };
                self.program.samplers.extend((0..leaf.array_length.unwrap_or(1)).map(element));
            }
            self.program.uniforms.push(Uniform {
                name: leaf.name,
                ty: leaf.ty,
                array_length: leaf.array_length,
                place,
                stages,
                location,
            });
            location = location.map(|first| first + leaf.array_length.unwrap_or(1));
        }
        Ok(())
    }
}

fn check_amounts(module: &Module, groups: &[Group]) -> Linked {
    let used = groups.iter().filter(|group| group.stages().has(module.stage)).map(|group| group.longest());
    let words = used.clone().map(|declared| u64::from(declared.words())).sum();
    let samplers = used.map(|declared| u64::from(declared.module.types.samplers(declared.global.ty))).sum();
    let amounts: [(u64, u64, &str); 2] = [
        (words, u64::from(4 * MAX_UNIFORM_VECTORS), "uniform components"),
        (samplers, MAX_TEXTURE_UNITS as u64, "samplers"),
    ];
    match amounts.into_iter().find(|(amount, most, _)| amount > most) {
        Some((amount, most, what)) => Err(Diagnostic::error(format!(
            "the {} shader uses {amount} {what}, and the limit is {most}",
            module.stage
        ))),
        None => Ok(()),
    }
}
