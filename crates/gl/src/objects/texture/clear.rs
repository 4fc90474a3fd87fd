//! Filling a box of a texture with one texel (`ARB_clear_texture`), or giving its texels up.

use quadrille_runtime::PixelLayout;

use super::kind::Kind;
use super::target::{Area, Part, Target};
use crate::client::Pointer;
use crate::error::Result;
use crate::names::gl::*;
use crate::state::Gl;
use crate::translate::format::{ClientFormat, Content, is_generic_compressed};

/// The most bytes in a pixel.
const MAX_PIXEL_BYTES: usize = 16;

impl Gl {
    /// The part of each face that a clear names, in which faces count as layers; without a box, all of the level.
    fn parts_to_clear(&self, name: u32, level: i32, area: Option<Area>) -> Result<Vec<Part>> {
        let texture = self.texture_named(name)?;
        let kind = texture.lock().kind;
        ensure!(kind != Kind::Buffer, INVALID_OPERATION, "a buffer texture has no image");
        let level = kind.level(level)?;
        let (faces, area) = match area {
            Some(([x, y, z], [width, height, depth])) if kind == Kind::Cube => {
                ensure!(depth >= 0, INVALID_VALUE, "the depth is {depth}, but must not be negative");
                ensure!((0..=6 - depth).contains(&z), INVALID_OPERATION, "a cube has six faces");
                (z as u32..(z + depth) as u32, Some(([x, y, 0], [width, height, 1])))
            }
            _ => (0..kind.faces(), area),
        };
        let part = |face| {
            let image = texture.lock().image(level, face).cloned();
            let image = image.ok_or_else(|| error!(INVALID_OPERATION, "level {level} has no image"))?;
            let Some((origin, size)) = area else { return Ok(Part::whole(kind, image)) };
            ensure!(size.iter().all(|&side| side >= 0), INVALID_VALUE, "a size is negative");
            let target =
                Target { texture: texture.clone(), kind, face, level, is_proxy: false, has_all_faces: false };
            target.part(origin, size).map_err(|error| error!(INVALID_OPERATION, "{}", error.reason))
        };
        faces.map(part).collect()
    }

    /// `data` is one pixel, to which no pixel storage or transfer applies; or null, for zeros.
    pub fn clear_texture(
        &mut self,
        name: u32,
        level: i32,
        area: Option<Area>,
        [format, kind]: [u32; 2],
        data: Pointer,
    ) -> Result {
        let parts = self.parts_to_clear(name, level, area)?;
        let is_packed = |format: u32| format == DEPTH_STENCIL;
        let are_alike = parts.iter().all(|part| is_packed(part.image.format.base) == is_packed(format));
        ensure!(
            are_alike,
            INVALID_OPERATION,
            "only one of the pixel and the image is a depth with a stencil"
        );
        let client = ClientFormat::new(self.api, format, kind)?;
        for format in parts.iter().map(|part| part.image.format) {
            let is_compressed = format.compressed.is_some() || is_generic_compressed(format.name);
            ensure!(!is_compressed, INVALID_OPERATION, "a compressed image cannot be cleared");
            format.check_converts(client)?;
        }
        ensure!(client.content() != Content::ColorIndex, INVALID_OPERATION, "a colour index makes no texel");
        // Zeros have to name every component, or alpha would be 1.
        let (format, _) = match client.content() {
            content if !data.is_null() || content == Content::DepthStencil => client.describe()?,
            content => ClientFormat { format: content.format(), kind: UNSIGNED_BYTE }.describe()?,
        };
        let pixel = if data.is_null() {
            &[0; MAX_PIXEL_BYTES][..format.bytes()]
        } else {
            data.bytes(0..format.bytes())?
        };
        for part in &parts {
            let row = pixel.repeat(part.extent.width as usize);
            let layout = PixelLayout { format, row_stride: 0, layer_stride: 0, flipped: false };
            part.planes().try_for_each(|(image, region)| self.queue.upload(image, region, layout, &row))?;
        }
        Ok(())
    }

    /// Keeping the texels is as good as any other result, so this only checks what is named.
    pub fn invalidate_texture(&self, name: u32, level: i32, area: Option<Area>) -> Result {
        let kind = self.find_texture(name, INVALID_VALUE)?.lock().kind;
        kind.level(level)?;
        if area.is_none() || kind == Kind::Buffer {
            return Ok(());
        }
        self.parts_to_clear(name, level, area)
            .map(drop)
            .map_err(|error| error!(INVALID_VALUE, "{}", error.reason))
    }
}
