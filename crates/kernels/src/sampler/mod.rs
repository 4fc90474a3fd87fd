//! The texture functions of GLSL, as IR.
//!
//! A [`SamplerKey`] holds what changes a lookup's code, and a [`Descriptor`] the numbers that the
//! code reads. A filtered lookup goes from coordinates to a level of detail ([`lod`]), to a place
//! in the image's atlas ([`place`], [`cube`]), to the texels there ([`taps`]), to their weighted
//! mean ([`filter`]). Every address is inside the image whatever the lanes hold, NaN included.

mod cube;
mod descriptor;
mod filter;
mod key;
mod level;
mod lod;
mod place;
mod taps;
mod unfiltered;

pub use descriptor::Descriptor;
pub use key::SamplerKey;
use key::State;
use quadrille_ir::{Bool, Builder, F32, I32, Ptr};
use quadrille_shader::hir::{Dimension, SamplerType, Scalar};
use quadrille_types::{ImageDesc, RowLayout, Swizzle, TextureView};

use crate::texel;

/// `base` is the address of the image's memory.
pub fn describe(
    desc: &ImageDesc,
    layout: &RowLayout,
    view: &TextureView,
    base: usize,
) -> (SamplerKey, Descriptor) {
    (SamplerKey::new(desc, view), Descriptor::new(desc, layout, view, base))
}

/// A sampler variable and what is bound to it. An image of another shape counts as none.
#[derive(Clone, Copy, Debug)]
pub struct Texture<'b> {
    pub key: SamplerKey,
    /// The [`Descriptor`] that was made with `key`, in fixed memory.
    pub descriptor: Ptr<'b>,
    pub ty: SamplerType,
}

/// The arguments that filtered lookups and gathers share.
#[derive(Clone, Copy, Debug)]
pub struct Lookup<'a, 'b> {
    /// After projection; then the layer of an array.
    pub coordinates: &'a [F32<'b>],
    /// The depth that a shadow sampler compares.
    pub reference: Option<F32<'b>>,
    /// In texels, for each coordinate; or empty.
    pub offset: &'a [I32<'b>],
    /// The lanes whose results are used, if not all. The others may get a cheaper result.
    pub active: Option<Bool<'b>>,
}

/// Where the level of detail comes from.
#[derive(Clone, Copy, Debug)]
pub enum Lod<'a, 'b> {
    /// The differences within each quad.
    Implicit,
    /// The same, plus a bias.
    Bias(F32<'b>),
    Explicit(F32<'b>),
    /// The coordinates' derivatives in x and in y.
    Gradients(&'a [F32<'b>], &'a [F32<'b>]),
}

/// A filtered texel as raw words. A comparison's result is the first.
pub fn sample<'b>(
    b: &'b Builder,
    texture: Texture<'b>,
    lookup: &Lookup<'_, 'b>,
    lod: Lod<'_, 'b>,
) -> [I32<'b>; 4] {
    let Some(sampler) = Sampler::new(b, texture) else { return unbound(b, texture) };
    sampler.swizzle(sampler.sample(lookup, lod))
}

/// One component of each of the four texels that a bilinear lookup at the base level would read.
pub fn gather<'b>(
    b: &'b Builder,
    texture: Texture<'b>,
    lookup: &Lookup<'_, 'b>,
    component: u8,
) -> [I32<'b>; 4] {
    let Some(sampler) = Sampler::new(b, texture) else {
        return [unbound(b, texture)[usize::from(component)]; 4];
    };
    sampler.gather(lookup).map(|texel| sampler.swizzle(texel)[usize::from(component)])
}

/// The lower left texel of a [`gather`] at each of four offsets.
pub fn gather_offsets<'b>(
    b: &'b Builder,
    texture: Texture<'b>,
    lookup: &Lookup<'_, 'b>,
    component: u8,
    offsets: [[I32<'b>; 2]; 4],
) -> [I32<'b>; 4] {
    offsets.map(|offset| gather(b, texture, &Lookup { offset: &offset, ..*lookup }, component)[3])
}

/// One texel by its coordinates and then its layer. Outside the image its channels are zero.
pub fn fetch<'b>(
    b: &'b Builder,
    texture: Texture<'b>,
    coordinates: &[I32<'b>],
    level: I32<'b>,
    offset: &[I32<'b>],
) -> [I32<'b>; 4] {
    let Some(sampler) = Sampler::new(b, texture) else { return unbound(b, texture) };
    sampler.swizzle(sampler.fetch(coordinates, level, offset))
}

/// The sides of a level, then the layers of an array. Without an image each is 1.
pub fn size<'b>(b: &'b Builder, texture: Texture<'b>, level: I32<'b>) -> [I32<'b>; 3] {
    Sampler::new(b, texture).map_or([b.i32(1); 3], |sampler| sampler.size(level))
}

/// The level that a lookup would read, and its level of detail before clamping.
pub fn query_lod<'b>(b: &'b Builder, texture: Texture<'b>, coordinates: &[F32<'b>]) -> [F32<'b>; 2] {
    Sampler::new(b, texture).map_or([b.f32(0.0); 2], |sampler| sampler.query_lod(coordinates))
}

fn unbound<'b>(b: &'b Builder, texture: Texture<'b>) -> [I32<'b>; 4] {
    [0, 0, 0, texel::one(texture.ty.scalar != Scalar::Float)].map(|word| b.u32(word))
}

/// A [`Texture`] with an image that suits it.
#[derive(Clone, Copy)]
struct Sampler<'b> {
    b: &'b Builder,
    state: State,
    descriptor: Ptr<'b>,
    dimension: Dimension,
}

impl<'b> Sampler<'b> {
    fn new(b: &'b Builder, texture: Texture<'b>) -> Option<Sampler<'b>> {
        let state = texture.key.state_for(texture.ty)?;
        Some(Sampler { b, state, descriptor: texture.descriptor, dimension: texture.ty.dimension })
    }

    /// The coordinates that are not a layer.
    fn axes(&self) -> usize {
        self.dimension.coordinates().into()
    }

    fn swizzle(&self, texel: [I32<'b>; 4]) -> [I32<'b>; 4] {
        self.state.swizzle.map(|source| match source {
            Swizzle::Red => texel[0],
            Swizzle::Green => texel[1],
            Swizzle::Blue => texel[2],
            Swizzle::Alpha => texel[3],
            Swizzle::Zero => self.b.i32(0),
            Swizzle::One => self.b.u32(texel::one(self.state.format.is_integer())),
        })
    }
}
