//! Live ranges, next uses, and the register pressure of each loop.

use std::cmp::Reverse;

use rustc_hash::FxHashMap;

use super::code::{Code, Flow, Form, Operand, Reg};

pub const NEVER: u32 = u32::MAX;

/// How much more a use counts for each loop around it.
const LOOP_WEIGHT: u32 = 8;
/// The invariants that a loop passes on to the loop around it.
const INHERITED_INVARIANTS: usize = 64;

/// The live range of a virtual register, in positions of instructions.
#[derive(Clone, Copy, Debug)]
pub struct LiveRange {
    pub start: u32,
    /// The last use, or the end of the outermost loop that uses it without defining it.
    pub end: u32,
    /// The next use. It starts as the first, and the allocator advances it.
    pub next: u32,
    /// A phi that the value flows into, whose register is the value's hint.
    pub phi: Reg,
}

#[derive(Clone, Debug, Default)]
pub struct LoopNeeds {
    /// For each class, the greatest number of the loop's own values that are live at once.
    pub pressure: [u32; 3],
    /// The values from outside that it uses, with their weights, heaviest first.
    pub invariants: Vec<(Reg, u32)>,
}

pub struct Liveness {
    pub ranges: Vec<LiveRange>,
    /// For each operand that is read, the position of its use after that: a stack, on which the
    /// first instruction's first operand is topmost.
    pub following: Vec<u32>,
    /// Indexed like [`Code::constructs`].
    pub loops: Vec<LoopNeeds>,
}

/// Visits what the instruction at a position reads.
#[inline]
pub fn for_each_read(code: &Code, position: usize, mut visit: impl FnMut(Reg)) {
    let inst = &code.insts[position];
    match inst.form {
        Form::Flow(flow) => code.constructs[inst.immediate as usize].reads(flow).for_each(visit),
        _ => {
            for reg in inst.operands() {
                if reg.is_some() {
                    visit(reg);
                }
            }
        }
    }
}

#[inline]
fn for_each_defined(code: &Code, position: usize, mut visit: impl FnMut(Reg)) {
    let inst = &code.insts[position];
    match inst.form {
        Form::Flow(flow) => code.constructs[inst.immediate as usize].defines(flow).for_each(visit),
        _ if inst.result.is_some() => visit(inst.result),
        _ => {}
    }
}

impl Liveness {
    pub fn of(code: &Code) -> Liveness {
        let mut liveness = Liveness {
            ranges: vec![LiveRange { start: 0, end: 0, next: NEVER, phi: Reg::NONE }; code.regs.len()],
            following: Vec::with_capacity(code.insts.len() * 3),
            loops: vec![LoopNeeds::default(); code.constructs.len()],
        };
        liveness.find_ends(code);
        liveness.link_uses(code);
        liveness.measure_pressure(code);
        liveness
    }

    fn find_ends(&mut self, code: &Code) {
        let mut open: Vec<(usize, FxHashMap<Reg, u32>)> = Vec::new();
        for (position, inst) in code.insts.iter().enumerate() {
            let innermost = open.last().map_or(0, |(id, _)| code.constructs[*id].start);
            for_each_read(code, position, |reg| {
                let range = &mut self.ranges[reg.index()];
                range.end = range.end.max(position as u32);
                if range.start < innermost {
                    let outermost = open.partition_point(|(id, _)| code.constructs[*id].start <= range.start);
                    range.end = range.end.max(code.constructs[open[outermost].0].end);
                    if let Some((_, weights)) = open.last_mut() {
                        // A use that cannot be a memory operand gains more from a register.
                        let weight = if inst.b == Operand::Reg(reg) { 1 } else { 2 };
                        let sum = weights.entry(reg).or_default();
                        *sum = sum.saturating_add(weight);
                    }
                }
            });
            for_each_defined(code, position, |reg| {
                let range = &mut self.ranges[reg.index()];
                (range.start, range.end) = (position as u32, position as u32);
            });
            match inst.form {
                Form::Flow(Flow::Loop) => open.push((inst.immediate as usize, FxHashMap::default())),
                Form::Flow(Flow::EndLoop) => self.rank_invariants(code, &mut open),
                _ => {}
            }
        }
        for pinned in [Reg::ARGS, Reg::STACK] {
            self.ranges[pinned.index()].end = NEVER;
        }
    }

    fn rank_invariants(&mut self, code: &Code, open: &mut Vec<(usize, FxHashMap<Reg, u32>)>) {
        let Some((id, weights)) = open.pop() else { return };
        let mut ranked: Vec<(Reg, u32)> = weights.into_iter().filter(|&(reg, _)| reg > Reg::STACK).collect();
        ranked.sort_unstable_by_key(|&(reg, weight)| (Reverse(weight), reg));
        if let Some((outer, weights)) = open.last_mut() {
            for &(reg, weight) in ranked.iter().take(INHERITED_INVARIANTS) {
                if self.ranges[reg.index()].start < code.constructs[*outer].start {
                    let sum = weights.entry(reg).or_default();
                    *sum = sum.saturating_add(weight.saturating_mul(LOOP_WEIGHT));
                }
            }
        }
        self.loops[id].invariants = ranked;
    }

    fn link_uses(&mut self, code: &Code) {
        for phi in code.constructs.iter().flat_map(|construct| &construct.phis) {
            phi.sources.iter().for_each(|source| self.ranges[source.index()].phi = phi.result);
        }
        for (position, inst) in code.insts.iter().enumerate().rev() {
            let base = self.following.len();
            for_each_read(code, position, |reg| self.following.push(self.ranges[reg.index()].next));
            self.following[base..].reverse();
            for_each_read(code, position, |reg| self.ranges[reg.index()].next = position as u32);
            // A result that overwrites an operand lands where that operand is.
            let (phi, overwritten) = (self.ranges[inst.result.index()].phi, &mut self.ranges[inst.c.index()]);
            if inst.c.is_some() && overwritten.end == position as u32 && !overwritten.phi.is_some() {
                overwritten.phi = phi;
            }
        }
    }

    fn measure_pressure(&mut self, code: &Code) {
        let mut ending = vec![[0u32; 3]; code.insts.len()];
        for (range, info) in self.ranges.iter().zip(&code.regs).filter(|(range, _)| range.start != 0) {
            ending[(range.end.max(range.start + 1) as usize).min(code.insts.len() - 1)]
                [info.class as usize] += 1;
        }
        let mut live = [0u32; 3];
        // For each open loop, what lives right through it, and the most that lived in it so far.
        let mut open: Vec<([u32; 3], [u32; 3])> = Vec::new();
        for (position, inst) in code.insts.iter().enumerate() {
            live = std::array::from_fn(|class| live[class].saturating_sub(ending[position][class]));
            if inst.form == Form::Flow(Flow::Loop) {
                open.push((live, live));
            }
            for_each_defined(code, position, |reg| live[code.class(reg) as usize] += 1);
            let mut reached = live;
            if inst.form == Form::Flow(Flow::EndLoop)
                && let Some((through, peak)) = open.pop()
            {
                let pressure = std::array::from_fn(|class| peak[class] - through[class]);
                self.loops[inst.immediate as usize].pressure = pressure;
                reached = peak;
            }
            if let Some((_, peak)) = open.last_mut() {
                *peak = std::array::from_fn(|class| peak[class].max(reached[class]));
            }
        }
    }
}
