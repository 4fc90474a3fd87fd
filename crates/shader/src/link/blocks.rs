//! Matches and numbers the uniform blocks and the storage blocks.

use std::collections::HashMap;

use super::flatten::{Leaf, flatten, flatten_part};
use super::matching::{Group, differs, groups};
use super::reach::named_elements;
use super::{Declared, Linked, Linker};
use crate::hir::{BlockLayout, Packing, Storage, Type, Types};
use crate::program::{Binding, BufferVariable, StorageBlock, Uniform, UniformBlock, UniformPlace};
use crate::resources::{
    MAX_STORAGE_BINDINGS, MAX_STORAGE_BLOCK_SIZE, MAX_STORAGE_BLOCKS, MAX_UNIFORM_BINDINGS,
    MAX_UNIFORM_BLOCK_SIZE, MAX_UNIFORM_BLOCKS,
};
use crate::{Diagnostic, Stages};

/// What differs between the two kinds of block.
struct Kind {
    storage: Storage,
    noun: &'static str,
    /// For each stage.
    max_blocks: u32,
    max_size: u32,
    bindings: u32,
}

const UNIFORM: Kind = Kind {
    storage: Storage::Uniform,
    noun: "uniform block",
    max_blocks: MAX_UNIFORM_BLOCKS,
    max_size: MAX_UNIFORM_BLOCK_SIZE,
    bindings: MAX_UNIFORM_BINDINGS,
};

const STORAGE: Kind = Kind {
    storage: Storage::Buffer,
    noun: "storage block",
    max_blocks: MAX_STORAGE_BLOCKS,
    max_size: MAX_STORAGE_BLOCK_SIZE,
    bindings: MAX_STORAGE_BINDINGS,
};

/// One block of an array of them, or the only one.
struct Element {
    name: String,
    size: u32,
    binding: u32,
    named_by: Stages,
}

/// A `packed` block may be dropped when nothing uses it. The others have a layout that programs share.
fn is_listed(declared: &Declared) -> bool {
    declared.global.active || declared.global.packing != Packing::Packed
}

fn layout(declared: Declared) -> BlockLayout {
    BlockLayout::of(declared.flattened().0, declared.global.packing)
}

impl Linker<'_> {
    pub(super) fn blocks(&mut self) -> Linked {
        for kind in [&UNIFORM, &STORAGE] {
            let blocks =
                |module| Declared::all(module, kind.storage).filter(|declared| declared.global.is_block);
            for module in self.modules() {
                let counts =
                    blocks(module).filter(is_listed).map(|declared| declared.flattened().1.unwrap_or(1));
                let (count, stage, Kind { noun, max_blocks, .. }) =
                    (counts.map(u64::from).sum::<u64>(), module.stage, kind);
                if count > u64::from(*max_blocks) {
                    return Err(Diagnostic::error(format!(
                        "the {stage} shader has {count} {noun}s, and the limit is {max_blocks}"
                    )));
                }
            }
            for group in &groups(self.modules().flat_map(blocks), self.program.origins) {
                group.pairs().try_for_each(|(first, second)| self.match_block(kind.noun, first, second))?;
                match kind.storage {
                    _ if !group.each().any(|declared| is_listed(&declared)) => {}
                    Storage::Uniform => self.place_uniform_block(group)?,
                    _ => self.place_storage_block(group)?,
                }
            }
            self.check_global_names(kind.storage)?;
        }
        Ok(())
    }

    fn match_block(&mut self, noun: &str, first: Declared, second: Declared) -> Linked {
        self.matcher.check(noun, first, second, false)?;
        let offset = |declared: Declared, index| layout(declared).field(&declared.module.types, index).offset;
        let is_shifted =
            (0..first.members().len() as u32).any(|index| offset(first, index) != offset(second, index));
        if first.global.packing != second.global.packing || is_shifted {
            return Err(differs(noun, "its layout", first, second));
        }
        if first.global.name.is_empty() != second.global.name.is_empty() {
            return Err(differs(noun, "whether it has an instance name", first, second));
        }
        Ok(())
    }

    fn place_uniform_block(&mut self, group: &Group) -> Linked {
        let (declared, stages, elements) = (group.longest(), group.stages(), elements(group, &UNIFORM)?);
        let (block, first_member) = (self.program.blocks.len() as u32, self.program.uniforms.len() as u32);
        for leaf in flatten(declared, declared.prefix(), declared.flattened().0, &mut self.names)? {
            let (array_stride, matrix_stride, row_major) = strides(&declared.module.types, &leaf);
            self.program.uniforms.push(Uniform {
                name: leaf.name,
                ty: leaf.ty,
                array_length: leaf.array_length,
                place: UniformPlace::Block {
                    block,
                    offset: leaf.layout.offset,
                    array_stride,
                    matrix_stride,
                    row_major,
                },
                stages,
                location: None,
            });
        }
        let uniforms = first_member..self.program.uniforms.len() as u32;
        self.program.blocks.extend(elements.into_iter().map(|Element { name, size, binding, named_by }| {
            UniformBlock { name, size, binding, uniforms: uniforms.clone(), named_by, stages }
        }));
        group.active().for_each(|user| self.bind(user, Binding::Block(block)));
        Ok(())
    }

    fn place_storage_block(&mut self, group: &Group) -> Linked {
        let (declared, stages, elements) = (group.longest(), group.stages(), elements(group, &STORAGE)?);
        let (block, first) =
            (self.program.storage_blocks.len() as u32, self.program.buffer_variables.len() as u32);
        (0..declared.members().len() as u32)
            .try_for_each(|member| self.list_member(declared, member, block, stages))?;
        let variables = first..self.program.buffer_variables.len() as u32;
        let writers = group.each().filter(|user| user.global.written);
        let writers = writers.map(|user| Stages::from(user.module.stage)).collect();
        self.program.storage_blocks.extend(elements.into_iter().map(
            |Element { name, size, binding, named_by }| StorageBlock {
                name,
                size,
                binding,
                variables: variables.clone(),
                named_by,
                stages,
                writers,
            },
        ));
        group.active().for_each(|user| self.bind(user, Binding::Storage(block)));
        Ok(())
    }

    fn list_member(&mut self, declared: Declared, member: u32, block: u32, stages: Stages) -> Linked {
        let (types, prefix) = (&declared.module.types, declared.prefix());
        let dot = if prefix.is_empty() { "" } else { "." };
        let mut name = format!("{prefix}{dot}{}", declared.members()[member as usize].name);
        let (mut part, mut top_level_length, mut top_level_stride) =
            (layout(declared).field(types, member), 1, 0);
        if let (Type::Struct(_) | Type::Array(_), Some(length)) = types.split_array(part.ty) {
            ((part, top_level_stride), top_level_length) = (part.element(types), length);
            name += "[0]";
        }
        for leaf in flatten_part(types, &name, part, &mut self.names)? {
            let Some(ty) = leaf.numeric() else { continue };
            let (array_stride, matrix_stride, row_major) = strides(types, &leaf);
            self.program.buffer_variables.push(BufferVariable {
                name: leaf.name,
                ty,
                array_length: leaf.array_length,
                block,
                offset: leaf.layout.offset,
                array_stride,
                matrix_stride,
                row_major,
                top_level_length,
                top_level_stride,
                stages,
            });
        }
        Ok(())
    }

    /// The members of blocks without an instance name share one name space with the plain uniforms of all stages.
    fn check_global_names(&self, storage: Storage) -> Linked {
        let noun = if storage == Storage::Uniform { "uniform" } else { "buffer variable" };
        let mut owners = HashMap::new();
        for declared in self.modules().flat_map(|module| Declared::all(module, storage)) {
            let members = declared.members().iter().filter(|_| declared.global.name.is_empty());
            let plain = (!declared.global.is_block).then(|| declared.name());
            for name in members.map(|member| &*member.name).chain(plain) {
                let is_apart = |other: &Declared| {
                    (other.global.is_block, other.name()) != (declared.global.is_block, declared.name())
                };
                let key = (name, self.program.origins[declared.module.stage]);
                if let Some(other) = owners.insert(key, declared).filter(is_apart) {
                    let error = declared
                        .error(format!("the {noun} `{name}` is not in the same block in every stage"));
                    return Err(other.mark(error, "the other declaration"));
                }
            }
        }
        Ok(())
    }
}

fn elements(group: &Group, &Kind { noun, max_size, bindings, .. }: &Kind) -> Linked<Vec<Element>> {
    let declared = group.longest();
    let (types, name, count) = (&declared.module.types, declared.name(), declared.flattened().1.unwrap_or(1));
    let size = layout(declared).size(types);
    if size > max_size {
        return Err(
            declared.error(format!("the {noun} `{name}` has {size} bytes, and the limit is {max_size}"))
        );
    }
    let first = group.agreed(noun, "its binding", |global| global.binding)?;
    if first.is_some_and(|first| first.saturating_add(count) > bindings) {
        return Err(declared.error(format!("the {noun} `{name}` goes past the {bindings} binding points")));
    }
    let named = |user: Declared| {
        (user.module.stage, (count > 1).then(|| named_elements(user.module, user.id)).flatten())
    };
    let (users, inner): (Vec<_>, _) =
        (group.active().map(named).collect(), types.innermost(declared.element().0).1);
    let element = |index| Element {
        named_by: (users.iter())
            .filter(|(_, named)| named.as_ref().is_none_or(|named| named.contains(&(index / inner))))
            .map(|&(stage, _)| Stages::from(stage))
            .collect(),
        name: element_name(types, name, declared.global.ty, index),
        size,
        binding: first.map_or(0, |first| first + index),
    };
    Ok((0..count).map(element).collect())
}

/// The name of an element of an array of any dimensions, which `index` counts in the order of memory.
fn element_name(types: &Types, name: &str, ty: Type, index: u32) -> String {
    let mut stride = types.innermost(ty).1;
    types.lengths(ty).fold(name.to_owned(), |name, length| {
        stride /= length;
        format!("{name}[{}]", index / stride % length)
    })
}

/// The stride of an array and that of a matrix, each 0 for anything else, and whether a matrix is row-major.
fn strides(types: &Types, leaf: &Leaf) -> (u32, u32, bool) {
    let (element, array_stride) = leaf.array_length.map_or((leaf.layout, 0), |_| leaf.layout.element(types));
    let matrix_stride = element.matrix_stride();
    (array_stride, matrix_stride, matrix_stride > 0 && element.row_major)
}
