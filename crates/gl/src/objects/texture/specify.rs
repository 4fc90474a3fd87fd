//! The calls that give textures their images and texels from pixels, and that make mipmaps.

use quadrille_runtime::{PixelLayout, Queue};
use quadrille_types::limits::MAX_LEVELS;

use super::kind::Kind;
use super::levels::Texture;
use super::target::{Part, Target};
use crate::Api;
use crate::client::Pointer;
use crate::error::Result;
use crate::names::gl::*;
use crate::objects::Shared;
use crate::objects::texture_image::TextureImage;
use crate::pixels::Unpacked;
use crate::state::Gl;
use crate::translate::format::{ClientFormat, Internal, is_unsized};

/// Writes pixels to each of the runtime's images that they have an aspect for.
pub(super) fn upload(queue: &mut Queue, part: &Part, pixels: &Unpacked<'_>) -> Result {
    for (image, region) in part.planes() {
        let Some((layout, bytes)) = pixels.plane(image.desc().format.aspect()) else { continue };
        let rows_are_layers = region.layers != part.extent.layers;
        let layer_stride = if rows_are_layers { layout.row_stride } else { layout.layer_stride };
        queue.upload(image, region, PixelLayout { layer_stride, ..layout }, bytes)?;
    }
    Ok(())
}

fn es_format(api: Api, internal: u32, pixels: ClientFormat) -> Result<&'static Internal> {
    // ETC2 and EAC are no formats of this call, but the extensions add theirs.
    let compressed = Internal::compressed(api, internal)
        .filter(|format| format.compressed.is_some_and(|blocks| blocks.can_encode() || blocks.is_astc()));
    let format =
        match Internal::sized_in(api, internal).filter(|format| !format.types.is_empty()).or(compressed) {
            Some(format) => Some(format).filter(|format| format.accepts(pixels)),
            None if is_unsized(internal) => Internal::effective(pixels).filter(|_| internal == pixels.format),
            None => return Err(error!(INVALID_VALUE, "{internal:#06x} is not an internal format")),
        };
    format.ok_or_else(|| error!(INVALID_OPERATION, "the format and type do not suit {internal:#06x}"))
}

/// A format of desktop OpenGL for a texture. OpenGL 1.0 gave only the number of components.
pub(super) fn desktop_format(api: Api, internal: u32) -> Option<&'static Internal> {
    let counted = [LUMINANCE, LUMINANCE_ALPHA, RGB, RGBA].get((internal as usize).wrapping_sub(1));
    let name = counted.filter(|_| api.has_fixed_function()).map_or(internal, |&name| name);
    Internal::desktop(api, name)
}

/// Checks that texels can be written to an image of `format` one by one.
pub(super) fn check_writable(format: &Internal, border: u32) -> Result {
    let can = format.compressed.is_none_or(|blocks| blocks.can_encode() && border == 0);
    ensure!(can, INVALID_OPERATION, "texels cannot be compressed to this image of {:#06x}", format.name);
    Ok(())
}

impl Gl {
    /// Replaces the target's image with a new one, once `fill` has succeeded on it.
    pub(super) fn define(
        &mut self,
        target: &Target,
        image: TextureImage,
        filled: bool,
        fill: impl FnOnce(&mut Gl, &Part) -> Result,
    ) -> Result {
        target.kind.check_format(image.format)?;
        if target.is_proxy {
            let fits = target.fits(&image, 1);
            target.texture.lock().set_image(target.level, 0, fits.then_some(image));
            return Ok(());
        }
        let mut texture = target.texture.lock();
        texture.ensure_mutable()?;
        self.group.image_epoch.advance();
        texture.orphan(&mut self.queue, target.slot())?;
        let part = Part::whole(target.kind, texture.place(&mut self.queue, target.slot(), image, filled)?);
        fill(self, &part)?;
        texture.forget_blocks(target.slot());
        texture.set_image(target.level, target.face, Some(part.image));
        self.group.image_epoch.advance();
        Ok(())
    }

    /// What follows a write of texels: compressing them, and `GL_GENERATE_MIPMAP`.
    pub(super) fn after_write(&mut self, target: &Target, part: Option<&Part>) -> Result {
        if !target.is_proxy && part.is_none_or(|part| part.has_sequel) {
            target.texture.lock().compress(&mut self.queue, target.slot(), part)?;
            self.follow_base_level(target)?;
        }
        Ok(())
    }

    pub(super) fn follow_base_level(&mut self, target: &Target) -> Result {
        let texture = target.texture.lock();
        let follows = texture.parameters.generates_mipmaps && texture.parameters.base_level == target.level;
        let can = follows && texture.base().is_some_and(|(first, _)| can_filter(self.api, first));
        drop(texture);
        if can && target.kind.has_mipmaps() { self.generate_mipmaps(&target.texture) } else { Ok(()) }
    }

    fn unpack_part<'a>(
        &mut self,
        target: &Target,
        part: &Part,
        pixels: ClientFormat,
        data: &'a Pointer,
    ) -> Result<Option<Unpacked<'a>>> {
        let store = self.unpack.for_part(part.given, part.skipped);
        self.unpack_texels(&store, pixels, part.extent, target.is_layered(), data)
    }

    pub fn texture_image(
        &mut self,
        target: &Target,
        internal: u32,
        size: [i32; 3],
        border: i32,
        pixels: ClientFormat,
        data: Pointer,
    ) -> Result {
        let (extent, border) = target.shape(self.api, size, border)?;
        let format = if self.api.is_es() {
            es_format(self.api, internal, pixels)?
        } else {
            let format = desktop_format(self.api, internal);
            let format =
                format.ok_or_else(|| error!(INVALID_VALUE, "{internal:#06x} is not an internal format"))?;
            format.check_converts(pixels)?;
            target.kind.check_format(format)?;
            check_writable(format, border).map(|()| format)?
        };
        let is_unsized = self.api.is_es() && is_unsized(internal);
        let image = TextureImage { is_unsized, border, ..TextureImage::unplaced(format, extent) };
        let unpacked = match target.is_proxy {
            true => None,
            false => self.unpack_part(target, &Part::whole(target.kind, image.clone()), pixels, &data)?,
        };
        let filled = unpacked.is_some() && (pixels.format == DEPTH_STENCIL || !format.has_stencil());
        self.define(target, image, filled, |gl, part| {
            unpacked.iter().try_for_each(|pixels| upload(&mut gl.queue, part, pixels))
        })?;
        if unpacked.is_some() { self.after_write(target, None) } else { self.follow_base_level(target) }
    }

    pub fn texture_sub_image(
        &mut self,
        target: &Target,
        origin: [i32; 3],
        size: [i32; 3],
        pixels: ClientFormat,
        data: Pointer,
    ) -> Result {
        let part = target.part(origin, size)?;
        let TextureImage { format, is_unsized, .. } = part.image;
        if self.api.is_es() {
            let any_size = is_unsized
                && format.natural_pixels().format == pixels.format
                && Internal::effective(pixels).is_some();
            ensure!(
                any_size || format.accepts(pixels),
                INVALID_OPERATION,
                "the format and type do not suit the texture"
            );
        } else {
            format.check_converts(pixels)?;
            check_writable(format, 0)?;
        }
        part.check_blocks(INVALID_OPERATION)?;
        let Some(unpacked) = self.unpack_part(target, &part, pixels, &data)? else { return Ok(()) };
        upload(&mut self.queue, &part, &unpacked)?;
        self.after_write(target, Some(&part))
    }

    pub fn with_mipmaps(&self, target: u32) -> Result<Shared<Texture>> {
        let kind = Kind::parse(target)?;
        ensure!(kind.has_mipmaps(), INVALID_ENUM, "{target:#06x} has no mipmaps");
        Ok(self.units.bound(kind).clone())
    }

    pub fn generate_mipmaps(&mut self, texture: &Shared<Texture>) -> Result {
        let done = texture.lock().generate_mipmaps(self.api, &mut self.queue);
        self.group.image_epoch.advance();
        done
    }
}

fn can_filter(api: Api, TextureImage { format, is_unsized, .. }: &TextureImage) -> bool {
    if api.is_es() {
        return format.is_color() && !format.is_integer() && (format.is_renderable(api) || *is_unsized);
    }
    !format.is_integer()
        && !format.has_stencil()
        && format.compressed.is_none_or(|blocks| blocks.can_encode())
}

impl Texture {
    fn generate_mipmaps(&mut self, api: Api, queue: &mut Queue) -> Result {
        let Some((first, levels)) = self.base() else {
            let is_empty = |image: &TextureImage| image.place.is_none() && can_filter(api, image);
            let faces = || (0..self.kind.faces()).map(|face| self.image(self.parameters.base_level, face));
            let missing = api.is_desktop() && !self.kind.is_cube() && faces().all(|image| image.is_none());
            let empty = missing || faces().all(|image| image.is_some_and(is_empty));
            ensure!(empty, INVALID_OPERATION, "the base level is missing or unsuitable, or its faces differ");
            return Ok(());
        };
        ensure!(
            can_filter(api, first),
            INVALID_OPERATION,
            "mipmaps cannot be made of the format {:#06x}",
            first.format.name
        );
        let first = first.clone();
        let (base, last) = (*levels.start(), (*levels.end()).min(MAX_LEVELS as u32 - 1));
        if last > base {
            let (start, _) = self.gather(queue, &first, base..=base, last)?;
            let region = start.region([0; 3], self.chain(&first).extent);
            queue.generate_mipmaps_from(&start.storage.main, region, start.level + last - base)?;
            if self.immutable_levels.is_none() {
                self.define_levels(base..=last, &start, &first);
            }
            self.slots(base + 1..=last).try_for_each(|slot| self.compress(queue, slot, None))?;
        }
        Ok(())
    }
}
