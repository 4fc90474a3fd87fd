//! Turns rows of raw words into rows of components, in place.

use bytemuck::cast;
use quadrille_types::{ComponentType, Conversion, VertexFormat};
use wide::{f32x4, i32x4, u32x4};

use super::{BATCH, Rows, lanes};

/// Takes the number of components in an element and the number of elements.
pub(super) type Decode = fn(usize, usize, &mut Rows);

pub(super) fn choose(format: VertexFormat) -> Decode {
    fn integer<const BITS: u32, const SIGNED: bool>(conversion: Conversion) -> Decode {
        match conversion {
            Conversion::Float => decode::<BITS, SIGNED, Converted>,
            Conversion::Normalized => decode::<BITS, SIGNED, Normalized>,
            Conversion::Integer => decode::<BITS, SIGNED, Integer<1>>,
            Conversion::DoublesXy => decode::<32, false, Integer<0>>,
            Conversion::DoublesZw => decode::<32, false, Integer<{ (1f64.to_bits() >> 32) as u32 }>>,
        }
    }
    match format.component {
        ComponentType::I8 => integer::<8, true>(format.conversion),
        ComponentType::U8 | ComponentType::U8Bgra => integer::<8, false>(format.conversion),
        ComponentType::I16 => integer::<16, true>(format.conversion),
        ComponentType::U16 => integer::<16, false>(format.conversion),
        ComponentType::I32 => integer::<32, true>(format.conversion),
        ComponentType::U32 => integer::<32, false>(format.conversion),
        ComponentType::I2_10_10_10 | ComponentType::I2_10_10_10Bgra => integer::<10, true>(format.conversion),
        ComponentType::U2_10_10_10 | ComponentType::U2_10_10_10Bgra => {
            integer::<10, false>(format.conversion)
        }
        ComponentType::F16 => decode::<16, false, Half>,
        ComponentType::F10_11_11 => decode_small_floats,
        ComponentType::Fixed => decode::<32, true, Fixed>,
        _ => decode::<32, false, Float>,
    }
}

/// Components of `BITS` bits follow each other; with 10, the fourth has the two that are left.
fn decode<const BITS: u32, const SIGNED: bool, M: Meaning>(size: usize, count: usize, rows: &mut Rows) {
    for group in 0..count.div_ceil(4).min(BATCH / 4) {
        // Last to first, since a component's raw word lies in its own row or an earlier one.
        component::<BITS, SIGNED, M, 3>(size, group, rows);
        component::<BITS, SIGNED, M, 2>(size, group, rows);
        component::<BITS, SIGNED, M, 1>(size, group, rows);
        component::<BITS, SIGNED, M, 0>(1, group, rows);
    }
}

/// Each field is a half float without its sign and its last bits.
fn decode_small_floats(_: usize, count: usize, rows: &mut Rows) {
    for group in 0..count.div_ceil(4).min(BATCH / 4) {
        let word: u32x4 = cast(*lanes(&mut rows[0], group));
        for (row, (shift, bits)) in rows.iter_mut().zip([(0, 11), (11, 11), (22, 10)]) {
            let half = ((word >> shift) & u32x4::splat((1 << bits) - 1)) << (15 - bits);
            *lanes(row, group) = Half::convert(Field { value: cast(half), bits: 16, signed: false });
        }
        *lanes(&mut rows[3], group) = [Half::ONE; 4];
    }
}

#[inline(always)]
fn component<const BITS: u32, const SIGNED: bool, M: Meaning, const INDEX: usize>(
    size: usize,
    group: usize,
    rows: &mut Rows,
) {
    if INDEX >= size {
        *lanes(&mut rows[INDEX], group) = [if INDEX == 3 { M::ONE } else { 0 }; 4];
        return;
    }
    let first_bit = INDEX as u32 * BITS;
    let (row, shift) = (first_bit as usize / 32, first_bit % 32);
    let bits = BITS.min(32 - shift);
    let word: u32x4 = cast(*lanes(&mut rows[row], group));
    let value = if SIGNED {
        cast::<_, i32x4>(word << (32 - shift - bits)) >> (32 - bits)
    } else {
        cast((word >> shift) & u32x4::splat(u32::MAX >> (32 - bits)))
    };
    *lanes(&mut rows[INDEX], group) = M::convert(Field { value, bits, signed: SIGNED });
}

/// One component of four elements, extended to 32 bits.
#[derive(Clone, Copy)]
struct Field {
    value: i32x4,
    bits: u32,
    signed: bool,
}

impl Field {
    #[inline(always)]
    fn to_float(self) -> f32x4 {
        if self.signed || self.bits < 32 {
            return f32x4::from_i32x4(self.value);
        }
        // Both halves convert exactly, so only their sum rounds.
        let high = f32x4::from_i32x4(cast(cast::<_, u32x4>(self.value) >> 16));
        high * f32x4::splat(65536.0) + f32x4::from_i32x4(self.value & i32x4::splat(0xffff))
    }
}

/// What a shader sees of a field.
trait Meaning {
    /// The w of an element that has none.
    const ONE: u32 = 1f32.to_bits();

    fn convert(field: Field) -> [u32; 4];
}

struct Integer<const ONE: u32>;

impl<const ONE: u32> Meaning for Integer<ONE> {
    const ONE: u32 = ONE;

    #[inline(always)]
    fn convert(field: Field) -> [u32; 4] {
        cast(field.value)
    }
}

struct Float;

impl Meaning for Float {
    #[inline(always)]
    fn convert(field: Field) -> [u32; 4] {
        cast(field.value)
    }
}

struct Converted;

impl Meaning for Converted {
    #[inline(always)]
    fn convert(field: Field) -> [u32; 4] {
        cast(field.to_float())
    }
}

struct Fixed;

impl Meaning for Fixed {
    #[inline(always)]
    fn convert(field: Field) -> [u32; 4] {
        cast(field.to_float() * f32x4::splat(1.0 / 65536.0))
    }
}

/// OpenGL ES 3.0, 2.1.6.1: `c / (2^b - 1)`, or if signed `max(c / (2^(b-1) - 1), -1)`.
struct Normalized;

impl Meaning for Normalized {
    #[inline(always)]
    fn convert(field: Field) -> [u32; 4] {
        let greatest = u32::MAX >> (32 - field.bits + u32::from(field.signed));
        if field.bits == 32 {
            return cast(field.to_float() * f32x4::splat(1.0 / greatest as f32));
        }
        let mut value = field.value;
        if field.signed {
            value -= value.simd_eq(i32x4::splat(!greatest as i32));
        }
        // The reciprocal in two parts, the first so short that its product is exact. For up to 16 bits
        // the sum is the correctly rounded quotient, at a third of the cost of a division.
        let reciprocal = 1.0 / f64::from(greatest);
        let high = f32::from_bits((reciprocal as f32).to_bits() & u32::MAX << field.bits);
        let low = (reciprocal - f64::from(high)) as f32;
        let value = f32x4::from_i32x4(value);
        cast(value * f32x4::splat(high) + value * f32x4::splat(low))
    }
}

struct Half;

impl Meaning for Half {
    #[inline(always)]
    fn convert(field: Field) -> [u32; 4] {
        let magnitude = field.value & i32x4::splat(0x7fff);
        let sign = (field.value ^ magnitude) << 16;
        let rebias = i32x4::splat((127 - 15) << 23);
        let not_finite = magnitude.simd_gt(i32x4::splat(0x7bff));
        let normal = (magnitude << 13) + rebias + (not_finite & rebias);
        // Through an integer, since arithmetic on denormal floats is slow on some CPUs.
        let denormal: i32x4 = cast(f32x4::from_i32x4(magnitude) * f32x4::splat(1.0 / 16_777_216.0));
        cast(magnitude.simd_lt(i32x4::splat(0x400)).select(denormal, normal) | sign)
    }
}
