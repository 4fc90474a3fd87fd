//! What the registers hold across the edges of conditionals and loops.

use super::moves::{Location, Move};
use super::{Allocator, Item, Physical, State};
use crate::x86::code::{Class, Flow, Phi, Reg};
use crate::x86::opcode::Condition;

/// How many enclosing conditionals [`Allocator::is_left_to_else`] looks at.
const NESTING_SEARCHED: usize = 3;
/// The registers of a class that a loop leaves free for loading operands.
const HEADROOM: u32 = 1;

/// What allocation inside a loop must know of its header.
#[derive(Clone, Copy)]
pub struct LoopRegisters {
    pub start: u32,
    pub end: u32,
    /// The registers that must hold their values again at the back edge.
    pub invariants: u64,
    /// The registers of the loop phis, which are kept free for the next iteration's values where possible.
    pub claimed: u64,
}

impl LoopRegisters {
    pub const NONE: LoopRegisters = LoopRegisters { start: 0, end: 0, invariants: 0, claimed: 0 };
}

/// The state of the registers at an edge, and the register of each phi source or loop exit that crosses it.
pub struct Edge {
    state: State,
    sources: Vec<Option<Physical>>,
}

/// A construct whose end is still to come.
pub enum Open {
    Then { entry: Box<State>, middle: u32, end: u32 },
    Else { then: Box<Edge>, moves: usize },
    Loop { header: Box<State>, targets: Vec<Location>, exit: Option<Box<Edge>>, outer: LoopRegisters },
}

/// Each construct has two labels: its second branch or its header, and its end.
fn labels(id: usize) -> (usize, usize) {
    (2 * id, 2 * id + 1)
}

impl Allocator<'_> {
    pub(super) fn flow(&mut self, flow: Flow, id: usize) {
        self.locked = 0;
        match flow {
            Flow::Entry => self.release_dead(),
            Flow::If(condition) => self.open_if(condition, id),
            Flow::Else => self.open_else(id),
            Flow::EndIf => self.close_if(id),
            Flow::Loop => self.open_loop(id),
            Flow::While(condition) => self.leave_loop_unless(condition, id),
            Flow::EndLoop => self.close_loop(id),
        }
    }

    /// Whether the value's remaining uses are all in the other branch of a conditional.
    pub(super) fn is_left_to_else(&self, reg: Reg) -> bool {
        let range = self.range(reg);
        for open in self.open.iter().rev().take(NESTING_SEARCHED) {
            match *open {
                Open::Then { middle, end, .. } if range.end <= end => return range.next > middle,
                Open::Loop { .. } => break,
                _ => {}
            }
        }
        false
    }

    fn release_dead(&mut self) {
        for (_, reg) in self.state.clone().residents() {
            self.release_if_dead(reg);
        }
    }

    fn restore(&mut self, state: &State) {
        self.state.clone().residents().for_each(|(_, reg)| self.release(reg));
        state.residents().for_each(|(register, reg)| self.assign(reg, register));
    }

    fn edge(&self, flow: Flow, id: usize) -> Edge {
        let sources = self.code.constructs[id].reads(flow).map(|source| self.register(source)).collect();
        Edge { state: self.state.clone(), sources }
    }

    fn open_if(&mut self, condition: Condition, id: usize) {
        self.out.items.push(Item::Jump(Some(condition.negated()), labels(id).0));
        let construct = &self.code.constructs[id];
        for &Phi { result, sources } in &construct.phis {
            let passed_on = sources
                .iter()
                .rev()
                .find(|&&source| self.register(source).is_some() && self.range(source).end <= construct.end);
            let hint = passed_on.map_or_else(|| self.hint(result), |&source| self.register(source));
            self.out.assignments[result.index()].hint = hint;
            self.out.assignments[result.index()].span.0 = construct.middle;
        }
        let (middle, end) = (construct.middle, construct.end);
        self.open.push(Open::Then { entry: Box::new(self.state.clone()), middle, end });
        self.release_dead();
    }

    fn open_else(&mut self, id: usize) {
        let Some(Open::Then { entry, .. }) = self.open.pop() else { unreachable!("Else follows If") };
        let then = Box::new(self.edge(Flow::Else, id));
        for (phi, register) in self.code.constructs[id].phis.iter().zip(&then.sources) {
            let hint = &mut self.out.assignments[phi.result.index()].hint;
            *hint = register.or(*hint);
        }
        let moves = self.out.edges.len();
        self.out.edges.push(Vec::new());
        self.out.items.extend([Item::Edge(moves), Item::Jump(None, labels(id).1), Item::Label(labels(id).0)]);
        self.open.push(Open::Else { then, moves });
        self.restore(&entry);
        self.release_dead();
    }

    fn close_if(&mut self, id: usize) {
        let Some(Open::Else { then, moves }) = self.open.pop() else { unreachable!("EndIf follows Else") };
        let otherwise = self.edge(Flow::EndIf, id);
        let mut edges: [Vec<Move>; 2] = Default::default();
        // A value that is in a register at the end of both branches keeps the second branch's register.
        let mut joined = State::EMPTY;
        for (first, reg) in then.state.residents() {
            if let Some(second) = self.register(reg).filter(|_| !self.is_dead(reg)) {
                joined.put(second, reg);
                for (edge, from) in edges.iter_mut().zip([first, second]) {
                    edge.push(Move {
                        to: Location::Register(second),
                        from: Location::Register(from),
                        class: from.class(),
                    });
                }
            }
        }
        self.restore(&joined);
        let phis = self.code.constructs[id].phis.clone();
        let held = |index: usize| [otherwise.sources[index], then.sources[index]];
        for (index, phi) in phis.iter().enumerate() {
            let free = self.allocatable(self.code.class(phi.result)) & !self.state.occupied;
            if let Some(register) = held(index).into_iter().flatten().find(|held| held.bit() & free != 0) {
                self.assign(phi.result, register);
            }
        }
        for (index, phi) in phis.iter().enumerate() {
            let to = self.place_phi(phi, held(index)[0].is_none());
            let class = self.code.class(phi.result);
            for (edge, register) in held(index).into_iter().rev().enumerate() {
                edges[edge].push(Move { to, from: self.location(phi.sources[edge], register), class });
            }
        }
        let [then_moves, else_moves] = edges;
        self.move_all(else_moves);
        let start = self.out.items.len();
        self.move_all(then_moves);
        self.out.edges[moves] = self.out.items.split_off(start);
        self.out.items.push(Item::Label(labels(id).1));
        self.define_phis(&phis);
    }

    /// Gives a conditional's phi a register or a spill slot, unless it has a register already.
    fn place_phi(&mut self, phi: &Phi, second_is_in_memory: bool) -> Location {
        let (result, passed_on) = (phi.result, phi.sources[1]);
        if let Some(register) = self.register(result) {
            return Location::Register(register);
        }
        let owner = self.out.assignments[passed_on.index()].slot;
        let last_sharer = self.out.assignments[owner.index()].last_sharer;
        if second_is_in_memory
            && self.range(passed_on).end <= self.position
            && self.code.backing(passed_on) == self.code.backing(result)
            && [Reg::NONE, passed_on, result].contains(&last_sharer)
        {
            self.share_slot(result, owner);
            self.out.assignments[owner.index()].last_sharer = result;
            // The first branch writes the slot, even where the second defines its owner.
            let written = self.out.assignments[result.index()].span.0;
            let span = &mut self.out.assignments[owner.index()].span;
            span.0 = span.0.min(written);
        } else if let Some(register) = self.free_register(self.code.class(result), self.hint(result)) {
            self.assign(result, register);
            return Location::Register(register);
        }
        Location::Slot(self.slot(result))
    }

    fn define_phis(&mut self, phis: &[Phi]) {
        for phi in phis {
            if let Some(register) = self.register(phi.result) {
                self.define(phi.result, register);
                self.release_if_dead(phi.result);
            }
        }
    }

    /// The values that get registers at a loop's header: its phis, and then as many others as its body
    /// leaves room for, the most used first.
    fn header_values(&self, id: usize) -> Vec<Reg> {
        let (needs, mut chosen) = (&self.liveness.loops[id], Vec::new());
        for class in [Class::General, Class::Mask, Class::Vector] {
            let (count, pressure) = (self.allocatable(class).count_ones(), needs.pressure[class as usize]);
            let in_class = |reg: &Reg| self.code.class(*reg) == class;
            let phis = &self.code.constructs[id].phis;
            let mut loop_phis: Vec<Reg> = phis.iter().map(|phi| phi.result).filter(in_class).collect();
            loop_phis.sort_by_key(|&reg| self.range(reg).next);
            loop_phis.truncate(if pressure > 2 * count { count / 2 } else { count - HEADROOM } as usize);
            let limit = chosen.len() + loop_phis.len() + count.saturating_sub(pressure + HEADROOM) as usize;
            chosen.append(&mut loop_phis);
            let used = needs.invariants.iter().map(|&(reg, _)| reg);
            let computed = |reg: &Reg| self.code.backing(*reg).is_computed();
            let passing = self.state.residents().map(|(_, reg)| reg).filter(computed);
            let outlives = |reg: &Reg| self.range(*reg).end > self.position;
            for reg in used.chain(passing.filter(outlives)).filter(in_class) {
                if chosen.len() >= limit {
                    break;
                } else if !chosen.contains(&reg) {
                    chosen.push(reg);
                }
            }
        }
        chosen
    }

    fn open_loop(&mut self, id: usize) {
        let (phis, end) = (self.code.constructs[id].phis.clone(), self.code.constructs[id].end);
        let position = self.position;
        let first_of = |reg: Reg| phis.iter().find(|phi| phi.result == reg).map(|phi| phi.sources[0]);
        let mut chosen: Vec<(Reg, Reg)> =
            self.header_values(id).into_iter().map(|reg| (reg, first_of(reg).unwrap_or(reg))).collect();
        // Invariants keep their registers first, and then phis take those of their sources.
        chosen.sort_by_key(|&(reg, source)| (self.register(source).is_none(), reg != source));
        let (mut header, mut moves, mut unassigned) = (State::EMPTY, Vec::new(), Vec::new());
        for &(reg, source) in &chosen {
            let free = self.allocatable(self.code.class(reg)) & !header.occupied;
            match self.register(source).filter(|register| register.bit() & free != 0) {
                Some(register) => header.put(register, reg),
                None => unassigned.push(reg),
            }
        }
        for reg in unassigned {
            let free = self.allocatable(self.code.class(reg)) & !header.occupied;
            header.put(Physical::all(free).next().expect("no more are chosen than there are registers"), reg);
        }
        let mut registers = LoopRegisters { start: position, end, invariants: 0, claimed: 0 };
        for (register, reg) in header.residents() {
            if self.range(reg).start == position {
                registers.claimed |= register.bit();
                self.out.assignments[reg.index()].hint = Some(register);
            } else {
                registers.invariants |= register.bit();
                moves.push(self.move_to(Location::Register(register), reg));
            }
        }
        let targets: Vec<Location> = phis.iter().map(|phi| self.place_loop_phi(phi, end)).collect();
        for (phi, &target) in phis.iter().zip(&targets) {
            moves.push(self.move_to(target, phi.sources[0]));
        }
        self.move_all(moves);
        self.restore(&header);
        self.out.items.push(Item::LoopHead(labels(id).0));
        let outer = std::mem::replace(&mut self.current_loop, registers);
        self.open.push(Open::Loop { header: Box::new(header), targets, exit: None, outer });
        self.define_phis(&phis);
    }

    /// A loop phi without a register shares its spill slot with its next value, if their live ranges do not
    /// overlap.
    fn place_loop_phi(&mut self, &Phi { result, sources: [_, next] }: &Phi, end: u32) -> Location {
        if let Some(register) = self.out.assignments[result.index()].hint {
            return Location::Register(register);
        }
        let assignment = &mut self.out.assignments[result.index()];
        (assignment.span.1, assignment.last_sharer) = (end, next);
        let start = self.range(next).start;
        if start > self.position
            && start >= self.range(result).end
            && self.out.assignments[next.index()].slot == next
            && self.code.backing(next) == self.code.backing(result)
        {
            self.share_slot(next, result);
        }
        Location::Slot(self.slot(result))
    }

    fn move_to(&mut self, to: Location, source: Reg) -> Move {
        Move { to, from: self.location(source, self.register(source)), class: self.code.class(source) }
    }

    fn leave_loop_unless(&mut self, condition: Condition, id: usize) {
        self.out.items.push(Item::Jump(Some(condition.negated()), labels(id).1));
        let edge = Box::new(self.edge(Flow::While(condition), id));
        let Some(Open::Loop { exit, .. }) = self.open.last_mut() else { unreachable!("While is in a loop") };
        *exit = Some(edge);
        self.release_dead();
    }

    fn close_loop(&mut self, id: usize) {
        let Some(Open::Loop { header, targets, exit: Some(exit), outer }) = self.open.pop() else {
            unreachable!("EndLoop follows Loop and While")
        };
        let mut moves = Vec::new();
        for register in Physical::all(self.current_loop.invariants) {
            moves.push(self.move_to(Location::Register(register), header.holders[usize::from(register.0)]));
        }
        for (index, target) in targets.into_iter().enumerate() {
            moves.push(self.move_to(target, self.code.constructs[id].phis[index].sources[1]));
        }
        self.move_all(moves);
        self.out.items.extend([Item::Jump(None, labels(id).0), Item::Label(labels(id).1)]);
        self.current_loop = outer;
        self.restore(&exit.state);
        self.release_dead();
        for (index, register) in exit.sources.into_iter().enumerate() {
            let exit = self.code.constructs[id].exits[index];
            match register {
                Some(register) => self.define(exit.result, register),
                None => {
                    let owner = self.slot(exit.source);
                    self.share_slot(exit.result, owner);
                    self.slot(exit.result);
                }
            }
        }
    }
}
