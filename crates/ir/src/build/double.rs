//! Doubles: their words, their conversions and their operators.

use std::ops;

use super::{Builder, F32, Float, Handle, I32, IntoHandle};
use crate::{Binary, Compare, Inst, Op, Type, Unary, Value};

/// From here to twice this, the low word of a double counts in ones.
const TWO_TO_52: f64 = (1u64 << 52) as f64;
const TWO_TO_31: f64 = (1u64 << 31) as f64;
const CANONICAL_NAN: f64 = f64::from_bits(0x7ff8 << 48);

/// A double in each lane. Its arithmetic is that of [`Float`].
#[derive(Clone, Copy)]
pub struct F64<'b> {
    builder: &'b Builder,
    value: Value,
}

impl std::fmt::Debug for F64<'_> {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        write!(f, "v{}", self.value.0)
    }
}

impl<'b> Handle<'b> for F64<'b> {
    const TYPE: Type = Type::F64;

    fn from_value(builder: &'b Builder, value: Value) -> Self {
        Self { builder, value }
    }

    fn value(self) -> Value {
        self.value
    }

    fn builder(self) -> &'b Builder {
        self.builder
    }
}

impl<'b> IntoHandle<'b> for F64<'b> {
    type Handle = Self;

    fn into_handle(self, _: &'b Builder) -> Self {
        self
    }
}

macro_rules! operators {
    ($($trait:ident $method:ident $op:ident),*) => {$(
        impl ops::$trait for F64<'_> {
            type Output = Self;

            fn $method(self, other: Self) -> Self {
                self.builder.make(Op::Binary(Binary::$op, self.value, other.value))
            }
        }
    )*};
}

operators!(Add add FAdd, Sub sub FSub, Mul mul FMul, Div div FDiv);

impl ops::Neg for F64<'_> {
    type Output = Self;

    fn neg(self) -> Self {
        self.unary(Unary::FNeg)
    }
}

impl Builder {
    pub fn f64(&self, x: f64) -> F64<'_> {
        F64::from_words(self.u32(x.to_bits() as u32), self.u32((x.to_bits() >> 32) as u32))
    }
}

impl<'b> F64<'b> {
    fn unary<T: Handle<'b>>(self, op: Unary) -> T {
        self.builder.make(Op::Unary(op, self.value))
    }

    pub fn from_words(low: I32<'b>, high: I32<'b>) -> Self {
        let (builder, low, high) = (low.builder(), low.value(), high.value());
        let whole = double_of_words(&builder.function.borrow().insts, low, high);
        whole.map_or_else(
            || builder.make(Op::Binary(Binary::JoinWords, low, high)),
            |value| Self { builder, value },
        )
    }

    /// The low and the high word, with one pattern for every NaN. Joining them again costs nothing.
    pub fn words(self) -> [I32<'b>; 2] {
        if let Some(x) = self.known() {
            let bits = if x.is_nan() { CANONICAL_NAN } else { x }.to_bits();
            return [bits, bits >> 32].map(|word| self.builder.u32(word as u32));
        }
        let canonical: Self = self.is_nan().select(self.number(CANONICAL_NAN), self);
        [Unary::LowWord, Unary::HighWord].map(|word| canonical.unary(word))
    }

    /// See [`Unary::DoubleToFloat`].
    pub fn to_f32(self) -> F32<'b> {
        self.unary(Unary::DoubleToFloat)
    }

    /// Towards zero; `i32::MIN` for NaN and for what does not fit.
    pub fn to_int(self) -> I32<'b> {
        self.abs().lt(self.number(TWO_TO_31)).select(self.wrapped(), i32::MIN)
    }

    /// Towards zero. A negative number gives the bits of the signed integer, and NaN and what does not fit
    /// give those of `i32::MIN`.
    pub fn to_uint(self) -> I32<'b> {
        let fits = self.number(-TWO_TO_31).lt(self) & self.lt(self.number(2.0 * TWO_TO_31));
        fits.select(self.wrapped(), i32::MIN)
    }

    /// The low 32 bits of the whole part of a number below 2^51 in size.
    fn wrapped(self) -> I32<'b> {
        (self.trunc() + self.number(1.5 * TWO_TO_52)).unary(Unary::LowWord)
    }
}

impl<'b> F32<'b> {
    pub fn to_f64(self) -> F64<'b> {
        let b = self.builder();
        self.known().map_or_else(|| b.make(Op::Unary(Unary::FloatToDouble, self.value())), |x| b.f64(x))
    }
}

impl<'b> I32<'b> {
    pub fn to_double(self) -> F64<'b> {
        (self ^ i32::MIN).unsigned_less(TWO_TO_31)
    }

    pub fn uint_to_double(self) -> F64<'b> {
        self.unsigned_less(0.0)
    }

    fn unsigned_less(self, bias: f64) -> F64<'b> {
        let b = self.builder();
        match self.as_const() {
            Some(bits) => b.f64(f64::from(bits.cast_unsigned()) - bias),
            None => {
                F64::from_words(self, b.u32((TWO_TO_52.to_bits() >> 32) as u32)) - b.f64(TWO_TO_52 + bias)
            }
        }
    }
}

/// The value of a double whose words are constants.
pub(crate) fn double_constant(insts: &[Inst], double: Value) -> Option<f64> {
    let Op::Binary(Binary::JoinWords, low, high) = insts[double.index()].op else { return None };
    let (&Op::Const(low), &Op::Const(high)) = (&insts[low.index()].op, &insts[high.index()].op) else {
        return None;
    };
    Some(f64::from_bits(u64::from(high) << 32 | u64::from(low)))
}

/// The double that [`F64::words`] took these words from. It may be another NaN than they make, which only
/// its words could show.
pub(crate) fn double_of_words(insts: &[Inst], low: Value, high: Value) -> Option<Value> {
    let op = |value: Value| &insts[value.index()].op;
    let &Op::Unary(Unary::LowWord, canonical) = op(low) else { return None };
    let &Op::Select(is_nan, nan, double) = op(canonical) else { return None };
    let matches = *op(high) == Op::Unary(Unary::HighWord, canonical)
        && *op(is_nan) == Op::Compare(Compare::FNe, double, double)
        && double_constant(insts, nan).is_some_and(f64::is_nan);
    matches.then_some(double)
}
