//! Finds which parts of a uniform a shader can reach, where its fields and indices are constant.

use std::collections::{HashMap, HashSet};
use std::ops::Range;

use crate::hir::{ExprKind, GlobalId, Module, Type};

/// The samplers that a module names, as ranges among the samplers of each global. Desktop programs leave the
/// others on texture unit 0 beside samplers of another type, which is an error only for those that are used.
#[derive(Default)]
pub(super) struct NamedSamplers(HashMap<GlobalId, HashSet<Range<u32>>>);

impl NamedSamplers {
    pub fn of(module: &Module) -> Self {
        // The paths that no later expression extends. Operands come before their users in the arena.
        let mut paths = HashMap::new();
        for (id, expr) in module.exprs.iter() {
            let (base, offset) = match expr.kind {
                ExprKind::Global(global) if module.types.samplers(expr.ty) > 0 => {
                    paths.insert(id, (global, 0));
                    continue;
                }
                _ if paths.is_empty() || module.version.is_es() => continue,
                ExprKind::Field(base, index) if let Type::Struct(of) = module[base].ty => {
                    (base, module.types[of].fields[index as usize].sampler_offset)
                }
                ExprKind::Index(base, index) if let Some(&[index]) = module.constant(index) => {
                    (base, index.saturating_mul(module.types.samplers(expr.ty)))
                }
                _ => continue,
            };
            if let Some((global, first)) = paths.remove(&base) {
                paths.insert(id, (global, offset.saturating_add(first)));
            }
        }
        let mut named = Self::default();
        for (id, (global, first)) in paths {
            named
                .0
                .entry(global)
                .or_default()
                .insert(first..first.saturating_add(module.types.samplers(module[id].ty)));
        }
        named
    }

    pub fn contains(&self, global: GlobalId, sampler: u32) -> bool {
        self.0.get(&global).is_some_and(|ranges| ranges.iter().any(|range| range.contains(&sampler)))
    }
}

/// By global: how many elements from the first on the module can reach, or `u32::MAX` for all.
pub(super) fn reached_lengths(module: &Module) -> Vec<u32> {
    let mut reached = vec![u32::MAX; module.exprs.len()];
    let mut lengths = vec![0; module.globals.len()];
    for (id, expr) in module.exprs.iter().rev() {
        match expr.kind {
            ExprKind::Index(base, index) if let Some(&[index]) = module.constant(index) => {
                reached[base.index()] = index.saturating_add(1)
            }
            ExprKind::Global(global) => {
                lengths[global.index()] = lengths[global.index()].max(reached[id.index()])
            }
            _ => {}
        }
    }
    lengths
}

/// The outermost elements of an array that the module names, unless it may name any.
pub(super) fn named_elements(module: &Module, array: GlobalId) -> Option<Vec<u32>> {
    let is_array = |kind: &ExprKind| matches!(*kind, ExprKind::Global(global) if global == array);
    let (mut mentions, mut elements) = (0, Vec::new());
    for (_, expr) in module.exprs.iter() {
        mentions += usize::from(is_array(&expr.kind));
        if let ExprKind::Index(base, index) = expr.kind
            && is_array(&module[base].kind)
        {
            elements.extend(module.constant(index)?);
        }
    }
    (elements.len() == mentions).then_some(elements)
}
