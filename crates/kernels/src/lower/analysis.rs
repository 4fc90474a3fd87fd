//! One walk over the code that `main` reaches: what each part costs, writes and jumps to.

use std::ops::{Add, AddAssign, Range};

use quadrille_shader::hir::{
    Atomic, AtomicOp, BinaryOp, BlockId, Builtin, Direction, ExprId, ExprKind, FunctionId, GlobalId, ImageOp,
    LocalId, Module, Stmt, Storage, Type,
};
use rustc_hash::{FxHashMap, FxHashSet};

use super::counted::{Counted, MAX_UNROLLED_ITERATIONS, is_worth_unrolling};

bitflags::bitflags! {
    /// What a piece of code may do. Jumps count only if they leave it.
    #[derive(Clone, Copy, Debug, Default)]
    pub(super) struct Traits: u16 {
        const BREAKS = 1;
        const CONTINUES = 1 << 1;
        const RETURNS = 1 << 2;
        const DISCARDS = 1 << 3;
        const JUMPS = Self::BREAKS.bits() | Self::CONTINUES.bits() | Self::RETURNS.bits() | Self::DISCARDS.bits();
        /// It has a loop that is not unrolled.
        const LOOPS = 1 << 4;
        const WRITES_GLOBALS = 1 << 5;
        /// It reads a counter of a loop that may be unrolled.
        const READS_COUNTER = 1 << 6;
        const READS_VARIABLE = 1 << 7;
        /// It reaches a buffer, an image or a shared variable, and does so in a loop that is not unrolled.
        const USES_MEMORY = 1 << 8;
        const LOOPS_OVER_MEMORY = 1 << 9;
        /// It exchanges a word for a constant, as one takes a lock, and does so in such a loop.
        const LOCKS = 1 << 10;
        const SPINS = 1 << 11;
    }
}

#[derive(Clone, Copy, Debug, Default)]
pub(super) struct Summary {
    /// Roughly, in instructions.
    pub cost: u32,
    pub lookups: u32,
    traits: Traits,
}

impl Summary {
    fn of(cost: u32, traits: Traits) -> Self {
        Self { cost, lookups: 0, traits }
    }

    fn costing(cost: u32) -> Self {
        Self { cost, ..Self::default() }
    }

    /// Whether it has any of the traits.
    pub fn has(self, traits: Traits) -> bool {
        self.traits.intersects(traits)
    }

    fn without(self, traits: Traits) -> Self {
        Self { traits: self.traits - traits, ..self }
    }

    fn times(self, iterations: u32) -> Self {
        Self {
            cost: self.cost.saturating_mul(iterations),
            lookups: self.lookups.saturating_mul(iterations),
            ..self
        }
    }
}

impl Add for Summary {
    type Output = Self;

    fn add(self, other: Self) -> Self {
        Self {
            cost: self.cost.saturating_add(other.cost),
            lookups: self.lookups.saturating_add(other.lookups),
            traits: self.traits.union(other.traits),
        }
    }
}

impl AddAssign for Summary {
    fn add_assign(&mut self, other: Self) {
        *self = *self + other;
    }
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(super) enum Variable {
    Local(LocalId),
    Global(GlobalId),
}

#[derive(Clone, Debug, Default)]
pub(super) struct BlockFacts {
    pub whole: Summary,
    pub statements: Vec<Summary>,
    /// Its assignments, as a range of [`Analysis::writes`].
    pub writes: Range<usize>,
    /// For the body of a loop: the same with the condition and the step.
    pub iteration: Summary,
    pub iteration_writes: Range<usize>,
}

pub(super) struct Analysis<'m> {
    module: &'m Module,
    pub whole: Summary,
    exprs: Vec<Summary>,
    blocks: Vec<BlockFacts>,
    functions: Vec<Option<Summary>>,
    /// The variable of each assignment, in the order of the walk.
    pub writes: Vec<Variable>,
    write_counts: FxHashMap<Variable, u32>,
    /// The variables with a long array whose index is not known when it is lowered.
    indexed: FxHashSet<Variable>,
    /// The variables with a long array whose index becomes known only if the loops being walked are
    /// unrolled.
    indexed_by_counter: Vec<Variable>,
    /// By local: the constant last assigned to it, and whether it is the counter of a loop that is being
    /// walked.
    first_values: Vec<Option<u32>>,
    is_counter: Vec<bool>,
}

/// Shorter arrays are indexed by selecting among their elements.
const MAX_SELECTED_LENGTH: u32 = 4;
const SAMPLE_COST: u32 = 60;
const EMIT_COST: u32 = 60;
const LOAD_COST: u32 = 5;
/// Enough for a branch that stores to be skipped when no lane takes it.
const STORE_COST: u32 = super::flow::MIN_SKIPPED_COST;

impl<'m> Analysis<'m> {
    pub fn new(module: &'m Module) -> Self {
        let mut analysis = Self {
            module,
            whole: Summary::default(),
            exprs: vec![Summary::default(); module.exprs.len()],
            blocks: vec![BlockFacts::default(); module.blocks.len()],
            functions: vec![None; module.functions.len()],
            writes: Vec::new(),
            write_counts: FxHashMap::default(),
            indexed: FxHashSet::default(),
            indexed_by_counter: Vec::new(),
            first_values: vec![None; module.locals.len()],
            is_counter: vec![false; module.locals.len()],
        };
        let prologue = analysis.walk_block(module.prologue);
        analysis.whole = module.main.map_or(prologue, |main| prologue + analysis.walk_function(main));
        analysis
    }

    pub fn expr(&self, expr: ExprId) -> Summary {
        self.exprs[expr.index()]
    }

    pub fn block(&self, block: BlockId) -> &BlockFacts {
        &self.blocks[block.index()]
    }

    /// The number of assignments to a variable, not counting its declaration.
    pub fn write_count(&self, variable: Variable) -> u32 {
        self.write_counts.get(&variable).copied().unwrap_or(0)
    }

    pub fn is_indexed(&self, variable: Variable) -> bool {
        self.indexed.contains(&variable)
    }

    fn walk_function(&mut self, function: FunctionId) -> Summary {
        if let Some(summary) = self.functions[function.index()] {
            return summary;
        }
        let body = self.module[function].body.map(|body| self.walk_block(body)).unwrap_or_default();
        *self.functions[function.index()].insert(body.without(Traits::RETURNS))
    }

    fn walk_block(&mut self, block: BlockId) -> Summary {
        let start = self.writes.len();
        let statements: Vec<_> = self.module[block].iter().map(|stmt| self.walk_statement(stmt)).collect();
        let whole = statements.iter().copied().fold(Summary::default(), Add::add);
        let writes = start..self.writes.len();
        self.blocks[block.index()] = BlockFacts { whole, statements, writes, ..BlockFacts::default() };
        whole
    }

    fn walk_statement(&mut self, stmt: &Stmt) -> Summary {
        match *stmt {
            Stmt::Expr(expr) => self.walk(expr),
            Stmt::Declare(local, value) => {
                self.note_value(local, value);
                self.walk_all(value)
            }
            Stmt::Block(block) => self.walk_block(block),
            Stmt::If { condition, accept, reject } => {
                let head = self.walk(condition) + self.walk_block(accept) + Summary::costing(3);
                reject.map_or(head, |reject| head + self.walk_block(reject))
            }
            Stmt::Loop { condition, body, step, .. } => self.walk_loop(condition, body, step),
            Stmt::Switch { selector, ref cases } => {
                let head = self.walk(selector);
                let add_case = |sum, body| sum + self.walk_block(body) + Summary::costing(3);
                cases.iter().map(|case| case.body).fold(head, add_case).without(Traits::BREAKS)
            }
            Stmt::Break => Summary::of(2, Traits::BREAKS),
            Stmt::Continue => Summary::of(2, Traits::CONTINUES),
            Stmt::Return(value) => self.walk_all(value) + Summary::of(0, Traits::RETURNS),
            Stmt::Discard => Summary::of(1, Traits::DISCARDS),
        }
    }

    fn note_value(&mut self, local: LocalId, value: Option<ExprId>) {
        self.first_values[local.index()] =
            value.and_then(|value| self.module.constant(value)?.first().copied());
    }

    fn walk_loop(&mut self, condition: Option<ExprId>, body: BlockId, step: Option<ExprId>) -> Summary {
        let (start, indexed_before) = (self.writes.len(), self.indexed_by_counter.len());
        let counted = Counted::recognise(self.module, condition, step);
        let iterations = counted.and_then(|counted| {
            let (first, bound) =
                (self.first_values[counted.counter.index()]?, self.module.constant(counted.bound)?);
            counted.iterations(first, bound[0], MAX_UNROLLED_ITERATIONS)
        });
        let counter = counted.filter(|_| iterations.is_some()).map(|counted| counted.counter.index());
        counter.into_iter().for_each(|counter| self.is_counter[counter] = true);
        let iteration = self.walk_all(condition) + self.walk_block(body) + self.walk_all(step);
        counter.into_iter().for_each(|counter| self.is_counter[counter] = false);

        let facts = &mut self.blocks[body.index()];
        (facts.iteration, facts.iteration_writes) = (iteration, start..self.writes.len());
        let iteration = iteration.without(Traits::BREAKS).without(Traits::CONTINUES);
        match iterations.filter(|&iterations| is_worth_unrolling(iterations, iteration.cost)) {
            Some(iterations) => iteration.times(iterations),
            None => {
                self.indexed.extend(self.indexed_by_counter.drain(indexed_before..));
                let mut traits = Traits::LOOPS;
                traits.set(Traits::LOOPS_OVER_MEMORY, iteration.has(Traits::USES_MEMORY));
                traits.set(Traits::SPINS, iteration.has(Traits::LOCKS));
                iteration + Summary::of(20, traits)
            }
        }
    }

    fn walk_all(&mut self, exprs: impl IntoIterator<Item = ExprId>) -> Summary {
        exprs.into_iter().fold(Summary::default(), |sum, expr| sum + self.walk(expr))
    }

    fn walk(&mut self, id: ExprId) -> Summary {
        let module = self.module;
        let words = |expr: ExprId| module.types.words(module[expr].ty);
        let summary = match module[id].kind {
            ExprKind::Constant(_) => Summary::default(),
            ExprKind::Local(local) if self.is_counter[local.index()] => Summary::of(0, Traits::READS_COUNTER),
            ExprKind::Global(global) if self.is_in_memory(global) => {
                Summary::of(LOAD_COST, Traits::READS_VARIABLE | Traits::USES_MEMORY)
            }
            ExprKind::Local(_) | ExprKind::Global(_) => Summary::of(0, Traits::READS_VARIABLE),
            ExprKind::Field(a, _) | ExprKind::Swizzle(a, _) => self.walk(a),
            ExprKind::Splat(a) | ExprKind::Diagonal(a) | ExprKind::Resize(a) => self.walk(a),
            ExprKind::Index(base, index) => self.walk(base) + self.walk_index(base, index, words(id)),
            ExprKind::Unary(_, a) | ExprKind::Convert(a) => self.walk(a) + Summary::costing(words(id)),
            ExprKind::Binary(op, a, b) => self.walk(a) + self.walk(b) + self.operator_cost(op, a, id),
            ExprKind::And(a, b) | ExprKind::Or(a, b) | ExprKind::Sequence(a, b) => {
                self.walk(a) + self.walk(b) + Summary::costing(1)
            }
            ExprKind::Select(condition, a, b) => {
                self.walk_all([condition, a, b]) + Summary::costing(words(id))
            }
            ExprKind::Assign { target, op, value } => {
                let operator = op.map(|op| self.operator_cost(op, target, id)).unwrap_or_default();
                self.walk(target)
                    + self.walk(value)
                    + operator
                    + self.write(target, op.is_none().then_some(value))
            }
            ExprKind::Postfix { target, .. } => {
                self.walk(target) + self.write(target, None) + Summary::costing(1)
            }
            ExprKind::Construct(ref parts) => self.walk_all(parts.iter().copied()),
            ExprKind::Call(function, ref arguments) => self.walk_call(function, arguments),
            ExprKind::Builtin(builtin, ref arguments) => {
                let mut summary = self.walk_all(arguments.iter().copied());
                for &place in &arguments[super::builtin::inputs(builtin, arguments.len())..] {
                    summary += self.write(place, None);
                }
                summary + Summary::costing(builtin_cost(builtin) * words(arguments[0]))
            }
            ExprKind::EmitVertex(_) => Summary::costing(EMIT_COST),
            ExprKind::EndPrimitive(_) => Summary::costing(2),
            ExprKind::Interpolate(..) => {
                self.walk_all(module[id].kind.operands()) + Summary::costing(8 * words(id))
            }
            ExprKind::Atomic(atomic, _) => self.walk_access(id, Some(atomic)),
            ExprKind::Image(ref image) if let ImageOp::Atomic(atomic) = image.op => {
                self.walk_access(id, Some(atomic))
            }
            ExprKind::Image(_) | ExprKind::Counter(_) | ExprKind::ArrayLength(_) => {
                self.walk_access(id, None)
            }
            ExprKind::Barrier | ExprKind::MemoryBarrier => Summary::costing(STORE_COST),
            ExprKind::Texture(ref texture) => {
                self.walk_all(texture.operands()) + Summary { lookups: 1, ..Summary::costing(SAMPLE_COST) }
            }
        };
        self.exprs[id.index()] = summary;
        summary
    }

    fn is_in_memory(&self, global: GlobalId) -> bool {
        matches!(self.module[global].storage, Storage::Buffer | Storage::Shared)
    }

    fn walk_access(&mut self, id: ExprId, atomic: Option<Atomic>) -> Summary {
        let locks =
            |atomic: Atomic| atomic.op == AtomicOp::Exchange && self.module.constant(atomic.value).is_some();
        let mut traits = Traits::READS_VARIABLE | Traits::USES_MEMORY;
        traits.set(Traits::LOCKS, atomic.is_some_and(locks));
        self.walk_all(self.module[id].kind.operands()) + Summary::of(STORE_COST, traits)
    }

    fn operator_cost(&self, op: BinaryOp, left: ExprId, result: ExprId) -> Summary {
        let (left, types) = (self.module[left].ty, &self.module.types);
        Summary::costing(match (op, left.numeric()) {
            (BinaryOp::MatrixProduct, Some(left)) => {
                types.words(self.module[result].ty) * u32::from(left.rows)
            }
            (BinaryOp::Divide | BinaryOp::Remainder, Some(left)) if left.scalar.is_integer() => {
                20 * left.components()
            }
            _ => types.words(left),
        })
    }

    fn walk_call(&mut self, function: FunctionId, arguments: &[ExprId]) -> Summary {
        let mut summary = self.walk_all(arguments.iter().copied()) + Summary::of(0, Traits::READS_VARIABLE);
        for (parameter, &argument) in self.module[function].parameters.iter().zip(arguments) {
            if parameter.direction != Direction::In {
                summary += self.write(argument, None);
            }
        }
        summary + self.walk_function(function)
    }

    fn walk_index(&mut self, base: ExprId, index: ExprId, words: u32) -> Summary {
        let summary = self.walk(index);
        if matches!(self.root(base), Some(Variable::Global(global)) if self.is_in_memory(global)) {
            return summary + Summary::costing(2);
        }
        let is_long = matches!(self.module[base].ty, Type::Array(id) if self.module.types[id].length > MAX_SELECTED_LENGTH);
        let variable = if is_long { self.root(base) } else { None };
        if summary.has(Traits::READS_VARIABLE) {
            self.indexed.extend(variable);
            return summary + Summary::costing(words.saturating_mul(4));
        }
        self.indexed_by_counter.extend(variable.filter(|_| summary.has(Traits::READS_COUNTER)));
        summary
    }

    fn root(&self, mut place: ExprId) -> Option<Variable> {
        loop {
            match self.module[place].kind {
                ExprKind::Local(local) => return Some(Variable::Local(local)),
                ExprKind::Global(global) => return Some(Variable::Global(global)),
                ExprKind::Field(base, _) | ExprKind::Index(base, _) | ExprKind::Swizzle(base, _) => {
                    place = base
                }
                _ => return None,
            }
        }
    }

    fn write(&mut self, place: ExprId, value: Option<ExprId>) -> Summary {
        let variable = self.root(place).expect("only places are written");
        self.writes.push(variable);
        *self.write_counts.entry(variable).or_default() += 1;
        match variable {
            Variable::Global(global) if self.is_in_memory(global) => Summary::costing(STORE_COST),
            Variable::Global(_) => Summary::of(0, Traits::WRITES_GLOBALS),
            Variable::Local(local) => {
                self.note_value(local, value);
                Summary::default()
            }
        }
    }
}

/// The cost in instructions of each component of the first argument.
fn builtin_cost(builtin: Builtin) -> u32 {
    use Builtin::*;
    match builtin {
        Sin | Cos | Asin | Acos | Exp | Exp2 | BitCount | BitfieldReverse => 13,
        Log | Log2 | Atan | Atan2 | Tan | Pow | Sinh | Cosh | Tanh | PackHalf2x16 | UnpackHalf2x16 => 20,
        Asinh | Acosh | Atanh => 30,
        SmoothStep | Refract | Inverse => 6,
        Abs | Min | Max | Floor | Ceil | Dot | Length | Fma => 1,
        _ => 2,
    }
}
