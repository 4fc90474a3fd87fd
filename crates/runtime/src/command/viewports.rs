//! From viewports to their transformations, and the pixels that may be drawn through each.

use quadrille_kernels::stages::abi::{SUBPIXELS, ViewportTransform};
use quadrille_types::limits::{MAX_IMAGE_SIZE, MAX_VIEWPORTS};
use quadrille_types::{ClipDepth, Origin, Primitive, Rect, State, Viewport};

use super::Framebuffer;

/// The first and the last pixel that may be drawn.
type PixelBounds = [[i32; 2]; 2];

/// One viewport, as set-up takes it.
#[derive(Clone, Copy)]
pub(crate) struct View {
    pub transform: ViewportTransform,
    pub bounds: PixelBounds,
    /// The least and the greatest depth, if it is clamped.
    pub depth_bounds: [f32; 2],
}

pub(crate) struct Views {
    pub all: [View; MAX_VIEWPORTS],
    /// Side by side, for kernels.
    pub transforms: [ViewportTransform; MAX_VIEWPORTS],
}

impl View {
    /// Without a `viewport`, the state's.
    pub fn new(
        framebuffer: &Framebuffer,
        state: &State,
        viewport: Option<&Viewport>,
        kind: Primitive,
    ) -> View {
        let Rect { x, y, width, height } = state.viewport;
        let (area, [near, far], scissor) = match viewport {
            Some(viewport) => (viewport.area.map(f64::from), viewport.depth_range, viewport.scissor),
            None => ([x.into(), y.into(), width.into(), height.into()], state.depth_range, state.scissor),
        };
        let axes = [0, 1].map(|axis| (area[axis], area[2 + axis].clamp(0.0, MAX_IMAGE_SIZE.into())));

        let [(x, width), (y, height)] = axes.map(|(start, size)| {
            let [first, end] = [start, start + size].map(first_centre_from);
            (first as i32, (end - first) as u32)
        });
        let pixels = Rect { x, y, width, height };
        let drawn = match framebuffer.scissored(scissor) {
            all if kind == Primitive::Point && state.points.clipped_by_centre && !pixels.is_empty() => all,
            all => all.intersect(pixels),
        };
        let Rect { x, y, width, height } = if drawn.is_empty() { Rect::default() } else { drawn };

        let [(x_scale, x_offset), (y_scale, y_offset)] = axes.map(|(start, size)| {
            let in_subpixels = |pixels: f64| (pixels * f64::from(SUBPIXELS)) as f32;
            (in_subpixels(size / 2.0), in_subpixels(start + size / 2.0 - 0.5))
        });
        let y_scale = if state.clipping.origin == Origin::UpperLeft { -y_scale } else { y_scale };
        let (z_scale, z_offset) = match state.clipping.depth {
            ClipDepth::NegativeOneToOne => ((far - near) / 2.0, (far + near) / 2.0),
            ClipDepth::ZeroToOne => (far - near, near),
        };
        View {
            transform: ViewportTransform {
                scale: [x_scale, y_scale, z_scale],
                offset: [x_offset, y_offset, z_offset],
            },
            bounds: [[x, y], [x + width as i32 - 1, y + height as i32 - 1]],
            depth_bounds: [near.min(far), near.max(far)],
        }
    }

    /// Its bounds, unless they are empty.
    pub fn drawn(&self) -> Option<PixelBounds> {
        Some(self.bounds).filter(|[first, last]| first[0] <= last[0])
    }
}

impl Views {
    pub fn new(view: impl Fn(usize) -> View) -> Views {
        let all = std::array::from_fn(view);
        Views { all, transforms: all.map(|view| view.transform) }
    }

    /// The bounds of all that can be drawn through any of them.
    pub fn drawn(&self) -> Option<PixelBounds> {
        (self.all.iter().filter_map(View::drawn))
            .reduce(|a, b| [[0, 1].map(|i| a[0][i].min(b[0][i])), [0, 1].map(|i| a[1][i].max(b[1][i]))])
    }
}

/// The first pixel whose centre is not before `edge`.
fn first_centre_from(edge: f64) -> i64 {
    let truncated = (edge - 0.5) as i64;
    truncated + i64::from((truncated as f64) < edge - 0.5)
}
