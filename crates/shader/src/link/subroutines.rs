//! Lists each stage's subroutines, and gives its subroutine uniforms their locations and words.

use super::locations::Locations;
use super::{Declared, Linked, Linker, within};
use crate::hir::{Module, Storage};
use crate::program::{Binding, Subroutine, SubroutineUniform};
use crate::resources::{MAX_SUBROUTINE_UNIFORM_LOCATIONS, MAX_SUBROUTINES};

impl Linker<'_> {
    /// Their words are the first of the default block.
    pub(super) fn subroutines(&mut self) -> Linked {
        for module in self.modules() {
            let subroutine = |(function, own): (_, &crate::hir::Function)| {
                Some(Subroutine { name: own.name.clone(), index: own.subroutine.as_ref()?.index?, function })
            };
            let mut subroutines: Vec<_> = module.functions.iter().filter_map(subroutine).collect();
            within(module.stage, subroutines.len() as u64, MAX_SUBROUTINES, "subroutines")?;
            subroutines.sort_by_key(|subroutine| subroutine.index);
            self.stage_mut(module).subroutines = subroutines;
            self.subroutine_uniforms(module)?;
        }
        self.program.subroutine_words = self.program.initial_words.len() as u32;
        Ok(())
    }

    fn subroutine_uniforms(&mut self, module: &Module) -> Linked {
        let (uniforms, limit) =
            (Declared::all(module, Storage::Subroutine), MAX_SUBROUTINE_UNIFORM_LOCATIONS);
        let no_room = |declared: Declared| {
            let name = declared.name();
            declared.error(format!(
                "the subroutine uniform `{name}` finds no room of its own in the {limit} locations"
            ))
        };
        let mut taken = Locations::default();
        for declared in uniforms.clone() {
            if declared.global.location.is_some_and(|first| !taken.take(first, declared.words(), limit)) {
                return Err(no_room(declared));
            }
        }
        for declared in uniforms {
            let compatible = self.compatible(declared)?;
            if declared.global.active {
                let location = declared.global.location.or_else(|| taken.take_any(declared.words(), limit));
                self.place_subroutine_uniform(
                    declared,
                    location.ok_or_else(|| no_room(declared))?,
                    compatible,
                )?;
            }
        }
        self.stage_mut(module).subroutine_locations = taken.end();
        Ok(())
    }

    /// The indices of the subroutines that a uniform can choose: at least one.
    fn compatible(&mut self, declared: Declared) -> Linked<Vec<u32>> {
        let fits = |subroutine: &&Subroutine| {
            let types = declared.module[subroutine.function].subroutine.iter().flat_map(|own| &own.types);
            types.map(Some).any(|name| name == declared.global.subroutine_type.as_ref())
        };
        let subroutines = self.stage_mut(declared.module).subroutines.iter();
        let indices: Vec<_> = subroutines.filter(fits).map(|subroutine| subroutine.index).collect();
        if indices.is_empty() {
            return Err(declared.error(format!("no subroutine has the type of `{}`", declared.name())));
        }
        Ok(indices)
    }

    fn place_subroutine_uniform(
        &mut self,
        declared: Declared,
        location: u32,
        compatible: Vec<u32>,
    ) -> Linked {
        let word = self.program.initial_words.len() as u32;
        self.program.initial_words.extend((0..declared.words()).map(|_| compatible[0]));
        self.bind(declared, Binding::Uniform { word, sampler: 0, image: 0 });
        self.note_words(declared.module, word..word + declared.words());
        for leaf in super::flatten::flatten(declared, declared.name(), declared.global.ty, &mut self.names)? {
            self.stage_mut(declared.module).subroutine_uniforms.push(SubroutineUniform {
                name: leaf.name,
                array_length: leaf.array_length,
                location: location + leaf.word,
                word: word + leaf.word,
                compatible: compatible.clone(),
            });
        }
        Ok(())
    }
}
