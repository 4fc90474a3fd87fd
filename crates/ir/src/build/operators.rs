//! Rust's operators on handles, with literals on either side.

use std::ops;

use super::{Bool, F32, Handle, I32};
use crate::{Binary, Op, Unary};

macro_rules! operators {
    ($name:ident, $literal:ident: $($trait:ident $method:ident $assign:ident $assign_method:ident $op:ident,)*) => {$(
        impl<'b> ops::$trait for $name<'b> {
            type Output = Self;

            fn $method(self, other: Self) -> Self {
                self.builder().make(Op::Binary(Binary::$op, self.value(), other.value()))
            }
        }

        impl<'b> ops::$trait<$literal> for $name<'b> {
            type Output = Self;

            fn $method(self, other: $literal) -> Self {
                ops::$trait::$method(self, self.builder().$literal(other))
            }
        }

        impl<'b> ops::$trait<$name<'b>> for $literal {
            type Output = $name<'b>;

            fn $method(self, other: $name<'b>) -> $name<'b> {
                ops::$trait::$method(other.builder().$literal(self), other)
            }
        }

        impl<T> ops::$assign<T> for $name<'_>
        where
            Self: ops::$trait<T, Output = Self>,
        {
            fn $assign_method(&mut self, other: T) {
                *self = ops::$trait::$method(*self, other);
            }
        }
    )*};
}

operators! { F32, f32:
    Add add AddAssign add_assign FAdd,
    Sub sub SubAssign sub_assign FSub,
    Mul mul MulAssign mul_assign FMul,
    Div div DivAssign div_assign FDiv,
}

operators! { I32, i32:
    Add add AddAssign add_assign IAdd,
    Sub sub SubAssign sub_assign ISub,
    Mul mul MulAssign mul_assign IMul,
    BitAnd bitand BitAndAssign bitand_assign And,
    BitOr bitor BitOrAssign bitor_assign Or,
    BitXor bitxor BitXorAssign bitxor_assign Xor,
    Shl shl ShlAssign shl_assign Shl,
    Shr shr ShrAssign shr_assign UShr,
}

operators! { Bool, bool:
    BitAnd bitand BitAndAssign bitand_assign And,
    BitOr bitor BitOrAssign bitor_assign Or,
    BitXor bitxor BitXorAssign bitxor_assign Xor,
}

fn unary<'b, T: Handle<'b>>(op: Unary, operand: T) -> T {
    operand.builder().make(Op::Unary(op, operand.value()))
}

impl ops::Neg for F32<'_> {
    type Output = Self;

    fn neg(self) -> Self {
        unary(Unary::FNeg, self)
    }
}

impl ops::Neg for I32<'_> {
    type Output = Self;

    fn neg(self) -> Self {
        0 - self
    }
}

impl ops::Not for I32<'_> {
    type Output = Self;

    fn not(self) -> Self {
        unary(Unary::Not, self)
    }
}

impl ops::Not for Bool<'_> {
    type Output = Self;

    fn not(self) -> Self {
        unary(Unary::Not, self)
    }
}
