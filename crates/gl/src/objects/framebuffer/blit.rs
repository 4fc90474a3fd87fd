//! `glBlitFramebuffer` (ES 3.0, section 4.3.3; OpenGL 3.3, section 4.3.3).

use quadrille_runtime::{Attachment, Blit, BlitSide, Queue, Region};
use quadrille_types::limits::MAX_COLOR_TARGETS;
use quadrille_types::{Extent, Filter, Format, ImageDesc, ImageKind};

use super::clear::check_mask;
use super::complete::Resolved;
use crate::Api;
use crate::error::Result;
use crate::names::gl::*;
use crate::objects::texture_image::TextureImage;
use crate::state::Gl;
use crate::translate::enums::Named;

/// Two opposite corners.
type Corners = [[i32; 2]; 2];

fn check_colors(api: Api, from: &TextureImage, to: &TextureImage, filter: Filter) -> Result {
    let (source, target) = (from.format, to.format);
    let alike = source.class() == target.class() || !(source.is_integer() || target.is_integer());
    ensure!(alike, INVALID_OPERATION, "the read and draw buffers hold different kinds of numbers");
    ensure!(
        filter == Filter::Nearest || !source.is_integer(),
        INVALID_OPERATION,
        "integers cannot be filtered"
    );
    let same = api.is_desktop() || from.samples() == 0 || source.storage == target.storage;
    ensure!(same, INVALID_OPERATION, "a resolve cannot change the format");
    Ok(())
}

/// On the desktop, depth has to match only if both buffers have it.
fn check_depth_stencil(api: Api, from: &TextureImage, to: &TextureImage) -> Result {
    let (from, to) = (from.format, to.format);
    let alike = if api.is_es() {
        from == to
    } else {
        from.storage == to.storage || !from.has_depth() || !to.has_depth()
    };
    ensure!(alike, INVALID_OPERATION, "the depth and stencil formats differ");
    Ok(())
}

/// The pairs of buffers that `mask` names and both framebuffers have.
fn pairs(
    api: Api,
    read: &Resolved,
    draw: &Resolved,
    mask: u32,
    filter: Filter,
) -> Result<Vec<(Attachment, Attachment)>> {
    let mut pairs = Vec::new();
    if let Some(from) = read.read_color().filter(|_| mask & COLOR_BUFFER_BIT != 0) {
        for to in (0..MAX_COLOR_TARGETS).filter_map(|index| draw.draw_color(index)) {
            check_colors(api, from, to, filter)?;
            pairs.extend(from.main().zip(to.main()));
        }
    }
    let depth =
        (DEPTH_BUFFER_BIT, read.depth().zip(draw.depth()), TextureImage::main as fn(&TextureImage) -> _);
    for (bit, both, aspect) in
        [depth, (STENCIL_BUFFER_BIT, read.stencil().zip(draw.stencil()), TextureImage::stencil)]
    {
        if let Some((from, to)) = both.filter(|_| mask & bit != 0) {
            check_depth_stencil(api, from, to)?;
            pairs.extend(aspect(from).zip(aspect(to)));
        }
    }
    let apart = api.is_desktop() || pairs.iter().all(|(from, to)| from != to);
    ensure!(apart, INVALID_OPERATION, "a buffer is both the source and the destination");
    Ok(pairs)
}

/// A copy of an alpha, luminance or intensity buffer with the colours that it stands for.
fn expanded(queue: &mut Queue, image: &TextureImage) -> Result<Option<Attachment>> {
    let Some(place) = &image.place else { return Ok(None) };
    let (extent, stored) = (Extent { layers: 1, ..image.extent }, image.format.storage);
    let is_wide = |other: &Format| {
        (other.encoding(), other.channels().len(), other.channels()[0])
            == (stored.encoding(), 4, stored.channels()[0])
    };
    let format = Format::ALL.iter().copied().find(is_wide).unwrap_or(stored);
    let copy =
        queue.device().image(ImageDesc { kind: ImageKind::D2, format, extent, levels: 1, samples: 1 })?;
    let whole = Region::level(copy.desc(), 0);
    queue.copy(&place.storage.main, place.region([0; 3], extent), &copy, whole, image.format.swizzle())?;
    Ok(Some(copy.into()))
}

fn side(attachment: &Attachment, corners: Corners) -> BlitSide<'_> {
    BlitSide { image: &attachment.image, level: attachment.level, layer: attachment.layer, corners }
}

fn size([first, second]: Corners) -> [u32; 2] {
    [0, 1].map(|axis| first[axis].abs_diff(second[axis]))
}

impl Gl {
    pub fn blit(&mut self, from: Corners, to: Corners, mask: u32, filter: u32) -> Result {
        check_mask(mask)?;
        let filter = Filter::parse(filter)?;
        let unfiltered = filter == Filter::Nearest || mask & !COLOR_BUFFER_BIT == 0;
        ensure!(unfiltered, INVALID_OPERATION, "depth and stencil cannot be filtered");
        let read = self.framebuffers.complete(READ_FRAMEBUFFER)?;
        let draw = self.framebuffers.complete(DRAW_FRAMEBUFFER)?;
        if self.api.is_es() {
            ensure!(draw.samples() == 0, INVALID_OPERATION, "the draw framebuffer is multisampled");
            ensure!(read.samples() == 0 || from == to, INVALID_OPERATION, "a resolve cannot move or scale");
        }
        let keeps_size = read.samples().max(draw.samples()) == 0 || size(from) == size(to);
        ensure!(keeps_size, INVALID_OPERATION, "a multisampled blit cannot scale");
        let (scissor, srgb) = (self.raster.active_scissor(), self.raster.writes_srgb());
        let pairs = pairs(self.api, &read, &draw, mask, filter)?;
        for (mut source, target) in pairs.into_iter().filter(|_| !self.queries.discards()) {
            let needs_colors = |color: &&TextureImage| {
                color.format.is_legacy()
                    && color.main().as_ref() == Some(&source)
                    && (0..MAX_COLOR_TARGETS)
                        .filter_map(|index| draw.draw_color(index))
                        .any(|to| to.format.base != color.format.base)
            };
            if let Some(color) = read.read_color().filter(needs_colors) {
                source = expanded(&mut self.queue, color)?.unwrap_or(source);
            }
            let blit = Blit { source: side(&source, from), target: side(&target, to), scissor, filter };
            self.queue.blit_as(&blit, |format| if srgb { format } else { format.without_srgb() })?;
        }
        Ok(())
    }
}
