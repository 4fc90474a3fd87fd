//! Where a kernel is cut, and how each of its values reaches the segments that use it.

use std::ops::Range;

use quadrille_ir::{Function, Memory, Op, Type, Value};

use super::{BARRIER, STEP, is_mark};

/// The most instructions that are repeated in order not to keep a value in memory.
const MAX_REPEATED: u8 = 6;

/// The code between two cuts.
#[derive(Default)]
pub(super) struct Segment {
    /// Each is an instruction with its further results, or a whole construct with its phis.
    pub items: Vec<Range<usize>>,
    /// The barrier or the edge that ends it, unless it is the last.
    pub cut: Option<usize>,
    /// The construct that the edge belongs to: an index into [`Plan::constructs`].
    pub construct: usize,
}

/// A conditional or a loop that holds a barrier.
pub(super) struct Construct {
    pub condition: Value,
    pub phis: Range<usize>,
}

pub(super) struct Plan<'f> {
    function: &'f Function,
    pub segments: Vec<Segment>,
    pub constructs: Vec<Construct>,
    /// By value: whether it is the same in all steps, and so computed outside their loops.
    pub is_common: Vec<bool>,
    pub is_varying: Vec<bool>,
    /// By value: its offset in a frame, if it is kept there.
    pub slots: Vec<Option<u32>>,
    pub frame_bytes: u32,
}

impl<'f> Plan<'f> {
    pub fn new(function: &'f Function) -> Self {
        let count = function.insts.len();
        let mut plan = Plan {
            function,
            segments: Vec::new(),
            constructs: Vec::new(),
            is_common: vec![false; count],
            is_varying: function.varying(),
            slots: vec![None; count],
            frame_bytes: function.scratch_bytes,
        };
        plan.cut();
        plan.find_common_values();
        plan.assign_slots();
        plan
    }

    fn op(&self, at: usize) -> &'f Op {
        &self.function.insts[at].op
    }

    /// The phis or the further results that follow an instruction.
    fn followers(&self, at: usize) -> Range<usize> {
        let follows = |op: &Op| matches!(op, Op::Phi { .. } | Op::LoopPhi { .. } | Op::Word(..));
        at + 1..at + 1 + self.function.insts[at + 1..].iter().take_while(|inst| follows(&inst.op)).count()
    }

    /// By instruction: the last edge of the construct that it opens, or itself; and whether a barrier lies there.
    fn extents(&self) -> Vec<(usize, bool)> {
        let mut extents: Vec<_> = (0..self.function.insts.len()).map(|at| (at, false)).collect();
        let mut open = Vec::new();
        for at in 0..extents.len() {
            let has_barrier = match self.op(at) {
                Op::If(_) | Op::Loop => {
                    open.push(at);
                    continue;
                }
                Op::EndIf | Op::EndLoop => open.pop().is_some_and(|start| {
                    extents[start].0 = at;
                    extents[start].1
                }),
                _ => is_mark(self.function, at, BARRIER),
            };
            extents[at].1 = has_barrier;
            if let Some(&outer) = open.last() {
                extents[outer].1 |= has_barrier;
            }
        }
        extents
    }

    fn cut(&mut self) {
        let (extents, mut open, mut items, mut at) = (self.extents(), Vec::new(), Vec::new(), 0);
        while let Some(&(end, has_barrier)) = extents.get(at) {
            let op = self.op(at);
            let opens = matches!(op, Op::If(_) | Op::Loop);
            if !has_barrier && (opens || !op.is_control()) {
                items.push(at..self.followers(end).end);
                at = self.followers(end).end;
                continue;
            }
            if opens {
                open.push(self.constructs.len());
                let phis = self.followers(if *op == Op::Loop { at } else { end });
                self.constructs.push(Construct { condition: Value(0), phis });
            }
            let construct = open.last().copied().unwrap_or_default();
            match *op {
                Op::If(condition) | Op::While(condition) => self.constructs[construct].condition = condition,
                Op::EndIf | Op::EndLoop => _ = open.pop(),
                _ => {}
            }
            self.segments.push(Segment { items: std::mem::take(&mut items), cut: Some(at), construct });
            at = self.followers(at).end;
        }
        self.segments.push(Segment { items, ..Segment::default() });
    }

    fn find_common_values(&mut self) {
        let mut users = vec![Vec::new(); self.is_common.len()];
        for segment in &self.segments {
            let mut has_stored = false;
            for item in &segment.items {
                let op = self.op(item.start);
                // A load that nothing in its segment precedes may as well come before all of its steps.
                let is_early = matches!(op, Op::Load(..)) && !has_stored;
                let is_own = *op == Op::Scratch || op.is_control() || op.is_store();
                self.is_common[item.clone()].fill(!is_own && (is_early || !reads_changing_memory(op)));
                has_stored |= item.clone().any(|at| self.op(at).is_store());
            }
        }
        for construct in &self.constructs {
            self.is_common[construct.phis.clone()].fill(true);
            users[construct.condition.index()].extend(construct.phis.clone());
        }
        for at in (0..users.len()).filter(|&at| self.is_common[at]) {
            self.op(at).for_each_operand(|operand| users[operand.index()].push(at));
        }
        let mut pending: Vec<_> = (0..users.len()).filter(|&at| !self.is_common[at]).collect();
        while let Some(at) = pending.pop() {
            pending.extend(users[at].iter().filter(|&&user| std::mem::take(&mut self.is_common[user])));
        }
    }

    /// Whether the steps may take different paths through a construct.
    pub fn diverges(&self, construct: usize) -> bool {
        !self.is_common[self.constructs[construct].condition.index()]
    }

    /// The phis that get a value for each step at the end of a segment, and those values.
    pub fn copies(&self, segment: &Segment) -> Vec<(usize, Value)> {
        let is_first = match segment.cut.map(|cut| self.op(cut)) {
            Some(Op::Else | Op::Loop) => true,
            Some(Op::EndIf | Op::EndLoop) => false,
            _ => return Vec::new(),
        };
        let phis = self.constructs[segment.construct].phis.clone().filter(|&phi| !self.is_common[phi]);
        let copy = |phi| match *self.op(phi) {
            Op::Phi { then: a, otherwise: b } | Op::LoopPhi { first: a, next: b } => {
                (phi, if is_first { a } else { b })
            }
            _ => unreachable!("only phis follow an edge"),
        };
        phis.map(copy).collect()
    }

    /// By value: how many instructions it takes to compute from the step's number and common values.
    fn costs(&self) -> Vec<u8> {
        let mut costs: Vec<_> =
            self.is_common.iter().map(|&is_common| if is_common { 0 } else { u8::MAX }).collect();
        let items = self.segments.iter().flat_map(|segment| &segment.items).filter(|item| item.len() == 1);
        for at in items.map(|item| item.start).filter(|&at| !self.is_common[at]) {
            let op = self.op(at);
            if *op == Op::Scratch || is_mark(self.function, at, STEP) {
                costs[at] = 0;
            } else if !op.is_store() && !reads_changing_memory(op) {
                let mut cost = 1u8;
                op.for_each_operand(|operand| cost = cost.saturating_add(costs[operand.index()]));
                costs[at] = cost;
            }
        }
        costs
    }

    fn assign_slots(&mut self) {
        let (costs, mut is_kept) = (self.costs(), vec![false; self.slots.len()]);
        for segment in &self.segments {
            let own = segment.items.first().zip(segment.items.last()).map_or(0..0, |(a, b)| a.start..b.end);
            let mut uses = |value: Value| {
                is_kept[value.index()] |=
                    !own.contains(&value.index()) && costs[value.index()] > MAX_REPEATED;
            };
            own.clone().chain(segment.cut).for_each(|at| self.op(at).for_each_operand(&mut uses));
            self.copies(segment).into_iter().for_each(|(_, source)| uses(source));
        }
        for phi in self.constructs.iter().flat_map(|construct| construct.phis.clone()) {
            is_kept[phi] = !self.is_common[phi];
        }
        // Rows of lanes come first, so that they stay aligned.
        for is_varying in [true, false] {
            for at in (0..is_kept.len()).filter(|&at| is_kept[at] && self.is_varying[at] == is_varying) {
                let bytes = if matches!(self.function.insts[at].ty, Type::F64 | Type::Ptr) { 8 } else { 4 };
                self.slots[at] = Some(self.frame_bytes);
                self.frame_bytes += if is_varying { bytes * self.function.lanes } else { bytes };
            }
        }
        self.frame_bytes = self.frame_bytes.next_multiple_of(64);
    }
}

fn reads_changing_memory(op: &Op) -> bool {
    matches!(
        op,
        Op::Load(_, Memory::Changing)
            | Op::LoadRuns(_, Memory::Changing)
            | Op::Gather { memory: Memory::Changing, .. }
    )
}
