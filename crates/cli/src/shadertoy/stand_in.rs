//! Pictures that take the place of the site's, in integer or exactly rounded arithmetic.

use std::array::from_fn;

use image::{Rgba, RgbaImage};
use quadrille::authoring::Dimension;

use crate::matrix::{Vector, normalize};
use crate::scene::cube_face;

#[derive(Clone, Copy)]
pub enum Pattern {
    /// White noise. As on the site, green and alpha repeat red and blue 37 texels across and 17 down, which
    /// lets a shader read two slices of 3D noise at once.
    Noise,
    /// Noise without low frequencies.
    BlueNoise,
    /// The 8 by 8 matrix of ordered dithering.
    Bayer,
    /// A box for each character of a font: coverage in red, and in alpha a distance that is 0.5 at the edge.
    Glyphs,
    /// Clouds around a mean colour, which tile.
    Mottled([u8; 3]),
    /// The same over a sphere, and brighter above.
    Sky([u8; 3]),
}

impl Pattern {
    /// A volume is as deep as it is wide.
    pub fn layers(self, dimension: Dimension, size @ [width, height]: [u32; 2]) -> Vec<RgbaImage> {
        let count = match dimension {
            Dimension::D2 => 1,
            Dimension::Cube => 6,
            Dimension::D3 => width,
        };
        (0..count)
            .map(|z| RgbaImage::from_fn(width, height, |x, y| Rgba(self.texel([x, y, z], size))))
            .collect()
    }

    fn texel(self, [x, y, z]: [u32; 3], [width, height]: [u32; 2]) -> [u8; 4] {
        match self {
            Pattern::Noise => {
                let [red, _, blue, _] = hash([x, y, z]);
                let [green, _, alpha, _] = hash([x.wrapping_sub(37) % width, y.wrapping_sub(17) % height, z]);
                [red, green, blue, alpha]
            }
            // The R2 sequence, with a different phase in each channel.
            Pattern::BlueNoise => from_fn(|channel| {
                let [x, y] = if channel % 2 == 0 { [x, y] } else { [y, x] };
                let sum = x.wrapping_mul(0xC13F_A9A9).wrapping_add(y.wrapping_mul(0x91E1_0DA5));
                (sum.wrapping_mul(1 + channel as u32 / 2) >> 24) as u8 ^ (hash([x, y, 1])[channel] & 7)
            }),
            Pattern::Bayer => {
                let rank = (0..3).fold(0, |rank, bit| rank << 2 | ((x ^ y) >> bit & 1) << 1 | y >> bit & 1);
                [4 * rank as u8; 4]
            }
            Pattern::Glyphs => {
                let is_space = (x / 64, y / 64) == (0, 2);
                let [across, down] = [x, y].map(|n| (n as i32 % 64 * 2 - 63).abs());
                let distance = if is_space { 64 } else { (across - 20).max(down - 32).abs() - 5 };
                [if distance < 0 { 255 } else { 0 }, 128, 128, (128 + 2 * distance).min(255) as u8]
            }
            Pattern::Mottled(mean) => tinted(
                mean,
                2.0 * clouds([f64::from(x) / f64::from(width), f64::from(y) / f64::from(height), 0.0]),
            ),
            Pattern::Sky(mean) => {
                let pixel = [f64::from(x) + 0.5, f64::from(y) + 0.5, 1.0];
                let direction = normalize(cube_face(z, width).transform(pixel));
                tinted(mean, (1.0 + 0.6 * direction[1]) * (0.5 + clouds(direction.map(|n| 0.25 * n + 0.5))))
            }
        }
    }
}

fn tinted(mean: [u8; 3], brightness: f64) -> [u8; 4] {
    let [red, green, blue] = mean.map(|channel| (f64::from(channel) * brightness) as u8);
    [red, green, blue, 255]
}

fn hash([x, y, z]: [u32; 3]) -> [u8; 4] {
    let mix = |n: u32| (n ^ n >> 16).wrapping_mul(0x045D_9F3B);
    let mixed = mix(mix(mix(x.wrapping_add(0x9E37_79B9)).wrapping_add(y)).wrapping_add(z));
    (mix(mixed) ^ mixed >> 15).to_le_bytes()
}

/// Octaves of value noise, with a mean of one half and a period of 1.
fn clouds(point: Vector) -> f64 {
    const OCTAVES: [(u32, f64); 4] = [(4, 0.35), (12, 0.3), (36, 0.2), (108, 0.15)];
    let octave = |cells: u32| {
        let scaled = point.map(|n| n * f64::from(cells));
        let (cell, within) = (scaled.map(|n| n as u32), scaled.map(|n| n - f64::from(n as u32)));
        let corner = |corner: u32| {
            let at: [u32; 3] = from_fn(|axis| corner >> axis & 1);
            let weight: f64 = (0..3).map(|i| if at[i] == 1 { within[i] } else { 1.0 - within[i] }).product();
            weight * f64::from(hash(from_fn(|i| (cell[i] + at[i]) % cells + cells))[0]) / 255.0
        };
        (0..if within[2] == 0.0 { 4 } else { 8 }).map(corner).sum::<f64>()
    };
    OCTAVES.into_iter().map(|(cells, weight)| weight * octave(cells)).sum()
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn green_noise_is_red_noise_moved_by_37_and_17() {
        let noise = Pattern::Noise.layers(Dimension::D2, [256; 2]).remove(0);
        assert!(
            noise
                .enumerate_pixels()
                .all(|(x, y, texel)| texel[0] == noise[((x + 37) % 256, (y + 17) % 256)][1])
        );
        let mean = noise.pixels().map(|texel| f64::from(texel[0])).sum::<f64>() / 65536.0;
        assert!((mean - 127.5).abs() < 1.0, "{mean}");
    }

    #[test]
    fn the_dither_matrix_has_each_rank_once() {
        let mut ranks: Vec<_> =
            Pattern::Bayer.layers(Dimension::D2, [8; 2])[0].pixels().map(|it| it[0] / 4).collect();
        assert_eq!(ranks[..4], [0, 32, 8, 40]);
        ranks.sort_unstable();
        assert!(ranks.into_iter().eq(0..64));
    }
}
