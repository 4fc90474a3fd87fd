//! Copying a rectangle with scaling and flipping: "Copying Pixels" in OpenGL ES 3.0.

use quadrille_jit::FloatMode;
use quadrille_types::{Aspect, Filter, Format, Rect, Swizzle};

use super::convert::Converter;
use super::copy::{lock_both, same_aspect, samples};
use super::resample::{self, Between, Linear};
use super::rows::{Sink, Source};
use super::{Region, borders};
use crate::{Error, Image, Queue};

/// What a blit reads or writes.
#[derive(Clone, Copy, Debug)]
pub struct BlitSide<'a> {
    pub image: &'a Image,
    pub level: u32,
    pub layer: u32,
    /// Opposite corners, as `[x, y]`. They may lie outside the image, and in either order.
    pub corners: [[i32; 2]; 2],
}

/// Maps the source's corners to the target's. Pixels whose source lies outside its image stay.
#[derive(Clone, Copy, Debug)]
pub struct Blit<'a> {
    pub source: BlitSide<'a>,
    pub target: BlitSide<'a>,
    pub scissor: Option<Rect>,
    /// Integers, depth and stencil always take the nearest.
    pub filter: Filter,
}

impl BlitSide<'_> {
    fn layer(&self) -> Result<Region, Error> {
        let region = Region { layer: self.layer, layers: 1, ..Region::level(self.image.desc(), self.level) };
        region.check(self.image.desc()).map(|()| region)
    }

    /// The two edges along an axis.
    fn edges(&self, axis: usize) -> [i64; 2] {
        self.corners.map(|corner| corner[axis].into())
    }
}

/// A blit along one axis.
struct Span {
    /// The first pixel written.
    target: u32,
    /// The first texel that may be read, and how many.
    source: [u32; 2],
    /// For each pixel written, where its centre lies from that texel on.
    positions: Vec<f64>,
    /// 1 or -1 if pixels and texels pair off.
    step: Option<i64>,
}

impl Span {
    /// `None` if nothing is written. `writable` is a first pixel and a count.
    fn new([s0, s1]: [i64; 2], [t0, t1]: [i64; 2], readable: u32, writable: (i32, u32)) -> Option<Span> {
        if s0 == s1 {
            return None;
        }
        let first = t0.min(t1).max(writable.0.into());
        let end = t0.max(t1).min(i64::from(writable.0) + i64::from(writable.1));
        let position = |pixel: i64| {
            // Exact up to the division, so that a centre on a texel's edge stays on it.
            let numerator = i128::from(2 * (pixel - t0) + 1) * i128::from(s1 - s0)
                + i128::from(s0) * i128::from(2 * (t1 - t0));
            numerator as f64 / (2 * (t1 - t0)) as f64
        };
        let inside = |&pixel: &i64| (0.0..f64::from(readable)).contains(&position(pixel));
        let (first, last) = ((first..end).find(inside)?, (first..end).rfind(inside)?);
        let step = ((s1 - s0).abs() == (t1 - t0).abs()).then(|| (s1 - s0) / (t1 - t0));
        let [low, high] = [position(first).min(position(last)), position(first).max(position(last))];
        let reach = u32::from(step.is_none());
        let start = (low as u32).saturating_sub(reach);
        let count = (high as u32 + reach + 1).min(readable) - start;
        let positions = (first..=last).map(|pixel| position(pixel) - f64::from(start)).collect();
        Some(Span { target: first as u32, source: [start, count], positions, step })
    }

    fn nearest(&self) -> Vec<usize> {
        self.positions.iter().map(|&position| position as usize).collect()
    }

    fn linear(&self) -> Vec<Between> {
        self.positions.iter().map(|&position| Between::new(position, self.source[1] as usize)).collect()
    }
}

impl Queue {
    /// Resolves a multisampled source, and filters sRGB in linear light.
    pub fn blit(&mut self, blit: &Blit<'_>) -> Result<(), Error> {
        self.blit_as(blit, |format| format)
    }

    /// [`Queue::blit`], with each image's texels taken to be of the format that `view` gives for its own.
    pub fn blit_as(&mut self, blit: &Blit<'_>, view: impl Fn(Format) -> Format) -> Result<(), Error> {
        let _mode = FloatMode::enter();
        let (from, to) = (blit.source.layer()?, blit.target.layer()?);
        let target = blit.target.image;
        let formats = same_aspect(blit.source.image, target)?
            .map(|own| Some(view(own)).filter(|other| other.bytes() == own.bytes()).unwrap_or(own));
        let converter = Converter::new(formats.map(Into::into), Swizzle::IDENTITY)?;
        let open = blit.scissor.map_or(to.rect(), |scissor| scissor.intersect(to.rect()));
        let span = |axis, readable, writable| {
            Span::new(blit.source.edges(axis), blit.target.edges(axis), readable, writable)
        };
        let spans =
            span(0, from.width, (open.x, open.width)).zip(span(1, from.height, (open.y, open.height)));
        let Some((x, y)) = spans else { return Ok(()) };
        let from = Region { x: x.source[0], y: y.source[0], width: x.source[1], height: y.source[1], ..from };
        let [width, height] = [&x, &y].map(|span| span.positions.len() as u32);
        let to = Region { x: x.target, y: y.target, width, height, ..to };

        self.prepare(blit.source.image);
        self.prepare_to_write(target, to);
        let (source, from) = self.apart_from(target, blit.source.image, from)?;
        let is_filterable = !formats[0].is_integer() && formats[0].aspect() == Aspect::Color;
        let is_linear =
            is_filterable && blit.filter == Filter::Linear && (x.step.is_none() || y.step.is_none());
        let images = [source.clone(), target.clone()];
        self.defer(&[&source], &[target], to.texels(), move |device| {
            let ([source, target], pool) = (&images, device.pool());
            let (texels, mut written) = lock_both(source, target);
            let in_place =
                converter.is_copy() && from.rect() == to.rect() && [x.step, y.step] == [Some(1); 2];
            for sample in samples(source, target, in_place) {
                let source = Source::image(&texels, from.level, from.layer, from.rect()).of_sample(sample);
                let sink = Sink::image(&mut written, to.level, to.layer, to.rect()).of_sample(sample);
                match (x.step, y.step) {
                    (Some(1), Some(1)) => converter.rows(device, &source, sink),
                    (Some(1), Some(_)) => {
                        let (last, convert) = (height as usize - 1, converter.for_rows(device, to.texels()));
                        sink.fill(pool, |y, out, cache| convert(source.row(last - y, cache), out));
                    }
                    _ if is_linear => {
                        Linear { formats, columns: &x.linear(), rows: &y.linear() }.layer(pool, &source, sink)
                    }
                    _ => {
                        let at = [&x.nearest()[..], &y.nearest()];
                        resample::nearest(device, &source, formats[0].bytes(), at, &converter, sink);
                    }
                }
            }
            borders::after_write(target, &mut written, to);
            Ok(())
        });
        Ok(())
    }
}
