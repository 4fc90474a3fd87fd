//! Dead code elimination on selected instructions.

use super::code::{Code, Flow, Form, Reg};
use super::opcode::Flags;

/// Selection emits each value in every form that a user might want, and folds instructions into their users
/// by copying them. This drops the instructions whose results are then unused.
pub fn remove_dead(code: &mut Code) {
    let mut used = vec![false; code.regs.len()];
    let mut flags_used = false;
    let mut kept = code.insts.len();
    for position in (0..code.insts.len()).rev() {
        let inst = code.insts[position];
        if let Form::Flow(flow) = inst.form {
            flags_used = matches!(flow, Flow::If(_) | Flow::While(_));
            code.constructs[inst.immediate as usize].reads(flow).for_each(|reg| used[reg.index()] = true);
        } else {
            let needed = match inst.result {
                _ if inst.opcode.is(Flags::TESTS) => std::mem::take(&mut flags_used),
                Reg::NONE => true,
                result => used[result.index()] || inst.opcode.is(Flags::STORES),
            };
            if !needed {
                continue;
            }
            flags_used |= inst.opcode.is(Flags::READS_FLAGS);
            inst.operands().into_iter().for_each(|reg| used[reg.index()] = true);
        }
        kept -= 1;
        code.insts[kept] = inst;
    }
    code.insts.drain(..kept);
}
