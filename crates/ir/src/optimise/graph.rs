//! The function under construction, with value numbering and loop-invariant code motion.

use std::collections::hash_map::Entry;

use rustc_hash::FxHashMap;

use super::Passes;
use crate::{Inst, Memory, Op, Type, Value};

/// The top level, a branch or a part of a loop. Its values are visible until it closes.
struct Region {
    state: State,
    /// The first and last instruction of a list linked through [`Node::next`].
    ends: Option<(Value, Value)>,
    /// The number of loops around it.
    loops: u32,
}

#[derive(Clone, Copy)]
enum State {
    Open,
    /// The head of a finished loop, whose values are visible for as long as those of another region.
    Joined(u32),
    Closed,
}

#[derive(Clone, Copy)]
struct Node {
    region: u32,
    next: Value,
    varying: bool,
}

pub(super) struct Graph {
    pub lanes: u32,
    pub passes: Passes,
    /// In the order in which they were added, which is not that of execution.
    pub insts: Vec<Inst>,
    nodes: Vec<Node>,
    regions: Vec<Region>,
    /// The open regions, outermost first.
    open: Vec<u32>,
    /// For each open loop, the region that it stands in.
    before_loop: Vec<u32>,
    known: FxHashMap<Inst, Value>,
    /// How many rules are being applied within each other.
    pub nesting: u32,
}

impl Graph {
    pub fn new(lanes: u32, capacity: usize, passes: Passes) -> Self {
        Self {
            lanes,
            passes,
            insts: Vec::with_capacity(capacity),
            nodes: Vec::with_capacity(capacity),
            regions: vec![Region { state: State::Open, ends: None, loops: 0 }],
            open: vec![0],
            before_loop: Vec::new(),
            known: FxHashMap::with_capacity_and_hasher(capacity, Default::default()),
            nesting: 0,
        }
    }

    pub fn op(&self, value: Value) -> &Op {
        &self.insts[value.index()].op
    }

    pub fn ty(&self, value: Value) -> Type {
        self.insts[value.index()].ty
    }

    pub fn varies(&self, value: Value) -> bool {
        self.nodes[value.index()].varying
    }

    pub fn bits(&self, value: Value) -> Option<u32> {
        match *self.op(value) {
            Op::Const(bits) => Some(bits),
            _ => None,
        }
    }

    pub fn constant(&mut self, bits: u32, ty: Type) -> Value {
        self.number_value(Inst { op: Op::Const(bits), ty })
    }

    /// Returns an equal instruction if one is visible, and otherwise adds this one, hoisted as far as it
    /// can be. Its further results follow it.
    pub fn number_value(&mut self, inst: Inst) -> Value {
        let varying = inst.is_varying(|operand| self.varies(operand));
        if !is_pure(&inst.op) {
            return self.append(inst, varying);
        }
        let is_constant = matches!(inst.op, Op::Const(_));
        let may_reuse = is_constant || self.passes.contains(Passes::VALUE_NUMBERING);
        let fresh = Value(self.insts.len() as u32);
        match self.known.entry(inst.clone()) {
            Entry::Vacant(entry) => drop(entry.insert(fresh)),
            Entry::Occupied(mut entry) => {
                let region = self.nodes[entry.get().index()].region;
                if may_reuse && open_region(&mut self.regions, region).is_some() {
                    return *entry.get();
                }
                entry.insert(fresh);
            }
        }
        let region = if is_constant { 0 } else { self.outermost_place(&inst.op) };
        self.append_to(region, inst, varying)
    }

    /// The region to hoist an operation to: just outside the outermost loop that defines none of its
    /// operands, or else the current region.
    fn outermost_place(&mut self, op: &Op) -> u32 {
        if !self.passes.contains(Passes::HOISTING) {
            return self.current();
        }
        let mut loops = 0;
        op.for_each_operand(|operand| loops = loops.max(self.loops_around(operand)));
        self.before_loop.get(loops as usize).copied().unwrap_or(self.current())
    }

    /// Whether a value is visible here, and made outside the innermost loop.
    pub fn is_invariant(&mut self, value: Value) -> bool {
        let region = open_region(&mut self.regions, self.nodes[value.index()].region);
        region.is_some_and(|region| (self.regions[region as usize].loops as usize) < self.before_loop.len())
    }

    /// The number of open loops that a visible value can change in.
    fn loops_around(&mut self, value: Value) -> u32 {
        let region = open_region(&mut self.regions, self.nodes[value.index()].region);
        self.regions[region.expect("operands are visible") as usize].loops
    }

    fn current(&self) -> u32 {
        *self.open.last().expect("the top level stays open")
    }

    /// Adds an instruction that stays where it is.
    pub fn append(&mut self, inst: Inst, varying: bool) -> Value {
        self.append_to(self.current(), inst, varying)
    }

    fn append_to(&mut self, region: u32, inst: Inst, varying: bool) -> Value {
        let first = Value(self.insts.len() as u32);
        let (ty, results) = (inst.ty, inst.op.results());
        self.insts.push(inst);
        self.insts.extend((1..results).map(|word| Inst { op: Op::Word(first, word), ty }));
        self.nodes.extend((1..=results).map(|i| Node {
            region,
            next: Value(first.0 + u32::from(i)),
            varying,
        }));
        self.link(region, (first, Value(self.insts.len() as u32 - 1)));
        first
    }

    fn link(&mut self, region: u32, (first, last): (Value, Value)) {
        match &mut self.regions[region as usize].ends {
            Some((_, end)) => self.nodes[std::mem::replace(end, last).index()].next = first,
            empty => *empty = Some((first, last)),
        }
    }

    /// Opens a region that starts with an `If`, `Loop` or `While`.
    pub fn enter(&mut self, op: Op) {
        if op == Op::Loop {
            self.before_loop.push(self.current());
        }
        let (state, loops) = (State::Open, self.before_loop.len() as u32);
        self.open.push(self.regions.len() as u32);
        self.regions.push(Region { state, ends: None, loops });
        self.append(Inst { op, ty: Type::Void }, false);
    }

    /// Closes a conditional's first branch and opens its second, which takes over the instructions so
    /// that nothing can be hoisted in between.
    pub fn enter_else(&mut self) {
        let then = self.open.pop().expect("constructs nest") as usize;
        let Region { ends, loops, .. } = self.regions[then];
        self.regions[then].state = State::Closed;
        self.open.push(self.regions.len() as u32);
        self.regions.push(Region { state: State::Open, ends, loops });
        self.append(Inst { op: Op::Else, ty: Type::Void }, false);
    }

    /// Closes the current region, and adds its instructions to the one around it.
    pub fn leave(&mut self) {
        let region = self.open.pop().expect("constructs nest") as usize;
        let ends = self.regions[region].ends.expect("a region holds its first instruction");
        self.regions[region].state = if *self.op(ends.0) == Op::Loop {
            State::Joined(self.before_loop.pop().expect("the loop is open"))
        } else {
            State::Closed
        };
        self.link(self.current(), ends);
    }

    /// The instructions in the order of execution.
    pub fn order(&self) -> Vec<Value> {
        let Some((first, _)) = self.regions[0].ends else { return Vec::new() };
        let values = std::iter::successors(Some(first), |value| Some(self.nodes[value.index()].next));
        values.take(self.insts.len()).collect()
    }
}

/// The open region that makes the values of `start` visible, if any does.
fn open_region(regions: &mut [Region], start: u32) -> Option<u32> {
    let mut region = start;
    while let State::Joined(outer) = regions[region as usize].state {
        region = outer;
    }
    if region != start {
        regions[start as usize].state = State::Joined(region);
    }
    matches!(regions[region as usize].state, State::Open).then_some(region)
}

fn is_pure(op: &Op) -> bool {
    match *op {
        Op::Load(_, memory) | Op::LoadRuns(_, memory) | Op::Gather { memory, .. } => memory == Memory::Fixed,
        _ => !op.is_store(),
    }
}
