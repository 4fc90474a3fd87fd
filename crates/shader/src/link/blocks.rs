//! Matches and numbers the uniform blocks.

use std::collections::HashMap;

use super::flatten::{Leaf, flatten};
use super::matching::{Group, differs, groups};
use super::{Declared, Linked, Linker};
use crate::Diagnostic;
use crate::hir::{Module, Packing, Std140, Storage, Type, Types};
use crate::program::{BasicType, Binding, Uniform, UniformBlock, UniformPlace};
use crate::resources::{MAX_UNIFORM_BLOCK_SIZE, MAX_UNIFORM_BLOCKS};

/// A `packed` block may be dropped when nothing uses it. The others have a layout that programs share.
fn is_listed(declared: &Declared) -> bool {
    declared.global.active || declared.global.packing != Packing::Packed
}

fn blocks(module: &Module) -> impl Iterator<Item = Declared<'_>> + Clone {
    Declared::all(module, Storage::Uniform).filter(|declared| declared.global.is_block)
}

impl Linker<'_> {
    pub(super) fn blocks(&mut self) -> Linked {
        for module in self.modules() {
            let count: u64 = blocks(module)
                .filter(is_listed)
                .map(|declared| u64::from(declared.flattened().1.unwrap_or(1)))
                .sum();
            if count > MAX_UNIFORM_BLOCKS.into() {
                let stage = module.stage;
                return Err(Diagnostic::error(format!(
                    "the {stage} shader has {count} uniform blocks, and the limit is {MAX_UNIFORM_BLOCKS}"
                )));
            }
        }
        for group in &groups(self.modules().flat_map(blocks)) {
            for (first, second) in group.pairs() {
                self.matcher.check("uniform block", first, second, false)?;
                if first.global.packing != second.global.packing {
                    return Err(differs("uniform block", "its layout", first, second));
                }
                if first.global.name.is_empty() != second.global.name.is_empty() {
                    return Err(differs("uniform block", "whether it has an instance name", first, second));
                }
            }
            if group.each().any(|declared| is_listed(&declared)) {
                self.place_block(group)?;
            }
        }
        self.check_global_names()
    }

    fn place_block(&mut self, group: &Group) -> Linked {
        let (declared, stages) = (group.longest(), group.stages());
        let (types, name, (members, length)) =
            (&declared.module.types, declared.name(), declared.flattened());
        let size = Std140::block(members).size(types);
        if size > MAX_UNIFORM_BLOCK_SIZE {
            return Err(declared.error(format!(
                "the uniform block `{name}` has {size} bytes, and the limit is {MAX_UNIFORM_BLOCK_SIZE}"
            )));
        }
        let (block, first_member) = (self.program.blocks.len() as u32, self.program.uniforms.len() as u32);
        let prefix = if declared.global.name.is_empty() { "" } else { name };
        for leaf in flatten(types, prefix, members, declared.global.qualifiers, true, &mut self.names)? {
            let place = member_place(types, &leaf, block);
            self.program.uniforms.push(Uniform {
                name: leaf.name,
                ty: leaf.ty,
                array_length: leaf.array_length,
                place,
                stages,
                location: None,
            });
        }
        let uniforms = first_member..self.program.uniforms.len() as u32;
        let first_binding = group.agreed("uniform block", "its binding", |global| global.binding)?;
        for index in 0..length.unwrap_or(1) {
            let name = element_name(types, name, declared.global.ty, index);
            let binding = first_binding.map_or(0, |first| first + index);
            self.program.blocks.push(UniformBlock {
                name,
                size,
                uniforms: uniforms.clone(),
                stages,
                binding,
            });
        }
        group.active().for_each(|user| self.bind(user, Binding::Block(block)));
        Ok(())
    }

    /// The members of blocks without an instance name share one name space with the plain uniforms of all stages.
    fn check_global_names(&self) -> Linked {
        let mut owners: HashMap<&str, Declared> = HashMap::new();
        for declared in self.modules().flat_map(|module| Declared::all(module, Storage::Uniform)) {
            let names: Vec<&str> = match (declared.global.is_block, declared.global.ty) {
                (false, _) => vec![declared.name()],
                (true, Type::Struct(id)) if declared.global.name.is_empty() => {
                    declared.module.types[id].fields.iter().map(|field| &*field.name).collect()
                }
                (true, _) => continue,
            };
            for name in names {
                let is_apart = |other: &Declared| {
                    (other.global.is_block, other.name()) != (declared.global.is_block, declared.name())
                };
                if let Some(other) = owners.insert(name, declared).filter(is_apart) {
                    let error = declared
                        .error(format!("the uniform `{name}` is not in the same block in every stage"));
                    return Err(other.mark(error, "the other declaration"));
                }
            }
        }
        Ok(())
    }
}

/// The name of an element of an array of any dimensions, which `index` counts in the order of memory.
fn element_name(types: &Types, name: &str, ty: Type, index: u32) -> String {
    let mut stride = types.innermost(ty).1;
    types.lengths(ty).fold(name.to_owned(), |name, length| {
        stride /= length;
        format!("{name}[{}]", index / stride % length)
    })
}

fn member_place(types: &Types, leaf: &Leaf, block: u32) -> UniformPlace {
    let is_matrix = matches!(leaf.ty, BasicType::Numeric(numeric) if numeric.is_matrix());
    UniformPlace::Block {
        block,
        offset: leaf.layout.offset,
        array_stride: leaf.array_length.map_or(0, |_| leaf.layout.element(types).1),
        matrix_stride: if is_matrix { Std140::MATRIX_STRIDE } else { 0 },
        row_major: is_matrix && leaf.layout.row_major,
    }
}
