//! The scalar reference for vertex formats: OpenGL ES 3.0, sections 2.1.6 and 2.9.

use quadrille_types::ComponentType::{self, *};
use quadrille_types::{Conversion, VertexFormat};

/// The integers come first.
pub const COMPONENTS: [ComponentType; 11] =
    [I8, U8, I16, U16, I32, U32, I2_10_10_10, U2_10_10_10, F16, F32, Fixed];

fn component(format: VertexFormat, element: u128, index: u32) -> u32 {
    let (step, signed) = match format.component {
        I8 => (8, true),
        U8 => (8, false),
        I16 => (16, true),
        U16 | F16 => (16, false),
        I32 | Fixed => (32, true),
        I2_10_10_10 => (10, true),
        U2_10_10_10 => (10, false),
        _ => (32, false),
    };
    let bits = if step == 10 && index == 3 { 2 } else { step };
    let raw = (element >> (index * step)) as i64 & ((1 << bits) - 1);
    let value = if signed && raw >> (bits - 1) == 1 { raw - (1 << bits) } else { raw };
    let greatest = (1i64 << (bits - u32::from(signed))) - 1;
    match (format.component, format.conversion) {
        (F32, _) => raw as u32,
        (F16, _) => half::f16::from_bits(raw as u16).to_f32().to_bits(),
        (Fixed, _) => ((value as f64 / 65536.0) as f32).to_bits(),
        (_, Conversion::Integer | Conversion::DoublesXy | Conversion::DoublesZw) => value as u32,
        (_, Conversion::Float) => (value as f32).to_bits(),
        (_, Conversion::Normalized) => (value as f32 / greatest as f32).max(-1.0).to_bits(),
    }
}

/// The element at byte `start`, which reads zeros unless it is wholly inside.
pub fn element(format: VertexFormat, bytes: &[u8], start: u128) -> [u32; 4] {
    let mut element = [0; 16];
    if start + format.bytes() as u128 <= bytes.len() as u128 {
        element[..format.bytes()].copy_from_slice(&bytes[start as usize..][..format.bytes()]);
    }
    let integer = format.conversion == Conversion::Integer && !matches!(format.component, F16 | F32 | Fixed);
    let mut components = [0, 0, 0, if integer { 1 } else { 1f32.to_bits() }];
    for index in 0..format.size {
        components[usize::from(index)] = component(format, u128::from_le_bytes(element), index.into());
    }
    components
}
