//! Copies from the read framebuffer to textures (ES 3.0, section 3.8.5; OpenGL 3.3, section 3.8.4).

use quadrille_types::{Encoding, Extent, Rect, Swizzle};

use super::specify::{check_writable, upload};
use super::target::{Part, Target};
use crate::error::{Result, unknown};
use crate::names::gl::*;
use crate::objects::framebuffer::ReadBuffers;
use crate::objects::texture_image::TextureImage;
use crate::state::Gl;
use crate::translate::format::{Class, ClientFormat, Content, Internal, is_unsized};

/// ES 3.0, table 3.15: a copy can drop components, but not invent them or change what they mean.
fn check_es_conversion(from: &Internal, to: &Internal) -> Result {
    let plain = to.is_color() && to.compressed.is_none();
    let writable = to.storage.encoding() != Encoding::SharedExponent;
    ensure!(plain && writable, INVALID_OPERATION, "nothing can be copied to the format {:#06x}", to.name);
    let present = to.components().into_iter().zip(from.components()).all(|(wanted, there)| there || !wanted);
    ensure!(present, INVALID_OPERATION, "the read buffer lacks a component of the texture");
    let alike = from.component_type() == to.component_type() && from.is_srgb() == to.is_srgb();
    ensure!(alike, INVALID_OPERATION, "the read buffer and the texture hold different kinds of numbers");
    Ok(())
}

/// ES 3.0, table 3.17: the size that an unsized format takes from the read buffer.
fn effective_format(from: &Internal, format: u32) -> Result<&'static Internal> {
    let natural = from.natural_pixels();
    let kind = match from.class() {
        Class::Float if from.bits()[0] == 32 => FLOAT,
        Class::Float => HALF_FLOAT,
        Class::Fixed if format == natural.format => natural.kind,
        _ => UNSIGNED_BYTE,
    };
    let effective = Internal::effective(ClientFormat { format, kind }).filter(|_| from.name != RGB10_A2);
    effective
        .ok_or_else(|| error!(INVALID_OPERATION, "no format of the kind {format:#06x} suits the read buffer"))
}

impl Gl {
    /// The buffers that a copy to an image of `format` reads.
    fn copy_source(&mut self, format: &Internal) -> Result<ReadBuffers> {
        if self.api.is_es() {
            let from = self.framebuffers.read_buffers(Content::Color)?;
            return check_es_conversion(from.format(), format).map(|()| from);
        }
        let from = self.framebuffers.read_buffers(match format.base {
            DEPTH_COMPONENT => Content::Depth,
            DEPTH_STENCIL => Content::DepthStencil,
            STENCIL_INDEX => Content::Stencil,
            _ => Content::Color,
        })?;
        let alike = from.format().is_integer() == format.is_integer();
        ensure!(alike, INVALID_OPERATION, "only one of the read buffer and the texture holds integers");
        Ok(from)
    }

    /// Fills what of `part` has its source inside the read framebuffer. `area` is what the call gave.
    fn copy_to_part(&mut self, from: &ReadBuffers, area: Rect, part: &Part) -> Result {
        let [x, y] =
            [(area.x, 0), (area.y, 1)].map(|(at, axis)| at.saturating_add_unsigned(part.skipped[axis]));
        let wanted = Rect { x, y, width: part.extent.width, height: part.extent.height };
        let Some((source, inside)) = from.within(wanted).filter(|_| part.extent.layers > 0) else {
            return Ok(());
        };
        let extent = Extent { width: inside.width, height: inside.height, layers: 1 };
        let part = part.narrowed([inside.x.abs_diff(x), inside.y.abs_diff(y)], extent);
        let rows_stay_rows = part.planes().all(|(_, region)| region.height == extent.height);
        let direct =
            rows_stay_rows && !source.format.has_spare_channels() && !self.transfers(source.content.format());
        if !direct {
            let pixels = self.fetch_pixels(&source)?;
            let pixels = self.transferred(pixels, extent);
            return upload(&mut self.queue, &part, &pixels);
        }
        for ((image, read), (target, written)) in source.planes.iter().zip(part.planes()) {
            self.queue.copy(image, *read, target, written, Swizzle::IDENTITY)?;
        }
        Ok(())
    }

    fn es_copy_format(&mut self, internal: u32) -> Result<&'static Internal> {
        let from = self.framebuffers.read_buffers(Content::Color)?.format();
        let Some(format) = Internal::sized_in(self.api, internal) else {
            return effective_format(from, internal);
        };
        check_es_conversion(from, format)?;
        let same_sizes =
            format.bits().into_iter().zip(from.bits()).all(|(ours, theirs)| ours == 0 || ours == theirs);
        ensure!(same_sizes, INVALID_OPERATION, "the read buffer's components have other sizes");
        Ok(format)
    }

    pub fn copy_image(&mut self, target: &Target, internal: u32, area: Rect, border: i32) -> Result {
        let is_unsized = self.api.is_es() && is_unsized(internal);
        let named = match self.api.is_es() {
            true => Internal::sized_in(self.api, internal),
            false => Internal::desktop(self.api, internal),
        };
        // ASTC's extension gives its formats the error of one that does not suit the read buffer.
        let blocks = Internal::compressed(self.api, internal).and_then(|format| format.compressed);
        if named.is_none() && !is_unsized && !blocks.is_some_and(|blocks| blocks.is_astc()) {
            return unknown(internal, "an internal format that can be copied to");
        }
        let (extent, border) = target.shape(self.api, [area.width as i32, area.height as i32, 1], border)?;
        let format =
            named.filter(|_| self.api.is_desktop()).map_or_else(|| self.es_copy_format(internal), Ok)?;
        let from = self.copy_source(format)?;
        target.kind.check_format(format)?;
        check_writable(format, border)?;
        let filled = from.within(area).is_some_and(|(_, inside)| inside == area);
        let image = TextureImage { is_unsized, border, ..TextureImage::unplaced(format, extent) };
        self.define(target, image, filled, |gl, part| gl.copy_to_part(&from, area, part))?;
        self.after_write(target, None)
    }

    pub fn copy_sub_image(&mut self, target: &Target, origin: [i32; 3], area: Rect) -> Result {
        if self.api.is_es() {
            self.framebuffers.read_buffers(Content::Color)?;
        }
        let part = target.part(origin, [area.width as i32, area.height as i32, 1])?;
        let from = self.copy_source(part.image.format)?;
        check_writable(part.image.format, 0)?;
        part.check_blocks(INVALID_OPERATION)?;
        self.copy_to_part(&from, area, &part)?;
        self.after_write(target, Some(&part))
    }
}
