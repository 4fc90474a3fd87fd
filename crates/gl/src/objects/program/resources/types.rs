//! OpenGL's names for GLSL's types.

use quadrille_glsl::hir::{Dimension, Numeric, Scalar};
use quadrille_glsl::program::BasicType;

use crate::names::gl::*;

/// By dimension and whether it is an array: the float, shadow, signed and unsigned types.
#[rustfmt::skip]
const SAMPLERS: [((Dimension, bool), [u32; 4]); 11] = [
    ((Dimension::D1, false), [SAMPLER_1D, SAMPLER_1D_SHADOW, INT_SAMPLER_1D, UNSIGNED_INT_SAMPLER_1D]),
    ((Dimension::D2, false), [SAMPLER_2D, SAMPLER_2D_SHADOW, INT_SAMPLER_2D, UNSIGNED_INT_SAMPLER_2D]),
    ((Dimension::D3, false), [SAMPLER_3D, NONE, INT_SAMPLER_3D, UNSIGNED_INT_SAMPLER_3D]),
    ((Dimension::Cube, false), [SAMPLER_CUBE, SAMPLER_CUBE_SHADOW, INT_SAMPLER_CUBE, UNSIGNED_INT_SAMPLER_CUBE]),
    ((Dimension::Buffer, false), [SAMPLER_BUFFER, NONE, INT_SAMPLER_BUFFER, UNSIGNED_INT_SAMPLER_BUFFER]),
    ((Dimension::Rect, false),
        [SAMPLER_2D_RECT, SAMPLER_2D_RECT_SHADOW, INT_SAMPLER_2D_RECT, UNSIGNED_INT_SAMPLER_2D_RECT]),
    ((Dimension::D1, true),
        [SAMPLER_1D_ARRAY, SAMPLER_1D_ARRAY_SHADOW, INT_SAMPLER_1D_ARRAY, UNSIGNED_INT_SAMPLER_1D_ARRAY]),
    ((Dimension::D2, true),
        [SAMPLER_2D_ARRAY, SAMPLER_2D_ARRAY_SHADOW, INT_SAMPLER_2D_ARRAY, UNSIGNED_INT_SAMPLER_2D_ARRAY]),
    ((Dimension::Cube, true), [
        SAMPLER_CUBE_MAP_ARRAY, SAMPLER_CUBE_MAP_ARRAY_SHADOW,
        INT_SAMPLER_CUBE_MAP_ARRAY, UNSIGNED_INT_SAMPLER_CUBE_MAP_ARRAY,
    ]),
    ((Dimension::Multisample, false),
        [SAMPLER_2D_MULTISAMPLE, NONE, INT_SAMPLER_2D_MULTISAMPLE, UNSIGNED_INT_SAMPLER_2D_MULTISAMPLE]),
    ((Dimension::Multisample, true), [
        SAMPLER_2D_MULTISAMPLE_ARRAY, NONE,
        INT_SAMPLER_2D_MULTISAMPLE_ARRAY, UNSIGNED_INT_SAMPLER_2D_MULTISAMPLE_ARRAY,
    ]),
];

/// In the order of their names, which run from `GL_IMAGE_1D` on for floats, and likewise for the integers.
const IMAGES: [(Dimension, bool); 11] = [
    (Dimension::D1, false),
    (Dimension::D2, false),
    (Dimension::D3, false),
    (Dimension::Rect, false),
    (Dimension::Cube, false),
    (Dimension::Buffer, false),
    (Dimension::D1, true),
    (Dimension::D2, true),
    (Dimension::Cube, true),
    (Dimension::Multisample, false),
    (Dimension::Multisample, true),
];

pub(super) fn type_name(ty: BasicType) -> u32 {
    const MATRICES: [[u32; 3]; 3] = [
        [FLOAT_MAT2, FLOAT_MAT2x3, FLOAT_MAT2x4],
        [FLOAT_MAT3x2, FLOAT_MAT3, FLOAT_MAT3x4],
        [FLOAT_MAT4x2, FLOAT_MAT4x3, FLOAT_MAT4],
    ];
    const DOUBLE_MATRICES: [[u32; 3]; 3] = [
        [DOUBLE_MAT2, DOUBLE_MAT2x3, DOUBLE_MAT2x4],
        [DOUBLE_MAT3x2, DOUBLE_MAT3, DOUBLE_MAT3x4],
        [DOUBLE_MAT4x2, DOUBLE_MAT4x3, DOUBLE_MAT4],
    ];
    match ty {
        BasicType::AtomicCounter => UNSIGNED_INT_ATOMIC_COUNTER,
        BasicType::Image(image) => {
            let first = match image.scalar {
                Scalar::Int => INT_IMAGE_1D,
                Scalar::Uint => UNSIGNED_INT_IMAGE_1D,
                _ => IMAGE_1D,
            };
            let shape = IMAGES.iter().position(|&shape| shape == (image.dimension, image.arrayed));
            shape.map_or(NONE, |shape| first + shape as u32)
        }
        BasicType::Numeric(Numeric { columns: columns @ 2.., rows, scalar }) => {
            let matrices = if scalar == Scalar::Double { DOUBLE_MATRICES } else { MATRICES };
            matrices[usize::from(columns) - 2][usize::from(rows) - 2]
        }
        BasicType::Numeric(Numeric { scalar, rows, .. }) => {
            let vectors = match scalar {
                Scalar::Float => [FLOAT, FLOAT_VEC2, FLOAT_VEC3, FLOAT_VEC4],
                Scalar::Double => [DOUBLE, DOUBLE_VEC2, DOUBLE_VEC3, DOUBLE_VEC4],
                Scalar::Int => [INT, INT_VEC2, INT_VEC3, INT_VEC4],
                Scalar::Uint => [UNSIGNED_INT, UNSIGNED_INT_VEC2, UNSIGNED_INT_VEC3, UNSIGNED_INT_VEC4],
                Scalar::Bool => [BOOL, BOOL_VEC2, BOOL_VEC3, BOOL_VEC4],
            };
            vectors[usize::from(rows) - 1]
        }
        BasicType::Sampler(sampler) => {
            let row = SAMPLERS.iter().find(|row| row.0 == (sampler.dimension, sampler.arrayed));
            let [float, shadow, signed, unsigned] = row.map_or([NONE; 4], |row| row.1);
            match sampler.scalar {
                Scalar::Int => signed,
                Scalar::Uint => unsigned,
                _ if sampler.shadow => shadow,
                _ => float,
            }
        }
    }
}
