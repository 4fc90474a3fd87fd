//! Sets uniforms by name.

use std::collections::{HashMap, HashSet};
use std::sync::Arc;

use quadrille_glsl as frontend;
use quadrille_glsl::hir::{self, Storage};
use quadrille_glsl::program::{BasicType, UniformPlace};

use super::blocks::Member;
use super::value::Flattened;
use crate::{Error, Program, Region, Result, Type, Value};

/// The names of a program's uniforms.
pub(super) struct Names {
    active: HashMap<String, usize>,
    /// The variables, blocks and members of blocks that a shader declares and neither uses.
    unused: HashSet<String>,
    initialized: HashSet<String>,
}

impl Names {
    pub(super) fn new(linked: &frontend::Program) -> Names {
        let (mut unused, mut initialized) = (HashSet::new(), HashSet::new());
        for module in linked.stages.present().map(|stage| &stage.module) {
            let is_set_by_name =
                |global: &hir::Global| matches!(global.storage, Storage::Uniform | Storage::Buffer);
            for (_, global) in module.globals.iter().filter(|(_, global)| is_set_by_name(global)) {
                if let (true, hir::Type::Struct(id)) =
                    (global.is_block, module.types.split_array(global.ty).0)
                {
                    let block = &module.types[id];
                    let lists_members = global.name.is_empty() && global.storage == Storage::Uniform;
                    unused.insert(block.name.clone());
                    unused.extend(block.fields.iter().filter(|_| lists_members).map(|it| it.name.clone()));
                } else {
                    unused.insert(global.name.clone());
                    initialized.extend(global.initializer.map(|_| global.name.clone()));
                }
            }
        }
        let uniforms = linked.uniforms.iter().map(|uniform| &uniform.name);
        let blocks = linked.blocks.iter().map(|block| &block.name);
        for name in
            uniforms.clone().chain(blocks).chain(linked.storage_blocks.iter().map(|block| &block.name))
        {
            unused.remove(variable_of(name));
        }
        Names { active: uniforms.cloned().zip(0..).collect(), unused, initialized }
    }

    pub(super) fn has_initializer(&self, name: &str) -> bool {
        self.initialized.contains(variable_of(name))
    }

    /// The outcome of setting something that the linked program does not have.
    pub(super) fn inactive(&self, name: &str) -> Result<()> {
        if self.unused.contains(variable_of(name)) {
            Ok(())
        } else {
            Err(Error::UnknownUniform { name: name.into() })
        }
    }
}

/// `lights` for `lights[1].color`.
fn variable_of(name: &str) -> &str {
    name.split(['.', '[']).next().unwrap_or(name)
}

/// `("weights", 2)` for `weights[2]`.
fn split_index(name: &str) -> Option<(&str, u32)> {
    let (array, index) = name.strip_suffix(']')?.rsplit_once('[')?;
    Some((array, index.parse().ok()?))
}

/// The part of a uniform that a name stands for.
pub(super) struct Found {
    pub uniform: usize,
    pub first_element: usize,
    /// For an array, with the length from the first element on.
    pub ty: Type,
}

impl Program {
    /// Sets a uniform, which may be a sampler, an image or a member of a uniform block. [`Value`] lists the types.
    ///
    /// Names are GLSL's: `color`, `weights`, `weights[2]`, `lights[1].color`. A member of a block that
    /// has an instance name is `Block.member`. Setting a uniform that a shader declares but does not use
    /// does nothing; any other unknown name is an error.
    pub fn set<Kind>(&mut self, name: &str, value: impl Value<Kind>) -> Result<()> {
        self.set_flattened(name, &Flattened::new(&value))
    }

    /// The type of what [`Program::set`] sets under this name, if the program uses it.
    pub fn uniform_type(&self, name: &str) -> Option<Type> {
        self.find(name).map(|found| found.ty)
    }

    pub(super) fn find(&self, name: &str) -> Option<Found> {
        let type_of = |uniform: usize| Type::of_uniform(&self.linked().uniforms[uniform]);
        if let Some(&uniform) = self.names.active.get(name) {
            return Some(Found { uniform, first_element: 0, ty: type_of(uniform) });
        }
        let (array, index) = split_index(name)?;
        let uniform = *self.names.active.get(array)?;
        let rest = type_of(uniform).array_length?.checked_sub(index).filter(|&rest| rest > 0)?;
        Some(Found {
            uniform,
            first_element: index as usize,
            ty: Type { array_length: Some(rest), ..type_of(uniform) },
        })
    }

    fn set_flattened(&mut self, name: &str, value: &Flattened) -> Result<()> {
        let Some(found @ Found { uniform, first_element, ty }) = self.find(name) else {
            return self.names.inactive(name);
        };
        let mismatch = |given| Error::UniformType { name: name.into(), expected: ty, given };
        if !value.fits(ty) {
            return Err(mismatch(value.describe()));
        }
        let linked = Arc::clone(self.code.linked());
        match (linked.uniforms[uniform].place, ty.basic) {
            (UniformPlace::Sampler(slot), BasicType::Sampler(sampler)) => {
                if let Some(texture) = value.textures.iter().find(|texture| !texture.fits(sampler)) {
                    return Err(mismatch(texture.describe()));
                }
                for (slot, texture) in (slot as usize + first_element..).zip(&value.textures) {
                    self.textures[slot] = Some(texture.bind(sampler));
                    self.mipmaps[slot].clone_from(&texture.mipmaps);
                }
            }
            (UniformPlace::Block { block, offset, array_stride, matrix_stride, row_major }, _) => {
                let offset = offset as usize + first_element * array_stride as usize;
                let member = Member { ty, offset, array_stride, matrix_stride, row_major };
                self.blocks[block as usize].write(
                    linked.blocks[block as usize].size,
                    &member,
                    &value.words_of(ty),
                );
            }
            (UniformPlace::Image(_), _) => {
                return self.set_images(name, &found, value.textures.iter().map(Region::from).collect());
            }
            (UniformPlace::Counter { .. }, _) => return Err(mismatch(value.describe())),
            (UniformPlace::Words(first) | UniformPlace::Sampler(first), _) => {
                let first = first as usize + first_element * ty.columns() * ty.rows() * ty.scalar_words();
                let words = value.words_of(ty);
                self.words[first..][..words.len()].copy_from_slice(&words);
            }
        }
        self.is_set[uniform] = true;
        Ok(())
    }
}
