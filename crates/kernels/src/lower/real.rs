//! Floats and doubles, as the words that the lowering holds and as numbers to compute with.
//!
//! A double is held as two integer words, low first. The optimiser sees through splitting and joining them.

use quadrille_ir::{Builder, F32, F64, Float, Handle, I32, Value};
use smallvec::{SmallVec, smallvec};

use super::lowering::{Lowering, Words};
use crate::math;

pub(super) type Reals<T> = SmallVec<[T; 4]>;

pub(super) trait Real<'b>: Float<'b> {
    const WORDS: usize;

    fn of_words(b: &'b Builder, words: &[Value]) -> Self;
    fn to_words(self) -> Words;
    fn frexp(self) -> (Self, I32<'b>);
    fn ldexp(self, exponent: I32<'b>) -> Self;
}

impl<'b> Real<'b> for F32<'b> {
    const WORDS: usize = 1;

    fn of_words(b: &'b Builder, words: &[Value]) -> Self {
        F32::from_value(b, words[0])
    }

    fn to_words(self) -> Words {
        smallvec![self.value()]
    }

    fn frexp(self) -> (Self, I32<'b>) {
        math::frexp(self)
    }

    fn ldexp(self, exponent: I32<'b>) -> Self {
        math::ldexp(self, exponent)
    }
}

impl<'b> Real<'b> for F64<'b> {
    const WORDS: usize = 2;

    fn of_words(b: &'b Builder, words: &[Value]) -> Self {
        F64::from_words(I32::from_value(b, words[0]), I32::from_value(b, words[1]))
    }

    fn to_words(self) -> Words {
        self.words().into_iter().map(I32::value).collect()
    }

    fn frexp(self) -> (Self, I32<'b>) {
        math::frexp_double(self)
    }

    fn ldexp(self, exponent: I32<'b>) -> Self {
        math::ldexp_double(self, exponent)
    }
}

pub(super) fn words_of<'b, T: Real<'b>>(numbers: impl IntoIterator<Item = T>) -> Words {
    numbers.into_iter().flat_map(T::to_words).collect()
}

impl<'b> Lowering<'_, 'b> {
    pub fn reals<T: Real<'b>>(&self, words: &[Value]) -> Reals<T> {
        words.chunks(T::WORDS).map(|words| T::of_words(self.b, words)).collect()
    }

    pub fn double(&self, words: &[Value]) -> F64<'b> {
        F64::of_words(self.b, words)
    }
}
