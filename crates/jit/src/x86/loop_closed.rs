//! Puts selected code in loop-closed SSA form.

use super::code::{Code, Exit, Flow, Form, Reg};

/// Gives a loop's values new names after the loop, so that their registers are free in the rest of
/// its body, and notes the positions of every construct.
pub fn close_loops(code: &mut Code) {
    let mut names = Names {
        loop_of: vec![0; code.regs.len()],
        outside: vec![Reg::NONE; code.regs.len()],
        parent: vec![0; code.constructs.len()],
        closed: vec![false; code.constructs.len()],
    };
    let mut current = 0;
    for position in 0..code.insts.len() {
        let mut inst = code.insts[position];
        let Form::Flow(flow) = inst.form else {
            if inst.operands().iter().any(|reg| names.closed[names.loop_of[reg.index()]]) {
                inst.rename_operands(|reg| *reg = names.visible(code, *reg));
                code.insts[position] = inst;
            }
            if inst.result.is_some() {
                names.loop_of[inst.result.index()] = current;
            }
            continue;
        };
        let id = inst.immediate as usize;
        let construct = &mut code.constructs[id];
        match flow {
            Flow::Entry | Flow::If(_) | Flow::Loop => construct.start = position as u32,
            Flow::Else | Flow::While(_) => construct.middle = position as u32,
            Flow::EndIf | Flow::EndLoop => construct.end = position as u32,
        }
        if let Flow::Else | Flow::Loop | Flow::EndIf | Flow::EndLoop = flow {
            let edge = usize::from(matches!(flow, Flow::EndIf | Flow::EndLoop));
            for phi in 0..code.constructs[id].phis.len() {
                let source = names.visible(code, code.constructs[id].phis[phi].sources[edge]);
                code.constructs[id].phis[phi].sources[edge] = source;
            }
        }
        match flow {
            Flow::Loop => names.parent[id] = std::mem::replace(&mut current, id),
            Flow::EndLoop => (names.closed[id], current) = (true, names.parent[id]),
            _ => {}
        }
        code.constructs[id].defines(flow).for_each(|reg| names.loop_of[reg.index()] = current);
    }
}

struct Names {
    /// For each register, the innermost loop around its definition.
    loop_of: Vec<usize>,
    /// For each register, its name after that loop.
    outside: Vec<Reg>,
    /// For each loop, the loop around it.
    parent: Vec<usize>,
    closed: Vec<bool>,
}

impl Names {
    fn visible(&mut self, code: &mut Code, mut reg: Reg) -> Reg {
        while self.closed[self.loop_of[reg.index()]] {
            if !self.outside[reg.index()].is_some() {
                let id = self.loop_of[reg.index()];
                let result = code.new_reg(code.class(reg), code.backing(reg));
                code.constructs[id].exits.push(Exit { result, source: reg });
                self.loop_of.push(self.parent[id]);
                self.outside.push(Reg::NONE);
                self.outside[reg.index()] = result;
            }
            reg = self.outside[reg.index()];
        }
        reg
    }
}
