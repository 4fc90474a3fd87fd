//! The level of detail: "Scale Factor and Level of Detail" in OpenGL ES 3.0. It is kept in steps.

use quadrille_frontend::hir::Dimension;
use quadrille_ir::F32;
use quadrille_types::Filter;
use quadrille_types::limits::MAX_LOD_BIAS;
use smallvec::SmallVec;

use super::descriptor::field;
use super::place::STEPS;
use super::{Lod, Sampler, cube};

/// One value for each coordinate.
pub(super) type Vector<'b> = SmallVec<[F32<'b>; 3]>;

pub(super) struct Detail<'b> {
    /// Before clamping.
    pub lod: F32<'b>,
    /// Whether the lanes of a quad agree.
    pub per_quad: bool,
    pub line: Option<Line<'b>>,
}

/// The long side of a pixel's footprint, along which anisotropic filtering spreads its samples.
pub(super) struct Line<'b> {
    /// A whole number from 1.
    pub samples: F32<'b>,
    pub span: Vector<'b>,
}

impl<'b> Sampler<'b> {
    pub(super) fn detail(&self, coordinates: &[F32<'b>], lod: Lod<'_, 'b>) -> Detail<'b> {
        let coordinates = &coordinates[..self.axes()];
        match lod {
            Lod::Explicit(lod) => Detail { lod: lod * STEPS, per_quad: false, line: None },
            Lod::Gradients(dx, dy) => self.detail_from(coordinates, [dx, dy], false),
            Lod::Bias(bias) => {
                let detail = self.detail(coordinates, Lod::Implicit);
                let lod = bias.clamp(-MAX_LOD_BIAS, MAX_LOD_BIAS).mul_add(STEPS, detail.lod);
                Detail { lod, per_quad: bias.as_const().is_some(), ..detail }
            }
            Lod::Implicit if self.axes() == 2 && !self.state.anisotropic => {
                let [u, v] = [0, 1].map(|i| coordinates[i] * self.texels_along(i));
                // The four derivatives side by side in each quad: du/dx, du/dy, dv/dx, dv/dy.
                let slopes = u.shuffle_quads(v, [1, 2, 5, 6]) - u.shuffle_quads(v, [0, 0, 4, 4]);
                let squares = slopes * slopes;
                let lengths = squares + squares.swizzle_quads([2, 3, 0, 1]);
                let longest = lengths.max(lengths.swizzle_quads([1, 0, 3, 2]));
                Detail { lod: lod_of(longest), per_quad: true, line: None }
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
            return Detail { lod: lod_of(x.max(y)), per_quad, line: None };
        }
        // "Texture Minification" in EXT_texture_filter_anisotropic; a texel needs only one sample.
        let (longest, shortest) = (x.max(y), x.min(y).max(1.0));
        let most: F32 = field!(self, max_anisotropy);
        let samples = ((longest / shortest).sqrt() - 1.0 / 16.0).ceil().clamp(1.0, most.floor());
        let span = (0..self.axes()).map(|i| x.gt(y).select(slopes[0][i], slopes[1][i])).collect();
        Detail { lod: lod_of(longest / (samples * samples)), per_quad, line: Some(Line { samples, span }) }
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
    pub(super) fn magnifies(&self, lod: F32<'b>) -> quadrille_ir::Bool<'b> {
        let [low, high]: [F32; 2] = [0, 1].map(|i: usize| field!(self, lod_range[i]));
        lod.clamp(low, high).le(0.0)
    }

    /// A level of detail within the sampler's limits and the image's levels.
    pub(super) fn clamp_to_levels(&self, lod: F32<'b>) -> F32<'b> {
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

/// Half the binary logarithm of a squared scale factor, in steps and within one of the truth.
fn lod_of(squared: F32<'_>) -> F32<'_> {
    // A float's bits are its logarithm, joined by straight lines between the powers of two.
    // A parabola that is zero at both ends makes up the difference.
    const BULGE: f32 = 11.0 / 32.0 * SCALE;
    const SCALE: f32 = STEPS / 2.0;
    let bits = squared.min(f32::MAX).to_bits();
    let mantissa = ((bits & 0x007f_ffff) | 0x3f80_0000).as_float();
    let bulge = mantissa.mul_add(-BULGE, 3.0 * BULGE).mul_add(mantissa, -2.0 * BULGE - 127.0 * SCALE);
    bits.to_float().mul_add(SCALE / (1 << 23) as f32, bulge)
}
