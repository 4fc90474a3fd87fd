//! The buffers that reads and copies take their pixels from, and `glReadPixels`.

use quadrille_runtime::{Attachment, Region};
use quadrille_types::{Extent, Rect};
use smallvec::{SmallVec, smallvec};

use super::Framebuffers;
use crate::client::PointerMut;
use crate::error::Result;
use crate::names::gl::*;
use crate::objects::texture_image::TextureImage;
use crate::pixels::{Pixels, ReadRules, ReadSource};
use crate::state::Gl;
use crate::translate::format::{Class, ClientFormat, Content, Internal};

/// The colour buffer, the depth buffer, the stencil buffer, or the last two.
pub struct ReadBuffers {
    format: &'static Internal,
    content: Content,
    planes: SmallVec<[Attachment; 2]>,
    bounds: Rect,
}

fn extent_of(area: Rect) -> Extent {
    Extent { width: area.width, height: area.height, layers: 1 }
}

impl ReadBuffers {
    pub fn format(&self) -> &'static Internal {
        self.format
    }

    /// The part of `area` that the buffers have, unless that is empty.
    pub fn within(&self, area: Rect) -> Option<(ReadSource, Rect)> {
        let inside = Some(area.intersect(self.bounds)).filter(|inside| !inside.is_empty())?;
        let Rect { x, y, width, height } = inside;
        let plane = |Attachment { image, level, layer }: &Attachment| {
            (
                image.clone(),
                Region { level: *level, x: x as u32, y: y as u32, layer: *layer, width, height, layers: 1 },
            )
        };
        let planes = self.planes.iter().map(plane).collect();
        Some((
            ReadSource { format: self.format, content: self.content, planes, extent: extent_of(inside) },
            inside,
        ))
    }
}

impl Framebuffers {
    /// The read framebuffer's buffers that hold `content`. For any colour, that is the read buffer.
    pub fn read_buffers(&self, content: Content) -> Result<ReadBuffers> {
        let resolved = self.complete(READ_FRAMEBUFFER)?;
        let single = resolved.is_default || resolved.samples() == 0;
        ensure!(single, INVALID_OPERATION, "a multisampled framebuffer must be resolved with a blit first");
        let found = |image: Option<&TextureImage>, what: &str| {
            image.cloned().ok_or_else(|| error!(INVALID_OPERATION, "there is no {what} buffer"))
        };
        let (depth, stencil) = (|| found(resolved.depth(), "depth"), || found(resolved.stencil(), "stencil"));
        let images: SmallVec<[TextureImage; 2]> = match content {
            Content::Depth => smallvec![depth()?],
            Content::Stencil => smallvec![stencil()?],
            Content::DepthStencil => smallvec![depth()?, stencil()?],
            _ => smallvec![found(resolved.read_color(), "read")?],
        };
        let format = images[0].format;
        let plane = |(index, image): (usize, &TextureImage)| {
            if index == 1 || content == Content::Stencil { image.stencil() } else { image.main() }
        };
        let sizes = images.iter().map(|image| Rect::sized(image.extent.width, image.extent.height));
        Ok(ReadBuffers {
            format,
            content: if format.is_integer() {
                Content::Integer
            } else if format.is_color() {
                Content::Color
            } else {
                content
            },
            planes: images.iter().enumerate().filter_map(plane).collect(),
            bounds: sizes.reduce(Rect::intersect).unwrap_or_default(),
        })
    }
}

impl Gl {
    /// Pixels outside the framebuffer keep what the destination holds.
    pub fn read_pixels(&mut self, area: Rect, client: ClientFormat, mut destination: PointerMut) -> Result {
        let is_desktop = self.api.is_desktop();
        let buffers =
            self.framebuffers.read_buffers(if is_desktop { client.content() } else { Content::Color })?;
        if is_desktop {
            ensure!(
                client.content() == buffers.content,
                INVALID_OPERATION,
                "the read buffer holds another kind of number"
            );
        } else {
            buffers.format.check_es_read(client)?;
        }
        self.check_pack(&mut destination, &self.pack.locate(client, extent_of(area), false)?.1)?;
        let Some((source, inside)) = buffers.within(area) else { return Ok(()) };
        let store =
            self.pack.for_part(extent_of(area), [inside.x.abs_diff(area.x), inside.y.abs_diff(area.y), 0]);
        let clamps = match self.raster.clamp_read_color {
            FIXED_ONLY => is_desktop && buffers.format.class() == Class::Fixed,
            mode => mode == TRUE,
        };
        self.read_into(
            &source,
            &store,
            client,
            ReadRules { layered: false, sums_luminance: true, clamps },
            destination,
        )
    }

    /// The part of a rectangle that the read framebuffer has, and its pixels before any transfer.
    pub fn read_rectangle(&mut self, area: Rect, content: Content) -> Result<Option<(Rect, Pixels)>> {
        let Some((source, inside)) = self.framebuffers.read_buffers(content)?.within(area) else {
            return Ok(None);
        };
        Ok(Some((inside, self.fetch_pixels(&source)?)))
    }
}
