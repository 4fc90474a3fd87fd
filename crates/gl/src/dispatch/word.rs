//! Arguments and results as 64-bit words, so that one function can check, record and run any command.

use super::types::{DebugFunction, Fixed};

pub type Word = u64;

pub trait Argument {
    fn to_word(self) -> Word;

    /// `word` is zero, or came from [`Argument::to_word`] of this type.
    fn from_word(word: Word) -> Self;
}

macro_rules! arguments {
    ($($(<$element:ident>)? for $type:ty: $value:pat => $to:expr, $word:pat => $from:expr;)*) => {$(
        impl$(<$element>)? Argument for $type {
            #[inline(always)]
            fn to_word(self) -> Word {
                let $value = self;
                $to
            }

            #[inline(always)]
            fn from_word($word: Word) -> Self {
                $from
            }
        }
    )*};
}

macro_rules! integers {
    ($($type:ty)*) => { arguments! { $(for $type: value => value as Word, word => word as Self;)* } };
}

integers!(u8 i8 u16 i16 u32 i32 u64 i64 usize isize);

arguments! {
    for (): () => 0, _ => ();
    for f32: value => value.to_bits().into(), word => f32::from_bits(word as u32);
    for f64: value => value.to_bits(), word => f64::from_bits(word);
    for Fixed: value => value.0.to_word(), word => Fixed(word as i32);
    <T> for *const T: at => at.expose_provenance() as Word, word => std::ptr::with_exposed_provenance(word as usize);
    <T> for *mut T: at => at.cast_const().to_word(), word => <*const T>::from_word(word).cast_mut();
}

impl Argument for Option<DebugFunction> {
    fn to_word(self) -> Word {
        self.map_or(0, |function| (function as *const ()).to_word())
    }

    fn from_word(word: Word) -> Self {
        // SAFETY: the word is zero or the address of such a function, and `None` is the null pointer.
        unsafe { std::mem::transmute::<*const (), Self>(Argument::from_word(word)) }
    }
}
