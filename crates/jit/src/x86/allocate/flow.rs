//! What the registers hold across the edges of conditionals and loops.

use super::moves::{Move, Site};
use super::{Allocator, Item, Physical, State};
use crate::x86::code::{Class, Flow, Merge, Reg};
use crate::x86::opcode::Condition;

/// How many enclosing conditionals are searched for the branch that a value is left to.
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
    /// The registers that await the next round's values.
    pub claimed: u64,
}

impl LoopRegisters {
    pub const NONE: LoopRegisters = LoopRegisters { start: 0, end: 0, invariants: 0, claimed: 0 };
}

/// The registers at an edge, and where the values that cross it under a new name are.
pub struct Edge {
    state: State,
    sources: Vec<Option<Physical>>,
}

/// A construct whose end is still to come.
pub enum Open {
    Then { entry: Box<State>, middle: u32, end: u32 },
    Else { then: Box<Edge>, moves: usize },
    Loop { header: Box<State>, targets: Vec<Site>, exit: Option<Box<Edge>>, outer: LoopRegisters },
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
        let life = self.life(reg);
        for open in self.open.iter().rev().take(NESTING_SEARCHED) {
            match *open {
                Open::Then { middle, end, .. } if life.end <= end => return life.next > middle,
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
        for &Merge { result, sources } in &construct.merges {
            let passed_on = sources
                .iter()
                .rev()
                .find(|&&source| self.register(source).is_some() && self.life(source).end <= construct.end);
            let wish = passed_on.map_or_else(|| self.wish(result), |&source| self.register(source));
            self.out.places[result.index()].wish = wish;
            self.out.places[result.index()].span.0 = construct.middle;
        }
        let (middle, end) = (construct.middle, construct.end);
        self.open.push(Open::Then { entry: Box::new(self.state.clone()), middle, end });
        self.release_dead();
    }

    fn open_else(&mut self, id: usize) {
        let Some(Open::Then { entry, .. }) = self.open.pop() else { unreachable!("Else follows If") };
        let then = Box::new(self.edge(Flow::Else, id));
        for (merge, register) in self.code.constructs[id].merges.iter().zip(&then.sources) {
            let wish = &mut self.out.places[merge.result.index()].wish;
            *wish = register.or(*wish);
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
        // What both branches left in registers stays where the second has it.
        let mut joined = State::EMPTY;
        for (first, reg) in then.state.residents() {
            if let Some(second) = self.register(reg).filter(|_| !self.is_dead(reg)) {
                joined.put(second, reg);
                for (edge, from) in edges.iter_mut().zip([first, second]) {
                    edge.push(Move {
                        to: Site::Register(second),
                        from: Site::Register(from),
                        class: from.class(),
                    });
                }
            }
        }
        self.restore(&joined);
        let merges = self.code.constructs[id].merges.clone();
        let held = |index: usize| [otherwise.sources[index], then.sources[index]];
        for (index, merge) in merges.iter().enumerate() {
            let free = self.allocatable(self.code.class(merge.result)) & !self.state.occupied;
            if let Some(register) = held(index).into_iter().flatten().find(|held| held.bit() & free != 0) {
                self.assign(merge.result, register);
            }
        }
        for (index, merge) in merges.iter().enumerate() {
            let to = self.place_merge(merge, held(index)[0].is_none());
            let class = self.code.class(merge.result);
            for (edge, register) in held(index).into_iter().rev().enumerate() {
                edges[edge].push(Move { to, from: self.site(merge.sources[edge], register), class });
            }
        }
        let [then_moves, else_moves] = edges;
        self.move_all(else_moves);
        let start = self.out.items.len();
        self.move_all(then_moves);
        self.out.edges[moves] = self.out.items.split_off(start);
        self.out.items.push(Item::Label(labels(id).1));
        self.define_merges(&merges);
    }

    /// Finds a place for a conditional's result, unless it has one.
    fn place_merge(&mut self, merge: &Merge, second_is_at_home: bool) -> Site {
        let (result, passed_on) = (merge.result, merge.sources[1]);
        if let Some(register) = self.register(result) {
            return Site::Register(register);
        }
        let owner = self.out.places[passed_on.index()].slot;
        let heir = self.out.places[owner.index()].heir;
        if second_is_at_home
            && self.life(passed_on).end <= self.position
            && self.code.home(passed_on) == self.code.home(result)
            && [Reg::NONE, passed_on, result].contains(&heir)
        {
            self.share_slot(result, owner);
            self.out.places[owner.index()].heir = result;
            // The first branch writes the slot, even where the second defines its owner.
            let written = self.out.places[result.index()].span.0;
            let span = &mut self.out.places[owner.index()].span;
            span.0 = span.0.min(written);
        } else if let Some(register) = self.free_register(self.code.class(result), self.wish(result)) {
            self.assign(result, register);
            return Site::Register(register);
        }
        Site::Slot(self.slot(result))
    }

    fn define_merges(&mut self, merges: &[Merge]) {
        for merge in merges {
            if let Some(register) = self.register(merge.result) {
                self.define(merge.result, register);
                self.release_if_dead(merge.result);
            }
        }
    }

    /// The values that have registers at a loop's header: its carried ones, and as many others as
    /// its body leaves room for, those that it uses most first.
    fn header_values(&self, id: usize) -> Vec<Reg> {
        let (needs, mut chosen) = (&self.liveness.loops[id], Vec::new());
        for class in [Class::General, Class::Mask, Class::Vector] {
            let (count, pressure) = (self.allocatable(class).count_ones(), needs.pressure[class as usize]);
            let in_class = |reg: &Reg| self.code.class(*reg) == class;
            let merges = &self.code.constructs[id].merges;
            let mut carried: Vec<Reg> = merges.iter().map(|merge| merge.result).filter(in_class).collect();
            carried.sort_by_key(|&reg| self.life(reg).next);
            carried.truncate(if pressure > 2 * count { count / 2 } else { count - HEADROOM } as usize);
            let limit = chosen.len() + carried.len() + count.saturating_sub(pressure + HEADROOM) as usize;
            chosen.append(&mut carried);
            let used = needs.invariants.iter().map(|&(reg, _)| reg);
            let computed = |reg: &Reg| self.code.home(*reg).is_computed();
            let passing = self.state.residents().map(|(_, reg)| reg).filter(computed);
            let outlives = |reg: &Reg| self.life(*reg).end > self.position;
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
        let (merges, end) = (self.code.constructs[id].merges.clone(), self.code.constructs[id].end);
        let position = self.position;
        let first_of =
            |reg: Reg| merges.iter().find(|merge| merge.result == reg).map(|merge| merge.sources[0]);
        let mut chosen: Vec<(Reg, Reg)> =
            self.header_values(id).into_iter().map(|reg| (reg, first_of(reg).unwrap_or(reg))).collect();
        // Invariants keep their registers, before carried values take those of their sources.
        chosen.sort_by_key(|&(reg, source)| (self.register(source).is_none(), reg != source));
        let (mut header, mut moves, mut homeless) = (State::EMPTY, Vec::new(), Vec::new());
        for &(reg, source) in &chosen {
            let free = self.allocatable(self.code.class(reg)) & !header.occupied;
            match self.register(source).filter(|register| register.bit() & free != 0) {
                Some(register) => header.put(register, reg),
                None => homeless.push(reg),
            }
        }
        for reg in homeless {
            let free = self.allocatable(self.code.class(reg)) & !header.occupied;
            header.put(Physical::all(free).next().expect("no more are chosen than there are registers"), reg);
        }
        let mut registers = LoopRegisters { start: position, end, invariants: 0, claimed: 0 };
        for (register, reg) in header.residents() {
            if self.life(reg).start == position {
                registers.claimed |= register.bit();
                self.out.places[reg.index()].wish = Some(register);
            } else {
                registers.invariants |= register.bit();
                moves.push(self.move_to(Site::Register(register), reg));
            }
        }
        let targets: Vec<Site> = merges.iter().map(|merge| self.place_carried(merge, end)).collect();
        for (merge, &target) in merges.iter().zip(&targets) {
            moves.push(self.move_to(target, merge.sources[0]));
        }
        self.move_all(moves);
        self.restore(&header);
        self.out.items.push(Item::LoopHead(labels(id).0));
        let outer = std::mem::replace(&mut self.current_loop, registers);
        self.open.push(Open::Loop { header: Box::new(header), targets, exit: None, outer });
        self.define_merges(&merges);
    }

    /// A carried value without a register shares its slot with the next round's, if their lives allow.
    fn place_carried(&mut self, &Merge { result, sources: [_, next] }: &Merge, end: u32) -> Site {
        if let Some(register) = self.out.places[result.index()].wish {
            return Site::Register(register);
        }
        let place = &mut self.out.places[result.index()];
        (place.span.1, place.heir) = (end, next);
        let start = self.life(next).start;
        if start > self.position
            && start >= self.life(result).end
            && self.out.places[next.index()].slot == next
            && self.code.home(next) == self.code.home(result)
        {
            self.share_slot(next, result);
        }
        Site::Slot(self.slot(result))
    }

    fn move_to(&mut self, to: Site, source: Reg) -> Move {
        Move { to, from: self.site(source, self.register(source)), class: self.code.class(source) }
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
            moves.push(self.move_to(Site::Register(register), header.holders[usize::from(register.0)]));
        }
        for (index, target) in targets.into_iter().enumerate() {
            moves.push(self.move_to(target, self.code.constructs[id].merges[index].sources[1]));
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
