//! Numbers a stage's subroutines, and defines the function that calls through each subroutine type go to.

use rustc_hash::FxHashSet;

use crate::Diagnostic;
use crate::hir::{Case, Expr, ExprKind, Function, FunctionId, Module, Parameter, Stmt, Type};
use crate::resources::MAX_SUBROUTINES;
use crate::usage::{CallSite, Usages};

/// Stands before the type's name in the name of its function, which no shader can then call or define.
pub(crate) const PREFIX: &str = "subroutine ";

/// The levels of the tree above a call in such a function.
const DEPTH: u32 = 3;

pub(crate) fn define(module: &mut Module, usages: &mut Usages) -> Result<(), Diagnostic> {
    let subroutines = number(module)?;
    let types = module
        .functions
        .iter()
        .filter_map(|(id, function)| Some((id, function.name.strip_prefix(PREFIX)?.to_owned())));
    for (id, name) in types.collect::<Vec<_>>() {
        let has_type = |&&(callee, _): &&(FunctionId, u32)| {
            module[callee].subroutine.iter().any(|own| own.types.contains(&name))
        };
        let chosen: Vec<_> = subroutines.iter().filter(has_type).copied().collect();
        let signature = |parameters: &[Parameter]| -> Vec<_> {
            parameters.iter().map(|own| module[own.local].ty).collect()
        };
        if chosen.iter().any(|&(callee, _)| {
            signature(&module[callee].parameters) != signature(&module[id].parameters[1..])
        }) {
            return Err(Diagnostic::error(format!(
                "the subroutine type `{name}` differs between two {} shaders",
                module.stage
            )));
        }
        let usage = &mut usages.functions[id.index()];
        let site = |&(callee, _): &(FunctionId, u32)| CallSite {
            callee,
            depth: DEPTH,
            span: module[callee].span,
            is_dead: false,
        };
        (usage.calls, usage.depth) = (chosen.iter().map(site).collect(), DEPTH);
        define_switch(module, id, &chosen);
    }
    Ok(())
}

/// Gives each subroutine that has no index the least that is free, and lists them all.
fn number(module: &mut Module) -> Result<Vec<(FunctionId, u32)>, Diagnostic> {
    let own =
        module.functions.iter().filter_map(|(id, function)| Some((id, function.subroutine.as_ref()?.index)));
    let (all, mut taken, mut names) = (own.collect::<Vec<_>>(), FxHashSet::default(), FxHashSet::default());
    for &(id, index) in &all {
        let function = &module[id];
        let fault = match index {
            _ if names.len() == MAX_SUBROUTINES as usize => {
                format!("a stage has at most {MAX_SUBROUTINES} subroutines")
            }
            _ if !names.insert(function.name.clone()) => {
                format!("two subroutines are named `{}`", function.name)
            }
            Some(index) if !taken.insert(index) => format!("two subroutines have the index {index}"),
            _ => continue,
        };
        return Err(Diagnostic::error(fault).label_in(module.stage, function.span, ""));
    }
    let is_plain = |function: &Function| function.subroutine.is_none() && function.body.is_some();
    if let Some((_, function)) =
        module.functions.iter().find(|(_, own)| is_plain(own) && names.contains(&own.name))
    {
        let error = Diagnostic::error(format!("the subroutine `{}` cannot be overloaded", function.name));
        return Err(error.label_in(module.stage, function.span, ""));
    }
    let mut free = (0..).filter(|index| !taken.contains(index));
    let mut numbered = Vec::new();
    for (id, index) in all {
        let index = index.or_else(|| free.next());
        module.functions[id].subroutine.iter_mut().for_each(|own| own.index = index);
        numbered.extend(index.map(|index| (id, index)));
    }
    Ok(numbered)
}

/// The last of `chosen` is also the default, so that no index leaves the `out` parameters unwritten.
fn define_switch(module: &mut Module, id: FunctionId, chosen: &[(FunctionId, u32)]) {
    let (parameters, result) = (module[id].parameters.clone(), module[id].result);
    let mention = |module: &mut Module, parameter: &Parameter| {
        module.exprs.add(Expr { kind: ExprKind::Local(parameter.local), ty: module[parameter.local].ty })
    };
    let mut cases = Vec::new();
    for &(callee, index) in chosen {
        let arguments = parameters[1..].iter().map(|parameter| mention(module, parameter)).collect();
        let call = module.exprs.add(Expr { kind: ExprKind::Call(callee, arguments), ty: result });
        let body = if result == Type::Void {
            vec![Stmt::Expr(call), Stmt::Break]
        } else {
            vec![Stmt::Return(Some(call))]
        };
        let is_default = cases.len() + 1 == chosen.len();
        cases.push(Case { values: vec![index], is_default, body: module.blocks.add(body) });
    }
    let switch = Stmt::Switch { selector: mention(module, &parameters[0]), cases };
    module.functions[id].body = Some(module.blocks.add(vec![switch]));
}
