//! What each function uses, and from that what `main` reaches.

use super::Checker;
use crate::diagnostic::{Checked, Diagnostic, Limit};
use crate::hir::{BuiltinVariable, FunctionId, GlobalId, Storage};
use crate::{Span, Stage};

/// The levels that conversions and widenings can add under one level of the source.
const NODES_A_LEVEL: u32 = 3;

#[derive(Clone, Copy)]
pub(super) struct CallSite {
    pub callee: FunctionId,
    pub depth: u32,
    pub span: Span,
}

#[derive(Default)]
pub(super) struct Usage {
    /// Each mention of a global, and whether it is written.
    globals: Vec<(GlobalId, bool)>,
    pub calls: Vec<CallSite>,
    pub discards: bool,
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

impl Checker<'_> {
    /// Refuses recursion, measures the depth, and marks what is active.
    pub(super) fn trace_calls(&mut self) -> Checked<()> {
        let mut visits = vec![Visit::New; self.signatures.len()];
        let functions: Vec<_> = self.module.functions.iter().map(|(id, _)| id).collect();
        for function in functions {
            self.visit_callees(function, &mut visits)?;
        }
        let mut roots = std::mem::take(&mut self.usage);
        roots.calls.extend(self.module.main.map(|callee| CallSite {
            callee,
            depth: 0,
            span: self.module[callee].span,
        }));
        let depth = roots.inlined_depth(&visits);
        self.reporter.within(
            Limit::TreeDepth,
            depth as usize,
            roots.calls.last().map(|call| call.span).unwrap_or_default(),
        )?;
        self.module.depth = depth.saturating_mul(NODES_A_LEVEL);
        self.activate(roots);
        Ok(())
    }

    fn visit_callees(&mut self, start: FunctionId, visits: &mut [Visit]) -> Checked<()> {
        let mut path = vec![(start, 0)];
        while let Some((function, next)) = path.pop() {
            let usage = &self.signatures[function.index()].usage;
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
                    let callee = &self.module[call.callee];
                    let error = Diagnostic::error(format!(
                        "`{}` is recursive, which GLSL does not allow",
                        callee.name
                    ));
                    return self.reject(
                        error
                            .label(call.span, "this call closes the cycle")
                            .label(callee.span, "declared here"),
                    );
                }
            }
        }
        Ok(())
    }

    fn activate(&mut self, roots: Usage) {
        let mut pending = vec![roots];
        while let Some(usage) = pending.pop() {
            self.module.discards |= usage.discards;
            for (global, is_written) in usage.globals {
                self.module.globals[global].active = true;
                self.module.globals[global].written |= is_written;
            }
            for call in usage.calls {
                if !std::mem::replace(&mut self.module.functions[call.callee].active, true) {
                    pending.push(std::mem::take(&mut self.signatures[call.callee.index()].usage));
                }
            }
        }
    }

    /// A fragment shader writes `gl_FragColor`, `gl_FragData` or outputs of its own, but no two of these.
    pub(super) fn check_fragment_writes(&mut self) {
        let writes = self
            .module
            .globals
            .iter()
            .filter_map(|(id, global)| Some((global, *self.first_writes.get(&id)?)));
        let mut colours = writes.filter(|(global, _)| {
            matches!(
                global.storage,
                Storage::Output | Storage::Builtin(BuiltinVariable::FragColor | BuiltinVariable::FragData)
            )
        });
        if self.language.stage == Stage::Fragment
            && let Some((first, first_span)) = colours.next()
            && let Some((second, span)) = colours.find(|(other, _)| other.storage != first.storage)
        {
            let error = Diagnostic::error(format!(
                "a shader cannot write both `{}` and `{}`",
                first.name, second.name
            ));
            self.reporter.report(error.at(span).label(first_span, "the other is written here"));
        }
    }
}
