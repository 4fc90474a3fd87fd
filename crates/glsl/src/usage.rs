//! What each function uses, and from that what `main` reaches.

use quadrille_shader::Effects;

use crate::hir::{FunctionId, GlobalId, Module};
use crate::{Diagnostic, Span};

/// The levels that conversions and widenings can add under one level of the source.
const NODES_A_LEVEL: u32 = 3;

#[derive(Clone, Copy)]
pub(crate) struct CallSite {
    pub callee: FunctionId,
    pub depth: u32,
    pub span: Span,
    /// Whether a constant condition keeps it from running, so that its function need not be defined.
    pub is_dead: bool,
}

#[derive(Clone, Default)]
pub(crate) struct Usage {
    /// Each mention of a global, and whether it is written.
    pub globals: Vec<(GlobalId, bool)>,
    pub calls: Vec<CallSite>,
    pub effects: Effects,
    pub depth: u32,
}

impl Usage {
    pub fn record(&mut self, global: GlobalId, is_written: bool) {
        self.globals.push((global, is_written));
    }

    /// The depth of the code with every call replaced by its function.
    fn inlined_depth(&self, visits: &[Visit]) -> u32 {
        let through = |call: &CallSite| match visits[call.callee.index()] {
            Visit::Done(depth) => depth.saturating_add(call.depth),
            _ => 0,
        };
        self.calls.iter().map(through).fold(self.depth, u32::max)
    }
}

#[derive(Clone, Copy)]
enum Visit {
    New,
    Open,
    /// With its inlined depth.
    Done(u32),
}

/// What all the code of a module uses.
#[derive(Default)]
pub(crate) struct Usages {
    pub prologue: Usage,
    /// By function.
    pub functions: Vec<Usage>,
}

impl Usages {
    /// Marks what is active in `module`, and gives the depth of its source with every call inlined.
    /// Fails for recursion.
    pub fn trace(&self, module: &mut Module) -> Result<u32, Diagnostic> {
        let mut visits = vec![Visit::New; self.functions.len()];
        for (function, _) in module.functions.iter() {
            self.visit_callees(module, function, &mut visits)?;
        }
        let mut roots = self.prologue.clone();
        roots.calls.extend(module.main.map(|callee| CallSite {
            callee,
            depth: 0,
            span: module[callee].span,
            is_dead: false,
        }));
        let depth = roots.inlined_depth(&visits);
        module.depth = depth.saturating_mul(NODES_A_LEVEL);
        self.activate(module, &roots);
        Ok(depth)
    }

    fn visit_callees(
        &self,
        module: &Module,
        start: FunctionId,
        visits: &mut [Visit],
    ) -> Result<(), Diagnostic> {
        let mut path = vec![(start, 0)];
        while let Some((function, next)) = path.pop() {
            let usage = &self.functions[function.index()];
            let Some(&call) =
                usage.calls.get(next).filter(|_| !matches!(visits[function.index()], Visit::Done(_)))
            else {
                visits[function.index()] = Visit::Done(usage.inlined_depth(visits));
                continue;
            };
            visits[function.index()] = Visit::Open;
            path.push((function, next + 1));
            match visits[call.callee.index()] {
                Visit::New => path.push((call.callee, 0)),
                Visit::Done(_) => {}
                Visit::Open => {
                    let callee = &module[call.callee];
                    let error = Diagnostic::error(format!(
                        "`{}` is recursive, which GLSL does not allow",
                        callee.name
                    ));
                    return Err(error
                        .label(call.span, "this call closes the cycle")
                        .label(callee.span, "declared here"));
                }
            }
        }
        Ok(())
    }

    fn activate(&self, module: &mut Module, roots: &Usage) {
        let mut pending = vec![roots];
        while let Some(usage) = pending.pop() {
            module.effects |= usage.effects;
            for &(global, is_written) in &usage.globals {
                module.globals[global].active = true;
                module.globals[global].written |= is_written;
            }
            for call in &usage.calls {
                let is_needed = !call.is_dead || module[call.callee].body.is_some();
                if is_needed && !std::mem::replace(&mut module.functions[call.callee].active, true) {
                    pending.push(&self.functions[call.callee.index()]);
                }
            }
        }
    }
}
