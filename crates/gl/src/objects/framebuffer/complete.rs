//! The images that a framebuffer stands for, and whether it is complete (ES 3.0, section 4.4.4).

use quadrille_runtime::{Targets, Unattached};
use quadrille_types::limits::{MAX_COLOR_TARGETS, MAX_SAMPLES};

use super::buffers::window_buffers;
use super::{Attached, Binding, DEPTH_POINT, Framebuffers, POINTS, STENCIL_POINT, color_point};
use crate::Api;
use crate::error::Result;
use crate::names::gl::*;
use crate::objects::Selector;
use crate::objects::texture::Kind;
use crate::objects::texture_image::TextureImage;
use crate::state::Gl;
use crate::translate::format::Class;

/// The status of an incomplete framebuffer, and its reason.
type Fault = (u32, &'static str);

/// A framebuffer as it is at one moment, for drawing or for reading.
#[derive(Default)]
pub struct Resolved {
    pub is_default: bool,
    /// By draw buffer, where both buffers of a window take the first two places; or the read buffer alone.
    colors: [Option<TextureImage>; MAX_COLOR_TARGETS],
    depth: Option<TextureImage>,
    stencil: Option<TextureImage>,
    samples: u32,
    /// 0 unless the attachments are layered.
    layers: u32,
    unattached: Option<Unattached>,
    fault: Option<Fault>,
}

impl Attached {
    pub(super) fn image(&self) -> Option<TextureImage> {
        match self {
            Self::Renderbuffer(renderbuffer) => renderbuffer.lock().image.clone(),
            Self::Texture { texture, level, layer: None, .. } => texture.lock().whole_level(*level),
            Self::Texture { texture, level, face, layer: Some(layer) } => {
                texture.lock().image(*level, *face)?.layer(*layer)
            }
        }
    }

    /// The kind of texture, if all its layers are attached.
    fn layered_kind(&self) -> Option<Kind> {
        let Self::Texture { texture, layer: None, .. } = self else { return None };
        Some(texture.lock().kind)
    }

    fn fault(&self, api: Api, point: usize, image: Option<&TextureImage>) -> Option<&'static str> {
        let Some(image) = image.filter(|image| image.place.is_some()) else {
            return Some("an attachment has no image");
        };
        let format = image.format;
        match (self, point) {
            (Self::Texture { texture, level, .. }, _)
                if api.is_es() && !texture.lock().is_attachable(*level) =>
            {
                Some("an attached level is not part of a complete texture")
            }
            (_, DEPTH_POINT) => (!format.has_depth()).then_some("the depth attachment has no depth"),
            (_, STENCIL_POINT) => (!format.has_stencil()).then_some("the stencil attachment has no stencil"),
            _ => (!format.is_color() || !image.is_renderable(api))
                .then_some("a colour attachment's format cannot be drawn to"),
        }
    }
}

impl Resolved {
    fn status(&self) -> u32 {
        self.fault.map_or(FRAMEBUFFER_COMPLETE, |(status, _)| status)
    }

    pub fn samples(&self) -> u32 {
        self.samples
    }

    pub fn depth(&self) -> Option<&TextureImage> {
        self.depth.as_ref()
    }

    pub fn stencil(&self) -> Option<&TextureImage> {
        self.stencil.as_ref()
    }

    pub fn draw_color(&self, index: usize) -> Option<&TextureImage> {
        self.colors[index].as_ref()
    }

    pub fn read_color(&self) -> Option<&TextureImage> {
        self.colors[0].as_ref()
    }

    pub fn has_float_color(&self) -> bool {
        self.colors.iter().flatten().any(|image| image.format.class() == Class::Float)
    }

    pub fn targets(&self) -> Targets {
        Targets {
            colors: self.colors.each_ref().map(|image| image.as_ref()?.main()),
            depth: self.depth().and_then(TextureImage::main),
            stencil: self.stencil().and_then(TextureImage::stencil),
            layers: self.layers,
            unattached: self.unattached,
        }
    }
}

impl Framebuffers {
    /// What is wrong with attachments that are each complete.
    fn combination_fault(
        &self,
        attachments: &[Option<Attached>; POINTS],
        images: &[Option<TextureImage>; POINTS],
    ) -> Option<Fault> {
        let Some(first) = images.iter().flatten().next() else {
            return Some((FRAMEBUFFER_INCOMPLETE_MISSING_ATTACHMENT, "nothing is attached"));
        };
        let samples = |image: &TextureImage| (image.samples(), image.fixed_locations);
        let layered = |count: usize| attachments[..count].iter().flatten().map(Attached::layered_kind);
        let separate = images[DEPTH_POINT]
            .as_ref()
            .zip(images[STENCIL_POINT].as_ref())
            .is_some_and(|(depth, stencil)| depth != stencil);
        if images.iter().flatten().any(|image| samples(image) != samples(first)) {
            Some((FRAMEBUFFER_INCOMPLETE_MULTISAMPLE, "the attachments differ in their samples"))
        } else if differ(layered(POINTS).map(|kind| kind.is_some())) || differ(layered(MAX_COLOR_TARGETS)) {
            Some((FRAMEBUFFER_INCOMPLETE_LAYER_TARGETS, "the attachments are not layered alike"))
        } else if separate && !self.separate_stencil {
            Some((FRAMEBUFFER_UNSUPPORTED, "depth and stencil are different images"))
        } else {
            None
        }
    }

    fn resolve_object(&self, name: u32, buffers: [u32; MAX_COLOR_TARGETS]) -> Resolved {
        let attachments = self.attachments(name);
        let defaults = self.names.get(name).map(|object| object.defaults).unwrap_or_default();
        if let Some(unattached) = defaults.unattached().filter(|_| attachments.iter().all(Option::is_none)) {
            let samples = if unattached.multisampled { MAX_SAMPLES } else { 0 };
            return Resolved {
                samples,
                layers: defaults.layers,
                unattached: Some(unattached),
                ..Resolved::default()
            };
        }
        let mut images = attachments.each_ref().map(|attached| attached.as_ref()?.image());
        let own_fault = (0..POINTS)
            .find_map(|point| attachments[point].as_ref()?.fault(self.api, point, images[point].as_ref()));
        let fault = own_fault.map(|reason| (FRAMEBUFFER_INCOMPLETE_ATTACHMENT, reason));
        let is_layered = attachments.iter().flatten().any(|attached| attached.layered_kind().is_some());
        Resolved {
            is_default: false,
            unattached: None,
            fault: fault.or_else(|| self.combination_fault(attachments, &images)),
            samples: images.iter().flatten().next().map_or(0, TextureImage::samples),
            layers: images
                .iter()
                .flatten()
                .map(|image| image.extent.layers)
                .min()
                .filter(|_| is_layered)
                .unwrap_or(0),
            colors: buffers.map(|buffer| images[color_point(buffer).ok()??].take()),
            depth: images[DEPTH_POINT].take(),
            stencil: images[STENCIL_POINT].take(),
        }
    }

    fn resolve_window(binding: &Binding, buffers: [u32; MAX_COLOR_TARGETS]) -> Resolved {
        let mut resolved = Resolved { is_default: true, ..Resolved::default() };
        let Some(surface) = &binding.surface else {
            return Resolved {
                fault: Some((FRAMEBUFFER_UNDEFINED, "the context has no surface")),
                ..resolved
            };
        };
        resolved.colors = buffers.map(|buffer| surface.color(*window_buffers(buffer)?.first()?));
        if let Some(&[_, second]) = window_buffers(buffers[0]).filter(|_| surface.is_double_buffered()) {
            resolved.colors[1] = surface.color(second);
        }
        resolved.depth = surface.depth_stencil();
        resolved.stencil = resolved.depth.clone().filter(|both| both.format.has_stencil());
        Resolved { samples: if surface.format().multisampled { MAX_SAMPLES } else { 0 }, ..resolved }
    }

    pub(super) fn resolve(&self, target: u32) -> Result<Resolved> {
        let binding = self.binding(target)?;
        let buffers = match target {
            READ_FRAMEBUFFER => {
                std::array::from_fn(|index| if index == 0 { self.read_buffer() } else { NONE })
            }
            _ => self.draw_buffers(),
        };
        Ok(if binding.name == 0 {
            Self::resolve_window(binding, buffers)
        } else {
            self.resolve_object(binding.name, buffers)
        })
    }

    pub fn status(&self, target: u32) -> Result<u32> {
        Ok(self.resolve(target)?.status())
    }

    pub fn named_status(&self, name: u32, target: u32) -> Result<u32> {
        let surface = self.binding(target)?.surface.clone();
        let (binding, nothing) =
            (Binding { surface, ..self.select(Selector::Named(name))? }, [NONE; MAX_COLOR_TARGETS]);
        let resolved = if name == 0 {
            Self::resolve_window(&binding, nothing)
        } else {
            self.resolve_object(name, nothing)
        };
        Ok(resolved.status())
    }

    /// The framebuffer at `target`, for a command that needs a complete one.
    pub fn complete(&self, target: u32) -> Result<Resolved> {
        let resolved = self.resolve(target)?;
        match resolved.fault {
            Some((_, reason)) => {
                Err(error!(INVALID_FRAMEBUFFER_OPERATION, "the framebuffer is incomplete: {reason}"))
            }
            None => Ok(resolved),
        }
    }
}

fn differ<T: PartialEq>(mut values: impl Iterator<Item = T>) -> bool {
    values.next().is_some_and(|first| values.any(|value| value != first))
}

impl Gl {
    /// The draw framebuffer, ready to be drawn to.
    pub fn draw_framebuffer(&mut self) -> Result<Resolved> {
        for attached in self.framebuffers.attachments(self.framebuffers.draw.name).iter().flatten() {
            if let Attached::Texture { texture, level, layer: None, .. } = attached
                && texture.lock().join_faces(&mut self.queue, *level)?
            {
                self.group.image_epoch.advance();
            }
        }
        self.framebuffers.complete(DRAW_FRAMEBUFFER)
    }
}
