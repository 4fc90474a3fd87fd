//! Loops that step a counter towards a bound, whose iterations can be counted before they run.

use quadrille_shader::hir::{BinaryOp, ExprId, ExprKind, LocalId, Module, Scalar};

/// A loop needs no budget if its trip count, times those of the loops around it, is at most this.
pub(super) const MAX_UNBUDGETED_ITERATIONS: u32 = 4096;

/// The most instructions that a loop is unrolled into. More would crowd the CPU's instruction caches.
const MAX_UNROLLED_COST: u32 = 800;
pub(super) const MAX_UNROLLED_ITERATIONS: u32 = 64;

pub(super) fn is_worth_unrolling(iterations: u32, iteration_cost: u32) -> bool {
    iterations <= 1
        || iterations <= MAX_UNROLLED_ITERATIONS
            && iterations.saturating_mul(iteration_cost) <= MAX_UNROLLED_COST
}

/// The shape `for (; counter < bound; counter += step)`, with any comparison.
#[derive(Clone, Copy)]
pub(super) struct Counted {
    pub counter: LocalId,
    pub bound: ExprId,
    scalar: Scalar,
    comparison: BinaryOp,
    subtracts: bool,
    step: u32,
}

impl Counted {
    pub fn recognise(module: &Module, condition: Option<ExprId>, step: Option<ExprId>) -> Option<Self> {
        let ExprKind::Binary(comparison, left, bound) = module[condition?].kind else { return None };
        let ExprKind::Local(counter) = module[left].kind else { return None };
        let (ExprKind::Assign { target, op: Some(op), value: step }
        | ExprKind::Postfix { target, op, one: step }) = module[step?].kind
        else {
            return None;
        };
        let scalar = module[left].ty.numeric().filter(|numeric| numeric.words() == 1)?.scalar;
        let steps_counter = matches!(module[target].kind, ExprKind::Local(local) if local == counter);
        let (step, subtracts) = (*module.constant(step)?.first()?, op == BinaryOp::Subtract);
        let counted = Self { counter, bound, scalar, comparison, subtracts, step };
        (steps_counter && (subtracts || op == BinaryOp::Add)).then_some(counted)
    }

    /// The number of iterations from the bits of the first value and of the bound, if it is at most `most`.
    pub fn iterations(&self, first: u32, bound: u32, most: u32) -> Option<u32> {
        let values = std::iter::successors(Some(first), |&value| Some(self.advance(value)));
        let last = values.take(most as usize + 1).position(|value| !self.passes(value, bound))?;
        Some(last as u32)
    }

    fn advance(&self, value: u32) -> u32 {
        let (x, step) = (f32::from_bits(value), f32::from_bits(self.step));
        match (self.scalar, self.subtracts) {
            (Scalar::Float, false) => (x + step).to_bits(),
            (Scalar::Float, true) => (x - step).to_bits(),
            (_, false) => value.wrapping_add(self.step),
            (_, true) => value.wrapping_sub(self.step),
        }
    }

    fn passes(&self, value: u32, bound: u32) -> bool {
        let [value, bound] = [value, bound].map(|bits| match self.scalar {
            Scalar::Float => f64::from(f32::from_bits(bits)),
            Scalar::Int => f64::from(bits.cast_signed()),
            Scalar::Uint | Scalar::Bool | Scalar::Double => f64::from(bits),
        });
        match self.comparison {
            BinaryOp::Less => value < bound,
            BinaryOp::LessEqual => value <= bound,
            BinaryOp::Greater => value > bound,
            BinaryOp::GreaterEqual => value >= bound,
            BinaryOp::Equal => value == bound,
            _ => value != bound,
        }
    }
}
