//! Moves pixels without drawing.

use bytemuck::{NoUninit, Pod};
use quadrille_runtime::{self as runtime, BlitSide};

use crate::error::zeroed;
use crate::resource::buffer::{bytes_of, bytes_of_mut};
use crate::resource::texture::AutoMipmaps;
use crate::{
    CompressedFormat, Filter, PixelFormat, PixelLayout, Rect, Region, Renderer, Result, Swizzle, Texture,
};

/// A copy that scales one rectangle to another, for [`Renderer::blit`].
///
/// ```
/// # use quadrille::*;
/// let mut renderer = Renderer::new()?;
/// let small = Texture::from_rgba8(&mut renderer, 2, 1, &[1, 1, 1, 1, 2, 2, 2, 2])?;
/// let large = Frame::new(&renderer, 4, 1)?;
/// renderer.blit(&Blit::new(&small, &large).filter(Filter::Nearest).mirror(true, false))?;
/// assert_eq!(renderer.read(&large)?, [[2; 8], [1; 8]].as_flattened());
/// # Ok::<(), Error>(())
/// ```
#[derive(Clone, Debug)]
#[must_use]
pub struct Blit {
    from: Region,
    to: Region,
    filter: Filter,
    scissor: Option<Rect>,
    mirror: [bool; 2],
}

impl Blit {
    /// Scales one layer's region to another's, with linear filtering.
    pub fn new(from: impl Into<Region>, to: impl Into<Region>) -> Blit {
        Blit { from: from.into(), to: to.into(), filter: Filter::Linear, scissor: None, mirror: [false; 2] }
    }

    /// Chooses the filter. Integers, depth and stencil always take the nearest texel.
    pub fn filter(self, filter: Filter) -> Blit {
        Blit { filter, ..self }
    }

    /// Leaves the target's pixels outside a rectangle alone.
    pub fn scissor(self, rect: Rect) -> Blit {
        Blit { scissor: Some(rect), ..self }
    }

    /// Chooses whether left and right are swapped, and whether top and bottom are.
    pub fn mirror(self, x: bool, y: bool) -> Blit {
        Blit { mirror: [x, y], ..self }
    }
}

fn blit_side(region: &Region, mirror: [bool; 2]) -> Result<BlitSide<'_>> {
    let (image, part) = region.resolve_layer()?;
    let edges = |start: u32, size: u32, mirror: bool| {
        (if mirror { [start + size, start] } else { [start, start + size] }).map(u32::cast_signed)
    };
    let ([x0, x1], [y0, y1]) = (edges(part.x, part.width, mirror[0]), edges(part.y, part.height, mirror[1]));
    Ok(BlitSide { image, level: part.level, layer: part.layer, corners: [[x0, y0], [x1, y1]] })
}

#[cfg(feature = "image")]
pub(crate) fn to_image(width: u32, height: u32, pixels: Vec<u8>) -> Result<image::RgbaImage> {
    image::RgbaImage::from_raw(width, height, pixels)
        .ok_or_else(|| crate::Error::invalid("the picture is too large for an `RgbaImage`"))
}

impl Renderer {
    /// The pixels of a frame, a texture or a region: a byte each of red, green, blue and alpha, the top
    /// row first.
    pub fn read(&mut self, from: impl Into<Region>) -> Result<Vec<u8>> {
        let from = from.into();
        let (_, part) = from.resolve()?;
        let mut pixels =
            zeroed([part.width, part.height, part.layers, 4].map(|n| n as usize).iter().product())?;
        self.read_into(from, PixelLayout::top_down(PixelFormat::RGBA8), &mut pixels)?;
        Ok(pixels)
    }

    /// The pixels of a frame, or of one layer of a texture, as an image.
    #[cfg(feature = "image")]
    pub fn read_image(&mut self, from: impl Into<Region>) -> Result<image::RgbaImage> {
        let from = from.into();
        let (_, part) = from.resolve_layer()?;
        to_image(part.width, part.height, self.read(from)?)
    }

    /// Reads pixels into your own memory, which may be a slice of bytes or of whole pixels.
    pub fn read_into<T: Pod>(
        &mut self,
        from: impl Into<Region>,
        layout: PixelLayout,
        pixels: &mut [T],
    ) -> Result<()> {
        let (from, bytes) = (from.into(), bytes_of_mut(pixels));
        let (image, part) = from.resolve()?;
        self.will_read(&from)?;
        let layout = layout.resolve(part, bytes.len())?;
        let read = self.queue.attempt(|queue| queue.download(image, part, layout, bytes));
        self.checked(read)
    }

    /// Replaces the pixels of a texture, a frame or a region. Earlier draws see what was there before.
    pub fn write<T: NoUninit>(
        &mut self,
        to: impl Into<Region>,
        layout: PixelLayout,
        pixels: &[T],
    ) -> Result<()> {
        let (to, bytes) = (to.into(), bytes_of(pixels));
        let (image, part) = to.resolve()?;
        let layout = layout.resolve(part, bytes.len())?;
        self.will_write(&to)?;
        let written = self.queue.attempt(|queue| queue.upload(image, part, layout, bytes));
        self.checked(written)
    }

    /// Decodes compressed blocks, the bottom row first, into a texture of the
    /// [decoded](CompressedFormat::decoded) format.
    ///
    /// ```
    /// # use quadrille::*;
    /// let mut renderer = Renderer::new()?;
    /// let texture = Texture::flat(CompressedFormat::Etc2Rgb8.decoded(), 4, 4).build(&renderer)?;
    /// renderer.write_compressed(&texture, CompressedFormat::Etc2Rgb8, &[0x88, 0, 0, 0, 0, 0, 0, 0])?;
    /// assert_eq!(renderer.read(&texture)?[..4], [0x88 + 2, 2, 2, 255]);
    /// # Ok::<(), Error>(())
    /// ```
    pub fn write_compressed(
        &mut self,
        to: impl Into<Region>,
        format: CompressedFormat,
        blocks: &[u8],
    ) -> Result<()> {
        let to = to.into();
        let (image, part) = to.resolve()?;
        self.will_write(&to)?;
        let written =
            self.queue.attempt(|queue| queue.upload_compressed(image, part, format.inner(), blocks));
        self.checked(written)
    }

    /// Copies a region to one of the same size, converting its format and averaging its samples.
    ///
    /// ```
    /// # use quadrille::*;
    /// let mut renderer = Renderer::new()?;
    /// let frame = Frame::builder(1, 1).samples(4).build(&renderer)?;
    /// let texture = Texture::flat(Format::Rgb565, 1, 1).build(&renderer)?;
    /// renderer.clear(&frame, [0.0, 1.0, 0.0, 0.5])?;
    /// renderer.copy(&frame, &texture)?;
    /// assert_eq!(renderer.read(&texture)?, [0, 255, 0, 255]);
    /// # Ok::<(), Error>(())
    /// ```
    pub fn copy(&mut self, from: impl Into<Region>, to: impl Into<Region>) -> Result<()> {
        let (from, to) = (from.into(), to.into());
        let ((source, source_box), (target, target_box)) = (from.resolve()?, to.resolve()?);
        self.will_read(&from)?;
        self.will_write(&to)?;
        let copied =
            self.queue.attempt(|queue| queue.copy(source, source_box, target, target_box, Swizzle::IDENTITY));
        self.checked(copied)
    }

    /// Does a [`Blit`].
    pub fn blit(&mut self, blit: &Blit) -> Result<()> {
        let (source, target) = (blit_side(&blit.from, [false; 2])?, blit_side(&blit.to, blit.mirror)?);
        self.will_read(&blit.from)?;
        self.will_write(&blit.to)?;
        let copied = self.queue.attempt(|queue| {
            queue.blit(&runtime::Blit { source, target, scissor: blit.scissor, filter: blit.filter })
        });
        self.checked(copied)
    }

    /// Fills each level of a texture but the first by shrinking the one before.
    pub fn generate_mipmaps(&mut self, texture: &Texture) -> Result<()> {
        texture.mipmaps.iter().for_each(AutoMipmaps::mark_fresh);
        let generated =
            self.queue.attempt(|queue| queue.generate_mipmaps(&texture.image, 0, texture.levels() - 1));
        self.checked(generated)
    }
}
