//! Joins the declarations that a stage's shaders make of one global.

use std::collections::HashMap;

use super::Linked;
use super::linkage::agree;
use super::types::common;
use crate::Diagnostic;
use crate::hir::{ConstantId, Global, GlobalId, Module, Storage, Type};

/// The globals of the merged module.
#[derive(Default)]
pub(super) struct GlobalMap {
    /// By name. An input block, an output block and a uniform block may share theirs.
    known: HashMap<(String, Option<Storage>), GlobalId>,
}

impl GlobalMap {
    /// Adds a global whose type and constants are already those of `module`.
    pub fn add(&mut self, module: &mut Module, global: Global) -> Linked<GlobalId> {
        let key = match module.types.innermost(global.ty).0 {
            Type::Struct(id) if global.is_block => (module.types[id].name.clone(), Some(global.storage)),
            _ => (global.name.clone(), None),
        };
        let Some(&id) = self.known.get(&key) else {
            return Ok(*self.known.entry(key).or_insert(module.globals.add(global)));
        };
        module.globals[id] = joined(module, module[id].clone(), &global).map_err(|aspect| {
            let stage = module.stage;
            Diagnostic::error(format!("`{}` differs between two {stage} shaders in {aspect}", key.0))
                .label_in(stage, global.span, "")
                .label_in(stage, module[id].span, "the other declaration")
        })?;
        Ok(id)
    }
}

/// The one global that both declare, or what they differ in.
fn joined(module: &Module, mut first: Global, second: &Global) -> Result<Global, &'static str> {
    (first.ty, first.has_implicit_length) =
        common(&module.types, (first.ty, first.has_implicit_length), (second.ty, second.has_implicit_length))
            .ok_or("its type")?;
    let value = |global: &Global| {
        let ConstantId(start) = global.initializer?;
        Some(&module.constants[start as usize..][..module.types.words(global.ty) as usize])
    };
    let (a, b) = (first.qualifiers, second.qualifiers);
    let names_agree = first.name == second.name
        || matches!(first.storage, Storage::Uniform | Storage::Buffer)
            && !first.name.is_empty()
            && !second.name.is_empty();
    let aspects = [
        (first.storage == second.storage, "its storage"),
        (names_agree, "its instance name"),
        (first.packing == second.packing, "its layout"),
        (
            (a.interpolation, a.centroid, a.sample, a.patch)
                == (b.interpolation, b.centroid, b.sample, b.patch),
            "its interpolation",
        ),
        ((a.component, a.stream, a.format) == (b.component, b.stream, b.format), "its layout"),
        (agree(&mut first.qualifiers.xfb, b.xfb) && agree(&mut first.offset, second.offset), "its offset"),
        (first.subroutine_type == second.subroutine_type, "its type"),
        (a.invariant == b.invariant, "whether it is `invariant`"),
        (value(&first).zip(value(second)).is_none_or(|(a, b)| a == b), "its initial value"),
        (
            agree(&mut first.location, second.location) && agree(&mut first.index, second.index),
            "its location",
        ),
        (agree(&mut first.binding, second.binding), "its binding"),
    ];
    aspects.into_iter().try_for_each(|(agrees, aspect)| agrees.then_some(()).ok_or(aspect))?;
    first.initializer = first.initializer.or(second.initializer);
    first.referenced |= second.referenced;
    Ok(first)
}
