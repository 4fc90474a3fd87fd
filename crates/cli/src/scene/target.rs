//! The textures that passes draw to.

use anyhow::Result;
use quadrille::{Renderer, Texture};

use super::plan::{Size, TargetPlan};
use crate::matrix::Matrix;

pub struct Target {
    /// What was drawn last.
    pub front: Texture,
    /// What is drawn next, for a pass that reads its own last frame.
    back: Option<Texture>,
}

impl Target {
    pub fn new(
        renderer: &Renderer,
        plan: TargetPlan,
        frame: [u32; 2],
        has_mipmaps: bool,
        is_double: bool,
    ) -> Result<Target> {
        let builder = match plan.size {
            Size::Scaled(scale) => {
                let [width, height] = frame.map(|side| ((f64::from(side) * scale) as u32).max(1));
                Texture::flat(plan.format, width, height)
            }
            Size::Fixed([width, height]) => Texture::flat(plan.format, width, height),
            Size::Cube(side) => Texture::cube(plan.format, side),
        };
        let builder = if has_mipmaps { builder.mipmaps() } else { builder };
        let back = is_double.then(|| builder.clone().build(renderer)).transpose()?;
        Ok(Target { front: builder.build(renderer)?, back })
    }

    /// The texture to draw to.
    pub fn next(&self) -> &Texture {
        self.back.as_ref().unwrap_or(&self.front)
    }

    /// Makes what was drawn the texture that passes read.
    pub fn present(&mut self, renderer: &mut Renderer) -> Result<()> {
        if let Some(back) = &mut self.back {
            std::mem::swap(&mut self.front, back);
        }
        if self.front.levels() > 1 {
            renderer.generate_mipmaps(&self.front)?;
        }
        Ok(())
    }
}

/// Takes a place on a cube's face, in pixels and with a z of 1, to its direction from the centre.
pub fn cube_face(face: u32, side: u32) -> Matrix {
    // Where s and t grow, and where the face lies: table 3.21 of OpenGL ES 3.0.
    const AXES: [[[f64; 3]; 3]; 6] = [
        [[0.0, 0.0, -1.0], [0.0, -1.0, 0.0], [1.0, 0.0, 0.0]],
        [[0.0, 0.0, 1.0], [0.0, -1.0, 0.0], [-1.0, 0.0, 0.0]],
        [[1.0, 0.0, 0.0], [0.0, 0.0, 1.0], [0.0, 1.0, 0.0]],
        [[1.0, 0.0, 0.0], [0.0, 0.0, -1.0], [0.0, -1.0, 0.0]],
        [[1.0, 0.0, 0.0], [0.0, -1.0, 0.0], [0.0, 0.0, 1.0]],
        [[-1.0, 0.0, 0.0], [0.0, -1.0, 0.0], [0.0, 0.0, -1.0]],
    ];
    let ([s, t, centre], step) = (AXES[face as usize], 2.0 / f64::from(side));
    let corner = std::array::from_fn(|i| centre[i] - s[i] - t[i]);
    Matrix::of_axes([s.map(|n| n * step), t.map(|n| n * step), corner], 1.0)
}
