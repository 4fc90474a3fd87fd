//! The image functions. Their signatures follow from their form and their image.

use smallvec::smallvec;

use super::{Availability, IMAGES, Operation, Overload, since};
use crate::Extension as E;
use crate::hir::{AtomicOp, Dimension, ImageType, Scalar, Type};
use crate::language::Since;

/// What an image function does.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum ImageForm {
    Load,
    Store,
    Atomic(AtomicOp),
    CompareSwap,
    Size,
    Samples,
}

const ATOMICS: Availability =
    since(Since::both(320, 420).or(E::ArbShaderImageLoadStore).or(E::OesShaderImageAtomic));
const FLOAT_EXCHANGE: Availability =
    since(Since::both(320, 450).or(E::ArbEs31Compatibility).or(E::OesShaderImageAtomic));
const ALL: &[Scalar] = &[Scalar::Float, Scalar::Int, Scalar::Uint];
const INTEGERS: &[Scalar] = &[Scalar::Int, Scalar::Uint];

#[rustfmt::skip]
const FUNCTIONS: &[(&str, ImageForm, Availability, &[Scalar])] = &[
    ("imageLoad", ImageForm::Load, IMAGES, ALL),
    ("imageStore", ImageForm::Store, IMAGES, ALL),
    ("imageAtomicAdd", ImageForm::Atomic(AtomicOp::Add), ATOMICS, INTEGERS),
    ("imageAtomicMin", ImageForm::Atomic(AtomicOp::Min), ATOMICS, INTEGERS),
    ("imageAtomicMax", ImageForm::Atomic(AtomicOp::Max), ATOMICS, INTEGERS),
    ("imageAtomicAnd", ImageForm::Atomic(AtomicOp::And), ATOMICS, INTEGERS),
    ("imageAtomicOr", ImageForm::Atomic(AtomicOp::Or), ATOMICS, INTEGERS),
    ("imageAtomicXor", ImageForm::Atomic(AtomicOp::Xor), ATOMICS, INTEGERS),
    ("imageAtomicExchange", ImageForm::Atomic(AtomicOp::Exchange), ATOMICS, INTEGERS),
    ("imageAtomicExchange", ImageForm::Atomic(AtomicOp::Exchange), FLOAT_EXCHANGE, &[Scalar::Float]),
    ("imageAtomicCompSwap", ImageForm::CompareSwap, ATOMICS, INTEGERS),
    ("imageSize", ImageForm::Size, since(Since::both(310, 430).or(E::ArbShaderImageSize)), ALL),
    ("imageSamples", ImageForm::Samples, since(Since::desktop(450).or(E::ArbShaderTextureImageSamples)), ALL),
];

pub(super) fn names() -> impl Iterator<Item = (&'static str, Availability)> {
    FUNCTIONS.iter().map(|row| (row.0, row.2))
}

fn image_types(scalar: Scalar) -> impl Iterator<Item = ImageType> {
    use Dimension::{Buffer, Cube, D1, D2, D3, Multisample, Rect};
    let single = [D1, D2, D3, Cube, Rect, Buffer, Multisample].map(|dimension| (dimension, false));
    let layered = [D1, D2, Cube, Multisample].map(|dimension| (dimension, true));
    single.into_iter().chain(layered).map(move |(dimension, arrayed)| ImageType {
        dimension,
        arrayed,
        scalar,
    })
}

pub(super) fn add_overloads(name: &str, overloads: &mut Vec<Overload>) {
    for &(_, form, availability, scalars) in FUNCTIONS.iter().filter(|row| row.0 == name) {
        for image in scalars.iter().copied().flat_map(image_types) {
            let has_samples = image.dimension == Dimension::Multisample;
            let (word, texel) = (Type::vector(image.scalar, 1), Type::vector(image.scalar, 4));
            let axes = image.coordinates() - u8::from(image.dimension == Dimension::Cube && !image.arrayed);
            let (result, data): (_, &[_]) = match form {
                ImageForm::Load => (texel, &[]),
                ImageForm::Store => (Type::Void, &[texel]),
                ImageForm::Atomic(_) => (word, &[word]),
                ImageForm::CompareSwap => (word, &[word, word]),
                ImageForm::Size => (Type::vector(Scalar::Int, axes), &[]),
                ImageForm::Samples if has_samples => (Type::INT, &[]),
                ImageForm::Samples => continue,
            };
            let parameters = smallvec![Type::Image(image)];
            let mut overload =
                Overload { result, parameters, outputs: 0, operation: Operation::Image(form), availability };
            if !matches!(form, ImageForm::Size | ImageForm::Samples) {
                overload.parameters.push(Type::vector(Scalar::Int, image.coordinates()));
                overload.parameters.extend(has_samples.then_some(Type::INT));
            }
            overload.parameters.extend_from_slice(data);
            overloads.push(overload);
        }
    }
}
