//! Typed handles to values, with a method for each operation.

use super::Builder;
use crate::{Binary, Compare, Op, Type, Unary, Value};

/// A value of a known type, and the builder that it belongs to.
pub trait Handle<'b>: Copy {
    const TYPE: Type;
    fn from_value(builder: &'b Builder, value: Value) -> Self;
    fn value(self) -> Value;
    fn builder(self) -> &'b Builder;
}

/// The 32-bit types, [`F32`] and [`I32`].
pub trait Word<'b>: Handle<'b> {}

/// A handle, or a Rust literal that stands for one.
pub trait IntoHandle<'b>: Copy {
    type Handle: Handle<'b>;
    fn into_handle(self, builder: &'b Builder) -> Self::Handle;
}

macro_rules! handle {
    ($(#[$doc:meta])* $name:ident, $literal:ident, $from_bits:expr) => {
        $(#[$doc])*
        #[derive(Clone, Copy)]
        pub struct $name<'b> {
            builder: &'b Builder,
            value: Value,
        }

        impl<'b> $name<'b> {
            pub fn builder(self) -> &'b Builder {
                self.builder
            }

            pub fn value(self) -> Value {
                self.value
            }

            /// The value, if it is a constant that all lanes share.
            pub fn as_const(self) -> Option<$literal> {
                self.builder.constant_bits(self.value).map($from_bits)
            }

            fn operand(self, other: impl IntoHandle<'b, Handle = Self>) -> Value {
                other.into_handle(self.builder).value
            }
        }

        impl std::fmt::Debug for $name<'_> {
            fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
                write!(f, "v{}", self.value.0)
            }
        }

        impl<'b> Handle<'b> for $name<'b> {
            const TYPE: Type = Type::$name;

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

        impl<'b> IntoHandle<'b> for $name<'b> {
            type Handle = Self;

            fn into_handle(self, _: &'b Builder) -> Self {
                self
            }
        }

        impl<'b> IntoHandle<'b> for $literal {
            type Handle = $name<'b>;

            fn into_handle(self, builder: &'b Builder) -> $name<'b> {
                builder.$literal(self)
            }
        }
    };
}

handle!(
    /// A float in each lane. `a * b + c` rounds twice; [`F32::mul_add`] rounds once.
    F32, f32, f32::from_bits
);
handle!(
    /// 32 bits in each lane. `>>` is a logical shift; `lt`, `min` and the like are signed.
    I32, i32, u32::cast_signed
);
handle!(
    /// A truth value in each lane.
    Bool, bool, |bits| bits != 0
);

macro_rules! unary {
    ($($method:ident: $op:ident -> $result:ident),* $(,)?) => {$(
        #[doc = concat!("See [`Unary::", stringify!($op), "`].")]
        pub fn $method(self) -> $result<'b> {
            self.builder.make(Op::Unary(Unary::$op, self.value))
        }
    )*};
}

macro_rules! binary {
    ($($method:ident: $op:ident),* $(,)?) => {$(
        #[doc = concat!("See [`Binary::", stringify!($op), "`].")]
        pub fn $method(self, other: impl IntoHandle<'b, Handle = Self>) -> Self {
            self.builder.make(Op::Binary(Binary::$op, self.value, self.operand(other)))
        }
    )*};
}

/// Each comparison, and the one with its operands exchanged.
macro_rules! compare {
    ($($method:ident $(/ $mirror:ident)?: $op:ident),* $(,)?) => {$(
        pub fn $method(self, other: impl IntoHandle<'b, Handle = Self>) -> Bool<'b> {
            self.builder.make(Op::Compare(Compare::$op, self.value, self.operand(other)))
        }
        $(pub fn $mirror(self, other: impl IntoHandle<'b, Handle = Self>) -> Bool<'b> {
            other.into_handle(self.builder).$method(self)
        })?
    )*};
}

macro_rules! word {
    ($name:ident) => {
        impl<'b> Word<'b> for $name<'b> {}

        impl<'b> $name<'b> {
            /// `self.max(low).min(high)`, so `low` for NaN.
            pub fn clamp(
                self,
                low: impl IntoHandle<'b, Handle = Self>,
                high: impl IntoHandle<'b, Handle = Self>,
            ) -> Self {
                self.max(low).min(high)
            }

            /// See [`Op::ShuffleQuads`].
            pub fn shuffle_quads(self, other: Self, pattern: [u8; 4]) -> Self {
                self.builder.make(Op::ShuffleQuads(self.value, other.value, pattern))
            }

            /// Lane `i` of each quad is lane `pattern[i]` of that quad.
            pub fn swizzle_quads(self, pattern: [u8; 4]) -> Self {
                self.shuffle_quads(self, pattern)
            }

            /// See [`Op::Extract`].
            pub fn extract(self, lane: u32) -> Self {
                self.builder.make(Op::Extract(self.value, lane as u8))
            }
        }
    };
}

word!(F32);
word!(I32);

impl<'b> F32<'b> {
    unary! {
        abs: FAbs -> F32, sqrt: Sqrt -> F32, floor: Floor -> F32, ceil: Ceil -> F32, trunc: Trunc -> F32,
        round_even: RoundEven -> F32, to_int: FloatToInt -> I32, round_to_int: RoundToInt -> I32,
        to_bits: Bitcast -> I32, to_half: FloatToHalf -> I32,
    }
    binary! { min: FMin, max: FMax }
    compare! { eq: FEq, ne: FNe, lt / gt: FLt, le / ge: FLe }

    /// `self * b + c`, rounded once.
    pub fn mul_add(
        self,
        b: impl IntoHandle<'b, Handle = Self>,
        c: impl IntoHandle<'b, Handle = Self>,
    ) -> Self {
        self.builder.make(Op::Fma(self.value, self.operand(b), self.operand(c)))
    }

    pub fn is_nan(self) -> Bool<'b> {
        self.ne(self)
    }
}

impl<'b> I32<'b> {
    unary! {
        to_float: IntToFloat -> F32, as_float: Bitcast -> F32, half_to_float: HalfToFloat -> F32,
        uint_to_float: UintToFloat -> F32, trailing_zeros: TrailingZeros -> I32, count_ones: CountOnes -> I32,
    }
    binary! {
        min: SMin, max: SMax, umin: UMin, umax: UMax, sshr: SShr,
        add16: Add16, sub16: Sub16, mul16: Mul16, mul_high16: MulHigh16, mul_round16: MulRound16,
        shl16: Shl16, ushr16: UShr16, dot16: Dot16,
    }
    compare! { eq: IEq, ne: INe, lt / gt: SLt, le / ge: SLe, ult / ugt: ULt, ule / uge: ULe }

    /// See [`Op::ShuffleBytes`].
    pub fn shuffle_bytes(self, pattern: [u8; 4]) -> Self {
        self.builder.make(Op::ShuffleBytes(self.value, pattern))
    }
}

impl<'b> Bool<'b> {
    /// `if self { a } else { b }`, lane by lane.
    pub fn select<T: Handle<'b>>(
        self,
        a: impl IntoHandle<'b, Handle = T>,
        b: impl IntoHandle<'b, Handle = T>,
    ) -> T {
        let (a, b) = (a.into_handle(self.builder), b.into_handle(self.builder));
        self.builder.make(Op::Select(self.value, a.value(), b.value()))
    }

    /// `self & !other`.
    pub fn and_not(self, other: impl IntoHandle<'b, Handle = Self>) -> Self {
        self & !Self::from_value(self.builder, self.operand(other))
    }

    /// Uniform: whether any lane is set.
    pub fn any(self) -> Self {
        if self.as_const().is_some() { self } else { self.builder.make(Op::Any(self.value)) }
    }

    /// Uniform: whether every lane is set.
    pub fn all(self) -> Self {
        !(!self).any()
    }

    /// See [`Op::MaskBits`].
    pub fn mask_bits(self, first: u32) -> I32<'b> {
        self.builder.make(Op::MaskBits { mask: self.value, first: first as u8 })
    }
}
