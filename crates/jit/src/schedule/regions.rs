//! Cuts the ordered instructions into regions, and emits each region once for each group of parts.

use std::ops::Range;

use quadrille_ir::{Function, Op, Value};
use quadrille_types::Backend;
use smallvec::SmallVec;

use super::{Role, Shape, Step, producer, words};

/// How many parts are interleaved within a region.
const GROUP: usize = 2;
/// AVX2 has only 16 registers, so values that live from one region to the next are spilled, and texels are
/// many values. A region that gathers is therefore extended, by up to `MAX_ADDED` instructions, until at
/// most this many of its values outlive it.
const FEW_LEFT: usize = 4;
const MAX_ADDED: usize = 256;
/// A region with more than this many of its own values live at once is emitted one part at a time.
const CROWDED: usize = 6;

struct Splitter<'a> {
    function: &'a Function,
    shape: &'a Shape,
    backend: Backend,
    /// For each value, the position in the order of its last use. Only filled in for AVX2.
    last_reads: Vec<usize>,
    steps: Vec<Step>,
    /// For each value, whether it is uniform and has yet to be emitted.
    waiting: Vec<bool>,
    stack: Vec<Value>,
}

pub fn split(function: &Function, shape: &Shape, order: &[Value], backend: Backend) -> Vec<Step> {
    let steps = Vec::with_capacity(order.len() * shape.parts);
    let mut splitter = Splitter {
        function,
        shape,
        backend,
        last_reads: if backend == Backend::Avx2 { last_reads(function, order) } else { Vec::new() },
        steps,
        waiting: vec![false; function.insts.len()],
        stack: Vec::new(),
    };
    let live = live_counts(function, shape, order);
    // The usual number of varying instructions in a region.
    let length = if backend == Backend::Avx2 { 12 } else { 16 };
    let gathers = |value: &Value| {
        shape.is_varying(*value)
            && matches!(function.insts[value.index()].op, Op::Footprint { .. } | Op::Gather { .. })
    };
    let mut start = 0;
    while start < order.len() {
        let end = splitter.end_of_region(order, &live, start, length);
        let (end, group) = match backend {
            _ if splitter.stands_alone(order[start]) => (end, shape.parts),
            Backend::Avx2 if order[start..end].iter().any(gathers) => {
                splitter.fit_few_registers(order, start..end)
            }
            _ => (end, GROUP),
        };
        splitter.region(&order[start..end], group.min(shape.parts));
        start = end;
    }
    splitter.steps
}

fn last_reads(function: &Function, order: &[Value]) -> Vec<usize> {
    let mut last = vec![0; function.insts.len()];
    for (index, value) in order.iter().enumerate() {
        function.insts[value.index()].op.for_each_operand(|operand| last[operand.index()] = index);
    }
    last
}

/// For each position in the order, the number of varying values that are live after it. Only differences
/// between the counts are meaningful.
fn live_counts(function: &Function, shape: &Shape, order: &[Value]) -> Vec<i32> {
    let mut unread: Vec<u32> =
        (0..function.insts.len() as u32).map(|index| shape.uses(Value(index))).collect();
    let mut live = 0;
    let after = |&value: &Value| {
        let op = &function.insts[value.index()].op;
        op.for_each_operand(|operand| {
            unread[operand.index()] -= 1;
            let last = unread[operand.index()] == 0 && shape.is_varying(operand);
            live -= i32::from(last && !matches!(function.insts[operand.index()].op, Op::ConstLanes(_)));
        });
        if shape.is_varying(value) {
            let results = words(function, value).count();
            unread[value.index()] -= results as u32 - 1;
            live += results as i32;
        }
        live
    };
    order.iter().map(after).collect()
}

impl Splitter<'_> {
    fn role(&self, value: Value) -> Role {
        Role::of(&self.function.insts[value.index()].op)
    }

    /// Whether the instruction is a region by itself. AVX-512 has registers for all the results of a
    /// footprint, so its parts can share one test of their windows and wait for their loads together.
    fn stands_alone(&self, value: Value) -> bool {
        self.backend == Backend::Avx512
            && matches!(self.function.insts[value.index()].op, Op::Footprint { .. })
    }

    /// Where the region that begins at `start` ends: after the first instruction that needs all parts, or
    /// else near `length` instructions, where the fewest values are live.
    fn end_of_region(&self, order: &[Value], live: &[i32], start: usize, length: usize) -> usize {
        let (mut cost, mut best) = (0, None::<usize>);
        for (index, &value) in order.iter().enumerate().skip(start) {
            if self.stands_alone(value) {
                return index.max(start + 1);
            }
            if !matches!(self.role(value), Role::Pure | Role::Load) {
                return index + 1;
            }
            if self.shape.is_varying(value) {
                cost += match self.function.insts[value.index()].op {
                    Op::Unary(quadrille_ir::Unary::Bitcast, _) | Op::Join(_) => 0,
                    _ => 1,
                };
                if cost >= length / 2 && best.is_none_or(|best| live[index] <= live[best]) {
                    best = Some(index);
                }
            }
            if let Some(best) = best.filter(|_| cost >= length * 3 / 2) {
                return best + 1;
            }
        }
        order.len()
    }

    /// Extends the region `least` so that few values outlive it. Returns its end, and how many parts to
    /// interleave.
    fn fit_few_registers(&self, order: &[Value], least: Range<usize>) -> (usize, usize) {
        // The region's own values that are yet to be read.
        let mut held = SmallVec::<[Value; 32]>::new();
        let (mut most, mut best) = (0, (usize::MAX, least.end, GROUP));
        for (index, &value) in order.iter().enumerate().take(least.end + MAX_ADDED).skip(least.start) {
            held.extend(words(self.function, value).map(|(word, _)| word));
            held.retain(|own| self.shape.is_varying(*own) && self.last_reads[own.index()] > index);
            most = most.max(held.len());
            if index + 1 >= least.end {
                if held.len() <= best.0 {
                    best = (held.len(), index + 1, if most > CROWDED { 1 } else { GROUP });
                }
                let must_end = !matches!(self.role(value), Role::Pure | Role::Load);
                if must_end || held.len() <= FEW_LEFT || held.len() > held.inline_size() {
                    break;
                }
            }
        }
        (best.1, best.2)
    }

    fn region(&mut self, mut body: &[Value], group: usize) {
        // No part of a store may pass another part of a load.
        let loads = body.iter().any(|&value| self.role(value) == Role::Load);
        let mut closing = None;
        if let Some((&last, rest)) = body.split_last() {
            let by_parts = self.shape.period(last) > 1 && !loads;
            if !by_parts && !matches!(self.role(last), Role::Pure | Role::Load) {
                (closing, body) = (Some(last), rest);
            }
        }
        let is_uniform =
            |value: &&Value| !self.shape.is_varying(**value) && self.role(**value) != Role::Store;
        let uniforms: Vec<Value> = body.iter().filter(is_uniform).copied().collect();
        uniforms.iter().for_each(|uniform| self.waiting[uniform.index()] = true);
        let by_parts: Vec<Value> =
            body.iter().filter(|value| !self.waiting[value.index()]).copied().collect();
        if by_parts.is_empty() && closing.is_none_or(|last| self.shape.period(last) == 1) {
            uniforms.iter().for_each(|&uniform| self.uniform(uniform));
        }
        for first in (0..self.shape.parts).step_by(group) {
            by_parts.iter().for_each(|&value| self.parts(value, first..first + group));
        }
        if let Some(last) = closing {
            for &uniform in &uniforms {
                if self.shape.period(last) == 1 || self.role(uniform) == Role::Load {
                    self.uniform(uniform);
                }
            }
            (0..self.shape.period(last)).for_each(|part| self.parts(last, part..part + 1));
        }
        uniforms.iter().for_each(|&uniform| self.uniform(uniform));
    }

    /// Emits some parts of an instruction, after the uniform values that those parts need.
    fn parts(&mut self, value: Value, parts: Range<usize>) {
        let parts = parts.start..parts.end.min(self.shape.period(value));
        if parts.is_empty() {
            return;
        }
        let all = self.shape.parts;
        let share = |runs: usize| parts.start * runs / all..(parts.end * runs).div_ceil(all);
        match &self.function.insts[value.index()].op {
            Op::Join(runs) => runs[share(runs.len())].iter().for_each(|&run| self.uniform(run)),
            Op::LoadRuns(runs, _) => runs[share(runs.len())].iter().for_each(|run| self.uniform(run.base)),
            Op::StoreRuns { runs, value, mask } => {
                runs[share(runs.len())].iter().for_each(|run| self.uniform(run.base));
                mask.iter().chain([value]).for_each(|&operand| self.uniform(operand));
            }
            op => op.for_each_operand(|operand| self.uniform(operand)),
        }
        self.steps.push(Step { value, parts });
    }

    /// Emits a uniform value and its operands, unless they have been emitted already.
    fn uniform(&mut self, value: Value) {
        let value = producer(self.function, value);
        self.stack.extend(self.waiting[value.index()].then_some(value));
        while let Some(&top) = self.stack.last() {
            let height = self.stack.len();
            self.function.insts[top.index()].op.for_each_operand(|operand| {
                let operand = producer(self.function, operand);
                self.stack.extend(self.waiting[operand.index()].then_some(operand));
            });
            if self.stack.len() == height {
                self.stack.pop();
                if std::mem::take(&mut self.waiting[top.index()]) {
                    self.steps.push(Step { value: top, parts: 0..1 });
                }
            }
        }
    }
}
