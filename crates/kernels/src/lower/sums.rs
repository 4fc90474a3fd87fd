//! Finding the storage blocks that a compute shader only adds to.

use quadrille_shader::hir::{Atomic, AtomicOp, ExprId, ExprKind, Module, Stmt, Type};
use quadrille_shader::program::Binding;
use quadrille_shader::{Program, Stage};
use rustc_hash::FxHashSet;

/// The indices of the blocks whose every use is an `atomicAdd` that is a statement, and so has no result.
pub fn summed_blocks(program: &Program) -> Vec<usize> {
    let Some(linked) = program.stage(Stage::Compute) else { return Vec::new() };
    let module = &*linked.module;
    let statements = module.blocks.iter().flat_map(|(_, block)| block);
    let additions: FxHashSet<_> = statements.filter_map(|stmt| added_to(module, stmt)).collect();
    let mut is_only_added_to = vec![None; module.globals.len()];
    for (id, expr) in module.exprs.iter() {
        if let ExprKind::Global(global) = expr.kind {
            *is_only_added_to[global.index()].get_or_insert(true) &= additions.contains(&id);
        }
    }
    let summed = module.globals.iter().filter(|(id, _)| is_only_added_to[id.index()] == Some(true));
    let index = summed.filter_map(|(id, global)| match (linked.binding(id), global.ty) {
        (Binding::Storage(index), Type::Struct(_)) => Some(index as usize),
        _ => None,
    });
    index.collect()
}

/// The root of the place that a statement adds to.
fn added_to(module: &Module, stmt: &Stmt) -> Option<ExprId> {
    let &Stmt::Expr(expr) = stmt else { return None };
    let ExprKind::Atomic(Atomic { op: AtomicOp::Add, .. }, mut place) = module[expr].kind else {
        return None;
    };
    while let ExprKind::Field(base, _) | ExprKind::Index(base, _) | ExprKind::Swizzle(base, _) =
        module[place].kind
    {
        place = base;
    }
    Some(place)
}
