//! Lists the inputs of a program's first stage, and the outputs of its last.

use std::collections::HashSet;

use super::flatten::{NameBudget, flatten};
use super::{Declared, Linked};
use crate::hir::{BuiltinVariable as V, ExprKind, Storage};
use crate::program::{Binding, LinkedStage, StageVariable};
use crate::{Program, Stage};

/// Whether a built-in variable is an input or an output of `stage`.
fn storage_of(variable: V, stage: Stage) -> Storage {
    let is_output = match variable {
        V::DepthRange | V::NumSamples => return Storage::Uniform,
        V::Position | V::PointSize | V::ClipVertex | V::PrimitiveIdOut => true,
        V::FragColor | V::FragData | V::FragDepth | V::SampleMask => true,
        V::ClipDistance | V::CullDistance | V::Layer | V::ViewportIndex => stage != Stage::Fragment,
        V::TessLevelOuter | V::TessLevelInner => stage == Stage::TessControl,
        _ => false,
    };
    if is_output { Storage::Output } else { Storage::Input }
}

/// The members that the shader names of an array of blocks.
fn named_members(declared: Declared<'_>) -> HashSet<&str> {
    let module = declared.module;
    let members = module.exprs.iter().filter_map(|(_, expr)| match expr.kind {
        ExprKind::Field(element, index) if let ExprKind::Index(array, _) = module[element].kind => {
            let is_own = matches!(module[array].kind, ExprKind::Global(global) if global == declared.id);
            is_own.then(|| &*declared.members()[index as usize].name)
        }
        _ => None,
    });
    members.collect()
}

/// `storage` is that of inputs or of outputs. The shader's own variables come first.
pub(crate) fn list(program: &Program, stage: &LinkedStage, storage: Storage) -> Linked<Vec<StageVariable>> {
    let module = &*stage.module;
    let is_end = matches!(
        (storage, module.stage),
        (Storage::Input, Stage::Vertex) | (Storage::Output, Stage::Fragment)
    );
    // Another program may use any of what a separable one declares.
    let keeps_all = program.options.separable && !is_end;
    let own =
        Declared::all(module, storage).filter(|own| own.global.active || keeps_all && !own.is_builtin());
    let mut built_in: Vec<_> = Declared::each(module)
        .filter_map(|own| match own.global.storage {
            Storage::Builtin(variable)
                if own.global.active && storage_of(variable, module.stage) == storage =>
            {
                Some((variable as u8, own))
            }
            _ => None,
        })
        .collect();
    built_in.sort_by_key(|&(variable, _)| variable);
    let (mut variables, mut budget) = (Vec::new(), NameBudget::new(program.options.limits.reflection_size));
    for declared in own.chain(built_in.into_iter().map(|(_, declared)| declared)) {
        add(&mut variables, declared, stage.binding(declared.id), &mut budget)?;
    }
    Ok(variables)
}

fn add(
    variables: &mut Vec<StageVariable>,
    declared: Declared,
    binding: Binding,
    budget: &mut NameBudget,
) -> Linked {
    let Declared { module, global, .. } = declared;
    let (mut assigned, index) = match binding {
        _ if declared.is_builtin() => (None, None),
        Binding::Attribute(location) => (Some(location), None),
        Binding::Output(location) => (Some(location), Some(0)),
        Binding::SecondOutput => (Some(0), Some(1)),
        _ => (None, None),
    };
    // The members of an array of blocks are listed once, but a variable's array of vertices is part of its name.
    let ty = if global.is_block { declared.flattened().0 } else { global.ty };
    let named = (global.is_block && declared.is_builtin()).then(|| named_members(declared));
    let is_level = matches!(global.storage, Storage::Builtin(V::TessLevelOuter | V::TessLevelInner));
    let of_vertex = module.types.varying_locations(declared.interface_type()).max(1);
    for leaf in flatten(declared, declared.prefix(), ty, budget)? {
        let member = leaf.name.rsplit('.').next().unwrap_or_default();
        let Some(ty) = leaf.numeric().filter(|_| named.as_ref().is_none_or(|named| named.contains(member)))
        else {
            continue;
        };
        let mut step = module.types.varying_locations(crate::hir::Type::Numeric(ty));
        let mut location = leaf.location.filter(|_| !declared.is_builtin());
        if let Some(next) = &mut assigned {
            (location, step) = (Some(*next), ty.columns.into());
            *next += step * leaf.elements();
        } else if let Some(first) = global.location.filter(|_| declared.is_per_vertex() && !global.is_block) {
            location = location.map(|location| first + (location - first) % of_vertex);
        }
        variables.push(StageVariable {
            ty,
            array_length: leaf.array_length,
            location,
            locations_each: step,
            component: leaf.qualifiers.component.into(),
            index,
            is_patch: is_level || declared.is_patch(),
            name: leaf.name,
        });
    }
    Ok(())
}
