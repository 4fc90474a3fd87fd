//! Draws that sample their own target. They read a copy, so that no thread's timing shows.

use quadrille_types::{ImageKind, Swizzle};

use super::Queue;
use crate::{Attachment, Draw, Error, Region, Texture};

impl Queue {
    /// The draw's textures, if any of them had to be replaced with a copy.
    pub(super) fn copy_sampled_targets(
        &mut self,
        draw: &Draw<'_>,
    ) -> Result<Option<Vec<Option<Texture>>>, Error> {
        let targets =
            draw.targets.colors.iter().chain([&draw.targets.depth, &draw.targets.stencil]).flatten();
        let is_target = |texture: &Texture| targets.clone().any(|target| sees(texture, target));
        if !draw.textures.iter().flatten().any(is_target) {
            return Ok(None);
        }
        let mut textures = draw.textures.to_vec();
        for texture in textures.iter_mut().flatten().filter(|texture| is_target(texture)) {
            let desc = texture.image.desc();
            let copy = self.device.image(*desc)?;
            for region in levels(texture).map(|level| Region::level(desc, level)) {
                let copied = self.copy(&texture.image, region, &copy, region, Swizzle::IDENTITY);
                copied.map_err(|_| Error::Invalid("a texture that is also a target cannot be copied"))?;
            }
            texture.image = copy;
        }
        Ok(Some(textures))
    }
}

fn sees(texture: &Texture, target: &Attachment) -> bool {
    texture.image == target.image
        && texture.image.desc().kind != ImageKind::Renderbuffer
        && levels(texture).contains(&target.level)
}

/// The levels that the texture can read.
fn levels(Texture { image, view }: &Texture) -> std::ops::RangeInclusive<u32> {
    let last = image.desc().levels - 1;
    let base = view.base_level.min(last);
    base..=view.max_level.clamp(base, last)
}
