//! The targets of a pass, checked.

use quadrille_types::limits::{MAX_COLOR_TARGETS, MAX_IMAGE_SIZE};
use quadrille_types::{Aspect, Format, Rect, tile};

use crate::{Attachment, Error, Image, Targets, Unattached};

/// Targets are numbered: the colours by location, then these two.
pub(crate) const DEPTH: usize = MAX_COLOR_TARGETS;
pub(crate) const STENCIL: usize = DEPTH + 1;
pub(crate) const TARGETS: usize = STENCIL + 1;

bitflags::bitflags! {
    /// A bit for each target, by its number.
    #[derive(Clone, Copy, Default, PartialEq, Eq)]
    pub(crate) struct TargetSet: u16 {
        const _ = (1 << TARGETS) - 1;
    }
}

impl TargetSet {
    pub fn only(target: usize) -> TargetSet {
        TargetSet::from_bits_retain(1 << target)
    }

    pub fn has(self, target: usize) -> bool {
        self.contains(TargetSet::only(target))
    }
}

/// One tile of a framebuffer.
#[derive(Clone, Copy)]
pub(crate) struct Tile {
    /// Its column and row.
    pub position: [usize; 2],
    pub layer: usize,
}

#[derive(Default)]
pub(crate) struct Framebuffer {
    pub targets: Targets,
    /// Empty if there is no target and no size in their place.
    pub area: Rect,
    pub multisampled: bool,
}

impl Framebuffer {
    pub fn new(targets: &Targets) -> Result<Framebuffer, Error> {
        let mut framebuffer = Framebuffer { targets: targets.clone(), ..Framebuffer::default() };
        let mut shared: Option<(Rect, u32)> = None;
        for (target, attachment) in framebuffer.attachments() {
            let (area, desc) = (check(target, attachment, framebuffer.layers())?, attachment.image.desc());
            let (so_far, samples) = shared.unwrap_or((area, desc.samples));
            if samples != desc.samples {
                return Err(Error::Invalid("the targets differ in their number of samples"));
            }
            shared = Some((so_far.intersect(area), samples));
        }
        if let Some((area, samples)) = shared {
            (framebuffer.area, framebuffer.multisampled) = (area, samples > 1);
        } else if let Some(Unattached { size: [width, height], multisampled }) = targets.unattached {
            Error::limit("a framebuffer's side", width.max(height).into(), MAX_IMAGE_SIZE.into())?;
            (framebuffer.area, framebuffer.multisampled) = (Rect::sized(width, height), multisampled);
        }
        Ok(framebuffer)
    }

    pub fn attachment(&self, target: usize) -> Option<&Attachment> {
        match target {
            DEPTH => self.targets.depth.as_ref(),
            STENCIL => self.targets.stencil.as_ref(),
            _ => self.targets.colors[target].as_ref(),
        }
    }

    pub fn attachments(&self) -> impl Iterator<Item = (usize, &Attachment)> {
        (0..TARGETS).filter_map(|target| Some((target, self.attachment(target)?)))
    }

    pub fn format(&self, target: usize) -> Option<Format> {
        self.attachment(target).map(|attachment| attachment.image.desc().format)
    }

    pub fn draws_to(&self, image: &Image) -> bool {
        self.attachments().any(|(_, attachment)| attachment.image == *image)
    }

    pub fn samples(&self) -> u32 {
        if self.multisampled { quadrille_types::limits::MAX_SAMPLES } else { 1 }
    }

    pub fn layers(&self) -> u32 {
        self.targets.layers.max(1)
    }

    /// Tiles are numbered along rows, then by row, then by layer.
    pub fn tile(&self, index: usize) -> Tile {
        let [across, down] = self.tiles();
        Tile { position: [index % across, index / across % down], layer: index / across / down }
    }

    pub fn tile_count(&self) -> usize {
        self.tiles().iter().product::<usize>() * self.layers() as usize
    }

    /// The columns and rows of one layer.
    pub fn tiles(&self) -> [usize; 2] {
        [self.area.width, self.area.height].map(|side| side.div_ceil(tile::SIZE) as usize)
    }

    /// The framebuffer, within a scissor.
    pub fn scissored(&self, scissor: Option<Rect>) -> Rect {
        scissor.map_or(self.area, |scissor| scissor.intersect(self.area))
    }
}

/// The attachment's area.
fn check(target: usize, attachment: &Attachment, layers: u32) -> Result<Rect, Error> {
    let desc = attachment.image.desc();
    let extent = desc.level_extent(attachment.level);
    if attachment.level >= desc.levels || attachment.layer.saturating_add(layers) > extent.layers {
        return Err(Error::Invalid("a target's level or layer is not in its image"));
    }
    let aspect = match target {
        DEPTH => Aspect::Depth,
        STENCIL => Aspect::Stencil,
        _ => Aspect::Color,
    };
    if desc.format.aspect() != aspect || !desc.format.can_be_target() {
        return Err(Error::Invalid("a target's format cannot be drawn to in its place"));
    }
    Ok(Rect::sized(extent.width, extent.height))
}
