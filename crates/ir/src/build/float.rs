//! What floats and doubles have in common, for formulas that serve both.

use std::ops::{Add, Div, Mul, Neg, Sub};

use super::{Bool, Builder, F32, F64, Handle, IntoHandle};
use crate::{Binary, Compare, Op, Unary};

macro_rules! unary {
    ($($method:ident: $op:ident),*) => {$(
        fn $method(self) -> Self {
            self.builder().make(Op::Unary(Unary::$op, self.value()))
        }
    )*};
}

macro_rules! binary {
    ($kind:ident -> $result:ty: $($method:ident: $op:ident),*) => {$(
        fn $method(self, other: Self) -> $result {
            self.builder().make(Op::$kind($kind::$op, self.value(), other.value()))
        }
    )*};
}

/// [`F32`] or [`F64`]. The methods mean what those of [`F32`] do.
pub trait Float<'b>:
    Handle<'b>
    + IntoHandle<'b, Handle = Self>
    + Add<Output = Self>
    + Sub<Output = Self>
    + Mul<Output = Self>
    + Div<Output = Self>
    + Neg<Output = Self>
{
    /// The nearest number of this type.
    fn constant(builder: &'b Builder, x: f64) -> Self;

    /// The value, if it is a constant that all lanes share.
    fn known(self) -> Option<f64>;

    /// A constant of the same type.
    fn number(self, x: f64) -> Self {
        Self::constant(self.builder(), x)
    }

    unary! { abs: FAbs, sqrt: Sqrt, floor: Floor, ceil: Ceil, trunc: Trunc, round_even: RoundEven }
    binary! { Binary -> Self: min: FMin, max: FMax }
    binary! { Compare -> Bool<'b>: eq: FEq, ne: FNe, lt: FLt, le: FLe }

    fn mul_add(self, b: Self, c: Self) -> Self {
        self.builder().make(Op::Fma(self.value(), b.value(), c.value()))
    }

    fn is_nan(self) -> Bool<'b> {
        self.ne(self)
    }
}

impl<'b> Float<'b> for F32<'b> {
    fn constant(builder: &'b Builder, x: f64) -> Self {
        builder.f32(x as f32)
    }

    fn known(self) -> Option<f64> {
        self.as_const().map(f64::from)
    }
}

impl<'b> Float<'b> for F64<'b> {
    fn constant(builder: &'b Builder, x: f64) -> Self {
        builder.f64(x)
    }

    fn known(self) -> Option<f64> {
        super::double_constant(&self.builder().function.borrow().insts, self.value())
    }
}
