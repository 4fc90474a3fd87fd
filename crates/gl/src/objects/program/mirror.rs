//! Carries the values of a program's uniforms to another program that is made of its stages.

use std::ops::Range;

use quadrille_glsl::program::Binding;
use quadrille_glsl::{Program, Stages};

use super::Executable;

/// Runs of one list of values, each with where it starts in the other program's list.
#[derive(Default)]
struct Runs(Vec<(Range<usize>, usize)>);

impl Runs {
    fn add(&mut self, from: u32, to: u32, count: u32) {
        let (from, to, count) = (from as usize, to as usize, count as usize);
        match self.0.last_mut() {
            Some((last, start)) if last.end == from && *start + last.len() == to => last.end += count,
            _ => self.0.extend((count > 0).then_some((from..from + count, to))),
        }
    }

    fn copy<T: Copy>(&self, from: &[T], to: &mut [T]) {
        self.0.iter().for_each(|(run, start)| to[*start..][..run.len()].copy_from_slice(&from[run.clone()]));
    }
}

#[derive(Default)]
pub struct Mirror {
    words: Runs,
    samplers: Runs,
    images: Runs,
    blocks: Runs,
    storage_blocks: Runs,
}

impl Mirror {
    /// Both programs have the same modules for `stages`.
    pub fn new(from: &Program, to: &Program, stages: Stages) -> Self {
        let mut mirror = Self::default();
        for (from, to) in stages.members().filter_map(|stage| from.stage(stage).zip(to.stage(stage))) {
            let types = &from.module.types;
            for (id, global) in from.module.globals.iter() {
                let elements = types.innermost(global.ty).1;
                match (from.binding(id), to.binding(id)) {
                    (
                        Binding::Uniform { word, sampler, image },
                        Binding::Uniform { word: to_word, sampler: to_sampler, image: to_image },
                    ) => {
                        mirror.words.add(word, to_word, types.words(global.ty));
                        mirror.samplers.add(sampler, to_sampler, types.samplers(global.ty));
                        mirror.images.add(image, to_image, types.images(global.ty));
                    }
                    (Binding::Block(from), Binding::Block(to)) => mirror.blocks.add(from, to, elements),
                    (Binding::Storage(from), Binding::Storage(to)) => {
                        mirror.storage_blocks.add(from, to, elements)
                    }
                    _ => {}
                }
            }
        }
        mirror
    }

    /// `to` is the calling context's own, so nobody can lock the two in the other order.
    pub fn copy(&self, from: &Executable, to: &Executable) {
        let (to, from) = (&mut *to.values(), from.values());
        self.words.copy(&from.words, &mut to.words);
        self.samplers.copy(&from.units, &mut to.units);
        self.images.copy(&from.image_units, &mut to.image_units);
        self.blocks.copy(&from.block_bindings, &mut to.block_bindings);
        self.storage_blocks.copy(&from.storage_bindings, &mut to.storage_bindings);
    }
}
