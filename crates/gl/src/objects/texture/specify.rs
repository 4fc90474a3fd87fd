//! The calls that give textures their storage and texels.

use quadrille_runtime::{Image, Queue, Region};
use quadrille_types::limits::{MAX_IMAGE_SIZE, MAX_LAYERS};
use quadrille_types::{Extent, ImageKind};

use crate::client::Pointer;
use crate::error::{Result, natural, unknown};
use crate::names::gl::*;
use crate::objects::texture_image::TextureImage;
use crate::state::Gl;
use crate::state::pixel_store::Span;
use crate::translate::enums::Named;
use crate::translate::format::{ClientFormat, Internal, is_unsized};

/// The side of a compressed block.
const BLOCK: u32 = 4;

/// The image of the bound texture that a call names.
#[derive(Clone, Copy)]
pub struct Target {
    pub kind: ImageKind,
    pub face: u32,
    pub level: u32,
}

fn longest_side(kind: ImageKind) -> u32 {
    if kind == ImageKind::D3 { MAX_LAYERS } else { MAX_IMAGE_SIZE }
}

pub fn level_index(kind: ImageKind, level: i32) -> Result<u32> {
    let last = longest_side(kind).ilog2();
    ensure!(
        (0..=last as i32).contains(&level),
        INVALID_VALUE,
        "the level is {level}, but must be from 0 to {last}"
    );
    Ok(level as u32)
}

impl Target {
    /// The target of a 2D call.
    pub fn flat(target: u32, level: i32) -> Result<Self> {
        let (kind, face) = match target {
            TEXTURE_2D => (ImageKind::D2, 0),
            TEXTURE_CUBE_MAP_POSITIVE_X..=TEXTURE_CUBE_MAP_NEGATIVE_Z => {
                (ImageKind::Cube, target - TEXTURE_CUBE_MAP_POSITIVE_X)
            }
            _ => return unknown(target, "a 2D texture or a face of a cube"),
        };
        Ok(Self { kind, face, level: level_index(kind, level)? })
    }

    /// The target of a 3D call.
    pub fn layered(target: u32, level: i32) -> Result<Self> {
        let kind = ImageKind::parse(target)?;
        ensure!(is_layered(kind), INVALID_ENUM, "{target:#06x} is not a 3D or array texture");
        Ok(Self { kind, face: 0, level: level_index(kind, level)? })
    }

    /// Checks the size of a new image.
    pub(super) fn extent(self, size: [i32; 3], border: i32) -> Result<Extent> {
        let extent = extent(size)?;
        let side = longest_side(self.kind) >> self.level;
        let layers = if self.kind == ImageKind::D3 { side } else { MAX_LAYERS };
        ensure!(
            extent.width.max(extent.height) <= side,
            INVALID_VALUE,
            "a side is longer than the limit of {side}"
        );
        ensure!(extent.layers <= layers, INVALID_VALUE, "the depth is greater than the limit of {layers}");
        ensure!(
            self.kind != ImageKind::Cube || size[0] == size[1],
            INVALID_VALUE,
            "a cube's faces are square"
        );
        ensure!(border == 0, INVALID_VALUE, "the border must be 0");
        Ok(extent)
    }

    fn check_format(self, format: &Internal) -> Result {
        let fits = match self.kind {
            ImageKind::D3 => !format.has_depth() && format.compressed.is_none(),
            ImageKind::Array => format.name != ETC1_RGB8_OES,
            _ => true,
        };
        ensure!(fits, INVALID_OPERATION, "this kind of texture cannot have the format {:#06x}", format.name);
        Ok(())
    }
}

fn is_layered(kind: ImageKind) -> bool {
    matches!(kind, ImageKind::D3 | ImageKind::Array)
}

fn extent([width, height, depth]: [i32; 3]) -> Result<Extent> {
    Ok(Extent {
        width: natural(width, "the width")?,
        height: natural(height, "the height")?,
        layers: natural(depth, "the depth")?,
    })
}

/// Calls `write` for each of the runtime's images behind this one, with the box in that image's terms.
fn write_box(
    texture_image: &TextureImage,
    origin: [u32; 3],
    extent: Extent,
    mut write: impl FnMut(&Image, Region) -> Result,
) -> Result {
    texture_image.place.iter().try_for_each(|place| {
        place.storage.images().try_for_each(|image| write(image, place.region(origin, extent)))
    })
}

fn compressed_format(name: u32) -> Result<&'static Internal> {
    Internal::compressed(name).map_or_else(|| unknown(name, "a compressed format"), Ok)
}

fn compressed_span(format: &Internal, extent: Extent, given: i32) -> Result<Span> {
    let blocks = [extent.width.div_ceil(BLOCK), extent.height.div_ceil(BLOCK), extent.layers];
    let block_bytes = format.compressed.map_or(0, |blocks| blocks.block_bytes());
    let bytes = blocks.iter().fold(block_bytes, |bytes, &count| bytes.saturating_mul(count as usize));
    ensure!(usize::try_from(given) == Ok(bytes), INVALID_VALUE, "the image has {bytes} bytes, not {given}");
    Ok(Span { bytes: 0..bytes, datum: 1 })
}

fn decompress(
    queue: &mut Queue,
    texture_image: &TextureImage,
    origin: [u32; 3],
    extent: Extent,
    data: Option<&[u8]>,
) -> Result {
    let Some((blocks, data)) = texture_image.format.compressed.zip(data) else { return Ok(()) };
    write_box(texture_image, origin, extent, |image, region| {
        Ok(queue.upload_compressed(image, region, blocks, data)?)
    })
}

impl Gl {
    /// Replaces the target's image with a new one, once `fill` has succeeded on it.
    pub(super) fn define(
        &mut self,
        target: Target,
        texture_image: TextureImage,
        filled: bool,
        fill: impl FnOnce(&mut Queue, &TextureImage) -> Result,
    ) -> Result {
        target.check_format(texture_image.format)?;
        let mut texture = self.units.bound(target.kind).lock();
        texture.ensure_mutable()?;
        let texture_image =
            texture.place(self.queue.device(), target.level, target.face, texture_image, filled)?;
        fill(&mut self.queue, &texture_image)?;
        texture.set_texture_image(target.level, target.face, texture_image);
        self.group.image_epoch.advance();
        Ok(())
    }

    /// The target's image, and a box that lies inside it.
    pub(super) fn part(
        &self,
        target: Target,
        origin: [i32; 3],
        size: [i32; 3],
    ) -> Result<(TextureImage, [u32; 3], Extent)> {
        ensure!(origin.iter().all(|&offset| offset >= 0), INVALID_VALUE, "an offset is negative");
        let (origin, extent) = (origin.map(i32::cast_unsigned), extent(size)?);
        let texture_image =
            self.units.bound(target.kind).lock().texture_image(target.level, target.face).cloned();
        let texture_image =
            texture_image.ok_or_else(|| error!(INVALID_OPERATION, "level {} has no image", target.level))?;
        let Extent { width, height, layers } = texture_image.extent;
        let inside = origin[0] + extent.width <= width
            && origin[1] + extent.height <= height
            && origin[2] + extent.layers <= layers;
        ensure!(inside, INVALID_VALUE, "the region lies outside the image of {width}x{height}x{layers}");
        Ok((texture_image, origin, extent))
    }

    pub fn texture_image(
        &mut self,
        target: Target,
        internal: u32,
        size: [i32; 3],
        border: i32,
        pixels: ClientFormat,
        data: Pointer,
    ) -> Result {
        let extent = target.extent(size, border)?;
        let is_unsized = is_unsized(internal);
        let format = match Internal::sized(internal).filter(|format| !format.types.is_empty()) {
            Some(format) => Some(format).filter(|format| format.accepts(pixels)),
            None if is_unsized => Internal::effective(pixels).filter(|_| internal == pixels.format),
            None => return Err(error!(INVALID_VALUE, "{internal:#06x} is not an internal format")),
        };
        let format = format
            .ok_or_else(|| error!(INVALID_OPERATION, "the format and type do not suit {internal:#06x}"))?;
        let (layout, span) = self.unpack.locate(pixels, extent, is_layered(target.kind))?;
        let data = self.unpack_bytes(&data, &span)?;
        self.define(
            target,
            TextureImage { is_unsized, ..TextureImage::unplaced(format, extent) },
            data.is_some(),
            |queue, texture_image| {
                let Some(data) = &data else { return Ok(()) };
                write_box(texture_image, [0; 3], extent, |image, region| {
                    Ok(queue.upload(image, region, layout, data)?)
                })
            },
        )
    }

    pub fn texture_sub_image(
        &mut self,
        target: Target,
        origin: [i32; 3],
        size: [i32; 3],
        pixels: ClientFormat,
        data: Pointer,
    ) -> Result {
        let (texture_image, origin, extent) = self.part(target, origin, size)?;
        let any_size = texture_image.is_unsized
            && texture_image.format.format == pixels.format
            && Internal::effective(pixels).is_some();
        ensure!(
            any_size || texture_image.format.accepts(pixels),
            INVALID_OPERATION,
            "the format and type do not suit the texture"
        );
        let (layout, span) = self.unpack.locate(pixels, extent, is_layered(target.kind))?;
        let Some(data) = self.unpack_bytes(&data, &span)? else { return Ok(()) };
        write_box(&texture_image, origin, extent, |image, region| {
            Ok(self.queue.upload(image, region, layout, &data)?)
        })
    }

    pub fn compressed_image(
        &mut self,
        target: Target,
        internal: u32,
        size: [i32; 3],
        border: i32,
        bytes: i32,
        data: Pointer,
    ) -> Result {
        let format = compressed_format(internal)?;
        let extent = target.extent(size, border)?;
        target.check_format(format)?;
        let data = self.unpack_bytes(&data, &compressed_span(format, extent, bytes)?)?;
        self.define(target, TextureImage::unplaced(format, extent), data.is_some(), |queue, texture_image| {
            decompress(queue, texture_image, [0; 3], extent, data.as_deref())
        })
    }

    pub fn compressed_sub_image(
        &mut self,
        target: Target,
        origin: [i32; 3],
        size: [i32; 3],
        internal: u32,
        bytes: i32,
        data: Pointer,
    ) -> Result {
        let format = compressed_format(internal)?;
        target.check_format(format)?;
        let span = compressed_span(format, extent(size)?, bytes)?;
        let (texture_image, origin, extent) = self.part(target, origin, size)?;
        ensure!(texture_image.format == format, INVALID_OPERATION, "the texture has another format");
        ensure!(internal != ETC1_RGB8_OES, INVALID_OPERATION, "an ETC1 image can only be replaced whole");
        let whole = |start: u32, size: u32, side| {
            start.is_multiple_of(BLOCK) && (size.is_multiple_of(BLOCK) || start + size == side)
        };
        let aligned = whole(origin[0], extent.width, texture_image.extent.width)
            && whole(origin[1], extent.height, texture_image.extent.height);
        ensure!(aligned, INVALID_OPERATION, "the region cuts through blocks");
        let data = self.unpack_bytes(&data, &span)?;
        decompress(&mut self.queue, &texture_image, origin, extent, data.as_deref())
    }

    /// `layered` tells the 3D call from the 2D one.
    pub fn texture_storage(
        &mut self,
        target: u32,
        layered: bool,
        levels: i32,
        internal: u32,
        size: [i32; 3],
    ) -> Result {
        let kind = ImageKind::parse(target)?;
        ensure!(is_layered(kind) == layered, INVALID_ENUM, "{target:#06x} has another number of dimensions");
        let format = Internal::sized(internal)
            .filter(|format| !format.types.is_empty())
            .or(Internal::compressed(internal));
        let Some(format) = format else { return unknown(internal, "a sized texture format") };
        ensure!(
            levels >= 1 && size.iter().all(|&side| side >= 1),
            INVALID_VALUE,
            "a size or the level count is below 1"
        );
        let target = Target { kind, face: 0, level: 0 };
        let extent = target.extent(size, 0)?;
        target.check_format(format)?;
        let texture = self.units.bound(kind);
        ensure!(texture.name() != 0, INVALID_OPERATION, "the default texture cannot be made immutable");
        texture.lock().make_immutable(self.queue.device(), format, extent, levels as u32)?;
        self.group.image_epoch.advance();
        Ok(())
    }

    pub fn generate_mipmaps(&mut self, target: u32) -> Result {
        let done = self.units.bound(ImageKind::parse(target)?).lock().generate_mipmaps(&mut self.queue);
        self.group.image_epoch.advance();
        done
    }
}
