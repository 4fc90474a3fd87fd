//! Copies from the read framebuffer to textures (ES 3.0, section 3.8.5).

use quadrille_runtime::Queue;
use quadrille_types::{Encoding, Extent, Rect};

use super::Target;
use crate::error::{Result, unknown};
use crate::names::gl::*;
use crate::objects::texture_image::TextureImage;
use crate::state::Gl;
use crate::translate::format::{Class, ClientFormat, Internal, components, is_unsized};

/// Table 3.15: a copy can drop components, but not invent them or change what they mean.
fn check_conversion(from: &Internal, to: &Internal) -> Result {
    let plain = to.is_color() && to.compressed.is_none();
    let writable = !matches!(to.storage.encoding(), Encoding::Snorm | Encoding::SharedExponent);
    ensure!(plain && writable, INVALID_OPERATION, "nothing can be copied to the format {:#06x}", to.name);
    let present = components(to.format)
        .into_iter()
        .zip(components(from.format))
        .all(|(wanted, there)| there || !wanted);
    ensure!(present, INVALID_OPERATION, "the read buffer lacks a component of the texture");
    let alike = from.class() == to.class() && from.is_srgb() == to.is_srgb();
    ensure!(alike, INVALID_OPERATION, "the read buffer and the texture hold different kinds of numbers");
    Ok(())
}

/// Table 3.17: the size that an unsized format takes from the read buffer.
fn effective_format(from: &Internal, format: u32) -> Result<&'static Internal> {
    let kind = match from.class() {
        Class::Float if from.bits()[0] == 32 => FLOAT,
        Class::Float => HALF_FLOAT,
        Class::Fixed if format == from.format => from.natural_pixels().kind,
        _ => UNSIGNED_BYTE,
    };
    let effective = Internal::effective(ClientFormat { format, kind }).filter(|_| from.name != RGB10_A2);
    effective
        .ok_or_else(|| error!(INVALID_OPERATION, "no format of the kind {format:#06x} suits the read buffer"))
}

/// Copies the part of `area` that lies inside `from`.
fn copy(
    queue: &mut Queue,
    from: &TextureImage,
    area: Rect,
    to: &TextureImage,
    [x, y, z]: [u32; 3],
) -> Result {
    let inside = area.intersect(Rect::sized(from.extent.width, from.extent.height));
    let (Some(source), Some(target), false) = (&from.place, &to.place, inside.is_empty()) else {
        return Ok(());
    };
    let extent = Extent { width: inside.width, height: inside.height, layers: 1 };
    let read = source.region([inside.x as u32, inside.y as u32, 0], extent);
    let written = target.region([x + inside.x.abs_diff(area.x), y + inside.y.abs_diff(area.y), z], extent);
    Ok(queue.copy(&source.storage.main, read, &target.storage.main, written, to.format.packing())?)
}

impl Gl {
    pub fn copy_image(&mut self, target: Target, internal: u32, area: Rect, border: i32) -> Result {
        let is_unsized = is_unsized(internal);
        let sized = Internal::sized(internal);
        if sized.is_none() && !is_unsized {
            return unknown(internal, "an internal format that can be copied to");
        }
        let extent = target.extent([area.width as i32, area.height as i32, 1], border)?;
        let from = self.framebuffers.read_source()?;
        let format = sized.map_or_else(|| effective_format(from.format, internal), Ok)?;
        check_conversion(from.format, format)?;
        let same_sizes = format
            .bits()
            .into_iter()
            .zip(from.format.bits())
            .all(|(ours, theirs)| ours == 0 || ours == theirs);
        ensure!(is_unsized || same_sizes, INVALID_OPERATION, "the read buffer's components have other sizes");
        let filled = area.intersect(Rect::sized(from.extent.width, from.extent.height)) == area;
        let texture_image = TextureImage { is_unsized, ..TextureImage::unplaced(format, extent) };
        self.define(target, texture_image, filled, |queue, to| copy(queue, &from, area, to, [0; 3]))
    }

    pub fn copy_sub_image(&mut self, target: Target, origin: [i32; 3], area: Rect) -> Result {
        let from = self.framebuffers.read_source()?;
        let (to, origin, _) = self.part(target, origin, [area.width as i32, area.height as i32, 1])?;
        check_conversion(from.format, to.format)?;
        copy(&mut self.queue, &from, area, &to, origin)
    }
}
