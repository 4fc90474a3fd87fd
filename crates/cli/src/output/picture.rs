//! Reads a frame as a file will hold it: at its final size, and with straight alpha.

use anyhow::Result;
use image::{Rgba, Rgba32FImage, RgbaImage};
use quadrille::{Frame, PixelFormat, PixelLayout, Rect, Renderer};

use super::Encoding;

/// The rows of the picture that are read at once, so that a supersampled frame is never whole in floats.
const BAND: u32 = 32;

pub enum Picture {
    Bytes(RgbaImage),
    Floats(Rgba32FImage),
}

impl Picture {
    pub fn into_bytes(self) -> RgbaImage {
        match self {
            Picture::Bytes(bytes) => bytes,
            Picture::Floats(floats) => RgbaImage::from_fn(floats.width(), floats.height(), |x, y| {
                Rgba(floats[(x, y)].0.map(|n| (n * 255.0).round_ties_even() as u8))
            }),
        }
    }

    pub fn into_floats(self) -> Rgba32FImage {
        match self {
            Picture::Bytes(bytes) => image::DynamicImage::from(bytes).into_rgba32f(),
            Picture::Floats(floats) => floats,
        }
    }
}

/// Averages each square of `scale` pixels a side.
///
/// Where samples or blending have mixed colours of different alpha, the frame has lost their weights.
/// `redraw` is given for such a scene, and draws it again with premultiplied colours.
pub fn read(
    renderer: &mut Renderer,
    frame: &Frame,
    scale: u32,
    encoding: Encoding,
    redraw: Option<impl FnOnce(&mut Renderer) -> Result<Frame>>,
) -> Result<Picture> {
    let has_alpha = encoding != Encoding::Y4m;
    let redraw = redraw.filter(|_| has_alpha);
    if scale == 1 && matches!(encoding, Encoding::Png8 | Encoding::Y4m | Encoding::Raw) {
        let bytes = renderer.read_image(frame)?;
        if redraw.is_none() || bytes.pixels().all(|pixel| matches!(pixel[3], 0 | 255)) {
            return Ok(Picture::Bytes(bytes));
        }
    }
    let premultiplied = redraw.map(|redraw| redraw(renderer)).transpose()?;
    let mut picture = Rgba32FImage::new(frame.width() / scale, frame.height() / scale);
    for top in (0..picture.height()).step_by(BAND as usize) {
        let rows = BAND.min(picture.height() - top);
        let mut band = read_rows(renderer, frame, top * scale, rows * scale)?;
        if let Some(premultiplied) = &premultiplied {
            unmix(&mut band, &read_rows(renderer, premultiplied, top * scale, rows * scale)?);
        }
        if encoding != Encoding::Exr {
            band.iter_mut().for_each(|n| *n = if *n > 0.0 { n.min(1.0) } else { 0.0 });
        }
        for (x, y) in (0..rows).flat_map(|y| (0..frame.width() / scale).map(move |x| (x, y))) {
            let square = (0..scale * scale).map(|i| band[(x * scale + i % scale, y * scale + i / scale)]);
            picture[(x, top + y)] = if scale == 1 { band[(x, y)] } else { average(square, has_alpha) };
        }
    }
    Ok(Picture::Floats(picture))
}

fn read_rows(renderer: &mut Renderer, frame: &Frame, top: u32, height: u32) -> Result<Rgba32FImage> {
    let rect = Rect { x: 0, y: (frame.height() - top - height) as i32, width: frame.width(), height };
    let mut rows = Rgba32FImage::new(frame.width(), height);
    renderer.read_into(frame.color(0).rect(rect), PixelLayout::top_down(PixelFormat::RGBA32F), &mut rows)?;
    Ok(rows)
}

/// Gives each translucent pixel the colour that its premultiplied twin stands for.
fn unmix(pixels: &mut Rgba32FImage, premultiplied: &Rgba32FImage) {
    for (pixel, &Rgba([r, g, b, a])) in pixels.pixels_mut().zip(premultiplied.pixels()) {
        if pixel[3] > 0.0 && pixel[3] < 1.0 && a > 0.0 {
            *pixel = Rgba([r / a, g / a, b / a, pixel[3]]);
        }
    }
}

/// If alpha counts, each colour is weighted by it, unless all are transparent.
fn average(pixels: impl Iterator<Item = Rgba<f32>> + Clone, has_alpha: bool) -> Rgba<f32> {
    let sum = |value: &dyn Fn(Rgba<f32>) -> f32| pixels.clone().map(value).sum::<f32>();
    let (count, alpha) = (sum(&|_| 1.0), sum(&|pixel| pixel[3]));
    Rgba(std::array::from_fn(|i| match i {
        0..3 if has_alpha && alpha > 0.0 => sum(&|pixel| pixel[i] * pixel[3]) / alpha,
        _ => sum(&|pixel| pixel[i]) / count,
    }))
}
