//! The arguments of a lookup, and the sampler that the other modules add their steps to.

use quadrille_ir::{Bool, Builder, F32, I32, Ptr};
use quadrille_shader::hir::{Dimension, SamplerType};
use quadrille_types::{Format, Swizzle};

use super::key::{SamplerKey, State};
use crate::texel;

/// A sampler variable and what is bound to it. An image of another shape counts as none.
#[derive(Clone, Copy, Debug)]
pub struct Texture<'b> {
    pub key: SamplerKey,
    /// The [`super::Descriptor`] that was made with `key`, in fixed memory.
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

/// A [`Texture`] with an image in rows that suits it.
#[derive(Clone, Copy)]
pub(super) struct Sampler<'b> {
    pub b: &'b Builder,
    pub state: State,
    pub descriptor: Ptr<'b>,
    pub dimension: Dimension,
}

impl<'b> Sampler<'b> {
    pub fn new(b: &'b Builder, texture: Texture<'b>) -> Option<Sampler<'b>> {
        let state = texture.key.state_for(texture.ty)?;
        Some(Sampler { b, state, descriptor: texture.descriptor, dimension: texture.ty.dimension })
    }

    /// The coordinates that are not a layer.
    pub fn axes(&self) -> usize {
        self.dimension.coordinates().into()
    }

    pub fn swizzle(&self, texel: [I32<'b>; 4]) -> [I32<'b>; 4] {
        swizzle(self.state.format, self.state.swizzle, texel)
    }
}

pub(super) fn swizzle(format: Format, sources: [Swizzle; 4], texel: [I32<'_>; 4]) -> [I32<'_>; 4] {
    let b = texel[0].builder();
    sources.map(|source| match source {
        Swizzle::Red => texel[0],
        Swizzle::Green => texel[1],
        Swizzle::Blue => texel[2],
        Swizzle::Alpha => texel[3],
        Swizzle::Zero => b.i32(0),
        Swizzle::One => b.u32(texel::one(format.is_integer())),
    })
}
