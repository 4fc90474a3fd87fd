//! `glBlitFramebuffer` (ES 3.0, section 4.3.3).

use quadrille_runtime::{Attachment, Blit, BlitSide};
use quadrille_types::Filter;
use quadrille_types::limits::MAX_COLOR_TARGETS;

use super::clear::check_mask;
use super::complete::Resolved;
use crate::error::Result;
use crate::names::gl::*;
use crate::objects::texture_image::TextureImage;
use crate::state::Gl;
use crate::translate::enums::Named;

/// Two opposite corners.
type Corners = [[i32; 2]; 2];

fn check_colors(from: &TextureImage, to: &TextureImage, filter: Filter) -> Result {
    let (source, target) = (from.format, to.format);
    let alike = source.class() == target.class() || !(source.is_integer() || target.is_integer());
    ensure!(alike, INVALID_OPERATION, "the read and draw buffers hold different kinds of numbers");
    ensure!(
        filter == Filter::Nearest || !source.is_integer(),
        INVALID_OPERATION,
        "integers cannot be filtered"
    );
    ensure!(
        from.samples() == 0 || source.storage == target.storage,
        INVALID_OPERATION,
        "a resolve cannot change the format"
    );
    Ok(())
}

/// The pairs of buffers that `mask` names and both framebuffers have.
fn pairs(
    read: &Resolved,
    draw: &Resolved,
    mask: u32,
    filter: Filter,
) -> Result<Vec<(Attachment, Attachment)>> {
    let mut pairs = Vec::new();
    if let Some(from) = read.read_color().filter(|_| mask & COLOR_BUFFER_BIT != 0) {
        for to in (0..MAX_COLOR_TARGETS).filter_map(|index| draw.draw_color(index)) {
            check_colors(from, to, filter)?;
            pairs.extend(from.main().zip(to.main()));
        }
    }
    let depth =
        (DEPTH_BUFFER_BIT, read.depth().zip(draw.depth()), TextureImage::main as fn(&TextureImage) -> _);
    for (bit, both, aspect) in
        [depth, (STENCIL_BUFFER_BIT, read.stencil().zip(draw.stencil()), TextureImage::stencil)]
    {
        if let Some((from, to)) = both.filter(|_| mask & bit != 0) {
            ensure!(from.format == to.format, INVALID_OPERATION, "the depth and stencil formats differ");
            pairs.extend(aspect(from).zip(aspect(to)));
        }
    }
    ensure!(
        pairs.iter().all(|(from, to)| from != to),
        INVALID_OPERATION,
        "a buffer is both the source and the destination"
    );
    Ok(pairs)
}

fn side(attachment: &Attachment, corners: Corners) -> BlitSide<'_> {
    BlitSide { image: &attachment.image, level: attachment.level, layer: attachment.layer, corners }
}

impl Gl {
    pub fn blit(&mut self, from: Corners, to: Corners, mask: u32, filter: u32) -> Result {
        check_mask(mask)?;
        let filter = Filter::parse(filter)?;
        let unfiltered = filter == Filter::Nearest || mask & !COLOR_BUFFER_BIT == 0;
        ensure!(unfiltered, INVALID_OPERATION, "depth and stencil cannot be filtered");
        let read = self.framebuffers.complete(READ_FRAMEBUFFER)?;
        let draw = self.framebuffers.complete(DRAW_FRAMEBUFFER)?;
        ensure!(draw.samples() == 0, INVALID_OPERATION, "the draw framebuffer is multisampled");
        ensure!(read.samples() == 0 || from == to, INVALID_OPERATION, "a resolve cannot move or scale");
        let scissor = self.raster.active_scissor();
        for (source, target) in pairs(&read, &draw, mask, filter)? {
            self.queue.blit(&Blit {
                source: side(&source, from),
                target: side(&target, to),
                scissor,
                filter,
            })?;
        }
        Ok(())
    }
}
