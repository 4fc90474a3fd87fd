//! Which values are varying.

use crate::{Function, Inst, Op, Type, Value};

impl Inst {
    /// Whether the result is varying, for the operations where that does not depend on the operands.
    fn always_varying(&self) -> Option<bool> {
        match self.op {
            Op::ConstLanes(_)
            | Op::Join(_)
            | Op::LoadRuns(..)
            | Op::ShuffleQuads(..)
            | Op::Footprint { .. } => Some(true),
            Op::Extract(..) | Op::Any(_) | Op::MaskBits { .. } => Some(false),
            _ => (self.ty == Type::Void).then_some(false),
        }
    }

    /// Whether the result is varying, given which operands are.
    #[inline]
    pub(crate) fn is_varying(&self, operand_varies: impl Fn(Value) -> bool) -> bool {
        self.always_varying().unwrap_or_else(|| {
            let mut any = false;
            self.op.for_each_operand(|operand| any |= operand_varies(operand));
            any
        })
    }
}

impl Function {
    /// For each value, whether it is varying. Stores and control flow are not.
    ///
    /// Wherever a varying operand is allowed a uniform one is too, also in `Extract`, `Any`,
    /// `MaskBits`, `Phi`, `LoopPhi` and the stores of lanes.
    pub fn varying(&self) -> Vec<bool> {
        const END: u32 = u32::MAX;
        // For each value, a linked list of the instructions that vary if it does.
        let mut first_user = vec![END; self.insts.len()];
        let mut users: Vec<(u32, u32)> = Vec::new();
        let mut varying = vec![false; self.insts.len()];
        for (index, inst) in self.insts.iter().enumerate() {
            varying[index] = inst.is_varying(|operand| varying[operand.index()]);
            if !varying[index] && inst.always_varying().is_none() {
                inst.op.for_each_operand(|operand| {
                    let rest = std::mem::replace(&mut first_user[operand.index()], users.len() as u32);
                    users.push((index as u32, rest));
                });
            }
        }
        // The forward pass cannot see the back edges of loops, so propagate from the loop phis until
        // nothing changes.
        let mut pending: Vec<usize> =
            (0..varying.len()).filter(|&index| varying[index] && first_user[index] != END).collect();
        while let Some(index) = pending.pop() {
            let mut link = first_user[index];
            while let Some(&(user, rest)) = users.get(link as usize) {
                if !std::mem::replace(&mut varying[user as usize], true) {
                    pending.push(user as usize);
                }
                link = rest;
            }
        }
        varying
    }
}
