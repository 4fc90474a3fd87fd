//! How a texture is read.

use std::ops::RangeInclusive;

use quadrille_types::{ImageDesc, TextureView};

use crate::{Compare, Filter, Swizzle, Wrap};

/// How a [`crate::Texture`] is read. By default it repeats, and is filtered linearly within and between
/// the levels that it has. Integer formats are never filtered.
///
/// ```
/// use quadrille::{Filter, Sampler, Wrap};
///
/// let pixel_art = Sampler::new().filter(Filter::Nearest).wrap(Wrap::ClampToEdge);
/// let road = Sampler::new().anisotropy(8.0);
/// assert_ne!(pixel_art, road);
/// ```
#[derive(Clone, Copy, Debug, PartialEq)]
#[must_use]
pub struct Sampler(TextureView);

impl Default for Sampler {
    fn default() -> Self {
        Sampler(TextureView::default()).filter(Filter::Linear).compare(Compare::LessEqual)
    }
}

impl Sampler {
    /// The default.
    pub fn new() -> Self {
        Self::default()
    }

    /// Sets the filter for magnifying, for minifying and between levels.
    pub fn filter(self, filter: Filter) -> Self {
        self.magnify(filter).minify(filter).mipmap(Some(filter))
    }

    /// Sets the filter for texels that are larger than pixels.
    pub fn magnify(mut self, filter: Filter) -> Self {
        self.0.sampler.magnify = filter;
        self
    }

    /// Sets the filter for texels that are smaller than pixels.
    pub fn minify(mut self, filter: Filter) -> Self {
        self.0.sampler.minify = filter;
        self
    }

    /// Sets the filter between levels. `None` reads only the first level.
    pub fn mipmap(mut self, filter: Option<Filter>) -> Self {
        self.0.sampler.mipmap = filter;
        self
    }

    /// Sets what coordinates outside the texture read, on every axis.
    pub fn wrap(self, wrap: Wrap) -> Self {
        self.wrap_axes([wrap; 3])
    }

    /// Sets that for x, y and z apart.
    pub fn wrap_axes(mut self, wrap: [Wrap; 3]) -> Self {
        self.0.sampler.wrap = wrap;
        self
    }

    /// Lets a surface that is seen at a slant take up to so many samples, from 1 to 16.
    pub fn anisotropy(mut self, samples: f32) -> Self {
        self.0.sampler.max_anisotropy = samples;
        self
    }

    /// Sets how a shadow sampler compares its reference with each texel, in place of
    /// [`Compare::LessEqual`]. Other samplers read depth as it is.
    pub fn compare(mut self, compare: Compare) -> Self {
        self.0.sampler.compare = Some(compare);
        self
    }

    /// Hides all other levels: the first of these is the shader's level 0.
    pub fn levels(mut self, levels: RangeInclusive<u32>) -> Self {
        (self.0.base_level, self.0.max_level) = levels.into_inner();
        self
    }

    /// Clamps the level of detail.
    pub fn lod_range(mut self, range: RangeInclusive<f32>) -> Self {
        (self.0.sampler.min_lod, self.0.sampler.max_lod) = range.into_inner();
        self
    }

    /// Sets where the shader's red, green, blue and alpha come from.
    pub fn swizzle(mut self, swizzle: [Swizzle; 4]) -> Self {
        self.0.swizzle = swizzle;
        self
    }

    pub(super) fn view(self, desc: &ImageDesc, shadow: bool) -> TextureView {
        let mut view = self.0;
        let state = &mut view.sampler;
        state.compare = state.compare.filter(|_| shadow);
        state.mipmap = state.mipmap.filter(|_| desc.levels > 1);
        view.base_level = view.base_level.min(desc.levels - 1);
        view.max_level = view.max_level.max(view.base_level);
        if shadow {
            // The shadow functions of GLSL 1.10 give the comparison as a luminance.
            let [first, ..] = view.swizzle;
            view.swizzle = [first, first, first, Swizzle::One];
        }
        view
    }
}
