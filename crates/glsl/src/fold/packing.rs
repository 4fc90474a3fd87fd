//! Folding of the functions that pack floats into a word, and unpack them.

use half::f16;
use smallvec::smallvec;

use super::{Operand, Words, bits};
use crate::hir::{Builtin as B, Numeric};

pub(super) fn call(function: B, value: Operand, ty: Numeric) -> Option<Words> {
    let width = 32 / u32::from(ty.rows.max(value.ty.rows));
    let mask = u32::MAX >> (32 - width);
    let (signed_one, unsigned_one) = ((mask >> 1) as f32, mask as f32);
    let pack = |encode: &dyn Fn(f32) -> u32| {
        smallvec![
            (0..value.words.len())
                .map(|index| (encode(value.float(index)) & mask) << (index as u32 * width))
                .sum()
        ]
    };
    let unpack = |decode: &dyn Fn(u32) -> f32| {
        (0..ty.components()).map(|index| bits(decode(value.words[0] >> (index * width) & mask))).collect()
    };
    let extend = |field: u32| (field << (32 - width)) as i32 >> (32 - width);
    Some(match function {
        B::PackSnorm2x16 | B::PackSnorm4x8 => {
            pack(&|x| libm::roundevenf(x.clamp(-1.0, 1.0) * signed_one) as i32 as u32)
        }
        B::PackUnorm2x16 | B::PackUnorm4x8 => {
            pack(&|x| libm::roundevenf(x.clamp(0.0, 1.0) * unsigned_one) as u32)
        }
        B::PackHalf2x16 => pack(&|x| f16::from_f32_const(x).to_bits().into()),
        B::UnpackSnorm2x16 | B::UnpackSnorm4x8 => {
            unpack(&|field| (extend(field) as f32 / signed_one).max(-1.0))
        }
        B::UnpackUnorm2x16 | B::UnpackUnorm4x8 => unpack(&|field| field as f32 / unsigned_one),
        B::UnpackHalf2x16 => unpack(&|field| f16::from_bits(field as u16).to_f32_const()),
        B::PackDouble2x32 | B::UnpackDouble2x32 => value.words.into(),
        _ => return None,
    })
}
