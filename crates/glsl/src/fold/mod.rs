//! Constant folding, on flattened words. No result depends on the platform's libm.

mod builtin;
mod double;
mod linear;
mod packing;

use smallvec::{SmallVec, smallvec};

use crate::hir::{BinaryOp, ExprId, ExprKind, Module, Numeric, Scalar, Type, UnaryOp};

pub(crate) type Words = SmallVec<[u32; 16]>;

/// A constant scalar, vector or matrix.
#[derive(Clone, Copy)]
struct Operand<'a> {
    ty: Numeric,
    words: &'a [u32],
}

impl<'a> Operand<'a> {
    fn of(module: &'a Module, expr: ExprId) -> Option<Self> {
        Some(Self { words: module.constant(expr)?, ty: module[expr].ty.numeric()? })
    }

    /// The bits of a component.
    fn component(self, index: usize) -> u64 {
        match self.ty.scalar {
            Scalar::Double => u64::from(self.words[2 * index + 1]) << 32 | u64::from(self.words[2 * index]),
            _ => self.words[index].into(),
        }
    }

    fn float(self, index: usize) -> f32 {
        f32::from_bits(self.words[index])
    }

    /// A component that is a `float` or a `double`.
    fn real(self, index: usize) -> f64 {
        match self.ty.scalar {
            Scalar::Double => f64::from_bits(self.component(index)),
            _ => self.float(index).into(),
        }
    }
}

/// The words of the value of type `ty` that has the bits `component(index)` in each component.
pub(crate) fn words_of(ty: Numeric, component: impl Fn(usize) -> u64) -> Words {
    let split = |bits: u64| [bits as u32, (bits >> 32) as u32].into_iter().take(ty.scalar.words() as usize);
    (0..ty.components() as usize).map(component).flat_map(split).collect()
}

/// The value of an operation whose operands are all constants.
pub(crate) fn fold(module: &Module, kind: &ExprKind, ty: Type) -> Option<Words> {
    let operand = |expr: ExprId| Operand::of(module, expr);
    Some(match *kind {
        ExprKind::Swizzle(base, swizzle) => {
            let base = operand(base)?;
            words_of(ty.numeric()?, |index| base.component(swizzle.components()[index].into()))
        }
        ExprKind::Unary(op, value) => {
            let value = operand(value)?;
            words_of(value.ty, |index| match value.ty.scalar {
                Scalar::Double => double::bits(-value.real(index)),
                scalar => unary(op, scalar, value.words[index]).into(),
            })
        }
        ExprKind::Binary(op @ (BinaryOp::Equal | BinaryOp::NotEqual), left, right) => {
            let is_equal = are_equal(
                module.constant(left)?,
                module.constant(right)?,
                &module.types.scalars(module[left].ty),
            );
            smallvec![u32::from(is_equal == (op == BinaryOp::Equal))]
        }
        ExprKind::Binary(BinaryOp::MatrixProduct, left, right) => {
            linear::product(operand(left)?, operand(right)?)
        }
        ExprKind::Binary(op, left, right) => each_pair(op, operand(left)?, operand(right)?, ty.numeric()?),
        ExprKind::And(left, right) => {
            each_pair(BinaryOp::BitAnd, operand(left)?, operand(right)?, ty.numeric()?)
        }
        ExprKind::Or(left, right) => {
            each_pair(BinaryOp::BitOr, operand(left)?, operand(right)?, ty.numeric()?)
        }
        ExprKind::Convert(value) => {
            let (value, to) = (operand(value)?, ty.numeric()?);
            words_of(to, |index| convert(value.ty.scalar, to.scalar, value.component(index)))
        }
        ExprKind::Splat(value) => {
            let value = operand(value)?.component(0);
            words_of(ty.numeric()?, |_| value)
        }
        ExprKind::Diagonal(value) => {
            let value = operand(value)?.real(0);
            linear::matrix(ty.numeric()?, |column, row| if column == row { value } else { 0.0 })
        }
        ExprKind::Resize(value) => linear::resize(operand(value)?, ty.numeric()?),
        ExprKind::Construct(ref parts) if parts.iter().all(|&part| module.constant(part).is_some()) => {
            let words = parts.iter().filter_map(|&part| module.constant(part)).flatten();
            words.copied().take(module.types.words(ty) as usize).collect()
        }
        ExprKind::Builtin(function, ref arguments) => {
            let arguments: SmallVec<[_; 4]> =
                arguments.iter().map(|&argument| operand(argument)).collect::<Option<_>>()?;
            builtin::call(function, &arguments, ty.numeric()?)?
        }
        _ => return None,
    })
}

fn each_pair(op: BinaryOp, left: Operand, right: Operand, ty: Numeric) -> Words {
    words_of(ty, |index| match left.ty.scalar {
        Scalar::Double => double::binary(op, left.real(index), right.real(index)),
        scalar => binary(op, scalar, left.words[index], right.words[index]).into(),
    })
}

/// `scalars` has the type of each word.
fn are_equal(left: &[u32], right: &[u32], scalars: &[Scalar]) -> bool {
    let mut at = 0;
    while let Some(&scalar) = scalars.get(at) {
        let [a, b] =
            [left, right].map(|words| Operand { ty: Numeric::vector(scalar, 1), words: &words[at..] });
        let differ = if scalar.is_real() { a.real(0) != b.real(0) } else { a.words[0] != b.words[0] };
        if differ {
            return false;
        }
        at += scalar.words() as usize;
    }
    true
}

/// The bits of a computed float. Those of a NaN would depend on the CPU.
fn bits(value: f32) -> u32 {
    if value.is_nan() { 0x7FC0_0000 } else { value.to_bits() }
}

fn unary(op: UnaryOp, scalar: Scalar, word: u32) -> u32 {
    match op {
        UnaryOp::Negate if scalar == Scalar::Float => bits(-f32::from_bits(word)),
        UnaryOp::Negate => word.wrapping_neg(),
        UnaryOp::Not => word ^ 1,
        UnaryOp::Complement => !word,
    }
}

fn binary(op: BinaryOp, scalar: Scalar, a: u32, b: u32) -> u32 {
    use BinaryOp as Op;
    let (x, y) = (f32::from_bits(a), f32::from_bits(b));
    let order = match scalar {
        Scalar::Float => x.partial_cmp(&y),
        Scalar::Int => Some((a as i32).cmp(&(b as i32))),
        _ => Some(a.cmp(&b)),
    };
    match (op, scalar) {
        (Op::Add, Scalar::Float) => bits(x + y),
        (Op::Subtract, Scalar::Float) => bits(x - y),
        (Op::Multiply | Op::MatrixProduct, Scalar::Float) => bits(x * y),
        (Op::Divide, Scalar::Float) => bits(x / y),
        (Op::Add, _) => a.wrapping_add(b),
        (Op::Subtract, _) => a.wrapping_sub(b),
        (Op::Multiply | Op::MatrixProduct, _) => a.wrapping_mul(b),
        (Op::Divide, _) if b == 0 => u32::MAX,
        (Op::Remainder, _) if b == 0 => a,
        (Op::Divide, Scalar::Int) => (a as i32).wrapping_div(b as i32) as u32,
        (Op::Divide, _) => a / b,
        (Op::Remainder, Scalar::Int) => (a as i32).wrapping_rem(b as i32) as u32,
        (Op::Remainder, _) => a % b,
        (Op::ShiftLeft, _) => a.wrapping_shl(b),
        (Op::ShiftRight, Scalar::Int) => (a as i32).wrapping_shr(b) as u32,
        (Op::ShiftRight, _) => a.wrapping_shr(b),
        (Op::BitAnd, _) => a & b,
        (Op::BitOr, _) => a | b,
        (Op::BitXor, _) => a ^ b,
        (Op::Less, _) => order.is_some_and(|order| order.is_lt()).into(),
        (Op::LessEqual, _) => order.is_some_and(|order| order.is_le()).into(),
        (Op::Greater, _) => order.is_some_and(|order| order.is_gt()).into(),
        (Op::GreaterEqual, _) => order.is_some_and(|order| order.is_ge()).into(),
        (Op::Equal, _) => order.is_some_and(|order| order.is_eq()).into(),
        (Op::NotEqual, _) => order.is_none_or(|order| order.is_ne()).into(),
    }
}

const TWO_TO_31: f32 = 2_147_483_648.0;

/// What is out of range gives the least `int`, as it does at run time.
fn truncate(value: f32) -> u32 {
    if (-TWO_TO_31..TWO_TO_31).contains(&value) { value as i32 as u32 } else { 1 << 31 }
}

/// The bits of a component, as those of another type.
pub(crate) fn convert(from: Scalar, to: Scalar, component: u64) -> u64 {
    match (from, to) {
        (Scalar::Double, _) => double::narrow(f64::from_bits(component), to),
        (_, Scalar::Double) => double::widen(from, component as u32),
        _ => convert_word(from, to, component as u32).into(),
    }
}

fn convert_word(from: Scalar, to: Scalar, word: u32) -> u32 {
    let float = f32::from_bits(word);
    match (from, to) {
        (Scalar::Float, Scalar::Float) => word,
        (Scalar::Float, Scalar::Bool) => (float != 0.0).into(),
        (Scalar::Float, Scalar::Uint) if float >= TWO_TO_31 => truncate(float - TWO_TO_31) ^ 1 << 31,
        (Scalar::Float, _) => truncate(float),
        (Scalar::Int, Scalar::Float) => (word as i32 as f32).to_bits(),
        (_, Scalar::Float) => (word as f32).to_bits(),
        (_, Scalar::Bool) => (word != 0).into(),
        _ => word,
    }
}
