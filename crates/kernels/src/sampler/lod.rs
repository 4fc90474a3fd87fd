//! The level of detail: "Scale Factor and Level of Detail" in OpenGL ES 3.0. It is kept in steps.

use quadrille_ir::{Bool, F32, I32};
use quadrille_shader::hir::Dimension;
use quadrille_types::Filter;
use quadrille_types::limits::MAX_LOD_BIAS;
use smallvec::SmallVec;

use super::cube;
use super::descriptor::field;
use super::lookup::{Lod, Sampler};
use super::steps::STEPS;

/// One value for each coordinate.
pub(super) type Vector<'b> = SmallVec<[F32<'b>; 3]>;

pub(super) struct Detail<'b> {
    /// Before clamping.
    pub lod: F32<'b>,
    /// Four to the power of the level of detail, if nothing was added to that.
    squared_scale: Option<F32<'b>>,
    /// Whether the lanes of a quad agree.
    pub per_quad: bool,
    pub line: Option<Line<'b>>,
}

impl<'b> Detail<'b> {
    fn of_scale(squared: F32<'b>, per_quad: bool) -> Self {
        let bits = squared.min(f32::MAX).to_bits();
        Detail {
            lod: logarithm(bits, 127.0, STEPS / 2.0),
            squared_scale: Some(squared),
            per_quad,
            line: None,
        }
    }
}

/// Where a lookup lies between two levels.
#[derive(Clone, Copy)]
pub(super) enum Fraction<'b> {
    Steps(I32<'b>),
    /// The last bit of the squared scale's exponent and the top of its mantissa, in their places.
    ScaleBits(I32<'b>),
}

impl<'b> Fraction<'b> {
    pub fn is_positive(self) -> Bool<'b> {
        let (Fraction::Steps(bits) | Fraction::ScaleBits(bits)) = self;
        bits.gt(0)
    }

    /// The weight of the second level.
    pub fn weight(self) -> F32<'b> {
        match self {
            Fraction::Steps(steps) => steps.to_float() * (1.0 / STEPS),
            Fraction::ScaleBits(bits) => logarithm(bits, 0.0, 0.5),
        }
    }
}

/// The long side of a pixel's footprint, along which anisotropic filtering spreads its samples.
pub(super) struct Line<'b> {
    /// A whole number from 1.
    pub samples: F32<'b>,
    pub span: Vector<'b>,
}

impl<'b> Sampler<'b> {
    /// The level of detail, with the shader's bias and the sampler's.
    pub(super) fn detail(&self, coordinates: &[F32<'b>], lod: Lod<'_, 'b>) -> Detail<'b> {
        if !self.state.biased {
            return self.unbiased_detail(coordinates, lod);
        }
        let own: F32 = field!(self, lod_bias);
        if let Lod::Bias(bias) = lod {
            let detail = self.unbiased_detail(coordinates, Lod::Bias(bias + own));
            return Detail { per_quad: bias.as_const().is_some(), ..detail };
        }
        let detail = self.unbiased_detail(coordinates, lod);
        let lod = own.clamp(-MAX_LOD_BIAS, MAX_LOD_BIAS).mul_add(STEPS, detail.lod);
        Detail { lod, squared_scale: None, ..detail }
    }

    fn unbiased_detail(&self, coordinates: &[F32<'b>], lod: Lod<'_, 'b>) -> Detail<'b> {
        let coordinates = &coordinates[..self.axes()];
        match lod {
            Lod::Explicit(lod) => {
                Detail { lod: lod * STEPS, squared_scale: None, per_quad: false, line: None }
            }
            Lod::Gradients(dx, dy) => self.detail_from(coordinates, [dx, dy], false),
            Lod::Bias(bias) => {
                let detail = self.unbiased_detail(coordinates, Lod::Implicit);
                let lod = bias.clamp(-MAX_LOD_BIAS, MAX_LOD_BIAS).mul_add(STEPS, detail.lod);
                Detail { lod, squared_scale: None, per_quad: bias.as_const().is_some(), ..detail }
            }
            Lod::Implicit if self.axes() == 2 && !self.state.anisotropic => {
                let [u, v] = [0, 1].map(|i| coordinates[i] * self.texels_along(i));
                // The four derivatives side by side in each quad: du/dx, du/dy, dv/dx, dv/dy.
                let slopes = u.shuffle_quads(v, [1, 2, 5, 6]) - u.shuffle_quads(v, [0, 0, 4, 4]);
                let squares = slopes * slopes;
                let lengths = squares + squares.swizzle_quads([2, 3, 0, 1]);
                let longest = lengths.max(lengths.swizzle_quads([1, 0, 3, 2]));
                Detail::of_scale(longest, true)
            }
            Lod::Implicit => {
                let first: Vector = coordinates.iter().map(|c| c.swizzle_quads([0; 4])).collect();
                let [dx, dy] = [1, 2].map(|lane| {
                    let differences = coordinates.iter().zip(&first);
                    differences.map(|(c, &first)| c.swizzle_quads([lane; 4]) - first).collect::<Vector>()
                });
                self.detail_from(&first, [&dx, &dy], true)
            }
        }
    }

    fn detail_from(&self, coordinates: &[F32<'b>], slopes: [&[F32<'b>]; 2], per_quad: bool) -> Detail<'b> {
        let [x, y] = slopes.map(|slope| self.squared_length(coordinates, slope));
        if !self.state.anisotropic {
            return Detail::of_scale(x.max(y), per_quad);
        }
        // "Texture Minification" in EXT_texture_filter_anisotropic; a texel needs only one sample.
        let (longest, shortest) = (x.max(y), x.min(y).max(1.0));
        let most: F32 = field!(self, max_anisotropy);
        let samples = ((longest / shortest).sqrt() - 1.0 / 16.0).ceil().clamp(1.0, most.floor());
        let span = (0..self.axes()).map(|i| x.gt(y).select(slopes[0][i], slopes[1][i])).collect();
        Detail {
            line: Some(Line { samples, span }),
            ..Detail::of_scale(longest / (samples * samples), per_quad)
        }
    }

    /// In texels of the base level.
    fn squared_length(&self, coordinates: &[F32<'b>], slope: &[F32<'b>]) -> F32<'b> {
        let texels: Vector = if self.dimension == Dimension::Cube {
            let [direction, change] = [coordinates, slope].map(|v| [v[0], v[1], v[2]]);
            cube::slope(direction, change).iter().map(|&x| x * self.texels_along(0)).collect()
        } else {
            (0..self.axes()).map(|i| slope[i] * self.texels_along(i)).collect()
        };
        texels[1..].iter().fold(texels[0] * texels[0], |sum, &x| x.mul_add(x, sum))
    }

    /// The texels of the base level in a coordinate of 1.
    fn texels_along(&self, axis: usize) -> F32<'b> {
        if self.dimension == Dimension::Rect { self.b.f32(1.0) } else { field!(self, size[axis]) }
    }

    /// Whether a level of detail calls for the magnification filter.
    pub(super) fn magnifies(&self, lod: F32<'b>) -> Bool<'b> {
        let [low, high]: [F32; 2] = [0, 1].map(|i: usize| field!(self, lod_range[i]));
        lod.clamp(low, high).le(0.0)
    }

    /// The first level to read, and how far towards the next the lookup lies if that is read too.
    pub(super) fn choose_level(&self, detail: &Detail<'b>) -> (I32<'b>, Option<Fraction<'b>>) {
        let Some(filter) = self.state.mipmap else { return (self.b.i32(0), None) };
        let Some(squared) = detail.squared_scale else {
            let steps = self.clamp_to_levels(detail.lod).round_to_int();
            return match filter {
                Filter::Nearest => ((steps + (STEPS as i32 / 2 - 1)) >> 8, None),
                _ => (steps >> 8, Some(Fraction::Steps(steps & 0xff))),
            };
        };
        // The level is half the exponent, so only a lookup between levels needs a logarithm.
        let [low, high]: [F32; 2] = [0, 1].map(|i: usize| field!(self, squared_scale_range[i]));
        let bits = squared.clamp(low, high).to_bits();
        let one = 1f32.to_bits() as i32;
        if filter == Filter::Nearest {
            return ((bits - (one - 0x7f_ffff)) >> 24, None);
        }
        let rounded = bits - (one - 0x8000);
        (rounded >> 24, Some(Fraction::ScaleBits(rounded & 0xff_0000)))
    }

    /// A level of detail within the sampler's limits and the image's levels.
    fn clamp_to_levels(&self, lod: F32<'b>) -> F32<'b> {
        let [low, high]: [F32; 2] = [0, 1].map(|i: usize| field!(self, level_range[i]));
        lod.clamp(low, high)
    }

    pub(super) fn query_lod(&self, coordinates: &[F32<'b>]) -> [F32<'b>; 2] {
        let lod = self.detail(coordinates, Lod::Implicit).lod;
        let level = self.clamp_to_levels(lod) * (1.0 / STEPS);
        let level = match self.state.mipmap {
            None => self.b.f32(0.0),
            Some(Filter::Nearest) => (level + 0.5).ceil() - 1.0,
            Some(_) => level,
        };
        [level, lod * (1.0 / STEPS)]
    }
}

/// `scale` times the binary logarithm, to within 0.008, of a float whose exponent has this bias.
fn logarithm(bits: I32<'_>, bias: f32, scale: f32) -> F32<'_> {
    // A float's bits are its logarithm, joined by straight lines between the powers of two.
    // A parabola that is zero at both ends makes up the difference.
    let height = 11.0 / 32.0 * scale;
    // Without a bias the exponent is 0 or 1, and setting it to 127 needs no mask.
    let fraction = if bias == 0.0 { bits } else { bits & 0x007f_ffff };
    let mantissa = (fraction | 0x3f80_0000).as_float();
    let bulge = mantissa.mul_add(-height, 3.0 * height).mul_add(mantissa, -2.0 * height - bias * scale);
    bits.to_float().mul_add(scale / (1 << 23) as f32, bulge)
}
