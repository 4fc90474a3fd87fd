//! Draws that sample their own targets, where no thread's timing may show.
//!
//! A pass never both samples and changes a target. A draw that does both itself reads a copy.

use quadrille_kernels::sampler::seen_layers;
use quadrille_types::limits::MAX_COLOR_TARGETS;
use quadrille_types::{ImageKind, State, Swizzle, TextureView};

use super::Queue;
use crate::command::{DEPTH, STENCIL, TargetSet};
use crate::{Attachment, Clear, Draw, Error, Image, Region, Targets, Texture};

impl Queue {
    /// Readies the pass for a draw. Returns the draw's textures, if any had to be replaced with a copy.
    pub(super) fn order_draw(&mut self, draw: &Draw<'_>) -> Result<Option<Vec<Option<Texture>>>, Error> {
        let (written, mut sampled, mut copies) = (may_write(draw.state), TargetSet::empty(), None);
        for (slot, texture) in draw.textures.iter().enumerate() {
            if let Some(Texture::Storage { image, region, .. }) = texture {
                self.prepare_to_sample(image);
                // What a draw both draws to and names as an image has no defined contents.
                let level = TextureView {
                    base_level: region.level,
                    max_level: region.level,
                    ..TextureView::default()
                };
                sampled |= targets_seen(draw.targets, image, &level) - written;
            }
            let Some(Texture::Image { image, view }) = texture else { continue };
            self.prepare_to_sample(image);
            let seen = targets_seen(draw.targets, image, view);
            if seen.intersects(written) {
                let copy = Texture::Image { image: self.copy_to_sample(image, view)?, view: *view };
                copies.get_or_insert_with(|| draw.textures.to_vec())[slot] = Some(copy);
            } else {
                sampled |= seen;
            }
        }
        self.use_targets(draw.targets, written, sampled).map(|()| copies)
    }

    pub(super) fn order_clear(&mut self, targets: &Targets, clear: &Clear) -> Result<(), Error> {
        let colors = clear.colors.map(|color| color.is_some());
        self.use_targets(
            targets,
            target_set(colors, clear.depth.is_some(), clear.stencil.is_some()),
            TargetSet::empty(),
        )
    }

    fn use_targets(
        &mut self,
        targets: &Targets,
        written: TargetSet,
        sampled: TargetSet,
    ) -> Result<(), Error> {
        if self.pass.written_targets.intersects(sampled) || self.pass.sampled_targets.intersects(written) {
            self.flush();
        }
        self.select_targets(targets)?;
        self.pass.written_targets |= written;
        self.pass.sampled_targets |= sampled;
        Ok(())
    }

    fn copy_to_sample(&mut self, image: &Image, view: &TextureView) -> Result<Image, Error> {
        let copy = self.device.image(*image.desc())?;
        for region in levels(image, view).map(|level| Region::level(image.desc(), level)) {
            self.copy(image, region, &copy, region, Swizzle::IDENTITY)?;
        }
        self.prepare_to_sample(&copy);
        Ok(copy)
    }
}

fn target_set(colors: [bool; MAX_COLOR_TARGETS], depth: bool, stencil: bool) -> TargetSet {
    let members = colors.into_iter().enumerate().chain([(DEPTH, depth), (STENCIL, stencil)]);
    members
        .filter(|&(_, is_member)| is_member)
        .fold(TargetSet::empty(), |set, (target, _)| set | TargetSet::only(target))
}

fn may_write(state: &State) -> TargetSet {
    let colors = state.color_mask.map(|mask| mask != [false; 4]);
    target_set(colors, state.depth.is_some_and(|test| test.write), state.stencil.is_some())
}

/// The targets that lie in the levels and layers that a view reads.
fn targets_seen(targets: &Targets, image: &Image, view: &TextureView) -> TargetSet {
    let layers = || seen_layers(image.original_desc(), view);
    let sees = |target: &Option<Attachment>| {
        target.as_ref().is_some_and(|target| {
            target.image == *image
                && image.desc().kind != ImageKind::Renderbuffer
                && levels(image, view).contains(&target.level)
                && target.layer < layers().end
                && target.layer.saturating_add(targets.layers.max(1)) > layers().start
        })
    };
    target_set(targets.colors.each_ref().map(sees), sees(&targets.depth), sees(&targets.stencil))
}

fn levels(image: &Image, view: &TextureView) -> std::ops::RangeInclusive<u32> {
    let last = image.desc().levels - 1;
    let base = view.base_level.min(last);
    base..=view.max_level.clamp(base, last)
}
