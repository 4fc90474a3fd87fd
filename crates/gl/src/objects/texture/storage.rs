//! The calls that give textures storage and no texels: immutable chains, and multisampled images.

use quadrille_types::ImageDesc;
use quadrille_types::limits::MAX_SAMPLES;

use super::kind::Kind;
use super::target::Target;
use crate::error::{Result, unknown};
use crate::names::gl::*;
use crate::objects::texture_image::{Storage, Subresource, TextureImage};
use crate::state::Gl;
use crate::translate::format::Internal;

impl Gl {
    /// The target of `glTexStorage*`, which names a whole cube.
    pub fn storage_target(&mut self, dimensions: usize, target: u32) -> Result<Target> {
        if Kind::of_proxy(target).is_none() {
            Kind::parse(target)?;
        }
        self.new_target(
            dimensions,
            if target == TEXTURE_CUBE_MAP { TEXTURE_CUBE_MAP_POSITIVE_X } else { target },
            0,
        )
    }

    pub fn texture_storage(&mut self, target: &Target, levels: i32, internal: u32, size: [i32; 3]) -> Result {
        // Alone among the unsized formats, BGRA is allowed by its extension.
        let sized = Internal::sized_in(self.api, if internal == BGRA_EXT { BGRA8_EXT } else { internal });
        let format = sized.or(Internal::compressed(self.api, internal));
        let Some(format) = format else { return unknown(internal, "a sized texture format") };
        ensure!(
            levels >= 1 && size.iter().all(|&side| side >= 1),
            INVALID_VALUE,
            "a size or the level count is below 1"
        );
        let (first, levels) =
            (TextureImage::unplaced(format, target.shape(self.api, size, 0)?.0), levels as u32);
        target.kind.check_format(format)?;
        let named = target.is_proxy || target.texture.name() != 0;
        ensure!(named, INVALID_OPERATION, "the default texture cannot be made immutable");
        target.texture.lock().ensure_mutable()?;
        let chain = target.texture.lock().chain(&first);
        ensure!(levels <= chain.levels, INVALID_OPERATION, "this size has only {} levels", chain.levels);
        if target.is_proxy {
            let fits = target.fits(&first, levels);
            let mut proxy = target.texture.lock();
            proxy.clear();
            for level in (0..levels).filter(|_| fits) {
                let image = TextureImage::unplaced(format, proxy.face_extent(&chain, level));
                proxy.set_image(level, 0, Some(image));
            }
            return Ok(());
        }
        let storage = Storage::new(self.queue.device(), format, ImageDesc { levels, ..chain })?;
        let mut texture = target.texture.lock();
        texture.clear();
        texture.define_levels(0..=levels - 1, &Subresource { storage, level: 0, layer: 0 }, &first);
        texture.immutable_levels = Some(levels);
        self.group.image_epoch.advance();
        Ok(())
    }

    pub fn multisample_target(&mut self, dimensions: usize, target: u32) -> Result<Target> {
        self.find_target(target, 0, |kind| kind.is_multisample() && kind.dimensions() == dimensions)
    }

    pub fn multisample_storage(
        &mut self,
        target: &Target,
        samples: i32,
        internal: u32,
        size: [i32; 3],
        fixed_locations: bool,
    ) -> Result {
        ensure!(
            Internal::sized_in(self.api, internal).is_some(),
            INVALID_ENUM,
            "{internal:#06x} is not a sized format"
        );
        ensure!(size.iter().all(|&side| side >= 1), INVALID_VALUE, "a size is below 1");
        let named = target.is_proxy || target.texture.name() != 0;
        ensure!(named, INVALID_OPERATION, "the default texture cannot be made immutable");
        self.multisample_image(target, samples, internal, size, fixed_locations)?;
        target.texture.lock().immutable_levels = (!target.is_proxy).then_some(1);
        Ok(())
    }

    /// Any number of samples is rounded up to the one that there is.
    pub fn multisample_image(
        &mut self,
        target: &Target,
        samples: i32,
        internal: u32,
        size: [i32; 3],
        fixed_locations: bool,
    ) -> Result {
        ensure!(samples >= 1, INVALID_VALUE, "the number of samples is {samples}, but must be at least 1");
        let format = Internal::desktop(self.api, internal).filter(|format| format.is_renderable(self.api));
        let Some(format) = format else { return unknown(internal, "a format that can be drawn to") };
        let (extent, _) = target.shape(self.api, size, 0)?;
        if samples as u32 > MAX_SAMPLES {
            ensure!(target.is_proxy, INVALID_OPERATION, "there are at most {MAX_SAMPLES} samples");
            target.texture.lock().clear();
            return Ok(());
        }
        let image = TextureImage { fixed_locations, ..TextureImage::unplaced(format, extent) };
        self.define(target, image, false, |_, _| Ok(()))
    }
}
