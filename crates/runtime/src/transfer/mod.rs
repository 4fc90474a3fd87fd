//! Moving texels without drawing: uploads, read-backs, copies, blits and mipmaps.
//!
//! Images and clients' memory are both read as a [`rows::Source`] and written as a [`rows::Sink`],
//! row by row and on all cores when large.

mod average;
mod blit;
mod borders;
mod columns;
mod compressed;
mod convert;
mod mipmap;
mod pixels;
mod resample;
mod resolve;
mod rows;
#[cfg(test)]
mod tests;

use std::ops::{Deref, DerefMut};

pub use blit::{Blit, BlitSide};
pub(crate) use borders::refresh_borders;
pub use compressed::CompressedFormat;
use convert::Converter;
pub use pixels::{ComponentType, Components, PixelFormat, PixelLayout};
use quadrille_jit::FloatMode;
use quadrille_kernels::texel::host::Packing;
use quadrille_types::{Color, Format, ImageDesc, Rect, Swizzle};
use rows::{Sink, Source};

use crate::resource::image::Texels;
use crate::{Error, Image, Queue};

/// A box of texels in one level of an image.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Region {
    pub level: u32,
    pub x: u32,
    pub y: u32,
    pub layer: u32,
    pub width: u32,
    pub height: u32,
    pub layers: u32,
}

impl Region {
    /// The whole of a level.
    pub fn level(desc: &ImageDesc, level: u32) -> Region {
        let extent = desc.level_extent(level);
        Region {
            level,
            x: 0,
            y: 0,
            layer: 0,
            width: extent.width,
            height: extent.height,
            layers: extent.layers,
        }
    }

    fn check(&self, desc: &ImageDesc) -> Result<(), Error> {
        let extent = desc.level_extent(self.level);
        let fits = |start: u32, size: u32, limit| start.checked_add(size).is_some_and(|end| end <= limit);
        if self.level >= desc.levels {
            Err(Error::Invalid("the image has no such level"))
        } else if fits(self.x, self.width, extent.width)
            && fits(self.y, self.height, extent.height)
            && fits(self.layer, self.layers, extent.layers)
        {
            Ok(())
        } else {
            Err(Error::Invalid("the region lies outside the image"))
        }
    }

    fn is_empty(&self) -> bool {
        self.width == 0 || self.height == 0 || self.layers == 0
    }

    fn rect(&self) -> Rect {
        Rect { x: self.x as i32, y: self.y as i32, width: self.width, height: self.height }
    }

    fn check_memory(&self, layout: PixelLayout, length: usize) -> Result<(), Error> {
        let needed = layout.bytes(self.width, self.height, self.layers);
        let fits = needed.is_some_and(|needed| needed <= length);
        if fits { Ok(()) } else { Err(Error::Invalid("the memory is too short for the region's pixels")) }
    }
}

/// The words that drawing a colour stores.
pub fn encode_color(format: Format, color: Color) -> [u32; 4] {
    let _mode = FloatMode::enter();
    Packing::from(format).encode(match color {
        Color::Float(color) => color.map(f32::to_bits),
        Color::Sint(color) => color.map(i32::cast_unsigned),
        Color::Uint(color) => color,
    })
}

/// The word that drawing a depth stores.
pub fn encode_depth(format: Format, depth: f32) -> u32 {
    encode_color(format, Color::Float([depth; 4]))[0]
}

impl Queue {
    /// Replaces a region with pixels from `data`. sRGB values are taken as they are.
    pub fn upload(
        &mut self,
        image: &Image,
        region: Region,
        layout: PixelLayout,
        data: &[u8],
    ) -> Result<(), Error> {
        let desc = image.desc();
        region.check(desc)?;
        region.check_memory(layout, data.len())?;
        let converter =
            Converter::verbatim(layout.format.packing(desc.format.aspect())?, desc.format.into())?;
        if !region.is_empty() {
            self.before_write(image);
            self.store(image, region, &converter, |layer| Source::client(data, layout, region, layer));
        }
        Ok(())
    }

    /// Reads a region into `data`, resolving samples. Bytes between rows keep their contents, and
    /// so does the other half of a packed depth and stencil.
    pub fn download(
        &mut self,
        image: &Image,
        region: Region,
        layout: PixelLayout,
        data: &mut [u8],
    ) -> Result<(), Error> {
        let desc = image.desc();
        region.check(desc)?;
        region.check_memory(layout, data.len())?;
        let mut converter =
            Converter::verbatim(desc.format.into(), layout.format.packing(desc.format.aspect())?)?;
        if layout.format.has_both_aspects() {
            converter = converter.keeping_other_bits();
        }
        if !region.is_empty() {
            self.before_read(image);
            let texels = image.read();
            for layer in 0..region.layers {
                let source = Source::image(&texels, region.level, region.layer + layer, region.rect());
                converter.rows(self.device().pool(), &source, Sink::client(data, layout, region, layer));
            }
        }
        Ok(())
    }

    /// Copies a region to one of the same size, converting it. Each component of the target comes
    /// from where `swizzle` says, and sRGB values are taken as they are. The regions may overlap.
    pub fn copy(
        &mut self,
        source: &Image,
        from: Region,
        target: &Image,
        to: Region,
        swizzle: [Swizzle; 4],
    ) -> Result<(), Error> {
        from.check(source.desc())?;
        to.check(target.desc())?;
        if (from.width, from.height, from.layers) != (to.width, to.height, to.layers) {
            return Err(Error::Invalid("a copy's two regions differ in size"));
        }
        let formats = same_aspect(source, target)?;
        let converter = Converter::new(formats.map(|format| convert::without_curve(format.into())), swizzle)?;
        if from.is_empty() {
            return Ok(());
        }
        let (source, from) = self.apart_from(target, source, from)?;
        self.before_read(&source);
        self.before_write(target);
        let (texels, mut written) = lock_both(&source, target);
        for layer in 0..to.layers {
            let source = Source::image(&texels, from.level, from.layer + layer, from.rect());
            let sink = Sink::image(&mut written, to.level, to.layer + layer, to.rect());
            converter.rows(self.device().pool(), &source, sink);
        }
        borders::after_write(target.desc(), &mut written, to);
        Ok(())
    }

    /// Writes each layer of a region that is known to be inside the image.
    fn store<'a>(
        &self,
        image: &Image,
        region: Region,
        converter: &Converter,
        source: impl Fn(u32) -> Source<'a>,
    ) {
        let mut texels = image.write();
        for layer in 0..region.layers {
            let sink = Sink::image(&mut texels, region.level, region.layer + layer, region.rect());
            converter.rows(self.device().pool(), &source(layer), sink);
        }
        borders::after_write(image.desc(), &mut texels, region);
    }

    /// A region of `source`, or of a copy of it if that is the image to be written.
    fn apart_from(
        &mut self,
        target: &Image,
        source: &Image,
        region: Region,
    ) -> Result<(Image, Region), Error> {
        if source != target {
            return Ok((source.clone(), region));
        }
        let extent =
            quadrille_types::Extent { width: region.width, height: region.height, layers: region.layers };
        let kind = quadrille_types::ImageKind::Array;
        let spare =
            self.device().image(ImageDesc { kind, extent, levels: 1, samples: 1, ..*source.desc() })?;
        let whole = Region::level(spare.desc(), 0);
        self.copy(source, region, &spare, whole, Swizzle::IDENTITY)?;
        Ok((spare, whole))
    }
}

fn same_aspect(source: &Image, target: &Image) -> Result<[Format; 2], Error> {
    let [from, to] = [source, target].map(|image| image.desc().format);
    if from.aspect() == to.aspect() {
        Ok([from, to])
    } else {
        Err(Error::Invalid("colour, depth and stencil cannot be converted into one another"))
    }
}

/// Locks two different images in the order of their ids.
fn lock_both<'a>(
    source: &'a Image,
    target: &'a Image,
) -> (impl Deref<Target = Texels> + 'a, impl DerefMut<Target = Texels> + 'a) {
    if source.id() < target.id() {
        (source.read(), target.write())
    } else {
        let written = target.write();
        (source.read(), written)
    }
}
