//! The many number types that the older calls take, and their conversion to floats.

use super::matrix::{Vec3, Vec4, xyz};
use crate::dispatch::parameter_length;
use crate::dispatch::types::Fixed;
use crate::error::Result;
use crate::names::gl::*;
use crate::state::value::{FromValue, Value};

pub trait Number: Copy {
    /// The same number.
    fn double(self) -> f64;

    /// The same number, rounded.
    #[inline]
    fn float(self) -> f32 {
        self.double() as f32
    }

    /// As a colour or a normal: an integer type spans 0 to 1, or -1 to 1 (OpenGL 3.3, section 2.1.5).
    #[inline]
    fn normalized(self) -> f32 {
        self.float()
    }

    /// As an enumerant.
    fn word(self) -> u32 {
        self.double() as u32
    }
}

macro_rules! numbers {
    ($($type:ty $(: |$value:ident| $normalized:expr)?;)*) => {$(
        impl Number for $type {
            #[inline]
            fn double(self) -> f64 {
                self.into()
            }

            $(#[inline]
            fn normalized(self) -> f32 {
                let $value = self.double();
                $normalized as f32
            })?
        }
    )*};
}

numbers! {
    u16: |value| value / 65535.0;
    u32: |value| value / 4294967295.0;
    i8: |value| (2.0 * value + 1.0) / 255.0;
    i16: |value| (2.0 * value + 1.0) / 65535.0;
    i32: |value| (2.0 * value + 1.0) / 4294967295.0;
    f64;
}

impl Number for u8 {
    fn double(self) -> f64 {
        self.into()
    }

    /// From a table, which no rounding mode can change.
    #[inline]
    fn normalized(self) -> f32 {
        static LEVELS: [f32; 256] = {
            let (mut levels, mut byte) = ([0.0; 256], 0);
            while byte < levels.len() {
                levels[byte] = byte as f32 / 255.0;
                byte += 1;
            }
            levels
        };
        LEVELS[usize::from(self)]
    }
}

impl Number for f32 {
    fn double(self) -> f64 {
        self.into()
    }

    #[inline]
    fn float(self) -> f32 {
        self
    }
}

impl Number for Fixed {
    fn double(self) -> f64 {
        f64::from(self.0) / 65536.0
    }

    /// Enumerants are not scaled.
    fn word(self) -> u32 {
        self.0.cast_unsigned()
    }
}

impl FromValue for Fixed {
    fn from_value(value: Value) -> Self {
        Fixed((value.get::<f64>() * 65536.0).round() as i32)
    }
}

/// Missing components fill from (0, 0, 0, 1).
#[inline]
pub fn padded(given: impl IntoIterator<Item = f32>) -> Vec4 {
    let mut all = [0.0, 0.0, 0.0, 1.0];
    all.iter_mut().zip(given).for_each(|(component, given)| *component = given);
    all
}

#[inline]
pub fn floats<T: Number, const N: usize>(given: [T; N]) -> Vec4 {
    padded(given.map(T::float))
}

#[inline]
pub fn normalized<T: Number, const N: usize>(given: [T; N]) -> Vec4 {
    padded(given.map(T::normalized))
}

/// The value that `glLight`, `glMaterial`, `glFog`, `glTexEnv` and their like give a parameter.
#[derive(Clone, Copy)]
pub struct Parameter {
    pub name: u32,
    pub vector: Vec4,
    /// The first component, as an enumerant.
    pub word: u32,
}

impl Parameter {
    fn is_color(name: u32) -> bool {
        matches!(
            name,
            AMBIENT
                | DIFFUSE
                | SPECULAR
                | EMISSION
                | AMBIENT_AND_DIFFUSE
                | LIGHT_MODEL_AMBIENT
                | FOG_COLOR
                | TEXTURE_ENV_COLOR
        )
    }

    pub fn new<T: Number>(name: u32, given: &[T]) -> Result<Self> {
        let components = parameter_length(name);
        ensure!(given.len() == components, INVALID_ENUM, "{name:#06x} has {components} components");
        let convert = if Self::is_color(name) { T::normalized } else { T::float };
        Ok(Self { name, vector: padded(given.iter().copied().map(convert)), word: given[0].word() })
    }

    pub fn scalar(&self) -> f32 {
        self.vector[0]
    }

    pub fn triple(&self) -> Vec3 {
        xyz(self.vector)
    }

    pub fn flag(&self) -> bool {
        self.scalar() != 0.0
    }

    /// The scalar, which must be from 0 to `most`.
    pub fn up_to(&self, most: f32, what: &str) -> Result<f32> {
        let value = self.scalar();
        ensure!(
            (0.0..=most).contains(&value),
            INVALID_VALUE,
            "{what} is {value}, but must be from 0 to {most}"
        );
        Ok(value)
    }

    pub fn non_negative(&self, what: &str) -> Result<f32> {
        self.up_to(f32::INFINITY, what)
    }
}

/// The first `size` components of a word of a `2_10_10_10_REV` type.
pub fn packed(kind: u32, word: u32, size: usize, normalized: bool) -> Result<Vec4> {
    let is_signed = kind == INT_2_10_10_10_REV;
    ensure!(
        is_signed || kind == UNSIGNED_INT_2_10_10_10_REV,
        INVALID_ENUM,
        "{kind:#06x} is not a packed type"
    );
    let component = |index: usize| {
        let unused = if index < 3 { 22 } else { 30 };
        let (field, greatest) = ((word >> (10 * index)) << unused, (u32::MAX >> unused) as f32);
        match (is_signed, normalized) {
            (false, false) => (field >> unused) as f32,
            (false, true) => (field >> unused) as f32 / greatest,
            (true, false) => (field.cast_signed() >> unused) as f32,
            (true, true) => (2 * (field.cast_signed() >> unused) + 1) as f32 / greatest,
        }
    };
    Ok(padded((0..size).map(component)))
}
